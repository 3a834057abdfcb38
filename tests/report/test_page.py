"""What `discrepancies.md` shows, and when. `test_page_figures.py` checks its figures."""

import base64
import html
import json
import os
import re
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

import independent
import mpmath
import numpy as np
import oracle
import pytest
from helpers import DATA, OUT, XYZ, cli, close, report, table
from pages import cells, folded, open_words, section

from crosscheck.cli import console
from crosscheck.output.html import with_figures
from crosscheck.solvers.manual import Steps
from crosscheck.solvers.slips import SLIPS

CASES = DATA / "cases" / "reports"


def test_the_sections_come_in_the_readers_order():
    page = report()
    assert re.findall("^## (.*)", page, re.M) == [
        "Result",
        "Findings",
        "Stations",
        "Variants",
        "Details",
    ]
    assert page.split("\n\n")[1] == "**The manual holds.**"
    for word in ("Tadeiev", "2020", "referee", "are ours", "atan2", "three stations", "cancel"):
        assert word in page[: page.index("## ")]


def test_the_open_part_of_the_page_is_short():
    assert len(open_words(report())) <= 700
    stations, variants = independent.world(41, "manual")
    stations.drop(index=2).to_csv("s.csv", index=False)  # that one is too high
    variants[~variants.eq("S2").any(axis=1)].to_csv("v.csv", index=False)
    page = report("--stations", "s.csv", "--variants", "v.csv")
    assert len(open_words(page)) <= 400
    assert "## Findings" not in page
    assert "180° off" in folded(page, "Quadrants")


def test_the_terminal_has_the_verdict_and_then_its_table_in_lines_of_200_characters():
    lines = cli("report", code=0).stdout.splitlines()
    assert lines[0] == "The manual holds."
    assert cells("\n".join(lines), "15 stations")[4][1:] == ["2 to 4"] * 2
    name = "Пункт " * 60
    Path("s.csv").write_text(
        f"station,x,y,z,lat\n{name},6378137,0,0,5\n{name}2,0,6399137,0,0\n", "utf-8"
    )
    lines += cli("report", "--stations", "s.csv", code=1).stdout.splitlines()
    assert max(map(len, lines)) <= 200


def test_a_long_line_is_divided_and_loses_nothing(capsys):
    line = "One clause, with X = 1.5 m; " * 30 + "x" * 450 + " end."
    console.show([line])
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 200
    assert (lines[0][-1], "".join(lines).replace(" ", "")) == (";", line.replace(" ", ""))


@pytest.mark.figures
def test_the_html_is_one_file_in_which_names_stay_text():
    names = ["<script>x</script>", "<br>", "![a](errors.png)", "X_A", "</details>", "&amp;"]
    rows = "".join(f"{name},{6378137 + n},0,0\n" for n, name in enumerate(names))
    Path("<b>X_A.csv" if os.name == "posix" else "X_A.csv").write_text(f"station,x,y,z\n{rows}")
    markdown = report("--stations", *Path().glob("*.csv"), "--html")
    page = (OUT / "discrepancies.html").read_text("utf-8")
    for name in names:
        assert f">{html.escape(name)}</td>" in page
    assert not re.search("<script|<b>|<sub>|href=|https?:|url\\(", page)
    assert page.count("<details>") == page.count("</details>") == markdown.count("<details>") > 5
    figures = [source.partition(";base64,")[2] for source in re.findall('src="(.*?)"', page)]
    assert list(map(base64.b64decode, figures)) == [
        (OUT / name).read_bytes() for name in ("errors.png", "convergence.png")
    ]
    report()
    assert not (OUT / "discrepancies.html").exists()


def test_raw_html_that_is_not_ours_stays_text():
    page = with_figures("a <i onclick=x>b<br>\n\n<script>\nx\n</script>\n", OUT)
    assert ("<i " in page, "<script" in page, "<br>" in page) == (False, False, True)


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
    assert {len(number.partition(".")[2]) for row in rows for number in row[2:]} == {3}


@pytest.mark.parametrize("step", ["height", "geocentric"])
def test_a_result_that_is_no_number_is_shown_as_that_and_is_null_in_the_summary(monkeypatch, step):
    correct, kind = getattr(Steps, step), "station" if step == "height" else "variant"
    monkeypatch.setattr(Steps, step, lambda *given: correct(*given) * np.nan)
    page = report("--errata", code=1)
    rows = cells(section(page, f"{kind.title()}s"), "referee")
    assert {(row[2], len(row[4].partition(".")[2])) for row in rows} == {("not finite", 3)}
    assert f"not finite at {kind}" in " ".join(cells(page, "15 stations")[1])
    summary = json.loads((OUT / "summary.json").read_text("utf-8"))
    assert summary["worst_error_m"][f"{kind}s"]["manual"] is None


@pytest.mark.parametrize(
    "words", [["--xlsx"], ["--no-traces", "--candidate", "pymap3d:ecef2geodetic"]]
)
def test_each_progress_bar_reaches_its_total(monkeypatch, words):
    bars = []

    @contextmanager
    def progress(label, total=None):
        done = []
        yield done.append
        bars.append((total, sum(done)))

    monkeypatch.setattr("crosscheck.cli.console.progress", progress)
    report(*words, code=int("--candidate" in words))
    rows = sum(len(table(path)) for path in OUT.glob("*.csv")) * (2 if "--xlsx" in words else 1)
    assert bars[-2:] == [(60, 60), (rows, rows)]


def test_what_is_said_of_each_formula_that_cycles(monkeypatch):
    def cycling(self, B, D, Z):
        """At GLSV alone, it alternates between two neighbouring doubles."""
        root = correct(self, correct(self, B, D, Z), D, Z)
        fixed = np.float32(root).astype(float)
        return np.where((Z == 4888903.2) & (fixed == B), np.nextafter(fixed, 9), fixed)

    correct = Steps.formula_1
    monkeypatch.setattr(Steps, "formula_1", cycling)
    monkeypatch.setattr(Steps, "formula_2", correct)
    monkeypatch.setattr("crosscheck.report.beyond._NEARBY_POINTS", 15)
    page = report(code=1)
    assert re.search(r"formula 1 may never meet.*at 1 of the 15 stations\. A program should", page)
    assert "Formula 1 cycles at 1 station (GLSV)." in page
    assert "never to cycle" not in page
    assert [row[4] == "not always" for row in cells(page, "error under 1 mm")] == [True, False]
    monkeypatch.setattr(Steps, "formula_2", cycling)
    assert re.search(r"either formula may never meet.*at 1 of the 15 stations\.", report(code=1))


def test_the_stop_rules_risk_is_found_near_the_stations_and_not_assumed(monkeypatch):
    assert "may never meet" in report()
    monkeypatch.setattr(Steps, "formula_2", Steps.formula_1)
    monkeypatch.setattr("crosscheck.report.beyond._NEARBY_POINTS", 15)
    assert "may never meet" not in report()


def test_an_equal_coordinate_is_a_fact_and_is_not_called_the_cause():
    findings = section(report("--stations", CASES / "same-parallel.txt"), "Findings")
    assert ("3 is implausible" in findings, "Z of 2" in findings) == (True, True)
    assert not re.search("copied|misprint", findings)


@pytest.mark.figures
def test_one_station_gets_a_page_of_its_own_size(tmp_path):
    (tmp_path / "one.csv").write_text("station,x,y,z\nA,3512888.954,2068979.882,4888903.2\n")
    page = report("--stations", "one.csv")
    assert len(page) < 9000
    assert {len(row) for row in cells(page, "1 station")} == {2}
