"""CSV in UTF-8, with floats that round-trip and names that a spreadsheet will not run."""

import re
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from crosscheck.output.text import writable
from crosscheck.records import Advance
from crosscheck.stored import guarded

_CHUNK = 16384
_HAS_ORJSON = find_spec("orjson") is not None
_AWKWARD = re.compile(r'[",;\t\r\n]')
_PLAIN = re.compile(r"(?:\w[^\",;\t\r\n]*+\n)*+")


def write_csv(
    path: Path, frames: Iterable[pd.DataFrame], advance: Advance = lambda _: None
) -> None:
    """Frames with the same columns, one below another."""
    with path.open("wb") as file:
        for number, frame in enumerate(frames):
            if number == 0:
                file.write(",".join(frame.columns).encode() + b"\n")
            for start in range(0, len(frame), _CHUNK):
                part = frame.iloc[start : start + _CHUNK]
                file.write(b"\n".join(map(b",".join, zip(*_pieces(part), strict=True))))
                file.write(b"\n")
                advance(len(part))


def _pieces(frame: pd.DataFrame) -> Iterator[list[bytes]]:
    """For each column of text, and each run of columns of like numbers, its piece of each row."""
    for kind, run in groupby((frame[name] for name in frame), key=_kind):
        if kind in ("i", "f"):  # integers and floats
            yield _numbers(np.column_stack(list(run)))
        else:
            yield from map(_texts, run)


def _kind(column: "pd.Series[Any]") -> str:
    """NumPy's letter for its type. Whole numbers with a missing one are written as text."""
    return "O" if column.dtype.kind == "i" and column.hasnans else column.dtype.kind


def _numbers(block: NDArray[Any]) -> list[bytes]:
    """Each row, with the shortest digits that round-trip."""
    block = np.ascontiguousarray(block + 0)  # this turns −0.0 into 0.0
    if not _HAS_ORJSON:
        return list(map(_row_by_repr, block.tolist()))
    import orjson  # several times faster than `repr`

    json = orjson.dumps(block, option=orjson.OPT_SERIALIZE_NUMPY)  # as in [[1,2],[3,null]]
    inside: bytes = json[2:-2]
    if np.isfinite(block).all():
        return inside.split(b"],[")
    rows = inside.replace(b"null", b"").split(b"],[")
    for row in np.flatnonzero(np.isinf(block).any(axis=1)):  # JSON has no word for these
        rows[row] = _row_by_repr(block[row].tolist())
    return rows


def _row_by_repr(numbers: list[float]) -> bytes:
    return ",".join(map(repr, numbers)).replace("nan", "").encode()


def _texts(column: "pd.Series[Any]") -> list[bytes]:
    if column.dtype.kind == "i":
        return [b"" if value is pd.NA else b"%d" % value for value in column.tolist()]
    if isinstance(column.dtype, pd.CategoricalDtype):
        spelt = np.array(_texts(column.cat.categories.to_series()), dtype=object)
        return list(spelt[column.cat.codes].tolist())
    texts = column.tolist()
    joined = "\n".join(texts) + "\n"
    if joined.count("\n") == len(texts) and _PLAIN.fullmatch(joined):  # as nearly all names are
        return writable(joined).encode().split(b"\n")[:-1]
    return [_quoted(guarded(writable(text))).encode() for text in texts]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if _AWKWARD.search(name) else name
