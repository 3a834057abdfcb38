"""How far the manual's B, L and H can be from the truth in doubles, once a value of B repeats.

The symbols and the step numbers are those of the proof in `docs/proofs.md`. It assumes IEEE
doubles, and that sin, cos and atan2 each err by at most k ulp.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import Floats

ULPS = 4
"""The k for which reports give the bound. `docs/proofs.md` says what the maths libraries state."""

NEVER_CYCLES = (
    "Formula 1 is proved never to cycle if sin and atan2 are monotone and behave like correctly "
    "rounded functions at 0 and ±90°. No maths library promises that. Near the centre it may "
    "still reach the limit of iterations."
)
"""The theorem "Formula 1 always stops", as the reports state it."""

U = 2.0**-53
"""The largest relative error of one +, −, ×, / or √."""

SEAM = 2.21
"""The distance from 2π to its double, in units of u. Wrapping an angle can add this error."""

HIGHER_ORDERS = 1.001
"""Covers products of errors, underflow, and the rounding of the few operations below."""


class Bound(NamedTuple):
    """Bounds on the errors of B, L and H, in metres. They are infinite where nothing is proved."""

    north: Floats
    east: Floats
    up: Floats

    @property
    def distance(self) -> Floats:
        """From the true point to the one that B, L and H denote."""
        return np.sqrt(self.north**2 + self.east**2 + self.up**2)


def bound(ellipsoid: Ellipsoid, low: ArrayLike, high: ArrayLike, k: int = ULPS) -> Bound:
    """For either formula, at every latitude and longitude, and heights from `low` to `high`.

    As in the theorem, `low` ≤ `high` < 1e10 and k ≤ 100. No input of crosscheck goes beyond that.

    >>> from crosscheck.ellipsoid import MANUAL
    >>> print(f"{bound(MANUAL, -10e3, 10e3).distance * 1e9:.2f} nm")
    18.83 nm
    """
    R = _greatest_radius(ellipsoid, high)
    greatest_H = np.maximum(np.abs(low), np.abs(high))
    of_B = latitude_error(ellipsoid, low, k)
    is_proved = of_B < np.inf
    with np.errstate(invalid="ignore"):  # R can be 0 where nothing is proved
        north = R * of_B
    east = R * longitude_error(k)
    up = (2 * k + 4) * R + (_error_of_w(ellipsoid, k) + 2) * ellipsoid.a + greatest_H  # step 6
    return Bound(*(np.where(is_proved, x * U * HIGHER_ORDERS, np.inf) for x in (north, east, up)))


def latitude_error(ellipsoid: Ellipsoid, low: ArrayLike, k: int) -> Floats:
    """Steps 3 and 4: the error of B in radians, in units of u. Infinite where nothing is proved."""
    q = lipschitz(ellipsoid, low)
    eta = 2 * k + 3 + (_error_of_w(ellipsoid, k) + 2 * k + 7) * q  # what one iteration adds
    return np.where(q <= 0.5, eta / (1 - np.minimum(q, 0.5)), np.inf)


def longitude_error(k: int) -> float:
    """Step 5: the error of L in radians, in units of u."""
    return 4 * k + SEAM


def lipschitz(ellipsoid: Ellipsoid, low: ArrayLike) -> Floats:
    """Step 1: an exact iteration multiplies any error of B by q or less. q may be infinite."""
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    ratio = math.sqrt(1 - e2)
    shortest = np.add(low, a * ratio - e2 * a / ratio)  # d, in metres
    with np.errstate(all="ignore"):
        return np.where((shortest > 1) & (e2 <= 0.5), e2 * a / (1 - e2) / shortest, np.inf)


def stop_threshold(ellipsoid: Ellipsoid, low: float, high: float, error: float) -> float | None:
    """The greatest ε, in radians, for which |Bᵢ − Bᵢ₋₁| < ε proves Bᵢ to be within `error` metres.

    None if no such rule is always met. On a sphere it is infinite, since B₁ needs no test.
    """
    R, q = float(_greatest_radius(ellipsoid, high)), float(lipschitz(ellipsoid, low))
    floor = float(bound(ellipsoid, low, high).north)
    if floor >= error:
        return None
    if q == 0:
        return math.inf
    threshold = (error - floor) / R * (1 - q) / q / HIGHER_ORDERS
    return threshold if threshold > 2 * floor / R else None


def _error_of_w(ellipsoid: Ellipsoid, k: int) -> float:
    """Step 2: the relative error of W, in units of u."""
    e2 = float(ellipsoid.e2)
    return 1.5 + (2 * k + 1.5) * e2 / (1 - e2)


def _greatest_radius(ellipsoid: Ellipsoid, high: ArrayLike) -> Floats:
    """R, which is at least M + H, N + H and the distance from the centre."""
    return np.asarray(np.add(high, ellipsoid.a / math.sqrt(1 - float(ellipsoid.e2))))
