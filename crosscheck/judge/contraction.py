"""How fast the manual's two formulas converge in exact arithmetic. `docs/method.md` derives it."""

import math
from itertools import pairwise

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import Floats

_SLICES = 200
_OUTWARD = 1 + 1e-9  # far more than the rounding of the few operations below


def factors(lat: Floats, height: Floats, ellipsoid: Ellipsoid) -> tuple[Floats, Floats]:
    """By which each formula multiplies a small error of B, in one iteration."""
    e2, sin2 = float(ellipsoid.e2), np.sin(lat) ** 2
    w2 = 1 - e2 * sin2
    N = ellipsoid.a / np.sqrt(w2)
    M = N * (1 - e2) / w2
    return e2 * N * (1 - sin2) / (w2 * (N + height)), -e2 * M * sin2 / (N * (1 - e2) + height)


def bounds(ellipsoid: Ellipsoid, formula: int, low: float, high: float, count: int) -> Floats:
    """On the errors of B₀, B₁ and so on, in metres along the meridian.

    They hold for every latitude and every height from `low` to `high`. They are all infinite
    where the inequalities do not prove convergence, as near the centre.
    """
    edges = np.sinh(np.linspace(math.asinh(low / 1e4), math.asinh(high / 1e4), _SLICES + 1)) * 1e4
    edges[[0, -1]] = low, high
    slices = [_slice(ellipsoid, formula, min(pair), max(pair), count) for pair in pairwise(edges)]
    return np.asarray(np.max(slices, axis=0))


def _slice(ellipsoid: Ellipsoid, formula: int, low: float, high: float, count: int) -> Floats:
    """Each term is monotonic in N and in H, so its extreme lies at a corner of their ranges."""
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    polar = a / math.sqrt(1 - e2)  # the greatest N, and the greatest M
    if a * (1 - e2) + low <= 0:
        return np.full(count, np.inf)
    share = 1 if formula == 1 else 1 - e2
    r = max(e2 * abs(H) / (share * a + H) for H in (low, high)) / (1 - e2 if formula == 1 else 1)
    q = max(e2 * N / (share * N + low) for N in (a, polar))
    if r >= 1 or q * _OUTWARD >= (1 - r) ** 2:
        return np.full(count, np.inf)
    i = np.arange(count)
    peak = np.sqrt(((2 * i + 1) / (2 * i + 2)) ** (2 * i + 1) / (2 * i + 2))  # of sin β cos²ⁱ⁺¹β
    angle = r / ((1 - r) * math.sqrt(1 - e2)) * (q / (1 - r) ** 2) ** i * peak
    return np.asarray((polar + high) * angle * _OUTWARD)
