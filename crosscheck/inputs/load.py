"""Load a dataset: choose a reader for each file, and apply the errata."""

import csv
import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.dataset import GIVEN_ROLES, Dataset, Erratum, Given, Provenance, Stations, Variants
from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.errors import InputError, printable, quoted
from crosscheck.inputs.columns_option import parse_columns
from crosscheck.inputs.formats import crd, rinex, sinex, sp3, ssc
from crosscheck.inputs.how_read import HowRead, counted, few_files, few_notices
from crosscheck.inputs.names import Directory
from crosscheck.inputs.positions import Positions, unique_names
from crosscheck.inputs.source import InMemory, NoPositions, Source
from crosscheck.inputs.tables import headers, splitting, station_table, xlsx
from crosscheck.inputs.tables.station_headings import StationTables
from crosscheck.inputs.variants import read_variants

_FORMATS = {"rinex": rinex, "sinex": sinex, "ssc": ssc, "crd": crd, "sp3": sp3}

# In a wheel, the `data` folder is inside the package. In a checkout, it is beside the package.
_PACKAGE = Path(__file__).parents[1]
_DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"
_BUILT_IN = "the manual's table"


@dataclass(frozen=True)
class Reading:
    """How to read the user's files, and where to send notices."""

    notify: Callable[[str], None]
    format: str | None = None
    encoding: str | None = None
    columns: str | None = None
    ellipsoid: Ellipsoid = MANUAL
    is_for_python: bool = False
    """Whether messages name the keywords of `compare` instead of the options of a command."""

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in (*splitting.FORMATS, *_FORMATS):
            known = ", ".join([*splitting.FORMATS, *_FORMATS])
            raise InputError(f"unknown format {quoted(self.format)}. Use one of: {known}.")

    def open(self, path: Path | InMemory) -> Source:
        wanted_part = rinex.header_of if self.format in (None, "rinex") else lambda _: None
        return Source(path, self.encoding, self.notify, wanted_part, self.is_for_python)

    def chosen(self) -> dict[str, int | str]:
        roles = {role: role for role in (*headers.STATIONS, *headers.VARIANTS, *GIVEN_ROLES)}
        option = "columns=" if self.is_for_python else "--columns"
        return parse_columns(self.columns, roles | {"name": "station"}, option)

    def table_kind(self) -> str:
        return self.format if self.format in splitting.FORMATS else "table"


def load(
    stations: Sequence[Path | InMemory],
    variants: Path | InMemory | None,
    errata: bool,
    reading: Reading,
) -> Dataset:
    """Read the files. The default is the manual's tables, and stations alone have no variants."""
    notices: list[str] = []
    dataset = _load(stations, variants, errata, replace(reading, notify=notices.append))
    for notice in few_notices(notices):
        reading.notify(notice)
    return dataset


def _load(
    stations: Sequence[Path | InMemory],
    variants: Path | InMemory | None,
    errata: bool,
    reading: Reading,
) -> Dataset:
    built_in = Reading(reading.notify)
    how = reading if stations else built_in
    points, digest, readings = _stations(stations or [_DATA / "stations.csv"], how)
    if not stations:
        readings = [HowRead().line(_BUILT_IN, len(points.names), "station")]
    provenance = {"stations": _provenance(stations, digest, points.names, points.xyz)}

    lines = Variants([], np.empty((0, 3), dtype=int))
    if variants or not stations:
        # With two files, --format applies to the stations, because variants are always a table.
        how = reading if variants else built_in
        if stations:
            how = replace(reading, format=None)
        source = how.open(variants or _DATA / "variants.csv")
        directory = Directory("station", points.names)
        lines = read_variants(source, directory, how.table_kind(), how.chosen())
        paths = [variants] if variants else []
        provenance["variants"] = _provenance(paths, source.sha256, lines.names, lines.rows)
        how_read = source.how_read if variants else HowRead()
        readings.append(how_read.line(provenance["variants"].file, len(lines.names), "variant"))

    dataset = Dataset(points, lines, _errata(points), False, provenance, readings, bool(stations))
    if errata and not dataset.errata:
        reading.notify("--errata changes nothing: no known misprint occurs in these stations.")
    elif errata:
        corrected = replace(points, xyz=dataset.other_reading())
        return replace(dataset, stations=corrected, corrected=True)
    return dataset


def files_in(folder: Path) -> list[Path]:
    """List the files of a folder and its subfolders, except hidden files and lock files."""
    found = [p for p in sorted(folder.rglob("*")) if p.is_file() and not _is_hidden(p, folder)]
    if not found:
        name = printable(str(folder), 500)
        raise InputError(f"{name}: the folder holds no file. Check its path.")
    return found


def _is_hidden(path: Path, folder: Path) -> bool:
    parts = path.relative_to(folder).parts
    is_marked = any(part.startswith((".", "~$", "__MACOSX")) for part in parts)
    return is_marked or path.name.lower() in ("thumbs.db", "desktop.ini")


def _stations(
    paths: Sequence[Path | InMemory], reading: Reading
) -> tuple[Stations, str, list[str]]:
    """The stations of all the files, a SHA-256, and how each file was read.

    The hash is of the one file, or of the files' hashes. Among several files, one that holds no
    position is skipped.
    """
    files: list[Path | InMemory] = []
    for path in paths:
        files += files_in(path) if isinstance(path, Path) and path.is_dir() else [path]
    names, tags, parts, given, digests, skipped = list[str](), list[str](), [], [], [], []
    readings: list[str] = []
    unchecked, without_position = list[str](), list[str]()
    highest_number = 0
    for file in dict.fromkeys(files):
        try:
            source = reading.open(file)
            positions = _positions(source, reading)
            parts.append(positions.finish())
        except NoPositions as error:
            skipped.append(error)
            continue
        names += positions.names
        tags += positions.tags
        unchecked += positions.unchecked
        without_position += positions.without_position
        highest_number = max(highest_number, positions.highest_number)
        given += positions.given or [(None, len(positions.names))]
        digests.append(source.sha256)
        name = printable(file.name, limit=255)
        readings.append(source.how_read.line(name, len(positions.names), "station"))
        source.limit_rows(len(names))
    if not parts:
        raise skipped[0]
    readings = few_files(readings)
    if skipped:
        readings.append(f"Left out: {counted(len(skipped), 'file')} with no position.")
    for refusal in skipped:
        reading.notify(refusal.notice)
    notify: Callable[[str], None] = source.notice
    digest = digests[0]
    if len(files) > 1:
        notify, digest = reading.notify, hashlib.sha256("".join(digests).encode()).hexdigest()
    names = unique_names(notify, names, tags, highest_number)
    unchecked = list(dict.fromkeys(unchecked))
    stations = Stations(names, np.vstack(parts), Given.joined(given), unchecked, without_position)
    return stations, digest, readings


def _positions(source: Source, reading: Reading) -> Positions:
    name = reading.format
    if name is None and not source.frame and not xlsx.recognises(source):
        head = [text for _, text in islice(source.lines(), 100)]
        name = next((name for name, reader in _FORMATS.items() if reader.recognises(head)), None)
    positions = Positions(source)
    if name in _FORMATS:
        _FORMATS[name].read(source, positions)
    else:
        kind = StationTables(reading.chosen(), reading.ellipsoid)
        station_table.read(source, positions, reading.table_kind(), kind)
    return positions


def _provenance(
    paths: Sequence[Path | InMemory], sha256: str, names: list[str], values: ArrayLike
) -> Provenance:
    digest = hashlib.sha256("\0".join(names).encode("utf-8", "replace"))
    digest.update(np.ascontiguousarray(values, dtype="<f8").tobytes())
    file = printable(", ".join(path.name or "." for path in paths), limit=255)
    return Provenance(file or _BUILT_IN, sha256, digest.hexdigest())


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
