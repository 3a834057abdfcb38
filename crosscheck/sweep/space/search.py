"""Climb from the worst inputs to worse ones, so that a narrow ridge is found from its slopes.

The manual and every candidate are searched in the same way:

    search = Search(starts, random)
    for probes in search.rounds():
        search.climb(probes, errors_at(probes.given))
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crosscheck.converters.problem import System
from crosscheck.diagnosis.reference import TrueTarget
from crosscheck.judge.metric import without_failures
from crosscheck.records import Floats, Integers
from crosscheck.sweep.space import sampling, special
from crosscheck.sweep.space.region import Region

ROUNDS, TRIES, PEAKS = 30, 16, 8
"""Each start has 8 peaks, and in each of 30 rounds each peak tries 16 steps."""

# A step changes B, L or H alone, so that it can stay on a special set; or it changes all three.
_STEP_AXES = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]])
_STEP_DECADES = (-2, 1)  # a step is from a hundredth of its peak's stride to ten times it
_STRIDES_TO_THE_CENTRE, _STRIDES_IN_A_LINE = 100, 10  # the first stride stays near its peak
_SHORTENING = 4  # of a stride, after a round that found nothing higher
_EVEN_HEIGHTS = 7  # in each band, beside its special ones
_SHORTEST_STRIDE_M = 1e-7  # some hundred spacings of doubles at the surface


@dataclass(frozen=True)
class Peaks:
    """The largest finite error in each of a few slices of a sample, with its input."""

    error: Floats
    given: Floats

    @classmethod
    def of(cls, error: Floats, given: Floats) -> "Peaks":
        """A sample of fewer inputs than slices gives some of them twice."""
        finite = without_failures(error)
        slices = np.array_split(np.arange(max(len(error), PEAKS)) % len(error), PEAKS)
        rows = [part[finite[part].argmax()] for part in slices]
        return cls(finite[rows], given[rows])

    def __add__(self, other: "Peaks") -> "Peaks":
        higher = other.error > self.error
        given = np.where(higher[:, None], other.given, self.given)
        return Peaks(np.maximum(self.error, other.error), given)


class Start(NamedTuple):
    """Peaks, and the region within which they may climb."""

    region: Region
    peaks: Peaks


class Probes(NamedTuple):
    """The steps of one round that stayed in their regions."""

    given: Floats
    truth: TrueTarget
    peak: Integers
    """The number of the peak from which each step was taken."""
    band: NDArray[np.str_]
    """The name of that peak's band."""
    size: Floats

    @property
    def start(self) -> Integers:
        """The number of the start to which each belongs."""
        return self.peak // PEAKS


class Search:
    """`given` holds the input of each peak. All the starts must be of one problem."""

    def __init__(self, starts: Sequence[Start], random: np.random.Generator) -> None:
        self._random, self._reference = random, starts[0].region.reference
        self.given = np.vstack([start.peaks.given for start in starts])
        self._error = np.concatenate([start.peaks.error for start in starts])
        self._peak_of_step = np.repeat(np.arange(len(self.given)), TRIES)
        self.bands = np.repeat([start.region.name for start in starts], PEAKS)
        """The name of each peak's band."""
        self._regions = {start.region.name: start.region for start in starts}
        distance = np.linalg.norm(self._reference.solve(self.given).xyz, axis=1)
        lengths = starts[0].region.lengths
        self._stride = distance / _STRIDES_TO_THE_CENTRE
        if lengths:
            self._stride = np.minimum(self._stride, lengths.high / _STRIDES_IN_A_LINE)

    def rounds(self) -> Iterator[Probes]:
        """Each round starts from where `climb` has left the peaks."""
        for _ in range(ROUNDS):
            probes = self._probes()
            if len(probes.given):
                yield probes
            else:
                self._shorten_strides()

    def climb(self, probes: Probes, error: Floats) -> None:
        """Move each peak to its best step, if that is higher, and take that step's size next."""
        self._shorten_strides()
        error = without_failures(error)
        for peak in np.unique(probes.peak):
            steps = np.flatnonzero(probes.peak == peak)
            best = steps[error[steps].argmax()]
            if error[best] > self._error[peak]:
                self.given[peak], self._error[peak] = probes.given[best], error[best]
                self._stride[peak] = min(probes.size[best], self._reference.ellipsoid.a)

    def at_other_heights(self, region: Region) -> Floats:
        """Each start's worst input, moved to a band's heights: it may miss at those too."""
        of_each_start = np.arange(len(self.given)).reshape(-1, PEAKS)
        worst = [peaks[self._error[peaks].argmax()] for peaks in of_each_start]
        between_the_ends = np.linspace(*region.targets.heights, _EVEN_HEIGHTS + 2)[1:-1]
        heights = np.append(special.heights(region), between_the_ends)
        given = np.repeat(self.given[worst], len(heights), axis=0)
        targets = self._reference.solve(given).expressed(System.GEODETIC)
        targets[:, 2] = np.tile(heights, len(worst))
        return region.inputs_near(targets, self._reference.origins(given))

    def _shorten_strides(self) -> None:
        self._stride = (self._stride / _SHORTENING).clip(_SHORTEST_STRIDE_M)

    def _probes(self) -> Probes:
        """A round of random steps from every peak. In half of them the origin moves too."""
        reference, peak = self._reference, self._peak_of_step
        number = np.arange(len(peak)) % TRIES  # of each step, among those of its peak
        size = self._stride[peak] * 10 ** self._random.uniform(*_STEP_DECADES, len(peak))
        steps = self._random.normal(size=(len(peak), 3)) * size[:, None]
        steps *= _STEP_AXES[number % len(_STEP_AXES)]

        radius = reference.ellipsoid.a
        targets = reference.solve(self.given).expressed(System.GEODETIC)
        targets = sampling.moved(targets[peak], steps, radius)
        origins = reference.origins(self.given)
        if origins is not None:
            moves_origin_too = number < TRIES // 2
            origin_steps = np.where(moves_origin_too[:, None], steps, 0)
            origins = sampling.moved(origins[peak], origin_steps, radius)
        return self._kept_in_regions(targets, origins, size)

    def _kept_in_regions(self, targets: Floats, origins: Floats | None, size: Floats) -> Probes:
        """Pull each step into its region's boxes, and drop it if it is still outside.

        Each call of the referee has a large fixed cost, so it gets all the bands at once.
        """
        peak = self._peak_of_step
        band = self.bands[peak]
        for name, region in self._regions.items():
            rows = band == name
            targets[rows] = region.targets.pulled_in(targets[rows])
            if region.origins and origins is not None:
                origins[rows] = region.origins.pulled_in(origins[rows])
        given = self._reference.given(System.GEODETIC, targets, origins)
        truth, inside = self._reference.solve(given), np.zeros(len(peak), dtype=bool)
        for name, region in self._regions.items():
            rows = band == name
            inside[rows] = region.contains(given[rows], truth.take(rows))
        return Probes(given[inside], truth.take(inside), peak[inside], band[inside], size[inside])
