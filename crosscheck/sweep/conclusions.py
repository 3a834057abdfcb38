"""What a sweep's summaries show."""

import math
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from crosscheck.records import Floats
from crosscheck.sweep.run import MANUALS, PYPROJ, Plan, Summaries
from crosscheck.sweep.sampling import BANDS, BASELINES
from crosscheck.sweep.summaries import Errors, Iterations, Maps, ring_of


class Step(NamedTuple):
    """An error that grows up to some distance from the polar axis, and there drops tenfold."""

    size: float
    distance: float
    beyond: float


@dataclass(frozen=True)
class Sweep:
    plan: Plan
    summaries: Summaries

    @property
    def methods(self) -> list[str]:
        return [*MANUALS, PYPROJ, *self.plan.candidates]

    @property
    def baselines(self) -> list[str]:
        return [name for name in BASELINES if name in self.summaries]

    @property
    def failing(self) -> list[str]:
        """pyproj is a witness, not the thing under test."""
        return [method for method in self.methods if method != PYPROJ and self.off(method)]

    def off(self, method: str) -> list[str]:
        """The bands and classes of baselines in which the method fails or exceeds the tolerance."""
        own = {band: row[method] for band, row in self.summaries.items() if method in row}
        return [band for band, summary in own.items() if not summary.errors.holds]

    def errors(self, method: str) -> Errors:
        """Over all points."""
        return reduce(Errors.__add__, (self.summaries[b][method].errors for b in self.plan.bands))

    def notes(self, method: str) -> list[str]:
        pairs = (
            pair for b in reversed(self.plan.bands) for pair in self.summaries[b][method].notes
        )
        return [note for _, note in sorted(dict(pairs).items())]

    def iterations(self, method: str, band: str) -> Iterations:
        iterations = self.summaries[band][method].iterations
        assert iterations is not None
        return iterations

    def grid(self, method: str) -> Floats:
        """The largest error by latitude and height; NaN where no point fell."""
        grid = np.max([self._maps(method, band).grid for band in self.plan.bands], axis=0)
        return np.where(grid < 0, np.nan, grid)

    def landmarks(self, method: str) -> dict[float, tuple[float, float]]:
        """At each round height that got points, the largest error and the largest error of H."""
        return {
            height: (whole, up)
            for band in self.plan.bands
            for height, (whole, up) in zip(
                BANDS[band].landmarks, self._maps(method, band).landmarks, strict=True
            )
            if whole >= 0
        }

    def first_miss(self, method: str) -> Floats:
        """See `Maps.first_miss`; infinite where no point missed."""
        return np.asarray(
            np.min([self._maps(method, b).first_miss for b in self.plan.bands], axis=0)
        )

    def polar_step(self, method: str) -> Step | None:
        if "surface" not in self.plan.bands:
            return None
        maps = self._maps(method, "surface")
        if not maps.polar.beyond:
            return None
        distance = math.hypot(*maps.polar.worst_input[:2])
        # The edge may lie in the ring after the worst point's, so that ring proves nothing.
        beyond = float(maps.rings[ring_of(np.array([distance]))[0] + 2 :].max(initial=-1))
        drops = 0 <= beyond < maps.polar.largest / 10
        return Step(maps.polar.largest, distance, beyond) if drops else None

    def _maps(self, method: str, band: str) -> Maps:
        maps = self.summaries[band][method].maps
        assert maps is not None
        return maps
