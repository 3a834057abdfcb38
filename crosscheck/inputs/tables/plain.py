"""A short cut through NumPy for a long file whose rows need none of the reader's tolerance.

The seven rules are applied to the top of the file. The rows are never held as lines or as cells.
"""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crosscheck.inputs.tables.accounting import LineKind
from crosscheck.inputs.tables.data_rows import DataRows, read_data_rows
from crosscheck.inputs.tables.layout import Layout

_NUMBER = r"-?[0-9]++(?:\.[0-9]++)?+(?:[eE][-+]?[0-9][0-9]?)?+"
_WORD = r"[-\w.:/@+]++"
_GROUP_OR_DATE = re.compile(rb" [0-9]{3}(?![0-9])| [01][0-9] +(?:19|20)[0-9][0-9]\b")


def read_plain(layout: Layout) -> DataRows | None:
    """All the rows of the file, if each line from the first row on is plain."""
    table, first_line = layout.table, layout.table.sample[0].line
    table.sheet.source.limit_lines(first_line)
    columns = _columns(layout, first_line)
    if columns is None:
        return None
    titles, _ = table.sheet.split_at([first_line - 1])
    rows = read_data_rows(replace(layout, table=replace(table, sheet=titles)))
    if rows.lines:  # a row of small numbers stands first
        return None
    rows.columns = {c: cells.tolist() for c, cells in columns.items() if cells.dtype == object}
    if not layout.given.by_role:
        rows.xyz = np.column_stack([columns[column] for column in layout.xyz])
    rows.lines = list(range(first_line, first_line + len(columns[layout.xyz[0]])))
    rows.kinds += [LineKind.ROW] * len(rows.lines)
    return rows


def _columns(layout: Layout, first_line: int) -> dict[int, NDArray[Any]] | None:
    """A plain line is ASCII, has the table's width and an end, and no quote, mark or empty cell."""
    cut, width, data = layout.table.cut, layout.table.width, layout.table.sheet.source.data
    if not cut.separator or not set(layout.units) <= {"", "m"} or max(layout.wanted) >= width:
        return None
    margin = " *+" if cut.is_spaced else ""
    cells = [_NUMBER if column in layout.xyz else _WORD for column in range(width)]
    row = margin + "(?!/)" + (re.escape(cut.separator) + margin).join(cells) + margin
    titles = rf"(?:[^\r\n]*+\r?\n){{{first_line - 1}}}"
    match = re.fullmatch(rf"({titles})(?:{row}\r?\n)++".encode(), data)
    if match is None or (cut.is_spaced and _GROUP_OR_DATE.search(data, match.end(1))):
        return None
    # To check given values, the last digits of X, Y, Z are needed. Then those stay text too.
    as_numbers = () if layout.given.by_role else layout.xyz
    fields = [(str(c), float if c in as_numbers else object) for c in layout.wanted]
    file, delimiter = io.BytesIO(data), None if cut.is_spaced else cut.separator
    file.seek(match.end(1))
    table = np.loadtxt(file, fields, None, delimiter, usecols=layout.wanted, ndmin=1)
    return {column: table[str(column)] for column in layout.wanted}
