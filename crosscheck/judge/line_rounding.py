"""How far the manual's inverse and direct problems can be from the truth in doubles.

The symbols and the step numbers are those of "The inverse and direct problems" in
`docs/proofs.md`. The assumptions are those of `rounding`, from which the errors of B and L come.
"""

import math
from typing import NamedTuple

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.rounding import HIGHER_ORDERS, SEAM, ULPS, U, latitude_error, longitude_error
from crosscheck.records import Floats

_PRODUCT = 3 * math.sqrt(3)
"""Step 3: the rounding of G or Gᵀ times a unit vector, in units of u."""

_WELL_DIRECTED = 100
"""Step 5: a vector that is this many times longer than its error turns by a small angle."""

_FARTHEST_M = 1e10
"""The theorem is stated for distances under this."""


class Sizes(NamedTuple):
    """The true distances on which the bounds depend, in metres."""

    rho: Floats
    """From the centre to the origin A."""
    d1: Floats
    """From A to P₁."""
    d2: Floats
    """From A to P₂."""
    s: Floats
    level: Floats
    """The horizontal length of the line, in A's horizon."""


class LineBound(NamedTuple):
    """Bounds in metres. They are NaN where the theorem does not apply."""

    local: Floats
    """On X′Y′Z′ of either point."""
    polar: Floats
    """On s, and on each of the four angles times the length that it turns."""
    direct: Floats
    """On P₂ of the direct problem."""

    @property
    def distance(self) -> Floats:
        """On the error of a line, as `metric.line_distance` measures it."""
        return np.maximum(np.maximum(self.local, self.polar), self.direct)


@np.errstate(all="ignore")
def bound(ellipsoid: Ellipsoid, sizes: Sizes, k: int = ULPS) -> LineBound:
    """For every direction of the line, and every latitude and longitude of the origin.

    >>> from crosscheck.ellipsoid import MANUAL
    >>> sizes = Sizes(rho=6.4e6, d1=1e6, d2=1e6, s=1e6, level=1e6)
    >>> print(f"{bound(MANUAL, sizes).distance * 1e9:.2f} nm")
    14.18 nm
    """
    rho, d1, d2, s, level = sizes
    of_B = latitude_error(ellipsoid, rho - ellipsoid.a, k)  # the origin's H is at least ρ − a
    farthest = np.maximum(d1, d2)
    is_proved = (of_B < np.inf) & (np.maximum(rho, farthest) < _FARTHEST_M)

    # The errors are in units of u.
    theta = np.sqrt(of_B**2 + longitude_error(k) ** 2)  # step 1: the rotation of the axes
    g = math.sqrt((4 * k + 1) ** 2 + 8 * k**2)  # step 2: the rounding of G
    local = (theta + g + _PRODUCT + 1) * farthest  # step 3
    chord = (theta + g + 1) * s + (_PRODUCT + 1) * (d1 + d2)  # step 4
    f = np.where(level >= _WELL_DIRECTED * U * chord, 1, np.pi)  # step 5
    polar = f * chord + (4.5 * k + 4 + SEAM) * s  # step 6
    direct = (2 * g + 2 * _PRODUCT + 3) * d1 + (theta + g + _PRODUCT + 4 * k + 4) * s + rho  # 8
    return LineBound(
        *(np.where(is_proved, x * U * HIGHER_ORDERS, np.nan) for x in (local, polar, direct))
    )
