"""The rows below a table's header, sorted into columns by role."""

from dataclasses import dataclass, field

import numpy as np

from crosscheck.errors import quoted
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers, layout
from crosscheck.inputs.tables.layout import Layout, Schema
from crosscheck.inputs.tables.plain import read_plain
from crosscheck.inputs.tables.rows import Row, Sheet
from crosscheck.records import Floats
from crosscheck.stored import unguarded

_TOTALS = {"total", "totals", "sum", "grand total", "разом", "всього", "усього", "сума", "итого"}


@dataclass
class Table:
    """Cells by role, with each row's line in the file."""

    columns: dict[str, list[str]]
    lines: list[int] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    """The headings of the columns that have no role."""
    xyz: Floats | None = None
    """Stations' coordinates, in place of their cells, if the short cut has read them."""

    def names(self, role: str) -> list[str]:
        return unguarded(self.columns[role])

    def power(self, source: Source, role: str) -> int:
        """The power of ten that turns a column of lengths into metres."""
        unit = self.units.get(role, "")
        if unit not in headers.LENGTH_UNITS and headers.is_known_unit(unit):
            source.refuse(f"column {role} is in {quoted(unit)}. Give it in m, km, cm or mm.")
        return headers.LENGTH_UNITS.get(unit, 0)


def read_body(source: Source, schema: Schema, sheet: Sheet, plan: Layout) -> Table:
    table = _empty_table(source, schema, plan)
    columns = [(table.columns[role], index) for role, index in plan.columns.items()]
    needed = 1 + max(plan.columns[role] for role in schema.required)
    repeated = plan.header.cells if plan.header else None  # atop each pasted page
    commented = []
    plain = None
    if "x" in schema.required and set(table.units.values()) <= {"m"}:
        plain = read_plain(source, sheet.kind, plan)
    for row in sheet.rows(True):
        line, cells, comment = row
        if plain is not None and line > plan.after:
            table.xyz = np.column_stack([plain[axis] for axis in "xyz"])
            table.columns = {r: plain[r].tolist() for r in plan.columns.keys() - set("xyz")}
            table.lines = list(range(line, line + len(plain)))
            break
        if comment and sheet.kind == "markdown":
            if len(cells) == plan.width > 2 and sum(map(schema.is_value, cells)) >= plan.width - 1:
                source.fault(line, "the row has lost its | marks. Put them back.")
        elif comment:
            commented += [line] if schema.is_data(cells) else []
        elif line <= plan.after:
            if (
                row != plan.header
                and len(layout.trimmed(cells)) == plan.width
                and schema.is_data(cells)
            ):
                source.fault(line, "a row stands above the header. Move it below.")
        elif cells == repeated or _is_filler(schema, cells, plan):
            continue
        elif not table.lines and _is_units_row(cells):
            table.units |= _units(cells, plan, right_aligned=sheet.kind in ("text", "aligned"))
        elif len(cells) == plan.width >= needed or (
            cells := _mended(source, schema, sheet, plan, row, needed)
        ):
            table.lines.append(line)
            for column, index in columns:
                column.append(cells[index] if index < len(cells) else "")
            source.limit_rows(len(table.lines))
    for last in table.columns.get(schema.free_text, [])[-1:]:
        if last.casefold().rstrip(":") in _TOTALS:
            source.fault(table.lines[-1], f"{quoted(last)} is a row of totals. Remove it.")
    if commented:
        source.notice(
            f"skipped {len(commented)} comment line(s) that look like rows, "
            f"the first at line {commented[0]}. To keep such a row, quote its first cell."
        )
    return table


def _empty_table(source: Source, schema: Schema, plan: Layout) -> Table:
    """The header's part: its units, its spare columns and its faults."""
    meanings = [schema.meaning(heading) for heading in plan.headings]
    for role, index in plan.columns.items():
        twice = role not in schema.numbered and meanings and meanings.count(meanings[index]) > 1
        if twice and role not in ("number", "tag", "lat", "lon"):
            source.refuse(
                f"two columns are headed {quoted(plan.headings[index])}. "
                f"Choose one, with --columns {role}={index + 1}.",
                plan.after,
            )
    given = [plan.columns[role] for role in schema.required]
    if len(set(given)) < len(given):
        source.refuse("--columns gives one column two roles. Give each role its own.")
    if not plan.headings and not schema.numbered:
        order = ", ".join(f"{i + 1} as {role}" for role, i in plan.columns.items())
        source.notice(
            f"no header; from line {plan.after + 1}, read column {order}. --columns overrules this."
        )
    return Table(
        {role: [] for role in plan.columns},
        units=_units(plan.headings, plan, right_aligned=False),
        unused=[h for i, h in enumerate(plan.headings) if h and i not in plan.columns.values()],
    )


def _is_filler(schema: Schema, cells: list[str], plan: Layout) -> bool:
    """Nothing, or only dashes, in every column that is read."""
    read = (cells[i].strip("-–—") for i in plan.columns.values() if i < len(cells))
    return not any(read) and not schema.is_data(cells)


def _is_units_row(cells: list[str]) -> bool:
    units = sum(map(headers.is_unit, cells))
    return units >= 2 and not any(c.isdigit() for cell in cells for c in cell)


def _units(cells: list[str], plan: Layout, right_aligned: bool) -> dict[str, str]:
    if right_aligned:
        cells = [""] * (plan.width - len(cells)) + cells
    units = {r: headers.split_unit(cells[i])[1] for r, i in plan.columns.items() if i < len(cells)}
    return {role: unit for role, unit in units.items() if unit}


def _mended(
    source: Source, schema: Schema, sheet: Sheet, plan: Layout, row: Row, needed: int
) -> list[str]:
    """The cells of a row of the wrong length, if none of them can have slipped; else nothing."""
    cells, surplus = row.cells, len(layout.trimmed(row.cells)) - plan.width
    if sheet.kind == "xlsx":
        return cells
    if sheet.kind == "text" and surplus > 0 and schema.free_text in plan.columns:
        at = plan.columns[schema.free_text]
        words = cells[at : at + surplus + 1]
        if not any(map(schema.is_value, words)):
            return [*cells[:at], " ".join(words), *cells[at + surplus + 1 :]]
    # A decimal comma adds a cell, and a gap between spaces loses one: there the count is exact.
    least = max(needed, plan.width) if sheet.kind in ("csv", "text", "aligned") else needed
    if surplus <= 0 and len(cells) >= least:
        return cells
    if surplus > 0:
        remedy = "Quote any cell that holds the separator, or head the extra column."
    else:
        remedy = "Fill in the row, or mark it as a comment with #."
    length = "long" if surplus > 0 else "short"
    source.fault(
        row.line,
        f"the row is too {length}: {len(cells)} cell(s) where the table has "
        f"{max(needed, plan.width)}. {remedy}",
    )
    return []
