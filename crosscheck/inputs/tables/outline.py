"""How a table is cut, and where its rows start: for stations, variants and answers alike."""

from collections import Counter
from dataclasses import dataclass
from itertools import islice

from crosscheck.inputs.tables.cells import ALWAYS_COMMENT, Row, Sheet, cell_at, has_width, trimmed
from crosscheck.inputs.tables.cuts import SAMPLE_LINES
from crosscheck.inputs.tables.header_row import Header, Subject, as_header, find_header

_LONGEST_IN_A_REMARK = len("2021")


@dataclass(frozen=True)
class Outline:
    """The top of one table, from the line `start` on. The next table starts at `end`, if known."""

    sheet: Sheet
    start: int
    end: int | None
    above: list[Row]
    header: Header | None
    sample: list[Row]
    """The first lines that look like rows."""
    width: int
    weight: int
    """How many characters of the sample are read as values, in rows of one width."""
    headed_weight: int
    """The same, in the rows that have values wherever the header says so."""


def find_outlines(ways: list[list[Sheet]], subject: Subject, start: int = 1) -> list[Outline]:
    """The first table of each sheet, from the line `start`, in the best way to cut the file."""
    tops = {sheet: _top(sheet, start) for way in ways for sheet in way}
    # The cuts of one text have no title. They must all be judged on the same lines.
    text_end = _end([row for sheet in tops if not sheet.title for row in tops[sheet]], subject)

    def outline_of(sheet: Sheet) -> Outline:
        end = _end(tops[sheet], subject) if sheet.title else text_end
        rows = [row for row in tops[sheet] if end is None or row.line < end]
        return _outline(sheet, start, end, rows, subject)

    return _best_way([list(map(outline_of, way)) for way in ways])


def _best_way(ways: list[list[Outline]]) -> list[Outline]:
    """The way that puts the most values under their headings; or else, that finds the most values.

    Of equal ways, the first is taken.
    """

    def weight(way: list[Outline]) -> int:
        return sum(outline.weight for outline in way)

    def headed_weight(way: list[Outline]) -> int:
        return sum(outline.headed_weight for outline in way)

    def nearness_to_the_header(way: list[Outline]) -> tuple[bool, int]:
        headed = [(o.header, o.width) for o in way if o.header and o.header.columns]
        misfit = sum(abs(len(header.headings) - width) for header, width in headed)
        return any(header.is_separated for header, _ in headed), -misfit

    # A header may fit a few remarks by chance. So a way that misses most values is never taken.
    most = max(map(weight, ways))
    ways = [way for way in ways if 2 * weight(way) >= most]
    if any(map(headed_weight, ways)):
        return max(ways, key=headed_weight)
    return max((way for way in ways if weight(way) == most), key=nearness_to_the_header)


def _top(sheet: Sheet, start: int) -> list[Row]:
    return list(islice((row for row in sheet.rows(start) if row.cells), SAMPLE_LINES))


def _like_rows(rows: list[Row], subject: Subject) -> list[Row]:
    """The lines with enough values.

    Those that could be comments, or remarks with a date in them, count only if there are no others.
    """
    rows = [row for row in rows if row.mark not in ALWAYS_COMMENT]
    rows = [row for row in rows if len(_values(row, subject)) >= subject.least_values]
    rows = [row for row in rows if not row.mark] or rows
    return [r for r in rows if len(_values(r, subject)[0]) > _LONGEST_IN_A_REMARK] or rows


def _values(row: Row, subject: Subject) -> list[str]:
    """The longest first. A comma at the end of a value is a separator that this cut has left."""
    values = [cell.rstrip(",") for cell in row.cells if subject.is_value(cell)]
    return sorted(values, key=len, reverse=True)


def _end(rows: list[Row], subject: Subject) -> int | None:
    """The line at which the next table starts: the first header below a row that is no repeat."""
    lines = [row.line for row in _like_rows(rows, subject) if not row.mark]
    if not lines:
        return None
    first_line = min(lines)
    titles = {row.text for row in rows if row.line < first_line}
    below = [row for row in rows if row.line > first_line and row.text not in titles]
    return min((row.line for row in below if subject.ends_table(row)), default=None)


def _outline(
    sheet: Sheet, start: int, end: int | None, rows: list[Row], subject: Subject
) -> Outline:
    sample = _below_the_header(_like_rows(rows, subject), rows, sheet.cut, subject)
    above = [row for row in rows if not sample or row.line < sample[0].line]
    header = find_header(above, sample, sheet.cut, subject)
    regular = _of_the_commonest_length(sample)
    width = max((len(trimmed(row.cells)) for row in regular), default=0)
    if header and header.columns and header.fits:
        width = max(len(trimmed(header.headings)), max(header.columns) + 1)
    headed = [row for row in sample if header and _obeys(row, header, width, subject)]
    return Outline(
        sheet=sheet,
        start=start,
        end=end,
        above=above,
        header=header,
        sample=sample,
        width=width,
        weight=_weight(regular, subject),
        headed_weight=_weight(headed, subject),
    )


def _of_the_commonest_length(rows: list[Row]) -> list[Row]:
    """Of two lengths that are as common, the shorter: the other rows may end in a remark."""
    counts = Counter(len(row.cells) for row in rows)
    commonest = max(sorted(counts), key=lambda length: counts[length], default=0)
    return [row for row in rows if len(row.cells) == commonest]


def _weight(rows: list[Row], subject: Subject) -> int:
    """The characters in each row's three longest values.

    Only three count, so that a cut gains nothing by splitting a date or an angle into numbers.
    """
    return sum(len(value) for row in rows for value in _values(row, subject)[:3])


def _below_the_header(sample: list[Row], rows: list[Row], cut: str, subject: Subject) -> list[Row]:
    """Drop the lines down to the first header: a title with values in it is no row.

    A comment that names the columns and has no row below it is only a remark, and drops none.
    """
    header = next((row for row in rows if as_header(row, [], cut, subject).columns), None)
    if header is None:
        return sample
    below = [row for row in sample if row.line > header.line]
    return below if below or not header.mark else sample


def _obeys(row: Row, header: Header, width: int, subject: Subject) -> bool:
    """Whether the row has values wherever the header says so."""
    is_in_line = header.is_separated or (header.fits and has_width(row.cells, width))
    cells = [cell_at(row.cells, column) for column in header.columns]
    return is_in_line and bool(cells) and all(map(subject.is_value, cells))
