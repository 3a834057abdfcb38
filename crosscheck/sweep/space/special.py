"""The inputs that are not random. They are the same for every seed.

*Special* inputs are those at which bugs are common and which random points never hit, the points
near them, and the edges and corners of the domain. *Simple* inputs have few digits and lie at
ordinary places, so that a person can work through them by hand.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from crosscheck.converters.problem import ORIGIN, TO_GEODETIC, System
from crosscheck.diagnosis.reference import Reference
from crosscheck.records import Floats
from crosscheck.sweep.space import random_inputs
from crosscheck.sweep.space.domain import Interval
from crosscheck.sweep.space.region import Box, Region

SPECIAL = "special"
# No two of these numbers are equal or opposite, so a mix-up between them shows.
_FAMILIAR_TARGET, _FAMILIAR_ORIGIN = (50.0, 30.0, 200.0), (49.0, 32.0, 100.0)
_DIGITS = range(2, 9)  # 8 digits of a latitude reach a line of a metre
_SIMPLE_LATITUDES = (10, 70)  # away from the equator and the poles, where terms vanish
_STARTS = 8


def _powers_of_ten(least: int, greatest: int) -> Floats:
    """With both signs."""
    powers = np.array([float(f"1e{power}") for power in range(least, greatest + 1)])
    return np.concatenate([powers, -powers])


_ZEROS = np.array([0.0, -0.0])
_ROUND_ANGLES = np.arange(-360.0, 361, 15)
_DEGREES_OFF = _powers_of_ten(-14, -1)
_DIRECTIONS = np.array([step for step in product((0.0, 1.0, -1.0), repeat=3) if any(step)])
_OCTANTS = np.array(list(product((1.0, -1.0), repeat=3)))  # they also make 0 into −0
# Decades; and a few lengths under 1 mm, which some libraries treat as zero.
_SHORT_LINES_M = np.array([*10.0 ** np.arange(-6, 6), 3e-5, 3e-4, 9e-4])

# How often a special value is tried, each time with other ordinary values beside it. The numbers
# only keep a band to some thousands of inputs.
_AT_EACH_ANGLE, _AT_EACH_HEIGHT = 16, 24
_ON_EACH_PLANE, _ON_THE_DIAGONAL = 6, 8
_AT_EACH_LIMIT_OF_LENGTH = 4
_ORIGINS_OF_LINES = 60


def inputs(region: Region) -> Floats:
    """Every special input of a region."""
    random = np.random.default_rng(0)
    places, on_planes = _places(random, region), _on_planes(random, region)
    if not region.origins:
        return np.vstack(
            [
                region.inputs_near(places, None),
                region.inputs_among(System.GEOCENTRIC, on_planes, None),
            ]
        )
    geodetic = Reference(TO_GEODETIC, region.reference.ellipsoid)
    plane_places = geodetic.solve(on_planes).expressed(System.GEODETIC)
    lengths = _lengths(region)
    steps, bearings = _steps(random, lengths), _bearings(random, lengths)
    corners = np.array(list(product(_corners(region.targets), _corners(region.origins))))
    return np.vstack(
        [
            region.inputs_near(places, _origins_for(random, region, places)),
            region.inputs_among(
                System.GEOCENTRIC, on_planes, _origins_for(random, region, plane_places)
            ),
            region.inputs_among(System.LOCAL, steps, _origins(random, region, len(steps))),
            region.inputs_among(System.POLAR, bearings, _origins(random, region, len(bearings))),
            region.inputs_near(corners[:, 0], corners[:, 1]),
        ]
    )


def lines(region: Region) -> Floats:
    """Inputs for lines along the axes of the horizon and near them, from 1 µm to 1000 km.

    They share a few origins, since PROJ needs a new transformer for each.
    """
    random = np.random.default_rng(0)
    steps = _steps(random, np.logspace(-6, 6, 13, dtype=float))
    origins = np.resize(_origins(random, region, _ORIGINS_OF_LINES), steps.shape)
    if region.domain.is_stated:
        return region.inputs_among(System.LOCAL, steps, origins)
    return region.reference.given(System.LOCAL, steps, origins)  # P₂ may then be at any height


def heights(region: Region) -> Floats:
    """The ends, the round heights, and those about zero."""
    limits = region.targets.heights
    chosen = np.concatenate([limits, region.band.round_heights, _ZEROS, _powers_of_ten(-9, 0)])
    return _within(chosen, limits)


def _within(values: Floats, limits: Interval) -> Floats:
    return np.asarray(values[(limits.low <= values) & (values <= limits.high)])


def _angles(limits: Interval) -> Floats:
    """The multiples of 15° within these limits, the limits themselves, and −0 beside 0."""
    return np.append(
        np.union1d(_within(_ROUND_ANGLES, limits), limits), _within(-_ZEROS[:1], limits)
    )


def _approaches(limits: Interval) -> Floats:
    """To each of those angles, from both sides."""
    return _within(np.add.outer(np.unique(_angles(limits)), _DEGREES_OFF).ravel(), limits)


def _corners(box: Box) -> Floats:
    return np.unique(list(product(box.latitudes, box.longitudes, box.heights)), axis=0)


def _places(random: np.random.Generator, region: Region) -> Floats:
    """B, L and H: each of them special while the others are ordinary, and then all together."""
    box, special_heights = region.targets, heights(region)
    latitudes, longitudes = _angles(box.latitudes), _angles(box.longitudes)
    parts = []
    for column, values, times in (
        (0, latitudes, _AT_EACH_ANGLE),
        (1, longitudes, _AT_EACH_ANGLE),
        (2, special_heights, _AT_EACH_HEIGHT),
        (0, _approaches(box.latitudes), 2),
        (1, _approaches(box.longitudes), 1),
    ):
        parts.append(box.random(random, len(values) * times))
        parts[-1][:, column] = np.repeat(values, times)
    main_heights = sorted({*box.heights, *region.band.round_heights, box.random(random, 1)[0, 2]})
    grid = list(product(latitudes, longitudes, main_heights))
    at_every_height = list(product([-90, 0, 45, 90], [0, 90], special_heights))
    return np.vstack([*parts, grid, at_every_height])


def _on_planes(random: np.random.Generator, region: Region) -> Floats:
    """X, Y and Z in all octants: one or two of them at or near zero, or |X| = |Y|."""
    offsets = _powers_of_ten(-12, 3)
    offsets = offsets[offsets > 0]
    in_first_octant = [
        *_near_planes(random, region, offsets),
        *_near_axes(random, region, offsets),
        _on_the_diagonal(random, region),
    ]
    return np.vstack([point * _OCTANTS for point in np.vstack(in_first_octant)])


def _near_planes(random: np.random.Generator, region: Region, offsets: Floats) -> Iterator[Floats]:
    """Points on the planes X = 0, Y = 0 and Z = 0, and at these distances from them."""
    distances = np.append(np.zeros(_ON_EACH_PLANE), offsets)
    for lat, lon in ((None, 90), (None, 0), (0, None)):
        xyz = _points_at(random, region, len(distances), lat, lon)
        is_across_the_plane = xyz == 0  # the referee gives an exact zero at 0° and at 90°
        yield np.where(is_across_the_plane, distances[:, None], xyz)


def _near_axes(random: np.random.Generator, region: Region, offsets: Floats) -> Iterator[Floats]:
    """Points on the axes Z, X and Y, and at these distances from them, in three directions."""
    distances = np.append(0, offsets)
    directions = (1, 0), (0, 1), (0.6, 0.8)  # along each of the other two axes, and between them
    steps = np.vstack([np.outer(distances, direction) for direction in directions])
    for lat, lon, other_axes in ((90, 0, [0, 1]), (0, 0, [1, 2]), (0, 90, [0, 2])):
        xyz = _points_at(random, region, len(steps), lat, lon)
        xyz[:, other_axes] = steps
        yield xyz


def _on_the_diagonal(random: np.random.Generator, region: Region) -> Floats:
    """Points whose X and Y are the same double."""
    xyz = _points_at(random, region, _ON_THE_DIAGONAL, None, 45)
    xyz[:, 1] = xyz[:, 0]
    return xyz


def _points_at(
    random: np.random.Generator, region: Region, n: int, lat: float | None, lon: float | None
) -> Floats:
    """|X|, |Y| and |Z| of random targets, with B or L as given."""
    places = region.targets.random(random, n)
    if lat is not None:
        places[:, 0] = lat
    if lon is not None:
        places[:, 1] = lon
    return abs(Reference(TO_GEODETIC, region.reference.ellipsoid).given(System.GEODETIC, places))


def _origins(random: np.random.Generator, region: Region, n: int) -> Floats:
    """Each of B, L and H is special in a third of them."""
    box = region.origins
    assert box is not None
    origins = random_inputs.origins_in_reach(random, region, n)
    shared = box.heights.within(*region.targets.heights)
    if shared.low < shared.high:  # so that short lines stay in the band
        origins[::2, 2] = random.uniform(*shared, len(origins[::2]))
    special_heights = np.append(box.heights, _within(np.zeros(4), box.heights))
    for column, values in enumerate(
        (_angles(box.latitudes), _angles(box.longitudes), special_heights)
    ):
        chosen = random.random(n) < 1 / 3
        origins[chosen, column] = random.choice(values, n)[chosen]
    return origins


def _origins_for(random: np.random.Generator, region: Region, targets: Floats) -> Floats:
    """The same; or, if the lengths are limited, origins that are near enough to these targets."""
    if region.lengths and region.origins:
        ellipsoid = region.reference.ellipsoid
        return random_inputs.other_ends(random, targets, region.origins, region.lengths, ellipsoid)
    return _origins(random, region, len(targets))


def _lengths(region: Region) -> Floats:
    """Those that reach the band: straight up or down, level, and through the Earth.

    Short ones are added if the origins lie in the band, and the limits if there are any.
    """
    assert region.origins is not None
    band, origins = region.targets.heights, region.origins.heights
    rise = band.middle - origins.middle
    diameter = 2 * region.reference.ellipsoid.a + band.middle + origins.middle
    vertical = abs(rise)
    slanting = 1.4 * vertical  # about √2 times as long: at 45° to the horizon
    level = np.sqrt(vertical * diameter)  # a tangent: s² = r₂² − r₁² = (r₂ − r₁)(r₂ + r₁)
    lengths = np.array([vertical, slanting, level, diameter])
    lengths = lengths[lengths > 0]
    shared = origins.within(*band)
    one_lies_in_the_other = shared in (band, origins)  # it may be a single height
    if shared.low < shared.high or one_lies_in_the_other:
        lengths = np.append(lengths, _SHORT_LINES_M)
    if region.lengths:
        return np.append(
            _within(lengths, region.lengths), [*region.lengths] * _AT_EACH_LIMIT_OF_LENGTH
        )
    return lengths


def _steps(random: np.random.Generator, lengths: Floats) -> Floats:
    """North, east and up: along the axes and the diagonals, and a little off them."""
    exact = np.multiply.outer(lengths, _DIRECTIONS).reshape(-1, 3)
    near = np.repeat(exact, 4, axis=0)
    offsets = random.choice(np.append(_ZEROS, _powers_of_ten(-9, -1)), near.shape)
    return np.vstack([exact, np.where(exact == 0, -0.0, exact), np.where(near == 0, offsets, near)])


def _bearings(random: np.random.Generator, lengths: Floats) -> Floats:
    """Range, azimuth and zenith distance: at multiples of 15°, and a little off them."""
    exact = np.array(list(product(range(0, 360, 15), range(0, 181, 15))) * 2, dtype=float)
    azimuth, zenith = np.vstack([exact, exact + random.choice(_DEGREES_OFF, exact.shape)]).T
    ranges = random.choice(lengths, len(azimuth))
    return np.column_stack([ranges, azimuth % 360, zenith.clip(0, 180)])


# Simple inputs


def familiar(region: Region) -> Floats:
    """One input at a mid latitude, near the ground; or none, if that is outside the region."""
    origins = np.array([_FAMILIAR_ORIGIN]) if region.origins else None
    return region.inputs_among(System.GEODETIC, np.array([_FAMILIAR_TARGET]), origins)


def rounded_from(region: Region, misses: Floats) -> Floats:
    """The familiar input and a few of these misses, rounded; those of fewest digits come first."""
    latitude = abs(region.reference.solve(misses).expressed(System.GEODETIC)[:, 0])
    is_extreme = latitude != latitude.clip(*_SIMPLE_LATITUDES)
    extremes_last = np.vstack([misses[~is_extreme], misses[is_extreme]])
    starts = np.vstack([familiar(region), extremes_last[:_STARTS]])
    given = np.vstack([_rounded(starts, digits) for digits in _DIGITS])
    if region.domain.origin:
        given[:, ORIGIN] = starts[0, ORIGIN]
    given = given[region.contains(given)]
    # Rounding may make two inputs equal, such as lat and lat0. That can hide half of a fault.
    has_twins = (np.diff(np.sort(abs(given), axis=1), axis=1) == 0).any(axis=1)
    return np.vstack([given[~has_twins], given[has_twins]])


def _rounded(values: Floats, digits: int) -> Floats:
    return np.array([[float(f"{value:.{digits}g}") for value in row] for row in values.tolist()])
