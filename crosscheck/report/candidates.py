"""Other algorithms for X, Y, Z to B, L, H, at each station, beside the manual and pyproj."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from crosscheck.converters.answers import answers_of
from crosscheck.converters.naming import Candidate, without_folders
from crosscheck.converters.problem import TO_GEODETIC
from crosscheck.errors import InputError, printable
from crosscheck.judge.metric import Truth, azimuth_gap, gap
from crosscheck.judge.panel import Panel
from crosscheck.judge.points import BUILT_IN, MANUALS, PYPROJ, solve_points
from crosscheck.judge.tally import Peak, Span, peak_of, span_of
from crosscheck.records import Floats, Integers, Mask
from crosscheck.report.chunks import Columns, in_chunks
from crosscheck.report.stations import labels
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.double_double_angles import DEGREE
from crosscheck.solvers.referee import Vector

RESULTS = ("holds", "off", "failed", "undefined")
_NUMBERS = ("lat_deg", "lon_deg", "height_m", "d_north_m", "d_east_m", "d_height_m", "error_m")
COLUMNS = ("station", "method", *_NUMBERS, "iterations", "result")

_STATIONS_AT_ONCE = 16384  # in one part of the table
_MOST_ITERATIONS = 1e15  # a larger number is no count, and may not fit an integer


@dataclass(frozen=True)
class Entrant:
    """A candidate for this problem; and, if it was passed as an object, the function itself."""

    candidate: Candidate
    function: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        if (title := self.candidate.signature.problem.title) != TO_GEODETIC.title:
            raise InputError(
                f"the candidate '{printable(self.candidate.name, 300)}' converts {title}, and a "
                "report judges only x,y,z to lat,lon,h. Judge it with crosscheck sweep --candidate."
            )


@dataclass(frozen=True)
class _Answers:
    """One method's, at the stations that are judged. B, L and H are in radians and metres."""

    name: str
    values: Vector
    iterations: Floats
    returned: tuple[int, ...] = (0, 1, 2)
    complaints: dict[int, str] = field(default_factory=dict)
    """By row, why the method itself gave no result."""
    untried: str = ""
    """A way of calling that never worked, and why."""


@dataclass(frozen=True)
class Method:
    name: str
    columns: Columns
    """Those of `candidates.csv`, with a row for each station; `result` indexes `RESULTS`."""
    symbols: str
    """Those of B, L and H that it returns."""
    worst: dict[str, Peak]
    """By symbol. Failures are left out, so it is empty if there are only failures."""
    iterations: Span
    off: list[str]
    failed: list[str]
    complaint: str
    """Why it failed at the first of those, as a clause."""
    untried: str

    @property
    def holds(self) -> bool:
        return not self.off and not self.failed


@np.errstate(all="ignore")
def check_methods(
    stations: pd.DataFrame, entrants: Sequence[Entrant], panel: Panel
) -> list[Method]:
    """The built-in methods, and then the candidates. `stations` is the table of `stations.csv`."""
    judged = (stations["verdict"] != "undefined").to_numpy()
    xyz = stations.loc[judged, ["x_m", "y_m", "z_m"]].to_numpy()
    called = [_called(entrant, xyz) for entrant in entrants]

    def compute(rows: Integers) -> Columns:
        points = solve_points(xyz[rows], panel)
        columns: Columns = {name: np.column_stack(points.found[name]) for name in BUILT_IN}
        for name in MANUALS:
            columns[f"{name} iterations"] = points.runs[name].iterations.astype(float)
            columns[f"{name} capped"] = points.capped(name)
        results = [_exactly(columns[name]) for name in BUILT_IN]
        results += [(B[rows], L[rows], H[rows]) for B, L, H in (one.values for one in called)]
        for number, values in enumerate(results):
            columns[f"{number} errors"] = _apart(values, points.truth.exact, points.truth)
            columns[f"{number} differences"] = _apart(values, points.found[PYPROJ], points.truth)
        return columns

    found = in_chunks(np.arange(len(xyz)), compute, lambda _: None)
    return [
        _method(answers, found[f"{n} errors"], found[f"{n} differences"], stations, judged, panel)
        for n, answers in enumerate([*_built_in(found), *called])
    ]


def _built_in(found: Columns) -> Iterator[_Answers]:
    for name in MANUALS:
        rows = np.flatnonzero(found[f"{name} capped"]).tolist()
        capped = dict.fromkeys(rows, "it does not settle")
        yield _Answers(name, _exactly(found[name]), found[f"{name} iterations"], complaints=capped)
    yield _Answers(PYPROJ, _exactly(found[PYPROJ]), np.full(len(found[PYPROJ]), np.nan))


def _exactly(values: Floats) -> Vector:
    B, L, H = map(DoubleDouble.of, values.T)
    return B, L, H


def _called(entrant: Entrant, xyz: Floats) -> _Answers:
    problem = entrant.candidate.signature.problem
    results = answers_of(entrant.candidate, problem.source.write(xyz), entrant.function)
    untried = results.ruled_out
    return _Answers(
        name=entrant.candidate.name,
        values=problem.result.read(results.found),
        iterations=np.where(results.iterations < _MOST_ITERATIONS, results.iterations, np.nan),
        returned=problem.returned,
        complaints=results.complaints,
        untried=without_folders(f"on {untried[0].style} {untried[0].complaint}") if untried else "",
    )


def _apart(one: Vector, other: Sequence[DoubleDouble | Floats], truth: Truth) -> Floats:
    """One B, L, H minus another, in metres to the north, the east and up; of shape (n, 3)."""
    north = gap(one[0], other[0]) * truth.north_scale
    east = azimuth_gap(one[1], other[1]) * truth.east_scale
    return np.column_stack([north, east, gap(one[2], other[2])])


def _method(
    answers: _Answers,
    errors: Floats,
    differences: Floats,
    stations: pd.DataFrame,
    judged: Mask,
    panel: Panel,
) -> Method:
    B, L, H = answers.values
    values = np.column_stack([_degrees(B), _degrees(L), H.high])
    failed = _is_unusable(values, answers.returned, panel)
    failed[list(answers.complaints)] = True
    error = np.where(failed, np.inf, np.hypot.reduce(errors[:, answers.returned], axis=1))
    off = ~failed & ~(error <= panel.tolerance)

    columns: Columns = {}
    numbers = [*values.T, *differences.T, error, answers.iterations]
    for name, column in zip([*_NUMBERS, "iterations"], numbers, strict=True):
        columns[name] = np.full(len(judged), np.nan)
        columns[name][judged] = column
    columns["result"] = np.full(len(judged), RESULTS.index("undefined"), dtype=np.int8)
    codes = [RESULTS.index("failed"), RESULTS.index("off")]
    columns["result"][judged] = np.select([failed, off], codes, RESULTS.index("holds"))

    names = stations["station"].to_numpy()[judged]
    flagged = (stations["flags"] != "").to_numpy()[judged]
    counts = columns["iterations"][judged][~failed]
    return Method(
        name=answers.name,
        columns=columns,
        symbols="".join("BLH"[axis] for axis in answers.returned),
        worst={
            "BLH"[axis]: peak_of(errors[~failed, axis], names[~failed], flagged[~failed])
            for axis in answers.returned
            if not failed.all()
        },
        iterations=span_of(counts[~np.isnan(counts)]),
        off=list(names[off]),
        failed=list(names[failed]),
        complaint=_complaint(answers, values, int(failed.argmax())) if failed.any() else "",
        untried=answers.untried,
    )


def _degrees(angle: DoubleDouble) -> Floats:
    """Radians are converted as in `stations.csv`. Degrees come back as they were returned."""
    return np.where(angle.low == 0, np.degrees(angle.high), (angle / DEGREE).high)


def _is_unusable(values: Floats, returned: tuple[int, ...], panel: Panel) -> Mask:
    """As in a sweep: a result that is not finite, or is out of range by more than the tolerance."""
    margin = np.degrees(panel.tolerance / panel.ellipsoid.a)
    least, most = np.array([-90, -180, -np.inf]) - margin, np.array([90, 360, np.inf]) + margin
    is_usable = np.isfinite(values) & (least <= values) & (values <= most)
    return np.asarray(~is_usable[:, returned].all(axis=1))


def _complaint(answers: _Answers, values: Floats, row: int) -> str:
    if row in answers.complaints:
        return without_folders(answers.complaints[row])
    if np.isfinite(values[row, answers.returned]).all():
        return "it gives a B outside ±90°, or an L outside −180° … 360°"
    return "it gives a result that is not finite"


def table_of(methods: Sequence[Method], names: Sequence[str]) -> Iterator[pd.DataFrame]:
    """`candidates.csv` in parts: station by station, with a row for each method."""
    titles = [method.name for method in methods]
    for start in range(0, len(names), _STATIONS_AT_ONCE):
        rows = slice(start, start + _STATIONS_AT_ONCE)
        stations = np.array(names[rows], dtype=object)
        columns = {
            name: np.column_stack([method.columns[name][rows] for method in methods]).ravel()
            for name in COLUMNS[2:]
        }
        part = pd.DataFrame(
            {
                "station": pd.Series(stations.repeat(len(methods)), dtype=object),
                "method": labels(np.tile(np.arange(len(methods)), len(stations)), titles),
                **columns,
                "result": labels(columns["result"], RESULTS),
            }
        )
        yield part.astype({"iterations": "Int64"})
