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
from crosscheck.inputs.tables.cells import (
    ALWAYS_COMMENT,
    SPACED,
    Row,
    cell_at,
    is_blank,
    trimmed,
    with_name_joined,
    wrong_length,
)
from crosscheck.inputs.tables.cuts import ways_to_cut
from crosscheck.inputs.tables.ledger import Fate, Ledger
from crosscheck.inputs.tables.outline import Outline, find_outlines
from crosscheck.stored import unguarded

_ROLES = ("origin", "p1", "p2")
_PLAIN_ORDER = {3: _ROLES, 4: ("variant", *_ROLES)}
_ENTRY = re.compile(r"\s*(\d*)\s*(?:<i>)?([AА]|[PР][12₁₂]) ?: *([^\s<]+)")

Entry = tuple[int, str | None, list[str]]
"""A line, the variant's name if the table has them, and its three stations."""


class _VariantTables:
    """The `Subject` of tables of variants."""

    least_values = 2

    def __init__(self, stations: Directory, chosen: headers.Chosen) -> None:
        self.words, self._stations = headers.Vocabulary(headers.VARIANTS, chosen), stations

    def is_value(self, cell: str) -> bool:
        return cell in self._stations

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

    def ends_table(self, row: Row) -> bool:
        """A sheet holds one such table: a second header never starts another."""
        return False


def read(source: Source, stations: Directory, format_: str, chosen: headers.Chosen) -> Variants:
    subject = _VariantTables(stations, chosen)
    names: list[str] = []
    rows: list[int] = []
    for line, label, trio in _appendix(source) or _tables(source, format_, subject):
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


def _tables(source: Source, format_: str, subject: _VariantTables) -> Iterator[Entry]:
    """The sheets that have a header; or, if none has, those in the plain order."""
    outlines = find_outlines(ways_to_cut(source, format_), subject)
    layouts = [
        subject.roles(o.header.headings) if o.header and o.header.columns else {} for o in outlines
    ]
    if not any(layouts):
        layouts = [_plain_order(source, outline, subject) for outline in outlines]
    if not any(layouts):
        source.refuse(
            "no table of variants found. Head the columns origin, p1 and p2, or give them with "
            "--columns; and name stations that the list of stations has."
        )
    for outline, columns in zip(outlines, layouts, strict=True):
        if columns:
            source.limit_lines(outline.sample[0].line if outline.sample else 1)
            yield from _entries(source, outline, columns, subject)
        elif outline.above or outline.sample:
            source.notice(f"{outline.sheet.title} has no origin, p1, p2 and is not read.")


def _plain_order(source: Source, outline: Outline, subject: _VariantTables) -> dict[str, int]:
    """The columns of a table without a header. A header that lacks a column is not a title."""
    for row in outline.above if outline.sheet.cut not in SPACED else []:
        roles = subject.roles(row.cells)
        lost = [role for role in (*_ROLES, *subject.words.worded) if role not in roles]
        if lost and sum(role in roles for role in _ROLES) >= 2:
            name = quoted(subject.words.worded.get(lost[0], lost[0]))
            source.refuse(f"no column {name}. Add it, or name it with --columns.", row.line)
    columns = subject.words.numbered
    if not all(role in columns for role in _ROLES):
        columns = {role: i for i, role in enumerate(_PLAIN_ORDER.get(outline.width, ()))} | columns
    if not outline.sample or subject.words.worded or not all(role in columns for role in _ROLES):
        return {}
    order = ", ".join(f"{column + 1} as {role}" for role, column in columns.items())
    source.notice(f"no header; read column {order}. --columns overrules this.")
    return columns


def _entries(
    source: Source, outline: Outline, columns: dict[str, int], subject: _VariantTables
) -> Iterator[Entry]:
    """Every line below the header is a variant, unless it is a comment."""
    header = outline.header if outline.header and outline.header.columns else None
    width = len(trimmed(header.headings)) if header else outline.width
    first_line = header.row.line + 1 if header else _first_line(outline, subject)
    is_spaced, name_column = outline.sheet.cut in SPACED, columns.get("variant")
    comment_marks, ledger = _comment_marks(source, outline, columns, subject), Ledger()
    for row in outline.sheet.rows(strict=True):
        cells = row.cells
        if is_blank(cells) or (header and cells == header.row.cells):
            continue
        if is_spaced and name_column is not None:
            cells = with_name_joined(cells, name_column, width, subject.is_value)
        is_remark = is_blank([cell_at(cells, column) for column in columns.values()])
        if is_remark or row.line < first_line or row.mark in comment_marks:
            is_like_a_row = sum(map(subject.is_value, cells)) >= len(_ROLES)
            ledger.enter(row, Fate.LIKE_A_ROW if is_like_a_row else Fate.REMARK)
        elif outline.sheet.cut != "xlsx" and (
            any(cells[width:]) or (is_spaced and len(cells) < width)
        ):
            source.fault(row.line, wrong_length(cells, width))
        else:
            cells = unguarded(cells)
            trio = [cell_at(cells, columns[role]) for role in _ROLES]
            yield row.line, None if name_column is None else cell_at(cells, name_column), trio
    if notice := ledger.notice():
        source.notice(notice)


def _first_line(outline: Outline, subject: _VariantTables) -> int:
    """With no header, a line of the table's width that names a station is a row, and no title."""
    for row in outline.above:
        if len(row.cells) == outline.width and any(map(subject.is_value, row.cells)):
            return row.line
    return outline.sample[0].line


def _comment_marks(
    source: Source, outline: Outline, columns: dict[str, int], subject: _VariantTables
) -> set[str]:
    """`%`, `*` and `!` open comments only if they also open a line that is no row."""
    marks = set(ALWAYS_COMMENT)
    if re.search(rb"[%*!]", source.data):
        for row in outline.sheet.rows():
            trio = [cell_at(row.cells, columns[role]) for role in _ROLES]
            if row.mark and not all(map(subject.is_value, trio)):
                marks.add(row.mark)
    return marks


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
