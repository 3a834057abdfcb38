"""The values of the B, L and H that a table gives beside X, Y, Z."""

import re
from collections.abc import Mapping

import numpy as np

from crosscheck.angles import Typed, last_digit
from crosscheck.dataset import GIVEN_ROLES, Given
from crosscheck.inputs import typed
from crosscheck.inputs.tables import headers
from crosscheck.records import Floats

_DECIMAL = re.compile(r"-?[0-9]{1,9}(?:\.[0-9]{1,20})?")
_NO_VALUE = Typed(np.nan, np.nan)


def read_given(
    cells: Mapping[str, list[str]], units: Mapping[str, str], xyz_digit: Floats
) -> Given:
    """From each role's cells and its heading's unit. No cell is refused, even an unreadable one."""
    given = Given.none(len(xyz_digit))
    given.xyz_digit[:] = xyz_digit
    for role, texts in cells.items():
        axis = GIVEN_ROLES.index(role)
        given.texts[:, axis] = ["" if typed.is_empty(text) else text for text in texts]
        read = [_read(text, role, units[role]) for text in given.texts[:, axis]]
        given.values[:, axis], given.digits[:, axis] = np.array(read).reshape(-1, 2).T
        given.units[:, axis] = units[role]
    return given


def _read(text: str, role: str, unit: str) -> Typed:
    """In degrees or metres; NaN if the cell is empty or cannot be read."""
    if unit in ("", "m" if role == "height" else "deg") and _DECIMAL.fullmatch(text):
        return Typed(float(text), last_digit(text))  # most cells are so plain, and this is quicker
    if not text or (headers.is_known_unit(unit) and unit not in headers.units_of(role)):
        return _NO_VALUE
    try:
        if role == "height":
            return typed.read_length(text, unit)
        return typed.read_angle(text, unit, "NS" if role == "lat" else "EW")
    except ValueError:
        return _NO_VALUE
