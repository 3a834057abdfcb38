"""What a cell of a table of answers may hold: a variant, or a value."""

import re
from functools import lru_cache

from crosscheck.angles import Typed
from crosscheck.inputs.names import Directory
from crosscheck.inputs.typed import notation_of, read_angle, read_length
from crosscheck.teaching.answers import Answer
from crosscheck.teaching.quantities import ANGLES

_HEMISPHERES_OF = {"B₀": "NS", "B": "NS", "L": "EW"}
# An azimuth or a zenith distance has no hemisphere. N ("from north") and E change nothing in it,
# but S or W would make it negative.
_HARMLESS_HEMISPHERES = "NE"
_NUMBERED_VARIANT = re.compile(r"(?:вар\w*|var\w*|[вv])?\W*0*(\d+)(?:[.,]0*)?", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"[012]?\d:\d\d(:\d\d)?")
_LONGEST_VARIANT = 50
_MOST_POINTS = 100  # that a quiz gives; it writes them with two decimals at most


def read_answer(quantity: str, cell: str, unit: str) -> Answer:
    """`unit` is the heading's. A ValueError says why the cell cannot be read."""
    if quantity not in ANGLES:
        return Answer(cell, read_length(cell, unit))
    angle = read_angle(cell, unit, _HEMISPHERES_OF.get(quantity, _HARMLESS_HEMISPHERES))
    return Answer(cell, angle, notation_of(cell, unit))


def read_variant(cell: str, variants: Directory) -> int:
    """Its row among the variants. Variant 7 may be written as 7.0, 07, №7 or Варіант 7."""
    number = _NUMBERED_VARIANT.fullmatch(cell[:_LONGEST_VARIANT])
    return variants.find(number[1] if number and cell not in variants else cell)


@lru_cache(4096)
def value_of(cell: str) -> Typed | None:
    """As a length or as an angle, whichever it can be."""
    for read in (read_length, read_angle):
        try:
            return read(cell)
        except ValueError:
            continue
    return None


def has_digit(cell: str) -> bool:
    return any(mark.isdigit() for mark in cell)


def looks_like_answer(cell: str) -> bool:
    """Whether it has three decimals, or is over 1 000 and has any. A date or a count has not."""
    typed = value_of(cell)
    if typed is None or _TIME_OF_DAY.fullmatch(cell):
        return False
    size = abs(typed.value)
    return 1 <= size < 1e8 and (typed.unit < 0.005 or (size > 1000 and typed.unit < 1))


def is_measure(cell: str, row_count: int) -> bool:
    """Whether it is a number, and neither a quiz's points nor the number of a row."""
    typed = value_of(cell)
    if typed is None:
        return False
    if typed.unit == 1:
        return not 0 <= typed.value <= max(_MOST_POINTS, row_count)
    return not (0 <= typed.value <= _MOST_POINTS and typed.unit >= 0.01)
