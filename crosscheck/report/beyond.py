"""The same checks on points that are made from the stations: high above them, and close by."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.judge import pyproj_error, rounding
from crosscheck.judge.metric import nan_as_inf, spacing
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.judge.points import MANUALS, PYPROJ, solve_points
from crosscheck.judge.tally import Span, is_judged, span_of
from crosscheck.records import Floats
from crosscheck.solvers.stop_rule import Stop

HEIGHTS_M = (400e3, 20_200e3)
"""A low orbit, and that of GPS."""

_MOST_STATIONS = 1000  # of a longer list, this number is taken, at even steps
_NEARBY_POINTS = 15_000  # enough to meet a cycle, which about one point in 500 has
_STEP_M = 1e-3


@dataclass(frozen=True)
class Raised:
    """The largest errors with the stations moved along their normals to one height."""

    height: float
    stations: int
    manual: float
    pyproj: float
    pyproj_in_height: float
    iterations: Span
    is_beyond_bound: bool
    """Whether the manual is beyond its proved bound."""
    pyproj_excess: pyproj_error.Excess | None


@dataclass(frozen=True)
class Nearby:
    """Points at steps of a millimetre from the stations, and how many cycle, by formula."""

    points: int
    cycles: dict[int, int]


@np.errstate(all="ignore")
def raised(stations: pd.DataFrame, panel: Panel) -> list[Raised]:
    sample = some_points(stations)
    xyz, names = sample.to_numpy(), sample.index.to_series()
    B, L, H = (value.high for value in panel.referee.to_geodetic(xyz))
    normals = np.column_stack([np.cos(B) * np.cos(L), np.cos(B) * np.sin(L), np.sin(B)])
    found = []
    for height in HEIGHTS_M:
        points = xyz + (height - H)[:, None] * normals
        defined = is_defined(points, panel.ellipsoid)
        if defined.any():
            found.append(_at_height(points[defined], names[defined], height, panel))
    return found


def _at_height(xyz: Floats, names: "pd.Series[str]", height: float, panel: Panel) -> Raised:
    points = solve_points(xyz, panel)
    proj_error = points.errors[PYPROJ]
    counts = [np.where(points.capped(n), np.nan, points.runs[n].iterations) for n in MANUALS]
    in_height = points.truth.up(points.found[PYPROJ].height)
    bound = float(rounding.bound(panel.ellipsoid, height, height).distance)
    expected = pyproj_error.at_points(xyz, points.truth, panel.ellipsoid)
    limit = pyproj_error.allowed(expected, spacing(xyz), panel.tolerance)
    return Raised(
        height=height,
        stations=len(xyz),
        manual=float(points.manual_error.max()),
        pyproj=float(proj_error.max()),
        pyproj_in_height=float(nan_as_inf(abs(in_height)).max()),
        iterations=span_of(np.concatenate(counts)),
        is_beyond_bound=bool((points.manual_error > bound).any()),
        pyproj_excess=pyproj_error.excess_of("station", names, proj_error, expected, limit),
    )


@np.errstate(all="ignore")
def nearby(stations: pd.DataFrame, panel: Panel) -> Nearby:
    """A cycle depends on the last bits of a point, so a few stations seldom show one."""
    xyz = some_points(stations).to_numpy()
    steps = np.arange(1, _NEARBY_POINTS // len(xyz) + 1) * _STEP_M
    points = (xyz + steps[:, None, None]).reshape(-1, 3)
    stops = {formula: panel.manual.latitude(points, formula=formula).stop for formula in (1, 2)}
    return Nearby(len(points), {n: int((stop == Stop.CYCLE).sum()) for n, stop in stops.items()})


def some_points(stations: pd.DataFrame) -> pd.DataFrame:
    """X, Y, Z by name, of the stations that are judged, or of a sample of a long list."""
    judged = np.flatnonzero(is_judged(stations))
    places = np.linspace(0, len(judged) - 1, min(len(judged), _MOST_STATIONS)).round().astype(int)
    return stations.take(judged[places]).set_index("station")[["x_m", "y_m", "z_m"]]
