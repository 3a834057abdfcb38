"""The errors of one method's B, L and H at some points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crosscheck.converters.naming import without_folders
from crosscheck.converters.problem import Problem
from crosscheck.converters.ranges import out_of_range
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.metric import Truth, azimuth_gap, gap
from crosscheck.records import Floats, Integers, Mask
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.double_double_angles import DEGREE
from crosscheck.solvers.referee import DoubleDoubleReferee, Vector

SYMBOLS = "BLH"


class Answers(NamedTuple):
    """What a method returned for the points `xyz`. `found` is in the units of its signature."""

    problem: Problem
    xyz: Floats
    found: Floats
    complaints: dict[int, str]
    """By row, why the method gave no result, as a clause."""

    @property
    def exact(self) -> Vector:
        """B, L and H in radians and metres, with no rounding."""
        return self.problem.result.read(self.found)

    @property
    def in_degrees(self) -> Floats:
        """Rows of B, L and H in degrees and metres."""
        B, L, H = self.exact
        return np.column_stack([_degrees(B), _degrees(L), H.high])

    def at(self, rows: Integers) -> "Answers":
        """Some rows. A row with no result is still a failure, since it holds NaN."""
        return Answers(self.problem, self.xyz[rows], self.found[rows], {})

    def complaint(self, row: int) -> str:
        """Why the method failed at this row, as a clause."""
        if row in self.complaints:
            return without_folders(self.complaints[row])
        if np.isfinite(self.found[row, self.problem.returned]).all():
            return "it gives a B outside ±90°, or an L outside −180° … 360°"
        return "it gives a result that is not finite"


class Errors(NamedTuple):
    """In metres, with a row for each point."""

    components: Floats
    """To the north, to the east and up."""
    total: Floats
    """Over the results that the method returns. It is infinite where the method failed."""
    failed: Mask
    off: Mask

    @property
    def holds(self) -> bool:
        return not self.failed.any() and not self.off.any()


def truth_at(xyz: Floats, ellipsoid: Ellipsoid) -> Truth:
    return Truth(xyz, DoubleDoubleReferee(ellipsoid).to_geodetic(xyz), ellipsoid)


def errors_of(
    answers: Answers, ellipsoid: Ellipsoid, tolerance: float, truth: Truth | None = None
) -> Errors:
    """Pass `truth` if it is already known, since the referee is slow."""
    truth = truth or truth_at(answers.xyz, ellipsoid)
    problem, found = answers.problem, answers.found
    unusable = ~np.isfinite(found) | out_of_range(problem.result, found, ellipsoid.a, tolerance)
    failed = np.asarray(unusable[:, problem.returned].any(axis=1))
    failed[list(answers.complaints)] = True
    components = difference(answers.exact, truth.exact, truth)
    total = np.where(failed, np.inf, np.hypot.reduce(components[:, problem.returned], axis=1))
    return Errors(components, total, failed, off=~failed & ~(total <= tolerance))


def difference(one: Vector, other: Sequence[DoubleDouble | Floats], truth: Truth) -> Floats:
    """One B, L, H minus another, in metres to the north, the east and up; of shape (n, 3)."""
    north = gap(one[0], other[0]) * truth.north_scale
    east = azimuth_gap(one[1], other[1]) * truth.east_scale
    return np.column_stack([north, east, gap(one[2], other[2])])


def _degrees(angle: DoubleDouble) -> Floats:
    """Radians are converted as in `stations.csv`. Degrees come back as they were returned."""
    return np.where(angle.low == 0, np.degrees(angle.high), (angle / DEGREE).high)
