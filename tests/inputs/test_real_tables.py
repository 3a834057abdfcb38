"""Files from real projects: the right points or a true refusal, and never other points."""

import gzip
import io
import random
import re
from pathlib import Path

import pytest
from helpers import DATA, OUT, cli, refused, table
from openpyxl import load_workbook
from openpyxl.styles import PatternFill
from reading import CRD, CSV, NAMES, ROWS, SINEX, SP3, SSC, XYZ, read, text, workbook

from crosscheck import InputError
from crosscheck.inputs.load import Reading, load
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import xlsx

CASES = DATA / "cases" / "stations"
POINTS = [
    [3512001.1234, 2068002.2345, 4888003.3456],
    [3765004.4567, 1677005.5678, 4851006.6789],
    [3698007.7891, 2308008.8912, 4639009.9123],
]
ABC = ["AAAA", "BBBB", "CCCC"]
ORBITS = [[15001111.111, -12002222.222, 18003333.333], [-14001111.111, 13002222.222, -18003333.333]]
NUMBERED = ["1", "2", "3"]
ALFA = [
    [3543064.674, 2062112.883, 4870084.760],
    [3868308.374, 1762889.690, 4739356.159],
    [3670912.118, 2393041.705, 4618960.331],
]
SULP = [3765296.818, 1677559.349, 4851297.495]
ECEF = [
    [4290021.8908, 641148.0674, 4661051.5743],
    [-4061400.8267, 4220419.9085, -2517675.2920],
    [2592002.6552, -1041978.3865, 5714677.0869],
    [6347943.6618, -22158.5935, 618258.4145],
    [-1315942.3431, 311075.5881, -6212352.1336],
    [-3943147.7892, 3367766.3667, 3701274.6586],
]
GUESSED, NO_NAMES, REMARKS = "guessed from the values", "rows are numbered", "skipped"
# For each file: its names, its points, and a part of each notice, in order.
READ = {
    "colon-after-name.txt": (ABC, POINTS, [GUESSED]),
    "unknown-name-heading.csv": (ABC, POINTS, ["column 1 as station"]),
    "percent-header.txt": (ABC, POINTS, []),
    "touching-sigmas.ssc": (ABC, POINTS, []),
    "header-shifted.txt": (NUMBERED, POINTS, ["3 as x", NO_NAMES]),
    "time-column.csv": ([f"2021-01-01T00:00:0{n}" for n in "123"], POINTS, [GUESSED]),
    "rtklib-date.pos": ([f"2021/01/01 00:00:0{n}.000" for n in "123"], POINTS, [GUESSED, REMARKS]),
    "long-headings.csv": (NUMBERED, POINTS, [NO_NAMES]),
    "spaced-header-comma-rows.txt": (NUMBERED, POINTS, [NO_NAMES]),
    "numbers-above-header.txt": (NUMBERED, POINTS, [NO_NAMES, "1 could have been rows"]),
    "decimal-year-first.txt": (NUMBERED, POINTS, ["2 as x", NO_NAMES]),
    "rinex-header.rnx": (ABC[:1], POINTS[:1], []),
    "blank-padded-epoch.snx": (ABC[:1], POINTS[:1], []),
    "stray-byte-in-comment.snx": (ABC[:1], POINTS[:1], []),
    "year-then-small-z.txt": (
        ["EQTR@1", "EQTR@2", "EQTR@3"],
        [[x, -6252002.2345, -9003.3456] for x in (1272001.1234, 1272001.2234, 1272001.3234)],
        ["4 as x", "gets a tag"],
    ),
    "percent-header-repeated-names.txt": (["AAAA@1", "AAAA@2", "CCCC"], POINTS, ["gets a tag"]),
    "time-series.txyz2": (["AAAA@1", "AAAA@2", "AAAA@3"], POINTS, ["4 as x", "gets a tag"]),
    "free-remarks.apr": ([f"{name}_GPS" for name in ABC], POINTS, [GUESSED]),
    "no-endsnx.snx": (ABC[:1], POINTS[:1], ["%ENDSNX is missing"]),
    "no-eof.sp3": (["G01", "G02"], ORBITS, ["EOF is missing"]),
    "text-after-eof.sp3": (["G01", "G02"], ORBITS, ["after EOF"]),
    "nines-for-missing.sp3": (["G01"], ORBITS[:1], ["1 position(s)"]),
    "blank-id.ssc": ([f"9999{n}S001" for n in "123"], POINTS, []),
    "two-word-names.crd": (["PEAK NORTHSIDE", "PEAK SOUTHSIDE", "PEAK EAST"], POINTS, []),
    "time-then-orbit.txt": (
        NUMBERED[:2],
        [[41083472.118, 9484867.305, 7359.412], [41083470.204, 9484869.771, 7331.950]],
        [NO_NAMES],
    ),
    "on-the-axes.csv": (
        ["PX", "PY", "NP"],
        [[6378137, 0, 0], [0, 6378137, 0], [0, 0, 6356752.314]],
        [GUESSED],
    ),
    "small-first-row.csv": (
        ["CORE", "ALFA", "BETA"],
        [[1000, 2000, 3000], *ALFA[:2]],
        [GUESSED, "within 100 km of the Earth"],
    ),
    "whole-kilometres.txt": (
        ["ALFA", "LEO", "GEO"],
        [[3543065, 2062113, 4870085], [7e6, 0, 0], [42164e3, 0, 0]],
        ["converted to metres"],
    ),
    "starred-name.csv": (["ALFA", "*BETA", "GAMA"], ALFA, ["line 3 starts with *"]),
    "comment-like-a-header.txt": (["ALFA", "BETA@1", "BETA@2"], ALFA, [GUESSED, "gets a tag"]),
    "rinex-in-a-heading.csv": (["ALFA", "BETA"], ALFA[:2], []),
    "colons.csv": (["ALFA:", "BETA:", "GAMA:"], ALFA, ["colon after each name is kept"]),
    "grid-table-below.txt": (NUMBERED[:2], ALFA[:2], [NO_NAMES, "lines 6 to 8", REMARKS]),
    "other-separator-below.txt": (NUMBERED[:2], ALFA[:2], [NO_NAMES, "lines 6 to 8", REMARKS]),
    "north-is-no-name.csv": (NUMBERED[:2], ALFA[:2], [NO_NAMES]),
    "end-in-a-comment.rnx": (["GLSV"], XYZ[:1], []),
    "mark-in-a-name.csv": (["Pillar 1 # north", "Pillar 2 // old"], [XYZ[0], SULP], []),
    "grid-z-beside-ecef.csv": (["ALFA", "BRAV", "CHAR", "DELT", "ECHO", "FOXT"], ECEF, []),
    "null-cells.tsv": (
        ["TP-02", "TP-04", "TP-06"],
        [
            [-4061400.827, 4220419.909, -2517675.292],
            [6347943.662, -22158.594, 618258.415],
            [-3943147.789, 3367766.367, 3701274.659],
        ],
        [GUESSED, "3 station(s) without a position"],
    ),
    "other-tables-below.txt": (
        NUMBERED[:2],
        [[3704250.436, 1889038.876, 4820585.883], [3703165.141, 1889299.896, 4821305.373]],
        [NO_NAMES, "lines 6 to 8", "lines 10 to 12", REMARKS],
    ),
    "two-unnamed-tables.md": (
        ["1@1", "1@2", "2", "3"],
        [
            [4290021.891, 641148.067, 4661051.574],
            [-4061400.827, 4220419.909, -2517675.292],
            [2592002.655, -1041978.387, 5714677.087],
            [6347943.662, -22158.594, 618258.415],
        ],
        [NO_NAMES, REMARKS],
    ),
    "strict-open-xml.xlsx": (
        ["ALFA", "BETA", "GAMA"],
        [
            [-4634174.826, 3723229.765, -2304221.651],
            [2759337.841, 864877.444, 5666240.6],
            [2773294.275, -5661298.056, -966492.179],
        ],
        [],
    ),
}
REFUSED = {
    "moon-no-header.csv": "--columns station=1,x=2,y=3,z=4",
    "caption-above-deep-points.csv": "line 5: the rows below",
    "zone-easting-northing.csv": "grid coordinates",
    "formulas-without-values.xlsx": "has no stored value. Open the file",
    "no-stations.snx": "no STAX, STAY, STAZ",
    "antenna-offset.rnx": "is an offset",
}


def test_every_case_is_tried():
    others = {"plane-xy-and-height.csv", "colons-variants.csv", "fixed-width-time.txt"}
    others |= {"numbered-names.csv", "numbered-names-variants.csv"}
    assert {path.name for path in CASES.iterdir()} == {*READ, *REFUSED, *others}


@pytest.mark.parametrize("name", READ)
def test_cases_that_are_read(name):
    (names, xyz, parts), notices = READ[name], []
    stations = read((CASES / name).read_bytes(), notices=notices).stations
    assert (stations.names, stations.xyz.tolist()) == (names, xyz)
    assert len(notices) == len(parts), notices
    assert all(part in notice for part, notice in zip(parts, notices, strict=True)), notices


@pytest.mark.parametrize("name", REFUSED)
def test_cases_that_are_refused(name):
    refused(cli("report", "--stations", CASES / name), REFUSED[name])


@pytest.mark.parametrize("colon", [b":", b""])
def test_a_variant_finds_its_stations_with_or_without_their_colons(colon):
    variants = (CASES / "colons-variants.csv").read_bytes().replace(b":", colon)
    assert read((CASES / "colons.csv").read_bytes(), variants).variants.rows.tolist() == [[0, 1, 2]]


def test_a_doris_header_is_passed_over_among_other_files():
    files = [CASES / "antenna-offset.rnx", CASES / "end-in-a-comment.rnx"]
    notices = []
    assert load(files, None, False, Reading(notices.append)).stations.names == ["GLSV"]
    assert all(words in notices[0] for words in ("not a geocentric position", "skipped"))


@pytest.mark.parametrize("format_", [None, "csv"])
def test_a_long_table_that_mentions_rinex_is_read_whole(format_):
    header, row, _ = (CASES / "rinex-in-a-heading.csv").read_text().splitlines(keepends=True)
    assert len(read(header + row * 30_000, format=format_).stations.names) == 30_000


def test_plane_coordinates_that_are_headed_x_y_z_are_read_and_doubted():
    result = cli("report", "--stations", CASES / "plane-xy-and-height.csv", code=0)
    assert list(table(OUT / "stations.csv").z_m) == [171.25, 305.5]
    assert "plane coordinates and a height" in result.stdout
    assert "orbits" not in result.stdout


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (text("", "{name} {x} {y} {z} {z} {x} {y}"), "several columns"),
        (text("name,X,Y,Z,a,b,c", "{name},1.5,2.5,3.5,{x},{y},{z}"), "do not hold geocentric"),
        (text("", "{name};{x};0.01;{y};0.01;{z};0.01"), "from the columns beside them"),
        (text("id,north,east,up", "{name},{x},{y},{z}"), "say that these columns"),
        (text("station,x,y,z,x", "{name},{x},{y},{z},{x}"), "several columns"),
        (text("name B L H", "{name} {x} {y} {z}"), "say that these columns"),
    ],
)
def test_a_hint_works_when_it_is_pasted(data, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(data)
    stations = read(data, columns=re.search(r"--columns (\S+)", str(refusal.value))[1]).stations
    assert (stations.names, stations.xyz.tolist()) == (NAMES, XYZ)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A 5591002.234 6324001.123 171.25", "grid coordinates"),  # as far out as an orbit
        ("A 50.364 30.496 226.3", "degrees"),
        ("A 3512.888954 2068.979882 4888.903200", "kilometres"),
        ("A 1000000.123 1000000.456 1009000.789 2000000.123", "no three columns are clearly"),
    ],
)
def test_other_coordinates_are_never_guessed_to_be_geocentric(row, cause):
    with pytest.raises(InputError, match=cause):
        read(row + "\n")


def test_each_of_two_tables_side_by_side_is_offered_with_its_own_names():
    with pytest.raises(InputError, match="station=1,x=2,y=3,z=4 or --columns station=5,x=6"):
        read(text("name,x,y,z,name,x,y,z", "{name},{x},{y},{z},P{n},{x},{y},{z}"))


def test_a_number_in_a_name_is_no_coordinate_on_the_moon():
    rows = "Apollo 11 1591967.012 690698.573 21004.461\nApollo 14 1652689.3 -520998.4 -109729.8\n"
    stations = read(f"Reflector X Y Z\n{rows}").stations
    assert (stations.names[0], stations.xyz[0, 0]) == ("Apollo 11", 1591967.012)


def test_a_title_does_not_head_two_columns_of_counts():
    data = text("Coordinates: X, Y, Z", "{name} 5900{n} {n} {x} {y} {z}", lambda v: f"{4 * v:.3f}")
    assert read(data).stations.xyz.tolist() == [[round(4 * c, 3) for c in p] for p in XYZ]


def test_a_comma_after_whole_metres_is_no_part_of_a_cell():
    data = text("", "{name}, {x}, {y}, {z}", lambda v: f"{v:.0f}").rstrip() + ", own survey\n"
    assert read(data).stations.names == NAMES


def test_whole_metres_are_told_from_a_sigma_by_its_decimals():
    stations = read("6378137,0,0,0.01\n0,6378137,0,0.01\n").stations
    assert stations.xyz.tolist() == [[6378137, 0, 0], [0, 6378137, 0]]


@pytest.mark.parametrize(
    "data",
    [
        text("name\tX\tY\tZ", "{name}\t{x}\t{y}\t{z}").replace("\nCNIV", "  # moved\nCNIV"),
        text("name\tX\tY\tZ", "{name}\t{x}\t{y}\t{z}").replace("954\t", "954 "),
        text("date name\tx  y  z", "2021-03-0{n} {name} {x} {y} {z}"),
        text('name,\t"X, m",\t"Y, m",\t"Z, m"', "{name}, {x},\t{y}, {z}"),
        text("", "{name}\t\t{x}\t\t{y}\t\t{z}"),
        text("", '{name},"{x}","{y}","{z}"').replace(".", ","),
        text("# Campaign 2023, day 145, of May, final", "{name},{x},{y},{z}"),
    ],
    ids=range(7),
)
def test_habits_of_hand_made_files(data):
    stations = read(data).stations
    assert (stations.names, stations.xyz.tolist()) == (NAMES, XYZ)


@pytest.mark.parametrize("remark", ["# north east", "The X Y Z below are new"])
def test_a_remark_that_names_coordinates_does_not_end_the_table(remark):
    data = text("name y x z", "{name} {y} {x} {z}").replace("CNIV", f"{remark}\nCNIV")
    assert read(data).stations.xyz.tolist() == XYZ


@pytest.mark.parametrize(
    ("header", "power"),
    [
        ("Precision in cm or mm\nname x y z note", 0),
        ("name x y z note\nPrecision in cm or mm", 0),
        ("name x y z note\nkm km km", 3),
        ("name  x (km) [ITRF]  y (km) [ITRF]  z (km) [ITRF]  note", 3),
    ],
)
def test_units_come_only_from_the_header(header, power):
    data = text(header, "{name} {x} {y} {z} ok", lambda value: f"{value / 10**power:.6f}")
    assert read(data).stations.xyz.tolist() == XYZ


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (text("name,X (ft) [ITRF],Y,Z", "{name},{x},{y},{z}"), "is in 'ft'"),
        (text("name,X (US survey feet),Y,Z", "{name},{x},{y},{z}"), "Give it in m"),
        (CSV + "name,x,y,z,note\nC,3543064.674,,,\n", "Y: the cell is empty"),
    ],
)
def test_feet_and_a_lone_damaged_row_are_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


def test_decimal_commas_between_spaces_are_not_cut_to_suit_long_headings():
    header = "id " + " ".join(f"Geocentric {axis} coordinate (m)" for axis in "XYZ") + " a b c"
    data = text(header, "{name} {x} {y} {z} fix 2015.0 0.02", lambda v: f"{v}".replace(".", ","))
    assert read(data).stations.xyz.tolist() == XYZ


def test_a_repeated_header_may_have_other_units():
    data = CSV + CSV.splitlines()[0] + "\n,km,km,km\nLEO,7000,0,0\n"
    assert read(data).stations.xyz.tolist() == [*XYZ, [7e6, 0, 0]]


def test_a_first_variant_of_unknown_stations_is_never_dropped_in_silence():
    with pytest.raises(InputError, match="line 1: origin: unknown station"):
        read(CSV, "1,KHAR,POLV,UZHL\n2,GLSV,SULP,CNIV\n")
    read(CSV, "KHAR,POLV,UZHL\nGLSV,SULP,CNIV\n", notices=(notices := []))
    assert "skipped 1 line(s)" in notices[-1]


@pytest.mark.parametrize("separator", ["\t", ",", ";", " "])
def test_a_comment_may_follow_each_row(separator):
    row = separator.join(["{name}", "{x}", "{y}", "{z}  # see report {n}, pages 3, 4"])
    assert read(text(separator.join("nxyz"), row)).stations.xyz.tolist() == XYZ


def test_a_hash_in_a_name_opens_no_comment():
    assert read("Pillar 3 # b,6378137,0,0\n").stations.names == ["Pillar 3 # b"]


@pytest.mark.parametrize("name", ["Pillar 1 # north", "P1 // old", "7 # 2", "B # 12 c"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", "   "])
def test_a_mark_in_the_last_cell_is_a_part_of_the_name(name, separator):
    rows = [[*"xyz", "name"], ["6378137.0", "0.0", "0.0", name]]
    assert read("".join(separator.join(row) + "\n" for row in rows)).stations.names == [name]
    assert read(workbook(rows)).stations.names == [name]


def test_students_keep_their_whole_names_too():
    rows = "1,187968.516,Group 2 # Koval\n1,187000.000,Group 2 # Lys\n"
    Path("class.csv").write_text("variant,s,name\n" + rows)
    cli("verify", "class.csv", "--out", "marks.csv", code=1)
    marks = Path("marks.csv").read_text("utf-8")
    assert ("Group 2 # Koval" in marks, "Group 2 # Lys" in marks) == (True, True)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("name,X,Y,H,ECEF X,ECEF Y,ECEF Z", "{name},5591002.2,6324001.1,171.2,{x},{y},{z}"),
        ("name,Z,x_ecef,y_ecef,z_ecef", "{name},{y},{x},{y},{z}"),
        ("name,Y,PosX,PosY,PosZ", "{name},{x},{x},{y},{z}"),
        ("name,X,Y,Z,base X,base Y,base Z", "{name},{x},{y},{z},{z},{x},{y}"),
    ],
)
def test_headings_of_one_pattern_come_before_a_mixture_that_takes_from_them(header, row):
    assert read(text(header, row)).stations.xyz.tolist() == XYZ


@pytest.mark.parametrize("separator", ["\t", " ; ", ", ", " | "])
def test_a_separator_in_every_row_comes_before_spaces(separator):
    data = (CASES / "null-cells.tsv").read_text().replace("\t", separator)
    assert read(data).stations.names == ["TP-02", "TP-04", "TP-06"]


@pytest.mark.parametrize(
    "below",
    [
        "nr;fi;la;hh\nP;49,41;27,02;310,5\n",
        "pt;X;Y;hh\nP;5475210.114;5501451.230;310.5\n",
    ],
)
def test_a_table_of_other_numbers_below_is_announced_and_not_read(below):
    data = text("name;x;y;z", "{name};{x};{y};{z}") + below
    assert read(data, notices=(notices := [])).stations.xyz.tolist() == XYZ
    assert "lines 5 to" in notices[0]


def test_a_remark_with_a_word_for_each_column_ends_no_table_of_points():
    data = text("name x y z", "{name} {x} {y} {z}").replace("SULP", "these two are new\nSULP")
    assert read(data).stations.xyz.tolist() == XYZ


def test_coordinates_on_lines_of_their_own_are_not_called_too_small():
    with pytest.raises(InputError, match="Give each point one row"):
        read("sigma 0.0012 0.0021 0.0033\nshift 0.0102 0.0201 0.0303\nX= 5085448.1729\n")


@pytest.mark.parametrize("cells", [["XFD2", "XFD3", "XFD4"], ["A1048576"], ["AB1048576"]])
def test_a_colour_adds_no_cell_to_a_workbook(cells):
    book = load_workbook(io.BytesIO(workbook([["name", *"xyz"], *([n, *c] for n, c in ROWS)])))
    for cell in cells:
        book.active[cell].fill = PatternFill("solid", "FFFF00")
    book.save("coloured.xlsx")
    (rows,) = xlsx.read(Source(Path("coloured.xlsx"), None, print)).values()
    assert list(map(len, rows)) == [4] * 4
    assert read(Path("coloured.xlsx").read_bytes()).stations.xyz.tolist() == XYZ


def test_a_value_after_coloured_cells_keeps_its_place():
    book = load_workbook(io.BytesIO(workbook([["name"], ["GLSV"]])))
    for column, heading, value in zip(["AC", "AD", "AE"], "xyz", XYZ[0], strict=True):
        book.active[f"{column}1"], book.active[f"{column}2"] = heading, value
    book.active["AB2"].fill = PatternFill("solid", "FFFF00")
    book.save(file := io.BytesIO())
    assert read(file.getvalue()).stations.xyz.tolist() == XYZ[:1]


def test_a_point_on_an_axis_may_leave_out_its_remark():
    stations = read("name,x,y,z,remark\nA,6378137,0,0\nB,0,6378137,0,new\n").stations
    assert stations.xyz.tolist() == [[6378137, 0, 0], [0, 6378137, 0]]


def test_aligned_rows_with_names_of_two_words_may_leave_out_a_remark():
    names = ["Old Mill", "Kyiv", "North Pier"]
    rows = [f"{name:12}{x}  {y}  {z}\n" for name, (x, y, z) in zip(names, XYZ, strict=True)]
    assert read("Site        X  Y  Z  Remark\n" + "".join(rows)).stations.names == names


def test_a_slipped_row_of_kilometres_is_no_remark():
    rows = "A  3366.364  2370.771  4855.736\n" * 2 + "B 12 c 3465.749 1948.295 4973.871\n"
    with pytest.raises(InputError, match="line 4"):
        read("name  X (km)  Y (km)  Z (km)\n" + rows)


def test_a_footnote_mark_does_not_split_a_grouped_number():
    row = "A\t-2 733 927.76\t-1 838 488.08\t5 445 116.09"
    with pytest.raises(InputError, match="line 2: Z"):
        read(f"{row}\n{row}*\n")


def test_an_empty_cell_between_tabs_does_not_shift_an_orbit():
    row = "G01\t15001111.111\t12002222.222\t18003333.333\t3001.125\n"
    with pytest.raises(InputError, match="line 3: X: the cell is empty"):
        read("name\tX\tY\tZ\tVX\n" + row + row.replace("15001111.111", ""))


def test_a_lone_row_whose_zeros_are_dropped_is_read():
    assert read("GLSV,3512888.954,2068979.882,4888903.2\n").stations.xyz.tolist() == XYZ[:1]


def test_a_line_that_is_passed_over_is_counted():
    notices = []
    data = "Base: 3500000.0 2000000.0 4900000.0\n" + CSV.replace("CNIV", "#P9,1,2,3\nCNIV")
    assert read(data, notices=notices).stations.names == NAMES
    assert "2 could have been rows, the first at line 1" in notices[0]


def rinex(name, xyz, version="2.11", hatanaka=False):
    records = [("1.0                 COMPACT RINEX FORMAT", "CRINEX VERS   / TYPE")] * hatanaka
    records += [(f"{version:>9}           OBSERVATION DATA", "RINEX VERSION / TYPE")]
    records += [("the MARKER NAME follows, \xff", "COMMENT"), (name, "MARKER NAME")]
    records += [("".join(f"{c:14.4f}" for c in xyz), "APPROX POSITION XYZ"), ("", "END OF HEADER")]
    return "".join(f"{text:60}{label}\n" for text, label in records).encode("latin-1")


def test_a_campaign_of_rinex_files_is_one_command(monkeypatch):
    monkeypatch.setattr("crosscheck.inputs.source.MAX_BYTES", 100_000)
    body = random.Random(0).randbytes(3_000_000)
    Path("day").mkdir()
    Path("day/a.21o").write_bytes(rinex("GLSV", XYZ[0]) + body)
    Path("day/b.crx.gz").write_bytes(gzip.compress(rinex("SULP", XYZ[1], "4.00", True) + body))
    Path("day/c.rnx").write_bytes(rinex("ROVER", [0, 0, 0], "3.05"))
    Path("day/notes.txt").write_text("It rained.\n")
    Path("CNIV.21o").write_bytes(rinex("", XYZ[2]))
    result = cli("report", "--stations", "day", "--stations", "CNIV.21o", code=0)
    stations = table(OUT / "stations.csv")
    assert (list(stations.station), stations.iloc[:, 1:4].values.tolist()) == (NAMES, XYZ)
    assert result.stderr.count("It is skipped") == 2
    assert "--stations day --stations CNIV.21o" in (OUT / "discrepancies.md").read_text("utf-8")
    refused(cli("report", "--stations", "day/c.rnx"), "only zeros")


@pytest.mark.parametrize(
    "data",
    [
        re.sub("STA[XYZ]|SOLUTION/ESTIMATE|%ENDSNX", lambda match: match[0].lower(), SINEX),
        SINEX.replace("  A    1 20", "         20").replace("m    2", "m     ")
        + "-- \nsent by mail\n",
        SSC.replace(" -", "-").replace(" 0.001", "0.001"),
        CRD.replace("  -", "-").replace("STATION NAME", "Station name"),
        SP3.replace("PG", "pg").replace("EOF", "eof"),
    ],
    ids=range(5),
)
def test_letter_case_blank_fields_and_touching_fields(data):
    assert read(data).stations.xyz.tolist() == XYZ


def test_fewer_epochs_than_declared_are_reported():
    read(SP3.replace(" 1 ORBIT", "96 ORBIT"), notices=(notices := []))
    assert "1 of the 96 epochs" in notices[0]


def test_an_unforeseen_error_exits_with_neither_0_nor_1(monkeypatch):
    monkeypatch.setattr("crosscheck.report.check.check", lambda *_: 1 / 0)
    result = cli("report")
    assert (result.exit_code, "ZeroDivisionError" in result.stderr) == (3, True)
    assert not OUT.exists()
