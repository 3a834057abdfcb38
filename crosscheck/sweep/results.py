"""What a sweep's summaries show."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crosscheck.judge.metric import ROUNDING, spacing
from crosscheck.records import Floats
from crosscheck.sweep.candidates.judging import Judgement
from crosscheck.sweep.plan import Plan
from crosscheck.sweep.problem import TO_GEODETIC, Problem
from crosscheck.sweep.run import BUILT_IN, PYPROJ
from crosscheck.sweep.summaries import (
    HEIGHT_BINS,
    LATITUDE_BINS,
    Errors,
    Iterations,
    Maps,
    Summaries,
    merge,
    ring_of,
)

_NARROW_M = 100  # a range of heights that is narrower than this promises nothing


class PolarStep(NamedTuple):
    """An error that grows up to some distance from the polar axis, and there drops tenfold."""

    size: float
    distance: float
    beyond: float


class Sweep:
    def __init__(self, plan: Plan, built_in: Summaries, judged: Sequence[Judgement] = ()) -> None:
        self.plan = plan
        self.candidates = {judgement.candidate.name: judgement for judgement in judged}
        self.methods = [*BUILT_IN, *self.candidates]
        self.baselines = [name for name in built_in if name not in plan.bands]
        self.summaries: Summaries = {band: {} for band in plan.bands}
        for more in (built_in, *(judgement.record.summaries for judgement in judged)):
            merge(self.summaries, more)

    @property
    def failing(self) -> list[str]:
        """pyproj is a witness, not the thing under test."""
        return [method for method in self.methods if method != PYPROJ and self.off(method)]

    def off(self, method: str) -> list[str]:
        """The bands and classes of baselines in which the method fails or exceeds the tolerance."""
        return [band for band in self.summaries if not self.errors(method, band).holds]

    def problem(self, method: str) -> Problem:
        judged = self.candidates.get(method)
        return judged.candidate.signature.problem if judged else TO_GEODETIC

    def halted(self, method: str) -> bool:
        return method in self.candidates and bool(self.candidates[method].record.halt)

    def lacks_digits(self, method: str) -> bool:
        return method in self.candidates and self.candidates[method].lacks_digits

    def rounding(self, method: str) -> float | None:
        """The greatest spacing of doubles where it is off, if rounding accounts for every miss."""
        gaps = []
        for errors in (self.errors(method, band) for band in self.off(method)):
            points = np.reshape(
                errors.worst_input[: 3 if method in self.candidates else 9], (-1, 3)
            )
            gaps.append(float(spacing(points).max(initial=0)))
            if errors.failures or errors.largest > ROUNDING * gaps[-1]:
                return None
        return max(gaps, default=None)

    def result(self, method: str, band: str) -> str:
        if not self.errors(method, band).holds:
            return "too-few-digits" if self.lacks_digits(method) else "off"
        return "unfinished" if self.halted(method) else "holds"

    def errors(self, method: str, band: str | None = None) -> Errors:
        """In a band or a class of baselines; without one, over all points."""
        rows = [self.summaries[name] for name in ([band] if band else self.plan.bands)]
        nothing = Errors.of(np.empty(0), np.empty((0, 0)), self.plan.tolerance)
        return sum((row[method].errors for row in rows if method in row), nothing)

    def iterations(self, method: str, band: str) -> Iterations:
        iterations = self.summaries[band][method].iterations
        assert iterations is not None
        return iterations

    def grid(self, method: str) -> Floats:
        """The largest error by latitude and height; NaN where no point fell."""
        grids = [maps.grid for maps in self._maps(method).values()]
        grid = np.max([np.full((LATITUDE_BINS, HEIGHT_BINS), -1.0), *grids], axis=0)
        return np.where(grid < 0, np.nan, grid)

    def landmarks(self, method: str) -> dict[float, tuple[float, float]]:
        """At each round height that got points, the largest error and the largest error of H."""
        marks: dict[float, tuple[float, float]] = {}
        for band, maps in self._maps(method).items():
            for height, sizes in zip(self.plan.bands[band].landmarks, maps.landmarks, strict=True):
                whole, up = np.maximum(sizes, marks.get(height, (-1, -1)))
                marks[height] = whole, up
        return {height: sizes for height, sizes in sorted(marks.items()) if sizes[0] >= 0}

    def safe_heights(self, method: str, limit: int, zone: int) -> list[tuple[float, float]]:
        """In each unbroken run of bands: from its height nearest to zero, to the first misses.

        `limit` and `zone` are as in `Maps.first_miss`.
        """
        maps, ranges = self._maps(method), []
        for low, high, bands in _runs(self.plan):
            down, up = np.min([maps[band].first_miss[limit, zone] for band in bands], axis=0)
            lowest, highest = max(low, -down), min(high, up)
            untouched = down == up == np.inf
            if untouched or highest - lowest > max(_NARROW_M, 0.01 * abs(np.clip(0, low, high))):
                ranges.append((float(lowest), float(highest)))
        return ranges

    def polar_step(self, method: str) -> PolarStep | None:
        maps = self._maps(method).get("surface")
        if not maps or not maps.polar.beyond:
            return None
        distance = math.hypot(*maps.polar.worst_input[:2])
        # The edge may lie in the ring after the worst point's, so that ring proves nothing.
        beyond = float(maps.rings[ring_of(np.array([distance]))[0] + 2 :].max(initial=-1))
        drops = 0 <= beyond < maps.polar.largest / 10
        return PolarStep(maps.polar.largest, distance, beyond) if drops else None

    def _maps(self, method: str) -> dict[str, Maps]:
        """By band. A candidate that was halted has none for the bands that it did not reach."""
        rows = {band: self.summaries[band].get(method) for band in self.plan.bands}
        return {band: summary.maps for band, summary in rows.items() if summary and summary.maps}


def _runs(plan: Plan) -> list[tuple[float, float, list[str]]]:
    """The bands that touch or overlap, with their lowest and highest heights."""
    runs: list[tuple[float, float, list[str]]] = []
    for name, band in sorted(plan.bands.items(), key=lambda item: item[1]):
        if runs and band.low <= runs[-1][1]:
            low, high, names = runs.pop()
            runs.append((low, max(high, band.high), [*names, name]))
        else:
            runs.append((band.low, band.high, [name]))
    return runs
