"""Follow-through: the results that follow from a student's own earlier values, as typed.

A student who writes B to 0.01″ and builds G from that gets X′Y′Z′ a centimetre from the key,
and has made no mistake. Only values that are right themselves are used in this way.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from crosscheck.records import Floats, Mask
from crosscheck.teaching.answers import TypedValues
from crosscheck.teaching.key import Key
from crosscheck.teaching.quantities import (
    A12,
    A21,
    B0,
    LINE,
    LOCAL1,
    LOCAL2,
    P2,
    Z12,
    Z21,
    B,
    D,
    G,
    H,
    L,
    N,
    S,
)


class _TakesTyped(NamedTuple):
    """At five steps, a person continues from the typed values or from those in the calculator.

    That makes 32 ways, which are computed together for speed. Each field has a row for each
    way, which is true if that way takes the typed values.
    """

    b_and_l: Mask
    matrix: Mask
    local: Mask
    s: Mask
    angles: Mask


# A row for each way: no, no, no, no, no; then no, no, no, no, yes; and so on.
_WAYS = np.array(list(product((False, True), repeat=len(_TakesTyped._fields))))
_TAKES_TYPED = _TakesTyped(*np.hsplit(_WAYS, len(_TakesTyped._fields)))


@np.errstate(all="ignore")
def expected_values(key: Key, typed: TypedValues, allowance: Floats) -> Floats:
    """For each quantity, the key's value or one that follows: the nearest to the typed one."""
    if typed.fits(key.values).all():
        return key.values
    ways = _every_way(key, typed, allowance)
    distances = np.nan_to_num(abs(typed.minus(ways)), nan=np.inf)
    expected = np.take_along_axis(ways, distances.argmin(axis=0)[None], axis=0)[0]
    if typed.given[[B0, N, H]].any():
        for index, options in _options_in_step_1(key, typed).items():
            expected[index] = _nearest_option(
                np.append(key.values[index], options), typed.value[index]
            )
    return np.asarray(expected)


@np.errstate(all="ignore")
def p2_from_typed(key: Key, typed: TypedValues) -> Floats:
    """The direct problem from the typed s, A₁₂ and z₁₂, whether they are right or not."""
    s, a12, z12 = np.where(typed.given, typed.value, key.values)[[S, A12, Z12]]
    offset = key.solver.offset(s, np.radians(a12), np.radians(z12))
    return key.solver.geocentric(key.frame, key.values[LOCAL1] + offset)


def _every_way(key: Key, typed: TypedValues, allowance: Floats) -> Floats:
    """A row of `QUANTITIES` for the key, and one for each way.

    Every way starts as a copy of the key. Each step then writes its results over the key's.
    """
    solver = key.solver
    ways = np.tile(key.values, (len(_WAYS), 1))

    # Step 2: G from B and L.
    lat, lon = np.radians(_inputs_of_step(ways, [B, L], typed, _TAKES_TYPED.b_and_l)).T
    rebuilt = solver.transition_matrix(lat, lon).reshape(-1, 9)
    ways[:, G] = np.where(_TAKES_TYPED.b_and_l, rebuilt, ways[:, G])

    # Step 3: X′Y′Z′ from G. G to three decimals may be right, but what follows from it is not.
    is_within_allowance = abs(typed.value - key.values)[G] <= allowance[G]
    elements = _inputs_of_step(ways, G, typed, _TAKES_TYPED.matrix & is_within_allowance)
    frame = key.frame._replace(G=elements.reshape(-1, 3, 3))
    ways[:, LOCAL1] = solver.local(frame, key.p1)
    ways[:, LOCAL2] = solver.local(frame, key.p2)

    # Step 4: the line from X′Y′Z′.
    local1 = _inputs_of_step(ways, LOCAL1, typed, _TAKES_TYPED.local)
    local2 = _inputs_of_step(ways, LOCAL2, typed, _TAKES_TYPED.local)
    line = solver.polar(local1, local2)
    angles = np.degrees([line.a12, line.a21, line.z12, line.z21])
    ways[:, LINE] = np.column_stack([line.s, *angles])

    # The reverse angles, and the direct problem, from s, A₁₂ and z₁₂.
    (s,) = _inputs_of_step(ways, [S], typed, _TAKES_TYPED.s).T
    a12, z12 = _inputs_of_step(ways, [A12, Z12], typed, _TAKES_TYPED.angles).T
    ways[:, A21] = (a12 + 180) % 360
    ways[:, Z21] = 180 - z12
    # An undefined angle belongs to a vertical or an empty line, and moves nothing.
    offset = solver.offset(s, *np.radians(np.nan_to_num([a12, z12])))
    ways[:, P2] = solver.geocentric(frame, local1 + offset)
    return np.vstack([key.values, ways])


def _inputs_of_step(
    ways: Floats, indices: slice | list[int], typed: TypedValues, takes_typed: Mask
) -> Floats:
    """For each way, the typed values if it takes them and they are right; otherwise its own."""
    if not typed.given[indices].any():
        return ways[:, indices]
    is_right = typed.given & typed.fits(ways).any(axis=0)
    return np.where(takes_typed & is_right[indices], typed.value[indices], ways[:, indices])


def _options_in_step_1(key: Key, typed: TypedValues) -> dict[int, Floats]:
    """Every value that B₀, N and H may rightly have.

    N changes from one approximation to the next, and any of them will do. The manual gives no
    formula for H, so each of the three usual ones is tried.
    """
    solver, Z = key.solver, key.origin[2]
    D_options = _with_typed(key.values[[D]], typed, D)
    B0_deg = np.degrees(solver.first_approximation(D_options, Z))
    B1_rad = solver.formula_1(np.radians(B0_deg), D_options, Z)
    B_rad = np.radians(_with_typed(key.values[[B]], typed, B))
    approximations = np.concatenate([np.radians(_with_typed(B0_deg, typed, B0)), B1_rad, B_rad])
    N_options = solver.prime_vertical(np.sin(approximations))

    # Each D with each B and each N.
    distance, lat, radius = np.meshgrid(D_options, B_rad, _with_typed(N_options, typed, N))
    H_options = [
        distance / np.cos(lat) - radius,
        Z / np.sin(lat) - radius * (1 - solver.e2),
        solver.height(lat, distance, Z),
    ]
    return {B0: B0_deg, N: N_options, H: np.ravel(H_options)}


def _with_typed(options: Floats, typed: TypedValues, index: int) -> Floats:
    """The options for one quantity, and its typed value too if that is right by one of them."""
    value = typed.value[index]
    if (abs(options - value) <= typed.tolerance[index]).any():
        return np.append(options, value)
    return options


def _nearest_option(options: Floats, value: float) -> float:
    return float(options[np.nan_to_num(abs(options - value), nan=np.inf).argmin()])
