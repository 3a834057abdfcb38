"""The row that heads a table of stations, and what it says of the columns."""

import re
from dataclasses import dataclass
from itertools import product

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.geocentric import Triple, is_large
from crosscheck.inputs.tables.headers import Vocabulary
from crosscheck.inputs.tables.rows import Row, as_headings, is_units, trimmed


@dataclass(frozen=True)
class Header:
    """`claims` are each role's columns. `exact` says that each heading is over its own column."""

    row: Row
    headings: list[str]
    claims: dict[str, list[int]]
    exact: bool
    plain: bool
    """Whether X, Y and Z have their usual headings, and not long ones."""

    @property
    def triples(self) -> list[Triple]:
        """Each X, Y and Z that it heads."""
        x, y, z = (self.claims.get(axis, [])[:4] for axis in "xyz")
        return list(zip(x, y, z, strict=True) if len(x) == len(y) == len(z) else product(x, y, z))


def find_header(rows: list[Row], kind: str, width: int, words: Vocabulary) -> Header | None:
    """Of the rows above the table's body, the one that says most; of equals, the lowest."""
    found = [
        _header(row, headings, exact, width, words)
        for row in rows
        if not is_units(row.cells) and not any(map(is_large, row.cells))
        for headings, exact in _readings(row, kind, words)
    ]

    def merit(header: Header) -> tuple[bool, bool, int]:
        return bool(header.triples), header.exact, len(header.claims)

    best = max(reversed(found), key=merit, default=None)
    return best if best and (best.triples or best.exact) else None


def _readings(row: Row, kind: str, words: Vocabulary) -> list[tuple[list[str], bool]]:
    """As it is cut; and as words, since it may have another separator than the rows."""
    loose = row._replace(cells=re.split(r"[\s;|]+|,(?!\s)", " ".join(row.cells).strip()))
    own = [(headings, True) for headings in as_headings(row, kind, words.knows)]
    others = [[h.rstrip(",") for h in way] for way in as_headings(loose, "text", words.knows)]
    return [*((headings, kind == "phrases") for headings in others if headings != row.cells), *own]


def _header(row: Row, headings: list[str], as_cut: bool, width: int, words: Vocabulary) -> Header:
    claims = words.claims(headings)
    is_plain = all(axis in claims for axis in "xyz")
    for axis in "xyz":
        long = [i for i, heading in enumerate(headings) if headers.axis_in(heading) == axis]
        if axis in words.numbered:
            claims[axis] = [words.numbered[axis]]
        elif long and not is_plain and axis not in words.worded:
            claims[axis] = sorted({*long, *claims.get(axis, [])})
    return Header(
        row, headings, claims, exact=as_cut and len(trimmed(headings)) == width, plain=is_plain
    )
