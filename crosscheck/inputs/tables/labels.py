"""Which columns label the rows of a table of stations: their names, numbers and tags."""

from collections.abc import Set

from crosscheck.inputs.numbers import is_moment, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import cell_at
from crosscheck.inputs.tables.outline import Outline
from crosscheck.inputs.tables.points import Triple
from crosscheck.inputs.tables.station_headings import StationTables

_LONGEST_NUMBER = 9  # digits of a number that is a name; a longer one is a time


def headed_roles(outline: Outline, subject: StationTables, xyz: Triple) -> dict[str, int]:
    """The columns beside X, Y, Z to which the user or the header gives a role."""
    roles = {}
    if header := outline.header:
        sure = len(header.headings)  # so many headings are surely over their own columns
        if _has_moved(outline, subject, xyz):
            sure = 0 if _starts_with_a_row_number(outline) else 1
        elif not (header.fits or header.is_separated):
            sure = min(xyz)
        claims = subject.words.claims(header.headings)
        for role, columns in claims.items():
            # Two tables side by side have two columns of names. The one before X is its own.
            column = max((c for c in columns if c < min(xyz)), default=columns[0])
            if column < sure:
                roles[role] = column
        if "number" in roles and _is_north(outline, roles["number"]):
            del roles["number"]
    roles |= subject.words.numbered
    return {role: c for role, c in roles.items() if role not in ("x", "y", "z") and c not in xyz}


def find_the_names(
    outline: Outline,
    subject: StationTables,
    xyz: Triple,
    roles: dict[str, int],
    given: Set[int] = frozenset(),
) -> int | None:
    """Rule 6: the column that is headed so holds the names; or else the first that labels rows."""
    header = outline.header
    if "station" in roles:
        return roles["station"]
    if subject.is_all_numbered and not (header and header.fits):
        return None
    spare = {c: cells for c, cells in _spare_columns(outline, xyz, roles).items() if c not in given}
    if header is None or not header.columns:
        return _names_without_a_header(spare, xyz)
    # A comment that is not over its columns says nothing of the names.
    if header.row.mark and _has_moved(outline, subject, xyz):
        worded = sorted(_distinct_words(spare) + _repeated_words(spare))
    else:  # the header would have said if these were names, so they must look like names
        worded = _distinct_words(spare) + [c for c in _repeated_words(spare) if c < min(xyz)]
    if worded:
        return worded[0]
    first_column_has_no_role = not roles and not headers.is_time(header.headings[0])
    return 0 if first_column_has_no_role and _starts_with_codes(spare) else None


def _names_without_a_header(spare: dict[int, list[str]], xyz: Triple) -> int | None:
    """The first column of words; or else the column just before X."""
    distinct = _distinct_words(spare)
    first_worded = min(distinct + _repeated_words(spare), default=None)
    if first_worded is None:
        return max((c for c in spare if c < min(xyz) and not _are_words(spare[c])), default=None)
    # Words that repeat after X, Y, Z, such as `fix`, are more likely a status than names.
    is_status = first_worded > max(xyz) and first_worded not in distinct
    return 0 if is_status and _starts_with_codes(spare) else first_worded


def _distinct_words(spare: dict[int, list[str]]) -> list[int]:
    return [c for c, cells in spare.items() if _are_words(cells) and _all_differ(cells)]


def _repeated_words(spare: dict[int, list[str]]) -> list[int]:
    """A date that repeats labels nothing."""
    repeated = [c for c, cells in spare.items() if _are_words(cells) and not _all_differ(cells)]
    return [column for column in repeated if not is_moment(spare[column][0])]


def _are_words(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) <= len(cells) / 2


def _has_moved(outline: Outline, subject: StationTables, xyz: Triple) -> bool:
    headed = subject.triples(outline.header.headings) if outline.header else []
    return bool(headed) and xyz not in headed


def _starts_with_a_row_number(outline: Outline) -> bool:
    """Whether each row has a whole number and then a word, as when pandas prints its index."""
    starts = [(row.cells[0], cell_at(row.cells, 1)) for row in outline.sample]
    return all(n.isdigit() and not (is_number(word) or is_moment(word)) for n, word in starts)


def _is_north(outline: Outline, column: int) -> bool:
    """The heading N may mean a row's number, but not over fractions."""
    cells = [cell_at(row.cells, column) for row in outline.sample]
    has_fraction = any(is_number(cell) and not cell.rstrip(".").isdigit() for cell in cells)
    headings = outline.header.headings if outline.header else []
    return has_fraction and headers.is_coordinate(headings[column])


def _spare_columns(outline: Outline, xyz: Triple, roles: dict[str, int]) -> dict[int, list[str]]:
    """The cells of each column that has no other use, and no empty cell."""
    rows = [r.cells for r in outline.sample if all(is_number(cell_at(r.cells, c)) for c in xyz)]
    taken = {*xyz, *(column for role, column in roles.items() if role != "number")}
    columns = enumerate(zip(*rows, strict=False))
    return {column: list(cells) for column, cells in columns if column not in taken and all(cells)}


def _all_differ(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def _starts_with_codes(spare: dict[int, list[str]]) -> bool:
    """Whether the first column is spare, and holds whole numbers that all differ."""
    cells = spare.get(0, [])
    are_whole = all(cell.isdigit() and len(cell) <= _LONGEST_NUMBER for cell in cells)
    return bool(cells) and are_whole and _all_differ(cells)
