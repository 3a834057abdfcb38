"""The line that says how an input was read, and the bound on notices."""

import re
from pathlib import Path

import pandas as pd
import pytest
from helpers import cli
from reading import CSV, SINEX, SP3, XLSX, XYZ, read, text, workbook

from crosscheck import InputError, compare
from crosscheck.inputs.load import Reading, load


def roles(line):
    """Each role's value, column and heading."""
    found = re.findall(r"(\w+) = '?([^ ']*)[^(=]*\(columns? (\d+)[^,)]*(?:, '(.*?)')?\)", line)
    return {role: (value, int(column), heading) for role, value, column, heading in found}


def test_it_shows_the_first_row_as_it_was_understood():
    data = "A title\nZ (km);lat;;Y (km);X (km);Site\n4888,9032;50;30;2068,979882;3512,888954;P<1\n"
    (line,) = read(data).readings
    assert re.match("points: 1 station.*line 3", line)
    assert roles(line) == {
        "name": ("P<1", 6, "Site"),
        "X": ("3512888.954", 5, "X (km)"),
        "Y": ("2068979.882", 4, "Y (km)"),
        "Z": ("4888903.2", 1, "Z (km)"),
        "B": ("50.5°", 2, "lat"),
    }


def test_a_heading_that_has_moved_is_shown_over_its_own_column():
    (line,) = read(text("name X Y Z", "{n} {name} {x} {y} {z}")).readings
    assert roles(line)["X"] == ("3512888.954", 3, "X")


def test_each_input_has_a_line():
    Path("a.snx").write_text(SINEX, "utf-8")
    Path("b.xlsx").write_bytes(XLSX)
    Path("c.csv").write_text("to,from,A\nGLSV@2,SULP@1,CNIV@1\n")
    result = cli(
        "report", "--stations", "a.snx", "--stations", "b.xlsx", "--variants", "c.csv", code=0
    )
    sinex, book, variants = [t for t in result.stdout.splitlines() if " gives " in t]
    assert re.match("a.snx: 3 stations.*GLSV.*X = 3512888.954", sinex)
    assert re.match("b.xlsx: 3 stations.*line 4 of sheet", book)
    assert roles(variants)["origin"] == ("CNIV@1", 3, "A")


def test_a_further_table_is_shown_if_it_has_other_columns():
    (line,) = read(CSV + "name,z,y,x\nP,0.5,1.5,6378137.5\n").readings
    assert re.findall(r"X = (\S+) m \(column (\d)", line) == [
        ("3512888.954", "2"),
        ("6378137.5", "4"),
    ]


@pytest.mark.parametrize(
    ("data", "variants", "left_out"),
    [
        ("A title\n" + CSV, None, []),
        (CSV.replace("SULP", "# 2").replace("CNIV", "//3"), None, [("2", "line", "3")]),
        (CSV + "name,B,L,H\nP,50.5,30.5,200.5\n", None, [("1", "other table", "5")]),
        (SP3 + "more\n", None, [("1", "missing position", "16"), ("1", "line", "18")]),
        (CSV, workbook([["GLSV", "SULP", "CNIV"]], [["a note"]]), [("1", "other table", "1")]),
    ],
    ids=["title", "comments", "table", "sp3", "variants"],
)
def test_it_counts_what_is_left_out(data, variants, left_out):
    line = read(data, variants).readings[-1]
    assert re.findall(r"left out: (\d+) ([\w ]+)[^;]* at line (\d+)", line) == left_out


def test_a_file_that_is_passed_over_is_counted():
    Path("a.csv").write_text(CSV)
    Path("b.txt").write_text("Only words\n")
    dataset = load([Path("a.csv"), Path("b.txt")], None, False, Reading([].append))
    assert "Left out: 1 file" in dataset.readings[-1]


@pytest.mark.filterwarnings("ignore:the DataFrame")
def test_a_frame_of_a_file_without_a_header_loses_no_station_and_no_name():
    Path("a.csv").write_text(text("", "10{n},{x},{y},{z}"))
    with pytest.raises(InputError, match="header=None"):
        compare(pd.read_csv("a.csv"))
    for index in (None, 0):
        stations = compare(pd.read_csv("a.csv", header=None, index_col=index)).stations
        assert list(stations.station) == ["101", "102", "103"]
        assert stations[["x_m", "y_m", "z_m"]].to_numpy().tolist() == XYZ


def test_columns_that_would_be_refused_are_not_offered():
    with pytest.raises(InputError) as refusal:
        read("A 1.5 2.5 3.5 up 2500000.5\nB 4.5 5.5 6.5 up 2600000.5\n")
    assert "--columns" not in str(refusal.value)


def test_many_tables_and_many_files_give_a_few_lines_and_a_count():
    pair = "name,x,y,z\nP{0},6378137.5,0,{0}\nname,lat,lon,h\nP{0},0.5,0.5,0.5\n"
    dataset = read("".join(map(pair.format, range(50))), notices=(notices := []))
    assert (len(dataset.stations.names), len(notices), "47 more" in notices[-1]) == (50, 3, True)
    assert dataset.readings[0].count("X =") == 1

    Path("many").mkdir()
    for number in range(25):
        Path(f"many/{number}.txt").write_text(f"P{number} 6378137.5 0.5 0.5\n")
    dataset = load([Path("many")], None, False, Reading((notices := []).append))
    assert (len(notices), "22 more" in notices[-1]) == (3, True)
    assert (len(dataset.readings), "15 more" in dataset.readings[-1]) == (11, True)
