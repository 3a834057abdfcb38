"""`crosscheck.compare`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, OUT, XYZ, cli, close, contents, table

from crosscheck import InputError, compare

POINTS = np.array([[3512888.954, 2068979.882, 4888903.2], [0, 0, 6356752.314]])


@pytest.mark.parametrize("stations", [None, DATA / "cases" / "given" / "one-misprint.csv"])
def test_it_writes_the_commands_files_and_nothing_before(stations):
    result = compare(stations, tolerance=1e-5)
    assert (result.holds, list(Path().iterdir())) == (True, [])
    result.write("mine")
    cli("report", "--tolerance", 1e-5, *(["--stations", stations] if stations else []))
    assert contents(Path("mine")) == contents(OUT)
    for name in ("stations", "iterations"):
        frame, written = getattr(result, name), table(OUT / f"{name}.csv")
        assert (list(frame.columns), list(frame.station)) == (list(written), list(written.station))
        close(frame.lat_deg, written.lat_deg, atol=0)


def test_the_manuals_tables_against_the_answers_at_50_digits():
    result = compare()
    close(result.variants.s_m, table(DATA / "variants.csv").s_m, atol=1e-8)
    assert "**The manual holds.**" in result._repr_markdown_()
    assert "POLV is implausible" in repr(result)
    assert "POLV is implausible" not in repr(compare(errata=True))


def test_frames_keep_their_names_and_every_bit():
    names = ["#1", "NA", "0194"]
    xyz = np.vstack([POINTS, POINTS[0] * 1.0000001])
    variants = pd.DataFrame([names], columns=["origin", "p1", "p2"])
    result = compare(pd.DataFrame(xyz, names, list("XYZ")).rename_axis("name"), variants)
    assert list(result.stations.station) == names
    close(result.stations[XYZ], xyz, atol=0)
    close(result.variants.s_m, [np.linalg.norm(xyz[2] - xyz[1])], atol=1e-8)
    result.write("mine")
    assert "To reproduce" not in Path("mine/discrepancies.md").read_text("utf-8")


def test_notices_are_warnings(recwarn):
    assert list(compare(POINTS).stations.station) == ["1", "2"]
    assert not recwarn
    with pytest.warns(UserWarning, match="rows are numbered"):
        close(compare(pd.DataFrame(POINTS)).stations[XYZ], POINTS, atol=0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"stations": POINTS[0]}, "shape"),
        ({"stations": [["a", "b", "c"]]}, "not numbers"),
        ({"stations": POINTS * [[1], [np.nan]]}, "index 1 is not finite"),
        ({"stations": pd.DataFrame(POINTS * [[1], [np.nan]], columns=list("xyz"))}, "has 2 rows"),
        ({"stations": "missing.csv"}, "cannot be read"),
        ({"variants": [1, 2, 3]}, "a path or a DataFrame"),
        ({"tolerance": "fine"}, "impossible tolerance"),
        ({"ellipsoid": "flat"}, "unknown ellipsoid"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        compare(**arguments)
