"""The manual's two algorithms, with its symbols and step numbers.

§1 is the inverse problem and §2 the direct one; their steps 1 and 2 are the same. We go beyond
the text in three places: arctg is atan2, H has a formula, and the iteration cannot run for ever.
Each step is one method, so that a seeded fault can replace it and keep all the others.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.ellipsoid import MANUAL, Ellipsoid, as_ellipsoid
from crosscheck.records import NO_DIRECTION_M, Floats, Geodetic, Inverse, as_doubles, as_points
from crosscheck.solvers.stop_rule import Approximations, iterate


class Frame(NamedTuple):
    """Steps 1 and 2: the origin A, its B and L, and the transition matrix."""

    A: Floats
    B: Floats
    L: Floats
    G: Floats


class Direct(NamedTuple):
    """§2 steps 3 and 4: X′Y′Z′ of both points, and X₂ Y₂ Z₂."""

    local1: Floats
    local2: Floats
    p2: Floats


class Steps:
    """The manual's formulas, with one method for each step."""

    def __init__(self, ellipsoid: Ellipsoid = MANUAL) -> None:
        self.a, self.e2 = self.constants(ellipsoid)

    def latitude(self, xyz: ArrayLike, *, formula: int = 1, trace: bool = False) -> Approximations:
        """Step 1: B by successive approximations with formula 1 or 2."""
        if formula not in (1, 2):
            raise ValueError(f"formula must be 1 or 2; got {formula!r}")
        X, Y, Z = self.split(xyz)
        D = self.equatorial_distance(X, Y)
        step = self.formula_1 if formula == 1 else self.formula_2
        return iterate(step, self.first_approximation(D, Z), D, Z, trace)

    def by_both_formulas(
        self, xyz: Floats, *, trace: bool = False
    ) -> tuple[list[Approximations], list[Geodetic]]:
        """Step 1 by formulas 1 and 2, for points of shape (n, 3). What they share is found once."""
        X, Y, Z = self.split(xyz)
        D, L = self.equatorial_distance(X, Y), self.longitude(X, Y)
        B0 = self.first_approximation(D, Z)
        runs = [iterate(step, B0, D, Z, trace) for step in (self.formula_1, self.formula_2)]
        B1, B2 = runs[0].lat, runs[1].lat
        H1, differ = self.height(B1, D, Z), np.flatnonzero(B1 != B2)
        H2 = H1.copy()
        H2[differ] = self.height(B2[differ], D[differ], Z[differ])
        return runs, [Geodetic(B1, L, H1), Geodetic(B2, L, H2)]

    def to_geodetic(self, xyz: ArrayLike, *, formula: int = 1) -> Geodetic:
        """Step 1: B, L and H of geocentric points."""
        X, Y, Z = self.split(xyz)
        B = self.latitude(xyz, formula=formula).lat
        return Geodetic(B, self.longitude(X, Y), self.height(B, self.equatorial_distance(X, Y), Z))

    def inverse(self, origin: ArrayLike, p1: ArrayLike, p2: ArrayLike) -> Inverse:
        """§1: s, A₁₂, A₂₁, z₁₂ and z₂₁ of the line P₁P₂, in the origin's horizon."""
        frame = self.frame(origin, p1)
        return self.polar(*np.broadcast_arrays(self.local(frame, p1), self.local(frame, p2)))

    def polar(self, local1: Floats, local2: Floats) -> Inverse:
        """§1 step 4, from X′Y′Z′ of both points."""
        dX, dY, dZ = np.unstack(local2 - local1, axis=-1)
        s = np.sqrt(np.square(dX) + np.square(dY) + np.square(dZ))
        level = np.sqrt(np.square(dX) + np.square(dY))
        vertical, empty = level < NO_DIRECTION_M, s < NO_DIRECTION_M
        A12 = np.where(vertical, np.nan, self.azimuth(dX, dY))
        A21 = np.where(vertical, np.nan, self.azimuth(-dX, -dY))
        z12 = np.where(empty, np.nan, self.zenith_distance(level, dZ))
        z21 = np.where(empty, np.nan, self.zenith_distance(level, -dZ))
        return Inverse(local1, local2, s, A12[()], A21[()], z12[()], z21[()])

    def direct(
        self, origin: ArrayLike, p1: ArrayLike, s: ArrayLike, a12: ArrayLike, z12: ArrayLike
    ) -> Floats:
        """§2: X₂ Y₂ Z₂ from P₁ and s, A₁₂, z₁₂ in the origin's horizon."""
        return self.direct_steps(origin, p1, s, a12, z12).p2

    # The given values

    def constants(self, ellipsoid: Ellipsoid) -> tuple[float, float]:
        """a and e²."""
        return float(ellipsoid.a), float(ellipsoid.e2)

    def number(self, value: ArrayLike) -> Floats:
        """A given value in the precision of the computation, and in forward order in memory.

        With AVX-512, NumPy gives a reversed array to another atan2, whose last bit may differ.
        """
        return np.asarray(as_doubles(value), order="C")

    def split(self, xyz: ArrayLike) -> tuple[Floats, ...]:
        """X, Y and Z of points of shape (..., 3)."""
        return np.unstack(self.number(as_points(xyz)), axis=-1)

    # Step 1: B and L. The proof of its accuracy takes a square for one rounded product. For a
    # single number, `X**2` would call the maths library's pow instead.

    def equatorial_distance(self, X: Floats, Y: Floats) -> Floats:
        """D, the distance from the polar axis."""
        D: Floats = np.sqrt(np.square(X) + np.square(Y))
        return D

    def first_approximation(self, D: Floats, Z: Floats) -> Floats:
        """B₀, exact for H = 0."""
        return np.arctan2(Z, D * (1 - self.e2))

    def prime_vertical(self, sin_B: Floats) -> Floats:
        """N, the radius of curvature in the prime vertical."""
        return self.a / np.sqrt(1 - self.e2 * np.square(sin_B))

    def formula_1(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        """The next B, from Z + e² N sin B = (N + H) sin B and D = (N + H) cos B."""
        sin_B = np.sin(B)
        return np.arctan2(Z + self.e2 * self.prime_vertical(sin_B) * sin_B, D)

    def formula_2(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        """The next B, from D − e² N cos B = (N (1 − e²) + H) cos B, and Z likewise with sin B."""
        return np.arctan2(Z, D - self.e2 * self.prime_vertical(np.sin(B)) * np.cos(B))

    def longitude(self, X: Floats, Y: Floats) -> Floats:
        """L in (−π, π]."""
        L = np.arctan2(Y, X + 0.0)  # adding 0 clears the sign of −0, so L = 0 on the axis
        return np.where(-np.pi < L, L, -L)[()]

    def height(self, B: Floats, D: Floats, Z: Floats) -> Floats:
        """Not in the manual. Unlike D/cos B − N, this form holds at the poles.

        It follows from D cos B + Z sin B = N (1 − e² sin²B) + H.
        """
        sin_B = np.sin(B)
        H: Floats = D * np.cos(B) + Z * sin_B - self.a * np.sqrt(1 - self.e2 * np.square(sin_B))
        return H

    # Step 2: G

    def frame(self, origin: ArrayLike, p1: ArrayLike) -> Frame:
        """The horizon is the origin's, wherever P₁ may be."""
        B, L, _ = self.to_geodetic(origin)
        L = np.where(np.isnan(B), np.nan, L)[()]  # without B there is no horizon, so no Y′ either
        return Frame(self.number(origin), B, L, self.transition_matrix(B, L))

    def transition_matrix(self, B: Floats, L: Floats) -> Floats:
        """G. Its columns are the unit vectors to the north, the east and up."""
        sin_B, cos_B, sin_L, cos_L = np.sin(B), np.cos(B), np.sin(L), np.cos(L)
        G = [
            [-sin_B * cos_L, -sin_L, cos_B * cos_L],
            [-sin_B * sin_L, cos_L, cos_B * sin_L],
            [cos_B, np.zeros_like(B), sin_B],
        ]
        return np.moveaxis(np.array(G), (0, 1), (-2, -1))

    # Step 3: X′Y′Z′

    def local(self, frame: Frame, p: ArrayLike) -> Floats:
        """Gᵀ (P − A)."""
        return times(frame.G.mT, self.number(as_points(p)) - frame.A)

    # §1 step 4: the polar coordinates

    def azimuth(self, dX: Floats, dY: Floats) -> Floats:
        """From north through east, in [0, 2π)."""
        A = np.arctan2(dY, dX) % (2 * np.pi)
        return np.where(2 * np.pi == A, 0, A)  # a tiny negative angle rounds up to a full turn

    def zenith_distance(self, level: Floats, dZ: Floats) -> Floats:
        """In [0, π]. `level` is the horizontal length of the line."""
        return np.arctan2(level, dZ)

    # §2 steps 3 and 4: back to X₂ Y₂ Z₂

    def direct_steps(
        self, origin: ArrayLike, p1: ArrayLike, s: ArrayLike, A12: ArrayLike, z12: ArrayLike
    ) -> Direct:
        """The direct problem, with the values on the way to X₂ Y₂ Z₂."""
        frame = self.frame(origin, p1)
        local1 = self.local(frame, p1)
        local2 = local1 + self.offset(*np.broadcast_arrays(*map(self.number, (s, A12, z12))))
        return Direct(local1, local2, self.geocentric(frame, local2))

    def offset(self, s: Floats, A: Floats, z: Floats) -> Floats:
        """ΔX′, ΔY′ and ΔZ′ of a line."""
        unit = [np.sin(z) * np.cos(A), np.sin(z) * np.sin(A), np.cos(z)]
        return np.stack([s * component for component in unit], axis=-1)

    def geocentric(self, frame: Frame, local: Floats) -> Floats:
        """A + G (X′, Y′, Z′)."""
        return frame.A + times(frame.G, local)


def times(matrix: Floats, vector: Floats) -> Floats:
    """Matrix times vector, summed as on paper: BLAS would round differently on each machine."""
    return np.asarray((matrix * vector[..., None, :]).sum(axis=-1))


class ManualSolver:
    """The manual's formulas in doubles. Points have shape (..., 3); angles are in radians.

    Valid from 100 km off the centre outwards. Where the iteration does not converge, B and H are
    NaN, and so is every result for a line with that origin.

    >>> glsv = [3512888.954, 2068979.882, 4888903.200]
    >>> round(float(ManualSolver().to_geodetic(glsv).height), 3)
    226.312
    """

    def __init__(self, ellipsoid: str | Ellipsoid = MANUAL) -> None:
        self._steps = Steps(as_ellipsoid(ellipsoid))

    def latitude(self, xyz: ArrayLike, *, formula: int = 1, trace: bool = False) -> Approximations:
        """B by successive approximations with formula 1 or 2."""
        return self._steps.latitude(xyz, formula=formula, trace=trace)

    def to_geodetic(self, xyz: ArrayLike, *, formula: int = 1) -> Geodetic:
        """B, L and H of geocentric points."""
        return self._steps.to_geodetic(xyz, formula=formula)

    def inverse(self, origin: ArrayLike, p1: ArrayLike, p2: ArrayLike) -> Inverse:
        """s, A₁₂, A₂₁, z₁₂ and z₂₁ of the line P₁P₂, in the origin's horizon."""
        return self._steps.inverse(origin, p1, p2)

    def direct(
        self, origin: ArrayLike, p1: ArrayLike, s: ArrayLike, a12: ArrayLike, z12: ArrayLike
    ) -> Floats:
        """X₂ Y₂ Z₂ from P₁ and s, A₁₂, z₁₂ in the origin's horizon."""
        return self._steps.direct(origin, p1, s, a12, z12)
