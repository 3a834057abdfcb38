"""The `--columns` that would give roles to spare columns. It is offered only if the values fit."""

import shlex

import numpy as np

from crosscheck.errors import InputError
from crosscheck.inputs.columns_option import SKIP, is_skip
from crosscheck.inputs.names import Directory
from crosscheck.inputs.tables.headers import Chosen
from crosscheck.records import Floats
from crosscheck.teaching.answer_files import cells, headings
from crosscheck.teaching.answer_files.columns import AnswerTable
from crosscheck.teaching.answer_files.headings import VARIANT
from crosscheck.teaching.key import AnswerKey
from crosscheck.teaching.quantities import QUANTITIES

_SAMPLE_ROWS = 200
_CLOSE = 1e-5  # relative: honest rounding stays within it, and another quantity does not


def suggest_columns(
    table: AnswerTable, chosen: Chosen, variants: Directory, answer_key: AnswerKey
) -> str:
    """A sentence that ends in the option to add, or nothing.

    If no column is headed as the variant, each spare one is tried in that role. The one that lets
    the most other columns fit is taken.
    """
    found: dict[str, int] = {}
    possible_variant_columns = table.columns.get(VARIANT, table.spare)
    for index in possible_variant_columns:
        expected = _expected(table.column(index)[:_SAMPLE_ROWS], variants, answer_key)
        roles = _fitting_roles(table, expected)
        if VARIANT not in table.columns and (roles or _has_fitting_answer(table, expected)):
            roles[VARIANT] = index
        if len(roles) > len(found):
            found = roles
    if not found:
        return ""
    return f"The values fit this option: --columns {_as_option(table, {**chosen, **found})}"


def _expected(column: list[str], variants: Directory, answer_key: AnswerKey) -> Floats:
    """The key's values for each row, if this column holds the variant. NaN where it does not."""
    expected = np.full((len(column), len(QUANTITIES)), np.nan)
    for row, cell in enumerate(column):
        try:
            expected[row] = answer_key.of(cells.read_variant(cell, variants)).values
        except InputError:
            continue
    return expected


def _fitting_roles(table: AnswerTable, expected: Floats) -> dict[str, int]:
    """For each free quantity that a spare column fits, that column. The closest pairs go first."""
    if np.isnan(expected).all():
        return {}
    pairs = sorted(
        (miss, index, quantity)
        for index in table.spare
        for quantity, miss in zip(QUANTITIES, _typical_error(table, index, expected), strict=True)
        if miss < _CLOSE and quantity not in table.columns
    )
    roles: dict[str, int] = {}
    for _, index, quantity in pairs:
        if quantity not in roles and index not in roles.values():
            roles[quantity] = index
    return roles


def _has_fitting_answer(table: AnswerTable, expected: Floats) -> bool:
    """Whether a column that is headed as a quantity fits it."""
    return any(
        _typical_error(table, table.columns[q][0], expected)[QUANTITIES.index(q)] < _CLOSE
        for q in table.quantities
    )


@np.errstate(all="ignore")
def _typical_error(table: AnswerTable, index: int, expected: Floats) -> Floats:
    """For each quantity, the median relative error of the column's values."""
    typed = [cells.value_of(cell) for cell in table.column(index)[:_SAMPLE_ROWS]]
    rows = [row for row, value in enumerate(typed) if value]
    if not rows:
        return np.full(len(QUANTITIES), np.inf)
    values = np.array([value.value for value in typed if value])
    misses = np.nan_to_num(abs(values[:, None] / expected[rows] - 1), nan=np.inf)
    return np.asarray(np.sort(misses, axis=0)[(len(rows) - 1) // 2])


def _as_option(table: AnswerTable, roles: Chosen) -> str:
    """Such as `variant=2,s=3`, quoted for a shell."""
    parts = []
    for role, column in roles.items():
        name = SKIP if is_skip(role) else headings.for_shell(role)
        place = column + 1 if isinstance(column, int) else column
        order = column if isinstance(column, int) else len(table.headings)
        parts.append((order, f"{name}={place}"))
    return shlex.quote(",".join(part for _, part in sorted(parts)))
