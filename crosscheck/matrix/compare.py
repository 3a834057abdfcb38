"""Where runs of the same input in different environments differ, and by how much."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.errors import InputError, printable, quoted
from crosscheck.judge.tally import Tally, tally
from crosscheck.matrix.runs import StoredRun
from crosscheck.records import Floats


@dataclass(frozen=True)
class Difference:
    """One row that differs. `manual` and `pyproj` are the spread of its values, in metres.

    `iterations` and `verdicts` have an entry for each run.
    """

    kind: str
    name: str
    manual: float
    pyproj: float
    iterations: list[str]
    verdicts: list[str]


@dataclass(frozen=True)
class Matrix:
    runs: list[tuple[StoredRun, list[Tally]]]
    not_run: list[str]
    """The expected Python versions that no run has."""
    differences: list[Difference]

    @property
    def failing(self) -> list[str]:
        return [run.label for run, tallies in self.runs if any(t.off["manual"] for t in tallies)]


def compare(runs: Sequence[StoredRun], expected: Sequence[str]) -> Matrix:
    first = runs[0]
    for run in runs[1:]:
        apart = [
            f"{what} ({printable(value, 80)} against {printable(run.premises[what], 80)})"
            for what, value in first.premises.items()
            if value != run.premises[what]
        ]
        if not apart and any(list(t[k]) != list(run.tables[k][k]) for k, t in first.tables.items()):
            apart = ["the rows of their CSV files"]
        if apart:
            raise InputError(
                f"runs {quoted(first.label)} and {quoted(run.label)} differ in "
                f"{' and in '.join(apart)}. Compare runs of the same input and settings."
            )
    pythons = [run.versions["python"] + "." for run in runs]
    differences = [d for kind in first.tables for d in _differences(kind, runs)]
    return Matrix(
        [(run, [tally(kind, table) for kind, table in run.tables.items()]) for run in runs],
        [v for v in expected if not any(python.startswith(v + ".") for python in pythons)],
        sorted(differences, key=lambda d: (len(set(d.verdicts)) == 1, -max(d.manual, d.pyproj))),
    )


@np.errstate(all="ignore")
def _differences(kind: str, runs: Sequence[StoredRun]) -> list[Difference]:
    tables = [run.tables[kind] for run in runs]
    offsets = [(_station if kind == "station" else _variant)(table, tables[0]) for table in tables]
    manual, pyproj = (_spread(np.array(side)) for side in zip(*offsets, strict=True))
    counts = np.array([_iterations(table) for table in tables])
    verdicts = np.array([table["verdict"] for table in tables])
    differs = (
        (manual > 0) | (pyproj > 0) | ((counts != counts[0]) | (verdicts != verdicts[0])).any(0)
    )
    names = list(tables[0][kind])
    return [
        Difference(kind, names[i], manual[i], pyproj[i], list(counts[:, i]), list(verdicts[:, i]))
        for i in np.flatnonzero(differs)
    ]


def _spread(offsets: Floats) -> Floats:
    """From (run, value, row) to each row's widest range: infinite if some runs lack a value."""
    ranges = np.nan_to_num(np.ptp(offsets, axis=0), nan=np.inf, posinf=np.inf)
    return np.asarray(np.where(np.isnan(offsets).all(axis=0), 0, ranges).max(axis=0))


def _minus(table: pd.DataFrame, base: pd.DataFrame, column: str) -> Floats:
    """In metres or radians. Where the base has no value, any value differs from it."""
    change = table[column].to_numpy(float) - base[column].fillna(0).to_numpy(float)
    if column.endswith("_deg"):
        return np.asarray(np.radians(change - 360 * np.rint(change / 360)))
    return np.asarray(change * (ARCSECOND_RAD if column.endswith("_arcsec") else 1))


def _sides(
    table: pd.DataFrame, base: pd.DataFrame, values: dict[tuple[str, str], Floats | float]
) -> tuple[list[Floats], list[Floats]]:
    """Each side's values less the base run's, in metres. pyproj's value is the manual's less Δ."""
    manual = [_minus(table, base, own) * lever for (own, _), lever in values.items()]
    deltas = [_minus(table, base, delta) for _, delta in values]
    levers = [1.0 if delta.endswith("_m") else lever for (_, delta), lever in values.items()]
    return manual, [m - d * lever for m, d, lever in zip(manual, deltas, levers, strict=True)]


def _station(table: pd.DataFrame, base: pd.DataFrame) -> tuple[list[Floats], list[Floats]]:
    x, y, z = (base[f"{axis}_m"].to_numpy(float) for axis in "xyz")
    levers: dict[tuple[str, str], Floats | float] = {
        ("lat_deg", "d_north_m"): np.sqrt(x * x + y * y + z * z),
        ("lon_deg", "d_east_m"): np.hypot(x, y),
        ("height_m", "d_height_m"): 1.0,
    }
    return _sides(table, base, levers)


def _variant(table: pd.DataFrame, base: pd.DataFrame) -> tuple[list[Floats], list[Floats]]:
    s = base["s_m"].to_numpy(float)
    run = s * np.sin(np.radians(base["z12_deg"].to_numpy(float)))
    lengths = ["s", *(f"{axis}p{n}" for n in "12" for axis in "xyz")]
    levers: dict[tuple[str, str], Floats | float] = {(f"{n}_m", f"d_{n}_m"): 1.0 for n in lengths}
    for name, lever in (("a12", run), ("a21", run), ("z12", s), ("z21", s)):
        levers[f"{name}_deg", f"d_{name}_arcsec"] = lever
    manual, pyproj = _sides(table, base, levers)
    reached = [_minus(table, base, f"{axis}2_m") for axis in "xyz"]
    return [*manual, *reached], [*pyproj, _minus(table, base, "pyproj_miss_m")]


def _iterations(table: pd.DataFrame) -> list[str]:
    if "origin_iterations" in table:
        return [f"{count:.0f}" for count in table["origin_iterations"]]
    columns = (table[f"{what}_{n}"] for n in "12" for what in ("iterations", "stop"))
    return [
        f"{i1:.0f} {stop1}/{i2:.0f} {stop2}".replace(" equal", "")
        for i1, stop1, i2, stop2 in zip(*columns, strict=True)
    ]
