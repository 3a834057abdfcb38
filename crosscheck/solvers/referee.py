"""The referee: the same problems in 128-bit arithmetic, by another method.

Its error is under 1e-15 m from 100 km off the centre out to 1e9 m; the tests hold it to that
against mpmath. It never iterates on latitude. With k = 1 − e² + H/N, the normal through a point
has the components

    u = N cos B = D / (k + e²),    v = N sin B = Z / k,

and its foot lies on the ellipsoid when u² + (1 − e²) v² = a². Newton's method solves that for k
in doubles, and one more step in 128 bits squares the remaining error. The horizon is built from
the normal by cross products, not from the matrix G.
"""

from decimal import Context
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from numpy_quaddtype import QuadPrecDType, QuadPrecision, pi

from crosscheck.ellipsoid import MANUAL, Ellipsoid, exact
from crosscheck.records import NO_DIRECTION_M, Floats, Geodetic, Inverse, as_points

Vector = tuple[Floats, Floats, Floats]


def quad(values: ArrayLike) -> Floats:
    """The same numbers, in 128 bits."""
    return np.asarray(values).astype(QuadPrecDType(), copy=False)


PI = quad(pi)


class Referee:
    """Points have shape (..., 3); angles are in radians. Results are 128-bit arrays.

    Coordinates are taken as the doubles that the other solvers get, and the ellipsoid's constants
    as exact decimals. `.astype(float)` rounds a result to doubles.
    """

    def __init__(self, ellipsoid: Ellipsoid = MANUAL) -> None:
        self._a, self._e2 = float(ellipsoid.a), float(ellipsoid.e2)
        a, e2 = exact(ellipsoid.a), exact(ellipsoid.e2)
        self._wide_a2, self._wide_e2, self._wide_ratio = map(_constant, (a * a, e2, 1 - e2))

    @np.errstate(all="ignore")
    def to_geodetic(self, xyz: ArrayLike) -> Geodetic:
        """B, L and H of geocentric points."""
        points = as_points(xyz)
        x, y, z = _vector(points)
        start, lat_rate, height_rate, excess_rate = self._start(points)

        k = quad(start)
        u, v = np.sqrt(x * x + y * y) / (k + self._wide_e2), z / k
        v2 = v * v
        n2 = u * u + v2
        excess = n2 - self._wide_e2 * v2 - self._wide_a2
        # The step is some 1e-16 of k, so doubles hold it and its effects to 1e-32 of the result.
        step = -excess.astype(float) / excess_rate
        lat = np.arctan2(v, u) + quad(lat_rate * step)
        height = np.sqrt(n2) * (k - self._wide_ratio) + quad(height_rate * step)

        lon = np.arctan2(y, x)
        lon = np.where(lon == -PI, PI, lon)
        return Geodetic(*(value.reshape(points.shape[:-1]) for value in (lat, lon, height)))

    @np.errstate(all="ignore")
    def inverse(self, origin: ArrayLike, p1: ArrayLike, p2: ArrayLike) -> Inverse:
        """s, A₁₂, A₂₁, z₁₂ and z₂₁ of the line P₁P₂, in the origin's horizon."""
        origin, p1, p2 = np.broadcast_arrays(*map(as_points, (origin, p1, p2)))
        axes = self._axes(origin)
        centre, start, end = _vector(origin), _vector(p1), _vector(p2)
        local1, local2 = (
            np.stack([_dot(axis, _minus(p, centre)) for axis in axes], axis=-1)
            for p in (start, end)
        )
        chord = _minus(end, start)
        north, east, up = (_dot(axis, chord) for axis in axes)
        s, run = np.sqrt(_dot(chord, chord)), np.sqrt(north * north + east * east)
        bearing = np.where(run < NO_DIRECTION_M, quad(np.nan), np.arctan2(east, north))
        zenith = np.where(s < NO_DIRECTION_M, quad(np.nan), np.arctan2(run, up))
        polar = s, _in_turn(bearing), _in_turn(bearing + PI), zenith, PI - zenith
        return Inverse(
            local1.reshape(origin.shape),
            local2.reshape(origin.shape),
            *(value.reshape(origin.shape[:-1]) for value in polar),
        )

    @np.errstate(all="ignore")
    def direct(
        self, origin: ArrayLike, p1: ArrayLike, s: ArrayLike, a12: ArrayLike, z12: ArrayLike
    ) -> Floats:
        """X₂ Y₂ Z₂ from P₁ and s, A₁₂, z₁₂ (taken as doubles) in the origin's horizon."""
        polar = np.stack(np.broadcast_arrays(s, a12, z12), axis=-1)
        origin, p1, polar = np.broadcast_arrays(*map(as_points, (origin, p1, polar)))
        length, bearing, zenith = _vector(polar)
        run = length * np.sin(zenith)
        step = run * np.cos(bearing), run * np.sin(bearing), length * np.cos(zenith)
        rows = zip(*self._axes(origin), strict=True)
        end = [start + _dot(row, step) for start, row in zip(_vector(p1), rows, strict=True)]
        return np.stack(end, axis=-1).reshape(origin.shape)

    def _start(self, points: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """k in doubles, and the derivatives by k of B, of H and of u² + (1 − e²) v².

        The last of these falls and is convex, so Newton's method climbs to its root from any lower
        bound. Each point stops when it climbs no more, whatever its neighbours do.
        """
        x, y, z = points.reshape(-1, 3).T
        e2, ratio, d = self._e2, 1 - self._e2, np.sqrt(x * x + y * y)
        polar = np.sqrt(ratio) * abs(z)
        k = np.maximum(np.sqrt(d * d + polar * polar) / self._a - e2, polar / self._a)
        while True:
            u, v = d / (k + e2), z / k
            du, dv = -u / (k + e2), -v / k
            slope = 2 * (u * du + ratio * v * dv)
            step = (self._a**2 - u * u - ratio * v * v) / slope
            climbing = step > 1e-15 * k
            if not climbing.any():
                break
            k = np.where(climbing, k + step, k)
        n = np.sqrt(u * u + v * v)
        return k, (u * dv - v * du) / n**2, n + (k - ratio) * (u * du + v * dv) / n, slope

    def _axes(self, origin: Floats) -> tuple[Vector, Vector, Vector]:
        """Unit vectors to the north, the east and the zenith."""
        lat, (x, y, _) = self.to_geodetic(origin).lat.reshape(-1), _vector(origin)
        d, cos = np.sqrt(x * x + y * y), np.cos(lat)
        zero, on_axis = quad(np.zeros(d.shape)), d == 0  # on the axis, L = 0 by convention
        east = np.where(on_axis, zero, -y / d), np.where(on_axis, quad(1.0), x / d), zero
        up = east[1] * cos, -east[0] * cos, np.sin(lat)
        return _cross(up, east), east, up


def _constant(value: Fraction) -> Floats:
    return quad(QuadPrecision(str(Context(prec=45).divide(value.numerator, value.denominator))))


def _vector(points: Floats) -> Vector:
    x, y, z = (quad(c + 0.0) for c in points.reshape(-1, 3).T)  # adding 0 turns −0 into 0
    return x, y, z


def _minus(p: Vector, q: Vector) -> Vector:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2]


def _dot(p: tuple[Any, ...], q: Vector) -> Floats:
    return np.asarray(p[0] * q[0] + p[1] * q[1] + p[2] * q[2])


def _cross(p: Vector, q: Vector) -> Vector:
    return p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]


def _in_turn(angle: Floats) -> Floats:
    """From [−π, 2π] into [0, 2π)."""
    angle = np.where(angle < 0, angle + 2 * PI, angle)
    return np.where(angle == 2 * PI, quad(0.0), angle)
