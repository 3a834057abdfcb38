"""Rows of cells, whichever file they come from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from crosscheck.inputs.tables import headers

SPACED = ("text", "aligned", "phrases")
"""In these an empty cell cannot be seen, and the cells after it move up."""


class Row(NamedTuple):
    """Trimmed cells. A comment's first cell keeps its `#`."""

    line: int
    cells: list[str]
    comment: bool = False


@dataclass(frozen=True)
class Sheet:
    """`rows(strict)` starts from the top each time; a strict pass refuses broken quoting.

    `kind` is a key of `DELIMITERS`, one of `SPACED`, `markdown` or `xlsx`.
    """

    kind: str
    rows: Callable[[bool], Iterator[Row]]
    title: str = ""


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def as_headings(row: Row, kind: str, is_known: Callable[[str], object]) -> list[list[str]]:
    """A leading `#` may mark a comment or head a column of row numbers, so both ways are given."""
    ways = [row.cells]
    if row.comment and row.cells:
        first = row.cells[0].lstrip("#/%*! ")
        ways.append([first, *row.cells[1:]] if first else row.cells[1:])
    return [_phrases(cells, is_known) if kind == "text" else cells for cells in ways]


def is_units(cells: list[str]) -> bool:
    """Whether it is a second line of the header, such as `m m m`."""
    return sum(map(headers.is_unit, cells)) >= 2 and not any(c.isdigit() for c in "".join(cells))


def with_name_joined(
    cells: list[str], at: int, width: int, is_value: Callable[[str], object]
) -> list[str]:
    """A row that spaces cut into too many cells, if the surplus are words of the name at `at`."""
    end = at + len(cells) - width + 1
    if end <= at + 1 or any(map(is_value, cells[at:end])):
        return cells
    return [*cells[:at], " ".join(cells[at:end]), *cells[end:]]


def _phrases(words: list[str], is_known: Callable[[str], object]) -> list[str]:
    """Rejoin what spaces split: `Station name`, `X (м)`, `X, m`."""
    headings: list[str] = []
    for word in words:
        joined = f"{headings[-1]} {word}" if headings else ""
        is_unit = word.startswith(("(", "[")) or headers.is_unit(word)
        if joined and (is_unit or is_known(joined) or headers.is_of_axis(joined)):
            headings[-1] = joined
        else:
            headings.append(word)
    return headings
