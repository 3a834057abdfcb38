"""Variants from a table, or from the three-line entries of the manual's appendix."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

import numpy as np

from crosscheck.dataset import Variants
from crosscheck.errors import InputError, quoted
from crosscheck.inputs.names import Directory
from crosscheck.inputs.positions import unique_names
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers, sheets, xlsx
from crosscheck.inputs.tables.rows import SPACED, Row, Sheet, as_headings, trimmed, with_name_joined
from crosscheck.stored import unguarded

_ROLES = ("origin", "p1", "p2")
_ENTRY = re.compile(r"\s*(\d*)\s*(?:<i>)?([AА]|[PР][12₁₂]) ?: *([^\s<]+)")

Entry = tuple[int, str | None, list[str]]
"""A line, the variant's name if the table has them, and its three stations."""


class _Plan(NamedTuple):
    """The body starts below line `after`. `fit` counts the known stations in their places."""

    fit: int
    after: int
    width: int
    columns: dict[str, int]
    header: Row | None = None


def read(
    source: Source, stations: Directory, kind: str, chosen: Mapping[str, int | str]
) -> Variants:
    words = headers.Vocabulary(headers.VARIANTS, chosen)
    names: list[str] = []
    rows: list[int] = []
    for line, label, trio in _appendix(source) or _tables(source, stations, kind, words):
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


def _tables(
    source: Source, stations: Directory, kind: str, words: headers.Vocabulary
) -> Iterator[Entry]:
    """By the way to cut the file that has a header, and then that places the most stations."""
    ways = sheets.cuts(source, kind)
    samples = {s: list(islice(s.rows(False), sheets.SAMPLE_LINES)) for way in ways for s in way}
    for find in (_headed, _bare):
        options = [
            {s: plan for s in way if (plan := find(samples[s], s.kind, stations, words))}
            for way in ways
        ]
        if any(options):
            break
        _refuse_short_header(source, samples, stations, words)
    else:
        source.refuse(
            "no table of variants found. Head the columns origin, p1 and p2, or give them with "
            "--columns; and name stations that the list of stations has."
        )
    plans = max(filter(None, options), key=lambda way: sum(plan.fit for plan in way.values()))
    for sheet in ways[options.index(plans)]:
        if sheet in plans:
            yield from _entries(source, sheet, plans[sheet], stations)
        elif samples[sheet]:
            source.notice(f"{sheet.title} has no origin, p1, p2 and is not read.")


def _refuse_short_header(
    source: Source, samples: dict[Sheet, list[Row]], stations: Directory, words: headers.Vocabulary
) -> None:
    """A header that lacks a column must not be taken for a title above a bare table."""
    for sheet, rows in samples.items():
        for row in rows if sheet.kind not in SPACED else []:
            roles = words.claims(row.cells).keys() | words.numbered.keys()
            lost = [role for role in (*_ROLES, *words.worded) if role not in roles]
            if len(roles & set(_ROLES)) >= 2 and lost and not any(c in stations for c in row.cells):
                name = quoted(words.worded.get(lost[0], lost[0]))
                source.refuse(f"no column {name}. Add it, or name it with --columns.", row.line)


def _headed(
    rows: list[Row], kind: str, stations: Directory, words: headers.Vocabulary
) -> _Plan | None:
    for at, row in enumerate(rows):
        for headings in reversed(as_headings(row, kind, words.knows)):
            named = {role: found[0] for role, found in words.claims(headings).items()}
            columns = named | words.numbered
            # Stations may be called A, P1 and P2: a header has some heading that is no station.
            is_header = any(headings[i] not in stations for i in named.values())
            if is_header and {*_ROLES, *words.worded} <= columns.keys():
                fit = _fit(rows[at + 1 :], columns, stations)
                return _Plan(fit, row.line, len(trimmed(headings)), columns, row)
    return None


def _bare(rows: list[Row], _: str, stations: Directory, words: headers.Vocabulary) -> _Plan | None:
    """Three or four columns in the plain order, from the first row that names a station."""
    known = [(row, sum(cell in stations for cell in row.cells)) for row in rows if not row.comment]
    widths = [len(trimmed(row.cells)) for row, count in known if count >= 2]
    if not widths or words.worded:
        return None
    width = max(widths, key=widths.count)
    order = {3: _ROLES, 4: ("variant", *_ROLES)}.get(width, ())
    columns = words.numbered
    if not set(_ROLES) <= columns.keys():
        columns = {role: index for index, role in enumerate(order)} | columns
    if not set(_ROLES) <= columns.keys():
        return None
    first = next(r for r, count in known if count >= 2 or (count and len(r.cells) == width))
    return _Plan(_fit(rows, columns, stations), first.line - 1, width, columns)


def _fit(rows: list[Row], columns: dict[str, int], stations: Directory) -> int:
    places = [columns[role] for role in _ROLES]
    return sum(row.cells[i] in stations for row in rows for i in places if i < len(row.cells))


def _entries(source: Source, sheet: Sheet, plan: _Plan, stations: Directory) -> Iterator[Entry]:
    if not plan.header:
        order = ", ".join(f"{index + 1} as {role}" for role, index in plan.columns.items())
        source.notice(f"no header; read column {order}. --columns overrules this.")
    places, name = [plan.columns[role] for role in _ROLES], plan.columns.get("variant")
    for line, cells, comment in sheet.rows(True):
        if plan.header and cells == plan.header.cells:
            continue
        if comment or line <= plan.after:
            if sum(cell in stations for cell in cells) >= 3:
                source.notice(
                    f"line {line} is a comment or stands above the table, and is not read."
                )
            continue
        if len(cells) > plan.width:
            cells = trimmed(cells)
            if sheet.kind in SPACED and name is not None:
                cells = with_name_joined(cells, name, plan.width, stations.__contains__)
        if sheet.kind != "xlsx" and (
            len(cells) > plan.width or (sheet.kind in SPACED and len(cells) < plan.width)
        ):
            source.fault(
                line,
                f"the row has {len(cells)} cell(s) where the table has {plan.width}. "
                "Mend it, or mark it as a comment with #.",
            )
            continue
        cells = unguarded(cells) + [""] * (1 + max(plan.columns.values()) - len(cells))
        if any(cells[index].strip("-–—") for index in plan.columns.values()):
            yield line, None if name is None else cells[name], [cells[i] for i in places]


def _appendix(source: Source) -> list[Entry]:
    """`1  A : GLSV`, `P₁ : SULP` and `P₂ : MKRS` on lines of their own; or nothing."""
    if xlsx.recognises(source):
        return []
    if sum(bool(_ENTRY.match(text)) for _, text in islice(source.lines(), 40)) < 3:
        return []
    found: list[Entry] = []
    entries = [(line, match) for line, text in source.lines() if (match := _ENTRY.match(text))]
    for start in range(0, len(entries), 3):
        line, trio = entries[start][0], [match for _, match in entries[start : start + 3]]
        numbers = [match[1] for match in trio if match[1]]
        if [headers.key(match[2]) for match in trio] != ["a", "p1", "p2"] or len(numbers) != 1:
            source.refuse("expected a variant's number with A, P1 and P2. Mend the entry.", line)
        found.append((line, numbers[0], [match[3] for match in trio]))
    return found
