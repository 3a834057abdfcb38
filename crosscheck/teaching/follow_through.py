"""Follow-through: what comes of going on from a row's own values, as they are typed.

A student who writes B to 0.01″ and builds G from that gets X′Y′Z′ a centimetre from the key,
and has made no mistake. Only values that are right themselves are gone on from.
"""

from itertools import product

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

# At each of five steps a person goes on from the typed values, or from those in the calculator.
# That makes 32 ways, which are worked side by side. Each mask says which ways take the typed ones.
_TYPED_ORIGIN, _TYPED_G, _TYPED_LOCAL, _TYPED_S, _TYPED_ANGLES = np.array(
    list(product((False, True), repeat=5))
).T[..., None]


@np.errstate(all="ignore")
def expected_values(key: Key, typed: TypedValues, allowance: Floats) -> Floats:
    """For each quantity, the key's value or one that follows: the nearest to the typed one."""
    if typed.fits(key.values).all():
        return key.values
    ways = _every_way(key, typed, allowance)
    distances = np.nan_to_num(abs(typed.minus(ways)), nan=np.inf)
    expected = np.take_along_axis(ways, distances.argmin(axis=0)[None], axis=0)[0]
    if typed.given[[B0, N, H]].any():
        for place, options in _working_of_step_1(key, typed).items():
            expected[place] = _nearest(np.append(key.values[place], options), typed.value[place])
    return np.asarray(expected)


@np.errstate(all="ignore")
def p2_from_typed(key: Key, typed: TypedValues) -> Floats:
    """The direct problem from the typed s, A₁₂ and z₁₂, whether they are right or not."""
    s, a12, z12 = np.where(typed.given, typed.value, key.values)[[S, A12, Z12]]
    offset = key.solver.offset(s, np.radians(a12), np.radians(z12))
    return key.solver.geocentric(key.frame, key.values[LOCAL1] + offset)


def _every_way(key: Key, typed: TypedValues, allowance: Floats) -> Floats:
    """Steps 2 to 4 of both problems: a row of `QUANTITIES` for each way."""
    solver = key.solver
    ways = np.tile(key.values, (len(_TYPED_ORIGIN), 1))

    lat, lon = np.radians(_go_on(ways, [B, L], typed, _TYPED_ORIGIN)).T
    rebuilt = solver.transition_matrix(lat, lon).reshape(-1, 9)
    ways[:, G] = np.where(_TYPED_ORIGIN, rebuilt, ways[:, G])

    # G to three decimals may be right as far as it goes, but what follows from it is not.
    is_fine = abs(typed.value - key.values)[G] <= allowance[G]
    frame = key.frame._replace(G=_go_on(ways, G, typed, _TYPED_G & is_fine).reshape(-1, 3, 3))
    ways[:, LOCAL1] = solver.local(frame, key.p1)
    ways[:, LOCAL2] = solver.local(frame, key.p2)

    local1 = _go_on(ways, LOCAL1, typed, _TYPED_LOCAL)
    line = solver.polar(local1, _go_on(ways, LOCAL2, typed, _TYPED_LOCAL))
    angles = np.degrees([line.a12, line.a21, line.z12, line.z21])
    ways[:, LINE] = np.column_stack([line.s, *angles])

    s = _go_on(ways, [S], typed, _TYPED_S)[:, 0]
    a12, z12 = _go_on(ways, [A12, Z12], typed, _TYPED_ANGLES).T
    ways[:, A21] = (a12 + 180) % 360
    ways[:, Z21] = 180 - z12
    # An undefined angle belongs to a vertical or an empty line, and moves nothing.
    offset = solver.offset(s, *np.radians(np.nan_to_num([a12, z12])))
    ways[:, P2] = solver.geocentric(frame, local1 + offset)
    return np.vstack([key.values, ways])


def _go_on(
    ways: Floats, places: slice | list[int], typed: TypedValues, takes_typed: Mask
) -> Floats:
    """What each way goes on from: the typed values, if it takes them and they are right."""
    if not typed.given[places].any():
        return ways[:, places]
    is_right = typed.given & typed.fits(ways).any(axis=0)
    return np.where(takes_typed & is_right[places], typed.value[places], ways[:, places])


def _working_of_step_1(key: Key, typed: TypedValues) -> dict[int, Floats]:
    """Every value that B₀, N and H may rightly have.

    N changes from one approximation to the next, and any of them will do. The manual gives no
    formula for H, so each of the three usual ones is tried.
    """
    solver, Z = key.solver, key.origin[2]
    distances = _with_typed(key.values[[D]], typed, D)
    first = np.degrees(solver.first_approximation(distances, Z))
    last = np.radians(_with_typed(key.values[[B]], typed, B))
    second = solver.formula_1(np.radians(first), distances, Z)
    latitudes = np.concatenate([np.radians(_with_typed(first, typed, B0)), second, last])
    radii = solver.prime_vertical(np.sin(latitudes))

    distance, lat, radius = np.meshgrid(distances, last, _with_typed(radii, typed, N))
    heights = [
        distance / np.cos(lat) - radius,
        Z / np.sin(lat) - radius * (1 - solver.e2),
        solver.height(lat, distance, Z),
    ]
    return {B0: first, N: radii, H: np.ravel(heights)}


def _with_typed(options: Floats, typed: TypedValues, place: int) -> Floats:
    """The options for one quantity, and its typed value too if that is right by one of them."""
    value = typed.value[place]
    if (abs(options - value) <= typed.tolerance[place]).any():
        return np.append(options, value)
    return options


def _nearest(options: Floats, value: float) -> float:
    return float(options[np.nan_to_num(abs(options - value), nan=np.inf).argmin()])
