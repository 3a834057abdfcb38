"""The proved bound on each approximation's error, beside the largest that was seen."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from crosscheck.judge import contraction
from crosscheck.records import Floats
from crosscheck.solvers.stop_rule import CAP
from crosscheck.sweep.results import Sweep
from crosscheck.sweep.run import MANUALS

_AT_LEAST = 5  # B₀ to B₄


@dataclass(frozen=True)
class ErrorBound:
    """One formula in one band. `seen` and `bound` are by iteration, in metres along the meridian.

    `floor` is the largest error at the end of an iteration: measured, and not proved.
    """

    band: str
    method: str
    seen: Floats
    bound: Floats

    @property
    def floor(self) -> float:
        return float(self.seen[-1])

    def sure(self, limit: float) -> int | None:
        """The iterations that are sure to reach a limit."""
        enough = np.flatnonzero(self.bound <= limit)
        return int(enough[0]) if len(enough) else None

    @property
    def shown(self) -> range:
        """One iteration past those that are sure to reach a micrometre."""
        return range(min(max((self.sure(1e-6) or 0) + 2, _AT_LEAST), CAP + 1))


@lru_cache(1)  # the page, its findings, a table and a figure all ask for it
def convergence(sweep: Sweep) -> list[ErrorBound]:
    found = []
    for name, band in sweep.plan.bands.items():
        for formula, method in enumerate(MANUALS, 1):
            steps = sweep.summaries[name][method].steps
            assert steps is not None
            bound = contraction.bounds(sweep.plan.ellipsoid, formula, band.low, band.high, CAP + 1)
            found.append(ErrorBound(name, method, steps.largest, bound))
    return found
