"""What is kept of a candidate's answers: bounded in size, and merged in order."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from crosscheck.judge.metric import without_failures
from crosscheck.records import Floats, Integers, Mask
from crosscheck.sweep.candidates.calling import Notes, Style
from crosscheck.sweep.summaries import Summaries, merge

_KEPT = 300


class Answers(NamedTuple):
    given: Floats
    found: Floats
    error: Floats

    def where(self, rows: Integers | Mask) -> "Answers":
        return Answers(self.given[rows], self.found[rows], self.error[rows])

    def joined(self, other: "Answers") -> "Answers":
        return Answers._make(map(np.concatenate, zip(self, other, strict=True)))

    def thinned(self) -> "Answers":
        """An even share of them, and always the worst."""
        if len(self.error) <= _KEPT:
            return self
        rows = np.linspace(0, len(self.error) - 1, _KEPT).astype(int)
        rows[1] = without_failures(self.error).argmax()
        return self.where(rows)


@dataclass(frozen=True)
class Evidence:
    """One style in one band. `least` and `most` bound the features of every miss, kept or not."""

    misses: Answers
    hits: Answers
    least: Floats
    most: Floats
    ordinary: float
    """The largest finite error at the uniform random points; −1 without any."""

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(
            self.misses.joined(other.misses).thinned(),
            self.hits.joined(other.hits).thinned(),
            np.minimum(self.least, other.least),
            np.maximum(self.most, other.most),
            max(self.ordinary, other.ordinary),
        )


class FailingCall(NamedTuple):
    """One call that shows a fault, in this `row` if in any one.

    `batch` is empty if the fault came while the candidate was loading.
    """

    style: Style
    batch: Floats
    error: float = np.inf
    what: str = ""
    row: int = 0


@dataclass
class Record:
    """`halt` is a failure after which the candidate was judged no further."""

    styles: tuple[Style, ...] = ()
    summaries: Summaries = field(default_factory=dict)
    dossiers: dict[tuple[str, Style], Evidence] = field(default_factory=dict)
    notes: Notes = field(default_factory=dict)
    worst: FailingCall | None = None
    failure: FailingCall | None = None
    halt: FailingCall | None = None

    def file(self, band: str, style: Style, dossier: Evidence) -> None:
        key = band, style
        self.dossiers[key] = self.dossiers[key] + dossier if key in self.dossiers else dossier

    def extend(self, later: "Record") -> None:
        self.styles = self.styles or later.styles
        merge(self.summaries, later.summaries)
        for (band, style), dossier in later.dossiers.items():
            self.file(band, style, dossier)
        self.notes = later.notes | self.notes
        if later.worst and (not self.worst or later.worst.error > self.worst.error):
            self.worst = later.worst
        self.failure, self.halt = self.failure or later.failure, self.halt or later.halt
