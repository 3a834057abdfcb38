"""The quantities of a solved variant, and a person's attempt at them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crosscheck.angles import Typed
from crosscheck.records import Floats, Mask

LOCAL = tuple(f"{axis}′{n}" for n in "₁₂" for axis in "XYZ")
POLAR = ("s", "A₁₂", "A₂₁", "z₁₂", "z₂₁")
REACHED = ("X₂", "Y₂", "Z₂")
QUANTITIES = ("B", "L", *LOCAL, *POLAR, *REACHED)
"""In the order of the manual's steps. Lengths are in metres and angles in degrees."""

ANGULAR = ("B", "L", *POLAR[1:])
PLAIN = str.maketrans("₁₂′", "12'")
"""Turns a quantity's name into ASCII."""
SEAMS = {"L": "longitude", "A₁₂": "azimuth", "A₂₁": "azimuth"}

ORIGIN, START, END, LINE, P2 = slice(0, 2), slice(2, 5), slice(5, 8), slice(8, 13), slice(13, 16)
S, A12, A21, Z12, Z21 = range(8, 13)
"""Places in `QUANTITIES`."""
IS_ANGLE = np.isin(QUANTITIES, ANGULAR)

_LEAST = np.array([{"L": -180, "A₁₂": 0, "A₂₁": 0}.get(q, np.inf) for q in QUANTITIES])


@dataclass(frozen=True)
class Answer:
    text: str
    typed: Typed


@dataclass(frozen=True)
class Attempt:
    """A row of a table of answers, which has columns for `asked` quantities.

    `variant` is a row of the dataset's variants. `faults` say why the row cannot be read.
    """

    file: str
    line: int
    name: str
    variant: int | None
    answers: dict[str, Answer]
    asked: int
    faults: tuple[str, ...] = ()


class Row(NamedTuple):
    """Answers as arrays along `QUANTITIES`, NaN where there is none.

    `tolerance` is one unit of the last typed digit, or the finest tolerance if that is more.
    """

    value: Floats
    unit: Floats
    tolerance: Floats

    @property
    def typed(self) -> Mask:
        return ~np.isnan(self.value)

    def only(self, at: int | slice) -> "Row":
        """As if no other value had been typed."""
        value = np.full_like(self.value, np.nan)
        value[at] = self.value[at]
        return self._replace(value=value)

    def gap(self, expected: Floats) -> Floats:
        """Typed minus expected. The seam is no error, but an azimuth outside 0°…360° is one."""
        difference = self.value - expected
        in_range = (self.value >= _LEAST) & (self.value <= 360) & (expected >= _LEAST)
        across = in_range & (abs(difference) > 270)
        return np.where(across, difference - np.copysign(360, difference), difference)

    def fits(self, expected: Floats, allowance: Floats | float = 0.0) -> Mask:
        """Value by value; an absent one fits. Rounding the result itself takes half a unit."""
        limit = np.maximum(self.tolerance, self.unit / 2 + allowance)
        return np.asarray(within(self.gap(expected), limit, self.value) | ~self.typed)


def within(difference: Floats, limit: Floats, size: Floats) -> Mask:
    """With room for the rounding of doubles of this size, so that "one unit off" counts as in."""
    return np.asarray(abs(difference) <= limit + 4 * np.spacing(abs(size)))
