"""The ellipsoid on which a candidate's misses would be least."""

from collections.abc import Iterator

import numpy as np
from pyproj import get_ellps_map

from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.errors import InputError
from crosscheck.records import Floats
from crosscheck.sweep.candidates.evidence import Answers
from crosscheck.sweep.problem import Reference

_NUDGES = np.array([1.0, 1e-7])  # of a and e², for the derivatives


def ellipsoids(bench: Reference, misses: Answers) -> Iterator[tuple[str, Ellipsoid]]:
    """As causes: the known ellipsoid that is nearest to the best fit, and then the fit itself."""
    problem = bench.problem
    if problem.origin and not problem.passes_origin:
        return
    try:
        a, e2 = _fit(bench, misses)
        fitted = Ellipsoid(a, e2)
    except (InputError, np.linalg.LinAlgError):
        return
    sphere = f"it takes the Earth for a sphere of radius {a:.0f} m"
    if e2 < 1e-9:
        yield sphere, fitted
        return
    known = [MANUAL, *map(Ellipsoid.parse, ["wgs84", "grs80", *get_ellps_map()])]
    nearest = min(known, key=lambda e: abs(e.a - a) + a * abs(float(e.e2) - e2))
    if nearest != bench.ellipsoid:
        yield f"its ellipsoid is {nearest.name}; give --ellipsoid {nearest.name}", nearest
    rf = 1 / (1 - np.sqrt(1 - e2))
    yield f"it uses another ellipsoid, with a = {a:.4f} m and 1/f = {rf:.9f}", fitted


def _fit(bench: Reference, misses: Answers) -> tuple[float, float]:
    """Gauss and Newton's method, on the misses that it fits best: others may have other causes."""

    def vectors(constants: Floats) -> Floats:
        other = Reference(bench.problem, Ellipsoid(*constants.tolist()))
        return other.miss(other.scene(misses.given), misses.found)

    constants = np.array([bench.ellipsoid.a, float(bench.ellipsoid.e2)])
    for turn in range(6):
        left = vectors(constants)
        size = np.linalg.norm(left, axis=1)
        rows = size <= np.quantile(size, 0.9) if turn else np.isfinite(size)
        slopes = [(vectors(constants + nudge) - left)[rows].ravel() for nudge in np.diag(_NUDGES)]
        step = np.linalg.lstsq(np.transpose(slopes), -left[rows].ravel(), rcond=1e-7)[0]
        constants = (constants + step * _NUDGES).clip(0)
    return float(constants[0]), float(constants[1])
