"""A file as sheets of lines: a text file, the tables of a Markdown page, or a workbook's sheets."""

import csv
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from crosscheck.inputs.numbers import is_number
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import xlsx
from crosscheck.inputs.tables.cells import ALWAYS_COMMENT, Row
from crosscheck.inputs.tables.splitting import (
    MARKDOWN,
    WORKBOOK,
    Splitter,
    is_markdown_rule,
    possible_splitters,
)
from crosscheck.inputs.typed import is_marked_angle
from crosscheck.stored import unguarded

SAMPLE_LINES = 300
"""The layout of a table is found from this number of its first lines."""
TOP_LINES = 2 * SAMPLE_LINES  # with room for empty lines
# An Excel error such as #REF! is a damaged cell, and **NAME** is a name in bold.
MARK = re.compile(r"\s*(?!#N/A|#[A-Z/0]+[!?]|\*\*\w[^*]*\*\*)(//|[#%*!])")
_RULE = re.compile(r'\s*(?:```|~~~)\w*\s*|[-=_+|:;,\s─-╿]*|"?sep=."?[;,\t]*', re.IGNORECASE)
# The first alternative skips a quoted cell, because a mark inside it starts no comment.
_COMMENT_MARK = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*+"|(?P<mark> +(?:#|//) )')
_END_OF_CELL = re.compile(r"[,;|\t]|  ")
_MANY_DIGITS = re.compile(r"\d{5}|[.,]\d{3}$")
_NUMBER_AFTER_GAP = re.compile(r"  [-+−–]?\d")
_OPEN_QUOTE = re.compile(r'(?:^|[,;|\t]) *"(?:[^"]|"")*$')

IsValue = Callable[[str], bool]
"""Recognises the cells, besides numbers and angles, that a comment may follow."""


@dataclass(frozen=True)
class Sheet:
    source: Source
    lines: list[str]
    splitters: list[Splitter]
    """The ways in which the lines may be split."""
    title: str = ""
    first_line: int = 1
    workbook_cells: list[list[str]] = field(default_factory=list)
    is_value: IsValue = is_number

    def is_frame_row(self, line: int) -> bool:
        """A file may hold titles, remarks and empty lines. A DataFrame holds only rows."""
        return self.source.frame is not None and line in self.source.frame.row_lines

    def names(self, cells: list[str]) -> list[str]:
        """Remove the apostrophe that crosscheck's own files put before some names."""
        return cells if self.source.frame else unguarded(cells)

    def row(self, line: int, splitter: Splitter, strict: bool = False) -> Row:
        """A line with broken quoting is one cell. If `strict`, it is refused."""
        text = self.lines[line - self.first_line]
        if splitter is WORKBOOK:
            return self._row_of_cells(line, text)
        mark = found[1] if (found := MARK.match(text)) else ""
        try:
            if "# " in text or "// " in text:
                text = _without_comment(text, splitter, self.is_value)
            cells = [] if _RULE.fullmatch(text) else splitter.split(text)
        except csv.Error as error:
            if strict and not mark:
                remedy = "Close the quote, and double any quote inside a cell."
                self.source.refuse(f"broken quoting ({error}). {remedy}", line)
            cells = [text]
        if splitter is MARKDOWN:  # there, only the prose around a table is a comment
            mark = "#" if len(cells) == 1 else ""
        return Row(line, cells if any(cells) else [], text, mark)

    def _row_of_cells(self, line: int, text: str) -> Row:
        cells = self.workbook_cells[line - 1]
        if self.source.frame:  # pandas leaves the mark of a comment in the first heading
            is_comment = bool(MARK.match(text)) and not self.is_frame_row(line)
        else:
            is_comment = text.startswith("#") and not any(cells[1:])
        return Row(line, cells if any(cells) else [], text, "#" if is_comment else "")

    def rows(self, splitter: Splitter, strict: bool = False) -> Iterator[Row]:
        for line in range(self.first_line, self.first_line + len(self.lines)):
            yield self.row(line, splitter, strict)

    def top(self, splitter: Splitter) -> list[Row]:
        return list(islice((row for row in self.rows(splitter) if row.cells), SAMPLE_LINES))

    def comment_marks(self, splitter: Splitter, is_row: Callable[[Row], bool]) -> set[str]:
        """`%`, `*` and `!` start comments only if they also start a line that is not a row."""
        has_marks = any(mark in self.source.data for mark in b"%*!")  # most files need no search
        lines = enumerate(self.lines if has_marks else [], self.first_line)
        marked = (self.row(line, splitter) for line, text in lines if MARK.match(text))
        return {*ALWAYS_COMMENT, *(row.mark for row in marked if row.mark and not is_row(row))}

    def require_stored_values(self, columns: Collection[int], after: int, least: int = 1) -> None:
        """Refuse a workbook if a formula in these columns, or else in any column, has no value.

        A footer is not a row: it fills fewer than `least` of the columns, or summarises one.
        """
        first, end = max(self.first_line, after + 1), self.first_line + len(self.lines)
        for line, cells in enumerate(self.workbook_cells[first - 1 : end - 1], first):
            own = {c: cell for c, cell in enumerate(cells) if c in columns or not columns}
            formulas = {c: cell for c, cell in own.items() if isinstance(cell, xlsx.NoStoredValue)}
            lost = [c for c, formula in formulas.items() if formula.summarised not in columns]
            if lost and len(formulas) + sum(map(bool, own.values())) >= least:
                cause = f"the formula in column {lost[0] + 1} has no stored value"
                self.source.refuse(f"{cause}. {xlsx.SAVE_AGAIN}.", line)

    def split_at(self, starts: list[int]) -> list["Sheet"]:
        """Begin a new part at each of these indices of `lines`."""
        return [
            replace(self, lines=self.lines[start:end], first_line=self.first_line + start)
            for start, end in pairwise([0, *starts, len(self.lines)])
        ]


def read_sheets(source: Source, format_: str, is_value: IsValue = is_number) -> list[Sheet]:
    if source.frame:
        return [sheet_of_cells(source, list(source.frame.lines()))]
    if _is_workbook(source, format_):
        book = xlsx.read(source)
        return [sheet_of_cells(source.of_sheet(name), rows, name) for name, rows in book.items()]
    source.limit_lines(SAMPLE_LINES)  # roughly, before the lines are held in memory
    sheet = _text_sheet(source, source.text().replace("│", "|").split("\n"), format_)
    sheet = replace(sheet, is_value=is_value)
    if MARKDOWN not in sheet.splitters:
        return [sheet]
    # A table's header is above `|---|`, and below no other row. Any title joins the first table.
    lines = sheet.lines
    underlines = [index for index, text in enumerate(lines) if is_markdown_rule(text)]
    header_lines = [index - 1 for index in underlines if index < 2 or "|" not in lines[index - 2]]
    parts = sheet.split_at(header_lines[1:])
    return [replace(part, title=f"the table at line {part.first_line}") for part in parts]


def sheet_of_cells(source: Source, cells: list[list[str]], title: str = "") -> Sheet:
    return Sheet(source, ["\t".join(row) for row in cells], [WORKBOOK], title, 1, cells)


def read_top(source: Source, format_: str) -> Sheet | None:
    """The first lines of a text file that has many more."""
    if _is_workbook(source, format_):
        return None
    lines = [text for _, text in islice(source.lines(), TOP_LINES + 1)]
    return _text_sheet(source, lines, format_) if len(lines) > TOP_LINES else None


def _without_comment(text: str, splitter: Splitter, is_value: IsValue) -> str:
    """Remove a comment that follows a value, as in `4888903.200  # moved`, or a closing quote.

    After any other text, the mark belongs to its cell, as in the name `Pillar 1 # north`.
    """
    marks = [found for found in _COMMENT_MARK.finditer(text) if found["mark"]]
    ends = [*(mark.start() for mark in marks), len(text)]
    for mark, end in zip(marks, ends[1:], strict=True):
        row = text[: mark.start()]
        if _continues_the_row(text[mark.end() :], splitter) or not (cells := splitter.split(row)):
            continue
        last, rest_of_cell = cells[-1], _END_OF_CELL.split(text[mark.start() : end])[0].rstrip()
        if rest_of_cell and is_value(last + rest_of_cell):  # a station has this whole name
            continue
        if row.endswith('"') or is_number(last) or is_marked_angle(last) or is_value(last):
            return row
    return text


def _continues_the_row(rest: str, splitter: Splitter) -> bool:
    """Whether the text after a mark holds further cells. A comment may have commas and numbers."""
    words = [word.rstrip(",") for word in rest.split()]
    has_cells = any(separator in rest for separator in ";|\t") or any("," in w for w in words)
    has_cells |= splitter.is_spaced and bool(_NUMBER_AFTER_GAP.search(rest))
    numbers = [word for word in words if len(word) > 4 and is_number(word)]
    has_values = len(numbers) >= 3 or any(map(_MANY_DIGITS.search, numbers))
    return has_cells or has_values or rest[:1].isdigit()


def _is_workbook(source: Source, format_: str) -> bool:
    return format_ == "xlsx" or xlsx.recognises(source)


def _text_sheet(source: Source, lines: list[str], format_: str) -> Sheet:
    if b'"' in source.data:
        lines = _with_quoted_cells_whole(lines)
    return Sheet(source, lines, possible_splitters(lines[:SAMPLE_LINES], format_))


def _with_quoted_cells_whole(lines: list[str]) -> list[str]:
    """A quoted cell may run over several lines. They move up to the first, and leave empty ones."""
    odd = [index for index, text in enumerate(lines) if text.count('"') % 2]
    for start, end in pairwise(odd):
        if _OPEN_QUOTE.search(lines[start]) and not MARK.match(lines[start]):
            lines[start : end + 1] = ["\n".join(lines[start : end + 1])] + [""] * (end - start)
    return lines
