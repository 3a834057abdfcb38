"""Which columns of a sheet are X, Y and Z: what its header says, if its numbers agree."""

from collections import Counter

import numpy as np

from crosscheck.inputs.numbers import is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.geocentric import LARGE_M, Numbers, Triple
from crosscheck.inputs.tables.header_row import Header, find_header
from crosscheck.inputs.tables.headers import Vocabulary
from crosscheck.inputs.tables.rows import SPACED, Row, is_units, trimmed
from crosscheck.records import Floats

_STRAY_ROWS = 6  # with large numbers, that may stand above a header


class Survey:
    """The first rows of a sheet. `choices` are the columns that may be X, Y and Z.

    With exactly one choice, the sheet has a layout.
    """

    def __init__(self, rows: list[Row], kind: str, words: Vocabulary) -> None:
        self.kind, self.words = kind, words
        self.above, self.body = _split(rows, kind, words)
        self.numbers = Numbers([row.cells for row in self.body])
        widths = Counter(len(trimmed(row.cells)) for row in self.body if _has_numbers(row))
        self.width = max(widths, key=lambda width: (widths[width], -width), default=0)
        self.header = find_header(self.above, kind, self.width, words)
        self.choices, self.is_headed = self._choose()

    @property
    def merit(self) -> tuple[int, ...]:
        """Among the ways to cut one file: the more rows make points, the better, and so on."""
        triple = self.choices[0] if self.choices else (0, 1, 2)
        fitting = self.numbers.fitting(triple, self._scale(triple)) * bool(self.choices)
        is_whole = bool(fitting.any()) and not self.numbers.is_doubtful(triple, self._scale(triple))
        return (
            int(fitting.sum()),
            int(self.numbers.numeric(triple).sum()) * bool(self.choices),
            is_whole or self.is_headed,
            bool(self.header and self.header.exact and self.header.triples),
            len(self.header.claims) if self.header and self.header.exact else 0,
            int((abs(self.numbers.values) >= LARGE_M).sum()) * (not self.choices),
            int((~np.isnan(self.numbers.values)).sum()) * (not self.choices),
        )

    @property
    def is_settled(self) -> bool:
        """Whether this cut leaves nothing for a looser one to find."""
        is_sound = any(not self.numbers.is_doubtful(run) for run in self.numbers.readings())
        return is_sound or bool(self.header and self.header.triples and self.header.exact)

    def _choose(self) -> tuple[list[Triple], bool]:
        """The choices, and whether they are those of the header or the user."""
        words, header, numbers = self.words, self.header, self.numbers
        if all(axis in words.numbered for axis in "xyz"):
            return [(words.numbered["x"], words.numbered["y"], words.numbered["z"])], True
        headed = header.triples if header else []
        if words.worded.keys() - (header.claims if header else {}).keys():
            return [], False
        if header is None or not headed:
            return [run for run in numbers.readings() if not self.is_denied(run)], False
        if (words.worded.keys() | words.numbered.keys()) & set("xyz"):
            return headed[:1], True
        return self._reconciled(header)

    def _reconciled(self, header: Header) -> tuple[list[Triple], bool]:
        """Between separators, a heading is over its column. Between spaces it may have moved."""
        headed, numbers, readings = header.triples, self.numbers, self.numbers.readings()
        confirmed = [triple for triple in headed if numbers.level(triple, self._scale(triple))]
        rivals = [run for run in numbers.runs() if run not in headed]
        if header.exact and self.kind not in SPACED:
            others = [] if confirmed else readings if header.plain else rivals
            return [*others, *(confirmed or headed)], True

        if rivals:
            confirmed = [t for t in confirmed if not numbers.has_label(t, self._scale(t))]
        moved = self._moved(headed, readings)
        outdone = any(set(run) & set(own) for run in moved for own in confirmed)
        if confirmed and (set(confirmed) & set(moved) or not outdone):
            return confirmed, True
        if found := self._shifted(headed[0]) or moved:
            return found, False
        is_longer = len(header.row.cells) > self.width > max(headed[0])
        is_cut_short = is_longer and self.kind not in SPACED  # rows may omit their last cells
        return headed * ((header.exact or is_cut_short) and not rivals), True

    @staticmethod
    def _moved(headed: list[Triple], readings: list[Triple]) -> list[Triple]:
        """The readings in the header's order, if it is the plain one or beyond doubt."""
        first = min(headed, key=lambda triple: max(triple) - min(triple))
        x, y, z = np.argsort(np.argsort(first)).tolist()
        if (x, y, z) != (0, 1, 2) and (len(headed) > 1 or max(first) - min(first) > 2):
            return []
        return [(run[x], run[y], run[z]) for run in readings]

    def _shifted(self, headed: Triple) -> list[Triple]:
        """Moved headings that do not stand side by side, or are not in metres."""
        scale = self._scale(headed)
        if max(headed) - min(headed) == 2 and (scale == 1).all():
            return []
        shifts = range(-min(headed), self.width - max(headed))
        moved = [(headed[0] + by, headed[1] + by, headed[2] + by) for by in shifts]
        fitting = [triple for triple in moved if self.numbers.level(triple, scale)]
        return [triple for triple in fitting if not self.numbers.is_doubtful(triple, scale)]

    def is_denied(self, run: Triple) -> bool:
        """Whether a header without all of X, Y and Z calls one of these columns something else."""
        header = self.header
        if header is None or (self.kind in SPACED and len(header.claims) < 2):
            return False
        elsewhere = any(header.claims.get(a, [i]) != [i] for a, i in zip("xyz", run, strict=True))
        return elsewhere or any(
            map(headers.is_not_geocentric, header.headings[run[0] : run[2] + 1])
        )

    def units(self, triple: Triple) -> list[str]:
        if not (header := self.header):
            return [""] * 3
        own = triple if triple in header.triples else next(iter(header.triples), triple)
        lines = [header.headings]
        for row in self.above:
            if is_units(row.cells):
                gap = len(header.headings) - len(row.cells) if self.kind in SPACED else 0
                lines.append([""] * gap + row.cells)
        units = [[headers.split_unit(line[i])[1] for line in lines if i < len(line)] for i in own]
        return [next(filter(None, reversed(found)), "") for found in units]

    def _scale(self, triple: Triple) -> Floats:
        return np.array([10.0 ** headers.LENGTH_UNITS.get(u, 0) for u in self.units(triple)])


def _has_numbers(row: Row) -> bool:
    return sum(map(is_number, row.cells)) >= 2


def _split(rows: list[Row], kind: str, words: Vocabulary) -> tuple[list[Row], list[Row]]:
    """What stands above the table, and the rest without comments.

    The table starts at the first row of numbers below a row that heads X, Y and Z. Without such a
    row, it starts at the first that has a large number.
    """
    numeric = [at for at, row in enumerate(rows) if not row.comment and _has_numbers(row)]
    sizes = Numbers([rows[at].cells for at in numeric]).values
    large = [at for at, row in zip(numeric, sizes, strict=True) if (abs(row) >= LARGE_M).any()]
    starts = large or numeric or [len(rows)]
    start = starts[0]
    for candidate in starts[:_STRAY_ROWS]:
        header = find_header(rows[:candidate], kind, 0, words)
        if header and header.triples:
            start = next((at for at in numeric if rows[at].line > header.row.line), candidate)
            break
    return rows[:start], [row for row in rows[start:] if not row.comment]
