"""A line of a table as cells, whichever file it comes from."""

from typing import NamedTuple

from crosscheck.errors import quoted
from crosscheck.inputs.tables.splitting import WORKBOOK, Splitter

ALWAYS_COMMENT = ("#", "//")
ANOTHER_HEADER = "another header starts here, with other columns. Give all rows the same columns."
SIDE_BY_SIDE = "two tables stand side by side. Put one below the other."


class Row(NamedTuple):
    """A line, with its trimmed cells. An empty line or a drawn line (`-----`) has none."""

    line: int
    cells: list[str]
    text: str = ""
    mark: str = ""
    """The mark of a comment that the line starts with. The first cell keeps it too."""


def trimmed(cells: list[str]) -> list[str]:
    """Remove the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def has_width(cells: list[str], width: int) -> bool:
    """Whether the row has `width` cells. Further empty cells are ignored."""
    return len(cells) >= width and not any(cells[width:])


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def wrong_length(cells: list[str], width: int, splitter: Splitter) -> str:
    """The message for a row whose cells may have shifted out of their columns."""
    if splitter is WORKBOOK:
        beside = quoted(cell_at(cells, width))
        cause = f"{beside} is right of the table, and the row's cells may have moved"
        remedy = "Put each under its heading, leave an empty column before a note"
        return f"{cause}. {remedy}, or remove a row that is no part of the table."
    count = f"{len(cells)} cell(s) where the table has {width}"
    if len(cells) < width:
        remedy = "Write a dash for a missing value, and put a name of several words in quotes"
        return f"the row is too short: {count}. {remedy}; or mark it as a comment with #."
    remedy = "Quote any cell that holds the separator, give each row its own line"
    return f"the row is too long: {count}. {remedy}, or remove what is surplus."


def doubtful_comment(row: Row) -> str:
    remedy = f"Remove its {row.mark} to have it read, or put # and a space before it"
    return f"{quoted(row.cells[0])} may start a row or a comment. {remedy}."
