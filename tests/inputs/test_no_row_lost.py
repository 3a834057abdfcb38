"""Missing values, captions, comments, uneven gaps and formulas cost no row."""

import io
import re
import zipfile
from pathlib import Path

import numpy as np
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


DEEP = "D1,3400000.0,2000000.0,4700000.0\nD2,3000000.0,1700000.0,4200000.0\n"


@pytest.mark.parametrize("separator", [",", ";", "\t", " ", "   "])
@pytest.mark.parametrize("line", ["LOST,NA,NA,NA", "LOST,n/a,-,NaN"])
def test_deep_points_below_a_station_without_a_position_are_read(separator, line):
    dataset = read(f"{CSV}{line}\n{DEEP}".replace(",", separator))
    assert dataset.stations.names == [*NAMES, "D1", "D2"]
    assert "1 station(s) without a position, the first at line 5" in dataset.readings[0]


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("caption", ["Points below the surface", "Corrected X and Y", "# deep"])
def test_deep_points_below_a_caption_need_a_header(separator, caption):
    with pytest.raises(InputError, match=r"line 5: .*put a header"):
        read(f"{CSV}{caption}\n{DEEP}".replace(",", separator))
    with_header = f"{CSV}{caption}\nstation,x,y,z\n{DEEP}".replace(",", separator)
    assert read(with_header).stations.names == [*NAMES, "D1", "D2"]


@pytest.mark.parametrize("rows", ["P 50.1 30.2 200.3\n" * 2, "P 5552416.1 299731.4 200.0\n" * 2])
def test_other_coordinates_below_unknown_headings_are_refused(rows):
    with pytest.raises(InputError, match="line 5: the rows below"):
        read(f"{CSV.replace(',', ' ')}Nummer Erste Zweite Dritte\n{rows}")


@pytest.mark.parametrize("words", ["NA,NA,NA,unknown", ",,,100.0"])
@pytest.mark.parametrize("x", [3397785.181, 339778.518])
def test_a_station_with_a_given_value_is_read_below_a_row_of_words(words, x):
    rows = [f"{name},{x},{y},{z},200.0" for name, x, y, z in CELLS[:2]]
    lines = ["station,x,y,z,height", *rows, f"LOST,{words}", f"CNIV,{x},2066990.5,4969811.5,175.8"]
    assert read("\n".join(lines) + "\n").stations.names == NAMES


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(
    "second",
    [
        "residuals,mm,mm,mm\nGLSV,1.2,2.3,3.4\nSULP,1.1,2.1,3.1",
        "Назва,Перша,Друга,Н\nA,1.2,2.3,3.4\nB,1.1,2.1,3.1",
        "site,  first,second,third\nGLSV,1.234,2.345,3.456",
        "site,toKyiv,toLviv,toOdesa\nGLSV,15000.1,468000.4,441000.7\nSULP,468000.4,12000.1,622000.2",
    ],
)
def test_a_second_table_of_other_values_under_unknown_headings_is_refused(second, separator):
    with pytest.raises(InputError, match="line 6: the rows below"):
        read(f"{CSV}\n{second}\n".replace(",", separator))


@pytest.mark.parametrize("height", [999.53, 9.5, -12])
def test_a_mark_in_a_name_does_not_hide_the_next_column(height):
    rows = zip(["A", "B", "12 # north"], XYZ, [226.31, 226.31, height], strict=True)
    lines = "".join(f"{x}  {y}  {z}  {name}  {h}\n" for name, (x, y, z), h in rows)
    stations = read(f"x  y  z  station  height\n{lines}").stations
    assert (stations.names[2], stations.given.values[2, 2]) == ("12 # north", height)


@pytest.mark.parametrize(
    "convert",
    [
        lambda values: pd.Series([*values[:2], None], dtype=object),
        lambda values: pd.arrays.SparseArray(values),
        lambda values: pd.Categorical(values),
    ],
)
def test_float32_latitudes_agree_in_any_kind_of_column(convert):
    latitudes = np.array([50.364182763, 49.835589778, np.nan], "float32")
    frame = pd.DataFrame(CELLS, columns=HEADER).assign(lat=convert(latitudes))
    assert list(compare(frame).stations.given_result[:2]) == ["agrees", "agrees"]


def test_a_nan_that_is_not_masked_is_refused_as_a_coordinate():
    x = pd.arrays.FloatingArray(np.array([XYZ[0][0], XYZ[1][0], np.nan]), np.zeros(3, bool))
    with pytest.raises(InputError, match="row 2: X: the cell is empty"):
        compare(pd.DataFrame(CELLS, columns=HEADER).assign(x=x))


def test_a_comment_may_follow_a_station_of_a_variant():
    paths = CASES / "numbered-names.csv", CASES / "numbered-names-variants.csv"
    for variants in (paths[1], pd.read_csv(paths[1])):
        assert list(compare(paths[0], variants).variants.p2) == ["TP03"]


def test_a_name_with_a_mark_stays_whole_and_is_found_in_both_ways():
    stations = "x,y,z,name\n7e6,0,1,TP01\n7e6,0,2,TP02 # moved\n7e6,0,3,N3 # old\n7e6,0,4,N3\n"
    dataset = read(stations, "origin,p1,p2\nTP01,tp02,N3 # old\nTP01,TP02 # moved,N3 # new\n")
    assert dataset.stations.names == ["TP01", "TP02 # moved", "N3 # old", "N3"]
    assert dataset.variants.rows.tolist() == [[0, 1, 2], [0, 1, 3]]
    with pytest.raises(InputError, match="unknown station 'TP02 # old'"):
        read(stations, "origin,p1,p2\nTP01,N3,TP02 # old\n")


@pytest.mark.parametrize(
    ("heading", "cell"), [("lat", "0°30′00″ N"), ("lat", "0.5N"), ("height", "0.5 m")]
)
def test_a_comment_may_follow_a_given_value(heading, cell):
    given = read(f"x,y,z,{heading}\n7e6,0,0,{cell} # checked, twice\n").stations.given
    assert np.nanmax(given.values) == 0.5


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
        [[HEADER, *CELLS, ["P", *(f"=AVERAGE(days!{c}2:{c}9)" for c in "BCD")]]],
        [[HEADER, *CELLS, ["P", *(f"=AVERAGE({c}2:{c}9)" for c in "FGH")]]],
        [[["=1", "=2", "=3"]]],
        [[HEADER, *CELLS], [HEADER, ["P", "=1", "=2", "=3"]]],
    ],
)
def test_coordinates_in_formulas_without_values_are_refused(sheets):
    with pytest.raises(InputError, match=r"no stored value\. Open the file"):
        read(workbook(*sheets))


@pytest.mark.parametrize(
    "footer",
    [
        ["Count", "=COUNT(B2:B4)"],
        ["Printed", "=TODAY()"],
        ["mean", "=AVERAGE(B2:B4)", "=ROUND(AVERAGE(C$2:C$4),3)", "=MAX(D2:D4)-MIN(D2:D4)"],
    ],
)
def test_a_footer_of_formulas_without_values_is_skipped(footer):
    assert read(workbook([HEADER, *CELLS, footer])).stations.xyz.tolist() == XYZ


def test_a_given_formula_without_a_value_cannot_be_read():
    rows = [[*HEADER, "lat"], [*CELLS[0], 50.364182763], [*CELLS[1], "=41+50/60"]]
    Path("a.xlsx").write_bytes(workbook(rows))
    report("--stations", "a.xlsx", "--strict", code=1)
    assert list(table(OUT / "stations.csv").given_result) == ["agrees", "unreadable"]


def test_variants_and_answers_in_formulas_without_values_are_refused():
    with pytest.raises(InputError, match=r"line 3 of sheet .* no stored value"):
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
