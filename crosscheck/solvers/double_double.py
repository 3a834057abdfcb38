"""Double-double arithmetic on arrays: a number is the unevaluated sum of two doubles.

Sums and products of doubles are made error-free by Knuth's and Dekker's methods. An operation errs
by under 2⁻¹⁰⁰ of its result, or for a sum, of its larger term. Magnitudes must stay under 1e290;
below 1e-290 the low part is lost.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.records import Floats, Mask

_SPLITTER = 2.0**27 + 1
"""Veltkamp's factor, which splits the 53 bits of a double into two halves."""

_NEVER_ZERO = 1e-300
"""Added to a divisor, so that √0 needs no 0/0. It changes no other root."""


class DoubleDouble:
    """`high` is the number rounded to a double, and `low` what that leaves out.

    >>> third = DoubleDouble.of(1.0) / 3.0
    >>> float(third.high), float(third.low)
    (0.3333333333333333, 1.850371707708594e-17)
    """

    __slots__ = ("high", "low")
    __array_ufunc__ = None  # or NumPy would take `array * number` element by element

    def __init__(self, high: Floats, low: Floats) -> None:
        self.high, self.low = high, low

    @classmethod
    def of(cls, value: "DoubleDouble | Fraction | ArrayLike") -> "DoubleDouble":
        """A double exactly, or a fraction to about 32 digits."""
        if isinstance(value, DoubleDouble):
            return value
        if isinstance(value, Fraction):
            high = float(value)
            return cls(np.asarray(high), np.asarray(float(value - Fraction(high))))
        doubles = np.asarray(value, dtype=np.float64)
        return cls(doubles, np.zeros_like(doubles))

    def __getitem__(self, index: Any) -> "DoubleDouble":
        return DoubleDouble(self.high[index], self.low[index])

    def __neg__(self) -> "DoubleDouble":
        return DoubleDouble(-self.high, -self.low)

    def __add__(self, other: "Operand") -> "DoubleDouble":
        if isinstance(other, DoubleDouble):
            total = two_sum(self.high, other.high)
            return _renormalised(total.high, total.low + (self.low + other.low))
        total = two_sum(self.high, other)
        return _renormalised(total.high, total.low + self.low)

    def __sub__(self, other: "Operand") -> "DoubleDouble":
        return self + -other

    def __mul__(self, other: "Operand") -> "DoubleDouble":
        """(h + l)(H + L) = hH + hL + lH, with hH exact. The term lL is too small to count."""
        if isinstance(other, DoubleDouble):
            product = two_product(self.high, other.high)
            product.low += self.high * other.low + self.low * other.high
        else:
            product = two_product(self.high, other)
            product.low += self.low * other
        return _renormalised(product.high, product.low)

    def __truediv__(self, other: "Operand") -> "DoubleDouble":
        """Long division: the quotient in doubles, and then the quotient of its remainder."""
        divisor = other.high if isinstance(other, DoubleDouble) else other
        quotient = self.high / divisor
        rest = self._beyond(two_product(quotient, divisor))
        if isinstance(other, DoubleDouble):
            rest -= quotient * other.low
        return _renormalised(quotient, rest / divisor)

    def square(self) -> "DoubleDouble":
        """(h + l)² = h² + 2hl, with h² exact."""
        product = two_square(self.high)
        return _renormalised(product.high, product.low + 2 * self.high * self.low)

    def sqrt(self) -> "DoubleDouble":
        """The root r in doubles, and one step of Newton's method: r + (x − r²) / 2r."""
        root = np.sqrt(self.high)
        return _renormalised(root, self._beyond(two_square(root)) / (2 * root + _NEVER_ZERO))

    def _beyond(self, near: "DoubleDouble") -> Floats:
        """This number less one that is within a few units of its last place."""
        rest = self.high - near.high
        rest -= near.low
        rest += self.low
        return rest


Operand = DoubleDouble | Floats | float


def two_sum(a: Floats, b: Floats | float) -> DoubleDouble:
    """a + b, exactly, by Knuth's two-sum. Steps are done in place, to spare new arrays."""
    total = a + b
    from_b = total - a
    error = from_b - total
    error += a
    from_b -= b
    error -= from_b
    return DoubleDouble(total, error)


def two_product(a: Floats, b: Floats | float) -> DoubleDouble:
    """a · b, exactly, by Dekker's method: the error is summed from the products of halves."""
    product = a * b
    (a1, a2), (b1, b2) = _halves(a), _halves(b)
    error = a1 * b1
    error -= product
    error += a1 * b2
    error += a2 * b1
    error += a2 * b2
    return DoubleDouble(product, error)


def two_square(a: Floats) -> DoubleDouble:
    """a², exactly: `two_product` with one split."""
    product = a * a
    a1, a2 = _halves(a)
    error = a1 * a1
    error -= product
    a1 *= a2
    error += 2 * a1
    a2 *= a2
    error += a2
    return DoubleDouble(product, error)


def where(condition: Mask, one: Operand, other: Operand) -> DoubleDouble:
    """As `np.where`."""
    one, other = DoubleDouble.of(one), DoubleDouble.of(other)
    return DoubleDouble(
        np.where(condition, one.high, other.high), np.where(condition, one.low, other.low)
    )


def stack(parts: Sequence[DoubleDouble]) -> DoubleDouble:
    """As `np.stack`, along a new last axis."""
    return DoubleDouble(
        np.stack(np.broadcast_arrays(*(part.high for part in parts)), axis=-1),
        np.stack(np.broadcast_arrays(*(part.low for part in parts)), axis=-1),
    )


def _halves(a: Floats | float) -> tuple[Floats, Floats]:
    """Two parts of 26 bits at most, whose products are exact."""
    upper = np.multiply(a, _SPLITTER)
    upper -= upper - a
    return upper, a - upper


def _renormalised(large: Floats, small: Floats) -> DoubleDouble:
    """The sum, exactly, by Dekker's fast two-sum. It needs to know which term is the larger."""
    high = large + small
    low = large - high
    low += small
    return DoubleDouble(high, low)
