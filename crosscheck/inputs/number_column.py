"""A numeric column of a DataFrame. Its numbers reach the checks without being converted to text."""

from collections.abc import Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from crosscheck.inputs.numbers import Exact, scaled
from crosscheck.records import Floats, Mask

_MOST_DECIMALS = 22  # a double holds every power of ten up to this one exactly


class NumberColumn(Sequence[str]):
    """It also acts as a list of cells, so that the reader can find the layout in its first rows."""

    def __init__(self, numbers: NDArray[Any], is_missing: Mask) -> None:
        self.numbers, self.is_missing = numbers, is_missing

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, row: int) -> str: ...
    @overload
    def __getitem__(self, row: slice) -> list[str]: ...
    def __getitem__(self, row: int | slice) -> str | list[str]:
        if not isinstance(row, slice):
            return "" if self.is_missing[row] else Exact(self.numbers[row])
        cells = list(map(str, self.numbers[row]))
        for missing in np.flatnonzero(self.is_missing[row]):
            cells[missing] = ""
        return cells

    def __bytes__(self) -> bytes:
        return self.numbers.astype(self.numbers.dtype.newbyteorder("<")).tobytes()

    def values(self, power: int = 0) -> Floats:
        """The exact numbers times 10 to the `power`, rounded once. A missing number is NaN."""
        values = np.where(self.is_missing, np.nan, self.numbers.astype(float))
        if power:
            finite = np.isfinite(values)
            values[finite] = [scaled(repr(value), power) for value in values[finite].tolist()]
        return values

    @np.errstate(all="ignore")
    def last_digits(self) -> Floats:
        """One unit of the last decimal that each number needs to be written in its own type."""
        values = self.values()
        digits = np.where(np.isfinite(values), 10.0**-_MOST_DECIMALS, np.nan)
        rows = np.flatnonzero(np.isfinite(values))
        for decimals in range(_MOST_DECIMALS):
            rounded = values[rows].round(decimals).astype(self.numbers.dtype)
            is_enough = (rounded == self.numbers[rows]) | (abs(values[rows]) * 10**decimals > 1e16)
            digits[rows[is_enough]] = 10.0**-decimals
            rows = rows[~is_enough]
        return digits

    @np.errstate(all="ignore")
    def spacing(self) -> Floats | float:
        """The distance between neighbouring numbers, if the type is less precise than a double."""
        is_narrow = self.numbers.dtype in (np.float16, np.float32)
        return np.spacing(abs(self.numbers)).astype(float) if is_narrow else 0.0
