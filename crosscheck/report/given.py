"""The B, L and H that the input gives, compared with the referee's."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from crosscheck.dataset import Given, Stations, at_most_median
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.ground import is_earthlike
from crosscheck.judge.metric import Truth, truth_at
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.records import Floats, Integers, Mask
from crosscheck.report.standard_ellipsoids import agreeing_ellipsoids

LAT, LON, HEIGHT = range(3)
RESULTS = ("", "agrees", "unreadable", "differs")

_ROUNDED_M = 10.0  # farther from the truth, a short number such as 49.8 is taken for a misprint
_GEOID_M = (-107.0, 86.0)  # its lowest and highest, south of India and in New Guinea
# The geoid is taken to change by at most this many metres times the root of the distance in km:
# 6 m over 10 km, and 28 m over 200 km.
_GEOID_CHANGE = 2.0
_LEVEL_GEOID_M = 30e3  # only in a network this small can the geoid look like one offset
_MOST_AGREEING = 0.1  # of heights above sea level, those where the geoid is near the ellipsoid
_LEAST_SEPARATION_M = 1.0  # a smaller difference is more likely another solution than a geoid


class Expected:
    """The referee's B, L and H of each station, in degrees and metres, collected chunk by chunk."""

    def __init__(self, rows: int, has_given: bool) -> None:
        self.values: Floats = np.empty((rows, 3))
        self.metres_per_unit: Floats = np.ones((rows if has_given else 0, 3))
        """On the ground, in a degree of B or L and a metre of H. Empty if nothing is given."""

    def add(self, rows: Integers | slice, truth: Truth, defined: Mask) -> None:
        lat, lon, height = truth.rounded
        values = np.column_stack([np.degrees(lat), np.degrees(lon), height])
        self.values[rows] = np.where(defined[:, None], values, np.nan)
        if self.metres_per_unit.size:
            self.metres_per_unit[rows, LAT] = truth.north_scale * (np.pi / 180)
            self.metres_per_unit[rows, LON] = truth.east_scale * (np.pi / 180)


@dataclass(frozen=True)
class Misses:
    """The difference of each given B, L and H, of shape (n, 3). It is NaN if there is no value."""

    expected: Floats
    """The referee's, in degrees and metres."""
    metres: Floats
    """Given minus expected: to the north, to the east and up."""
    allowed: Floats

    @property
    def differs(self) -> Mask:
        return abs(self.metres) > self.allowed


@dataclass(frozen=True)
class CommonCause:
    """What all the rows have in common."""

    ellipsoids: list[str]
    """The ellipsoids on which every given value agrees."""
    counted_west: Mask
    """The rows whose L agrees only with the opposite sign, if most rows are such."""
    height_offset: float | None

    @property
    def explained(self) -> Mask:
        """Which differences of B, L and H these causes explain, of shape (n, 3)."""
        explained = np.full((len(self.counted_west), 3), bool(self.ellipsoids))
        explained[:, LON] |= self.counted_west
        explained[:, HEIGHT] |= self.height_offset is not None
        return explained


@dataclass(frozen=True)
class GivenCheck:
    given: Given
    digits: Floats
    """The last digit of each value, or the usual one of its column if that is finer."""
    misses: Misses
    unreadable: Mask
    results: Integers
    """For each station, an index into `RESULTS`."""
    shared: CommonCause
    sea_level: tuple[float, float] | None
    """For heights that could be above sea level, and so are not judged: the least and the
    greatest of their differences, in metres."""
    near_centre: Mask
    """The stations that give a value, and have no B, L and H to compare it with."""

    @property
    def counts(self) -> dict[str, int]:
        return {name: int((self.results == RESULTS.index(name)).sum()) for name in RESULTS[1:]}

    @property
    def checked(self) -> int:
        return int(np.count_nonzero(self.results))

    @property
    def columns(self) -> dict[str, Any]:
        """The columns that are added to `stations.csv`."""
        metres = self.misses.metres
        distance = np.hypot.reduce(np.nan_to_num(metres), axis=1)
        return {
            "given_lat_deg": self.given.values[:, LAT],
            "given_lon_deg": self.given.values[:, LON],
            "given_height_m": self.given.values[:, HEIGHT],
            "given_miss_m": np.where(np.isnan(metres).all(axis=1), np.nan, distance),
            "given_result": pd.Categorical.from_codes(self.results, pd.Index(RESULTS)),
        }


@np.errstate(all="ignore")
def check_given(stations: Stations, expected: Expected, panel: Panel) -> GivenCheck | None:
    """None if the input gives no B, L or H."""
    given = stations.given
    if given is None:
        return None
    digits = _Digits.of(given)
    misses = _misses(expected, given, digits, slice(None), panel.tolerance)
    ellipsoids = _agreeing_ellipsoids(stations.xyz, given, digits, misses, panel)

    sea_level = None
    up = misses.metres[:, HEIGHT]
    doubtful = ~np.isnan(up) & ~given.is_ellipsoidal & is_earthlike(panel.ellipsoid)
    if not ellipsoids and _like_a_geoid(stations.xyz, misses, doubtful):
        sea_level = float(up[doubtful].min()), float(up[doubtful].max())
        misses.metres[doubtful, HEIGHT] = np.nan  # from here on, as if they were not given

    unreadable = (given.texts != "") & np.isnan(given.values)
    results = np.select(
        [misses.differs.any(axis=1), unreadable.any(axis=1), ~np.isnan(misses.metres).all(axis=1)],
        [RESULTS.index("differs"), RESULTS.index("unreadable"), RESULTS.index("agrees")],
    ).astype(np.int8)
    shared = CommonCause(
        ellipsoids, _counted_west(stations.xyz, given, misses), _height_offset(misses)
    )
    near_centre = np.isnan(expected.values[:, LAT]) & given.is_filled.any(axis=1)
    return GivenCheck(
        given, digits.values, misses, unreadable, results, shared, sea_level, near_centre
    )


class _Digits(NamedTuple):
    """The last digits of each row, but none coarser than what half of its column has."""

    values: Floats
    xyz: Floats
    """The sum for X, Y and Z."""

    @classmethod
    def of(cls, given: Given) -> "_Digits":
        def usual(column: Floats) -> Floats:
            tables = np.split(column, np.cumsum(given.table_sizes)[:-1])
            return np.concatenate(list(map(at_most_median, tables)))

        values = np.column_stack(list(map(usual, given.digits.T)))
        return cls(values, np.sum(list(map(usual, given.xyz_digits.T)), axis=0))


def _misses(
    expected: Expected, given: Given, usual: _Digits, rows: Integers | slice, tolerance: float
) -> Misses:
    """A value may differ by a unit of its last digit, plus those of X, Y, Z, plus the tolerance.

    Half a unit would be too strict, because real lists truncate digits as well as round them. A
    stored number, which has lost its last zeros, agrees if it is correctly rounded. A number with
    fewer digits than its column may be cut short, so it gets at most `_ROUNDED_M`, or what the
    usual digits of its column get, if that is more.
    """
    values, metres_per_unit = given.values[rows], expected.metres_per_unit
    misses = values - expected.values
    misses[:, LON] = _longitude_difference(values[:, LON], expected.values[:, LON])
    misses *= metres_per_unit
    own = np.maximum(given.digits[rows], given.own_digits[rows] / 2) * metres_per_unit
    own += given.xyz_digits[rows].sum(axis=1, keepdims=True) + tolerance
    np.minimum(own, _ROUNDED_M, out=own)
    by_column = usual.values[rows] * metres_per_unit + (usual.xyz[rows, None] + tolerance)
    return Misses(expected.values, misses, np.maximum(own, by_column, out=own))


def _longitude_difference(lon: Floats, expected: Floats) -> Floats:
    """The difference in degrees, reduced to ±180°. A longitude beyond ±360° is not reduced."""
    difference = lon - expected
    return np.where(abs(lon) <= 360, difference - 360 * np.rint(difference / 360), difference)


def _agreeing_ellipsoids(
    xyz: Floats, given: Given, usual: _Digits, misses: Misses, panel: Panel
) -> list[str]:
    """The ellipsoids on which every row agrees. They are tried only if most rows differ."""
    differing = np.flatnonzero(misses.differs.any(axis=1))
    compared = (~np.isnan(misses.metres)).any(axis=1).sum()
    if 2 * len(differing) <= compared:
        return []

    def agrees(ellipsoid: Ellipsoid, rows: Integers) -> bool:
        points, expected = xyz[rows], Expected(len(rows), has_given=True)
        truth = truth_at(points, ellipsoid)
        expected.add(slice(None), truth, is_defined(points, ellipsoid))
        return not _misses(expected, given, usual, rows, panel.tolerance).differs.any()

    return agreeing_ellipsoids(agrees, differing, len(xyz))


def _counted_west(xyz: Floats, given: Given, misses: Misses) -> Mask:
    turn = _longitude_difference(-given.values[:, LON], misses.expected[:, LON])
    agrees = abs(np.radians(turn) * np.hypot(xyz[:, 0], xyz[:, 1])) <= misses.allowed[:, LON]
    rows: Mask = agrees & misses.differs[:, LON]
    return rows & bool(2 * rows.sum() > (~np.isnan(misses.metres[:, LON])).sum())


def _height_offset(misses: Misses) -> float | None:
    """The one offset that would make every H agree, if there is one."""
    known = ~np.isnan(misses.metres[:, HEIGHT])
    up, allowed = misses.metres[known, HEIGHT], misses.allowed[known, HEIGHT]
    if len(up) < 2 or not _mostly_differs(misses, HEIGHT):
        return None
    least, most = (up - allowed).max(), (up + allowed).min()
    return round(float(np.median(up).clip(least, most)), 3) if least <= most else None


def _like_a_geoid(xyz: Floats, misses: Misses, known: Mask) -> bool:
    """Whether the given heights of the `known` rows could be above sea level.

    Those are lower by the height of the geoid, so the differences must look like the geoid.
    """
    geoid, allowed = -misses.metres[known, HEIGHT], misses.allowed[known, HEIGHT]
    if len(geoid) < 2 or (abs(geoid) <= allowed).mean() > _MOST_AGREEING:
        return False
    is_in_range = _GEOID_M[0] <= geoid.min() and geoid.max() <= _GEOID_M[1]
    is_large = np.median(abs(geoid)) > _LEAST_SEPARATION_M
    is_wide = np.ptp(xyz[known], axis=0).max() > _LEVEL_GEOID_M
    is_too_level = is_wide and _height_offset(misses) is not None
    return bool(is_in_range and is_large and not is_too_level) and _changes_slowly(
        xyz[known], geoid, allowed
    )


def _changes_slowly(xyz: Floats, geoid: Floats, allowed: Floats) -> bool:
    """Compare each station with the next by X, by Y and by Z. This finds close pairs cheaply."""
    for axis in range(3):
        order = np.argsort(xyz[:, axis])
        one, other = order[:-1], order[1:]
        kilometres = np.linalg.norm(xyz[one] - xyz[other], axis=1) / 1e3
        limit = _GEOID_CHANGE * np.sqrt(kilometres) + allowed[one] + allowed[other]
        if (abs(geoid[one] - geoid[other]) > limit).any():
            return False
    return True


def _mostly_differs(misses: Misses, column: int) -> bool:
    return bool(2 * misses.differs[:, column].sum() > (~np.isnan(misses.metres[:, column])).sum())
