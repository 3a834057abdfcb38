"""Name the cause of an attempt's errors, if the typed numbers show it.

A cause is one mistake. An explanation is at most one cause from the `catalogue`, with any
`angle_slips`. It is named if:

1. It reproduces every typed value, the right ones too. P₂ may be the printed one instead.
2. It changes the values that it explains, by too much to fit them by `chance`. So a large slip
   need fit only within the allowance, and a small one must fit to the typed digits.
3. A miscopied digit fits to the typed digits and changes two values. A miscopy in the origin is
   named only if a slip in its latitude would not give the same row.
4. No other explanation fits as well.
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
from crosscheck.teaching.chance import MOST_CHANCE, chance_of_coincidence, values_changed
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
    """The explanation of an attempt's errors. Every field is empty if nothing fits.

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
    """What an explanation has to assume, the most serious first. The lowest rank fits best."""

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
    as_typed: TypedValues
    wrong: Mask
    right_key: Key
    allowance: Floats


class _Outcome(NamedTuple):
    """The values that a replay leads to, and whether they assume that P₂ was copied."""

    expected: Floats
    p2_is_copied: bool = False


@np.errstate(all="ignore")
def diagnose(row: RowToExplain, catalogue: Catalogue) -> Diagnosis:
    """Try every explanation, and keep the best. Within the allowance, a slight one is no cause."""
    fits: list[_Fit] = []
    right_method = Replay((), row.right_key)  # for slips in single angles, and nothing else
    for rereading in angle_slips.rereadings(row.as_typed, row.answers, row.wrong):
        for replay in [right_method, *_replays_worth_trying(row, rereading.reread, catalogue)]:
            fits += _fits_of_replay(row, rereading, replay)
    if not row.wrong.any():
        fits = [fit for fit in fits if not fit.is_slight and not fit.rank.with_rounding]
    if not fits:
        return Diagnosis()
    best = _best(fits)
    if len(best) > 1:
        return Diagnosis(rivals=[fit.explanation for fit in best])
    return Diagnosis(
        named=_forms_of(best[0], fits),
        turns=_turns_to_key(row),
        with_rounding=best[0].rank.with_rounding,
    )


def _forms_of(best: _Fit, fits: list[_Fit]) -> list[Explanation]:
    """The explanations that differ from the best in their details only, such as the station."""
    forms: dict[frozenset[Cause], Explanation] = {}  # the same causes in another order count once
    for fit in fits:
        if fit.names == best.names and fit.rank.with_rounding == best.rank.with_rounding:
            forms[frozenset(fit.explanation)] = fit.explanation
    return list(forms.values())


def _replays_worth_trying(
    row: RowToExplain, reread: TypedValues, catalogue: Catalogue
) -> list[Replay]:
    """A quick search of the whole catalogue. The few that it finds are in the catalogue's order."""
    gaps = _gaps(row, reread, catalogue)
    within_reach = np.flatnonzero((gaps <= 1).all(axis=1))

    # Even a perfect fit is no evidence if the replay hardly moves the values.
    shift = _shift(catalogue.values[within_reach], reread, row.right_key)
    least_chance = chance_of_coincidence(shift, residual=reread.tolerance / 2)
    believable = within_reach[catalogue.lookalikes[within_reach] * least_chance <= MOST_CHANCE]

    if row.as_typed.fits(row.right_key.values)[P2].all():
        gaps[:, P2] = 0  # it may be the printed one, and then favours no replay
    nearest_first = believable[np.argsort(gaps[believable].sum(axis=1), kind="stable")]
    return [catalogue.replays[index] for index in sorted(nearest_first[:_MOST_TRIED])]


def _gaps(row: RowToExplain, reread: TypedValues, catalogue: Catalogue) -> Floats:
    """How far each value lies from each replay. Beyond 1, no follow-through can close the gap."""
    turns = angle_slips.half_turns(reread, catalogue.values, row.wrong)
    reach = reread.tolerance + _FURTHEST_FOLLOWED * row.allowance
    gaps = np.where(reread.given, abs(reread.minus(catalogue.values) + turns) / reach, 0)
    # N, H and P₂ can each be reached in several ways, so they rule no replay out.
    gaps[:, [N, H]] = np.fmin(gaps[:, [N, H]], 1)
    gaps[:, P2] = np.fmin(gaps[:, P2], 1)
    return gaps


def _fits_of_replay(row: RowToExplain, rereading: Rereading, replay: Replay) -> Iterator[_Fit]:
    """Each way in which this replay explains the row. The rules are those at the top of the file.

    The row is seen in three states: as it is typed; reread, say from radians to degrees; and then
    turned, with 180° or 360° added to the angles that need it.
    """
    reread = rereading.reread
    turns = angle_slips.half_turns(reread, replay.key.values, row.wrong)
    turn_slips = _turn_slips(row, replay, turns)
    explanation = (*replay.causes, *turn_slips, *rereading.causes)
    turn_undoes_replay = bool(set(turn_slips) & set(replay.causes))
    if not explanation or turn_undoes_replay:
        return
    turned = reread._replace(value=reread.value + turns)
    shift = _shift(replay.key.values, reread, row.right_key)
    for outcome in _outcomes(row, replay.key, reread, turned):
        if not turned.fits(outcome.expected, row.allowance).all():
            continue  # rule 1
        is_exact = turned.fits(outcome.expected)
        with_rounding = not is_exact.all()
        residual = _residual(row, replay.key, turned, is_exact)
        if _may_be_chance(row, replay, turned, shift, residual):
            continue  # rule 2
        if replay.is_miscopy and (
            with_rounding
            or values_changed(shift, residual) < 2  # a single value could be a typing error
            or _is_like_a_slip_in_latitude(row, replay.key, turned)
        ):
            continue  # rule 3
        rank = _Rank(outcome.p2_is_copied, with_rounding, _count_slips(explanation))
        yield _Fit(explanation, rank, _is_slight(shift, row.right_key))


def _may_be_chance(
    row: RowToExplain, replay: Replay, turned: TypedValues, shift: Floats, residual: Floats
) -> bool:
    """Whether the replay, or the correction of single angles, could fit by coincidence."""
    if replay.causes and replay.lookalikes * chance_of_coincidence(shift, residual) > MOST_CHANCE:
        return True
    correction = abs(turned.value - row.as_typed.value)
    return bool(
        (correction > 0).any() and chance_of_coincidence(correction, residual) > MOST_CHANCE
    )


def _turn_slips(row: RowToExplain, replay: Replay, turns: Floats) -> list[Cause]:
    """The slips that these turns undo.

    In two cases a full turn is no slip of its own:
    - The replay has changed that angle. An elevation of −3° may as well be typed as 357°.
    - The other azimuth has lost its quadrant. Plain arctg gives −70° for both 110° and 290°.
    """
    is_changed = abs(replay.key.values - row.right_key.values) > row.allowance
    has_lost_quadrant = (turns[[A12, A21]] % 360 != 0).any()
    names = []
    for index in np.flatnonzero(turns):
        name = angle_slips.slip_of_turn(QUANTITIES[index], turns[index])
        if name == FULL_TURN and (is_changed[index] or has_lost_quadrant):
            continue
        names.append(name)
    return [Cause(name) for name in dict.fromkeys(names)]


def _outcomes(
    row: RowToExplain, slip_key: Key, reread: TypedValues, turned: TypedValues
) -> Iterator[_Outcome]:
    """What a student who made this slip may have handed in. The outcomes differ only in P₂."""
    expected = expected_values(slip_key, turned, row.allowance)
    yield _Outcome(expected)
    if not reread.given[P2].any():
        return
    # The direct problem may start from the angles with their slips and their rounding in them.
    yield _Outcome(_with_p2(expected, p2_from_typed(slip_key, reread)))
    if reread is not row.as_typed:
        yield _Outcome(_with_p2(expected, p2_from_typed(slip_key, row.as_typed)))
    # Or it was not solved at all, since the manual prints P₂.
    yield _Outcome(_with_p2(expected, row.right_key.p2), p2_is_copied=True)


def _with_p2(values: Floats, p2: Floats) -> Floats:
    changed = values.copy()
    changed[P2] = p2
    return changed


def _shift(replayed: Floats, reread: TypedValues, right_key: Key) -> Floats:
    """How far a replay moves each value from the key, but no further than the typed one lies."""
    return np.minimum(abs(replayed - right_key.values), abs(reread.minus(right_key.values)))


def _residual(row: RowToExplain, slip_key: Key, turned: TypedValues, is_exact: Mask) -> Floats:
    """How near a replay comes to each typed value. It is at least half a unit of the last digit.

    In a row with rounding, only a wrong value that is reproduced to its digits counts as nearer
    than the allowance. So B can show a slip in N, though G was then cut to six decimals.
    """
    residual = np.fmax(abs(turned.minus(slip_key.values)), turned.tolerance / 2)
    if is_exact.all():
        return residual
    return np.where(is_exact & row.wrong, residual, turned.tolerance + row.allowance)


def _is_like_a_slip_in_latitude(row: RowToExplain, miscopy_key: Key, turned: TypedValues) -> bool:
    """Whether the right points, with the latitude that a miscopied origin gives, fit as well.

    s and the angles of the line are the same in both cases. Only X′Y′Z′ differ: the miscopy
    shifts them, while a slip in the latitude only turns them.
    """
    right_key = row.right_key
    if np.array_equal(miscopy_key.origin, right_key.origin):
        return False
    points = np.array([[right_key.origin, right_key.p1, right_key.p2]])
    latitude = np.radians([miscopy_key.values[B]])
    (key_with_that_latitude,) = solve(right_key.solver, points, latitude)
    expected = expected_values(key_with_that_latitude, turned, row.allowance)
    return bool(turned.fits(expected).all())


def _is_slight(shift: Floats, right_key: Key) -> bool:
    """Whether no value moves by more than a slight turn would move it."""
    limit = np.where(IS_ANGLE, math.degrees(_SLIGHT_RAD), _SLIGHT_RAD * path_length(right_key))
    limit[G] = _SLIGHT_RAD
    return not (shift > limit).any()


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


def _turns_to_key(row: RowToExplain) -> dict[str, int]:
    """The wrong angles that need nothing but a turn."""
    typed, right = row.as_typed, row.right_key.values
    turns = angle_slips.half_turns(typed, right, row.wrong)
    is_enough = typed._replace(value=typed.value + turns).fits(right, row.allowance)
    return {QUANTITIES[i]: int(turns[i]) for i in np.flatnonzero((turns != 0) & is_enough)}
