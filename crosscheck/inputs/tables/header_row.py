"""Find the header of a table of stations, variants or answers."""

import re
from typing import NamedTuple, Protocol

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import Row, has_width, trimmed
from crosscheck.inputs.tables.splitting import MARKDOWN, WORKBOOK, Splitter

_MARKS = "#/%*! \t"


class TableKind(Protocol):
    """What a table of stations, of variants or of answers holds."""

    least_values: int
    """A line with at least this number of values looks like a row."""

    def is_value(self, cell: str) -> bool: ...

    def knows(self, heading: str) -> bool: ...

    def headed_columns(self, headings: list[str]) -> list[int]:
        """The columns that should hold values, if these headings make a header; or else none."""


class Header(NamedTuple):
    row: Row
    headings: list[str]
    columns: list[int]
    """The columns that should hold values. There are none if the headings are unknown words."""
    is_separated: bool
    """Whether it has the same separator as the rows, so that no heading is split or lost."""
    fits: bool
    """Whether it has one heading for each column of the rows."""
    is_title: bool
    """A line such as `Coordinates: X, Y, Z` gives the columns' order, and not their places."""


NO_HEADER = Header(Row(0, []), [], [], is_separated=False, fits=False, is_title=False)


def find_header(above: list[Row], rows: list[Row], splitter: Splitter, kind: TableKind) -> Header:
    """The lowest line that names the columns and fits the rows.

    Failing that, the lowest that names them; and failing that, the lowest line of words that fits.
    """
    lines = [as_header(row, rows, splitter, kind) for row in reversed(above)]
    if naming := [line for line in lines if line.columns]:
        return max(naming, key=lambda line: line.fits)
    for line in lines:
        if line.fits and not any(map(kind.is_value, line.headings)):
            return line
    return NO_HEADER


def as_header(row: Row, rows: list[Row], splitter: Splitter, kind: TableKind) -> Header:
    """What this line would say as the header of these rows."""
    has_the_separator = not splitter.is_spaced and len(row.cells) >= max(kind.least_values, 2)
    is_separated = has_the_separator or splitter in (WORKBOOK, MARKDOWN)
    if not is_separated:
        headings = _headings_that_fit(row.text, rows, kind)
    elif row.mark and row.cells[0] != "#":  # a lone # heads the rows' numbers
        headings = [row.cells[0].lstrip(_MARKS), *row.cells[1:]]
    else:
        headings = list(row.cells)
    fits = _fits(headings, rows)
    is_title = ": " in row.text and not (fits and is_separated)
    columns = kind.headed_columns(headings)
    return Header(row, headings, columns, is_separated, fits and not is_title, is_title)


def _headings_that_fit(text: str, rows: list[Row], kind: TableKind) -> list[str]:
    """Gaps of one space and of several may mix, so the line is cut finer if that fits the rows."""
    headings, words = headings_in(text, kind), _at_spaces(text, kind)
    is_better = len(words) != len(headings) and _fits(words, rows) and kind.headed_columns(words)
    return words if is_better else headings


def headings_in(text: str, kind: TableKind) -> list[str]:
    """The headings of a line whose separator may differ from that of the rows.

    A heading may be several words. So single spaces separate headings only if wider gaps do not.
    """
    text = text.lstrip(_MARKS).strip()
    at_wide_gaps = [cell.strip('"') for cell in re.split(r"\s*(?:[\t;|]|\s\s)\s*", text)]
    if kind.headed_columns(at_wide_gaps):
        parts = (_at_spaces(h, kind) if joins_headings(h, kind) else [h] for h in at_wide_gaps)
        return [heading for part in parts for heading in part]
    at_spaces = _at_spaces(text, kind)
    return at_spaces if kind.headed_columns(at_spaces) or len(at_wide_gaps) < 3 else at_wide_gaps


def _at_spaces(text: str, kind: TableKind) -> list[str]:
    words = re.findall(r'"[^"]*"|[^\s;|,]+', text.lstrip(_MARKS))
    return headers.rejoined([word.strip('"') for word in words], kind.knows)


def joins_headings(heading: str, kind: TableKind) -> bool:
    """`Lon(deg) Hgt(m)` is two headings, although only one space separates them."""
    return sum(kind.knows(w) or headers.is_coordinate(w) for w in _at_spaces(heading, kind)) > 1


def _fits(headings: list[str], rows: list[Row]) -> bool:
    widths = {len(headings), len(trimmed(headings))}
    fitting = [row for row in rows if any(has_width(row.cells, width) for width in widths)]
    return 2 * len(fitting) >= len(rows) and not headers.is_units(headings)
