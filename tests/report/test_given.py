"""The B, L and H that a file gives."""

import json
import math
import random
import re
from pathlib import Path

import mpmath
import oracle
import pandas as pd
import pytest
from helpers import DATA, OUT, cli, close, sample, table
from reading import read

from crosscheck import compare
from crosscheck.inputs.typed import read_angle, read_length
from crosscheck.solvers.referee import DoubleDoubleReferee

CASES = DATA / "cases" / "given"
GLSV, SULP = "3512888.954;2068979.882;4888903.200", "3765296.818;1677559.349;4851297.495"


def report_on(source, *words, code=0):
    """The terminal's text, and the table of stations."""
    if isinstance(source, str):
        Path("list.txt").write_text(source, "utf-8")
        source = "list.txt"
    result = cli("report", "--stations", source, "--no-traces", *words, code=code)
    return result.stdout, table(OUT / "stations.csv")


def test_one_misprint():
    shown, rows = report_on(CASES / "one-misprint.csv", code=1)
    assert list(rows.given_result) == ["agrees", "differs", "agrees", ""]
    close(rows.given_miss_m[1], 1.001, atol=1e-3)
    assert list(rows.columns[-14:-9]) == [
        *("given_lat_deg", "given_lon_deg", "given_height_m", "given_miss_m", "given_result")
    ]
    assert "2 of 3 stations agree" in shown
    assert re.search(r"49.835598778\W+49.835589778\W+1 m north", shown)
    assert json.loads((OUT / "summary.json").read_text("utf-8"))["given"]["differs"] == 1


def test_a_number_that_has_lost_its_zeros_counts_the_digits_of_its_column():
    frame = pd.read_csv(CASES / "round-misprint.csv")
    frame.to_excel("list.xlsx", index=False)
    for stations in (CASES / "round-misprint.csv", frame, "list.xlsx"):
        result = compare(stations, strict=True)
        assert (result.holds, list(result.stations.given_result)) == (False, ["agrees", "differs"])
        close(result.stations.given_miss_m[1], 7164, atol=1)


def test_a_short_number_agrees_if_it_is_correctly_rounded_and_within_10_m():
    frame = pd.read_excel(CASES / "mixed-digits.xlsx")
    frame.to_csv("list.csv", index=False)
    for stations in (CASES / "mixed-digits.xlsx", frame, "list.csv"):
        assert list(compare(stations).stations.given_result) == ["agrees"] * 5
    # SULP lies at 49.835589778°. 49.8355 is 9.99 m away, but it is not correctly rounded.
    for lat, agrees in {
        49.8356: True,
        49.8355: False,
        49.836: False,
        49.8: False,
        49.9: False,
    }.items():
        frame.loc[1, "lat"] = lat
        assert compare(frame, strict=True).holds == agrees, lat


def test_correctly_rounded_values_with_mixed_digits_all_agree():
    draw, rows = random.Random(35), []
    for _ in range(200):
        lat, lon, height = draw.uniform(-80, 80), draw.uniform(-180, 180), draw.uniform(0, 3000)
        xyz = oracle.geocentric(mpmath.radians(lat), mpmath.radians(lon), height)
        angles = [round(angle, draw.choice([4, 5, 7, 9, 9, 9])) for angle in (lat, lon)]
        rows.append([*(round(float(c), 4) for c in xyz), *angles, round(height, draw.randrange(4))])
    frame = pd.DataFrame(rows, map(str, range(200)), [*"xyz", "lat", "lon", "h"]).rename_axis(
        "name"
    )
    frame.to_excel("list.xlsx")
    for stations in (frame, "list.xlsx"):
        assert list(compare(stations).stations.given_result) == ["agrees"] * 200


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]"])
@pytest.mark.parametrize("narrow", [["lat", "lon", "height"], [*"xyz"]])
def test_float32_values_agree_to_the_precision_of_their_type(dtype, narrow):
    if "arrow" in dtype:
        pytest.importorskip("pyarrow")
    frame = pd.read_excel(CASES / "mixed-digits.xlsx")
    assert compare(frame.astype(dict.fromkeys(narrow, dtype)), strict=True).holds
    frame.loc[1, "lat"] += 2e-5  # 2.2 m, or five steps of a float32
    result = compare(frame.astype(dict.fromkeys(narrow, dtype)))
    assert list(result.stations.given_result == "differs") == [False, True, False, False, False]
    assert "49.8356" in repr(result)


def test_a_frames_numbers_may_have_units_and_gaps():
    frame = pd.read_excel(CASES / "mixed-digits.xlsx").iloc[:3]
    frame = frame.assign(
        lat=frame.lat.map(math.radians).round(9), height=[0.226312, None, math.inf]
    )
    result = compare(frame.rename(columns={"lat": "lat (rad)", "height": "h (km)"}))
    assert list(result.stations.given_result) == ["agrees", "agrees", "unreadable"]
    close(result.stations.given_height_m[0], 226.312, atol=0)
    assert "H is missing at 1 station" in repr(result)


def test_round_coordinates_in_a_frame_widen_no_allowance():
    frame = pd.DataFrame({"name": ["A", "B"], "x": [6378237.125, 6378237.0], "y": [0.001, 0.0]})
    frame = frame.assign(z=frame.y, h=[100.125, 100.055])
    assert list(compare(frame).stations.given_result) == ["agrees", "differs"]


@pytest.mark.parametrize("whole", [["Latitude"], ["x", "y", "z"]])
def test_whole_numbers_get_one_result_in_a_frame_a_workbook_and_a_text(whole):
    frame = pd.read_csv(CASES / "round-misprint.csv").iloc[:, :4]
    frame = frame.set_axis(["name", *"xyz"], axis=1).assign(Latitude=[50.364182763, 49.835589778])
    frame[whole] = frame[whole].round()
    frame.to_excel("list.xlsx", index=False)
    frame.astype(dict.fromkeys(whole, int)).to_csv("list.csv", index=False)
    for stations in (frame, "list.xlsx", "list.csv"):
        result = compare(stations)
        assert list(result.stations.given_result) == ["agrees", "agrees"]
        assert "Few digits" in repr(result)


def test_seconds_that_have_lost_their_zeros_count_the_digits_of_their_column():
    frame = pd.read_csv(CASES / "round-misprint.csv").iloc[:, :4]
    frame = frame.assign(lat=[50, 49], min=[21, 50], sec=[51.058, 8.2])  # the second is 8.123
    assert list(compare(frame).stations.given_result) == ["agrees", "differs"]


@pytest.mark.parametrize("rows_above", ["", f"{GLSV};50.4\n{GLSV};50.364182763\n"])
def test_a_value_that_agrees_only_by_its_few_digits_is_shown_with_its_miss(rows_above):
    shown, rows = report_on(f"x;y;z;lat\n{rows_above}{SULP};49.9\n", "--strict")
    assert set(rows.given_result) == {"agrees"}
    assert re.search(r"Few digits.*49\.9\b.*7.16 km north", shown)
    assert "7.16 km" in (OUT / "discrepancies.md").read_text("utf-8").partition("## Stations")[0]
    assert " km " not in report_on(f"x;y;z;lat\n{SULP};49.835589778\n")[0]


@pytest.mark.parametrize(
    ("name", "stations"),
    [("uneven-gaps.txt", 3), ("several-latitudes.csv", 6), ("time-series.pos", 3)],
)
def test_b_l_and_h_are_all_found(name, stations):
    _, rows = report_on(CASES / name, "--ellipsoid", "grs80", "--strict")
    assert list(rows.given_result) == ["agrees"] * stations
    close(rows.given_lat_deg, rows.lat_deg, atol=1e-4)
    close(rows.given_lon_deg % 360, rows.lon_deg % 360, atol=1e-4)
    close(rows.given_height_m, rows.height_m, atol=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "Site Lat  Lon  H  X  Y  Z\nGLSV 50.3642  30.4967  226.31  {}\n",
        "Site  Lat Lon  H  X  Y  Z\nGLSV  50.3642 30.4967  226.31  {}\n",
    ],
)
def test_one_space_among_wide_gaps_joins_no_two_columns(text):
    stations = read(text.format(GLSV.replace(";", "  "))).stations
    assert (stations.names, stations.given.values.tolist()) == (
        ["GLSV"],
        [[50.3642, 30.4967, 226.31]],
    )


@pytest.mark.parametrize(
    "heading", ["原始B", "GEOLAT", "lat (S)", "Lat (DD.MMSS)", "lat, datum WGS 84"]
)
def test_a_column_that_is_left_out_is_named_and_its_own_number_is_offered(heading):
    text = f"x;y;z;h;lat from;{heading}\n{GLSV};226.312;;50.364183\n"
    assert f"Not checked: the column '{heading}'." in report_on(text)[0]
    offer = re.search(
        r"--columns (lat=\d+)", cli("report", "--stations", "list.txt", code=0).stderr
    )[1]
    shown, rows = report_on(text, "--columns", offer, "--strict")
    assert (list(rows.given_lat_deg), "Not checked" in shown) == ([50.364183], False)


def test_the_verdict_says_what_is_left_out():
    shown, _ = report_on(
        f"x;y;z;lat;old lat;sigma lat;h\n{GLSV};50.364183;51.1;0.01;\n{SULP};;;;370.526\n"
    )
    verdict = next(line for line in shown.splitlines() if line.startswith("Given"))
    assert ("the column 'old lat'" in shown, "sigma" in shown) == (True, False)
    assert re.findall(r"(\w) is missing at (\d)", verdict) == [("B", "1"), ("H", "1")]
    assert "B is missing at 1" in report_on(f"x;y;z;lat;h\n{GLSV};;226.312\n")[0]
    assert "the column 'lon (W)'" in report_on(f"x;y;z;lon (W)\n{GLSV};-30.5\n")[0]


def test_the_quick_ways_to_read_a_cell_give_what_the_tolerant_ones_give():
    draw, cells = random.Random(27), []
    for _ in range(600):
        marks = draw.choice([["°", "′", "″"], ["° ", "' ", '"'], [" ", " ", ""], [":", ":", ""]])
        seconds = f"{draw.uniform(0, 61):0{draw.choice([1, 6])}.{draw.randrange(6)}f}"
        parts = zip([draw.randrange(90), draw.randrange(62), seconds], marks, strict=True)
        dms = "".join(f"{part}{mark}" for part, mark in parts) + draw.choice(["", " N", "S", " E"])
        cell = draw.choice(["", "-"]) + draw.choice([dms, dms, seconds])
        cells.append(cell.replace(".", draw.choice(".,")))
    frame = pd.DataFrame({"name": map(str, range(600)), "x": 6378137, "y": 0, "z": 0})
    given = read(frame.assign(lat=cells, h=cells).to_csv(index=False)).stations.given
    for column, tolerant in ((0, lambda cell: read_angle(cell, "", "NS")), (2, read_length)):
        for row, cell in enumerate(cells):
            try:
                value, digit = tolerant(cell)
            except ValueError:
                assert math.isnan(given.values[row, column]), cell
            else:
                close(given.values[row, column], value, atol=0)
                close(given.digits[row, column] / digit, 1, atol=1e-12)


def test_given_values_cost_no_second_pass_of_the_referee(monkeypatch):
    points, to_geodetic = [], DoubleDoubleReferee.to_geodetic

    def counted(self, xyz):
        points.append(len(xyz))
        return to_geodetic(self, xyz)

    monkeypatch.setattr(DoubleDoubleReferee, "to_geodetic", counted)
    frame = pd.read_csv(CASES / "round-misprint.csv")
    compare(frame.iloc[:, :4])
    without = sum(points)
    compare(frame)
    assert sum(points) == 2 * without > 0


def test_a_wrong_hemisphere():
    shown, rows = report_on(CASES / "dms.csv", code=1)
    assert list(rows.given_result) == ["agrees", "agrees", "differs"]
    assert re.search(r"51°31′08,18″ S\W+51°31′08.178″ N", shown)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (CASES / "krassovsky.csv", ["--ellipsoid krassovsky"]),
        (CASES / "iers-ellipsoid.csv", ["--ellipsoid a=6378136.6,rf=298.25642", "IERS"]),
        (f"x;y;z;h\n{GLSV};226.812\n{SULP};371.026\n", ["0.5 m high"]),
        (
            f"x;y;z;L\n{GLSV};329.503268\n{SULP};-24.014491\n",
            ["west", "Change the sign of L"],
        ),
    ],
)
def test_what_all_rows_share_is_said_once(source, words):
    shown, rows = report_on(source, code=1)
    assert set(rows.given_result) == {"differs"}
    assert [shown.count(word) for word in words] == [1] * len(words)
    assert "expected" not in shown  # no table of single values


def test_heights_above_sea_level_leave_b_and_l_to_be_judged():
    shown, rows = report_on(CASES / "sea-level-heights.csv")
    assert set(rows.given_result) == {"agrees"}
    assert "Not checked: H, which is 23 to 31 m low, as heights above sea level" in shown
    assert "Given B and L: " in shown


@pytest.mark.parametrize(
    "headings",
    [
        "Catalogue latitude;Catalogue longitude",
        "B (catalogue);L (catalogue)",
        "Широта пункту;lon",
        "Bгеод;Lгеод",
        "Шир.;Довг.",
    ],
)
def test_a_longer_heading_is_checked(headings):
    _, rows = report_on(f"x;y;z;{headings}\n{GLSV};51.364183;30.496732\n", code=1)
    assert (rows.given_lat_deg[0], rows.given_lon_deg[0]) == (51.364183, 30.496732)


@pytest.mark.parametrize(
    ("rows", "results"),
    [
        ([f"{GLSV};50.364182763", f"{SULP};49"], ["agrees", "differs"]),
        ([f"{GLSV};50.364182763", f"{SULP};49.8355"], ["agrees", "agrees"]),  # 9.99 m off
        ([f"{GLSV};50.364182763", f"{SULP};49.835"], ["agrees", "differs"]),
        ([f"{GLSV};50.364182763", f"3.77E+06;{SULP[12:]};49.835589778"], ["agrees", "differs"]),
        ([f"{GLSV};50°21′52″", f"{SULP};49°50′09″"], ["agrees", "agrees"]),  # 29 m and 27 m off
        ([f"{GLSV};50°21′51.058″", f"{SULP};49°50′09″"], ["agrees", "differs"]),
    ],
)
def test_fewer_digits_than_the_column_has_earn_at_most_10_m(rows, results):
    text = "\n".join(["x;y;z;lat", *rows, ""])
    assert list(report_on(text, code=int("differs" in results))[1].given_result) == results


def test_the_expected_value_of_a_short_number_has_the_digits_of_its_column():
    shown, _ = report_on(f"x;y;z;lat\n{GLSV};50.36\n{SULP};49.835589778\n", code=1)
    assert re.search(r"50.36\W+50.364182763\W+465 m south", shown)


def test_digits_are_compared_within_a_whole_table_and_not_between_tables():
    Path("fine.csv").write_text("x;y;z;lat\n" + f"{GLSV};50.364182763\n" * 30_000 + f"{SULP};49\n")
    Path("coarse.csv").write_text(f"x;y;z;lat\n{SULP};49\n")
    _, rows = report_on(Path("fine.csv"), "--stations", "coarse.csv", code=1)
    assert list(rows.given_result[-3:]) == ["agrees", "differs", "agrees"]


def test_the_ellipsoid_that_is_named_makes_the_rows_agree():
    report_on(CASES / "krassovsky.csv", "--ellipsoid", "krassovsky", "--strict")
    report_on(CASES / "iers-ellipsoid.csv", "--ellipsoid", "a=6378136.6,rf=298.25642", "--strict")
    misprinted = (CASES / "krassovsky.csv").read_text().replace("66.201", "69.201")
    assert "ellipsoid" not in report_on(misprinted, code=1)[0]


def test_heights_that_jump_between_near_stations_are_not_called_sea_level():
    near = GLSV.replace("888.954", "889.954")
    assert "sea level" not in report_on(f"x;y;z;h\n{GLSV};200.9\n{near};180.9\n", code=1)[0]
    misprinted = (CASES / "sea-level-heights.csv").read_text().replace("153.1", "203.1")
    assert "sea level" not in report_on(misprinted, code=1)[0]


@pytest.mark.parametrize(
    "text",
    [
        f"x;y;z;Широта;Довгота;Висота, м\n{GLSV};50°21′51,058″ пн. ш.;30 29 48,236;226,31",
        f"x;y;z;φ (rad);λ (rad);h (km)\n{GLSV};0.87902081;0.53226839;0.22631",
        f"x;y;z;B;;;L;;;H\n{GLSV};50;21;51.058;30;29;48.236;226.31",
        f"lat_deg;lat_min;lon_deg;lon_min;h_ell;x;y;z\n50;21.85097;30;29.80394;226.31;{GLSV}",
        f"B L X Y Z H\n50 21 51.058 N 30 29 48.236 E {GLSV.replace(';', ' ')} 226.31",
        f"x;y;z;lat;lon;H;Ellipsoidal height\n{GLSV};50.364183;-329.503268;200.9;226.31",
    ],
)
def test_ways_to_write_them(text):
    _, rows = report_on(text + "\n", "--strict")
    close(rows[["given_lat_deg", "given_lon_deg"]] % 360, [[50.3641828, 30.4967324]], atol=1e-6)
    close(rows.given_height_m, [226.31], atol=1e-9)
    assert (list(rows.station), list(rows.given_result)) == (["1"], ["agrees"])


def test_other_columns_are_checked_only_when_they_are_named():
    text = f"x;y;z;antenna height;Breite\n{GLSV};1.5;50.364183\n"
    assert "given_result" not in report_on(text)[1]
    assert (
        "'antenna height' is not checked" in cli("report", "--stations", "list.txt", code=0).stderr
    )
    assert list(report_on(text, "--columns", "lat=Breite")[1].given_result) == ["agrees"]


@pytest.mark.parametrize(
    "heading", ["undulation_m", "antenna height (m)", "dB", "d_lat", "sec of day"]
)
def test_a_neighbour_is_no_part_of_an_angle(heading):
    report_on(f"x;y;z;lon;{heading}\n{GLSV};30.496732;25.4\n", "--strict")


def test_the_expected_height_has_the_unit_of_its_heading():
    assert "0.226312" in report_on(f"x;y;z;H (km)\n{GLSV};0.236312\n", code=1)[0]


def test_a_cell_that_cannot_be_read_stops_nothing():
    text = f"x;y;z;lat\n{GLSV};<b>far\n{SULP};1e999\n"
    shown, rows = report_on(text, code=1)
    assert (list(rows.given_result), shown.count("cannot be read")) == (["unreadable"] * 2, 4)
    assert r"\<b\>far" in (OUT / "discrepancies.md").read_text("utf-8")


def test_a_changed_digit_is_found_whenever_it_is_beyond_the_last_digits():
    draw, lines, expected = random.Random(20), ["x,y,z,lat,lon,h"], []
    for row in range(300):
        lat, lon, height = draw.uniform(-80, 80), draw.uniform(0, 359), draw.uniform(0, 3000)
        xyz = oracle.geocentric(mpmath.radians(lat), mpmath.radians(lon), height)
        cells = [f"{float(c):.4f}" for c in xyz] + [f"{lat:.7f}", f"{lon:.7f}", f"{height:.2f}"]
        if row % 2:
            cell = cells[column := draw.randrange(3, 6)]
            at = draw.choice([i for i, mark in enumerate(cell[:-1]) if mark.isdigit()])
            cells[column] = (
                f"{cell[:at]}{(int(cell[at]) + draw.randrange(1, 10)) % 10}{cell[at + 1 :]}"
            )
        lines.append(",".join(cells))
        expected.append("differs" if row % 2 else "agrees")
    assert list(report_on("\n".join(lines) + "\n", code=1)[1].given_result) == expected


def test_no_sound_row_differs_in_a_real_list():
    _, rows = report_on(sample("public/EUREF_Permanent_GNSS_Network.csv"), "--ellipsoid", "grs80")
    assert list(rows.given_result) == ["agrees"] * 430


@pytest.mark.parametrize("stations", [[], ["--stations", CASES / "dms.csv"]])
def test_our_own_tables_are_read_back_with_no_word_of_unchecked_columns(stations):
    cli("report", *stations, "--out", "own", code=int(bool(stations)))
    variants = [] if stations else ["--variants", "own/variants.csv"]
    result = cli("report", "--stations", "own/stations.csv", *variants, "--strict")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "not checked" not in result.stdout.lower()
    assert "pyproj_lat_deg" in table(Path("own/stations.csv"))
    assert all(f"'{heading}'" in result.stdout for heading in ("lat_deg", "lon_deg", "height_m"))


def test_our_own_table_agrees_out_to_the_limit():
    report_on(DATA / "edges.csv")
    (OUT / "stations.csv").rename("own.csv")
    _, rows = report_on(Path("own.csv"), "--strict")
    assert set(rows.given_result[rows.verdict != "undefined"]) == {"agrees"}
