"""The page's sections on the stations and the variants."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

import pandas as pd

from crosscheck.judge.metric import ANGLES
from crosscheck.judge.tally import Tally
from crosscheck.output.markdown import folded, table, text
from crosscheck.output.units import NONE, count, dms, fixed, length
from crosscheck.report.check import Report
from crosscheck.report.differing_digits import SYMBOLS, DifferingValue
from crosscheck.report.variants import angle_differences

Row = dict[Any, Any]

_ERRORS = ["manual's error", "pyproj's error"]
_MOST_FOLDED = 2000  # rows; they take about half a megabyte
_DECIMALS = {"deg": 13, "m": 8}  # about 10 nm, which is where two correct results begin to differ


def stations(report: Report) -> Iterator[str]:
    tally = report.stations

    def differences(rows: pd.DataFrame) -> str:
        return _station_differences(rows, report.audit.orbits)

    yield "## Stations"
    yield from _spread(tally)
    yield (
        "Δ is manual − pyproj, with formula 1. The manual's error is that of its worse formula. "
        "Iterations are for formula 1 / formula 2, until B repeats to 0.0001″."
    )
    yield differences(tally.shown)
    yield folded(
        "Both sides' own B, L and H",
        _station_values(tally.shown),
        *_differing(tally, report.differing["station"]),
        *_own_values(tally, {"lat_deg": "B", "lon_deg": "L", "height_m": "H"}),
    )
    yield _all_rows(tally, differences, _station_values)


def variants(report: Report) -> Iterator[str]:
    tally = report.variants
    if tally.table.empty:
        return
    stations = report.stations.table

    def differences(lines: pd.DataFrame) -> str:
        origins = stations.iloc[report.dataset.variants.rows[lines.index, 0]]
        return _variant_differences(lines, origins)

    yield "## Variants"
    yield from _spread(tally)
    yield (
        "An azimuth's or zenith distance's Δ is how far it moves the line's end. X′Y′Z′ are the "
        "topocentric coordinates, and P₂ is the direct problem's result. Iterations are the "
        "origin's."
    )
    yield differences(tally.shown)
    symbols = {"s_m": "s", **{f"{name}_deg": SYMBOLS[name] for name in ANGLES}}
    yield folded(
        "Each variant's stations, and both sides' own values",
        "Where P₁ and P₂ each have a value, the table of differences shows the larger Δ.",
        _variant_values(tally.shown),
        *_differing(tally, report.differing["variant"]),
        *_own_values(tally, symbols | {"x2_m": "X₂", "y2_m": "Y₂", "z2_m": "Z₂"}),
    )
    yield _all_rows(tally, differences, _variant_values)


def _station_values(stations: pd.DataFrame) -> str:
    rows = (
        [
            *(text(r["station"]), dms(r["lat_deg"]), dms(r["lon_deg"], seam="longitude")),
            fixed(r["height_m"]),
            f"{_iterations_in_doubles(r, 1)} / {_iterations_in_doubles(r, 2)}",
        ]
        for r in stations.to_dict("records")
    )
    return table(["station", "B", "L", "our H, m", "iterations in doubles"], rows)


def _station_differences(stations: pd.DataFrame, are_orbits: bool) -> str:
    def flag(row: Row) -> str:
        """A satellite's height is implausible only for a ground station."""
        return "" if are_orbits and row["height_m"] > 0 else str(row["flags"])

    rows = (
        [
            text(r["station"]),
            *(length(r[f"d_{way}_m"]) for way in ("north", "east", "height")),
            *_errors(r),
            *(_iterations(r), r["verdict"], flag(r)),
        ]
        for r in stations.to_dict("records")
    )
    deltas = ["Δ north", "Δ east", "Δ height"]
    return table(["station", *deltas, *_ERRORS, "iterations", "verdict", "flag"], rows)


def _variant_values(lines: pd.DataFrame) -> str:
    seams = {"a12": "azimuth", "a21": "azimuth", "z12": "", "z21": ""}
    rows = (
        [
            *(text(r[name]) for name in ("variant", "origin", "p1", "p2")),
            fixed(r["s_m"]),
            *(dms(r[f"{name}_deg"], seam=seam) for name, seam in seams.items()),
        ]
        for r in lines.to_dict("records")
    )
    return table(["variant", "A", "P₁", "P₂", "s, m", *(SYMBOLS[n] for n in seams)], rows, left=4)


def _variant_differences(lines: pd.DataFrame, origins: pd.DataFrame) -> str:
    rows = (
        [
            text(r["variant"]),
            *map(length, (r["d_s_m"], azimuth, zenith, r["d_local_m"], r["d_direct_m"])),
            *_errors(r),
            _iterations(origin),
            ", ".join([r["verdict"], *(f for f in r["flags"].split() if "flagged" not in f)]),
        ]
        for r, origin, azimuth, zenith in zip(
            lines.to_dict("records"),
            origins.to_dict("records"),
            *angle_differences(lines),
            strict=True,
        )
    )
    deltas = ["Δs", "ΔA", "Δz", "ΔX′Y′Z′", "ΔP₂"]
    return table(["variant", *deltas, *_ERRORS, "iterations", "verdict"], rows)


def _all_rows(tally: Tally, *tables: Callable[[pd.DataFrame], str]) -> str:
    """Nothing if the open tables have all the rows, or if the page would be too long."""
    if not len(tally.shown) < len(tally.table) <= _MOST_FOLDED:
        return ""
    return folded(
        f"All {count(len(tally.table), tally.kind)}", *(write(tally.table) for write in tables)
    )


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
        f"These are the manual's worst {tally.kind}s, and then pyproj's. "
        f"`{tally.kind}s.csv` has them all."
    )


def _manual_side(tally: Tally) -> str:
    return "manual (with our H)" if tally.kind == "station" else "manual"


def _errors(row: Row) -> list[str]:
    return [length(row["manual_error_m"]), length(row["pyproj_error_m"])]


def _iterations(station: Row) -> str:
    counts = (station[f"iterations_rounded_{formula}"] for formula in (1, 2))
    return " / ".join(NONE if pd.isna(each) else str(each) for each in counts)


def _iterations_in_doubles(row: Row, formula: int) -> str:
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


def _own_values(tally: Tally, symbols: dict[str, str]) -> Iterator[str]:
    """A cell has two lines, so that the sides' digits stand one above the other."""

    def both(row: Row, column: str) -> str:
        decimals = _DECIMALS[column.rpartition("_")[2]]
        return "<br>".join(fixed(row[side + column], decimals) for side in ("", "pyproj_"))

    rows = (
        [text(row[tally.kind]), *(both(row, column) for column in symbols)]
        for row in tally.shown.to_dict("records")
    )
    yield f"In degrees and metres, with the {_manual_side(tally)} above and pyproj below:"
    yield table([tally.kind, *symbols.values()], rows)
