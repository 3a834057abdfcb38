"""Recognise the header of a table of stations, and the end of the table."""

import re
from itertools import product

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.numbers import has_coordinate, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.header_row import headings_in
from crosscheck.inputs.tables.points import Triple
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
        numbered = {role: [column] for role, column in self.words.numbered.items()}
        if self.is_all_numbered:  # the header is still needed, for its names and units
            claims = self._usual.claims(headings)
        else:
            claims = self.words.claims(headings) | numbered
        if not all(axis in claims for axis in "xyz"):  # then try long headings, such as PosXEcef
            for column, axis in enumerate(map(headers.axis_in, headings)):
                if axis and axis not in self.words.worded:
                    claims[axis] = sorted({column, *claims.get(axis, [])})
        if not all(axis in claims for axis in "xyz"):
            return []
        x, y, z = ((claims | numbered)[axis][:_MOST_SIMILAR] for axis in "xyz")
        # `X Y Z X Y Z` has two triples. With unequal counts, any combination may be meant.
        found = list(zip(x, y, z, strict=True) if len(x) == len(y) == len(z) else product(x, y, z))
        is_stated = any(axis in self.chosen for axis in "xyz")
        return found if is_stated else self._without_mixtures(found, headings)

    def _without_mixtures(self, found: list[Triple], headings: list[str]) -> list[Triple]:
        """`ECEF X, ECEF Y, Z` is replaced by three similar headings that share a column with it."""

        def is_of_one_pattern(xyz: Triple) -> bool:
            return headers.are_of_one_pattern(*(headings[column] for column in xyz))

        if all(map(is_of_one_pattern, found)):
            return found
        axes = [self._axis_of(heading) for heading in headings]
        x, y, z = ([c for c, own in enumerate(axes) if own == a][:_MOST_SIMILAR] for a in "xyz")
        used = {column for xyz in found for column in xyz}
        alike = [xyz for xyz in product(x, y, z) if is_of_one_pattern(xyz) and used & set(xyz)]
        return alike or found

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
