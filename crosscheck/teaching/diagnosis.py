"""Name the cause of an attempt's misses, or stay silent.

An explanation is at most one cause from the `catalogue`, with any `angle_slips`. It is named if:

1. It reproduces every typed value, the right ones too. P₂ may be the printed one instead.
2. It changes the values that it explains, by too much to fit them by `chance`. So a large slip
   need fit only within the allowance, and a small one must fit to the typed digits.
3. A miscopied digit fits to the typed digits and changes two values. If it is in A, the row tells
   it from a slip in B.
4. No rival fits as well.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.records import Floats, Mask
from crosscheck.teaching import angle_slips
from crosscheck.teaching.angle_slips import FULL_TURN, QUADRANT_SLIPS, Rereading
from crosscheck.teaching.answers import Answer, TypedValues
from crosscheck.teaching.catalogue import Catalogue, Cause, Replay
from crosscheck.teaching.chance import MOST_CHANCE, chance, values_changed
from crosscheck.teaching.follow_through import expected_values, p2_from_typed
from crosscheck.teaching.key import Key, solve
from crosscheck.teaching.limits import path_length
from crosscheck.teaching.quantities import A12, A21, IS_ANGLE, P2, QUANTITIES, B, G, H, N

# A slip that turns the results by no more than this, such as an early stop, counts as rounding.
_SLIGHT_RAD = 0.01 * ARCSECOND_RAD
# Follow-through is slow, so it is tried on this many replays, the nearest first.
_MOST_TRIED = 12
# Follow-through can carry a value this many allowances from a replay's own.
_FURTHEST_FOLLOWED = 3

Explanation = tuple[Cause, ...]


@dataclass(frozen=True)
class Diagnosis:
    """What may be said of an attempt's misses. Every field is empty if nothing fits.

    `named` is one explanation, in each form that fits: a miscopy may be in P₁ or in P₂.
    `rivals` are different explanations that fit equally, so that none is named. The
    likeliest comes first.
    `turns` are the degrees to add to some angles, to make them right.
    """

    named: list[Explanation] = field(default_factory=list)
    rivals: list[Explanation] = field(default_factory=list)
    turns: dict[str, int] = field(default_factory=dict)
    with_rounding: bool = False


class _Rank(NamedTuple):
    """What an explanation has to assume, the gravest first. The least rank fits best."""

    p2_is_copied: bool
    with_rounding: bool
    slips: int


class _Fit(NamedTuple):
    """An explanation that reproduces the row. A slight one moves it by 0.01″ at most."""

    explanation: Explanation
    rank: _Rank
    is_slight: bool

    @property
    def names(self) -> frozenset[str]:
        return frozenset(cause.name for cause in self.explanation)


@dataclass(frozen=True)
class RowToExplain:
    """An attempt that is not right, beside its variant's key. `wrong` is beyond the allowance."""

    answers: Mapping[str, Answer]
    typed: TypedValues
    wrong: Mask
    key: Key
    allowance: Floats


@np.errstate(all="ignore")
def diagnose(misses: RowToExplain, catalogue: Catalogue) -> Diagnosis:
    """Try every explanation, and keep the best. Within the allowance, a slight one is no cause."""
    fits: list[_Fit] = []
    for rereading in angle_slips.rereadings(misses.typed, misses.answers, misses.wrong):
        for replay in [Replay((), misses.key), *_nearest(misses, rereading.meant, catalogue)]:
            fits += _fits(misses, rereading, replay)
    if not misses.wrong.any():
        fits = [fit for fit in fits if not fit.is_slight and not fit.rank.with_rounding]
    if not fits:
        return Diagnosis()
    best = _best(fits)
    if len(best) > 1:
        return Diagnosis(rivals=[fit.explanation for fit in best])
    with_rounding = best[0].rank.with_rounding
    forms = {
        frozenset(fit.explanation): fit.explanation
        for fit in fits
        if fit.names == best[0].names and fit.rank.with_rounding == with_rounding
    }
    return Diagnosis(list(forms.values()), [], _turns_to_key(misses), with_rounding)


def _nearest(misses: RowToExplain, meant: TypedValues, catalogue: Catalogue) -> list[Replay]:
    """The few replays that are worth trying in full, in the catalogue's order.

    They lie near the typed values, and move them enough to be named if they were to fit exactly.
    """
    turns = angle_slips.half_turns(meant, catalogue.values, misses.wrong)
    room = meant.tolerance + _FURTHEST_FOLLOWED * misses.allowance
    distance = np.where(meant.given, abs(meant.minus(catalogue.values) + turns) / room, 0)
    # N, H and P₂ can each be reached in several ways, so they rule no replay out.
    distance[:, [N, H]] = np.fmin(distance[:, [N, H]], 1)
    distance[:, P2] = np.fmin(distance[:, P2], 1)
    near = np.flatnonzero((distance <= 1).all(axis=1))

    effect = _effect(catalogue.values[near], meant, misses.key)
    least_chance = catalogue.lookalikes[near] * chance(effect, meant.tolerance / 2)
    near = near[least_chance <= MOST_CHANCE]
    if misses.typed.fits(misses.key.values)[P2].all():
        distance[:, P2] = 0  # it may be the printed one, and then favours no replay
    order = np.argsort(distance[near].sum(axis=1), kind="stable")
    return [catalogue.replays[row] for row in sorted(near[order][:_MOST_TRIED])]


def _fits(misses: RowToExplain, rereading: Rereading, replay: Replay) -> Iterator[_Fit]:
    """Each way in which this replay explains the row, with whatever turns its angles need."""
    meant = rereading.meant
    turns = angle_slips.half_turns(meant, replay.key.values, misses.wrong)
    turn_slips = _turn_slips(misses, replay, turns)
    explanation = (*replay.causes, *turn_slips, *rereading.causes)
    if not explanation or set(turn_slips) & set(replay.causes):  # the turn only undoes the replay
        return
    mended = meant._replace(value=meant.value + turns)
    effect = _effect(replay.key.values, meant, misses.key)
    for expected, p2_is_copied in _outcomes(misses, replay.key, meant, mended):
        if not mended.fits(expected, misses.allowance).all():
            continue
        with_rounding = not mended.fits(expected).all()
        width = _width(misses, replay.key, mended, mended.fits(expected))
        if _may_be_chance(misses, replay, mended, effect, width):
            continue
        if replay.is_miscopy and with_rounding:
            continue
        if replay.is_miscopy and _is_like_a_slip_in_b(misses, replay.key, mended):
            continue
        rank = _Rank(p2_is_copied, with_rounding, _count_slips(explanation))
        yield _Fit(explanation, rank, _is_slight(effect, misses.key))


def _may_be_chance(
    misses: RowToExplain, replay: Replay, mended: TypedValues, effect: Floats, width: Floats
) -> bool:
    """Whether the replay, or the mending of single angles, shows too little to be believed."""
    if replay.causes and replay.lookalikes * chance(effect, width) > MOST_CHANCE:
        return True
    if replay.is_miscopy and values_changed(effect, width) < 2:
        return True  # one changed value may as well be a slip of the pen in that value
    mending = abs(mended.value - misses.typed.value)
    return bool((mending > 0).any() and chance(mending, width) > MOST_CHANCE)


def _turn_slips(misses: RowToExplain, replay: Replay, turns: Floats) -> list[Cause]:
    """The slips that these turns undo.

    A full turn is no further slip in an angle that the replay has already changed: an elevation
    of −3° may as well be typed as 357°. Nor is it beside a lost quadrant of the other azimuth:
    plain arctg gives −70° for both 110° and 290°.
    """
    is_changed = abs(replay.key.values - misses.key.values) > misses.allowance
    lost_quadrant = (turns[[A12, A21]] % 360 != 0).any()
    names = []
    for place in np.flatnonzero(turns):
        name = angle_slips.slip_of_turn(QUANTITIES[place], turns[place])
        if not (name == FULL_TURN and (is_changed[place] or lost_quadrant)):
            names.append(name)
    return [Cause(name) for name in dict.fromkeys(names)]


def _outcomes(
    misses: RowToExplain, key: Key, meant: TypedValues, mended: TypedValues
) -> Iterator[tuple[Floats, bool]]:
    """The values that a replay leads to, and whether they assume that P₂ was copied.

    P₂ may follow from the replay, or from the angles with their slips still in them. Or it may be
    the printed one, since the manual gives it.
    """
    expected = expected_values(key, mended, misses.allowance)
    yield expected, False
    if not meant.given[P2].any():
        return
    for angles in (meant, misses.typed):
        yield _with_p2(expected, p2_from_typed(key, angles)), False
    yield _with_p2(expected, misses.key.p2), True


def _with_p2(values: Floats, p2: Floats) -> Floats:
    changed = values.copy()
    changed[P2] = p2
    return changed


def _effect(replayed: Floats, meant: TypedValues, right: Key) -> Floats:
    """How far a replay moves each value from the key, but no further than the typed one lies."""
    return np.minimum(abs(replayed - right.values), abs(meant.minus(right.values)))


def _width(misses: RowToExplain, key: Key, mended: TypedValues, is_exact: Mask) -> Floats:
    """How near a replay comes to each typed value. Rounding that value takes half a unit.

    In a row with rounding, only a wrong value that is reproduced to its digits counts as nearer
    than the allowance. So B can show a slip in N, though G was then cut to six decimals.
    """
    nearness = np.fmax(abs(mended.minus(key.values)), mended.tolerance / 2)
    if is_exact.all():
        return nearness
    return np.where(is_exact & misses.wrong, nearness, mended.tolerance + misses.allowance)


def _is_like_a_slip_in_b(misses: RowToExplain, key: Key, mended: TypedValues) -> bool:
    """Whether the right points, with the latitude that a miscopy gives, fit the row as well.

    A miscopy in A shifts X′Y′Z′, while a slip in B only turns them. The line shows no shift.
    """
    right = misses.key
    if np.array_equal(key.origin, right.origin):
        return False
    points = np.array([[right.origin, right.p1, right.p2]])
    turned = solve(right.solver, points, np.radians(key.values[[B]]))[0]
    return bool(mended.fits(expected_values(turned, mended, misses.allowance)).all())


def _is_slight(effect: Floats, right: Key) -> bool:
    """Whether no value moves by more than a slight turn would move it."""
    limit = np.where(IS_ANGLE, math.degrees(_SLIGHT_RAD), _SLIGHT_RAD * path_length(right))
    limit[G] = _SLIGHT_RAD
    return not (effect > limit).any()


def _count_slips(explanation: Explanation) -> int:
    """To forget the quadrant is one slip, in however many angles."""
    quadrant_slips = QUADRANT_SLIPS.values()
    return len({"quadrant" if c.name in quadrant_slips else c.name for c in explanation})


def _best(fits: list[_Fit]) -> list[_Fit]:
    """One fit for each different explanation of the least rank, unless it only adds to another."""
    least = min(fit.rank for fit in fits)
    best: dict[frozenset[str], _Fit] = {}
    for fit in fits:
        if fit.rank == least:
            best.setdefault(fit.names, fit)
    return [fit for names, fit in best.items() if not any(other < names for other in best)]


def _turns_to_key(misses: RowToExplain) -> dict[str, int]:
    """The wrong angles that need nothing but a turn."""
    typed, right = misses.typed, misses.key.values
    turns = angle_slips.half_turns(typed, right, misses.wrong)
    is_enough = typed._replace(value=typed.value + turns).fits(right, misses.allowance)
    places = np.flatnonzero((turns != 0) & is_enough)
    return {QUANTITIES[place]: int(turns[place]) for place in places}
