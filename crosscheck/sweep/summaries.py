"""Summaries of fixed size that merge exactly, so that memory is flat and order does not matter."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from crosscheck.records import Floats, Integers
from crosscheck.solvers.stop_rule import CAP, Approximations, Stop
from crosscheck.sweep.plan import Plan
from crosscheck.sweep.sampling import Points
from crosscheck.sweep.search import Peaks

LIMITS_M = (1e-6, 1e-3)
POLAR_ZONE_M = 1e3
LATITUDE_BINS, HEIGHT_BINS, AXIS_BINS = 36, 120, 50

_PER_DECADE, _DECADES = 200, (-15, 10)  # of the error histogram: quantiles are good to 0.6 %
_PER_LOG = _PER_DECADE / math.log(10)
_EXAMPLES = 3


def height_scale(height: Floats | float) -> Floats:
    """Linear near the surface, logarithmic far above and below it."""
    ratio = np.asarray(height / 1e4, dtype=np.float32)
    # arsinh, by way of the one logarithm that NumPy vectorises on every processor.
    return np.asarray(np.copysign(np.log(abs(ratio) + np.sqrt(ratio * ratio + 1)), ratio), float)


def height_edges(plan: Plan) -> Floats:
    """Of the maps' columns, on that scale."""
    low, high = height_scale(np.array(plan.heights))
    return np.linspace(low, max(high, low + 1e-4), HEIGHT_BINS + 1)


@dataclass(frozen=True)
class Errors:
    """Failures, whose error is infinite, are counted apart from everything else."""

    count: int
    random: int
    """How many of them were drawn at random. Only those enter the histogram."""
    failures: int
    beyond: int
    """How many finite errors exceed the tolerance."""
    histogram: Integers
    largest: float
    """−1 if there is no finite error."""
    worst_input: tuple[float, ...]
    failed_input: tuple[float, ...]

    @classmethod
    def of(cls, error: Floats, inputs: Floats, tolerance: float, random: bool = True) -> "Errors":
        count = len(error)
        failed = np.flatnonzero(error == np.inf)
        failed_input = tuple(inputs[failed[0]].tolist()) if len(failed) else ()
        if len(failed):
            error, inputs = np.delete(error, failed), np.delete(inputs, failed, axis=0)
        low, high = _DECADES
        drawn = error.clip(10.0**low, 10.0**high) if random else error[:0]
        bins = np.log(drawn * 10.0**-low, dtype=np.float32) * _PER_LOG
        return cls(
            count,
            count * random,
            len(failed),
            int(np.count_nonzero(error > tolerance)),
            np.bincount(bins.astype(np.intp), minlength=(high - low) * _PER_DECADE + 1),
            float(error.max(initial=-1)),
            tuple(inputs[error.argmax()].tolist()) if len(error) else (),
            failed_input,
        )

    def __add__(self, other: "Errors") -> "Errors":
        worse = self if self.largest >= other.largest else other
        return Errors(
            self.count + other.count,
            self.random + other.random,
            self.failures + other.failures,
            self.beyond + other.beyond,
            self.histogram + other.histogram,
            worse.largest,
            worse.worst_input,
            self.failed_input or other.failed_input,
        )

    @property
    def holds(self) -> bool:
        return self.failures == self.beyond == 0

    def quantile(self, fraction: float) -> float:
        if not self.histogram.any():
            return np.nan
        below = np.cumsum(self.histogram)
        at = int(np.searchsorted(below, fraction * below[-1]))
        return min(10 ** (_DECADES[0] + (at + 0.5) / _PER_DECADE), self.largest) if at else 0.0


class Places:
    """Where a chunk's points fall in the maps. Worked out once, for all methods."""

    def __init__(self, xyz: Floats, lat: Floats, height: Floats, plan: Plan, band: str) -> None:
        self.xyz, self.height, edges = xyz, height, height_edges(plan)
        row = ((lat / np.pi + 0.5) * LATITUDE_BINS).astype(np.intp).clip(0, LATITUDE_BINS - 1)
        column = (height_scale(height) - edges[0]) / (edges[1] - edges[0])
        self.cell = row * HEIGHT_BINS + column.astype(np.intp).clip(0, HEIGHT_BINS - 1)
        self.landmarks = [np.flatnonzero(height == mark) for mark in plan.bands[band].landmarks]
        d = np.sqrt(xyz[:, 0] ** 2 + xyz[:, 1] ** 2)
        self.polar = np.flatnonzero(d < POLAR_ZONE_M)
        self.ring = ring_of(d[self.polar])


def ring_of(distance: Floats) -> Integers:
    """Rings about the polar axis, ten to a decade, from 1 cm to 1 km."""
    return np.asarray((np.log10(distance.clip(0.01)) + 2) * 10, np.intp).clip(0, AXIS_BINS - 1)


@dataclass(frozen=True)
class Maps:
    """Where a method errs. The arrays hold largest errors, and −1 where no point fell."""

    grid: Floats
    """By latitude and height."""
    landmarks: Floats
    """By the band's landmark, off the axis: the whole error, and that of H alone."""
    rings: Floats
    polar: Errors
    first_miss: Floats
    """The least |H| of an error beyond a limit: by limit, (anywhere, off the axis), (down, up)."""

    @classmethod
    def of(cls, error: Floats, height_error: Floats, places: Places, tolerance: float) -> "Maps":
        grid, rings = np.full(LATITUDE_BINS * HEIGHT_BINS, -1.0), np.full(AXIS_BINS, -1.0)
        np.maximum.at(grid, places.cell, error)
        np.maximum.at(rings, places.ring, error[places.polar])
        off_axis, height_error = error.copy(), abs(height_error)
        off_axis[places.polar] = height_error[places.polar] = -1
        landmarks = [
            [np.fmax.reduce(values[at], initial=-1) for values in (off_axis, height_error)]
            for at in places.landmarks
        ]
        misses = [[places.height[e > limit] for e in (error, off_axis)] for limit in LIMITS_M]
        first_miss = [
            [[(-h[h <= 0]).min(initial=np.inf), h[h >= 0].min(initial=np.inf)] for h in zones]
            for zones in misses
        ]
        return cls(
            grid.reshape(LATITUDE_BINS, HEIGHT_BINS),
            np.array(landmarks),
            rings,
            Errors.of(error[places.polar], places.xyz[places.polar], tolerance),
            np.array(first_miss),
        )

    def __add__(self, other: "Maps") -> "Maps":
        return Maps(
            np.maximum(self.grid, other.grid),
            np.maximum(self.landmarks, other.landmarks),
            np.maximum(self.rings, other.rings),
            self.polar + other.polar,
            np.minimum(self.first_miss, other.first_miss),
        )


@dataclass(frozen=True)
class Iterations:
    """`counts[i]` points took i iterations. Crowded points would bias the cycles' share."""

    counts: Integers
    cycles: int
    uniform: int
    uniform_cycles: int
    examples: tuple[tuple[float, ...], ...]

    @classmethod
    def of(cls, run: Approximations, sample: Points) -> "Iterations":
        cycles = np.flatnonzero(run.stop == Stop.CYCLE)
        return cls(
            np.bincount(run.iterations, minlength=CAP + 1),
            len(cycles),
            int(np.count_nonzero(sample.uniform)),
            int(np.count_nonzero(sample.uniform[cycles])),
            tuple(map(tuple, sample.xyz[cycles[:_EXAMPLES]].tolist())),
        )

    def __add__(self, other: "Iterations") -> "Iterations":
        return Iterations(
            self.counts + other.counts,
            self.cycles + other.cycles,
            self.uniform + other.uniform,
            self.uniform_cycles + other.uniform_cycles,
            (self.examples + other.examples)[:_EXAMPLES],
        )


@dataclass(frozen=True)
class ErrorsByIteration:
    """The largest error of Bᵢ along the meridian, for each i up to the cap."""

    largest: Floats

    @classmethod
    def of(cls, errors: Floats) -> "ErrorsByIteration":
        """From a row for each i, NaN once a point has stopped; it then keeps its last error."""
        largest, latest = np.zeros(CAP + 1), errors[0]
        for i, row in enumerate(errors):
            latest = np.where(np.isnan(row), latest, row)
            largest[i:] = np.fmax.reduce(latest)
        return cls(largest)

    def __add__(self, other: "ErrorsByIteration") -> "ErrorsByIteration":
        return ErrorsByIteration(np.maximum(self.largest, other.largest))


@dataclass(frozen=True)
class Summary:
    """One method in one band. Lines have only `errors`."""

    errors: Errors
    maps: Maps | None = None
    iterations: Iterations | None = None
    peaks: Peaks | None = None
    steps: ErrorsByIteration | None = None

    def __add__(self, other: "Summary") -> "Summary":
        return Summary(
            self.errors + other.errors,
            _either(self.maps, other.maps),
            _either(self.iterations, other.iterations),
            _either(self.peaks, other.peaks),
            _either(self.steps, other.steps),
        )


_Part = TypeVar("_Part", Maps, Iterations, Peaks, ErrorsByIteration)


def _either(one: _Part | None, other: _Part | None) -> _Part | None:
    return one + other if one and other else one or other


Summaries = dict[str, dict[str, Summary]]
"""By band or class of baselines, then by method."""


def merge(total: Summaries, more: Summaries) -> None:
    for band, methods in more.items():
        row = total.setdefault(band, {})
        for method, summary in methods.items():
            row[method] = row[method] + summary if method in row else summary
