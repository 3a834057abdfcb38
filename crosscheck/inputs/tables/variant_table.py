"""Variants from a table, or from the three-line entries of the manual's appendix."""

import re
from collections.abc import Mapping
from itertools import islice

import numpy as np

from crosscheck.dataset import Variants
from crosscheck.errors import InputError
from crosscheck.inputs.names import Directory
from crosscheck.inputs.positions import unique_names
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers, xlsx
from crosscheck.inputs.tables.body import Table
from crosscheck.inputs.tables.layout import Schema
from crosscheck.inputs.tables.table import read_tables

_ROLES = ("origin", "p1", "p2")
_ENTRY = re.compile(r"\s*(\d*)\s*(?:<i>)?([AА]|[PР][12₁₂]) ?: *([^\s<]+)")


def read(
    source: Source, stations: Directory, kind: str, chosen: Mapping[str, int | str]
) -> Variants:
    schema = Schema(headers.VARIANTS, _ROLES, stations.__contains__, _guess, "variant", chosen)
    names: list[str] = []
    rows: list[int] = []
    for table in _appendix(source) or read_tables(source, schema, kind):
        numbers = map(str, range(len(names) + 1, len(names) + len(table.lines) + 1))
        labels = table.names("variant") if "variant" in table.columns else numbers
        for line, label, *trio in zip(table.lines, labels, *map(table.names, _ROLES), strict=True):
            names.append(label)
            if not label:
                source.fault(line, "the variant has no name. Give it one.")
            for role, name in zip(_ROLES, trio, strict=True):
                try:
                    rows.append(stations.find(name))
                except InputError as error:
                    source.fault(line, f"{role}: {error if name else 'no station. Name one.'}")
    source.raise_faults()
    return Variants(unique_names(source, names, [""] * len(names)), np.reshape(rows, (-1, 3)))


def _guess(rows: list[list[str]]) -> dict[str, int]:
    order = {3: _ROLES, 4: ("variant", *_ROLES)}.get(len(rows[0]), ())
    return {role: index for index, role in enumerate(order)}


def _appendix(source: Source) -> list[Table]:
    """`1  A : GLSV`, `P₁ : SULP` and `P₂ : MKRS` on lines of their own; or nothing."""
    if xlsx.recognises(source):
        return []
    if sum(bool(_ENTRY.match(text)) for _, text in islice(source.lines(), 40)) < 3:
        return []
    table = Table({role: [] for role in ("variant", *_ROLES)})
    entries = [(line, match) for line, text in source.lines() if (match := _ENTRY.match(text))]
    for start in range(0, len(entries), 3):
        line, trio = entries[start][0], [match for _, match in entries[start : start + 3]]
        numbers = [match[1] for match in trio if match[1]]
        if [headers.key(match[2]) for match in trio] != ["a", "p1", "p2"] or len(numbers) != 1:
            source.refuse("expected a variant's number with A, P1 and P2. Mend the entry.", line)
        table.lines.append(line)
        for column, cell in zip(
            table.columns.values(), numbers + [m[3] for m in trio], strict=True
        ):
            column.append(cell)
    return [table]
