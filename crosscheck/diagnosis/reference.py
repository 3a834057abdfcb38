"""The referee's solution of any problem, and the error of an answer against it."""

from typing import NamedTuple

import numpy as np

from crosscheck.converters.problem import ORIGIN, TARGET, Problem, System, Triple, rounded
from crosscheck.converters.ranges import out_of_range
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.metric import Truth, azimuth_gap, gap, nan_as_inf
from crosscheck.records import NO_DIRECTION_M, Floats, Integers, Mask
from crosscheck.solvers.referee import (
    DoubleDoubleReferee,
    Horizon,
    TrueGeodetic,
    Vector,
    minus,
    offset,
    polar,
)

OFF_THE_AXIS_DEG = 90 - 1e-5
"""X, Y, Z on the axis do not say where north is. So such an origin keeps a metre from it."""

_SHORTEST_RADIUS_M = 1.0  # for the range of an azimuth or a zenith distance on a very short line


class TrueTarget(NamedTuple):
    """The targets of some inputs. `step` is their north, east and up from the origin."""

    geocentric: Vector
    place: TrueGeodetic
    step: Vector | None

    @property
    def xyz(self) -> Floats:
        return _doubles(self.geocentric)

    @property
    def height(self) -> Floats:
        """To a micrometre, so that a point made for a round height is found there."""
        return self.place.height.high.round(6)

    @property
    def local(self) -> Floats:
        """Rows of north, east and up."""
        return _doubles(self.exact(System.LOCAL))

    def exact(self, system: System) -> Vector:
        """In radians and metres."""
        if not system.is_topocentric:
            return self.geocentric if system == System.GEOCENTRIC else self.place
        assert self.step is not None
        return self.step if system == System.LOCAL else polar(self.step)

    def expressed(self, system: System) -> Floats:
        """As rows of doubles, in degrees and metres."""
        return rounded(system, self.exact(system))

    def take(self, rows: Integers | Mask) -> "TrueTarget":
        step = _take(self.step, rows) if self.step else None
        return TrueTarget(
            _take(self.geocentric, rows), TrueGeodetic(*_take(self.place, rows)), step
        )


class Reference:
    """A problem on an ellipsoid, with the referee to solve it."""

    def __init__(self, problem: Problem, ellipsoid: Ellipsoid) -> None:
        self.problem, self.ellipsoid = problem, ellipsoid
        self.referee = DoubleDoubleReferee(ellipsoid)

    def given(self, system: System, targets: Floats, origins: Floats | None = None) -> Floats:
        """Inputs for targets in any system, and origins as B, L, H; in degrees and metres."""
        source = self.problem.source
        given = np.zeros((len(targets), len(self.problem.names)))
        if self.problem.origin and origins is not None:
            if self.problem.origin.system == System.GEOCENTRIC:
                origins = self.origins_as_xyz(origins)
            given[:, ORIGIN] = self.problem.origin.write(origins)
        if system != source.system:
            truth = self._locate(Triple.plain(system), targets, self.horizon(given))
            targets = truth.expressed(source.system)
        given[:, TARGET] = source.write(targets)
        return given

    def solve(self, given: Floats, horizon: Horizon | None = None) -> TrueTarget:
        """The true answer for exactly these doubles."""
        return self._locate(self.problem.source, given[:, TARGET], horizon or self.horizon(given))

    def horizon(self, given: Floats) -> Horizon | None:
        """That of each input's origin."""
        if not (origin := self.problem.origin):
            return None
        exact = origin.read(given[:, ORIGIN])
        if origin.system == System.GEOCENTRIC:
            return self.referee.horizon(exact)
        return self.referee.horizon_at(TrueGeodetic(*exact))

    def origins(self, given: Floats) -> Floats | None:
        """As B, L and H, in degrees and metres."""
        if not (origin := self.problem.origin):
            return None
        if origin.system == System.GEODETIC:
            return rounded(System.GEODETIC, origin.read(given[:, ORIGIN]))
        return self._locate(origin, given[:, ORIGIN], None).expressed(System.GEODETIC)

    def expected(self, truth: TrueTarget) -> Floats:
        """What a perfect converter would return."""
        return self.problem.result.write(truth.expressed(self.problem.result.system))

    def error(self, truth: TrueTarget, found: Floats, tolerance: float) -> Floats:
        """The distance; infinite for a result that is outside its range."""
        error = self.distance(truth, found)
        error[self.out_of_range(truth, found, tolerance).any(axis=1)] = np.inf
        return error

    @np.errstate(all="ignore")
    def distance(self, truth: TrueTarget, found: Floats) -> Floats:
        """From the true point to the one that was found; infinite if a result is not a number.

        A normal from the far side of the Earth reaches the same point, so H must be right too.
        """
        apart = np.linalg.norm(self.displacement(truth, found), axis=1)
        in_height = abs(self.height_error(truth, found))
        return nan_as_inf(np.where(in_height > apart, in_height, apart))

    @np.errstate(all="ignore")
    def displacement(self, truth: TrueTarget, found: Floats) -> Floats:
        """That distance as a vector. A result that is not returned takes its true value."""
        result, returned = self.problem.result, self.problem.returned
        point = result.read(self._with_undefined_as_zero(truth, found))
        if len(returned) < 3:
            true = truth.exact(result.system)
            one, two, three = (point[i] if i in returned else true[i] for i in range(3))
            point = one, two, three
        if result.system == System.GEODETIC:
            point = self.referee.geocentric(TrueGeodetic(*point))
        elif result.system == System.POLAR:
            point = offset(*point)
        cartesian = System.LOCAL if result.system.is_topocentric else System.GEOCENTRIC
        return _doubles(minus(point, truth.exact(cartesian)))

    @np.errstate(all="ignore")
    def height_error(self, truth: TrueTarget, found: Floats) -> Floats:
        """The error of H alone; NaN if H is not among the results."""
        if self.problem.result.system != System.GEODETIC:
            return np.full(len(found), np.nan)
        return (self.problem.result.coordinates[2].read(found[:, 2]) - truth.place.height).high

    @np.errstate(all="ignore")
    def differences(
        self, truth: TrueTarget, found: Floats, expected: Floats | None = None
    ) -> Floats:
        """Each result minus its true value, the short way round; 0 for one that is not returned.

        `expected` saves work, if the caller has it.
        """
        if expected is None:
            expected = self.expected(truth)
        differences = self._with_undefined_as_zero(truth, found) - expected
        for column, coordinate in enumerate(self.problem.result.coordinates):
            if column not in self.problem.returned:
                differences[:, column] = 0
            elif coordinate.is_periodic:
                turn = 2 * coordinate.half_turn
                differences[:, column] -= turn * np.rint(differences[:, column] / turn)
        return differences

    @np.errstate(all="ignore")
    def errors_of_results(self, truth: TrueTarget, found: Floats) -> Floats:
        """How far each result alone moves the point, in metres; 0 for one that is not returned."""
        result, gaps = self.problem.result, np.zeros_like(found)
        exact = result.read(self._with_undefined_as_zero(truth, found))
        true = truth.exact(result.system)
        for column in self.problem.returned:
            coordinate = result.coordinates[column]
            subtract = azimuth_gap if coordinate.is_periodic else gap
            gaps[:, column] = subtract(exact[column], true[column]) / coordinate.unit_size
        return nan_as_inf(abs(gaps * self.metres_per_unit(truth)))

    def wrong_at_misses(self, truth: TrueTarget, found: Floats, tolerance: float) -> Mask:
        """A result is wrong if it is out of range, or alone moves the point beyond the tolerance.

        Results may also pass the tolerance only together. The one that is most off is then wrong.
        """
        metres = self.errors_of_results(truth, found)
        is_wrong = (metres > tolerance) | self.out_of_range(truth, found, tolerance)
        together = np.flatnonzero(~is_wrong.any(axis=1))
        is_wrong[together, metres[together].argmax(axis=1)] = True
        return is_wrong

    def metres_per_unit(self, truth: TrueTarget) -> Floats:
        """How far a change of one unit in each result moves the point."""
        result = self.problem.result
        levers = np.ones_like(truth.xyz)
        if result.system == System.GEODETIC:
            scales = Truth(truth.xyz, truth.place, self.ellipsoid)
            levers[:, 0], levers[:, 1] = scales.north_scale, scales.east_scale
        elif result.system == System.POLAR:
            north, east, up = truth.local.T
            levers[:, 1] = np.hypot(north, east)
            levers[:, 2] = np.hypot(levers[:, 1], up)
        return np.asarray(levers * [coordinate.unit_size for coordinate in result.coordinates])

    @np.errstate(all="ignore")
    def out_of_range(self, truth: TrueTarget, found: Floats, tolerance: float) -> Mask:
        """For each result. The angles of a line are measured at its length; B and L at a."""
        radius: Floats | float = self.ellipsoid.a
        if self.problem.result.system == System.POLAR:
            radius = np.maximum(np.linalg.norm(truth.local, axis=1), _SHORTEST_RADIUS_M)
        return out_of_range(self.problem.result, found, radius, tolerance)

    def origins_as_xyz(self, origins: Floats) -> Floats:
        """From B, L and H. They are moved off the axis."""
        origins = origins.copy()
        origins[:, 0] = origins[:, 0].clip(-OFF_THE_AXIS_DEG, OFF_THE_AXIS_DEG)
        return self._locate(Triple.plain(System.GEODETIC), origins, None).xyz

    @np.errstate(all="ignore")
    def _locate(self, triple: Triple, rows: Floats, horizon: Horizon | None) -> TrueTarget:
        """Points that are given in one system, in the others too."""
        exact = triple.read(rows)
        if triple.system.is_topocentric:
            assert horizon is not None
            step = exact if triple.system == System.LOCAL else offset(*exact)
            target = horizon.moved(horizon.origin, step)
            return TrueTarget(target, self.referee.geodetic(target), step)
        if triple.system == System.GEODETIC:
            place = TrueGeodetic(*exact)
            target = self.referee.geocentric(place)
        else:
            target, place = exact, self.referee.geodetic(exact)
        return TrueTarget(target, place, horizon.local(target) if horizon else None)

    def _with_undefined_as_zero(self, truth: TrueTarget, found: Floats) -> Floats:
        """A vertical line has no azimuth, and an empty one no angles. NaN may say so."""
        if self.problem.result.system != System.POLAR:
            return found
        north, east, up = truth.local.T
        is_vertical = np.hypot(north, east) < 2 * NO_DIRECTION_M + 1e-15 * abs(up)
        is_empty = is_vertical & (abs(up) < 2 * NO_DIRECTION_M)
        found = found.copy()
        found[is_vertical & np.isnan(found[:, 1]), 1] = 0.0
        found[is_empty & np.isnan(found[:, 2]), 2] = 0.0
        return found


def _doubles(vector: Vector) -> Floats:
    return np.column_stack([value.high for value in vector])


def _take(vector: Vector, rows: Integers | Mask) -> Vector:
    return vector[0][rows], vector[1][rows], vector[2][rows]
