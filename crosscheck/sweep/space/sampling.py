"""Seeded points and lines over the whole globe.

A chunk depends only on the seed, its band and its number. The order in which the random numbers
are drawn is therefore part of what a seed means, and must not change.
"""

import math
from typing import NamedTuple

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.lines import Ends
from crosscheck.records import Floats, Mask


class Band(NamedTuple):
    """A range of heights, and the round heights within it that get points of their own."""

    low: float
    high: float
    round_heights: tuple[float, ...]

    def contains(self, height: Floats) -> Mask:
        """To a micrometre, which is more than rounding a point can move it."""
        return (self.low - 1e-6 <= height) & (height <= self.high + 1e-6)


BANDS = {
    "deep": Band(-5000e3, -10e3, (-5000e3, -100e3)),
    "surface": Band(-10e3, 10e3, (-10e3, 0.0, 10e3)),
    "low": Band(10e3, 2000e3, (100e3, 400e3, 2000e3)),
    "medium": Band(2000e3, 19000e3, (10000e3,)),
    "gnss": Band(19000e3, 24000e3, (20200e3,)),
    "far": Band(24000e3, 400000e3, (35786e3, 400000e3)),
}
BASELINES = {
    "1 mm to 1 m": (1e-3, 1.0),
    "1 m to 1 km": (1.0, 1e3),
    "1 km to 1000 km": (1e3, 1e6),
    "1000 km to the diameter": (1e6, np.inf),
}
CUSTOM, SEARCH = "custom", "search"

PATTERN_LENGTH = 20
"""Of each 20 points, one is near a pole, one near the equator and one near the 180° meridian."""
ROUND_HEIGHT_SHARE = 0.1
LINES_PER_ORIGIN = 64
"""PROJ needs a new transformer for each origin."""

_RINGS, _SECTORS = 64, 29  # of a hemisphere, when points are sorted by place
_POLE, _EQUATOR, _SEAM = (slice(start, None, PATTERN_LENGTH) for start in (5, 10, 15))
_ON_AN_AXIS = slice(_EQUATOR.start, None, 20 * PATTERN_LENGTH)  # on the equator, and on X or Y too


class RandomPoints(NamedTuple):
    """`height` is nominal: the referee judges the doubles in `xyz`, not this recipe for them."""

    xyz: Floats
    height: Floats
    uniform: Mask
    """False for those clustered at a pole, the equator or the 180° meridian."""
    sin_lat: Floats
    cos_lat: Floats
    sin_lon: Floats
    cos_lon: Floats


def generator(seed: int, band: str, chunk: int) -> np.random.Generator:
    """The random numbers of one chunk of a band, a class of baselines or the search."""
    return np.random.default_rng([seed, [*BANDS, *BASELINES, CUSTOM, SEARCH].index(band), chunk])


def points(random: np.random.Generator, band: Band, n: int, ellipsoid: Ellipsoid) -> RandomPoints:
    """They are made from sines and cosines, so that B is not a double, as at a real station."""
    sin_lat, lon = random.uniform(-1, 1, n), random.uniform(-np.pi, np.pi, n)
    sin_lon, cos_lon = np.sin(lon), np.cos(lon)

    sin_lat[_EQUATOR] = _small_angles(random, len(lon[_EQUATOR]))
    cos_lat = np.sqrt((1 - sin_lat) * (1 + sin_lat))
    cos_lat[_POLE] = abs(_small_angles(random, len(lon[_POLE])))
    sin_lat[_POLE] = np.copysign(np.sqrt(1 - cos_lat[_POLE] ** 2), sin_lat[_POLE])
    sin_lon[_SEAM] = _small_angles(random, len(lon[_SEAM]))
    cos_lon[_SEAM] = -np.sqrt(1 - sin_lon[_SEAM] ** 2)
    quarter_turns = random.integers(4, size=len(lon[_ON_AN_AXIS]))
    sin_lon[_ON_AN_AXIS] = np.array([0, 1, 0, -1])[quarter_turns]
    cos_lon[_ON_AN_AXIS] = np.array([1, 0, -1, 0])[quarter_turns]
    uniform = np.ones(n, dtype=bool)
    uniform[_POLE] = uniform[_EQUATOR] = uniform[_SEAM] = False

    height = heights_in_band(random, band, n)
    e2 = float(ellipsoid.e2)
    normal = ellipsoid.a / np.sqrt(1 - e2 * sin_lat**2)
    d = (normal + height) * cos_lat
    xyz = np.array([d * cos_lon, d * sin_lon, (normal * (1 - e2) + height) * sin_lat]).T
    return RandomPoints(xyz, height, uniform, sin_lat, cos_lat, sin_lon, cos_lon)


def heights(random: np.random.Generator, low: float, high: float, n: int) -> Floats:
    """Uniform in a range that holds zero, and log-uniform in any other."""
    if low <= 0 <= high:
        return random.uniform(low, high, n)
    return np.asarray(np.sign(low) * log_uniform(random, abs(low), abs(high), n))


def heights_in_band(random: np.random.Generator, band: Band, n: int) -> Floats:
    """The same, with a share of them at the band's round heights."""
    height = heights(random, band.low, band.high, n)
    at_round_heights = np.flatnonzero(random.random(n) < ROUND_HEIGHT_SHARE)
    height[at_round_heights] = random.choice(band.round_heights, len(at_round_heights))
    return height


def places(random: np.random.Generator, band: Band, n: int) -> Floats:
    """Rows of B, L and H, uniform over the globe, in degrees and metres."""
    lat = np.degrees(np.arcsin(random.uniform(-1, 1, n)))
    lon = random.uniform(-180, 180, n)
    return np.column_stack([lat, lon, heights(random, band.low, band.high, n)])


def moved(start: Floats, step: Floats, radius: float) -> Floats:
    """Rows of B, L and H, some metres to the north, the east and up; roughly, as on a sphere."""
    lat, lon, height = start.T
    north, east = np.degrees(step[:, :2].T / (radius + height))
    lon = lon + east / np.cos(np.radians(lat)).clip(1e-9)
    lon = np.where(abs(lon) > 180, (lon + 180) % 360 - 180, lon)
    return np.column_stack([(lat + north).clip(-90, 90), lon, height + step[:, 2]])


def origins(random: np.random.Generator, targets: Floats, radius: float) -> Floats:
    """In the surface band. Every second one is near its target, or under it: 1 µm to 1000 km."""
    surface, n = BANDS["surface"], len(targets)
    step = _unit(random.normal(size=(n, 3))) * log_uniform(random, 1e-6, 1e6, n)[:, None]
    near = moved(targets, step, radius)
    chosen = places(random, surface, n)
    near[:, 2] = np.where(surface.contains(near[:, 2]), near[:, 2], chosen[:, 2])
    chosen[::2] = near[::2]
    return chosen


def sorted_by_place(sample: RandomPoints) -> RandomPoints:
    """The same points, with neighbours together. This is only for speed.

    The processor guesses the branches of the maths library better on similar angles in a row.
    Each point gets the number of its cell on the globe, which has 16 bits, and so sorts quickly.
    """
    ring = np.rint(abs(sample.sin_lat) * (_RINGS - 1))
    hemisphere = np.where(sample.sin_lat < 0, 1, 0)
    around = np.copysign(sample.cos_lon + 1, sample.sin_lon)  # −2 … 2, once round the globe
    sector = np.rint((around + 2) / 4 * (_SECTORS - 1))
    cell = (ring * 2 + hemisphere) * _SECTORS + sector
    order = np.argsort(cell.astype(np.uint16), kind="stable")
    xyz = sample.xyz.T.take(order, axis=1).T  # each of X, Y and Z stays in one piece of memory
    return RandomPoints._make([xyz, *(values[order] for values in sample[1:])])


def lines(random: np.random.Generator, baseline: str, n: int, ellipsoid: Ellipsoid) -> Ends:
    """A and P₁ lie in the surface band; every second P₁ is A itself.

    Of each 20 lines, two are vertical in A's horizon and two run due north, along the seam.
    """
    centres = points(random, BANDS["surface"], math.ceil(n / LINES_PER_ORIGIN), ellipsoid)
    which = np.arange(n) // LINES_PER_ORIGIN
    origin = centres.xyz[which]
    p1 = points(random, BANDS["surface"], n, ellipsoid).xyz
    p1[::2] = origin[::2]

    shortest, longest = BASELINES[baseline]
    radius = np.linalg.norm(p1, axis=1, keepdims=True)
    s = log_uniform(random, shortest, min(longest, 2 * ellipsoid.a), n)[:, None]
    direction = _unit(random.normal(size=(n, 3)))
    if longest == np.inf:  # a chord, so that P₂ is near the surface too
        up, dip = p1 / radius, np.minimum(s / (2 * radius), 1)
        direction = _unit(np.cross(up, direction)) * np.sqrt(1 - dip**2) - up * dip

    sin_b, cos_b = centres.sin_lat[which], centres.cos_lat[which]
    sin_l, cos_l = centres.sin_lon[which], centres.cos_lon[which]
    down = -np.column_stack([cos_b * cos_l, cos_b * sin_l, sin_b])
    north = np.column_stack([-sin_b * cos_l, -sin_b * sin_l, cos_b])
    pair = np.arange(n) % PATTERN_LENGTH // 2
    direction[pair == 1] = down[pair == 1]
    direction[pair == 2] = north[pair == 2]
    return origin, p1, p1 + s * direction


def log_uniform(
    random: np.random.Generator, one: Floats | float, other: Floats | float, n: int
) -> Floats:
    """Between two positive numbers, with as many in each decade."""
    return np.asarray(one * np.exp(np.log(other / one) * random.random(n)))


def _small_angles(random: np.random.Generator, n: int) -> Floats:
    """From 1e-12 to 0.01 rad on either side; every tenth is exactly zero."""
    angles = log_uniform(random, 1e-12, 1e-2, n)
    angles *= random.choice([-1.0, 1.0], n)
    angles[::10] = 0.0
    return angles


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
