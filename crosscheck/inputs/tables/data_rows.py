"""The lines of one table of stations: each is a row, a damaged row, or something else."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from crosscheck.dataset import Given
from crosscheck.inputs.numbers import LARGE_M, has_coordinate, has_digits, is_number, size_of
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.accounting import REMARKS, LineKind, kind_of_other_line
from crosscheck.inputs.tables.cells import Row, cell_at, has_width, wrong_length
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.typed import is_empty
from crosscheck.records import Floats

_KILOMETRES = re.compile(r"\d{4}[.,]\d{3}.*\d{3}[.,]\d{3}|\d{3}[.,]\d{3}.*\d{4}[.,]\d{3}")
_STARTS_AS_A_NUMBER = re.compile(r"[-−+NSEW ]*\d")
_DATE = re.compile(r"[0-3]\d [01]\d (19|20)\d\d")
_NO_VALUE = {"nan", "null", "none", "missing", "unknown", "?", "н/д"}


@dataclass
class DataRows:
    """The cells of each column that is read; each row's line; and the kind of every line."""

    columns: Mapping[int, Sequence[str]]
    lines: Sequence[int]
    kinds: list[LineKind] = field(default_factory=list)
    xyz: Floats | None = None
    given: Given | None = None
    """The coordinates and the given values, in place of their cells, if the fast path read them."""
    first_marked: Row | None = None
    captions: list[Row] = field(default_factory=list)
    """The remarks, comments and repeated headers. Another table may start below one."""
    without_position: list[str] = field(default_factory=list)
    """The name or the place of each line that gives a B, L or H and no X, Y, Z."""


def read_data_rows(layout: Layout) -> DataRows:
    table, sheet = layout.table, layout.table.sheet
    columns: dict[int, list[str]] = {column: [] for column in layout.wanted}
    lines: list[int] = []
    rows = DataRows(columns, lines)
    comment_marks = sheet.comment_marks(table.splitter, lambda row: _is_whole(row, layout))
    for row in sheet.rows(table.splitter, strict=True):
        if row.mark not in comment_marks and (cells := _cells_of_a_row(row, layout)):
            lines.append(row.line)
            rows.kinds.append(LineKind.ROW)
            for column, kept in columns.items():
                kept.append(cell_at(cells, column))
            if row.mark and not rows.first_marked:
                rows.first_marked = row
        else:
            _add_other_line(rows, row, layout)
    return rows


def _add_other_line(rows: DataRows, row: Row, layout: Layout) -> None:
    if row.mark and _is_whole(row, layout):
        layout.table.refuse_a_doubtful_comment(row, layout.name_column)
    kind = kind_of_other_line(row, layout.table)
    if kind in REMARKS and _is_in_the_columns(row, layout):
        name = "" if layout.name_column is None else cell_at(row.cells, layout.name_column)
        if any(_STARTS_AS_A_NUMBER.match(cell_at(row.cells, c)) for c in layout.given.all):
            rows.without_position.append(name or layout.source.place(row.line))
        kind = _kind_without_xyz(row.cells, name, layout) or kind
    if kind in REMARKS or (row.cells and row.cells == layout.table.header.row.cells):
        rows.captions.append(row)
    rows.kinds.append(kind)


def _is_in_the_columns(row: Row, layout: Layout) -> bool:
    """Unlike a title, a comment or a sentence."""
    table = layout.table
    has_its_cells = not table.splitter.is_spaced or has_width(row.cells, table.width)
    return has_its_cells and not row.mark and row.line > table.header.row.line


def _kind_without_xyz(cells: list[str], name: str, layout: Layout) -> LineKind | None:
    """`LOST,NA,NA,NA` has no position. Nor has a row with only a name and a date."""
    if _is_another_lists_row(cells, layout):
        return LineKind.EMPTY
    xyz = layout.xyz_of(cells)
    says_so = any(xyz) and all(is_empty(cell) or cell.lower() in _NO_VALUE for cell in xyz)
    has_other_values = not all(xyz) and has_digits(cell for cell in cells if cell != name)
    return LineKind.NO_POSITION if name and (says_so or has_other_values) else None


def _is_another_lists_row(cells: list[str], layout: Layout) -> bool:
    """Of two lists side by side, the one that the user chose may be the shorter."""
    return layout.is_stated and not any(cell_at(cells, column) for column in layout.wanted)


def _is_whole(row: Row, layout: Layout) -> bool:
    cells = layout.neighbours.cells_in_place(row)
    return cells is not None and _has_xyz(cells, layout)


def _has_xyz(cells: list[str], layout: Layout) -> bool:
    """A line is a row if its X, Y and Z are numbers, of any size, and are not a date."""
    xyz = layout.xyz_of(cells)
    return all(map(is_number, xyz)) and not _DATE.fullmatch(" ".join(xyz))


def _cells_of_a_row(row: Row, layout: Layout) -> list[str] | None:
    """The cells of a row, or None for any other line. A misplaced row is an error."""
    table, cells = layout.table, layout.neighbours.cells_in_place(row)
    if row.line <= table.sample[0].line and _is_above_the_table(row, layout):
        return None
    if cells is row.cells and len(cells) == layout.width and _has_xyz(cells, layout):
        return cells  # as most rows are
    if _is_another_lists_row(row.cells, layout) or not _holds_values(row.cells, layout):
        return None
    if cells is None:
        layout.source.fault(row.line, wrong_length(row.cells, layout.width, table.splitter))
    return cells  # if a cell is bad, it is named when the numbers are read


def _is_above_the_table(row: Row, layout: Layout) -> bool:
    """Whether the line is a title or a header. A row above the header is an error."""
    table = layout.table
    if row.line > table.header.row.line:
        return headers.numbers_the_columns(row.cells)
    is_a_title = any(cell.endswith((":", "=")) for cell in row.cells[: min(layout.xyz) or 1])
    if not is_a_title and _is_whole(row, layout) and has_coordinate(row.text):
        layout.source.fault(row.line, "a row is above the header. Move it below.")
    return True


def _holds_values(cells: list[str], layout: Layout) -> bool:
    """Whether a line holds a point or a part of one. Such a line is not a remark."""
    if any(map(has_coordinate, cells)) or _KILOMETRES.search(" ".join(cells)[:1000]):
        return True
    xyz = layout.xyz_of(cells)
    has_two_numbers = sum(map(is_number, xyz)) >= 2
    if not layout.table.splitter.is_spaced:
        return has_two_numbers or any(cell.startswith("#") for cell in xyz)  # as in #REF!
    # Between spaces, a sentence may have small numbers in any place.
    large = [cell for cell in cells if abs(size_of(cell)) * 10 ** max(layout.powers) >= LARGE_M]
    return len(large) >= 2 or (len(large) == 1 and has_two_numbers)
