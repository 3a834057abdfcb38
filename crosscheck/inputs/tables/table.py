"""How a table is cut, and where its rows start: for stations, variants and answers alike."""

from collections import Counter
from dataclasses import dataclass
from statistics import multimode
from typing import NamedTuple

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import ALWAYS_COMMENT, Row, cell_at, trimmed
from crosscheck.inputs.tables.cuts import Cut
from crosscheck.inputs.tables.header_row import Header, TableKind, as_header, find_header
from crosscheck.inputs.tables.sheets import Sheet


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    cut: Cut
    above: list[Row]
    header: Header
    sample: list[Row]
    """The first lines that look like rows."""
    width: int
    digits: Counter[int]
    """For each column, the characters of its values in the sample."""

    @property
    def weight(self) -> int:
        """Only three columns count, so that a cut gains nothing by splitting a date or an angle."""
        return sum(count for _, count in self.digits.most_common(3))

    def column(self, index: int) -> list[str]:
        return [cell_at(row.cells, index) for row in self.sample]

    def unit_of(self, column: int) -> str:
        """From a second line of the header, such as `m m m`, or else from the heading."""
        lines = [row.cells for row in self.above if headers.is_units(row.cells)]
        if self.cut.is_spaced:  # the empty cells under the first headings are lost
            lines = [[""] * (len(self.header.headings) - len(cells)) + cells for cells in lines]
        units = [headers.split_unit(cell_at(c, column))[1] for c in [*lines, self.header.headings]]
        return next(filter(None, units), "")


class _Merit(NamedTuple):
    """What speaks for a cut, the weightiest first."""

    parts_header_and_values: bool  # one separator does, so an empty cell can be seen
    digits_under_headings: int
    digits: int
    has_a_separator: bool
    nearness_to_header_width: int


def find_table(sheet: Sheet, kind: TableKind) -> Table:
    """Take the cut that puts the most values under their headings; or else, that finds the most."""
    tables = [_cut_table(sheet, cut, kind) for cut in sheet.cuts]
    # A header may fit a few remarks by chance. So a cut that misses most values is never taken.
    most = max(table.weight for table in tables)
    likely = [table for table in tables if 2 * table.weight >= most]
    return max(likely, key=lambda table: _merit(table, kind))


def _merit(table: Table, kind: TableKind) -> _Merit:
    header = table.header
    headed = [table.digits[column] for column in header.columns]
    if not all(headed) or not (header.fits or header.is_separated):
        headed = []
    misfit = abs(len(header.headings) - table.width) if header.headings else 1
    if not table.sample:
        misfit = 0 if header.is_separated and header.columns else 1
    is_parted = bool(headed) and header.is_separated and not _leaves_values_uncut(table, kind)
    return _Merit(is_parted, sum(headed), table.weight, not table.cut.is_spaced, -misfit)


def _leaves_values_uncut(table: Table, kind: TableKind) -> bool:
    """In a file with tabs, a row may have spaces instead. Then a cell holds a value and more."""
    rows = [row for row in table.sheet.top(table.cut) if not row.mark]
    cells = [cell_at(row.cells, column) for row in rows for column in table.header.columns]
    return any(_is_long_value(c.partition(" ")[0], kind) and not kind.is_value(c) for c in cells)


def _is_long_value(cell: str, kind: TableKind) -> bool:
    """Longer than a year, a day or a count."""
    return len(cell) > 4 and kind.is_value(cell)


def _cut_table(sheet: Sheet, cut: Cut, kind: TableKind) -> Table:
    def has_values(row: Row, least: int) -> bool:
        return row.mark not in ALWAYS_COMMENT and sum(map(kind.is_value, row.cells)) >= least

    top = sheet.top(cut)
    sample = [row for row in top if has_values(row, kind.least_values)]
    # Lines that could be comments, titles or remarks with a date count only if there are no others.
    sample = [row for row in sample if not row.mark] or sample
    sample = [r for r in sample if any(_is_long_value(c, kind) for c in r.cells)] or sample
    if naming := next((row for row in top if as_header(row, [], cut, kind).columns), None):
        below = [row for row in sample if row.line > naming.line]
        damaged = [row for row in top if row.line > naming.line and has_values(row, 2)]
        sample = below or (sample if naming.mark else damaged)
    above = [row for row in top if not sample or row.line < sample[0].line]
    header = find_header(above, sample, cut, kind)

    # Of two lengths that are as common, the shorter is taken: the other rows may end in a remark.
    commonest = min(multimode(len(row.cells) for row in sample), default=0)
    width = max((len(trimmed(r.cells)) for r in sample if len(r.cells) == commonest), default=0)
    if header.columns and header.fits:
        width = max(len(trimmed(header.headings)), max(header.columns) + 1)
    digits = Counter[int]()
    for row in sample:  # a comma at the end of a value is a separator that this cut has left
        digits.update({i: len(c.rstrip(",")) for i, c in enumerate(row.cells) if kind.is_value(c)})
    return Table(sheet, cut, above, header, sample, width, digits)
