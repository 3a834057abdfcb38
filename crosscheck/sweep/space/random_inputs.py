"""Seeded inputs for any problem, within a region."""

from typing import NamedTuple

import numpy as np

from crosscheck.converters.problem import ORIGIN, Problem, System, Triple
from crosscheck.diagnosis.reference import Reference
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import Floats, Mask
from crosscheck.sweep.space import sampling
from crosscheck.sweep.space.domain import Interval
from crosscheck.sweep.space.region import Box, Region

_ANY_LENGTH = Interval(0.0, np.inf)
_SHORTEST_M = 1e-6  # of random lines: a log-uniform length needs a lower end
_DRAWS, _LEAST_DRAW = 20, 256  # attempts, and inputs in each: rejection sampling must end
_ENOUGH = 12  # where one seed finds this many, another finds none once in 100 000 times
_DIRECT = Problem(Triple.plain(System.POLAR), Triple.plain(System.GEODETIC)).with_unseen_origin()


class RandomInputs(NamedTuple):
    """`ordinary` is False for those clustered at a pole, the equator or the 180° meridian."""

    given: Floats
    ordinary: Mask


def draw(random: np.random.Generator, region: Region, n: int) -> RandomInputs:
    """`n` inputs; fewer only if the lengths leave almost no room."""
    if not region.domain.is_stated:
        return _over_the_globe(random, region, n)
    given = _proposals(random, region, max(n, _LEAST_DRAW))
    for _ in range(_DRAWS - 1):
        if len(given) >= n:
            break
        given = np.vstack([given, _proposals(random, region, max(n, _LEAST_DRAW))])
    given = given[:n]
    return RandomInputs(given, np.ones(len(given), dtype=bool))


def has_inputs(region: Region) -> bool:
    """Whether inputs are common enough for every seed to find some."""
    return len(draw(np.random.default_rng(0), region, _ENOUGH).given) == _ENOUGH


def sharing_origins(
    random: np.random.Generator, region: Region, given: Floats, size: int
) -> Floats:
    """Runs of up to `size` inputs, each run with the origin of its first.

    The targets stay where they are, unless that origin would be too far from them.
    """
    reference, rows = region.reference, np.arange(len(given))
    origins = reference.origins(given[rows - rows % size])
    assert origins is not None
    if not region.lengths:
        return region.inputs_among(System.GEOCENTRIC, reference.solve(given).xyz, origins)
    targets = other_ends(random, origins, region.targets, region.lengths, reference.ellipsoid)
    return region.inputs_near(targets, origins)


def runs_of_one_origin(given: Floats, longest: int) -> list[int]:
    """The sizes of the batches into which these inputs fall, if each has a single origin."""
    is_start = np.arange(len(given)) % longest == 0
    is_start[1:] |= (given[1:, ORIGIN] != given[:-1, ORIGIN]).any(axis=1)
    return list(np.diff([*np.flatnonzero(is_start), len(given)]).tolist())


def other_ends(
    random: np.random.Generator, places: Floats, box: Box, lengths: Interval, ellipsoid: Ellipsoid
) -> Floats:
    """For each place, another at one of these lengths from it, and near the heights of the box.

    The length and the other end's height are drawn first. They fix the zenith distance.
    """
    n, height = len(places), places[:, 2]
    s = _random_lengths(random, height, box.heights, lengths, ellipsoid)

    # The other end is lowest if the line runs straight down, and highest if it runs straight up.
    radius = ellipsoid.a + height
    lowest = np.maximum(abs(radius - s) - ellipsoid.a, box.heights.low)
    highest = np.minimum(height + s, box.heights.high)
    rise = lowest + (highest - lowest) * random.random(n) - height

    # On a sphere, the law of cosines gives r₂² = r₁² + s² + 2 r₁ s cos z, where r = a + H.
    # And r₂² − r₁² = rise (2 r₁ + rise), which loses no digits on a short line.
    cos_zenith = (rise * (2 * radius + rise) - s * s) / (2 * radius * s)
    zenith = np.degrees(np.arccos(cos_zenith.clip(-1, 1)))
    lines = np.column_stack([s.clip(*lengths), random.uniform(0, 360, n), zenith])
    direct = Reference(_DIRECT, ellipsoid)
    return direct.solve(direct.given(System.POLAR, lines, places)).expressed(System.GEODETIC)


def _random_lengths(
    random: np.random.Generator,
    height: Floats,
    ends: Interval,
    lengths: Interval,
    ellipsoid: Ellipsoid,
) -> Floats:
    """Of lines that start at each `height`, and can reach the heights of `ends`."""
    through_the_centre = ellipsoid.a + height + ellipsoid.a + ends.high
    longest = np.minimum(lengths.high, through_the_centre).clip(min=_SHORTEST_M)
    straight_to_the_ends = abs(height - height.clip(*ends))
    shortest = straight_to_the_ends.clip(min=max(lengths.low, _SHORTEST_M), max=longest)
    return np.where(
        random.random(len(height)) < 0.5,  # half favour the short lines, and half the long
        sampling.log_uniform(random, shortest, longest, len(height)),
        random.uniform(shortest, longest),
    )


def origins_in_reach(random: np.random.Generator, region: Region, n: int) -> Floats:
    """Uniform origins, at the heights from which the longest line reaches the band."""
    assert region.origins is not None
    origins = region.origins.random(random, n)
    if region.lengths:
        low, high = region.targets.heights
        near = region.origins.heights.within(low - region.lengths.high, high + region.lengths.high)
        if not near.is_empty:
            origins[:, 2] = sampling.heights(random, *near, n)
    return region.origins.pulled_in(origins)


def _over_the_globe(random: np.random.Generator, region: Region, n: int) -> RandomInputs:
    """The targets are the manual's points. Those on the edge of the heights are pulled inside."""
    reference = region.reference
    sample = sampling.points(random, region.band, n, reference.ellipsoid)
    origins = None
    if region.origins:
        lat, lon, height = (value.high for value in reference.referee.to_geodetic(sample.xyz))
        targets = np.column_stack([np.degrees(lat), np.degrees(lon), height])
        origins = sampling.origins(random, targets, reference.ellipsoid.a)
        origins = region.origins.pulled_in(origins)
    given = reference.given(System.GEOCENTRIC, sample.xyz, origins)
    truth = reference.solve(given)
    outside = ~region.contains(given, truth)
    if outside.any():
        targets = truth.take(outside).expressed(System.GEODETIC)
        given[outside] = region.inputs_at(targets, None if origins is None else origins[outside])
    return RandomInputs(given, sample.uniform)


def _proposals(random: np.random.Generator, region: Region, n: int) -> Floats:
    """Up to n inputs in a stated domain. Every second target is drawn from its origin."""
    targets = region.targets.random(random, n)
    targets[:, 2] = sampling.heights_in_band(random, region.band, n)
    if not region.origins:
        return region.inputs_near(targets, None)
    origins = origins_in_reach(random, region, n)
    lengths, ellipsoid = region.lengths or _ANY_LENGTH, region.reference.ellipsoid
    targets[::2] = other_ends(random, origins[::2], region.targets, lengths, ellipsoid)
    return region.inputs_near(targets, origins)
