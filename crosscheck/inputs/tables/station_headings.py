"""What makes a header of stations, and what ends their table."""

import re
from itertools import product

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.numbers import has_coordinate, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.header_row import headings_in
from crosscheck.inputs.tables.points import Triple
from crosscheck.inputs.tables.sheets import MARK, Sheet

_MOST_ALIKE = 4  # columns with one axis's heading that are offered as choices
_LONGEST_TITLE = 6  # lines of numbers; more are a table of their own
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
        if self.is_all_numbered:  # the header is still sought, for its names and units
            claims = self._usual.claims(headings)
        else:
            claims = self.words.claims(headings) | numbered
        if not all(axis in claims for axis in "xyz"):  # then try long headings, such as PosXEcef
            for column, axis in enumerate(map(headers.axis_in, headings)):
                if axis and axis not in self.words.worded:
                    claims[axis] = sorted({column, *claims.get(axis, [])})
        if not all(axis in claims for axis in "xyz"):
            return []
        x, y, z = ((claims | numbered)[axis][:_MOST_ALIKE] for axis in "xyz")
        # `X Y Z X Y Z` has two triples. With unequal counts, any combination may be meant.
        return list(zip(x, y, z, strict=True) if len(x) == len(y) == len(z) else product(x, y, z))


def split_at_headers(sheet: Sheet, kind: StationTables) -> list[Sheet]:
    """Rule 5: a table ends where another header begins, of X, Y, Z or of other coordinates."""
    starts: list[int] = []
    titles: list[str] = []  # the lines above the first row: they may be repeated atop each page
    rows = 0
    for index, text in enumerate(sheet.lines):
        if has_coordinate(text) or len(_NUMBER_START.findall(text)) >= 3:
            rows += 0 if MARK.match(text) else 1
        elif not rows:
            titles.append(text)
        elif text not in titles and _is_header(text, kind):
            # A few numbers above a file's first header, as in `Base: 1.5 2.5 3.5`, are a title.
            is_first = not starts and not any(_is_header(title, kind) for title in titles)
            if not (is_first and rows <= _LONGEST_TITLE and kind.triples(headings_in(text, kind))):
                starts.append(index)
            titles, rows = [text], 0
    return sheet.split_at(starts)


def _is_header(text: str, kind: StationTables) -> bool:
    """A comment is one only if it names little else than coordinates."""
    headings = headings_in(text, kind)
    names_xyz = bool(kind.triples(headings)) and not MARK.match(text)
    return names_xyz or headers.heads_coordinates(headings)
