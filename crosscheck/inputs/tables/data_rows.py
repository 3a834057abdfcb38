"""The lines of one table of stations, sorted into rows, remarks and damaged rows."""

import re
from dataclasses import dataclass, field

import numpy as np

from crosscheck.inputs.numbers import has_coordinate, is_number, size_of
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import (
    ALWAYS_COMMENT,
    SPACED,
    Row,
    cell_at,
    has_width,
    is_blank,
    with_name_joined,
    wrong_length,
)
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.tables.ledger import Fate, Ledger
from crosscheck.inputs.tables.outline import Outline
from crosscheck.inputs.tables.plain import read_plain
from crosscheck.inputs.tables.points import LARGE_M, SMALL_M, has_height
from crosscheck.inputs.tables.station_headings import StationTables
from crosscheck.records import Floats

_DATE = re.compile(r"[0-3]\d [01]\d (19|20)\d\d")


@dataclass
class DataRows:
    """A table's cells by role, with each row's line in the file."""

    columns: dict[str, list[str]]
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

    def drop_comments(self, marks: set[str]) -> None:
        """Take out the rows that start with one of these marks."""
        dropped = {line for line, mark in self.marked.items() if mark in marks}
        if dropped:
            kept = [index for index, line in enumerate(self.lines) if line not in dropped]
            self.lines = [self.lines[index] for index in kept]
            self.columns = {role: [own[i] for i in kept] for role, own in self.columns.items()}
            self.marked = {line: m for line, m in self.marked.items() if line not in dropped}
            fates = self.ledger.lines
            fates[Fate.ROW] = [line for line in fates[Fate.ROW] if line not in dropped]
            fates[Fate.LIKE_A_ROW] += dropped


def read_data_rows(
    source: Source, outline: Outline, layout: Layout | None, subject: StationTables
) -> DataRows:
    """Read one table to its end. Without a layout, only that end is sought."""
    rows = DataRows({role: [] for role in layout.columns} if layout else {})
    header = outline.header.row if outline.header else Row(0, [])
    first_line = outline.sample[0].line if outline.sample else 0
    titles = {row.text for row in outline.above}  # these may be repeated atop each pasted page
    for row in outline.sheet.rows(outline.start, strict=layout is not None):
        if layout and header.line < row.line != outline.end:
            if row.line == first_line and not rows.lines and _take_all(source, layout, row, rows):
                break
            if _take(row, layout, rows):
                continue
        is_new = bool(row.cells) and row.text not in titles and row.line > first_line
        if row.line == outline.end or (is_new and subject.ends_table(row)):
            rows.end = row.line
            break
        rows.comment_marks.add(row.mark)
        rows.ledger.enter(row, _fate(row, header))
    return rows


def is_a_row(xyz: list[str]) -> bool:
    """Rule 4: a line is a row if its X, Y and Z are numbers, of any size, and are not a date."""
    return all(map(is_number, xyz)) and not _DATE.fullmatch(" ".join(xyz))


def _take_all(source: Source, layout: Layout, first: Row, rows: DataRows) -> bool:
    """Keep all the lines from this one on, if they are plain."""
    plain = read_plain(source, layout, first.line)
    if plain is None:
        return False
    rows.columns = {r: plain[r].tolist() for r in layout.columns if plain[r].dtype == object}
    if "x" not in rows.columns:
        rows.xyz = np.column_stack([plain[axis] for axis in "xyz"])
    rows.lines = list(range(first.line, first.line + len(plain)))
    rows.ledger.lines[Fate.ROW] += rows.lines
    return True


def _take(row: Row, layout: Layout, rows: DataRows) -> bool:
    """Keep the line if it is a row, even a damaged one."""
    if not row.cells or row.mark in ALWAYS_COMMENT or headers.numbers_the_columns(row.cells):
        return False
    cells, outline = row.cells, layout.outline
    if len(cells) > outline.width and outline.sheet.cut in SPACED and not row.mark:
        cells = _with_its_name_whole(cells, layout)
    xyz = [cell_at(cells, column) for column in layout.triple]
    is_in_place = has_width(cells, outline.width) or _has_not_slipped(cells, xyz, layout)
    if not (is_in_place and is_a_row(xyz)):
        is_title = not (rows.lines or outline.header or is_in_place or any(map(is_number, cells)))
        if row.mark or is_title or not _is_damaged(cells, xyz, outline.sheet.cut):
            return False
    if not is_in_place:
        rows.faults.append((row.line, wrong_length(cells, outline.width)))
        return True
    rows.lines.append(row.line)  # a cell that is no number is refused when the numbers are read
    rows.ledger.enter(row, Fate.ROW)
    for role, column in layout.columns.items():
        rows.columns[role].append(cell_at(cells, column))
    if row.mark:
        rows.marked[row.line] = row.mark
    return True


def _with_its_name_whole(cells: list[str], layout: Layout) -> list[str]:
    """Between spaces, a row may be too long because its name is several words."""
    if "station" in layout.columns and not _is_sure_point(cells, layout):
        for width in range(layout.outline.width, len(cells)):  # a remark may follow, too
            joined = with_name_joined(cells, layout.columns["station"], width, is_number)
            if len(joined) == width and is_a_row([cell_at(joined, c) for c in layout.triple]):
                return joined
    return cells


def _has_not_slipped(cells: list[str], xyz: list[str], layout: Layout) -> bool:
    """Of a row of another length than the table's: whether X, Y, Z are still in their places.

    Between spaces a gap loses a cell, and between commas a decimal comma adds one.
    """
    cut, width = layout.outline.sheet.cut, layout.outline.width
    if cut == "xlsx":
        return True
    if len(cells) < width:
        has_lost_its_end = cut not in (*SPACED, "csv") and len(cells) > max(layout.triple)
        return has_lost_its_end or _is_sure_point(cells, layout)
    if sum(map(has_coordinate, cells[width:])) >= 2:  # a lost line end has brought the next row up
        return False
    if cut == "csv" and not any("." in cell for cell in xyz) and layout.has_decimal_points:
        return False
    return (is_a_row(xyz) and not is_number(cells[width])) or _is_sure_point(cells, layout)


def _is_sure_point(cells: list[str], layout: Layout) -> bool:
    """No coordinate is so small that it could be a standard deviation, or a number's decimals."""
    xyz = np.array([size_of(cell_at(cells, column)) for column in layout.triple])
    xyz *= 10.0 ** np.array(layout.powers)
    return bool((abs(xyz) >= SMALL_M).all() and has_height(xyz, layout.ellipsoid))


def _is_damaged(cells: list[str], xyz: list[str], cut: str) -> bool:
    """Of a line that is no row: whether it holds a part of one, and so is no remark."""
    if any(map(has_coordinate, cells)):
        return True
    has_two_numbers = sum(map(is_number, xyz)) >= 2
    if cut not in SPACED:
        return has_two_numbers or any(cell.startswith("#") for cell in xyz)  # as in #REF!
    large = sum(abs(size_of(cell)) >= LARGE_M for cell in cells)
    return large >= 2 or (large == 1 and has_two_numbers)  # a sentence may have small numbers


def _fate(row: Row, header: Row) -> Fate:
    if is_blank(row.cells):
        return Fate.EMPTY
    if (
        row.cells == header.cells
        or headers.is_units(row.cells)
        or headers.numbers_the_columns(row.cells)
    ):
        return Fate.HEADER
    if sum(map(is_number, row.cells)) >= StationTables.least_values or has_coordinate(row.text):
        return Fate.LIKE_A_ROW
    return Fate.REMARK
