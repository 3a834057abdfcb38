"""Convert a DataFrame for the table reader."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from crosscheck.errors import InputError
from crosscheck.inputs.number_column import NumberColumn
from crosscheck.inputs.numbers import Exact
from crosscheck.inputs.source import MAX_ROWS, InMemory
from crosscheck.records import Mask


def limit_rows(count: int, name: str) -> None:
    """Call this before a table is copied or converted, which may need much memory."""
    if count > MAX_ROWS:
        raise InputError(f"{name} has {count} rows, and the limit is 2 million. Check it in parts.")


def cells_of(frame: pd.DataFrame, name: str) -> InMemory:
    """An index that holds names becomes the first column. Whole numbers are not headings."""
    limit_rows(len(frame), name)
    index, labels = frame.index, frame.columns
    levels = range(0 if pd.api.types.is_integer_dtype(labels) else labels.nlevels)
    headings = [list(map(_text, labels.get_level_values(n))) for n in levels]
    columns = [_cells(column) for _, column in frame.items()]
    if any(n not in (None, "") for n in index.names) or not pd.api.types.is_numeric_dtype(index):
        columns[:0] = [_cells(index.get_level_values(n)) for n in range(index.nlevels)]
        # As from `reset_index`. That method fails on text that is not valid Unicode.
        unnamed = "index" if index.nlevels == 1 else "level_{}"
        names = [unnamed.format(n) if v is None else _text(v) for n, v in enumerate(index.names)]
        headings = [([""] * len(names) if n else names) + row for n, row in enumerate(headings)]
    return InMemory(name, headings, columns, index)


def _cells(column: "pd.Series[Any] | pd.Index[Any]") -> Sequence[str]:
    is_missing = np.asarray(column.isna())
    if (numbers := _numbers(column, is_missing)) is not None:
        return numbers
    values = (column.astype(str) if column.dtype.kind in "mM" else column).tolist()
    if all(type(value) is str and value.isascii() for value in values):  # a faster way
        return list(map(str.strip, values))
    return [
        "" if missing else Exact(value) if _is_number(value) else _text(value)
        for value, missing in zip(values, is_missing.tolist(), strict=True)
    ]


def _numbers(column: "pd.Series[Any] | pd.Index[Any]", is_missing: Mask) -> NumberColumn | None:
    is_floating = column.dtype == object and pd.api.types.infer_dtype(column) == "floating"
    if not (is_floating or column.dtype.kind in "fiu" or column.dtype == "category"):
        return None
    # The missing values are removed first, because pandas widens float32 to hold them.
    own = column[~is_missing] if is_missing.any() else column
    found = np.asarray(own.tolist() if is_floating else own, getattr(own.dtype, "subtype", None))
    if found.dtype.kind not in "fiu" or found.itemsize > 8:
        return None
    numbers = np.zeros(len(column), found.dtype)
    numbers[~is_missing] = found
    return NumberColumn(numbers, is_missing | np.isnan(numbers))  # a mask may omit a NaN


def _is_number(value: object) -> bool:
    return isinstance(value, (float, int, np.floating, np.integer)) and not isinstance(value, bool)


def _text(value: object) -> str:
    """Bytes that are not UTF-8 and lone surrogates are escaped, because no file can hold them."""
    text = value.decode("utf-8", "backslashreplace") if isinstance(value, bytes) else str(value)
    return text.strip().encode("utf-8", "backslashreplace").decode()
