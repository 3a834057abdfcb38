"""The inverse and direct problems through all three solvers."""

from dataclasses import dataclass

import numpy as np

from crosscheck.judge.metric import gap, line_distance
from crosscheck.judge.panel import Panel
from crosscheck.records import Floats, Integers, Inverse, Mask
from crosscheck.solvers.stop_rule import Stop

Ends = tuple[Floats, Floats, Floats]
"""A, P₁ and P₂, each of shape (n, 3)."""


@dataclass(frozen=True)
class Lines:
    """Each solver's inverse problem, the P₂ that its direct problem reached, and the errors."""

    manual: Inverse
    proj: Inverse
    true: Inverse
    manual_p2: Floats
    proj_p2: Floats
    true_p2: Floats
    manual_error: Floats
    pyproj_error: Floats
    iterations: Integers
    capped: Mask


def ends_of(xyz: Floats, rows: Integers) -> Ends:
    return xyz[rows[..., 0]], xyz[rows[..., 1]], xyz[rows[..., 2]]


def polar_of(line: Inverse) -> Ends:
    """s, A₁₂ and z₁₂ as doubles for the direct problem. An undefined angle moves nothing: 0."""
    s, a12, z12 = (np.nan_to_num(v.astype(float)) for v in (line.s, line.a12, line.z12))
    return s, a12, z12


@np.errstate(all="ignore")
def solve_lines(ends: Ends, panel: Panel) -> Lines:
    """All three get the referee's s, A₁₂, z₁₂: a solver's own would close under any rotation."""
    solvers = panel.manual, panel.proj, panel.referee
    manual, proj, true = (solver.inverse(*ends) for solver in solvers)
    polar = polar_of(true)
    manual_p2, proj_p2, true_p2 = (solver.direct(*ends[:2], *polar) for solver in solvers)
    run = panel.manual.latitude(ends[0])
    return Lines(
        *(manual, proj, true, manual_p2, proj_p2, true_p2),
        line_distance(manual, true, true, gap(manual_p2, true_p2)),
        line_distance(proj, true, true, gap(proj_p2, true_p2)),
        run.iterations,
        run.stop == Stop.CAP,
    )
