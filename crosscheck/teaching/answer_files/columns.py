"""A table of answers, and the role of each of its columns."""

from dataclasses import dataclass, field

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import Row
from crosscheck.inputs.tables.headers import Chosen
from crosscheck.inputs.typed import is_empty
from crosscheck.teaching.answer_files import cells, headings
from crosscheck.teaching.answer_files.headings import MAIL, NAME, PASSED_OVER
from crosscheck.teaching.quantities import ANGLES, QUANTITIES


@dataclass(frozen=True)
class AnswerTable:
    """`kind` is how its cells were cut, and `line` is the header's.

    `columns` gives the indices for each role. A name or an angle may take several.
    """

    kind: str
    line: int
    headings: list[str]
    rows: list[Row]
    columns: dict[str, list[int]] = field(default_factory=dict)

    @property
    def quantities(self) -> list[str]:
        return [quantity for quantity in QUANTITIES if quantity in self.columns]

    @property
    def spare(self) -> list[int]:
        """The columns that have no role."""
        taken = {index for indices in self.columns.values() for index in indices}
        return [index for index in range(len(self.headings)) if index not in taken]

    def column(self, index: int) -> list[str]:
        return [row.cells[index] if index < len(row.cells) else "" for row in self.rows]

    def unit_of(self, quantity: str) -> str:
        """The unit in its heading."""
        return headers.split_unit(self.headings[self.columns[quantity][0]])[1]


def give_roles(table: AnswerTable, chosen: Chosen) -> None:
    """Fill in `table.columns`. The surest claims go first, and a second claim gets no role.

    The order is: the user's choices, short headings, long ones, and doubtful long ones.
    """
    _obey(table, chosen)

    def order(index: int) -> tuple[bool, bool]:
        heading = table.headings[index]
        return headings.short_role(heading) is None, headings.is_doubtful(heading)

    for index in sorted(table.spare, key=order):
        role = headings.role_of(table.headings[index])
        is_free = role in (NAME, MAIL, PASSED_OVER) or role not in table.columns
        if role and is_free and role not in chosen and _bears_out_heading(table, index):
            table.columns.setdefault(role, []).append(index)
            _join_minutes_and_seconds(table, role)
    for role in chosen:
        _join_minutes_and_seconds(table, role)


def _obey(table: AnswerTable, chosen: Chosen) -> None:
    """Give the roles that `--columns` names. A column that is not there is refused later."""
    keys = [headers.key(heading) for heading in table.headings]
    for role, column in chosen.items():
        if isinstance(column, str) and headers.key(column) in keys:
            column = keys.index(headers.key(column))
        if isinstance(column, int) and column < len(keys):
            own_role = PASSED_OVER if headers.is_skip(role) else role
            table.columns.setdefault(own_role, []).append(column)


def _bears_out_heading(table: AnswerTable, index: int) -> bool:
    """Whether it is still spare and, under a doubtful heading, is empty or holds a measure."""
    if index not in table.spare:  # it has been joined to an angle
        return False
    if not headings.is_doubtful(table.headings[index]):
        return True
    filled = [cell for cell in table.column(index) if not is_empty(cell)]
    return not filled or any(cells.is_measure(cell, len(table.rows)) for cell in filled)


def _join_minutes_and_seconds(table: AnswerTable, role: str) -> None:
    """They may stand in the two columns after an angle's degrees."""
    indices = table.columns.get(role, [])
    if role not in ANGLES or len(indices) != 1:
        return
    for index, part in enumerate((headings.MINUTES, headings.SECONDS), indices[0] + 1):
        if index not in table.spare or not headings.may_head(part, table.headings[index]):
            return
        values = [typed.value for typed in map(cells.value_of, table.column(index)) if typed]
        in_range = [value for value in values if 0 <= value <= 60]
        if len(in_range) <= len(values) / 2:
            return
        indices.append(index)
