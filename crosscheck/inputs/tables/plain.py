"""A short cut through NumPy for stations whose rows need none of the reader's tolerance."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crosscheck.inputs.tables.layout import Layout

_NUMBER = r"-?[0-9]++(?:\.[0-9]++)?+(?:[eE][-+]?[0-9][0-9]?)?+"
_WORD = r"[-\w.:/@+]++"
_GROUP_OR_DATE = re.compile(r" [0-9]{3}(?![0-9])| [01][0-9] +(?:19|20)[0-9][0-9]\b")


def read_plain(lines: list[str], layout: Layout) -> dict[int, NDArray[Any]] | None:
    """The wanted columns, if each line has the table's width and no quote, mark or empty cell."""
    cut, width = layout.table.cut, layout.table.width
    if not cut.separator or not set(layout.units) <= {"", "m"} or max(layout.wanted) >= width:
        return None
    margin = " *+" if cut.is_spaced else ""
    cells = [_NUMBER if column in layout.xyz else _WORD for column in range(width)]
    row = re.compile(margin + "(?!/)" + (re.escape(cut.separator) + margin).join(cells) + margin)
    if not layout.table.sheet.source.has_last_line_end or not all(map(row.fullmatch, lines)):
        return None
    if cut.is_spaced and any(map(_GROUP_OR_DATE.search, lines)):
        return None
    # To check given values, the last digits of X, Y, Z are needed. Then those stay text too.
    as_numbers = () if layout.given.by_role else layout.xyz
    fields = [(str(c), float if c in as_numbers else object) for c in layout.wanted]
    delimiter = None if cut.is_spaced else cut.separator
    table = np.loadtxt(lines, fields, None, delimiter, usecols=layout.wanted, ndmin=1)
    return {column: table[str(column)] for column in layout.wanted}
