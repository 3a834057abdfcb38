"""The rows of a table of variants."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from crosscheck.errors import quoted
from crosscheck.inputs.how_read import column_named
from crosscheck.inputs.names import Directory
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.accounting import LineKind, account_for_every_line, kind_of_other_line
from crosscheck.inputs.tables.cells import Row, cell_at, trimmed, with_name_joined, wrong_length
from crosscheck.inputs.tables.header_row import NO_HEADER
from crosscheck.inputs.tables.sheets import read_sheets
from crosscheck.inputs.tables.splitting import WORKBOOK
from crosscheck.inputs.tables.table import Table, find_table
from crosscheck.stored import unguarded

ROLES = ("origin", "p1", "p2")
_DEFAULT_ORDER = {3: ROLES, 4: ("variant", *ROLES)}

Entry = tuple[int, str | None, list[str]]
"""A line, the variant's name if the table has them, and its three stations."""


class _VariantTables:
    """The `TableKind` of variants."""

    least_values = 2

    def __init__(self, stations: Directory, chosen: headers.Chosen) -> None:
        self.words, self._stations = headers.Vocabulary(headers.VARIANTS, chosen), stations

    def is_value(self, cell: str) -> bool:
        return cell in self._stations or unguarded([cell])[0] in self._stations

    def knows(self, heading: str) -> bool:
        return self.words.knows(heading)

    def roles(self, headings: list[str]) -> dict[str, int]:
        named = {role: found[0] for role, found in self.words.claims(headings).items()}
        # Stations may be called A, P1 and P2: a header has some heading that is not a station.
        is_header = any(not self.is_value(headings[column]) for column in named.values())
        return named | self.words.numbered if is_header else {}

    def headed_columns(self, headings: list[str]) -> list[int]:
        roles = self.roles(headings)
        is_whole = all(role in roles for role in (*ROLES, *self.words.worded))
        return [roles[role] for role in ROLES] if is_whole else []


def read(
    source: Source, stations: Directory, format_: str, chosen: headers.Chosen
) -> Iterator[Entry]:
    """Read the sheets that have a header or, if none has, those in the default order."""
    kind = _VariantTables(stations, chosen)
    tables = [find_table(sheet, kind) for sheet in read_sheets(source, format_, kind.is_value)]
    layouts = {t: kind.roles(t.header.headings) for t in tables if t.header.columns}
    layouts = layouts or {t: roles for t in tables if (roles := _default_order(source, t, kind))}
    for table in layouts or tables:
        table.sheet.require_stored_values(layouts.get(table, {}).values(), table.header.row.line)
        table.sheet.source.require_decoded(table.header.row.line, _headings_to_read(table, layouts))
    if not layouts:
        source.refuse(
            "no table of variants found. Use the headings origin, p1 and p2, or give "
            f"{source.columns_option()}. Each name must be in the list of stations."
        )
    for table in tables:
        if table in layouts:
            source.limit_lines(table.sample[0].line if table.sample else 1)
            entries = _entries(table, layouts[table], kind)
            for first in islice(entries, 1):
                headings = table.header.headings if table.header.columns else []
                columns = {role: column_named([c], headings) for role, c in layouts[table].items()}
                record_first_row(source, table.sheet.source.place(first[0]), first, columns)
                yield first
            yield from entries
        elif table.above or table.sample:
            source.notice(f"{table.sheet.title} has no origin, p1, p2 and is not read.")
            source.how_read.leave_out(
                "other table(s)", 1, table.sheet.source.place(table.top[0].line)
            )


def _headings_to_read(table: Table, layouts: dict[Table, dict[str, int]]) -> list[str]:
    """All of them, unless each role has been found."""
    is_complete = table.header.columns and len(layouts[table]) > len(ROLES)
    return [] if is_complete or table.header.row.mark else table.header.headings


def record_first_row(source: Source, place: str, entry: Entry, columns: dict[str, str]) -> None:
    _, name, named = entry
    values = {"variant": "1" if name is None else name, **dict(zip(ROLES, named, strict=True))}
    source.how_read.add(place, {role: quoted(value) for role, value in values.items()}, columns)


def _default_order(source: Source, table: Table, kind: _VariantTables) -> dict[str, int]:
    """The columns of a table without a header. A header that lacks a column is not a title."""
    option = source.columns_option()
    for row in [] if table.splitter.is_spaced else table.above:
        roles = kind.roles(row.cells)
        lost = [role for role in (*ROLES, *kind.words.worded) if role not in roles]
        if lost and sum(role in roles for role in ROLES) >= 2:
            name = quoted(kind.words.worded.get(lost[0], lost[0]))
            source.refuse(f"no column {name}. Add it, or name it with {option}.", row.line)
    columns = kind.words.numbered
    if not all(role in columns for role in ROLES):
        columns = {role: i for i, role in enumerate(_DEFAULT_ORDER.get(table.width, ()))} | columns
    if not table.sample or kind.words.worded or not all(role in columns for role in ROLES):
        return {}
    order = ", ".join(f"{column + 1} as {role}" for role, column in columns.items())
    source.notice(f"no header; read column {order}. {option} overrides this.")
    return columns


def _entries(table: Table, columns: dict[str, int], kind: _VariantTables) -> Iterator[Entry]:
    """Every line below the header is a variant, unless it is a comment."""

    def is_a_row(row: Row) -> bool:
        return all(kind.is_value(cell_at(row.cells, columns[role])) for role in ROLES)

    sheet, splitter, name_column = table.sheet, table.splitter, columns.get("variant")
    if table.header.columns:
        width, first_line = len(trimmed(table.header.headings)), table.header.row.line + 1
    else:  # then a line of the table's width is not a title if it has a number or a station
        table = replace(table, header=NO_HEADER)
        rows = [row for row in table.above if len(row.cells) == table.width]
        rows = [r for r in rows if r.cells[0].isdigit() or any(map(kind.is_value, r.cells))]
        width, first_line = table.width, (rows + table.sample)[0].line
    comment_marks, kinds = sheet.comment_marks(splitter, is_a_row), []
    for row in sheet.rows(splitter, strict=True):
        cells = row.cells
        if splitter.is_spaced and name_column is not None:
            cells = with_name_joined(cells, name_column, width, kind.is_value)
        is_filled = any(cell_at(cells, column).strip("-–—") for column in columns.values())
        is_comment = row.mark in comment_marks or row.cells == table.header.row.cells
        is_other = is_comment or row.line < first_line or not is_filled
        if is_other and not sheet.is_frame_row(row.line):
            kinds.append(kind_of_other_line(row, table, kind.is_value))
            continue
        kinds.append(LineKind.ROW)
        is_short = splitter.is_spaced and len(cells) < width
        if splitter is not WORKBOOK and (any(cells[width:]) or is_short):
            sheet.source.fault(row.line, wrong_length(cells, width))
        else:
            cells = sheet.names(cells)
            sheet.source.require_decoded(row.line, [cell_at(cells, c) for c in columns.values()])
            name = None if name_column is None else cell_at(cells, name_column)
            yield row.line, name, [cell_at(cells, columns[role]) for role in ROLES]
    account_for_every_line(sheet, kinds)
