"""The ways to split a line into cells. `table.find_table` chooses among them."""

import csv
import re
from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import NamedTuple

from crosscheck.inputs.numbers import is_date_or_time, is_number

SEPARATORS = {"tsv": "\t", "semicolon": ";", "csv": ",", "pipe": "|"}
FORMATS = ("table", *SEPARATORS, "text", "markdown", "xlsx")

_WIDE_GAP = re.compile(r"\s\s+|\t")
_GROUPED = re.compile(r"(?<!\S)[-+−–]?\d{1,3}(?: \d{3})+(?:[.,]\d+)?(?![\w.,:/-])")
_MILLIONS = re.compile(r"(?<!\S)[-+−–]?\d{1,3} \d{3} \d{3}(?!\d)")
_NUMBERED_NAME = re.compile(r" *((?:[^\W\d]+\.? ){1,3})\d{1,4} +-?\d{5}")  # Rp 1 3512888.954
# A word in quotes; or one with a thin space between its digits, or a space inside its angle.
_WORD = re.compile(
    r"""  "([^"]*)"(?=\s|$)
        | ( (?: \S | (?<=\d)[^\S \t](?=\d{3}(?!\d)) | (?<=[°′'])[ ](?=[\d.,]+[′'″"]) )+ )""",
    re.VERBOSE,
)


class Splitter(NamedTuple):
    split: Callable[[str], list[str]]
    separator: str = ""
    """The text between two cells, if it is always the same."""
    is_spaced: bool = False
    """Between spaces an empty cell cannot be seen, and the cells after it move left."""

    @property
    def may_split_a_cell(self) -> bool:
        """Spaces may split `Rp 7`, and commas `370,926`."""
        return self.is_spaced or self.separator == ","


def possible_splitters(head: list[str], format_: str) -> list[Splitter]:
    """The splitters that `format_` allows for a file with these first lines, most likely first."""
    is_grouped = any(map(_MILLIONS.search, head))
    is_numbered = sum(map(bool, map(_NUMBERED_NAME.match, head))) > 1  # in one row it may be a flag
    at_spaces = [WIDE_GAPS, Splitter(partial(_words, is_grouped), " ", is_spaced=True)]
    if is_numbered:
        at_spaces.append(Splitter(partial(_phrases, is_grouped, True), is_spaced=True))
    at_spaces += [Splitter(partial(_phrases, is_grouped, False), is_spaced=True), ANY_SEPARATOR]
    separated = {name: _at_separator(separator) for name, separator in SEPARATORS.items()}
    if format_ == "text":
        return at_spaces
    if format_ != "table":
        return [(separated | {"markdown": MARKDOWN})[format_]]
    if declared := re.fullmatch(r'"?sep=([^ "])"?[;,\t]*', head[0], re.IGNORECASE):  # Excel's line
        return [_at_separator(declared[1])]
    if any(is_markdown_rule(text) or text.startswith("|") for text in head):
        if all(text.startswith("|") and '|"' not in text for text in head if "|" in text):
            del separated["pipe"]  # it would count the border as a column, and no cell is quoted
        return [MARKDOWN, *separated.values(), *at_spaces]
    return [*separated.values(), *at_spaces]


def is_markdown_rule(text: str) -> bool:
    return "|" in text and "-" in text and not text.strip("|-: \t")


def _at_separator(separator: str) -> Splitter:
    def split(text: str) -> list[str]:
        if '"' not in text:
            return [cell.strip() for cell in text.split(separator)]
        if separator != "\t":  # csv skips spaces before a quote, but no tabs
            text = text.replace(f'{separator}\t"', f'{separator}"')
        (cells,) = csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True)
        if "\n" in text and any(cell.count(separator) > 2 for cell in cells):
            raise csv.Error("a quoted cell runs on into the next rows")
        return [cell.strip() for cell in cells]

    return Splitter(split, separator)


def _words(is_grouped: bool, text: str) -> list[str]:
    """Split at every space. If the file writes 3 512 888, such a number stays whole."""
    if is_grouped:
        text = _GROUPED.sub(lambda number: number[0].replace(" ", "\xa0"), text)
    if text.isascii() and '"' not in text:  # as most lines are, and this is faster
        return text.split()
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _phrases(is_grouped: bool, is_numbered: bool, text: str) -> list[str]:
    """Split only around numbers, dates and angles, so that the words of a name stay together."""
    words = _words(is_grouped, text)
    is_alone = [is_number(w) or is_date_or_time(w) or "°" in w or '"' in text for w in words]
    if is_numbered and (found := _NUMBERED_NAME.match(text)):
        is_alone[len(found[1].split())] = False
    runs = groupby(zip(words, is_alone, strict=True), key=lambda pair: pair[1])
    cells = [(stays, [word for word, _ in run]) for stays, run in runs]
    return [cell for stays, run in cells for cell in (run if stays else [" ".join(run)])]


def _at_any_separator(text: str) -> list[str]:
    """For a line such as `GLSV: 1.5, 2.5, 3.5`. It does not support quoting."""
    if '"' in text:
        return [text]
    text = re.sub(r"^([^:]*):(?!\d\d(?!\d))", r"\1 ", text)  # the colon of a name, not of a time
    words = re.split(r"\s*(?:[;|]|,\s)\s*|\s+", text.strip(), flags=re.ASCII)
    return [cell for word in words for cell in ([word] if is_number(word) else word.split(","))]


def _at_markdown_bars(text: str) -> list[str]:
    cells = re.split(r"(?<!\\)\|", re.sub(r"^\||(?<!\\)\|$", "", text.strip()))
    return [re.sub(r"\\([^\w\s]|_)", r"\1", cell.strip()) for cell in cells]


WIDE_GAPS = Splitter(lambda text: _WIDE_GAP.split(text.strip()), "  ", is_spaced=True)
ANY_SEPARATOR = Splitter(_at_any_separator, is_spaced=True)
MARKDOWN = Splitter(_at_markdown_bars)
WORKBOOK = Splitter(lambda text: text.split("\t"))
"""A workbook or a DataFrame is already in cells, so none of them can be split or lost."""
