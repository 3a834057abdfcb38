"""The inputs on which bugs live and which random points never hit, and the approaches to them.

They are the same for every seed.
"""

from itertools import product

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.lines import Ends
from crosscheck.records import Floats
from crosscheck.sweep import sampling
from crosscheck.sweep.coordinates import System, Triple
from crosscheck.sweep.problem import TO_GEODETIC, Problem, Reference
from crosscheck.sweep.sampling import BANDS, Band

SPECIAL = "special"


def _either_side(least: int, greatest: int) -> Floats:
    """Both zeros, and the powers of ten with both signs."""
    powers = np.array([float(f"1e{power}") for power in range(least, greatest + 1)])
    return np.concatenate([[0.0, -0.0], powers, -powers])


_LATITUDES = np.append(np.arange(-90.0, 91, 15), -0.0)
_LONGITUDES = np.append(np.arange(-180.0, 181, 15), -0.0)
_DEGREES_OFF, _METRES_OFF = _either_side(-14, -1)[2:], _either_side(-12, 3)
_DIRECTIONS = np.array([step for step in product((0.0, 1.0, -1.0), repeat=3) if any(step)])


def inputs(bench: Reference, band: Band) -> Floats:
    """Every special input of a problem whose target lies in the band."""
    random = np.random.default_rng(0)
    targets = [(System.GEODETIC, _places(random, band))]
    targets += [(System.GEOCENTRIC, _on_planes(random, band, bench.ellipsoid))]
    if bench.problem.origin:
        lengths = _lengths(band, bench.ellipsoid.a)
        targets += [(System.LOCAL, _steps(random, lengths))]
        targets += [(System.POLAR, _bearings(random, lengths))]
    given = np.vstack([bench.given(s, rows, _origins(random, len(rows))) for s, rows in targets])
    return given[band.holds(bench.scene(given).place.height.high)]


def lines(ellipsoid: Ellipsoid) -> Ends:
    """From A itself: along the axes of its horizon and near them, from a micrometre on."""
    random = np.random.default_rng(0)
    steps = _steps(random, np.logspace(-6, 6, 13, dtype=float))
    origins = _origins(random, 60)[np.arange(len(steps)) % 60]
    origin = Triple.plain(System.GEOCENTRIC, of_origin=True)
    bench = Reference(Problem(TO_GEODETIC.source, Triple.plain(System.LOCAL), origin), ellipsoid)
    given = bench.given(System.LOCAL, steps, origins)
    return given[:, 3:], given[:, 3:], given[:, :3]


def heights(band: Band) -> Floats:
    """The ends, the round heights, and those about zero."""
    chosen = np.concatenate([[band.low, band.high], band.landmarks, _either_side(-9, 0)])
    return np.asarray(chosen[(band.low <= chosen) & (chosen <= band.high)])


def _places(random: np.random.Generator, band: Band) -> Floats:
    """B, L and H: each of them special while the others are ordinary, and then all together."""

    def only(axis: int, values: Floats, times: int) -> Floats:
        rows = sampling.places(random, band, len(values) * times)
        rows[:, axis] = np.repeat(values, times)
        return rows

    main = sorted({band.low, band.high, *band.landmarks, *sampling.heights(random, band, 1)})
    rows = np.vstack(
        [
            only(0, _LATITUDES, 16),
            only(1, _LONGITUDES, 16),
            only(2, heights(band), 24),
            only(0, np.add.outer(_LATITUDES[:-1], _DEGREES_OFF).ravel(), 2),
            only(1, np.add.outer(_LONGITUDES[:-1], _DEGREES_OFF).ravel(), 1),
            list(product(_LATITUDES, _LONGITUDES, main)),
            list(product([-90, 0, 45, 90], [0, 90], heights(band))),
        ]
    )
    return rows[(abs(rows[:, 0]) <= 90) & (abs(rows[:, 1]) <= 180)]


def _on_planes(random: np.random.Generator, band: Band, ellipsoid: Ellipsoid) -> Floats:
    """X, Y and Z in all octants: one or two of them at or near zero, or |X| = |Y|."""
    bench = Reference(TO_GEODETIC, ellipsoid)

    def points(count: int, lat: float | None, lon: float | None) -> Floats:
        rows = abs(sampling.places(random, band, count)) * [1, 0.5, 0]
        rows[:, 2] = sampling.heights(random, band, count)
        for axis, value in enumerate((lat, lon)):
            rows[:, axis] = rows[:, axis] if value is None else value
        return bench.given(System.GEODETIC, rows)

    near = np.concatenate([np.zeros(6), _METRES_OFF[_METRES_OFF > 0]])
    parts = []
    for lat, lon in ((None, 90), (None, 0), (0, None)):
        xyz = points(len(near), lat, lon)
        parts.append(np.where(xyz == 0, near[:, None], xyz))
    pairs = np.vstack([np.outer(near[5:], pair) for pair in ((1, 0), (0, 1), (0.6, 0.8))])
    for lat, lon in ((90, 0), (0, 0), (0, 90)):
        xyz = points(len(pairs), lat, lon)
        xyz[xyz == 0] = pairs.ravel()
        parts.append(xyz)
    parts.append(points(8, None, 45)[:, [0, 0, 2]])
    octants = np.array(list(product((1.0, -1.0), repeat=3)))  # which also make 0 into −0
    return np.asarray(np.vstack(parts)[:, None] * octants).reshape(-1, 3)


def _origins(random: np.random.Generator, n: int) -> Floats:
    """Each of B, L and H is special in a third of them."""
    rows = sampling.places(random, BANDS["surface"], n) * [1, 1, 0.3]
    for axis, values in enumerate((_LATITUDES, _LONGITUDES, np.zeros(1))):
        rows[:, axis] = np.where(random.random(n) < 1 / 3, random.choice(values, n), rows[:, axis])
    return rows


def _lengths(band: Band, radius: float) -> Floats:
    """Those that reach the band: straight up or down, level, and through the Earth."""
    middle = (band.low + band.high) / 2
    level = np.sqrt(abs(middle * (2 * radius + middle)))
    lengths = np.array([abs(middle), 1.4 * abs(middle), level, 2 * radius + middle])
    if band.low <= 0 <= band.high:
        lengths = np.append(lengths, [*10.0 ** np.arange(-6, 6), 3e-5, 3e-4, 9e-4])
    return np.asarray(lengths[lengths > 0])


def _steps(random: np.random.Generator, lengths: Floats) -> Floats:
    """North, east and up: along the axes and the diagonals, and a little off them."""
    exact = np.multiply.outer(lengths, _DIRECTIONS).reshape(-1, 3)
    near = np.repeat(exact, 4, axis=0)
    near = np.where(near == 0, random.choice(_either_side(-9, -1), near.shape), near)
    return np.vstack([exact, np.where(exact == 0, -0.0, exact), near])


def _bearings(random: np.random.Generator, lengths: Floats) -> Floats:
    """Range, azimuth and zenith distance: at multiples of 15°, and a little off them."""
    rows = np.array(list(product([0.0], range(0, 360, 15), range(0, 181, 15))) * 4)
    rows[:, 0] = random.choice(lengths, len(rows))
    off = rows[len(rows) // 2 :, 1:]
    off += random.choice(_DEGREES_OFF, off.shape)
    return np.column_stack([rows[:, 0], rows[:, 1] % 360, rows[:, 2].clip(0, 180)])
