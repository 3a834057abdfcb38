"""Mark typed answers against the manual's solution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crosscheck.answers import ANGULAR, QUANTITIES, Answer, Attempt
from crosscheck.dataset import Dataset
from crosscheck.errors import InputError
from crosscheck.judge.lines import ends_of
from crosscheck.judge.panel import Panel
from crosscheck.teaching import worked
from crosscheck.teaching.diagnosis import Diagnosis, Evidence, Suspects, gap, within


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

    def limits(self, quantity: str) -> tuple[float, float]:
        """In the quantity's own unit: metres or degrees."""
        finest, coarsest = self.angles
        return (finest / 3600, coarsest / 3600) if quantity in ANGULAR else self.lengths


@dataclass(frozen=True)
class Mark:
    """`status` is `right`, `coarse` (right as far as its too few digits go) or `wrong`."""

    quantity: str
    answer: Answer
    expected: float
    difference: float
    status: str


@dataclass(frozen=True)
class Graded:
    """`status` is the worst of the marks', or `blank`. Only a wrong attempt has a diagnosis."""

    attempt: Attempt
    variant: str
    marks: list[Mark]
    status: str
    diagnosis: Diagnosis | None

    @property
    def misses(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.status != "right"]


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
    used = dataset.variants.rows[sorted({attempt.variant for attempt in attempts})]
    worked.refuse_undefined(dataset, used[:, 0].tolist(), panel.ellipsoid)
    key = worked.quantities(panel.manual, ends_of(dataset.stations.xyz, dataset.variants.rows))
    suspects = Suspects(dataset, panel.ellipsoid)
    graded = []
    for attempt in attempts:
        expected = dict(zip(QUANTITIES, key[attempt.variant].tolist(), strict=True))
        marks = [_mark(q, answer, expected[q], strictness) for q, answer in attempt.answers.items()]
        statuses = {mark.status for mark in marks}
        status = next((s for s in ("wrong", "coarse", "right") if s in statuses), "blank")
        diagnosis = None
        if status == "wrong":
            evidence = [
                Evidence(
                    m.quantity,
                    m.answer,
                    *strictness.limits(m.quantity),
                    m.difference,
                    m.status == "wrong",
                )
                for m in marks
            ]
            diagnosis = suspects.diagnose(attempt.variant, evidence)
        graded.append(
            Graded(attempt, dataset.variants.names[attempt.variant], marks, status, diagnosis)
        )
    return Grading(graded, strictness, worked.doubts(dataset, used.ravel().tolist(), panel))


def _mark(quantity: str, answer: Answer, expected: float, strictness: Strictness) -> Mark:
    finest, coarsest = strictness.limits(quantity)
    difference = float(gap(quantity, answer.typed.value, np.asarray(expected)))
    status = "wrong"
    if within(difference, max(answer.typed.unit, finest), expected):
        status = "right" if within(difference, coarsest, expected) else "coarse"
    return Mark(quantity, answer, expected, difference, status)
