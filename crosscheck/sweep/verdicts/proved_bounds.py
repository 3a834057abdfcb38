"""The proved bounds on the manual's errors, beside the largest errors that were seen."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from crosscheck.judge import contraction, rounding
from crosscheck.judge.points import MANUALS
from crosscheck.records import Floats
from crosscheck.solvers.stop_rule import CAP
from crosscheck.sweep.space.plan import Plan
from crosscheck.sweep.verdicts.all_methods import Sweep

_AT_LEAST = 5  # B₀ to B₄


@dataclass(frozen=True)
class ErrorBound:
    """One formula in one band. `seen` and `bound` are by iteration, in metres of meridian."""

    band: str
    method: str
    seen: Floats
    bound: Floats

    @property
    def floor(self) -> float:
        """The largest error of B that was seen when the iteration had ended."""
        return float(self.seen[-1])

    def enough(self, limit: float) -> int | None:
        """The number of iterations that is proved to reach a limit."""
        return contraction.first_within(self.bound, limit)

    @property
    def shown(self) -> range:
        """Up to one iteration more than is proved to reach a micrometre."""
        return range(min(max((self.enough(1e-6) or 0) + 2, _AT_LEAST), CAP + 1))


@lru_cache(1)  # the page, its findings, a table and a figure all ask for it
def error_bounds(sweep: Sweep) -> list[ErrorBound]:
    """For each band and formula."""
    found = []
    for name, band in sweep.plan.bands.items():
        for formula, method in enumerate(MANUALS, 1):
            seen = sweep.verdicts[method].summaries[name].by_iteration
            bound = contraction.bounds(sweep.plan.ellipsoid, formula, band.low, band.high, CAP + 1)
            found.append(ErrorBound(name, method, seen, bound))
    return found


def enough_iterations(sweep: Sweep, band: str, limit: float) -> int | None:
    """The number that is proved to reach the limit by either formula; None if there is none."""
    counts = [bound.enough(limit) for bound in error_bounds(sweep) if bound.band == band]
    proved = [count for count in counts if count is not None]
    return max(proved) if len(proved) == len(counts) else None


def bound_in_doubles(plan: Plan, band: str) -> float:
    """On the whole error of either formula, with its rounding; infinite if none is proved."""
    low, high, _ = plan.bands[band]
    return float(rounding.bound(plan.ellipsoid, low, high).distance)


def bound_of_lines(sweep: Sweep, baseline: str, method: str) -> float:
    """The largest bound of a line in this class; infinite if some line or the method has none."""
    bounds = sweep.verdicts[method].summaries[baseline].line_bounds
    return bounds.largest if bounds else math.inf


class Breach(NamedTuple):
    """An error of the manual's that the proof rules out, whatever the tolerance is."""

    band: str
    """A band of heights, or a class of baselines."""
    method: str
    error: float
    bound: float


def breaches(sweep: Sweep) -> list[Breach]:
    """A point is compared with the bound of its band, and a line with its own bound."""
    compared = []
    for method in MANUALS:
        for band, summary in sweep.verdicts[method].summaries.items():
            if summary.line_bounds:
                error, bound = summary.line_bounds.closest
            else:
                error, bound = summary.errors.largest, bound_in_doubles(sweep.plan, band)
            compared.append(Breach(band, method, error, bound))
    return [each for each in compared if each.error > each.bound]
