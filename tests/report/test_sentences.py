"""A sentence is printed only where it is true."""

import re

import numpy as np
import pytest
from helpers import DATA, OUT, close, report, sweep, table
from openpyxl import load_workbook
from pages import section

CASES = DATA / "cases" / "reports"
EARTHLY = r"implausible|orbits|WGS 84|\| flag "
SPACING = "The tolerance is near or under the spacing of doubles"


def test_on_the_ellipsoid_rounding_is_blamed_and_not_bowring():
    page = report("--stations", CASES / "on-the-ellipsoid.csv", "--tolerance", 1e-10, code=1)
    page = section(page, "Findings")
    assert ("Bowring" in page, "size of the rounding of doubles" in page) == (False, True)
    page = report("--stations", CASES / "on-the-ellipsoid.csv", "--tolerance", 5e-10, code=1)
    page = section(page, "Findings")
    assert ("pyproj exceeds" in page, "Bowring" in page) == (True, False)


def test_a_tolerance_near_the_spacing_of_doubles_is_said_to_be():
    files = "--stations", CASES / "satellites.csv", "--variants", CASES / "satellite-lines.csv"
    assert f"{SPACING} there, 3.7 nm" in report(*files, "--tolerance", 5e-9, code=1)
    assert f"{SPACING} there, 60 nm" in sweep("--tolerance", 1e-7, "--bands", "far", code=1)[1]


def test_but_not_of_an_error_that_rounding_does_not_account_for(monkeypatch):
    monkeypatch.setattr("crosscheck.solvers.manual.Steps.formula_1", lambda _, B, D, Z: B)
    assert SPACING not in report("--tolerance", 1e-9, code=1)


@pytest.mark.parametrize(
    "words",
    [
        ["--stations", CASES / "moon.csv", "--ellipsoid", "a=1737400,e2=0"],
        ["--ellipsoid", "a=6371000,e2=0"],
    ],
)
def test_the_earths_limits_are_not_set_on_another_figure(words):
    page = report(*words)
    assert set(table(OUT / "stations.csv")["flags"]) == {""}
    assert not re.search(EARTHLY, page)


def test_they_are_set_on_another_ellipsoid_of_the_earth():
    page = report("--ellipsoid", "evrst30")
    assert set(re.findall(EARTHLY, page)) == {"implausible", "WGS 84", "| flag "}
    assert "POLV is implausible" in page


def test_a_repeated_row_hides_no_cause():
    assert "Y of MIKL@1" in report("--stations", CASES / "repeated-row.csv")


def test_the_workbook_has_the_tables_with_real_numbers_and_names_as_text(tmp_path):
    stations = (DATA / "stations.csv").read_text().replace("GLSV", "=1+1").replace("SULP", "0194")
    (tmp_path / "s.csv").write_text(stations)
    report("--stations", "s.csv", "--xlsx")
    first = (OUT / "discrepancies.xlsx").read_bytes()
    book, rows = load_workbook(OUT / "discrepancies.xlsx"), table(OUT / "stations.csv")
    header, *cells = book["stations"].iter_rows()
    assert (book.sheetnames, [c.value for c in header]) == (["stations", "iterations"], list(rows))
    assert [(row[0].value, row[0].data_type) for row in cells[:2]] == [("=1+1", "s"), ("0194", "s")]
    close(np.array([row[6].value for row in cells]) - rows.height_m, 0, atol=1e-11)
    report("--stations", "s.csv", "--xlsx")
    assert (OUT / "discrepancies.xlsx").read_bytes() == first
    report("--stations", "s.csv")
    assert not (OUT / "discrepancies.xlsx").exists()
