"""Stations from a table."""

from collections import deque
from collections.abc import Mapping
from itertools import islice

import numpy as np

from crosscheck.errors import quoted
from crosscheck.inputs.numbers import read_numbers, scaled
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import MAX_ROWS, Source
from crosscheck.inputs.tables import headers, refusals, sheets, xlsx
from crosscheck.inputs.tables.body import Table, read_body
from crosscheck.inputs.tables.layout import Layout, layout_of
from crosscheck.inputs.tables.rows import Sheet
from crosscheck.inputs.tables.survey import Survey
from crosscheck.records import Floats
from crosscheck.stored import unguarded


def read(source: Source, positions: Positions, kind: str, chosen: Mapping[str, int | str]) -> None:
    chosen = {"station" if role == "name" else role: column for role, column in chosen.items()}
    rows = 0
    for sheet, plan in _find_tables(source, kind, headers.Vocabulary(headers.STATIONS, chosen)):
        _check_header(source, plan)
        _limit_rows_early(source, plan.after)
        table = read_body(source, sheet, plan)
        if table.lines:
            names = _names(source, table)
            xyz = _coordinates(source, table, plan) if table.xyz is None else table.xyz
            positions.extend(table.lines, names, table.columns.get("tag", [""] * len(names)), xyz)
            rows += len(names)
    if not rows:
        source.refuse("the table has a header and no rows. Add them, or export it again.")


def _find_tables(
    source: Source, kind: str, words: headers.Vocabulary
) -> list[tuple[Sheet, Layout]]:
    """Of all ways to cut the file, the best. A workbook or a Markdown page may hold several."""

    def surveyed(way: list[Sheet]) -> dict[Sheet, Survey]:
        samples = {sheet: list(islice(sheet.rows(False), sheets.SAMPLE_LINES)) for sheet in way}
        return {sheet: Survey(rows, sheet.kind, words) for sheet, rows in samples.items()}

    def merit(way: dict[Sheet, Survey]) -> tuple[int, ...]:
        return max(survey.merit for survey in way.values())

    ways = sheets.cuts(source, kind)
    is_free = kind in ("table", "text") and not xlsx.recognises(source)
    if is_free:
        ways.append([sheets.in_phrases(source)])
    best = max(map(surveyed, ways), key=merit)
    if is_free and not any(survey.is_settled for survey in best.values()):
        best = max(best, surveyed([sheets.in_pieces(source)]), key=merit)
    if unsure := [survey for survey in best.values() if len(survey.choices) > 1]:
        refusals.refuse(source, unsure[0], words)
    if not any(survey.choices for survey in best.values()):
        refusals.refuse(source, max(best.values(), key=lambda survey: survey.merit), words)
    for sheet, survey in best.items():
        if not survey.choices and (survey.body or survey.header):
            source.notice(f"{sheet.title} has no X, Y, Z and is not read.")
    return [(sheet, layout_of(s, s.choices[0])) for sheet, s in best.items() if s.choices]


def _check_header(source: Source, plan: Layout) -> None:
    if len(set(plan.triple)) < 3:
        source.refuse("--columns gives one column two roles. Give each role its own.")
    for axis, unit in zip("xyz", plan.units, strict=True):
        if unit not in headers.LENGTH_UNITS and headers.is_known_unit(unit):
            source.refuse(f"column {axis} is in {quoted(unit)}. Give it in m, km, cm or mm.")
    if plan.guessed:
        order = ", ".join(f"{plan.columns[role] + 1} as {role}" for role in plan.guessed)
        source.notice(f"going by the values, read column {order}. --columns overrules this.")


def _limit_rows_early(source: Source, after: int) -> None:
    """Counting lines is much quicker than reading them."""
    if not xlsx.recognises(source) and max(map(source.data.count, b"\n\r")) > MAX_ROWS:
        texts = (text.strip(",;|-: \t") for _, text in islice(source.lines(), after, None))
        source.limit_rows(sum(text[:1] not in "#%*!" for text in texts))


def _coordinates(source: Source, table: Table, plan: Layout) -> Floats:
    numbers = read_numbers(source, table.lines, {a.upper(): table.columns[a] for a in "xyz"})
    source.raise_faults()
    _refuse_cut_number(source, table, numbers)
    powers = [headers.LENGTH_UNITS.get(unit, 0) for unit in plan.units]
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
    names = unguarded(table.columns[role])
    if all(name.endswith(":") for name in names):
        names = [name[:-1].rstrip() for name in names]
    for line, name in zip(table.lines, names, strict=True):
        if not name:
            source.fault(line, "the station has no name. Give it one.")
    return names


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
