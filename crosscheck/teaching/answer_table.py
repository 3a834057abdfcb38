"""Typed answers: a table of attempts, or one direct problem from the command line."""

import math
import re
from pathlib import Path

from crosscheck.angles import Typed, last_digit, parse_angle
from crosscheck.answers import ANGULAR, QUANTITIES, Answer, Attempt
from crosscheck.dataset import Variants
from crosscheck.ellipsoid import REACH_M
from crosscheck.errors import InputError, quoted
from crosscheck.inputs.load import Reading
from crosscheck.inputs.names import Directory
from crosscheck.inputs.numbers import is_number, read_number, read_numbers, scaled
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.body import Table
from crosscheck.inputs.tables.layout import Schema
from crosscheck.inputs.tables.table import read_tables

_ANGLE_REMEDY = "Write it as 215.806258, 215°48′22.53″ or 215 48 22.53."


def read_attempts(path: Path, variants: Variants, reading: Reading) -> list[Attempt]:
    source, directory = reading.open(path), Directory("variant", variants.names)
    schema = Schema(
        headers.ANSWERS, ("variant",), _is_value, lambda _: {}, "name", reading.chosen()
    )
    tables = read_tables(source, schema, reading.table_kind())
    if unused := dict.fromkeys(heading for table in tables for heading in table.unused):
        source.notice(f"these columns are not checked: {', '.join(map(quoted, unused))}.")
    tables = [table for table in tables if table.columns.keys() & set(QUANTITIES)]
    if not tables:
        source.refuse(f"no column holds an answer. Head one with any of {', '.join(QUANTITIES)}.")
    attempts = [attempt for table in tables for attempt in _attempts(source, table, directory)]
    source.raise_faults()
    return attempts


def read_polar(s: str, a12: str, z12: str) -> tuple[float, float, float]:
    """s in metres, then A₁₂ and z₁₂ in degrees."""
    values = []
    for name, text, most in (("S", s, REACH_M), ("A12", a12, 360), ("Z12", z12, 180)):
        try:
            values.append(read_number(text) if name == "S" else parse_angle(text).value)
        except ValueError as error:
            remedy = "Write metres, as in 187968.516." if name == "S" else _ANGLE_REMEDY
            raise InputError(f"--polar: {name} {quoted(text)} {error}. {remedy}") from None
        if not 0 <= values[-1] <= most:
            raise InputError(f"--polar: {name} is {quoted(text)}. Give a value from 0 to {most:g}.")
    return values[0], values[1], values[2]


def _is_value(cell: str) -> bool:
    try:
        return is_number(cell) or bool(parse_angle(cell))
    except ValueError:
        return False


def _attempts(source: Source, table: Table, directory: Directory) -> list[Attempt]:
    # A dash is how a table, ours included, says that there is no value.
    cells = {
        quantity: ["" if cell in ("-", "–", "—") else cell for cell in table.columns[quantity]]
        for quantity in QUANTITIES
        if quantity in table.columns
    }
    lengths = {quantity: column for quantity, column in cells.items() if quantity not in ANGULAR}
    plain = read_numbers(source, table.lines, lengths, blanks=True)
    powers = {quantity: table.power(source, quantity) for quantity in lengths}
    for quantity in cells.keys() - lengths.keys():
        unit = table.units.get(quantity, "")
        if headers.is_known_unit(unit) and unit not in headers.ANGLE_UNITS:
            source.refuse(f"column {quantity} is in {quoted(unit)}. Give it in degrees.")
    source.raise_faults()

    def typed(quantity: str, row: int) -> Typed:
        if quantity in ANGULAR:
            return parse_angle(cells[quantity][row])
        text, power = plain[quantity][row], powers[quantity]
        return Typed(scaled(text, power), last_digit(text) * 10.0**power)

    attempts = []
    names = table.names("name") if "name" in table.columns else [""] * len(table.lines)
    for row, (line, variant) in enumerate(zip(table.lines, table.names("variant"), strict=True)):
        answers = {}
        for quantity, column in cells.items():
            try:
                if column[row]:
                    answers[quantity] = Answer(column[row], typed(quantity, row))
            except ValueError as error:
                source.fault(line, f"{quantity}: {quoted(column[row])} {error}. {_ANGLE_REMEDY}")
        if not all(math.isfinite(sum(answer.typed)) for answer in answers.values()):
            source.fault(line, "a number is too large. Check its exponent.")
        if variant not in directory:  # a spreadsheet may write variant 7 as 7.0 or 07
            variant = re.sub(r"^0*(\d+)([.,]0*)?$", r"\1", variant)
        try:
            attempts.append(Attempt(line, names[row], directory.find(variant), answers))
        except InputError as error:
            source.fault(line, str(error))
    return attempts
