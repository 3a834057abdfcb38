"""Where runs of the same input in different environments differ, and by how much."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.errors import InputError, printable, quoted
from crosscheck.judge.metric import spacing
from crosscheck.judge.tally import Tally, tally
from crosscheck.matrix.runs import StoredRun
from crosscheck.records import Floats

_LAST_BITS = 8
"""A spread of up to this number of spacings of doubles is attributed to rounding."""


@dataclass(frozen=True)
class Difference:
    """One row that differs. `manual` and `pyproj` are the spread of its values, in metres.

    `iterations` and `verdicts` have an entry for each run. `spacing` is that of doubles at the
    row's distance from the Earth's centre.
    """

    kind: str
    name: str
    manual: float
    pyproj: float
    iterations: list[str]
    verdicts: list[str]
    spacing: float

    @property
    def spread(self) -> float:
        return max(self.manual, self.pyproj)

    @property
    def changes_iterations(self) -> bool:
        return len(set(self.iterations)) > 1

    @property
    def is_in_the_last_bits(self) -> bool:
        changes_more = self.changes_verdict or self.changes_iterations
        return self.spread <= _LAST_BITS * self.spacing and not changes_more

    @property
    def changes_verdict(self) -> bool:
        return len(set(self.verdicts)) > 1


@dataclass(frozen=True)
class Matrix:
    """Each run with its tallies, and the rows on which the runs differ, the most serious first."""

    runs: list[tuple[StoredRun, list[Tally]]]
    not_run: list[str]
    """The expected Python versions that no run has."""
    differences: list[Difference]

    @property
    def failures(self) -> dict[str, list[str]]:
        """The labels of the runs that do not pass, by what failed in them."""
        failures: dict[str, list[str]] = {}
        for run, tallies in self.runs:
            causes = []
            if not run.holds or any(t.off["manual"] for t in tallies):
                causes.append("The manual fails")
            if run.pyproj_excess:
                causes.append("pyproj is beyond its expected error")
            if not causes and not run.passes:
                causes.append("The run's own report fails")
            for cause in causes:
                failures.setdefault(cause, []).append(run.label)
        return failures


class _Value(NamedTuple):
    """A value that a stored table gives for both sides.

    `column` holds the manual's value, and `delta` the manual's minus pyproj's. `lever` is the
    metres to a radian of an angle, and 1 for a length.
    """

    column: str
    delta: str
    lever: Floats | float = 1.0


class _Offsets(NamedTuple):
    """Each value of one run minus the first run's, in metres, for each side."""

    manual: list[Floats]
    pyproj: list[Floats]


def compare(runs: Sequence[StoredRun], expected: Sequence[str]) -> Matrix:
    """Compare runs of one input. `expected` lists Python versions, such as 3.12."""
    for run in runs[1:]:
        _refuse_if_unlike(runs[0], run)
    pythons = [run.versions["python"] + "." for run in runs]  # with a dot, 3.1 does not match 3.11
    differences = [d for kind in runs[0].tables for d in _differences(kind, runs)]
    differences.sort(key=lambda d: (not d.changes_verdict, not d.changes_iterations, -d.spread))
    return Matrix(
        runs=[(run, [tally(kind, table) for kind, table in run.tables.items()]) for run in runs],
        not_run=[v for v in expected if not any(python.startswith(v + ".") for python in pythons)],
        differences=differences,
    )


def _refuse_if_unlike(first: StoredRun, run: StoredRun) -> None:
    """Runs of other inputs or settings would differ for reasons that are not the environment's."""
    apart = [
        f"{what} ({printable(value, 80)} against {printable(run.premises[what], 80)})"
        for what, value in first.premises.items()
        if value != run.premises[what]
    ]
    if not apart and any(_names(first, kind) != _names(run, kind) for kind in first.tables):
        apart = ["the rows of their CSV files"]
    if apart:
        raise InputError(
            f"runs {quoted(first.label)} and {quoted(run.label)} differ in "
            f"{' and in '.join(apart)}. Compare runs of the same input and settings."
        )


def _names(run: StoredRun, kind: str) -> list[str]:
    """The names of a run's stations, or of its variants."""
    return list(run.tables[kind][kind])


@np.errstate(all="ignore")
def _differences(kind: str, runs: Sequence[StoredRun]) -> list[Difference]:
    """The stations, or the variants, on which a value, a count or the verdict differs."""
    shared = [n for n in runs[0].tables[kind] if all(n in run.tables[kind] for run in runs)]
    tables = [run.tables[kind][shared] for run in runs]
    offsets_of = _station_offsets if kind == "station" else _variant_offsets
    offsets = [offsets_of(table, tables[0]) for table in tables]
    manual = _spread(np.array([run.manual for run in offsets]))
    pyproj = _spread(np.array([run.pyproj for run in offsets]))
    counts = np.array([_iterations(table) for table in tables])
    verdicts = np.array([table["verdict"] for table in tables])

    value_differs = (manual > 0) | (pyproj > 0)
    count_differs = (counts != counts[0]).any(axis=0)
    verdict_differs = (verdicts != verdicts[0]).any(axis=0)
    names = _names(runs[0], kind)
    point = ["x_m", "y_m", "z_m"] if kind == "station" else ["x2_m", "y2_m", "z2_m"]
    spacings = spacing(tables[0][point])
    return [
        Difference(
            kind,
            names[i],
            manual[i],
            pyproj[i],
            list(counts[:, i]),
            list(verdicts[:, i]),
            spacings[i],
        )
        for i in np.flatnonzero(value_differs | count_differs | verdict_differs)
    ]


def _spread(offsets: Floats) -> Floats:
    """From (run, value, row) to each row's widest range: infinite if some runs lack a value."""
    ranges = np.nan_to_num(np.ptp(offsets, axis=0), nan=np.inf, posinf=np.inf)
    absent_from_all = np.isnan(offsets).all(axis=0)
    return np.asarray(np.where(absent_from_all, 0, ranges).max(axis=0))


def _minus(table: pd.DataFrame, base: pd.DataFrame, column: str) -> Floats:
    """A column minus the base's, in metres or radians. Degrees go the short way round.

    Where the base has no value, any value differs from it.
    """
    change = table[column].to_numpy(float) - base[column].fillna(0).to_numpy(float)
    if column.endswith("_deg"):
        return np.asarray(np.radians(change - 360 * np.rint(change / 360)))
    if column.endswith("_arcsec"):
        return np.asarray(change * ARCSECOND_RAD)
    return np.asarray(change)


def _offsets(table: pd.DataFrame, base: pd.DataFrame, values: list[_Value]) -> _Offsets:
    """A value of pyproj's that is not stored is found as the manual's minus its `delta`."""
    manual, pyproj = [], []
    for value in values:
        own = _minus(table, base, value.column) * value.lever
        delta = _minus(table, base, value.delta)
        if not value.delta.endswith("_m"):
            delta = delta * value.lever
        manual.append(own)
        stored = f"pyproj_{value.column}"
        pyproj.append(_minus(table, base, stored) * value.lever if stored in table else own - delta)
    return _Offsets(manual, pyproj)


def _station_offsets(table: pd.DataFrame, base: pd.DataFrame) -> _Offsets:
    """Of B, L and H. The distance from the centre is near enough to M + H for a lever."""
    x, y, z = (base[f"{axis}_m"].to_numpy(float) for axis in "xyz")
    values = [
        _Value("lat_deg", "d_north_m", lever=np.sqrt(x * x + y * y + z * z)),
        _Value("lon_deg", "d_east_m", lever=np.hypot(x, y)),
        _Value("height_m", "d_height_m"),
    ]
    return _offsets(table, base, values)


def _variant_offsets(table: pd.DataFrame, base: pd.DataFrame) -> _Offsets:
    """Of both problems. Of pyproj's direct problem, an earlier release stored only its miss."""
    s = base["s_m"].to_numpy(float)
    level = s * np.sin(np.radians(base["z12_deg"].to_numpy(float)))
    lengths = ("s", "xp1", "yp1", "zp1", "xp2", "yp2", "zp2")
    levers = {"a12": level, "a21": level, "z12": s, "z21": s}
    values = [_Value(f"{name}_m", f"d_{name}_m") for name in lengths]
    values += [_Value(f"{name}_deg", f"d_{name}_arcsec", lever) for name, lever in levers.items()]
    inverse = _offsets(table, base, values)
    direct = [f"pyproj_{name}_m" for name in ("miss", "x2", "y2", "z2")]
    return _Offsets(
        manual=inverse.manual + [_minus(table, base, f"{axis}2_m") for axis in "xyz"],
        pyproj=inverse.pyproj + [_minus(table, base, name) for name in direct if name in table],
    )


def _iterations(table: pd.DataFrame) -> list[str]:
    """Each row's counts as the page shows them: `5/6 cycle` for a station, `5` for a variant."""
    if "origin_iterations" in table:
        return [f"{count:.0f}" for count in table["origin_iterations"]]
    first = map(_count_and_stop, table["iterations_1"], table["stop_1"])
    second = map(_count_and_stop, table["iterations_2"], table["stop_2"])
    return [f"{one}/{two}" for one, two in zip(first, second, strict=True)]


def _count_and_stop(count: float, stop: str) -> str:
    """The usual stop, `equal`, is not shown."""
    return f"{count:.0f}" if stop == "equal" else f"{count:.0f} {stop}"
