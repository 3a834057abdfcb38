"""A table of answers, and the role of each of its columns."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from statistics import multimode

from crosscheck.inputs.columns_option import is_skip
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import Row, trimmed
from crosscheck.inputs.tables.headers import Chosen
from crosscheck.inputs.tables.neighbours import Neighbours
from crosscheck.inputs.tables.sheets import SAMPLE_LINES
from crosscheck.inputs.tables.splitting import WORKBOOK, Splitter
from crosscheck.inputs.typed import is_empty
from crosscheck.teaching.answer_files import cells, headings
from crosscheck.teaching.answer_files.headings import MAIL, NAME, PASSED_OVER, VARIANT
from crosscheck.teaching.answers import Column
from crosscheck.teaching.quantities import ANGLES, QUANTITIES

_ROLES_OF_SEVERAL_COLUMNS = (NAME, MAIL, PASSED_OVER)
_FRACTION = re.compile(r"[.,]0*[1-9]")


@dataclass(frozen=True)
class AnswerTable:
    """`splitter` is how its lines were split into cells, and `line` is the header's.

    `columns` gives the indices for each role. A name or an angle may take several.
    `is_vertical` says that in the file its headings run down the side.
    """

    splitter: Splitter
    line: int
    headings: list[str]
    rows: list[Row]
    columns: dict[str, list[int]] = field(default_factory=dict)
    is_vertical: bool = False

    @property
    def quantities(self) -> list[str]:
        return [quantity for quantity in QUANTITIES if quantity in self.columns]

    @property
    def spare(self) -> list[int]:
        """The columns that have no role."""
        taken = {index for indices in self.columns.values() for index in indices}
        return [index for index in range(len(self.headings)) if index not in taken]

    @property
    def roles(self) -> tuple[Column, ...]:
        """What is read from each column, in the table's order."""
        found = []
        for role, indices in sorted(self.columns.items(), key=lambda pair: pair[1][0]):
            is_unused = role == PASSED_OVER or (role == MAIL and NAME in self.columns)
            if not is_unused:
                numbers = () if self.is_vertical else tuple(index + 1 for index in sorted(indices))
                found.append(Column(role, numbers, self.headings[min(indices)]))
        return tuple(found)

    @cached_property
    def width(self) -> int:
        """In a workbook, a column without a heading counts only if it is read or mostly filled."""
        if self.splitter is not WORKBOOK:
            return len(self.headings)
        width = max(len(trimmed(self.headings)), *(max(own) + 1 for own in self.columns.values()))
        while 2 * sum(map(bool, self.column(width))) > len(self.rows):
            width += 1
        return width

    @cached_property
    def neighbours(self) -> Neighbours:
        """The first rows of the usual length, among those that lack no cell that is read."""
        read = [
            index for role in (VARIANT, NAME, *QUANTITIES) for index in self.columns.get(role, [])
        ]
        width, names = self.width, self.columns.get(NAME, [None])[0]
        rows = [row.cells for row in self.rows[:SAMPLE_LINES] if not row.mark]
        rows = [row for row in rows if len(row) > max(read) and not any(row[width:])]
        usual = max(multimode(map(len, rows)), default=0)
        whole = [row for row in rows if len(row) == usual]
        lengths = [] if whole else [self.columns[q][0] for q in self.quantities if q not in ANGLES]
        return Neighbours(whole, self.splitter, width, read, names, lengths, cells.value_of)

    def column(self, index: int) -> list[str]:
        return [row.cells[index] if index < len(row.cells) else "" for row in self.rows]

    def unit_of(self, quantity: str) -> str:
        """The unit in its heading."""
        return headers.split_unit(self.headings[self.columns[quantity][0]])[1]


def give_roles(table: AnswerTable, chosen: Chosen) -> None:
    """Fill in `table.columns`. If two columns claim one role, the more certain one gets it."""
    _apply_chosen_columns(table, chosen)
    for index in _most_certain_first(table):
        role = headings.role_of(table.headings[index])
        if role is None or role in chosen:
            continue
        is_taken = role in table.columns and role not in _ROLES_OF_SEVERAL_COLUMNS
        is_part_of_an_angle = index not in table.spare
        if not is_taken and not is_part_of_an_angle and _values_match_heading(table, index):
            table.columns.setdefault(role, []).append(index)
            _join_minutes_and_seconds(table, role)
    for role in chosen:
        _join_minutes_and_seconds(table, role)


def _most_certain_first(table: AnswerTable) -> list[int]:
    """The spare columns: short headings before long ones, and in each kind the doubtful last."""

    def doubts(index: int) -> tuple[bool, bool]:
        heading = table.headings[index]
        return not headings.short_role(heading), headings.is_doubtful(heading)

    return sorted(table.spare, key=doubts)


def _apply_chosen_columns(table: AnswerTable, chosen: Chosen) -> None:
    """Give the roles that `--columns` names. A column that is not there is refused later."""
    keys = [headers.key(heading) for heading in table.headings]
    for role, column in chosen.items():
        if isinstance(column, str) and headers.key(column) in keys:
            column = keys.index(headers.key(column))
        if isinstance(column, int) and column < len(keys):
            own_role = PASSED_OVER if is_skip(role) else role
            table.columns.setdefault(own_role, []).append(column)


def _values_match_heading(table: AnswerTable, index: int) -> bool:
    """Under a doubtful heading, the column must be empty or hold a measure."""
    if not headings.is_doubtful(table.headings[index]):
        return True
    filled = [cell for cell in table.column(index) if not is_empty(cell)]
    return not filled or any(cells.is_measure(cell, len(table.rows)) for cell in filled)


def _join_minutes_and_seconds(table: AnswerTable, role: str) -> None:
    """They may stand in the two columns after an angle's degrees, unless those are decimal."""
    indices = table.columns.get(role, [])
    if role not in ANGLES or len(indices) != 1:
        return
    if all(_FRACTION.search(cell) for cell in table.column(indices[0]) if cells.has_digit(cell)):
        return
    for index, part in enumerate((headings.MINUTES, headings.SECONDS), indices[0] + 1):
        if index not in table.spare or not headings.may_head(part, table.headings[index]):
            return
        values = [typed.value for typed in map(cells.value_of, table.column(index)) if typed]
        in_range = [value for value in values if 0 <= value <= 60]
        if len(in_range) <= len(values) / 2:
            return
        indices.append(index)
