"""`sweep.md`, `sweep.csv` and the figures, with several methods."""

from pathlib import Path

import mpmath
import numpy as np
import oracle
import pytest
from helpers import OUT, cli, close, sweep, table
from pages import cells, lengths

from crosscheck.ellipsoid import MANUAL
from crosscheck.judge import rounding
from crosscheck.solvers.manual import Steps

COUNTED = """
import numpy as np
from crosscheck import ManualSolver

def formula_1(xyz):
    return *ManualSolver().to_geodetic(xyz), ManualSolver().latitude(xyz).iterations
"""


@pytest.mark.once
def test_the_page_opens_with_a_row_for_each_method_and_the_candidates_come_first():
    Path("books.py").write_text(COUNTED)
    named = {
        "Book": "books.py:formula_1([x,y,z]) -> lat_rad,lon_rad,h,iterations",
        "High": "mine.py:biased",  # 0.25 m off from 15 km up
        "Thin": "mine.py:diagonal",  # 10 mm off where |x| = |y|
        "pyproj": "mine.py:one_step",
    }
    words = [f"--candidate={label}={text}" for label, text in named.items()]
    rows, page = sweep(*words, "--calls", "arrays", "--bands", "surface,low", code=1)
    by_name = {name: row for name, *row in cells(page, "method")}
    assert list(by_name) == ["manual-1", "manual-2", "pyproj", "Book", "High", "Thin", "pyproj (2)"]
    for name, worst in (("High", 0.25), ("Thin", 0.01)):
        on_the_ground, worst_case = lengths(" | ".join(by_name[name][1:3]))
        assert on_the_ground < 1e-8
        close(worst_case, worst, atol=0)
    # One step of Bowring's errs by 0.9 µm in B at a height of 10 km.
    close(lengths(by_name["pyproj (2)"][1]), 0.9e-6, atol=0.1e-6)
    assert by_name["Book"][1] == by_name["manual-1"][1]
    assert by_name["Book"][-1] == by_name["manual-1"][-1] != by_name["High"][-1]
    most = {name: list(own.max_iterations) for name, own in rows.groupby("method")}
    assert most["Book"] == most["manual-1"] != most["High"] == ["", ""]
    assert page.index("| Thin") < page.index("**Thin**") < page.index("proved")
    assert "--candidate High=mine.py:biased" in page


@pytest.mark.figures
def test_each_candidate_has_its_own_look_and_a_failure_is_not_drawn_as_an_error(drawn):
    words = [f"--candidate={n}=mine.py:{'arrays' if n else 'southern_nan'}" for n in range(6)]
    sweep(*words, "--calls", "arrays", "--bands", "surface", code=1, points=300)
    failures, errors = drawn["sweep-height.png"].axes
    lines = {line.get_label(): line for line in errors.lines}
    assert len({line.get_color() for line in lines.values()}) == len(lines) == 10
    assert np.nanmax(lines["0"].get_ydata()) < 1e-8
    assert [line.get_color() for line in failures.lines] == [lines["0"].get_color()]
    marked = [
        axes.get_title("left")
        for axes in drawn["sweep-latitude.png"].axes
        if axes.get_title("right")
    ]
    assert marked == ["0"]


def test_the_proved_bound_is_the_manuals_alone_and_only_where_there_is_one():
    rows, page = sweep("--bands", "surface", "--heights", -6.23e6, -6.2e6, code=0, points=300)
    assert rows.columns[-1] == "proved_bound_m"
    bounded = rows.dropna(subset="proved_bound_m")
    assert list(bounded.band + " " + bounded.method) == ["surface manual-1", "surface manual-2"]
    close(bounded.proved_bound_m, rounding.bound(MANUAL, -10e3, 10e3, k=4).distance, atol=0)
    surface, custom = cells(page, "proved bound")
    assert lengths(surface[1])[0] >= bounded.proved_bound_m.max() > lengths(surface[2])[0]
    assert (lengths(custom[1]), "broken" in page) == ([], False)


@pytest.mark.parametrize("more", [[], ["--candidate", "mine.py:arrays", "--calls", "arrays"]])
def test_an_error_beyond_the_proved_bound_fails_loudly_within_the_tolerance(more, monkeypatch):
    height = Steps.height
    monkeypatch.setattr(Steps, "height", lambda *arguments: height(*arguments) + 30e-9)
    result = cli("sweep", "--points", 300, "--lines", 0, "--bands", "surface", *more)
    assert result.exit_code == 1
    page = (OUT / "sweep.md").read_text("utf-8")
    for first in (result.stdout.splitlines()[0], page.split("\n\n")[1]):
        assert "bound is broken" in first
        close(lengths(first), [32e-9, 19e-9], atol=2e-9)
    assert "The manual is within" not in page


def test_the_errors_of_b_and_of_l_alone_are_those_that_were_put_in(monkeypatch):
    """Constant angles: they are longest where M + H and the radius of the parallel are."""
    formula_2, longitude, height = Steps.formula_2, Steps.longitude, Steps.height
    monkeypatch.setattr(Steps, "formula_2", lambda *given: formula_2(*given) - 5e-14)
    monkeypatch.setattr(Steps, "longitude", lambda *given: longitude(*given) - 2e-14)
    monkeypatch.setattr(Steps, "height", lambda *given: height(*given) + 8e-7)
    _, page = sweep("--bands", "surface", code=1)
    ((*_, of_b, of_l),) = cells(page, "B alone")
    a, e2 = oracle.CONSTANTS["manual"]
    expected = [float(5e-14 * (a / mpmath.sqrt(1 - e2) + 1e4)), float(2e-14 * (a + 1e4))]
    close(lengths(f"{of_b} | {of_l}"), expected, atol=6e-9)  # the page has two digits


def test_the_conclusions_say_what_is_ours_and_give_b_and_l_alone():
    _, page = sweep("--bands", "surface")
    ((*_, of_b, of_l),) = cells(page, "B alone")
    assert f"manual's. The largest error found there is {of_b} in B alone, and {of_l}" in page


def test_a_class_of_lines_has_the_largest_bound_of_its_lines():
    words = "--origin", 50, 30, 0, "--lengths", 1e6, 1e6 + 1, "--lines", 400
    _, page = sweep(*words)
    rows = table(OUT / "sweep-lines.csv")
    assert rows.columns[-1] == "proved_bound_m"
    assert rows.proved_bound_m[rows.method == "pyproj"].isna().all()
    own = rows[(rows.method == "manual-1") & (rows.baseline != "special")]
    # The table in docs/proofs.md gives 14.18 nm, of which 6.03 nm are for P₁ 1 000 km from A.
    close(own.proved_bound_m.max(), 14.18e-9 - 6.03e-9, atol=0.02e-9)
    assert ["8.2 nm"] in [row[-1:] for row in cells(page, "largest bound")]


def test_lines_from_an_origin_that_is_too_deep_have_no_bound():
    _, page = sweep("--origin", 50, 30, -6.23e6, "--bands", "surface", "--lines", 40)
    assert table(OUT / "sweep-lines.csv").proved_bound_m.isna().all()
    assert cells(page, "largest bound")[0][-1] == "no bound"


def test_a_line_beyond_its_own_bound_fails_though_a_longer_line_has_a_larger_one(monkeypatch):
    geocentric = Steps.geocentric
    monkeypatch.setattr(
        Steps, "geocentric", lambda *given: geocentric(*given) + np.array([0, 0, 3e-9])
    )
    result = cli("sweep", "--points", 300, "--lines", 400, "--bands", "surface")
    assert result.exit_code == 1
    alarm = result.stdout.splitlines()[0]
    assert "bound is broken" in alarm
    assert "sweep-lines.csv" in alarm
    own = table(OUT / "sweep-lines.csv").query("method == 'manual-1' and baseline != 'special'")
    assert (own.max_error_m < own.proved_bound_m).all()
