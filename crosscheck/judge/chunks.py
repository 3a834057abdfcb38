"""Long tables, computed a chunk of rows at a time so that the working arrays stay small."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crosscheck.records import Advance, Integers

Columns = dict[str, NDArray[Any]]

_CHUNK = 16384


def in_chunks(order: Integers, compute: Callable[[Integers], Columns], advance: Advance) -> Columns:
    """Call `compute` on the rows in this order, and give its columns back in the rows' own."""
    columns: Columns = {}
    for start in range(0, max(len(order), 1), _CHUNK):
        rows = order[start : start + _CHUNK]
        for name, values in compute(rows).items():
            if name not in columns:
                columns[name] = np.empty((len(order), *values.shape[1:]), values.dtype)
            columns[name][rows] = values
        advance(len(rows))
    return columns
