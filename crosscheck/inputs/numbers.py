"""Numbers as people type them: either decimal mark, grouped digits, any minus sign."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from crosscheck.errors import quoted
from crosscheck.inputs.source import Source

LARGE_M = 1e5
"""Every point has a coordinate as large as this, and few other numbers in a table are."""

_SIGNS = str.maketrans("−–‐‑’", "----'", "\u200b\u200e\u200f\ufeff")
_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_COMMONEST = re.compile(r"-?[0-9]++[.,]?[0-9]*+")  # tried first, because it is fast
_TYPED = re.compile(
    r"(?P<sign>[-+]?)(?=[.,]?\d)"
    r"(?P<whole>[1-9]\d{0,2}(?P<group>[ ',.])\d{3}(?:(?P=group)\d{3})*|\d*)"
    r"(?:(?P<mark>[.,])(?P<fraction>\d*|(?:\d{3} )+\d{1,3}))?"
    r"(?:[eEdDЕе](?P<exponent>[-+]?\d{1,3}))?",
    re.ASCII,
)
_TWO_WAYS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_WITH_COMMA = re.compile(rf"(?!{_TWO_WAYS.pattern}$)-?[0-9]+,[0-9]+")
_COORDINATE = re.compile(r"\d(?:\d{5}[.,]\d|[ \xa0]\d{3}[.,]\d|[eE]\+?0?[5-8]\b)")
_DATE_OR_TIME = re.compile(r"\d{1,4}[-/:.]\d{1,3}[-/:.]\d|\d\d?:\d\d$|\d\d[A-Za-z]{3}\d\d")


class Exact(str):
    """A number that a spreadsheet stores as a number, so its point is always a decimal point."""

    __slots__ = ()


def is_number(cell: str) -> bool:
    return _COMMONEST.fullmatch(cell) is not None or _parse(_tidy(cell)) is not None


def is_date_or_time(cell: str) -> bool:
    """A date or a time, such as 2021/01/01, 00:00:01.5 or 21JAN01."""
    return bool(_DATE_OR_TIME.match(cell))


def has_coordinate(text: str) -> bool:
    """Whether it holds, anywhere, a large number with decimals."""
    return _COORDINATE.search(text) is not None


def has_digits(cells: Iterable[str]) -> bool:
    return any(map(str.isdigit, "".join(cells)))


def size_of(cell: str) -> float:
    """The approximate value of a cell, or NaN if it is not a number."""
    return float(plain_number(cell) or "nan")


def decimals_of(cell: str) -> int:
    """How many digits it has after its decimal mark, or 0 if it is not a number."""
    return len((plain_number(cell) or "").partition(".")[2].partition("e")[0])


def plain_number(cell: str) -> str | None:
    """The number in Python's notation. One comma or point before three digits is a decimal mark."""
    parsed = _parse(_tidy(cell))
    return parsed[0] if parsed else None


def read_number(cell: str) -> float:
    """Read a single number. No table is there to show what its comma means."""
    text = _tidy(cell)
    if "," in text and _TWO_WAYS.fullmatch(text):
        raise ValueError("can be read in two ways")
    if parsed := _parse(text):
        return float(parsed[0])
    raise ValueError("is not a number")


def read_numbers(
    source: Source, lines: Sequence[int], columns: dict[str, list[str]]
) -> dict[str, list[str]]:
    """Rewrite a table's numeric columns in Python's notation, keeping each typed digit.

    `1,234` and `1.234` can be read in two ways; the table's other numbers decide. Where they
    do not, a point is a decimal point unless decimal commas occur, and a comma is refused.
    """
    if all(all(map(_PLAIN.fullmatch, cells)) for cells in columns.values()):
        return columns
    if all(all(map(_WITH_COMMA.fullmatch, cells)) for cells in columns.values()):
        return {label: [c.replace(",", ".") for c in cells] for label, cells in columns.items()}
    return _read_one_by_one(source, lines, columns)


def _read_one_by_one(
    source: Source, lines: Sequence[int], columns: dict[str, list[str]]
) -> dict[str, list[str]]:
    result = {label: list(cells) for label, cells in columns.items()}
    decimal_marks, group_marks, doubtful = set(), set(), []
    for row, label, cell in _cells(columns):
        if isinstance(cell, Exact):
            continue
        text = _tidy(cell)
        if two_ways := _TWO_WAYS.fullmatch(text):
            doubtful.append((row, label, text, two_ways[1]))
        elif parsed := _parse(text):
            result[label][row], mark, group = parsed
            decimal_marks.add(mark)
            group_marks.add(group)
        else:
            cause = f"{quoted(cell)} is not a number" if cell else "the cell is empty"
            source.fault(lines[row], f"{label}: {cause}. Type one, such as 3512888.954.")
    if not {".", ","} & decimal_marks and "." not in group_marks:
        decimal_marks.add(".")
    for row, label, text, mark in doubtful:
        fraction, whole = text.replace(mark, "."), text.replace(mark, "")
        if (mark in decimal_marks) == (mark in group_marks):
            source.fault(
                lines[row],
                f"{label}: {quoted(text)} can be read in two ways, as {fraction} or as {whole}. "
                f"Write {text}0 for the first or {whole} for the second.",
            )
        result[label][row] = fraction if mark in decimal_marks else whole
    return result


def fixed_number(source: Source, line: int, label: str, text: str, power: int = 0) -> float:
    """A Fortran number from a geodetic format, times 10 to the `power`."""
    plain = text.strip().upper().replace("D", "E")
    if _PLAIN.fullmatch(plain):
        return scaled(plain, power)
    cause = f"{quoted(text.strip())} is not a number"
    source.fault(line, f"{label}: {cause}. Correct or remove the line.")
    return 0.0


def scaled(plain: str, power: int) -> float:
    """The number times 10 to the `power`, rounded once."""
    if not power:  # as in most tables, and this is faster
        return float(plain)
    digits, _, exponent = plain.lower().partition("e")
    return float(f"{digits}e{int(exponent or 0) + power}")


def _cells(columns: dict[str, list[str]]) -> Iterator[tuple[int, str, str]]:
    """Yield the cells row by row, so that errors are reported in the order of the file."""
    for row, cells in enumerate(zip(*columns.values(), strict=True)):
        for label, cell in zip(columns, cells, strict=True):
            yield row, label, cell


def _tidy(cell: str) -> str:
    if cell.isascii():
        return cell
    # Full-width digits and every kind of space become plain; a footnote's ² must not.
    plain = (
        c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell
    )
    return "".join(plain).translate(_SIGNS).strip()


def _parse(text: str) -> tuple[str, str | None, str | None] | None:
    """The number in Python's notation, the decimal mark and the grouping mark."""
    match = _TYPED.fullmatch(text)
    if match is None:
        return None
    sign, whole, group, mark, fraction, exponent = match.groups()
    if (group and group == mark) or (group != " " and " " in (fraction or "")):
        return None  # digits after a space join a number only if its whole part is grouped too
    if group in (".", ",") and not mark and whole.count(group) == 1:
        whole, mark, fraction, group = whole[:-4], group, whole[-3:], None  # as in 1,234E+06
    plain = sign + (whole.replace(group, "") if group else whole)
    if fraction:
        plain += "." + fraction.replace(" ", "")
    return plain + (f"e{exponent}" if exponent else ""), mark, group
