"""Stations from the tables of a file. The rules, in the order of `docs/inputs.md`:

1. `columns.obey_the_options`      5. `StationTables.ends_table`
2. `columns.obey_the_header`       6. `labels.find_the_names`
3. `columns.go_by_the_numbers`     7. `ledger.Ledger.notice`
4. `line_kinds.is_a_row`
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NoReturn

from crosscheck.inputs.numbers import has_coordinate, is_number, size_of
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import NoPositions, Source
from crosscheck.inputs.tables import headers, labels, values
from crosscheck.inputs.tables.columns import Ambiguous, NoColumns
from crosscheck.inputs.tables.cuts import ways_to_cut
from crosscheck.inputs.tables.data_rows import DataRows, read_data_rows
from crosscheck.inputs.tables.header_row import as_header
from crosscheck.inputs.tables.layout import Layout, find_layout
from crosscheck.inputs.tables.ledger import Fate, Ledger
from crosscheck.inputs.tables.outline import Outline, find_outlines
from crosscheck.inputs.tables.points import LARGE_M, Triple
from crosscheck.inputs.tables.station_headings import StationTables


@dataclass(frozen=True, eq=False)
class _Table:
    """It has either a layout, or the reason why not."""

    outline: Outline
    layout: Layout | None
    refusal: NoColumns | None
    rows: DataRows


def read(
    source: Source, positions: Positions, format_: str, subject: StationTables
) -> dict[str, Ledger]:
    """Add the stations to `positions`. Return what became of each line, by the sheet's title."""
    tables = list(_tables(source, format_, subject))
    wanted = _wanted(source, tables)
    if not wanted:
        _refuse_the_file(source, tables, subject)
    comment_marks = {mark for table in tables for mark in table.rows.comment_marks}
    ledgers = {table.outline.sheet.title: Ledger() for table in tables}
    for table in tables:
        ledger = ledgers[table.outline.sheet.title]
        if table.layout and table in wanted:
            table.rows.drop_comments(comment_marks)
            first_number = len(ledger.lines[Fate.ROW]) + 1
            values.add_stations(source, positions, table.layout, table.rows, first_number)
        else:
            _announce(source, table)
        for fate, lines in table.rows.ledger.lines.items():
            ledger.lines[fate] += lines
    for title, ledger in ledgers.items():
        if notice := ledger.notice():
            source.notice(f"in {title}, {notice}" if len(ledgers) > 1 else notice)
    return ledgers


def _tables(source: Source, format_: str, subject: StationTables) -> Iterator[_Table]:
    """Each table of the file. In a text file, each may have a separator of its own."""
    ways = ways_to_cut(source, format_)
    text_ways = [way for way in ways if not way[0].title]
    for outline in find_outlines(ways, subject):
        source.limit_lines(outline.sample[0].line if outline.sample else 1)
        further_ways = [[outline.sheet]] if outline.sheet.title else text_ways
        table = _read_table(source, outline, subject)
        yield table
        while table.rows.end:
            (below,) = find_outlines(further_ways, subject, table.rows.end)
            table = _read_table(source, below, subject)
            yield table


def _read_table(source: Source, outline: Outline, subject: StationTables) -> _Table:
    layout, refusal = None, None
    try:
        layout = find_layout(outline, subject)
    except Ambiguous as error:
        _refuse(source, outline, error, subject)
    except NoColumns as error:
        refusal = error
    return _Table(outline, layout, refusal, read_data_rows(source, outline, layout, subject))


def _wanted(source: Source, tables: list[_Table]) -> set[_Table]:
    """The tables that surely hold stations; or, if none does, those that may."""
    possible = [table for table in tables if table.rows.lines or table.rows.faults]
    if len(possible) > 1 and _stands_above_a_header(source, *possible[:2]):
        del possible[0]
    sure = {table for table in possible if table.layout and table.layout.is_certain}
    return sure or {table for table in possible if _has_large_number(table.outline)}


def _stands_above_a_header(source: Source, table: _Table, second: _Table) -> bool:
    """Numbers above the first header are a title, such as `Base: X Y Z`, or else stray rows."""
    outline, below = table.outline, second.outline
    if outline.header or outline.start > 1 or outline.sheet.title != below.sheet.title:
        return False
    if not (below.header and below.header.columns):
        return False
    is_like_the_rows = (outline.sheet.cut, outline.width) == (below.sheet.cut, below.width)
    is_labelled = outline.sample[0].cells[0].endswith((":", "="))
    if is_like_the_rows and not is_labelled and _has_large_number(outline):
        source.refuse("a row stands above the header. Move it below.", outline.sample[0].line)
    return True


def _has_large_number(outline: Outline) -> bool:
    return any(abs(size_of(cell)) >= LARGE_M for row in outline.sample for cell in row.cells)


def _announce(source: Source, table: _Table) -> None:
    """Account for a table that is not read. One line, or lines of words, count as remarks."""
    fates = table.rows.ledger.lines
    lines = [line for fate in list(fates) if fate != Fate.EMPTY for line in fates.pop(fate)]
    lines += [line for line, _ in table.rows.faults]
    if len(lines) == 1 and table.outline.sample:
        fates[Fate.LIKE_A_ROW] = lines
    elif not table.outline.sample:
        fates[Fate.REMARK] = lines
    elif lines:
        fates[Fate.OTHER_TABLE] = lines
        place = f" of {table.outline.sheet.title}" if table.outline.sheet.cut == "xlsx" else ""
        source.notice(
            f"lines {min(lines)} to {max(lines)}{place} are no table of X, Y, Z, and are not read."
        )


def _refuse_the_file(source: Source, tables: list[_Table], subject: StationTables) -> NoReturn:
    """Say what the file holds instead of stations, from the table that has the most values."""
    table = max(tables, key=lambda table: (table.outline.weight, bool(table.outline.header)))
    outline, give = table.outline, "Give geocentric X, Y, Z in metres"
    is_headed = outline.header and outline.header.columns
    if table.refusal and (subject.words.worded or _has_large_number(outline)):
        _refuse(source, outline, table.refusal, subject)
    if is_headed:
        source.refuse("the table has a header and no rows. Add them, or export it again.")
    for row in outline.above:
        headings = as_header(row, [], outline.sheet.cut, subject).headings
        if outline.sample and sum(map(headers.is_geodetic, headings)) >= 2:
            source.refuse(f"it holds latitude and longitude, and no X, Y, Z. {give}.", row.line)
        if not outline.sample and has_coordinate(row.text) and any(map(is_number, headings)):
            source.refuse(f"no line holds three numbers. {give}.", row.line)
    if outline.sample:
        cause = "the numbers are too small for X, Y, Z: they may be degrees or kilometres"
        raise NoPositions(source.label, cause, f"{give}, or head them X (km), Y (km), Z (km)")
    remedy = "Give rows of a name and three numbers; or, for a geodetic format, give --format"
    raise NoPositions(source.label, "unknown format: no table found", remedy)


def _refuse(
    source: Source, outline: Outline, refusal: NoColumns, subject: StationTables
) -> NoReturn:
    offers = " or ".join(_option(outline, triple, subject) for triple in refusal.choices[:4])
    first = outline.header.row if outline.header else next(iter(outline.sample), None)
    remedy = f"{refusal.remedy} {offers}" if offers else f"{refusal.remedy}."
    source.refuse(f"{refusal.cause}. {remedy}", first.line if first else None)


def _option(outline: Outline, triple: Triple, subject: StationTables) -> str:
    """The `--columns` that reads these columns, with the names that would go with them."""
    roles = labels.headed_roles(outline, subject, triple)
    names = labels.find_the_names(outline, subject, triple, roles)
    numbers = {"station": names, **dict(zip("xyz", triple, strict=True))}
    return "--columns " + ",".join(f"{r}={c + 1}" for r, c in numbers.items() if c is not None)
