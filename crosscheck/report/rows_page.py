"""The page's sections on the stations and the variants."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

import pandas as pd

from crosscheck.judge.metric import ANGLES
from crosscheck.judge.tally import Tally
from crosscheck.output.markdown import folded, table, text
from crosscheck.output.units import count, dms, fixed, length
from crosscheck.report.check import Report
from crosscheck.report.differing_digits import SYMBOLS, DifferingValue
from crosscheck.report.variants import angle_differences

Row = dict[Any, Any]

_ERRORS = ["manual's error", "pyproj's error"]
_MOST_FOLDED = 2000  # rows; they take about half a megabyte
_DECIMALS = {"deg": 13, "m": 8}  # about 10 nm, which is where two correct results begin to differ


def stations(report: Report) -> Iterator[str]:
    tally = report.stations

    def tables(rows: pd.DataFrame) -> list[str]:
        return _station_tables(rows.to_dict("records"), report.audit.orbits)

    yield "## Stations"
    yield from _spread(tally)
    values, differences = tables(tally.shown)
    yield values
    yield (
        "Δ is manual − pyproj, with formula 1 for B. The manual's error covers B, L and our H, and "
        "is the larger of its two formulas' errors, so it may not match Δ. "
        "The iterations are those of formula 1 / formula 2, until B repeats in doubles."
    )
    yield differences
    yield from _differing(tally, report.differing["station"])
    yield _own_values(tally, {"lat_deg": "B", "lon_deg": "L", "height_m": "H"})
    yield _all_rows(tally, tables)


def variants(report: Report) -> Iterator[str]:
    tally = report.variants
    if tally.table.empty:
        return
    yield "## Variants"
    yield from _spread(tally)
    yield "A variant is the line from P₁ to P₂, in the horizon of the origin A."
    values, differences = _variant_tables(tally.shown)
    yield values
    yield (
        "An angle's difference is given as the length by which it moves the line's end. ΔX′Y′Z′ "
        "is the difference of the topocentric coordinates, and ΔP₂ that of the direct problem. "
        "Where P₁ and P₂ each have a value, the larger is shown."
    )
    yield differences
    yield from _differing(tally, report.differing["variant"])
    symbols = {"s_m": "s", **{f"{name}_deg": SYMBOLS[name] for name in ANGLES}}
    yield _own_values(tally, symbols | {"x2_m": "X₂", "y2_m": "Y₂", "z2_m": "Z₂"})
    yield _all_rows(tally, _variant_tables)


def _station_tables(rows: list[Row], are_orbits: bool) -> list[str]:
    """The manual's values, and the differences."""

    def flag(row: Row) -> str:
        """A satellite's height is implausible only for a ground station."""
        return "" if are_orbits and row["height_m"] > 0 else str(row["flags"])

    values = (
        [
            *(text(r["station"]), dms(r["lat_deg"]), dms(r["lon_deg"], seam="longitude")),
            *(fixed(r["height_m"]), flag(r)),
        ]
        for r in rows
    )
    differences = (
        [
            text(r["station"]),
            *(length(r[f"d_{way}_m"]) for way in ("north", "east", "height")),
            *_errors(r),
            f"{_iterations(r, 1)} / {_iterations(r, 2)}",
            r["verdict"],
        ]
        for r in rows
    )
    deltas = ["Δ north", "Δ east", "Δ height"]
    return [
        table(["station", "B", "L", "our H, m", "flag"], values),
        table(["station", *deltas, *_ERRORS, "iterations", "verdict"], differences),
    ]


def _variant_tables(lines: pd.DataFrame) -> list[str]:
    """The manual's values, and the differences."""
    rows = lines.to_dict("records")
    seams = {"a12": "azimuth", "a21": "azimuth", "z12": "", "z21": ""}
    values = (
        [
            *(text(r[name]) for name in ("variant", "origin", "p1", "p2")),
            fixed(r["s_m"]),
            *(dms(r[f"{name}_deg"], seam=seam) for name, seam in seams.items()),
        ]
        for r in rows
    )
    differences = (
        [
            text(r["variant"]),
            *map(length, (r["d_s_m"], azimuth, zenith, r["d_local_m"], r["d_direct_m"])),
            *_errors(r),
            r["origin_iterations"],
            ", ".join([r["verdict"], *(f for f in r["flags"].split() if "flagged" not in f)]),
        ]
        for r, azimuth, zenith in zip(rows, *angle_differences(lines), strict=True)
    )
    deltas = ["Δs", "ΔA", "Δz", "ΔX′Y′Z′", "ΔP₂"]
    return [
        table(["variant", "A", "P₁", "P₂", "s, m", *(SYMBOLS[n] for n in seams)], values, left=4),
        table(["variant", *deltas, *_ERRORS, "iterations", "verdict"], differences),
    ]


def _all_rows(tally: Tally, tables: Callable[[pd.DataFrame], list[str]]) -> str:
    """Nothing if the open tables have all the rows, or if the page would be too long."""
    if not len(tally.shown) < len(tally.table) <= _MOST_FOLDED:
        return ""
    return folded(f"All {count(len(tally.table), tally.kind)}", "\n\n".join(tables(tally.table)))


def _spread(tally: Tally) -> Iterator[str]:
    if len(tally.shown) == len(tally.table):
        return
    verdicts = ", ".join(f"{count(n)} `{name}`" for name, n in tally.verdicts.items() if n)
    yield f"{count(len(tally.table), tally.kind)}: {verdicts}."
    if tally.spread:
        rows = zip(["manual − pyproj", *_ERRORS], tally.spread.values(), strict=True)
        yield table(
            ["", "median", "95 %", "99 %", "largest"],
            ([label, *map(length, sizes)] for label, sizes in rows),
        )
    yield (
        f"The tables show the manual's worst {tally.kind}s, and then pyproj's. "
        f"`{tally.kind}s.csv` has them all."
    )


def _manual_side(tally: Tally) -> str:
    return "manual (with our H)" if tally.kind == "station" else "manual"


def _errors(row: Row) -> list[str]:
    return [length(row["manual_error_m"]), length(row["pyproj_error_m"])]


def _iterations(row: Row, formula: int) -> str:
    iterations, stop = row[f"iterations_{formula}"], row[f"stop_{formula}"]
    return str(iterations) if stop == "equal" else f"{iterations} ({stop})"


def _differing(tally: Tally, values: list[DifferingValue]) -> Iterator[str]:
    def digits(number: Decimal, decimals: int) -> str:
        return f"{number:z.{decimals}f}" if number.is_finite() else "not finite"

    if not values:
        return
    shown = len({value.name for value in values})
    disagreeing = tally.judged - tally.verdicts["agree"]
    which = f" (for {shown} of {count(disagreeing, tally.kind)})" * (shown < disagreeing)
    yield f"These values differ, and are given with enough digits to show it{which}:"
    yield table(
        [tally.kind, "value", _manual_side(tally), "pyproj", "referee"],
        (
            [
                *(text(p.name), f"{p.symbol}, {p.unit}"),
                *(digits(number, p.decimals) for number in (p.manual, p.pyproj, p.referee)),
            ]
            for p in values
        ),
        left=2,
    )


def _own_values(tally: Tally, symbols: dict[str, str]) -> str:
    """A cell has two lines, so that the sides' digits stand one above the other."""

    def both(row: Row, column: str) -> str:
        decimals = _DECIMALS[column.rpartition("_")[2]]
        return "<br>".join(fixed(row[side + column], decimals) for side in ("", "pyproj_"))

    rows = (
        [text(row[tally.kind]), *(both(row, column) for column in symbols)]
        for row in tally.shown.to_dict("records")
    )
    return folded(
        f"Both sides' own values, in degrees and metres: {_manual_side(tally)} above, pyproj below",
        table([tally.kind, *symbols.values()], rows),
    )
