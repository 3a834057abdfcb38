"""pyproj's geocentric and topocentric conversions, on the same ellipsoid as the other solvers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Transformer

from crosscheck.ellipsoid import MANUAL, Ellipsoid, as_ellipsoid
from crosscheck.records import (
    NO_DIRECTION_M,
    Floats,
    Geodetic,
    Integers,
    Inverse,
    as_doubles,
    as_points,
)


class ProjSolver:
    """PROJ's `cart` and `topocentric`. Points have shape (..., 3); angles are in radians.

    PROJ has no polar coordinates, so those are plain trigonometry on its east, north and up.
    Where PROJ fails, the result is not finite.
    """

    def __init__(self, ellipsoid: str | Ellipsoid = MANUAL) -> None:
        ellipsoid = as_ellipsoid(ellipsoid)
        # A pipeline, because `from_crs` replaces close constants with a named ellipsoid. The key is
        # `es`: PROJ ignores one that it does not know, and is left with a sphere.
        self._shape = _parameters(a=ellipsoid.a, es=float(ellipsoid.e2))
        self._cart = Transformer.from_pipeline(f"+proj=cart {self._shape}")

    def to_geodetic(self, xyz: ArrayLike) -> Geodetic:
        """B, L and H of geocentric points."""
        points = _finite_points(xyz)
        xyz = points.reshape(-1, 3).T + 0.0  # no −0: on the axis it would turn L by 180°
        lon, lat, height = _apply(self._cart, xyz, "INVERSE")
        lon = np.where(lon == -np.pi, np.pi, lon)
        return Geodetic(*(v.reshape(points.shape[:-1])[()] for v in (lat, lon, height)))

    def inverse(self, origin: ArrayLike, p1: ArrayLike, p2: ArrayLike) -> Inverse:
        """s, A₁₂, A₂₁, z₁₂ and z₂₁ of the line P₁P₂, in the origin's horizon."""
        origin, p1, p2 = np.broadcast_arrays(*map(_finite_points, (origin, p1, p2)))
        ends = np.where(np.isnan(origin), np.nan, [p1, p2]).reshape(2, -1, 3)
        for rows, horizon in self._horizons(origin):
            for end in ends:
                east, north, up = _apply(horizon, end[rows].T, "FORWARD")
                end[rows] = np.column_stack([north, east, up])
        local1, local2 = ends.reshape(2, *origin.shape)
        s, a12, z12 = _polar(local2 - local1)
        _, a21, z21 = _polar(local1 - local2)
        return Inverse(local1, local2, s, a12, a21, z12, z21)

    def direct(
        self, origin: ArrayLike, p1: ArrayLike, s: ArrayLike, a12: ArrayLike, z12: ArrayLike
    ) -> Floats:
        """X₂ Y₂ Z₂ from P₁ and s, A₁₂, z₁₂ in the origin's horizon."""
        s, a12, z12 = np.broadcast_arrays(*map(as_doubles, (s, a12, z12)))
        run = s * np.sin(z12)
        step = np.stack([run * np.sin(a12), run * np.cos(a12), s * np.cos(z12)], axis=-1)
        origin, p1, step = np.broadcast_arrays(_finite_points(origin), _finite_points(p1), step)
        points, step = np.where(np.isnan(origin), np.nan, p1).reshape(-1, 3), step.reshape(-1, 3)
        for rows, horizon in self._horizons(origin):
            enu = _apply(horizon, points[rows].T, "FORWARD") + step[rows].T
            points[rows] = _apply(horizon, enu, "INVERSE").T
        return points.reshape(origin.shape)

    def _horizons(self, origin: Floats) -> Iterator[tuple[Integers, Transformer]]:
        """One transformer for each distinct origin, with the rows that use it; none for NaN.

        Given X_0 Y_0 Z_0, PROJ finds the origin's latitude itself, so that too is under test.
        """
        origins, which, counts = np.unique(
            origin.reshape(-1, 3) + 0.0, axis=0, return_inverse=True, return_counts=True
        )
        groups = np.split(np.argsort(which.ravel(), kind="stable"), np.cumsum(counts)[:-1])
        for (x, y, z), rows in zip(origins, groups, strict=False):
            if np.isnan(x):
                continue
            place = _parameters(X_0=x, Y_0=y, Z_0=z)
            yield rows, Transformer.from_pipeline(f"+proj=topocentric {self._shape} {place}")


def _finite_points(xyz: ArrayLike) -> Floats:
    """A point with an infinite coordinate becomes NaN. PROJ raises an error for such an origin."""
    points = as_points(xyz)
    is_infinite = np.isinf(points)
    return as_points(np.where(is_infinite, np.nan, points)) if is_infinite.any() else points


def _parameters(**values: float) -> str:
    """`repr` of a plain float keeps every digit; PROJ would read `np.float64(…)` as 0."""
    return " ".join(f"+{key}={float(value)!r}" for key, value in values.items())


def _apply(transformer: Transformer, rows: Floats, direction: str) -> Floats:
    """Transform an array of shape (3, n)."""
    # pyproj tries `float()` on its arguments first, which NumPy deprecates for one-element arrays.
    x, y, z = rows.ravel().tolist() if rows.size == 3 else rows
    result = transformer.transform(x, y, z, radians=True, direction=direction)
    # Versions of PROJ differ in how they treat NaN.
    return np.where(np.isnan(rows).any(axis=0), np.nan, np.reshape(result, (3, -1)))


def _polar(line: Floats) -> tuple[Floats, Floats, Floats]:
    """The length, azimuth and zenith distance of a line. A missing angle is NaN."""
    north, east, up = np.moveaxis(line, -1, 0)
    run = np.hypot(north, east)
    length = np.hypot(run, up)
    bearing = np.arctan2(east, north)
    # Into [0, 2π): adding 0 clears −0, and fmod takes a sum that rounds to a full turn to 0.
    bearing = np.fmod(np.where(bearing < 0, bearing + 2 * np.pi, bearing + 0.0), 2 * np.pi)
    return (
        length,
        np.where(run < NO_DIRECTION_M, np.nan, bearing)[()],
        np.where(length < NO_DIRECTION_M, np.nan, np.arctan2(run, up))[()],
    )
