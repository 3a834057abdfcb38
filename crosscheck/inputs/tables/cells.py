"""A line of a table as cells, whichever file it comes from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

SPACED = ("aligned", "text", "phrases", "mixed")
"""The cuts at spaces. In these an empty cell cannot be seen, and the cells after it move left."""
ALWAYS_COMMENT = ("#", "//")


class Row(NamedTuple):
    """A line, with its trimmed cells. An empty line and a rule such as `-----` have none."""

    line: int
    cells: list[str]
    text: str = ""
    mark: str = ""
    """The mark of a comment that the line starts with. The first cell keeps it too."""
    extra_lines: int = 0
    """A quoted cell may run on over further lines."""


class RowSource(Protocol):
    def __call__(self, start: int = 1, strict: bool = False) -> Iterator[Row]:
        """The rows from the line `start` on. A strict pass refuses broken quoting."""


@dataclass(frozen=True)
class Sheet:
    """A text file cut in one way, a table of a Markdown page, or a sheet of a workbook."""

    cut: str
    """A key of `cuts.SEPARATORS`, one of `SPACED`, `markdown` or `xlsx`."""
    rows: RowSource
    title: str = ""


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def has_width(cells: list[str], width: int) -> bool:
    """Whether there are so many cells. Empty ones after those do not count."""
    return len(cells) == width or (len(cells) > width and not any(cells[width:]))


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def with_name_joined(
    cells: list[str], column: int, width: int, is_value: Callable[[str], object]
) -> list[str]:
    """Mend a row that has too many cells because its name, in `column`, is several words."""
    end = column + len(cells) - width + 1
    if end <= column + 1 or any(map(is_value, cells[column:end])):
        return cells
    return [*cells[:column], " ".join(cells[column:end]), *cells[end:]]


def is_blank(cells: list[str]) -> bool:
    """A dash is how a table says that there is no value."""
    return not any(cell.strip("-–—") for cell in cells)


def wrong_length(cells: list[str], width: int) -> str:
    """The fault of a row whose cells may have slipped out of their columns."""
    count = f"{len(trimmed(cells))} cell(s) where the table has {width}"
    if len(cells) < width:
        return f"the row is too short: {count}. Fill it in, or mark it as a comment with #."
    remedy = "Quote any cell that holds the separator, or mark a remark with #"
    return f"the row is too long: {count}. {remedy}."
