"""Bounds on a record over whole ranges of its inputs, in python-flint's ball arithmetic.

A ball is an interval that is certain to contain the true result. No product of errors is left out.
"""

import heapq
from typing import NamedTuple

from flint import arb, ctx
from recording import E2, PHI, A, X, Y, Z, evaluate

ctx.prec = 128  # bits
U = arb(2) ** -53
SMALLEST = arb(2) ** -1074  # the spacing of doubles after an underflow
MOST_BOXES = 50_000


class Enclosure(NamedTuple):
    """The exact value, its derivative by `PHI`, and how far the computed double may be from it."""

    exact: arb
    slope: arb
    error: arb

    @property
    def around(self):
        """Contains the exact value, the computed one, and all between them."""
        return self.exact + arb(0, self.error.upper())


def size(ball):
    return ball.abs_upper()


def rounded(exact, slope, error):
    """`error` comes from the arguments. Add the rounding of the operation itself."""
    return Enclosure(exact, slope, error + U * (size(exact) + error) + SMALLEST)


class Doubles:
    """The arithmetic of "What is assumed": sin, cos and atan2 err by at most k ulp."""

    def __init__(self, k):
        self.k = k

    def constant(self, number):
        return Enclosure(arb(number), arb(0), arb(0))

    def add(self, x, y):
        return rounded(x.exact + y.exact, x.slope + y.slope, x.error + y.error)

    def subtract(self, x, y):
        return rounded(x.exact - y.exact, x.slope - y.slope, x.error + y.error)

    def multiply(self, x, y):
        error = size(x.exact) * y.error + size(y.around) * x.error
        return rounded(x.exact * y.exact, x.slope * y.exact + x.exact * y.slope, error)

    def square(self, x):
        return self.multiply(x, x)

    def divide(self, x, y):
        exact = x.exact / y.exact
        error = (x.error + size(exact) * y.error) / y.around.abs_lower()
        return rounded(exact, (x.slope - exact * y.slope) / y.exact, error)

    def sqrt(self, x):
        exact = x.exact.sqrt()
        return rounded(exact, x.slope / (2 * exact), x.error / (2 * x.around.sqrt()))

    def sin(self, x):
        return self._from_library(x.exact.sin(), x.exact.cos() * x.slope, x.error)

    def cos(self, x):
        return self._from_library(x.exact.cos(), -x.exact.sin() * x.slope, x.error)

    def arctan2(self, y, x):
        y_around, x_around = y.around, x.around
        if not size(arb.atan2(y_around, x_around)) < 3:  # it may jump at ±180°
            return Enclosure(arb.nan(), arb.nan(), arb.nan())
        least = x_around.abs_lower() ** 2 + y_around.abs_lower() ** 2  # the squared length
        slope = arb(0, size((x.exact * y.slope - y.exact * x.slope) / least))
        error = (size(x_around) * y.error + size(y_around) * x.error) / least
        return self._from_library(arb.atan2(y.exact, x.exact), slope, error)

    def _from_library(self, exact, slope, error):
        """An ulp is at most 2u |y|, and at most 2u if |y| < 2."""
        greatest = size(exact) + error
        ulp = 2 * U * (greatest.min(arb(1)) if greatest < 2 else greatest) + SMALLEST
        return Enclosure(exact, slope, error + self.k * ulp)


class RelativeErrors:
    """For D, whose error must shrink with D itself near the axis. It knows no negative value.

    A result is the greatest ratio of the computed value to the exact one, or of its reverse.
    """

    ROUNDING = 1 / (1 - U)
    UNDERFLOW = (4 * SMALLEST).sqrt()  # what the two squares may add to D, in metres

    def square(self, x):
        return self.ROUNDING * (1 if x is None else x * x)  # None is X or Y: exact, of any sign

    def add(self, x, y):
        return self.ROUNDING * x.max(y)

    def sqrt(self, x):
        return self.ROUNDING * x.sqrt()


def enclose(value, D, ellipsoid, k, B, H, phi):
    """A recorded value, for all true points and approximations within these balls."""
    a, e2 = arb(repr(ellipsoid.a)), arb(repr(ellipsoid.e2))
    sin, cos, zero = B.sin(), B.cos(), arb(0)
    N = a / (1 - e2 * sin * sin).sqrt()
    distance = (N + H) * cos
    ratio = evaluate(D, {id(X): None, id(Y): None}, RelativeErrors())
    error_of_D = size(distance) * (ratio - 1) + RelativeErrors.UNDERFLOW
    known = {
        id(D): Enclosure(distance, zero, error_of_D),
        id(Z): Enclosure((N * (1 - e2) + H) * sin, zero, zero),
        id(A): rounded(a, zero, zero),
        id(E2): rounded(e2, zero, zero),
        id(PHI): Enclosure(phi, arb(1), zero),
    }
    return evaluate(value, known, Doubles(k))


def is_at_most(limit, function, ranges, scales):
    """Whether the function is proved to be within the limit on the whole box of `ranges`.

    The box with the worst bound is halved, across its widest side in units of `scales`, until
    every bound is within the limit. It is not proved if a single point exceeds the limit.
    """

    def bound(box):
        found = function(*(arb(low).union(arb(high)) for low, high in box))
        return size(found) if found.is_finite() else arb.pos_inf()

    unproved = [(0.0, ranges)]
    for _ in range(MOST_BOXES):
        _, box = heapq.heappop(unproved)
        if not bound([((low + high) / 2,) * 2 for low, high in box]) <= limit:
            return False
        widths = [(high - low) / scale for (low, high), scale in zip(box, scales, strict=True)]
        side = widths.index(max(widths))
        low, high = box[side]
        for half in ((low, (low + high) / 2), ((low + high) / 2, high)):
            part = [*box[:side], half, *box[side + 1 :]]
            if not (found := bound(part)) <= limit:
                heapq.heappush(unproved, (-float(found), part))
        if not unproved:
            return True
    return False
