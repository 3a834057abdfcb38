"""The verdicts, and which points and heights can be judged at all."""

import math

import numpy as np
import oracle
import pytest
from helpers import close

from crosscheck import Ellipsoid, InputError
from crosscheck.ellipsoid import MANUAL
from crosscheck.judge.ground import implausible, is_earthlike
from crosscheck.judge.lines import ends_of, solve_lines
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.stored import VERDICTS


@pytest.mark.parametrize(
    ("manual", "pyproj", "capped", "defined", "verdict"),
    [
        (1e-6, 1e-6, False, True, "agree"),
        (0, 1.1e-6, False, True, "pyproj-off"),
        (0, np.nan, False, True, "pyproj-off"),
        (1.1e-6, 0, False, True, "manual-off"),
        (np.nan, 0, False, True, "manual-off"),
        (0, 0, True, True, "manual-off"),
        (1, np.inf, False, True, "both-off"),
        (1, 1, True, False, "undefined"),
    ],
)
def test_verdicts(manual, pyproj, capped, defined, verdict):
    columns = (np.array([value]) for value in (manual, pyproj, capped, defined))
    assert VERDICTS[Panel(MANUAL, 1e-6).verdicts(*columns).item()] == verdict


@pytest.mark.parametrize("tolerance", [0, -1, math.inf, math.nan])
def test_a_tolerance_is_a_positive_length(tolerance):
    with pytest.raises(InputError, match="impossible tolerance"):
        Panel(MANUAL, tolerance)


def test_latitude_is_defined_from_100_km_off_the_centre():
    edge = np.array([[36e3, 48e3, 80e3], [0, 0, -100e3]])
    assert is_defined(edge, MANUAL).all()
    assert is_defined(edge[0], MANUAL)
    assert not is_defined(edge * (1 - 1e-9), MANUAL).any()


@pytest.mark.parametrize(
    ("a", "e2", "reduced_deg"),
    [(6e6, 0.4, [0, 30, 60, 90]), (1.2e5, 0.35, [90])],  # the second leaves the core by 4 km
)
def test_on_a_flat_ellipsoid_the_undefined_zone_is_twice_the_evolute(a, e2, reduced_deg):
    b, beta = a * math.sqrt(1 - e2), np.radians(reduced_deg)
    d, z = (a * a - b * b) / a * np.cos(beta) ** 3, (b * b - a * a) / b * np.sin(beta) ** 3
    centres_of_curvature = np.column_stack([0.6 * d, 0.8 * d, z])
    assert is_defined(2.000001 * centres_of_curvature, Ellipsoid(a, e2)).all()
    assert not is_defined(1.999999 * centres_of_curvature, Ellipsoid(a, e2)).any()


def test_heights_are_plausible_from_1_km_down_to_9_km_up_on_the_earth_alone():
    heights = np.array([-1000.5, -1000, 9000, 9000.5])
    assert list(implausible(heights, MANUAL)) == [True, False, False, True]
    assert not implausible(heights, Ellipsoid(1737400, 0)).any()


@pytest.mark.parametrize(
    ("more_a", "more_b", "expected"),
    [(1999.5, -1999.5, True), (2000, 0, False), (-2000.5, 0, False), (0, 2000.5, False)],
)
def test_an_ellipsoid_is_the_earths_if_both_axes_are_within_2_km(more_a, more_b, expected):
    a, b = 6378137 + more_a, 6356752.314 + more_b
    assert is_earthlike(Ellipsoid(a, 1 - (b / a) ** 2)) == expected


def test_lines_are_solved_between_the_rows_that_they_name():
    xyz = np.array([[3.5e6, 2e6, 4.9e6], [3.6e6, 1.9e6, 4.86e6], [3.4e6, 2.2e6, 4.89e6]])
    rows = np.array([[0, 1, 2], [2, 0, 1], [1, 2, 2]])
    xyz, rows = np.vstack([xyz, [np.inf, 0, np.nan]]), np.vstack([rows, [3, 0, 1]])
    panel = Panel(MANUAL, 1e-6)
    panel.proj = panel.manual  # PROJ would refuse the last origin
    lines = solve_lines(ends_of(xyz, rows), panel)
    for line, (origin, p1, p2) in enumerate(xyz[rows[:3]]):
        for found, point in ((lines.true.local1, p1), (lines.true.local2, p2)):
            assert oracle.distance(oracle.vector(found[line]), oracle.local(origin, point)) < 1e-15
        close(lines.manual_p2[line], p2, atol=1e-8)
    close(lines.manual_error[:3], 0, atol=1e-8)
    assert lines.manual_error[3] == np.inf
    assert list(lines.capped) == [False, False, False, True]
