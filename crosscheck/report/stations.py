"""Geocentric to geodetic, station by station, through all three solvers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crosscheck.dataset import Stations
from crosscheck.judge import contraction
from crosscheck.judge.chunks import Columns, in_chunks
from crosscheck.judge.ground import implausible
from crosscheck.judge.metric import Truth, nan_as_inf, spacing
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.judge.points import MANUALS, PYPROJ, solve_points
from crosscheck.records import Advance, Floats, Integers
from crosscheck.report.candidate_inputs import Solved
from crosscheck.report.convergence import COUNTS, NEVER, Convergence, Traces
from crosscheck.report.given import Expected
from crosscheck.solvers.stop_rule import Approximations, Stop
from crosscheck.stored import VERDICTS

_STOPS = [stop.name.lower() for stop in Stop]
_FLAGS = ("", "implausible-height", "near-centre")


@dataclass(frozen=True)
class StationResults:
    """A row for each station, and what each formula's approximations came to."""

    table: pd.DataFrame
    traces: list[pd.DataFrame]
    convergence: list[Convergence]
    expected: Expected
    coordinate_errors: dict[str, float]
    """The manual's largest error in `B`, in `L` and in `H`, by either formula, in metres."""

    def with_given(self, columns: Mapping[str, Any]) -> pd.DataFrame:
        """The table with the columns of the given values, which stand before pyproj's own."""
        table = self.table.copy(deep=False)
        for name, values in columns.items():
            place = list(table.columns).index("pyproj_lat_deg")
            table.insert(place, name, pd.Series(values, copy=False))
        return table


@np.errstate(all="ignore")
def check_stations(
    stations: Stations,
    panel: Panel,
    keep_traces: bool,
    advance: Advance,
    solved: Solved | None = None,
) -> StationResults:
    """`solved` collects every solver's results, for a comparison with candidates."""
    traces = Traces(keep_traces)
    expected = Expected(len(stations.names), has_given=stations.given is not None)
    coordinate_errors = dict.fromkeys("BLH", 0.0)
    columns = in_chunks(
        np.arange(len(stations.names)),
        lambda rows: _check(
            stations.xyz[rows], rows, panel, traces, expected, solved, coordinate_errors
        ),
        advance,
    )
    given = {f"{axis}_m": stations.xyz[:, i] for i, axis in enumerate("xyz")}
    names = pd.Series(stations.names, dtype=object)
    table = pd.DataFrame({"station": names, **given, **columns}, copy=False)
    spellings = {"stop_1": _STOPS, "stop_2": _STOPS, "verdict": VERDICTS, "flags": _FLAGS}
    for name, words in spellings.items():
        table[name] = labels(columns[name], words)
    for name in COUNTS:
        table[name] = pd.arrays.IntegerArray(columns[name], columns[name] == NEVER)
    convergence = [traces.convergence(table, formula) for formula in (1, 2)]
    return StationResults(table, traces.tables, convergence, expected, coordinate_errors)


def labels(codes: Integers, names: Sequence[str]) -> "pd.Categorical[str]":
    return pd.Categorical.from_codes(codes, pd.Index(names))


def _check(
    xyz: Floats,
    rows: Integers,
    panel: Panel,
    traces: Traces,
    expected: Expected,
    solved: Solved | None,
    coordinate_errors: dict[str, float],
) -> Columns:
    """The columns of these rows. The last four arguments are updated."""
    defined = is_defined(xyz, panel.ellipsoid)
    points = solve_points(xyz, panel, trace=True)
    truth, runs = points.truth, list(points.runs.values())
    first, proj = points.found[MANUALS[0]], points.found[PYPROJ]
    is_implausible = implausible(truth.rounded.height, panel.ellipsoid)
    counts = traces.add(rows, runs, truth, defined)
    expected.add(rows, truth, defined)
    if solved:
        solved.add(rows, points)

    manual_error, pyproj_error = points.manual_error, points.errors[PYPROJ]
    capped = points.capped(MANUALS[0]) | points.capped(MANUALS[1])
    north, east, up = truth.difference(first, proj)

    predicted = contraction.factors(truth.rounded.lat, truth.rounded.height, panel.ellipsoid)

    flags = np.select(
        [~defined, is_implausible],
        [_FLAGS.index("near-centre"), _FLAGS.index("implausible-height")],
    )

    def known(values: Floats) -> Floats:
        return np.where(defined, np.asarray(values, dtype=float), np.nan)

    for axis, error_of in enumerate((truth.north, truth.east, truth.up)):
        errors = np.abs([error_of(points.found[name][axis]) for name in MANUALS]).max(axis=0)
        symbol = "BLH"[axis]
        coordinate_errors[symbol] = float(
            nan_as_inf(errors[defined]).max(initial=coordinate_errors[symbol])
        )

    return {
        "lat_deg": np.degrees(known(first.lat)),
        "lon_deg": np.degrees(known(first.lon)),
        "height_m": known(first.height),
        **{f"iterations_{n}": run.iterations for n, run in enumerate(runs, 1)},
        **{f"stop_{n}": run.stop for n, run in enumerate(runs, 1)},
        "manual_vs_pyproj_m": known(np.sqrt(north**2 + east**2 + up**2)),
        "manual_error_m": known(manual_error),
        "pyproj_error_m": known(pyproj_error),
        "verdict": panel.verdicts(manual_error, pyproj_error, capped, defined),
        "flags": flags.astype(np.int8),
        "d_north_m": known(north),
        "d_east_m": known(east),
        "d_height_m": known(up),
        "referee_height_m": known(truth.rounded.height),
        **{f"predicted_factor_{n}": known(q) for n, q in enumerate(predicted, 1)},
        **{
            f"observed_factor_{n}": known(_observed(run, truth, xyz))
            for n, run in enumerate(runs, 1)
        },
        "pyproj_lat_deg": np.degrees(known(proj.lat)),
        "pyproj_lon_deg": np.degrees(known(proj.lon)),
        "pyproj_height_m": known(proj.height),
        **counts,
    }


def _observed(run: Approximations, truth: Truth, xyz: Floats) -> Floats:
    """The error of B₁ over that of B₀; NaN where rounding would show in its third digit."""
    assert run.trace is not None
    before, after = truth.north(run.trace[:2])
    return np.where(abs(after) > 1e3 * spacing(xyz), after / before, np.nan)
