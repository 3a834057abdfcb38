"""What `discrepancies.md` shows, and when. `test_page_figures.py` checks its figures."""

import re
from decimal import Decimal

import mpmath
import oracle
import pytest
from helpers import DATA, OUT, XYZ, close, report, table
from pages import cells, section

from crosscheck.solvers.manual import Steps
from crosscheck.solvers.slips import SLIPS

CASES = DATA / "cases" / "reports"


def test_the_sections_come_in_the_readers_order():
    page = report()
    assert re.findall("^## (.*)", page, re.M) == [
        *(
            "Findings",
            "What was compared",
            "Stations",
            "Variants",
            "Iterations",
            "Beyond these stations",
        ),
        *("Quadrants, rounding and conventions", "Audit of the input", "Settings"),
    ]
    first = page[: page.index("## ")]
    for word in ("Tadeiev", "2020", "referee", "are ours", "atan2", "holds", "iterations"):
        assert word in first


@pytest.mark.usefixtures("inexact_pyproj")
def test_a_misprint_is_blamed_for_pyprojs_error_only_where_its_correction_removes_it():
    assert "because a misprint" in report()
    assert "because a misprint" not in report("--errata")
    assert "because a misprint" not in report("--tolerance", 1e-10, code=1)  # off elsewhere too


@pytest.mark.parametrize("slip", [None, "stop-at-b1", "n-taken-as-a"])
@pytest.mark.usefixtures("inexact_pyproj")
def test_a_station_that_does_not_agree_shows_three_values_that_differ(monkeypatch, slip):
    if slip:
        monkeypatch.setattr("crosscheck.judge.panel.Steps", SLIPS[slip])
    rows = cells(section(report(code=int(bool(slip))), "Stations"), "referee")
    points = table(OUT / "stations.csv").set_index("station")
    assert "POLV" in {row[0] for row in rows}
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


def test_the_stop_rules_risk_is_found_near_the_stations_and_not_assumed(monkeypatch):
    assert "can fail to be met" in report()
    monkeypatch.setattr(Steps, "formula_2", Steps.formula_1)
    monkeypatch.setattr("crosscheck.report.beyond._NEARBY_POINTS", 15)
    assert "can fail to be met" not in report()


def test_an_equal_coordinate_is_a_fact_and_is_not_called_the_cause():
    findings = section(report("--stations", CASES / "same-parallel.txt"), "Findings")
    assert ("3 is implausible" in findings, "Z of 2" in findings) == (True, True)
    assert not re.search("copied|misprint", findings)


@pytest.mark.figures
def test_one_station_gets_a_page_of_its_own_size(tmp_path):
    (tmp_path / "one.csv").write_text("station,x,y,z\nA,3512888.954,2068979.882,4888903.2\n")
    page = report("--stations", "one.csv")
    assert len(page) < 9000
    assert len(cells(page, "largest difference")) == 1
