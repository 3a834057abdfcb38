"""The truth of every problem that a signature can name."""

from itertools import permutations

import numpy as np
import oracle
import pytest
from helpers import close

from crosscheck.converters.problem import System
from crosscheck.converters.signature import read_signature
from crosscheck.diagnosis.reference import Reference
from crosscheck.ellipsoid import MANUAL
from crosscheck.sweep.space import sampling

SPELLINGS = [
    ["x,y,z", "z_km,x_km,y_km"],
    ["lat,lon,h", "lon_rad,lat_rad,depth_km"],
    ["east,north,up", "north,east,down"],
    ["azimuth,zenith,range", "azimuth_rad,elevation_rad,range_km"],
]


@pytest.mark.parametrize("spelling", [0, 1])
@pytest.mark.parametrize(("source", "result"), list(permutations(range(4), 2)))
def test_an_error_is_the_distance_that_mpmath_finds(source, result, spelling):
    origin = [",lat0,lon0,h0", ",x0,y0,z0"][spelling] * ((source < 2) != (result < 2))
    text = f"({SPELLINGS[source][spelling]}{origin}) -> {SPELLINGS[result][1 - spelling]}"
    problem = read_signature(text).problem
    reference, random = Reference(problem, MANUAL), np.random.default_rng(0)
    targets = np.vstack([sampling.places(random, band, 2) for band in sampling.BANDS.values()])
    given = reference.given(System.GEODETIC, targets, sampling.origins(random, targets, MANUAL.a))
    truth = reference.solve(given)
    close(truth.height, targets[:, 2], atol=2e-6)
    assert reference.error(truth, reference.expected(truth), 1e-6).max() < 5e-7

    found = reference.expected(truth) * (1 - random.uniform(0, 1e-13, (len(given), 3)))
    for inputs, outputs, error in zip(
        given, found, reference.error(truth, found, 1e-6), strict=True
    ):
        close(error, oracle.error(problem.names, inputs, problem.result.names, outputs), atol=1e-14)


def test_results_out_of_range_and_undefined_azimuths():
    reference = Reference(read_signature("").problem, MANUAL)
    truth = reference.solve(np.array([[0, -6378137.0, 0]] * 5))
    found = [[0, -90, 0], [0, 270, 0], [0, 630, 0], [180, 90, 0], [0, 90, -2 * 6378137]]
    assert reference.error(truth, np.array(found, float), 1e-6).round(9).tolist() == [
        *(0, 0, np.inf, np.inf, 2 * 6378137)
    ]
    reference = Reference(read_signature("(north,east,up) -> range,azimuth,zenith").problem, MANUAL)
    truth = reference.solve(np.array([[0, 0, 5.0, 0, 0, 0], [5, 0, 0, 0, 0, 0]]))
    assert reference.error(truth, np.array([[5, np.nan, 0], [5, np.nan, 90]]), 1e-6).tolist() == [
        0,
        np.inf,
    ]


def test_an_angle_is_out_of_range_only_by_more_than_the_tolerance():
    reference = Reference(read_signature("(x,y,z) -> lat_rad,lon_rad,h").problem, MANUAL)
    truth = reference.solve(np.array([[0, 0, -6356752.3]]))
    found = np.array([[np.float32(-np.pi / 2), 0, 0]], float)  # 0.28 m past the pole
    assert reference.error(truth, found, 0.2) == np.inf
    close(reference.error(truth, found, 0.3), 0.28, atol=0.005)
