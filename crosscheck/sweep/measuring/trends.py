"""How a candidate's error changes when one quantity of a miss is changed, and the others are kept.

An error that ignores the height, or vanishes at the equator, points at one term of a formula. A
trend is only what was measured on these few inputs. It names no cause.
"""

from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from crosscheck.converters.problem import ORIGIN, System
from crosscheck.judge.metric import ROUNDING, spacing
from crosscheck.records import Floats, Integers, Mask
from crosscheck.sweep.measuring.evidence import Trend, TrendKind
from crosscheck.sweep.space.domain import Interval
from crosscheck.sweep.space.region import Region

NUDGES_DEG = (-3e-4, -2e-4, -1e-4, 1e-4, 2e-4, 3e-4)
"""Some metres on the ground: single precision resolves it, and a formula hardly changes."""

_SHARES = np.array([0.07, 0.31, 0.58, 0.83, 0.96])  # of a range; none gives a round angle
_FACTORS = np.array([0.01, 0.1, 0.3, 3, 10, 100])  # of a length
_FEWEST_VALUES = 3  # fewer say nothing of a trend
_SAME = 1e-6  # of the error: a smaller change is ignored, even across a small domain
_NEAR = 0.05  # of the error: the allowed deviation from a power law
_WIDE = 5  # such a law must hold for lengths that differ by this factor
_JUMP = 0.1  # of the error: no smooth formula changes it this much in a tiny step
_VANISHED = 1e-3  # of the error: what is left must be less, and within the tolerance
_POWERS = {TrendKind.PROPORTIONAL: 1, TrendKind.SQUARE: 2, TrendKind.CUBE: 3}


class _Role(IntEnum):
    """Why a value is tried."""

    ROUND = auto()
    ORDINARY = auto()
    NUDGE = auto()


class _Quantity(NamedTuple):
    """A coordinate of the target or of the origin, in degrees or metres."""

    name: str
    column: int
    round_values: range
    """Where the terms of formulas vanish."""
    limits: Interval | None
    is_angle: bool = True
    of_origin: bool = False


class _Change(NamedTuple):
    quantity: _Quantity
    role: _Role
    value: float


class Variations:
    """Inputs that each differ from one miss in one quantity. Some may lie outside the domain."""

    def __init__(self, region: Region, miss: Floats) -> None:
        """`miss` is an array of one input."""
        reference = region.reference
        system = System.POLAR if reference.problem.is_topocentric else System.GEODETIC
        target, origin = reference.solve(miss).expressed(system), reference.origins(miss)
        self._starts: dict[_Quantity, float] = {}
        for quantity in _quantities(region):
            point = origin if quantity.of_origin and origin is not None else target
            self._starts[quantity] = float(point[0, quantity.column])
        self._changes = [
            change
            for quantity, start in self._starts.items()
            for change in _changes(quantity, start)
        ]
        targets = np.repeat(target, len(self._changes), axis=0)
        origins = None if origin is None else np.repeat(origin, len(self._changes), axis=0)
        for row, (quantity, _, value) in enumerate(self._changes):
            points = origins if quantity.of_origin and origins is not None else targets
            points[row, quantity.column] = value
        self.given = reference.given(system, targets, origins)
        keeps_origin = [not change.quantity.of_origin for change in self._changes]
        self.given[keeps_origin, ORIGIN] = miss[0, ORIGIN]  # to the last bit
        self.truth = reference.solve(self.given)

    def trends(self, errors: Floats, miss_error: float, tolerance: float) -> list[Trend]:
        """`errors` are those at `given`, with NaN for an input that was not tried."""
        values = np.array([change.value for change in self._changes])
        roles = np.array([change.role for change in self._changes])
        rounding = np.minimum(ROUNDING * spacing(self.truth.xyz), _NEAR * miss_error)
        trends = []
        for quantity, start in self._starts.items():
            own = ~np.isnan(errors) & [change.quantity == quantity for change in self._changes]
            series = _Series(start, miss_error, values[own], roles[own], errors[own], rounding[own])
            if trend := _trend(quantity, series, tolerance):
                trends.append(trend)
        return trends


def _quantities(region: Region) -> list[_Quantity]:
    """A line is changed in its own horizon, and moves with its origin."""
    problem, targets, origins = region.reference.problem, region.targets, region.origins
    latitudes, longitudes, zero = range(-90, 91, 45), range(-180, 361, 90), range(1)
    if not problem.is_topocentric:
        return [
            _Quantity("the latitude", 0, latitudes, targets.latitudes),
            _Quantity("the longitude", 1, longitudes, targets.longitudes),
            _Quantity("the height", 2, zero, targets.heights, is_angle=False),
        ]
    quantities = [
        _Quantity("the range", 0, zero, region.lengths, is_angle=False),
        _Quantity("the azimuth", 1, range(0, 360, 45), Interval(0, 360)),
        _Quantity("the zenith distance", 2, range(0, 181, 45), Interval(0, 180)),
    ]
    if problem.passes_origin and origins and not region.domain.origin:
        quantities += [
            _Quantity("the origin's latitude", 0, latitudes, origins.latitudes, of_origin=True),
            _Quantity("the origin's longitude", 1, longitudes, origins.longitudes, of_origin=True),
            _Quantity("the origin's height", 2, zero, origins.heights, False, of_origin=True),
        ]
    return quantities


def _changes(quantity: _Quantity, start: float) -> list[_Change]:
    """The values that a quantity takes in place of `start`."""
    values = {_Role.ROUND: np.array(quantity.round_values), _Role.ORDINARY: np.empty(0)}
    if quantity.limits:
        low, high = quantity.limits
        values[_Role.ORDINARY] = low + _SHARES * (high - low)
    if quantity.is_angle:
        values[_Role.NUDGE] = start + np.array(NUDGES_DEG)
    else:
        values[_Role.ORDINARY] = np.append(values[_Role.ORDINARY], start * _FACTORS)
    changes = [
        _Change(quantity, role, float(value))
        for role, own_values in values.items()
        for value in own_values
        if value != start
    ]
    if quantity.is_angle and quantity.limits:  # or a longitude would be tried in two turns
        low, high = quantity.limits
        return [change for change in changes if low <= change.value <= high]
    return changes


class _Series(NamedTuple):
    """One quantity's value and the error at the miss, and then at each of its changes."""

    start: float
    start_error: float
    values: Floats
    roles: Integers
    errors: Floats
    rounding: Floats

    def follows(self, expected: Floats | float, share: float) -> Mask:
        """Whether each error is the expected one, to this share of it."""
        return np.asarray(abs(self.errors - expected) <= share * expected + self.rounding)


def _trend(quantity: _Quantity, series: _Series, tolerance: float) -> Trend | None:
    """The first of the kinds of trend that the errors show."""
    is_ordinary = series.roles == _Role.ORDINARY
    if len(np.unique(series.values[is_ordinary])) < _FEWEST_VALUES:
        return None
    if series.follows(series.start_error, _SAME).all():
        return Trend(TrendKind.SAME, quantity.name)
    if not quantity.is_angle and (kind := _proportion(series)):
        return Trend(kind, quantity.name)
    jumps = ~series.follows(series.start_error, _JUMP) & np.isfinite(series.errors)
    if np.count_nonzero(jumps & (series.roles == _Role.NUDGE)) >= _FEWEST_VALUES:
        return Trend(TrendKind.JUMPS, quantity.name)
    has_vanished = series.errors <= min(tolerance, _VANISHED * series.start_error)
    if has_vanished.any() and (series.roles[has_vanished] == _Role.ROUND).all():
        zeros = tuple(series.values[has_vanished].tolist())
        return Trend(TrendKind.VANISHES, quantity.name, zeros, quantity.is_angle)
    return None


def _proportion(series: _Series) -> TrendKind | None:
    """The power of a length to which the error is proportional, if there is one."""
    sizes = abs(series.values[series.values != 0])
    if not series.start or sizes.max() < _WIDE * sizes.min():
        return None
    for kind, power in _POWERS.items():
        expected = series.start_error * abs(series.values / series.start) ** power
        if series.follows(expected, _NEAR).all():
            return kind
    return None
