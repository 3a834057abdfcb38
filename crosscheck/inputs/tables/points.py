"""Test whether the numbers in three columns look like X, Y and Z.

A *run* is three neighbouring columns of numbers. It *makes points* if at least half of its rows lie
no deeper than 30 km.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.numbers import LARGE_M, decimals_of, size_of
from crosscheck.inputs.plausibility import GROUND_M, has_a_count, has_height, is_plane
from crosscheck.inputs.tables.table import Table

Triple = tuple[int, int, int]
"""The columns of X, Y and Z."""
SMALL_M = 1e3
"""A column that stays under this may hold standard deviations, angles or heights."""


def whole_sets(triples: list[Triple]) -> list[Triple]:
    """The first of these that share no column, if there are several. The others mix those sets."""
    separate: list[Triple] = []
    for xyz in triples:
        if all(set(xyz).isdisjoint(other) for other in separate):
            separate.append(xyz)
    return separate if len(separate) > 1 else []


class Place(NamedTuple):
    """Three columns of numbers, where X, Y and Z may be."""

    xyz: Triple
    makes_points: bool  # at least half of the rows lie near the surface or above it
    on_the_ground: bool
    are_alike: bool  # no column has fewer decimals, holds years, or is a small constant
    all_large: bool  # no column holds only small numbers
    like_grid: bool  # an easting and a northing, with a height or after a zone; not on the ground
    radius_m: float  # the median distance from the centre

    @property
    def is_like_coordinates(self) -> bool:
        return self.all_large and self.are_alike


class Numbers:
    """A table's first rows as numbers, NaN where there is none. `powers` turn X, Y, Z to metres."""

    def __init__(self, table: Table, ellipsoid: Ellipsoid, powers: list[int]) -> None:
        self.width = max((len(row.cells) for row in table.sample), default=0)
        self._ellipsoid, self._scale = ellipsoid, 10.0 ** np.array(powers)
        columns = [table.column(index) for index in range(self.width)]
        self.values = np.array([list(map(size_of, cells)) for cells in columns], ndmin=2).T
        self._decimals = np.array([list(map(decimals_of, cells)) for cells in columns], ndmin=2).T
        self.is_large = abs(self.values) >= LARGE_M / self._scale.max()
        self.runs = self.places((i, i + 1, i + 2) for i in range(self.width - 2))
        """Every three neighbouring columns of numbers."""

    def places(self, triples: Iterable[Triple]) -> list[Place]:
        """Describe each of the triples that holds numbers."""
        return [p for xyz in triples if max(xyz) < self.width and (p := self._place(xyz))]

    def _place(self, xyz: Triple) -> Place | None:
        rows = ~np.isnan(self.values[:, xyz]).any(axis=1)
        if not rows.any():
            return None
        with np.errstate(over="ignore"):
            points = self.values[rows][:, xyz] * self._scale
            radius = float(np.median(np.linalg.norm(points, axis=1)))
        half = max(self.is_large.any(axis=1).sum(), 1) / 2
        is_plausible = has_height(points, self._ellipsoid).sum() >= half
        makes_points = is_plausible and not has_a_count(points)
        on_the_ground = has_height(points, self._ellipsoid, GROUND_M).sum() >= half
        decimals = self._decimals[rows][:, xyz].max(axis=0)
        coarse = (decimals < decimals.max() - 1) & points.any(axis=0)
        years = ((points > 1950) & (points < 2100)).all(axis=0)
        is_constant = (points == points[0]).all(axis=0) & (len(points) > 1)
        settings = is_constant & (abs(points[0]) < SMALL_M) & (points[0] != 0)
        all_large = bool((abs(points) >= SMALL_M).any(axis=0).all())
        like_grid = (is_plane(points) or is_plane(points[:, [1, 2, 0]])) and not on_the_ground
        are_alike = not (years | settings | coarse).any()
        return Place(xyz, makes_points, on_the_ground, are_alike, all_large, like_grid, radius)
