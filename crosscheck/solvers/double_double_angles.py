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

_TURN = 4096
"""The steps in a full turn, in the table of sines. Half a step is 0.00077."""
_STEP = PI * (2.0 / _TURN)

_SIDE = 1024
"""Half the side of the square in `arctan2`. Half a step on its rim is an angle of under 0.0005."""

_LAST_POWER = 39
"""Of the sine's series. Up to π/2, the next term is under 1e-41."""

_SPLITTER = 2.0**12 + 1
"""Splits 12 of a double's 53 bits off. A whole number up to `_SIDE` needs 11."""

_TINY = 1e-200
"""The low parts of products of smaller numbers come near to underflow."""
_ENLARGEMENT = 2.0**600
"""Takes even the least double above `_TINY`. A power of two changes no digit."""

_GREATEST_WHOLE = 2.0**53
"""Up to here, doubles hold every whole number."""


def sin_cos(angle: DoubleDouble) -> tuple[DoubleDouble, DoubleDouble]:
    """By the addition formulas, from the nearest angle in the table and Taylor's series."""
    steps = np.rint(angle.high / _STEP.high)
    rest = angle - _STEP * steps
    r, r2 = rest.high, rest.high**2
    sin = rest + r * r2 * (-1 / 6 + r2 * (1 / 120 - r2 / 5040))  # r − r³/3! + r⁵/5! − r⁷/7!
    cos = rest.square() * -0.5 + r2 * r2 * (1 / 24 - r2 / 720) + 1.0  # 1 − r²/2! + r⁴/4! − r⁶/6!
    row = (_whole(steps) + _TURN // 2) % _TURN
    table_sin, table_cos = _SINES[row], _COSINES[row]
    return table_sin * cos + table_cos * sin, table_cos * cos - table_sin * sin


def arctan2(y: DoubleDouble, x: DoubleDouble) -> DoubleDouble:
    """In [−π, π], and 0 for (0, 0). A zero y counts as +0, so it never gives −π.

    The direction (x, y) meets the rim of a square about the origin. The nearest whole point there
    is (c, s), and its angle is in a table. What is left of the angle has the tangent
    (y c − x s) / (x c + y s). The few bits of c and s make these products cheap to get exactly.
    """
    size = np.maximum(abs(y.high), abs(x.high))
    if (size < _TINY).any():
        y, x = _enlarged(y, x, size)
        size = np.maximum(abs(y.high), abs(x.high))
    scale = _SIDE / size
    c, s = np.rint(x.high * scale), np.rint(y.high * scale)
    steps = np.copysign(_steps_along_rim(c, abs(s)), y.high + 0.0)  # adding 0 turns −0 into +0

    (x1, x2), (y1, y2) = _leading_bits(x), _leading_bits(y)
    across = two_sum(y1 * c, x1 * -s) + (y2 * c - x2 * s)
    along = two_sum(x1 * c, y1 * s) + (x2 * c + y2 * s)
    tangent = across / along
    t, t2 = tangent.high, tangent.high**2
    rest = tangent + t * t2 * (-1 / 3 + t2 * (1 / 5 - t2 / 7))  # t − t³/3 + t⁵/5 − t⁷/7
    return _BEARINGS[_whole(steps) + 4 * _SIDE] + rest


def _steps_along_rim(c: Floats, s: Floats) -> Floats:
    """How far (c, s) is from (S, 0), along the upper half of the square's rim. S is `_SIDE`.

                 3S      2S      S
                  +------+------+
                  |             |
               4S +      o      + 0

    The middle of the top, (0, S), is 2S steps from the start. From there, any point is reached by
    |c| steps along the top and S − s steps down a side. These steps lead back towards the start
    if c is positive, and away from it if c is negative. So one formula serves all four octants.
    """
    from_the_top = _SIDE - s + abs(c)
    return 2 * _SIDE - np.copysign(from_the_top, c)


def _enlarged(y: DoubleDouble, x: DoubleDouble, size: Floats) -> tuple[DoubleDouble, DoubleDouble]:
    """The same directions, with tiny vectors made longer, and (1, 0) for the vector (0, 0)."""
    factor = np.where(size < _TINY, _ENLARGEMENT, 1.0)
    shift = np.where(size == 0, 1.0, 0.0)
    return (
        DoubleDouble(y.high * factor, y.low * factor),
        DoubleDouble(x.high * factor + shift, x.low * factor),
    )


def _leading_bits(value: DoubleDouble) -> tuple[Floats, Floats]:
    """41 bits, which a whole number up to `_SIDE` multiplies exactly, and all the others."""
    leading = value.high * _SPLITTER
    leading -= leading - value.high
    return leading, (value.high - leading) + value.low


def _whole(steps: Floats) -> np.typing.NDArray[np.intp]:
    """As an index. Any row will do for a NaN, which the arithmetic carries on by itself."""
    return np.asarray(np.where(abs(steps) < _GREATEST_WHOLE, steps, 0), dtype=np.intp)


def _sines_and_cosines() -> tuple[DoubleDouble, DoubleDouble]:
    """At equal steps from −π to π: Taylor's series in the first quadrant, and symmetry."""
    quarter = _TURN // 4
    angle = _STEP * np.arange(quarter + 1.0)
    sine = term = angle
    for n in range(3, _LAST_POWER + 1, 2):
        term = term * angle.square() / float(n * (1 - n))
        sine = sine + term
    sine.high[quarter], sine.low[quarter] = 1.0, 0.0  # exactly, on the axis

    # With d = π/2 − |α|, we have cos α = sin d and |sin α| = sin(π/2 − |d|).
    steps = np.arange(-_TURN // 2, _TURN // 2 + 1)
    d = quarter - abs(steps)
    sines = sine[quarter - abs(d)] * np.sign(steps).astype(float)
    cosines = sine[abs(d)] * np.sign(d).astype(float)
    return sines, cosines


def _bearings() -> DoubleDouble:
    """The angles of the whole points on the square's rim, from −π to π.

    Each is the angle in doubles, plus the tangent of what that leaves out. So small a tangent
    equals its angle.
    """
    steps = np.arange(-4.0 * _SIDE, 4 * _SIDE + 1)
    from_the_top = 2 * _SIDE - abs(steps)  # the reverse of `_steps_along_rim`
    x = from_the_top.clip(-_SIDE, _SIDE)
    y = np.copysign((2 * _SIDE - abs(from_the_top)).clip(0, _SIDE), steps)
    rounded = DoubleDouble.of(np.arctan2(y, x))
    sin, cos = sin_cos(rounded)
    angles = rounded + (cos * y - sin * x) / (cos * x + sin * y)
    on_an_axis = (x == 0) | (y == 0)
    return where(on_an_axis, PI * (steps / (4 * _SIDE)), angles)


_SINES, _COSINES = _sines_and_cosines()
_BEARINGS = _bearings()
