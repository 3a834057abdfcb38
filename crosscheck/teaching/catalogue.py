"""The causes that change a whole solution: a slip in one step, or other data than the variant's.

Each is replayed on a variant, which gives the key of a student who made it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.records import Floats, Inverse
from crosscheck.solvers import slips
from crosscheck.solvers.manual import Frame, Steps
from crosscheck.teaching.key import Key, solve
from crosscheck.teaching.quantities import printed_decimals

MISCOPIED = "miscopied"
_ORIGIN, _P1, _P2 = range(3)  # the order of a variant's points
_MOST_ROWS = 1000  # of other stations and variants: nobody mixes up more

# There are hundreds of sets of other data, so one may fit by chance far more easily than a slip.
_LOOKALIKES_OF_OTHER_DATA = 100


class Cause(NamedTuple):
    """`name` is its key in the marks and in `phrases.toml`. `details` fill in its phrase."""

    name: str
    details: tuple[str, ...] = ()


class Replay(NamedTuple):
    """The key that these causes lead to."""

    causes: tuple[Cause, ...]
    key: Key
    lookalikes: int = 1

    @property
    def is_miscopy(self) -> bool:
        return any(cause.name == MISCOPIED for cause in self.causes)


@dataclass(frozen=True)
class Catalogue:
    """A variant's replays. `values` and `lookalikes` have a row for each, for a quick search."""

    replays: list[Replay]
    values: Floats
    lookalikes: Floats


# Other forms of the slips in `solvers/slips.py`, and slips that take more than one step.


class _ArctgInBothAngles(slips.ArctgAzimuth, slips.ArctgZenith):
    pass


class _GeocentricFromTheStart(slips.GeocentricLatitude):
    def first_approximation(self, D: Floats, Z: Floats) -> Floats:
        return np.arctan2(Z, D)


class _ChordReversed(Steps):
    def azimuth(self, dX: Floats, dY: Floats) -> Floats:
        return super().azimuth(-dX, -dY)

    def zenith_distance(self, level: Floats, dZ: Floats) -> Floats:
        return super().zenith_distance(level, -dZ)


class _DifferencesReversed(Steps):
    def local(self, frame: Frame, p: ArrayLike) -> Floats:
        return -super().local(frame, p)


class _LocalAxesSwapped(Steps):
    """G is right, but its first two results are written down as Y′ and X′."""

    def local(self, frame: Frame, p: ArrayLike) -> Floats:
        return super().local(frame, p)[..., [1, 0, 2]]

    def geocentric(self, frame: Frame, local: Floats) -> Floats:
        return super().geocentric(frame, local[..., [1, 0, 2]])


class _HorizontalDistance(Steps):
    def polar(self, local1: Floats, local2: Floats) -> Inverse:
        dX, dY, _ = np.unstack(local2 - local1, axis=-1)
        return super().polar(local1, local2)._replace(s=np.hypot(dX, dY))


class _Atan2InLongitude(Steps):
    def longitude(self, X: Floats, Y: Floats) -> Floats:
        return super().longitude(Y, X)


class _Atan2InBothAngles(slips.AzimuthFromEast, slips.Elevation):
    pass


class _Atan2InAllThree(_Atan2InLongitude, _Atan2InBothAngles):
    pass


_SOLVERS: dict[slips.Slip, tuple[Cause, ...]] = {
    **{slip: (Cause(name),) for name, slip in slips.SLIPS.items()},
    _ArctgInBothAngles: (Cause("arctg-azimuth"), Cause("arctg-zenith")),
    _GeocentricFromTheStart: (Cause("geocentric-latitude"),),
    _ChordReversed: (Cause("difference-reversed", ("P₁ − P₂", "P₂ − P₁")),),
    _DifferencesReversed: (Cause("difference-reversed", ("A − P", "P − A")),),
    _LocalAxesSwapped: (Cause("north-east-swapped"),),
    _HorizontalDistance: (Cause("horizontal-distance"),),
    _Atan2InLongitude: (Cause("atan2-arguments-swapped"),),
    _Atan2InBothAngles: (Cause("atan2-arguments-swapped"),),
    _Atan2InAllThree: (Cause("atan2-arguments-swapped"),),
}


def catalogue_of(dataset: Dataset, variant: int, ellipsoid: Ellipsoid) -> Catalogue:
    """Replay every cause on this variant, the likeliest kinds first."""
    points = dataset.stations.xyz[dataset.variants.rows[variant]]
    manual = Steps(ellipsoid)
    replays = _on_other_points(manual, list(_mix_ups(dataset, variant)), lookalikes=1)
    replays += _slips(points, ellipsoid)
    others = [
        *_other_variants(dataset, variant),
        *_other_stations(dataset, variant),
        *_miscopies(dataset, variant),
    ]
    replays += _on_other_points(manual, others, _LOOKALIKES_OF_OTHER_DATA)
    values = np.array([replay.key.values for replay in replays])
    return Catalogue(replays, values, np.array([replay.lookalikes for replay in replays], float))


@np.errstate(all="ignore")
def _slips(points: Floats, ellipsoid: Ellipsoid) -> Iterator[Replay]:
    """Each slip in a step. One that changes formula 2 is replayed with that formula too."""
    for slip, causes in _SOLVERS.items():
        solver = slip(ellipsoid)
        yield Replay(causes, solve(solver, points[None])[0])
        if _changes_formula_2(slip):
            latitude = solver.latitude(points[:1], formula=2).lat
            yield Replay(causes, solve(solver, points[None], latitude)[0])


def _changes_formula_2(slip: slips.Slip) -> bool:
    """Whether the slip replaces that formula, or N, which the formula uses."""
    return slip.formula_2 is not Steps.formula_2 or slip.prime_vertical is not Steps.prime_vertical


def _on_other_points(
    manual: Steps, cases: list[tuple[Cause, Floats]], lookalikes: int
) -> list[Replay]:
    """The right method, on each case's A, P₁ and P₂."""
    keys = solve(manual, np.array([points for _, points in cases]))
    return [Replay((cause,), key, lookalikes) for (cause, _), key in zip(cases, keys, strict=True)]


def _mix_ups(dataset: Dataset, variant: int) -> Iterator[tuple[Cause, Floats]]:
    """The variant's own stations: in the wrong order, or with a misprint read the other way."""
    rows = dataset.variants.rows[variant]
    yield Cause("points-swapped"), dataset.stations.xyz[rows[[_ORIGIN, _P2, _P1]]]
    misprinted = [dataset.stations.names[e.row] for e in dataset.errata if e.row in rows]
    if misprinted:
        name = "as-printed" if dataset.corrected else "as-corrected"
        yield Cause(name, (", ".join(misprinted),)), dataset.other_reading()[rows]


def _other_variants(dataset: Dataset, variant: int) -> Iterator[tuple[Cause, Floats]]:
    for other, name in enumerate(dataset.variants.names[:_MOST_ROWS]):
        if other != variant:
            yield (
                Cause("other-variant", (name,)),
                dataset.stations.xyz[dataset.variants.rows[other]],
            )


def _other_stations(dataset: Dataset, variant: int) -> Iterator[tuple[Cause, Floats]]:
    """One of the three points is taken from a row nearby in the table of stations."""
    names, xyz = dataset.stations.names, dataset.stations.xyz
    rows = dataset.variants.rows[variant]
    for point, row in enumerate(rows):
        first = max(row - _MOST_ROWS // 2, 0)
        for other in range(first, min(first + _MOST_ROWS, len(names))):
            is_horizon_at_p1 = point == _ORIGIN and other == rows[_P1]  # a slip with its own name
            if other != row and not is_horizon_at_p1:
                points = xyz[rows]
                points[point] = xyz[other]
                yield Cause("wrong-station", (names[other], names[row])), points


def _miscopies(dataset: Dataset, variant: int) -> Iterator[tuple[Cause, Floats]]:
    """One coordinate of one point is copied wrongly.

    The line is the same if P₁ moves one way or P₂ the other way. So each miscopy of either is
    also tried as the opposite change in the other, so that the wrong station is not blamed.
    """
    rows = dataset.variants.rows[variant]
    right = dataset.stations.xyz[rows]
    for axis, letter in enumerate("XYZ"):
        in_a, in_p1, in_p2 = (_digit_errors(float(value)) for value in right[:, axis])
        in_p2_or_p1 = np.union1d(in_p2, -in_p1)
        errors_by_point = {_ORIGIN: in_a, _P1: -in_p2_or_p1, _P2: in_p2_or_p1}
        for point, errors in errors_by_point.items():
            station = dataset.stations.names[rows[point]]
            decimals = printed_decimals([right[point, axis]])
            for error in errors:
                points = right.copy()
                points[point, axis] += error
                taken_as = f"{points[point, axis]:.{decimals}f}"
                yield Cause(MISCOPIED, (letter, station, taken_as)), points


def _digit_errors(value: float) -> Floats:
    """What is added to a coordinate if one digit is changed, or two neighbours are transposed."""
    decimals = printed_decimals([value])
    text = f"{value:.{decimals}f}"
    places = [at for at, character in enumerate(text) if character.isdigit()]
    copies = {text[:at] + digit + text[at + 1 :] for at in places for digit in "0123456789"}
    for left, right in pairwise(places):
        characters = list(text)
        characters[left], characters[right] = characters[right], characters[left]
        copies.add("".join(characters))
    return np.array(sorted(round(float(copy) - value, decimals) for copy in copies - {text}))
