"""Which columns label the rows of a table of stations: their names, numbers and tags."""

from collections.abc import Collection, Sequence

from crosscheck.inputs.numbers import is_date_or_time, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import cell_at
from crosscheck.inputs.tables.points import Triple
from crosscheck.inputs.tables.station_headings import StationTables
from crosscheck.inputs.tables.table import Table

_LONGEST_CODE = 9  # digits of a number that is a name; a longer one is a time


def headed_labels(table: Table, kind: StationTables, xyz: Triple) -> dict[str, int]:
    """The columns beside X, Y, Z to which the user or the header gives a role."""
    headings, labels = table.header.headings, {}
    trusted = _headings_in_place(table, kind, xyz)
    for role, columns in kind.words.claims(headings).items():
        # Two tables side by side have two columns of names. The one before X is its own.
        column = max((c for c in columns if c < min(xyz)), default=columns[0])
        # `N` heads the rows' numbers; but over fractions, it is north.
        is_north = headers.is_coordinate(headings[column]) and any(
            is_number(cell) and not cell.rstrip(".").isdigit() for cell in table.column(column)
        )
        if column < trusted and not is_north:
            labels[role] = column
    labels |= kind.words.numbered
    return {role: c for role, c in labels.items() if role not in ("x", "y", "z") and c not in xyz}


def find_the_names(
    table: Table, kind: StationTables, xyz: Triple, given: Collection[int] = ()
) -> int | None:
    """Rule 6: the names are under a heading such as "station", or else in a column of labels."""
    header, labels = table.header, headed_labels(table, kind, xyz)
    if "station" in labels or (kind.is_all_numbered and not header.fits):
        return labels.get("station")
    spare = _filled_columns(table, xyz, taken={*xyz, *given, labels.get("tag")})
    distinct = [column for column, cells in spare.items() if _all_differ(cells)]
    words = [column for column, cells in spare.items() if _are_words(cells)]
    # Words that repeat after X, Y, Z, such as `fix`, are more likely a status than names.
    names = [column for column in words if column in distinct or column < min(xyz)]
    codes = [0] if 0 in distinct and all(map(_is_code, spare[0])) else []

    if not header.columns and words:
        found = names + codes + words
    elif not header.columns:
        found = [column for column in reversed(spare) if column < min(xyz)]
    elif header.row.mark and _has_moved(table, kind, xyz):  # then it is little more than a comment
        found = [column for column in words if column in names or len(set(spare[column])) > 1]
    else:
        found = [column for column in names if column in distinct] + names
        if not labels and not headers.is_time(header.headings[0]):
            found += codes
    return found[0] if found else None


def _has_moved(table: Table, kind: StationTables, xyz: Triple) -> bool:
    return bool(table.header.columns) and xyz not in kind.triples(table.header.headings)


def _headings_in_place(table: Table, kind: StationTables, xyz: Triple) -> int:
    """How many of the first headings are certainly above their own columns."""
    header = table.header
    if not _has_moved(table, kind, xyz):
        return len(header.headings) if header.fits or header.is_separated else min(xyz)
    # pandas prints the row's number first, with no heading. Then even the first heading has moved.
    first, second = table.column(0), table.column(1)
    has_names = _are_words(second) and _all_differ(second) and not any(map(is_date_or_time, second))
    return 0 if has_names and all(map(str.isdigit, first)) else 1


def _filled_columns(
    table: Table, xyz: Triple, taken: Collection[int | None]
) -> dict[int, tuple[str, ...]]:
    """The cells of each column that is not taken and has no empty cell."""
    rows = [r.cells for r in table.sample if all(is_number(cell_at(r.cells, c)) for c in xyz)]
    columns = enumerate(zip(*rows, strict=False))
    return {column: cells for column, cells in columns if column not in taken and all(cells)}


def _are_words(cells: Sequence[str]) -> bool:
    """Dates and times count as words, if they all differ."""
    numbers = list(filter(is_number, cells))
    return len(numbers) <= len(cells) / 2 and (_all_differ(cells) or not is_date_or_time(cells[0]))


def _all_differ(cells: Collection[str]) -> bool:
    return len(set(cells)) == len(cells)


def _is_code(cell: str) -> bool:
    return cell.isdigit() and len(cell) <= _LONGEST_CODE
