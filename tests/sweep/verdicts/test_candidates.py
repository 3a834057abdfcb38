"""Other people's converters: no false "holds", no spoilt run, and no false cause."""

import re
import shlex
import subprocess
import sys
from math import inf
from pathlib import Path

import pytest
from converting import causes, judged_by_name, judged_here, wrong_results
from converting import mine as converters
from helpers import DATA, OUT, ROOT, cli, close, rendered, sweep, table

from crosscheck import ManualSolver
from crosscheck.converters.naming import read_candidates
from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.sweep.measuring.evidence import Habit
from crosscheck.sweep.pages.diagnosis import diagnosis_of
from crosscheck.sweep.space.plan import Plan, choose_bands
from crosscheck.sweep.verdicts.all_methods import judge_all

ENU = "(x,y,z,lat0,lon0,h0) -> east,north,up"
FILTER = shlex.join([sys.executable, "-S", "-E", str(DATA / "filter.py")])


def hosted(function="", program="", timeout=30):
    """As `judged_here`, but it runs in a process of its own."""
    plan = Plan(MANUAL, 1e-6, 3000, bands=choose_bands("surface"))
    functions, programs = ([f"mine.py:{function}"], []) if function else ([], [program])
    (judgement,) = judge_all(plan, read_candidates(functions, programs, None, timeout), 1)
    return diagnosis_of(judgement).as_text(), judgement


def judged(named, **options):
    return judged_by_name(named, points=3000, **options)[1]


def replayed(line):
    words = shlex.split(line)
    return subprocess.run([sys.executable, *words[1:]], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("function", "ruled_out", "habits"),
    [
        ("scalars", ["arrays"], set()),
        ("arrays", ["single numbers"], set()),
        ("eastward", [], {Habit.LONGITUDES_TO_360}),
        ("vandal", [], {Habit.CHANGES_ARGUMENTS}),
        ("forward(lat,lon,h) -> x,y,z", [], set()),
        (f"enu{ENU}", [], set()),
        ("aer(east,north,up) -> azimuth,elevation,range", [], set()),
    ],
)
@pytest.mark.once
def test_sound_ones_hold(function, ruled_out, habits):
    judgement = judged(function)
    assert (judgement.verdict.off, judgement.record.habits) == ([], habits)
    assert [call.style for call in judgement.record.ruled_out] == ruled_out
    assert len(diagnosis_of(judgement).findings) == 2 * len(ruled_out) + len(habits)


@pytest.mark.parametrize(
    ("function", "style", "complaint"),
    [
        ("high_on_arrays", "arrays", None),
        ("tipped_on_scalars", "single numbers", None),
        ("one_norm", "arrays", None),
        ("shy_alone", "single numbers", "ZeroDivisionError"),
        ("shy_together", "arrays", "ZeroDivisionError"),
        ("one_sign", "arrays", "ValueError: mixed signs"),
        (f"one_origin_only{ENU}", "arrays with one origin", None),
    ],
)
@pytest.mark.once
def test_a_fault_in_one_style_is_found_there(function, style, complaint):
    judgement = judged(function)
    assert (judgement.verdict.off, judgement.hints.missed_in) == (["surface"], (style,))
    assert f"only on {style.partition(' with')[0]}" in diagnosis_of(judgement).as_text()
    failure = judgement.record.failure
    assert complaint in failure.complaint if complaint else failure is None


@pytest.mark.parametrize(
    ("function", "wrong", "quantity", "ends", "atol"),
    [
        ("shy_alone", [], "√(x² + y²)", (0, 0), 0),
        ("x_zero", ["lon"], "x", (0, 0), 0),
        ("y_zero", ["lon"], "y", (0, 0), 0),
        ("minus_zero", ["h"], "z", (0, 0), 0),
        ("diagonal", ["h"], "|x| − |y|", (0, 0), 0),
        ("near_45", ["h"], "lat", (45, 45), 1.01e-7),
        ("sign_lost", ["h"], "h", (-1e-3, 0), 1e-4),
        ("ridge", ["h"], "lat", (37.123, 37.123), 4e-3),
        ("southern_nan", ["h"], "z", (-inf, 0), 1e-9),
        (
            "blind_nearby(east,north,up) -> azimuth,elevation,range",
            ["range", "azimuth", "elevation"],
            "|east|",
            (1e-6, 1e-3),
            1e-5,
        ),
    ],
)
@pytest.mark.once
def test_a_fault_on_a_thin_set_is_found_and_located(function, wrong, quantity, ends, atol):
    judgement = judged(function)
    limit = judgement.hints.limits[0]
    assert (judgement.verdict.off, causes(judgement)) == (["surface"], "")
    assert wrong_results(judgement) == wrong
    assert limit.quantity == quantity
    close([limit.low, limit.high], ends, atol=atol)
    assert f"has {quantity} " in diagnosis_of(judgement).as_text()


@pytest.mark.parametrize(
    ("function", "key_words"),
    [
        ("high_on_arrays", ["`h`", "100 m too large"]),
        ("radians", ["gives radians"]),
        ("kilometres", ["`h`", "kilometres"]),
        ("swapped", ["results `lat` and `lon`", "swapped"]),
        ("axes_swapped", ["90° minus", "inputs `x` and `y`"]),
        ("westward", ["`lon`", "sign", "`y`"]),
        ("arctangent", ["`lon`", "quadrant", "arctangent"]),
        ("single", ["works in single precision"]),
        ("geocentric", ["`lat`", "geocentric latitude"]),
        ("reduced", ["`lat`", "reduced latitude"]),
        (f"from_the_target{ENU}", ["exchanged"]),
        ("origin_at_sea_level(x,y,z,x0,y0,z0) -> east,north,up", ["origin's height", "zero"]),
        ("krassovsky", ["--ellipsoid krassovsky"]),
        ("no_iteration", ["`lat`", "first approximation", "stop-at-b0"]),
        ("nameless", ["6378000.0000", "290.00000"]),
        ("sphere", ["sphere", "6371000 m"]),
        ("forward(lat_rad,lon_rad,h) -> x,y,z", ["takes degrees"]),
        (f"tilted{ENU}", ["horizon", "geocentric latitude"]),
        (f"transposed{ENU}", ["transposed"]),
        (f"only_turned{ENU}", ["only rotates"]),
        ("turned_at_the_target(lat,lon,h,lat0,lon0,h0) -> east,north,up", ["horizon", "target"]),
        (f"enu{ENU.replace('east,north,up', 'north,east,down')}", ["gives east, north, up"]),
        (f"one_origin_only{ENU}", ["`up`", "1 m too large", "`h0`"]),
        ("aer(east,north,up) -> azimuth,zenith,range", ["`zenith`", "elevation"]),
    ],
)
@pytest.mark.once
def test_faults_are_found_and_named(function, key_words):
    """Each cause that is named has one of the key words, and together they have them all."""
    judgement = judged(function)
    assert judgement.verdict.off == ["surface"]
    assert [words for words in key_words if words not in causes(judgement)] == []
    for cause in judgement.hints.causes:
        assert any(words in cause.clause for words in key_words), cause.clause


@pytest.mark.parametrize(
    ("function", "wrong", "key_words"),
    [("wound_up", "lon", "out of range"), ("southern_nan", "h", "nan")],
)
def test_a_result_that_cannot_be_used_is_a_failure_with_no_cause(function, wrong, key_words):
    judgement = judged(function, calls="arrays")
    errors = judgement.verdict.errors()
    assert (errors.failures > 1000, errors.beyond, causes(judgement)) == (True, 0, "")
    assert wrong_results(judgement) == [wrong]
    assert key_words in diagnosis_of(judgement).findings[0]


def test_a_methods_own_small_error_is_given_no_cause():
    judgement = judged("one_step", bands="surface,low", calls="arrays")
    limit = judgement.hints.limits[0]
    assert (causes(judgement), wrong_results(judgement)) == ("", ["lat"])
    assert (limit.quantity, limit.high) == ("h", inf)
    assert limit.low > 10e3


def test_a_verdict_does_not_depend_on_the_causes(monkeypatch):
    monkeypatch.setattr("crosscheck.diagnosis.causes.SIMPLEST_FIRST", [])
    judgement = judged("rounded", calls="arrays")
    assert (judgement.verdict.result("surface"), causes(judgement)) == ("too-few-digits", "")


def test_round_heights_are_not_taken_for_single_precision():
    plan = Plan(Ellipsoid.parse("wgs84"), 1e-6, 3000, bands=choose_bands("gnss"))
    erfa = read_candidates(["erfa:gc2gd(1, [x,y,z]) -> lon_rad,lat_rad,h"], [], "arrays", 30)
    (judgement,) = judge_all(plan, erfa, 1)
    assert (judgement.hints.worst is not None, judgement.hints.causes) == (True, [])


def test_a_half_turn_too_many_is_no_lost_quadrant_and_no_convention():
    text, judgement = judged_here(converters.quadrant_twice)
    assert (judgement.hints.causes, judgement.record.habits) == ([], set())
    assert list(judgement.hints.wrong.counts > 0) == [False, True, False]
    assert "by 180°" in text


def test_calls_overrules():
    assert not judged("high_on_arrays", calls="scalars").verdict.off
    assert not judged("tipped_on_scalars", calls="arrays").verdict.off
    assert judged("arrays", calls="both").hints.missed_in == ("single numbers",)


def test_the_replay_shows_a_miss_that_needs_another_point_beside_it():
    text, judgement = judged_here(converters.first_decides, name="first_decides", calls="arrays")
    assert len(judgement.record.worst.batch) == 2
    height = eval(replayed(re.search("Replay: (.*)", text)[1]).stdout.partition(" h ")[2])[1]
    close(height, ManualSolver().to_geodetic(judgement.record.worst.batch[1]).height + 1, atol=1e-3)


def test_an_error_that_a_replay_would_not_show_is_said_to_need_earlier_calls():
    text, judgement = hosted(f"first_origin_kept{ENU}")
    assert judgement.record.is_unrepeatable
    assert "earlier calls" in text
    assert "one quantity" not in text


def test_one_that_prints_still_holds():
    assert not hosted("chatty")[1].verdict.off


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        ("sleeps", "within 2 s"),
        ("crashes", "crashes"),
        ("vanishes", "exit code 0"),
        ("floods", "more than 50 MB"),
        ("leaves", "SystemExit: 3"),
        ("nothing", "NoneType"),
    ],
)
def test_mischief_is_the_candidates_failure(function, expected):
    text, judgement = hosted(function, timeout=2 if function == "sleeps" else 30)
    assert (judgement.verdict.off, judgement.verdict.is_halted) == (["surface"], True)
    assert expected in text
    if function in ("sleeps", "crashes", "vanishes", "floods"):
        close(judgement.record.halt.batch[:, :2], [[0, 0]], atol=0)


@pytest.mark.once
def test_the_literal_stop_rule_sticks_on_the_input_that_is_shown():
    words, _ = hosted("formula_2", timeout=2)
    assert "did not return" in words
    line = re.findall("Replay: (.*)", words)[-1]
    with pytest.raises(subprocess.TimeoutExpired):
        subprocess.run([sys.executable, *shlex.split(line)[1:]], timeout=3)


@pytest.mark.once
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
    assert re.search("loads.*exit code 9", result.stdout)
    line = re.findall("Replay: (.*shy_together.*)", result.stdout)[0]
    assert "ZeroDivisionError" in replayed(line).stderr
    html = rendered((OUT / "sweep.md").read_text("utf-8"))
    assert "on the &lt;axis&gt;" in html
    assert line.partition(" -c ")[2].replace('"', "&quot;") in html


@pytest.mark.once
def test_no_safe_height_is_given_that_a_miss_contradicts():
    words = ["--candidate", "mine.py:z_zero", "--candidate", "mine.py:biased"]
    rows, page = sweep(*words, "--bands", "surface,low", code=1, points=6000)
    assert "z = 0" in page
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
    assert not hosted(program=f"x,y,z | {FILTER} .17g | lat,lon,h")[1].verdict.off
    assert "swapped" in causes(hosted(program=f"x,y,z | {FILTER} .6f | lon,lat,h")[1])
    assert not hosted(program=f"x,y,z | {FILTER} .17g | lat")[1].verdict.off


@pytest.mark.once
@pytest.mark.parametrize("spelling", [".6f", ".9g"])
def test_a_program_with_too_few_digits_is_told_so(spelling):
    program = f"x,y,z | {FILTER} {spelling} | lat,lon,h"
    rows, page = sweep("--program", program, "--bands", "surface", code=1)
    assert (
        rows.method.iloc[-1].replace("'", "").endswith(f" -S -E filter.py {spelling} | lat,lon,h")
    )
    assert rows.result.iloc[-1] == "too-few-digits"
    assert "Too few digits to judge" in page
    assert "Out of tolerance" not in page


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("raise SystemExit('no licence')", "exits with 1: no licence"),
        ("print(1, 2, 3)", "one line for each"),
        ("while 1: print(9999 * chr(33))", "more than 50 MB"),
        ("import time; time.sleep(600)", "did not return within 2 s"),
    ],
)
def test_a_broken_program(code, expected):
    command = shlex.join([sys.executable, "-S", "-c", code])
    _, judgement = hosted(
        "", f"x,y,z | {command} | lat,lon,h", timeout=2 if "sleep" in code else 30
    )
    assert judgement.verdict.off == ["surface"]
    assert expected in judgement.record.halt.complaint


def test_the_documented_libraries_run_without_a_wrapper():
    page = (ROOT / "docs" / "sweep.md").read_text("utf-8")
    named = re.findall(r'--candidate "((?:pymap3d|erfa):.*?)"', page)
    assert len(named) >= 3
    words = [f"--candidate={name}" for name in named]
    rows, _ = sweep("--ellipsoid", "wgs84", *words, "--bands", "surface", "--tolerance", 1e-2)
    assert list(rows.method[3:]) == named
    _, page = sweep(words[0], "--bands", "surface", code=1)
    assert "give --ellipsoid wgs84" in page
    assert "earlier calls" not in page


def test_a_hang_at_the_pole_does_not_hide_the_ordinary_points_and_the_remedy_works():
    words = ["--candidate", f"{DATA / 'student.py'}:in_radians", "--bands", "surface"]
    _, page = sweep(*words, "--timeout", 1, code=1)
    assert re.search("did not return.*latitude -?90°.*gives radians", page, re.S)
    remedy = re.search("for example `(.*?)`", page)[1].split()
    rows, page = sweep(*words, *remedy, code=1)
    assert (rows.failures.iloc[-1], "gives radians" in page) == (0, True)


def test_a_crash_at_the_pole_leaves_the_error_at_the_ordinary_points():
    assert re.search(r"ordinary random points .* is [\d.]+ nm", hosted("vanishes")[0])


@pytest.mark.parametrize(
    ("function", "signature"),
    [
        (
            converters.altered(lambda b, lon, h, x, y, z: (b, 999 if x == y == 0 else lon, h)),
            "",
        ),
        (
            lambda e, n, u: (
                (999, *converters.aer(e, n, u)[1:]) if e == n == 0 else converters.aer(e, n, u)
            ),
            "(east,north,up) -> azimuth,elevation,range",
        ),
    ],
)
def test_an_angle_must_be_in_its_range_where_it_is_undefined_too(function, signature):
    text, judgement = judged_here(function, signature, calls="scalars", points=200)
    assert (judgement.verdict.off, judgement.verdict.errors().beyond) == (["surface"], 0)
    assert "= 999.0, which is out of range" in text
