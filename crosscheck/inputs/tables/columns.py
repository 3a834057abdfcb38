"""Choose the columns of X, Y and Z: from the header, or else from the values."""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.points import Numbers, Place, Triple, whole_sets
from crosscheck.inputs.tables.table import Table

GIVE_XYZ = "Give geocentric X, Y, Z in metres"
_SEVERAL = "several columns may be X, Y, Z"
# Three numbers, each with a few digits after a comma, and a long one among them.
_SPLIT_NUMBERS = re.compile(r"(?<![^,])(?=[-\d,]*\d{6})(?:-?\d+,\d{1,5}(?:,|$)){3}")
_LIKE_RADII = 1.05  # the largest ratio for two lists on the ground, or in one kind of orbit
_MOST_COMBINED = 14  # columns, of which every three are tried


class NoColumns(Exception):
    """No X, Y, Z can be chosen. The refusal offers a `--columns` for each of the `choices`."""

    def __init__(self, cause: str, choices: Sequence[Triple] = (), line: int | None = None) -> None:
        self.cause, self.choices, self.line = cause, choices, line


class Ambiguous(NoColumns):
    """The table holds stations, but only the user can say in which columns."""


def choose_by_header(table: Table, headed: Mapping[Triple, Numbers]) -> Triple:
    """The columns that are headed X, Y and Z are read, unless the header is shifted.

    `headed` has each set of such columns, with the table's numbers in the units of that set.
    """
    header = table.header
    xyz, has_points = _one_of_the_headed(headed)
    numbers = headed[xyz]
    if header.is_title:
        return _in_order_of(xyz, choose_by_values(numbers))
    # Between separators, rows that are shorter than the header have only left out their last cells.
    is_in_place = header.is_separated and (header.fits or len(header.headings) > table.width)
    x, y, z = xyz
    places = numbers.places((x + by, y + by, z + by) for by in range(-min(xyz), numbers.width))
    if is_in_place:
        others = [place.xyz for place in _best(places) if place.is_like_coordinates]
        if others and not has_points:
            cause = "the columns headed X, Y, Z do not hold geocentric points, but others do"
            raise Ambiguous(cause, [*others, xyz])
        return xyz
    shifted = _under_a_header_that_may_be_shifted(xyz, places, numbers)
    if shifted != xyz and has_points and header.fits:
        raise Ambiguous(_SEVERAL, [shifted, xyz])
    return shifted


def choose_by_values(numbers: Numbers) -> Triple:
    """With no header, the one run of three columns that makes points is read."""
    best = _best([run for run in numbers.runs if not run.like_grid])
    if len(best) == 1 and best[0].is_like_coordinates:  # as in most tables
        return best[0].xyz
    _refuse_columns_apart(numbers)
    if len(best) == 1 and (best[0].on_the_ground or best == numbers.runs):  # as near the equator
        return best[0].xyz
    if len(best) > 1:
        raise Ambiguous(_SEVERAL, _without_mixtures(best))
    raise _no_points(numbers)


def _without_mixtures(runs: list[Place]) -> list[Triple]:
    """Two lists of like points may stand side by side. The runs between them only mix the lists."""
    choices = [run.xyz for run in runs]
    lists = whole_sets(choices)
    radii = [run.radius_m for run in runs if run.xyz in lists]
    return lists if lists and max(radii) < _LIKE_RADII * min(radii) else choices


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


def _refuse_columns_apart(numbers: Numbers) -> None:
    """In `X σ Y σ Z σ`, the three columns are not neighbours."""
    large = np.flatnonzero(numbers.is_large.all(axis=0))[:_MOST_COMBINED].tolist()
    apart = [p for p in _best(numbers.places(combinations(large, 3))) if p.is_like_coordinates]
    if apart and set(apart).isdisjoint(numbers.runs):
        cause = "cannot distinguish X, Y, Z from the columns beside them"
        raise NoColumns(cause, [place.xyz for place in apart])


def _one_of_the_headed(headed: Mapping[Triple, Numbers]) -> tuple[Triple, bool]:
    """Of several sets of headings, the one that makes points; and whether any does."""
    places = [place for xyz, numbers in headed.items() for place in numbers.places([xyz])]
    with_points = [place.xyz for place in places if place.makes_points and not place.like_grid]
    xyz, *alternatives = with_points or headed
    if alternatives:
        raise Ambiguous(_SEVERAL, [xyz, *alternatives])
    return xyz, bool(with_points)


def _no_points(numbers: Numbers) -> NoColumns:
    runs = _most_like_coordinates(numbers.runs)
    cause = "no three columns are clearly points on the ground or in orbit"
    if any(run.like_grid for run in runs):
        cause = "these look like grid coordinates: an easting, a northing, and a zone or a height"
    return NoColumns(f"{cause}. {GIVE_XYZ}", [run.xyz for run in runs])


def _under_a_header_that_may_be_shifted(
    xyz: Triple, places: list[Place], numbers: Numbers
) -> Triple:
    """If no columns make points, `checks` refuses them, and offers the ones that are taken here."""
    best = _best(places) or _most_like_coordinates(places)
    if xyz in [place.xyz for place in best]:
        return xyz
    if len(best) == 1 and best[0].is_like_coordinates:
        return best[0].xyz
    return _in_order_of(xyz, choose_by_values(numbers))


def _in_order_of(xyz: Triple, run: Triple) -> Triple:
    """Under `Z X Y`, the run's first column is Z."""
    x, y, z = (run[sorted(xyz).index(column)] for column in xyz)
    return x, y, z


def _best(places: list[Place]) -> list[Place]:
    """Those of the places that make points, and that nothing speaks against.

    Two coordinates and the column beside them often make points too. That column is known by its
    fewer decimals, or by its small numbers, or because it lifts the points off the ground.
    """
    places = _most_like_coordinates([place for place in places if place.makes_points])
    on_the_ground = {column for place in places if place.on_the_ground for column in place.xyz}
    return [place for place in places if place.on_the_ground or on_the_ground.isdisjoint(place.xyz)]


def _most_like_coordinates(places: list[Place]) -> list[Place]:
    """Each test keeps the places that pass it, unless none does."""
    places = [place for place in places if place.are_alike] or places
    return [place for place in places if place.all_large] or places
