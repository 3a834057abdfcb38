"""Choose the columns of X, Y and Z: from the options, else the header, else the values."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import has_width
from crosscheck.inputs.tables.points import Numbers, Place, Triple
from crosscheck.inputs.tables.station_headings import StationTables
from crosscheck.inputs.tables.table import Table

GIVE_XYZ = "Give geocentric X, Y, Z in metres"
_SEVERAL = "several columns may be X, Y, Z"
# Three numbers, each with a few digits after a comma, and a long one among them.
_SPLIT_NUMBERS = re.compile(r"(?<![^,])(?=[-\d,]*\d{6})(?:-?\d+,\d{1,5}(?:,|$)){3}")
_MOST_LABELS = 2  # the row's number, and a number that is its name
_TRAILING_M = 1e4  # after X, Y, Z in the default order, no larger number is expected
_MOST_COMBINED = 14  # columns, of which every three are tried


class NoColumns(Exception):
    """No X, Y, Z can be chosen. The refusal offers a `--columns` for each of the `choices`."""

    def __init__(self, cause: str, choices: Sequence[Triple] = ()) -> None:
        self.cause, self.choices = cause, choices


class Ambiguous(NoColumns):
    """The table holds stations, but only the user can say in which columns."""


def choose_by_options(kind: StationTables, headed: list[Triple]) -> Triple | None:
    """Rule 1: the columns that `--columns` names are read, whatever they hold."""
    if kind.is_all_numbered:
        return kind.words.numbered["x"], kind.words.numbered["y"], kind.words.numbered["z"]
    return headed[0] if headed and any(axis in kind.chosen for axis in "xyz") else None


def choose_by_header(table: Table, headed: list[Triple], numbers: Numbers) -> Triple:
    """Rule 2: the columns that are headed X, Y and Z are read, unless the header is shifted."""
    header = table.header
    if header.is_title:
        # It says that X, Y, Z are there. So a convincing run is read even without points.
        convincing = None if _likeliest(numbers.runs) else _only_convincing(numbers.runs)
        return _in_order_of(headed[0], convincing or choose_by_values(table, numbers))
    with_points = [place.xyz for place in _likeliest(numbers.places(headed))]
    xyz, *alternatives = with_points or headed
    if alternatives and (with_points or header.fits):
        raise Ambiguous(_SEVERAL, [xyz, *alternatives])
    # Between separators, rows that are shorter than the header have only left out their last cells.
    has_short_rows = header.is_separated and len(header.headings) > table.width
    if not (header.fits or has_short_rows):
        return _under_a_header_that_does_not_fit(table, xyz, numbers)
    if not with_points:
        return _under_a_header_that_makes_no_points(table, xyz, numbers)
    return xyz


def choose_by_values(table: Table, numbers: Numbers) -> Triple:
    """Rule 3: with no header, the one run of three columns that makes points is read.

    If there is none, or several, then X, Y, Z must be in the default order.
    """
    plain = _default_order(table, numbers)
    runs = _runs_to_try(table, numbers, plain)
    likeliest = _likeliest(runs)
    only = likeliest[0] if len(likeliest) == 1 else None
    if only and only.is_convincing:  # as in most tables
        return only.xyz
    large = np.flatnonzero(numbers.is_large.all(axis=0))[:_MOST_COMBINED].tolist()
    apart = [p for p in _likeliest(numbers.places(combinations(large, 3))) if p.is_convincing]
    if apart and set(apart).isdisjoint(runs):  # X σ Y σ Z σ
        cause = "cannot distinguish X, Y, Z from the columns beside them"
        raise NoColumns(cause, [p.xyz for p in apart + likeliest])
    if only and only.on_the_ground and (only.has_similar_decimals or not plain):
        return only.xyz  # as near the equator
    if plain and not plain.like_grid:  # on the axes, deep, or on the Moon
        return plain.xyz
    if len(likeliest) > 1:
        raise Ambiguous(_SEVERAL, [run.xyz for run in likeliest])
    runs = _most_convincing(numbers.runs)
    cause = "no three columns are clearly points on the ground or in orbit"
    if any(run.like_grid for run in runs):
        cause = "these look like grid coordinates: an easting, a northing, and a zone or a height"
    readable = [run.xyz for run in runs if numbers.fills_most_rows(run.xyz)]
    raise NoColumns(f"{cause}. {GIVE_XYZ}", readable)


def refuse_other_coordinates(table: Table, run: Triple) -> None:
    """A header without X, Y, Z may say that these columns hold something else."""
    if table.header.is_separated or headers.heads_coordinates(table.header.headings):
        own = table.header.headings[run[0] : run[2] + 1]
        pairs = zip("xyz", own, strict=False)
        if any(headers.is_coordinate(word) and headers.axis_in(word) != a for a, word in pairs):
            cause = f"the headings {headers.listed(own)} say that these columns are not X, Y, Z"
            raise NoColumns(f"{cause}. {GIVE_XYZ}", [run])


def refuse_decimal_commas(table: Table) -> None:
    """Between commas, 3512888,954 is split into two cells, and so are Y and Z."""
    if table.splitter.separator != "," or table.header.fits or not table.sample:
        return
    lines = [",".join(cell.replace(",", ".") for cell in row.cells) for row in table.sample]
    if all(map(_SPLIT_NUMBERS.search, lines)):
        raise NoColumns("decimal commas seem to have split the numbers. Save it with semicolons")


def _under_a_header_that_makes_no_points(table: Table, xyz: Triple, numbers: Numbers) -> Triple:
    """The header is taken to be shifted only if exactly one convincing run makes points."""
    header = table.header
    moved = _only_convincing(_likeliest(_places_after_a_move(table, xyz, numbers)))
    if moved and header.fits and header.is_separated:
        cause = "the columns that are headed X, Y, Z do not hold geocentric points, but others do"
        raise Ambiguous(cause, [moved, xyz])
    if moved:
        return moved
    if header.is_separated or numbers.places([xyz]):
        return xyz
    return _in_order_of(xyz, choose_by_values(table, numbers))  # the header is above words


def _under_a_header_that_does_not_fit(table: Table, xyz: Triple, numbers: Numbers) -> Triple:
    """`_likeliest` chooses among the shifted columns. In a tie, the headed columns are taken."""
    places = _places_after_a_move(table, xyz, numbers)
    likeliest = _likeliest(places) or _most_convincing(places)
    if any(place.xyz == xyz and (place.makes_points or place.is_convincing) for place in likeliest):
        return xyz
    return _only_convincing(likeliest) or _in_order_of(xyz, choose_by_values(table, numbers))


def _only_convincing(places: list[Place]) -> Triple | None:
    convincing = [place.xyz for place in places if place.is_convincing and not place.like_grid]
    return convincing[0] if len(convincing) == 1 else None


def _places_after_a_move(table: Table, xyz: Triple, numbers: Numbers) -> list[Place]:
    """Shift the headed columns together. Between spaces, a heading may also be several words."""
    triples = [(xyz[0] + by, xyz[1] + by, xyz[2] + by) for by in range(-min(xyz), numbers.width)]
    if not table.header.is_separated:
        triples += [_in_order_of(xyz, run.xyz) for run in numbers.runs]
    if min(xyz) > 0 and (table.header.fits or headers.is_time(table.header.headings[0])):
        # The headings before X keep at least the first column.
        triples = [triple for triple in triples if min(triple) > 0 or set(triple).isdisjoint(xyz)]
    return numbers.places(dict.fromkeys(triples))


def _in_order_of(xyz: Triple, run: Triple) -> Triple:
    """Under `Z X Y`, the run's first column is Z."""
    x, y, z = (run[sorted(xyz).index(column)] for column in xyz)
    return x, y, z


def _likeliest(places: list[Place]) -> list[Place]:
    """The most likely of the places that make points.

    Two coordinates and the column beside them often make points too. That column is known by its
    fewer decimals, or by its small numbers, or because it lifts the points off the ground.
    """
    places = _most_convincing([place for place in places if place.makes_points])
    on_the_ground = {column for place in places if place.on_the_ground for column in place.xyz}
    return [place for place in places if place.on_the_ground or on_the_ground.isdisjoint(place.xyz)]


def _most_convincing(places: list[Place]) -> list[Place]:
    """Each test keeps the places that pass it, unless none does."""
    places = [place for place in places if place.has_similar_decimals] or places
    return [place for place in places if place.all_large] or places


def _runs_to_try(table: Table, numbers: Numbers, plain: Place | None) -> list[Place]:
    """The runs, except those with grid coordinates, headings of time, or small labels."""
    runs = [run for run in numbers.runs if not run.like_grid]
    for row in table.above:
        if has_width(row.cells, table.width) and not table.splitter.is_spaced:
            times = {column for column, cell in enumerate(row.cells) if headers.is_time(cell)}
            runs = [run for run in runs if times.isdisjoint(run.xyz)] or runs
    labels = range(plain.xyz[0] if plain else 0)
    small_labels = [column for column in labels if not numbers.is_large[:, column].any()]
    return [run for run in runs if run.xyz[0] not in small_labels]


def _default_order(table: Table, numbers: Numbers) -> Place | None:
    """X, Y, Z as the first three numbers after any labels, if only small numbers follow them."""
    runs = {run.xyz[0]: run for run in numbers.runs}
    first = min(runs, default=0)
    while 0 in runs and first < _MOST_LABELS and _is_label(table, numbers, first):
        if numbers.is_large[:, first].any() and all(map(str.isdigit, table.column(first + 1))):
            return None  # it may be a long number for a name, or X in whole metres
        first += 1
    if (abs(numbers.values[:, first + 3 :]) >= _TRAILING_M).any():
        return None
    return runs.get(first)


def _is_label(table: Table, numbers: Numbers, column: int) -> bool:
    """A whole number at the start of a row is a label if the next three may be a point."""
    after = (column + 1, column + 2, column + 3)
    is_whole = all(re.fullmatch(r"\d{1,7}\.?", cell) for cell in table.column(column))
    return bool(is_whole and numbers.places([after]) and numbers.is_large[:, after].any())
