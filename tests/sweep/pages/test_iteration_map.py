"""The map of iterations, its table and its conclusion, against a plain loop."""

import math
import re

import numpy as np
import pytest
from helpers import OUT, close, sweep, table

from crosscheck.ellipsoid import MANUAL
from crosscheck.sweep.space import sampling

A, E2 = 6378137.0, 0.00669438
ZONE = (
    r"Formula (\d) needs fewer iterations at latitudes (\S+)° … (\S+)°\*\*: (\S+) against (\S+)\."
)


def plain_count(x, y, z, formula):
    d = math.sqrt(x * x + y * y)
    seen = [math.atan2(z, d * (1 - E2))]
    while len(set(seen)) == len(seen):
        sin, cos = math.sin(seen[-1]), math.cos(seen[-1])
        n = A / math.sqrt(1 - E2 * sin * sin)
        first, second = math.atan2(z + E2 * n * sin, d), math.atan2(z, d - E2 * n * cos)
        seen.append(first if formula == 1 else second)
    return len(seen) - 1


def ordinary_points(band, count):
    """The latitudes, the heights and each formula's counts, at the points of the default seed."""
    drawn = sampling.points(sampling.generator(0, band, 0), sampling.BANDS[band], count, MANUAL)
    xyz = drawn.xyz[drawn.uniform].tolist()
    counts = [[plain_count(*point, formula) for point in xyz] for formula in (1, 2)]
    lat = np.degrees(np.arcsin(drawn.sin_lat[drawn.uniform]))
    return np.array([lat, drawn.height[drawn.uniform], *counts])


def zones(page):
    return np.array(re.findall(ZONE, page), dtype=float)


def test_each_cell_and_the_conclusion_have_the_means_of_a_plain_loop():
    _, page = sweep("--bands", "surface,low", points=12_000)
    surface = ordinary_points("surface", 6000)
    lat, height, *counts = np.hstack([surface, ordinary_points("low", 6000)])
    rows = table(OUT / "sweep-iterations.csv")
    for formula, own in enumerate(counts, 1):
        cells = rows[rows.method == f"manual-{formula}"]
        inside = [
            (south <= lat) & (lat < north) & (low <= height) & (height <= high)
            for south, north, low, high in cells.iloc[:, 1:5].to_numpy()
        ]
        close(cells.points, np.sum(inside, axis=1), atol=0)
        assert cells.points.sum() == len(lat)
        # NumPy's sine may differ from math's in the last bit, which changes a few counts by one.
        apart = abs(cells.points * cells.iterations_mean - np.dot(inside, own))
        close(apart.sum() / len(lat), 0, atol=0.05)

    lat, _, *counts = surface
    found = zones(page)
    assert list(found[:, 0]) == [2, 1]
    for formula, low, high, *means in found:
        inside = (low <= abs(lat)) & (abs(lat) < high)
        expected = [own[inside].mean() for own in counts]
        close(means, expected if formula == 1 else expected[::-1], atol=0.03)


@pytest.mark.figures
def test_the_known_counts_at_100_m_are_in_the_table_and_in_the_figure(drawn):
    _, page = sweep("--heights", 100, 100, points=20_000)
    rows = table(OUT / "sweep-iterations.csv")
    close(rows[["height_from_m", "height_to_m"]], 100, atol=0)
    known = {1: {15: 6, 75: 4}, 2: {15: 4, 75: 5}}
    for (formula, counts), axes in zip(
        known.items(), drawn["sweep-iterations.png"].axes, strict=False
    ):
        assert axes.get_title("left") == f"Formula {formula}"
        mesh = axes.collections[0]
        edges = mesh.get_coordinates()[:, 0, 1]
        for lat, count in counts.items():
            cells = rows.query(
                f"method == 'manual-{formula}' and lat_from_deg <= {lat} <= lat_to_deg"
            )
            close(cells.iterations_mean.mean(), count, atol=0.5)
            close(
                mesh.get_array()[(edges[:-1] <= lat) & (lat <= edges[1:])].mean(), count, atol=0.5
            )
    # The factors of convergence are e² cos²B and e² sin²B, which are equal at 45°.
    close(zones(page)[:, :3], [[2, 0, 45], [1, 45, 90]], atol=0)


def test_the_conclusion_claims_nothing_outside_the_domain_or_from_a_few_points():
    _, page = sweep("--latitudes", -72, -61, "--bands", "surface", points=1000)
    close(zones(page)[:, :3], [[1, 61, 72]], atol=0)
    assert "fewer iterations" not in sweep("--bands", "surface", points=100)[1]
