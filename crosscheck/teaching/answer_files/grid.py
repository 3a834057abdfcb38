"""The tables in a file of answers. They are cut and headed as any other table is."""

from itertools import islice

from crosscheck.inputs.source import Source
from crosscheck.inputs.tables.cells import Row, Sheet, cell_at, trimmed
from crosscheck.inputs.tables.cuts import SAMPLE_LINES, by_function, ways_to_cut
from crosscheck.inputs.tables.headers import Chosen
from crosscheck.inputs.tables.outline import Outline, find_outlines
from crosscheck.teaching.answer_files import cells, headings, upright
from crosscheck.teaching.answer_files.columns import AnswerTable, give_roles
from crosscheck.teaching.answer_files.headings import VARIANT
from crosscheck.teaching.quantities import QUANTITIES


class _AnswerTables:
    """The `Subject` of tables of answers."""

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
            return [roles.index(VARIANT)]
        return [min(roles.index(quantity) for quantity in named)]

    def ends_table(self, row: Row) -> bool:
        """A sheet holds one such table: a second header never starts another."""
        return False


def find_tables(source: Source, format_: str, chosen: Chosen) -> list[AnswerTable]:
    """A table for each sheet. Its headings run across the top, or else down the side."""
    ways = ways_to_cut(source, format_)
    text_sheets = _text_sheets(source, format_, ways)
    tables = []
    for outline in find_outlines(ways, _AnswerTables()):
        # Refuse a file that is too long, before its rows are held in memory.
        source.limit_lines(outline.header.row.line + 1 if outline.header else 1)
        table = _across(outline, chosen)
        if VARIANT not in table.columns or _filled_columns(table) < 2:
            sheets = text_sheets if _is_whole_text_file(outline.sheet) else [outline.sheet]
            for sheet in sheets:
                if upright.is_upright(_top(sheet)):
                    table = _better_of(table, _down(sheet, chosen))
        tables.append(table)
    return tables


def _is_whole_text_file(sheet: Sheet) -> bool:
    """A workbook's sheets and a Markdown page's tables have titles."""
    return not sheet.title


def _text_sheets(source: Source, format_: str, ways: list[list[Sheet]]) -> list[Sheet]:
    """A text file, cut in every way. The best cut for headings across may not suit those down."""
    sheets = [way[0] for way in ways if _is_whole_text_file(way[0])]
    if sheets and format_ in ("table", "text"):
        sheets.append(by_function(source, "pairs", upright.label_and_rest))
    return sheets


def _better_of(first: AnswerTable, second: AnswerTable) -> AnswerTable:
    """The one with more filled columns, or else with more quantities, or else the first."""
    filled_in_first, filled_in_second = _filled_columns(first), _filled_columns(second)
    if filled_in_first != filled_in_second:
        return first if filled_in_first > filled_in_second else second
    return first if len(first.quantities) >= len(second.quantities) else second


def _top(sheet: Sheet) -> list[Row]:
    return list(islice((row for row in sheet.rows() if row.cells), SAMPLE_LINES))


def _across(outline: Outline, chosen: Chosen) -> AnswerTable:
    header, sheet = outline.header, outline.sheet
    line = header.row.line if header else 0
    rows = [row for row in sheet.rows(strict=True) if row.cells and row.line > line]
    own = header.headings if header else []
    if sheet.cut == "xlsx" or not own:  # there, no cell can have slipped
        width = max((len(trimmed(row.cells)) for row in rows[:SAMPLE_LINES]), default=0)
        own = own + [""] * (width - len(own))
    table = AnswerTable(sheet.cut, line or 1, own, rows)
    give_roles(table, chosen)
    return table


def _down(sheet: Sheet, chosen: Chosen) -> AnswerTable:
    header, *rows = upright.transposed([row for row in sheet.rows() if row.cells]) or [Row(1, [])]
    table = AnswerTable("upright", header.line, header.cells, rows)
    give_roles(table, chosen)
    return table


def _filled_columns(table: AnswerTable) -> int:
    """How many of the columns of the variant and the answers have a value in their first rows."""
    columns = [table.columns[role][0] for role in (VARIANT, *QUANTITIES) if role in table.columns]
    rows = table.rows[:SAMPLE_LINES]
    return len([c for c in columns if any(cells.value_of(cell_at(row.cells, c)) for row in rows)])
