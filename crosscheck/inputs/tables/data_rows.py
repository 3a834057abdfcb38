"""The lines of one table of stations: each is a row, a damaged row, or something else."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from crosscheck.dataset import Given
from crosscheck.inputs.numbers import has_coordinate, is_number, size_of
from crosscheck.inputs.plausibility import has_height
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.accounting import LineKind, kind_of_other_line
from crosscheck.inputs.tables.cells import Row, cell_at, has_width, with_name_joined, wrong_length
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.tables.points import LARGE_M, SMALL_M
from crosscheck.inputs.tables.splitting import WORKBOOK
from crosscheck.records import Floats

_KILOMETRES = re.compile(r"\d{3}[.,]\d{3}")
_STARTS_AS_A_NUMBER = re.compile(r"[-−+NSEW ]*\d")
_DATE = re.compile(r"[0-3]\d [01]\d (19|20)\d\d")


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
    without_position: list[str] = field(default_factory=list)
    """The name or the place of each line that gives a B, L or H and no X, Y, Z."""


def read_data_rows(layout: Layout) -> DataRows:
    table, sheet = layout.table, layout.table.sheet
    columns: dict[int, list[str]] = {column: [] for column in layout.wanted}
    lines: list[int] = []
    rows = DataRows(columns, lines)
    comment_marks = sheet.comment_marks(table.splitter, lambda row: is_a_row(row.cells, layout))
    for row in sheet.rows(table.splitter, strict=True):
        if row.mark not in comment_marks and (cells := _cells_of_a_row(row, layout)):
            lines.append(row.line)
            rows.kinds.append(LineKind.ROW)
            for column, kept in columns.items():
                kept.append(cell_at(cells, column))
            if row.mark and not rows.first_marked:
                rows.first_marked = row
        else:
            rows.kinds.append(kind_of_other_line(row, table))
            if rows.kinds[-1] is not LineKind.HEADER and _gives_b_l_or_h(row, layout):
                name = "" if layout.name_column is None else cell_at(row.cells, layout.name_column)
                rows.without_position.append(name or sheet.source.place(row.line))
    return rows


def _gives_b_l_or_h(row: Row, layout: Layout) -> bool:
    """Of a line that is not a row. A comment or a sentence gives nothing."""
    if row.mark or row.line <= layout.table.header.row.line:
        return False
    is_in_columns = not layout.table.splitter.is_spaced or len(row.cells) == layout.table.width
    cells = [cell_at(row.cells, column) for column in layout.given.all]
    return is_in_columns and any(_STARTS_AS_A_NUMBER.match(cell) for cell in cells)


def is_a_row(cells: list[str], layout: Layout) -> bool:
    """Rule 4: a line is a row if its X, Y and Z are numbers, of any size, and are not a date."""
    xyz = layout.xyz_of(cells)
    are_numbers = all(map(is_number, xyz)) and not _DATE.fullmatch(" ".join(xyz))
    return are_numbers and _keeps_xyz_in_place(cells, layout)


def _cells_of_a_row(row: Row, layout: Layout) -> list[str] | None:
    """The cells of a row, or None for any other line. A misplaced row is an error."""
    table, cells = layout.table, _with_its_name_whole(row.cells, layout)
    if row.line <= table.header.row.line:
        is_a_title = any(cell.endswith((":", "=")) for cell in cells[: min(layout.xyz) or 1])
        if not is_a_title and _is_clearly_a_point(cells, layout) and is_a_row(cells, layout):
            table.sheet.source.fault(row.line, "a row is above the header. Move it below.")
        return None
    if row.line <= table.sample[0].line and headers.numbers_the_columns(cells):
        return None
    if is_a_row(cells, layout):
        return cells
    if not _is_damaged(cells, layout):
        return None
    if _keeps_xyz_in_place(cells, layout):
        return cells  # its bad cell is named when the numbers are read
    # Above the first row of a CSV file, `Base: 3500000.0 2000000.0 4900000.0` is one cell of text.
    is_at_the_top = row.line < table.sample[0].line and not table.header.headings
    if not is_at_the_top or any(map(is_number, cells)):
        table.sheet.source.fault(row.line, wrong_length(cells, table.width))
    return None


def _is_damaged(cells: list[str], layout: Layout) -> bool:
    """Whether a line that is not a row holds a part of one. Such a line is not a remark."""
    if any(map(has_coordinate, cells)):
        return True
    if max(layout.powers) > 0 and len(_KILOMETRES.findall(" ".join(cells))) >= 2:
        return True
    xyz = layout.xyz_of(cells)
    has_two_numbers = sum(map(is_number, xyz)) >= 2
    if not layout.table.splitter.is_spaced:
        return has_two_numbers or any(cell.startswith("#") for cell in xyz)  # as in #REF!
    # Between spaces, a sentence may have small numbers in any place.
    large = [cell for cell in cells if abs(size_of(cell)) >= LARGE_M]
    return len(large) >= 2 or (len(large) == 1 and has_two_numbers)


def _with_its_name_whole(cells: list[str], layout: Layout) -> list[str]:
    """Between spaces, a row may be too long because its name is several words. Join those."""
    table, column = layout.table, layout.labels.get("station")
    if len(cells) <= table.width or not table.splitter.is_spaced or column is None:
        return cells
    # If a column of words follows the names, the row may be correct without a change.
    next_cell = cell_at(table.sample[0].cells, column + 1)
    if next_cell and not is_number(next_cell) and _is_clearly_a_point(cells, layout):
        return cells
    for width in range(table.width, len(cells)):  # a remark may follow the row, too
        joined = with_name_joined(cells, column, width, is_number)
        if is_a_row(joined, layout):
            return joined
    return cells


def _keeps_xyz_in_place(cells: list[str], layout: Layout) -> bool:
    """Whether X, Y and Z are in their columns, though the row may be longer or shorter."""
    splitter, width = layout.table.splitter, layout.table.width
    if has_width(cells, width) or splitter is WORKBOOK:
        return True
    if len(cells) < width:
        # An empty cell is invisible between spaces. Between commas, a decimal comma may hide it.
        shows_gaps = not splitter.is_spaced and splitter.separator != ","
        cannot_shift = shows_gaps or not layout.has_numbers_after_xyz
        return (cannot_shift and len(cells) > max(layout.xyz)) or _is_clearly_a_point(cells, layout)
    surplus = cells[width:]
    # If a line end is lost, the next row's labels and its X follow.
    if any(map(has_coordinate, surplus[: min(layout.xyz) + 1])):
        return False
    # One decimal comma among points, as in `3512888,954`, splits a coordinate into two cells.
    rejoined = [f"{cells[column]},{cells[column + 1]}" for column in layout.xyz if column < width]
    if splitter.separator == "," and layout.has_decimal_points and any(map(is_number, rejoined)):
        return False
    ends_in_a_remark = all(map(is_number, layout.xyz_of(cells))) and not is_number(surplus[0])
    return ends_in_a_remark or _is_clearly_a_point(cells, layout)


def _is_clearly_a_point(cells: list[str], layout: Layout) -> bool:
    """Whether the row is a point, with no coordinate as small as a standard deviation."""
    xyz = np.array([size_of(cell) for cell in layout.xyz_of(cells)])
    xyz *= 10.0 ** np.array(layout.powers)
    return bool((abs(xyz) >= SMALL_M).all() and has_height(xyz, layout.ellipsoid))
