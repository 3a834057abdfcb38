"""`discrepancies.md` answers its reader, and each of its figures comes from that run."""

import re
from decimal import Decimal

import mpmath
import numpy as np
import oracle
import pytest
from helpers import DATA, OUT, XYZ, cli, close, report, table
from matplotlib.figure import Figure
from pages import cells, lengths, section
from pyproj import Transformer

from crosscheck.solvers.manual import Steps
from crosscheck.solvers.slips import SLIPS

CASES = DATA / "cases" / "reports"
CART = Transformer.from_pipeline("+proj=cart +a=6378137 +es=0.00669438")


def to_two_digits(shown, values):
    close(np.array(shown) / values, 1, atol=0.05)


def test_the_sections_come_in_the_readers_order():
    page = report()
    assert re.findall("^## (.*)", page, re.M) == [
        *("Findings", "Stations", "Variants", "Iterations", "Beyond these stations"),
        *("What the manual leaves open", "Audit of the input", "Settings"),
    ]
    first = page[: page.index("## ")]
    for word in ("Tadeiev", "2020", "referee", "holds", "iterations"):
        assert word in first


def test_the_overview_gives_each_largest_value_with_and_without_the_flagged_station():
    overview = cells(report(), "largest difference from pyproj")
    for row, kind in zip(overview, ("station", "variant"), strict=True):
        rows = table(OUT / f"{kind}s.csv")
        columns = ["manual_vs_pyproj_m", "manual_error_m", "pyproj_error_m"]
        for cell, column in zip(row[1:], columns, strict=False):
            worst = rows.loc[rows[column].idxmax()]
            expected = [worst[column]]
            if worst["flags"]:
                expected.append(rows[column][rows["flags"] == ""].max())
            assert f"{kind} {worst[kind]}" in cell
            to_two_digits(lengths(cell), expected)


@pytest.mark.usefixtures("inexact_pyproj")
def test_a_misprint_is_blamed_for_pyprojs_error_only_where_its_correction_mends_that():
    assert "because a misprint" in report()
    assert "because a misprint" not in report("--errata")
    cli("report", "--tolerance", 1e-10)  # pyproj is off at other stations too
    assert "because a misprint" not in (OUT / "discrepancies.md").read_text("utf-8")


@pytest.mark.parametrize("slip", [None, "stop-at-b1", "n-taken-as-a"])
@pytest.mark.usefixtures("inexact_pyproj")
def test_a_station_that_does_not_agree_shows_three_values_that_part(monkeypatch, slip):
    if slip:
        monkeypatch.setattr("crosscheck.judge.panel.Steps", SLIPS[slip])
    rows = cells(section(report(code=int(bool(slip))), "Stations"), "referee")
    points = table(OUT / "stations.csv").set_index("station")
    assert len({row[0] for row in rows}) == min(10, (points.verdict != "agree").sum())
    for name, value, manual, pyproj, referee in rows:
        lat, _, height = oracle.geodetic(points.loc[name, XYZ])
        true = {"B": mpmath.degrees(lat), "H": height}[value[0]]
        digit = 10.0 ** Decimal(referee).as_tuple().exponent
        close(float(mpmath.mpf(referee) - true), 0, atol=digit / 2)
        assert (manual != referee) if slip and name != "POLV" else (pyproj != referee or slip)


def test_a_fault_of_formula_2_alone_is_shown_as_that(monkeypatch):
    monkeypatch.setattr(Steps, "formula_2", lambda _, B, D, Z: B)
    rows = cells(section(report("--errata", code=1), "Stations"), "referee")
    assert {row[1] for row in rows} == {"B by formula 2, °"}
    assert all(manual != pyproj == referee for *_, manual, pyproj, referee in rows)


def test_a_variant_that_does_not_agree_shows_the_value_that_is_wrong(monkeypatch):
    monkeypatch.setattr("crosscheck.judge.panel.Steps", SLIPS["arctg-azimuth"])
    rows = cells(section(report("--errata", code=1), "Variants"), "referee")
    assert {row[1] for row in rows} == {"A₁₂, °", "A₂₁, °"}
    close([float(row[4]) - float(row[2]) for row in rows], 180, atol=2e-3)


def test_the_folded_blocks_hold_both_sides_values():
    page = report()
    for heading, columns in {
        "Stations": ["lat_deg", "lon_deg", "height_m"],
        "Variants": ["s_m", "a12_deg", "a21_deg", "z12_deg", "z21_deg", "x2_m", "y2_m", "z2_m"],
    }.items():
        block = re.search("<details>.*?</details>", section(page, heading), re.S)[0]
        shown = np.array([[c.split("<br>") for c in row[1:]] for row in cells(block, "")], float)
        rows = table(OUT / f"{heading.lower()}.csv")
        close(shown[..., 0], rows[columns], atol=1e-8)
        close(shown[..., 1], rows[[f"pyproj_{column}" for column in columns]], atol=1e-8)


def test_an_angles_difference_is_the_length_by_which_it_moves_the_end(monkeypatch):
    azimuth, zenith = Steps.azimuth, Steps.zenith_distance
    monkeypatch.setattr(Steps, "azimuth", lambda *given: azimuth(*given) + 1e-6)
    monkeypatch.setattr(Steps, "zenith_distance", lambda *given: zenith(*given) + 3e-6)
    rows, s = cells(report(code=1), "ΔP₂"), table(DATA / "variants.csv").s_m
    to_two_digits([lengths(row[2])[0] for row in rows], s * 1e-6)
    to_two_digits([lengths(row[3])[0] for row in rows], s * 3e-6)


def test_pyprojs_error_at_the_raised_stations_is_mpmaths():
    rows, stations = cells(report(), "in H alone"), table(DATA / "stations.csv")
    for row, height in zip(rows, (400e3, 20_200e3), strict=True):
        errors = []
        for lat, lon in np.radians(stations[["lat_deg", "lon_deg"]].to_numpy()):
            xyz = [float(value) for value in oracle.geocentric(lat, lon, height)]
            L, B, H = CART.transform(*xyz, radians=True, direction="INVERSE")
            errors.append([oracle.miss(xyz, (B, L, H)), abs(H - height)])
        shown = np.array([lengths(cell)[0] for cell in row[2:4]])
        close(shown, np.max(errors, axis=0), atol=0.05 * np.max(errors) + 2e-8)
        assert lengths(row[0]) == [height]


def test_the_digits_that_close_the_direct_problem_are_a_row_of_their_table():
    page = report()
    *coarse, enough = cells(page, "largest miss")
    assert f"s to {enough[0]} and the angles to {enough[1]}" in section(page, "Findings")
    assert lengths(enough[2])[0] <= 1e-3 < min(lengths(row[2])[0] for row in coarse)


@pytest.mark.figures
@pytest.mark.parametrize(("words", "curves"), [((), 2), (("--errata",), 1)])
def test_the_worst_curve_of_convergence_names_its_station(monkeypatch, words, curves):
    labels, save = [], Figure.savefig

    def spy(figure, *given, **named):
        labels.extend(line.get_label() for axes in figure.axes for line in axes.lines)
        save(figure, *given, **named)

    monkeypatch.setattr(Figure, "savefig", spy)
    report(*words)
    worst = [label for label in labels if label.startswith("worst")]
    starts = table(OUT / "iterations.csv").query("iteration == '0' or iteration == 0")
    names = starts.sort_values("error_m", ascending=False).station.unique()[:curves]
    assert [label.split(": ")[1].split(",")[0] for label in worst] == [*names, *names]


def test_the_stop_rules_risk_is_found_near_the_stations_and_not_assumed(monkeypatch):
    assert "may never be met" in report()
    monkeypatch.setattr(Steps, "formula_2", Steps.formula_1)
    monkeypatch.setattr("crosscheck.report.beyond._NEARBY_POINTS", 15)
    assert "may never be met" not in report()


def test_a_literal_arctg_also_fails_where_the_origin_is_on_the_axis(tmp_path):
    (tmp_path / "s.csv").write_text(
        "station,x,y,z\nPOLE,0,0,6356752.3\nA,6378137,0,0\nB,4510732,0,4480000\n"
    )
    (tmp_path / "v.csv").write_text("variant,origin,p1,p2\nup,POLE,B,A\n")
    assert "A₁₂ for 1 of 1" in report("--stations", "s.csv", "--variants", "v.csv")


def test_an_equal_coordinate_is_a_fact_and_is_not_called_the_cause():
    findings = section(report("--stations", CASES / "same-parallel.txt"), "Findings")
    assert ("3 is implausible" in findings, "Z of 2" in findings) == (True, True)
    assert not re.search("copied|misprint", findings)


@pytest.mark.figures
def test_one_station_gets_a_page_of_its_own_size(tmp_path):
    (tmp_path / "one.csv").write_text("station,x,y,z\nA,3512888.954,2068979.882,4888903.2\n")
    page = report("--stations", "one.csv")
    assert len(page) < 6000
    assert len(cells(page, "largest difference")) == 1
