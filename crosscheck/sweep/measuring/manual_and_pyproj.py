"""The manual and pyproj through a sweep: chunks for any `Executor`, merged in order."""

from collections import deque
from concurrent.futures import Executor, Future
from itertools import chain

import numpy as np

from crosscheck.converters.problem import TARGET
from crosscheck.converters.workers import result_of
from crosscheck.judge.lines import Ends, solve_lines
from crosscheck.judge.panel import Panel
from crosscheck.judge.points import BUILT_IN, MANUALS, PYPROJ, solve_points
from crosscheck.records import Advance, Floats, Mask
from crosscheck.sweep.measuring.summaries import (
    Errors,
    Iterations,
    LineBounds,
    MapCells,
    Maps,
    Summaries,
    Summary,
    largest_by_iteration,
    largest_on_the_ground,
    merge,
)
from crosscheck.sweep.space import random_inputs, sampling, special
from crosscheck.sweep.space.plan import Chunk, Plan
from crosscheck.sweep.space.region import Region
from crosscheck.sweep.space.search import Peaks, Search, Start

_CHUNKS_PER_WORKER = 3  # under way at a time: enough to keep it busy, and memory stays flat


def run(
    plan: Plan, executor: Executor, workers: int, advance: Advance = lambda _: None
) -> Summaries:
    """The random points and lines, then the special ones, and then the search."""
    total: Summaries = {}
    pending: deque[tuple[Chunk, Future[Summaries]]] = deque()
    specials = executor.submit(_special, plan)
    chunks = chain(plan.point_chunks(), plan.line_chunks())
    while True:
        while len(pending) <= _CHUNKS_PER_WORKER * workers and (chunk := next(chunks, None)):
            work = _random_points if chunk.band in plan.bands else _random_lines
            pending.append((chunk, executor.submit(work, plan, chunk)))
        if not pending:
            break
        done, future = pending.popleft()
        merge(total, result_of(future))
        advance(done.size)
    merge(total, result_of(specials))
    merge(total, _search(plan, total))
    return total


class _Solved:
    """Inputs through both of the manual's formulas and pyproj. Its dicts are by method."""

    def __init__(self, plan: Plan, given: Floats, trace: bool = False) -> None:
        self.plan, self.given, self.xyz = plan, given, given[:, TARGET]
        points = solve_points(self.xyz, Panel(plan.ellipsoid, plan.tolerance), trace)
        self.truth, self.runs, self.found = points.truth, points.runs, points.found
        self.errors = points.errors
        for method in MANUALS:
            # An iteration that was stopped at the cap has failed, even if its error is small.
            self.errors[method][points.capped(method)] = np.inf

    @np.errstate(all="ignore")
    def summaries(
        self, band: str, uniform: Mask | None = None, height: Floats | None = None
    ) -> Summaries:
        """Random points come with `uniform`, and only those are counted by their iterations.

        `height` is the one that they were made for, if the caller knows it.
        """
        tolerance = self.plan.tolerance
        if height is None:
            height = self.truth.rounded.height.round(6)
        cells = MapCells(self.xyz, self.truth.rounded.lat, height, self.plan, band)
        east = abs(self.truth.east(self.found[MANUALS[0]].lon))  # both formulas have the same L
        summaries = {}
        for method, error in self.errors.items():
            summary = summaries[method] = Summary(
                Errors.of(error, self.xyz, tolerance, random=uniform is not None),
                Maps.of(error, self.truth.up(self.found[method].height), cells, tolerance),
                peaks=Peaks.of(error, self.given),
            )
            run = self.runs.get(method)
            if uniform is not None:
                summary.on_the_ground = largest_on_the_ground(error, height, uniform)
            if run:
                north, is_finite = abs(self.truth.north(run.lat)), error < np.inf
                summary.of_b = float(north.max(where=is_finite, initial=-1))
                summary.of_l = float(east.max(where=is_finite, initial=-1))
            if run and uniform is not None:
                summary.iterations = Iterations.of(run, cells, uniform)
                summary.most_iterations = int(run.iterations.max())
            if run and run.trace is not None:
                summary.by_iteration = largest_by_iteration(abs(self.truth.north(run.trace)))
        return {band: summaries}


def _random_points(plan: Plan, chunk: Chunk) -> Summaries:
    """Tracing each approximation is slow, so only the first chunk of a band does it."""
    random, trace = sampling.generator(plan.seed, chunk.band, chunk.number), chunk.number == 0
    if plan.domain.is_stated:
        region = plan.regions_of_points()[chunk.band]
        given, uniform = random_inputs.draw(random, region, chunk.size)
        return _Solved(plan, given, trace).summaries(chunk.band, uniform) if len(given) else {}
    sample = sampling.points(random, plan.bands[chunk.band], chunk.size, plan.ellipsoid)
    sample = sampling.sorted_by_place(sample)
    return _Solved(plan, sample.xyz, trace).summaries(chunk.band, sample.uniform, sample.height)


def _random_lines(plan: Plan, chunk: Chunk) -> Summaries:
    random = sampling.generator(plan.seed, chunk.band, chunk.number)
    if not plan.domain.is_stated:
        ends = sampling.lines(random, chunk.band, chunk.size, plan.ellipsoid)
        return _lines(plan, chunk.band, ends)
    region = plan.region_of_lines(chunk.band)
    assert region is not None
    given = random_inputs.draw(random, region, chunk.size).given
    given = random_inputs.sharing_origins(random, region, given, sampling.LINES_PER_ORIGIN)
    return _lines(plan, chunk.band, _ends(region, given))


def _special(plan: Plan) -> Summaries:
    total: Summaries = {}
    for name, region in plan.regions_of_points().items():
        if len(given := special.inputs(region)):
            total |= _Solved(plan, given, trace=True).summaries(name)
    if plan.lines and (of_lines := plan.region_of_lines()):
        total |= _lines(plan, special.SPECIAL, _ends(of_lines, special.lines(of_lines)))
    return total


def _search(plan: Plan, so_far: Summaries) -> Summaries:
    """Search for each method's largest error, and judge all methods at every point visited."""
    regions, starts, method_of_start = plan.regions_of_points(), [], []
    for name, region in regions.items():
        for method in BUILT_IN:
            peaks = so_far[name][method].peaks
            assert peaks is not None
            starts.append(Start(region, peaks))
            method_of_start.append(method)
    search = Search(starts, sampling.generator(plan.seed, sampling.SEARCH, 0))
    visited = []
    for probes in search.rounds():
        errors = _Solved(plan, probes.given).errors
        own_errors = [errors[method_of_start[start]][row] for row, start in enumerate(probes.start)]
        search.climb(probes, np.array(own_errors))
        visited.append(probes)

    total: Summaries = {}
    for name, region in regions.items():
        climbed = [probes.given[probes.band == name] for probes in visited]
        if len(given := np.vstack([*climbed, search.at_other_heights(region)])):
            total |= _Solved(plan, given).summaries(name)
    return total


def _ends(region: Region, given: Floats) -> Ends:
    """A, P₁ and P₂ of lines that start at their origins."""
    origins = region.reference.origins(given)
    assert origins is not None
    origin = region.reference.origins_as_xyz(origins)
    return origin, origin, given[:, TARGET]


def _lines(plan: Plan, baseline: str, ends: Ends) -> Summaries:
    """The manual solves lines with formula 1 alone."""
    points = np.hstack(ends)
    if not len(points):
        return {}
    solved = solve_lines(ends, Panel(plan.ellipsoid, plan.tolerance))
    errors = {
        MANUALS[0]: np.where(solved.capped, np.inf, solved.manual_error),
        PYPROJ: solved.pyproj_error,
    }
    random = baseline != special.SPECIAL
    summaries = {
        method: Summary(Errors.of(error, points, plan.tolerance, random))
        for method, error in errors.items()
    }
    summaries[MANUALS[0]].line_bounds = LineBounds.of(errors[MANUALS[0]], solved.proved_bound)
    return {baseline: summaries}
