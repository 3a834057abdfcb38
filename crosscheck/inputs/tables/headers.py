"""What a column's heading means, in English or Ukrainian, and how `--columns` overrules it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from crosscheck.errors import InputError, quoted

Roles = Mapping[str, Sequence[str]]
"""For each role, its headings from the surest to the least sure."""

ROW_NUMBER = ("no", "nr", "n", "#", "num", "number", "номер", "№ з/п", "№ п/п", "з/п")
VARIANT = (
    *("variant", "варіант", "вариант", "варіанти завдань", "variant no", "№ варіанта"),
    *("№ варіанту", "номер варіанта", "номер варіанту", "var", "вар"),
)

STATIONS: Roles = {
    "station": (
        *("station", "station name", "пункт", "назва пункту", "станція", "назва станції"),
        *("name", "назва", "название", "site", "site name", "point", "point name", "точка"),
        *("marker", "station id", "site id", "point id", "id", "code", "код", "satellite"),
    ),
    "number": ROW_NUMBER,
    "tag": ("solution", "soln", "epoch", "епоха"),
    **{
        axis: (
            *(axis, f"ecef {axis}", f"{axis} ecef", f"sta{axis}", f"pos {axis}", f"{axis} pos"),
            *(f"{axis} coord", f"{axis} coordinate", f"coord {axis}", f"координата {axis}"),
        )
        for axis in "xyz"
    },
    "lat": ("lat", "latitude", "широта", "b", "φ"),
    "lon": ("lon", "long", "longitude", "довгота", "долгота", "l", "λ"),
}
VARIANTS: Roles = {
    "variant": (*VARIANT, "name", "назва", "line", "id", *ROW_NUMBER),
    "origin": ("origin", "a", "origin a", "пункт a", "point a", "station a", "початок"),
    "p1": ("p1", "пункт p1", "point p1", "station p1", "point 1", "пункт 1", "from"),
    "p2": ("p2", "пункт p2", "point p2", "station p2", "point 2", "пункт 2", "to"),
}
SKIP = "skip"

LENGTH_UNITS = {
    **dict.fromkeys(("m", "м", "metre", "metres", "meter", "meters", "метри"), 0),
    "km": 3,
    "км": 3,
    "cm": -2,
    "см": -2,
    "mm": -3,
    "мм": -3,
}
"""The power of ten that turns each unit into metres."""
ANGLE_UNITS = {"°", "deg", "degree", "degrees", "град", "градуси", "dms", "°′″", "°'\"", "°′′′"}
_UNITS = {*LENGTH_UNITS, *ANGLE_UNITS, "ft", "feet", "rad", "рад", "gon"}
_TWINS = str.maketrans("хуарвсі′’ʹ`´", "xyapbci'''''")  # Cyrillic letters typed for Latin ones


def key(heading: str) -> str:
    """A heading without what does not change its meaning: case, spaces, subscripts, alphabet."""
    text = unicodedata.normalize("NFKC", heading.replace("´", "'")).casefold().translate(_TWINS)
    return re.sub(r"[\s_.*${}\ufeff-]", "", text)


def split_unit(heading: str) -> tuple[str, str]:
    """`X (m)`, `X [m]`, `X, m`, `X/m` and `x_m` all give a key and `m`."""
    heading = heading.strip(" *")
    if match := re.fullmatch(r"(.*)[(\[]([^(\[]*)[)\]]", heading, re.DOTALL):
        return key(match[1]), "".join(match[2].casefold().split()).rstrip(".")
    if match := re.fullmatch(r"(.*[\s,_/]|.*(?=°)|)([^\s,_/]+)", heading, re.DOTALL):
        unit = match[2].casefold().rstrip(".")
        if unit in _UNITS:
            return key(match[1].rstrip(" ,/")), unit
    return key(heading), ""


def is_unit(cell: str) -> bool:
    name, unit = split_unit(cell)
    return not name and unit in _UNITS


def is_known_unit(unit: str) -> bool:
    """True for a unit, false for any other remark in brackets, such as `ITRF2020`."""
    return unit in _UNITS


def parse_columns(text: str | None, roles: Mapping[str, str]) -> dict[str, int | str]:
    """`x=3,station=Site` or, by position, `-,station,x,y,z`, into a column index or heading.

    `roles` gives the role for each name's `key`. Each column to pass over gets a role of its own.
    """
    columns: dict[str, int | str] = {}
    for position, part in enumerate(text.split(",") if text else []):
        name, equals, column = (piece.strip() for piece in part.partition("="))
        role = f"{SKIP} {position}" if name in ("", "-", "_", SKIP) else roles.get(key(name))
        if role is None or role in columns or (equals and not column.strip("0")):
            raise InputError(
                f"--columns: cannot use {quoted(part)}. Give each role once, with a heading or a "
                "column number from 1, such as station=Site,x=3,y=4,z=5 or variant=2,s=3,A12=4."
            )
        numbered = re.fullmatch("[0-9]{1,6}", column)
        columns[role] = int(column) - 1 if numbered else column or position
    return columns


def is_skip(role: str) -> bool:
    return role.startswith(SKIP)
