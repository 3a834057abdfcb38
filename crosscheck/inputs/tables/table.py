"""The one table reader, for stations, variants and answers, whatever the file's dress."""

from dataclasses import replace
from itertools import islice
from typing import NoReturn

from crosscheck.errors import quoted
from crosscheck.inputs.source import MAX_ROWS, Source
from crosscheck.inputs.tables import layout, sheets, xlsx
from crosscheck.inputs.tables.body import Table, read_body
from crosscheck.inputs.tables.layout import Layout, Schema
from crosscheck.inputs.tables.rows import Row, Sheet

FORMATS = ("table", *sheets.DELIMITERS, "text", "markdown", "xlsx")


def read_tables(source: Source, schema: Schema, kind: str = "table") -> list[Table]:
    """Each table of this kind in the file: a workbook or a Markdown page may hold several."""
    if kind == "xlsx" or xlsx.recognises(source):
        ways = [xlsx.sheets(source)]
    else:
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
    _limit_rows_early(source, min(plan.after for plan in plans.values()))
    for sheet in way:
        if sheet not in plans and samples[sheet]:
            source.notice(f"{sheet.title} has no {', '.join(schema.required)} and is not read.")

    for sheet, plan in plans.items():
        if schema.adopts_names and schema.free_text not in plan.columns and plan.headings:
            index = layout.spare_names(schema, plan, samples[sheet])
            if index is not None:
                source.notice(f"names are taken from column {index + 1}. --columns overrules this.")
                plans[sheet] = replace(plan, columns=plan.columns | {schema.free_text: index})

    tables = [read_body(source, schema, sheet, plan) for sheet, plan in plans.items()]
    source.limit_rows(sum(len(table.lines) for table in tables))
    if not any(table.lines for table in tables):
        source.refuse("the table has a header and no rows. Add them, or export it again.")
    return [table for table in tables if table.lines]


def _limit_rows_early(source: Source, after: int) -> None:
    """Counting lines is much quicker than reading them."""
    if not xlsx.recognises(source) and max(map(source.data.count, b"\n\r")) > MAX_ROWS:
        texts = (text.strip(",;|-: \t") for _, text in islice(source.lines(), after, None))
        source.limit_rows(sum(text[:1] not in "#" for text in texts))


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
        tabular = 2 * sum(schema.is_data(row.cells) for row in rows) >= len(rows)
        if tabular and (plan := layout.bare(schema, rows)):
            line = plan.header.line if plan.header else plan.after + 1
            source.refuse(f"cannot tell which of the {plan.width} columns is which. {remedy}", line)
    source.refuse(f"unknown format: no table found. {remedy} Or name the format with --format.")
