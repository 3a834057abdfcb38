"""Climb from the worst inputs to worse ones, so that a narrow ridge is found from its slopes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from crosscheck.judge.metric import without_failures
from crosscheck.records import Floats, Integers
from crosscheck.sweep import sampling, special
from crosscheck.sweep.coordinates import System
from crosscheck.sweep.problem import Reference
from crosscheck.sweep.sampling import BANDS, Band

ROUNDS, TRIES, PEAKS = 30, 16, 8

Judge = Callable[[Floats, Integers], Floats]
"""The errors of some inputs. It is also told which start each came from."""


@dataclass(frozen=True)
class Peaks:
    """The largest finite error in each of a few slices of a sample, with its input."""

    error: Floats
    given: Floats

    @classmethod
    def of(cls, error: Floats, given: Floats) -> "Peaks":
        finite = without_failures(error)
        edges = np.linspace(0, len(error), PEAKS + 1).astype(int)
        starts = edges[:-1].clip(max=len(error) - 1)
        slices = zip(starts, edges[1:], strict=True)
        rows = [start + finite[start : max(end, start + 1)].argmax() for start, end in slices]
        return cls(finite[rows], given[rows])

    def __add__(self, other: "Peaks") -> "Peaks":
        higher = other.error > self.error
        given = np.where(higher[:, None], other.given, self.given)
        return Peaks(np.maximum(self.error, other.error), given)


def climb(
    bench: Reference,
    starts: Sequence[tuple[Band, Peaks]],
    random: np.random.Generator,
    judge: Judge,
) -> None:
    """Each peak tries steps of many sizes about its last good one, and takes the best.

    A step changes some of B, L and H and leaves the others, so that it can stay on a special set.
    """
    given = np.vstack([peaks.given for _, peaks in starts])
    best = np.concatenate([peaks.error for _, peaks in starts])
    low, high = np.repeat([band[:2] for band, _ in starts], PEAKS * TRIES, axis=0).T
    start, peak = np.arange(len(low)) // (PEAKS * TRIES), np.arange(len(low)) // TRIES
    targets, origins = bench.scene(given).expressed(System.GEODETIC), bench.origins(given)
    radius, surface = bench.ellipsoid.a, BANDS["surface"]
    stride = (radius + targets[:, 2]) / 100

    for _ in range(ROUNDS):
        sizes = stride[peak] * 10 ** random.uniform(-2, 1, len(peak))
        steps = random.normal(size=(len(peak), 3)) * sizes[:, None]
        steps *= np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]])[np.arange(len(peak)) % 4]
        tried = sampling.moved(targets[peak], steps, radius)
        tried[:, 2] = tried[:, 2].clip(low, high)
        tried_origins = None
        if origins is not None:  # half of the steps take the origin along
            along = steps * (np.arange(len(peak)) % 8 < 4)[:, None]
            tried_origins = sampling.moved(origins[peak], along, radius)
            tried_origins[:, 2] = tried_origins[:, 2].clip(surface.low, surface.high)

        error = judge(bench.given(System.GEODETIC, tried, tried_origins), start)
        error = without_failures(error)
        winner = error.reshape(-1, TRIES).argmax(axis=1) + np.arange(len(best)) * TRIES
        rose = error[winner] > best
        best[rose], targets[rose] = error[winner[rose]], tried[winner[rose]]
        if origins is not None and tried_origins is not None:
            origins[rose] = tried_origins[winner[rose]]
        stride = np.where(rose, sizes[winner], stride / 4).clip(1e-7, radius)


def ladder(bench: Reference, given: Floats, band: Band) -> Floats:
    """The same inputs at the heights of a band: a miss may not need the height that showed it."""
    heights = np.concatenate([special.heights(band), np.linspace(band.low, band.high, 9)[1:-1]])
    given = np.repeat(given, len(heights), axis=0)
    targets = bench.scene(given).expressed(System.GEODETIC)
    targets[:, 2] = np.resize(heights, len(targets))
    return bench.given(System.GEODETIC, targets, bench.origins(given))
