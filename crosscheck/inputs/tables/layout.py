"""The layout of a table of stations: which column has which role, and in which unit."""

from dataclasses import dataclass
from functools import cached_property

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.numbers import is_number
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import columns, headers
from crosscheck.inputs.tables.cells import cell_at, has_width
from crosscheck.inputs.tables.given_columns import GivenColumns, find_given
from crosscheck.inputs.tables.labels import find_the_names, headed_labels
from crosscheck.inputs.tables.neighbours import Neighbours
from crosscheck.inputs.tables.points import Numbers, Triple
from crosscheck.inputs.tables.station_headings import StationTables
from crosscheck.inputs.tables.table import Table
from crosscheck.inputs.units import LENGTH_UNITS


@dataclass(frozen=True)
class Layout:
    table: Table
    xyz: Triple
    units: list[str]
    labels: dict[str, int]
    """The columns of any of `station`, `number` and `tag`."""
    given: GivenColumns
    guessed: dict[str, int]
    """The roles that neither the user nor a heading gave."""
    is_stated: bool
    """Whether the user gave the columns of X, Y and Z."""
    has_sure_names: bool
    """Whether the user or a header that fits says where each name begins and ends."""
    ellipsoid: Ellipsoid

    @property
    def source(self) -> Source:
        return self.table.sheet.source

    @property
    def values(self) -> set[int]:
        return {*self.xyz, *self.given.all}

    @cached_property
    def wanted(self) -> list[int]:
        return sorted({*self.values, *self.labels.values()})

    @property
    def xyz_and_names(self) -> list[int]:
        return [column for column in (*self.xyz, self.name_column) if column is not None]

    @property
    def name_column(self) -> int | None:
        return self.labels.get("station", self.labels.get("number"))

    @cached_property
    def powers(self) -> list[int]:
        """The powers of ten that turn X, Y and Z into metres."""
        return [LENGTH_UNITS.get(unit, 0) for unit in self.units]

    @cached_property
    def width(self) -> int:
        """A header with separators has a heading for each column, even if most rows are longer."""
        table, headings = self.table, len(self.table.header.headings)
        is_above_all = table.header.is_separated and "x" not in self.guessed
        is_headed = is_above_all and table.header.columns and max(self.wanted) < headings
        return min(table.width, headings) if is_headed else table.width

    @cached_property
    def neighbours(self) -> Neighbours:
        rows = [row.cells for row in self.table.sample]
        whole = [cells for cells in rows if has_width(cells, self.width)]
        splitter, names = self.table.splitter, self.labels.get("station")
        return Neighbours(whole or rows, splitter, self.width, self.wanted, names, self.xyz)

    @property
    def is_confirmed(self) -> bool:
        """Whether the user or the header, cell by cell, says that these are X, Y and Z."""
        header, table = self.table.header, self.table
        numeric = [c for c in range(table.width) if all(map(is_number, table.column(c)))]
        has_separators = header.is_separated and not table.splitter.is_spaced
        is_over_its_cells = has_separators or (header.fits and numeric == sorted(self.xyz))
        return self.is_stated or (is_over_its_cells and "x" not in self.guessed)

    @property
    def headings(self) -> list[str]:
        """The headings that are certainly above their own columns."""
        header = self.table.header
        if not header.columns and not header.is_separated:  # a sentence may fit by chance
            return []
        return self.given.headings or ([] if "x" in self.guessed else header.headings)

    def xyz_of(self, cells: list[str]) -> list[str]:
        x, y, z = self.xyz
        return [cell_at(cells, x), cell_at(cells, y), cell_at(cells, z)]


def find_layout(table: Table, kind: StationTables) -> Layout:
    """Guess what the user has not stated, or raise `NoColumns`."""
    header = table.header
    _require_the_stated_headings(table, kind)
    headed = kind.triples(header.headings)
    units = [table.unit_of(column) for column in header.columns] or ["", "", ""]
    stated = kind.stated_xyz(headed)
    xyz = stated or _guess_xyz(table, kind, headed)
    guessed = {}
    if stated or (xyz in headed and not header.is_title):
        units = [table.unit_of(column) for column in xyz]
    else:  # a header that has moved keeps its units
        guessed = dict(zip("xyz", xyz, strict=True))
    given = find_given(table, xyz, kind.chosen)
    labels, names = headed_labels(table, kind, xyz), find_the_names(table, kind, xyz, given.all)
    has_sure_names = "station" in kind.chosen or (header.fits and (xyz in headed or not headed))
    if names is not None and "station" not in labels:
        labels["station"], guessed = names, {"station": names} | guessed
    is_stated = stated is not None
    return Layout(
        table, xyz, units, labels, given, guessed, is_stated, has_sure_names, kind.ellipsoid
    )


def _require_the_stated_headings(table: Table, kind: StationTables) -> None:
    headings = table.header.headings
    for role, heading in kind.words.worded.items():
        if role not in kind.words.claims(headings):
            among = f" among {headers.listed(headings[:12])}" if headings else ""
            remedy = f"Correct {table.sheet.source.columns_option()}"
            raise columns.NoColumns(f"no column {headers.listed([heading])}{among}. {remedy}")


def _guess_xyz(table: Table, kind: StationTables, headed: list[Triple]) -> Triple:
    columns.refuse_decimal_commas(table)
    if headed:
        powers = {own: [LENGTH_UNITS.get(table.unit_of(c), 0) for c in own] for own in headed}
        in_own_units = {own: Numbers(table, kind.ellipsoid, powers[own]) for own in headed}
        xyz = columns.choose_by_header(table, in_own_units)
        first = table.header.headings[0]
        lacks_names = 0 not in headed[0] and "station" in kind.words.claims([first])
    else:
        numbers = Numbers(table, kind.ellipsoid, [0, 0, 0])
        xyz = columns.choose_by_values(numbers)
        columns.refuse_other_coordinates(table, xyz)
        is_grouped = table.splitter.is_spaced and len(table.column(0)[0].split()) > 2
        lacks_names = is_grouped and not numbers.places([xyz])[0].on_the_ground
    if 0 in xyz and lacks_names:  # as when the name 101 has joined the number 454 181.182
        cause = "the names are missing, or have joined the first numbers"
        raise columns.Ambiguous(f"{cause}. Separate the cells by semicolons")
    return xyz
