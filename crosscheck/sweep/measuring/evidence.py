"""What is kept of a candidate's answers. It is bounded in size, and merges in order.

An input whose error is beyond the tolerance is a *miss*, and any other is a *hit*.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import reduce
from typing import NamedTuple, Self

import numpy as np

from crosscheck.converters.calling import FailingCall, Style
from crosscheck.diagnosis.answer_sample import Answers
from crosscheck.diagnosis.reference import Reference, TrueTarget
from crosscheck.judge.metric import without_failures
from crosscheck.records import Floats, Integers, Mask
from crosscheck.sweep.measuring import quantities
from crosscheck.sweep.measuring.summaries import Summary, add_up
from crosscheck.sweep.space.region import Region

_CLEARLY = 0.01  # of half a turn: an angle this far past the range's end is not there by rounding


class Extent(NamedTuple):
    """The least and the greatest of each column; infinite if it has no value."""

    least: Floats
    most: Floats

    @classmethod
    def of(cls, values: Floats) -> "Extent":
        """NaN is ignored."""
        least = np.fmin.reduce(values, axis=0, initial=np.inf)
        return cls(least, np.fmax.reduce(values, axis=0, initial=-np.inf))

    def merged(self, other: "Extent") -> "Extent":
        return Extent(np.minimum(self.least, other.least), np.maximum(self.most, other.most))


class WrongResults(NamedTuple):
    """Which of the three results carry the error, over all the misses that gave any result."""

    misses: int
    counts: Integers
    """At how many of them each result is wrong."""
    sizes: Extent
    """The range of its differences there, in its own unit."""

    @classmethod
    def of(cls, reference: Reference, misses: Answers, truth: TrueTarget, tolerance: float) -> Self:
        answered = np.flatnonzero(~np.isnan(misses.found).all(axis=1))
        found, truth = misses.found[answered], truth.take(answered)
        is_wrong = reference.wrong_at_misses(truth, found, tolerance)
        # A result that is out of range, or is not a number, has no meaningful size of error.
        sizes = abs(reference.differences(truth, found))
        is_stray = reference.out_of_range(truth, found, tolerance)
        sizes[~is_wrong | is_stray | np.isinf(sizes)] = np.nan
        return cls(len(found), is_wrong.sum(axis=0), Extent.of(sizes))

    def merged(self, other: "WrongResults") -> "WrongResults":
        sizes = self.sizes.merged(other.sizes)
        return WrongResults(self.misses + other.misses, self.counts + other.counts, sizes)


@dataclass(frozen=True)
class Evidence:
    """From one style of call in one band. The answers are samples; the rest covers every miss."""

    misses: Answers
    hits: Answers
    ordinary: Answers
    """At random inputs that are not clustered at a special place, whether they hit or miss."""
    extent: Extent
    """The range of the misses in each of the quantities of `quantities.py`."""
    wrong: WrongResults

    @classmethod
    def of(cls, region: Region, answers: Answers, truth: TrueTarget, ordinary: Mask) -> Self:
        missed = answers.error > region.tolerance
        misses, of_misses = answers.where(missed), truth.take(missed)
        return cls(
            misses=misses.thinned(),
            hits=answers.where(~missed).thinned(),
            ordinary=answers.where(ordinary).thinned(),
            extent=Extent.of(quantities.values(region, misses.given, of_misses)),
            wrong=WrongResults.of(region.reference, misses, of_misses, region.tolerance),
        )

    @classmethod
    def joined(cls, parts: Iterable["Evidence"]) -> "Evidence":
        """Each part has an equal weight in the samples."""
        parts = list(parts)
        return cls(
            Answers.joined(part.misses for part in parts).thinned(),
            Answers.joined(part.hits for part in parts).thinned(),
            Answers.joined(part.ordinary for part in parts).thinned(),
            reduce(Extent.merged, (part.extent for part in parts)),
            reduce(WrongResults.merged, (part.wrong for part in parts)),
        )

    @property
    def answers(self) -> Answers:
        return Answers.joined([self.misses, self.hits, self.ordinary])

    @property
    def has_misses(self) -> bool:
        return len(self.misses.error) > 0


class Habit(Enum):
    """Something that is not a fault, but may surprise a caller."""

    CHANGES_ARGUMENTS = auto()
    LONGITUDES_TO_360 = auto()
    NEGATIVE_AZIMUTHS = auto()


class TrendKind(Enum):
    """What the error does when one quantity is changed."""

    SAME = auto()
    PROPORTIONAL = auto()
    SQUARE = auto()
    CUBE = auto()
    JUMPS = auto()
    VANISHES = auto()


class Trend(NamedTuple):
    kind: TrendKind
    quantity: str
    zeros: tuple[float, ...] = ()
    """The values at which the error vanishes, in degrees or metres."""
    is_angle: bool = False


class Setting(NamedTuple):
    band: str
    style: Style


@dataclass
class Record:
    """All that was seen of a candidate."""

    styles: tuple[Style, ...] = ()
    ruled_out: tuple[FailingCall, ...] = ()
    """For each style in which no call gave results, the first such call."""
    longest_array: int = 0
    """The most points that were judged in one call on arrays."""
    summaries: dict[str, Summary] = field(default_factory=dict)
    """By band."""
    evidence: dict[Setting, Evidence] = field(default_factory=dict)
    habits: set[Habit] = field(default_factory=set)
    scalars_differ: bool = False
    """Whether an input had one error as single numbers, and another in an array."""
    worst: FailingCall | None = None
    """The miss with the largest finite error."""
    simple: FailingCall | None = None
    """A miss at an input of few digits."""
    trends: list[Trend] = field(default_factory=list)
    """The trends of the error around the simple miss."""
    is_unrepeatable: bool = False
    """Whether a failing call had another error when it was made again, in a new process."""
    failure: FailingCall | None = None
    """The first miss whose error is infinite."""
    halt: FailingCall | None = None
    """A failure after which the candidate was not tested further."""

    @property
    def evidence_of_misses(self) -> dict[Setting, Evidence]:
        """From the styles that have misses. Any other may take another path through the code."""
        styles = {setting.style for setting, each in self.evidence.items() if each.has_misses}
        return {setting: each for setting, each in self.evidence.items() if setting.style in styles}

    def ordinary_errors(self, band: str) -> dict[Style, float]:
        """The largest finite error at the band's ordinary random inputs, by style."""
        largest = {
            setting.style: float(without_failures(evidence.ordinary.error).max(initial=-1))
            for setting, evidence in self.evidence.items()
            if setting.band == band
        }
        return {style: error for style, error in largest.items() if error >= 0}

    def add(self, setting: Setting, evidence: Evidence) -> None:
        if setting in self.evidence:
            evidence = Evidence.joined([self.evidence[setting], evidence])
        self.evidence[setting] = evidence

    def extend(self, later: "Record") -> None:
        """Add the record of a later part of the sweep."""
        self.styles = self.styles or later.styles
        self.ruled_out = self.ruled_out or later.ruled_out
        self.longest_array = max(self.longest_array, later.longest_array)
        add_up(self.summaries, later.summaries)
        for setting, evidence in later.evidence.items():
            self.add(setting, evidence)
        self.habits |= later.habits
        self.scalars_differ |= later.scalars_differ
        if later.worst and (not self.worst or later.worst.error > self.worst.error):
            self.worst = later.worst
        if not self.simple:
            self.simple, self.trends = later.simple, later.trends
        self.is_unrepeatable |= later.is_unrepeatable
        self.failure = self.failure or later.failure
        self.halt = self.halt or later.halt


def convention_of(
    reference: Reference, truth: TrueTarget, found: Floats, is_hit: Mask
) -> set[Habit]:
    """Near a pole or a vertical, any angle is a hit. So the angle itself must be right too."""
    angle = reference.problem.result.coordinates[1]
    half_turns = found[:, 1] / angle.half_turn
    if angle.word == "lon":
        habit = Habit.LONGITUDES_TO_360
        rows = is_hit & (half_turns > 1 + _CLEARLY) & (half_turns < 2)
    else:
        habit = Habit.NEGATIVE_AZIMUTHS
        rows = is_hit & (half_turns < -_CLEARLY)
    if not angle.is_periodic or not rows.any():
        return set()
    differences = reference.differences(truth.take(rows), found[rows])[:, 1]
    return {habit} if (abs(differences) < _CLEARLY * angle.half_turn).any() else set()
