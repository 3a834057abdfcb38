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
    spare = {c: own for c, own in _spare_columns(outline, xyz, roles).items() if c not in given}
    words = [c for c, cells in spare.items() if 2 * sum(map(is_number, cells)) <= len(cells)]
    distinct = [c for c in words if _all_differ(spare[c])]
    repeated = [c for c in words if c not in distinct and not is_moment(spare[c][0])]
    if header is None or not header.columns:
        numbers_before_x = [c for c in reversed(spare) if c < min(xyz) and c not in words]
        found = sorted(distinct + repeated) + numbers_before_x
        if 0 in spare and _are_codes(spare[0]) and found[0] in repeated and found[0] > max(xyz):
            return 0  # words that repeat after X, Y, Z are more likely a status than names
    elif header.row.mark and _has_moved(outline, subject, xyz):  # it says nothing of the names
        found = sorted(distinct + repeated)
    else:  # the header would have said if these were names, so they must look like names
        found = distinct + [c for c in repeated if c < min(xyz)]
    if found:
        return found[0]
    is_free = header is not None and not roles and not headers.is_time(header.headings[0])
    return 0 if is_free and 0 in spare and _are_codes(spare[0]) else None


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


def _are_codes(cells: list[str]) -> bool:
    return _all_differ(cells) and all(c.isdigit() and len(c) <= _LONGEST_NUMBER for c in cells)
