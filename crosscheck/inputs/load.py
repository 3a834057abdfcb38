"""From the user's options to a dataset: choose each file's reader, and apply the errata."""

import csv
import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.dataset import Dataset, Erratum, Provenance, Stations, Variants
from crosscheck.errors import InputError, printable, quoted
from crosscheck.inputs.formats import crd, sinex, sp3, ssc
from crosscheck.inputs.names import Directory
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers, station_table, table, variant_table, xlsx

_GEODETIC = {"sinex": sinex, "ssc": ssc, "crd": crd, "sp3": sp3}

# The wheel carries the project's `data` folder inside the package; a checkout has it beside.
_PACKAGE = Path(__file__).parents[1]
_DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


@dataclass(frozen=True)
class Reading:
    """How to read the user's files, and where to send notices."""

    notify: Callable[[str], None]
    format: str | None = None
    encoding: str | None = None
    columns: str | None = None

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in (*table.FORMATS, *_GEODETIC):
            known = ", ".join([*table.FORMATS, *_GEODETIC])
            raise InputError(f"unknown format {quoted(self.format)}. Use one of: {known}.")

    def open(self, path: Path) -> Source:
        return Source(path, self.encoding, self.notify)

    def chosen(self) -> dict[str, int | str]:
        roles = {role: role for role in (*headers.STATIONS, *headers.VARIANTS, "name")}
        return headers.parse_columns(self.columns, roles)

    def table_kind(self) -> str:
        return self.format if self.format in table.FORMATS else "table"


def load(stations: Path | None, variants: Path | None, errata: bool, reading: Reading) -> Dataset:
    """With no files, the manual's tables; with stations alone, no variants."""
    built_in = Reading(reading.notify)
    how = reading if stations else built_in
    source = how.open(stations or _DATA / "stations.csv")
    points = _stations(source, how)
    provenance = {"stations": _provenance(stations, source, points.names, points.xyz)}

    lines = Variants([], np.empty((0, 3), dtype=int))
    if variants or not stations:
        # With two files, --format speaks of the stations: variants are always a table.
        how = replace(reading, format=None) if stations else reading if variants else built_in
        source = how.open(variants or _DATA / "variants.csv")
        directory = Directory("station", points.names)
        lines = variant_table.read(source, directory, how.table_kind(), how.chosen())
        provenance["variants"] = _provenance(variants, source, lines.names, lines.rows)

    dataset = Dataset(points, lines, _errata(points), False, provenance)
    if errata and not dataset.errata:
        reading.notify("--errata changes nothing: no known misprint occurs in these stations.")
    elif errata:
        corrected = Stations(points.names, dataset.other_reading())
        return replace(dataset, stations=corrected, corrected=True)
    return dataset


def files_in(folder: Path) -> list[Path]:
    """At any depth and in order, without hidden files and an office program's lock files."""
    found = [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file()
        and not any(
            part.startswith((".", "~$", "__MACOSX")) for part in path.relative_to(folder).parts
        )
        and path.name.lower() not in ("thumbs.db", "desktop.ini")
    ]
    if not found:
        raise InputError(
            f"{printable(str(folder), 500)}: the folder holds no file. Check its path."
        )
    return found


def _stations(source: Source, reading: Reading) -> Stations:
    name = reading.format
    if name is None and not xlsx.recognises(source):
        head = [text for _, text in islice(source.lines(), 100)]
        name = next((name for name, reader in _GEODETIC.items() if reader.recognises(head)), None)
    positions = Positions(source)
    if name in _GEODETIC:
        _GEODETIC[name].read(source, positions)
    else:
        station_table.read(source, positions, reading.table_kind(), reading.chosen())
    return positions.finish()


def _provenance(
    path: Path | None, source: Source, names: list[str], values: ArrayLike
) -> Provenance:
    digest = hashlib.sha256("\0".join(names).encode("utf-8", "replace"))
    digest.update(np.ascontiguousarray(values, dtype="<f8").tobytes())
    file = printable(path.name, limit=255) if path else "the manual's table"
    return Provenance(file, source.sha256, digest.hexdigest())


def _errata(stations: Stations) -> list[Erratum]:
    """Each erratum applies only where both the name and the printed value match."""
    found = []
    for entry in csv.DictReader((_DATA / "errata.csv").read_text("utf-8").splitlines()):
        axis, printed = "XYZ".index(entry["axis"]), float(entry["printed"])
        found += [
            Erratum(int(row), axis, printed, float(entry["corrected"]), entry["source"])
            for row in np.flatnonzero(stations.xyz[:, axis] == printed)
            if stations.names[row].upper().partition("@")[0] == entry["station"]
        ]
    return found
