"""The B, L and H that a table gives beside X, Y, Z: their columns, and their values."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from crosscheck.angles import Typed, last_digit
from crosscheck.dataset import GIVEN_ROLES, Given
from crosscheck.errors import quoted
from crosscheck.inputs import typed
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.header_row import Header
from crosscheck.records import Floats

# For each role, the words that name it, the surest first.
_NAMES = {
    "lat": ("latitude", "lat", "широта", "b", "в", "φ", "ϕ", "phi", "fi"),
    "lon": ("longitude", "lon", "long", "lng", "довгота", "долгота", "l", "λ", "lambda", "lam"),
    "height": (
        *("height", "висота", "высота", "hgt", "ht", "hae", "h", "н"),
        *("altitude", "alt", "elevation", "elev"),
    ),
}
_ELLIPSOIDAL = re.compile(r"ell\w*|geodetic|геодези\w+|[еэ]л+[іи]пс\w+")
# A heading may have these words too. With any other, as in "antenna height", it is not plain.
_HARMLESS = re.compile(
    rf"{_ELLIPSOIDAL.pattern}|\d+|wgs|grs|[ie]trf|deg\w*|d+|dms|dec\w*|rad\w*|k?m|met\w+|ft|feet"
    r"|n|e|north|east|in|above|град\w*|рад\w*|к?м"
)
_PARTS = (  # what may stand over an angle's minutes, its seconds and its hemisphere
    re.compile(r"(.*[\s_(\[,])?(′|'|min\w*|хв\w*|мін\w*|мин\w*|m)\W*|", re.IGNORECASE),
    re.compile(r"(.*[\s_(\[,])?(″|\"|''|sec\w*|сек\w*|s)\W*|", re.IGNORECASE),
    re.compile(r"(.*[\s_(\[,])?(n/?s|e/?w|hem\w*|dir\w*)\W*", re.IGNORECASE),
)
_DECIMAL = re.compile(r"-?[0-9]{1,9}(?:\.[0-9]{1,20})?")


def find_columns(
    header: Header | None,
    width: int,
    xyz: tuple[int, int, int],
    chosen: headers.Chosen,
    notify: Callable[[str], None],
) -> dict[str, list[int]]:
    """The columns of each given value, by its role. An angle may take several."""
    headings = _over_the_columns(header, width, xyz)
    if (
        header
        and not headings
        and any(_headed(r, header.headings) is not None for r in GIVEN_ROLES)
    ):
        notify("the header is not over its columns, so B, L, H are not checked. Give --columns.")
    taken = {*xyz, *(column for role, column in chosen.items() if role not in GIVEN_ROLES)}
    firsts = {}
    for role in GIVEN_ROLES:
        column = (
            _chosen(chosen[role], headings, notify) if role in chosen else _headed(role, headings)
        )
        if column is not None and column not in taken:
            firsts[role] = column
    taken |= set(firsts.values())
    return {
        role: [first] if role == "height" else _with_parts(first, headings, taken)
        for role, first in firsts.items()
    }


def read_given(
    cells: Mapping[str, list[str]], units: Mapping[str, str], xyz_digit: Floats
) -> Given:
    """No cell is refused: one that cannot be read is marked so."""
    given = Given.none(len(xyz_digit))
    given.xyz_digit[:] = xyz_digit
    for role, texts in cells.items():
        axis = GIVEN_ROLES.index(role)
        given.texts[:, axis] = ["" if typed.is_empty(text) else text for text in texts]
        read = [_read(text, role, units[role]) for text in given.texts[:, axis]]
        given.values[:, axis], given.digits[:, axis] = np.array(read).reshape(-1, 2).T
        given.in_radians[:, axis] = units[role] in typed.RADIANS
    return given


def _read(text: str, role: str, unit: str) -> Typed:
    """In degrees or metres; NaN if the cell is empty or cannot be read."""
    usable = (*headers.ANGLE_UNITS, *typed.RADIANS) if role != "height" else headers.LENGTH_UNITS
    if not text or (headers.is_known_unit(unit) and unit not in usable):
        return Typed(np.nan, np.nan)
    if unit in ("", "m", "deg") and _DECIMAL.fullmatch(text):  # as most cells are; this is quicker
        return Typed(float(text), last_digit(text))
    try:
        if role == "height":
            return typed.read_length(text, unit)
        return typed.read_angle(text, unit, "NS" if role == "lat" else "EW")
    except ValueError:
        return Typed(np.nan, np.nan)


def _chosen(column: int | str, headings: list[str], notify: Callable[[str], None]) -> int | None:
    """The column that `--columns` names, by its number or its heading."""
    if isinstance(column, int):
        return column
    for index, heading in enumerate(headings):
        if headers.key(column) in (headers.key(heading), headers.split_unit(heading)[0]):
            return index
    notify(f"there is no column {quoted(column)} to check. Mend --columns.")
    return None


def _headed(role: str, headings: list[str]) -> int | None:
    """The column whose heading names this role most surely."""
    found = []
    for column, heading in enumerate(headings):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])
        words = re.findall(r"[^\W\d_]+|\d+", spaced.casefold())
        named = [word for word in words if word in _NAMES[role] or not _HARMLESS.fullmatch(word)]
        is_angle = headers.split_unit(heading)[1] in headers.ANGLE_UNITS
        if len(named) == 1 and named[0] in _NAMES[role] and not (role == "height" and is_angle):
            is_ellipsoidal = any(map(_ELLIPSOIDAL.fullmatch, words))
            # Where a table has both H and h, the small letter is the ellipsoidal height.
            found.append(
                (not is_ellipsoidal, _NAMES[role].index(named[0]), heading[0] == "H", column)
            )
    has_azimuth = any(heading.casefold().startswith("az") for heading in headings)
    if not found or (has_azimuth and headings[min(found)[-1]].casefold().startswith("elev")):
        return None
    return min(found)[-1]


def _over_the_columns(header: Header | None, width: int, xyz: tuple[int, int, int]) -> list[str]:
    """The headings, each over its own column; or none if that is in doubt.

    Between spaces, `50 21 51.06` fills three columns under one heading, and four with a hemisphere.
    """
    if header is None:
        return []
    angles = {_headed(role, header.headings) for role in ("lat", "lon")} - {None}
    for parts in ([], ["min"], ["min", "sec"], ["min", "sec", "hemisphere"]):
        headings, places = list[str](), []
        for column, heading in enumerate(header.headings):
            places.append(len(headings))
            headings += [heading, *parts] if column in angles else [heading]
        is_in_place = header.fits or header.is_separated if not parts else len(headings) == width
        if is_in_place and [places[column] for column in header.columns] in ([], list(xyz)):
            return headings
    return []


def _with_parts(first: int, headings: list[str], taken: set[int | str]) -> list[int]:
    columns = [first]
    for part in _PARTS:
        column = columns[-1] + 1
        if (
            column < len(headings)
            and column not in taken
            and part.fullmatch(headings[column][:200])
        ):
            columns.append(column)
    return columns
