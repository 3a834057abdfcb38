"""Other algorithms for X, Y, Z to B, L, H, at each station, beside the manual and pyproj."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from crosscheck.converters.answers import Session
from crosscheck.converters.naming import Candidate
from crosscheck.converters.problem import TO_GEODETIC
from crosscheck.converters.signature import read_signature
from crosscheck.errors import InputError, printable
from crosscheck.judge.metric import Truth
from crosscheck.judge.panel import Panel
from crosscheck.judge.points import BUILT_IN, MANUALS, PYPROJ, solve_points
from crosscheck.judge.tally import Peak, Span, peak_of, span_of
from crosscheck.records import Floats, Integers
from crosscheck.report.candidate_errors import SYMBOLS, Answers, Errors, difference, errors_of
from crosscheck.report.candidate_hints import Hints, hints_for
from crosscheck.report.candidate_mirrors import Fault, faults_at_mirror_images
from crosscheck.report.chunks import Columns, in_chunks
from crosscheck.report.stations import labels
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.referee import TrueGeodetic

RESULTS = ("holds", "off", "failed", "undefined")
_NUMBERS = ("lat_deg", "lon_deg", "height_m", "d_north_m", "d_east_m", "d_height_m", "error_m")
COLUMNS = ("station", "method", *_NUMBERS, "iterations", "result")

_STATIONS_AT_ONCE = 16384  # in one part of the table
_MOST_ITERATIONS = 1e15  # a larger number is not a count, and may not fit an integer
_IN_RADIANS = read_signature("-> lat_rad,lon_rad,h").problem  # that of the built-in methods


@dataclass(frozen=True)
class Entrant:
    """A candidate for this problem; and, if it was passed as an object, the function itself."""

    candidate: Candidate
    function: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        if (title := self.candidate.signature.problem.title) != TO_GEODETIC.title:
            raise InputError(
                f"the candidate '{printable(self.candidate.name, 300)}' converts {title}, and a "
                "report tests only x,y,z to lat,lon,h. Test it with crosscheck sweep --candidate."
            )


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
    """Why it failed at the first of those stations, as a clause."""
    hints: Hints | None = None
    """For a candidate that does not hold."""
    mirror_faults: list[Fault] | None = None
    """None if the mirror images were not tried."""

    @property
    def holds_at_stations(self) -> bool:
        return not self.off and not self.failed

    @property
    def holds(self) -> bool:
        """A function may be meant for one region, so it may refuse a mirror image, but not err."""
        return self.holds_at_stations and all(fault.complaint for fault in self.mirror_faults or [])


@np.errstate(all="ignore")
def check_methods(
    stations: pd.DataFrame, entrants: Sequence[Entrant], panel: Panel
) -> list[Method]:
    """The built-in methods, and then the candidates. `stations` is the table of `stations.csv`."""
    judging = _Judging(stations, panel)
    return [*map(judging.built_in, BUILT_IN), *map(judging.candidate, entrants)]


class _Judging:
    """The stations that have a verdict, with the results of the three solvers there."""

    def __init__(self, stations: pd.DataFrame, panel: Panel) -> None:
        self._panel = panel
        self._judged = (stations["verdict"] != "undefined").to_numpy()
        self._xyz = stations.loc[self._judged, ["x_m", "y_m", "z_m"]].to_numpy()
        self._names = stations["station"].to_numpy()[self._judged]
        self._flagged = (stations["flags"] != "").to_numpy()[self._judged]
        self._solved = in_chunks(np.arange(len(self._xyz)), self._solve, lambda _: None)
        exact = map(DoubleDouble, self._solved["true high"].T, self._solved["true low"].T)
        self._truth = Truth(self._xyz, TrueGeodetic(*exact), panel.ellipsoid)

    def _solve(self, rows: Integers) -> Columns:
        points = solve_points(self._xyz[rows], self._panel)
        columns: Columns = {name: np.column_stack(points.found[name]) for name in BUILT_IN}
        columns["true high"] = np.column_stack([value.high for value in points.truth.exact])
        columns["true low"] = np.column_stack([value.low for value in points.truth.exact])
        for name in MANUALS:
            columns[f"{name} iterations"] = points.runs[name].iterations
            columns[f"{name} capped"] = points.capped(name)
        return columns

    def built_in(self, name: str) -> Method:
        iterations, complaints = np.full(len(self._xyz), np.nan), {}
        if name in MANUALS:
            iterations = self._solved[f"{name} iterations"]
            capped = np.flatnonzero(self._solved[f"{name} capped"]).tolist()
            complaints = dict.fromkeys(capped, "it does not converge")
        answers = Answers(_IN_RADIANS, self._xyz, self._solved[name], complaints)
        return self._method(name, answers, self._errors(answers), iterations)

    def candidate(self, entrant: Entrant) -> Method:
        candidate, panel = entrant.candidate, self._panel
        problem = candidate.signature.problem
        with closing(Session(candidate, entrant.function)) as session:
            results = session.answers(problem.source.write(self._xyz))
            answers = Answers(problem, self._xyz, results.found, results.complaints)
            errors = self._errors(answers)
            iterations = np.where(results.iterations < _MOST_ITERATIONS, results.iterations, np.nan)
            method = self._method(candidate.name, answers, errors, iterations)
            if not method.holds:
                return replace(method, hints=hints_for(answers, errors, panel))
            if not session.has_own_process:  # a hang at a mirror image would lose the whole report
                return method
            faults = faults_at_mirror_images(session, problem, self._xyz, panel)
            return replace(method, mirror_faults=faults)

    def _errors(self, answers: Answers) -> Errors:
        return errors_of(answers, self._panel.ellipsoid, self._panel.tolerance, self._truth)

    def _method(self, name: str, answers: Answers, errors: Errors, iterations: Floats) -> Method:
        usable, returned = ~errors.failed, answers.problem.returned
        names, flagged = self._names[usable], self._flagged[usable]
        return Method(
            name=name,
            columns=self._columns(answers, errors, iterations),
            symbols="".join(SYMBOLS[axis] for axis in returned),
            worst={
                SYMBOLS[axis]: peak_of(errors.components[usable, axis], names, flagged)
                for axis in returned
                if usable.any()
            },
            iterations=span_of(iterations[usable & ~np.isnan(iterations)]),
            off=list(self._names[errors.off]),
            failed=list(self._names[errors.failed]),
            complaint="" if usable.all() else answers.complaint(int(errors.failed.argmax())),
        )

    def _columns(self, answers: Answers, errors: Errors, iterations: Floats) -> Columns:
        """A station that is not judged has NaN, and the result `undefined`."""
        from_pyproj = difference(answers.exact, list(self._solved[PYPROJ].T), self._truth)
        numbers = [*answers.in_degrees.T, *from_pyproj.T, errors.total, iterations]
        columns: Columns = {}
        for name, column in zip([*_NUMBERS, "iterations"], numbers, strict=True):
            columns[name] = np.full(len(self._judged), np.nan)
            columns[name][self._judged] = column
        columns["result"] = np.full(len(self._judged), RESULTS.index("undefined"), dtype=np.int8)
        columns["result"][self._judged] = np.select(
            [errors.failed, errors.off],
            [RESULTS.index("failed"), RESULTS.index("off")],
            RESULTS.index("holds"),
        )
        return columns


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
