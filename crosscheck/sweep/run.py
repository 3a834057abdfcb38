"""The manual and pyproj through a sweep: chunks for any `Executor`, merged in order."""

from collections import deque
from concurrent.futures import Executor, Future
from itertools import chain

import numpy as np

from crosscheck.judge.lines import Ends, solve_lines
from crosscheck.judge.metric import Truth
from crosscheck.judge.panel import Panel
from crosscheck.records import Advance, Floats, Geodetic, Integers
from crosscheck.solvers.stop_rule import Approximations, Stop
from crosscheck.sweep import sampling, search, special
from crosscheck.sweep.plan import Chunk, Plan
from crosscheck.sweep.problem import TO_GEODETIC, Reference
from crosscheck.sweep.search import Peaks
from crosscheck.sweep.summaries import (
    Errors,
    ErrorsByIteration,
    Iterations,
    Maps,
    Places,
    Summaries,
    Summary,
    merge,
)

MANUALS = ("manual-1", "manual-2")
PYPROJ = "pyproj"
BUILT_IN = (*MANUALS, PYPROJ)


def run(
    plan: Plan, executor: Executor, workers: int, advance: Advance = lambda _: None
) -> Summaries:
    """Only a few chunks are under way at a time, so memory does not grow with the sweep."""
    total: Summaries = {}
    pending: deque[tuple[Chunk, Future[Summaries]]] = deque()

    def collect() -> None:
        chunk, future = pending.popleft()
        merge(total, future.result())
        advance(chunk.size)

    specials = executor.submit(_special, plan)
    for chunk in chain(plan.point_chunks(), plan.line_chunks()):
        pending.append((chunk, executor.submit(_random, plan, chunk)))
        if len(pending) > 3 * workers:
            collect()
    while pending:
        collect()
    merge(total, specials.result())
    merge(total, _search(plan, total))
    return total


class _Solved:
    """Points through both formulas and pyproj. `errors` and `found` follow `BUILT_IN`."""

    @np.errstate(all="ignore")
    def __init__(self, xyz: Floats, panel: Panel, trace: bool = False) -> None:
        self.xyz = xyz
        self.truth = Truth(xyz, panel.referee.to_geodetic(xyz), panel.ellipsoid)
        self.runs: list[Approximations]
        self.found: list[Geodetic]
        self.runs, self.found = panel.manual.by_both_formulas(xyz, trace=trace)
        self.found.append(panel.proj.to_geodetic(xyz))
        self.errors = [self.truth.error(found) for found in self.found]
        for error, steps in zip(self.errors, self.runs, strict=False):
            error[steps.stop == Stop.CAP] = np.inf

    @np.errstate(all="ignore")
    def summaries(
        self, plan: Plan, band: str, sample: sampling.Points | None = None
    ) -> dict[str, Summary]:
        """`sample` is given for random points. Only those are counted by their iterations."""
        height = sample.height if sample else self.truth.rounded.height.round(6)
        places = Places(self.xyz, self.truth.rounded.lat, height, plan, band)
        runs = dict(zip(MANUALS, self.runs, strict=True))
        steps = {
            method: ErrorsByIteration.of(abs(self.truth.north(run.trace)))
            for method, run in runs.items()
            if run.trace is not None
        }
        return {
            method: Summary(
                Errors.of(error, self.xyz, plan.tolerance, random=bool(sample)),
                Maps.of(error, self.truth.up(found.height), places, plan.tolerance),
                Iterations.of(runs[method], sample) if sample and method in runs else None,
                Peaks.of(error, self.xyz),
                steps.get(method),
            )
            for method, error, found in zip(BUILT_IN, self.errors, self.found, strict=True)
        }


def _random(plan: Plan, chunk: Chunk) -> Summaries:
    random = sampling.generator(plan.seed, chunk.band, chunk.number)
    if chunk.band not in plan.bands:
        ends = sampling.lines(random, chunk.band, chunk.size, plan.ellipsoid)
        return {chunk.band: _lines(plan, ends, random=True)}
    sample = sampling.points(random, plan.bands[chunk.band], chunk.size, plan.ellipsoid)
    sample = sampling.in_order(sample)
    solved = _Solved(sample.xyz, Panel(plan.ellipsoid, plan.tolerance), trace=chunk.number == 0)
    return {chunk.band: solved.summaries(plan, chunk.band, sample)}


def _special(plan: Plan) -> Summaries:
    bench, panel = Reference(TO_GEODETIC, plan.ellipsoid), Panel(plan.ellipsoid, plan.tolerance)
    total = {
        name: _Solved(special.inputs(bench, band), panel, trace=True).summaries(plan, name)
        for name, band in plan.bands.items()
    }
    if plan.lines:
        total[special.SPECIAL] = _lines(plan, special.lines(plan.ellipsoid), random=False)
    return total


def _search(plan: Plan, so_far: Summaries) -> Summaries:
    """Each method climbs its own error, and all are judged wherever any of them went."""
    bench, panel = Reference(TO_GEODETIC, plan.ellipsoid), Panel(plan.ellipsoid, plan.tolerance)
    peaks = [(band, so_far[name][m].peaks) for name, band in plan.bands.items() for m in BUILT_IN]
    starts = [(band, found) for band, found in peaks if found]
    visited: list[Floats] = []

    def judge(xyz: Floats, start: Integers) -> Floats:
        visited.append(xyz)
        return np.asarray(np.choose(start % len(BUILT_IN), _Solved(xyz, panel).errors))

    search.climb(bench, starts, sampling.generator(plan.seed, sampling.SEARCH, 0), judge)
    by_band = np.split(np.array(visited), len(plan.bands), axis=1)
    worst = np.array([found.given[found.error.argmax()] for _, found in starts])
    total = {}
    for (name, band), climbed in zip(plan.bands.items(), by_band, strict=True):
        xyz = np.vstack([*climbed, search.ladder(bench, worst, band)])
        total[name] = _Solved(xyz, panel).summaries(plan, name)
    return total


def _lines(plan: Plan, ends: Ends, random: bool) -> dict[str, Summary]:
    solved = solve_lines(ends, Panel(plan.ellipsoid, plan.tolerance))
    errors = {
        MANUALS[0]: np.where(solved.capped, np.inf, solved.manual_error),
        PYPROJ: solved.pyproj_error,
    }
    inputs = np.hstack(ends)
    return {m: Summary(Errors.of(e, inputs, plan.tolerance, random)) for m, e in errors.items()}
