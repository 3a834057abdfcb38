"""A short cut through NumPy for stations whose rows need none of the reader's tolerance."""

import io
import re

import numpy as np
from numpy.typing import NDArray

from crosscheck.inputs.source import Source
from crosscheck.inputs.tables.geocentric import LARGE_M
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.tables.sheets import DELIMITERS

_NUMBER = rb"-?[0-9]++(?:\.[0-9]++)?+(?:[eE][-+]?[0-9][0-9]?)?+"
_WORD = rb"[-\w.:/@+]++"
_FIRST = rb"(?![/])"  # or the row could be a comment


def read_plain(source: Source, kind: str, plan: Layout) -> NDArray[np.void] | None:
    """The columns by role, X, Y, Z as numbers; or None if any row is less than plain.

    A plain row is ASCII, has the table's width and a line end, and holds no quote or empty cell.
    """
    if kind not in (*DELIMITERS, "text", "aligned") or not source.is_utf8:
        return None
    if not set(plan.units) <= {"", "m"}:
        return None
    mark = DELIMITERS.get(kind, "")
    gap, margin = re.escape(mark).encode(), b""
    if not mark:
        gap, margin = b"  ++" if kind == "aligned" else b" ++", b" *+"
    numeric = [plan.columns[axis] for axis in "xyz"]
    numeric += [plan.width - 1] * (plan.ends_in_number and not mark)
    cells = [_NUMBER if index in numeric else _WORD for index in range(plan.width)]
    row = margin + _FIRST + gap.join(cells) + margin + rb"\r?\n"
    above = re.match(rb"(?:[^\r\n]*+\r?\n){%d}" % plan.after, source.data)
    if max(plan.columns.values()) >= plan.width or above is None:
        return None
    if not re.compile(rb"(?:%b)++" % row).fullmatch(source.data, above.end()):
        return None
    if not mark and re.compile(rb" [0-9]{3}(?![0-9])").search(source.data, above.end()):
        return None  # these digits may be a group of the number before them

    file = io.BytesIO(source.data)
    file.seek(above.end())
    fields = [(role, float if role in ("x", "y", "z") else object) for role in plan.columns]
    rows = np.loadtxt(
        file,
        dtype=fields,
        delimiter=mark or None,
        comments=None,
        usecols=list(plan.columns.values()),
        ndmin=1,
    )
    sizes = np.max([abs(rows[axis]) for axis in "xyz"], axis=0)
    return rows if sizes.min() >= LARGE_M else None  # or a row may be a remark
