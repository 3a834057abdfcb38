"""Summaries of fixed size that merge exactly, so that memory is flat and order does not matter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from crosscheck.judge.metric import nan_as_inf, without_failures
from crosscheck.records import Floats, Integers, Mask
from crosscheck.solvers.stop_rule import CAP, Approximations, Stop
from crosscheck.sweep.space.domain import Interval
from crosscheck.sweep.space.plan import Plan
from crosscheck.sweep.space.sampling import BANDS, CUSTOM
from crosscheck.sweep.space.search import Peaks

LIMITS_M = (1e-6, 1e-3)
"""The page says at which heights each method stays within these."""
POLAR_ZONE_M = 1e3
"""Within this distance of the axis, some libraries change to another formula."""
LATITUDE_BINS, HEIGHT_BINS, AXIS_BINS = 36, 120, 50
LATITUDE_EDGES = np.linspace(-90, 90, LATITUDE_BINS + 1)
JOINED_COLUMNS = 4
"""A mean needs more points than a maximum, so the map of iterations joins this many columns."""

_PER_DECADE, _DECADES = 200, (-15, 10)  # of the error histogram: quantiles are good to 0.6 %
_PER_LOG = _PER_DECADE / math.log(10)
_EXAMPLES = 3  # of points that cycle
_LINEAR_M = 1e4  # the scale of heights is linear within the surface band


def height_scale(height: Floats | float) -> Floats:
    """Linear near the surface, logarithmic far above and below it."""
    ratio = np.asarray(height / _LINEAR_M, dtype=np.float32)
    # arsinh, by way of the one logarithm that NumPy vectorises on every processor.
    return np.asarray(np.copysign(np.log(abs(ratio) + np.sqrt(ratio * ratio + 1)), ratio), float)


def height_edges(plan: Plan) -> Floats:
    """Of the maps' columns, on that scale."""
    low, high = height_scale(np.array(plan.heights))
    return np.linspace(low, max(high, low + 1e-4), HEIGHT_BINS + 1)


def heights_of_edges(plan: Plan) -> Floats:
    """The same in metres, to the millimetre."""
    inner = (_LINEAR_M * np.sinh(height_edges(plan)[1:-1])).round(3)
    return np.array([plan.heights.low, *inner.clip(*plan.heights), plan.heights.high])


class Input(NamedTuple):
    """One input of a method."""

    xyz: tuple[float, ...]
    """X, Y, Z of the point; for a line, those of A, P₁ and P₂."""
    given: tuple[float, ...] = ()
    """For a candidate, its row of `given`."""

    @classmethod
    def at(cls, row: int, xyz: Floats, given: Floats | None) -> "Input":
        return cls(tuple(xyz[row].tolist()), () if given is None else tuple(given[row].tolist()))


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
    worst_input: Input | None
    failed_input: Input | None

    @classmethod
    def of(
        cls,
        error: Floats,
        xyz: Floats,
        tolerance: float,
        random: bool = True,
        given: Floats | None = None,
    ) -> "Errors":
        """From the error of each input, with its `xyz` and `given` as in `Input`."""
        failed = np.flatnonzero(error == np.inf)
        finite = np.delete(error, failed) if len(failed) else error
        worst = None
        if len(finite):
            row = (without_failures(error) if len(failed) else error).argmax()
            worst = Input.at(int(row), xyz, given)
        return cls(
            count=len(error),
            random=len(error) if random else 0,
            failures=len(failed),
            beyond=int(np.count_nonzero(finite > tolerance)),
            histogram=_histogram(finite if random else np.empty(0)),
            largest=float(finite.max(initial=-1)),
            worst_input=worst,
            failed_input=Input.at(int(failed[0]), xyz, given) if len(failed) else None,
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
        """Of the random points' errors: the middle of the histogram's bin that holds it."""
        if not self.histogram.any():
            return np.nan
        below = np.cumsum(self.histogram)
        at = int(np.searchsorted(below, fraction * below[-1]))
        return min(10 ** (_DECADES[0] + (at + 0.5) / _PER_DECADE), self.largest) if at else 0.0


def _histogram(errors: Floats) -> Integers:
    """How many errors fall into each bin. The bins are equally wide in the logarithm."""
    low, high = _DECADES
    times_the_least = errors.clip(10.0**low, 10.0**high) * 10.0**-low
    bins = np.log(times_the_least, dtype=np.float32) * _PER_LOG  # quicker than log10 in doubles
    return np.bincount(bins.astype(np.intp), minlength=(high - low) * _PER_DECADE + 1)


def largest_on_the_ground(error: Floats, height: Floats, is_ordinary: Mask) -> float:
    """Of the finite errors at ordinary random points within the surface band; −1 if it has none."""
    counts = is_ordinary & BANDS["surface"].contains(height) & (error < np.inf)
    return float(error.max(where=counts, initial=-1))


class MapCells:
    """Where a chunk's points fall in the maps. Computed once, for all methods."""

    def __init__(self, xyz: Floats, lat: Floats, height: Floats, plan: Plan, band: str) -> None:
        self.xyz, self.height, edges = xyz, height, height_edges(plan)
        row = ((lat / np.pi + 0.5) * LATITUDE_BINS).astype(np.intp).clip(0, LATITUDE_BINS - 1)
        column = (height_scale(height) - edges[0]) / (edges[1] - edges[0])
        self.cell = row * HEIGHT_BINS + column.astype(np.intp).clip(0, HEIGHT_BINS - 1)
        # The ends of the user's own band are round heights, and points keep a margin from them.
        low, high, marks = plan.bands[band]
        widest = Interval(low, high).widest_margin
        margin = min(plan.tolerance, widest) + 1e-6 if band == CUSTOM else 0
        self.at_round_heights = [np.flatnonzero(abs(height - mark) <= margin) for mark in marks]
        d = np.sqrt(xyz[:, 0] ** 2 + xyz[:, 1] ** 2)
        self.polar = np.flatnonzero(d < POLAR_ZONE_M)
        self.ring = ring_of(d[self.polar])


def ring_of(distance: Floats) -> Integers:
    """Rings about the polar axis, ten to a decade, from 1 cm to 1 km."""
    return np.asarray((np.log10(distance.clip(0.01)) + 2) * 10, np.intp).clip(0, AXIS_BINS - 1)


def _between_misses(heights: Floats) -> Interval:
    """From the nearest of these heights below the ellipsoid, to the nearest above it."""
    below, above = heights[heights <= 0], heights[heights >= 0]
    return Interval(float(below.max(initial=-np.inf)), float(above.min(initial=np.inf)))


class Demand(NamedTuple):
    """An accuracy that is asked for everywhere, or only outside the polar zone."""

    limit: float
    off_the_axis: bool


DEMANDS = [Demand(limit, off_the_axis) for limit in LIMITS_M for off_the_axis in (False, True)]


@dataclass(frozen=True)
class Maps:
    """Where a method errs. The arrays hold largest errors, and −1 where no point fell."""

    grid: Floats
    """By latitude and height, without the failures."""
    has_failure: Mask
    """For each cell of the grid."""
    at_round_heights: Floats
    """By the band's round height, off the axis."""
    of_h_at_round_heights: Floats
    """The same, for the error of H alone."""
    rings: Floats
    polar: Errors
    between_misses: dict[Demand, Interval]
    """The heights around the ellipsoid at which no error was beyond the limit."""

    @classmethod
    def of(cls, error: Floats, height_error: Floats, cells: MapCells, tolerance: float) -> "Maps":
        grid, rings = np.full(LATITUDE_BINS * HEIGHT_BINS, -1.0), np.full(AXIS_BINS, -1.0)
        np.maximum.at(grid, cells.cell, error)
        has_failure = grid == np.inf
        if has_failure.any():
            grid[has_failure] = -1
            np.maximum.at(grid, cells.cell, without_failures(error))
        np.maximum.at(rings, cells.ring, error[cells.polar])
        off_axis, height_error = error.copy(), abs(height_error)
        off_axis[cells.polar] = height_error[cells.polar] = -1
        between_misses = {}
        for demand in DEMANDS:
            is_beyond = (off_axis if demand.off_the_axis else error) > demand.limit
            between_misses[demand] = _between_misses(cells.height[is_beyond])
        return cls(
            grid.reshape(LATITUDE_BINS, HEIGHT_BINS),
            has_failure.reshape(LATITUDE_BINS, HEIGHT_BINS),
            _largest_of_each(off_axis, cells.at_round_heights),
            _largest_of_each(height_error, cells.at_round_heights),
            rings,
            Errors.of(error[cells.polar], cells.xyz[cells.polar], tolerance),
            between_misses,
        )

    def __add__(self, other: "Maps") -> "Maps":
        return Maps(
            np.maximum(self.grid, other.grid),
            self.has_failure | other.has_failure,
            np.maximum(self.at_round_heights, other.at_round_heights),
            np.maximum(self.of_h_at_round_heights, other.of_h_at_round_heights),
            np.maximum(self.rings, other.rings),
            self.polar + other.polar,
            {
                key: own.within(*other.between_misses[key])
                for key, own in self.between_misses.items()
            },
        )


def _largest_of_each(errors: Floats, groups: Sequence[Integers]) -> Floats:
    return np.array([np.fmax.reduce(errors[rows], initial=-1) for rows in groups])


@dataclass(frozen=True)
class IterationMap:
    """By latitude and height: the number of uniform points, and the sum of their iterations.

    Points that are clustered at a pole or the equator stop sooner, and would distort the mean.
    """

    points: Integers
    iterations: Integers

    @classmethod
    def of(cls, iterations: Integers, cell: Integers) -> "IterationMap":
        shape = LATITUDE_BINS, HEIGHT_BINS // JOINED_COLUMNS
        joined = cell // JOINED_COLUMNS
        points = np.bincount(joined, minlength=math.prod(shape))
        total = np.bincount(joined, iterations, minlength=math.prod(shape)).astype(int)
        return cls(points.reshape(shape), total.reshape(shape))

    def __add__(self, other: "IterationMap") -> "IterationMap":
        return IterationMap(self.points + other.points, self.iterations + other.iterations)

    @property
    def mean(self) -> Floats:
        """NaN where no point fell."""
        return self.iterations / np.where(self.points > 0, self.points, np.nan)


@dataclass(frozen=True)
class Iterations:
    """`counts[i]` points took i iterations. The share of cycles uses only uniform points."""

    counts: Integers
    cycles: int
    uniform: int
    uniform_cycles: int
    examples: tuple[tuple[float, ...], ...]
    by_cell: IterationMap

    @classmethod
    def of(cls, run: Approximations, cells: MapCells, uniform: Mask) -> "Iterations":
        cycles = np.flatnonzero(run.stop == Stop.CYCLE)
        return cls(
            np.bincount(run.iterations, minlength=CAP + 1),
            len(cycles),
            int(np.count_nonzero(uniform)),
            int(np.count_nonzero(uniform[cycles])),
            tuple(map(tuple, cells.xyz[cycles[:_EXAMPLES]].tolist())),
            IterationMap.of(run.iterations[uniform], cells.cell[uniform]),
        )

    def __add__(self, other: "Iterations") -> "Iterations":
        return Iterations(
            self.counts + other.counts,
            self.cycles + other.cycles,
            self.uniform + other.uniform,
            self.uniform_cycles + other.uniform_cycles,
            (self.examples + other.examples)[:_EXAMPLES],
            self.by_cell + other.by_cell,
        )


def largest_by_iteration(errors: Floats) -> Floats:
    """From a row for each i, NaN once a point has stopped; it then keeps its last error."""
    largest, latest = np.zeros(CAP + 1), errors[0]
    for i, row in enumerate(errors):
        latest = np.where(np.isnan(row), latest, row)
        largest[i:] = np.fmax.reduce(latest)
    return largest


@dataclass(frozen=True)
class LineBounds:
    """The proved bounds of some lines. Each line has its own."""

    largest: float
    """Infinite if some line has none."""
    closest: tuple[float, float]
    """The error and the bound of the line whose finite error is the largest share of its bound."""

    @classmethod
    def of(cls, error: Floats, bound: Floats) -> "LineBounds":
        """`bound` is NaN where there is none."""
        error, bound = without_failures(error), nan_as_inf(bound)
        row = (error / bound).argmax()
        return cls(float(bound.max()), (float(error[row]), float(bound[row])))

    def __add__(self, other: "LineBounds") -> "LineBounds":
        closest = max(self.closest, other.closest, key=lambda pair: pair[0] / pair[1])
        return LineBounds(max(self.largest, other.largest), closest)


@dataclass
class Summary:
    """One method in one band. Lines have only `errors` and, for the manual, `line_bounds`."""

    errors: Errors
    maps: Maps | None = None
    iterations: Iterations | None = None
    peaks: Peaks | None = None
    by_iteration: Floats = field(default_factory=lambda: np.zeros(CAP + 1))
    """The largest error of the manual's Bᵢ along the meridian, for each i up to the cap."""
    on_the_ground: float = -1
    """As `largest_on_the_ground` gives it."""
    most_iterations: int = -1
    """At the random points; −1 if the method does not count them."""
    of_b: float = -1
    """The largest error of the manual's B alone, along the meridian. Failures are left out."""
    of_l: float = -1
    """The same for L, along the parallel."""
    line_bounds: LineBounds | None = None

    def __add__(self, other: "Summary") -> "Summary":
        return Summary(
            self.errors + other.errors,
            _either(self.maps, other.maps),
            _either(self.iterations, other.iterations),
            _either(self.peaks, other.peaks),
            np.maximum(self.by_iteration, other.by_iteration),
            max(self.on_the_ground, other.on_the_ground),
            max(self.most_iterations, other.most_iterations),
            max(self.of_b, other.of_b),
            max(self.of_l, other.of_l),
            _either(self.line_bounds, other.line_bounds),
        )


_Part = TypeVar("_Part", Maps, Iterations, Peaks, LineBounds)


def _either(one: _Part | None, other: _Part | None) -> _Part | None:
    """The sum of those that are not None."""
    return one + other if one and other else one or other


Summaries = dict[str, dict[str, Summary]]
"""By band or class of baselines, then by method."""


def add_up(total: dict[str, Summary], more: dict[str, Summary]) -> None:
    """Add each of `more` to the one of its name in `total`."""
    for name, summary in more.items():
        total[name] = total[name] + summary if name in total else summary


def merge(total: Summaries, more: Summaries) -> None:
    for band, methods in more.items():
        add_up(total.setdefault(band, {}), methods)
