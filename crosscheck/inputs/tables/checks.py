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
from statistics import mode

import numpy as np

from crosscheck.dataset import GIVEN_ROLES, Given
from crosscheck.errors import quoted
from crosscheck.inputs.numbers import (
    LARGE_M,
    decimals_of,
    has_coordinate,
    is_date_or_time,
    is_number,
    size_of,
)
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
    r"|середнє|среднее|се?р\.|м[іи]н(?:[іи]мум)?|макс(?:имум)?|скп|ско|mittel(?:wert)?|moyenne"
    r"|średnia)(?: values?| position| coord\w*| xyz| ?знач\w*| of .*| ?\(.*\))?[.:]?)(?=\n)"
)
_LONGEST_BASELINE_M = 1e6
_MOST_OFF_DEG = 10  # an angle that was computed wrongly is seldom further off
_ANOTHER_TABLE = (
    "the rows below this line do not look like the stations above it. Remove them; "
    "or, if they are stations, put a header with X, Y, Z and their unit above them."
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


def no_angle_is_grouped(layout: Layout, lines: Sequence[int], given: Given | None) -> None:
    """Between spaces, a surplus 926 may join the longitude 172.27, as if it were its thousands."""
    if given is None or not layout.table.splitter.is_spaced:
        return
    for row, axis in np.argwhere(np.isnan(given.values[:, :2]) & given.is_filled[:, :2]).tolist():
        cell = given.text(row, axis)
        if is_number(cell) and len(cell.split()) > 1:
            cause = f"{quoted(cell)} is two numbers where one angle should be"
            layout.source.fault(lines[row], f"{cause}. Remove the surplus one.")


def names_are_whole(layout: Layout) -> None:
    """If no header shows that `Rp 1` is two columns, it may be one name."""
    column = layout.labels.get("station")
    if column is None or not layout.table.splitter.is_spaced or layout.has_sure_names:
        return
    is_repeated = len(set(layout.table.column(column))) < len(layout.table.sample)
    for row in layout.table.sample:
        for first in {column, max(column - 1, 0)}:
            words = [cell_at(row.cells, first), cell_at(row.cells, first + 1)]
            is_spare = {first, first + 1}.isdisjoint(layout.values)
            if is_spare and _may_be_one_name(words, row, is_repeated):
                cause = f"{quoted(' '.join(words))} may be one name or two columns"
                remedy = "Put each name of several words in quotes"
                raise NoColumns(f"{cause}. {remedy}", [layout.xyz], row.line)


def _may_be_one_name(words: list[str], row: Row, is_repeated: bool) -> bool:
    """`BM 2001` may be one if the names repeat. Otherwise that number is a year or a code."""
    is_value = is_number(words[0]) or any(map(is_date_or_time, words))
    is_close = f"{words[0]} {words[1]} " in f"{row.text} "
    may_follow = (is_repeated and words[1].isdigit()) or not _NO_PART_OF_A_NAME.search(words[1])
    return is_close and not is_value and may_follow


def no_cell_is_split(
    layout: Layout, lines: Sequence[int], xyz: Floats, given: Given | None
) -> None:
    """A row that lacks its last cell has the usual width if `Rp 7` or `370,526` is split.

    Then a value is a whole number. Its decimals follow it, or Z stands in the next column.
    """
    table, after_z = layout.table, max(layout.xyz) + 1
    if not table.splitter.may_split_a_cell or layout.width <= after_z:
        return
    decimals = {column: mode(map(decimals_of, table.column(column))) for column in layout.values}
    may_spill = [c for c in decimals if not mode(map(str.isdigit, table.column(c + 1)))]

    def moved_cell(cells: list[str]) -> str:
        for column in may_spill if table.splitter.separator == "," else []:
            own, after = cell_at(cells, column), cell_at(cells, column + 1)
            if own.lstrip("-").isdigit() and after.isdigit() and len(after) == decimals[column]:
                return after
        z = cell_at(cells, after_z)
        return z if has_coordinate(z) and decimals[after_z - 1] else ""

    columns = [*xyz.T, *(given.values.T if given else [])]
    rows = np.flatnonzero(np.any([values == values.round() for values in columns], axis=0))
    whole = {lines[row] for row in rows.tolist()}
    if not whole or mode(bool(moved_cell(row.cells)) for row in table.sample):
        return
    for line, text in layout.source.lines():
        if line in whole and (cell := moved_cell(table.splitter.split(text))):
            cause = f"{quoted(cell)} may belong to the column before it, and cells may have moved"
            layout.source.fault(line, f"{cause}. Quote any cell that holds the separator.")


def a_lone_letter_heads_an_angle(layout: Layout, xyz: Floats, given: Given | None) -> None:
    """Without the other angle beside it, `b` may be a clock's bias, and `L` a length."""
    if given is None or (role := layout.given.lone_letter) is None:
        return
    x, y, z = xyz.T
    angles = np.degrees(np.arctan2(z, np.hypot(x, y)) if role == "lat" else np.arctan2(y, x))
    values = given.values[:, GIVEN_ROLES.index(role)]
    sizes = np.minimum(abs(values), abs(360 - values))  # counted to the east or to the west
    off = abs(sizes - abs(angles))[~np.isnan(values)]
    if len(off) and np.median(off) > _MOST_OFF_DEG:
        column = layout.given.by_role[role][0]
        heading = quoted(layout.given.headings[column])
        name = "latitudes" if role == "lat" else "longitudes"
        skip, check = (layout.source.columns_option(f"{r}={column + 1}") for r in ("skip", role))
        layout.source.refuse(
            f"the values under {heading} are far from the points' {name}. "
            f"If they are another quantity, give {skip}. To check them as {name}, give {check}.",
            layout.table.header.row.line,
        )


def no_coordinate_is_left_out(layout: Layout, xyz: Floats) -> None:
    """Two coordinates and any small number make a point, and any large one makes an orbit.

    So such a guess must have no rival beside it.
    """
    if "x" not in layout.guessed:
        return
    least, overrules_a_header = abs(xyz).max(axis=0).min(), bool(layout.table.header.columns)
    if least >= LARGE_M and (not overrules_a_header or _are_on_the_ground(xyz, layout)):
        return
    limit = least if overrules_a_header or not _are_on_the_ground(xyz, layout) else LARGE_M
    for column in range(max(min(layout.xyz) - 2, 0), max(layout.xyz) + 3):
        rivals = _rivals(layout.table.column(column), limit)
        if column not in layout.wanted and 2 * len(rivals) > len(layout.table.sample):
            cause = f"{quoted(rivals[0])} in column {column + 1} may be one of X, Y, Z"
            choices = [] if overrules_a_header else [layout.xyz]
            raise NoColumns(f"{cause}. Remove any flag beside the coordinates", choices)


def _rivals(cells: list[str], limit: float) -> list[str]:
    """The fractions that exceed the limit, or that a flag follows."""
    parts = [cell.partition(" ") for cell in cells]
    return [n for n, _, flag in parts if decimals_of(n) and (flag or abs(size_of(n)) > limit)]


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
            cause = f"{quoted(names[row])} looks like a row of totals or statistics"
            layout.source.fault(lines[row], f"{cause}. Remove or rename it.")


def no_row_is_a_remark(layout: Layout, lines: Sequence[int], xyz: Floats) -> None:
    """A row such as `offset 0.1 0.2 0.3` is read only if the user names the columns."""
    is_small = (abs(xyz) < SMALL_M).all(axis=1) & (np.count_nonzero(xyz, axis=1) > 1)
    if is_small.any() and not layout.is_stated and not layout.source.frame:
        cause = "X, Y and Z are all under 1 km, so this may be a remark. If it is, remove it"
        raise NoColumns(cause, [layout.xyz], lines[is_small.argmax()])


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
        may_be_lengths = needs_the_ground or (xyz[start:end] >= 0).all()
        is_doubtful = is_plane(xyz[start:end]) or (may_be_a_header and may_be_lengths)
        test = _are_on_the_ground if is_doubtful else _are_points
        if not test(xyz[start:end], layout):
            layout.source.refuse(_ANOTHER_TABLE, above[start].line)


def no_other_table_follows_a_gap(layout: Layout, lines: Sequence[int], xyz: Floats) -> None:
    """Grid coordinates or baselines may follow an empty line. One such row is only an outlier."""
    starts = np.flatnonzero(np.diff(lines) > 1) + 1
    if len(starts) and _are_on_the_ground(xyz[: starts[0]], layout):
        for start, end in pairwise([*starts.tolist(), len(lines)]):
            block = xyz[start:end]
            if len(block) > 1 and (is_plane(block) or abs(block).max() < _LONGEST_BASELINE_M):
                layout.source.refuse(_ANOTHER_TABLE, lines[start] - 1)


def _are_on_the_ground(xyz: Floats, layout: Layout) -> bool:
    return bool(has_height(xyz, layout.ellipsoid, GROUND_M).mean() >= 0.5)


def _are_points(xyz: Floats, layout: Layout) -> bool:
    return bool(has_height(xyz, layout.ellipsoid).mean() >= 0.5) and not has_a_count(xyz)
