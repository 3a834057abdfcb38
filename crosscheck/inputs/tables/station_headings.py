"""Recognise the header of a table of stations, and the end of the table."""

import re
from itertools import product

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.numbers import has_coordinate, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import cell_at
from crosscheck.inputs.tables.header_row import headings_in
from crosscheck.inputs.tables.points import Triple, whole_sets
from crosscheck.inputs.tables.sheets import MARK, SAMPLE_LINES, Sheet

_MOST_SIMILAR = 4  # columns with one axis's heading that are offered as choices
_LONGEST_TITLE = 6  # lines of numbers; more are a table of their own
_LONG_NUMBER = re.compile(r"[.,](?<=[0-9]{6}.)[0-9]")  # as in `has_coordinate`, but faster
_NUMBER_START = re.compile(r'(?<![^-+−–\s,;|"])\d')


class StationTables:
    """The `TableKind` of stations, with the user's `--columns`."""

    least_values = 3

    def __init__(self, chosen: headers.Chosen, ellipsoid: Ellipsoid) -> None:
        self.chosen, self.ellipsoid = chosen, ellipsoid
        self.words = headers.Vocabulary(headers.STATIONS, chosen)
        self.is_all_numbered = all(axis in self.words.numbered for axis in "xyz")
        self._usual = headers.Vocabulary(headers.STATIONS, {})

    def is_value(self, cell: str) -> bool:
        return is_number(cell)

    def knows(self, heading: str) -> bool:
        return self.words.knows(heading) or self._usual.knows(heading)

    def headed_columns(self, headings: list[str]) -> list[int]:
        return list(next(iter(self.triples(headings)), ()))

    def stated_xyz(self, headed: list[Triple]) -> Triple | None:
        """The columns that `--columns` names are read, whatever they hold."""
        if self.is_all_numbered:
            return self.words.numbered["x"], self.words.numbered["y"], self.words.numbered["z"]
        return headed[0] if headed and any(axis in self.chosen for axis in "xyz") else None

    def triples(self, headings: list[str]) -> list[Triple]:
        """Each X, Y and Z that these headings name, with any column that the user numbered."""
        if any(map(has_coordinate, headings)):
            return []
        found = self._columns_of_each_axis(headings)
        # The user's numbers make no line a header. But a header still gives its names and units.
        if self.is_all_numbered and not all(found.values()):
            return []
        found |= {role: self.words.claims(headings).get(role, []) for role in self.words.worded}
        found |= {role: [column] for role, column in self.words.numbered.items()}
        x, y, z = (found[axis][:_MOST_SIMILAR] for axis in "xyz")
        mixed = list(product(x, y, z))
        alike = [t for t in mixed if headers.are_of_one_pattern(*(cell_at(headings, c) for c in t))]
        return whole_sets(alike + mixed) or alike or mixed

    def _columns_of_each_axis(self, headings: list[str]) -> dict[str, list[int]]:
        """Plain X, Y and Z come before longer headings."""
        plain = [headers.split_unit(heading[: headers.LONGEST_HEADING])[0] for heading in headings]
        axes = plain if set(plain) >= set("xyz") else list(map(self._axis_of, headings))
        return {axis: [c for c, own in enumerate(axes) if own == axis] for axis in "xyz"}

    def _axis_of(self, heading: str) -> str | None:
        return next(iter(self._usual.claims([heading])), None) or headers.axis_in(heading)


def split_at_headers(sheet: Sheet, kind: StationTables) -> list[Sheet]:
    """A table ends where another header begins, of X, Y, Z or of other coordinates."""
    starts: list[int] = []
    top: list[str] = []  # this table's titles and header: they may be repeated on each page
    row_count = 0
    is_all_rows_below = all(map(_LONG_NUMBER.search, sheet.lines[SAMPLE_LINES:]))
    for index, text in enumerate(sheet.lines[:SAMPLE_LINES] if is_all_rows_below else sheet.lines):
        if _has_numbers(text):
            row_count += 0 if MARK.match(text) else 1
        elif row_count == 0:
            top.append(text)
        elif _repeats_the_top(sheet.lines[index : index + 2], top):
            continue
        elif _is_header(text, kind):
            if not any(_is_header(line, kind) for line in top):
                # A few numbers above the first header, as in `Base: 1.5 2.5 3.5`, are a title.
                if row_count > _LONGEST_TITLE or not kind.triples(headings_in(text, kind)):
                    starts.append(index)
            elif _is_remark(text, sheet.lines[index + 1 : index + SAMPLE_LINES], kind):
                continue
            else:
                starts.append(index)
            top, row_count = [text], 0
    return sheet.split_at(starts)


def _has_numbers(text: str) -> bool:
    return has_coordinate(text) or len(_NUMBER_START.findall(text)) >= 3


def _repeats_the_top(lines: list[str], top: list[str]) -> bool:
    """Whether a line is repeated from the top, and has no new line of units below it."""
    units = [text for text in lines[1:] if headers.is_units(re.split(r"[\s,;|]+", text))]
    return all(text in top for text in [lines[0], *units])


def _is_header(text: str, kind: StationTables) -> bool:
    """A comment counts as a header only if most of its words name coordinates."""
    headings = headings_in(text, kind)
    names_xyz = bool(kind.triples(headings)) and not MARK.match(text)
    return names_xyz or headers.heads_coordinates(headings)


def _is_remark(text: str, below: list[str], kind: StationTables) -> bool:
    """A comment or a sentence may name coordinates too. But it does not fit the next row."""
    headings = headings_in(text, kind)
    if headers.heads_coordinates(headings) and not MARK.match(text):
        return False
    next_row = next(filter(_has_numbers, below), text)
    return abs(len(headings) - len(headings_in(next_row, kind))) > 1
