"""Summing up a table of verdicts and errors."""

import numpy as np
import pandas as pd
import pytest

from crosscheck.judge.tally import Peak, span_in, span_of, tally


def stations(count):
    """Station n has the errors n and 2n, and takes n iterations."""
    numbers = np.arange(1.0, count + 1)
    return pd.DataFrame(
        {
            "station": [f"S{n:.0f}" for n in numbers],
            "verdict": "agree",
            "manual_error_m": numbers,
            "pyproj_error_m": 2 * numbers,
            "iterations": numbers,
        }
    )


def test_undefined_rows_are_counted_and_not_judged():
    table = stations(5)
    table["verdict"] = ["undefined", "manual-off", "both-off", "agree", "undefined"]
    table.loc[2, "pyproj_error_m"] = np.nan
    found = tally("station", table)
    assert (found.judged, span_in(table, "iterations")) == (3, (2, 4))
    assert list(found.verdicts.values()) == [1, 0, 1, 1, 2]
    assert found.off == {"manual": ["S2", "S3"], "pyproj": ["S3"]}
    assert found.worst == {"manual": Peak(4, "S4"), "pyproj": Peak(np.inf, "S3")}


def test_the_spread_is_the_median_two_percentiles_and_the_maximum():
    assert tally("station", stations(101)).spread["manual_error_m"] == [51, 96, 100, 101]


def test_a_long_table_shows_each_sides_failures_and_then_its_largest_errors():
    assert len(tally("station", stations(40)).shown) == 40
    table = stations(41)
    table["pyproj_error_m"] = -table["pyproj_error_m"] + 100
    table.loc[[9, 19, 40], "verdict"] = ["manual-off", "pyproj-off", "undefined"]
    table.loc[29, "manual_error_m"] = np.nan
    shown = tally("station", table).shown
    assert list(shown.station) == [f"S{n}" for n in (10, 30, 40, 39, 38, 20, 1, 2, 3, 4)]


@pytest.mark.parametrize(
    ("counts", "span"), [([3], (3, 3)), ([5, 2, 4], (2, 5)), ([], None), ([1, np.nan], None)]
)
def test_a_span_needs_every_count(counts, span):
    assert span_of(np.array(counts, dtype=float)) == span
