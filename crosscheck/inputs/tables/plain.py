"""A short cut through NumPy for stations whose rows need none of the reader's tolerance."""

import io
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crosscheck.inputs.source import Source
from crosscheck.inputs.tables.cuts import SEPARATORS
from crosscheck.inputs.tables.layout import Layout

_NUMBER = rb"-?[0-9]++(?:\.[0-9]++)?+(?:[eE][-+]?[0-9][0-9]?)?+"
_WORD = rb"[-\w.:/@+]++"
_NO_COMMENT = rb"(?![/])"
_GAPS = {"aligned": b"  ++", "text": b" ++"}
_GROUP_OR_DATE = re.compile(rb" [0-9]{3}(?![0-9])| [01][0-9] +(?:19|20)[0-9][0-9]\b")


def read_plain(source: Source, layout: Layout, first_line: int) -> dict[int, NDArray[Any]] | None:
    """The wanted columns; or None if any line from here on is less than plain.

    A plain row is ASCII, has the table's width and a line end, and holds no quote or empty cell.
    """
    cut, width = layout.outline.sheet.cut, layout.outline.width
    if cut not in (*SEPARATORS, *_GAPS) or not source.is_utf8:
        return None
    if not set(layout.units) <= {"", "m"} or max(layout.wanted) >= width:
        return None
    separator = SEPARATORS.get(cut)
    gap, margin = (re.escape(separator).encode(), b"") if separator else (_GAPS[cut], b" *+")
    cells = [_NUMBER if column in layout.triple else _WORD for column in range(width)]
    row = margin + _NO_COMMENT + gap.join(cells) + margin + rb"\r?\n"
    above = re.match(rb"(?:[^\r\n]*+\r?\n){%d}" % (first_line - 1), source.data)
    if above is None or not re.compile(rb"(?:%b)++" % row).fullmatch(source.data, above.end()):
        return None
    if not separator and _GROUP_OR_DATE.search(source.data, above.end()):
        return None

    file = io.BytesIO(source.data)
    file.seek(above.end())
    # To check given values, the last digits of X, Y, Z are needed. Then those stay text too.
    as_numbers = () if layout.given else layout.triple
    fields = [(str(c), float if c in as_numbers else object) for c in layout.wanted]
    table = np.loadtxt(
        file, fields, comments=None, delimiter=separator, usecols=layout.wanted, ndmin=1
    )
    return {column: table[str(column)] for column in layout.wanted}
