"""Place the cells of a row that is longer or shorter than its neighbours.

A cell may be lost or added anywhere. So each place is tried, and the result is compared with the
neighbours, column by column. The row is read only if the difference is clearly at its end.
"""

from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from statistics import multimode
from typing import NamedTuple

from crosscheck.inputs.numbers import (
    LARGE_M,
    decimals_of,
    has_coordinate,
    has_digits,
    is_date_or_time,
    is_number,
    size_of,
)
from crosscheck.inputs.tables.cells import Row, cell_at
from crosscheck.inputs.tables.splitting import WORKBOOK, Splitter
from crosscheck.inputs.typed import is_empty

_MOST_ADDED = 6  # cells in one place inside a row
_LOST = -1


class _Shape(NamedTuple):
    kind: str
    decimals: int = 0
    is_essential: bool = False
    """Such a cell is never left over, and never stands in a column of other kinds."""


_EMPTY, _WORD, _DATE = _Shape("empty"), _Shape("word"), _Shape("date")
_VALUE = _Shape("value", is_essential=True)  # a variant's station, or an angle among answers


class Neighbours:
    """What each column holds in these `rows`, which are thought to be sound.

    No column that is `read` may move. Those `in_metres` may hold numbers of any size.
    """

    def __init__(
        self,
        rows: list[list[str]],
        splitter: Splitter,
        width: int,
        read: Collection[int],
        name_column: int | None,
        in_metres: Collection[int] = (),
        is_value: Callable[[str], object] = is_number,
    ) -> None:
        self._first_row, self._splitter, self._is_value = next(iter(rows), []), splitter, is_value
        self._width, self._name_column = width, name_column
        self._read = [column for column in read if column < width]
        self.usual_length = max(multimode(map(len, rows)), default=width)
        self._kinds: list[set[str]] = []
        self._decimals: list[set[int]] = []
        for column in range(width):
            shapes = {self._shape(cell_at(row, column)) for row in rows} - {_EMPTY}
            kinds = {shape.kind for shape in shapes} or {"word", "date", "small"}
            self._kinds.append(kinds | {"small", "large"} if column in in_metres else kinds)
            self._decimals.append({shape.decimals for shape in shapes})
        self._weigh = lru_cache(4096)(self._compare)  # long files repeat a few shapes

    def cells_in_place(self, row: Row) -> list[str] | None:
        """The row's cells, or None if a cell that is read may have moved or been split."""
        if self._splitter is WORKBOOK:
            return None if self._is_pushed_right(row.cells) else row.cells
        return self._cells_of_a_line(row)

    def _cells_of_a_line(self, row: Row) -> list[str] | None:
        cells, width, column = row.cells, self._width, self._name_column
        if not cells or (len(cells) == self.usual_length and not any(cells[width:])):
            return cells
        if self._splitter.is_spaced and column is not None and len(cells) > width:
            end = column + len(cells) - width + 1
            words = cells[column:end]
            if " ".join(words) in row.text and all(map(self._is_a_word, words)):
                is_shared = self._fits(words[0], column - 1) or self._fits(words[-1], column + 1)
                return None if is_shared else [*cells[:column], " ".join(words), *cells[end:]]
            if column == width - 1 and " ".join(words[:2]) in row.text:
                return None  # the last name may be `Rp 1`
        return cells if self._can_stand(cells) else None

    def _is_pushed_right(self, cells: list[str]) -> bool:
        """A workbook may have notes beside its table. So there, a row stands in case of doubt."""
        if not cell_at(cells, self._width):
            return False
        own, others = self._weigh(tuple(map(self._shape, cells[: self._width + 1])))
        return others < own

    def _can_stand(self, cells: list[str]) -> bool:
        if len(cells) > min(self._width, self.usual_length) and self._has_a_split_number(cells):
            return False
        if len(cells) == self._width:
            return True
        own, others = self._weigh(tuple(map(self._shape, cells)))
        return own < others

    def _is_a_word(self, cell: str) -> bool:
        return not self._is_value(cell) and not is_date_or_time(cell)

    def _fits(self, word: str, column: int) -> bool:
        """Whether a word at the edge of the name may belong to the column beside it."""
        if not self._first_row:  # then nothing shows what a column holds, unless it is read
            return 0 <= column < self._width and column not in self._read
        cell = cell_at(self._first_row, column) if column >= 0 else ""
        is_a_code = has_digits([cell]) and not has_digits([word])
        return self._shape(cell).kind == self._shape(word).kind and not is_a_code

    def _has_a_split_number(self, cells: list[str]) -> bool:
        """As `370,926` is between commas."""
        return self._splitter.may_split_a_cell and any(
            cell_at(cells, column).lstrip("-−").isdigit() and is_number(cell_at(cells, column + 1))
            for column in self._read
            if any(self._decimals[column])
        )

    def _shape(self, cell: str) -> _Shape:
        if is_number(cell):
            kind = "large" if abs(size_of(cell)) >= LARGE_M else "small"
            return _Shape(kind, decimals_of(cell), kind == "large" and has_coordinate(cell))
        if is_date_or_time(cell):
            return _DATE
        return _VALUE if self._is_value(cell) else _EMPTY if is_empty(cell) else _WORD

    def _compare(self, shapes: tuple[_Shape, ...]) -> tuple[float, float]:
        """The misfits of the row as it stands, and of the best placing that reads other cells."""
        as_it_stands = [*range(len(shapes)), *[_LOST] * self._width][: self._width]
        read = self._cells_read(shapes, as_it_stands)
        others = (p for p in self._placings(len(shapes)) if self._cells_read(shapes, p) != read)
        least = min((self._misfits(shapes, other) for other in others), default=float("inf"))
        return self._misfits(shapes, as_it_stands), least

    def _placings(self, length: int) -> Iterator[list[int]]:
        """For each column, the index of its cell, if cells were lost or added somewhere."""
        cells = list(range(length))
        for column in range(self._width):
            if length < self._width and column <= length:
                yield cells[:column] + [_LOST] * (self._width - length) + cells[column:]
            for added in range(1, min(length - self._width, _MOST_ADDED) + 1):
                yield (cells[:column] + cells[column + added :])[: self._width]

    def _cells_read(self, shapes: tuple[_Shape, ...], placing: list[int]) -> list[int]:
        cells = [placing[column] for column in self._read]
        return [_LOST if cell == _LOST or shapes[cell] is _EMPTY else cell for cell in cells]

    def _misfits(self, shapes: tuple[_Shape, ...], placing: list[int]) -> float:
        """Count the cells that are left over, or that differ from their columns."""
        left_over = [shape for cell, shape in enumerate(shapes) if cell not in placing]
        if any(shape.is_essential for shape in left_over):  # as when a line end is lost
            return float("inf")
        count = sum(shape is not _EMPTY for shape in left_over)
        for cell, kinds, decimals in zip(placing, self._kinds, self._decimals, strict=True):
            if cell != _LOST and (shape := shapes[cell]) is not _EMPTY:
                if shape.is_essential and shape.kind not in kinds:
                    return float("inf")
                has_other_decimals = len(decimals) == 1 and shape.decimals not in decimals
                count += 2 if shape.kind not in kinds else has_other_decimals
        return count
