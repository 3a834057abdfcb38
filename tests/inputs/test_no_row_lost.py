"""Missing values, captions, comments, uneven gaps and formulas cost no row."""

import io
import re
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from helpers import DATA, OUT, cli, refused, report, table
from reading import CSV, NAMES, ROWS, XYZ, read, workbook

from crosscheck import InputError, compare

CASES = DATA / "cases" / "stations"
HEADER = ["station", *"xyz"]
CELLS = [[name, *xyz] for name, xyz in ROWS]


def test_a_misprint_below_a_row_of_missing_values_is_found():
    report("--stations", DATA / "cases" / "given" / "na-then-misprint.csv", "--strict", code=1)
    rows = table(OUT / "stations.csv")
    assert (list(rows.station), list(rows.given_result)) == (NAMES, ["agrees", "agrees", "differs"])


@pytest.mark.parametrize("separator", [",", ";", "\t", " ", "   "])
@pytest.mark.parametrize(
    "line", ["LOST,NA,NA,NA", "LOST,n/a,-,NaN", "Points below the surface", "Corrected X and Y"]
)
def test_deep_points_below_a_line_of_words_are_read(separator, line):
    text = f"{CSV}{line}\nD1,3400000.0,2000000.0,4700000.0\nD2,3000000.0,1700000.0,4200000.0\n"
    assert read(text.replace(",", separator)).stations.names == [*NAMES, "D1", "D2"]


def test_a_caption_without_the_separator_heads_nothing():
    stations = read((CASES / "caption-above-deep-points.csv").read_bytes()).stations
    assert stations.names == ["TP01", "TP02", "TP03", "D1", "D2"]
    assert len(read(CSV + "Points near the centre\nC1,1,2,3\nC2,4,5,6\n").stations.names) == 5


@pytest.mark.parametrize("rows", ["P 50.1 30.2 200.3\n" * 2, "P 5552416.1 299731.4 200.0\n" * 2])
def test_unknown_headings_above_other_coordinates_still_end_the_table(rows):
    assert (
        read(f"{CSV.replace(',', ' ')}Nummer Erste Zweite Dritte\n{rows}").stations.names == NAMES
    )


def test_a_comment_may_follow_a_station_of_a_variant():
    paths = CASES / "numbered-names.csv", CASES / "numbered-names-variants.csv"
    for variants in (paths[1], pd.read_csv(paths[1])):
        assert list(compare(paths[0], variants).variants.p2) == ["TP03"]


def test_a_name_with_a_mark_stays_whole_and_is_found_in_both_ways():
    stations = "x,y,z,name\n7e6,0,1,TP01\n7e6,0,2,TP02 # moved\n7e6,0,3,N3 # old\n7e6,0,4,N3\n"
    dataset = read(stations, "origin,p1,p2\nTP01,TP02,N3 # old\nTP01,TP02 # moved,N3 # new\n")
    assert dataset.stations.names == ["TP01", "TP02 # moved", "N3 # old", "N3"]
    assert dataset.variants.rows.tolist() == [[0, 1, 2], [0, 1, 3]]
    with pytest.raises(InputError, match="unknown station 'TP02 # old'"):
        read(stations, "origin,p1,p2\nTP01,N3,TP02 # old\n")


def test_a_comment_may_follow_a_given_angle():
    given = read("x,y,z,lat\n7e6,0,0,0°30′00″ N # checked, twice\n").stations.given
    assert given.values[0, 0] == 0.5


@pytest.mark.parametrize("copies", [1, 200])
@pytest.mark.parametrize("columns", ["x=6,y=7,z=8", None])
def test_right_aligned_columns_with_uneven_gaps(copies, columns):
    header, *rows = (CASES / "fixed-width-time.txt").read_text().splitlines(keepends=True)
    expected = [list(map(float, row.split()[5:8])) for row in rows] * copies
    assert read(header + "".join(rows) * copies, columns=columns).stations.xyz.tolist() == expected


def test_a_count_after_one_space_is_not_taken_for_more_decimals():
    rows = "".join(f"{name}  {x:.3f}  {y:.3f}  {z:.3f} 12\n" for name, (x, y, z) in ROWS)
    assert read(f"name  x  y  z ns\n{rows}").stations.xyz.tolist() == XYZ


@pytest.mark.parametrize(
    "sheets",
    [
        [[HEADER, *CELLS, ["=A2", "=B2", "=C2", "=D2"]]],
        [[HEADER, ["P", "=1", "=2", "=3"]]],
        [[["=1", "=2", "=3"]]],
        [[HEADER, *CELLS], [HEADER, ["P", "=1", "=2", "=3"]]],
    ],
)
def test_coordinates_in_formulas_without_values_are_refused(sheets):
    with pytest.raises(InputError, match=r"no stored value\. Open the file"):
        read(workbook(*sheets))


def test_variants_and_answers_in_formulas_without_values_are_refused():
    with pytest.raises(InputError, match=r"line 3: .* no stored value"):
        read(CSV, workbook([["origin", "p1", "p2"], NAMES, ["=A2", "=B2", "=C2"]]))
    Path("a.xlsx").write_bytes(workbook([["variant", "s"], [1, 187968.516], [1, "=B2"]]))
    refused(cli("verify", "a.xlsx"), "no stored value")


def test_a_formula_without_a_value_in_another_column_gets_only_a_notice():
    book = workbook([[*HEADER, "sum"], *([*row, "=B2+C2"] for row in CELLS)])
    assert read(book, notices=(notices := [])).stations.xyz.tolist() == XYZ
    assert "3 formula(s) have no stored value" in notices[0]


def test_stored_results_of_formulas_are_read_and_may_be_empty():
    book = workbook([HEADER, ["P", "=7e6", 0, 0], ["=E1", "=E1", "=E1", "=E1"]])
    with (
        zipfile.ZipFile(io.BytesIO(book)) as old,
        zipfile.ZipFile(saved := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            part = re.sub(rb"(7e6</f>)<v ?(/>|></v>)", rb"\1<v>7000000</v>", old.read(name))
            new.writestr(name, part.replace(b"><f>E1", b' t="str"><f>E1'))
    stations = read(saved.getvalue(), notices=(notices := [])).stations
    assert (stations.xyz.tolist(), notices) == ([[7e6, 0, 0]], [])
