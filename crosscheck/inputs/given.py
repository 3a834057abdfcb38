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
_WANTED = {"lat": "B in degrees", "lon": "L in degrees to the east", "height": "H in metres"}
_ELLIPSOIDAL = re.compile(r"ell\w*|geodetic|геодези\w+|[еэ]л+[іи]пс\w+")
# A heading may have these words too. With any other, as in "antenna height", it is not plain.
_HARMLESS = re.compile(
    rf"{_ELLIPSOIDAL.pattern}|\d+|wgs|grs|[ie]trf|gps|gnss|global|n|e|north|east|in|above"
    r"|deg\w*|d+|dms|dec\w*|rad\w*|k?m|met\w+|град\w*|рад\w*|к?м"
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
    taken = {*xyz, *(column for role, column in chosen.items() if role not in GIVEN_ROLES)}
    firsts = {}
    for role in GIVEN_ROLES:
        column = (
            _chosen(chosen[role], headings, notify) if role in chosen else _headed(role, headings)
        )
        if column is not None and column not in taken:
            firsts[role] = column
        elif (
            header
            and header.columns
            and role not in chosen
            and (heading := _mentioning(role, header.headings))
        ):
            remedy = f"If it is {_WANTED[role]}, give its number, as in --columns {role}=5."
            notify(f"{quoted(heading)} is not checked. {remedy}")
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
    """The column whose heading names this role plainly, and most surely."""
    columns = [column for column, heading in enumerate(headings) if _names(role, heading)]
    if role == "height" and any(heading.casefold().startswith("az") for heading in headings):
        # Beside an azimuth, an elevation is an angle.
        columns = [c for c in columns if not headings[c].casefold().startswith("elev")]

    def doubt(column: int) -> tuple[bool, int, bool]:
        words = _words(headings[column])
        is_ellipsoidal = any(map(_ELLIPSOIDAL.fullmatch, words))
        rank = min(_NAMES[role].index(word) for word in words if word in _NAMES[role])
        # Where a table has both H and h, the small letter is the ellipsoidal height.
        return not is_ellipsoidal, rank, headings[column].startswith("H")

    return min(columns, key=doubt, default=None)


def _names(role: str, heading: str) -> bool:
    """Whether the heading has a word for this role, and no word that could change its meaning."""
    if role == "height" and headers.split_unit(heading)[1] in headers.ANGLE_UNITS:
        return False
    others = [word for word in _words(heading) if word not in _NAMES[role]]
    return len(others) < len(_words(heading)) and all(map(_HARMLESS.fullmatch, others))


def _mentioning(role: str, headings: list[str]) -> str | None:
    """The first heading that has a word for this role, such as `lon (W)`."""
    return next((own for own in headings if not set(_words(own)).isdisjoint(_NAMES[role])), None)


def _words(heading: str) -> list[str]:
    """`LatitudeDeg_2` has the words `latitude`, `deg` and `2`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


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
