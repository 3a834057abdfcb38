"""`report --candidate`, and `compare(candidates=…)`."""

import importlib
import json
from pathlib import Path

import numpy as np
import oracle
import pytest
from helpers import DATA, OUT, XYZ, cli, close, contents, refused, rendered, report, table
from openpyxl import load_workbook
from pages import cells, lengths

from crosscheck import InputError, ManualSolver, compare

BOOKS = """
import os, time
import numpy as np
from crosscheck import ManualSolver

def manual(x, y, z):
    xyz = np.stack([x, y, z], axis=-1)
    return *ManualSolver().to_geodetic(xyz), ManualSolver().latitude(xyz).iterations

def sound(x, y, z):
    lat, lon, h, _ = manual(x, y, z)
    return np.degrees(lat), np.degrees(lon), h

def shifted(x, y, z):
    lat, lon, h = sound(x, y, z)
    return lat + 1e-5, lon - 2e-5, h + 3

def in_kilometres(xyz):
    lat, lon, h, _ = manual(*(xyz.T * 1000))
    return lon, lat, h / 1000

def troubled(x, y, z):
    at = round(float(x))
    if at == 3512889:  # GLSV
        raise ValueError("a <b>|fault")
    if at == 3765297:  # SULP
        os._exit(7)
    if at == 3397785:  # CNIV
        time.sleep(600)
    lat, lon, h = sound(x, y, z)
    return lat, {3468977: lon + 720, 3312984: np.nan}.get(at, lon), h  # DNMU and KHAR
"""
COUNTED = "(x,y,z) -> lat_rad,lon_rad,h,iterations"


def judged(*candidates, words=(), code=0):
    """The page, and the rows of each method."""
    Path("books.py").write_text(BOOKS)
    page = report(*words, *(word for c in candidates for word in ("--candidate", c)), code=code)
    rows = table(OUT / "candidates.csv").set_index("station")
    return page, dict(list(rows.groupby("method", sort=False)))


def test_the_manuals_own_formula_gets_the_manuals_errors_and_counts():
    page, rows = judged(f"Mine=books.py:manual{COUNTED}", words=["--xlsx"])
    stations = table(OUT / "stations.csv").set_index("station")
    assert list(rows) == ["manual-1", "manual-2", "pyproj", "Mine"]
    assert rows["Mine"].iloc[:, 1:].equals(rows["manual-1"].iloc[:, 1:])
    for name in ("lat_deg", "lon_deg", "height_m", "d_north_m", "d_east_m", "d_height_m"):
        close(rows["Mine"][name], stations[name], atol=1e-18)
    close(rows["Mine"].iterations, stations.iterations_1, atol=0)
    worse = np.maximum(rows["Mine"].error_m, rows["manual-2"].error_m)
    close(worse, stations.manual_error_m, atol=1e-18)
    close(rows["pyproj"].error_m, stations.pyproj_error_m, atol=1e-18)
    first, *_, last = cells(page, "failures")
    assert first[1:] == last[1:]
    sheet = list(load_workbook(OUT / "discrepancies.xlsx")["candidates"].values)
    assert [row[9] for row in sheet[1:5]][2:] == [None, stations.iterations_1.iloc[0]]


def test_an_error_is_mpmaths_and_has_the_right_signs():
    page, rows = judged("books.py:shifted", "Good=books.py:sound", words=["--errata"], code=1)
    own, xyz = rows["books.py:shifted"], table(OUT / "stations.csv")[XYZ].to_numpy()
    found = np.column_stack([np.radians(own.lat_deg), np.radians(own.lon_deg), own.height_m])
    close(own.error_m, [oracle.miss(*pair) for pair in zip(xyz, found, strict=True)], atol=1e-5)
    close(own[["d_north_m", "d_east_m", "d_height_m"]] - [1.11, -1.45, 3], 0, atol=0.08)
    assert (set(own.result), set(rows["Good"].result)) == ({"off"}, {"holds"})
    close(lengths(" ".join(cells(page, "failures")[3])), [1.1, 1.5, 3], atol=0.01)
    summary = json.loads((OUT / "summary.json").read_text("utf-8"))
    assert summary["holds"] is True
    assert summary["candidates"] == {"books.py:shifted": False, "Good": True}


def test_any_signature_of_the_problem_serves_and_a_part_is_said_to_be():
    page, rows = judged(
        "Km=books.py:in_kilometres([x_km,y_km,z_km]) -> lon_rad,lat_rad,h_km",
        "Height=books.py:shifted -> _,_,h",
        "Latitude=books.py:sound -> lat",
        code=1,
    )
    close(rows["Km"].height_m, table(DATA / "stations.csv").height_m, atol=1e-8)
    close(rows["Height"].error_m, 3, atol=1e-8)
    assert rows["Latitude"].height_m.isna().all()
    assert "B alone" in cells(page, "failures")[-1][-1]


@pytest.mark.once
def test_a_candidate_in_trouble_loses_only_its_own_rows(monkeypatch):
    monkeypatch.setattr("crosscheck.cli.options.TIMEOUT", 3.0)
    page, rows = judged("<i>|=books.py:troubled", "Good=books.py:sound", code=1)
    results = rows["<i>|"].result
    assert list(results.index[results != "holds"]) == ["GLSV", "SULP", "CNIV", "DNMU", "KHAR"]
    assert (set(results), set(rows["Good"].result)) == ({"holds", "failed"}, {"holds"})
    assert cells(page, "failures")[3][-2:] == ["5", "fails"]
    for shown in ("ValueError: a &lt;b&gt;|fault", ">&lt;i&gt;|</td>"):
        assert shown in rendered(page)


def test_a_station_that_is_not_judged_is_undefined_for_every_method():
    Path("s.csv").write_text("station,x,y,z\nA,6378137,0,0\nZERO,0,0,0\n")
    _, rows = judged("books.py:sound", words=["--stations", "s.csv"])
    assert [list(own.result) for own in rows.values()] == [["holds", "undefined"]] * 4


def test_without_the_option_nothing_changes():
    report()
    before = contents(OUT)
    judged("books.py:sound")
    changed = {name for name, content in contents(OUT).items() if before.get(name) != content}
    assert changed == {"candidates.csv", "discrepancies.md", "summary.json"}
    report()
    assert contents(OUT) == before


@pytest.mark.parametrize(
    ("candidate", "remedy"),
    [("math:sin(x,y,z) -> east,north,up", "add x0,y0,z0"), ("absent.py:f", "cannot import")],
)
def test_a_candidate_that_cannot_be_judged_is_refused(candidate, remedy):
    refused(cli("report", "--candidate", candidate), remedy)
    assert not OUT.exists()


def test_compare_takes_functions(monkeypatch):
    def mine(x, y, z):
        return ManualSolver().to_geodetic(np.stack([x, y, z], axis=-1))

    monkeypatch.setattr("crosscheck.report.candidate_tables._ROWS_AT_ONCE", 4)
    result = compare(candidates={"Right": (mine, "(x,y,z) -> lat_rad,lon_rad,h"), "Wrong": mine})
    verdicts = result.candidates.groupby("method").result.agg(set)
    assert (verdicts["Right"], verdicts["Wrong"], result.holds) == ({"holds"}, {"off"}, False)
    result.write("mine")
    written = table("mine/candidates.csv")
    assert list(written) == list(result.candidates) == list(compare().candidates)
    assert list(written.station[::5]) == list(result.stations.station)


@pytest.mark.parametrize("pause", [0, 1.3])
def test_a_function_is_judged_as_the_caller_has_patched_it(monkeypatch, tmp_path, pause):
    """Its copy in another process lacks the patch, which shows at three stations alone."""
    name = f"patched_{int(pause)}"
    (tmp_path / f"{name}.py").write_text(
        f"{BOOKS}\nFAULT, pauses = 0, [{pause}]\n"
        "def f(x, y, z):\n"
        "    lat, lon, h = sound(float(x), y, z)\n"
        "    time.sleep(pauses.pop() if pauses else 0)\n"
        "    return lat, lon, h + FAULT * (lon < 25)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module(name)
    module.FAULT = 100
    rows = compare(candidates={"Mine": module.f}).candidates.query("method == 'Mine'")
    assert set(rows.station[rows.result == "off"]) == {"SULP", "MKRS", "UZHL"}


@pytest.mark.parametrize(
    "candidates", [[abs], {"pyproj": abs}, {1: abs}, {"A": 3}, {"A": (abs, 3)}, {"A": (abs, "->")}]
)
def test_compare_refuses_what_is_no_candidate(candidates):
    with pytest.raises(InputError):
        compare(candidates=candidates)
