"""The tables in a file of answers. Their cells and headers are found as in any other table."""

from crosscheck.inputs.source import Source
from crosscheck.inputs.tables.cells import Row, cell_at, trimmed
from crosscheck.inputs.tables.headers import Chosen
from crosscheck.inputs.tables.sheets import SAMPLE_LINES, Sheet, read_sheets
from crosscheck.inputs.tables.splitting import ANY_SEPARATOR, WORKBOOK, Splitter
from crosscheck.inputs.tables.table import Table, find_table
from crosscheck.teaching.answer_files import cells, headings, vertical
from crosscheck.teaching.answer_files.columns import AnswerTable, give_roles
from crosscheck.teaching.answer_files.headings import VARIANT
from crosscheck.teaching.quantities import QUANTITIES


class _AnswerTables:
    """The `TableKind` of answers."""

    least_values = 1

    def is_value(self, cell: str) -> bool:
        return cells.value_of(cell) is not None

    def knows(self, heading: str) -> bool:
        return headings.short_role(heading) is not None

    def headed_columns(self, own: list[str]) -> list[int]:
        """The column that every row must fill, if `own` is a header; and otherwise none.

        A header names two things at least. Any answer may be missing, so that column is the
        variant's. Without one, it is the first answer's.
        """
        roles = list(map(headings.role_of, own))
        named = {VARIANT, *QUANTITIES}.intersection(roles)
        if len(named) < 2 or any(map(cells.looks_like_answer, own)):
            return []
        if VARIANT in named:
            column = roles.index(VARIANT)
            is_a_row = cells.is_value_and_no_name(own[column])  # as with `Variant 2`
            return [] if is_a_row else [column]
        return [min(roles.index(quantity) for quantity in named)]


def find_tables(source: Source, format_: str, chosen: Chosen) -> list[AnswerTable]:
    """A table for each sheet. Its headings run across the top, or else down the side."""
    tables = []
    for sheet in read_sheets(source, format_, cells.is_value_and_no_name):
        found = find_table(sheet, _AnswerTables())
        source.limit_lines(found.header.row.line + 1)  # before the rows are split into cells
        table = _across(found, chosen)
        if VARIANT not in table.columns or _filled_columns(table) < 2:
            # The best splitter for headings across may not suit those down, so each is tried.
            for splitter in _splitters_for_headings_down(sheet):
                if vertical.is_vertical(sheet.top(splitter)):
                    table = max(table, _down(sheet, splitter, chosen), key=_merit)
        if table.is_vertical:
            sheet.require_stored_values([1], after=0)
        elif VARIANT in table.columns:
            roles = [role for role in (VARIANT, *QUANTITIES) if role in table.columns]
            sheet.require_stored_values({c for r in roles for c in table.columns[r]}, table.line)
        tables.append(table)
    return tables


def _splitters_for_headings_down(sheet: Sheet) -> list[Splitter]:
    """The most certain first. An equals sign always ends a label; a colon may not."""
    if ANY_SEPARATOR not in sheet.splitters:
        return sheet.splitters
    at_sign = Splitter(vertical.label_and_rest)
    has_equals = any("=" in cell for row in sheet.top(ANY_SEPARATOR) for cell in row.cells)
    return [at_sign, *sheet.splitters] if has_equals else [*sheet.splitters, at_sign]


def _merit(table: AnswerTable) -> tuple[int, int]:
    return _filled_columns(table), len(table.quantities)


def _across(found: Table, chosen: Chosen) -> AnswerTable:
    line, own = found.header.row.line, found.header.headings
    all_rows = found.sheet.rows(found.splitter, strict=True)
    rows = [row for row in all_rows if row.cells and row.line > line]
    if found.splitter is WORKBOOK or not own:  # there, a column may lack a heading
        width = max((len(trimmed(row.cells)) for row in rows[:SAMPLE_LINES]), default=0)
        own = own + [""] * (width - len(own))
    table = AnswerTable(found.splitter, line or 1, own, rows)
    give_roles(table, chosen)
    return table


def _down(sheet: Sheet, splitter: Splitter, chosen: Chosen) -> AnswerTable:
    """Once it is transposed, the table has a cell in every place, as a workbook has."""
    turned = vertical.transposed([row for row in sheet.rows(splitter) if row.cells])
    header, *rows = turned or [Row(1, [])]
    table = AnswerTable(WORKBOOK, header.line, header.cells, rows, is_vertical=True)
    give_roles(table, chosen)
    return table


def _filled_columns(table: AnswerTable) -> int:
    """How many of the columns of the variant and the answers have a value in their first rows."""
    columns = [table.columns[role][0] for role in (VARIANT, *QUANTITIES) if role in table.columns]
    rows = table.rows[:SAMPLE_LINES]
    return len([c for c in columns if any(cells.value_of(cell_at(row.cells, c)) for row in rows)])
