"""The comparator measures what it claims to, and lets nothing through."""

import numpy as np
import oracle
import pytest
from helpers import ROOT, close

from crosscheck import ManualSolver
from crosscheck.ellipsoid import MANUAL
from crosscheck.judge.metric import (
    ROUNDING,
    Truth,
    gap,
    line_distance,
    line_gaps,
    spacing,
    without_failures,
)
from crosscheck.records import Geodetic, Inverse
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.referee import DoubleDoubleReferee


@pytest.mark.parametrize(
    "xyz",
    [
        (3.5e6, 2e6, 4.9e6),
        (-6.4e6, -1e-9, 0),
        (-6.4e6, 1e-9, 1e3),
        (3, 4, -6.4e6),
        (3e8, -1e8, 2e8),
    ],
)
@pytest.mark.parametrize("nudge", [(0, 0, 0), (1e-13, 0, 0), (0, 1e-13, 0), (0, -1e-13, 1e-6)])
def test_a_stations_error_is_the_true_distance(xyz, nudge):
    points = np.array([xyz], dtype=float)
    lat, lon, height = np.add(ManualSolver().to_geodetic(xyz), nudge)
    lon = lon - 2 * np.pi * np.rint(lon / (2 * np.pi))  # carry it across the seam
    place = oracle.geocentric(oracle.exact(lat), oracle.exact(lon), height)
    truth = Truth(points, DoubleDoubleReferee().to_geodetic(points), MANUAL)
    close(
        truth.error(Geodetic(lat, lon, height)),
        oracle.distance(place, oracle.vector(points[0])),
        atol=1e-15,
    )


@pytest.mark.parametrize("field", ["local1", "local2", "s", "a12", "a21", "z12", "z21", "miss"])
def test_each_part_of_a_line_counts(field):
    origin = np.array([[6378137.0, 0, 0]])
    ends = origin, origin, origin + np.array([0, 600, 800])  # level, and 1 km long
    true, line = DoubleDoubleReferee().inverse(*ends), ManualSolver().inverse(*ends)
    size = {"s": 1e-3}.get(field, 1e-6 if field[0] in "az" else np.array([[0, 1e-3, 0]]))
    for change, expected in ((size, 1e-3), (size * np.nan, np.inf)):
        miss = change if field == "miss" else np.zeros((1, 3))
        bent = line if field == "miss" else line._replace(**{field: getattr(line, field) + change})
        with np.errstate(all="ignore"):
            close(line_distance(bent, true, true, miss), expected, atol=1e-11)


def test_a_difference_is_in_metres_to_the_north_the_east_and_up():
    xyz = np.array([[float(c) for c in oracle.geocentric(0.7, np.pi, 5e5)]])
    truth = Truth(xyz, DoubleDoubleReferee().to_geodetic(xyz), MANUAL)
    one, other = Geodetic(0.7 + 1e-8, 2e-8 - np.pi, 5e5 + 0.3), Geodetic(0.7, np.pi, 5e5)
    chord = oracle.geocentric(*one) - oracle.geocentric(*other)
    expected = [float(c) for c in oracle.turned(other.lat, other.lon, chord)]
    close(np.hstack(truth.difference(one, other)), expected, atol=1e-7)


@pytest.mark.parametrize(
    ("one", "other", "short"), [(0.1, 6.2, 2 * np.pi - 6.1), (3, 0, 3), (3.2, 0, 3.2 - 2 * np.pi)]
)
def test_azimuths_and_longitudes_differ_the_short_way_round(one, other, short):
    line = Inverse(*np.zeros(7))
    gaps = line_gaps(line._replace(a12=one, a21=one, s=one), line._replace(a12=other, a21=other))
    close([gaps["a12"], gaps["a21"], gaps["s"]], [short, short, one], atol=1e-15)

    xyz = np.array([[7e6, 0, 0]])
    truth = Truth(xyz, DoubleDoubleReferee().to_geodetic(xyz), MANUAL)
    _, east, _ = truth.difference(Geodetic(0, one, 0), Geodetic(0, other, 0))
    close(east, short * 7e6, atol=1e-8)


def test_a_gap_keeps_the_low_part_of_either_side():
    precise = DoubleDouble.of(1.0) + 1e-20
    assert (gap(precise, 1.0), gap(1.0, precise)) == (1e-20, -1e-20)


@pytest.mark.parametrize(("angle", "lever"), [("a12", 500), ("a21", 500), ("z12", 1300)])
def test_an_azimuth_acts_on_the_horizontal_length_and_a_zenith_distance_on_all(angle, lever):
    origin = np.array([6378137.0, 0, 0])
    ends = origin, origin, origin + np.array([1200, 300, 400])
    true, line = DoubleDoubleReferee().inverse(*ends), ManualSolver().inverse(*ends)
    bent = line._replace(**{angle: getattr(line, angle) + 1e-6})
    close(line_distance(bent, true, true, np.zeros(3)), lever * 1e-6, atol=1e-11)


@pytest.mark.parametrize(("east", "distance"), [(0, 0), (1.9e-8, 0), (2e-8, np.inf)])
def test_an_azimuth_may_be_missing_only_on_a_vertical_line(east, distance):
    origin = np.array([6378137.0, 0, 0])
    ends = origin, origin, origin + np.array([100, east, 0])
    true, line = DoubleDoubleReferee().inverse(*ends), ManualSolver().inverse(*ends)
    found = line_distance(line._replace(a12=np.nan), true, true, np.zeros(3))
    close(found, distance, atol=1e-12)


def test_the_largest_finite_error_is_found_among_failures():
    assert without_failures(np.array([np.inf, 0, np.nan])).argmax() == 1


def test_the_spacing_is_that_of_the_distance_from_the_centre():
    assert spacing([3e6, 3e6, 0]) == 2.0**-30  # 2²² < 4.24e6 < 2²³


def test_the_method_page_gives_the_limit_of_rounding():
    assert f"up to {ROUNDING} spacings" in (ROOT / "docs" / "method.md").read_text("utf-8")
