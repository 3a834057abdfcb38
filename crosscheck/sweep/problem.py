"""A conversion between two systems: its inputs, its truth and the error of an answer.

An input is a row of `given`: the three coordinates of the source, and then those of the origin if
there is one. An answer is a row of `found`. Both are in the units of the signature.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.metric import nan_as_inf
from crosscheck.records import NO_DIRECTION_M, Floats, Mask
from crosscheck.solvers.referee import (
    Horizon,
    TrueGeodetic,
    Vector,
    WideReferee,
    minus,
    offset,
    polar,
)
from crosscheck.sweep.coordinates import System, Triple, rounded

# In half turns. An angle that runs round may start from 0 or from −180°.
_RANGES = {
    "lat": (-0.5, 0.5),
    "lon": (-1, 2),
    "azimuth": (-1, 2),
    "zenith": (0, 1),
    "elevation": (-0.5, 0.5),
}
_OFF_THE_AXIS_DEG = 90 - 1e-5


@dataclass(frozen=True)
class Problem:
    """Between local and polar coordinates the origin only places the target in its band."""

    source: Triple
    result: Triple
    origin: Triple | None = None

    @property
    def title(self) -> str:
        return f"{self.source.system} to {self.result.system}"

    @property
    def names(self) -> list[str]:
        """Of the columns of `given`."""
        return self.source.names + (self.origin.names if self.origin else [])

    @property
    def passes_origin(self) -> bool:
        return self.source.system.is_topocentric != self.result.system.is_topocentric


TO_GEODETIC = Problem(Triple.plain(System.GEOCENTRIC), Triple.plain(System.GEODETIC))


class TrueTarget(NamedTuple):
    """The truth of some inputs. `step` is the target's north, east and up from the origin."""

    target: Vector
    place: TrueGeodetic
    step: Vector | None

    @property
    def xyz(self) -> Floats:
        return np.column_stack([value.high for value in self.target])

    @property
    def height(self) -> Floats:
        """To a micrometre, so that a point made for a round height is found there."""
        return self.place.height.high.round(6)

    def expressed(self, system: System) -> Floats:
        """The target in degrees and metres."""
        if not system.is_topocentric:
            return rounded(system, self.target if system == System.GEOCENTRIC else self.place)
        assert self.step is not None
        return rounded(system, self.step if system == System.LOCAL else polar(self.step))


class Reference:
    """A problem on an ellipsoid, with the referee to solve it."""

    def __init__(self, problem: Problem, ellipsoid: Ellipsoid) -> None:
        self.problem, self.ellipsoid = problem, ellipsoid
        self.referee = WideReferee(ellipsoid)

    def given(self, system: System, targets: Floats, origins: Floats | None = None) -> Floats:
        """Inputs for targets in any system, and origins as B, L, H; in degrees and metres."""
        source, origin = self.problem.source, self.problem.origin
        tail = np.empty((len(targets), 0))
        if origin and origins is not None:
            if origin.system == System.GEOCENTRIC:  # X, Y, Z on the axis do not say where north is
                origins = origins.copy()
                origins[:, 0] = origins[:, 0].clip(-_OFF_THE_AXIS_DEG, _OFF_THE_AXIS_DEG)
                origins = self._locate(Triple.plain(System.GEODETIC), origins, None).xyz
            tail = origin.write(origins)
        if system != source.system:
            scene = self._locate(Triple.plain(system), targets, self.horizon(tail))
            targets = scene.expressed(source.system)
        return np.hstack([source.write(targets), tail])

    def scene(self, given: Floats, horizon: Horizon | None = None) -> TrueTarget:
        """The truth of these very doubles."""
        return self._locate(self.problem.source, given[:, :3], horizon or self.horizon(given))

    def horizon(self, given: Floats) -> Horizon | None:
        if not (origin := self.problem.origin):
            return None
        exact = origin.read(given[:, -3:])
        if origin.system == System.GEOCENTRIC:
            return self.referee.horizon(exact)
        return self.referee.horizon_at(TrueGeodetic(*exact))

    def origins(self, given: Floats) -> Floats | None:
        """As B, L and H, in degrees and metres."""
        if not (origin := self.problem.origin):
            return None
        return self._locate(origin, given[:, -3:], None).expressed(System.GEODETIC)

    def answer(self, scene: TrueTarget) -> Floats:
        """What a perfect function would return."""
        return self.problem.result.write(scene.expressed(self.problem.result.system))

    @np.errstate(all="ignore")
    def miss(self, scene: TrueTarget, found: Floats) -> Floats:
        """The vector in metres from the true point to the one that was found."""
        system = self.problem.result.system
        if system == System.POLAR:
            found = self._excused(scene, found)
        point = self.problem.result.read(found)
        if system == System.GEODETIC:
            point = self.referee.geocentric(TrueGeodetic(*point))
        elif system == System.POLAR:
            point = offset(*point)
        true = scene.step if system.is_topocentric else scene.target
        assert true is not None
        return np.column_stack([value.high for value in minus(point, true)])

    @np.errstate(all="ignore")
    def distance(self, scene: TrueTarget, found: Floats) -> Floats:
        """Infinite if a result is not a number.

        A normal from the far side of the Earth reaches the same point, so H must be right too.
        """
        apart = np.linalg.norm(self.miss(scene, found), axis=1)
        return nan_as_inf(np.where(abs(up := self.up(scene, found)) > apart, abs(up), apart))

    @np.errstate(all="ignore")
    def up(self, scene: TrueTarget, found: Floats) -> Floats:
        """The error of H alone; NaN if H is not among the results."""
        if self.problem.result.system != System.GEODETIC:
            return np.full(len(found), np.nan)
        return (self.problem.result.coordinates[2].read(found[:, 2]) - scene.place.height).high

    def out_of_range(self, found: Floats) -> dict[str, Mask]:
        """By name. No double is exactly π, so radians may pass a limit by a last place."""
        beyond = {}
        for coordinate, values in zip(self.problem.result.coordinates, found.T, strict=True):
            if coordinate.word in _RANGES:
                low, high = np.multiply(_RANGES[coordinate.word], coordinate.half_turn)
                slack = np.spacing(high) if coordinate.unit else 0
                beyond[coordinate.name] = (values < low - slack) | (values > high + slack)
            elif coordinate.word == "range":
                beyond[coordinate.name] = values < 0
        return beyond

    def error(self, scene: TrueTarget, found: Floats) -> Floats:
        """The distance, but infinite for a result outside its range."""
        error = self.distance(scene, found)
        for beyond in self.out_of_range(found).values():
            error[beyond] = np.inf
        return error

    @np.errstate(all="ignore")
    def _locate(self, point: Triple, rows: Floats, horizon: Horizon | None) -> TrueTarget:
        exact, step = point.read(rows), None
        if point.system == System.GEODETIC:
            target = self.referee.geocentric(place := TrueGeodetic(*exact))
            return TrueTarget(target, place, horizon.local(target) if horizon else None)
        if point.system == System.GEOCENTRIC:
            target, step = exact, horizon.local(exact) if horizon else None
        else:
            assert horizon is not None
            step = exact if point.system == System.LOCAL else offset(*exact)
            target = horizon.moved(horizon.origin, step)
        return TrueTarget(target, self.referee.geodetic(target), step)

    @staticmethod
    def _excused(scene: TrueTarget, found: Floats) -> Floats:
        """A vertical line has no azimuth, and an empty one no angles. NaN may say so."""
        assert scene.step is not None
        north, east, up = (value.high for value in scene.step)
        vertical = np.hypot(north, east) < 2 * NO_DIRECTION_M + 1e-15 * abs(up)
        found = found.copy()
        found[vertical & np.isnan(found[:, 1]), 1] = 0.0
        found[vertical & (abs(up) < 2 * NO_DIRECTION_M) & np.isnan(found[:, 2]), 2] = 0.0
        return found
