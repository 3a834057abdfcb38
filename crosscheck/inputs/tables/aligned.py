"""Cut aligned columns at the positions that are blank in the header and in all rows.

That shows empty cells and names of two words, which a split at spaces cannot.
"""

import re
from itertools import pairwise, zip_longest
from typing import NamedTuple

from crosscheck.inputs.numbers import is_number
from crosscheck.inputs.tables.splitting import Splitter

_TWO_CELLS = re.compile(r"^\S*[.,]\d+ +(?![NSEW]$)|  ")  # text after a number, or a wide gap


class _Column(NamedTuple):
    start: int
    end: int
    has_heading: bool
    has_cells: bool

    @property
    def is_complete(self) -> bool:
        return self.has_heading and self.has_cells


def at_blank_positions(header: str, rows: list[str], otherwise: Splitter) -> Splitter | None:
    """None if these lines are not aligned. A line that is out of line is split `otherwise`."""
    text = "\n".join([header, *rows])
    is_padded = len(set(re.findall(r"  +(?=\S)", text))) > 1  # equal gaps line up only by chance
    if "\t" in text or '"' in text or not is_padded:
        return None
    columns = _columns(header, rows)
    if not _are_under_their_headings(columns):
        return None
    pattern, end = "", 0
    for column in columns:
        pattern += f" {{{column.start - end}}}(.{{{column.end - column.start}}})"
        end = column.end
    in_line = re.compile(pattern)

    def split(text: str) -> list[str]:
        found = in_line.fullmatch(text.rstrip().ljust(end))
        return [cell.strip() for cell in found.groups()] if found else otherwise.split(text)

    is_wrong = any(_joins_or_splits_a_number(row, split(row)) for row in rows)
    last_cells = [split(row)[-1] for row in rows]
    return (
        None if is_wrong or _holds_a_surplus_cell(last_cells) else otherwise._replace(split=split)
    )


def _holds_a_surplus_cell(cells: list[str]) -> bool:
    """A row with one cell too many ends in two cells where the other rows have a number."""
    return any(map(is_number, cells)) and any(" " in c and not is_number(c) for c in cells)


def _joins_or_splits_a_number(row: str, cells: list[str]) -> bool:
    pairs = [f"{left} {right}" for left, right in pairwise(cells) if left and right]
    splits = any(is_number(pair) and pair in row for pair in pairs)
    return splits or any(map(_TWO_CELLS.search, cells))


def _columns(header: str, rows: list[str]) -> list[_Column]:
    """One space does not cut off a piece that has only a heading or only cells, as in `H (m)`."""
    positions = zip_longest(header, *rows, fillvalue=" ")
    outline = "".join(" " if set(characters) == {" "} else "x" for characters in positions)
    columns: list[_Column] = []
    for piece in re.finditer("x+", outline):
        start, end = piece.span()
        has_cells = any(row[start:end].strip() for row in rows)
        column = _Column(start, end, bool(header[start:end].strip()), has_cells)
        is_close = columns and columns[-1].end + 1 == start
        if is_close and not (columns[-1].is_complete and column.is_complete):
            left = columns.pop()
            has_heading = left.has_heading or column.has_heading
            column = _Column(left.start, end, has_heading, left.has_cells or has_cells)
        columns.append(column)
    return columns


def _are_under_their_headings(columns: list[_Column]) -> bool:
    """Only the rows' numbers or a last remark may lack a heading, and only if none is spare."""
    if all(column.has_heading for column in columns):
        return True
    inner, has_spare_heading = columns[1:-1], not all(column.has_cells for column in columns)
    return all(column.has_heading for column in inner) and not has_spare_heading
