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
_POWER_OF_TEN = re.compile(
    r"""\s? [×xх*·⋅∙] \s? 10  # the second x is Cyrillic
        (?: (?:\^|\*\*) \(? (?P<typed>[-−+]?[0-9]+) \)? | (?P<raised>[⁻⁺]?[⁰¹²³⁴-⁹]+) )""",
    re.VERBOSE,
)
_PLAIN_EXPONENT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻−", "0123456789+--")
_TIME_OF_DAY = re.compile(r"[012]?\d:\d\d(:\d\d)?")
_LONGEST_VARIANT = 50
_MOST_SCORE = 100  # that a quiz gives
_FINEST_SCORE = 0.01
_LARGEST_ANSWER = 1e8  # in metres; a greater number is a time stamp or an identifier
_FINER_THAN_A_SCORE = _FINEST_SCORE / 2
_LEAST_LENGTH = 1000  # in metres; any decimal makes so large a number look like a length


def read_answer(quantity: str, cell: str, unit: str) -> Answer:
    """`unit` is the heading's. A ValueError says why the cell cannot be read.

    75′ is the student's mistake, and not the file's. So it is read, and then marked.
    """
    plain = _with_plain_exponent(cell)
    if quantity not in ANGLES:
        return Answer(cell, read_length(plain, unit))
    hemispheres = _HEMISPHERES_OF.get(quantity, _HARMLESS_HEMISPHERES)
    angle = read_angle(plain, unit, hemispheres, over_60=True)
    return Answer(cell, angle, notation_of(plain, unit))


def _with_plain_exponent(cell: str) -> str:
    """
    >>> [_with_plain_exponent(cell) for cell in ("1.88×10^5 m", "−6,6·10⁻¹", "1.88*105")]
    ['1.88e5 m', '−6,6e-1', '1.88*105']
    """
    return _POWER_OF_TEN.sub(
        lambda found: "e" + (found["typed"] or found["raised"]).translate(_PLAIN_EXPONENT), cell
    )


def read_variant(cell: str, variants: Directory) -> int:
    """Its row among the variants. Variant 7 may be written as 7.0, 07, №7 or Варіант 7."""
    number = _NUMBERED_VARIANT.fullmatch(cell[:_LONGEST_VARIANT])
    return variants.find(number[1] if number and cell not in variants else cell)


@lru_cache(4096)
def value_of(cell: str) -> Typed | None:
    """As a length or as an angle, whichever it can be."""
    for quantity in ("s", "B", "L"):  # B and L together take every hemisphere
        try:
            return read_answer(quantity, cell, "").typed
        except ValueError:
            continue
    return None


def is_value_and_no_name(cell: str) -> bool:
    """Whether it is an answer or a variant. `S12` is more likely a name than a latitude."""
    is_value = value_of(cell) or _NUMBERED_VARIANT.fullmatch(cell[:_LONGEST_VARIANT])
    return bool(is_value) and not re.fullmatch(r"[NSEW] ?\d+", cell, re.IGNORECASE)


def has_digit(cell: str) -> bool:
    return any(character.isdigit() for character in cell)


def looks_like_answer(cell: str) -> bool:
    """Whether it has three decimals, or is over 1 000 and has any. A date or a count has none."""
    typed = value_of(cell)
    if typed is None or _TIME_OF_DAY.fullmatch(cell):
        return False
    size, last_digit = abs(typed.value), typed.unit
    if not 1 <= size < _LARGEST_ANSWER:
        return False
    return last_digit < _FINER_THAN_A_SCORE or (size > _LEAST_LENGTH and last_digit < 1)


def is_measure(cell: str, row_count: int) -> bool:
    """Whether it is a number, and neither a quiz's score nor the number of a row."""
    typed = value_of(cell)
    if typed is None:
        return False
    value, last_digit = typed
    may_be_row_number = last_digit == 1 and 0 <= value <= row_count
    may_be_score = last_digit >= _FINEST_SCORE and 0 <= value <= _MOST_SCORE
    return not (may_be_row_number or may_be_score)
