"""What the numbers in three columns look like, taken as X, Y and Z."""

from collections.abc import Sequence

import numpy as np

from crosscheck.ellipsoid import MANUAL, REACH_M, Ellipsoid
from crosscheck.inputs.numbers import plain_number
from crosscheck.records import Floats, Mask

Triple = tuple[int, int, int]
"""The columns of X, Y and Z."""

LARGE_M = 1e5
"""Every point has a coordinate as large as this, and few other numbers in a table are."""
SMALL_M = 1e3
"""A column that stays under this may hold standard deviations, angles or heights."""

_GROUND_M = (-1e3, 9e3)
_POINTS_M = (-30e3, REACH_M)  # a misprint may put a station some kilometres under the ground
_YEARS = (1950, 2100)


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


class Numbers:
    """A table's first rows as numbers, NaN where there is none. `scale` turns X, Y, Z to metres."""

    def __init__(self, rows: list[list[str]], ellipsoid: Ellipsoid, scale: Sequence[float]) -> None:
        self.width = max(map(len, rows), default=0)
        self.values = np.full((len(rows), self.width + 1), np.nan)
        self.runs: list[Triple] = [(i, i + 1, i + 2) for i in range(self.width - 2)]
        """Every three columns side by side."""
        self._ellipsoid, self._scale = ellipsoid, np.array(scale)
        self._decimals = np.zeros(self.values.shape)
        for row, cells in enumerate(rows):
            for column, plain in enumerate(map(plain_number, cells)):
                if plain:
                    self.values[row, column] = float(plain)
                    self._decimals[row, column] = len(plain.partition(".")[2].partition("e")[0])
        self._has_large = (abs(self.values) >= LARGE_M / max(scale)).any(axis=1)

    def has_large(self) -> bool:
        return bool(self._has_large.any())

    def are_numbers(self, triple: Triple) -> bool:
        return bool(self._rows(triple).any())

    def make_points(self, triple: Triple) -> bool:
        """Whether at least half of the rows lie near the surface or above it."""
        return self._mostly(triple, _POINTS_M)

    def on_the_ground(self, triple: Triple) -> bool:
        return self._mostly(triple, _GROUND_M)

    def all_large(self, triple: Triple) -> bool:
        """Whether none of the three is a column of small numbers."""
        return bool((abs(self._points(triple)) >= SMALL_M).any(axis=0).all())

    def written_alike(self, triple: Triple) -> bool:
        """Whether no column holds years, or has fewer decimals, as a time or a count has."""
        points = self._points(triple)
        decimals = self._decimals[self._rows(triple)][:, triple].max(axis=0)
        years = ((points > _YEARS[0]) & (points < _YEARS[1])).all(axis=0)
        coarse = (decimals < decimals.max() - 1) & points.any(axis=0)
        return not (years | coarse).any()

    def look_like_grid(self, triple: Triple) -> bool:
        """Whether they could be an easting and a northing with a height, or after a zone."""
        points = self._points(triple)
        is_grid = is_plane(points) or is_plane(np.roll(points, -1, axis=1))
        return is_grid and not self.on_the_ground(triple)

    def _rows(self, triple: Triple) -> Mask:
        """Those with numbers in these columns. A line without a large number tells nothing."""
        numeric = ~np.isnan(self.values[:, np.minimum(triple, self.width)]).any(axis=1)
        return np.asarray(numeric & self._has_large if self.has_large() else numeric)

    def _points(self, triple: Triple) -> Floats:
        with np.errstate(all="ignore"):
            rows = self.values[self._rows(triple)]
            return np.asarray(rows[:, np.minimum(triple, self.width)] * self._scale)

    def _mostly(self, triple: Triple, limits: tuple[float, float]) -> bool:
        inside = has_height(self._points(triple), self._ellipsoid, limits).sum()
        return self.has_large() and bool(inside >= self._has_large.sum() / 2)
