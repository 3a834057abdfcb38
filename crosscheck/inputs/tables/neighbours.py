"""Place the cells of a row that is longer or shorter than its neighbours.

A cell may be lost or added anywhere. So each place is tried, and the result is compared with the
neighbours, column by column. The row is read only if the difference is clearly at its end.
"""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from crosscheck.inputs.numbers import (
    LARGE_M,
    decimals_of,
    has_coordinate,
    is_date_or_time,
    is_number,
    size_of,
)
from crosscheck.inputs.typed import is_empty

_MOST_ADDED = 6  # cells in one place inside a row
_LOST = -1


class _Shape(NamedTuple):
    kind: str
    decimals: int = 0
    is_coordinate: bool = False


_EMPTY, _WORD, _DATE = _Shape("empty"), _Shape("word"), _Shape("date")


def _shape(cell: str) -> _Shape:
    if is_number(cell):
        kind = "large" if abs(size_of(cell)) >= LARGE_M else "small"
        return _Shape(kind, decimals_of(cell), has_coordinate(cell))
    return _EMPTY if is_empty(cell) else _DATE if is_date_or_time(cell) else _WORD


class Neighbours:
    """What each column holds in these rows. X, Y and Z, in the columns `xyz`, may have any size."""

    def __init__(
        self, rows: list[list[str]], width: int, read: Collection[int], xyz: Collection[int] = ()
    ) -> None:
        self.width, self._read = width, [column for column in read if column < width]
        self._kinds: list[set[str]] = []
        self._decimals: list[set[int]] = []
        for column in range(width):
            shapes = {_shape(row[column]) for row in rows if column < len(row)} - {_EMPTY}
            kinds = {shape.kind for shape in shapes} or {"word", "date", "small"}
            self._kinds.append({"small", "large"} if column in xyz else kinds)
            self._decimals.append({shape.decimals for shape in shapes})
        self._is_in_place = lru_cache(4096)(self._compare)  # long files repeat a few shapes

    def is_in_place(self, cells: list[str], may_be_split: bool) -> bool:
        """Whether no cell that is read can have moved; nor been split, as in `370,926`."""
        if may_be_split and self.has_a_split_number(cells):
            return False
        return self._is_in_place(tuple(map(_shape, cells)))

    def has_a_split_number(self, cells: list[str]) -> bool:
        return len(cells) > self.width and any(
            cells[column].lstrip("-−").isdigit() and is_number(cells[column + 1])
            for column in self._read
            if any(self._decimals[column])
        )

    def _compare(self, shapes: tuple[_Shape, ...]) -> bool:
        as_it_stands = [*range(len(shapes)), *[_LOST] * self.width][: self.width]
        own = self._misfits(shapes, as_it_stands)
        return own < float("inf") and all(
            self._misfits(shapes, other) > own
            for other in self._placings(len(shapes))
            if self._cells_read(shapes, other) != self._cells_read(shapes, as_it_stands)
        )

    def _placings(self, length: int) -> Iterator[list[int]]:
        """For each column, the index of its cell, if cells were lost or added somewhere."""
        cells = list(range(length))
        for column in range(self.width):
            if length < self.width and column <= length:
                yield cells[:column] + [_LOST] * (self.width - length) + cells[column:]
            for added in range(1, min(length - self.width, _MOST_ADDED) + 1):
                yield (cells[:column] + cells[column + added :])[: self.width]

    def _cells_read(self, shapes: tuple[_Shape, ...], placing: list[int]) -> list[int]:
        cells = [placing[column] for column in self._read]
        return [_LOST if cell == _LOST or shapes[cell] is _EMPTY else cell for cell in cells]

    def _misfits(self, shapes: tuple[_Shape, ...], placing: list[int]) -> float:
        """Count the cells that are left over, or that differ from their columns."""
        left_over = [shape for cell, shape in enumerate(shapes) if cell not in placing]
        if any(shape.is_coordinate for shape in left_over):  # as when a line end is lost
            return float("inf")
        count = sum(shape is not _EMPTY for shape in left_over)
        for cell, kinds, decimals in zip(placing, self._kinds, self._decimals, strict=True):
            if cell != _LOST and (shape := shapes[cell]) is not _EMPTY:
                if shape.is_coordinate and "large" not in kinds:
                    return float("inf")
                has_other_decimals = len(decimals) == 1 and shape.decimals not in decimals
                count += 2 if shape.kind not in kinds else has_other_decimals
        return count
