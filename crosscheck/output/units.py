"""Quantities in the units that a person reads."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from crosscheck.angles import format_dms

NONE = "–"
_LENGTHS = [(1e3, "km"), (1.0, "m"), (1e-3, "mm"), (1e-6, "µm"), (1e-9, "nm")]


def length(metres: float, digits: int = 2) -> str:
    """A length to a few significant digits.

    >>> length(2.66e-6), length(0.254), length(-14335.5, 3), length(20.2e6, 3), length(1e-20)
    ('2.7 µm', '0.25 m', '-14.3 km', '20 200 km', '≈0')
    """
    if not math.isfinite(metres):
        return NONE if math.isnan(metres) else "not finite"
    if abs(metres) < 1e-12:
        return "≈0" if metres else "0"
    rounded = float(f"{metres:.{digits}g}")
    scale, unit = _unit_for(abs(rounded))
    value = rounded / scale
    if abs(value) >= 1e9:
        return f"{metres:.{digits}g} m"
    is_whole = abs(value - round(value)) < 1e-6
    if is_whole and abs(value) >= min(10 ** (digits - 1), 1000):  # 20 200 km, and not 2.02e+04 km
        return f"{count(round(value))} {unit}"
    return f"{value:.{digits}g} {unit}"


def _unit_for(metres: float) -> tuple[float, str]:
    """The largest unit that is no longer than this; but people say 0.25 m, and not 250 mm."""
    if 0.1 <= metres < 1:
        return 1.0, "m"
    return next((unit for unit in _LENGTHS if metres >= unit[0]), _LENGTHS[-1])


def towards(value: float, side: float, digits: int = 2) -> float:
    """Rounded to this number of significant digits, in the direction of `side`.

    >>> towards(93.8e3, 0), towards(-1.21, -math.inf)
    (93000.0, -1.3)
    """
    context = Context(digits, ROUND_CEILING if side > value else ROUND_FLOOR)
    return float(context.create_decimal(repr(float(value))))


def fixed(value: float, decimals: int = 3) -> str:
    """A number to this number of decimals, never as −0."""
    return f"{value:z.{decimals}f}" if math.isfinite(value) else NONE


def dms(degrees: float, decimals: int = 5, *, seam: str = "") -> str:
    return format_dms(degrees, decimals, seam=seam) if math.isfinite(degrees) else NONE


def angle(degrees: float) -> str:
    """A difference of angles: in degrees if it is large, else in seconds."""
    if not math.isfinite(degrees):
        return NONE
    if abs(degrees) >= 0.1:
        return f"{degrees:.3g}°"
    return f"{degrees * 3600:.3g}″" if abs(degrees) > 1e-3 else f"{degrees * 3600:z.2g}″"


def count(number: int, noun: str = "") -> str:
    """`1 station`, `20 200 stations`."""
    digits = f"{number:,}".replace(",", " ")
    return f"{digits} {noun}{'' if number == 1 else 's'}" if noun else digits


def share(part: int, whole: int) -> str:
    percent = 100 * part / whole if whole else 0
    return f"{Decimal(f'{percent:.2g}'):f} %"


def span(counts: tuple[int, int] | None) -> str:
    if counts is None:
        return "not reached"
    low, high = counts
    return str(low) if low == high else f"{low} {'or' if high == low + 1 else 'to'} {high}"


def near_spacing(spacing: float) -> str:
    """For errors beyond a tolerance that are still of the size of rounding."""
    return (
        f"The tolerance is near or under the spacing of doubles there, {length(spacing)}. "
        "Rounding alone gives errors of this size."
    )
