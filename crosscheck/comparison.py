"""`crosscheck report` as one call, for a script or a notebook."""

import numbers
import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from crosscheck.converters.naming import Candidate, Copied
from crosscheck.converters.signature import read_signature
from crosscheck.ellipsoid import Ellipsoid, as_ellipsoid
from crosscheck.errors import InputError, quoted
from crosscheck.inputs.load import Reading, load
from crosscheck.inputs.source import InMemory
from crosscheck.inputs.tables.frames import cells_of, limit_rows
from crosscheck.judge.panel import Panel
from crosscheck.judge.points import BUILT_IN
from crosscheck.output import command_line, markdown
from crosscheck.output.folder import replacing
from crosscheck.records import Floats
from crosscheck.report import findings, verdict
from crosscheck.report.candidate_tables import COLUMNS
from crosscheck.report.candidates import Entrant
from crosscheck.report.check import Report, check
from crosscheck.report.overview import whole_verdict
from crosscheck.report.stations import check_stations

Table = str | os.PathLike[str] | pd.DataFrame
Algorithm = Callable[..., Any] | tuple[Callable[..., Any], str]


class CompareResult:
    """The result of `compare`. Its tables have the columns of the CSV files."""

    def __init__(self, report: Report, words: list[str]) -> None:
        self._report, self._words = report, words

    @property
    def holds(self) -> bool:
        """The verdict: true where `crosscheck report` would exit with 0."""
        return verdict.passes(self._report)

    @cached_property
    def stations(self) -> pd.DataFrame:
        return _plain_copy(self._report.stations.table)

    @cached_property
    def variants(self) -> pd.DataFrame:
        return _plain_copy(self._report.variants.table)

    @cached_property
    def iterations(self) -> pd.DataFrame:
        return pd.concat(self._traced.tables()["iterations"], ignore_index=True)

    @cached_property
    def candidates(self) -> pd.DataFrame:
        """It has no rows if no candidate is judged at the stations."""
        return self._of_candidates("candidates")

    @cached_property
    def candidate_variants(self) -> pd.DataFrame:
        """It has no rows if no candidate is judged on the variants."""
        return self._of_candidates("candidate-variants")

    def _of_candidates(self, name: str) -> pd.DataFrame:
        parts = self._report.tables().get(name, [pd.DataFrame(columns=COLUMNS[name])])
        return _plain_copy(pd.concat(parts, ignore_index=True))

    @cached_property
    def _traced(self) -> Report:
        """The report with every iteration. They need much memory, so they are made on demand."""
        report = self._report
        panel = Panel(report.ellipsoid, report.tolerance)
        results = check_stations(report.dataset.stations, panel, True, advance=lambda _: None)
        return replace(report, traces=results.traces)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write the files of `crosscheck report` into this folder."""
        from crosscheck.report import files  # here, since it loads Matplotlib

        with replacing(Path(folder), files.MARKS) as staging:
            files.write_report(self._traced, self._words, staging, advance=lambda _: None)

    def _repr_markdown_(self) -> str:
        """What a notebook shows. The verdict is first: pytest shows only the start of a repr."""
        found = markdown.bullets(findings.findings(self._report))
        readings = [markdown.text(line, limit=10_000) for line in self._report.dataset.readings]
        return markdown.document(*whole_verdict(self._report), found, *readings)

    def __repr__(self) -> str:
        return markdown.plain(self._repr_markdown_()).rstrip()


def compare(
    stations: Table | ArrayLike | None = None,
    variants: Table | None = None,
    *,
    ellipsoid: str | Ellipsoid = "manual",
    tolerance: float = 1e-6,
    errata: bool = False,
    encoding: str | None = None,
    columns: str | None = None,
    strict: bool = False,
    candidates: Mapping[str, Algorithm] | None = None,
) -> CompareResult:
    """Check the manual's formulas against pyproj on these tables, as `crosscheck report` does.

    Each table is a path or a DataFrame. Stations may also be an array of shape (n, 3), in metres.
    With neither, the manual's tables are used. Bad input raises `InputError`, and notices are
    warnings. Nothing is written until `write` is called.

    Files are read as UTF-8, unless `encoding` names another, such as "cp1251".
    `columns` has the form of `--columns`, such as "station=Site,x=3,y=4,z=5". With `strict`, the
    result holds only if it has given values or candidates, and none of them was left unchecked.

    `candidates` are your own algorithms by their names, as for `--candidate`. Each is a function
    (x, y, z) -> lat, lon, h in metres and degrees, or a function and its signature.

    >>> compare([[6378137.0, 0.0, 0.0]]).stations[["station", "lat_deg", "verdict"]]
      station  lat_deg verdict
    0       1      0.0   agree
    """
    ellipsoid = as_ellipsoid(ellipsoid)
    if not isinstance(tolerance, numbers.Real):
        raise InputError(f"impossible tolerance {tolerance!r}. Give metres, such as 1e-6.")
    if not isinstance(columns, str | None):
        raise InputError('columns= takes text. Write it as in columns="station=Site,x=3,y=4,z=5".')
    if not isinstance(encoding, str | None):
        raise InputError('encoding= takes text. Write it as in encoding="cp1251".')
    panel = Panel(ellipsoid, float(tolerance))
    entrants = _as_entrants({} if candidates is None else candidates)
    if not isinstance(stations, str | os.PathLike | pd.DataFrame | None):
        stations = _as_frame(stations)
    station_file, variant_file = _as_input(stations, "stations"), _as_input(variants, "variants")

    notices: list[str] = []
    reading = Reading(notices.append, None, encoding, columns, ellipsoid, is_for_python=True)
    dataset = load([station_file] if station_file else [], variant_file, bool(errata), reading)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)

    words = []  # no command can repeat a run on tables or functions that are not in files
    is_in_memory = isinstance(station_file, InMemory) or isinstance(variant_file, InMemory)
    if not is_in_memory and not entrants:
        words = command_line.spelt(
            "report",
            stations=station_file,
            variants=variant_file,
            errata=bool(errata),
            encoding=encoding,
            columns=columns,
            ellipsoid=_spelt(ellipsoid),
            tolerance=panel.tolerance,
            strict=bool(strict),
        )
    report = check(dataset, panel, False, lambda _: None, entrants, bool(strict))
    return CompareResult(report, words)


def _spelt(ellipsoid: Ellipsoid) -> str:
    """The text for `--ellipsoid`. An object's name is used only if it gives the same constants."""
    with suppress(InputError):
        if Ellipsoid.parse(ellipsoid.name) == ellipsoid:
            return ellipsoid.name
    return Ellipsoid(ellipsoid.a, ellipsoid.e2).name


def _as_entrants(candidates: Mapping[str, Algorithm]) -> list[Entrant]:
    remedy = 'Write it as in candidates={"Bowring": function, "Torge": (function, signature)}.'
    if not isinstance(candidates, Mapping):
        raise InputError(f"candidates= takes a dictionary. {remedy}")
    entrants = []
    for name, entry in candidates.items():
        if not isinstance(name, str) or not name.strip() or name in BUILT_IN:
            raise InputError(
                f"a candidate cannot have the name {quoted(str(name))}. "
                f"Give it a name other than {', '.join(BUILT_IN)}."
            )
        is_pair = isinstance(entry, tuple | list) and len(entry) == 2
        function, signature = entry if is_pair else (entry, "")  # type: ignore[misc]
        if not callable(function) or not isinstance(signature, str):
            raise InputError(f"cannot read the candidate {quoted(name)}. {remedy}")
        candidate = Candidate(name, Copied.of(function), read_signature(signature), Path.cwd())
        entrants.append(Entrant(candidate, function))
    return entrants


def _as_frame(array: ArrayLike) -> pd.DataFrame:
    """Points, with their rows numbered from 1."""
    remedy = "Give a path, a DataFrame, or X, Y, Z in an array of shape (n, 3)."
    with suppress(TypeError):  # a single number has no length, and is refused below
        limit_rows(len(array), "the array of stations")  # type: ignore[arg-type]
    try:
        if np.iscomplexobj(array):
            raise TypeError("they are complex")
        xyz: Floats = np.ma.filled(np.ma.asarray(array, dtype=float), np.nan)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the stations are not numbers ({error}). {remedy}") from None
    if xyz.ndim != 2 or xyz.shape[1] != 3 or not len(xyz):
        raise InputError(f"the stations have the shape {xyz.shape}. {remedy}")
    if len(bad := np.flatnonzero(~np.isfinite(xyz).all(axis=1))):
        raise InputError(f"the station at index {bad[0]} is not finite. Correct or remove it.")
    names = pd.RangeIndex(1, len(xyz) + 1, name="station")
    return pd.DataFrame(xyz, names, ["x", "y", "z"], copy=False)


def _as_input(table: Table | None, kind: str) -> Path | InMemory | None:
    if table is None:
        return None
    if isinstance(table, str | os.PathLike):
        return Path(table)
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"the {kind} are a {type(table).__name__}. Give a path or a DataFrame.")
    return cells_of(table, f"the DataFrame of {kind}")


def _plain_copy(table: pd.DataFrame) -> pd.DataFrame:
    """A copy with text in place of categories, as a CSV file would give it."""
    return table.astype(dict.fromkeys(table.select_dtypes("category"), object))
