"""Angles in degrees, minutes and seconds: writing them, and reading them as people type them."""

import re
from fractions import Fraction
from typing import NamedTuple

ARCSECOND_RAD = 4.84813681109536e-06

_MARKS = str.maketrans("−–º˚’‘´`′”“″,", "--°°'''''\"\"\".")
_NUMBER = r"(\d{1,20}(?:\.\d{0,30})?)"
_DEGREES = re.compile(r"((?:\d{1,20}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d\d?)?) ?°?", re.ASCII)
_MINUTES = re.compile(rf"(\d{{1,3}})(?: ?[°:] ?| ){_NUMBER} ?'?", re.ASCII)
_SECONDS = re.compile(rf"(\d{{1,3}})(?: ?[°:] ?| )(\d\d?)(?: ?[':] ?| ){_NUMBER} ?\"?", re.ASCII)


class Typed(NamedTuple):
    """A typed value, and one unit of its last digit. Angles are in degrees."""

    value: float
    unit: float


def format_dms(degrees: float, decimals: int = 5, *, seam: str = "") -> str:
    """Round once, then split, so that 60″ never appears.

    `seam` is `azimuth` to write 360° as 0°, or `longitude` to write −180° as 180°.

    >>> format_dms(359.9999999, 2, seam="azimuth"), format_dms(-0.5, 0)
    ('0°00′00.00″', '-0°30′00″')
    """
    scale = 10**decimals
    ticks = round(Fraction(float(degrees)) * 3600 * scale)
    if seam == "azimuth":
        ticks %= 360 * 3600 * scale
    elif seam == "longitude" and ticks == -180 * 3600 * scale:
        ticks = -ticks
    seconds, fraction = divmod(abs(ticks), scale)
    minutes, seconds = divmod(seconds, 60)
    whole, minutes = divmod(minutes, 60)
    tail = f".{fraction:0{decimals}}" if decimals else ""
    return f"{'-' if ticks < 0 else ''}{whole}°{minutes:02}′{seconds:02}{tail}″"


def parse_angle(text: str, *, over_60: bool = False) -> Typed:
    """Read decimal degrees, or degrees and minutes, or degrees, minutes and seconds.

    60″ is a minute and 60′ a degree: people get them by rounding the last part alone. More is
    refused, unless `over_60` is true.

    >>> parse_angle("-0°30′")
    Typed(value=-0.5, unit=0.016666666666666666)
    >>> parse_angle("90 04 60") == parse_angle("90 05 00")
    True
    """
    tidy = " ".join(text.translate(_MARKS).replace("''", '"').split())
    tidy = re.sub(r'"(\.\d+)$', r"\1", tidy)  # 22″.53, as astronomers write it
    body = re.sub("^[-+] ?", "", tidy)
    match = _DEGREES.fullmatch(body) or _MINUTES.fullmatch(body) or _SECONDS.fullmatch(body)
    if match is None:
        raise ValueError("is not an angle")
    parts = [Fraction(part) for part in match.groups()]
    in_degrees = [part / 60**place for place, part in enumerate(parts)]
    if not over_60 and (any(part > 60 for part in parts[1:]) or sum(in_degrees[1:]) > 1):
        raise ValueError("has more than 60 minutes or seconds")
    value = float(sum(in_degrees))
    unit = last_digit(match.groups()[-1]) / 60 ** (len(parts) - 1)
    return Typed(-value if tidy.startswith("-") else value, unit)


def last_digit(plain: str) -> float:
    """One unit of the last digit of a number in Python's notation."""
    digits, _, exponent = plain.lower().partition("e")
    return float(f"1e{int(exponent or 0) - len(digits.partition('.')[2])}")
