"""What a sweep covers, and how that is cut into chunks."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from crosscheck.ellipsoid import CORE_M, REACH_M, Ellipsoid
from crosscheck.errors import InputError, quoted
from crosscheck.judge.panel import Panel
from crosscheck.sweep.sampling import BANDS, BASELINES, CUSTOM, Band

# These sizes are part of what a seed means: a change gives other points.
_POINTS_PER_CHUNK, _LINES_PER_CHUNK = 32768, 4096


class Chunk(NamedTuple):
    band: str
    number: int
    size: int


@dataclass(frozen=True)
class Plan:
    ellipsoid: Ellipsoid
    tolerance: float
    points: int
    lines: int = 0
    seed: int = 0
    bands: Mapping[str, Band] = field(default_factory=lambda: BANDS)

    def __post_init__(self) -> None:
        Panel(self.ellipsoid, self.tolerance)  # refuses an impossible tolerance
        if self.points < len(self.bands):
            raise InputError(f"too few points. Give at least {len(self.bands)}, one for each band.")
        if min(self.lines, self.seed) < 0:
            raise InputError("the seed and the number of lines cannot be negative. Give 0 or more.")
        least_radius = self.ellipsoid.a * (1 - float(self.ellipsoid.e2))
        for name, band in self.bands.items():
            if least_radius + band.low < CORE_M:
                raise InputError(
                    f"the band {name} reaches this ellipsoid's core, where latitude is not "
                    f"defined. {'Raise its heights' if name == CUSTOM else 'Leave it out'}."
                )
        if self.lines and 2 * self.ellipsoid.a < max(low for low, _ in BASELINES.values()):
            raise InputError("the longest lines do not fit this ellipsoid. Give --lines 0.")

    @property
    def heights(self) -> tuple[float, float]:
        """The lowest and the highest."""
        return min(b.low for b in self.bands.values()), max(b.high for b in self.bands.values())

    def point_chunks(self) -> Iterator[Chunk]:
        return _chunks(list(self.bands), self.points, _POINTS_PER_CHUNK)

    def line_chunks(self) -> Iterator[Chunk]:
        return _chunks(list(BASELINES), self.lines, _LINES_PER_CHUNK)


def choose_bands(
    names: str | Iterable[str] | None, heights: tuple[float, float] | None = None
) -> dict[str, Band]:
    """The named bands and the user's own; with neither, all."""
    if names is None:
        return dict(BANDS) if heights is None else {CUSTOM: _custom(*heights)}
    names = names.lower().replace(",", " ").split() if isinstance(names, str) else list(names)
    if unknown := [name for name in names or [""] if name not in BANDS]:
        raise InputError(f"unknown band {quoted(unknown[0])}. Choose from {', '.join(BANDS)}.")
    bands = {name: band for name, band in BANDS.items() if name in names}
    return bands if heights is None else bands | {CUSTOM: _custom(*heights)}


def _custom(low: float, high: float) -> Band:
    if not -math.inf < low <= high <= 0.9 * REACH_M:
        raise InputError(
            f"impossible heights {low:g} … {high:g}. Give the lower and then the higher, in "
            f"metres and up to {0.9 * REACH_M:g}, such as -100 9000."
        )
    return Band(low, high, tuple(sorted({low, high, *([0.0] if low < 0 < high else [])})))


def _chunks(bands: list[str], total: int, size: int) -> Iterator[Chunk]:
    for place, band in enumerate(bands):
        share = total // len(bands) + (place < total % len(bands))
        for number, start in enumerate(range(0, share, size)):
            yield Chunk(band, number, min(size, share - start))
