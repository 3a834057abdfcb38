"""How a table is cut, and where its rows start: for stations, variants and answers alike."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from statistics import multimode
from typing import NamedTuple

from crosscheck.inputs.numbers import has_coordinate, is_moment
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import ALWAYS_COMMENT, Row, cell_at, trimmed
from crosscheck.inputs.tables.cuts import WIDE_GAPS, Cut
from crosscheck.inputs.tables.header_row import Header, TableKind, as_header, find_header
from crosscheck.inputs.tables.sheets import Sheet


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    cut: Cut
    top: list[Row]
    """The first lines that are not empty."""
    above: list[Row]
    header: Header
    sample: list[Row]
    """The first lines that look like rows."""
    width: int
    digits: Counter[int]
    """For each column, the characters of its values in the sample."""

    @property
    def weight(self) -> int:
        """Only three columns count, so that a cut gains nothing by splitting a date or an angle."""
        return sum(count for _, count in self.digits.most_common(3))

    def column(self, index: int) -> list[str]:
        return [cell_at(row.cells, index) for row in self.sample]

    def unit_of(self, column: int) -> str:
        """From a second line of the header, such as `m m m`, or else from the heading."""
        second_line, heading = cell_at(self.units, column), cell_at(self.header.headings, column)
        return headers.unit_in(second_line) or headers.unit_in(heading)

    @cached_property
    def units(self) -> list[str]:
        """The cells of a line below the header that gives a unit to each of X, Y and Z."""
        header, lines = self.header, []
        for row in self.above:
            if 0 < header.row.line < row.line and headers.is_units(row.cells):
                # Between spaces, empty cells are lost. Any number of them may have stood first.
                lost = max(len(header.headings) - len(row.cells), 0) if self.cut.is_spaced else 0
                lines += [[""] * count + row.cells for count in range(lost, -1, -1)]
        lines = [c for c in lines if all(headers.is_unit(cell_at(c, i)) for i in header.columns)]
        return min(lines, key=lambda cells: len({cells[i] for i in header.columns}), default=[])


class _Merit(NamedTuple):
    """What speaks for a cut, the weightiest first."""

    one_separator_parts_all: bool  # the headings and the values, so that an empty cell can be seen
    separator_is_in_every_row: bool
    digits_under_headings: int
    has_long_values: bool  # unlike a title with a few small numbers
    digits: int
    has_values_side_by_side: bool  # unlike a cut at each tab, where two tabs align the columns
    has_a_separator: bool
    geodetic_headings: int  # unlike a cut that leaves `Site Lat` over `ALFA 47.25`
    nearness_to_header_width: int


def find_table(sheet: Sheet, kind: TableKind) -> Table:
    """Take the cut that puts the most values under their headings; or else, that finds the most."""
    tables = [_cut_table(sheet, cut, kind) for cut in sheet.cuts]
    # A header may fit a few remarks by chance. So a cut that misses most values is never taken.
    most = max(table.weight for table in tables)
    likely = [table for table in tables if 2 * table.weight >= most]
    for at_spaces in [t for t in likely if t.cut.separator == " " and _is_even(t, kind)]:
        likely = [t for t in likely if not _joins_columns(t, at_spaces, kind)]
    return max(likely, key=lambda table: _merit(table, kind))


def _is_even(table: Table, kind: TableKind) -> bool:
    """Whether the last value of every row is in the same column."""
    rows = [[i for i, cell in enumerate(row.cells) if kind.is_value(cell)] for row in table.sample]
    return len({tuple(columns[-1:]) for columns in rows}) == 1


def _joins_columns(table: Table, at_spaces: Table, kind: TableKind) -> bool:
    """Whether this is the cut at wide gaps, and it joins columns that `at_spaces` separates.

    In right-aligned columns, `0 30.0` has a single space where `0  0.0` has a wide gap.
    """
    if table.cut is not WIDE_GAPS:
        return False
    cells = {cell for row in table.sample for cell in row.cells if " " in cell}
    ends = {cell: cell.rpartition(" ")[2] for cell in cells}
    joined = [cell for cell, end in ends.items() if kind.is_value(end) or is_moment(end)]
    if any(has_coordinate(cell.partition(" ")[0]) for cell in joined):
        # `4888903.200 12` is also one number with grouped decimals, so the header may decide.
        is_one_number = all(map(kind.is_value, joined)) and not at_spaces.header.fits
        return not (is_one_number and _is_even(table, kind))
    return not all(map(kind.is_value, joined)) and not _is_even(table, kind)


def _merit(table: Table, kind: TableKind) -> _Merit:
    header = table.header
    headed = [table.digits[column] for column in header.columns]
    parts_all = header.is_separated and not _leaves_values_uncut(table, kind)
    is_aligned = table.cut is WIDE_GAPS and not _leaves_values_uncut(table, kind)
    if not all(headed) or not (header.fits or header.is_separated or is_aligned):
        headed = []
    if not table.sample:
        misfit = 0 if header.is_separated and header.columns else 1
    elif header.headings:
        misfit = abs(len(header.headings) - table.width)
    else:
        misfit = 1  # no header is worse than one that fits, and better than a bad one
    return _Merit(
        one_separator_parts_all=bool(headed) and parts_all,
        separator_is_in_every_row=_parts_every_row_alike(table, kind),
        digits_under_headings=sum(headed),
        has_long_values=any(_is_long_value(c, kind) for row in table.sample for c in row.cells),
        digits=table.weight,
        has_values_side_by_side=not _has_empty_column_among_values(table),
        has_a_separator=not table.cut.is_spaced,
        geodetic_headings=sum(map(headers.is_geodetic, header.headings)) if header.fits else 0,
        nearness_to_header_width=-misfit,
    )


def _leaves_values_uncut(table: Table, kind: TableKind) -> bool:
    """In a file with tabs, a row may have spaces instead. Then a cell holds a value and more."""
    rows = [row for row in table.top if not row.mark]
    cells = [cell_at(row.cells, column) for row in rows for column in table.header.columns]
    return any(_is_long_value(c.partition(" ")[0], kind) and not kind.is_value(c) for c in cells)


def _parts_every_row_alike(table: Table, kind: TableKind) -> bool:
    """Whether its separator stands equally often in every row, and leaves no two values joined."""
    if table.cut.is_spaced or not table.sample or _has_empty_column_among_values(table):
        return False
    rows = table.sample + [row for row in table.top if has_coordinate(row.text) and not row.mark]
    texts = {cell for row in rows for cell in row.cells if " " in cell and not kind.is_value(cell)}
    joins_values = any(_is_long_value(word, kind) for text in texts for word in text.split(" "))
    return len({len(row.cells) for row in rows}) == 1 and not joins_values


def _has_empty_column_among_values(table: Table) -> bool:
    columns = [column for column, _ in table.digits.most_common(3)]
    between = range(min(columns, default=0), max(columns, default=0))
    return table.cut.separator == "\t" and any(not any(table.column(c)) for c in between)


def _is_long_value(cell: str, kind: TableKind) -> bool:
    """Longer than a year, a day or a count."""
    return len(cell) > 4 and kind.is_value(cell)


def _first_rows(top: list[Row], cut: Cut, kind: TableKind) -> list[Row]:
    """The lines that have enough values, below the first one that names the columns."""
    lines = [row for row in top if row.mark not in ALWAYS_COMMENT]
    values = {row.line: list(filter(kind.is_value, row.cells)) for row in lines}
    rows = [row for row in lines if len(values[row.line]) >= kind.least_values]
    # Lines that could be comments, titles or remarks with a date count only if there are no others.
    rows = [row for row in rows if not row.mark] or rows
    rows = [row for row in rows if any(_is_long_value(c, kind) for c in row.cells)] or rows
    naming = next((row for row in top if as_header(row, [], cut, kind).columns), None)
    if naming is None:
        return rows
    if below := [row for row in rows if row.line > naming.line]:
        return below
    if naming.mark:  # a comment at the end, which heads nothing
        return rows
    damaged = [row for row in lines if len(values[row.line]) >= 2 or has_coordinate(row.text)]
    return [row for row in damaged if row.line > naming.line]


def _cut_table(sheet: Sheet, cut: Cut, kind: TableKind) -> Table:
    top = sheet.top(cut)
    sample = _first_rows(top, cut, kind)
    above = [row for row in top if not sample or row.line < sample[0].line]
    header = find_header(above, sample, cut, kind)

    # Of two lengths that are as common, the shorter is taken: the other rows may end in a remark.
    commonest = min(multimode(len(row.cells) for row in sample), default=0)
    width = max((len(trimmed(r.cells)) for r in sample if len(r.cells) == commonest), default=0)
    if header.columns and header.fits:
        width = max(len(trimmed(header.headings)), max(header.columns) + 1)
    digits = Counter[int]()
    for row in sample:  # a comma at the end of a value is a separator that this cut has left
        digits.update({i: len(c.rstrip(",")) for i, c in enumerate(row.cells) if kind.is_value(c)})
    return Table(sheet, cut, top, above, header, sample, width, digits)
