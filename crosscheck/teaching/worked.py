"""A problem worked step by step. Every result comes from the manual solver's own steps."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crosscheck.angles import ARCSECOND_RAD, format_dms, parse_angle
from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import REACH_M, Ellipsoid
from crosscheck.errors import InputError, quoted
from crosscheck.inputs.numbers import read_number
from crosscheck.inputs.typed import read_angle
from crosscheck.judge.ground import implausible
from crosscheck.judge.lines import Ends, polar_of
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.records import Floats, Inverse
from crosscheck.solvers.manual import Direct, Steps
from crosscheck.solvers.proj import ProjSolver
from crosscheck.solvers.slips import LITERAL_ARCTG
from crosscheck.solvers.stop_rule import Stop
from crosscheck.teaching.quantities import LOCAL, P2_XYZ, POLAR, SEAMS, printed_decimals

DirectInput = tuple[float, float, float]
"""s in metres, then A₁₂ and z₁₂ in degrees."""

_BOTH_PROBLEMS = ("B", "L", *LOCAL, *POLAR, *P2_XYZ)
_DIRECT_PROBLEM = ("B", "L", *LOCAL[:3], *P2_XYZ)
_LEAST_DECIMALS = 5  # of an arcsecond
_LAST_DIGIT_M = 1e-4  # the most that an angle's last digit may move a point


class Trace(NamedTuple):
    """`lat[i]` is Bᵢ in degrees, `normal[i]` is the N taken from it, and `change[i]` Bᵢ₊₁ − Bᵢ."""

    lat: Floats
    normal: Floats
    change: Floats
    stop: Stop


class FlaggedStation(NamedTuple):
    """A flagged station, and whether `--errata` would correct it."""

    name: str
    height: float
    has_erratum: bool


@dataclass(frozen=True)
class Worked:
    """`values` are the manual's quantities; `literal` has arctg without quadrants.

    With a given `polar` there is no P₂, and the inverse problem's quantities are absent.
    """

    names: list[str]
    points: Floats
    ellipsoid: Ellipsoid
    flagged_stations: list[FlaggedStation]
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
    polar: DirectInput
    direct: Direct
    closure: Floats | None

    @property
    def coordinate_decimals(self) -> int:
        """Every digit that was given: the solution starts from those, not from a rounding."""
        return printed_decimals(self.points.ravel().tolist())


def read_polar(s: str, a12: str, z12: str) -> DirectInput:
    """The three words of `--polar`."""
    return (
        _read_polar_word("S", s, _read_metres, most=REACH_M),
        _read_polar_word("A12", a12, _read_degrees, most=360),
        _read_polar_word("Z12", z12, _read_degrees, most=180),
    )


def _read_polar_word(name: str, text: str, read: Callable[[str], float], most: float) -> float:
    try:
        value = read(text)
    except ValueError as error:
        raise InputError(f"--polar: {name} {quoted(text)} {error}") from None
    if not 0 <= value <= most:
        raise InputError(f"--polar: {name} is {quoted(text)}. Give a value from 0 to {most:g}.")
    return value


def _read_metres(text: str) -> float:
    try:
        return read_number(text)
    except ValueError as error:
        raise ValueError(f"{error}. Write metres, as in 187968.516.") from None


def _read_degrees(text: str) -> float:
    return read_angle(text).value


def refuse_undefined(dataset: Dataset, origins: list[int], ellipsoid: Ellipsoid) -> None:
    """An origin needs a latitude. `origins` are rows of the stations."""
    for row in origins:
        if not is_defined(dataset.stations.xyz[row], ellipsoid):
            raise InputError(
                f"the origin {quoted(dataset.stations.names[row])} is too near the Earth's centre "
                "to have a horizon. Check its coordinates, or choose another origin."
            )


def flagged_stations(dataset: Dataset, rows: list[int], panel: Panel) -> list[FlaggedStation]:
    """Those of these stations whose height is implausible."""
    rows = list(dict.fromkeys(rows))
    heights = panel.referee.to_geodetic(dataset.stations.xyz[rows]).height.high
    mendable = [] if dataset.corrected else [erratum.row for erratum in dataset.errata]
    return [
        FlaggedStation(dataset.stations.names[row], height, row in mendable)
        for row, height in zip(rows, heights, strict=True)
        if math.isnan(height) or implausible(height, panel.ellipsoid)
    ]


@np.errstate(all="ignore")
def work(
    dataset: Dataset, rows: list[int], panel: Panel, polar: DirectInput | None = None
) -> Worked:
    """`rows` are A, P₁ and P₂; or A and P₁, with `polar` for the direct problem alone."""
    refuse_undefined(dataset, rows[:1], panel.ellipsoid)
    manual, points = panel.manual, dataset.stations.xyz[rows]
    ends = points[0], points[1], points[-1]
    line = manual.inverse(*ends)
    decimals = _decimals_of_arcsecond(points, float(line.s), polar[0] if polar else 0)
    has_inverse = polar is None
    quantities = _BOTH_PROBLEMS if has_inverse else _DIRECT_PROBLEM
    polar = polar or _as_printed(line, decimals)
    direct = manual.direct_steps(points[0], points[1], polar[0], *np.radians(polar[1:]))
    values = _values(manual, ends, polar, quantities)
    pyproj = _values(panel.proj, ends, polar, quantities)
    corrected = [e.row for e in dataset.errata if dataset.corrected and e.row in rows]
    return Worked(
        names=[dataset.stations.names[row] for row in rows],
        points=points,
        ellipsoid=panel.ellipsoid,
        flagged_stations=flagged_stations(dataset, rows, panel),
        corrected=[dataset.stations.names[row] for row in corrected],
        decimals=decimals,
        D=float(manual.equatorial_distance(*points[0, :2])),
        traces=[_trace(manual, points[0], formula) for formula in (1, 2)],
        G=manual.frame(points[0], points[1]).G,
        values=values,
        literal=_values(LITERAL_ARCTG(panel.ellipsoid), ends, polar, quantities),
        pyproj=pyproj,
        apart={q: _short_way(q, values[q] - pyproj[q]) for q in quantities},
        chord=line.local2 - line.local1 if has_inverse else None,
        polar=polar,
        direct=direct,
        closure=direct.p2 - points[2] if has_inverse else None,
    )


def _decimals_of_arcsecond(points: Floats, *lengths: float) -> int:
    """The decimals of an arcsecond that are needed for the longest line of the problem."""
    longest = max(*lengths, *np.linalg.norm(points - points[0], axis=1), 1)
    return max(_LEAST_DECIMALS, math.ceil(math.log10(longest * ARCSECOND_RAD / _LAST_DIGIT_M)))


def _as_printed(line: Inverse, decimals: int) -> DirectInput:
    """The direct problem continues from the printed digits, as a person would."""
    s, *angles = polar_of(line)
    a12, z12 = (parse_angle(format_dms(math.degrees(a), decimals)).value for a in angles)
    return round(float(s), 3), a12, z12


def _values(
    solver: Steps | ProjSolver, ends: Ends, polar: DirectInput, quantities: tuple[str, ...]
) -> dict[str, float]:
    """These quantities by this solver, whose direct problem starts from `polar`."""
    lat, lon, _ = solver.to_geodetic(ends[0])
    line = solver.inverse(*ends)
    s, a12, z12 = polar
    reached = solver.direct(ends[0], ends[1], s, np.radians(a12), np.radians(z12))
    angles = np.degrees([line.a12, line.a21, line.z12, line.z21])
    values = [*np.degrees([lat, lon]), *line.local1, *line.local2, line.s, *angles, *reached]
    found = dict(zip(_BOTH_PROBLEMS, values, strict=True))
    return {quantity: float(found[quantity]) for quantity in quantities}


def _trace(manual: Steps, origin: Floats, formula: int) -> Trace:
    run = manual.latitude(origin, formula=formula, trace=True)
    assert run.trace is not None
    normal = manual.prime_vertical(np.sin(run.trace))
    return Trace(np.degrees(run.trace), normal, np.degrees(np.diff(run.trace)), Stop(int(run.stop)))


def _short_way(quantity: str, difference: float) -> float:
    """A difference across an angle's seam is taken the short way round."""
    return math.remainder(difference, 360) if quantity in SEAMS else difference
