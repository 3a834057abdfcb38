"""Search the standard ellipsoids for those on which somebody's B, L and H are right."""

from collections.abc import Callable

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import Integers

IERS = "a=6378136.6,rf=298.25642"
"""The ellipsoid of the IERS Conventions, for which PROJ has no name."""
STANDARD = (
    *("wgs84", "grs80", "krassovsky", "pz90", "wgs72"),
    *("grs67", "intl", "bessel", "clrk66", "clrk80", "airy", IERS),
)

_FIRST_ROWS = 100  # an ellipsoid is tried on this many wrong rows before it is tried on all rows
_ROWS_AT_ONCE = 16384


def agreeing_ellipsoids(
    agrees: Callable[[Ellipsoid, Integers], bool], wrong_rows: Integers, row_count: int
) -> list[str]:
    """The names of those on which every row agrees. `agrees` checks some rows on one ellipsoid."""
    all_rows = np.array_split(np.arange(row_count), 1 + row_count // _ROWS_AT_ONCE)
    parts = [wrong_rows[:_FIRST_ROWS], *all_rows]
    return [name for name in STANDARD if all(agrees(Ellipsoid.parse(name), rows) for rows in parts)]
