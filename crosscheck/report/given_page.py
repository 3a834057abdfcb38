"""The check of the given B, L and H in words, for the terminal and the page."""

import math
from collections.abc import Iterator

import numpy as np

from crosscheck.inputs.typed import Notation, notation_of
from crosscheck.inputs.units import LENGTH_UNITS
from crosscheck.output import markdown
from crosscheck.output.markdown import listing, table, text
from crosscheck.output.units import count, dms, fixed, length
from crosscheck.report.check import Report
from crosscheck.report.given import HEIGHT, LON, RESULTS, GivenCheck
from crosscheck.report.standard_ellipsoids import IERS

_SYMBOLS = "BLH"
_DIRECTIONS = (("south", "north"), ("west", "east"), ("low", "high"))
_NOTABLE_M = 0.01  # a list that is rounded to millimetres stays within this
_LISTED = 10
_MOST_DECIMALS = 15


def given_blocks(report: Report) -> list[str]:
    """Markdown blocks: the counts, any common cause, and the largest remaining differences."""
    check, names = report.given, report.dataset.stations.names
    if check is None:
        return []
    counts = " ".join(_counts(check))
    return [
        counts,
        *_largest_allowed_miss(check, names, report.tolerance),
        *_shared(check),
        *_worst(check, names),
    ]


def unchecked_values(report: Report) -> Iterator[str]:
    """A sentence for each kind of given value that could not be judged."""
    check, stations = report.given, report.dataset.stations
    if headings := [f"'{heading}'" for heading in stations.unchecked]:
        columns = "columns" if len(headings) > 1 else "column"
        yield f"Not checked: the {columns} {markdown.names(headings)}."
    if stations.without_position:
        rows = markdown.names(stations.without_position)
        yield f"Not checked: the values of {rows}, where X, Y, Z are missing."
    if check and check.near_centre.any():
        rows = markdown.names([stations.names[row] for row in np.flatnonzero(check.near_centre)])
        yield f"Not checked: the values of {rows}, whose X, Y, Z are too near the Earth's centre."
    if check and check.sea_level:
        spread = _spread(*check.sea_level)
        yield f"Not checked: H, which is {spread}, as heights above sea level could be."


def _counts(check: GivenCheck) -> Iterator[str]:
    counts, checked, is_given = check.counts, check.checked, check.given.is_filled
    if not checked:
        yield "**No given value is checked.**"
        return
    agreeing = f"{count(counts['agrees'])} of {count(checked)} stations agree"
    if checked == 1:
        agreeing = (
            "the one station agrees" if counts["agrees"] else "the one station does not agree"
        )
    is_judged = ~np.isnan(check.misses.metres)
    if not is_judged.any():
        is_judged = check.unreadable
    symbols = [symbol for axis, symbol in enumerate(_SYMBOLS) if is_judged[:, axis].any()]
    yield f"**Given {listing(symbols)}: {agreeing}.**"
    is_checked = check.results != RESULTS.index("")
    gaps = (check.given.has_column.any(axis=0) & ~is_given)[is_checked].sum(axis=0).tolist()
    for clause, stations in (
        ("A value differs", counts["differs"]),
        ("A value cannot be read", counts["unreadable"]),
        *((f"{symbol} is missing", gap) for symbol, gap in zip(_SYMBOLS, gaps, strict=True)),
        ("There is nothing to compare", len(check.results) - checked),
    ):
        if stations:
            yield f"{clause} at {count(stations, 'station')}."


def _largest_allowed_miss(check: GivenCheck, names: list[str], tolerance: float) -> Iterator[str]:
    """A value with few digits may agree although it is far from the truth. Say how far."""
    misses = check.misses
    agrees = check.results == RESULTS.index("agrees")
    metres = np.where(agrees[:, None], abs(np.nan_to_num(misses.metres)), 0)
    row, column = divmod(int(metres.argmax()), 3)
    if metres[row, column] > _NOTABLE_M:
        value = f"{_SYMBOLS[column]} of {text(names[row])}, {text(check.given.text(row, column))}"
        miss = _with_direction(misses.metres[row, column], column)
        cause = "Few digits allow" if metres[row, column] > tolerance else "The tolerance allows"
        yield f"{cause} a large difference: {value}, counts as agreeing, but is {miss}."


def _shared(check: GivenCheck) -> Iterator[str]:
    shared, misses = check.shared, check.misses
    if shared.ellipsoids:
        first, *others = shared.ellipsoids
        rivals = f" They also agree with {listing(others)}." if others else ""
        whose = ", the IERS ellipsoid" if first == IERS else ""
        yield f"All the given numbers agree with `--ellipsoid {first}`{whose}.{rivals}"
        return
    clauses = []
    if west := int(shared.counted_west.sum()):
        clauses.append(f"L is counted to the west at {count(west, 'station')}")
    if shared.height_offset is not None:
        clauses.append(f"H is {_with_direction(shared.height_offset, HEIGHT, 4)} at every station")
    agrees_everywhere = (~np.isnan(misses.metres)).any(axis=0) & ~misses.differs.any(axis=0)
    if clauses and (sound := [_SYMBOLS[column] for column in np.flatnonzero(agrees_everywhere)]):
        clauses.insert(0, f"{listing(sound)} {'agree' if len(sound) > 1 else 'agrees'}")
    if sentence := ", and ".join(clauses):
        yield f"{sentence[0].upper()}{sentence[1:]}."
    if west:
        yield "Change the sign of L there, or leave its column out with `--columns skip=N`."


def _spread(least: float, most: float) -> str:
    """Of the differences of H."""
    if least * most <= 0:
        return f"from {_with_direction(least, HEIGHT)} to {_with_direction(most, HEIGHT)}"
    sizes = dict.fromkeys(f"{size:.0f}" for size in sorted([abs(least), abs(most)]))
    return f"{' to '.join(sizes)} m {'high' if least > 0 else 'low'}"


def _worst(check: GivenCheck, names: list[str]) -> Iterator[str]:
    """The largest differences that no common cause explains, and the first unreadable cells."""
    differs = check.misses.differs & ~check.shared.explained
    cells = np.argwhere(differs)
    cells = cells[np.argsort(-abs(check.misses.metres[differs]), kind="stable")]
    unreadable = np.argwhere(check.unreadable)
    listed = [*cells[:_LISTED], *unreadable[:_LISTED]]
    if listed:
        rows = [[text(names[row]), *_compared(check, row, column)] for row, column in listed]
        yield table(["station", "value", "given", "expected", "difference"], rows, left=2)
    if more := len(cells) + len(unreadable) - len(listed):
        yield f"`stations.csv` also has the other {count(more, 'value')}."


def _compared(check: GivenCheck, row: int, column: int) -> list[str]:
    typed, metres = check.given.text(row, column), check.misses.metres[row, column]
    difference = "cannot be read" if math.isnan(metres) else _with_direction(metres, column)
    return [_SYMBOLS[column], text(typed), _expected(check, row, column), difference]


def _expected(check: GivenCheck, row: int, column: int) -> str:
    """In the notation of the given value, and with the digits of its column."""
    given, expected = check.given, check.misses.expected[row, column]
    digit = check.digits[row, column]
    if math.isnan(digit):
        return fixed(expected, 3 if column == HEIGHT else 8)
    if column == HEIGHT:
        metres_per_unit = 10.0 ** LENGTH_UNITS.get(given.units[row, column], 0)
        return fixed(expected / metres_per_unit, _decimals(digit / metres_per_unit))
    if column == LON and given.values[row, LON] > 180:
        expected %= 360
    notation = notation_of(given.text(row, column), given.units[row, column])
    if notation == Notation.RADIANS:
        return fixed(math.radians(expected), _decimals(math.radians(digit)))
    if notation == Notation.DEGREES:
        return fixed(expected, _decimals(digit))
    negative, positive = _DIRECTIONS[column]
    hemisphere = (negative if expected < 0 else positive)[0].upper()
    return f"{dms(abs(expected), _decimals(digit * 3600))} {hemisphere}"


def _decimals(digit: float) -> int:
    return int(np.clip(np.rint(-np.log10(digit)), 0, _MOST_DECIMALS))


def _with_direction(metres: float, column: int, digits: int = 3) -> str:
    negative, positive = _DIRECTIONS[column]
    return f"{length(abs(metres), digits)} {positive if metres > 0 else negative}"
