"""What makes a header of stations, and what ends their table."""

from itertools import product

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.numbers import has_coordinate, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import Row
from crosscheck.inputs.tables.header_row import as_header
from crosscheck.inputs.tables.points import Triple

_MOST_ALIKE = 4  # columns with one axis's heading that are offered as choices


class StationTables:
    """The `Subject` of tables of stations, with the user's `--columns`."""

    least_values = 3

    def __init__(self, chosen: headers.Chosen, ellipsoid: Ellipsoid) -> None:
        self.chosen, self.ellipsoid = chosen, ellipsoid
        self.words = headers.Vocabulary(headers.STATIONS, chosen)
        self.is_all_numbered = all(axis in self.words.numbered for axis in "xyz")
        """Whether `--columns` gives X, Y and Z by their numbers."""
        self._usual = headers.Vocabulary(headers.STATIONS, {})

    def is_value(self, cell: str) -> bool:
        return is_number(cell)

    def knows(self, heading: str) -> bool:
        return self.words.knows(heading) or self._usual.knows(heading)

    def headed_columns(self, headings: list[str]) -> list[int]:
        triples = self.triples(headings)
        return list(triples[0]) if triples else []

    def ends_table(self, row: Row) -> bool:
        """Rule 5: a table ends where another header begins, of X, Y, Z or of other coordinates."""
        if has_coordinate(row.text) or sum(map(is_number, row.cells)) >= self.least_values:
            return False
        header = as_header(row, [], "text", self)
        return headers.heads_coordinates(header.headings) or bool(header.columns and not row.mark)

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
            for column, heading in enumerate(headings):
                axis = headers.axis_in(heading)
                if axis and axis not in self.words.worded:
                    claims[axis] = sorted({column, *claims.get(axis, [])})
        if not all(axis in claims for axis in "xyz"):
            return []
        x, y, z = ((claims | numbered)[axis][:_MOST_ALIKE] for axis in "xyz")
        # `X Y Z X Y Z` has two triples. With unequal counts, any combination may be meant.
        return list(zip(x, y, z, strict=True) if len(x) == len(y) == len(z) else product(x, y, z))
