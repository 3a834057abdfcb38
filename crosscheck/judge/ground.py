"""Which heights a station on the ground may have."""

import math

from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.records import Floats, Mask

PLAUSIBLE_M = (-1e3, 9e3)
_LIKE_M = 2e3  # the Earth's historical ellipsoids are all this near


def is_earthlike(ellipsoid: Ellipsoid) -> bool:
    """On the Moon, or on a sphere, the Earth's limits on heights say nothing."""
    b, earths = (e.a * math.sqrt(1 - float(e.e2)) for e in (ellipsoid, MANUAL))
    return max(abs(ellipsoid.a - MANUAL.a), abs(b - earths)) < _LIKE_M


def implausible(height: Floats, ellipsoid: Ellipsoid) -> Mask:
    return ((height < PLAUSIBLE_M[0]) | (height > PLAUSIBLE_M[1])) & is_earthlike(ellipsoid)
