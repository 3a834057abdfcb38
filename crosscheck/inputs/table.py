"""The one table reader, for stations, variants and answers, whatever the file's dress."""

import re
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NoReturn

from crosscheck.errors import quoted
from crosscheck.inputs import headers, layout, sheets, xlsx
from crosscheck.inputs.layout import Layout, Schema
from crosscheck.inputs.sheets import Row, Sheet
from crosscheck.inputs.source import MAX_ROWS, Source

FORMATS = ("table", *sheets.DELIMITERS, "text", "markdown", "xlsx")
_GUARDED = re.compile(r"'+(?:[-=+@#]|//)")


@dataclass
class Table:
    """Cells by role, with each row's line in the file."""

    columns: dict[str, list[str]]
    lines: list[int] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    """The headings of the columns that have no role."""

    def names(self, role: str) -> list[str]:
        return unguarded(self.columns[role])

    def power(self, source: Source, role: str) -> int:
        """The power of ten that turns a column of lengths into metres."""
        unit = self.units.get(role, "")
        if unit not in headers.LENGTH_UNITS and headers.is_known_unit(unit):
            source.refuse(f"column {role} is in {quoted(unit)}. Give it in m, km, cm or mm.")
        return headers.LENGTH_UNITS.get(unit, 0)


def unguarded(names: list[str]) -> list[str]:
    """Without the apostrophe that our CSV files put before a name that looks like a formula."""
    return [name[1:] if _GUARDED.match(name) else name for name in names]


def read_tables(source: Source, schema: Schema, kind: str = "table") -> list[Table]:
    """Each table of this kind in the file: a workbook or a Markdown page may hold several."""
    if kind == "xlsx" or xlsx.recognises(source):
        ways = [xlsx.sheets(source)]
    else:
        if source.data.count(b"\n") > MAX_ROWS:  # refuse before the slow part
            source.limit_rows(sum(line[:1] not in "#" for _, line in source.lines()) - 10)
        ways = sheets.cuts(source, kind)
    samples = {s: list(islice(s.rows(False), sheets.SAMPLE_LINES)) for way in ways for s in way}

    options = [
        {s: plan for s in way if (plan := layout.headed(schema, samples[s], s.kind))}
        for way in ways
    ]
    if not any(options):
        options = [
            {s: plan for s in way if (plan := layout.bare(schema, samples[s])) and plan.columns}
            for way in ways
        ]
    way, plans = max(
        zip(ways, options, strict=True),
        key=lambda option: (bool(option[1]), sum(plan.fit for plan in option[1].values())),
    )
    if not plans or any(_is_foreign(schema, plan, sheet) for sheet, plan in plans.items()):
        _explain(source, schema, samples)
    for sheet in way:
        if sheet not in plans and samples[sheet]:
            source.notice(f"{sheet.title} has no {', '.join(schema.required)} and is not read.")

    for sheet, plan in plans.items():
        if schema.free_text == "station" and "station" not in plan.columns and plan.headings:
            index = layout.spare_names(schema, plan, samples[sheet])
            if index is not None:
                source.notice(f"names are taken from column {index + 1}. --columns overrules this.")
                plans[sheet] = replace(plan, columns=plan.columns | {"station": index})

    tables = [_body(source, schema, sheet, plan) for sheet, plan in plans.items()]
    source.limit_rows(sum(len(table.lines) for table in tables))
    if not any(table.lines for table in tables):
        source.refuse("the table has a header and no rows. Add them, or export it again.")
    return [table for table in tables if table.lines]


def _is_foreign(schema: Schema, plan: Layout, sheet: Sheet) -> bool:
    """Whether a guess by position would overrule a header, or a heading that the user named."""
    if any(role in schema.roles and role not in plan.columns for role in schema.chosen):
        return True
    if plan.headings or all(role in schema.numbered for role in schema.required):
        return False
    if any(isinstance(c, str) and role in schema.roles for role, c in schema.chosen.items()):
        return True
    if plan.header is None:
        return False
    headings = layout.readings(schema, plan.header, sheet.kind)[-1]
    # Between spaces, or in a comment, any title may happen to have as many words as the table.
    prose = sheet.kind == "text" or plan.header.comment
    known = len(schema.named(headings))
    return len(layout.trimmed(headings)) == plan.width and (known >= 2 or not prose)


def _explain(source: Source, schema: Schema, samples: dict[Sheet, list[Row]]) -> NoReturn:
    """Say why no table was found, from the row that comes nearest to being its header."""
    candidates = [
        (schema.named(headings), headings, row.line)
        for sheet, rows in samples.items()
        for row in rows
        for headings in layout.readings(schema, row, sheet.kind)
    ]
    if not candidates:
        source.refuse("the file is empty. Export it again.")
    named, headings, line = max(candidates, key=lambda candidate: len(candidate[0]))
    wanted = dict.fromkeys([*schema.required, *(r for r in schema.chosen if r in schema.roles)])
    missing = [role for role in wanted if role not in named | schema.numbered]
    example = ",".join(f"{role}={i}" for i, role in enumerate(schema.required, 2))
    remedy = f"Head the columns {', '.join(schema.required)}, or give --columns {example}."
    if {"lat", "lon"} <= named.keys():
        source.refuse(
            "the table holds latitude and longitude, and no X, Y, Z. "
            "Give geocentric coordinates in metres.",
            line,
        )
    if missing and len(named) >= 2:
        lost = ", ".join(quoted(str(schema.chosen.get(role, role))) for role in missing)
        found = ", ".join(map(quoted, headings[:12]))
        source.refuse(f"no column {lost} among {found}. {remedy}", line)
    for rows in samples.values():
        if plan := layout.bare(schema, rows):
            line = plan.header.line if plan.header else plan.after + 1
            source.refuse(f"cannot tell which of the {plan.width} columns is which. {remedy}", line)
    source.refuse(f"unknown format: no table found. {remedy} Or name the format with --format.")


def _body(source: Source, schema: Schema, sheet: Sheet, plan: Layout) -> Table:
    table = _empty_table(source, schema, plan)
    columns = [(table.columns[role], index) for role, index in plan.columns.items()]
    needed = 1 + max(plan.columns[role] for role in schema.required)
    repeated = plan.header.cells if plan.header else None
    commented = []
    for row in sheet.rows(True):
        line, cells, comment = row
        if comment and sheet.kind == "markdown":
            if len(cells) == plan.width > 2 and sum(map(schema.is_value, cells)) >= plan.width - 1:
                source.fault(line, "the row has lost its | marks. Put them back.")
        elif comment:
            commented += [line] if schema.is_data(cells) else []
        elif line <= plan.after:
            if len(layout.trimmed(cells)) == plan.width and schema.is_data(cells):
                source.fault(line, "a row stands above the header. Move it below.")
        elif cells == repeated:  # at the top of each pasted page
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
