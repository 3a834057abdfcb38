"""Sine, cosine and arctangent of `DoubleDouble` numbers, to 3e-25.

Each starts from the nearest direction in a table. What is left of the angle is under
0.0008, so that all but the first term of its series fit in a double. The axes are in the table,
and come out exactly.
"""

from fractions import Fraction

import numpy as np

from crosscheck.records import Floats
from crosscheck.solvers.double_double import DoubleDouble, two_sum, where

PI = DoubleDouble.of(Fraction("3.14159265358979323846264338327950288419717"))
DEGREE = PI / 180.0

_TURN, _SIDE = 4096, 1024
_STEP = PI * (2.0 / _TURN)


def _tables() -> tuple[DoubleDouble, DoubleDouble]:
    """Sines and cosines at equal steps from −π to π: Taylor's series, and symmetry."""
    steps = np.arange(-_TURN // 2, _TURN // 2 + 1)
    quarter = _TURN // 4
    angle = _STEP * np.arange(quarter + 1.0)
    sine = term = angle
    for n in range(3, 40, 2):
        term = term * angle.square() / float(n * (1 - n))
        sine = sine + term
    sine.high[quarter], sine.low[quarter] = 1.0, 0.0
    sines = sine[quarter - abs(abs(steps) - quarter)] * np.sign(steps).astype(float)
    cosines = sine[abs(abs(steps) - quarter)] * np.sign(quarter - abs(steps)).astype(float)
    return sines, cosines


def sin_cos(angle: DoubleDouble) -> tuple[DoubleDouble, DoubleDouble]:
    steps = np.rint(angle.high / _STEP.high)
    rest = angle - _STEP * steps
    r, r2 = rest.high, rest.high**2
    sin = rest + r * r2 * (-1 / 6 + r2 * (1 / 120 - r2 / 5040))
    cos = rest.square() * -0.5 + r2 * r2 * (1 / 24 - r2 / 720) + 1.0
    row = (_whole(steps) + _TURN // 2) % _TURN
    table_sin, table_cos = _SINES[row], _COSINES[row]
    return table_sin * cos + table_cos * sin, table_cos * cos - table_sin * sin


def _bearings() -> DoubleDouble:
    """The angles of the whole points on the rim of a square, from −π to π; see `arctan2`."""
    steps = np.arange(-4.0 * _SIDE, 4 * _SIDE + 1)
    x = (2 * _SIDE - abs(steps)).clip(-_SIDE, _SIDE)
    y = np.copysign((2 * _SIDE - abs(2 * _SIDE - abs(steps))).clip(0, _SIDE), steps)
    rounded = DoubleDouble.of(np.arctan2(y, x))
    sin, cos = sin_cos(rounded)
    angles = rounded + (cos * y - sin * x) / (cos * x + sin * y)
    return where(x * y == 0, PI * (steps / (4 * _SIDE)), angles)


def arctan2(y: DoubleDouble, x: DoubleDouble) -> DoubleDouble:
    """In [−π, π], and 0 for (0, 0). A zero y counts as +0, so it never gives −π.

    The direction is turned back by that of a nearby whole point (c, s), whose few bits make the
    products cheap to get exactly.
    """
    size = np.maximum(abs(y.high), abs(x.high))
    if (size < 1e-200).any():  # make (0, 0) into (1, 0), and keep the products from underflow
        boost = (size < 1e-200) * 2.0**600 + (size >= 1e-200)
        x, y = (
            DoubleDouble(x.high * boost + (size == 0), x.low * boost),
            DoubleDouble(y.high * boost, y.low * boost),
        )
        size = size * boost + (size == 0)
    scale = _SIDE / size
    c, s = np.rint(x.high * scale), np.rint(y.high * scale)
    steps = np.copysign(2 * _SIDE - np.copysign(_SIDE - abs(s) + abs(c), c), y.high + 0.0)
    (x1, x2), (y1, y2) = _leading_bits(x), _leading_bits(y)
    tangent = (two_sum(y1 * c, x1 * -s) + (y2 * c - x2 * s)) / (
        two_sum(x1 * c, y1 * s) + (x2 * c + y2 * s)
    )
    t, t2 = tangent.high, tangent.high**2
    rest = tangent + t * t2 * (-1 / 3 + t2 * (1 / 5 - t2 / 7))
    return _BEARINGS[_whole(steps) + 4 * _SIDE] + rest


def _leading_bits(value: DoubleDouble) -> tuple[Floats, Floats]:
    """41 bits, which a whole number up to `_SIDE` multiplies exactly, and all the others."""
    leading = value.high * (2.0**12 + 1)
    leading -= leading - value.high
    return leading, (value.high - leading) + value.low


def _whole(steps: Floats) -> np.typing.NDArray[np.intp]:
    """Any row will do for a NaN, which the arithmetic carries on by itself."""
    return np.asarray(np.where(abs(steps) < 2.0**53, steps, 0), dtype=np.intp)


_SINES, _COSINES = _tables()
_BEARINGS = _bearings()
