"""Convert the cells of a table's rows to names and coordinates in metres."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from crosscheck.dataset import GIVEN_ROLES, Given
from crosscheck.errors import quoted
from crosscheck.inputs import how_read
from crosscheck.inputs.number_column import NumberColumn
from crosscheck.inputs.numbers import decimals_of, has_digits, read_numbers, scaled
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.tables import checks, headers
from crosscheck.inputs.tables.data_rows import DataRows
from crosscheck.inputs.tables.given import read_given
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.tables.splitting import WORKBOOK
from crosscheck.inputs.units import LENGTH_UNITS, UNITS
from crosscheck.records import Floats


def add_stations(
    positions: Positions, layout: Layout, rows: DataRows, first_number: int
) -> tuple[list[str], Floats, Given | None]:
    """Return what is added. Rows without names are numbered from `first_number`."""
    source = layout.source
    option = source.columns_option
    if len(set(layout.xyz)) < 3:
        source.refuse(f"{option()} gives one column two roles. Give each role its own.")
    if layout.guessed:
        order = ", ".join(f"column {c + 1} as {role}" for role, c in layout.guessed.items())
        source.notice(f"guessed from the values: {order}. {option()} overrides this.")
    if marked := rows.first_marked:
        cause = f"line {marked.line} starts with {marked.mark} and is read as a row"
        source.notice(f"{cause}. Use # for a comment.")
    if source.has_bad_bytes:
        _require_decoded(layout, rows)
    names = _names(layout, rows, first_number)
    for notice in layout.given.notices:
        source.notice(notice)
    positions.unchecked += layout.given.unchecked
    positions.without_position += rows.without_position
    xyz, given = rows.xyz, rows.given
    if xyz is None:
        numbers = _numbers(layout, rows)
        metres = [
            own.values(power) if isinstance(own, NumberColumn) else [scaled(t, power) for t in own]
            for own, power in zip(numbers, layout.powers, strict=True)
        ]
        xyz = np.column_stack(metres)
        given = read_given(layout.given, rows.columns, numbers, layout.powers)
    tags = rows.columns[layout.labels["tag"]][:] if "tag" in layout.labels else [""] * len(names)
    positions.extend(source, rows.lines, names, tags, xyz, given)
    if layout.name_column is None:
        positions.highest_number = max(positions.highest_number, first_number + len(names) - 1)
    if names:
        _record_first_row(layout, rows.lines[0], names[0], xyz[0], given)
    return names, xyz, given


def _require_decoded(layout: Layout, rows: DataRows) -> None:
    """A heading that cannot be read may be that of the names, of a unit, or of a B, L or H."""
    table, header = layout.table, layout.table.header
    headings = header.headings if header.columns or not header.row.mark else []
    if header.fits and not layout.guessed:  # then a column of other words is not read
        is_read = [c in layout.wanted or has_digits(table.column(c)) for c in range(len(headings))]
        headings = list(compress(headings, is_read))
    table.sheet.source.require_decoded(header.row.line, headings)
    for row in table.above:
        if row.line > header.row.line and max(map(len, row.cells)) <= len("метри"):  # of units
            layout.source.require_decoded(row.line, row.cells)
    for line, *cells in zip(rows.lines, *rows.columns.values(), strict=True):
        table.sheet.source.require_decoded(line, cells)


def _record_first_row(
    layout: Layout, line: int, name: str, xyz: Floats, given: Given | None
) -> None:
    values = {"name": quoted(name), **how_read.point(xyz)}
    columns = {axis: [column] for axis, column in zip("XYZ", layout.xyz, strict=True)}
    if layout.name_column is not None:
        columns["name"] = [layout.name_column]
    for axis, (role, symbol) in enumerate(zip(GIVEN_ROLES, "BLH", strict=True)):
        if given and role in layout.given.by_role:
            value, unit = given.values[0, axis], " m" if role == "height" else "°"
            typed = quoted(given.text(0, axis))
            values[symbol] = typed if np.isnan(value) else f"{value:.12g}{unit}"
            columns[symbol] = layout.given.by_role[role]
    sheet = layout.table.sheet
    named = {role: how_read.column_named(own, layout.headings) for role, own in columns.items()}
    sheet.source.how_read.add(sheet.source.place(line), values, named)


def _names(layout: Layout, rows: DataRows, first_number: int) -> list[str]:
    source, column = layout.source, layout.name_column
    if column is None or not rows.lines:
        remedy = f"{source.columns_option('station=…')} selects one"
        source.notice(f"no column of names was found, so the rows are numbered. {remedy}.")
        return [str(first_number + row) for row in range(len(rows.lines))]
    names = layout.table.sheet.names(list(rows.columns[column][:]))
    is_under_other_headings = layout.table.header.headings and "x" in layout.guessed
    if is_under_other_headings and list(map(headers.key, names[:4])) == list("xyz"):
        source.refuse("X, Y, Z are rows, not columns. Give each station a row.", rows.lines[0])
    if all(name.endswith(":") for name in names):
        is_spaced = layout.table.splitter.is_spaced
        source.notice(f"the colon after each name is {'dropped' if is_spaced else 'kept'}.")
        names = [name[:-1].rstrip() for name in names] if is_spaced else names
    if not all(names):
        for line, name in zip(rows.lines, names, strict=True):
            if not name:
                source.fault(line, "the station has no name. Give it one.")
    return names


def _numbers(layout: Layout, rows: DataRows) -> list[Sequence[str]]:
    """X, Y and Z in Python's notation, with each digit that was typed."""
    source = layout.source
    for axis, unit in zip("xyz", layout.units, strict=True):
        if unit in UNITS and unit not in LENGTH_UNITS:
            source.refuse(f"column {axis} is in {quoted(unit)}. Give it in m, km, cm or mm.")
    cells = {axis: rows.columns[column] for axis, column in zip("XYZ", layout.xyz, strict=True)}
    texts = {
        axis: list(own)
        for axis, own in cells.items()
        if not isinstance(own, NumberColumn) or own.is_missing.any()
    }
    checks.numbers_are_whole_cells(layout, rows.lines, list(texts.values()))
    numbers = list({**cells, **read_numbers(source, rows.lines, texts)}.values())
    source.raise_faults()
    if layout.table.splitter is not WORKBOOK and not source.has_last_line_end:
        _refuse_truncated_number(layout, rows, numbers)
    if any(layout.powers):
        source.notice("the header's units are converted to metres.")
    return numbers


def _refuse_truncated_number(layout: Layout, rows: DataRows, numbers: list[Sequence[str]]) -> None:
    """A file truncated in its last number still parses, as with 4888903.2 for 4888903.215.

    It is refused if it has no last line end, and only that one number has fewer decimals.
    """
    source, axis = layout.source, int(np.argmax(layout.xyz))
    *_, (last_line, last_text) = source.lines()
    if len(rows.lines) > 1 and rows.lines[-1] == last_line:
        others = [*numbers[axis][:-1], *(own[-1] for own in numbers if own is not numbers[axis])]
        usual = {decimals_of(number) for number in others}
        is_shorter = len(usual) == 1 and decimals_of(numbers[axis][-1]) < min(usual)
        if is_shorter and last_text.endswith(cell := rows.columns[layout.xyz[axis]][-1]):
            cause = f"it ends in {quoted(cell)}, with fewer decimals than the rest and no line end"
            remedy = "If it is complete, end the line"
            source.refuse(f"the file looks truncated: {cause}. {remedy}.", last_line)
