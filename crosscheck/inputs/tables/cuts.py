"""The ways to cut a file into cells. `outline` chooses among them."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, islice, pairwise

from crosscheck.inputs.numbers import is_moment, is_number
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import xlsx
from crosscheck.inputs.tables.cells import Row, Sheet

SAMPLE_LINES = 300
"""The layout of a table is found from so many of its first lines."""
SEPARATORS = {"tsv": "\t", "semicolon": ";", "csv": ",", "pipe": "|"}
FORMATS = ("table", *SEPARATORS, "text", "markdown", "xlsx")

_RULE = re.compile(r'\s*(?:```|~~~)\w*\s*|[-=_+|:\s]*|"?sep=."?[;,\t]*', re.IGNORECASE)
# An Excel error such as #REF! is a damaged cell, and **NAME** is a name in bold.
_MARK = re.compile(r"\s*(?!#N/A|#[A-Z/0]+[!?]|\*\*\w[^*]*\*\*)(//|[#%*!])")
_GROUPED = re.compile(r"(?<!\S)[-+−–]?\d{1,3}(?: \d{3})+(?:[.,]\d+)?(?!\S)")
_MILLIONS = re.compile(r"(?<!\S)[-+−–]?\d{1,3} \d{3} \d{3}(?!\d)")
_WORD = re.compile(
    r"""
    "([^"]*)"(?=\s|$)                   # in quotes
    | ( (?: \S
        | (?<=\d)[^\S \t](?=\d{3}(?!\d))  # a thin or no-break space between groups of digits
        | (?<=[°′'])[ ](?=[\d.,]+[′'″"])  # a space inside an angle
      )+ )
    """,
    re.VERBOSE,
)


def ways_to_cut(source: Source, format_: str) -> list[list[Sheet]]:
    """Each way that `format_` allows, the likeliest first. One way may give several sheets."""
    if format_ == "xlsx" or xlsx.recognises(source):
        return [xlsx.sheets(source)]
    source.require_text()
    head = [text for _, text in islice(source.lines(), SAMPLE_LINES)]
    if format_ == "markdown":
        return [_markdown_tables(source)]
    if format_ == "text":
        return _at_spaces(source, head)
    if format_ in SEPARATORS:
        return [_at_separator(source, SEPARATORS[format_])]
    if declared := re.fullmatch(r'"?sep=([^ "])"?[;,\t]*', head[0], re.IGNORECASE):  # Excel's line
        return [_at_separator(source, declared[1])]
    ways = [_at_separator(source, separator) for separator in SEPARATORS.values()]
    if any(_is_markdown_rule(text) or text.startswith("|") for text in head):
        ways.insert(0, _markdown_tables(source))
    return ways + _at_spaces(source, head)


def by_function(source: Source, cut: str, split: Callable[[str], list[str]]) -> Sheet:
    """The file, with each line cut by `split`."""

    def rows(start: int = 1, strict: bool = False) -> Iterator[Row]:
        for line, text in source.lines(start):
            cells = [] if _RULE.fullmatch(text) else split(text.strip())
            yield Row(line, cells, text, _mark(text))

    return Sheet(cut, rows)


def _mark(text: str) -> str:
    found = _MARK.match(text)
    return found[1] if found else ""


def _at_separator(source: Source, separator: str) -> list[Sheet]:
    cut = next((name for name, known in SEPARATORS.items() if known == separator), "csv")
    return [Sheet(cut, partial(_separated_rows, source, separator))]


def _separated_rows(
    source: Source, separator: str, start: int = 1, strict: bool = False
) -> Iterator[Row]:
    texts: list[str] = []  # the lines that the csv module has taken for the present row

    def lines() -> Iterator[str]:
        for _, text in source.lines(start):
            if not texts and text.count('"') % 2 == 1 and _mark(text):
                text = text.replace('"', "")  # or a comment's quote would swallow the next rows
            texts.append(text)
            yield text + "\n"

    line = start
    try:
        for record in csv.reader(
            lines(), delimiter=separator, skipinitialspace=True, strict=strict
        ):
            cells = [cell.strip() for cell in record]
            if strict and len(texts) > 1 and any(cell.count(separator) > 2 for cell in cells):
                raise csv.Error("a quoted cell runs on into the next rows")
            first = texts[0]
            if not any(cells) or _RULE.fullmatch(first.replace(separator, "-")):
                cells = []
            yield Row(line, cells, first, _mark(first), len(texts) - 1)
            line += len(texts)
            texts.clear()
    except csv.Error as error:
        if strict:
            remedy = "Close the quote, and double any quote inside a cell."
            source.refuse(f"broken quoting ({error}). {remedy}", line)


def _at_spaces(source: Source, head: list[str]) -> list[list[Sheet]]:
    is_grouped = any(map(_MILLIONS.search, head))
    splits: dict[str, Callable[[str], list[str]]] = {
        "aligned": re.compile(r"\s{2,}|\t").split,
        "text": partial(_words, is_grouped=is_grouped),
        "phrases": partial(_phrases, is_grouped=is_grouped),
        "mixed": _at_any_separator,
    }
    return [[by_function(source, cut, split)] for cut, split in splits.items()]


def _words(text: str, is_grouped: bool) -> list[str]:
    """Cut at every space. If the file writes 3 512 888, such a number stays whole."""
    if is_grouped:
        text = _GROUPED.sub(lambda number: number[0].replace(" ", "\xa0"), text)
    if text.isascii() and '"' not in text:
        return text.split()
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _phrases(text: str, is_grouped: bool) -> list[str]:
    """Cut around numbers and dates only, so that the words of a name stay together."""
    runs = groupby(_words(text, is_grouped), lambda word: is_number(word) or is_moment(word))
    return [cell for is_value, run in runs for cell in (run if is_value else [" ".join(run)])]


def _at_any_separator(text: str) -> list[str]:
    """For a line such as `GLSV: 1.5, 2.5, 3.5`. It knows no quoting."""
    if '"' in text:
        return [text]
    text = re.sub(r"^([^:]*):(?!\d\d(?!\d))", r"\1 ", text)  # the colon of a name, not of a time
    comma = "," if "." in text else r",(?=\s)"  # with no point, the others may be decimal commas
    return re.split(rf"\s*(?:[;|]|{comma})\s*|\s+", text)


def _is_markdown_rule(text: str) -> bool:
    return "|" in text and "-" in text and not text.strip("|-: \t")


def _markdown_tables(source: Source) -> list[Sheet]:
    """A sheet for each table, from its header to the next table's."""
    starts, two_above, above = [], "", ""
    for line, text in source.lines():
        if _is_markdown_rule(text) and "|" not in two_above:
            starts.append(line - 1)
        two_above, above = above, text

    def rows(first: int, end: int | None, start: int = 1, strict: bool = False) -> Iterator[Row]:
        for line, text in source.lines(max(first, start), end):
            cells = re.split(r"(?<!\\)\|", re.sub(r"^\||(?<!\\)\|$", "", text.strip()))
            if _RULE.fullmatch(text):
                yield Row(line, [])
            elif len(cells) == 1:  # prose
                yield Row(line, text.split(), text, "#")
            else:
                yield Row(line, [re.sub(r"\\([^\w\s]|_)", r"\1", c.strip()) for c in cells], text)

    return [
        Sheet("markdown", partial(rows, first or 1, end), f"the table at line {first}")
        for first, end in pairwise([1, *starts[1:], None])
    ]
