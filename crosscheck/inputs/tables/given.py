"""The values of the B, L and H that a table gives beside X, Y, Z, read a column at a time."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import compress, repeat

import numpy as np

from crosscheck.angles import Typed, last_digit
from crosscheck.dataset import GIVEN_ROLES, Given, at_most_median
from crosscheck.inputs import typed
from crosscheck.inputs.number_column import NumberColumn
from crosscheck.inputs.numbers import Exact
from crosscheck.inputs.tables.given_columns import GivenColumns
from crosscheck.inputs.tables.xlsx import NoStoredValue
from crosscheck.inputs.units import ANGLE_UNITS, LENGTH_UNITS, RADIANS, UNITS, units_of
from crosscheck.records import Floats

_DECIMAL = re.compile(r"-?[0-9]{1,9}+(?:[.,][0-9]{1,20}+)?")
_DMS = re.compile(
    r"(-?)([0-9]{1,3})(?:[°:] ?| )([0-5]?[0-9])(?:[′':] ?| )([0-5]?[0-9])(?:[.,]([0-9]{1,20}))?"
    r"[″\"]?(?: ?([NSEW]))?"
)
_HEMISPHERES = {"lat": "NS", "lon": "EW"}
_NO_VALUE = Typed(np.nan, np.nan)


def read_given(
    columns: GivenColumns,
    cells: Mapping[int, Sequence[str]],
    xyz: Sequence[Sequence[str]],
    powers: list[int],
) -> Given | None:
    """Read the given values from the cells of each column. No cell is refused.

    `xyz` is X, Y and Z as typed, and `powers` are the powers of ten that turn them into metres.
    """
    if not columns.by_role:
        return None
    given = Given.none(len(xyz[0]))
    given.is_ellipsoidal[:] = columns.is_ellipsoidal
    for axis, (own, power) in enumerate(zip(xyz, powers, strict=True)):
        if isinstance(own, NumberColumn):
            digits = at_most_median(own.last_digits()) + own.spacing()
        else:
            texts = _as_typed(own)
            digits = _with_lost_zeros(_last_digits(texts), [texts])
        given.xyz_digits[:, axis] = digits * 10.0**power
    for role, own_columns in columns.by_role.items():
        axis, unit = GIVEN_ROLES.index(role), columns.units[role]
        first, *others = parts = [cells[column] for column in own_columns]
        given.has_column[:, axis], given.units[:, axis] = True, unit
        if isinstance(first, NumberColumn) and not others and _can_have_unit(role, unit):
            _add_numbers(given, role, first, unit)
        else:
            _add_texts(given, role, list(map(_as_typed, parts)), unit)
    return given


def _add_numbers(given: Given, role: str, column: NumberColumn, unit: str) -> None:
    axis, power = GIVEN_ROLES.index(role), LENGTH_UNITS.get(unit, 0)
    factor = math.degrees(1) if unit in RADIANS else 1.0
    values, digits = column.values(power) * factor, column.last_digits()
    # A text is needed only for a number that cannot be written again from its value.
    rows = np.flatnonzero(np.isinf(values) | (not _is_in_default_unit(role, unit)))
    given.texts[rows, axis] = [column[row] for row in rows.tolist()]
    given.values[:, axis] = np.where(np.isinf(values), np.nan, values)
    given.own_digits[:, axis] = digits * factor * 10.0**power
    given.digits[:, axis] = (at_most_median(digits) + column.spacing()) * factor * 10.0**power


def _add_texts(given: Given, role: str, parts: list[list[str]], unit: str) -> None:
    """An angle may have several parts: its degrees, minutes, seconds and hemisphere."""
    axis, texts = GIVEN_ROLES.index(role), list(parts[0])
    if len(parts) > 1:
        texts = [" ".join(filter(None, row)) for row in zip(*parts, strict=True)]
    values, digits = _plain_values(texts, role, unit)
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if typed.is_empty(texts[row]):
            texts[row] = ""
        else:
            values[row], digits[row] = _read(typed.COMMENT.sub("", texts[row]), role, unit)
    given.texts[:, axis], given.values[:, axis] = texts, values
    given.own_digits[:, axis], given.digits[:, axis] = digits, _with_lost_zeros(digits, parts)


def _as_typed(cells: Sequence[str]) -> list[str]:
    """Python writes the number 49 of a DataFrame as 49.0, but nobody typed that zero.

    A formula without a stored value looks empty, but somebody typed it. It cannot be read.
    """
    if isinstance(cells, list) and set(map(type, cells)) == {str}:  # a faster way for text files
        return cells
    texts = ("formula without a value" if isinstance(c, NoStoredValue) else c for c in cells)
    return [Exact(cell.removesuffix(".0")) if isinstance(cell, Exact) else cell for cell in texts]


def _with_lost_zeros(digits: Floats, parts: list[list[str]]) -> Floats:
    """A workbook or a DataFrame holds 49.900000000 as 49.9. Text keeps its own digits."""
    columns = [cells for cells in parts if Exact in map(type, cells)]
    if not columns:
        return digits
    is_exact = np.any([[isinstance(cell, Exact) for cell in cells] for cells in columns], axis=0)
    return np.where(is_exact, at_most_median(digits), digits)


def _can_have_unit(role: str, unit: str) -> bool:
    return unit not in UNITS or unit in units_of(role)


def _last_digits(numbers: list[str]) -> Floats:
    """One unit of the last digit of each of these numbers, given in Python's notation."""
    if "e" in "".join(numbers).lower():
        return np.array(list(map(last_digit, numbers)))
    lengths = np.fromiter(map(len, numbers), float)
    points = np.fromiter(map(str.find, numbers, repeat(".")), float)
    decimals: Floats = np.where(points < 0, 0, lengths - points - 1)
    return 10.0**-decimals


def _plain_values(texts: list[str], role: str, unit: str) -> tuple[Floats, Floats]:
    """The values and last digits of the cells like `-12,5` and `50°21′51″`. NaN for the others."""
    values, digits = np.full((2, len(texts)), np.nan)
    if not _is_in_default_unit(role, unit):
        return values, digits
    is_decimal = list(map(bool, map(_DECIMAL.fullmatch, texts)))
    numbers = [text.replace(",", ".") for text in compress(texts, is_decimal)]
    rows = np.flatnonzero(is_decimal)
    values[rows], digits[rows] = list(map(float, numbers)), _last_digits(numbers)
    if role in _HEMISPHERES and (others := np.flatnonzero(np.isnan(values)).tolist()):
        angles = (_plain_dms(texts[row], _HEMISPHERES[role]) for row in others)
        values[others], digits[others] = np.fromiter(angles, np.dtype((float, 2))).T
    return values, digits


def _is_in_default_unit(role: str, unit: str) -> bool:
    """Degrees or metres. Any other text in a heading's brackets is a remark."""
    if unit not in UNITS:
        return True
    return LENGTH_UNITS.get(unit) == 0 if role == "height" else unit in ANGLE_UNITS


def _read(text: str, role: str, unit: str) -> Typed:
    """In degrees or metres; NaN if the cell cannot be read."""
    if not _can_have_unit(role, unit):
        return _NO_VALUE
    try:
        if role == "height":
            return typed.read_length(text, unit)
        return typed.read_angle(text, unit, _HEMISPHERES[role])
    except ValueError:
        return _NO_VALUE


def _plain_dms(text: str, hemispheres: str) -> tuple[float, float]:
    """An angle like `50°21′51.058″ N`. `read_angle` gives the same, but is ten times slower."""
    match = _DMS.fullmatch(text)
    if match is None:
        return _NO_VALUE
    minus, degrees, minutes, seconds, fraction, hemisphere = match.groups("")
    if hemisphere and (minus or hemisphere not in hemispheres):
        return _NO_VALUE
    scale = 10 ** len(fraction)
    ticks = (int(degrees) * 3600 + int(minutes) * 60) * scale + int(seconds + fraction)
    value = ticks / (3600 * scale)
    return -value if minus or hemisphere in ("S", "W") else value, 1 / (3600 * scale)
