"""Find how a table of stations, variants or answers is split, and where its rows start."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import multimode
from typing import NamedTuple

from crosscheck.inputs.numbers import decimals_of, has_coordinate
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.aligned import at_blank_positions
from crosscheck.inputs.tables.cells import ALWAYS_COMMENT, Row, cell_at, doubtful_comment, trimmed
from crosscheck.inputs.tables.header_row import (
    Header,
    TableKind,
    as_header,
    find_header,
    joins_headings,
)
from crosscheck.inputs.tables.sheets import Sheet
from crosscheck.inputs.tables.splitting import WIDE_GAPS, Splitter
from crosscheck.inputs.typed import is_marked_angle


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    splitter: Splitter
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
        """Only three columns count, so that splitting a date or an angle gives no advantage."""
        return sum(count for _, count in self.digits.most_common(3))

    def column(self, index: int) -> list[str]:
        return [cell_at(row.cells, index) for row in self.sample]

    def refuse_a_doubtful_comment(self, row: Row, name_column: int | None) -> None:
        """The whole row `#1` may have that name. So may `*GLSV`, which a footnote explains."""
        first, top = row.cells[0], self.top[0]
        starts_the_file = row.mark == top.mark != "*" and row != top  # a note on * may come first
        is_the_files_mark = starts_the_file or row.mark == self.header.row.mark
        if row.mark in ALWAYS_COMMENT:
            is_doubtful = name_column == 0 and first[0] == "#" and first[1:2].isdigit()
        else:
            is_doubtful = bool(first[1:2].strip()) and not is_the_files_mark
        if is_doubtful and row.line > self.header.row.line:
            self.sheet.source.fault(row.line, doubtful_comment(row))

    def unit_of(self, column: int, headings: list[str] | None = None) -> str:
        """From a second line of the header, such as `m m m`, or else from the heading."""
        heading = cell_at(headings or self.header.headings, column)
        return headers.unit_in(cell_at(self.units, column)) or headers.unit_in(heading)

    @cached_property
    def units(self) -> list[str]:
        """The cells of a line below the header that gives a unit to each of X, Y and Z."""
        header, lines = self.header, []
        for row in self.above:
            if 0 < header.row.line < row.line and headers.is_units(row.cells):
                # Between spaces, empty cells are lost. Any number of them may have come first.
                missing = max(len(header.headings) - len(row.cells), 0)
                lost = missing if self.splitter.is_spaced else 0
                lines += [[""] * count + row.cells for count in range(lost, -1, -1)]
        lines = [c for c in lines if all(headers.is_unit(cell_at(c, i)) for i in header.columns)]
        return min(lines, key=lambda cells: len({cells[i] for i in header.columns}), default=[])


class _Score(NamedTuple):
    """The reasons for choosing a splitter, the most important first."""

    has_one_separator: bool  # for the header and the rows, so that an empty cell is visible
    keeps_values_apart: bool
    digits_under_headings: int
    digits: int
    header_fits: bool


def find_table(sheet: Sheet, kind: TableKind) -> Table:
    """Try each splitter on the first lines of the sheet, and take that with the best `_Score`."""
    tables = [_split_table(sheet, splitter, kind) for splitter in sheet.splitters]
    # A header may fit a few remarks by chance. So reject a splitter that misses most values.
    most = max(table.weight for table in tables)
    likely = [table for table in tables if 2 * table.weight >= most]
    table = max(likely, key=lambda table: _score(table, kind))
    if table.splitter.is_spaced and table.header.columns and table.sample:
        return _aligned(table, kind) or table
    return table


def _score(table: Table, kind: TableKind) -> _Score:
    rows, header = _rows_with_any_damaged(table), table.header
    is_in_place = header.fits or header.is_separated or table.splitter is WIDE_GAPS
    headed = [table.digits[column] for column in header.columns] if is_in_place else []
    is_joined = any(_joins_values(cell, table, kind) for cells in rows for cell in cells)
    return _Score(
        has_one_separator=_has_one_separator(table, kind, rows, is_joined),
        keeps_values_apart=not is_joined and not _only_aligns(table),
        digits_under_headings=sum(headed) if all(headed) else 0,
        digits=table.weight,
        header_fits=header.fits,
    )


def _has_one_separator(
    table: Table, kind: TableKind, rows: list[list[str]], is_joined: bool
) -> bool:
    """Two of three signs: it is in the header, equal in all rows, and between all values."""
    header = table.header
    if table.splitter.is_spaced or _only_aligns(table):
        return False
    if header.columns and not header.is_separated:
        return False
    has_values = all(_starts_with_a_value(table.column(c), kind) for c in header.columns)
    is_in_the_header = header.is_separated and has_values
    return is_in_the_header + (len(set(map(len, rows))) == 1) + (not is_joined) >= 2


def _starts_with_a_value(cells: list[str], kind: TableKind) -> bool:
    """Whether any cell does. A flag may follow the value."""
    return any(kind.is_value(cell) or kind.is_value(cell.partition(" ")[0]) for cell in cells)


def _rows_with_any_damaged(table: Table) -> list[list[str]]:
    """A row that is split badly may have too few values for the sample."""
    start = table.header.row.line or min((row.line for row in table.sample), default=0)
    others = [row for row in table.top if row.line > start and has_coordinate(row.text)]
    return [row.cells for row in table.sample + others if not row.mark]


def _only_aligns(table: Table) -> bool:
    """Whether pairs of tabs leave an empty column without a heading among the values."""
    columns = [column for column, _ in table.digits.most_common(3)]
    between = range(min(columns, default=0), max(columns, default=0))
    headings = table.header.headings if table.header.fits else []
    has_a_gap = any(not any(table.column(c)) and not cell_at(headings, c) for c in between)
    return table.splitter.separator == "\t" and has_a_gap


def _joins_values(cell: str, table: Table, kind: TableKind) -> bool:
    """As `4888903.200 1` does. Between separators, a remark may hold small numbers."""
    if " " not in cell or kind.is_value(cell) or is_marked_angle(cell):
        return False
    return has_coordinate(cell) or (
        table.splitter.is_spaced and any(map(decimals_of, cell.split()))
    )


def _aligned(table: Table, kind: TableKind) -> Table | None:
    """The same table cut by position, if its rows are aligned with its header."""
    row, lines = table.header.row, [row.text for row in table.sample]
    text = row.text.replace(row.mark, " " * len(row.mark), 1)
    if not (splitter := at_blank_positions(text, lines, table.splitter)):
        return None
    headings, cut = splitter.split(text), list(map(splitter.split, lines))
    columns = kind.headed_columns(headings)
    values = [cell_at(cells, column) for cells in cut for column in columns]
    has_values = all(map(kind.is_value, filter(None, values)))
    if not columns or not has_values or not _are_whole(headings, text, kind):
        return None
    if _is_complete(table) and cut != [row.cells for row in table.sample]:
        return None  # the positions agree only by chance
    row = row._replace(cells=splitter.split(row.text))
    header = Header(row, headings, columns, is_separated=True, fits=True, is_title=False)
    return _split_table(table.sheet, splitter, kind, header)


def _are_whole(headings: list[str], text: str, kind: TableKind) -> bool:
    """Whether the cut of this text neither joins two headings nor splits one, as `Point name`."""
    pairs = [f"{left} {right}" for left, right in pairwise(headings) if left and right]
    is_split = any(pair in text and kind.knows(pair) for pair in pairs)
    return not is_split and not any("  " in h or joins_headings(h, kind) for h in headings)


def _is_complete(table: Table) -> bool:
    """Whether each row has one cell for each heading. A count of words may agree by chance."""
    is_even = all(len(row.cells) == table.width for row in table.sample)
    return table.header.fits and is_even and table.splitter.separator != " "


def _first_rows(top: list[Row], splitter: Splitter, kind: TableKind) -> list[Row]:
    """The lines that look like rows, below the first one that names the columns."""
    naming = next((row for row in top if as_header(row, [], splitter, kind).columns), None)
    below = [row for row in top if naming and row.line > naming.line]
    if rows := _like_rows(below, kind):
        return rows
    if naming is None or naming.mark:  # a comment at the end may name the columns too
        return _like_rows(top, kind)
    return [row for row in below if has_coordinate(row.text)]  # damaged rows


def _like_rows(lines: list[Row], kind: TableKind) -> list[Row]:
    """Possible comments, and remarks with a date or a count, are taken only if nothing else is."""
    rows = [row for row in lines if sum(map(kind.is_value, row.cells)) >= kind.least_values]
    rows = [row for row in rows if not row.mark] or rows
    return [row for row in rows if any(len(c) > 4 and kind.is_value(c) for c in row.cells)] or rows


def _split_table(
    sheet: Sheet, splitter: Splitter, kind: TableKind, header: Header | None = None
) -> Table:
    top = sheet.top(splitter)
    sample = _first_rows(top, splitter, kind)
    above = [row for row in top if not sample or row.line < sample[0].line]
    header = header or find_header(above, sample, splitter, kind)
    length = _usual_length([row.cells for row in sample], kind)
    width = max((len(trimmed(row.cells)) for row in sample if len(row.cells) == length), default=0)
    if header.columns and header.fits:
        width = max(len(trimmed(header.headings)), max(header.columns) + 1)
    digits = Counter[int]()
    for row in sample:  # a comma at the end of a value is a separator that was left there
        digits.update({i: len(c.rstrip(",")) for i, c in enumerate(row.cells) if kind.is_value(c)})
    return Table(sheet, splitter, top, above, header, sample, width, digits)


def _usual_length(rows: list[list[str]], kind: TableKind) -> int:
    """Of two equally common lengths, take the longer, unless only its rows end in a remark."""
    lengths = multimode(map(len, rows))
    with_value = [len(row) for row in rows if len(row) in lengths and kind.is_value(row[-1])]
    return max(with_value or lengths, default=0)
