"""`sweep.md`."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from crosscheck.judge.points import BUILT_IN, MANUALS
from crosscheck.judge.rounding import ULPS
from crosscheck.output import environment
from crosscheck.output.markdown import bullets, command, document, table
from crosscheck.output.units import NONE, count, length, share, towards
from crosscheck.solvers.stop_rule import CAP
from crosscheck.sweep.measuring.candidate_calls import RANDOM_ONE_IN, SPECIAL_ONE_IN
from crosscheck.sweep.measuring.summaries import DEMANDS, POLAR_ZONE_M, Demand, Errors, Input
from crosscheck.sweep.pages import findings
from crosscheck.sweep.pages.diagnosis import diagnosis_of, formatted_input, only_styles
from crosscheck.sweep.pages.findings import name_of
from crosscheck.sweep.space.sampling import BANDS, PATTERN_LENGTH, ROUND_HEIGHT_SHARE
from crosscheck.sweep.space.search import ROUNDS
from crosscheck.sweep.verdicts.all_methods import Sweep
from crosscheck.sweep.verdicts.proved_bounds import (
    ErrorBound,
    bound_in_doubles,
    bound_of_lines,
    error_bounds,
)
from crosscheck.sweep.verdicts.verdict import AtHeight, Verdict

TITLE_START = "# Accuracy over the "
_MOST_DIGITS = 9  # of a height: a metre at the greatest
_ERRORS = ["median", "99 %", "largest", "beyond tolerance", "failures"]


def sweep_page(sweep: Sweep, words: Sequence[str]) -> str:
    """`words` are the command that repeats it."""
    found = list(findings.key_findings(sweep))
    return document(
        TITLE_START + ("stated domain" if sweep.plan.domain.is_stated else "whole Earth"),
        findings.broken_bound(sweep),
        findings.headline(sweep),
        *_all_methods(sweep),
        *_candidates(sweep),
        "## Conclusions" if found else "",
        bullets(found, numbered=True),
        *_heights(sweep),
        *_bands(sweep),
        *_accuracy(sweep),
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
    """The cells under `_ERRORS`."""
    sizes = errors.quantile(0.5), errors.quantile(0.99), errors.largest
    return [*map(_size, sizes), count(errors.beyond), count(errors.failures)]


def _size(error: float) -> str:
    """−1 and NaN stand for no error at all."""
    return length(error) if error >= 0 else NONE


def _point(xyz: Sequence[float]) -> str:
    return f"`{', '.join(map(repr, xyz))}`"


def _all_methods(sweep: Sweep) -> Iterator[str]:
    def row(verdict: Verdict) -> list[object]:
        outcome, errors = findings.outcome_of(verdict), verdict.errors()
        judgement, most = sweep.candidates.get(verdict.name), verdict.most_iterations()
        if judgement and not verdict.off and (only := only_styles(judgement)):
            outcome += f", only on {only}"
        sizes = _size(verdict.on_the_ground()), _size(errors.largest)
        iterations = NONE if most is None else most
        return [name_of(verdict), outcome, *sizes, count(errors.failures), iterations]

    yield "## All the methods"
    headers = ["method", "verdict", "on the ground", "worst case", "failures", "most iterations"]
    yield table(headers, map(row, sweep.verdicts.values()), left=2)
    yield (
        "*On the ground* is the largest error at the ordinary random points within "
        f"{length(BANDS['surface'].high)} of the ellipsoid, which is the figure that papers "
        "usually give. The *worst case* adds the other heights of the domain, the poles and other "
        "special points, and a search. Both are lower bounds: a point that was not sampled may be "
        "worse."
    )
    built_in = [sweep.verdicts[method] for method in BUILT_IN]
    yield bullets(findings.standing(verdict) for verdict in built_in if verdict.rounding())
    yield "![The largest error against height, for each method](sweep-height.png)"


def _candidates(sweep: Sweep) -> Iterator[str]:
    if sweep.candidates:
        yield "## The candidates"
    for judgement in sweep.candidates.values():
        yield from diagnosis_of(judgement, for_a_file=True).as_markdown()


def _reach(verdict: Verdict, demand: Demand) -> str:
    """The ranges of heights in which a method met the demand."""
    if verdict.is_halted:
        return NONE
    ranges = [_rounded_inwards(*heights) for heights in verdict.safe_heights(demand)]
    return "; ".join(ranges) or "no height"


def _rounded_inwards(low: float, high: float) -> str:
    """So that the limit holds in the whole range; with the fewest digits that separate its ends."""
    digits = 2
    while digits < _MOST_DIGITS and towards(low, high, digits) >= towards(high, low, digits):
        digits += 1
    ends = towards(low, high, digits), towards(high, low, digits)
    return " … ".join(length(end, digits) for end in ends)


def _heights(sweep: Sweep) -> Iterator[str]:
    verdicts = sweep.verdicts.values()
    yield "## By height"
    yield (
        "The table gives the range of heights in which each method stayed within a limit. The "
        "range starts at the height nearest to the surface, and extends down and up to the first "
        "point that exceeded the limit. *Off the axis* leaves out the points within "
        f"{length(POLAR_ZONE_M)} of the polar axis."
    )
    headers = [
        f"{length(demand.limit)}, {'off the axis' if demand.off_the_axis else 'anywhere'}"
        for demand in DEMANDS
    ]
    rows = [
        [name_of(verdict), *(_reach(verdict, demand) for demand in DEMANDS)] for verdict in verdicts
    ]
    yield table(["method", *headers], rows, left=5)
    by_method = [verdict.at_round_heights() for verdict in verdicts]
    rows = [
        [length(height, 5), *(_at_height(errors.get(height, AtHeight())) for errors in by_method)]
        for height in by_method[0]
    ]
    if rows:
        yield (
            "The next table gives the largest error off the axis at selected heights. The error "
            "of H alone is in brackets."
        )
        yield table(["height", *map(name_of, verdicts)], rows)
    yield "![The largest error over latitude and height, for each method](sweep-latitude.png)"


def _at_height(errors: AtHeight) -> str:
    if errors.whole == math.inf:
        return "fails"
    whole = _size(errors.whole)
    return f"{whole} ({length(errors.of_h)})" if errors.of_h >= 0 else whole


def _input(sweep: Sweep, method: str, shown: Input) -> str:
    if method not in sweep.candidates:
        return _point(shown.xyz)
    spelt = formatted_input(sweep.candidates[method].candidate.signature, shown.given)
    return f"`{spelt}`" if spelt else NONE


def _bands(sweep: Sweep) -> Iterator[str]:
    yield "## By band"
    yield (
        "An error is a distance from the referee's result. A *failure* is an exception, a result "
        "that is not finite or is out of range, or an iteration that reached its limit. Failures "
        "are not counted in the other columns. The median and the 99th percentile are those of the "
        "random points."
    )
    rows, worst, failed = [], [], []
    for band, verdict in product(sweep.plan.bands, sweep.verdicts.values()):
        errors, name = verdict.errors(band), name_of(verdict)
        rows.append([band, name, count(errors.count), *_errors(errors)])
        if errors.worst_input:
            worst.append([band, name, _input(sweep, verdict.name, errors.worst_input)])
        if errors.failed_input:
            failed.append(
                [band, f"{name}, failure", _input(sweep, verdict.name, errors.failed_input)]
            )
    yield table(["band", "method", "points", *_ERRORS], rows, left=2)
    yield (
        "These inputs gave the largest errors and the first failures. Numbers without names are "
        "X, Y, Z."
    )
    yield table(["band", "method", "input"], worst + failed, left=3)


def _bound(metres: float) -> str:
    """Rounded up, so that it is still a bound."""
    return length(towards(metres, np.inf)) if metres < np.inf else "no bound"


def _accuracy(sweep: Sweep) -> Iterator[str]:
    yield "## The manual's accuracy in doubles"
    yield (
        "The manual gives no formula for H, and no quadrant for arctg. The formula for H and the "
        "use of atan2 are ours. So the last two columns give the largest errors of B and L alone."
    )
    yield (
        "The bound covers B, L and H together. It is proved for either formula, whether it stops "
        f"by equality or by a cycle, if sin, cos and atan2 each err by at most {ULPS} ulp. It is "
        "for angles in radians: writing them in degrees adds more rounding. The proofs are in "
        "crosscheck's `docs/proofs.md`."
    )
    rows = []
    for band in sweep.plan.bands:
        seen = max(sweep.verdicts[method].errors(band).largest for method in MANUALS)
        errors = seen, *findings.largest_of_b_and_l(sweep, band)
        rows.append([band, _bound(bound_in_doubles(sweep.plan, band)), *map(_size, errors)])
    yield table(["band", "proved bound", "largest seen", "B alone", "L alone"], rows)


def _bounds(sweep: Sweep) -> Iterator[str]:
    def row(run: ErrorBound) -> list[object]:
        counts = [run.enough(limit) for limit in (1e-3, 1e-6)]
        enough = [NONE if count is None else count for count in counts]
        return [run.band, run.method, _bound(run.bound[0]), *enough, length(run.floor)]

    runs = error_bounds(sweep)
    yield "## How many iterations are enough"
    yield (
        "The bounds are proved, for every latitude and height of a band, in exact arithmetic. "
        "In doubles, an error of rounding remains when the iteration ends. The last column gives "
        "the largest one in a subset of the points. All are errors of B, along the meridian."
    )
    headers = ["band", "method", "B₀ is within", "iterations for 1 mm", "for 1 µm", "rounding"]
    yield table(headers, map(row, runs), left=2)
    if any(run.enough(1e-6) is None for run in runs):
        yield (
            f"A dash means that no count up to {CAP} is proved: the band comes too near the "
            "centre, or the ellipsoid is too flat."
        )
    yield "![The bound and the largest error of each approximation, by band](sweep-convergence.png)"


def _iterations(sweep: Sweep) -> Iterator[str]:
    least_counts = [0, 4, 5, 6, 7, 8, 9]  # of each column
    rows, examples = [], []
    for band, method in product(sweep.plan.bands, MANUALS):
        run = sweep.verdicts[method].iterations(band)
        in_columns = np.add.reduceat(run.counts, least_counts)
        shares = [share(n, run.counts.sum()) if n else "" for n in in_columns]
        most = sweep.verdicts[method].most_iterations(band)
        cycles = share(run.uniform_cycles, run.uniform)
        rows.append([band, method, *shares, most, cycles])
        shown = run.examples if band == "surface" else run.examples[:1]
        examples += [[band, method, _point(xyz)] for xyz in shown]
    yield "## Iterations under the stop rule"
    yield "![Each formula's mean count over latitude and height](sweep-iterations.png)"
    yield (
        "The map shows the mean count at the uniformly distributed points. A cell is white if no "
        "point fell in it. `sweep-iterations.csv` has the numbers."
    )
    yield (
        "The table gives the share of random points for each number of iterations. The last "
        "column is the share of the uniformly distributed points at which the iteration cycles."
    )
    headers = ["band", "method", "≤ 3", "4", "5", "6", "7", "8", "≥ 9", "most", "cycles"]
    yield table(headers, rows, left=2)
    if examples:
        yield "These points cycle on this machine. Another maths library may cycle at others."
        yield table(["band", "method", "X, Y, Z in metres"], examples, left=3)


def _lines(sweep: Sweep) -> Iterator[str]:
    yield "## The inverse and direct problems"
    yield (
        "The error of a line is the largest error of its results, as a distance. Each line has its "
        "own proved bound, which grows with its length and its distance from the origin. The table "
        "gives the largest bound in each class. `sweep-lines.csv` has the worst A, P₁ and P₂."
    )
    rows = []
    for baseline, method, errors in sweep.errors_of_lines():
        bound = _bound(bound_of_lines(sweep, baseline, method)) if method in MANUALS else NONE
        rows.append([baseline, method, count(errors.count), *_errors(errors), bound])
    yield table(["baseline", "method", "lines", *_ERRORS, "largest bound"], rows, left=2)


def _sampling(sweep: Sweep) -> Iterator[str]:
    bands = (f"{n} {length(b.low, 6)} … {length(b.high, 6)}" for n, b in sweep.plan.bands.items())
    yield f"Bands: {'; '.join(bands)}"
    ordinary, crowding = share(PATTERN_LENGTH - 3, PATTERN_LENGTH), share(1, PATTERN_LENGTH)
    uniform = (
        f"{ordinary} are uniform over the globe; {crowding} each lie near "
        "the poles, the equator and the 180° meridian, exact axes included"
    )
    if sweep.plan.domain.is_stated:
        uniform = "uniform over the domain; where there is an origin, half are drawn from it"
    yield f"Random points: {uniform}; {ROUND_HEIGHT_SHARE * 100:.0f} % lie at selected heights"
    yield f"Further points: the special ones, and {ROUNDS} rounds of search from the worst ones"
    if sweep.candidates:
        yield (
            "A function that takes arrays gets every point in large batches. In small batches and "
            f"as single numbers, it gets one random point in {RANDOM_ONE_IN}, every special point "
            f"of {sweep.plan.main_band}, and one in {SPECIAL_ONE_IN} of those of any other band"
        )
    yield f"Seed: {sweep.plan.seed}"
