"""From the cells of a table's rows to names and coordinates in metres."""

import numpy as np

from crosscheck.angles import last_digit
from crosscheck.dataset import Given
from crosscheck.errors import quoted
from crosscheck.inputs.given import read_given
from crosscheck.inputs.numbers import read_numbers, scaled
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import SPACED
from crosscheck.inputs.tables.data_rows import DataRows
from crosscheck.inputs.tables.layout import Layout, unit_of
from crosscheck.records import Floats
from crosscheck.stored import unguarded


def add_stations(
    source: Source, positions: Positions, layout: Layout, rows: DataRows, first_number: int
) -> None:
    """Rows without names are numbered, from `first_number` on."""
    if len(set(layout.triple)) < 3:
        source.refuse("--columns gives one column two roles. Give each role its own.")
    for line, fault in rows.faults:
        source.fault(line, fault)
    if layout.guessed:
        order = ", ".join(f"{layout.columns[role] + 1} as {role}" for role in layout.guessed)
        source.notice(f"going by the values, read column {order}. --columns overrules this.")
    if rows.marked:
        line, mark = min(rows.marked.items())
        source.notice(f"line {line} starts with {mark} and is read as a row. Use # for a comment.")
    names = _names(source, layout, rows, first_number)
    for notice in layout.notices:
        source.notice(notice)
    xyz, given = rows.xyz, None
    if xyz is None:
        numbers = _numbers(source, layout, rows)
        xyz = _in_metres(numbers, layout.powers)
        given = _given(layout, rows, numbers) if layout.given else None
    tags = rows.columns[layout.columns["tag"]] if "tag" in layout.columns else [""] * len(names)
    positions.extend(rows.lines, names, tags, xyz)
    positions.given.append((given, len(names)))


def _names(source: Source, layout: Layout, rows: DataRows, first_number: int) -> list[str]:
    role = next((role for role in ("station", "number") if role in layout.columns), None)
    if role is None:
        source.notice("no column of names; rows are numbered. --columns station=… names one.")
        return [str(first_number + row) for row in range(len(rows.lines))]
    names = unguarded(rows.columns[layout.columns[role]])
    if names and headers.is_total(names[-1]):
        source.fault(
            rows.lines[-1], f"{quoted(names[-1])} is a row of totals. Remove or rename it."
        )
    is_under_other_headings = layout.outline.header and "x" in layout.guessed
    if is_under_other_headings and len(names) == 3 and list(map(headers.key, names)) == list("xyz"):
        source.refuse("X, Y, Z run down the side. Give each station a row.", rows.lines[0])
    if names and all(name.endswith(":") for name in names):
        is_separator = layout.outline.sheet.cut in SPACED
        source.notice(f"the colon after each name is {'dropped' if is_separator else 'kept'}.")
        if is_separator:
            names = [name[:-1].rstrip() for name in names]
    for line, name in zip(rows.lines, names, strict=True):
        if not name:
            source.fault(line, "the station has no name. Give it one.")
    return names


def _numbers(source: Source, layout: Layout, rows: DataRows) -> list[list[str]]:
    """X, Y and Z in Python's spelling, with each digit that was typed."""
    for axis, unit in zip("xyz", layout.units, strict=True):
        if unit not in headers.LENGTH_UNITS and headers.is_known_unit(unit):
            source.refuse(f"column {axis} is in {quoted(unit)}. Give it in m, km, cm or mm.")
    cells = [rows.columns[column] for column in layout.triple]
    numbers = list(read_numbers(source, rows.lines, dict(zip("XYZ", cells, strict=True))).values())
    source.raise_faults()
    if layout.outline.sheet.cut != "xlsx":
        _refuse_cut_number(source, rows.lines, cells, numbers)
    if any(layout.powers):
        source.notice("the header's units are converted to metres.")
    return numbers


def _in_metres(numbers: list[list[str]], powers: list[int]) -> Floats:
    columns = [
        [scaled(text, power) if power else float(text) for text in texts]
        for texts, power in zip(numbers, powers, strict=True)
    ]
    return np.column_stack(columns)


def _given(layout: Layout, rows: DataRows, numbers: list[list[str]]) -> Given:
    cells, units = {}, {}
    for role, columns in layout.given.items():
        parts = [rows.columns[column] for column in columns]
        cells[role] = [" ".join(filter(None, own)) for own in zip(*parts, strict=True)]
        units[role] = unit_of(layout.outline, columns[0]) if len(columns) == 1 else ""
    digits = np.array([list(map(last_digit, texts)) for texts in numbers]).T
    return read_given(cells, units, digits @ 10.0 ** np.array(layout.powers))


def _refuse_cut_number(
    source: Source, lines: list[int], cells: list[list[str]], numbers: list[list[str]]
) -> None:
    """A file that is cut inside its last number still parses, as with 4888903.2 for 4888903.215.

    It is refused if it has no last line end, and only that one number has fewer decimals.
    """
    if len(lines) < 2 or source.data.rstrip(b"\0").endswith((b"\n", b"\r")):
        return
    (_, last_text), *lines_below = source.lines(lines[-1])
    last_row = [_decimals(column[-1]) for column in numbers]
    axis = last_row.index(min(last_row))
    usual = {*map(_decimals, numbers[axis][:-1]), *last_row[:axis], *last_row[axis + 1 :]}
    is_at_the_end = not lines_below and last_text.endswith(cells[axis][-1])
    if is_at_the_end and len(usual) == 1 and last_row[axis] < min(usual):
        source.refuse(
            f"the file looks truncated: it ends in {quoted(cells[axis][-1])}, with "
            "fewer decimals than the rest and no line end. If it is whole, end the line.",
            lines[-1],
        )


def _decimals(number: str) -> int:
    return len(number.partition(".")[2])
