"""The comparator measures what it claims to, and lets nothing through."""

import numpy as np
import oracle
import pytest
from helpers import close

from crosscheck import ManualSolver
from crosscheck.ellipsoid import MANUAL
from crosscheck.judge.metric import Truth, line_distance
from crosscheck.records import Geodetic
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
