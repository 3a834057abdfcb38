"""The units of lengths and angles, as people write them."""

from collections.abc import Set

LENGTH_UNITS = {
    **dict.fromkeys(("m", "м", "metre", "metres", "meter", "meters", "метри"), 0),
    "km": 3,
    "км": 3,
    "dm": -1,
    "дм": -1,
    "cm": -2,
    "см": -2,
    "mm": -3,
    "мм": -3,
}
"""The power of ten that turns each unit into metres."""
ANGLE_UNITS = {"°", "deg", "degree", "degrees", "град", "градуси", "dms", "°′″", "°'\"", "°′′′"}
RADIANS = {"rad", "рад"}
_FEET = {"ft", "feet", "usft", "ftus", "usfeet", "ussurveyfeet"}  # spaces are dropped from a unit
UNITS = {*LENGTH_UNITS, *ANGLE_UNITS, *RADIANS, *_FEET, "yd", "mi", "gon"}


def units_of(role: str) -> Set[str]:
    """The units in which `lat`, `lon` or `height` may be given."""
    return LENGTH_UNITS.keys() if role == "height" else ANGLE_UNITS | RADIANS
