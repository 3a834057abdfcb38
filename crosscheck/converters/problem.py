"""The coordinates that a signature may name, their units, and the conversions between them.

An input is a row of `given`: the three coordinates of the target, and then those of the origin if
there is one. An answer is a row of `found`: three results, NaN for one that is not returned.
Both are in the units of the signature, and in the order of `AXES`.
"""

import re
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from crosscheck.records import Floats
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.double_double_angles import DEGREE, PI
from crosscheck.solvers.referee import Vector

TARGET, ORIGIN = slice(0, 3), slice(3, 6)
"""Their columns in `given`."""


class System(StrEnum):
    GEOCENTRIC = "geocentric"
    GEODETIC = "geodetic"
    LOCAL = "local"
    POLAR = "polar"

    @property
    def is_topocentric(self) -> bool:
        return self in (System.LOCAL, System.POLAR)


AXES = {
    System.GEOCENTRIC: ("x", "y", "z"),
    System.GEODETIC: ("lat", "lon", "h"),
    System.LOCAL: ("north", "east", "up"),
    System.POLAR: ("range", "azimuth", "zenith"),
}
OPPOSITES = {"depth": "h", "down": "up", "elevation": "zenith"}
"""Names of coordinates that are measured in the opposite direction along an axis."""

_ANGULAR_AXES = ("lat", "lon", "azimuth", "zenith")
_NAME = re.compile(r"(?P<word>[a-z]+)(?P<of_origin>0?)(?P<unit>_rad|_km|)")
_REFEREES_ZERO = 1e-20  # in degrees or metres: the referee's error where the true value is 0


@dataclass(frozen=True)
class Coordinate:
    """`word` is a name in `AXES` or `OPPOSITES`; `unit` is empty, `_rad` or `_km`."""

    word: str
    unit: str = ""
    of_origin: bool = False

    @classmethod
    def named(cls, name: str) -> "Coordinate | None":
        """The coordinate that a name in a signature stands for, if there is one.

        >>> Coordinate.named("lat0_rad"), Coordinate.named("lat_km")
        (Coordinate(word='lat', unit='_rad', of_origin=True), None)
        """
        match = _NAME.fullmatch(name)
        if not match:
            return None
        found = cls(match["word"], match["unit"], bool(match["of_origin"]))
        if not any(found.axis in axes for axes in AXES.values()):
            return None
        if found.unit not in ("", "_rad" if found.is_angle else "_km"):
            return None
        if found.of_origin and found.system.is_topocentric:
            return None
        return found

    @property
    def name(self) -> str:
        return self.word + ("0" if self.of_origin else "") + self.unit

    @property
    def axis(self) -> str:
        return OPPOSITES.get(self.word, self.word)

    @property
    def system(self) -> System:
        return next(system for system, axes in AXES.items() if self.axis in axes)

    @property
    def is_angle(self) -> bool:
        return self.axis in _ANGULAR_AXES

    @property
    def is_periodic(self) -> bool:
        """Whether a full turn brings it back to the same point."""
        return self.word in ("lon", "azimuth")

    @property
    def half_turn(self) -> float:
        """180° in the unit of this angle."""
        return np.pi if self.unit else 180.0

    @property
    def unit_size(self) -> float:
        """Its unit, in radians or metres."""
        if self.is_angle:
            return np.pi / self.half_turn
        return 1000.0 if self.unit else 1.0

    @property
    def symbol(self) -> str:
        """The symbol of its unit, to follow a number."""
        if self.is_angle:
            return " rad" if self.unit else "°"
        return " km" if self.unit else " m"

    def read(self, values: Floats) -> DoubleDouble:
        """Its axis in radians or metres, with every bit of these values."""
        exact = DoubleDouble.of(values + 0.0)  # the sum turns −0 into 0
        if self.is_angle and not self.unit:
            exact = exact * DEGREE
        elif self.unit == "_km":
            exact = exact * 1000.0
        if self.word == "elevation":
            return PI * 0.5 - exact
        return -exact if self.word in OPPOSITES else exact

    def write(self, values: Floats) -> Floats:
        """Its values, from those of its axis in degrees or metres."""
        if self.word in OPPOSITES:
            values = 90 - values if self.word == "elevation" else -values
        if self.unit:
            return np.radians(values) if self.unit == "_rad" else values / 1000
        return values


@dataclass(frozen=True)
class Triple:
    """The three coordinates of a point, in the order of their system's `AXES`."""

    coordinates: tuple[Coordinate, ...]

    @classmethod
    def plain(cls, system: System, of_origin: bool = False) -> "Triple":
        """A system's own axes, in degrees and metres."""
        return cls(tuple(Coordinate(word, of_origin=of_origin) for word in AXES[system]))

    @property
    def system(self) -> System:
        return self.coordinates[0].system

    @property
    def names(self) -> list[str]:
        return [coordinate.name for coordinate in self.coordinates]

    def read(self, rows: Floats) -> Vector:
        """As `Coordinate.read`, for a point to a row."""
        one, two, three = (c.read(v) for c, v in zip(self.coordinates, rows.T, strict=True))
        return one, two, three

    def write(self, rows: Floats) -> Floats:
        """As `Coordinate.write`, for a point to a row."""
        return np.column_stack([c.write(v) for c, v in zip(self.coordinates, rows.T, strict=True)])


def rounded(system: System, exact: Vector) -> Floats:
    """The referee's values as rows of doubles, in degrees and metres."""
    pairs = zip(AXES[system], exact, strict=True)
    rows = np.column_stack([(v / DEGREE if axis in _ANGULAR_AXES else v).high for axis, v in pairs])
    return np.where(abs(rows) < _REFEREES_ZERO, 0.0, rows)


@dataclass(frozen=True)
class Problem:
    """What a converter takes and what it gives."""

    source: Triple
    result: Triple
    origin: Triple | None = None
    passes_origin: bool = False
    """False if the origin is fixed, or only serves to place the target in its band."""
    returned: tuple[int, ...] = (0, 1, 2)
    """The columns of `result` that the converter gives."""

    @property
    def title(self) -> str:
        return f"{self.source.system} to {self.result.system}"

    @property
    def names(self) -> list[str]:
        """Of the columns of `given`."""
        return self.source.names + (self.origin.names if self.origin else [])

    @property
    def passed(self) -> tuple[Coordinate, ...]:
        """The columns of `given` that the converter gets."""
        if self.origin and self.passes_origin:
            return self.source.coordinates + self.origin.coordinates
        return self.source.coordinates

    @property
    def depends_on_origin(self) -> bool:
        return self.source.system.is_topocentric != self.result.system.is_topocentric

    @property
    def is_topocentric(self) -> bool:
        return self.source.system.is_topocentric or self.result.system.is_topocentric

    def with_unseen_origin(self) -> "Problem":
        """The same, with an origin in `given` that the converter does not get, if it had none."""
        if self.origin:
            return self
        return replace(self, origin=Triple.plain(System.GEODETIC, of_origin=True))


TO_GEODETIC = Problem(Triple.plain(System.GEOCENTRIC), Triple.plain(System.GEODETIC))
