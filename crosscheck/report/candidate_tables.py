"""`candidates.csv` and `candidate-variants.csv`."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from crosscheck.judge.chunks import Columns
from crosscheck.records import Floats
from crosscheck.report.candidates import Method
from crosscheck.report.stations import labels
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.double_double_angles import DEGREE

RESULTS = ("undefined", "failed", "off", "holds")
_BLH, _FROM_PYPROJ = ("lat_deg", "lon_deg", "height_m"), ("d_north_m", "d_east_m", "d_height_m")
_XYZ = ("x_m", "y_m", "z_m")
COLUMNS = {
    "candidates": (
        "station",
        "method",
        *_BLH,
        *_FROM_PYPROJ,
        "error_m",
        "iterations",
        "result",
        *_XYZ,
    ),
    "candidate-variants": ("variant", "method", "error_m", "result"),
}
"""By the table's name. The second table continues with the values that its methods return."""

_ROWS_AT_ONCE = 16384  # stations or variants in one part of a table


def candidate_tables(methods: Sequence[Method]) -> dict[str, Iterable[pd.DataFrame]]:
    """Those that have any rows, by their names. Each comes in parts."""
    tables: dict[str, Iterable[pd.DataFrame]] = {}
    for name, columns in COLUMNS.items():
        if own := [method for method in methods if method.tally.kind == columns[0]]:
            tables[name] = _parts(own, columns)
    return tables


def results_of(method: Method) -> "pd.Categorical[str]":
    codes = np.select([np.isnan(method.error), method.failed, method.off], [0, 1, 2], 3)
    return labels(codes, RESULTS)


def _parts(methods: Sequence[Method], first_columns: Sequence[str]) -> Iterator[pd.DataFrame]:
    """Station by station, or variant by variant, with a row for each method."""
    tally, titles = methods[0].tally, [method.name for method in methods]
    values = [_values(method) for method in methods]
    names = list(dict.fromkeys([*first_columns, *(name for own in values for name in own)]))
    empty = np.full(len(tally.table), np.nan)
    for start in range(0, len(tally.table), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        own_names = tally.table[tally.kind].to_numpy()[rows]
        columns = {
            name: np.column_stack([own.get(name, empty)[rows] for own in values]).ravel()
            for name in names[2:]
        }
        part = pd.DataFrame(
            {
                tally.kind: pd.Series(own_names.repeat(len(methods)), dtype=object),
                "method": labels(np.tile(np.arange(len(methods)), len(own_names)), titles),
                **columns,
                "result": labels(columns["result"], RESULTS),
            }
        )
        yield part.astype({"iterations": "Int64"}) if "iterations" in part else part


@np.errstate(all="ignore")
def _values(method: Method) -> Columns:
    """The columns that this method fills. `result` indexes `RESULTS`."""
    columns: Columns = {"error_m": method.error, "result": results_of(method).codes}
    result = method.problem.result
    if method.problem.is_topocentric:
        for point in (0, 1):
            for column in method.problem.returned:
                each = result.coordinates[column]
                unit = each.unit or ("_deg" if each.is_angle else "_m")
                columns[f"p{point + 1}_{each.word}{unit}"] = method.found[:, point, column]
        return columns
    one, two, three = result.read(method.found[:, 0])
    if not method.beside:
        return columns | dict(zip(_XYZ, (one.high, two.high, three.high), strict=True))
    columns |= zip(_BLH, (_degrees(one), _degrees(two), three.high), strict=True)
    columns |= zip(_FROM_PYPROJ, method.beside.from_pyproj.T, strict=True)
    return columns | {"iterations": method.beside.iterations}


def _degrees(angle: DoubleDouble) -> Floats:
    """Radians are converted as in `stations.csv`. Degrees come back as they were returned."""
    return np.where(angle.low == 0, np.degrees(angle.high), (angle / DEGREE).high)
