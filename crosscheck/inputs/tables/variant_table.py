"""Variants from a table, or from the three-line entries of the manual's appendix."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from crosscheck.dataset import Variants
from crosscheck.errors import InputError, quoted
from crosscheck.inputs.names import Directory
from crosscheck.inputs.positions import unique_names
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers, xlsx
from crosscheck.inputs.tables.accounting import LineKind, account_for_every_line, kind_of_other_line
from crosscheck.inputs.tables.cells import Row, cell_at, trimmed, with_name_joined, wrong_length
from crosscheck.inputs.tables.cuts import WORKBOOK
from crosscheck.inputs.tables.sheets import read_sheets
from crosscheck.inputs.tables.table import Table, find_table
from crosscheck.stored import unguarded

_ROLES = ("origin", "p1", "p2")
_PLAIN_ORDER = {3: _ROLES, 4: ("variant", *_ROLES)}
_ENTRY = re.compile(r"\s*(\d*)\s*(?:<i>)?([AА]|[PР][12₁₂]) ?: *([^\s<]+)")

Entry = tuple[int, str | None, list[str]]
"""A line, the variant's name if the table has them, and its three stations."""


class _VariantTables:
    """The `TableKind` of variants."""

    least_values = 2

    def __init__(self, stations: Directory, chosen: headers.Chosen) -> None:
        self.words, self._stations = headers.Vocabulary(headers.VARIANTS, chosen), stations

    def is_value(self, cell: str) -> bool:
        return unguarded([cell])[0] in self._stations

    def knows(self, heading: str) -> bool:
        return self.words.knows(heading)

    def roles(self, headings: list[str]) -> dict[str, int]:
        named = {role: found[0] for role, found in self.words.claims(headings).items()}
        # Stations may be called A, P1 and P2: a header has some heading that is no station.
        is_header = any(not self.is_value(headings[column]) for column in named.values())
        return named | self.words.numbered if is_header else {}

    def headed_columns(self, headings: list[str]) -> list[int]:
        roles = self.roles(headings)
        is_whole = all(role in roles for role in (*_ROLES, *self.words.worded))
        return [roles[role] for role in _ROLES] if is_whole else []


def read(source: Source, stations: Directory, format_: str, chosen: headers.Chosen) -> Variants:
    kind = _VariantTables(stations, chosen)
    names: list[str] = []
    rows: list[int] = []
    for line, label, trio in _appendix(source) or _tables(source, format_, kind):
        names.append(str(len(names) + 1) if label is None else label)
        source.limit_rows(len(names))
        if not names[-1]:
            source.fault(line, "the variant has no name. Give it one.")
        for role, name in zip(_ROLES, trio, strict=True):
            try:
                rows.append(stations.find(name))
            except InputError as error:
                source.fault(line, f"{role}: {error if name else 'no station. Name one.'}")
    source.raise_faults()
    if not names:
        source.refuse("the table has a header and no rows. Add them, or export it again.")
    return Variants(
        unique_names(source.notice, names, [""] * len(names)), np.reshape(rows, (-1, 3))
    )


def _tables(source: Source, format_: str, kind: _VariantTables) -> Iterator[Entry]:
    """The sheets that have a header; or, if none has, those in the plain order."""
    tables = [find_table(sheet, kind) for sheet in read_sheets(source, format_)]
    layouts = {t: kind.roles(t.header.headings) for t in tables if t.header.columns}
    layouts = layouts or {t: roles for t in tables if (roles := _plain_order(source, t, kind))}
    if not layouts:
        source.refuse(
            "no table of variants found. Head the columns origin, p1 and p2, or give them with "
            "--columns; and name stations that the list of stations has."
        )
    for table in tables:
        if table in layouts:
            source.limit_lines(table.sample[0].line if table.sample else 1)
            yield from _entries(table, layouts[table], kind)
        elif table.above or table.sample:
            source.notice(f"{table.sheet.title} has no origin, p1, p2 and is not read.")


def _plain_order(source: Source, table: Table, kind: _VariantTables) -> dict[str, int]:
    """The columns of a table without a header. A header that lacks a column is not a title."""
    for row in [] if table.cut.is_spaced else table.above:
        roles = kind.roles(row.cells)
        lost = [role for role in (*_ROLES, *kind.words.worded) if role not in roles]
        if lost and sum(role in roles for role in _ROLES) >= 2:
            name = quoted(kind.words.worded.get(lost[0], lost[0]))
            source.refuse(f"no column {name}. Add it, or name it with --columns.", row.line)
    columns = kind.words.numbered
    if not all(role in columns for role in _ROLES):
        columns = {role: i for i, role in enumerate(_PLAIN_ORDER.get(table.width, ()))} | columns
    if not table.sample or kind.words.worded or not all(role in columns for role in _ROLES):
        return {}
    order = ", ".join(f"{column + 1} as {role}" for role, column in columns.items())
    source.notice(f"no header; read column {order}. --columns overrules this.")
    return columns


def _entries(table: Table, columns: dict[str, int], kind: _VariantTables) -> Iterator[Entry]:
    """Every line below the header is a variant, unless it is a comment."""

    def is_a_row(row: Row) -> bool:
        return all(kind.is_value(cell_at(row.cells, columns[role])) for role in _ROLES)

    sheet, cut, header, name_column = table.sheet, table.cut, table.header, columns.get("variant")
    width, first_line = len(trimmed(header.headings)), header.row.line + 1
    if not header.columns:  # then a line that has the table's width and a station is no title
        rows = [row for row in table.above if any(map(kind.is_value, row.cells))]
        rows = [row for row in rows if len(row.cells) == table.width] + table.sample
        width, first_line = table.width, rows[0].line
    comment_marks, kinds = sheet.comment_marks(cut, is_a_row), []
    for row in sheet.rows(cut, strict=True):
        cells = row.cells
        if cut.is_spaced and name_column is not None:
            cells = with_name_joined(cells, name_column, width, kind.is_value)
        is_filled = any(cell_at(cells, column).strip("-–—") for column in columns.values())
        is_comment = row.mark in comment_marks or row.cells == header.row.cells
        if is_comment or row.line < first_line or not is_filled:
            kinds.append(kind_of_other_line(row, table, kind.is_value))
            continue
        kinds.append(LineKind.ROW)
        if cut is not WORKBOOK and (any(cells[width:]) or (cut.is_spaced and len(cells) < width)):
            sheet.source.fault(row.line, wrong_length(cells, width))
        else:
            cells = unguarded(cells)
            trio = [cell_at(cells, columns[role]) for role in _ROLES]
            yield row.line, None if name_column is None else cell_at(cells, name_column), trio
    account_for_every_line(sheet, kinds)


def _appendix(source: Source) -> list[Entry]:
    """`1  A : GLSV`, `P₁ : SULP` and `P₂ : MKRS` on lines of their own; or nothing."""
    if xlsx.recognises(source):
        return []
    if sum(bool(_ENTRY.match(text)) for _, text in islice(source.lines(), 40)) < 3:
        return []
    found: list[Entry] = []
    entries = [(line, match) for line, text in source.lines() if (match := _ENTRY.match(text))]
    source.limit_rows(len(entries) // 3)
    for start in range(0, len(entries), 3):
        line, trio = entries[start][0], [match for _, match in entries[start : start + 3]]
        numbers = [match[1] for match in trio if match[1]]
        if [headers.key(match[2]) for match in trio] != ["a", "p1", "p2"] or len(numbers) != 1:
            source.refuse("expected a variant's number with A, P1 and P2. Mend the entry.", line)
        found.append((line, numbers[0], [match[3] for match in trio]))
    return found
