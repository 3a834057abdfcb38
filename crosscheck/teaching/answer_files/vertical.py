"""Answers whose headings run down a column, as on our own form. They are transposed."""

import re
from itertools import zip_longest

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import Row, cell_at
from crosscheck.teaching.answer_files import cells, headings
from crosscheck.teaching.answer_files.headings import VARIANT
from crosscheck.teaching.quantities import ANGLES, QUANTITIES

_ARITHMETIC = re.compile(r"[-−+*/×·]$|=|\+\d")


def label_and_rest(text: str) -> list[str]:
    """Cut a line such as `s = 187968.516`; or `Variant 1`, if it begins with a known name."""
    parts, words = re.split("[=:]", text, maxsplit=1), text.split(maxsplit=1)
    if len(parts) == 1 and words and headings.short_role(words[0]):
        parts = words
    return [part.strip() for part in parts]


def is_vertical(rows: list[Row]) -> bool:
    """Whether at least two rows begin with the heading of the variant or of an answer."""
    labels = (next(filter(None, row.cells), "") for row in rows)
    return len({headings.role_of(label) for label in labels} & {VARIANT, *QUANTITIES}) >= 2


def transposed(rows: list[Row]) -> list[Row]:
    """A header, and a row for each attempt. Titles, and a column of units, are dropped.

    Lab 4
    variant  1           2                  variant  s
    s        187968.516  363432.361  m  ->  1        187968.516
                                            2        363432.361
    """
    kept = [_without_sign(row) for row in rows if not _is_title(row)]
    kept = [row for row in kept if _filled(row)]
    if any(_names_one_variant(row) for row in kept):
        kept = [pair for row in kept for pair in _as_label_value_pairs(row)]
    return _columns_as_rows(kept)


def _without_sign(row: Row) -> Row:
    """Cut at its spaces, `s = 187968.516` has a cell that is neither a label nor a value."""
    if cell_at(row.cells, 1) in ("=", "≈", ":"):
        return row._replace(cells=[row.cells[0], *row.cells[2:]])
    return row


def _is_title(row: Row) -> bool:
    """A title has one cell. So does a label with no answer, but that is a known name."""
    return len(_filled(row)) <= 1 and not headings.short_role(row.cells[0])


def _columns_as_rows(rows: list[Row]) -> list[Row]:
    """The column of labels, and each later column that holds a value."""
    all_columns = zip_longest(*(row.cells for row in rows), fillvalue="")
    columns = [list(column) for column in all_columns if any(column)]
    if not columns:
        return []
    labels, *others = columns
    attempts = [column for column in others if any(map(cells.value_of, column))]
    first_line = next((row.line for row in rows if any(map(headings.role_of, row.cells))), 1)
    return [Row(first_line, column) for column in [labels, *attempts]]


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _names_one_variant(row: Row) -> bool:
    filled = _filled(row)
    return len(filled) == 2 and headings.role_of(filled[0]) == VARIANT


def _as_label_value_pairs(row: Row) -> list[Row]:
    """One row of a file that holds a single attempt, as rows of two cells.

    Words may stand before the symbol, and other cells, such as a lecturer's score, after the
    value. Those make a second pair, which is listed as not checked under its line's number.

    >>> row = Row(17, ["Distance", "s", "187968.516", "m", "5"])
    >>> [pair.cells for pair in _as_label_value_pairs(row)]
    [['s', '187968.516 m'], ['line 17', '5']]
    """
    filled = _filled(row)
    value_start = next((at for at in range(1, len(filled)) if cells.value_of(filled[at])), 1)
    words, after_label = filled[:value_start], filled[value_start:]
    label = next((word for word in words if headings.short_role(word)), words[0])
    value = _value_cells(after_label, headings.role_of(label))
    pairs = [row._replace(cells=[label, " ".join(value)])]
    if left_over := after_label[len(value) :]:
        pairs.append(row._replace(cells=[f"line {row.line}", " ".join(left_over)]))
    return pairs


def _value_cells(after_label: list[str], role: str | None) -> list[str]:
    """The first cell, and those that belong to it."""
    if role not in (VARIANT, *QUANTITIES):  # a name may be several words
        return after_label
    if any(_ARITHMETIC.match(cell) for cell in after_label[1:]):  # no part of it is the answer
        return after_label
    value = after_label[:1]
    for cell in after_label[1:]:
        if not _continues_value(value[-1], cell, is_angle=role in ANGLES):
            break
        value.append(cell)
    return value


def _continues_value(last: str, cell: str, is_angle: bool) -> bool:
    """Whether the cell is a value's unit, or an angle's next part or its hemisphere."""
    if headers.is_unit(cell):
        return True
    if cells.value_of(cell):
        return is_angle and re.fullmatch(r"[-−+]?\d+ ?[°′']?", last) is not None
    return is_angle and cells.value_of(f"{last} {cell}") is not None
