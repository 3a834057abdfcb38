"""Which columns label the rows of a table of stations: their names, numbers and tags."""

from collections.abc import Collection

from crosscheck.inputs.numbers import is_moment, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import cell_at
from crosscheck.inputs.tables.points import Triple
from crosscheck.inputs.tables.station_headings import StationTables
from crosscheck.inputs.tables.table import Table

_LONGEST_CODE = 9  # digits of a number that is a name; a longer one is a time


def headed_labels(table: Table, kind: StationTables, xyz: Triple) -> dict[str, int]:
    """The columns beside X, Y, Z to which the user or the header gives a role."""
    header, labels = table.header, {}
    sure = len(header.headings)  # so many headings are surely over their own columns
    if header.columns and xyz not in kind.triples(header.headings):  # the header has moved
        second = table.column(1)
        has_names = _are_words(second) and _all_differ(second) and not any(map(is_moment, second))
        sure = 0 if has_names and all(map(str.isdigit, table.column(0))) else 1  # as pandas prints
    elif not (header.fits or header.is_separated):
        sure = min(xyz)
    for role, columns in kind.words.claims(header.headings).items():
        # Two tables side by side have two columns of names. The one before X is its own.
        column = max((c for c in columns if c < min(xyz)), default=columns[0])
        fractions = [
            c for c in table.column(column) if is_number(c) and not c.rstrip(".").isdigit()
        ]
        is_north = fractions and headers.is_coordinate(header.headings[column])  # and not a number
        if column < sure and not is_north:
            labels[role] = column
    labels |= kind.words.numbered
    return {role: c for role, c in labels.items() if role not in ("x", "y", "z") and c not in xyz}


def find_the_names(
    table: Table, kind: StationTables, xyz: Triple, given: Collection[int] = ()
) -> int | None:
    """Rule 6: the column that is headed so holds the names; or else the first that labels rows."""
    header, labels = table.header, headed_labels(table, kind, xyz)
    if "station" in labels or (kind.is_all_numbered and not header.fits):
        return labels.get("station")
    rows = [r.cells for r in table.sample if all(is_number(cell_at(r.cells, c)) for c in xyz)]
    taken = {*xyz, *given, labels.get("tag")}
    columns = enumerate(zip(*rows, strict=False))
    spare = {column: cells for column, cells in columns if column not in taken and all(cells)}
    distinct = [column for column, cells in spare.items() if _all_differ(cells)]
    words = [column for column, cells in spare.items() if _are_words(cells)]
    words = [c for c in words if c in distinct or not is_moment(spare[c][0])]
    # Words that repeat after X, Y, Z, such as `fix`, are more likely a status than names.
    names = [column for column in words if column in distinct or column < min(xyz)]
    codes = [0] if 0 in distinct and all(map(_is_code, spare[0])) else []
    if not header.columns:
        before_x = [column for column in reversed(spare) if column < min(xyz)]
        found = names + (codes + words if words else before_x)
    elif header.row.mark and xyz not in kind.triples(header.headings):  # it is only a comment
        found = [c for c in words if c in names or len(set(spare[c])) > 1]
    else:
        found = [column for column in names if column in distinct] + names
        if not labels and not headers.is_time(header.headings[0]):
            found += codes
    return found[0] if found else None


def _are_words(cells: Collection[str]) -> bool:
    return sum(map(is_number, cells)) <= len(cells) / 2


def _all_differ(cells: Collection[str]) -> bool:
    return len(set(cells)) == len(cells)


def _is_code(cell: str) -> bool:
    return cell.isdigit() and len(cell) <= _LONGEST_CODE
