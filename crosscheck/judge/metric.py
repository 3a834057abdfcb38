"""Errors as distances in metres, so that poles and the 0°/360° seam need no special case."""

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import NO_DIRECTION_M, Floats, Geodetic, Inverse
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.double_double_angles import PI
from crosscheck.solvers.referee import DoubleDoubleReferee, TrueGeodetic, TrueInverse

_AZIMUTHS = ("a12", "a21")
ANGLES = (*_AZIMUTHS, "z12", "z21")

ROUNDING = 16
"""An error of up to this number of spacings of doubles may be rounding alone.

A conversion is a dozen or two operations, and each may be off by half a spacing or a whole one.
"""

_MAY_LACK_DIRECTION_M = 2 * NO_DIRECTION_M
"""A solver's own rounding may put a length up to this on either side of `NO_DIRECTION_M`."""


class Truth:
    """The referee's B, L and H, against which any method's error is taken in doubles."""

    def __init__(self, xyz: Floats, exact: TrueGeodetic, ellipsoid: Ellipsoid) -> None:
        self.exact = exact
        self._lat, self._lon, self._height = exact
        self.rounded = Geodetic(self._lat.high, self._lon.high, self._height.high)
        e2 = float(ellipsoid.e2)
        w2 = 1 - e2 * np.sin(exact.lat.high) ** 2
        meridian = ellipsoid.a * (1 - e2) / (w2 * np.sqrt(w2))
        self.north_scale: Floats = meridian + self._height.high  # M + H
        self.east_scale: Floats = np.sqrt(xyz[:, 0] ** 2 + xyz[:, 1] ** 2)  # (N + H) cos B

    def north(self, lat: Floats) -> Floats:
        """The error of a latitude, in metres along the meridian."""
        return ((lat - self._lat.high) - self._lat.low) * self.north_scale

    def east(self, lon: Floats) -> Floats:
        """The error of a longitude, in metres along the parallel."""
        return (self._turn(lon, self._lon.high) - self._lon.low) * self.east_scale

    def up(self, height: Floats) -> Floats:
        """The error of a height."""
        return (height - self._height.high) - self._height.low

    def error(self, found: Geodetic) -> Floats:
        """The length of ((M+H)ΔB, (N+H) cos B ΔL, ΔH); infinite if a result is not a number."""
        north, east, up = self.north(found.lat), self.east(found.lon), self.up(found.height)
        return nan_as_inf(np.sqrt(north**2 + east**2 + up**2))

    def difference(self, one: Geodetic, other: Geodetic) -> tuple[Floats, Floats, Floats]:
        """One result minus another, in metres to the north, the east and up."""
        return (
            (one.lat - other.lat) * self.north_scale,
            self._turn(one.lon, other.lon) * self.east_scale,
            one.height - other.height,
        )

    def _turn(self, lon: Floats, other: Floats) -> Floats:
        """The short way round. At ±180°, half a turn is taken from each side, which is exact."""
        high, low = float(PI.high), float(PI.low)
        turns = np.rint((lon - other) / (2 * high))
        return np.asarray((lon - turns * high) - (other + turns * high) - 2 * turns * low)


def truth_at(xyz: Floats, ellipsoid: Ellipsoid) -> Truth:
    """For points of shape (n, 3)."""
    return Truth(xyz, DoubleDoubleReferee(ellipsoid).to_geodetic(xyz), ellipsoid)


def nan_as_inf(error: Floats) -> Floats:
    """A result that is not a number counts as the worst error."""
    return np.where(np.isnan(error), np.inf, error)


def without_failures(error: Floats) -> Floats:
    """With −1 for each infinite error, so that the greatest is a finite one."""
    return np.where(error < np.inf, error, -1)


def spacing(xyz: ArrayLike) -> Floats:
    """The gap between neighbouring doubles, at each point's distance from the centre."""
    return np.asarray(np.spacing(np.linalg.norm(np.asarray(xyz, dtype=float), axis=-1)))


def gap(one: DoubleDouble | Floats, other: DoubleDouble | Floats) -> Floats:
    """One minus the other, rounded once."""
    if isinstance(one, DoubleDouble) or isinstance(other, DoubleDouble):
        return (DoubleDouble.of(one) - DoubleDouble.of(other)).high
    return np.subtract(one, other, dtype=float)


def azimuth_gap(one: DoubleDouble | Floats, other: DoubleDouble | Floats) -> Floats:
    """One azimuth minus the other, the short way round."""
    difference = DoubleDouble.of(one) - DoubleDouble.of(other)
    return (difference - PI * (2 * np.rint(difference.high / (2 * np.pi)))).high


def line_gaps(one: Inverse, other: Inverse | TrueInverse) -> dict[str, Floats]:
    """One solution minus another, field by field, in metres and radians."""
    gaps = {}
    for name in Inverse._fields:
        subtract = azimuth_gap if name in _AZIMUTHS else gap
        gaps[name] = subtract(getattr(one, name), getattr(other, name))
    return gaps


def line_distance(
    one: Inverse, other: Inverse | TrueInverse, true: TrueInverse, miss: Floats
) -> Floats:
    """The worst of |Δs|, s·sin z·|ΔA|, s·|Δz|, both points' X′Y′Z′ and the direct problem's miss.

    An angle may be missing only where the solver's own X′Y′Z′ leave it undefined, and those are
    compared in any case; any other NaN makes the distance infinite.
    """
    gaps = line_gaps(one, other)
    run, s = _extent(true)
    parts = [abs(gaps["s"])]
    parts += [np.linalg.norm(vector, axis=-1) for vector in (gaps["local1"], gaps["local2"], miss)]
    least_run, least_s = np.minimum(_extent(one), _extent(other))
    for name in ANGLES:
        lever, least = (run, least_run) if name in _AZIMUTHS else (s, least_s)
        excused = np.isnan(gaps[name]) & (least < _MAY_LACK_DIRECTION_M)
        parts.append(np.where(excused, 0, lever * abs(gaps[name])))
    return nan_as_inf(np.max(parts, axis=0))


def _extent(line: Inverse | TrueInverse) -> tuple[Floats, Floats]:
    """A line's horizontal and full length."""
    chord = gap(line.local2, line.local1)
    return np.linalg.norm(chord[..., :2], axis=-1), np.linalg.norm(chord, axis=-1)
