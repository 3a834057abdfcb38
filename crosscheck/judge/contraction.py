"""How fast the manual's two formulas converge in exact arithmetic.

The symbols and the step numbers are those of the proof in `docs/proofs.md`.
"""

import math
from itertools import pairwise

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import Floats

_SLICES = 200
"""Any number gives a true bound. Thin slices give a tight one, since H varies little in each."""

_EVEN_WITHIN_M = 1e4
"""Slices are about equally thick this near the ellipsoid. Farther away, they grow with height."""

_OUTWARD = 1 + 1e-9
"""Rounds a bound up, by far more than the rounding of the few operations that compute it."""


def factors(lat: Floats, height: Floats, ellipsoid: Ellipsoid) -> tuple[Floats, Floats]:
    """The factor by which each formula multiplies a small error of B in one iteration.

    These are the derivatives dBᵢ₊₁/dBᵢ of the two formulas at the true B.
    """
    e2, sin2 = float(ellipsoid.e2), np.sin(lat) ** 2
    w2 = 1 - e2 * sin2
    N = ellipsoid.a / np.sqrt(w2)
    M = N * (1 - e2) / w2
    return e2 * N * (1 - sin2) / (w2 * (N + height)), -e2 * M * sin2 / (N * (1 - e2) + height)


def bounds(ellipsoid: Ellipsoid, formula: int, low: float, high: float, count: int) -> Floats:
    """Bounds on the errors of B₀, B₁ and so on, `count` in all, in metres along the meridian.

    They hold for every latitude and every height from `low` to `high`. They are all infinite
    where the inequalities do not prove convergence, as near the centre.
    """
    first, last = math.asinh(low / _EVEN_WITHIN_M), math.asinh(high / _EVEN_WITHIN_M)
    edges = np.sinh(np.linspace(first, last, _SLICES + 1)) * _EVEN_WITHIN_M
    edges[[0, -1]] = low, high  # rounding must not leave out the ends of the band
    slices = [
        slice_bounds(ellipsoid, formula, min(pair), max(pair), count) for pair in pairwise(edges)
    ]
    return np.asarray(np.max(slices, axis=0))


def first_within(bounds: Floats, limit: float) -> int | None:
    """The iterations that these bounds prove to be enough for a limit; None if they prove none."""
    enough = np.flatnonzero(bounds <= limit)
    return int(enough[0]) if len(enough) else None


def slice_bounds(ellipsoid: Ellipsoid, formula: int, low: float, high: float, count: int) -> Floats:
    """As `bounds`, from the greatest r, q and M + H of one slice of heights."""
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    no_bound = np.full(count, np.inf)
    if a * (1 - e2) + low <= 0:  # the hypothesis N (1 − e²) + H > 0, at the least N and H
        return no_bound

    # Steps 1 and 2, at the corners of the slice where r and q can be greatest.
    polar_radius = a / math.sqrt(1 - e2)  # of curvature: the greatest N, and the greatest M
    if formula == 1:
        r = max(e2 * abs(H) / (a + H) for H in (low, high)) / (1 - e2)
        q = max(e2 * N / (N + low) for N in (a, polar_radius))
    else:
        r = max(e2 * abs(H) / ((1 - e2) * a + H) for H in (low, high))
        q = max(e2 * N / ((1 - e2) * N + low) for N in (a, polar_radius))

    # Step 3 needs r < 1, and step 4 needs Q < 1.
    if r >= 1 or q * _OUTWARD >= (1 - r) ** 2:
        return no_bound
    Q = q / (1 - r) ** 2

    # Step 5. m is the greatest sin β cos²ⁱ⁺¹β.
    i = np.arange(count)
    m = np.sqrt(((2 * i + 1) / (2 * i + 2)) ** (2 * i + 1) / (2 * i + 2))
    angle = r / ((1 - r) * math.sqrt(1 - e2)) * Q**i * m
    return np.asarray((polar_radius + high) * angle * _OUTWARD)
