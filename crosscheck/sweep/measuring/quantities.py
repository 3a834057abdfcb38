"""The quantities of an input that may tell misses from hits, such as z, |lat| or the range."""

import numpy as np

from crosscheck.converters.problem import System
from crosscheck.diagnosis.reference import TrueTarget
from crosscheck.records import Floats
from crosscheck.sweep.space.region import Region

ANGLES = {"lat", "lon", "|lat|", "|lon|", "azimuth", "zenith", "elevation"}
ANGLES |= {"lat0", "lon0", "|lat0|", "|lon − lon0|"}
"""These are in degrees, and all the others in metres."""


def quantities(region: Region, given: Floats, truth: TrueTarget) -> dict[str, Floats]:
    """By name. Of those that tell misses from hits equally well, the earlier is named.

    A line's quantities start with those that the signature names, which the user knows best.
    """
    problem = region.reference.problem
    geocentric, geodetic = _geocentric(truth), _geodetic(region, truth)
    of_target = geodetic | geocentric
    if problem.source.system == System.GEOCENTRIC:
        of_target = geocentric | geodetic
    if not problem.is_topocentric:
        return of_target
    named = [each.word for each in (*problem.source.coordinates, *problem.result.coordinates)]
    of_line = dict(sorted(_of_lines(truth).items(), key=lambda item: item[0] not in named))
    if not problem.depends_on_origin:
        return of_line
    return of_line | _of_origins(region, given, geodetic["lon"]) | of_target


def values(region: Region, given: Floats, truth: TrueTarget) -> Floats:
    """A row for each input, and a column for each of `quantities`."""
    return np.column_stack(list(quantities(region, given, truth).values()))


def _geocentric(truth: TrueTarget) -> dict[str, Floats]:
    x, y, z = truth.expressed(System.GEOCENTRIC).T
    return {"√(x² + y²)": np.hypot(x, y), "x": x, "y": y, "z": z, "|x| − |y|": abs(x) - abs(y)}


def _geodetic(region: Region, truth: TrueTarget) -> dict[str, Floats]:
    lat, lon, height = truth.expressed(System.GEODETIC).T
    lon = region.targets.as_typed(lon)
    return {
        "lat": lat,
        "lon": lon,
        "h": height,
        "|lat|": abs(lat),
        "|lon|": abs(lon),
        "|h|": abs(height),
    }


def _of_lines(truth: TrueTarget) -> dict[str, Floats]:
    north, east, up = components = truth.expressed(System.LOCAL).T
    s, azimuth, zenith = truth.expressed(System.POLAR).T
    return {
        "range": s,
        "√(north² + east²)": np.hypot(north, east),
        "north": north,
        "east": east,
        "up": up,
        "|north|": abs(north),
        "|east|": abs(east),
        "|up|": abs(up),
        "azimuth": azimuth,
        "zenith": zenith,
        "elevation": 90 - zenith,
        # Some libraries treat a small north, east or up as zero.
        "a smallest non-zero component": np.where(components == 0, s, abs(components)).min(axis=0),
    }


def _of_origins(region: Region, given: Floats, target_lon: Floats) -> dict[str, Floats]:
    origins = region.reference.origins(given)
    assert origins is not None
    lat0, lon0, height0 = origins.T
    lon0 = region.targets.as_typed(lon0)
    return {
        "lat0": lat0,
        "lon0": lon0,
        "h0": height0,
        "|lat0|": abs(lat0),
        "|lon − lon0|": abs(target_lon - lon0),
    }
