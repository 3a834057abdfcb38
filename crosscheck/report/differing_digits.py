"""For a row that does not agree: the values that differ, with enough digits to show it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Any, NamedTuple

import numpy as np

from crosscheck.dataset import Dataset
from crosscheck.judge.lines import ends_of, solve_lines
from crosscheck.judge.metric import ANGLES, azimuth_gap, gap
from crosscheck.judge.panel import Panel
from crosscheck.judge.points import MANUALS, PYPROJ, solve_points
from crosscheck.judge.tally import Tally, worst_rows
from crosscheck.records import Floats, Integers
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.double_double_angles import PI

SYMBOLS = {"a12": "A₁₂", "a21": "A₂₁", "z12": "z₁₂", "z21": "z₂₁", "L": "L"}
_MOST_VALUES = 3  # of one row


@dataclass(frozen=True)
class DifferingValue:
    """One value of one row, in degrees or metres. `decimals` shows two digits of the error."""

    name: str
    symbol: str
    unit: str
    manual: Decimal
    pyproj: Decimal
    referee: Decimal
    decimals: int


class _Value(NamedTuple):
    """Of one row, in radians or metres. An angle has a `lever`: the metres in a radian."""

    symbol: str
    manual: Floats
    pyproj: Floats
    referee: DoubleDouble
    lever: float | None = None


@np.errstate(all="ignore")
def differing_values(dataset: Dataset, tally: Tally, panel: Panel) -> list[DifferingValue]:
    """Of the worst rows of each side."""
    rows = tally.shown[~tally.shown["verdict"].isin(["agree", "undefined"])]
    chosen = worst_rows(rows).sort_index()
    found: list[DifferingValue] = []
    for row, name in zip(chosen.index, chosen[tally.kind], strict=True):
        if tally.kind == "station":
            values = _of_station(dataset.stations.xyz[[row]], panel)
        else:
            values = _of_variant(dataset.stations.xyz, dataset.variants.rows[[row]], panel)
        found += _differing(name, list(values), panel.tolerance)
    return found


def _of_station(xyz: Floats, panel: Panel) -> Iterator[_Value]:
    points = solve_points(xyz, panel)
    truth, exact, proj = points.truth, points.truth.exact, points.found[PYPROJ]
    first, second = MANUALS
    is_second_worse = points.errors[second][0] > max(points.errors[first][0], panel.tolerance)
    manual = points.found[second if is_second_worse else first]
    by = " by formula 2" if is_second_worse else ""
    yield _Value(f"B{by}", manual.lat[0], proj.lat[0], exact.lat[0], truth.north_scale[0])
    yield _Value("L", manual.lon[0], proj.lon[0], exact.lon[0], truth.east_scale[0])
    yield _Value(f"H{by}", manual.height[0], proj.height[0], exact.height[0])


def _of_variant(xyz: Floats, rows: Integers, panel: Panel) -> Iterator[_Value]:
    lines = solve_lines(ends_of(xyz, rows), panel)

    def field(name: str, index: Any = 0) -> tuple[Any, Any, Any]:
        manual, proj, true = (getattr(s, name) for s in (lines.manual, lines.proj, lines.true))
        return manual[index], proj[index], true[index]

    yield _Value("s", *field("s"))
    s, z12 = lines.true.s.high[0], lines.true.z12.high[0]
    for name in ANGLES:
        if not np.isnan(getattr(lines.true, name).high[0]):
            yield _Value(SYMBOLS[name], *field(name), s * np.sin(z12) if name[0] == "a" else s)
    for i, axis in enumerate("XYZ"):
        yield _Value(f"{axis}₂", lines.manual_p2[0, i], lines.proj_p2[0, i], lines.true_p2[0, i])
        yield _Value(f"{axis}′₁", *field("local1", (0, i)))
        yield _Value(f"{axis}′₂", *field("local2", (0, i)))


def _differing(name: str, values: list[_Value], tolerance: float) -> Iterator[DifferingValue]:
    """A distance beyond the tolerance has a component beyond half of it, so some value differs."""
    errors = [[e for e in _errors(value) if e > tolerance / 2] for value in values]
    differing = [place for place, own in enumerate(errors) if own]
    largest = sorted(differing, key=lambda place: -max(errors[place]))[:_MOST_VALUES]
    for place in sorted(largest):
        value, least = values[place], min(errors[place])
        unit = "m"
        if value.lever is not None:
            unit, least = "°", math.degrees(least / value.lever)
        decimals = 1 - math.floor(math.log10(least)) if math.isfinite(least) else 0
        manual, pyproj, referee = (_exact(number, unit) for number in value[1:4])
        yield DifferingValue(name, value.symbol, unit, manual, pyproj, referee, max(decimals, 3))


def _errors(value: _Value) -> Iterator[float]:
    """Each side's, in metres."""
    for side in (value.manual, value.pyproj):
        if value.lever is None:
            error = float(gap(side, value.referee))
        else:
            error = float(azimuth_gap(side, value.referee)) * value.lever
        yield abs(error) if math.isfinite(error) else math.inf


def _exact(number: Any, unit: str) -> Decimal:
    """In degrees or metres. Degrees in doubles would blur the last digits that are shown."""
    pair = DoubleDouble.of(number)
    with localcontext(prec=40):
        total = Decimal(float(pair.high)) + Decimal(float(pair.low))
        pi = Decimal(float(PI.high)) + Decimal(float(PI.low))
        return total * 180 / pi if unit == "°" else total
