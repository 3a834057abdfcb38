"""Where the iteration does not converge, the solver gives NaN and no command passes the point."""

from pathlib import Path

import numpy as np
import pytest
from helpers import OUT, cli, close, refused, table

from crosscheck import Ellipsoid, ManualSolver, Referee

FLAT = Ellipsoid(6378137, 0.99)
SLOW = [6383313.421884631, 0, 26619.36023450357]  # B = 20°
FAR = [3e7, 1e7, 2e7]


def test_the_cap_gives_nan_in_its_own_row_alone():
    solver, origins = ManualSolver(FLAT), [SLOW, FAR]
    lat, _, height = solver.to_geodetic(origins)
    line = solver.inverse(origins, FAR, [1e7, 2e7, 3e7])
    results = np.column_stack([lat, height, *line, solver.direct(origins, FAR, 1e3, 1, 1)])
    assert np.isnan(results[0]).all()
    assert np.isfinite(results[1]).all()


@pytest.mark.parametrize("formula", [1, 2])
@pytest.mark.parametrize("e2", [0.00669438, 0.6, 0.99])
def test_a_latitude_is_right_or_nan_even_near_the_centre(e2, formula):
    """There formula 2 swings between two distant values, and may repeat them exactly."""
    random, ellipsoid = np.random.default_rng(0), Ellipsoid(6378137, e2)
    points = random.normal(size=(2000, 3)) * 10 ** random.uniform(4, 7.5, (2000, 1))
    lat = ManualSolver(ellipsoid).to_geodetic(points, formula=formula).lat
    found = ~np.isnan(lat)
    assert 0 < found.sum() < len(points)
    close(lat[found], Referee(ellipsoid).to_geodetic(points[found]).lat, atol=1e-13)


def test_the_commands_pass_no_such_point():
    Path("points.csv").write_text(
        "station,x,y,z\nSLOW,6383313.42,0,26619.36\nSWINGS,6011199,4026404,-27014902\nFAR,9e8,0,0\n"
    )
    words = ["--stations", "points.csv", "--ellipsoid", "a=6378137,e2=0.99"]
    cli("report", *words, code=1)
    rows = table(OUT / "stations.csv")
    assert list(rows.stop_1) == ["cap", "equal", "equal"]
    assert list(rows.verdict[:2]) == ["undefined", "both-off"]
    refused(cli("solve", "--origin", "SLOW", "--p1", "FAR", "--p2", "SWINGS", *words), "horizon")
    page = cli("solve", "--origin", "SWINGS", "--p1", "FAR", "--p2", "SLOW", *words, code=0).stdout
    assert page.count("has not converged") == 1
