"""Which columns label the rows of a table of stations: their names, numbers and tags."""

from collections.abc import Collection, Sequence

from crosscheck.inputs.numbers import has_coordinate, is_date_or_time, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import cell_at
from crosscheck.inputs.tables.points import Triple
from crosscheck.inputs.tables.station_headings import StationTables
from crosscheck.inputs.tables.table import Table
from crosscheck.inputs.typed import is_empty

_LONGEST_CODE = 9  # digits of a number that is a name; a longer one is a time
_Columns = dict[int, tuple[str, ...]]


def headed_labels(table: Table, kind: StationTables, xyz: Triple) -> dict[str, int]:
    """The columns beside X, Y, Z to which the user or the header gives a role."""
    headings, labels = table.header.headings, {}
    trusted, order = _headings_in_place(table, kind, xyz), _own_columns_first(table, xyz)
    for role, columns in kind.words.claims(headings).items():
        column = min(columns, key=order.index)
        # `N` heads the rows' numbers; but over fractions, it is north.
        is_north = headers.is_coordinate(headings[column]) and any(
            is_number(cell) and not _is_code(cell) for cell in table.column(column)
        )
        if column < trusted and not is_north:
            labels[role] = column
    labels |= kind.words.numbered
    return {role: c for role, c in labels.items() if role not in ("x", "y", "z") and c not in xyz}


def find_the_names(
    table: Table, kind: StationTables, xyz: Triple, given: Collection[int] = ()
) -> int | None:
    """The names are under a heading such as "station"; or else they are words, or whole numbers."""
    labels = headed_labels(table, kind, xyz)
    if "station" in labels:
        return labels["station"]
    spare = _filled_columns(table, xyz, taken={*xyz, *given, *labels.values()})
    words = [column for column, cells in spare.items() if _are_words(cells)]
    if "station" in kind.words.claims(table.header.headings) and min(xyz) == 0:
        return next(iter(words), None)  # the heading is there, but it has no certain place
    before_x = [column for column in words[:1] if column < min(xyz)]
    distinct = [column for column in words if _all_differ(spare[column])]
    # Words that mostly repeat after X, Y, Z, such as `fix`, are a status and not names.
    repeated = [column for column in words if 2 * len(set(spare[column])) > len(spare[column])]
    counts, codes = _whole_numbers(table, _without_times(spare, table), xyz)
    return next(iter(before_x + codes + distinct + counts + repeated + _dates(spare)), None)


def _dates(spare: _Columns) -> list[int]:
    return [c for c, cells in spare.items() if is_date_or_time(cells[0]) and _all_differ(cells)]


def _without_times(spare: _Columns, table: Table) -> _Columns:
    headings = table.header.headings if table.header.fits else []
    return {c: cells for c, cells in spare.items() if not headers.is_time(cell_at(headings, c))}


def _whole_numbers(table: Table, spare: _Columns, xyz: Triple) -> tuple[list[int], list[int]]:
    """The first column, if it counts the rows; and the next one, if it holds codes.

    Codes may repeat only if X follows them: otherwise they may be the year of a date.
    """
    start = next((column for column in range(table.width) if any(table.column(column))), 0)
    first = [cell.rstrip(".") for cell in spare.get(start, ())]
    countings = [[str(row + one) for row in range(len(first))] for one in (0, 1)]
    counts = [start] if first and first in countings else []
    column = start + len(counts)
    cells = spare.get(column, ("",))
    has_codes = all(map(_is_code, cells)) and (column + 1 == min(xyz) or _all_differ(cells))
    return counts, [column] if has_codes and column < min(xyz) else []


def _own_columns_first(table: Table, xyz: Triple) -> list[int]:
    """All columns. Where another list of X, Y, Z stands to the left, its columns come last."""
    is_coordinate = [any(map(has_coordinate, table.column(c))) for c in range(min(xyz))]
    ends = [end for end in range(3, min(xyz) + 1) if all(is_coordinate[end - 3 : end])]
    start = max(ends, default=0)
    if ends and is_coordinate[0]:  # each list has its names after its Z
        start = max(xyz) + 1
    return [*range(start, max(table.width, len(table.header.headings))), *range(start)]


def _headings_in_place(table: Table, kind: StationTables, xyz: Triple) -> int:
    """How many of the first headings are certainly above their own columns."""
    header = table.header
    if not header.columns or xyz in kind.triples(header.headings):
        return len(header.headings) if header.fits or header.is_separated else min(xyz)
    return 0


def _filled_columns(table: Table, xyz: Triple, taken: Collection[int]) -> _Columns:
    """The cells of each column that is not taken and has no empty cell."""
    rows = [r.cells for r in table.sample if all(is_number(cell_at(r.cells, c)) for c in xyz)]
    columns = dict(enumerate(zip(*rows, strict=False)))
    order = [c for c in _own_columns_first(table, xyz) if c in columns and c not in taken]
    return {column: columns[column] for column in order if all(columns[column])}


def _are_words(cells: Sequence[str]) -> bool:
    """Whole numbers may be among them. Dates and times are not words."""
    numbers = list(filter(is_number, cells))
    has_words = any(not is_number(cell) and not is_empty(cell) for cell in cells)
    is_mixed_well = len(numbers) <= len(cells) / 2 or all(map(_is_code, numbers))
    return has_words and is_mixed_well and not is_date_or_time(cells[0])


def _all_differ(cells: Collection[str]) -> bool:
    return len(set(cells)) == len(cells)


def _is_code(cell: str) -> bool:
    return cell.rstrip(".").isdigit() and len(cell) <= _LONGEST_CODE
