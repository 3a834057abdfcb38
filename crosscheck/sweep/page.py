"""`sweep.md`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crosscheck.output import environment
from crosscheck.output.markdown import bullets, command, document, table, text
from crosscheck.output.units import NONE, count, length, share
from crosscheck.sweep import findings
from crosscheck.sweep.conclusions import Sweep
from crosscheck.sweep.run import MANUALS
from crosscheck.sweep.sampling import BANDS, LANDMARK_SHARE, STRIDE
from crosscheck.sweep.summaries import BY_THE_AXIS_M, LIMITS_M, Errors

TITLE = "# Accuracy over the whole Earth"
_ERRORS = ["median", "99 %", "largest", "beyond tolerance", "failures"]


def sweep_page(sweep: Sweep, words: Sequence[str]) -> str:
    headline, *methods = findings.verdict(sweep)
    found = list(findings.conclusions(sweep))
    return document(
        TITLE,
        headline,
        bullets(methods),
        "Every largest error here is a lower bound: a point that was not sampled may be worse.",
        "![The largest error against height, for each method](sweep-height.png)",
        "## Conclusions" if found else "",
        bullets(found, numbered=True),
        *_heights(sweep),
        *_bands(sweep),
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


def _heights(sweep: Sweep) -> Iterator[str]:
    def reach(down: float, up: float) -> str:
        if down == up == np.inf:
            return "all sampled heights"
        if max(down, up) < 100:
            return "no height"
        low, high = BANDS[sweep.plan.bands[0]].low, BANDS[sweep.plan.bands[-1]].high
        if (low > 0 and up < 1.01 * low) or (high < 0 and down < -1.01 * high):
            return "no sampled height"
        return f"{length(min(max(-down, low), high))} … {length(max(min(up, high), low))}"

    yield "## By height"
    yield (
        "The heights between which each method stayed within a limit: from the surface, down and "
        f"up to the first point that missed. *Off the axis* leaves out the {length(BY_THE_AXIS_M)} "
        "around the polar axis."
    )
    yield table(
        ["method", *(f"{length(m)}, {z}" for m in LIMITS_M for z in ("anywhere", "off the axis"))],
        (
            [text(m, 200), *(reach(*pair) for pair in sweep.first_miss(m).reshape(-1, 2))]
            for m in sweep.methods
        ),
        left=5,
    )
    marks = [sweep.landmarks(method) for method in sweep.methods]
    if marks[0]:
        yield "The largest error off the axis at some round heights; in brackets, that of H alone."
        yield table(
            ["height", *(text(method, 200) for method in sweep.methods)],
            (
                [
                    length(h, 5),
                    *(
                        f"{length(m[h][0])} ({length(m[h][1]) if m[h][1] >= 0 else NONE})"
                        for m in marks
                    ),
                ]
                for h in marks[0]
            ),
        )
    yield "![The largest error over latitude and height, for each method](sweep-latitude.png)"


def _bands(sweep: Sweep) -> Iterator[str]:
    rows = [
        (band, text(method, 200), summary.errors)
        for band in sweep.plan.bands
        for method, summary in sweep.summaries[band].items()
    ]
    yield "## By band"
    yield (
        "An error is a distance from the referee's result. A *failure* is an exception, a "
        "result that is not finite or an iteration stopped at the cap; it enters no other column."
    )
    yield table(
        ["band", "method", "points", *_ERRORS],
        ([b, m, count(e.count), *_errors(e)] for b, m, e in rows),
        left=2,
    )
    yield "The inputs of the largest errors and of the first failures, to replay:"
    yield table(
        ["band", "method", "X, Y, Z in metres"],
        [[b, m, _point(e.worst_input)] for b, m, e in rows if e.worst_input]
        + [[b, f"{m}, failure", _point(e.failed_input)] for b, m, e in rows if e.failures],
        left=3,
    )


def _iterations(sweep: Sweep) -> Iterator[str]:
    runs = [(b, m, sweep.iterations(m, b)) for b in sweep.plan.bands for m in MANUALS]
    edges = [0, 4, 5, 6, 7, 8, 9]
    yield "## Iterations"
    yield "![How many iterations each formula takes, by band](sweep-iterations.png)"
    yield "The share of points by number of iterations, and of uniform points that cycle."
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
    bands = (
        f"{b} {length(BANDS[b].low, 3)} … {length(BANDS[b].high, 3)}" for b in sweep.plan.bands
    )
    yield f"Bands: {'; '.join(bands)}"
    yield (
        f"Points: {share(STRIDE - 3, STRIDE)} are uniform over the globe; {share(1, STRIDE)} "
        "each crowd the poles, the equator and the 180° meridian, exact axes included; "
        f"{LANDMARK_SHARE * 100:.0f} % lie at the round heights"
    )
    yield f"Seed: {sweep.plan.seed}"
