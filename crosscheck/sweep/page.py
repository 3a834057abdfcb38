"""`sweep.md`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crosscheck.output import environment
from crosscheck.output.markdown import bullets, code_line, command, document, table
from crosscheck.output.units import NONE, count, length, share, towards
from crosscheck.solvers.stop_rule import CAP
from crosscheck.sweep import findings
from crosscheck.sweep.candidates.account import replays, spelt_input
from crosscheck.sweep.candidates.checking import SHARE
from crosscheck.sweep.convergence import ErrorBound, convergence
from crosscheck.sweep.findings import name_of
from crosscheck.sweep.results import Sweep
from crosscheck.sweep.run import MANUALS
from crosscheck.sweep.sampling import LANDMARK_SHARE, STRIDE
from crosscheck.sweep.search import ROUNDS
from crosscheck.sweep.summaries import LIMITS_M, POLAR_ZONE_M, Errors

TITLE = "# Accuracy over the whole Earth"
_ERRORS = ["median", "99 %", "largest", "beyond tolerance", "failures"]


def sweep_page(sweep: Sweep, words: Sequence[str]) -> str:
    found = list(findings.conclusions(sweep))
    return document(
        TITLE,
        findings.headline(sweep),
        bullets(findings.standing(sweep, method) for method in sweep.methods),
        "Every largest error here is a lower bound: a point that was not sampled may be worse.",
        "![The largest error against height, for each method](sweep-height.png)",
        "## Conclusions" if found else "",
        bullets(found, numbered=True),
        *_replays(sweep),
        *_heights(sweep),
        *_bands(sweep),
        *_bounds(sweep),
        *_iterations(sweep),
        *(_lines(sweep) if sweep.baselines else []),
        "## Settings",
        bullets(
            [*_sampling(sweep), *environment.settings(sweep.plan.ellipsoid, sweep.plan.tolerance)]
        ),
        "To reproduce this report, with any number of workers:",
        command(words),
    )


def _errors(errors: Errors) -> list[str]:
    sizes = errors.quantile(0.5), errors.quantile(0.99), errors.largest
    shown = [length(size) if size >= 0 else NONE for size in sizes]
    return [*shown, count(errors.beyond), count(errors.failures)]


def _point(xyz: Sequence[float]) -> str:
    return f"`{', '.join(map(repr, xyz))}`" if xyz else NONE


def _replays(sweep: Sweep) -> Iterator[str]:
    lines = [(m, *line) for m, j in sweep.candidates.items() for line in replays(j, folders=False)]
    if lines:
        yield "## To see a fault again"
    for method, label, line in lines:
        yield f"{name_of(method)}, {label}:"
        yield code_line(line)


def _reach(sweep: Sweep, method: str, limit: int, zone: int) -> str:
    """Rounded inwards, so that no miss lies within it."""
    if sweep.halted(method):
        return NONE
    ranges = []
    for low, high in sweep.safe_heights(method, limit, zone):
        digits = next((n for n in range(2, 9) if towards(low, high, n) < towards(high, low, n)), 9)
        ends = towards(low, high, digits), towards(high, low, digits)
        ranges.append(" … ".join(length(end, digits) for end in ends))
    return "; ".join(ranges) or "no height"


def _heights(sweep: Sweep) -> Iterator[str]:
    yield "## By height"
    yield (
        "The sampled heights between which each method stayed within a limit: from the one nearest "
        "to the surface, down and up to the first point that missed. *Off the axis* leaves out the "
        f"{length(POLAR_ZONE_M)} around the polar axis."
    )
    yield table(
        ["method", *(f"{length(m)}, {z}" for m in LIMITS_M for z in ("anywhere", "off the axis"))],
        (
            [name_of(m), *(_reach(sweep, m, *at) for at in np.ndindex(len(LIMITS_M), 2))]
            for m in sweep.methods
        ),
        left=5,
    )
    marks = [sweep.landmarks(method) for method in sweep.methods]
    if marks[0]:
        yield "The largest error off the axis at some round heights; in brackets, that of H alone."
        yield table(
            ["height", *(name_of(method) for method in sweep.methods)],
            ([length(h, 5), *(_at_landmark(*m.get(h, (-1, -1))) for m in marks)] for h in marks[0]),
        )
    yield "![The largest error over latitude and height, for each method](sweep-latitude.png)"


def _at_landmark(whole: float, up: float) -> str:
    return (length(whole) if whole >= 0 else NONE) + (f" ({length(up)})" if up >= 0 else "")


def _input(sweep: Sweep, method: str, row: tuple[float, ...]) -> str:
    if method in sweep.candidates and row:
        return f"`{spelt_input(sweep.candidates[method], row[3:])}`"
    return _point(row)


def _bands(sweep: Sweep) -> Iterator[str]:
    rows = [(b, m, sweep.errors(m, b)) for b in sweep.plan.bands for m in sweep.methods]
    yield "## By band"
    yield (
        "An error is a distance from the referee's result. A *failure* is an exception, a result "
        "that is not finite or is out of range, or an iteration stopped at the cap; it enters no "
        "other column. The median and 99 % are those of the random points."
    )
    yield table(
        ["band", "method", "points", *_ERRORS],
        ([b, name_of(m), count(e.count), *_errors(e)] for b, m, e in rows),
        left=2,
    )
    yield "The inputs of the largest errors and of the first failures. Unnamed ones are X, Y, Z."
    worst = [[b, name_of(m), _input(sweep, m, e.worst_input)] for b, m, e in rows if e.worst_input]
    failed = [
        [b, f"{name_of(m)}, failure", _input(sweep, m, e.failed_input)]
        for b, m, e in rows
        if e.failures
    ]
    yield table(["band", "method", "input"], worst + failed, left=3)


def _bounds(sweep: Sweep) -> Iterator[str]:
    def row(run: ErrorBound) -> list[object]:
        counts = [run.sure(limit) for limit in (1e-3, 1e-6)]
        start = length(towards(run.bound[0], np.inf)) if run.bound[0] < np.inf else "no bound"
        sure = [NONE if count is None else count for count in counts]
        return [run.band, run.method, start, *sure, length(run.floor)]

    runs = convergence(sweep)
    yield "## How many iterations are enough"
    yield (
        "The bounds are proved, for every latitude and height of a band, in exact arithmetic. "
        "The rounding of doubles adds a floor, which is measured and not proved. "
        "All are errors of B, along the meridian."
    )
    headers = ["band", "method", "B₀ is within", "sure of 1 mm after", "of 1 µm after", "floor"]
    yield table(headers, map(row, runs), left=2)
    if any(run.sure(1e-6) is None for run in runs):
        yield (
            f"A dash means that no count up to {CAP} is proved: the band comes too near the "
            "centre, or the ellipsoid is too flat."
        )
    yield "![The bound and the largest error of each approximation, by band](sweep-convergence.png)"


def _iterations(sweep: Sweep) -> Iterator[str]:
    runs = [(b, m, sweep.iterations(m, b)) for b in sweep.plan.bands for m in MANUALS]
    edges = [0, 4, 5, 6, 7, 8, 9]
    yield "## Iterations under the stop rule"
    yield "![How many iterations each formula takes, by band](sweep-iterations.png)"
    yield "The share of random points by number of iterations, and of uniform points that cycle."
    yield table(
        ["band", "method", "≤ 3", "4", "5", "6", "7", "8", "≥ 9", "most", "cycles"],
        (
            [
                *(band, method),
                *(
                    share(n, run.counts.sum()) if n else ""
                    for n in np.add.reduceat(run.counts, edges)
                ),
                np.flatnonzero(run.counts)[-1],
                share(run.uniform_cycles, run.uniform),
            ]
            for band, method, run in runs
        ),
        left=2,
    )
    examples = [
        [b, m, _point(xyz)]
        for b, m, run in runs
        for xyz in run.examples[: 3 if b == "surface" else 1]
    ]
    if examples:
        yield "Points that cycle here. Another maths library may cycle on others."
        yield table(["band", "method", "X, Y, Z in metres"], examples, left=3)


def _lines(sweep: Sweep) -> Iterator[str]:
    yield "## The inverse and direct problems"
    yield "A line's error is a variant's. `sweep-lines.csv` has the worst A, P₁ and P₂."
    yield table(
        ["baseline", "method", "lines", *_ERRORS],
        (
            [name, method, count(summary.errors.count), *_errors(summary.errors)]
            for name in sweep.baselines
            for method, summary in sweep.summaries[name].items()
        ),
        left=2,
    )


def _sampling(sweep: Sweep) -> Iterator[str]:
    bands = (f"{n} {length(b.low, 6)} … {length(b.high, 6)}" for n, b in sweep.plan.bands.items())
    yield f"Bands: {'; '.join(bands)}"
    yield (
        f"Random points: {share(STRIDE - 3, STRIDE)} are uniform over the globe; "
        f"{share(1, STRIDE)} each crowd the poles, the equator and the 180° meridian, exact "
        f"axes included; {LANDMARK_SHARE * 100:.0f} % lie at the round heights"
    )
    yield f"Then the special points, and {ROUNDS} rounds of search from the worst points"
    if sweep.candidates:
        yield (
            "A function that takes arrays and single numbers gets all but the random points in "
            f"both styles, and one random point in {SHARE}"
        )
    yield f"Seed: {sweep.plan.seed}"
