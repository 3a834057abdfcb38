"""One band of a domain, as one problem sees it. A `Region` keeps inputs within it.

An input that is given as B, L, H may lie on an edge, and never beyond it. One in other coordinates
stays inside by the tolerance, since the converter's own B, L and H may be off by that much. This
margin is at most 1 % of the range.

A place is a row of B and L in degrees and H in metres.
"""

import math
from dataclasses import dataclass

import numpy as np

from crosscheck.converters.problem import ORIGIN, TARGET, Coordinate, System, Triple
from crosscheck.diagnosis.reference import OFF_THE_AXIS_DEG, Reference, TrueTarget
from crosscheck.errors import InputError
from crosscheck.records import Floats, Mask
from crosscheck.sweep.space import sampling
from crosscheck.sweep.space.domain import ALL_LATITUDES, ALL_LONGITUDES, Domain, Interval
from crosscheck.sweep.space.sampling import CUSTOM, Band

_ROUNDING_SPACINGS = 32  # more than writing a point in any coordinates can move it
_UNIT_SPACINGS = 4  # more than a change of unit, and the change back, can move a number
_EXACT_ANGLES = (90, 180, 360)  # their doubles in radians lie just short of them


@dataclass(frozen=True)
class Box:
    """Limits on B, L and H: where the targets, or the origins, may lie."""

    latitudes: Interval
    longitudes: Interval
    heights: Interval
    radius: float
    """The ellipsoid's least radius of curvature, which turns metres into angles safely."""
    rounding: float
    """How far a place may move, in metres, when it is written in other coordinates."""
    side_margin: float = 0.0
    """How far places keep from the limits of B and L, in metres."""
    height_margin: float = 0.0

    def random(self, random: np.random.Generator, n: int) -> Floats:
        """Places that are uniform over its part of the globe."""
        south, north = np.sin(np.radians(self.latitudes))
        lat = np.degrees(np.arcsin(random.uniform(south, north, n)))
        lon = random.uniform(*self.longitudes, n)
        height = sampling.heights(random, *self.heights, n)
        return self.pulled_in(np.column_stack([lat, lon, height]))

    def pulled_in(self, places: Floats) -> Floats:
        """Each place as it is, or else the nearest one that keeps the margins."""
        lat = places[:, 0].clip(*self._inner_latitudes())
        height = places[:, 2].clip(*self._inner_heights())
        west, east = self._inner_longitudes(lat, height)
        lon = self.as_typed(places[:, 1]).clip(west, east)
        return np.column_stack([lat, lon, height])

    def contains(self, places: Floats) -> Mask:
        """Whether each place keeps the margins, apart from rounding."""
        moved = self.pulled_in(places)
        north = np.radians(moved[:, 0] - places[:, 0]) * (self.radius + moved[:, 2])
        east = np.radians(moved[:, 1] - self.as_typed(places[:, 1]))
        east *= self._axis_distance(moved[:, 0], moved[:, 2])
        up = moved[:, 2] - places[:, 2]
        return np.asarray(np.max(np.abs([north, east, up]), axis=0) <= self.rounding)

    def as_typed(self, lon: Floats) -> Floats:
        """Longitudes in the same turn as its own: −175° is 185° in 170° … 190°."""
        west, east = self.longitudes
        turned = lon + 360 * np.rint((self.longitudes.middle - lon) / 360)
        return np.where((west <= lon) & (lon <= east), lon, turned)

    @property
    def limits_with_margins(self) -> list[str]:
        """The names of those whose edges get no place."""
        has_margin = {
            "latitudes": self._inner_latitudes() != self.latitudes,
            "longitudes": self.side_margin > 0 and not self._is_full_circle,
            "heights": self._inner_heights() != self.heights,
        }
        return [name for name in has_margin if has_margin[name]]

    @property
    def _is_full_circle(self) -> bool:
        return self.longitudes.high - self.longitudes.low >= 360

    def _inner_heights(self) -> Interval:
        return self.heights.inset(self.height_margin, self.height_margin)

    def _inner_latitudes(self) -> Interval:
        """The latitudes that keep the margin from the limits of both B and L.

        A pole is no limit of B. But the two limiting meridians meet there, and a point can be the
        margin m from both only if it is m / sin(ΔL / 2) from the pole.
        """
        margin = float(np.degrees(self.side_margin / (self.radius + self.heights.low)))
        half_angle = self.longitudes.high - self.longitudes.middle
        if self._is_full_circle:
            least_polar_distance = 0.0
        elif 0 < half_angle < 90:
            least_polar_distance = margin / float(np.sin(np.radians(half_angle)))
        else:
            least_polar_distance = margin

        def inset(polar_distance: float) -> float:
            """The margin of a limit of B at this distance from its pole."""
            own_margin = margin if polar_distance > 0 else 0.0
            return max(own_margin, least_polar_distance - polar_distance)

        south, north = self.latitudes
        return self.latitudes.inset(inset(south + 90), inset(90 - north))

    def _inner_longitudes(self, lat: Floats, height: Floats) -> tuple[Floats | float, ...]:
        """For each place, as a metre is a larger angle near the axis."""
        if self._is_full_circle or not self.side_margin:
            return self.longitudes
        distance = self._axis_distance(lat, height).clip(self.side_margin)
        margin = np.degrees(np.arcsin(self.side_margin / distance))
        margin = margin.clip(max=self.longitudes.widest_margin)
        return self.longitudes.low + margin, self.longitudes.high - margin

    def _axis_distance(self, lat: Floats, height: Floats) -> Floats:
        """A little under the true one."""
        return np.asarray((self.radius + height) * np.cos(np.radians(lat)))


class Region:
    """`targets` and `origins` are the boxes of the two points. `lengths` limits their distance."""

    def __init__(
        self, reference: Reference, domain: Domain, name: str, band: Band, tolerance: float
    ) -> None:
        self.reference, self.domain, self.name, self.band = reference, domain, name, band
        self.tolerance = tolerance
        problem, ellipsoid = reference.problem, reference.ellipsoid
        reach = ellipsoid.a + max(abs(band.high), abs(domain.heights_of_origins.high))
        self._rounding = _ROUNDING_SPACINGS * math.ulp(reach)
        self._margin = tolerance + 2 * self._rounding
        self._radius = ellipsoid.a * (1 - float(ellipsoid.e2))
        # The ends of the named bands are only where their names change, so they need no margin.
        self.targets = self._box(problem.source, Interval(band.low, band.high), name == CUSTOM)
        self.origins = self._origin_box(problem.origin) if problem.origin else None
        self.lengths: Interval | None = None
        if problem.origin and domain.lengths:
            shortest_margin = self._margin if domain.lengths.low > 0 else 0.0
            self.lengths = domain.lengths.inset(shortest_margin, self._margin)

    @property
    def limits_with_margins(self) -> list[str]:
        """The names of those whose edges get no input."""
        names = self.targets.limits_with_margins
        if self.origins:
            names += [f"origins' {name}" for name in self.origins.limits_with_margins]
        if self.lengths and self.lengths != self.domain.lengths:
            names.append("lengths")
        return names

    def contains(self, given: Floats, truth: TrueTarget | None = None) -> Mask:
        """Whether each input lies in it. `truth` saves work, if the caller has it."""
        problem = self.reference.problem
        truth = truth or self.reference.solve(given)
        if problem.source.system == System.GEODETIC:
            inside = _is_written_within(self.targets, problem.source, given[:, TARGET])
        else:
            inside = self.targets.contains(truth.expressed(System.GEODETIC))
        if self.lengths:
            length = np.linalg.norm(truth.local, axis=1)
            inside &= abs(length - length.clip(*self.lengths)) <= self._rounding
        return inside & self._contains_origins(given)

    def inputs_at(self, targets: Floats, origins: Floats | None) -> Floats:
        """An input for each pair of places, pulled into their boxes. Lengths are not looked at."""
        if self.origins and origins is not None:
            origins = self.origins.pulled_in(origins)
        return self.reference.given(System.GEODETIC, self.targets.pulled_in(targets), origins)

    def inputs_near(self, targets: Floats, origins: Floats | None) -> Floats:
        """The same, without those whose lengths are then outside the domain."""
        given = self.inputs_at(targets, origins)
        return given[self.contains(given)]

    def inputs_among(self, system: System, targets: Floats, origins: Floats | None) -> Floats:
        """Inputs for the targets that lie in it as they are. They may be in any system."""
        if self.origins and origins is not None:
            origins = self.origins.pulled_in(origins)
        given = self.reference.given(system, targets, origins)
        if self.reference.problem.source.system != System.GEODETIC:
            return given[self.contains(given)]
        # Rounding may have put B, L or H past an edge, and L may be in another turn.
        places = self.reference.solve(given).expressed(System.GEODETIC)
        inside = self.targets.contains(places)
        return self.inputs_near(places[inside], None if origins is None else origins[inside])

    def _contains_origins(self, given: Floats) -> Mask:
        origin = self.reference.problem.origin
        if not origin or not self.origins:
            return np.ones(len(given), dtype=bool)
        if origin.system == System.GEODETIC:
            return _is_written_within(self.origins, origin, given[:, ORIGIN])
        places = self.reference.origins(given)
        assert places is not None
        return self.origins.contains(places)

    def _box(self, triple: Triple, heights: Interval, heights_are_stated: bool) -> Box:
        """For a point that is given in these coordinates."""
        limits = (
            self.domain.latitudes or ALL_LATITUDES,
            self.domain.longitudes or ALL_LONGITUDES,
            heights,
        )
        if triple.system == System.GEODETIC:
            lat, lon, height = map(_safe_in_unit, triple.coordinates, limits)
            return Box(lat, lon, height, self._radius, self._rounding)
        height_margin = self._margin if heights_are_stated else 0.0
        return Box(*limits, self._radius, self._rounding, self._margin, height_margin)

    def _origin_box(self, triple: Triple) -> Box:
        domain = self.domain
        if domain.origin:
            if triple.system == System.GEOCENTRIC and abs(domain.origin.lat) > OFF_THE_AXIS_DEG:
                raise InputError(
                    "an origin at a pole cannot be passed as x0,y0,z0, which do not say where "
                    "north is. Pass it as lat0,lon0,h0, or move it."
                )
            lat, lon, height = (Interval(value, value) for value in domain.origin)
            return Box(lat, lon, height, self._radius, self._rounding)
        return self._box(triple, domain.heights_of_origins, domain.origin_heights is not None)


def _safe_in_unit(coordinate: Coordinate, limits: Interval) -> Interval:
    """Limits that are not passed when they are rounded to radians or kilometres."""
    if not coordinate.unit:
        return limits
    below, above = (_UNIT_SPACINGS * math.ulp(end) if end else 0.0 for end in limits)
    if coordinate.is_angle and -limits.low in _EXACT_ANGLES:
        below = 0.0
    if coordinate.is_angle and limits.high in _EXACT_ANGLES:
        above = 0.0
    return limits.inset(below, above)


def _is_written_within(box: Box, triple: Triple, rows: Floats) -> Mask:
    """Compared as the converter would, in its own units and with no allowance."""
    corners = triple.write(np.transpose([box.latitudes, box.longitudes, box.heights]))
    return np.asarray(((corners.min(axis=0) <= rows) & (rows <= corners.max(axis=0))).all(axis=1))
