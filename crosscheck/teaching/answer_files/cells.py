"""A typed answer, with or without its unit."""

import math
import re

from crosscheck.angles import Typed, last_digit, parse_angle
from crosscheck.ellipsoid import REACH_M
from crosscheck.errors import InputError, quoted
from crosscheck.inputs.names import Directory
from crosscheck.inputs.numbers import Exact, plain_number, read_number, scaled
from crosscheck.inputs.tables.headers import ANGLE_UNITS, LENGTH_UNITS

RADIANS = ("rad", "рад")
_ANGLE_REMEDY = "Write it as 215.806258, 215°48′22.53″ or 215 48 22.53."
_ABSENT = re.compile(r"[-–—]*|н|н/б|нб|n/?a|absent|відсутн\w+", re.IGNORECASE)
_WORDED = re.compile(r"(-?\d+) ?[dг]\D{0,8}(\d+) ?[mхм]\D{0,8}(\d[\d.,]*) ?[sс]\D{0,8}")
_DRESSED = re.compile(r"(?:[^=]{1,12}=|≈)?\s*(.*?)\s*([^\W\d_]+)?\.?", re.DOTALL)


def is_empty(cell: str) -> bool:
    """A dash is how a table, ours included, says that there is no value."""
    return bool(_ABSENT.fullmatch(cell))


def read_length(cell: str, unit: str = "") -> Typed:
    """`unit` is the heading's. A lone comma or point is a decimal mark: answers have decimals."""
    text, own = _undressed(cell)
    if (own and own not in LENGTH_UNITS) or not (plain := plain_number(text)):
        raise ValueError("is not a number. Type one, such as 187968.516.")
    power = LENGTH_UNITS.get(own or unit, 0)
    typed = Typed(scaled(plain, power), last_digit(plain) * 10.0**power)
    if not math.isfinite(sum(typed)):
        raise ValueError("is too large. Check its exponent.")
    return typed


def read_angle(cell: str, unit: str = "") -> Typed:
    if worded := _WORDED.fullmatch(cell[:100]):
        cell = " ".join(worded.groups())
    text, own = _undressed(cell)
    try:
        typed = parse_angle(text if own in (*ANGLE_UNITS, *RADIANS, "") else cell)
    except ValueError as error:
        raise ValueError(f"{error}. {_ANGLE_REMEDY}") from None
    return Typed(*map(math.degrees, typed)) if (own or unit) in RADIANS else typed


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
            remedy = "Write metres, as in 187968.516." if name == "S" else _ANGLE_REMEDY
            raise InputError(f"--polar: {name} {quoted(text)} {error}. {remedy}") from None
        if not 0 <= values[-1] <= most:
            raise InputError(f"--polar: {name} is {quoted(text)}. Give a value from 0 to {most:g}.")
    return values[0], values[1], values[2]


def _undressed(cell: str) -> tuple[str, str]:
    """`s = 12,5 м` gives `12,5` and `м`."""
    if isinstance(cell, Exact) or len(cell) > 100:
        return cell, ""
    match = _DRESSED.fullmatch(cell)
    assert match is not None
    return match[1], (match[2] or "").lower()
