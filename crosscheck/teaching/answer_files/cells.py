"""What a cell of a table of answers may hold: a variant, or a value."""

import re

from crosscheck.angles import Typed, parse_angle
from crosscheck.ellipsoid import REACH_M
from crosscheck.errors import InputError, quoted
from crosscheck.inputs.names import Directory
from crosscheck.inputs.numbers import read_number
from crosscheck.inputs.typed import ANGLE_REMEDY, read_angle, read_length


def read_variant(cell: str, variants: Directory) -> int:
    """Variant 7 may be written as 7.0, 07, №7 or Варіант 7."""
    number = re.fullmatch(r"(?:вар\w*|var\w*|[вv])?\W*0*(\d+)(?:[.,]0*)?", cell[:50], re.IGNORECASE)
    return variants.find(number[1] if number and cell not in variants else cell)


def value_of(cell: str) -> Typed | None:
    """As a length or as an angle, whichever it can be."""
    for read in (read_length, read_angle):
        try:
            return read(cell)
        except ValueError:
            continue
    return None


def looks_like_answer(cell: str) -> bool:
    """Unlike a mark, a count, a date or a time of day."""
    typed = value_of(cell)
    if typed is None or re.fullmatch(r"[012]?\d:\d\d(:\d\d)?", cell):
        return False
    size = abs(typed.value)
    return 1 <= size < 1e8 and (typed.unit < 0.005 or (size > 1000 and typed.unit < 1))


def read_polar(s: str, a12: str, z12: str) -> tuple[float, float, float]:
    """From the command line: s in metres, then A₁₂ and z₁₂ in degrees."""
    values = []
    for name, text, most in (("S", s, REACH_M), ("A12", a12, 360), ("Z12", z12, 180)):
        try:
            values.append(read_number(text) if name == "S" else parse_angle(text).value)
        except ValueError as error:
            remedy = "Write metres, as in 187968.516." if name == "S" else ANGLE_REMEDY
            raise InputError(f"--polar: {name} {quoted(text)} {error}. {remedy}") from None
        if not 0 <= values[-1] <= most:
            raise InputError(f"--polar: {name} is {quoted(text)}. Give a value from 0 to {most:g}.")
    return values[0], values[1], values[2]
