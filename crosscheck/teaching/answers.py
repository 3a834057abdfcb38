"""A person's attempt at a variant: as it was typed, and as numbers to compare."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from crosscheck.angles import Typed
from crosscheck.inputs.typed import Notation
from crosscheck.records import Floats, Mask
from crosscheck.teaching.quantities import QUANTITIES

# The least value that may be typed for each angle that wraps around. The greatest is 360°.
_LEAST_OF = {"L": -180, "A₁₂": 0, "A₂₁": 0}
_HAS_SEAM = np.isin(QUANTITIES, list(_LEAST_OF))
_LEAST = np.array([_LEAST_OF.get(quantity, 0) for quantity in QUANTITIES])
# A greater difference is taken the other way round the circle. Half a turn must stay as it is.
_ACROSS_THE_SEAM = 270
# Reading a value and subtracting another each round in the last place of a double.
_ROUNDING_ULPS = 4


@dataclass(frozen=True)
class Answer:
    """One cell. Only an angle has a notation."""

    text: str
    typed: Typed
    notation: Notation | None = None


class FaultKind(StrEnum):
    """What cannot be read. Each value is a key of `phrases.toml`."""

    FILE = "fault-file"
    CELL_COUNT = "fault-cell-count"
    NO_VARIANT = "fault-no-variant"
    VARIANT = "fault-variant"
    NUMBER = "fault-number"
    ANGLE = "fault-angle"


@dataclass(frozen=True)
class Fault:
    """Why an attempt cannot be read.

    `message` is in English, for the terminal. A page in another language is worded from the rest.
    """

    kind: FaultKind
    message: str
    quantity: str = ""
    text: str = ""


class Column(NamedTuple):
    """Where a quantity was found. `numbers` count from 1; a vertical form has none."""

    role: str
    numbers: tuple[int, ...]
    heading: str


@dataclass(frozen=True)
class Attempt:
    """A row of a table of answers, which has columns for `asked` quantities.

    `variant` is a row of the dataset's variants. `unchecked` names the row's other columns of
    numbers: each by its heading or, if it has none, by its number. `file` is as a message names
    it, and `in_folder` is its path within the folder of answers, if a folder was given.
    """

    file: str
    line: int
    name: str
    variant: int | None = None
    answers: dict[str, Answer] = field(default_factory=dict)
    asked: int = 0
    faults: tuple[Fault, ...] = ()
    unchecked: tuple[str | int, ...] = ()
    columns: tuple[Column, ...] = ()
    in_folder: str = ""


class TypedValues(NamedTuple):
    """An attempt's answers in the order of `QUANTITIES`. `value` is NaN where none is given."""

    value: Floats
    tolerance: Floats

    @property
    def given(self) -> Mask:
        return ~np.isnan(self.value)

    def minus(self, expected: Floats) -> Floats:
        """Typed minus expected, the short way round the circle: 359° is 2° from 1°.

        An azimuth that is typed as −1° is out of range, so it is not taken for 359°.
        """
        difference = self.value - expected
        in_range = (self.value >= _LEAST) & (self.value <= 360) & (expected >= _LEAST)
        across = _HAS_SEAM & in_range & (abs(difference) > _ACROSS_THE_SEAM)
        return np.where(across, difference - np.copysign(360, difference), difference)

    def fits(self, expected: Floats, allowance: Floats | float = 0.0) -> Mask:
        """Whether each value is within its tolerance and the allowance. An absent one is."""
        near = within(self.minus(expected), self.tolerance + allowance, self.value)
        return np.asarray(near | ~self.given)


def within(amount: Floats, limit: Floats, size: Floats) -> Mask:
    """Whether the amount is within the limit.

    There is room for the rounding of doubles of this `size`, so that "one unit off" counts as in.
    """
    return np.asarray(abs(amount) <= limit + _ROUNDING_ULPS * np.spacing(abs(size)))
