"""Slips in a single angle: the way it is written, its quadrant, or a full turn.

They are not replayed but undone, so that each can be found on top of any cause in the catalogue.
Only an angle that is wrong is changed: a right one needs no explanation.
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from crosscheck.angles import Typed, parse_angle
from crosscheck.inputs.typed import Notation
from crosscheck.records import Floats, Mask
from crosscheck.teaching.answers import Answer, TypedValues
from crosscheck.teaching.catalogue import Cause
from crosscheck.teaching.quantities import A12, A21, QUANTITIES

FULL_TURN = "full-turn"
QUADRANT_SLIPS = {
    "L": "arctg-longitude",
    "A₁₂": "arctg-azimuth",
    "A₂₁": "arctg-azimuth",
    "z₁₂": "arctg-zenith",
    "z₂₁": "arctg-zenith",
}
_HAS_QUADRANT = np.isin(QUANTITIES, list(QUADRANT_SLIPS))
_LARGEST_ARCTG = 90
_LARGEST_TURN = 540  # a lost quadrant and a full turn together
_LARGEST_RADIANS = 10  # about that turn


class Rereading(NamedTuple):
    """What the student meant, if these were the slips in writing it down."""

    causes: tuple[Cause, ...]
    reread: TypedValues


def rereadings(
    typed: TypedValues, answers: Mapping[str, Answer], wrong: Mask
) -> Iterator[Rereading]:
    """The row as it is typed, and then in each other way that its wrong angles can be read."""
    yield Rereading((), typed)
    for name, read in (
        ("radians", _as_radians),
        ("dms-as-decimal", _as_packed_dms),
        ("decimal-as-dms", _as_split_decimal),
    ):
        value, tolerance = typed.value.copy(), typed.tolerance.copy()
        for index in np.flatnonzero(wrong):
            if meant := read(answers[QUANTITIES[index]]):
                value[index] = meant.value
                tolerance[index] = max(tolerance[index], meant.unit)
        if not np.array_equal(value, typed.value, equal_nan=True):
            yield Rereading((Cause(name),), TypedValues(value, tolerance))
    if exchanged := _with_azimuths_exchanged(typed, wrong):
        yield Rereading((Cause("azimuths-exchanged"),), exchanged)
    if wrong[A21] and typed.value[A21] == typed.value[A12]:
        value = typed.value.copy()
        value[A21] = (value[A12] + 180) % 360
        yield Rereading((Cause("azimuth-copied"),), typed._replace(value=value))


def _with_azimuths_exchanged(typed: TypedValues, wrong: Mask) -> TypedValues | None:
    """The row with each azimuth taken for the other one, if that may be what happened.

    A lone azimuth is reversed. But one that plain arctg can give is left to that slip, which
    is far more common.
    """
    given = [index for index in (A12, A21) if typed.given[index]]
    if not given or not wrong[given].all():
        return None
    value = typed.value.copy()
    if len(given) == 2:
        value[[A12, A21]] = value[[A21, A12]]
    elif _LARGEST_ARCTG < value[given[0]] <= 360:
        value[given] = (value[given] + 180) % 360
    else:
        return None
    return typed._replace(value=value)


def half_turns(typed: TypedValues, expected: Floats, wrong: Mask) -> Floats:
    """The multiple of 180° that brings each wrong angle nearest to the expected one."""
    turns = -180 * np.rint(typed.minus(expected) / 180)
    return np.where(wrong & _HAS_QUADRANT & (abs(turns) <= _LARGEST_TURN), turns, 0)


def slip_of_turn(quantity: str, turn: float) -> str:
    """The name of the slip that this turn undoes."""
    return FULL_TURN if turn % 360 == 0 else QUADRANT_SLIPS[quantity]


def _as_radians(answer: Answer) -> Typed | None:
    value, unit = answer.typed
    if answer.notation == Notation.DEGREES and abs(value) < _LARGEST_RADIANS:
        return Typed(math.degrees(value), math.degrees(unit))
    return None


def _as_packed_dms(answer: Answer) -> Typed | None:
    """215.482253 read as 215°48′22.53″, if it can be."""
    match = re.fullmatch(r"([-−]?\d+)[.,](\d+)°?", answer.text)
    if match is None or answer.notation != Notation.DEGREES:
        return None
    digits = match[2].ljust(4, "0")  # a spreadsheet drops the zeros at the end
    try:
        return parse_angle(f"{match[1]} {digits[:2]} {digits[2:4]}.{digits[4:]}")
    except ValueError:
        return None


def _as_split_decimal(answer: Answer) -> Typed | None:
    """51°75′34.96″ read as 51.753496°, if it has minutes."""
    if answer.notation not in (Notation.MINUTES, Notation.SECONDS):
        return None
    numbers = re.findall(r"([0-9]+)(?:[\"″]?[.,]([0-9]+))?", answer.text)
    (degrees, _), *parts = numbers[-2 if answer.notation == Notation.MINUTES else -3 :]
    decimals = "".join(whole.zfill(2) + fraction for whole, fraction in parts)
    value = math.copysign(float(f"{degrees}.{decimals}"), answer.typed.value)
    return Typed(value, 10.0 ** -len(decimals))
