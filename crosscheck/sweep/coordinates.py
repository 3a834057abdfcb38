"""The names that a signature may use, and their units."""

import re
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from crosscheck.records import Floats
from crosscheck.solvers.referee import Vector
from crosscheck.solvers.wide import Wide
from crosscheck.solvers.wide_angles import DEGREE, PI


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
ANGLES = ("lat", "lon", "azimuth", "zenith")


@dataclass(frozen=True)
class Coordinate:
    """`word` is a name in `AXES` or `OPPOSITES`; `unit` is empty, `_rad` or `_km`."""

    word: str
    unit: str = ""
    of_origin: bool = False

    @classmethod
    def named(cls, name: str) -> "Coordinate | None":
        """
        >>> Coordinate.named("lat0_rad"), Coordinate.named("lat_km")
        (Coordinate(word='lat', unit='_rad', of_origin=True), None)
        """
        match = re.fullmatch(r"([a-z]+)(0?)(_rad|_km|)", name)
        if not match:
            return None
        found = cls(match[1], match[3], bool(match[2]))
        known = any(found.axis in axes for axes in AXES.values())
        if not known or found.unit not in ("", found.other_unit):
            return None
        return None if found.of_origin and found.system.is_topocentric else found

    @property
    def name(self) -> str:
        return self.word + "0" * self.of_origin + self.unit

    @property
    def axis(self) -> str:
        return OPPOSITES.get(self.word, self.word)

    @property
    def system(self) -> System:
        return next(system for system, axes in AXES.items() if self.axis in axes)

    @property
    def other_unit(self) -> str:
        return "_rad" if self.axis in ANGLES else "_km"

    @property
    def half_turn(self) -> float:
        return np.pi if self.unit else 180.0

    def read(self, values: Floats) -> Wide:
        """Its axis in radians or metres, with every bit of these values."""
        exact = Wide.of(values + 0.0)
        if self.axis in ANGLES and not self.unit:
            exact = exact * DEGREE
        elif self.unit == "_km":
            exact = exact * 1000.0
        if self.word == "elevation":
            return PI * 0.5 - exact
        return -exact if self.word in OPPOSITES else exact

    def write(self, values: Floats) -> Floats:
        """From its axis in degrees or metres."""
        if self.word in OPPOSITES:
            values = 90 - values if self.word == "elevation" else -values
        if self.unit:
            return np.radians(values) if self.unit == "_rad" else values / 1000
        return values


@dataclass(frozen=True)
class Triple:
    """Three coordinates, in the order of their system's `AXES`."""

    coordinates: tuple[Coordinate, ...]

    @classmethod
    def plain(cls, system: System, of_origin: bool = False) -> "Triple":
        return cls(tuple(Coordinate(word, of_origin=of_origin) for word in AXES[system]))

    @property
    def system(self) -> System:
        return self.coordinates[0].system

    @property
    def names(self) -> list[str]:
        return [coordinate.name for coordinate in self.coordinates]

    def read(self, rows: Floats) -> Vector:
        one, two, three = (c.read(v) for c, v in zip(self.coordinates, rows.T, strict=True))
        return one, two, three

    def write(self, rows: Floats) -> Floats:
        return np.column_stack([c.write(v) for c, v in zip(self.coordinates, rows.T, strict=True)])


def rounded(system: System, exact: Vector) -> Floats:
    """Rows in degrees and metres. What the referee's own error leaves of a zero is zero."""
    pairs = zip(AXES[system], exact, strict=True)
    rows = np.column_stack([(v / DEGREE if axis in ANGLES else v).high for axis, v in pairs])
    return np.where(abs(rows) < 1e-20, 0.0, rows)
