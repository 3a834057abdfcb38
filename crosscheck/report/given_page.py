"""The check of the given B, L and H in words, for the terminal and the page."""

import math
from collections.abc import Iterator

import numpy as np

from crosscheck.inputs.typed import Notation, notation_of
from crosscheck.inputs.units import LENGTH_UNITS
from crosscheck.output.markdown import listing, table, text
from crosscheck.output.units import count, dms, fixed, length
from crosscheck.report.check import Report
from crosscheck.report.given import HEIGHT, LON, GivenCheck

_SYMBOLS = "BLH"
_DIRECTIONS = (("south", "north"), ("west", "east"), ("low", "high"))
_LISTED = 10
_MOST_DECIMALS = 15


def given_blocks(report: Report) -> list[str]:
    """Markdown: how many agree, what all share, and the worst of the rest."""
    check, names = report.given, report.dataset.stations.names
    if check is None:
        return []
    return [_counts(check, len(names)), *_shared(check), *_worst(check, names)]


def _counts(check: GivenCheck, stations: int) -> str:
    counts = check.counts
    checked = sum(counts.values())
    if not checked:
        return "**No given value is checked.** The columns of B, L or H hold none to compare."
    symbols = [s for s, column in zip(_SYMBOLS, check.given.texts.T, strict=True) if column.any()]
    agreeing = f"{count(counts['agrees'])} of {count(checked)} stations agree"
    if checked == 1:
        agreeing = (
            "the one station agrees" if counts["agrees"] else "the one station does not agree"
        )
    sentences = [f"**Given {listing(symbols)}: {agreeing}.**"]
    if counts["differs"]:
        sentences.append(f"A value differs at {count(counts['differs'], 'station')}.")
    if counts["unreadable"]:
        sentences.append(f"A value cannot be read at {count(counts['unreadable'], 'station')}.")
    if checked < stations:
        sentences.append(f"There is nothing to compare at {count(stations - checked, 'station')}.")
    return " ".join(sentences)


def _shared(check: GivenCheck) -> Iterator[str]:
    shared, misses = check.shared, check.misses
    if shared.ellipsoids:
        first, *others = shared.ellipsoids
        rivals = f" They also agree with {listing(others)}." if others else ""
        yield f"All the given values agree with `--ellipsoid {first}`.{rivals}"
        return
    clauses = []
    if shared.is_counted_west:
        clauses.append("every L agrees if it is counted to the west")
    if HEIGHT in shared.explained:
        clauses.append(_heights(check))
    agrees_everywhere = (~np.isnan(misses.metres)).any(axis=0) & ~misses.differs.any(axis=0)
    if clauses and (sound := [_SYMBOLS[column] for column in np.flatnonzero(agrees_everywhere)]):
        clauses.insert(0, f"{listing(sound)} {'agree' if len(sound) > 1 else 'agrees'}")
    if sentence := ", and ".join(clauses):
        yield f"{sentence[0].upper()}{sentence[1:]}."


def _heights(check: GivenCheck) -> str:
    offset, up = check.shared.height_offset, check.misses.metres[:, HEIGHT]
    least, most = np.nanmin(up), np.nanmax(up)
    if offset is not None:
        clause = f"H is {_with_direction(offset, HEIGHT, 4)} at every station"
    elif least * most > 0:
        nearest, farthest = sorted([abs(least), abs(most)])
        side = "high" if least > 0 else "low"
        clause = f"H is {nearest:.0f} to {farthest:.0f} m {side} at every station"
    else:
        clause = f"H is from {_with_direction(least, HEIGHT)} to {_with_direction(most, HEIGHT)}"
    if check.shared.may_be_above_sea_level:
        return f"{clause}, as heights above sea level could be"
    return clause


def _worst(check: GivenCheck, names: list[str]) -> Iterator[str]:
    """The largest misses that no shared finding accounts for, and the first unreadable cells."""
    differs = check.misses.differs.copy()
    differs[:, check.shared.explained] = False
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
    typed, metres = check.given.texts[row, column], check.misses.metres[row, column]
    difference = "cannot be read" if math.isnan(metres) else _with_direction(metres, column)
    return [_SYMBOLS[column], text(typed), _expected(check, row, column), difference]


def _expected(check: GivenCheck, row: int, column: int) -> str:
    """In the notation of the given value, and to its last digit."""
    given, expected = check.given, check.misses.expected[row, column]
    digit = given.digits[row, column]
    if math.isnan(digit):
        return fixed(expected, 3 if column == HEIGHT else 8)
    if column == HEIGHT:
        metres_per_unit = 10.0 ** LENGTH_UNITS.get(given.units[row, column], 0)
        return fixed(expected / metres_per_unit, _decimals(digit / metres_per_unit))
    if column == LON and given.values[row, LON] > 180:
        expected %= 360
    notation = notation_of(given.texts[row, column], given.units[row, column])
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
