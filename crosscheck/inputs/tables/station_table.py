"""Stations from a table."""

import re
from collections import deque
from collections.abc import Mapping

import numpy as np

from crosscheck.errors import quoted
from crosscheck.inputs.numbers import is_number, read_numbers, scaled
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers, xlsx
from crosscheck.inputs.tables.body import Table
from crosscheck.inputs.tables.layout import Schema
from crosscheck.inputs.tables.table import read_tables
from crosscheck.records import Floats


def read(source: Source, positions: Positions, kind: str, chosen: Mapping[str, int | str]) -> None:
    chosen = {"station" if role == "name" else role: column for role, column in chosen.items()}
    schema = Schema(
        headers.STATIONS, ("x", "y", "z"), is_number, _guess, "station", chosen, adopts_names=True
    )
    for table in read_tables(source, schema, kind):
        names = _names(source, table)
        xyz = _coordinates(source, table) if table.xyz is None else table.xyz
        positions.extend(table.lines, names, table.columns.get("tag", [""] * len(names)), xyz)


def _coordinates(source: Source, table: Table) -> Floats:
    numbers = read_numbers(source, table.lines, {a.upper(): table.columns[a] for a in "xyz"})
    source.raise_faults()
    _refuse_cut_number(source, table, numbers)
    powers = [table.power(source, axis) for axis in "xyz"]
    if any(powers):
        source.notice("the header's units are converted to metres.")
    columns = [
        [scaled(text, power) if power else float(text) for text in texts]
        for texts, power in zip(numbers.values(), powers, strict=True)
    ]
    return np.column_stack(columns)


def _names(source: Source, table: Table) -> list[str]:
    role = next((role for role in ("station", "number") if role in table.columns), None)
    if role is None:
        source.notice("no column of names; rows are numbered. --columns station=… names one.")
        return [str(number) for number in range(1, len(table.lines) + 1)]
    names = table.names(role)
    for line, name in zip(table.lines, names, strict=True):
        if not name:
            source.fault(line, "the station has no name. Give it one.")
    return names


def _guess(rows: list[list[str]]) -> dict[str, int]:
    """X, Y, Z are the first three numbers after any name and row number, if the rest are small."""
    columns = list(zip(*rows, strict=True))
    numeric = [2 * sum(map(is_number, column)) > len(column) for column in columns]
    # An integer column before three more numbers is a row number or a numeric name.
    counters = [all(re.fullmatch(r"\d{1,7}\.?", cell) for cell in column) for column in columns]
    starts = [i for i in range(len(columns) - 2) if all(numeric[i : i + 3])]
    while (
        len(starts) > 1 and starts[0] < 2 and counters[starts[0]] and all(numeric[: starts[0] + 4])
    ):
        if counters[starts[0] + 1] and max(map(len, columns[starts[0]])) > 5:
            return {}  # a long numeric name, or X in whole metres
        starts.pop(0)
    if not starts:
        return {}
    x = starts[0]
    rest = [i for i in range(len(columns)) if not x <= i < x + 3]
    spare = (cell for i in rest if numeric[i] and i > x for cell in columns[i])
    if any(re.match(r"\W?\d(?:[\s']?\d){4}|.*[eE]\+?0?[4-9]", cell) for cell in spare):
        return {}
    if any(numeric[i] and counters[i] and i > x for i in rest) and any(counters[x : x + 3]):
        return {}  # decimal commas that have been split into cells look like this
    names = [i for i in rest if not numeric[i]] or [i for i in reversed(rest) if i < x]
    return ({"station": names[0]} if names else {}) | {"x": x, "y": x + 1, "z": x + 2}


def _refuse_cut_number(source: Source, table: Table, numbers: dict[str, list[str]]) -> None:
    """A file cut inside its last number still parses. Its lost line end and digits betray it."""
    if xlsx.recognises(source) or source.data.rstrip(b"\0").endswith((b"\n", b"\r")):
        return
    last_line, last_text = deque(source.lines(), maxlen=1)[0]
    for role, label in zip("xyz", numbers, strict=True):
        *above, last = (len(text.partition(".")[2]) for text in numbers[label])
        at_end = last_line == table.lines[-1] and last_text.endswith(table.columns[role][-1])
        others = {len(numbers[other][-1].partition(".")[2]) for other in numbers if other != label}
        if at_end and above and len({*above, *others}) == 1 and last < above[0]:
            source.refuse(
                f"the file looks truncated: it ends in {quoted(table.columns[role][-1])}, with "
                "fewer decimals than the rest and no line end. If it is whole, end the line.",
                last_line,
            )
