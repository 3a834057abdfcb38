"""The catalogue of slips that people make with these formulas.

Each is the manual's solver with one step replaced. The tests put them through a report to
prove that it can fail, and `verify` runs them to explain a wrong answer.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import Floats, as_points
from crosscheck.solvers.manual import Frame, Steps, times

Slip = type[Steps]
SLIPS: dict[str, Slip] = {}


def _slip(name: str) -> Callable[[Slip], Slip]:
    """Enter the class below in `SLIPS`. The name is also its key in the marks and the phrases."""
    return lambda solver: SLIPS.setdefault(name, solver)


@_slip("arctg-longitude")
class ArctgLongitude(Steps):
    def longitude(self, X: Floats, Y: Floats) -> Floats:
        return np.arctan(Y / X)


@_slip("arctg-azimuth")
class ArctgAzimuth(Steps):
    def azimuth(self, dX: Floats, dY: Floats) -> Floats:
        return np.arctan(dY / dX)


@_slip("arctg-zenith")
class ArctgZenith(Steps):
    def zenith_distance(self, level: Floats, dZ: Floats) -> Floats:
        return np.arctan(level / dZ)


class _NoQuadrants(ArctgLongitude, ArctgAzimuth, ArctgZenith):
    pass


LITERAL_ARCTG = _NoQuadrants
"""The manual as printed, with no quadrants."""


@_slip("stop-at-b0")
class StopAtB0(Steps):
    def formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return B


@_slip("stop-at-b1")
class StopAtB1(Steps):
    def formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return super().formula_1(self.first_approximation(D, Z), D, Z)


@_slip("n-taken-as-a")
class NTakenAsA(Steps):
    def prime_vertical(self, sin_B: Floats) -> Floats:
        return np.full_like(sin_B, self.a)


@_slip("n-without-root")
class NWithoutRoot(Steps):
    def prime_vertical(self, sin_B: Floats) -> Floats:
        return self.a / (1 - self.e2 * sin_B**2)


@_slip("sin-not-squared")
class SinNotSquared(Steps):
    def prime_vertical(self, sin_B: Floats) -> Floats:
        return self.a / np.sqrt(1 - self.e2 * sin_B)


@_slip("correction-sign")
class CorrectionSign(Steps):
    """The term in e² has the wrong sign, in whichever formula is used."""

    def formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return np.arctan2(Z - self.e2 * self.prime_vertical(np.sin(B)) * np.sin(B), D)

    def formula_2(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return np.arctan2(Z, D + self.e2 * self.prime_vertical(np.sin(B)) * np.cos(B))


@_slip("geocentric-latitude")
class GeocentricLatitude(Steps):
    def formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return np.arctan2(Z, D)


@_slip("geocentric-latitude-in-g")
class GeocentricLatitudeInG(Steps):
    def frame(self, origin: ArrayLike, p1: ArrayLike) -> Frame:
        frame, (X, Y, Z) = super().frame(origin, p1), self.split(origin)
        geocentric = np.arctan2(Z, self.equatorial_distance(X, Y))
        return frame._replace(G=self.transition_matrix(geocentric, frame.L))


@_slip("g-not-transposed")
class NotTransposed(Steps):
    def local(self, frame: Frame, p: ArrayLike) -> Floats:
        return times(frame.G, as_points(p) - frame.A)


@_slip("g-transposed-back")
class TransposedBack(Steps):
    def geocentric(self, frame: Frame, local: Floats) -> Floats:
        return frame.A + times(frame.G.mT, local)


def _wrong_sign(row: int, column: int) -> Slip:
    """A solver in which one element of G has the wrong sign. Rows and columns count from 1."""

    class WrongSign(Steps):
        def transition_matrix(self, B: Floats, L: Floats) -> Floats:
            G = super().transition_matrix(B, L)
            G[..., row - 1, column - 1] *= -1
            return G

    return WrongSign


# g₃₂ is 0, and has no sign.
SLIPS |= {f"sign-g{n}": _wrong_sign(*divmod(n, 10)) for n in (11, 12, 13, 21, 22, 23, 31, 33)}


@_slip("north-east-swapped")
class NorthEastSwapped(Steps):
    def transition_matrix(self, B: Floats, L: Floats) -> Floats:
        return super().transition_matrix(B, L)[..., [1, 0, 2]]


@_slip("azimuth-from-east")
class AzimuthFromEast(Steps):
    def azimuth(self, dX: Floats, dY: Floats) -> Floats:
        return super().azimuth(dY, dX)


@_slip("elevation")
class Elevation(Steps):
    def zenith_distance(self, level: Floats, dZ: Floats) -> Floats:
        return np.arctan2(dZ, level)


@_slip("degrees-in-g")
class DegreesInG(Steps):
    def transition_matrix(self, B: Floats, L: Floats) -> Floats:
        return super().transition_matrix(np.degrees(B), np.degrees(L))


@_slip("degrees-in-direct")
class DegreesInDirect(Steps):
    def offset(self, s: Floats, A: Floats, z: Floats) -> Floats:
        return super().offset(s, np.degrees(A), np.degrees(z))


@_slip("e-for-e2")
class EForE2(Steps):
    def constants(self, ellipsoid: Ellipsoid) -> tuple[float, float]:
        return ellipsoid.a, float(ellipsoid.e2) ** 0.5


def _other_ellipsoid(name: str) -> Slip:
    """A solver that takes this ellipsoid, whichever it is given."""

    class OtherEllipsoid(Steps):
        def constants(self, ellipsoid: Ellipsoid) -> tuple[float, float]:
            return super().constants(Ellipsoid.parse(name))

    return OtherEllipsoid


SLIPS |= {name: _other_ellipsoid(name) for name in ("krassovsky", "wgs84")}


@_slip("single-precision")
class SinglePrecision(Steps):
    def number(self, value: ArrayLike) -> Floats:
        return np.asarray(value, dtype=np.float32)


@_slip("horizon-at-p1")
class HorizonAtP1(Steps):
    def frame(self, origin: ArrayLike, p1: ArrayLike) -> Frame:
        return super().frame(p1, p1)
