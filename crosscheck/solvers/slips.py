"""The catalogue of slips that people make with these formulas.

Each is the manual's solver with one step replaced. The tests put them through the comparator to
prove that it can fail, and `verify` runs them to explain a wrong answer.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import Floats, as_points
from crosscheck.solvers.manual import Frame, ManualSolver, _times

Slip = type[ManualSolver]
SLIPS: dict[str, Slip] = {}


def _slip(name: str) -> Callable[[Slip], Slip]:
    return lambda solver: SLIPS.setdefault(name, solver)


def together(*names: str) -> Slip:
    """A solver that makes several slips, each in its own step."""
    return type("Slips", (*(SLIPS[name] for name in names), ManualSolver), {})


@_slip("arctg-longitude")
class _ArctgLongitude(ManualSolver):
    def _longitude(self, X: Floats, Y: Floats) -> Floats:
        return np.arctan(Y / X)


@_slip("arctg-azimuth")
class _ArctgAzimuth(ManualSolver):
    def _azimuth(self, dX: Floats, dY: Floats) -> Floats:
        return np.arctan(dY / dX)


@_slip("arctg-zenith")
class _ArctgZenith(ManualSolver):
    def _zenith_distance(self, level: Floats, dZ: Floats) -> Floats:
        return np.arctan(level / dZ)


LITERAL_ARCTG = together("arctg-longitude", "arctg-azimuth", "arctg-zenith")
"""The manual as printed, with no quadrants."""


@_slip("stop-at-b0")
class _StopAtB0(ManualSolver):
    def _formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return B


@_slip("stop-at-b1")
class _StopAtB1(ManualSolver):
    def _formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return super()._formula_1(self._first_approximation(D, Z), D, Z)


@_slip("geocentric-latitude")
class _GeocentricLatitude(ManualSolver):
    def _formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        return np.arctan2(Z, D)


@_slip("geocentric-latitude-in-g")
class _GeocentricLatitudeInG(ManualSolver):
    def _frame(self, origin: ArrayLike, p1: ArrayLike) -> Frame:
        frame, (X, Y, Z) = super()._frame(origin, p1), self._split(origin)
        geocentric = np.arctan2(Z, self._equatorial_distance(X, Y))
        return frame._replace(G=self._transition_matrix(geocentric, frame.L))


@_slip("g-not-transposed")
class _NotTransposed(ManualSolver):
    def _local(self, frame: Frame, p: ArrayLike) -> Floats:
        return _times(frame.G, as_points(p) - frame.A)


@_slip("g-transposed-back")
class _TransposedBack(ManualSolver):
    def _geocentric(self, frame: Frame, local: Floats) -> Floats:
        return frame.A + _times(frame.G.mT, local)


def _wrong_sign(row: int, column: int) -> Slip:
    class WrongSign(ManualSolver):
        def _transition_matrix(self, B: Floats, L: Floats) -> Floats:
            G = super()._transition_matrix(B, L)
            G[..., row - 1, column - 1] *= -1
            return G

    return WrongSign


SLIPS |= {f"sign-g{n}": _wrong_sign(*divmod(n, 10)) for n in (11, 12, 13, 21, 22, 23, 31, 33)}


@_slip("north-east-swapped")
class _NorthEastSwapped(ManualSolver):
    def _transition_matrix(self, B: Floats, L: Floats) -> Floats:
        return super()._transition_matrix(B, L)[..., [1, 0, 2]]


@_slip("azimuth-from-east")
class _AzimuthFromEast(ManualSolver):
    def _azimuth(self, dX: Floats, dY: Floats) -> Floats:
        return super()._azimuth(dY, dX)


@_slip("elevation")
class _Elevation(ManualSolver):
    def _zenith_distance(self, level: Floats, dZ: Floats) -> Floats:
        return np.arctan2(dZ, level)


@_slip("degrees-in-g")
class _DegreesInG(ManualSolver):
    def _transition_matrix(self, B: Floats, L: Floats) -> Floats:
        return super()._transition_matrix(np.degrees(B), np.degrees(L))


@_slip("degrees-in-direct")
class _DegreesInDirect(ManualSolver):
    def _offset(self, s: Floats, A: Floats, z: Floats) -> Floats:
        return super()._offset(s, np.degrees(A), np.degrees(z))


@_slip("e-for-e2")
class _EForE2(ManualSolver):
    def _constants(self, ellipsoid: Ellipsoid) -> tuple[float, float]:
        return ellipsoid.a, float(ellipsoid.e2) ** 0.5


def _other_ellipsoid(name: str) -> Slip:
    class OtherEllipsoid(ManualSolver):
        def _constants(self, ellipsoid: Ellipsoid) -> tuple[float, float]:
            return super()._constants(Ellipsoid.parse(name))

    return OtherEllipsoid


SLIPS |= {name: _other_ellipsoid(name) for name in ("krassovsky", "wgs84")}


@_slip("single-precision")
class _SinglePrecision(ManualSolver):
    def _number(self, value: ArrayLike) -> Floats:
        return np.asarray(value, dtype=np.float32)


@_slip("horizon-at-p1")
class _HorizonAtP1(ManualSolver):
    def _frame(self, origin: ArrayLike, p1: ArrayLike) -> Frame:
        return super()._frame(p1, p1)
