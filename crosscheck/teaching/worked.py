"""A problem worked step by step. Every value comes from the manual solver's own steps."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crosscheck.angles import ARCSECOND_RAD, format_dms, parse_angle
from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.errors import InputError, quoted
from crosscheck.judge.ground import implausible
from crosscheck.judge.lines import Ends, ends_of, polar_of
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.records import Floats, Inverse
from crosscheck.solvers.manual import Direct, Steps
from crosscheck.solvers.proj import ProjSolver
from crosscheck.solvers.slips import LITERAL_ARCTG
from crosscheck.solvers.stop_rule import Stop
from crosscheck.teaching.answers import QUANTITIES, SEAMS

Polar = tuple[float, float, float]
"""s in metres, then A₁₂ and z₁₂ in degrees."""


class Trace(NamedTuple):
    """`lat[i]` is Bᵢ in degrees, `normal[i]` is the N taken from it, and `change[i]` Bᵢ₊₁ − Bᵢ."""

    lat: Floats
    normal: Floats
    change: Floats
    stop: Stop


class Doubt(NamedTuple):
    """A flagged station, and whether `--errata` would correct it."""

    name: str
    height: float
    erratum: bool


@dataclass(frozen=True)
class Worked:
    """`values` are the manual's `QUANTITIES`; `literal` has arctg without quadrants.

    With a given `polar` there is no P₂, and the inverse problem's quantities are absent.
    """

    names: list[str]
    points: Floats
    ellipsoid: Ellipsoid
    doubts: list[Doubt]
    corrected: list[str]
    decimals: int
    """Of an arcsecond: enough for the direct problem to close to 1 mm."""
    D: float
    traces: list[Trace]
    G: Floats
    values: dict[str, float]
    literal: dict[str, float]
    pyproj: dict[str, float]
    apart: dict[str, float]
    """Manual minus pyproj."""
    chord: Floats | None
    """ΔX′, ΔY′, ΔZ′."""
    polar: Polar
    direct: Direct
    closure: Floats | None


@np.errstate(all="ignore")
def quantities(solver: Steps | ProjSolver, ends: Ends, polar: Polar | None = None) -> Floats:
    """`QUANTITIES` along the last axis. The direct problem goes on from the inverse by default."""
    line: Inverse = solver.inverse(*ends)
    if isinstance(solver, Steps):  # a slip may have moved the horizon
        _, lat, lon, _ = solver.frame(*ends[:2])
    else:
        lat, lon, _ = solver.to_geodetic(ends[0])
    given = polar_of(line) if polar is None else (polar[0], *np.radians(polar[1:]))
    reached = solver.direct(ends[0], ends[1], given[0], given[1], given[2])
    lat, lon, *angles = (np.degrees(np.asarray(a, dtype=float)) for a in (lat, lon, *line[3:]))
    local1, local2, p2 = (np.unstack(v, axis=-1) for v in (line.local1, line.local2, reached))
    return np.stack([lat, lon, *local1, *local2, line.s, *angles, *p2], axis=-1)


def key(dataset: Dataset, panel: Panel) -> Floats:
    """`QUANTITIES` for each variant."""
    return quantities(panel.manual, ends_of(dataset.stations.xyz, dataset.variants.rows))


def refuse_undefined(dataset: Dataset, origins: list[int], ellipsoid: Ellipsoid) -> None:
    for row in origins:
        if not is_defined(dataset.stations.xyz[row], ellipsoid):
            raise InputError(
                f"the origin {quoted(dataset.stations.names[row])} is too near the Earth's centre "
                "to have a horizon. Check its coordinates, or choose another origin."
            )


def doubts(dataset: Dataset, rows: list[int], panel: Panel) -> list[Doubt]:
    rows = list(dict.fromkeys(rows))
    heights = panel.referee.to_geodetic(dataset.stations.xyz[rows]).height.high
    mendable = [] if dataset.corrected else [erratum.row for erratum in dataset.errata]
    return [
        Doubt(dataset.stations.names[row], height, row in mendable)
        for row, height in zip(rows, heights, strict=True)
        if math.isnan(height) or implausible(height, panel.ellipsoid)
    ]


@np.errstate(all="ignore")
def work(dataset: Dataset, rows: list[int], panel: Panel, polar: Polar | None = None) -> Worked:
    """`rows` are A, P₁ and P₂; or A and P₁, with `polar` for the direct problem alone."""
    refuse_undefined(dataset, rows[:1], panel.ellipsoid)
    manual, points = panel.manual, dataset.stations.xyz[rows]
    ends = points[0], points[1], points[-1]
    line = manual.inverse(*ends)
    longest = max(
        float(line.s), *np.linalg.norm(points - points[0], axis=1), polar[0] if polar else 0, 1
    )
    decimals = max(5, math.ceil(math.log10(longest * ARCSECOND_RAD / 1e-4)))

    both = polar is None
    if polar is None:  # go on from the printed digits, as a person would
        s, *angles = polar_of(line)
        a12, z12 = (parse_angle(format_dms(math.degrees(a), decimals)).value for a in angles)
        polar = round(float(s), 3), a12, z12
    direct = manual.direct_steps(points[0], points[1], polar[0], *np.radians(polar[1:]))
    literal = LITERAL_ARCTG(panel.ellipsoid)
    kept = QUANTITIES if both else (*QUANTITIES[:5], *QUANTITIES[-3:])
    values, read, pyproj = (
        {
            q: float(v)
            for q, v in zip(QUANTITIES, quantities(solver, ends, polar), strict=True)
            if q in kept
        }
        for solver in (manual, literal, panel.proj)
    )
    return Worked(
        names=[dataset.stations.names[row] for row in rows],
        points=points,
        ellipsoid=panel.ellipsoid,
        doubts=doubts(dataset, rows, panel),
        corrected=[
            dataset.stations.names[e.row]
            for e in dataset.errata
            if dataset.corrected and e.row in rows
        ],
        decimals=decimals,
        D=float(manual.equatorial_distance(*points[0, :2])),
        traces=[_trace(manual, points[0], formula) for formula in (1, 2)],
        G=manual.frame(points[0], points[1]).G,
        values=values,
        literal=read,
        pyproj=pyproj,
        apart={q: _short_way(q, values[q] - pyproj[q]) for q in kept},
        chord=line.local2 - line.local1 if both else None,
        polar=polar,
        direct=direct,
        closure=direct.p2 - points[2] if both else None,
    )


def _trace(manual: Steps, origin: Floats, formula: int) -> Trace:
    run = manual.latitude(origin, formula=formula, trace=True)
    assert run.trace is not None
    normal = manual.prime_vertical(np.sin(run.trace))
    return Trace(np.degrees(run.trace), normal, np.degrees(np.diff(run.trace)), Stop(int(run.stop)))


def _short_way(quantity: str, difference: float) -> float:
    return math.remainder(difference, 360) if quantity in SEAMS else difference
