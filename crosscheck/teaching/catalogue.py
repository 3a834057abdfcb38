"""The causes that change a whole solution: slips in a step, and other data than the variant's."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crosscheck.dataset import Dataset
from crosscheck.judge.lines import Ends, ends_of
from crosscheck.records import Floats
from crosscheck.solvers.manual import Frame, Steps
from crosscheck.solvers.slips import SLIPS, Slip, together

MISCOPIED, ATAN2 = "miscopied", "atan2-arguments-swapped"
_MOST_ROWS = 1000  # of other stations and variants: nobody mixes up more


class Cause(NamedTuple):
    """A key of `phrases.toml`, and the names or values that fill in its phrase."""

    key: str
    details: tuple[str, ...] = ()


class Suspects(NamedTuple):
    """One solver, on ends of shape (n, 3), each with the causes that it stands for."""

    slip: Slip
    causes: list[tuple[Cause, ...]]
    ends: Ends


class _ChordReversed(Steps):
    def azimuth(self, dX: Floats, dY: Floats) -> Floats:
        return super().azimuth(-dX, -dY)

    def zenith_distance(self, level: Floats, dZ: Floats) -> Floats:
        return super().zenith_distance(level, -dZ)


class _DifferencesReversed(Steps):
    def local(self, frame: Frame, p: ArrayLike) -> Floats:
        return -super().local(frame, p)


class _LongitudeFromY(Steps):
    def longitude(self, X: Floats, Y: Floats) -> Floats:
        return super().longitude(Y, X)


_BOTH_ANGLES = together("azimuth-from-east", "elevation")
_STEPS: list[tuple[tuple[Cause, ...], Slip]] = [
    ((Cause("arctg-azimuth"), Cause("arctg-zenith")), together("arctg-azimuth", "arctg-zenith")),
    ((Cause("difference-reversed", ("P₁ − P₂", "P₂ − P₁")),), _ChordReversed),
    ((Cause("difference-reversed", ("A − P", "P − A")),), _DifferencesReversed),
    *(((Cause(name),), slip) for name, slip in SLIPS.items()),
    ((Cause(ATAN2),), _BOTH_ANGLES),
    ((Cause(ATAN2),), _LongitudeFromY),
    ((Cause(ATAN2),), type("Everywhere", (_LongitudeFromY, _BOTH_ANGLES), {})),
]


def suspects(dataset: Dataset, variant: int) -> Iterator[Suspects]:
    """The likeliest first. The very first has no cause: it is the right solution."""
    points = dataset.stations.xyz[dataset.variants.rows[variant]]

    def of(slip: Slip, cases: list[tuple[tuple[Cause, ...], Floats]]) -> Suspects:
        origin, p1, p2 = np.array([points for _, points in cases]).transpose(1, 0, 2)
        return Suspects(slip, [causes for causes, _ in cases], (origin, p1, p2))

    yield of(Steps, [((), points), ((Cause("points-swapped"),), points[[0, 2, 1]])])
    yield from (of(slip, [(causes, points)]) for causes, slip in _STEPS)
    yield of(Steps, [((cause,), other) for cause, other in _other_data(dataset, variant)])


def _other_data(dataset: Dataset, variant: int) -> Iterator[tuple[Cause, Floats]]:
    names, xyz = dataset.stations.names, dataset.stations.xyz
    rows = dataset.variants.rows[variant]
    if misprinted := [names[erratum.row] for erratum in dataset.errata if erratum.row in rows]:
        key = "as-printed" if dataset.corrected else "as-corrected"
        yield Cause(key, (", ".join(misprinted),)), dataset.other_reading()[rows]
    for other, name in enumerate(dataset.variants.names[:_MOST_ROWS]):
        if other != variant:
            yield (
                Cause("other-variant", (name,)),
                np.array(ends_of(xyz, dataset.variants.rows[other])),
            )
    for place, row in enumerate(rows):
        for other in range(len(names))[max(row - _MOST_ROWS // 2, 0) :][:_MOST_ROWS]:
            if other != row:
                points = xyz[rows]
                points[place] = xyz[other]
                yield Cause("wrong-station", (names[other], names[row])), points
        for axis in range(3):
            for text in _miscopies(float(xyz[row, axis])):
                points = xyz[rows]
                points[place, axis] = float(text)
                yield Cause(MISCOPIED, ("XYZ"[axis], names[row], text)), points


def _miscopies(value: float) -> list[str]:
    """One digit changed, or two neighbours transposed."""
    text = next((t for n in (3, 4) if float(t := f"{value:.{n}f}") == value), f"{value:.5f}")
    places = [at for at, mark in enumerate(text) if mark.isdigit()]
    found = [text[:at] + digit + text[at + 1 :] for at in places for digit in "0123456789"]
    found += [
        text[:i] + text[j] + text[i + 1 : j] + text[i] + text[j + 1 :] for i, j in pairwise(places)
    ]
    return [other for other in dict.fromkeys(found) if other != text]
