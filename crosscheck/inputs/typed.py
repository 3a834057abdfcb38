"""One cell as a person types it: a length or an angle, with its label, unit or hemisphere.

Each reader gives the value and one unit of its last digit. If it cannot, it raises a ValueError
whose message continues after the cell's text, as in "'far' is not a number".
"""

import math
import re
from enum import StrEnum

from crosscheck.angles import Typed, last_digit, parse_angle
from crosscheck.inputs.numbers import plain_number, scaled
from crosscheck.inputs.units import ANGLE_UNITS, LENGTH_UNITS, RADIANS

# Students read these messages, so the examples are the answers to no variant.
ANGLE_REMEDY = "Write it as 12.345678, 12°20′44.44″ or 12 20 44.44."

COMMENT = re.compile(r"(?<! ) +(?:#|//) .*")
# No value is longer than this, and the patterns below would be slow on a very long cell.
_LONGEST_CELL = 100
_EMPTY = re.compile(r"[-–—]*|н|н/б|нб|n/?a|absent|відсутн\w+", re.IGNORECASE)
_LABEL = re.compile(r"^(?:[^=]{1,12}=|≈)\s*")
_UNIT_AT_END = re.compile(r"(.*?)\s*([^\W\d_]+)?\.?", re.DOTALL)

_ENDING = "[а-яії]*"  # of a Ukrainian or Russian word
_LATITUDE, _LONGITUDE = rf"\.? ?ш{_ENDING}", rf"\.? ?д{_ENDING}"
# A small `s` is not a hemisphere, because it may mean seconds. The second `е` is Cyrillic.
_HEMISPHERE_WORDS = {
    "N": rf"n|north|пн|(?:пн|півн{_ENDING}|с|сев{_ENDING}){_LATITUDE}",
    "S": rf"(?-i:S)|south|пд|(?:пд|півд{_ENDING}|ю|юж{_ENDING}){_LATITUDE}",
    "E": rf"e|е|east|сх|(?:сх{_ENDING}|в|вост{_ENDING}){_LONGITUDE}",
    "W": rf"w|west|зх|(?:зх|зах{_ENDING}|з|зап{_ENDING}){_LONGITUDE}",
}
_HEMISPHERE = "|".join(f"(?P<{letter}>{words})" for letter, words in _HEMISPHERE_WORDS.items())
_HEMISPHERE_BEFORE = re.compile(rf"^(?:{_HEMISPHERE})\.?\s*(?=[-−+\d])", re.IGNORECASE)
_HEMISPHERE_AFTER = re.compile(rf",?\s*(?<![^\W\d])(?:{_HEMISPHERE})\.?$", re.IGNORECASE)

_MARKS_IN_WORDS = {
    "°": rf"d|deg|degrees?|г|гр|град{_ENDING}",
    "′": rf"m|min|minutes?|м|(?:хв|мін|мин){_ENDING}",
    "″": rf"s|sec|seconds?|с(?!{_LATITUDE})|сек{_ENDING}",
}
_AFTER_A_DIGIT = r"(?<=\d) ?"
# A full stop; or else the next character is not a letter, or is that of a hemisphere.
_END_OF_WORD = r"(?:\.|(?=$|[\W\dNSEW]))"


class Notation(StrEnum):
    """How an angle is written."""

    DEGREES = "degrees"
    MINUTES = "degrees and minutes"
    SECONDS = "degrees, minutes and seconds"
    RADIANS = "radians"


def is_empty(cell: str) -> bool:
    """Whether the cell says that there is no value, as a dash or `n/a` does."""
    return bool(_EMPTY.fullmatch(cell))


def read_length(cell: str, unit: str = "") -> Typed:
    """A length in metres. `unit` is the heading's, and a unit in the cell overrides it.

    A lone comma or point is a decimal mark, because such values have decimals.

    >>> read_length("s = 12,5 км")
    Typed(value=12500.0, unit=100.0)
    """
    number, own_unit = _split_unit(_LABEL.sub("", cell))
    plain = plain_number(number)
    if not plain or (own_unit and own_unit not in LENGTH_UNITS):
        raise ValueError("is not a number. Type one, such as 12345.678.")
    power = LENGTH_UNITS.get(own_unit or unit, 0)
    metres, last_digit_m = scaled(plain, power), last_digit(plain) * 10.0**power
    if not math.isfinite(metres + last_digit_m):
        raise ValueError("is too large. Check its exponent.")
    return Typed(metres, last_digit_m)


def read_angle(
    cell: str, unit: str = "", hemispheres: str = "NSEW", over_60: bool = False
) -> Typed:
    """An angle in degrees, negative to the south and the west.

    `unit` is the heading's. `hemispheres` are those that make sense here: "NS" for a latitude.
    With `over_60`, minutes and seconds over 60 are accepted.

    >>> read_angle("50d30m S").value, read_angle("сх. д. 30,25°").value
    (-50.5, 30.25)
    """
    number, own_unit, hemisphere = _split_angle(cell)
    try:
        value, last_unit = parse_angle(number, over_60=over_60)
    except ValueError as error:
        raise ValueError(f"{error}. {ANGLE_REMEDY}") from None
    if hemisphere and hemisphere not in hemispheres:
        remedy = "Correct or remove the letter"
        raise ValueError(f"cannot lie in the hemisphere {hemisphere}. {remedy}.")
    if hemisphere and math.copysign(1, value) < 0:
        raise ValueError("has both a minus and a hemisphere. Keep one of them.")
    if hemisphere in ("S", "W"):
        value = -value
    if (own_unit or unit) in RADIANS:
        return Typed(math.degrees(value), math.degrees(last_unit))
    return Typed(value, last_unit)


def notation_of(cell: str, unit: str = "") -> Notation:
    """How the angle that `read_angle` reads from this cell is written."""
    number, own_unit, _ = _split_angle(cell)
    if (own_unit or unit) in RADIANS:
        return Notation.RADIANS
    parts = re.findall(r"\d+(?:[\"″]?[.,]\d*)?(?:[eE][-+]?\d+)?", number)
    return {2: Notation.MINUTES, 3: Notation.SECONDS}.get(len(parts), Notation.DEGREES)


def is_marked_angle(cell: str) -> bool:
    """Whether the cell is an angle with a degree sign or with seconds. `N12` may be a name."""
    try:
        read_angle(cell, over_60=True)
    except ValueError:
        return False
    return "°" in cell or notation_of(cell) == Notation.SECONDS


def _split_angle(cell: str) -> tuple[str, str, str]:
    """`B = 50d30m S` gives the number `50°30′`, no unit, and the hemisphere `S`."""
    if len(cell) > _LONGEST_CELL:
        return cell, "", ""
    text, hemisphere = _with_marks(_LABEL.sub("", cell)), ""
    if found := _HEMISPHERE_BEFORE.search(text) or _HEMISPHERE_AFTER.search(text):
        text, hemisphere = text[: found.start()] + text[found.end() :], str(found.lastgroup)
    number, unit = _split_unit(text)
    if unit and unit not in (*ANGLE_UNITS, *RADIANS):
        return text, "", hemisphere
    return number, unit, hemisphere


def _with_marks(text: str) -> str:
    """Put °, ′ and ″ in place of their words.

    The words must come in this order, so a lone `m` or `s` is not taken for minutes or seconds.
    A capital S is south, unless the whole angle is in capitals.

    >>> _with_marks("50d21m51s"), _with_marks("50d21m51S"), _with_marks("50D21M51S")
    ('50°21′51″', '50°21′51S', '50°21′51″')
    """
    is_in_capitals = re.search(r"\d ?M", text) is not None
    for mark, words in _MARKS_IN_WORDS.items():
        found = re.search(f"{_AFTER_A_DIGIT}(?P<word>(?i:{words}){_END_OF_WORD})", text)
        if found is None:
            break
        is_south = found["word"] == "S" and not is_in_capitals
        if is_south:
            break
        text = text[: found.start()] + mark + text[found.end() :]
    return text


def _split_unit(text: str) -> tuple[str, str]:
    """`12,5 м` gives `12,5` and `м`."""
    match = _UNIT_AT_END.fullmatch(text) if len(text) <= _LONGEST_CELL else None
    if match is None:
        return text, ""
    return match[1], (match[2] or "").lower()
