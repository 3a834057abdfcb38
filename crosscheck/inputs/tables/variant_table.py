"""The rows of a table of variants."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from crosscheck.errors import quoted
from crosscheck.inputs.how_read import column_named
from crosscheck.inputs.names import Directory
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.accounting import LineKind, account_for_every_line, kind_of_other_line
from crosscheck.inputs.tables.cells import (
    ANOTHER_HEADER,
    SIDE_BY_SIDE,
    Row,
    cell_at,
    trimmed,
    wrong_length,
)
from crosscheck.inputs.tables.header_row import NO_HEADER
from crosscheck.inputs.tables.neighbours import Neighbours
from crosscheck.inputs.tables.sheets import Sheet, read_sheets
from crosscheck.inputs.tables.splitting import WORKBOOK
from crosscheck.inputs.tables.table import Table, find_table
from crosscheck.stored import unguarded

ROLES = ("origin", "p1", "p2")
_ENDS = ("p1", "p2")
_DEFAULT_ORDER = {3: ROLES, 4: ("variant", *ROLES)}

Entry = tuple[int, str | None, list[str]]
"""A line, the variant's name if the table has them, and its three stations."""


class _VariantTables:
    """The `TableKind` of variants."""

    least_values = 2

    def __init__(self, stations: Directory, chosen: headers.Chosen) -> None:
        self.words, self._stations = headers.Vocabulary(headers.VARIANTS, chosen), stations
        self.skipped = [column for role, column in chosen.items() if role.startswith("skip")]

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
        is_whole = all(role in roles for role in (*_ENDS, *self.words.worded))
        return [roles[role] for role in ROLES if role in roles] if is_whole else []


def read(
    source: Source, stations: Directory, format_: str, chosen: headers.Chosen
) -> Iterator[Entry]:
    """Read the sheets that have a header or, if none has, those in the default order."""
    kind = _VariantTables(stations, chosen)
    tables = [find_table(sheet, kind) for sheet in read_sheets(source, format_, kind.is_value)]
    layouts = {t: kind.roles(t.header.headings) for t in tables if t.header.columns}
    layouts = layouts or {t: roles for t in tables if (roles := _default_order(source, t, kind))}
    for table in layouts or tables:
        _require_readable(table, layouts.get(table, {}))
    if not layouts:
        source.refuse(
            "no table of variants found. Use the headings origin, p1 and p2, or from and to; or "
            f"give {source.columns_option()}. Each name must be in the list of stations."
        )
    for table in tables:
        if table in layouts:
            yield from _read_table(table, layouts[table], kind)
        elif table.top:
            source.notice(f"{table.sheet.title} has no p1 and p2, and is not read.")
            place = table.sheet.source.place(table.top[0].line)
            source.how_read.leave_out("other table(s)", 1, place)


def _require_readable(table: Table, columns: dict[str, int]) -> None:
    """A heading with a bad byte matters, unless each role has been found."""
    header = table.header
    table.sheet.require_stored_values(columns.values(), header.row.line)
    is_complete = header.columns and len(columns) > len(ROLES)
    if not is_complete and not header.row.mark:
        table.sheet.source.require_decoded(header.row.line, header.headings)


def _read_table(table: Table, columns: dict[str, int], kind: _VariantTables) -> Iterator[Entry]:
    """Without a column of origins, each variant's origin is its P₁."""
    source = table.sheet.source
    source.limit_lines(table.sample[0].line if table.sample else 1)
    headings = table.header.headings if table.header.columns else []
    named = {role: column_named([column], headings) for role, column in columns.items()}
    others = kind.words.claims(headings).get("p1", [])[1:]
    if any(kind.is_value(cell) for column in others for cell in table.column(column)):
        source.refuse(SIDE_BY_SIDE, table.header.row.line)
    if "origin" not in columns:
        _refuse_unnamed_origins(table, columns, kind)
        named["origin"] = "the same as p1, because no origin is given"
    entries = _entries(table, {"origin": columns["p1"]} | columns, kind)
    for first in islice(entries, 1):
        record_first_row(source, source.place(first[0]), first, named)
        yield first
    yield from entries


def _refuse_unnamed_origins(table: Table, columns: dict[str, int], kind: _VariantTables) -> None:
    """A further column of stations may hold the origins, under a heading that is not known."""
    source, taken = table.sheet.source, {*columns.values(), *kind.skipped}
    for column in sorted(set(range(table.width)) - taken):
        if any(map(kind.is_value, table.column(column))):
            origin, skip = (source.columns_option(f"{r}={column + 1}") for r in ("origin", "skip"))
            source.refuse(
                f"no column 'origin', but column {column + 1} holds stations. "
                f"Give {origin}, or else {skip}.",
                table.header.row.line or table.sample[0].line,
            )


def record_first_row(source: Source, place: str, entry: Entry, columns: dict[str, str]) -> None:
    _, name, named = entry
    values = {"variant": "1" if name is None else name, **dict(zip(ROLES, named, strict=True))}
    source.how_read.add(place, {role: quoted(value) for role, value in values.items()}, columns)


def _default_order(source: Source, table: Table, kind: _VariantTables) -> dict[str, int]:
    """The columns of a table without a header."""
    _refuse_an_incomplete_header(table, kind)
    columns = kind.words.numbered
    if not columns.keys() >= set(_ENDS):
        columns = {role: i for i, role in enumerate(_DEFAULT_ORDER.get(table.width, ()))} | columns
    if not table.sample or kind.words.worded or not columns.keys() >= set(_ENDS):
        return {}
    order = ", ".join(f"{column + 1} as {role}" for role, column in columns.items())
    source.notice(f"no header; read column {order}. {source.columns_option()} overrides this.")
    return columns


def _refuse_an_incomplete_header(table: Table, kind: _VariantTables) -> None:
    """A header that lacks a column is not a title."""
    source = table.sheet.source
    for row in [] if table.splitter.is_spaced else table.above:
        roles = kind.roles(row.cells)
        lost = [role for role in (*_ENDS, *kind.words.worded) if role not in roles]
        if lost and len(roles.keys() & set(ROLES)) >= 2:
            name, option = quoted(kind.words.worded.get(lost[0], lost[0])), source.columns_option()
            source.refuse(f"no column {name}. Add it, or name it with {option}.", row.line)


def _entries(table: Table, columns: dict[str, int], kind: _VariantTables) -> Iterator[Entry]:
    """The variants. A row whose cells may have moved is an error."""
    sheet, name_column = table.sheet, columns.get("variant")
    width = len(trimmed(table.header.headings)) if table.header.columns else table.width

    def is_whole(row: Row) -> bool:
        return all(kind.is_value(cell_at(row.cells, columns[role])) for role in ROLES)

    sound = [row.cells for row in table.sample if is_whole(row) and not any(row.cells[width:])]
    neighbours = Neighbours(
        sound, table.splitter, width, columns.values(), name_column, is_value=kind.is_value
    )

    def has_a_surplus(cells: list[str]) -> bool:
        if table.splitter is WORKBOOK:  # which may have notes beside its table
            return kind.is_value(cell_at(cells, width))
        return any(cells[width:])

    # Only a remark may have surplus words. After a station, such a word may be another station.
    may_be_longer = width - 1 not in columns.values()
    has_separators = not table.splitter.is_spaced and table.splitter is not WORKBOOK
    for row in _rows(table, columns, kind, is_whole):
        cells = neighbours.cells_in_place(row)
        if cells is None and has_separators and not is_whole(row):
            cells = row.cells  # a bad or missing station is the better message
        if cells is None or (not may_be_longer and has_a_surplus(cells)):
            sheet.source.fault(row.line, wrong_length(row.cells, width, table.splitter))
        else:
            yield _entry(sheet, row.line, sheet.names(cells), columns)


def _entry(sheet: Sheet, line: int, cells: list[str], columns: dict[str, int]) -> Entry:
    name = cell_at(cells, columns["variant"]) if "variant" in columns else None
    sheet.source.require_decoded(line, [name or ""])
    return line, name, [cell_at(cells, columns[role]) for role in ROLES]


def _rows(
    table: Table, columns: dict[str, int], kind: _VariantTables, is_whole: Callable[[Row], bool]
) -> Iterator[Row]:
    """Every line below the header is a variant, unless it is a comment."""
    first_line = table.header.row.line + 1
    if not table.header.columns:
        first_line = _first_line_without_a_header(table, kind)
        table = replace(table, header=NO_HEADER)
    sheet, kinds = table.sheet, []
    comment_marks = sheet.comment_marks(table.splitter, is_whole)
    for row in sheet.rows(table.splitter, strict=True):
        if row.mark in comment_marks and is_whole(row):
            table.refuse_a_doubtful_comment(row, columns.get("variant"))
        is_filled = any(cell_at(row.cells, column).strip("-–—") for column in columns.values())
        is_comment = row.mark in comment_marks or row.cells == table.header.row.cells
        is_other = is_comment or row.line < first_line or not is_filled
        if not sheet.is_frame_row(row.line) and (is_other or _is_header_again(table, row, kind)):
            kinds.append(kind_of_other_line(row, table, kind.is_value))
        else:
            kinds.append(LineKind.ROW)
            yield row
    account_for_every_line(sheet, kinds)


def _is_header_again(table: Table, row: Row, kind: _VariantTables) -> bool:
    """A header with other columns is refused, because the rows below it would be misread."""
    if any(map(kind.is_value, row.cells)) or not kind.words.claims(row.cells).keys() >= set(_ENDS):
        return False
    if kind.roles(row.cells) != kind.roles(table.header.headings):
        table.sheet.source.refuse(ANOTHER_HEADER, row.line)
    return True


def _first_line_without_a_header(table: Table, kind: _VariantTables) -> int:
    """A line of the table's width is not a title if it has a number or a station."""
    rows = [row for row in table.above if len(row.cells) == table.width]
    rows = [row for row in rows if row.cells[0].isdigit() or any(map(kind.is_value, row.cells))]
    return (rows + table.sample)[0].line
