"""Check the guess: what was read from a table must be its stations, and all of them.

The other checks are where their subject is:

- what the user states comes first: `layout.find_layout`;
- aligned columns are cut by position: `aligned`;
- a row of another width is read only if nothing has moved: `neighbours`;
- a column that is headed as B, L or H is checked or named: `given_columns`;
- a `--columns` is tried before it is offered: `station_table`.
"""

import re
from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from crosscheck.errors import quoted
from crosscheck.inputs.numbers import is_date_or_time, is_number
from crosscheck.inputs.plausibility import GROUND_M, has_a_count, has_height, is_plane
from crosscheck.inputs.tables.cells import Row, cell_at, trimmed
from crosscheck.inputs.tables.columns import GIVE_XYZ, NoColumns
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.tables.points import SMALL_M
from crosscheck.records import Floats

_GROUPED_DECIMALS = re.compile(r"[.,]\d{3}\s\d")
_NO_PART_OF_A_NAME = re.compile(r"\d{5}|[.,]\d|^(?:19|20)\d\d$|^$")
_STATISTIC = re.compile(
    r"\n((?:(?:grand )?totals?|sum|mean|average|avg|median|min(?:imum)?|max(?:imum)?|range|count"
    r"|sigma|σ|rmse?|std?\.? ?dev|std|sd|standard deviation|разом|[ву]сього|всего|итого|сумм?а"
    r"|середнє|среднее|м[іи]н(?:[іи]мум)?|макс(?:имум)?|скп|ско)"
    r"(?: values?| значен\w+| of .*| ?\(.*\))?[.:]?)(?=\n)"
)


def numbers_are_whole_cells(layout: Layout, lines: Sequence[int], xyz: list[list[str]]) -> None:
    """In `4 888 903.200 1`, the 1 is a flag, unless X and Y have grouped decimals too."""
    if not any(_GROUPED_DECIMALS.search(";".join(cells)) for cells in xyz):
        return
    for line, *cells in zip(lines, *xyz, strict=True):
        grouped = [cell for cell in cells if _GROUPED_DECIMALS.search(cell) and is_number(cell)]
        if 0 < len(grouped) < 3:
            cause = f"{quoted(grouped[0])} may be one number or two"
            layout.source.fault(line, f"{cause}. Remove its last space, or what follows it.")


def names_are_whole(layout: Layout) -> None:
    """If no header shows that `Rp 1` is two columns, it may be one name."""
    column = layout.labels.get("station")
    if column is None or not layout.table.splitter.is_spaced or layout.has_sure_names:
        return
    for row in layout.table.sample:
        for first in {column, max(column - 1, 0)}:
            words = [cell_at(row.cells, first), cell_at(row.cells, first + 1)]
            if {first, first + 1}.isdisjoint(layout.values) and _may_be_one_name(words, row):
                cause = f"{quoted(' '.join(words))} may be one name or two columns"
                remedy = "Put each name of several words in quotes"
                raise NoColumns(f"{cause}. {remedy}", [layout.xyz], row.line)


def _may_be_one_name(words: list[str], row: Row) -> bool:
    is_value = is_number(words[0]) or any(map(is_date_or_time, words))
    is_close = f"{words[0]} {words[1]} " in f"{row.text} "
    return is_close and not is_value and not _NO_PART_OF_A_NAME.search(words[1])


def no_row_is_a_statistic(
    layout: Layout, lines: Sequence[int], names: list[str], xyz: Floats
) -> None:
    """MEAN may also be a station's code, if it is on the ground and other stations follow it."""
    found = set(_STATISTIC.findall("\n".join(["", *names, ""]).lower()))
    rows = [row for row, name in enumerate(names) if name.lower() in found] if found else []
    for count, row in enumerate(rows):
        is_at_the_end = len(rows) - count == len(names) - row
        is_a_code = names[row].isupper() and has_height(xyz[row], layout.ellipsoid, GROUND_M)
        if is_at_the_end or not is_a_code:
            cause = f"{quoted(names[row])} is a row of totals or statistics"
            layout.source.fault(lines[row], f"{cause}. Remove or rename it.")


def no_row_is_a_remark(layout: Layout, lines: Sequence[int], xyz: Floats) -> None:
    """A row such as `offset 0.1 0.2 0.3` is read only if the user names the columns."""
    small = np.flatnonzero((abs(xyz) < SMALL_M).all(axis=1))
    is_exempt = layout.is_stated or layout.source.frame  # a DataFrame holds only rows
    for row in [] if is_exempt else small[(xyz[small] % 1).any(axis=1)].tolist():
        cause = "X, Y and Z are all under 1 km, so this may be a remark. Put # before it"
        raise NoColumns(cause, [layout.xyz], lines[row])


def blocks_hold_points(
    layout: Layout, lines: Sequence[int], xyz: Floats, captions: list[Row]
) -> None:
    """Rows that no header confirms must be plausible points. A few outliers are kept.

    A header confirms only the rows above the next caption, which may start another table.
    """
    above = {bisect(lines, row.line): row for row in captions if lines[0] < row.line < lines[-1]}
    first, *others = pairwise([0, *above, len(lines)])
    if not layout.is_confirmed and not _are_points(xyz[: first[1]], layout):
        cause = "the columns that seem to be X, Y, Z give no points on the ground or in orbit"
        raise NoColumns(f"{cause}. {GIVE_XYZ}", [layout.xyz], lines[0])
    needs_the_ground = bool(others) and _are_on_the_ground(xyz[: first[1]], layout)
    for start, end in others:
        if above[start].cells == layout.table.header.row.cells:
            continue
        # Distances and grid coordinates may look like orbits. Their header has no other sign.
        may_be_a_header = len(trimmed(above[start].cells)) >= min(layout.table.width, 4)
        is_doubtful = is_plane(xyz[start:end]) or (may_be_a_header and needs_the_ground)
        test = _are_on_the_ground if is_doubtful else _are_points
        if not test(xyz[start:end], layout):
            layout.source.refuse(
                "the rows below this line do not look like the stations above it. Remove them; "
                "or, if they are stations, put a header with X, Y, Z and their unit above them.",
                above[start].line,
            )


def _are_on_the_ground(xyz: Floats, layout: Layout) -> bool:
    return bool(has_height(xyz, layout.ellipsoid, GROUND_M).mean() >= 0.5)


def _are_points(xyz: Floats, layout: Layout) -> bool:
    return bool(has_height(xyz, layout.ellipsoid).mean() >= 0.5) and not has_a_count(xyz)
