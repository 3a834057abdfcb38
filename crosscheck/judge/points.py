"""X, Y, Z to B, L, H through all three solvers."""

from dataclasses import dataclass

import numpy as np

from crosscheck.judge.metric import Truth
from crosscheck.judge.panel import Panel
from crosscheck.records import Floats, Geodetic, Mask
from crosscheck.solvers.stop_rule import Approximations, Stop

MANUALS = ("manual-1", "manual-2")
"""The manual with its first and with its second formula for B."""
PYPROJ = "pyproj"
BUILT_IN = (*MANUALS, PYPROJ)


@dataclass(frozen=True)
class Points:
    """Each method's results and errors, by its name. Only the manual's formulas have `runs`."""

    truth: Truth
    runs: dict[str, Approximations]
    found: dict[str, Geodetic]
    errors: dict[str, Floats]

    @property
    def manual_error(self) -> Floats:
        """The larger of the two formulas' errors."""
        return np.maximum(self.errors[MANUALS[0]], self.errors[MANUALS[1]])

    def capped(self, formula: str) -> Mask:
        """Where this formula reached the greatest number of iterations, and so has failed."""
        return np.asarray(self.runs[formula].stop == Stop.CAP)


@np.errstate(all="ignore")
def solve_points(xyz: Floats, panel: Panel, trace: bool = False) -> Points:
    """For points of shape (n, 3). With `trace`, each run keeps all its approximations."""
    truth = Truth(xyz, panel.referee.to_geodetic(xyz), panel.ellipsoid)
    runs, by_manual = panel.manual.by_both_formulas(xyz, trace=trace)
    found = dict(zip(BUILT_IN, [*by_manual, panel.proj.to_geodetic(xyz)], strict=True))
    errors = {method: truth.error(result) for method, result in found.items()}
    return Points(truth, dict(zip(MANUALS, runs, strict=True)), found, errors)
