"""CSV in UTF-8, with floats that round-trip and names that a spreadsheet will not run."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from crosscheck.records import Advance
from crosscheck.stored import guarded

_CHUNK = 32768
_AWKWARD = re.compile(r'[",;\t\r\n]')


def write_csv(
    path: Path, frames: Iterable[pd.DataFrame], advance: Advance = lambda _: None
) -> None:
    """Frames with the same columns, one below another. Columns that start with _ stay out."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        for number, frame in enumerate(frames):
            columns = [name for name in frame.columns if not name.startswith("_")]
            if number == 0:
                file.write(",".join(columns) + "\n")
            for start in range(0, len(frame), _CHUNK):
                part = frame.iloc[start : start + _CHUNK]
                rows = zip(*(_cells(part[name]) for name in columns), strict=True)
                file.write("\n".join(map(",".join, rows)) + "\n")
                advance(len(part))


def _cells(column: "pd.Series[float] | pd.Series[str]") -> list[str]:
    """Each distinct value is spelt once: a trace repeats its names and its last values."""
    values = column.to_numpy()
    if values.dtype.kind == "O":
        # Not `factorize`, which ends a text at its first NUL.
        spelt = {value: _quoted(guarded(str(value))) for value in set(values)}
        return [spelt[value] for value in values]
    codes, distinct = pd.factorize(values + 0)  # NaN gets −1, the empty cell at the end
    return list(np.array([*map(repr, distinct.tolist()), ""], dtype=object)[codes])


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if _AWKWARD.search(name) else name
