"""What a report says about a candidate besides its verdict: the hints and the mirror images."""

import math
import re
import shutil
import threading
from pathlib import Path

import mpmath
import numpy as np
import oracle
import pytest
from converting import HostHere, mine
from helpers import DATA, OUT, XYZ, cli, close, refused, report, table

from crosscheck import compare
from crosscheck.converters.host import Host

STATIONS = table(DATA / "stations.csv")[XYZ].to_numpy()
WGS84_E2 = 0.0066943799901413165
ELLIPSOID_HINT = " Check that it uses the ellipsoid that `--ellipsoid` names."
UNITS_HINT = " Check that its results have the units that its signature names."


@pytest.fixture(autouse=True)
def _converters(_in_an_empty_folder):
    shutil.copy(DATA / "student.py", "student.py")
    shutil.copy(DATA / "converters.py", "mine.py")


@pytest.fixture
def here(monkeypatch):
    """Candidates run in this process, as if they had their own. A closure is not copied."""

    def remarks(function, stations=STATIONS[:5], signature="", **options):
        monkeypatch.setattr("crosscheck.converters.naming.pickle.loads", lambda _: function)
        result = compare(stations, candidates={"Mine": (function, signature)}, **options)
        return result.holds, re.findall(r"\*\*Mine\*\*: (.*)", result._repr_markdown_())

    monkeypatch.setattr("crosscheck.converters.answers.Host", HostHere)
    return remarks


def on(a, e2):
    return lambda x, y, z: mine.ok(x, y, z, a, e2)


def changed(change, a=mine.A, e2=mine.E2):
    return lambda x, y, z: change(*mine.ok(x, y, z, a, e2), x, y, z)


def numbers(text):
    return [float(number) for number in re.findall(r"[XYZBLH] = (-?[\d.]+\d)", text)]


def true_at(xyz):
    lat, lon, height = oracle.geodetic(xyz)
    return np.array([mpmath.degrees(lat), mpmath.degrees(lon), height], dtype=float)


# Hints


def test_a_function_on_wgs84_is_off_and_is_told_the_option_that_works():
    page = report("--candidate", "student.py:on_wgs84", code=1)
    assert "It holds at every station with `--ellipsoid wgs84`.\n" in page
    assert "Check that" not in page
    page = report("--candidate", "student.py:on_wgs84", "--ellipsoid", "wgs84")
    assert "**student" not in page  # it is written for single numbers, which needs no note


@pytest.mark.parametrize(
    ("function", "options", "hint"),
    [
        (mine.krassovsky, {}, " It holds at every station with `--ellipsoid krassovsky`."),
        (mine.ok, {"ellipsoid": "wgs84"}, " It holds at every station with `--ellipsoid manual`."),
        (
            on(mine.A, WGS84_E2),
            {"ellipsoid": "krass", "tolerance": 5e-5},
            " It holds at every station with `--ellipsoid wgs84` or `--ellipsoid manual`.",
        ),
        (mine.nameless, {}, ELLIPSOID_HINT),
        (mine.sphere, {}, ELLIPSOID_HINT),
        (mine.radians, {}, UNITS_HINT),
        (mine.kilometres, {}, UNITS_HINT),
        (changed(lambda b, lon, h, *_: (b, lon, h * 1000)), {}, UNITS_HINT),
        (changed(lambda b, lon, h, *_: (b, lon, h / 0.3048)), {}, UNITS_HINT),
        (changed(lambda b, lon, h, *_: (b, np.radians(lon), h)), {}, UNITS_HINT),
        (changed(lambda b, lon, h, *_: (np.radians(b), lon, h)), {}, UNITS_HINT),
        (changed(lambda b, lon, h, *_: (b, lon, h / 1030)), {}, ""),
        (changed(lambda b, lon, h, *_: (np.round(b, 9), np.round(lon, 9), np.round(h, 4))), {}, ""),
        (changed(lambda b, lon, h, *_: (b, lon, np.round(h, 4))), {}, ""),
        (mine.geocentric, {}, ""),
        (mine.swapped, {}, ""),
        (mine.westward, {}, ""),
    ],
)
def test_a_hint_is_given_only_if_it_can_be_true(here, function, options, hint):
    holds, (remark,) = here(function, **options)
    assert not holds
    assert re.sub(r"It is off at stations [^.]*\.", "", remark) == hint


def test_no_ellipsoid_is_named_if_one_station_does_not_hold_on_it(here):
    """The wrong station comes after the rows on which an ellipsoid is tried first."""
    stations = STATIONS[0] + np.outer(np.arange(120), [1e3, 0, 0])
    last = stations[-1, 0]
    for fault in (1e-3, np.nan):

        def function(x, y, z, fault=fault):
            lat, lon, height = mine.ok(x, y, z, mine.A, WGS84_E2)
            return lat, lon, height + np.where(x == last, fault, 0)

        assert here(function, stations)[1][0].endswith("." + ELLIPSOID_HINT)


def test_an_algorithm_that_is_off_at_one_station_gets_no_hint(here):
    assert here(mine.one_step, None) == (False, ["It is off at station POLV."])


@pytest.mark.parametrize(
    ("lat", "lon", "is_in_range"),
    [(0, 999, False), (0, -181, False), (0, 360, True), (2e-11, 0, False), (5e-12, 0, True)],
)
def test_the_ranges_of_b_and_l_hold_on_the_polar_axis_too(here, lat, lon, is_in_range):
    function = changed(lambda b, _, h, *__: (b + np.sign(b) * lat, 0 * b + lon, h))
    failure = "It fails at station 1. There, it gives a B outside ±90°, or an L outside"
    holds, remarks = here(function, [[0, 0, 6356800.0]])
    assert holds is is_in_range
    assert [remark.startswith(failure) for remark in remarks] == [True] * (not is_in_range)


# Mirror images


def test_a_lost_quadrant_is_a_finding_and_changes_no_verdict():
    page = report("--candidate", "student.py:no_quadrant", "--ellipsoid", "wgs84")
    assert re.search(r"is off at mirror images .*, all with X < 0\. .* L is 180° off", page)
    rows = table(OUT / "candidates.csv").query("method == 'student.py:no_quadrant'")
    assert list(rows.result) == ["holds"] * 15


@pytest.mark.parametrize(
    ("signs", "offset", "words"),
    [
        ((-1, 1, 1), (0.5, 0, 3), "X < 0, Y > 0 and Z > 0. .* B is 0.5° off"),
        ((1, -1, 1), (1e-6, -2e-3, 3), "Y < 0, X > 0 and Z > 0. .* L is 7.2″ off"),
        ((1, 1, -1), (1e-6, 2e-6, -3), "Z < 0, X > 0 and Y > 0. .* H is 3 m off"),
        ((-1, -1, 1), (0, 0, 2e-6), "X < 0, Y < 0 and Z > 0. .* H is 2 µm off"),
        ((-1, 1, -1), (0, -300, 0), "X < 0, Z < 0 and Y > 0. .* L is 60° off"),
        ((1, -1, -1), (0, 0, 1), "Y < 0, Z < 0 and X > 0. .* H is 1 m off"),
        ((-1, -1, -1), (0, 0, 1), "X < 0, Y < 0 and Z < 0. .* H is 1 m off"),
    ],
)
def test_each_octant_is_tried_and_the_example_is_true(here, signs, offset, words):
    def change(lat, lon, height, *xyz):
        inside = np.all([sign * c > 0 for sign, c in zip(signs, xyz, strict=True)], axis=0)
        return lat + offset[0] * inside, lon + offset[1] * inside, height + offset[2] * inside

    holds, (remark,) = here(changed(change))
    assert holds
    assert re.search(f"but is off at .*, all with {words}", remark)
    xyz, found, expected = np.reshape(numbers(remark), (3, 3))
    close(xyz, STATIONS[0] * signs, atol=0)
    for values, true in ((expected, true_at(xyz)), (found, true_at(xyz) + offset)):
        close(values[:2], true[:2], atol=1e-12)
        close(values[2], true[2], atol=1e-7)


@pytest.mark.parametrize(
    ("function", "signature"),
    [
        (mine.ok, ""),
        (mine.scalars, ""),
        (mine.eastward, ""),
        (mine.arctangent, "-> lat,_,h"),
        (lambda x, y, z: mine.radians(x * 1e3, y * 1e3, z * 1e3), "(x_km,y_km,z_km) -> lat_rad"),
    ],
)
def test_a_function_that_is_right_everywhere_gets_no_remark(here, function, signature):
    assert here(function, signature=signature) == (True, [])


def test_the_example_shows_only_what_is_returned_and_keeps_the_candidates_longitudes(here):
    function = changed(lambda b, lon, h, x, y, z: (b, lon % 360, h + (y < 0)))
    _, (remark,) = here(function, signature="-> _,lon,h")
    _, lon, height = true_at(STATIONS[0] * [1, -1, 1])
    close(numbers(remark)[3:], [lon + 360, height + 1, lon + 360, height], atol=1e-7)
    assert "all with Y < 0. " in remark


def test_an_exception_and_a_wrong_result_are_separate_findings(here):
    def function(x, y, z):
        if z < 0:
            raise ValueError("a <b>southern</b> point")
        return mine.arctangent(x, y, z)

    holds, (off, failed) = here(function)
    assert holds
    assert re.search("is off .* all with X < 0 and Z > 0. ", off)
    assert re.search(r"fails .* all with Z < 0\. .*, it raises ValueError: a \\<b", failed)
    south = STATIONS[0] * [1, 1, -1]
    close(numbers(failed), [*south, *true_at(south)], atol=1e-7)


def test_faults_with_no_sign_in_common_name_none(here):
    function = changed(lambda b, lon, h, x, y, z: (b, lon, h + (x * y < 0)))
    assert "other signs). At X" in here(function)[1][0]


def test_a_long_list_is_sampled_and_a_zero_keeps_its_sign(here):
    seen = set()

    def function(x, y, z):
        seen.add((math.fsum([x]), str(y), z))
        return mine.ok(x, y, z)

    stations = [[4e6 + step, 0, 5e6] for step in range(200)]
    assert here(function, stations) == (True, [])
    assert (len(seen), {y for _, y, _ in seen}) == (200 + 3 * 50, {"0.0"})
    assert min(x for x, _, _ in seen) == -4e6 - 196


def test_no_mirror_image_is_tried_in_the_callers_own_process():
    lock = threading.Lock()  # it cannot be copied, so a hang could not be stopped
    result = compare(STATIONS[:2], candidates={"Mine": lambda *xyz: lock and mine.arctangent(*xyz)})
    assert (result.holds, "mirror" in repr(result)) == (True, False)


@pytest.mark.parametrize(
    ("mischief", "words"),
    [("os._exit(7)", "crashes the interpreter"), ("time.sleep(600)", "did not return within")],
)
@pytest.mark.once
def test_a_crash_or_a_hang_at_a_mirror_image_loses_nothing_else(monkeypatch, mischief, words):
    monkeypatch.setattr("crosscheck.cli.options.TIMEOUT", 1.0)
    Path("bad.py").write_text(
        "import os, time, numpy, mine\n"
        "def f(x, y, z):\n"
        f"    if numpy.any((x == {-STATIONS[1, 0]}) & (y > 0) & (z > 0)): {mischief}\n"
        "    lat, lon, h = mine.ok(x, y, z)\n"
        "    return abs(lat), lon, h\n"
    )
    off, failed = re.findall(r"\*\*bad.py:f\*\*: (.*)", report("--candidate", "bad.py:f"))
    assert re.search("all with Z < 0. .* B is 101° off", off)
    assert re.search(f"but fails .*Z = [\\d.]+, it {words}", failed)
    close(numbers(failed)[:3], STATIONS[1] * [-1, 1, 1], atol=0)
    assert set(table(OUT / "candidates.csv").query("method == 'bad.py:f'").result) == {"holds"}


# Calls


def test_a_hang_in_compare_gets_the_whole_timeout_once(monkeypatch):
    timeouts, wait = [], Host._wait

    def shortened(self, timeout, extra=None):
        if extra is None:  # it is loading
            return wait(self, timeout)
        try:
            return wait(self, 0.5)
        except Exception:
            timeouts.append(timeout)
            raise

    def function(x, y, z):
        if float(x) == 0:
            threading.Event().wait()
        return 0, 0, x - 6378137

    monkeypatch.setattr(Host, "_wait", shortened)
    result = compare([[6378137, 0, 0], [0, 6378137, 0]], candidates={"Mine": function})
    assert list(result.candidates.result[3::4]) == ["holds", "failed"]
    assert (timeouts[0], set(timeouts[1:])) == (30, {1})


@pytest.mark.parametrize(
    ("source", "cause", "is_a_script"),
    [
        ("import sys; sys.exit()", "SystemExit.", True),
        ("x = input('X? ')", "EOFError", True),
        ("open('points.txt')", "FileNotFoundError", True),
        ("import absent_library", "ModuleNotFoundError", False),
        ("def f(:", "SyntaxError", False),
    ],
)
def test_a_script_is_told_that_it_runs_code_on_import(source, cause, is_a_script):
    Path("script.py").write_text(source)
    result = cli("report", "--candidate", "script.py:f")
    refused(result, "cannot import script.py", cause)
    for words in ("runs code on import", 'if __name__ == "__main__":'):
        assert (words in result.stderr) is is_a_script


def test_a_station_with_a_zero_coordinate_removes_no_hint(here):
    stations = np.vstack([STATIONS[:4], [6378237, 0, 0]])
    in_radians = changed(lambda lat, lon, h, *_: (np.radians(lat), np.radians(lon), h))
    assert here(on(6378000, 0.0066), stations)[1][0].endswith(ELLIPSOID_HINT)
    assert here(in_radians, stations)[1][0].endswith(UNITS_HINT)
