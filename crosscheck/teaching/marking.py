"""Mark typed answers against the manual's solution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from crosscheck.dataset import Dataset
from crosscheck.errors import InputError
from crosscheck.judge.lines import Ends, ends_of
from crosscheck.judge.panel import Panel
from crosscheck.records import Floats, Mask
from crosscheck.solvers.manual import Steps
from crosscheck.teaching import worked
from crosscheck.teaching.answers import (
    A12,
    IS_ANGLE,
    P2,
    QUANTITIES,
    Z12,
    Answer,
    Attempt,
    Row,
    S,
    within,
)
from crosscheck.teaching.carrying import FINE, Solution, allowance, habits
from crosscheck.teaching.diagnosis import Detective, Diagnosis
from crosscheck.teaching.follow_through import follows

RESULTS = ("unreadable", "wrong", "too-few-digits", "rounding", "right", "blank")
"""An attempt has the first of these that any of its values has."""


@dataclass(frozen=True)
class Strictness:
    """The finest and the coarsest tolerance: metres for lengths, arcseconds for angles."""

    lengths: tuple[float, float]
    angles: tuple[float, float]

    def __post_init__(self) -> None:
        for kind, (finest, coarsest) in (("length", self.lengths), ("angle", self.angles)):
            if not 0 < finest <= coarsest < math.inf:
                raise InputError(
                    f"impossible --{kind}-tolerance {finest:g} {coarsest:g}. "
                    "Give two positive numbers, the finer first."
                )

    def limits(self) -> tuple[Floats, Floats]:
        """Along `QUANTITIES`, in metres or degrees."""
        pairs = zip(self.angles, self.lengths, strict=True)
        finest, coarsest = (np.where(IS_ANGLE, angle / 3600, length) for angle, length in pairs)
        return finest, coarsest


@dataclass(frozen=True)
class Mark:
    """`follows` says that it is right only by the row's own earlier values."""

    quantity: str
    answer: Answer
    expected: float
    difference: float
    status: str
    follows: bool


@dataclass(frozen=True)
class Graded:
    """`short` are the steps that need more digits. Only a wrong attempt has a diagnosis."""

    attempt: Attempt
    variant: str
    status: str
    marks: list[Mark] = field(default_factory=list)
    short: list[str] = field(default_factory=list)
    diagnosis: Diagnosis | None = None

    @property
    def first_wrong(self) -> Mark | None:
        return next((mark for mark in self.marks if mark.status == "wrong"), None)


@dataclass(frozen=True)
class Grading:
    graded: list[Graded]
    strictness: Strictness
    doubts: list[worked.Doubt]

    @property
    def holds(self) -> bool:
        return all(graded.status == "right" for graded in self.graded)


def grade(
    attempts: Sequence[Attempt], dataset: Dataset, panel: Panel, strictness: Strictness
) -> Grading:
    variants = {attempt.variant for attempt in attempts if attempt.variant is not None}
    used = dataset.variants.rows[sorted(variants)]
    worked.refuse_undefined(dataset, used[:, 0].tolist(), panel.ellipsoid)
    marker = _Marker(dataset, panel, strictness)
    doubts = worked.doubts(dataset, used.ravel().tolist(), panel)
    return Grading(list(map(marker.grade, attempts)), strictness, doubts)


class _Marker:
    def __init__(self, dataset: Dataset, panel: Panel, strictness: Strictness) -> None:
        self._dataset, self._panel = dataset, panel
        self._finest, self._coarsest = strictness.limits()
        self._key = worked.key(dataset, panel)
        self._detective = Detective(dataset, panel.ellipsoid)

    @np.errstate(all="ignore")
    def grade(self, attempt: Attempt) -> Graded:
        variant, answers = attempt.variant, attempt.answers
        name = "" if variant is None else self._dataset.variants.names[variant]
        if attempt.faults or variant is None or not answers:
            return Graded(attempt, name, "unreadable" if attempt.faults else "blank")
        value, unit = np.array(
            [answers[q].typed if q in answers else (np.nan,) * 2 for q in QUANTITIES]
        ).T
        row = Row(value, unit, np.fmax(unit, self._finest))
        key, ends = (
            self._key[variant],
            ends_of(self._dataset.stations.xyz, self._dataset.variants.rows[variant]),
        )
        gap = row.gap(key)

        as_typed = row.fits(key)
        following, rounded, short = as_typed, as_typed, list[str]()
        if not as_typed.all():
            following = follows(self._panel.manual, ends, row, as_typed)
        if not following.all():
            rounded, short = self._rounding(ends, row, as_typed)
            following = follows(self._panel.manual, ends, row, as_typed | rounded)
        is_coarse = ~within(row.tolerance, self._coarsest, value) & ~within(
            gap, self._coarsest, key
        )
        statuses = np.select(
            [~(following | rounded), is_coarse, ~following], RESULTS[1:4], default="right"
        )
        marks = [
            Mark(
                q,
                answers[q],
                key[at],
                gap[at],
                str(statuses[at]),
                following[at] and not as_typed[at],
            )
            for at, q in enumerate(QUANTITIES)
            if q in answers
        ]
        status = min((mark.status for mark in marks), key=RESULTS.index)
        wrong, diagnosis = statuses == "wrong", None
        if status == "wrong":
            diagnosis = self._detective.diagnose(variant, answers, row, key, wrong)
        return Graded(attempt, name, status, marks, short * ("rounding" in statuses), diagnosis)

    def _rounding(self, ends: Ends, row: Row, right: Mask) -> tuple[Mask, list[str]]:
        """What the likeliest habit accounts for, and the steps that it cuts short.

        It must leave the right values right. P₂ is exempt, as it may be copied from the table.
        """
        solution = Solution(Steps, ends, self._panel.ellipsoid, carried=True)
        room = allowance(solution.values[0], FINE, row)
        fits = row.fits(solution.completed(row, rounded=True), room).transpose(1, 0, 2)
        accepted = fits | right
        fits[:, 1, P2] &= accepted[:, 1, [S, A12, Z12]].all(axis=-1, keepdims=True)  # as typed
        possible = np.asarray((fits | ~right)[..., : P2.start].all(axis=-1))
        score = np.where(possible, (fits | right).sum(axis=-1), -1)
        habit, way = np.unravel_index(score.argmax(), score.shape)
        steps = habits()[habit].steps + ["polar"] * bool(way > 1)
        return fits[habit, way] & possible[habit, way], steps or ["fine"]
