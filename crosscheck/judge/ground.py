"""Which heights a station on the ground may have."""

import math

from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.records import Floats, Mask

PLAUSIBLE_M = (-1e3, 9e3)
"""From under the shore of the Dead Sea to above Everest, with room for the geoid."""

_LIKE_M = 2e3
"""The semi-axes of the Earth's ellipsoids in common use are this near to the manual's."""


def is_earthlike(ellipsoid: Ellipsoid) -> bool:
    """On the Moon, or on a sphere, the Earth's limits on heights say nothing."""
    major = abs(ellipsoid.a - MANUAL.a)
    minor = abs(_semi_minor_axis(ellipsoid) - _semi_minor_axis(MANUAL))
    return max(major, minor) < _LIKE_M


def implausible(height: Floats, ellipsoid: Ellipsoid) -> Mask:
    """Which heights no station on the Earth can have. On another body, none."""
    lowest, highest = PLAUSIBLE_M
    return ((height < lowest) | (height > highest)) & is_earthlike(ellipsoid)


def _semi_minor_axis(ellipsoid: Ellipsoid) -> float:
    return ellipsoid.a * math.sqrt(1 - float(ellipsoid.e2))
