"""The public `Referee`: the referee's results, rounded to doubles."""

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.ellipsoid import MANUAL, Ellipsoid, as_ellipsoid
from crosscheck.records import Floats, Geodetic, Inverse
from crosscheck.solvers.referee import DoubleDoubleReferee


class Referee:
    """Points have shape (..., 3); angles are in radians.

    Coordinates are taken as the doubles that the other solvers get, and the ellipsoid's constants
    as exact decimals. Each result is computed in high precision, and then rounded to a double.
    """

    def __init__(self, ellipsoid: str | Ellipsoid = MANUAL) -> None:
        self._referee = DoubleDoubleReferee(as_ellipsoid(ellipsoid))

    def to_geodetic(self, xyz: ArrayLike) -> Geodetic:
        """B, L and H of geocentric points."""
        lat, lon, height = (value.high[()] for value in self._referee.to_geodetic(xyz))
        return Geodetic(lat, np.where(lon == -np.pi, np.pi, lon)[()], height)

    def inverse(self, origin: ArrayLike, p1: ArrayLike, p2: ArrayLike) -> Inverse:
        """s, A₁₂, A₂₁, z₁₂ and z₂₁ of the line P₁P₂, in the origin's horizon."""
        line = Inverse(*(value.high[()] for value in self._referee.inverse(origin, p1, p2)))
        # An azimuth just below a full turn rounds up to it, and is then taken as 0.
        return line._replace(a12=line.a12 % (2 * np.pi), a21=line.a21 % (2 * np.pi))

    def direct(
        self, origin: ArrayLike, p1: ArrayLike, s: ArrayLike, a12: ArrayLike, z12: ArrayLike
    ) -> Floats:
        """X₂ Y₂ Z₂ from P₁ and s, A₁₂, z₁₂ in the origin's horizon."""
        return self._referee.direct(origin, p1, s, a12, z12).high
