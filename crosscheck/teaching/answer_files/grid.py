"""Cut a file of answers into cells, and find the header row of each table in it."""

from itertools import islice
from statistics import fmean

from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import sheets
from crosscheck.inputs.tables.rows import Row, Sheet, as_headings, trimmed
from crosscheck.teaching.answer_files import cells, headings, upright
from crosscheck.teaching.answer_files.columns import AnswerTable, Chosen, give_roles
from crosscheck.teaching.answer_files.headings import VARIANT
from crosscheck.teaching.quantities import QUANTITIES

_HEADER_ROWS = 40  # a header is looked for in this many rows
_SAMPLE_ROWS = 10  # and a way to cut the file is judged by this many rows below it
_WORTH_OF_SPARE_VALUE = 0.1  # it decides only between ways that give roles to as many values


def find_tables(source: Source, kind: str, chosen: Chosen) -> list[AnswerTable]:
    """Of all ways to cut the file, across and down, take the one that finds the most answers."""
    ways = sheets.cuts(source, kind)
    if kind in ("table", "text") and ways[0][0].kind != "xlsx":
        ways.append([Sheet("pairs", lambda _: upright.labelled_lines(source))])

    def worth(way: list[Sheet]) -> float:
        samples = [(sheet.kind, list(islice(sheet.rows(False), _HEADER_ROWS))) for sheet in way]
        return sum(_worth(_across_or_down(kind, rows, chosen)) for kind, rows in samples)

    best = max(ways, key=worth)
    return [_across_or_down(sheet.kind, list(sheet.rows(True)), chosen) for sheet in best]


def _across_or_down(kind: str, rows: list[Row], chosen: Chosen) -> AnswerTable:
    """The table with its headings across the top or down the side, whichever is worth more."""
    tables = [_table(kind, rows, chosen)]
    if upright.is_upright(rows[:_HEADER_ROWS]):
        tables.append(_table("upright", upright.transposed(rows), chosen))
    return max(tables, key=_worth)


def _worth(table: AnswerTable) -> float:
    """A point for each column of answers, and for each value under one in a typical row.

    A row that is no wider than the header gets a point more, and a little for its other values.
    """
    wanted = [table.columns[role][0] for role in (VARIANT, *QUANTITIES) if role in table.columns]

    def of_row(row: Row) -> float:
        values = {index for index, cell in enumerate(row.cells) if cells.value_of(cell)}
        points = float(len(values.intersection(wanted)))
        if len(trimmed(row.cells)) <= len(table.headings):
            points += 1 + _WORTH_OF_SPARE_VALUE * len(values)
        return points

    sample = [of_row(row) for row in table.rows[:_SAMPLE_ROWS] if not row.comment]
    return len(wanted) + (fmean(sample) if sample else 0)


def _table(kind: str, rows: list[Row], chosen: Chosen) -> AnswerTable:
    """The rows below the header, with a role for each column."""
    at, header = _header(kind, rows[:_HEADER_ROWS])
    body = rows if at is None else rows[at + 1 :]
    if kind in ("xlsx", "upright") or not header:  # there, no cell can have slipped
        width = max((len(trimmed(row.cells)) for row in body[:_HEADER_ROWS]), default=0)
        header = header + [""] * (width - len(header))
    table = AnswerTable(kind, 1 if at is None else rows[at].line, header, body)
    give_roles(table, chosen)
    return table


def _header(kind: str, rows: list[Row]) -> tuple[int | None, list[str]]:
    """The row above the values that has the most known headings; if none has any, the last."""
    at, header, best = None, list[str](), 0
    for number, row in enumerate(rows):
        values = [cell for cell in row.cells if cells.value_of(cell)]
        if len(values) >= 2 and not row.comment:
            if at is not None or any(map(cells.looks_like_answer, values)):
                break
            continue
        own = as_headings(row, kind, headings.short_role)[-1]
        roles = {headings.role_of(heading) for heading in own} - {None}
        points = len(roles) + 2 * len(roles & {VARIANT, *QUANTITIES})  # these matter most
        if points > best or best == 0:
            at, header, best = number, own, points
    return at, header
