"""One method's verdict, and what else its errors show. No hint or cause affects it."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self

import numpy as np

from crosscheck.converters.naming import Candidate
from crosscheck.converters.problem import TO_GEODETIC, Problem
from crosscheck.diagnosis.answer_sample import AnswerSample
from crosscheck.diagnosis.reference import Reference
from crosscheck.judge.metric import ROUNDING, spacing
from crosscheck.records import Floats, Mask
from crosscheck.sweep.measuring.evidence import Evidence, Record
from crosscheck.sweep.measuring.summaries import (
    HEIGHT_BINS,
    LATITUDE_BINS,
    Demand,
    Errors,
    IterationMap,
    Iterations,
    Maps,
    Summary,
    ring_of,
)
from crosscheck.sweep.space.domain import Interval
from crosscheck.sweep.space.plan import Plan

_NARROW_M = 100  # a range of heights that is narrower than this is not reported
_NARROW_PART = 0.01  # nor is one that is narrower than this fraction of its own height
_NOTABLE_RATIO = 10  # an error must rise or drop by this factor to be reported
_TYPICAL_HEIGHTS = (10e3, 400e3, 20200e3)  # an aircraft, a low satellite and a GPS satellite


class BandResult(StrEnum):
    """As `sweep.csv` spells it."""

    HOLDS = "holds"
    OFF = "off"
    TOO_FEW_DIGITS = "too-few-digits"
    UNFINISHED = "unfinished"


class PolarStep(NamedTuple):
    """An error that grows up to some distance from the polar axis, and there drops tenfold."""

    size: float
    distance: float
    beyond: float


class AtHeight(NamedTuple):
    """The largest errors at one height; −1 where there is none."""

    whole: float = -1
    of_h: float = -1


@dataclass(frozen=True)
class Verdict:
    """The verdict on a *method*: one of the manual's formulas, pyproj, or a candidate."""

    plan: Plan
    name: str
    summaries: dict[str, Summary]
    """By band or class of baselines. A candidate that was halted lacks some."""
    problem: Problem = TO_GEODETIC
    is_halted: bool = False
    lacks_digits: bool = False
    """Whether its only fault is the rounding of its output."""

    @classmethod
    def of_candidate(cls, plan: Plan, candidate: Candidate, record: Record) -> Self:
        problem, is_halted = candidate.signature.problem, record.halt is not None
        summaries = {
            band: record.summaries[band] for band in plan.bands if band in record.summaries
        }
        lacks_digits = _lacks_digits(Reference(problem, plan.ellipsoid), record, plan.tolerance)
        return cls(plan, candidate.name, summaries, problem, is_halted, lacks_digits)

    @property
    def off(self) -> list[str]:
        """The bands and classes of baselines in which it fails or exceeds the tolerance."""
        return [band for band, summary in self.summaries.items() if not summary.errors.holds]

    def result(self, band: str) -> BandResult:
        if band in self.off:
            return BandResult.TOO_FEW_DIGITS if self.lacks_digits else BandResult.OFF
        return BandResult.UNFINISHED if self.is_halted else BandResult.HOLDS

    def errors(self, band: str | None = None) -> Errors:
        """In a band or a class of baselines; without one, over all points."""
        bands = [name for name in ([band] if band else self.plan.bands) if name in self.summaries]
        nothing = Errors.of(np.empty(0), np.empty((0, 3)), self.plan.tolerance)
        return sum((self.summaries[name].errors for name in bands), nothing)

    def rounding(self) -> float | None:
        """The greatest spacing of doubles where it is off, if rounding accounts for every miss."""
        spacings = []
        for errors in map(self.errors, self.off):
            if errors.failures or not errors.worst_input:
                return None
            spacings.append(float(spacing(np.reshape(errors.worst_input.xyz, (-1, 3))).max()))
            if errors.largest > ROUNDING * spacings[-1]:
                return None
        return max(spacings, default=None)

    def on_the_ground(self) -> float:
        """The largest error at ordinary points there, which papers print; −1 if it has none."""
        return max((summary.on_the_ground for summary in self.summaries.values()), default=-1)

    def most_iterations(self, band: str | None = None) -> int | None:
        """At the random points of a band, or of all; None if it does not count them."""
        counts = [s.most_iterations for name, s in self.summaries.items() if band in (None, name)]
        return max(counts) if max(counts, default=-1) >= 0 else None

    def iterations(self, band: str) -> Iterations:
        iterations = self.summaries[band].iterations
        assert iterations is not None
        return iterations

    def iteration_map(self) -> IterationMap:
        """Over all the bands."""
        first, *others = (self.iterations(band).by_cell for band in self.plan.bands)
        return sum(others, first)

    def grid(self) -> Floats:
        """The largest finite error by latitude and height; NaN where there is none."""
        grids = [maps.grid for maps in self._maps().values()]
        grid = np.max([np.full((LATITUDE_BINS, HEIGHT_BINS), -1.0), *grids], axis=0)
        return np.where(grid < 0, np.nan, grid)

    def has_failure(self) -> Mask:
        """For each cell of the grid."""
        grids = [maps.has_failure for maps in self._maps().values()]
        return np.asarray(np.any([np.zeros((LATITUDE_BINS, HEIGHT_BINS)), *grids], axis=0))

    def at_round_heights(self) -> dict[float, AtHeight]:
        """For each that got points. One on the border of two bands has the larger errors."""
        largest: dict[float, AtHeight] = {}
        for band, maps in self._maps().items():
            heights = self.plan.bands[band].round_heights
            for height, whole, of_h in zip(
                heights, maps.at_round_heights, maps.of_h_at_round_heights, strict=True
            ):
                other = largest.get(height, AtHeight())
                largest[height] = AtHeight(max(whole, other.whole), max(of_h, other.of_h))
        return {height: errors for height, errors in sorted(largest.items()) if errors.whole >= 0}

    def growth_with_height(self) -> dict[float, float]:
        """The error of H at a few heights, if it rises tenfold and past the tolerance."""
        errors = self.at_round_heights()
        of_h = {height: errors[height].of_h for height in _TYPICAL_HEIGHTS if height in errors}
        sizes = list(of_h.values())
        if len(sizes) < 2 or sizes != sorted(sizes) or self.rounding():
            return {}
        return of_h if sizes[-1] > max(self.plan.tolerance, _NOTABLE_RATIO * sizes[0]) else {}

    def safe_heights(self, demand: Demand) -> list[Interval]:
        """In each stretch of bands: from its height nearest to zero, to the first misses."""
        maps, safe = self._maps(), []
        for heights, bands in self.plan.stretches:
            below = max(maps[band].between_misses[demand].low for band in bands)
            above = min(maps[band].between_misses[demand].high for band in bands)
            between = heights.within(below, above)
            has_no_miss = below == -np.inf and above == np.inf
            nearest_to_zero = min(max(0, heights.low), heights.high)
            narrow = max(_NARROW_M, _NARROW_PART * abs(nearest_to_zero))
            if has_no_miss or between.high - between.low > narrow:
                safe.append(between)
        return safe

    def polar_step(self) -> PolarStep | None:
        maps = self._maps().get("surface")
        if not maps or not maps.polar.beyond or not maps.polar.worst_input:
            return None
        x, y, _ = maps.polar.worst_input.xyz
        distance = math.hypot(x, y)
        # The edge may lie in the ring after the worst point's, so that ring proves nothing.
        beyond = float(maps.rings[ring_of(np.array([distance]))[0] + 2 :].max(initial=-1))
        # The rings may have missed a fault that goes on. Then it shows off the axis too.
        off_the_axis = self.at_round_heights().get(0, AtHeight()).whole
        drops = beyond >= 0 and max(beyond, off_the_axis) < maps.polar.largest / _NOTABLE_RATIO
        return PolarStep(maps.polar.largest, distance, beyond) if drops else None

    def _maps(self) -> dict[str, Maps]:
        return {band: summary.maps for band, summary in self.summaries.items() if summary.maps}


@np.errstate(all="ignore")
def _lacks_digits(reference: Reference, record: Record, tolerance: float) -> bool:
    """Whether every answer of a sample is right in all the digits that it has."""
    if record.failure or record.halt or not record.evidence_of_misses:
        return False
    evidence = Evidence.joined(record.evidence_of_misses.values())
    sample = AnswerSample(reference, evidence.answers, tolerance)
    return sample.has_enough_misses and sample.are_small(sample.residuals_by_results(np.copy))
