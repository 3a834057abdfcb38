"""What a report says about a candidate besides its verdict: the cause and the mirror images."""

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
NO_CAUSE = "These stations do not show the cause."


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
        with_its_table = r"\*\*Mine\*\*: (.*(?:\n\n?    .*)*)"
        return result.holds, re.findall(with_its_table, result._repr_markdown_())

    monkeypatch.setattr("crosscheck.converters.answers.Host", HostHere)
    return remarks


def on(a, e2):
    return lambda x, y, z: mine.ok(x, y, z, a, e2)


def changed(change, a=mine.A, e2=mine.E2):
    return lambda x, y, z: change(*mine.ok(x, y, z, a, e2), x, y, z)


def example(remark):
    """The numbers in each row of its table, by the row's name."""
    rows = [line.split() for line in remark.split("difference\n")[1].splitlines()]
    return {name: [float(c) for c in cells if c not in ("wrong", "–")] for name, *cells in rows}


def given_in(remark):
    return [example(remark)[name][0] for name in "xyz"]


def true_at(xyz):
    lat, lon, height = oracle.geodetic(xyz)
    return np.array([mpmath.degrees(lat), mpmath.degrees(lon), height], dtype=float)


# Causes


def test_a_function_on_wgs84_is_off_and_is_told_the_option_that_works():
    page = report("--candidate", "student.py:on_wgs84", code=1)
    assert "Cause: its ellipsoid is wgs84; give --ellipsoid wgs84.\n" in page
    page = report("--candidate", "student.py:on_wgs84", "--ellipsoid", "wgs84")
    assert "**student" not in page  # it is written for single numbers, which needs no note


@pytest.mark.parametrize(
    ("function", "options", "words"),
    [
        (mine.ok, {"ellipsoid": "wgs84"}, "give --ellipsoid manual."),
        (changed(lambda b, lon, h, *_: (b, lon, h / 0.3048)), {}, "`h` is returned in feet."),
        (
            changed(lambda b, lon, h, *_: (b, np.radians(lon), h)),
            {},
            "`lon` is returned in radians",
        ),
        (changed(lambda b, lon, h, *_: (b, lon, h + 1e-6 * h**2)), {}, NO_CAUSE),
        (lambda x, y, z: mine.ok(x, y, abs(z)), {"stations": STATIONS * [1, 1, -1]}, NO_CAUSE),
        (changed(lambda b, lon, h, *_: (b, lon, h + 3e-9)), {"tolerance": 1e-10}, NO_CAUSE),
    ],
)
def test_a_cause_is_given_only_if_the_stations_show_it(here, function, options, words):
    holds, (_, cause) = here(function, **options)
    assert not holds
    assert words in cause


def test_no_cause_is_named_that_one_station_of_many_contradicts(here):
    stations = STATIONS[0] + np.outer(np.arange(1000), [1e2, 0, 0])

    def function(x, y, z):
        lat, lon, height = mine.ok(x, y, z, mine.A, WGS84_E2)
        return lat, lon, height + np.where(x == stations[500, 0], 1e-3, 0)

    assert here(function, stations)[1][-1].startswith(NO_CAUSE)


def test_an_algorithm_that_is_off_at_one_station_gets_an_example_and_no_cause(here):
    holds, (off, cause) = here(mine.one_step, None)
    assert (holds, cause.startswith(NO_CAUSE)) == (False, True)
    assert off.startswith("It is off at station POLV.")
    close(example(off)["lat"][1], true_at(given_in(off))[0], atol=1e-13)


@pytest.mark.parametrize(
    ("lat", "lon", "is_in_range"),
    [(0, 999, False), (0, -181, False), (0, 360, True), (2e-11, 0, False), (5e-12, 0, True)],
)
def test_the_ranges_of_b_and_l_hold_on_the_polar_axis_too(here, lat, lon, is_in_range):
    function = changed(lambda b, _, h, *__: (b + np.sign(b) * lat, 0 * b + lon, h))
    failure = r"It fails at station 1. There, it gives `(lat|lon)` = \S+, which is out of range."
    holds, remarks = here(function, [[0, 0, 6356800.0]])
    assert holds is is_in_range
    assert [bool(re.fullmatch(failure, remark)) for remark in remarks] == [True] * (not is_in_range)


# Mirror images


def test_a_lost_quadrant_fails_the_run_although_every_station_holds():
    page = report("--candidate", "student.py:no_quadrant", "--ellipsoid", "wgs84", code=1)
    assert re.search(r"is off at mirror images .*, all with X < 0\. ", page)
    assert "Cause: `lon` has lost its quadrant" in page
    rows = table(OUT / "candidates.csv").query("method == 'student.py:no_quadrant'")
    assert list(rows.result) == ["holds"] * 15


def test_a_number_that_is_out_of_range_at_a_mirror_image_is_a_wrong_number(here):
    holds, (remark, _) = here(changed(lambda b, lon, h, x, y, z: (b + 400 * (z < 0), lon, h)))
    assert not holds
    close(example(remark)["lat"][2], 400, atol=1e-8)


@pytest.mark.parametrize(
    ("signs", "offset", "words"),
    [
        ((-1, 1, 1), (0.5, 0, 3), "X < 0, Y > 0 and Z > 0"),
        ((1, -1, 1), (1e-6, -2e-3, 3), "Y < 0, X > 0 and Z > 0"),
        ((1, 1, -1), (1e-6, 2e-6, -3), "Z < 0, X > 0 and Y > 0"),
        ((-1, -1, 1), (0, 0, 2e-6), "X < 0, Y < 0 and Z > 0"),
        ((-1, 1, -1), (0, -60, 0), "X < 0, Z < 0 and Y > 0"),
        ((1, -1, -1), (0, 0, 1), "Y < 0, Z < 0 and X > 0"),
        ((-1, -1, -1), (0, 0, 1), "X < 0, Y < 0 and Z < 0"),
    ],
)
def test_each_octant_is_tried_and_the_example_is_true(here, signs, offset, words):
    def change(lat, lon, height, *xyz):
        inside = np.all([sign * c > 0 for sign, c in zip(signs, xyz, strict=True)], axis=0)
        return lat + offset[0] * inside, lon + offset[1] * inside, height + offset[2] * inside

    holds, (remark, cause) = here(changed(change))
    assert (holds, cause.startswith(NO_CAUSE)) == (False, True)
    assert re.search(f"but is off at .*, all with {words}", remark)
    close(given_in(remark), STATIONS[0] * signs, atol=0)
    shown = zip(
        ("lat", "lon", "h"), true_at(given_in(remark)), offset, (1e-8, 1e-8, 1e-3), strict=True
    )
    for name, true, difference, last_digit in shown:
        close(example(remark)[name], [true + difference, true, difference], atol=last_digit)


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
    _, (remark, _) = here(function, signature="-> _,lon,h")
    assert list(example(remark)) == ["x", "y", "z", "lon", "h"]
    lon = true_at(STATIONS[0] * [1, -1, 1])[1] + 360
    close(example(remark)["lon"], [lon, lon, 0], atol=1e-8)
    assert "all with Y < 0. " in remark


def test_an_exception_and_a_wrong_result_are_separate_findings(here):
    def function(x, y, z):
        if z < 0:
            raise ValueError("a <b>southern</b> point")
        return mine.arctangent(x, y, z)

    holds, (failed, off, _) = here(function)
    assert not holds
    assert re.search("is off .* all with X < 0 and Z > 0. ", off)
    assert re.search(r"fails .* all with Z < 0\. .*, it raises ValueError: a \\<b", failed)
    south = STATIONS[0] * [1, 1, -1]
    close(given_in(failed), south, atol=0)
    close(example(failed)["lat"], true_at(south)[0], atol=1e-8)


def test_faults_with_no_sign_in_common_name_none(here):
    function = changed(lambda b, lon, h, x, y, z: (b, lon, h + (x * y < 0)))
    assert "other signs). For example" in here(function)[1][0]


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
    assert (result.holds, "Not checked: Mine at mirror" in repr(result)) == (True, True)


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
    _, failed, off, _ = report("--candidate", "bad.py:f", code=1).split("**bad.py:f**: ")
    assert "all with Z < 0. " in off
    assert re.search(f"but fails .*, it {words}", failed)
    close(given_in(failed.strip()), STATIONS[1] * [-1, 1, 1], atol=0)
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


def test_a_station_with_a_zero_coordinate_removes_no_cause(here):
    stations = np.vstack([STATIONS[:4], [6378237, 0, 0]])
    in_radians = changed(lambda lat, lon, h, *_: (np.radians(lat), np.radians(lon), h))
    assert "another ellipsoid, with a = 6378000.0" in here(on(6378000, 0.0066), stations)[1][-1]
    assert "gives radians" in here(in_radians, stations)[1][-1]
