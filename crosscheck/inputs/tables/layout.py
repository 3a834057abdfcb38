"""The layout of a table of stations: which column has which role, and in which unit."""

from dataclasses import dataclass
from functools import cached_property

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.numbers import is_number
from crosscheck.inputs.tables import columns, headers
from crosscheck.inputs.tables.cells import cell_at
from crosscheck.inputs.tables.given_columns import GivenColumns, find_given
from crosscheck.inputs.tables.labels import find_the_names, headed_labels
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
    is_certain: bool
    """Whether the user, a header or the points themselves show that these are X, Y, Z."""
    ellipsoid: Ellipsoid

    @property
    def wanted(self) -> list[int]:
        return sorted({*self.xyz, *self.labels.values(), *self.given.all})

    @property
    def name_column(self) -> int | None:
        return self.labels.get("station", self.labels.get("number"))

    @cached_property
    def powers(self) -> list[int]:
        """The powers of ten that turn X, Y and Z into metres."""
        return [LENGTH_UNITS.get(unit, 0) for unit in self.units]

    @cached_property
    def has_decimal_points(self) -> bool:
        cells = [cell for column in self.xyz for cell in self.table.column(column)]
        return sum("." in cell for cell in cells) > len(cells) / 2

    @cached_property
    def has_numbers_after_xyz(self) -> bool:
        after = max(self.xyz) + 1
        return any(is_number(cell) for row in self.table.sample for cell in row.cells[after:])

    @property
    def headings(self) -> list[str]:
        """The headings that are certainly above their own columns."""
        has_moved = "x" in self.guessed
        return self.given.headings or ([] if has_moved else self.table.header.headings)

    def xyz_of(self, cells: list[str]) -> list[str]:
        x, y, z = self.xyz
        return [cell_at(cells, x), cell_at(cells, y), cell_at(cells, z)]


def find_layout(table: Table, kind: StationTables) -> Layout:
    """Apply rules 1 to 3 and rule 6, or raise `NoColumns`."""
    header = table.header
    for role, heading in kind.words.worded.items():
        if role not in kind.words.claims(header.headings):
            among = f" among {headers.listed(header.headings[:12])}" if header.headings else ""
            remedy = f"Correct {table.sheet.source.columns_option()}"
            raise columns.NoColumns(f"no column {headers.listed([heading])}{among}. {remedy}")
    headed = kind.triples(header.headings)
    units = [table.unit_of(column) for column in header.columns] or ["", "", ""]
    numbers = Numbers(table, kind.ellipsoid, [LENGTH_UNITS.get(unit, 0) for unit in units])

    if stated := columns.choose_by_options(kind, headed):
        xyz = stated
    elif headed:
        columns.refuse_decimal_commas(table)
        xyz = columns.choose_by_header(table, headed, numbers)
    else:
        columns.refuse_decimal_commas(table)
        xyz = columns.choose_by_values(table, numbers)
        columns.refuse_other_coordinates(table, xyz)

    if stated or (xyz in headed and not header.is_title):
        guessed, is_certain = {}, True
        units = [table.unit_of(column) for column in xyz]
    else:  # a header that has moved keeps its units
        guessed = dict(zip("xyz", xyz, strict=True))
        is_certain = any(place.makes_points for place in numbers.places([xyz]))
    given = find_given(table, xyz, kind.chosen)
    labels, names = headed_labels(table, kind, xyz), find_the_names(table, kind, xyz, given.all)
    if names is not None and "station" not in labels:
        labels["station"], guessed = names, {"station": names} | guessed
    return Layout(table, xyz, units, labels, given, guessed, is_certain, kind.ellipsoid)
