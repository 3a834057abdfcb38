"""Slips that touch an angle by itself: its quadrant, a full turn, or the way it is written."""

import re
from collections.abc import Mapping

import numpy as np

from crosscheck.angles import Typed, parse_angle
from crosscheck.records import Floats
from crosscheck.teaching.answers import ANGULAR, QUANTITIES, Answer, Row

FULL_TURN = "full-turn"
QUADRANTS = {"L": "arctg-longitude", "A": "arctg-azimuth", "z": "arctg-zenith"}
_TURNS = np.array([quantity[0] in QUADRANTS for quantity in QUANTITIES])


def notations(row: Row, answers: Mapping[str, Answer]) -> dict[str, Row]:
    """The row as it is typed, and with its plain angles taken in each other way that they allow."""
    rows = {"": row}
    for notation, read in (("radians", _radians), ("dms-as-decimal", _packed)):
        value, unit = row.value.copy(), row.unit.copy()
        for at, quantity in enumerate(QUANTITIES):
            if quantity in ANGULAR and quantity in answers and (typed := read(answers[quantity])):
                value[at], unit[at] = typed
        if not np.array_equal(value, row.value, equal_nan=True):
            rows[notation] = Row(value, unit, np.maximum(row.tolerance, unit))
    return rows


def turns(row: Row, expected: Floats) -> Floats:
    """The half turns that bring each angle nearest to the expected one, in degrees."""
    half = -180 * np.rint(row.gap(expected) / 180)
    return np.where(_TURNS & (abs(half) <= 540), half, 0)


def _radians(answer: Answer) -> Typed | None:
    if abs(answer.typed.value) < 10 and re.fullmatch(r"[-−]?\d[.,]\d+", answer.text):
        return Typed(*np.degrees(answer.typed))
    return None


def _packed(answer: Answer) -> Typed | None:
    """215.482253 read as 215°48′22.53″, if it can be."""
    if not (match := re.fullmatch(r"([-−]?\d+)[.,](\d+)°?", answer.text)):
        return None
    digits = match[2].ljust(4, "0")  # a spreadsheet drops the zeros at the end
    try:
        return parse_angle(f"{match[1]} {digits[:2]} {digits[2:4]}.{digits[4:]}")
    except ValueError:
        return None
