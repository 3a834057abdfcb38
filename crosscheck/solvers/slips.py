"""The catalogue of slips that people make with these formulas.

Each is the manual's solver with one step replaced. The tests put them through the comparator to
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
    return lambda solver: SLIPS.setdefault(name, solver)


def together(*names: str) -> Slip:
    """A solver that makes several slips, each in its own step."""
    return type("Slips", (*(SLIPS[name] for name in names), Steps), {})


@_slip("arctg-longitude")
class _ArctgLongitude(Steps):
    def longitude(self, X: Floats, Y: Floats) -> Floats:
        return np.arctan(Y / X)


@_slip("arctg-azimuth")
class _ArctgAzimuth(Steps):
    def azimuth(self, dX: Floats, dY: Floats) -> Floats:
        return np.arctan(dY / dX)


@_slip("arctg-zenith")
class _ArctgZenith(Steps):
    def zenith_distance(self, level: Floats, dZ: Floats) -> Floats:
        return np.arctan(level / dZ)


LITERAL_ARCTG = together("arctg-longitude", "arctg-azimuth", "arctg-zenith")
"""The manual as printed, with no quadrants."""


@_slip("stop-at-b0")
class _StopAtB0(Steps):
    def formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return B


@_slip("stop-at-b1")
class _StopAtB1(Steps):
    def formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return super().formula_1(self.first_approximation(D, Z), D, Z)


@_slip("geocentric-latitude")
class _GeocentricLatitude(Steps):
    def formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return np.arctan2(Z, D)


@_slip("geocentric-latitude-in-g")
class _GeocentricLatitudeInG(Steps):
    def frame(self, origin: ArrayLike, p1: ArrayLike) -> Frame:
        frame, (X, Y, Z) = super().frame(origin, p1), self.split(origin)
        geocentric = np.arctan2(Z, self.equatorial_distance(X, Y))
        return frame._replace(G=self.transition_matrix(geocentric, frame.L))


@_slip("g-not-transposed")
class _NotTransposed(Steps):
    def local(self, frame: Frame, p: ArrayLike) -> Floats:
        return times(frame.G, as_points(p) - frame.A)


@_slip("g-transposed-back")
class _TransposedBack(Steps):
    def geocentric(self, frame: Frame, local: Floats) -> Floats:
        return frame.A + times(frame.G.mT, local)


def _wrong_sign(row: int, column: int) -> Slip:
    class WrongSign(Steps):
        def transition_matrix(self, B: Floats, L: Floats) -> Floats:
            G = super().transition_matrix(B, L)
            G[..., row - 1, column - 1] *= -1
            return G

    return WrongSign


SLIPS |= {f"sign-g{n}": _wrong_sign(*divmod(n, 10)) for n in (11, 12, 13, 21, 22, 23, 31, 33)}


@_slip("north-east-swapped")
class _NorthEastSwapped(Steps):
    def transition_matrix(self, B: Floats, L: Floats) -> Floats:
        return super().transition_matrix(B, L)[..., [1, 0, 2]]


@_slip("azimuth-from-east")
class _AzimuthFromEast(Steps):
    def azimuth(self, dX: Floats, dY: Floats) -> Floats:
        return super().azimuth(dY, dX)


@_slip("elevation")
class _Elevation(Steps):
    def zenith_distance(self, level: Floats, dZ: Floats) -> Floats:
        return np.arctan2(dZ, level)


@_slip("degrees-in-g")
class _DegreesInG(Steps):
    def transition_matrix(self, B: Floats, L: Floats) -> Floats:
        return super().transition_matrix(np.degrees(B), np.degrees(L))


@_slip("degrees-in-direct")
class _DegreesInDirect(Steps):
    def offset(self, s: Floats, A: Floats, z: Floats) -> Floats:
        return super().offset(s, np.degrees(A), np.degrees(z))


@_slip("e-for-e2")
class _EForE2(Steps):
    def constants(self, ellipsoid: Ellipsoid) -> tuple[float, float]:
        return ellipsoid.a, float(ellipsoid.e2) ** 0.5


def _other_ellipsoid(name: str) -> Slip:
    class OtherEllipsoid(Steps):
        def constants(self, ellipsoid: Ellipsoid) -> tuple[float, float]:
            return super().constants(Ellipsoid.parse(name))

    return OtherEllipsoid


SLIPS |= {name: _other_ellipsoid(name) for name in ("krassovsky", "wgs84")}


@_slip("single-precision")
class _SinglePrecision(Steps):
    def number(self, value: ArrayLike) -> Floats:
        return np.asarray(value, dtype=np.float32)


@_slip("horizon-at-p1")
class _HorizonAtP1(Steps):
    def frame(self, origin: ArrayLike, p1: ArrayLike) -> Frame:
        return super().frame(p1, p1)
