"""Which of the manual's two formulas needs fewer iterations at which latitudes."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from crosscheck.judge.points import MANUALS
from crosscheck.records import Integers
from crosscheck.sweep.measuring.summaries import LATITUDE_BINS, LATITUDE_EDGES
from crosscheck.sweep.space.domain import ALL_LATITUDES, Interval
from crosscheck.sweep.verdicts.all_methods import Sweep

_FEWEST_POINTS = 30  # in a strip of latitudes: with fewer, chance may decide which mean is less
_EQUATOR = LATITUDE_BINS // 2  # the first row north of it


class Zone(NamedTuple):
    """Latitudes, north or south, at which one formula needs fewer iterations on average."""

    formula: int
    latitudes: Interval
    mean: float
    mean_of_the_other: float


def zones(sweep: Sweep, band: str) -> list[Zone]:
    """From the equator to the pole. A strip with few points, or with equal means, is in none."""
    maps = [sweep.verdicts[method].iterations(band).by_cell for method in MANUALS]
    points = _by_strip(maps[0].points)
    first, second = (_by_strip(each.iterations) for each in maps)
    quicker = np.select([points < _FEWEST_POINTS, first < second, second < first], [0, 1, 2])
    south, north = sweep.plan.domain.latitudes or ALL_LATITUDES
    tested = Interval(max(south, -north, 0), max(-south, north))
    edges, found = LATITUDE_EDGES[_EQUATOR:].tolist(), []
    for formula, group in groupby(range(len(points)), key=quicker.item):
        strips = list(group)
        if formula:
            means = sorted(each[strips].sum() / points[strips].sum() for each in (first, second))
            found.append(
                Zone(formula, tested.within(edges[strips[0]], edges[strips[-1] + 1]), *means)
            )
    return found


def _by_strip(cells: Integers) -> Integers:
    """The sums over all heights and both hemispheres, from the equator to the pole."""
    rows = cells.sum(axis=1)
    return np.asarray(rows[_EQUATOR:] + rows[:_EQUATOR][::-1])
