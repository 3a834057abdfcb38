"""What a sweep covers, and how that is cut into chunks."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from crosscheck.converters.problem import TO_GEODETIC, Problem, System, Triple
from crosscheck.diagnosis.reference import Reference
from crosscheck.ellipsoid import CORE_M, Ellipsoid
from crosscheck.errors import InputError, quoted
from crosscheck.judge.panel import Panel
from crosscheck.sweep.space.domain import HIGHEST_M, Domain, Interval, numbers_of
from crosscheck.sweep.space.random_inputs import has_inputs
from crosscheck.sweep.space.region import Region
from crosscheck.sweep.space.sampling import BANDS, BASELINES, CUSTOM, Band

# These sizes are part of what a seed means: a change gives other points.
_POINTS_PER_CHUNK, _LINES_PER_CHUNK = 32768, 4096
# A line from an origin that is given as B, L, H, and so may be a pole.
_LINE = Problem(Triple.plain(System.GEOCENTRIC), Triple.plain(System.LOCAL)).with_unseen_origin()


class Chunk(NamedTuple):
    """`band` may also name a class of baselines."""

    band: str
    number: int
    size: int


class Stretch(NamedTuple):
    """Bands that touch or overlap."""

    heights: Interval
    bands: list[str]


@dataclass(frozen=True)
class Plan:
    """The settings of a sweep. Give it a domain with `within`."""

    ellipsoid: Ellipsoid
    tolerance: float
    points: int
    lines: int = 0
    seed: int = 0
    bands: Mapping[str, Band] = field(default_factory=lambda: BANDS)
    domain: Domain = field(default_factory=Domain)

    def __post_init__(self) -> None:
        Panel(self.ellipsoid, self.tolerance)  # refuses an impossible tolerance
        if self.points < len(self.bands):
            raise InputError(f"too few points. Give at least {len(self.bands)}, one for each band.")
        if min(self.lines, self.seed) < 0:
            raise InputError("the seed and the number of lines cannot be negative. Give 0 or more.")
        for name, band in self.bands.items():
            remedy = "Raise its heights" if name == CUSTOM else "Leave it out"
            self._refuse_the_core(band.low, f"the band {name}", remedy)
        if self.lines and 2 * self.ellipsoid.a < max(low for low, _ in BASELINES.values()):
            raise InputError("the longest lines do not fit this ellipsoid. Give --lines 0.")

    def within(self, domain: Domain) -> "Plan":
        """The same on a domain. Heights that no line of its lengths can reach are left out."""
        if domain.origin or domain.origin_heights:
            self._refuse_the_core(domain.heights_of_origins.low, "the origin", "Raise it")
        plan = replace(self, domain=domain)
        if not domain.lengths:
            return plan
        (low, high), longest = domain.heights_of_origins, domain.lengths.high
        bands = {}
        for name, band in self.bands.items():
            heights = Interval(band.low, band.high).within(low - longest, high + longest)
            if not heights.is_empty:
                bands[name] = _narrowed(band, heights)
        regions = replace(plan, bands=bands).regions(_LINE)
        bands = {name: band for name, band in bands.items() if has_inputs(regions[name])}
        if not bands:
            raise InputError(
                f"the domain is empty: it contains no line of {domain.lengths.low:g} … "
                f"{longest:g} m from an origin to a point, or too few. "
                "Widen the lengths or the other limits."
            )
        return replace(plan, bands=bands)

    @property
    def heights(self) -> Interval:
        """From the lowest to the highest."""
        bands = self.bands.values()
        return Interval(min(band.low for band in bands), max(band.high for band in bands))

    @property
    def stretches(self) -> list[Stretch]:
        """The heights that the bands cover, from the lowest up."""
        stretches: list[Stretch] = []
        for name, band in sorted(self.bands.items(), key=lambda item: item[1]):
            if stretches and band.low <= stretches[-1].heights.high:
                (low, high), names = stretches.pop()
                stretches.append(Stretch(Interval(low, max(high, band.high)), [*names, name]))
            else:
                stretches.append(Stretch(Interval(band.low, band.high), [name]))
        return stretches

    @property
    def main_band(self) -> str:
        """The one that matters most to the user: their own, or else the nearest to the ground."""
        return next(name for name in (CUSTOM, "surface", *self.bands) if name in self.bands)

    def regions(self, problem: Problem) -> dict[str, Region]:
        """One for each band."""
        reference = Reference(problem, self.ellipsoid)
        return {
            name: Region(reference, self.domain, name, band, self.tolerance)
            for name, band in self.bands.items()
        }

    def regions_of_points(self) -> dict[str, Region]:
        """Those of the manual and pyproj. Lengths from a fixed origin limit their points too."""
        if self.domain.origin:
            return self.regions(TO_GEODETIC.with_unseen_origin())
        return self.regions(TO_GEODETIC)

    def region_of_lines(self, baseline: str | None = None) -> Region | None:
        """Where the lines of a class lie in a stated domain; None if none fits.

        They end in the main band if they can, and otherwise in the first that they reach.
        """
        domain = self.domain
        if baseline:
            lengths = Interval(*BASELINES[baseline]).within(*(domain.lengths or (0, HIGHEST_M)))
            if lengths.is_empty:
                return None
            domain = replace(domain, lengths=lengths)
        regions = replace(self, domain=domain).regions(_LINE)
        for band in (self.main_band, *(name for name in regions if name != self.main_band)):
            if has_inputs(regions[band]):
                return regions[band]
        return None

    def point_chunks(self) -> Iterator[Chunk]:
        return _chunks(list(self.bands), self.points, _POINTS_PER_CHUNK)

    def line_chunks(self) -> Iterator[Chunk]:
        baselines = list(BASELINES)
        if self.lines and self.domain.is_stated:
            baselines = list(filter(self.region_of_lines, baselines))
        return _chunks(baselines, self.lines, _LINES_PER_CHUNK)

    def _refuse_the_core(self, height: float, what: str, remedy: str) -> None:
        least_radius = self.ellipsoid.a * (1 - float(self.ellipsoid.e2))
        if least_radius + height < CORE_M:
            raise InputError(
                f"{what} reaches this ellipsoid's core, where latitude is not defined. {remedy}."
            )


def choose_bands(
    names: str | Iterable[str] | None, heights: tuple[float, float] | None = None
) -> dict[str, Band]:
    """The named bands and the user's own; with neither, all."""
    if names is None:
        return dict(BANDS) if heights is None else {CUSTOM: _custom(heights)}
    if isinstance(names, Iterable) and not isinstance(names, str):
        names = list(map(str, names))
    else:
        names = str(names).lower().replace(",", " ").split()
    if unknown := [name for name in names or [""] if name not in BANDS]:
        raise InputError(f"unknown band {quoted(unknown[0])}. Choose from {', '.join(BANDS)}.")
    bands = {name: band for name, band in BANDS.items() if name in names}
    return bands if heights is None else bands | {CUSTOM: _custom(heights)}


def _custom(heights: tuple[float, float]) -> Band:
    """Its round heights are its ends, and zero."""
    low, high = numbers_of(heights, 2)
    if not -math.inf < low <= high <= HIGHEST_M:
        raise InputError(
            f"impossible heights {heights!r}. Give the lower limit first, in "
            f"metres and up to {HIGHEST_M:g}, such as -100 9000."
        )
    return Band(low, high, (low, 0.0, high) if low < 0 < high else tuple(sorted({low, high})))


def _narrowed(band: Band, heights: Interval) -> Band:
    """A round height that is cut off moves to the new end."""
    moved = {min(max(height, heights.low), heights.high) for height in band.round_heights}
    return Band(heights.low, heights.high, tuple(sorted(moved)))


def _chunks(bands: list[str], total: int, size: int) -> Iterator[Chunk]:
    """The bands share the total equally; the first ones take what is left over."""
    for place, band in enumerate(bands):
        each, left_over = divmod(total, len(bands))
        count = each + 1 if place < left_over else each
        for number, start in enumerate(range(0, count, size)):
            yield Chunk(band, number, min(size, count - start))
