"""Which columns of some rows make geocentric points, by their distance from the centre."""

from itertools import combinations

import numpy as np

from crosscheck.ellipsoid import MANUAL
from crosscheck.inputs.numbers import has_coordinate, plain_number, size_of
from crosscheck.records import Floats, Mask

Triple = tuple[int, int, int]

NOWHERE, ALOFT, GROUND = range(3)
LARGE_M = 1e5
"""Any point has a coordinate as large as this, and few other numbers in a table are."""

_GROUND_M, _ALOFT_M = (-1e3, 9e3), (-30e3, 50_000e3)
_MOST_COLUMNS = 14  # to combine freely


def is_large(cell: str) -> bool:
    """Whether it is a large number, or holds one: a row may have another separator."""
    return abs(size_of(cell)) >= LARGE_M or has_coordinate(cell)


def level(xyz: Floats) -> Floats:
    """`GROUND`; `ALOFT`, from a little under it out to the highest orbits; or `NOWHERE`."""
    with np.errstate(all="ignore"):
        radius = np.linalg.norm(xyz, axis=-1)
        height = radius - MANUAL.a * (1 - float(MANUAL.e2) / 2 * (xyz[..., 2] / radius) ** 2)
    inside = [(low <= height) & (height <= high) for low, high in (_GROUND_M, _ALOFT_M)]
    return np.select(inside, [GROUND, ALOFT], NOWHERE)


def is_plane(points: Floats) -> bool:
    """Whether all rows could be two grid coordinates and then a height."""
    grid, height = points[:, :2], points[:, 2]
    on_grid = ((grid >= 1e4) & (grid < 7e7)).all()
    return bool(len(points) and on_grid and ((height >= -500) & (height <= 9e3)).all())


class Numbers:
    """A sample of rows as numbers, NaN where there is none."""

    def __init__(self, rows: list[list[str]]) -> None:
        self.width = max(map(len, rows), default=0)
        self.values = np.full((len(rows), self.width + 1), np.nan)
        self._decimals = np.zeros(self.values.shape)
        for at, cells in enumerate(rows):
            for index, plain in enumerate(map(plain_number, cells)):
                if plain:
                    self.values[at, index] = float(plain)
                    self._decimals[at, index] = len(plain.partition(".")[2].partition("e")[0])

    def points(self, triple: Triple) -> Floats:
        return self.values[:, np.minimum(triple, self.width)]

    def numeric(self, triple: Triple) -> Mask:
        return np.asarray(~np.isnan(self.points(triple)).any(axis=1))

    def fitting(self, triple: Triple, scale: Floats | float = 1) -> Mask:
        return np.asarray(level(self.points(triple) * scale) > NOWHERE)

    def level(self, triple: Triple, scale: Floats | float = 1) -> int:
        """That which half of the rows reach, of those that could be rows."""
        large = (abs(self.values) * np.max(scale) >= LARGE_M).sum(axis=1) >= 1
        levels = level(self.points(triple) * scale)[large & self.numeric(triple)]
        return int(np.sort(levels)[len(levels) // 2]) if len(levels) else NOWHERE

    def runs(self) -> list[Triple]:
        """Any three columns side by side that make points, and hold no label."""
        runs = [(i, i + 1, i + 2) for i in range(self.width - 2)]
        found = [run for run in runs if self.level(run) and not self.has_label(run)]
        # A spreadsheet drops the zeros at the end of a number, and it then passes for a label.
        return found or [
            run
            for run in runs
            if self.level(run) == GROUND and np.nanmin(abs(self.points(run))) > LARGE_M
        ]

    def readings(self) -> list[Triple]:
        """The runs to believe: not grid coordinates, nor overlapped by a better one."""
        runs = [run for run in self.runs() if not self.is_grid(run)]
        most = max((self.fitting(run).sum() for run in runs), default=0)
        runs = [run for run in runs if 2 * self.fitting(run).sum() >= most]
        if sound := [run for run in runs if not self.is_doubtful(run)]:
            runs = sound
        else:  # a point on the equator or a prime meridian has a small coordinate too
            apart = self.scattered()
            runs = [run for run in runs if self.level(run) == GROUND and not apart]
        return [
            run
            for run in runs
            if not any(abs(o[0] - run[0]) < 3 and self.level(o) > self.level(run) for o in runs)
        ]

    def scattered(self) -> list[Triple]:
        """Any three columns that make points beyond doubt, side by side or not."""
        large = np.flatnonzero((abs(self.values) >= 1e3).any(axis=0))[:_MOST_COLUMNS].tolist()
        triples = [t for t in combinations(large, 3) if self.level(t) and not self.is_doubtful(t)]
        return sorted(triples, key=lambda triple: -self.level(triple))

    def is_doubtful(self, triple: Triple, scale: Floats | float = 1) -> bool:
        """Whether a column is a label, or is as small as a sigma or a height."""
        points = self.points(triple)[self.fitting(triple, scale)] * scale
        small = abs(points) < (1e3 if self.level(triple, scale) == GROUND else 1e4)
        return bool(small.all(axis=0).any()) or self.has_label(triple, scale)

    def has_label(self, triple: Triple, scale: Floats | float = 1) -> bool:
        """Whether a column is like a year; or like a time or a count, by its fewer decimals."""
        rows = self.fitting(triple, scale)
        points, decimals = self.points(triple)[rows] * scale, self._decimals[rows][:, triple].max(0)
        years = ((points > 1950) & (points < 2100)).all(axis=0)
        coarse = (decimals < decimals.max() - 1) & points.any(axis=0)
        return bool((years | coarse).any())

    def is_grid(self, triple: Triple) -> bool:
        """Whether it is like an easting and a northing, with a zone or a height."""
        points = self.points(triple)[self.numeric(triple)]
        return is_plane(points) or is_plane(np.roll(points, -1, axis=1))
