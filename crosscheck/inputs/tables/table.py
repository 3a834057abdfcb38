"""Find how a table of stations, variants or answers is split, and where its rows start."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from statistics import multimode
from typing import NamedTuple

from crosscheck.inputs.numbers import has_coordinate, is_date_or_time
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.aligned import at_blank_positions
from crosscheck.inputs.tables.cells import ALWAYS_COMMENT, Row, cell_at, doubtful_comment, trimmed
from crosscheck.inputs.tables.header_row import (
    Header,
    TableKind,
    as_header,
    find_header,
    separated_headings,
)
from crosscheck.inputs.tables.sheets import Sheet
from crosscheck.inputs.tables.splitting import WIDE_GAPS, Splitter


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
    length: int
    """The usual number of cells in a row, with any empty ones at its end."""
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
        is_the_files_mark = row.mark in (self.header.row.mark, top.mark) and row != top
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

    has_one_separator_for_all: bool  # for headings and values, so an empty cell is visible
    separator_is_in_every_row: bool
    digits_under_headings: int
    has_long_values: bool  # unlike a title with a few small numbers
    digits: int
    has_values_side_by_side: bool  # false if pairs of tabs align the columns
    has_a_separator: bool
    geodetic_headings: int  # too few if `Site Lat` is left above `ALFA 47.25`
    nearness_to_header_width: int


def find_table(sheet: Sheet, kind: TableKind) -> Table:
    """Try each splitter on the first lines of the sheet, and take that with the best `_Score`."""
    tables = [_split_table(sheet, splitter, kind) for splitter in sheet.splitters]
    # A header may fit a few remarks by chance. So reject a splitter that misses most values.
    most = max(table.weight for table in tables)
    likely = [table for table in tables if 2 * table.weight >= most]
    for at_spaces in [t for t in likely if t.splitter.separator == " " and _is_even(t, kind)]:
        likely = [t for t in likely if not _joins_columns(t, at_spaces, kind)]
    table = max(likely, key=lambda table: _score(table, kind))
    return _aligned(table, kind) or table


def _aligned(table: Table, kind: TableKind) -> Table | None:
    """The same table cut by position, if its rows are aligned with its header."""
    header, rows = table.header.row, [row.text for row in table.sample]
    if not table.splitter.is_spaced or not table.header.columns or not rows:
        return None
    text = header.text.replace(header.mark, " " * len(header.mark), 1)
    if not (splitter := at_blank_positions(text, rows, table.splitter)):
        return None
    headings = splitter.split(text)
    columns = kind.headed_columns(headings)
    has_values = all(kind.is_value(splitter.split(row)[c] or "0") for row in rows for c in columns)
    if not columns or not has_values or separated_headings(headings, kind) != headings:
        return None
    cut = [splitter.split(row) for row in rows]
    is_even = table.header.fits and all(len(row.cells) == table.width for row in table.sample)
    if is_even and cut != [row.cells for row in table.sample]:
        return None  # no cell is missing or surplus, so the positions agree only by chance
    header = header._replace(cells=splitter.split(header.text))
    own = Header(header, headings, columns, is_separated=True, fits=True, is_title=False)
    return _split_table(table.sheet, splitter, kind, own)


def _is_even(table: Table, kind: TableKind) -> bool:
    """Whether the last value of every row is in the same column."""
    rows = [[i for i, cell in enumerate(row.cells) if kind.is_value(cell)] for row in table.sample]
    return len({tuple(columns[-1:]) for columns in rows}) == 1


def _joins_columns(table: Table, at_spaces: Table, kind: TableKind) -> bool:
    """Whether the table is split at wide gaps, which join columns that `at_spaces` separates.

    In right-aligned columns, `0 30.0` has a single space where `0  0.0` has a wide gap.
    """
    if table.splitter is not WIDE_GAPS:
        return False
    cells = {cell for row in table.sample for cell in row.cells if " " in cell}
    ends = {cell: cell.rpartition(" ")[2] for cell in cells}
    joined = [cell for cell, end in ends.items() if kind.is_value(end) or is_date_or_time(end)]
    if any(has_coordinate(cell.partition(" ")[0]) for cell in joined):
        # `4888903.200 12` is also one number with grouped decimals, so the header may decide.
        is_one_number = all(map(kind.is_value, joined)) and not at_spaces.header.fits
        return not (is_one_number and _is_even(table, kind))
    return not all(map(kind.is_value, joined)) and not _is_even(table, kind)


def _score(table: Table, kind: TableKind) -> _Score:
    header = table.header
    headed = [table.digits[column] for column in header.columns]
    separates_all = header.is_separated and not _leaves_values_joined(table, kind)
    is_aligned = table.splitter is WIDE_GAPS and not _leaves_values_joined(table, kind)
    if not all(headed) or not (header.fits or header.is_separated or is_aligned):
        headed = []
    if not table.sample:
        width_mismatch = 0 if header.is_separated and header.columns else 1
    elif header.headings:
        width_mismatch = abs(len(header.headings) - table.width)
    else:
        width_mismatch = 1  # no header is worse than one that fits, and better than a bad one
    return _Score(
        has_one_separator_for_all=bool(headed) and separates_all,
        separator_is_in_every_row=_separates_rows_equally(table, kind),
        digits_under_headings=sum(headed),
        has_long_values=any(_is_long_value(c, kind) for row in table.sample for c in row.cells),
        digits=table.weight,
        has_values_side_by_side=not _has_empty_column_among_values(table),
        has_a_separator=not table.splitter.is_spaced,
        geodetic_headings=sum(map(headers.is_geodetic, header.headings)) if header.fits else 0,
        nearness_to_header_width=-width_mismatch,
    )


def _leaves_values_joined(table: Table, kind: TableKind) -> bool:
    """In a file with tabs, a row may have spaces instead. Then a cell holds a value and more."""
    rows = [row for row in table.top if not row.mark]
    cells = [cell_at(row.cells, column) for row in rows for column in table.header.columns]
    return any(_is_long_value(c.partition(" ")[0], kind) and not kind.is_value(c) for c in cells)


def _separates_rows_equally(table: Table, kind: TableKind) -> bool:
    """Whether its separator occurs equally often in every row, and separates all values."""
    if table.splitter.is_spaced or not table.sample or _has_empty_column_among_values(table):
        return False
    rows = table.sample + [row for row in table.top if has_coordinate(row.text) and not row.mark]
    texts = {cell for row in rows for cell in row.cells if " " in cell and not kind.is_value(cell)}
    joins_values = any(_is_long_value(word, kind) for text in texts for word in text.split(" "))
    return len({len(row.cells) for row in rows}) == 1 and not joins_values


def _has_empty_column_among_values(table: Table) -> bool:
    columns = [column for column, _ in table.digits.most_common(3)]
    between = range(min(columns, default=0), max(columns, default=0))
    return table.splitter.separator == "\t" and any(not any(table.column(c)) for c in between)


def _is_long_value(cell: str, kind: TableKind) -> bool:
    """Longer than a year, a day or a count."""
    return len(cell) > 4 and kind.is_value(cell)


def _first_rows(top: list[Row], splitter: Splitter, kind: TableKind) -> list[Row]:
    """The lines that have enough values, below the first one that names the columns."""
    lines = [row for row in top if row.mark not in ALWAYS_COMMENT or row.text[1:2].isdigit()]
    values = {row.line: list(filter(kind.is_value, row.cells)) for row in lines}
    rows = [row for row in lines if len(values[row.line]) >= kind.least_values]
    # Lines that could be comments, titles or remarks with a date count only if there are no others.
    rows = [row for row in rows if not row.mark] or rows
    rows = [row for row in rows if any(_is_long_value(c, kind) for c in row.cells)] or rows
    naming = next((row for row in top if as_header(row, [], splitter, kind).columns), None)
    if naming is None:
        return rows
    if below := [row for row in rows if row.line > naming.line]:
        return below
    if naming.mark:  # a comment at the end, with no rows below it
        return rows
    damaged = [row for row in lines if len(values[row.line]) >= 2 or has_coordinate(row.text)]
    return [row for row in damaged if row.line > naming.line]


def _split_table(
    sheet: Sheet, splitter: Splitter, kind: TableKind, header: Header | None = None
) -> Table:
    top = sheet.top(splitter)
    sample = _first_rows(top, splitter, kind)
    above = [row for row in top if not sample or row.line < sample[0].line]
    header = header or find_header(above, sample, splitter, kind)

    commonest = _usual_length([row.cells for row in sample], kind)
    width = max((len(trimmed(r.cells)) for r in sample if len(r.cells) == commonest), default=0)
    if header.columns and header.fits:
        width = max(len(trimmed(header.headings)), max(header.columns) + 1)
    digits = Counter[int]()
    for row in sample:  # a comma at the end of a value is a separator that was left there
        digits.update({i: len(c.rstrip(",")) for i, c in enumerate(row.cells) if kind.is_value(c)})
    return Table(sheet, splitter, top, above, header, sample, width, commonest, digits)


def _usual_length(rows: list[list[str]], kind: TableKind) -> int:
    """Of two equally common lengths, take the shorter if the other rows end in a remark."""
    lengths = multimode(map(len, rows))
    with_value = [
        len(cells) for cells in rows if len(cells) in lengths and kind.is_value(cells[-1])
    ]
    return max(with_value, default=min(lengths, default=0))
