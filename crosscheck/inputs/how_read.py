"""Report how the inputs were read: one line for each, and a few notices of each kind."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from crosscheck.errors import quoted

_MOST_LAYOUTS = 3  # of one file
_MOST_FILES = 10
_MOST_SIMILAR = 3  # notices
_DETAILS = re.compile(r"^.*?: |'[^']*'|\d+")  # a notice's file, quoted text and numbers


class HowRead:
    """What an input's reader left out, and the first row of each of its tables.

    Tables with the same columns count as one.
    """

    def __init__(self) -> None:
        self._first_rows: dict[tuple[tuple[str, str], ...], str] = {}
        self._left_out = Counter[str]()
        self._first_places: dict[str, str] = {}

    def leave_out(self, what: str, number: int, first_place: str) -> None:
        self._left_out[what] += number
        self._first_places.setdefault(what, first_place)

    def add(self, place: str, values: Mapping[str, str], columns: Mapping[str, str]) -> None:
        """`values` has what was understood for each role, and `columns` says where it was."""
        parts = [
            f"{role} = {value} ({columns[role]})" if role in columns else f"{role} = {value}"
            for role, value in values.items()
        ]
        self._first_rows.setdefault(tuple(columns.items()), f"{place} gives {', '.join(parts)}")

    def line(self, name: str, rows: int, noun: str) -> str:
        first_rows = list(self._first_rows.values())
        left_out = [
            f"left out: {number} {what}, the first at {self._first_places[what]}"
            for what, number in self._left_out.items()
        ]
        parts = [counted(rows, noun), *left_out, *first_rows[:_MOST_LAYOUTS]]
        if more := len(first_rows[_MOST_LAYOUTS:]):
            parts.append(f"other columns are read in {counted(more, 'more table')}")
        return f"{name}: {'; '.join(parts)}."


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def point(xyz: Iterable[float]) -> dict[str, str]:
    return {axis: f"{value:.13g} m" for axis, value in zip("XYZ", xyz, strict=True)}


def column_named(columns: Sequence[int], headings: Sequence[str]) -> str:
    """
    >>> column_named([1], ["name", "x"]), column_named([2, 3, 4], [])
    ("column 2, 'x'", 'columns 3 to 5')
    """
    first, last = columns[0], columns[-1]
    name = f"column {first + 1}" if first == last else f"columns {first + 1} to {last + 1}"
    heading = headings[first] if first < len(headings) else ""
    return f"{name}, {quoted(heading)}" if heading else name


def few_files(lines: list[str]) -> list[str]:
    more = len(lines[_MOST_FILES:])
    return [*lines[:_MOST_FILES], f"And {counted(more, 'more file')}."] if more else lines


def few_notices(notices: Iterable[str]) -> list[str]:
    """The first few of each kind. The last of those says how many more there are."""
    kinds = {notice: _DETAILS.sub("", notice) for notice in notices}
    totals, seen, shown = Counter(kinds.values()), Counter[str](), []
    for notice, kind in kinds.items():
        seen[kind] += 1
        if seen[kind] == _MOST_SIMILAR < totals[kind]:
            more = counted(totals[kind] - _MOST_SIMILAR, "more notice")
            shown.append(f"{notice} And {more} like it.")
        elif seen[kind] <= _MOST_SIMILAR:
            shown.append(notice)
    return shown
