"""pyproj's expected error, against its method in mpmath and against pyproj itself.

Run this file with a number of points to print the largest ratio of observed to allowed error.
"""

import sys

import mpmath
import numpy as np
import oracle
import pyproj
import pytest
from helpers import close

from crosscheck import Ellipsoid
from crosscheck.judge import pyproj_error
from crosscheck.judge.lines import solve_lines
from crosscheck.judge.metric import spacing, truth_at
from crosscheck.judge.panel import Panel
from crosscheck.judge.points import solve_points

PANEL = Panel(Ellipsoid.parse("manual"), 1e-6)


def expected_at(xyz):
    return pyproj_error.at_points(xyz, truth_at(xyz, PANEL.ellipsoid), PANEL.ellipsoid)


def by_mpmath(xyz):
    a, e2 = oracle.CONSTANTS["manual"]
    b, D, Z = a * mpmath.sqrt(1 - e2), mpmath.hypot(*xyz[:2]), mpmath.mpf(xyz[2])
    beta = mpmath.atan2(a * Z, b * D)
    lat = mpmath.atan2(
        Z + e2 * a * a / b * mpmath.sin(beta) ** 3, D - e2 * a * mpmath.cos(beta) ** 3
    )
    height = D / mpmath.cos(lat) - a / mpmath.sqrt(1 - e2 * mpmath.sin(lat) ** 2)
    if mpmath.cos(lat) < 1e-6:
        height = abs(Z) - mpmath.norm(oracle.geocentric(lat, 0, 0))
    B, _, H = oracle.geodetic(xyz)
    meridian = a * (1 - e2) / (1 - e2 * mpmath.sin(B) ** 2) ** 1.5
    return float(mpmath.hypot((lat - B) * (meridian + H), height - H))


@pytest.mark.parametrize("height", [-5e6, -14e3, 0, 4e5, 2.02e7, 4e8])
def test_the_expected_error_is_that_of_the_method_without_rounding(height):
    latitudes = [0, 0.3, -0.8, 1.5, *(np.pi / 2 - np.array([1e-4, 1.1e-6, 0.9e-6, 0]))]
    xyz = np.array([list(oracle.geocentric(B, 1, height)) for B in latitudes], dtype=float)
    close(expected_at(xyz), list(map(by_mpmath, xyz)), atol=6 * spacing(xyz).max())


def places(count, random):
    """Points from −5 000 km to 400 000 km, half of them near a pole; and their normals."""
    B = np.arcsin(random.uniform(0, 1, count))
    B[::2] = np.pi / 2 - 10 ** random.uniform(-9, -1, len(B[::2]))
    B[::20] = np.pi / 2 - 1e-6 * (1 + random.normal(size=len(B[::20])) * 1e-9)
    B, L = B * random.choice([-1, 1], count), random.uniform(-np.pi, np.pi, count)
    H = np.where(
        random.random(count) < 0.3,
        -(5e6 ** random.random(count)),
        4e8 ** random.random(count),
    )
    a, e2 = map(float, oracle.CONSTANTS["manual"])
    N = a / np.sqrt(1 - e2 * np.sin(B) ** 2)
    normal = np.column_stack([np.cos(B) * np.cos(L), np.cos(B) * np.sin(L), np.sin(B)])
    return normal * np.column_stack([N + H, N + H, N * (1 - e2) + H]), normal


def largest_ratios(points, lines):
    """Of observed to allowed error. A third of the lines is short, and a third all but vertical."""
    random = np.random.default_rng(41)
    xyz, _ = places(points, random)
    allowed = pyproj_error.allowed(expected_at(xyz), spacing(xyz), 1e-6)
    of_points = solve_points(xyz, PANEL).errors["pyproj"] / allowed

    (origin, up), (p1, _), (p2, _) = (places(lines, random) for _ in range(3))
    steps = random.normal(size=(lines, 3)) * 10 ** random.uniform(-7, 4, (lines, 1))
    p2[::3] = (p1 + steps)[::3]
    p1[1::3] = origin[1::3]
    p2[1::3] = (origin + steps + up * 10 ** random.uniform(0, 8, (lines, 1)))[1::3]
    ends = origin, p1, p2
    allowed = pyproj_error.allowed(
        pyproj_error.on_lines(*ends, panel=PANEL), spacing(ends).max(axis=0), 1e-6
    )
    return of_points.max(), (solve_lines(ends, PANEL).pyproj_error / allowed).max()


def test_pyproj_raises_no_false_alarm():
    assert max(largest_ratios(20_000, 600)) <= 1


def test_the_expected_error_of_a_line_is_that_of_a_horizon_that_is_turned():
    origin = np.array(list(oracle.geocentric(0.8, 1, 2e7)), dtype=float)
    p1, p2 = origin + np.array([[1e6, -2e6, 3e6], [-4e6, 1e6, 2e6]])
    a, e2 = oracle.CONSTANTS["manual"]
    b, D = a * mpmath.sqrt(1 - e2), mpmath.hypot(*origin[:2])
    beta = mpmath.atan2(a * origin[2], b * D)
    rise = origin[2] + e2 * a * a / b * mpmath.sin(beta) ** 3
    turn = mpmath.atan2(rise, D - e2 * a * mpmath.cos(beta) ** 3) - oracle.geodetic(origin)[0]
    local1, local2 = (oracle.local(origin, point) for point in (p1, p2))
    lever = max(mpmath.hypot(v[0], v[2]) for v in (local1, local2, local2 - local1))
    found = pyproj_error.on_lines(origin[None], p1[None], p2[None], panel=PANEL)
    close(found, float(abs(turn) * lever), atol=3e-9)


if __name__ == "__main__":
    count = int(sys.argv[1])
    print(f"PROJ {pyproj.proj_version_str}:", *largest_ratios(count, count // 10))
