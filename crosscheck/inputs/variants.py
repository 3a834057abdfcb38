"""Variants from a table, or from the three-line entries of the manual's appendix."""

import re
from itertools import islice

import numpy as np

from crosscheck.dataset import Variants
from crosscheck.errors import InputError
from crosscheck.inputs.names import Directory
from crosscheck.inputs.positions import unique_names
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers, variant_table, xlsx
from crosscheck.inputs.tables.variant_table import ROLES, Entry

_ENTRY = re.compile(r"\s*(\d*)\s*(?:<i>)?([AА]|[PР][12₁₂]) ?: *([^\s<]+)")


def read_variants(
    source: Source, stations: Directory, format_: str, chosen: headers.Chosen
) -> Variants:
    entries = _appendix(source) or variant_table.read(source, stations, format_, chosen)
    names: list[str] = []
    rows: list[int] = []
    no_station = "no station. Name one, or remove the row if it is not a variant."
    for line, label, stations_named in entries:
        names.append(str(len(names) + 1) if label is None else label)
        source.limit_rows(len(names))
        if not names[-1]:
            source.fault(line, "the variant has no name. Give it one.")
        for role, name in zip(ROLES, stations_named, strict=True):
            try:
                rows.append(stations.find(name))
            except InputError as error:
                source.fault(line, f"{role}: {error if name else no_station}")
    source.raise_faults()
    if not names:
        source.refuse("the table has a header and no rows. Add them, or export it again.")
    names = unique_names(source.notice, names, [""] * len(names))
    return Variants(names, np.reshape(rows, (-1, 3)))


def _appendix(source: Source) -> list[Entry]:
    """Read entries of three lines: `1  A : GLSV`, `P₁ : SULP` and `P₂ : MKRS`."""
    if source.frame or xlsx.recognises(source):
        return []
    if sum(bool(_ENTRY.match(text)) for _, text in islice(source.lines(), 40)) < 3:
        return []
    found: list[Entry] = []
    entries = [(line, match) for line, text in source.lines() if (match := _ENTRY.match(text))]
    source.limit_rows(len(entries) // 3)
    for start in range(0, len(entries), 3):
        line, matches = entries[start][0], [match for _, match in entries[start : start + 3]]
        numbers = [match[1] for match in matches if match[1]]
        if [headers.key(match[2]) for match in matches] != ["a", "p1", "p2"] or len(numbers) != 1:
            source.refuse("expected a variant's number with A, P1 and P2. Correct the entry.", line)
        found.append((line, numbers[0], [match[3] for match in matches]))
    variant_table.record_first_row(source, source.place(found[0][0]), found[0], {})
    return found
