"""Other people's converters: no false "holds", no spoilt run, and no false cause."""

import importlib
import re
import shlex
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, OUT, ROOT, cli, close, rendered, sweep, table

from crosscheck import ManualSolver, assert_accurate
from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.sweep.candidates.account import replays
from crosscheck.sweep.candidates.judging import judge_all
from crosscheck.sweep.candidates.naming import read_candidates
from crosscheck.sweep.findings import standing
from crosscheck.sweep.plan import Plan, choose_bands
from crosscheck.sweep.results import Sweep

ENU = "(x,y,z,lat0,lon0,h0) -> east,north,up"
FILTER = shlex.join([sys.executable, "-S", "-E", str(DATA / "filter.py")])


def judged(function="", program="", bands="surface", calls=None, timeout=30, points=3000):
    """The verdict in words, and the judgement, without the manual's and pyproj's."""
    plan = Plan(MANUAL, 1e-6, points, bands=choose_bands(bands))
    named = [f"mine.py:{function}"] * bool(function), [program] * bool(program)
    (judgement,) = judge_all(plan, read_candidates(*named, calls, timeout), 1)
    words = standing(Sweep(plan, {}, [judgement]), judgement.candidate.name)
    return words.partition("** ")[2], judgement


def replayed(line):
    words = shlex.split(line)
    return subprocess.run([sys.executable, *words[1:]], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("function", "note"),
    [
        ("scalars", "It takes only single numbers."),
        ("arrays", "It takes only arrays."),
        ("eastward", "Note: it gives longitudes from 0° to 360°."),
        ("vandal", "Note: it changes its arguments."),
        ("chatty", " nm."),
        ("forward(lat,lon,h) -> x,y,z", " nm."),
        (f"enu{ENU}", " nm."),
        ("aer(east,north,up) -> azimuth,elevation,range", " nm."),
    ],
)
@pytest.mark.once
def test_sound_ones_hold(function, note):
    words, _ = judged(function)
    assert words.startswith("holds.")
    assert words.endswith(note)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (
            "high_on_arrays",
            r"100 m\. It is off only on arrays\. Cause: its h is always 100 m too l",
        ),
        ("tipped_on_scalars", r"100 km\. It is off only on single numbers\. At .* nm on arrays"),
        ("one_norm", "off only on arrays"),
        ("shy_alone", r"only on single numbers\. It raises Zero.*x=0.0, y=0.0.*axis of 0\.$"),
        ("shy_together", r"only on arrays\. It raises ZeroDivisionError.*, at `x=0.0, y=0.0"),
        ("one_sign", r"only on arrays\. It raises ValueError: mixed signs, on a batch of 2 points"),
        ("x_zero", r"km\. Every miss has X = 0\.$"),
        ("y_zero", r"km\. Every miss has Y = 0\.$"),
        ("minus_zero", r"1 m\. Every miss has Z = 0\.$"),
        ("diagonal", r"10 mm\. Every miss has \\\|X\\\| = \\\|Y\\\|\.$"),
        ("near_45", r"10 mm\. Every miss has B between 44\.9999999\d*° and 45\.000000\d+°\.$"),
        ("sign_lost", r"[12](\.\d)? mm\. Every miss has H between -(1(\.01)? mm|9\d\d µm) and -\d"),
        ("ridge", r"1 mm\. Every miss has B between 37\.1[12]\d*° and 37\.12\d*°\.$"),
        ("southern_nan", r"It gives h = nan.* Every miss has Z below 0\.$"),
        ("wound_up", r"lon = \d+.*, which is out of range"),
        ("radians", r"Cause: it gives radians, not degrees\.$"),
        ("kilometres", r"Cause: it gives kilometres, not metres\.$"),
        ("swapped", "its results lat and lon are swapped"),
        ("axes_swapped", "Cause: its inputs x and y are swapped"),
        ("westward", "Cause: the sign of lon is reversed"),
        ("arctangent", "its lon has lost its quadrant"),
        ("single", "Cause: it works in single precision"),
        ("geocentric", "Cause: it gives the geocentric latitude"),
        ("krassovsky", "Cause: its ellipsoid is krass"),
        ("nameless", r"a = 6378000\.0000 m and 1/f = 290\.00000"),
        ("sphere", "a sphere of radius 6371000 m"),
        ("forward(lat_rad,lon_rad,h) -> x,y,z", "Cause: it takes degrees, not radians"),
        (f"tilted{ENU}", "its horizon is built on the geocentric latitude"),
        (f"one_origin_only{ENU}", "off only on arrays.*its up is always 1 m too large"),
        ("aer(east,north,up) -> azimuth,zenith,range", "it gives elevation where the signature"),
        (
            "blind_nearby(east,north,up) -> azimuth,elevation,range",
            r"Every miss has .* (1 mm|99\d µm)",
        ),
    ],
)
@pytest.mark.once
def test_faults_are_found_and_named(function, expected):
    words, _ = judged(function)
    assert words.startswith("is off in surface.")
    assert re.search(expected, words), words


def test_a_methods_own_small_error_is_given_no_cause():
    words, _ = judged("one_step", bands="surface,low")
    assert re.search(r"mm\. Every miss has H of [\d.]+ km or more", words), words


def test_round_heights_are_not_taken_for_single_precision():
    plan = Plan(Ellipsoid.parse("wgs84"), 1e-6, 3000, bands=choose_bands("gnss"))
    erfa = read_candidates(["erfa:gc2gd(1, [x,y,z]) -> lon_rad,lat_rad,h"], [], "arrays", 30)
    (judgement,) = judge_all(plan, erfa, 1)
    assert (judgement.unexplained, judgement.causes) == (True, [])


def test_calls_overrules():
    assert judged("high_on_arrays", calls="scalars")[0].startswith("holds")
    assert judged("tipped_on_scalars", calls="arrays")[0].startswith("holds")
    assert "off only on single numbers" in judged("arrays", calls="both")[0]


def test_the_replay_shows_a_miss_that_needs_another_point_beside_it():
    _, judgement = judged("first_decides")
    ((label, line),) = replays(judgement, folders=True)
    assert (label, len(judgement.record.worst.batch)) == ("the error of 1 m", 2)
    height = eval(replayed(line).stdout, {"array": np.array})[2][1]
    close(height, ManualSolver().to_geodetic(judgement.record.worst.batch[1]).height + 1, atol=1e-3)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        ("sleeps", "It did not return within 2 s, at `x=0.0, y=0.0"),
        ("crashes", "It crashes the interpreter"),
        ("vanishes", "It crashes the interpreter (exit code 0), at `x=0.0, y=0.0"),
        ("floods", "It floods its output"),
        ("leaves", "Even on ordinary points it raises SystemExit: 3"),
        ("nothing", "it returns NoneType, not (lat, lon, h)"),
    ],
)
def test_mischief_is_the_candidates_failure(function, expected):
    words, _ = judged(function, timeout=2 if function == "sleeps" else 30)
    assert words.startswith("fails.")
    assert expected in words


def test_the_literal_stop_rule_sticks_on_the_input_that_is_shown():
    words, judgement = judged("formula_2", timeout=2)
    assert "did not return" in words
    ((_, line),) = replays(judgement, folders=True)
    with pytest.raises(subprocess.TimeoutExpired):
        subprocess.run([sys.executable, *shlex.split(line)[1:]], timeout=3)


@pytest.mark.figures
def test_the_others_are_still_judged_and_each_has_a_row_in_each_band():
    alone, _ = sweep("--bands", "surface,gnss")
    Path("dies.py").write_text("import os; os._exit(9)")
    names = ["mine.py:crashes", "dies.py:f", "mine.py:shy_together", "mine.py:arrays"]
    words = [f"--candidate={name}" for name in names]
    result = cli("sweep", "--points", 1200, "--lines", 0, "--bands", "surface,gnss", *words)
    rows = table(OUT / "sweep.csv")
    assert result.exit_code == 1
    assert rows[rows.method.isin(alone.method)].reset_index(drop=True).equals(alone)
    assert list(rows.method[3:7]) == list(rows.method[10:]) == names
    assert list(rows.result[3:7]) == ["off", "off", "off", "holds"]
    assert list(rows.result[10:]) == ["unfinished", "unfinished", "off", "holds"]
    assert "While it loads, it crashes the interpreter (exit code 9)" in result.stdout
    line = re.findall("To see the failure: (.*shy_together.*)", result.stdout)[0]
    assert "ZeroDivisionError" in replayed(line).stderr
    html = rendered((OUT / "sweep.md").read_text("utf-8"))
    assert "on the &lt;axis&gt;" in html
    assert line.replace('"', "&quot;") in html


def test_no_safe_height_is_given_that_a_miss_contradicts():
    words = ["--candidate", "mine.py:z_zero", "--candidate", "mine.py:biased"]
    rows, page = sweep(*words, "--bands", "surface,low", code=1, points=6000)
    assert "Every miss has Z = 0." in page
    assert re.search(r"mine.py:z_zero( +\| no height){4}", page)
    assert re.search(r"mine.py:biased \| -10 km … 15 km", page)
    assert list(rows.result[rows.method == "mine.py:biased"]) == ["holds", "off"]
    close(rows.max_error_m.iloc[-1], 0.25, atol=1e-8)


@pytest.mark.parametrize("order", [["good", "bad"], ["bad", "good"]])
def test_each_has_its_own_imports(order):
    for folder, a in (("good", 6378137), ("bad", 6378140)):
        Path(folder).mkdir()
        Path(folder, "consts.py").write_text(f"A = {a}")
        Path(folder, "conv.py").write_text(
            "import consts, mine\ndef f(x, y, z): return mine.ok(x.copy(), y, z, consts.A)"
        )
    words = [f"--candidate={folder}/conv.py:f" for folder in order]
    rows, _ = sweep(*words, "--bands", "surface", "--workers", 1, code=1)
    results = dict(zip(rows.method, rows.result, strict=True))
    assert (results["good/conv.py:f"], results["bad/conv.py:f"]) == ("holds", "off")


def test_a_local_module_comes_before_an_installed_one():
    Path("pymap3d.py").write_text("from mine import arrays as ecef2geodetic")
    rows, _ = sweep("--candidate", "pymap3d:ecef2geodetic", "--bands", "gnss")
    assert rows.max_error_m.iloc[-1] < 1e-7


def test_programs():
    assert judged(program=f"x,y,z | {FILTER} .17g | lat,lon,h")[0].startswith("holds")
    assert "are swapped" in judged(program=f"x,y,z | {FILTER} .6f | lon,lat,h")[0]


@pytest.mark.parametrize("spelling", [".6f", ".9g"])
def test_a_program_with_too_few_digits_is_told_so(spelling):
    program = f"x,y,z | {FILTER} {spelling} | lat,lon,h"
    rows, page = sweep("--program", program, "--bands", "surface", code=1)
    assert (rows.method.iloc[-1], rows.result.iloc[-1]) == (program, "too-few-digits")
    assert "Too few digits to judge" in page
    assert "Out of tolerance" not in page


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("raise SystemExit('no licence')", "exits with 1: no licence"),
        ("print(1, 2, 3)", "one line for each"),
        ("while 1: print(9999 * chr(33))", "floods its output"),
        ("import time; time.sleep(600)", "did not return within 2 s"),
    ],
)
def test_a_broken_program(code, expected):
    command = shlex.join([sys.executable, "-S", "-c", code])
    words, _ = judged(
        program=f"x,y,z | {command} | lat,lon,h", timeout=2 if "sleep" in code else 30
    )
    assert words.startswith("fails.")
    assert expected in words


def test_the_documented_libraries_run_without_a_wrapper():
    page = (ROOT / "docs" / "sweep.md").read_text("utf-8")
    named = re.findall(r'--candidate "((?:pymap3d|erfa):.*?)"', page)
    assert len(named) >= 3
    words = [f"--candidate={name}" for name in named]
    rows, _ = sweep("--ellipsoid", "wgs84", *words, "--bands", "surface", "--tolerance", 1e-2)
    assert list(rows.method[3:]) == named
    _, page = sweep(words[0], "--bands", "surface", code=1)
    assert "give --ellipsoid wgs84" in page


@pytest.fixture
def mine(monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    yield importlib.import_module("mine")
    del sys.modules["mine"]


def test_assert_accurate_takes_lambdas_closures_and_signatures(mine):
    quick = {"ellipsoid": "manual", "points": 500, "calls": "arrays"}
    assert_accurate(mine.biased, bands="surface", **quick)
    with pytest.raises(AssertionError, match=r"gnss: off by 0\.25 m at \("):
        assert_accurate(mine.biased, bands=["gnss"], **quick)
    assert_accurate(
        lambda rows: np.transpose(mine.forward(*rows.T)) / 1000,
        signature="([lat,lon,h]) -> [x_km,y_km,z_km]",
        heights=(0, 100),
        **quick,
    )
    with pytest.raises(AssertionError, match=r"(?s)crashes the interpreter.*surface: no result at"):
        assert_accurate(mine.vanishes, bands="surface", **quick)


def test_assert_accurate_judges_the_function_itself_if_a_copy_would_differ(mine):
    quick = {"ellipsoid": "manual", "points": 500, "calls": "arrays", "bands": "surface"}
    lock = threading.Lock()  # which cannot be pickled
    assert_accurate(lambda *xyz: lock and mine.ok(*xyz), **quick)
    mine.A += 1
    with pytest.raises(AssertionError, match="is off"):
        assert_accurate(mine.forward, signature="(lat,lon,h) -> x,y,z", **quick)
