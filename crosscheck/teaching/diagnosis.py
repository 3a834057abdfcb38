"""Name the slips that reproduce a wrong attempt, and none that could do so by luck.

An explanation is at most one cause from the `catalogue`, together with any slips in single angles
from `angle_slips`, on top of any habit from `carrying`. It must reproduce every typed value, the
right ones too. Those that fit most closely, and with the fewest causes, are given.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import Floats, Mask
from crosscheck.teaching import angle_slips, catalogue
from crosscheck.teaching.answers import A12, A21, IS_ANGLE, P2, QUANTITIES, Z12, Z21, Answer, Row, S
from crosscheck.teaching.carrying import BROAD, FINE, Solution, allowance
from crosscheck.teaching.catalogue import ATAN2, MISCOPIED, Cause, Suspects

_LUCK = 5e-3  # the most that a stated cause may owe to it
_REPLAYED = 30  # suspects of one solver, the nearest first
_RIVALS = {MISCOPIED: 30, "wrong-station": 10, "other-variant": 10}  # of a kind and of one size
_ANY_TURN = (ATAN2, "azimuth-from-east", "elevation")
_EXACT, _CARRIED, _ROUGH = range(3)


@dataclass(frozen=True)
class Diagnosis:
    """Alternative explanations, the likeliest first, and the wrong quantities that they leave.

    `turns` are the degrees to add to some angles, by the first explanation.
    """

    explanations: list[tuple[Cause, ...]]
    unexplained: list[str]
    turns: dict[str, int]
    rounded: bool = False


class _Fit(NamedTuple):
    closeness: int
    causes: tuple[Cause, ...]
    turns: dict[str, int]

    @property
    def rank(self) -> tuple[int, int]:
        """Missing the quadrant is one slip, in however many angles."""
        return self.closeness, len({cause.key.partition("-")[0] for cause in self.causes})


class Detective:
    """What each cause would make of a variant is worked out when first needed."""

    def __init__(self, dataset: Dataset, ellipsoid: Ellipsoid) -> None:
        self._ellipsoid = ellipsoid

        @cache
        def solved(variant: int) -> list[tuple[Suspects, Solution]]:
            groups = catalogue.suspects(dataset, variant)
            return [(group, Solution(group.slip, group.ends, ellipsoid)) for group in groups]

        self._solved = solved

    @np.errstate(all="ignore")
    def diagnose(
        self, variant: int, answers: Mapping[str, Answer], row: Row, key: Floats, wrong: Mask
    ) -> Diagnosis:
        # Whoever undoes a slip on the way back closes on the right P₂.
        closed = row if wrong[P2].any() else row.only(slice(P2.start))
        readings = angle_slips.notations(closed, answers)
        fits = [
            fit
            for notation, meant in readings.items()
            for group, solution in self._solved(variant)
            for fit in self._fits(group, solution, meant, notation, key)
        ]
        if not fits:
            return _single_angles(readings, key, wrong)
        best = min(fit.rank for fit in fits)
        fits = [fit for fit in fits if fit.rank == best]
        ways: dict[frozenset[str], tuple[Cause, ...]] = {}
        for fit in fits:
            ways.setdefault(frozenset(map(_identity, fit.causes)), fit.causes)
        explanations = [causes for way, causes in ways.items() if not any(w < way for w in ways)]
        return Diagnosis(explanations, [], fits[0].turns, rounded=best[0] != _EXACT)

    def _fits(
        self, group: Suspects, solution: Solution, row: Row, notation: str, key: Floats
    ) -> Iterator[_Fit]:
        expected = solution.completed(row)[:, :, 0]
        turns = angle_slips.turns(row, expected[0])
        for at in _near(solution, row, expected, turns):
            causes, own = group.causes[at], expected[0, at]
            mended = row._replace(value=row.value + turns[at])
            turned = _turned(row, turns[at], own)
            if causes and causes[0].key in _ANY_TURN:
                turned = {q: pair for q, pair in turned.items() if pair[0] != angle_slips.FULL_TURN}
            slips = [*(slip for slip, _ in turned.values()), *filter(None, [notation])]
            if not (causes or slips) or (causes and causes[0].key.startswith("arctg") and turned):
                continue
            # What the cause itself does, and the typed values show. Turns may not just undo it.
            effect = np.min([abs(own - key), abs(mended.gap(key)), abs(row.gap(key))], axis=0)
            effect[P2] = abs(row.gap(key))[P2] * (abs(own - key)[P2] > row.tolerance[P2])
            if causes and _luck_of(causes[0], effect, row.unit, key) > _LUCK:
                continue
            closeness, width = self._closeness(group, at, row, mended)
            if causes and _luck_of(causes[0], effect, width, key) > _LUCK:
                continue
            if slips and not _is_telling(row, turns[at], notation, width):
                continue
            if closeness < _ROUGH or not any(cause.key == MISCOPIED for cause in causes):
                named = tuple(dict.fromkeys([*causes, *map(Cause, slips)]))
                yield _Fit(closeness, named, {q: turn for q, (_, turn) in turned.items()})

    def _closeness(self, group: Suspects, at: int, row: Row, mended: Row) -> tuple[int, Floats]:
        """How well a suspect fits, and how far from it each value could lie and fit as well."""
        ends = group.ends[0][at], group.ends[1][at], group.ends[2][at]
        plain = Solution(group.slip, ends, self._ellipsoid)

        def fits(solution: Solution, room: Floats) -> bool:
            typed = (
                [row] if np.array_equal(row.value, mended.value, equal_nan=True) else [row, mended]
            )
            ways = (solution.completed(own, rounded=solution is not plain) for own in typed)
            return any(mended.fits(values, room).all(axis=-1).any() for values in ways)

        fine, broad = (allowance(plain.values[0], relative, row) for relative in (FINE, BROAD))
        if mended._replace(tolerance=row.unit).fits(plain.completed(row)).all(axis=-1).any():
            return _EXACT, row.unit
        if fits(plain, 0 * fine):
            return _EXACT, row.tolerance
        if fits(plain, fine) or fits(Solution(group.slip, ends, self._ellipsoid, True), fine):
            return _CARRIED, np.maximum(row.tolerance, row.unit / 2 + fine)
        return _ROUGH, row.tolerance + broad


def _identity(cause: Cause) -> str:
    """Either way to reverse the differences is one cause, where both fit."""
    return cause.key if cause.key == "difference-reversed" else str(cause)


def _near(solution: Solution, row: Row, expected: Floats, turns: Floats) -> list[int]:
    """The suspects that could fit under some habit, but for half turns."""
    room = row.tolerance + allowance(expected[0], BROAD, row)
    sizes = abs(row.gap(expected) + turns) / room
    before = np.fmax.reduce(sizes[0, :, : P2.start], axis=-1, initial=0)
    if not (before <= 1).any():
        return []
    mended = row._replace(value=(row.value + turns)[:, None])
    ways = np.concatenate([sizes, abs(row.gap(solution.completed(mended)[1:, :, 0])) / room])
    size = np.maximum(before, np.fmax.reduce(ways[..., P2], axis=-1, initial=0).min(axis=0))
    return sorted(int(at) for at in np.argsort(size, kind="stable")[:_REPLAYED] if size[at] <= 1)


def _luck_of(cause: Cause, effect: Floats, width: Floats, key: Floats) -> float:
    if cause.key == MISCOPIED:
        if np.count_nonzero(~np.isnan(np.delete(effect, [A21, Z21]))) < 2:
            return 1  # among a thousand miscopies, some one fits a lone value too often
        # Another error in that point would move A₁₂ and z₁₂ alike, and s too if it is not A.
        effect, per_metre = effect.copy(), np.degrees(1 / key[S])
        turn = np.fmax.reduce([*effect[A12 : Z21 + 1], effect[S] * per_metre])
        effect[A12 : Z21 + 1] = np.where(np.isnan(effect[A12 : Z21 + 1]), np.nan, turn)
        effect[S] = turn / per_metre if effect[S] > width[S] else 0
    return _RIVALS.get(cause.key, 1) * _luck(effect, width)


def _luck(miss: Floats, width: Floats) -> float:
    """The chance that some other error of this size comes within `width` of the same values.

    An error moves a point, so three values at most count; A₂₁ and z₂₁ only repeat A₁₂ and z₁₂.
    """
    shares = np.fmin(width / abs(miss), 1)
    shares[[A12, Z12]] = np.minimum(shares[[A12, Z12]], shares[[A21, Z21]])
    return float(np.sort(np.delete(shares, [A21, Z21]))[:3].prod())


def _is_telling(row: Row, turns: Floats, notation: str, width: Floats) -> bool:
    """Whether the angles have digits enough for a match to mean something."""
    moved = np.where(turns != 0, 180, 20 if notation == "radians" else 0.2 * bool(notation))
    return _luck(np.where(IS_ANGLE & row.typed, moved, 0), width) <= _LUCK


def _turned(row: Row, turns: Floats, expected: Floats) -> dict[str, tuple[str, int]]:
    """For each angle that needs a turn: the slip, and the turn."""
    # A plain arctg is a full turn short in the fourth quadrant, but spoils the other azimuth too.
    knows_quadrants = (row.typed & (turns == 0))[[A12, A21]].any()
    turned = {}
    for quantity, turn, value in zip(QUANTITIES, turns, expected, strict=True):
        if turn % 360 or (turn == 360 and value > 270 and not knows_quadrants):
            turned[quantity] = angle_slips.QUADRANTS[quantity[0]], int(turn)
        elif turn:
            turned[quantity] = angle_slips.FULL_TURN, int(turn)
    return turned


def _single_angles(readings: Mapping[str, Row], key: Floats, wrong: Mask) -> Diagnosis:
    """Nothing fits the whole row, but a slip may still account for an angle by itself."""
    causes, turns, left = list[str](), dict[str, int](), wrong.copy()
    for notation, row in readings.items():
        half, room = angle_slips.turns(row, key), allowance(key, BROAD, row)
        fitting = row._replace(value=row.value + half).fits(key, room)
        for at in np.flatnonzero(left & IS_ANGLE & fitting):
            alone = row.only(int(at))
            if _is_telling(alone, half, notation, row.tolerance + room):
                turned = _turned(row, np.where(alone.typed, half, 0), key)
                causes += [*(slip for slip, _ in turned.values()), *filter(None, [notation])]
                turns |= {quantity: turn for quantity, (_, turn) in turned.items()}
                left[at] = False
    explanations = [tuple(map(Cause, dict.fromkeys(causes)))] if causes else []
    return Diagnosis(explanations, [QUANTITIES[at] for at in np.flatnonzero(left)], turns)
