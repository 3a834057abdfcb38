"""The manual's formulas against pyproj, on its 15 stations and 15 variants.

pyproj is called directly. Every difference is a length: an angle counts by how far it moves a
point. The report makes the same comparison, and adds a referee that says whose error it is.
"""

import csv
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyproj import Transformer

from crosscheck import ManualSolver

ELLIPSOID = "+a=6378137 +es=0.00669438"
RADIUS = 6.4e6


def rows(name):
    text = (Path(__file__).parents[1] / "data" / name).read_text("utf-8")
    return list(csv.reader(text.splitlines()))[1:]


STATIONS = {name: np.array(xyz, dtype=float) for name, *xyz in rows("stations.csv")}
VARIANTS = {f"variant-{number}": names for number, *names in rows("variants.csv")}


def assert_same(manual, pyproj, origin):
    """To 10 nm, except that a misprint puts POLV 14 km underground, where PROJ errs by 3 µm."""
    assert_allclose(manual, pyproj, atol=5e-6 if origin == "POLV" else 1e-8, rtol=0)


def topocentric(origin):
    """Geocentric X, Y, Z to east, north and up at this station."""
    x, y, z = STATIONS[origin].tolist()
    return Transformer.from_pipeline(f"+proj=topocentric {ELLIPSOID} +X_0={x} +Y_0={y} +Z_0={z}")


@pytest.mark.parametrize("formula", [1, 2], ids="formula-{}".format)
@pytest.mark.parametrize("station", STATIONS)
def test_latitude_longitude_and_height(station, formula):
    B, L, H = ManualSolver().to_geodetic(STATIONS[station], formula=formula)

    cart = Transformer.from_pipeline(f"+proj=cart {ELLIPSOID}")
    lon, lat, height = cart.transform(*STATIONS[station], direction="INVERSE", radians=True)

    assert_same([B * RADIUS, L * RADIUS, H], [lat * RADIUS, lon * RADIUS, height], station)


@pytest.mark.parametrize("variant", VARIANTS)
def test_inverse_problem(variant):
    origin, p1, p2 = VARIANTS[variant]
    line = ManualSolver().inverse(STATIONS[origin], STATIONS[p1], STATIONS[p2])

    start, end = (np.array(topocentric(origin).transform(*STATIONS[p])) for p in (p1, p2))
    east, north, up = end - start
    s = np.linalg.norm(end - start)
    azimuths = np.arctan2([east, -east], [north, -north]) % (2 * np.pi)
    zenith_distances = np.arccos([up / s, -up / s])

    north_first = [1, 0, 2]  # the manual's X′ points north, and its Y′ east
    assert_same([line.local1, line.local2], [start[north_first], end[north_first]], origin)
    assert_same(line.s, s, origin)
    assert_same(s * np.array([line.a12, line.a21]), s * azimuths, origin)
    assert_same(s * np.array([line.z12, line.z21]), s * zenith_distances, origin)


@pytest.mark.parametrize("variant", VARIANTS)
def test_direct_problem(variant):
    origin, p1, p2 = VARIANTS[variant]
    line = ManualSolver().inverse(STATIONS[origin], STATIONS[p1], STATIONS[p2])
    s, A, z = line.s, line.a12, line.z12
    found = ManualSolver().direct(STATIONS[origin], STATIONS[p1], s, A, z)

    start = np.array(topocentric(origin).transform(*STATIONS[p1]))
    end = start + s * np.array([np.sin(z) * np.sin(A), np.sin(z) * np.cos(A), np.cos(z)])

    assert_same(found, topocentric(origin).transform(*end, direction="INVERSE"), origin)
