"""The domain that the user states: where a converter is meant to work.

The heights of the targets are not here. They are the bands of the `Plan`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crosscheck.ellipsoid import REACH_M
from crosscheck.errors import InputError
from crosscheck.sweep.space.sampling import BANDS

HIGHEST_M = 0.9 * REACH_M
"""With the Earth's radius, this stays within the distance at which the referee is tested."""
WIDEST_MARGIN = 0.01
"""A fraction of a range, at each end. Otherwise a coarse tolerance would leave only its middle."""


class Interval(NamedTuple):
    """Both ends belong to it."""

    low: float
    high: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    @property
    def widest_margin(self) -> float:
        return WIDEST_MARGIN * (self.high - self.low)

    @property
    def is_empty(self) -> bool:
        return self.low > self.high

    def within(self, low: float, high: float) -> "Interval":
        """The part of it that lies between these limits."""
        return Interval(max(self.low, low), min(self.high, high))

    def inset(self, below: float, above: float) -> "Interval":
        """With its ends moved inwards, each by no more than the widest margin.

        >>> Interval(0, 1000).inset(1, 700)
        Interval(low=1, high=990.0)
        """
        widest = self.widest_margin
        return Interval(self.low + min(below, widest), self.high - min(above, widest))


ALL_LATITUDES, ALL_LONGITUDES = Interval(-90.0, 90.0), Interval(-180.0, 180.0)
SURFACE_HEIGHTS = Interval(BANDS["surface"].low, BANDS["surface"].high)


class Place(NamedTuple):
    """B and L in degrees, and H in metres."""

    lat: float
    lon: float
    height: float


@dataclass(frozen=True)
class Domain:
    """In degrees and metres. What the user has not stated is None."""

    latitudes: Interval | None = None
    longitudes: Interval | None = None
    origin_heights: Interval | None = None
    lengths: Interval | None = None
    origin: Place | None = None

    @property
    def is_stated(self) -> bool:
        return self != Domain()

    @property
    def heights_of_origins(self) -> Interval:
        """Whether they are stated, fixed or left to the default."""
        if self.origin:
            return Interval(self.origin.height, self.origin.height)
        return self.origin_heights or SURFACE_HEIGHTS


def read_domain(
    latitudes: Sequence[float] | None = None,
    longitudes: Sequence[float] | None = None,
    origin_heights: Sequence[float] | None = None,
    lengths: Sequence[float] | None = None,
    origin: Sequence[float] | None = None,
) -> Domain:
    """The user's options as a domain. One that is impossible or empty is refused."""
    domain = Domain(
        _interval(
            "latitudes",
            latitudes,
            ALL_LATITUDES,
            "Give the southern limit first, in degrees from -90 to 90, such as 34 72.",
        ),
        _longitudes(longitudes),
        _interval(
            "origin heights",
            origin_heights,
            Interval(-HIGHEST_M, HIGHEST_M),
            f"Give the lower limit first, in metres and up to {HIGHEST_M:g}, such as -100 9000.",
        ),
        _interval(
            "lengths",
            lengths,
            Interval(0, 2 * REACH_M),
            f"Give the shorter length first, in metres from 0 to {2 * REACH_M:g}, such as 0 100.",
        ),
        _origin(origin),
    )
    _refuse_an_origin_outside(domain)
    return domain


def numbers_of(values: Sequence[float], count: int) -> list[float]:
    """As floats. If they are not `count` numbers, the result is NaN, which no limit accepts."""
    try:
        numbers = [] if isinstance(values, str) else [float(value) for value in values]
    except (TypeError, ValueError):
        numbers = []
    return numbers if len(numbers) == count else [math.nan] * count


def _interval(
    name: str, ends: Sequence[float] | None, limits: Interval, remedy: str
) -> Interval | None:
    if ends is None:
        return None
    low, high = numbers_of(ends, 2)
    if not limits.low <= low <= high <= limits.high:
        raise InputError(f"impossible {name} {ends!r}. {remedy}")
    return Interval(low, high)


def _longitudes(ends: Sequence[float] | None) -> Interval | None:
    remedy = (
        "Give the western limit first, in degrees from -360 to 360 and at most one turn "
        "apart, such as -25 45. Across the 180° meridian, write 170 190."
    )
    longitudes = _interval("longitudes", ends, Interval(-360, 360), remedy)
    if longitudes and longitudes.high - longitudes.low > 360:
        raise InputError(f"impossible longitudes {ends!r}. {remedy}")
    return longitudes


def _origin(values: Sequence[float] | None) -> Place | None:
    if values is None:
        return None
    origin = Place(*numbers_of(values, 3))
    if not (abs(origin.lat) <= 90 and abs(origin.lon) <= 360 and abs(origin.height) <= HIGHEST_M):
        raise InputError(
            f"impossible origin {values!r}. Give its latitude and longitude in degrees, and its "
            "height in metres, such as 50.4 30.5 180."
        )
    return origin


def _refuse_an_origin_outside(domain: Domain) -> None:
    """The other limits also apply to a fixed origin."""
    if not domain.origin:
        return
    for name, value, limits in (
        ("latitudes", domain.origin.lat, domain.latitudes),
        ("longitudes", domain.origin.lon, domain.longitudes),
        ("origin heights", domain.origin.height, domain.origin_heights),
    ):
        if limits and not limits.low <= value <= limits.high:
            raise InputError(
                f"the domain is empty: the origin's {value:g} is outside the {name} "
                f"{limits.low:g} … {limits.high:g}. Move the origin, or widen the limits."
            )
