"""Proof that the suite can fail, and that it blames the right side."""

import re
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, XYZ, cli, report, table
from pages import section

from crosscheck import Ellipsoid, ProjSolver
from crosscheck.solvers.manual import Steps
from crosscheck.solvers.slips import SLIPS

STEPS = [name for name, step in vars(Steps).items() if callable(step)]


def judged(monkeypatch, side, solver, *words):
    """The exit code, the verdicts and the largest error of a report with one solver replaced."""
    monkeypatch.setattr(f"crosscheck.judge.panel.{side}", solver)
    code = cli("report", "--errata", *words).exit_code
    tables = [table(f"reports/{name}.csv") for name in ("stations", "variants")]
    return code, {v for t in tables for v in t.verdict}, max(t.manual_error_m.max() for t in tables)


def turned_west():
    """The corrected stations, half a turn about the polar axis."""
    report("--errata")
    stations = table("reports/stations.csv")[["station", *XYZ]]
    stations[["x_m", "y_m"]] *= -1
    stations.to_csv("west.csv", index=False)
    return "--stations", "west.csv", "--variants", ROOT / "data" / "variants.csv"


@pytest.mark.once
@pytest.mark.parametrize("name", SLIPS)
def test_each_slip_is_caught_at_the_size_that_the_method_page_gives(monkeypatch, name):
    replaced = {step for step in vars(SLIPS[name]) if step in STEPS}
    assert len(replaced) == 1 or replaced == {"formula_1", "formula_2"}  # two forms of one step
    words = turned_west() if name == "arctg-longitude" else ()
    code, verdicts, error = judged(monkeypatch, "Steps", SLIPS[name], *words)
    assert (code, verdicts - {"agree"}) == (1, {"manual-off"})
    assert "cap" not in Path("reports/stations.csv").read_text("utf-8")  # caught for its error

    page = (ROOT / "docs" / "method.md").read_text("utf-8")
    size, unit = re.search(rf"`{name}` .*\| ([\d. ]+) (\w+) \|", page).groups()
    stated = float(size.replace(" ", "")) * {"µm": 1e-6, "mm": 1e-3, "m": 1, "km": 1e3}[unit]
    # Single precision's error is rounding noise, and so depends on the maths library.
    allowed = 0.7 if name == "single-precision" else 0.05
    assert abs(np.log(error / stated)) < allowed, f"the largest error is {error:.2g} m"


@pytest.mark.parametrize("value", [np.nan, np.inf])
@pytest.mark.parametrize(
    "step",
    [
        "formula_1",
        "formula_2",
        "longitude",
        "height",
        "local",
        "azimuth",
        "zenith_distance",
        "geocentric",
    ],
)
def test_a_manual_that_returns_no_number_is_off(monkeypatch, step, value):
    def broken(self, *arguments):
        return np.full_like(getattr(Steps, step)(self, *arguments), value)

    code, verdicts, _ = judged(monkeypatch, "Steps", type("Broken", (Steps,), {step: broken}))
    assert (code, verdicts - {"agree"}) == (1, {"manual-off"})


class OnAnotherEllipsoid(ProjSolver):
    def __init__(self, _):
        super().__init__(Ellipsoid.parse("krass"))


class Failing(ProjSolver):
    def to_geodetic(self, xyz):
        return super().to_geodetic(xyz)._replace(height=np.full(len(xyz), np.inf))


class Mirrored(ProjSolver):
    def direct(self, origin, p1, s, a12, z12):
        return super().direct(origin, p1, s, -a12, z12)


@pytest.mark.parametrize("solver", [OnAnotherEllipsoid, Failing, Mirrored])
def test_a_fault_on_pyprojs_side_is_attributed_to_pyproj(monkeypatch, solver):
    code, verdicts, _ = judged(monkeypatch, "ProjSolver", solver)
    assert (code, verdicts - {"agree"}) == (1, {"pyproj-off"})
    page = Path("reports/discrepancies.md").read_text("utf-8")
    assert "**The check fails: pyproj is beyond its expected error.**" in page
    assert "Bowring" not in section(page, "Findings")


def test_two_sides_that_agree_on_a_wrong_result_are_both_off(monkeypatch):
    monkeypatch.setattr("crosscheck.judge.panel.ProjSolver", OnAnotherEllipsoid)
    assert judged(monkeypatch, "Steps", SLIPS["krassovsky"])[:2] == (1, {"both-off"})


@pytest.mark.parametrize("name", ["stop-at-b1", "arctg-longitude", "elevation"])
def test_the_sweep_fails_too(monkeypatch, name):
    monkeypatch.setattr("crosscheck.judge.panel.Steps", SLIPS[name])
    result = cli("sweep", "--points", 600, "--lines", 400)
    assert result.exit_code == 1
    assert "Out of tolerance: manual-1" in result.stdout
