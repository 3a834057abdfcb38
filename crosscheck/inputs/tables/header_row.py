"""Which line is a table's header: for stations, variants and answers alike."""

import re
from dataclasses import dataclass
from typing import Protocol

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import SPACED, Row, has_width, trimmed

_LABEL = re.compile(r"^[#/%*! ]*[^\W\d]+(?: [^\W\d]+)*: (?=\S)")  # as in "Coordinates: X, Y, Z"
_COMMENT_MARKS = "#/%*! \t"


class Subject(Protocol):
    """What one kind of table holds."""

    least_values: int
    """A line with so many values looks like a row."""

    def is_value(self, cell: str) -> bool: ...

    def knows(self, heading: str) -> bool: ...

    def headed_columns(self, headings: list[str]) -> list[int]:
        """The columns that should hold values, if these headings make a header; or else none."""

    def ends_table(self, row: Row) -> bool:
        """Whether this line is the header of a further table in the same sheet."""


@dataclass(frozen=True)
class Header:
    row: Row
    headings: list[str]
    columns: list[int]
    """Those that should hold values. There are none if the headings are not the subject's."""
    is_separated: bool
    """Whether it is cut at the rows' own separator, so that no heading is split or lost."""
    fits: bool
    """Whether it has one heading for each column of the rows."""


def find_header(above: list[Row], rows: list[Row], cut: str, subject: Subject) -> Header | None:
    """The lowest line that names the subject's columns and fits the rows.

    Failing that, the lowest that names them; and failing that, the lowest line of words that fits.
    """
    lines = [as_header(row, rows, cut, subject) for row in reversed(above)]
    naming = [line for line in lines if line.columns and not _LABEL.match(line.row.text)]
    naming_and_fitting = [line for line in naming if line.fits]
    worded = [line for line in lines if not any(map(subject.is_value, line.headings))]
    fitting = [line for line in worded if line.fits and rows]
    return next(iter(naming_and_fitting + naming + fitting), None)


def as_header(row: Row, rows: list[Row], cut: str, subject: Subject) -> Header:
    """What this line would say as the header of these rows."""
    is_separated = _has_the_rows_separator(row, cut, subject)
    headings = list(row.cells) if is_separated else _cut_by_itself(row.text, subject)
    if is_separated and row.mark and headings[0] != "#":  # a lone # heads the rows' numbers
        headings[0] = headings[0].lstrip(_COMMENT_MARKS)
    widths = {len(headings), len(trimmed(headings))}
    fitting = [row for row in rows if any(has_width(row.cells, width) for width in widths)]
    fits = 2 * len(fitting) >= len(rows) and not headers.is_units(headings)
    return Header(row, headings, subject.headed_columns(headings), is_separated, fits)


def _has_the_rows_separator(row: Row, cut: str, subject: Subject) -> bool:
    if cut in ("xlsx", "markdown"):
        return True
    if cut in SPACED or len(row.cells) < max(subject.least_values, 2) or _LABEL.match(row.text):
        return False
    # In `X, m   Y, m   Z, m`, the commas are no separators.
    return sum("  " in cell for cell in row.cells) < 2


def _cut_by_itself(text: str, subject: Subject) -> list[str]:
    """The headings of a line whose separator may not be that of the rows.

    A heading may be several words. So single spaces part the headings only if wider gaps do not.
    """
    text = _LABEL.sub("", text.lstrip(_COMMENT_MARKS)).strip()
    at_wide_gaps = re.split(r"\s*(?:[\t;|]|\s\s)\s*", text)
    if subject.headed_columns(at_wide_gaps):
        return at_wide_gaps
    words = [word.strip('"') for word in re.findall(r'"[^"]*"|[^\s;|,]+', text)]
    at_spaces = headers.rejoined(words, subject.knows)
    return at_spaces if subject.headed_columns(at_spaces) or len(at_wide_gaps) < 3 else at_wide_gaps
