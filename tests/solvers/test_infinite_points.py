"""pyproj's solver gives NaN for an infinite point, and keeps the other rows."""

import numpy as np
import pytest
from helpers import close

from crosscheck import ProjSolver

POINTS = [[6378137.0, 0, 0], [6378137.0, 0, 0], [6378137.0, 30, 40]]


@pytest.mark.parametrize("bad", [[np.inf, 0, 0], [6378137, 0, -np.inf]])
@pytest.mark.parametrize("place", range(3))
def test_only_the_row_with_an_infinite_point_is_nan(bad, place):
    origin, p1, p2 = ([bad if i == place else point, point] for i, point in enumerate(POINTS))
    solver = ProjSolver()
    s = solver.inverse(origin, p1, p2).s
    assert np.isnan([s[0], *solver.to_geodetic(bad)]).all()
    close(s[1], 50, atol=1e-8)
    end = solver.direct(origin, p1, 50, np.arctan2(30, 40), np.pi / 2)
    assert np.isnan(end[0]).all() == (place < 2)
    close(end[1], POINTS[2], atol=1e-8)
