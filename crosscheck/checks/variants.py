"""The inverse and direct problems, line by line, through all three solvers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.checks.metric import ANGLES, gap, line_distance, line_gaps
from crosscheck.checks.panel import Panel, is_defined
from crosscheck.checks.stations import labels
from crosscheck.dataset import Dataset
from crosscheck.records import Floats, Integers, Inverse, Mask
from crosscheck.solvers.stop_rule import Stop
from crosscheck.stored import VERDICTS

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


@np.errstate(all="ignore")
def check_variants(dataset: Dataset, flagged: Mask, panel: Panel) -> pd.DataFrame:
    """A row for each variant. `flagged` marks the stations that the audit doubts."""
    rows, names = dataset.variants.rows, np.array(dataset.stations.names, dtype=object)
    ends = ends_of(dataset.stations.xyz, rows)
    lines, defined = solve_lines(ends, panel), is_defined(ends[0], panel.ellipsoid)
    manual, gaps = lines.manual, line_gaps(lines.manual, lines.proj)
    apart = gap(lines.manual_p2, lines.proj_p2)
    verdicts = panel.verdicts(lines.manual_error, lines.pyproj_error, lines.capped, defined)
    empty = np.isnan(lines.true.z12) & defined
    flags: dict[str, Mask] = {
        "zero-length": empty,
        "vertical": np.isnan(lines.true.a12) & defined & ~empty,
        "uses-flagged-station": np.logical_or.reduce(flagged[rows], axis=1),
    }

    def known(columns: dict[str, Floats]) -> dict[str, Floats]:
        return {n: np.where(defined, v.astype(float), np.nan) for n, v in columns.items()}

    def axes(pattern: str, vectors: Floats) -> dict[str, Floats]:
        return {pattern.format(axis): vectors[:, i] for i, axis in enumerate("xyz")}

    def angle(name: str) -> Floats:
        undefined = np.isnan(getattr(lines.true, name))
        return np.where(undefined, np.nan, np.degrees(getattr(manual, name)))

    results = {
        "s_m": manual.s,
        **{f"{name}_deg": angle(name) for name in ANGLES},
        **axes("{}2_m", lines.manual_p2),
        "manual_vs_pyproj_m": line_distance(manual, lines.proj, lines.true, apart),
        "manual_error_m": lines.manual_error,
        "pyproj_error_m": lines.pyproj_error,
    }
    details = {
        **axes("{}p1_m", manual.local1),
        **axes("{}p2_m", manual.local2),
        "d_s_m": gaps["s"],
        **{f"d_{name}_arcsec": gaps[name] / ARCSECOND_RAD for name in ANGLES},
        **axes("d_{}p1_m", gaps["local1"]),
        **axes("d_{}p2_m", gaps["local2"]),
        "d_local_m": np.linalg.norm([gaps["local1"], gaps["local2"]], axis=-1).max(axis=0),
        "d_direct_m": np.linalg.norm(apart, axis=-1),
        "manual_miss_m": np.linalg.norm(gap(lines.manual_p2, lines.true_p2), axis=-1),
        "pyproj_miss_m": np.linalg.norm(gap(lines.proj_p2, lines.true_p2), axis=-1),
    }
    return pd.DataFrame(
        {
            "variant": np.array(dataset.variants.names, dtype=object),
            **dict(zip(("origin", "p1", "p2"), names[rows].T, strict=True)),
            **known(results),
            "verdict": labels(verdicts, VERDICTS),
            "flags": [" ".join(f for f, on in flags.items() if on[i]) for i in range(len(rows))],
            "origin_iterations": lines.iterations,
            **known(details),
        }
    )
