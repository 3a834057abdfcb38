"""Recognise the header of a table of stations, and the end of the table."""

import re
from itertools import product

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.numbers import has_coordinate, is_number, size_of
from crosscheck.inputs.plausibility import GROUND_M, has_height, is_plane
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.header_row import headings_in
from crosscheck.inputs.tables.points import LARGE_M, Triple
from crosscheck.inputs.tables.sheets import MARK, SAMPLE_LINES, Sheet
from crosscheck.inputs.tables.splitting import ANY_SEPARATOR
from crosscheck.inputs.typed import is_empty
from crosscheck.records import Floats

_MOST_SIMILAR = 4  # columns with one axis's heading that are offered as choices
_LONGEST_TITLE = 6  # lines of numbers; more are a table of their own
_LONG_NUMBER = re.compile(r"[.,](?<=[0-9]{6}.)[0-9]")  # as in `has_coordinate`, but faster
_SEPARATOR = re.compile(r"[;|\t]|,(?![0-9]+(?: |$))")  # not a decimal comma
_NO_VALUE = {"nan", "null", "none", "missing", "unknown", "?", "н/д"}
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
    """Rule 5: a table ends where another header begins, of X, Y, Z or of other coordinates."""
    starts: list[int] = []
    top: list[str] = []  # this table's titles and header: they may be repeated on each page
    row_count, last_row = 0, ""
    is_all_rows_below = all(map(_LONG_NUMBER.search, sheet.lines[SAMPLE_LINES:]))
    for index, text in enumerate(sheet.lines[:SAMPLE_LINES] if is_all_rows_below else sheet.lines):
        if _has_numbers(text):
            row_count += 0 if MARK.match(text) else 1
            last_row = text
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
        elif _heads_other_numbers(sheet.lines, index, last_row, kind):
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


def _heads_other_numbers(lines: list[str], index: int, row_above: str, kind: StationTables) -> bool:
    """Whether a line of unknown words is the header of a table that holds no points.

    It must have one word for each column below it. Grid coordinates may look like points in
    orbit, so they are recognised by a header with X and Y but no Z.
    """
    text, words = lines[index], _cells(lines[index])
    if len(words) < 3 or MARK.match(text) or any(map(_means_no_value, words)):
        return False
    if not has_height(_triples_in(row_above), kind.ellipsoid).any():
        return False
    rows, is_grid = [], set(map(headers.axis_in, words)) - {None} == {"x", "y"}
    for below in lines[index + 1 : index + SAMPLE_LINES]:
        if _has_numbers(below):
            is_a_point = has_height(_triples_in(below), kind.ellipsoid).any() and not is_grid
            if is_a_point or len(_cells(below)) != len(words):
                return False
            rows.append(below)
        elif _is_header(below, kind) or (rows and len(_cells(below)) == len(words)):
            break
    if not rows or (_SEPARATOR.search(rows[0]) and not _SEPARATOR.search(text)):
        return False
    may_be_a_caption = " ".join(words) == text.strip()
    if may_be_a_caption and len(rows) < 2:
        return False
    if not any(map(_may_be_geocentric, rows)):
        return True
    # The rows may be deep or misprinted points. So the first word must be a heading such as `site`.
    # A caption may start with that word too, but the stations below a caption have new names.
    first_lines = lines[: min(index, SAMPLE_LINES)]
    is_listed_above = any(_cells(above)[:1] == _cells(rows[0])[:1] for above in first_lines)
    return kind.knows(words[0]) and (is_listed_above or not may_be_a_caption)


def _means_no_value(word: str) -> bool:
    """A single letter does not count, because the Cyrillic Н also heads heights."""
    return word.lower() in _NO_VALUE or (is_empty(word) and word.lower() != "н")


def _cells(text: str) -> list[str]:
    """An approximate split, because the table's separator is not yet known."""
    return list(filter(None, ANY_SEPARATOR.split(text.replace('"', " "))))


def _triples_in(text: str) -> Floats:
    """The values of every three neighbouring cells of a line, with NaN for text."""
    values = [size_of(cell) for cell in _cells(text)]
    return np.array(list(zip(values, values[1:], values[2:], strict=False))).reshape(-1, 3)


def _may_be_geocentric(text: str) -> bool:
    """Whether a row has three numbers, one of them large, and holds no grid coordinates.

    Y, Z and a latitude look like grid coordinates too, so three large numbers outweigh that.
    """
    triples = _triples_in(text)
    has_three_large = (abs(triples).min(axis=1) > GROUND_M[1]).any()
    is_grid = any(is_plane(triple[None]) for triple in triples) and not has_three_large
    return bool((abs(triples).max(axis=1) >= LARGE_M).any()) and not is_grid


def _is_remark(text: str, below: list[str], kind: StationTables) -> bool:
    """A comment or a sentence may name coordinates too. But it does not fit the next row."""
    headings = headings_in(text, kind)
    if headers.heads_coordinates(headings) and not MARK.match(text):
        return False
    next_row = next(filter(_has_numbers, below), text)
    return abs(len(headings) - len(headings_in(next_row, kind))) > 1
