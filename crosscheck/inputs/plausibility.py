"""Whether coordinates could be geocentric, or look like something else."""

import numpy as np

from crosscheck.ellipsoid import MANUAL, REACH_M, Ellipsoid
from crosscheck.records import Floats, Mask

GROUND_M = (-1e3, 9e3)
_POINTS_M = (-30e3, REACH_M)  # a misprint may put a station some kilometres under the ground


def has_height(xyz: Floats, ellipsoid: Ellipsoid, limits: tuple[float, float] = _POINTS_M) -> Mask:
    """Which points lie between these heights, over the run's ellipsoid or over the Earth."""
    found = np.zeros(xyz.shape[:-1], dtype=bool)
    with np.errstate(all="ignore"):
        radius = np.linalg.norm(xyz, axis=-1)
        for shape in (ellipsoid, MANUAL):
            # To first order in e², an ellipsoid's radius is a (1 − e²/2 · sin² of the latitude).
            height = radius - shape.a * (1 - float(shape.e2) / 2 * (xyz[..., 2] / radius) ** 2)
            found |= (limits[0] <= height) & (height <= limits[1])
    return found


def is_plane(points: Floats) -> bool:
    """Whether all rows could be two grid coordinates and then a height.

    A northing is under 10 000 km. An easting with its zone's number in front is under 70 000 km.
    """
    grid, height = points[:, :2], points[:, 2]
    on_grid = ((grid >= 1e4) & (grid < 7e7)).all() and (grid <= 1e7).any(axis=1).all()
    return bool(len(points) and on_grid and ((height >= -500) & (height <= 9e3)).all())


def has_a_count(points: Floats) -> bool:
    """Whether one of the three columns holds small whole numbers, and another holds fractions."""
    is_whole = (points == points.round()).all(axis=0)
    is_small = (abs(points) < 1e5).all(axis=0) & points.any(axis=0)
    return bool((is_whole & is_small).any() and not is_whole.all())
