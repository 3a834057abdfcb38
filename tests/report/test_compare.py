"""`crosscheck.compare`."""

import dataclasses
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, OUT, XYZ, cli, close, contents, table

from crosscheck import Ellipsoid, InputError, compare
from crosscheck.inputs.number_column import NumberColumn

POINTS = np.array([[3512888.954, 2068979.882, 4888903.2], [0, 0, 6356752.314]])


@pytest.mark.parametrize("stations", [None, DATA / "cases" / "given" / "one-misprint.csv"])
def test_it_writes_the_commands_files_and_nothing_before(stations):
    result = compare(stations, tolerance=1e-5)
    assert (result.holds, list(Path().iterdir())) == (stations is None, [])
    result.write("mine")
    cli(
        "report",
        "--tolerance",
        1e-5,
        *(["--stations", stations] if stations else []),
        code=int(bool(stations)),
    )
    assert contents(Path("mine")) == contents(OUT)
    for name in ("stations", "iterations"):
        frame, written = getattr(result, name), table(OUT / f"{name}.csv")
        assert (list(frame.columns), list(frame.station)) == (list(written), list(written.station))
        close(frame.lat_deg, written.lat_deg, atol=0)


def test_the_command_that_repeats_a_run_has_the_constants_of_a_changed_ellipsoid():
    changed = dataclasses.replace(Ellipsoid.parse("wgs84"), a=6378000.0)
    compare(ellipsoid=changed).write("mine")
    assert "--ellipsoid a=6378000.0," in Path("mine/discrepancies.md").read_text("utf-8")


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


@pytest.mark.parametrize(
    "name", ["Pillar 1 # north", "Pillar 2 // old", 'a "b', "a\tb;c|d", "'=1", "x", "% 1", "---"]
)
def test_a_frames_cells_are_never_cut_or_taken_for_comments(name):
    frame = pd.DataFrame(POINTS, columns=list("xyz")).assign(station=[name, "B"])
    variants = pd.DataFrame({"variant": [name], "origin": [name], "p1": [name], "p2": ["B"]})
    for columns in (list(frame), ["station", *"xyz"]):
        result = compare(frame[columns], variants)
        assert (list(result.stations.station), list(result.variants.variant)) == (
            [name, "B"],
            [name],
        )


def test_headings_of_two_levels_and_a_heading_that_was_a_comment():
    in_km = pd.MultiIndex.from_product([list("zyx"), ["km"]])
    for frame in (
        pd.DataFrame(POINTS[:, ::-1] / 1000, ["A", "B"], in_km),
        pd.DataFrame(POINTS[:, ::-1], columns=["# z", "y", "x"]).assign(name=["A", "B"]),
    ):
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            close(compare(frame).stations[XYZ], POINTS, atol=1e-8)


def test_the_columns_that_a_refusal_offers_can_be_pasted_into_the_call():
    frame = pd.DataFrame(POINTS, columns=["north", "east", "up"]).assign(name=["A", "B"])
    with pytest.raises(InputError, match="DataFrame") as refusal:
        compare(frame)
    assert "--columns" not in str(refusal.value)
    result = compare(frame, columns=re.search('columns="(.*?)"', str(refusal.value))[1])
    close(result.stations[XYZ], POINTS, atol=0)
    assert re.search(r"2 stations.*X = 3512888.954 m \(column 1, 'north'", repr(result))


def test_the_command_that_repeats_a_run_has_its_columns_and_strict():
    path = DATA / "cases" / "given" / "one-misprint.csv"
    compare(path, columns="lat=5", strict=True).write("mine")
    cli("report", "--stations", path, "--columns", "lat=5", "--strict", code=1)
    assert contents(Path("mine")) == contents(OUT)


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]", object])
def test_float32_coordinates_keep_their_exact_values(dtype):
    if "arrow" in str(dtype):
        pytest.importorskip("pyarrow")
    exact = [[3765296.75, 1677559.375, 4851297.5]]
    array = np.array(exact, np.float32)
    frame = pd.DataFrame(array, ["A"], list("xyz")).astype(dtype).rename_axis("name")
    for stations in (array, frame):
        close(compare(stations).stations[XYZ], exact, atol=0)


def test_only_the_first_numbers_of_a_frame_become_text(monkeypatch):
    made, cell_at = [], NumberColumn.__getitem__
    monkeypatch.setattr(
        NumberColumn, "__getitem__", lambda c, row: made.append(row) or cell_at(c, row)
    )
    frame = pd.DataFrame(np.tile(POINTS[0], (1000, 1)), map(str, range(1000)), list("xyz"))
    assert compare(frame.rename_axis("name").assign(h=226.312), strict=True).holds
    assert 0 < max(made) < 400


def test_too_many_rows_are_refused_before_they_are_copied():
    array = np.broadcast_to(np.float32(7e6), (10**12, 3))  # no memory could hold a copy
    frame = pd.DataFrame(index=pd.RangeIndex(10**12))
    for arguments in ({"stations": array}, {"stations": frame}, {"variants": frame}):
        with pytest.raises(InputError, match="limit is 2 million") as refusal:
            compare(**arguments)
        assert "file" not in str(refusal.value)


@pytest.mark.parametrize(("name", "escaped"), [("A\udcff", r"A\udcff"), (b"A\xff", r"A\xff")])
def test_a_name_that_is_not_valid_text_is_escaped(name, escaped):
    names = pd.Index([name, "B"], dtype=object, name="station")
    in_the_index = pd.DataFrame(POINTS, names, list("xyz"))
    in_a_column = in_the_index.set_axis([0, 1]).assign(station=pd.Series(names, dtype=object))
    for frame in (in_the_index, in_a_column):
        result = compare(frame)
        result.write("mine")
        assert list(table(Path("mine/stations.csv")).station) == [escaped, "B"]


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
        (
            {"stations": pd.DataFrame(POINTS * [[1], [np.nan]], columns=list("xyz"))},
            "row 1: X: the cell",
        ),
        ({"stations": "missing.csv"}, "cannot be read"),
        ({"variants": [1, 2, 3]}, "a path or a DataFrame"),
        ({"stations": pd.DataFrame(columns=list("xyz"))}, "three numbers"),
        ({"stations": pd.DataFrame()}, "three numbers"),
        ({"stations": POINTS, "columns": {"x": 1}}, "columns= takes text"),
        ({"stations": POINTS, "columns": "w=1"}, "^columns=: cannot use"),
        ({"stations": POINTS, "columns": "x=East"}, "headings: no column 'East'.*columns="),
        ({"stations": POINTS, "columns": "x=2,y=3,z=9"}, "row 1: Z: the cell is empty"),
        ({"variants": pd.DataFrame([["GLSV"] * 3, [None] * 3], [5, 7])}, "row 7: origin"),
        ({"tolerance": "fine"}, "impossible tolerance"),
        ({"ellipsoid": "flat"}, "unknown ellipsoid"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        compare(**arguments)
