"""Which columns are X, Y and Z: by the user's options, by the header, and last by the numbers."""

import re
from itertools import combinations, takewhile

from crosscheck.inputs.numbers import is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import has_width
from crosscheck.inputs.tables.header_row import Header
from crosscheck.inputs.tables.outline import Outline
from crosscheck.inputs.tables.points import LARGE_M, Numbers, Triple
from crosscheck.inputs.tables.station_headings import StationTables

_GIVE = "Give geocentric X, Y, Z in metres"
_COUNTER = re.compile(r"\d{1,7}\.?")  # a row's number, or a number that is a name
_DIGITS_OF_A_COORDINATE = 6
_MOST_LABELS = 2  # the row's number, and a number that is its name
_TRAILING_M = 1e4  # after X, Y, Z in the plain order, no larger number is expected
_MOST_COMBINED = 14  # columns, of which every three are tried


class NoColumns(Exception):
    """No X, Y, Z can be chosen. If there are `choices`, the remedy goes on with their options."""

    def __init__(self, cause: str, remedy: str, choices: list[Triple] | None = None) -> None:
        self.cause, self.remedy, self.choices = cause, remedy, choices or []


class Ambiguous(NoColumns):
    """The table holds stations, but only the user can say in which columns."""

    def __init__(
        self, choices: list[Triple], cause: str = "several columns may be X, Y, Z"
    ) -> None:
        super().__init__(cause, "Choose:", choices)


def obey_the_options(subject: StationTables, headed: list[Triple]) -> Triple | None:
    """Rule 1: the columns that `--columns` names are read, whatever they hold."""
    words = subject.words
    if subject.is_all_numbered:
        return words.numbered["x"], words.numbered["y"], words.numbered["z"]
    if headed and any(axis in words.numbered or axis in words.worded for axis in "xyz"):
        return headed[0]
    return None


def obey_the_header(
    outline: Outline, header: Header, headed: list[Triple], numbers: Numbers
) -> Triple:
    """Rule 2: the columns that are headed X, Y and Z are read, unless the header has moved."""
    xyz, *rivals = [triple for triple in headed if numbers.make_points(triple)] or headed
    if rivals and (header.fits or numbers.make_points(xyz)):
        raise Ambiguous([xyz, *rivals])
    places = _places_within_reach(outline, header, xyz, numbers)
    if numbers.make_points(xyz):
        likeliest = _likeliest(places, numbers)
        return xyz if xyz in likeliest else likeliest[0]
    if moved := _moved_to(header, xyz, numbers):
        return moved
    if header.fits and header.is_separated:
        return xyz
    # The points are deep, or on a smaller body. Only the look of the numbers is left to go by.
    places = [place for place in places if numbers.are_numbers(place)]
    places = [place for place in places if _is_sure(place, numbers)] or places
    if len(places) == 1:
        return places[0]
    return _in_order_of(xyz, go_by_the_numbers(outline, numbers))


def go_by_the_numbers(outline: Outline, numbers: Numbers) -> Triple:
    """Rule 3: with no header, the run of three columns that makes points is read.

    If there is none, or several, then X, Y, Z must stand in the plain order.
    """
    plain = _plain_order(outline, numbers)
    likeliest = _likeliest(_possible_runs(outline, numbers, plain), numbers)
    only = likeliest[0] if len(likeliest) == 1 else None
    if only and _is_sure(only, numbers):  # as in most tables
        return only
    if apart := _standing_apart(numbers):  # X σ Y σ Z σ
        cause = "cannot tell X, Y, Z from the columns beside them"
        raise NoColumns(cause, "To read the likeliest, give", apart[:2] + likeliest)
    if only and numbers.on_the_ground(only) and (numbers.written_alike(only) or not plain):
        return only  # a point on the equator, say, whose Z is small
    if plain and not numbers.look_like_grid(plain):  # on the axes, deep, or on the Moon
        return plain
    if len(likeliest) > 1:
        raise Ambiguous(likeliest)
    raise _no_points(numbers)


def refuse_other_coordinates(header: Header, run: Triple) -> None:
    """A header without X, Y, Z may say that these columns hold something else."""
    if not (header.is_separated or headers.heads_coordinates(header.headings)):
        return
    own = header.headings[run[0] : run[2] + 1]
    for axis, heading in zip("xyz", own, strict=False):
        if headers.is_coordinate(heading) and headers.axis_in(heading) != axis:
            cause = f"the columns headed {headers.listed(own)} are not X, Y, Z by their headings"
            raise NoColumns(cause, "If they hold geocentric X, Y, Z, give", [run])


def refuse_decimal_commas(outline: Outline, numbers: Numbers) -> None:
    """Between commas, 3512888,954 falls into a whole number and a few digits, three times over."""
    if outline.sheet.cut != "csv" or (outline.header and outline.header.fits):
        return
    for first in range(numbers.width - 5):
        rows = [",".join(row.cells[first : first + 6]) for row in outline.sample]
        is_split = all(re.fullmatch(r"(?:-?\d+,\d{1,5},?){3}", row) for row in rows)
        if is_split and (abs(numbers.values[:, first : first + 6]) >= LARGE_M).any():
            cause = "decimal commas seem to have split the numbers into cells"
            raise NoColumns(cause, "Save it with semicolons")


def _shifted(triple: Triple, by: int) -> Triple:
    return triple[0] + by, triple[1] + by, triple[2] + by


def _is_a_run(triple: Triple) -> bool:
    return max(triple) - min(triple) == 2


def _in_order_of(xyz: Triple, run: Triple) -> Triple:
    """A header such as `Z Y X` keeps its order when it moves. Letters in a sentence have none."""
    if _is_a_run(xyz):
        return _shifted(xyz, run[0] - min(xyz))
    return run


def _places_within_reach(
    outline: Outline, header: Header, xyz: Triple, numbers: Numbers
) -> list[Triple]:
    """Where X, Y, Z may be. With two headings too few, they may be up to two columns further on."""
    missing_headings = 0 if header.fits else outline.width - len(header.headings)
    furthest_right = max(missing_headings, 0)
    furthest_left = min(max(-missing_headings, 0), min(xyz))
    if header.is_separated and numbers.are_numbers(xyz):
        furthest_left = 0  # short rows have only left out their last cells
    places = [_shifted(xyz, by) for by in range(-furthest_left, furthest_right + 1)]
    if missing_headings and not header.is_separated and not _is_a_run(xyz):
        places += numbers.runs  # the headings are several words each, so their count says nothing
    return list(dict.fromkeys(places))


def _possible_runs(outline: Outline, numbers: Numbers, plain: Triple | None) -> list[Triple]:
    """Those that hold no time, no row's number and no grid coordinates."""
    headings = outline.header.headings if outline.header and outline.header.is_separated else []
    excluded = {column for column, heading in enumerate(headings) if headers.is_time(heading)}
    if plain:
        excluded |= {c for c in range(plain[0]) if not (abs(numbers.values[:, c]) >= LARGE_M).any()}
    runs = [run for run in numbers.runs if excluded.isdisjoint(run)]
    return [run for run in runs if not numbers.look_like_grid(run)]


def _moved_to(header: Header, xyz: Triple, numbers: Numbers) -> Triple | None:
    """The headed columns make no points. Return the one other place that surely does, if any."""
    places = [_shifted(xyz, by) for by in range(-min(xyz), numbers.width - max(xyz))]
    places += [_in_order_of(xyz, run) for run in numbers.runs]
    places = [place for place in dict.fromkeys(places) if not numbers.look_like_grid(place)]
    if header.fits and min(xyz) > 0:  # the headings before X keep at least the first column
        places = [place for place in places if min(place) > 0 or set(place).isdisjoint(xyz)]
    sure = [place for place in _likeliest(places, numbers) if _is_sure(place, numbers)]
    if len(sure) == 1 and header.fits and header.is_separated:
        cause = "the columns that are headed X, Y, Z do not make geocentric points, and others do"
        raise Ambiguous([*sure, xyz], cause)
    return sure[0] if len(sure) == 1 else None


def _likeliest(runs: list[Triple], numbers: Numbers) -> list[Triple]:
    """Of the runs that make points, the likeliest.

    Two coordinates and the column beside them often make points too. That column is told by its
    fewer decimals, or by its small numbers, or because it lifts the points off the ground.
    """
    runs = _best_looking([run for run in runs if numbers.make_points(run)], numbers)
    on_the_ground = {column for run in runs if numbers.on_the_ground(run) for column in run}
    return [run for run in runs if numbers.on_the_ground(run) or on_the_ground.isdisjoint(run)]


def _best_looking(runs: list[Triple], numbers: Numbers) -> list[Triple]:
    """Each test keeps the runs that pass it, unless none does."""
    runs = [run for run in runs if numbers.written_alike(run)] or runs
    return [run for run in runs if numbers.all_large(run)] or runs


def _is_sure(run: Triple, numbers: Numbers) -> bool:
    return numbers.all_large(run) and numbers.written_alike(run)


def _standing_apart(numbers: Numbers) -> list[Triple]:
    """Three columns that are not side by side and surely make points, as in X σ Y σ Z σ."""
    large = [c for c in range(numbers.width) if (abs(numbers.values[:, c]) >= LARGE_M).all()]
    triples = _likeliest(list(combinations(large[:_MOST_COMBINED], 3)), numbers)
    if any(triple in numbers.runs for triple in triples):
        return []
    return [triple for triple in triples if _is_sure(triple, numbers)]


def _plain_order(outline: Outline, numbers: Numbers) -> Triple | None:
    """X, Y, Z as the first three numbers after any labels, if only small numbers follow."""
    rows = [
        row.cells[: outline.width] for row in outline.sample if has_width(row.cells, outline.width)
    ]
    columns = list(zip(*rows, strict=True))
    numeric = [2 * sum(map(is_number, column)) > len(column) for column in columns]
    whole = [all(map(_COUNTER.fullmatch, column)) for column in columns]
    first = next((i for i in range(len(columns) - 2) if all(numeric[i : i + 3])), None)
    if first is None:
        return None
    # A whole number at the start of a row is a label, if three more numbers follow it.
    leading_numbers = len(list(takewhile(bool, numeric)))
    while first < _MOST_LABELS and whole[first] and leading_numbers >= first + 4:
        if whole[first + 1] and max(map(len, columns[first])) >= _DIGITS_OF_A_COORDINATE:
            return None  # it may be a long number for a name, or X in whole metres
        first += 1
    later = [c for c in range(first + 3, len(columns)) if numeric[c]]
    if (abs(numbers.values[:, later]) >= _TRAILING_M).any():
        return None
    return first, first + 1, first + 2


def _no_points(numbers: Numbers) -> NoColumns:
    """Why nothing is read, with the likeliest columns to offer."""
    runs = list(filter(numbers.are_numbers, numbers.runs))
    if not runs:
        return NoColumns("no three columns hold numbers", _GIVE)
    runs = _best_looking(runs, numbers)
    if any(map(numbers.look_like_grid, runs)):
        cause = "these look like grid coordinates: an easting, a northing, and a zone or a height"
        return NoColumns(cause, f"{_GIVE}. If they are geocentric, give", runs)
    cause = "no three columns surely make points on the ground or in orbit"
    return NoColumns(cause, "Head them X, Y, Z, or give", runs)
