"""Answers whose headings run down a column, as on our own form. They are turned on their side."""

import re
from itertools import zip_longest

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import Row
from crosscheck.teaching.answer_files import cells, headings
from crosscheck.teaching.answer_files.headings import VARIANT
from crosscheck.teaching.quantities import ANGLES, QUANTITIES


def label_and_rest(text: str) -> list[str]:
    """Cut a line such as `s = 187968.516`."""
    return [part.strip() for part in re.split("[=:]", text, maxsplit=1)]


def is_upright(rows: list[Row]) -> bool:
    """Whether at least two rows begin with the heading of the variant or of an answer."""
    labels = (next(filter(None, row.cells), "") for row in rows)
    return len({headings.role_of(label) for label in labels} & {VARIANT, *QUANTITIES}) >= 2


def transposed(rows: list[Row]) -> list[Row]:
    """A header, and a row for each attempt. Titles, and a column of units, are dropped."""
    rows = [row for row in rows if len(_filled(row)) > 1 or headings.short_role(row.cells[0])]
    if any(_names_one_variant(row) for row in rows):
        rows = [own for row in rows for own in _label_and_value(row)]
    turned = zip_longest(*(row.cells for row in rows), fillvalue="")
    columns = [list(column) for column in turned if any(column)]
    attempts = [column for column in columns[1:] if any(map(cells.value_of, column))]
    first_line = next((row.line for row in rows if any(map(headings.role_of, row.cells))), 1)
    return [Row(first_line, column) for column in columns[:1] + attempts]


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _names_one_variant(row: Row) -> bool:
    filled = _filled(row)
    return len(filled) == 2 and headings.role_of(filled[0]) == VARIANT


def _label_and_value(row: Row) -> list[Row]:
    """In a lone attempt, words may stand before the symbol, and other cells after the value.

    Those others, such as a lecturer's points, make a row of their own, which is not checked.
    Its label is a plus and the number of the line.
    """
    filled = _filled(row)
    start = next((at for at in range(1, len(filled)) if cells.value_of(filled[at])), 1)
    label = next((cell for cell in filled[:start] if headings.short_role(cell)), filled[0])
    role, end = headings.role_of(label), start + 1
    if role not in (VARIANT, *QUANTITIES):  # a name may be several words
        end = len(filled)
    while end < len(filled) and _goes_on(filled[end - 1], filled[end], is_angle=role in ANGLES):
        end += 1
    own = row._replace(cells=[label, " ".join(filled[start:end])])
    rest = row._replace(cells=[f"+{row.line}", " ".join(filled[end:])])
    return [own, rest] if filled[end:] else [own]


def _goes_on(last: str, cell: str, is_angle: bool) -> bool:
    """Whether the cell is a value's unit, or an angle's next part or its hemisphere."""
    if headers.is_unit(cell):
        return True
    if cells.value_of(cell):
        return is_angle and re.fullmatch(r"[-−+]?\d+ ?[°′']?", last) is not None
    return is_angle and cells.value_of(f"{last} {cell}") is not None
