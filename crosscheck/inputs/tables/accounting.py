"""Classify the lines of a table, and report those that were skipped."""

from collections.abc import Callable
from enum import Enum, auto

from crosscheck.inputs.numbers import has_coordinate, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import Row
from crosscheck.inputs.tables.sheets import Sheet
from crosscheck.inputs.tables.table import Table


class LineKind(Enum):
    ROW = auto()
    HEADER = auto()
    EMPTY = auto()
    REMARK = auto()  # a title, a remark or a comment
    LIKE_A_ROW = auto()  # a remark that could have been a row
    NO_POSITION = auto()  # a station whose X, Y and Z are missing
    OTHER_TABLE = auto()


REMARKS = (LineKind.REMARK, LineKind.LIKE_A_ROW)


def kind_of_other_line(
    row: Row, table: Table, is_value: Callable[[str], bool] = is_number
) -> LineKind:
    """Classify a line that is not read as a row."""
    if not "".join(row.cells).strip("-–—"):  # a dash is how a table says that there is no value
        return LineKind.EMPTY
    is_units = row.cells == table.units[-len(row.cells) :]
    if is_units or headers.numbers_the_columns(row.cells) or row.cells == table.header.row.cells:
        return LineKind.HEADER
    if sum(map(is_value, row.cells)) >= 3 or has_coordinate(row.text):
        return LineKind.LIKE_A_ROW
    return LineKind.REMARK


def account_for_every_line(sheet: Sheet, kinds: list[LineKind]) -> None:
    """A line that is not a row, a header or empty is counted in a notice."""
    if missing := kinds.count(LineKind.NO_POSITION):
        place = sheet.source.place(sheet.first_line + kinds.index(LineKind.NO_POSITION))
        sheet.source.how_read.leave_out("station(s) without a position", missing, place)
        sheet.source.notice(
            f"skipped {missing} station(s) without a position, the first at {place}."
        )
    like_rows = kinds.count(LineKind.LIKE_A_ROW)
    if remarks := kinds.count(LineKind.REMARK) + like_rows:
        text = f"skipped {remarks} line(s) of titles, remarks or comments"
        first = kinds.index(LineKind.LIKE_A_ROW if like_rows else LineKind.REMARK)
        place = sheet.source.place(sheet.first_line + first)
        if like_rows:
            text += f"; {like_rows} could have been rows"
            sheet.source.how_read.leave_out("line(s) that could have been rows", like_rows, place)
        sheet.source.notice(f"{text}, the first at {place}.")
