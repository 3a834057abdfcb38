"""Ways to cut a file into rows of cells. Which is right is for each reader to find out."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, islice, pairwise

from crosscheck.inputs.numbers import is_moment, is_number
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import xlsx
from crosscheck.inputs.tables.rows import Row, Sheet

SAMPLE_LINES = 300
DELIMITERS = {"tsv": "\t", "semicolon": ";", "csv": ",", "pipe": "|"}
FORMATS = ("table", *DELIMITERS, "text", "markdown", "xlsx")

_RULE = re.compile(r"\s*(?:```|~~~)\w*\s*|[-=_+|:\s]+")
_GROUPED = re.compile(r"(?<!\S)[-+−–]?\d{1,3}(?: \d{3})+(?:[.,]\d+)?(?!\S)")
_MILLIONS = re.compile(r"(?<!\S)[-+−–]?\d{1,3} \d{3} \d{3}(?!\d)")
_WORD = re.compile(
    r'"([^"]*)"(?=\s|$)|((?:\S|(?<=\d)[^\S \t](?=\d{3}(?!\d))|(?<=[°′\']) (?=[\d.,]+[′\'″"]))+)'
)


def cuts(source: Source, kind: str) -> list[list[Sheet]]:
    """Each way to cut a file, the likeliest first. One way may give several sheets."""
    if kind == "xlsx" or xlsx.recognises(source):
        return [xlsx.sheets(source)]
    source.require_text()
    head = [text for _, text in islice(source.lines(), SAMPLE_LINES)]
    declared = re.fullmatch(r'"?sep=(.)"?[;,\t]*', head[0], re.IGNORECASE)
    grouped = any(map(_MILLIONS.search, head))
    ways = {
        name: [Sheet(name, partial(_delimited, source, delimiter))]
        for name, delimiter in DELIMITERS.items()
    }
    ways["aligned"] = [Sheet("aligned", lambda _: _split(source, re.compile(r"\s{2,}|\t").split))]
    ways["text"] = [Sheet("text", lambda _: _split(source, partial(_words, grouped=grouped)))]
    if kind == "markdown" or any(_is_markdown_rule(text) or text[:1] == "|" for text in head):
        ways = {"markdown": _markdown(source), **ways}
    if kind == "text":
        return [ways["aligned"], ways["text"]]
    if kind in ways:
        return [ways[kind]]
    if declared and declared[1] not in ' "':
        name = next((n for n, d in DELIMITERS.items() if d == declared[1]), "csv")
        return [[Sheet(name, partial(_delimited, source, declared[1]))]]
    return list(ways.values())


def in_phrases(source: Source) -> Sheet:
    """At spaces, but with the words of a name or a remark together."""
    grouped = any(_MILLIONS.search(text) for _, text in islice(source.lines(), SAMPLE_LINES))

    def phrases(text: str) -> list[str]:
        runs = groupby(_words(text, grouped), key=lambda word: is_number(word) or is_moment(word))
        return [cell for is_value, run in runs for cell in (run if is_value else [" ".join(run)])]

    return Sheet("phrases", lambda _: _split(source, phrases))


def in_pieces(source: Source) -> Sheet:
    """At any separator, and at the colon after a name. It knows no quoting."""

    def pieces(text: str) -> list[str]:
        if '"' in text:
            return [text]
        text = re.sub(r"^([^:]*):(?!\d\d(?!\d))", r"\1 ", text)  # but not that of a time
        return list(filter(None, re.split(r"[\s;|,]+" if "." in text else r"[\s;|]+|,\s+", text)))

    return Sheet("text", lambda _: _split(source, pieces))


def _is_comment(text: str) -> bool:
    """A spreadsheet's error value is a damaged row, and a name in bold a whole one."""
    return text.lstrip().startswith(("#", "//", "%", "*", "!")) and not re.match(
        r"\s*(#N/A|#[A-Z/0]+[!?]|\*\*\w[^*]*\*\*)", text
    )


def _delimited(source: Source, delimiter: str, strict: bool) -> Iterator[Row]:
    starts: list[str] = []  # the lines of the record being read

    def feed() -> Iterator[str]:
        for _, text in source.lines():
            if not starts and _is_comment(text) and text.count('"') % 2:
                text = text.replace('"', "")  # or a comment's quote would swallow the next rows
            starts.append(text)
            yield text + "\n"

    reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=strict)
    try:
        for record in reader:
            line = reader.line_num - len(starts) + 1
            cells = [cell.strip() for cell in record]
            if strict and len(starts) > 1 and any(cell.count(delimiter) > 2 for cell in cells):
                raise csv.Error("a quoted cell runs on into the next rows")
            if any(cells) and not _RULE.fullmatch(starts[0].replace(delimiter, "-")):
                yield Row(line, cells, _is_comment(starts[0]))
            starts.clear()
    except csv.Error as error:
        if strict:
            source.refuse(
                f"broken quoting ({error}). Close the quote, and double any quote inside a cell.",
                reader.line_num - len(starts) + 1,
            )


def _split(source: Source, split: Callable[[str], list[str]]) -> Iterator[Row]:
    for line, text in source.lines():
        if text and not _RULE.fullmatch(text):
            yield Row(line, split(text.strip()), _is_comment(text))


def _words(text: str, grouped: bool) -> list[str]:
    """Split at spaces, but not inside quotes, a number's digit groups or an angle."""
    if grouped:
        text = _GROUPED.sub(lambda number: number[0].replace(" ", "\xa0"), text)
    if text.isascii() and '"' not in text:
        return text.split()
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _is_markdown_rule(text: str) -> bool:
    return "|" in text and "-" in text and not text.strip("|-: \t")


def _markdown(source: Source) -> list[Sheet]:
    """One sheet for each table, from its heading row to the next table's."""
    heads = [line - 1 for line, text in source.lines() if _is_markdown_rule(text)]
    edges = [1, *islice(heads, 1, SAMPLE_LINES), None]

    def rows(first: int, end: int | None, _: bool) -> Iterator[Row]:
        for line, text in islice(source.lines(), first - 1, end and end - 1):
            if text and not _RULE.fullmatch(text):
                cells = re.split(r"(?<!\\)\|", re.sub(r"^\||(?<!\\)\|$", "", text.strip()))
                if len(cells) == 1:  # prose; but a row that lost its bars must not vanish
                    yield Row(line, text.split(), comment=True)
                else:
                    yield Row(line, [re.sub(r"\\([^\w\s]|_)", r"\1", c.strip()) for c in cells])

    return [
        Sheet("markdown", partial(rows, first, end), f"the table at line {first}")
        for first, end in pairwise(edges)
        if first is not None
    ]
