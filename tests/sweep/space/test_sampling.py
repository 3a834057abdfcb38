"""Random and special points: where they lie, and what a seed means."""

import numpy as np
import pytest
from helpers import close

from crosscheck import ManualSolver, Referee
from crosscheck.converters.problem import TO_GEODETIC
from crosscheck.ellipsoid import MANUAL
from crosscheck.solvers.stop_rule import Stop
from crosscheck.sweep.space import sampling, special
from crosscheck.sweep.space.plan import Plan


def test_points_made_from_a_double_latitude_cycle_less_than_real_ones():
    """So the sweep does not make its points that way; the method page gives both shares."""
    random = np.random.default_rng(0)
    lat = np.arcsin(random.uniform(-1, 1, 400_000))
    normal = MANUAL.a / np.sqrt(1 - MANUAL.e2 * np.sin(lat) ** 2)
    made = np.column_stack(
        [
            normal * np.cos(lat) * 0.6,
            normal * np.cos(lat) * 0.8,
            normal * (1 - MANUAL.e2) * np.sin(lat),
        ]
    )
    swept = sampling.points(random, sampling.BANDS["surface"], 400_000, MANUAL)
    exact, rounded, ours = (
        np.mean(ManualSolver().latitude(xyz, formula=2).stop == Stop.CYCLE)
        for xyz in (made, made.round(3), swept.xyz[swept.uniform])
    )
    assert exact < 0.8 * rounded
    close(ours, rounded, atol=5e-4)


@pytest.mark.parametrize("name", sampling.BANDS)
def test_points_lie_in_their_band_and_on_the_axes(name):
    band = sampling.BANDS[name]
    points = sampling.points(np.random.default_rng(0), band, 8000, MANUAL)
    close(Referee().to_geodetic(points.xyz).height, points.height, atol=1e-6)
    assert band.low <= points.height.min() < points.height.max() <= band.high
    x, y, z = points.xyz.T == 0
    assert all(map(np.any, (x & y, y & z, x & z, y & ~z & (points.xyz[:, 0] < 0))))
    assert len(np.unique(np.sign(points.xyz[points.uniform]), axis=0)) == 8


def test_lines_span_a_millimetre_to_the_diameter_with_vertical_ones():
    short, *_, long = (
        Referee().inverse(*sampling.lines(np.random.default_rng(0), name, 3000, MANUAL))
        for name in sampling.BASELINES
    )
    assert short.s.astype(float).min() < 1.01e-3
    assert long.s.astype(float).max() > 1.27e7
    close(np.isnan(short.a12).mean(), 0.1, atol=1e-9)


def test_special_points_lie_on_the_sets_where_bugs_live():
    for region in Plan(MANUAL, 1e-6, 6).regions(TO_GEODETIC).values():
        xyz, band = special.inputs(region), region.band
        height = ManualSolver().to_geodetic(xyz).height
        assert band.low - 2e-6 < height.min() < height.max() < band.high + 2e-6
        for axis in range(3):
            on_plane = xyz[(xyz == 0).sum(axis=1) == 1]
            assert len(np.unique(np.signbit(on_plane[on_plane[:, axis] == 0]), axis=0)) == 8
            assert {1e-12, -1e-12, 1e-3, -1e-3} <= set(xyz[:, axis])
        diagonal = xyz[(abs(xyz[:, 0]) == abs(xyz[:, 1])) & xyz.all(axis=1)]
        assert len(np.unique(np.sign(diagonal), axis=0)) == 8
