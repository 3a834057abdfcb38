"""Go through the lines of one table of stations, and keep the cells of its rows."""

from dataclasses import dataclass, field

import numpy as np

from crosscheck.inputs.numbers import has_coordinate, is_number
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers, line_kinds
from crosscheck.inputs.tables.cells import ALWAYS_COMMENT, Row, cell_at, is_blank, wrong_length
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.tables.ledger import Fate, Ledger
from crosscheck.inputs.tables.outline import Outline
from crosscheck.inputs.tables.plain import read_plain
from crosscheck.inputs.tables.station_headings import StationTables
from crosscheck.records import Floats


@dataclass
class DataRows:
    """The cells of each column that is read, by its index; and each row's line in the file."""

    columns: dict[int, list[str]]
    lines: list[int] = field(default_factory=list)
    xyz: Floats | None = None
    """The coordinates, in place of their cells, if the short cut has read them."""
    faults: list[tuple[int, str]] = field(default_factory=list)
    marked: dict[int, str] = field(default_factory=dict)
    """The lines of the rows that start with `%`, `*` or `!`, and those marks."""
    comment_marks: set[str] = field(default_factory=set)
    """The marks that open a line which is no row."""
    ledger: Ledger = field(default_factory=Ledger)
    end: int | None = None
    """The line at which the next table starts."""

    def add(self, row: Row, cells: list[str]) -> None:
        self.lines.append(row.line)
        self.ledger.enter(row, Fate.ROW)
        for column, kept in self.columns.items():
            kept.append(cell_at(cells, column))
        if row.mark:
            self.marked[row.line] = row.mark

    def drop_comments(self, marks: set[str]) -> None:
        """Take out the rows that start with one of these marks."""
        dropped = {line for line, mark in self.marked.items() if mark in marks}
        if dropped:
            kept = [index for index, line in enumerate(self.lines) if line not in dropped]
            self.lines = [self.lines[index] for index in kept]
            self.columns = {c: [cells[i] for i in kept] for c, cells in self.columns.items()}
            self.marked = {line: m for line, m in self.marked.items() if line not in dropped}
            fates = self.ledger.lines
            fates[Fate.ROW] = [line for line in fates[Fate.ROW] if line not in dropped]
            fates[Fate.LIKE_A_ROW] += dropped


def read_data_rows(
    source: Source, outline: Outline, layout: Layout | None, subject: StationTables
) -> DataRows:
    """Read one table to its end. Without a layout, no row is kept, and only that end is sought."""
    rows = DataRows({column: [] for column in layout.wanted} if layout else {})
    header_line = outline.header.row.line if outline.header else 0
    first_line = outline.sample[0].line if outline.sample else 0
    titles = {row.text for row in outline.above}  # these may be repeated atop each pasted page
    for row in outline.sheet.rows(outline.start, strict=layout is not None):
        if row.line == outline.end:
            rows.end = row.line
            break
        if layout and row.line == first_line and not rows.lines and _keep_all(source, layout, rows):
            break
        if layout and row.line > header_line and _keep(row, layout, rows):
            continue
        may_be_a_header = row.cells and row.line > first_line and row.text not in titles
        if may_be_a_header and subject.ends_table(row):
            rows.end = row.line
            break
        rows.comment_marks.add(row.mark)
        rows.ledger.enter(row, _fate(row, outline))
    return rows


def _keep_all(source: Source, layout: Layout, rows: DataRows) -> bool:
    """Take the short cut, if all the lines from the first row on are plain. Say whether it did."""
    first_line = layout.outline.sample[0].line
    plain = read_plain(source, layout, first_line)
    if plain is None:
        return False
    rows.columns = {c: cells.tolist() for c, cells in plain.items() if cells.dtype == object}
    if not layout.given:
        rows.xyz = np.column_stack([plain[column] for column in layout.triple])
    rows.lines = list(range(first_line, first_line + len(plain[layout.triple[0]])))
    rows.ledger.lines[Fate.ROW] += rows.lines
    return True


def _keep(row: Row, layout: Layout, rows: DataRows) -> bool:
    """Keep a row, or note the fault of a damaged one. Return False for any other line."""
    if not row.cells or row.mark in ALWAYS_COMMENT:
        return False
    if not rows.lines and headers.numbers_the_columns(row.cells):
        return False
    cells = row.cells if row.mark else line_kinds.with_its_name_whole(row.cells, layout)
    is_in_place = line_kinds.keeps_xyz_in_place(cells, layout)
    if is_in_place and line_kinds.is_a_row(layout.xyz_of(cells)):
        rows.add(row, cells)
        return True

    # Above the first row, a line such as `Base: 1.5 2.5 3.5` in a CSV file is a title.
    is_at_the_top = not rows.lines and layout.outline.header is None
    is_title = is_at_the_top and not is_in_place and not any(map(is_number, cells))
    if row.mark or is_title or not line_kinds.is_damaged(cells, layout):
        return False
    if is_in_place:
        rows.add(row, cells)  # its bad cell is named when the numbers are read
    else:
        rows.faults.append((row.line, wrong_length(cells, layout.outline.width)))
    return True


def _fate(row: Row, outline: Outline) -> Fate:
    """What became of a line that is no row."""
    if is_blank(row.cells):
        return Fate.EMPTY
    is_the_header = outline.header is not None and row.cells == outline.header.row.cells
    if is_the_header or headers.is_units(row.cells) or headers.numbers_the_columns(row.cells):
        return Fate.HEADER
    if sum(map(is_number, row.cells)) >= StationTables.least_values or has_coordinate(row.text):
        return Fate.LIKE_A_ROW
    return Fate.REMARK
