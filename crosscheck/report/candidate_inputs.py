"""The points of a network at which a candidate is called, with their true answers."""

from typing import NamedTuple

import numpy as np

from crosscheck.converters.problem import ORIGIN, TARGET, TO_GEODETIC, System
from crosscheck.diagnosis.reference import Reference, TrueTarget
from crosscheck.judge.points import BUILT_IN, MANUALS, Points
from crosscheck.records import Floats, Integers, Mask
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.referee import TrueGeodetic, vector


class Solved:
    """What the three solvers found at the stations, collected chunk by chunk."""

    def __init__(self, xyz: Floats) -> None:
        self.found = {name: np.empty_like(xyz) for name in BUILT_IN}
        """B, L and H in radians and metres; NaN where an iteration did not converge."""
        self.iterations = {name: np.full(len(xyz), np.nan) for name in BUILT_IN}
        place = (DoubleDouble(np.empty(len(xyz)), np.empty(len(xyz))) for _ in "BLH")
        self.truth = TrueTarget(vector(xyz), TrueGeodetic(*place), None)

    def add(self, rows: Integers, points: Points) -> None:
        for kept, value in zip(self.truth.place, points.truth.exact, strict=True):
            kept.high[rows], kept.low[rows] = value.high, value.low
        for name in BUILT_IN:
            self.found[name][rows] = np.column_stack(points.found[name])
        for name in MANUALS:
            self.found[name][rows[points.capped(name)]] = np.nan
            self.iterations[name][rows] = points.runs[name].iterations


class Inputs(NamedTuple):
    """`given` and `truth` have a row for each point that is tried."""

    is_tried: Mask
    """A row for each station or variant. A variant has two columns, for P₁ and P₂."""
    given: Floats
    truth: TrueTarget

    def by_row(self, values: Floats) -> Floats:
        """The values of the inputs, arranged as in `is_tried`. The other points get NaN."""
        spread = np.full((*self.is_tried.shape, *values.shape[1:]), np.nan)
        spread[self.is_tried] = values
        return spread


def at_stations(reference: Reference, stations: TrueTarget, is_judged: Mask) -> Inputs:
    source, truth = reference.problem.source, stations.take(is_judged)
    given = source.write(truth.expressed(source.system))
    if source != TO_GEODETIC.source:  # the inputs were rounded, which moves the points a little
        truth = reference.solve(given)
    return Inputs(is_judged[:, None], given, truth)


def on_variants(
    reference: Reference, stations: TrueTarget, is_judged: Mask, variants: Integers
) -> Inputs:
    """P₁ and P₂ in the horizon of A, but not a point that is its own origin."""
    source, origin, xyz = reference.problem.source, reference.problem.origin, stations.xyz
    assert origin is not None
    origins, ends = variants[:, [0, 0]], variants[:, 1:]
    is_tried = is_judged[origins] & is_judged[ends] & (xyz[origins] != xyz[ends]).any(axis=2)
    if origin.system == System.GEOCENTRIC:  # on the axis, X, Y, Z do not say where north is
        is_tried &= xyz[origins, :2].any(axis=2)

    given = np.empty((np.count_nonzero(is_tried), len(reference.problem.names)))
    given[:, ORIGIN] = origin.write(stations.expressed(origin.system))[origins[is_tried]]
    horizon, targets = reference.horizon(given), stations.take(ends[is_tried])
    assert horizon is not None
    targets = targets._replace(step=horizon.local(targets.geocentric))
    given[:, TARGET] = source.write(targets.expressed(source.system))
    return Inputs(is_tried, given, reference.solve(given, horizon))
