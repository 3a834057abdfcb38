"""Cut a sweep into chunks, hand them to any `Executor`, and merge their summaries in order."""

from collections import deque
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from crosscheck.ellipsoid import CORE_M, Ellipsoid
from crosscheck.errors import InputError, quoted
from crosscheck.judge.lines import solve_lines
from crosscheck.judge.metric import Truth
from crosscheck.judge.panel import Panel
from crosscheck.records import Advance, Floats
from crosscheck.solvers.stop_rule import Stop
from crosscheck.sweep import candidate, sampling
from crosscheck.sweep.sampling import BANDS, BASELINES
from crosscheck.sweep.summaries import Errors, Iterations, Maps, Places, Summary

MANUALS = ("manual-1", "manual-2")
PYPROJ = "pyproj"

# These sizes are part of what a seed means: a change gives other points.
_POINTS_PER_CHUNK, _LINES_PER_CHUNK = 32768, 4096

Summaries = dict[str, dict[str, Summary]]
"""By band or class of baselines, then by method."""


@dataclass(frozen=True)
class Plan:
    ellipsoid: Ellipsoid
    tolerance: float
    points: int
    lines: int = 0
    seed: int = 0
    bands: tuple[str, ...] = tuple(BANDS)
    candidates: Mapping[str, candidate.Function] = field(default_factory=dict)

    def __post_init__(self) -> None:
        Panel(self.ellipsoid, self.tolerance)  # refuses an impossible tolerance
        if unknown := [band for band in self.bands or ("",) if band not in BANDS]:
            raise InputError(f"unknown band {quoted(unknown[0])}. Choose from {', '.join(BANDS)}.")
        object.__setattr__(self, "bands", tuple(band for band in BANDS if band in self.bands))
        if self.points < len(self.bands):
            raise InputError(f"too few points. Give at least {len(self.bands)}, one for each band.")
        if min(self.lines, self.seed) < 0:
            raise InputError("the seed and the number of lines cannot be negative. Give 0 or more.")
        least_radius = self.ellipsoid.a * (1 - float(self.ellipsoid.e2))
        if least_radius + BANDS[self.bands[0]].low < CORE_M:
            raise InputError(
                f"the band {self.bands[0]} reaches this ellipsoid's core, where latitude is not "
                "defined. Leave it out of the bands."
            )
        if self.lines and 2 * self.ellipsoid.a < max(low for low, _ in BASELINES.values()):
            raise InputError("the longest lines do not fit this ellipsoid. Give --lines 0.")


class Chunk(NamedTuple):
    band: str
    number: int
    size: int


def split_bands(text: str) -> tuple[str, ...]:
    return tuple(text.lower().replace(",", " ").split())


def run(
    plan: Plan, executor: Executor, workers: int, advance: Advance = lambda _: None
) -> Summaries:
    """Only a few chunks are under way at a time, so memory does not grow with the sweep."""
    total: Summaries = {}
    pending: deque[tuple[Chunk, Future[dict[str, Summary]]]] = deque()

    def collect() -> None:
        chunk, future = pending.popleft()
        band = total.setdefault(chunk.band, {})
        for method, summary in future.result().items():
            band[method] = band[method] + summary if method in band else summary
        advance(chunk.size)

    for chunk in _chunks(plan):
        pending.append((chunk, executor.submit(judge, plan, chunk)))
        if len(pending) > 3 * workers:
            collect()
    while pending:
        collect()
    return total


def _chunks(plan: Plan) -> Iterator[Chunk]:
    for bands, total, size in (
        (plan.bands, plan.points, _POINTS_PER_CHUNK),
        (tuple(BASELINES), plan.lines, _LINES_PER_CHUNK),
    ):
        for place, band in enumerate(bands):
            share = total // len(bands) + (place < total % len(bands))
            for number, start in enumerate(range(0, share, size)):
                yield Chunk(band, number, min(size, share - start))


def judge(plan: Plan, chunk: Chunk) -> dict[str, Summary]:
    """One chunk, from its seed to its summaries. This is all that a worker runs."""
    random = sampling.generator(plan.seed, chunk.band, chunk.number)
    work = _points if chunk.band in BANDS else _lines
    with np.errstate(all="ignore"):
        return work(plan, chunk, random, Panel(plan.ellipsoid, plan.tolerance))


def _points(
    plan: Plan, chunk: Chunk, random: np.random.Generator, panel: Panel
) -> dict[str, Summary]:
    band = BANDS[chunk.band]
    sample = sampling.in_order(sampling.points(random, band, chunk.size, plan.ellipsoid))
    xyz = sample.xyz
    exact = panel.referee.to_geodetic(xyz)
    truth = Truth(xyz, exact, plan.ellipsoid)
    places = Places(sample, truth.rounded.lat, band)

    def measured(error: Floats, up: Floats) -> tuple[Errors, Maps]:
        return Errors.of(error, xyz, plan.tolerance), Maps.of(error, up, places, plan.tolerance)

    summaries = {}
    for method, steps, found in zip(MANUALS, *panel.manual.by_both_formulas(xyz), strict=True):
        error = np.where(steps.stop == Stop.CAP, np.inf, truth.error(found))
        summaries[method] = Summary(
            *measured(error, truth.up(found.height)), Iterations.of(steps, sample)
        )
    found = panel.proj.to_geodetic(xyz)
    summaries[PYPROJ] = Summary(*measured(truth.error(found), truth.up(found.height)))

    if plan.candidates:
        truth = Truth(xyz, exact, plan.ellipsoid, degrees=True)
    for name, function in plan.candidates.items():
        found, notes = candidate.evaluate(function, xyz)
        summaries[name] = Summary(
            *measured(truth.error(found), truth.up(found.height)), notes=tuple(notes.items())
        )
    return summaries


def _lines(
    plan: Plan, chunk: Chunk, random: np.random.Generator, panel: Panel
) -> dict[str, Summary]:
    ends = sampling.lines(random, chunk.band, chunk.size, plan.ellipsoid)
    solved = solve_lines(ends, panel)
    errors = {
        MANUALS[0]: np.where(solved.capped, np.inf, solved.manual_error),
        PYPROJ: solved.pyproj_error,
    }
    return {m: Summary(Errors.of(e, np.hstack(ends), plan.tolerance)) for m, e in errors.items()}
