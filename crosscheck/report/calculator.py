"""Formula 1 as a student computes it on a calculator: in degrees, with every result rounded."""

from typing import NamedTuple

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.panel import Panel
from crosscheck.judge.points import solve_points
from crosscheck.records import Floats
from crosscheck.solvers.stop_rule import CAP

DIGITS = 10


class Misses(NamedTuple):
    """At how many of the stations that were tried the error of B is over the limit."""

    stations: int
    tried: int


@np.errstate(all="ignore")
def misses(xyz: Floats, threshold: float, limit: float, panel: Panel) -> Misses:
    """The iteration stops at a change of less than `threshold` radians. `limit` is in metres."""
    lat = [_latitude(point, np.degrees(threshold), panel.ellipsoid) for point in xyz]
    errors = abs(solve_points(xyz, panel).truth.north(np.radians(lat)))
    return Misses(int(np.count_nonzero(errors > limit)), len(xyz))


def _latitude(xyz: Floats, threshold: float, ellipsoid: Ellipsoid) -> float:
    X, Y, Z, a, e2 = map(_rounded, (*xyz, ellipsoid.a, float(ellipsoid.e2)))
    D = _rounded(np.sqrt(_rounded(_rounded(X * X) + _rounded(Y * Y))))
    B = _arctg(Z / _rounded(D * _rounded(1 - e2)))
    for _ in range(CAP):
        sin_B = _rounded(np.sin(np.radians(B)))
        W = _rounded(np.sqrt(_rounded(1 - _rounded(e2 * _rounded(sin_B * sin_B)))))
        correction = _rounded(_rounded(e2 * _rounded(a / W)) * sin_B)
        previous, B = B, _arctg(_rounded(Z + correction) / D)
        if abs(B - previous) < threshold:
            break
    return B


def _arctg(quotient: float) -> float:
    return _rounded(np.degrees(np.arctan(_rounded(quotient))))


def _rounded(value: float) -> float:
    """A NumPy number, so that a division by zero on the polar axis gives infinity."""
    return np.float64(f"{value:.{DIGITS}g}")
