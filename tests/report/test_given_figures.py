"""Given values with known errors: each figure, and each remark on both sides of its threshold."""

import re
from pathlib import Path

import independent
import numpy as np
import oracle
import pandas as pd
import pytest
from helpers import close
from pages import cells, degrees

from crosscheck import compare

FORMATS = ["{:.11f}", "{:.11f}", "{:.4f}"]


def check(rows, header="lat,lon,h", formats=FORMATS, ellipsoid="manual", **options):
    """A row is a place (B, L, H), and then the errors to the north, east and up in metres.

    An error of None leaves the cell empty, and a text is written as it is. Returns the result, its
    words, and the true values.
    """
    lines, true = [f"station,x,y,z,{header}"], []
    for number, (lat, lon, height, *errors) in enumerate(rows):
        xyz = np.array(list(oracle.geocentric(*np.radians([lat, lon]), height)), float).round(4)
        B, L, H = map(float, oracle.geodetic(xyz, ellipsoid))
        true.append([np.degrees(B), np.degrees(L), H])
        north = independent.station(xyz).arcsecond * 3600
        scales = [north, np.radians(np.hypot(*xyz[:2])), 1]
        given = [
            error
            if isinstance(error, str)
            else ""
            if error is None
            else form.format(value + error / scale)
            for value, error, scale, form in zip(true[-1], errors, scales, formats, strict=True)
        ]
        lines.append(",".join([f"S{number}", *(f"{v:.4f}" for v in xyz), *given]))
    Path("list.csv").write_text("\n".join(lines) + "\n", "utf-8")
    result = compare("list.csv", **options)
    return result, result._repr_markdown_().partition("**Given")[2], np.array(true)


def heights(errors, step=0.05):
    """Stations along a meridian, about 5.6 km apart by default."""
    return check([(50 + step * n, 30, 100, 0, 0, error) for n, error in enumerate(errors)])


def test_each_difference_has_its_size_its_direction_and_the_true_value():
    errors = [(1.23, -2.34, 3.45), (-6.78, 5.67, -4.56), (0, 0, 0), (0, 0, 0)]
    result, words, true = check([(50 - 30 * n, 30 - 70 * n, 100, *e) for n, e in enumerate(errors)])
    close(result.stations.given_miss_m, np.linalg.norm(errors, axis=1), atol=1e-4)
    given = result.stations[["given_lat_deg", "given_lon_deg", "given_height_m"]]
    close(given[2:], true[2:], atol=5e-5)
    rows = cells(words, "difference")
    assert [(row[0], row[1], row[4]) for row in rows] == [
        *(("S1", "B", "6.78 m south"), ("S1", "L", "5.67 m east"), ("S1", "H", "4.56 m low")),
        *(("S0", "H", "3.45 m high"), ("S0", "L", "2.34 m west"), ("S0", "B", "1.23 m north")),
    ]
    for name, symbol, _, expected, _ in rows:
        column = "BLH".index(symbol)
        assert expected == FORMATS[column].format(true[int(name[1]), column])
    assert words.startswith(
        " B, L and H: 2 of 4 stations agree.** A value differs at 2 stations.\n"
    )


@pytest.mark.parametrize("column", range(3))
@pytest.mark.parametrize(("error", "result"), [(0.0102, "agrees"), (-0.0106, "differs")])
def test_the_allowance_is_the_tolerance_and_the_last_digits(column, error, result):
    """10 mm, and 0.1 mm for each of X, Y and Z, and one unit of the value's own last digit."""
    found, words, _ = check([(50, 30, 100, *(error * np.eye(3)[column]))], tolerance=0.01)
    assert list(found.stations.given_result) == [result]
    assert ("Few digits" in words) == ("the one station agrees" in words) == (result == "agrees")


@pytest.mark.parametrize(("error", "result"), [(0.09, "agrees"), (0.11, "differs")])
def test_a_value_may_be_a_whole_unit_of_its_last_digit_off(error, result):
    found, _, _ = check([(50, 30, 100.1 - error, 0, 0, "100.1")])
    assert list(found.stations.given_result) == [result]


def test_the_largest_difference_that_agrees_is_named_if_it_is_over_a_centimetre():
    rows = [(50, 30, 100, 0.002, 0, 0), (40, 30, 100, 0, -0.0123, 0.005), (30, 30, 100, 0, 0.05, 9)]
    assert re.search("L of S1, 29.99.* is 12.3 mm west", check(rows, tolerance=0.1)[1])
    assert "Few digits" not in check([(50, 30, 100, 0.0099, 0, 0)], tolerance=0.1)[1]


def test_what_is_missing_or_unreadable_is_counted():
    errors = [
        (0, 0, 0),
        (None, 0, 0),
        (None, 0, None),
        (None, None, None),
        (0, "x", 0),
        (0, 0, "x"),
    ]
    result, words, true = check([(50 + n, 30, 100, *e) for n, e in enumerate(errors)])
    assert list(result.stations.given_result) == [*["agrees"] * 3, "", *["unreadable"] * 2]
    assert list(result.stations.given_miss_m.isna()) == [n == 3 for n in range(6)]
    assert words.splitlines()[0] == (
        " B, L and H: 3 of 5 stations agree.** A value cannot be read at 2 stations. B is missing "
        "at 2 stations. H is missing at 1 station. There is nothing to compare at 1 station."
    )
    assert [row[3] for row in cells(words, "given")] == [f"{true[4, 1]:.8f}", f"{true[5, 2]:.3f}"]


def test_ten_differences_and_ten_unreadable_cells_are_listed_and_the_rest_counted():
    _, words, _ = check(
        [(50 + n, 30, 100, (-1) ** n * (n + 1), "x" * (n > 0), 0) for n in range(12)]
    )
    names = [row[0] for row in cells(words, "given")]
    assert names == [f"S{n}" for n in (*range(11, 1, -1), *range(1, 11))]
    assert "the other 3 values" in words


@pytest.mark.parametrize(
    ("lon", "given", "expected"),
    [
        (-0.5, "359.5", None),
        (0.5, "-359.5", None),
        (0, "360.0", None),
        (0.5, "360.5", "0.5"),
        (-179.5, "180.7", "180.5"),
        (-179.5, "179.7", "-179.5"),
    ],
)
def test_a_longitude_may_be_a_turn_away_but_not_over_360(lon, given, expected):
    _, words, _ = check([(50, lon, 100, 0, given, 0)])
    assert (cells(words, "given")[0][3] if "|" in words else None) == expected


def test_the_true_value_is_written_as_the_given_one_is():
    row = (-33.3, -70.7, 1234.5, "33 10 00.123 S", "-1.2000000", "1.00000")
    _, words, true = check([row], "lat,lon_rad,h_km")
    shown = {row[1]: row[3] for row in cells(words, "given")}
    assert re.fullmatch(r"33°\d\d′\d\d\.\d{3}″ S", shown["B"])
    close(degrees(shown["B"][:-2]), -true[0, 0], atol=0.51e-3 / 3600)
    assert (shown["L"], shown["H"]) == (f"{np.radians(true[0, 1]):.7f}", "1.23450")
    assert cells(check([(0.5, 0.5, 0, 0, "1 00 00 W", 0)])[1], "given")[0][3] == "0°30′00″ E"


@pytest.mark.parametrize("empty", [0, 2])
def test_another_ellipsoid_is_named_for_the_rows_that_have_values(empty):
    rows = [(50, 30, 100, 0, 0, 0), *[(40 + n, 30, 100, None, None, None) for n in range(empty)]]
    _, words, _ = check(rows, ellipsoid="krass")
    assert ("agree with `--ellipsoid krassovsky`.\n" in words, "|" in words) == (True, False)


@pytest.mark.parametrize(("on_the_equator", "is_named"), [(1, True), (2, False)])
def test_another_ellipsoid_is_tried_only_if_most_rows_differ(on_the_equator, is_named):
    """On the equator, B is 0 on every ellipsoid."""
    places = [(50, 30), (40, 30), *[(0, 10 + n) for n in range(on_the_equator)]]
    _, words, _ = check([(*place, 100, 0, 0, None) for place in places], ellipsoid="krass")
    assert ("krassovsky" in words) == is_named


@pytest.mark.parametrize(
    ("given", "is_named"),
    [
        (["-30.0", "-31.0", "0.0"], True),
        (["-30.0", "-31.2", "-32.0"], True),
        (["-30.0", "0.0", "0.0"], False),
        (["-30.0", "-31.2", "0.0"], False),
    ],
)
def test_longitudes_counted_to_the_west(given, is_named):
    rows = [(50, round(abs(float(text))), 100, 0, text, 0) for text in given]
    sentence = "B and H agree, and L is counted to the west at 2 stations."
    words = check(rows)[1]
    assert (sentence in words) == is_named
    assert ("-31.2" in words) == ("-31.2" in given)  # the cause hides no other fault


@pytest.mark.parametrize(
    ("errors", "sentence"),
    [
        ([123.4, 123.4], "B and L agree, and H is 123.4 m high at every station.\n"),
        ([-200.2003, -200.2, -200.1997], "H is 200.2 m low at every station.\n"),
        ([0.1234, 0.1244], "A value differs at 2 stations.\n\n|"),
        ([0.1234], "A value differs at 1 station.\n\n|"),
        ([-30], "A value differs at 1 station.\n\n|"),
    ],
)
def test_one_offset_of_every_height(errors, sentence):
    assert sentence in heights(errors)[1]


@pytest.mark.parametrize(
    ("errors", "step", "clause"),
    [
        ([-85.6, -84], 0.05, "H is 84 to 86 m low"),
        ([-86.4, -84], 0.05, None),
        ([106.6, 105], 0.05, "H is 105 to 107 m high"),
        ([107.4, 105], 0.05, None),
        ([-1.5, 2.5], 0.05, "H is from 1.5 m low to 2.5 m high"),
        ([0.6, 1.5], 0.05, "H is 1 to 2 m high"),
        ([0.6, 1.3], 0.05, None),
        ([20, 24.6], 0.05, "H is 20 to 25 m high"),  # 2 √5.56 is 4.72
        ([20, 24.8], 0.05, None),
        ([20, 20], 0.404, "H is 20 m high"),  # X differs by 29.9 km
        ([20, 20], 0.406, None),
        ([-2e-4, *[3] * 9], 0.05, "H is from"),
        ([0, *[3] * 8], 0.05, None),
    ],
)
def test_heights_above_sea_level(errors, step, clause):
    result, _, _ = heights(errors, step)
    found = re.search(r"H, which (is .*), as heights above sea level could be\.", repr(result))
    assert f"H {found[1]}".startswith(clause) if clause else found is None
    assert result.holds == bool(clause)


@pytest.mark.parametrize(("error", "result"), [(9.9, "agrees"), (10.1, "differs")])
def test_a_correctly_rounded_short_number_agrees_within_10_m(error, result):
    lat = 50.1 - error / 111_231
    rows = [(40.1234567, 30, 0, 0, 0, 0), (45.1234567, 30, 0, 0, 0, 0), (lat, 30, 0, "50.1", 0, 0)]
    check(rows)
    assert list(compare(pd.read_csv("list.csv")).stations.given_result) == [
        "agrees",
        "agrees",
        result,
    ]
