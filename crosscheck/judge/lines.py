"""The inverse and direct problems through all three solvers."""

from dataclasses import dataclass

import numpy as np

from crosscheck.judge import line_rounding
from crosscheck.judge.metric import gap, line_distance
from crosscheck.judge.panel import Panel
from crosscheck.records import Floats, Integers, Inverse, Mask
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.referee import TrueInverse, direct_in, inverse_in, vector
from crosscheck.solvers.stop_rule import Stop

Ends = tuple[Floats, Floats, Floats]
"""A, P₁ and P₂, each of shape (n, 3)."""


@dataclass(frozen=True)
class Lines:
    """Each solver's inverse problem, the P₂ that its direct problem reached, and the errors."""

    manual: Inverse
    proj: Inverse
    true: TrueInverse
    manual_p2: Floats
    proj_p2: Floats
    true_p2: DoubleDouble
    manual_error: Floats
    pyproj_error: Floats
    iterations: Integers
    capped: Mask
    proved_bound: Floats
    """On `manual_error`, in metres, for k = `ULPS`. NaN where the theorem does not apply."""


def ends_of(xyz: Floats, rows: Integers) -> Ends:
    """The points of each line. `rows` holds the indices in `xyz` of its A, P₁ and P₂."""
    return xyz[rows[..., 0]], xyz[rows[..., 1]], xyz[rows[..., 2]]


def polar_of(line: Inverse | TrueInverse) -> Ends:
    """s, A₁₂ and z₁₂ as doubles for the direct problem. An undefined angle moves nothing: 0."""
    s, a12, z12 = (np.nan_to_num(DoubleDouble.of(v).high) for v in (line.s, line.a12, line.z12))
    return s, a12, z12


@np.errstate(all="ignore")
def solve_lines(ends: Ends, panel: Panel) -> Lines:
    """Solve both problems. Every direct problem starts from the referee's s, A₁₂ and z₁₂.

    With its own values, a solver would return to P₂ even if its rotation were wrong.
    """
    origin, p1, p2 = ends
    horizon = panel.referee.horizon(vector(origin))
    true = inverse_in(horizon, vector(p1), vector(p2))
    s, a12, z12 = polar_of(true)
    true_p2 = direct_in(horizon, vector(p1), s, a12, z12)
    manual, manual_p2 = panel.manual.inverse(*ends), panel.manual.direct(origin, p1, s, a12, z12)
    proj, proj_p2 = panel.proj.inverse(*ends), panel.proj.direct(origin, p1, s, a12, z12)
    run = panel.manual.latitude(origin)
    return Lines(
        manual=manual,
        proj=proj,
        true=true,
        manual_p2=manual_p2,
        proj_p2=proj_p2,
        true_p2=true_p2,
        manual_error=line_distance(manual, true, true, gap(manual_p2, true_p2)),
        pyproj_error=line_distance(proj, true, true, gap(proj_p2, true_p2)),
        iterations=run.iterations,
        capped=run.stop == Stop.CAP,
        proved_bound=line_rounding.bound(panel.ellipsoid, _sizes(origin, true)).distance,
    )


def _sizes(origin: Floats, true: TrueInverse) -> line_rounding.Sizes:
    local1, local2 = true.local1.high, true.local2.high
    rho, d1, d2, level = (
        np.sqrt(np.einsum("...i,...i", each, each))
        for each in (origin, local1, local2, (local2 - local1)[..., :2])
    )
    return line_rounding.Sizes(rho, d1, d2, true.s.high, level)
