"""A fast path for a long file whose rows are all regular ("plain").

The layout is found from the top of the file. The rows are then read by column, a block of
lines at a time, so that the cells of their numbers are never all held.
"""

import io
import re
from dataclasses import replace
from functools import partial
from itertools import compress, count
from operator import is_

import numpy as np

from crosscheck.dataset import Given
from crosscheck.inputs.source import BAD_BYTE
from crosscheck.inputs.tables.accounting import REMARKS, LineKind, kind_of_other_line
from crosscheck.inputs.tables.cells import Row
from crosscheck.inputs.tables.data_rows import DataRows, read_data_rows
from crosscheck.inputs.tables.given import read_given
from crosscheck.inputs.tables.headers import is_coordinate
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.tables.table import Table
from crosscheck.inputs.units import LENGTH_UNITS

_GROUP_OR_DATE = re.compile(r"(?<!\S)[-+]?\d{1,3} \d{3}(?!\d)| [01][0-9] +(?:19|20)[0-9][0-9]\b")
_DECIMAL_COMMA = re.compile(r"[0-9]{4},[0-9]")


def read_fast(layout: Layout) -> DataRows | None:
    """All the rows of the file, if each line from the first row on is plain, empty or a comment."""
    table, first_line = layout.table, layout.table.sample[0].line
    layout.source.limit_lines(first_line)
    if not _suits(layout):
        return None
    labels: dict[int, list[str]] = {column: [] for column in layout.labels.values()}
    plain_lines, points, given = _plain_lines(layout), [], []
    kinds: list[LineKind] = []
    comments: list[Row] = []
    for text in layout.source.blocks(first_line):
        block = _only_rows(text, table, kinds, comments)
        if not block:
            continue
        if not block.endswith("\n") and _ends_as_the_line_above(block):
            block += "\n"
        if not _is_plain(block, plain_lines, table):
            return None
        cells = _columns(block, layout)
        for column, kept in labels.items():
            kept += cells[column]
        xyz = [cells[column] for column in layout.xyz]
        points.append(np.column_stack([np.fromiter(map(float, own), float) for own in xyz]))
        given.append((read_given(layout.given, cells, xyz, layout.powers), len(xyz[0])))

    titles, _ = table.sheet.split_at([first_line - 1])
    rows = read_data_rows(replace(layout, table=replace(table, sheet=titles)))
    if rows.lines or not points:  # the first row has only small numbers
        return None
    rows.columns, rows.xyz, rows.given = labels, np.vstack(points), Given.joined(given)
    if rows.given:  # its blocks are one table
        rows.given = replace(rows.given, table_sizes=np.array([len(rows.xyz)]))
    rows.lines = list(compress(count(first_line), map(partial(is_, LineKind.ROW), kinds)))
    rows.kinds += kinds
    rows.captions += comments
    return rows


def _suits(layout: Layout) -> bool:
    """Whether the table is in metres, and its first row has every cell in place."""
    table = layout.table
    is_in_metres = all(not unit or LENGTH_UNITS.get(unit) == 0 for unit in layout.units)
    if not table.splitter.separator or not is_in_metres or max(layout.wanted) >= table.width:
        return False
    return layout.neighbours.cells_in_place(table.sample[0]) is not None


def _is_plain(block: str, plain_lines: re.Pattern[str], table: Table) -> bool:
    if not plain_lines.fullmatch(block) or "// " in block or BAD_BYTE in block:
        return False
    return not (table.splitter.is_spaced and _GROUP_OR_DATE.search(block))


def _only_rows(text: str, table: Table, kinds: list[LineKind], comments: list[Row]) -> str:
    """These lines without the empty ones and the comments. Both lists are extended."""
    if "#" not in text and "\n\n" not in f"\n{text}":  # as in most blocks, and this is faster
        kinds += [LineKind.ROW] * (text.count("\n") + (not text.endswith("\n")))
        return text
    lines = io.StringIO(text).readlines()
    own = [LineKind.ROW] * len(lines)
    for index in [index for index, line in enumerate(lines) if line[0] in "#\n"]:
        line = table.sample[0].line + len(kinds) + index
        sheet = replace(table.sheet, lines=[lines[index].rstrip("\n")], first_line=line)
        own[index] = _kind(row := sheet.row(line, table.splitter), table)
        comments += [row] * (own[index] in REMARKS)
    kinds += own
    return "".join(compress(lines, [kind is LineKind.ROW for kind in own]))


def _kind(row: Row, table: Table) -> LineKind:
    """Classify an empty line or a comment. A possible header or row is left among the rows."""
    may_be_a_header = sum(map(is_coordinate, re.findall(r"[^\W_]+", row.text))) >= 2
    if may_be_a_header or row.text[1:2].isdigit() or (row.cells and not row.mark):  # as in #REF!
        return LineKind.ROW
    return kind_of_other_line(row, table)


def _plain_lines(layout: Layout) -> re.Pattern[str]:
    """A plain line has the table's width and an end, and no comment or quoted separator."""
    splitter, separator = layout.table.splitter, re.escape(layout.table.splitter.separator)
    mark = "," if _has_decimal_commas(layout) else r"\."
    number = rf"-?[0-9]++(?:{mark}[0-9]++)?+(?:[eE][-+]?[0-9][0-9]?)?+"
    text = rf'[^{separator}"#│\n\x1a]*+'
    margin, other = "", f'(?:"{text}"|{text})'
    if splitter.is_spaced:
        margin, other = " *+", r"[-\w.,:/@+]++"
    cells = [number if column in layout.xyz else other for column in range(layout.table.width)]
    return re.compile(rf"(?:(?!\s*+[/%*!]){margin}{(separator + margin).join(cells)}{margin}\n)++")


def _ends_as_the_line_above(block: str) -> bool:
    """A last line without an end may be truncated. It is not if it has the usual decimals."""
    decimals = [re.split("[.,]", line)[-1] for line in block.rsplit("\n", 2)[-2:]]
    return len(decimals) == 2 and len(decimals[0]) == len(decimals[1])


def _has_decimal_commas(layout: Layout) -> bool:
    """Whether X, Y or Z certainly has a decimal comma. Then `1,234` has one too."""
    cells = (cell for column in layout.xyz for cell in layout.table.column(column))
    return layout.table.splitter.separator != "," and any(map(_DECIMAL_COMMA.search, cells))


def _columns(block: str, layout: Layout) -> dict[int, list[str]]:
    """The wanted cells of these plain lines, with X, Y and Z in Python's notation."""
    separator, width = layout.table.splitter.separator, layout.table.width
    if layout.table.splitter.is_spaced:
        cells = block.split()
    else:
        cells = block[:-1].replace('"', "").replace("\n", separator).split(separator)
    columns = {column: cells[column::width] for column in layout.wanted}
    for column, own in columns.items():
        if column not in layout.xyz:
            columns[column] = list(map(str.strip, own))
        elif separator != "," and "," in block:
            columns[column] = [cell.replace(",", ".") for cell in own]
    return columns
