"""Whether one line of a table of stations is a row, a damaged row, or a remark."""

import re

import numpy as np

from crosscheck.inputs.numbers import has_coordinate, is_number, size_of
from crosscheck.inputs.tables.cells import SPACED, cell_at, has_width, with_name_joined
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.tables.points import LARGE_M, SMALL_M, has_height

_DATE = re.compile(r"[0-3]\d [01]\d (19|20)\d\d")


def is_a_row(xyz: list[str]) -> bool:
    """Rule 4: a line is a row if its X, Y and Z are numbers, of any size, and are not a date."""
    return all(map(is_number, xyz)) and not _DATE.fullmatch(" ".join(xyz))


def is_damaged(cells: list[str], layout: Layout) -> bool:
    """Of a line that is no row: whether it holds a part of one, and so is no remark."""
    if any(map(has_coordinate, cells)):
        return True
    xyz = layout.xyz_of(cells)
    has_two_numbers = sum(map(is_number, xyz)) >= 2
    if layout.outline.sheet.cut not in SPACED:
        return has_two_numbers or any(cell.startswith("#") for cell in xyz)  # as in #REF!
    # Between spaces, a sentence may have small numbers in any place.
    large = [cell for cell in cells if abs(size_of(cell)) >= LARGE_M]
    return len(large) >= 2 or (len(large) == 1 and has_two_numbers)


def with_its_name_whole(cells: list[str], layout: Layout) -> list[str]:
    """Between spaces, a row may be too long because its name is several words. Join those."""
    outline = layout.outline
    may_be_split = len(cells) > outline.width and outline.sheet.cut in SPACED
    if may_be_split and "station" in layout.columns and not _is_surely_a_point(cells, layout):
        for width in range(outline.width, len(cells)):  # a remark may follow the row, too
            joined = with_name_joined(cells, layout.columns["station"], width, is_number)
            if len(joined) == width and is_a_row(layout.xyz_of(joined)):
                return joined
    return cells


def keeps_xyz_in_place(cells: list[str], layout: Layout) -> bool:
    """Whether X, Y and Z are in their columns, though the row may be longer or shorter."""
    width = layout.outline.width
    if has_width(cells, width) or layout.outline.sheet.cut == "xlsx":
        return True
    if len(cells) < width:
        return _short_row_keeps_xyz(cells, layout)
    return _long_row_keeps_xyz(cells, layout)


def _short_row_keeps_xyz(cells: list[str], layout: Layout) -> bool:
    """It may have left out its last cells.

    But between spaces, a gap anywhere loses a cell. And between commas, a decimal comma may hide
    the loss of one.
    """
    shows_gaps = layout.outline.sheet.cut not in (*SPACED, "csv")
    return (shows_gaps and len(cells) > max(layout.triple)) or _is_surely_a_point(cells, layout)


def _long_row_keeps_xyz(cells: list[str], layout: Layout) -> bool:
    """It may end in a remark. But it may also be two rows, or have a number that a comma split."""
    xyz, surplus = layout.xyz_of(cells), cells[layout.outline.width :]
    if sum(map(has_coordinate, surplus)) >= 2:
        return False
    has_lost_its_points = layout.has_decimal_points and not any("." in cell for cell in xyz)
    if layout.outline.sheet.cut == "csv" and has_lost_its_points:
        return False
    ends_in_a_remark = is_a_row(xyz) and not is_number(surplus[0])
    return ends_in_a_remark or _is_surely_a_point(cells, layout)


def _is_surely_a_point(cells: list[str], layout: Layout) -> bool:
    """It is a point, and no coordinate is as small as a standard deviation or split decimals."""
    xyz = np.array([size_of(cell_at(cells, column)) for column in layout.triple])
    xyz *= 10.0 ** np.array(layout.powers)
    return bool((abs(xyz) >= SMALL_M).all() and has_height(xyz, layout.ellipsoid))
