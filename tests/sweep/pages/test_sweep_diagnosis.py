"""What is said of a converter that is off: evidence first, and a line that replays it."""

import ast
import re
import shlex
import shutil
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import numpy as np
import oracle
import pandas as pd
import pytest
from converting import causes, judged_by_name, judged_here, mine, sound, wrong_results
from helpers import DATA, OUT, cli, close, contents

from crosscheck import assert_accurate
from crosscheck.converters.calling import FailingCall, Style
from crosscheck.converters.naming import read_candidates
from crosscheck.converters.signature import read_signature
from crosscheck.diagnosis.comparison import Comparison, table_of
from crosscheck.diagnosis.reference import Reference
from crosscheck.ellipsoid import MANUAL
from crosscheck.sweep.measuring.evidence import TrendKind
from crosscheck.sweep.pages.replay_line import replay_line

FORWARD = "(lat,lon,h) -> x,y,z"
ENU = "(x,y,z,lat0,lon0,h0) -> east,north,up"
QUICK = ["--points", 600, "--lines", 0, "--bands", "surface", "--calls", "arrays"]


def first_table(text):
    """Its rows by name, in order."""
    lines = text.split("difference\n")[1].split("Replay")[0].strip().splitlines()
    return {line.split()[0]: line.split()[1:] for line in lines}


def printed_by(line):
    """The results that a replay line prints, by name."""
    words = shlex.split(line)
    output = subprocess.check_output([sys.executable, *words[1:]], text=True)
    return {name: ast.literal_eval(row) for name, row in re.findall(r"(\w+) (\[.*?\])", output)}


def test_a_difference_of_azimuths_is_taken_the_short_way_round():
    signature = read_signature("(north,east,up) -> azimuth")
    given = np.array([[1000, 1000 * np.tan(np.radians(0.00001)), 0, 50, 30, 0]])
    call = FailingCall(Style.SCALARS, given, found=np.array([np.nan, 359.99981, np.nan]))
    comparison = Comparison.of(Reference(signature.problem, MANUAL), call, 1e-6)
    _, *numbers, mark = table_of(signature, comparison)[-1].split()
    close(numbers, [359.99981, 0.00001, -0.0002], atol=1e-8)
    assert mark == "wrong"


def test_one_whole_diagnosis():
    text, _ = judged_by_name(f"geoid_removed{FORWARD}", calls="arrays", heights=(0, 1000))
    assert text.partition("  Replay")[0].splitlines() == [
        "it is off in the heights 0 … 1 km. Its largest error on a point is 44 m.",
        "  x, y and z are wrong: x by up to 43.5 m; y by up to 43.5 m; z by up to 43.5 m.",
        "  Cause: the input h is taken 43.5 m too low.",
        "  As requested, it received only arrays.",
        "  It was tested on latitudes -90° … 90°, longitudes -180° … 180°, heights 0 … 1 km, "
        "with a tolerance of 1 µm, on the ellipsoid manual.",
        "",
        "  A simple input, off by 43.5 m:",
        "           given     returned     expected    difference",
        "    lat     50.0",
        "    lon     30.0",
        "    h      200.0",
        "    x             3557601.777  3557625.992       -24.215  wrong",
        "    y             2053982.344  2053996.324       -13.981  wrong",
        "    z             4862908.924  4862942.247       -33.323  wrong",
    ]


@pytest.mark.parametrize(
    ("named", "wrong", "cause", "kept"),
    [
        ("backsight(east,north,up) -> azimuth,elevation,range", ["azimuth"], "180° off", []),
        (f"wrong_last_row{ENU}", ["up"], None, []),
        (f"lat_for_lon{FORWARD}", ["x", "y"], None, ["lat", "h"]),
        (f"rough_pi{FORWARD}", ["x", "y", "z"], "3.14159", []),
        (f"forward_in_single{FORWARD}", ["x", "y", "z"], "single precision", []),
    ],
)
def test_the_diagnosis_says_which_results_are_wrong_and_no_more_than_is_true(
    named, wrong, cause, kept
):
    text, judgement = judged_by_name(named, calls="arrays")
    hints = judgement.hints
    assert (wrong_results(judgement), hints.kept_inputs) == (wrong, kept)
    assert (f"{wrong[0]} alone" in text) == (len(wrong) == 1)
    assert ("Converting its results back" in text) == bool(kept)
    assert not (kept and hints.limits)
    assert len(hints.causes) == (1 if cause else 0)
    assert not cause or (cause in causes(judgement) and cause in text)
    assert text.count("Replay") == 2  # of the simple input and of the worst


@pytest.mark.parametrize(
    ("named", "options", "expected", "never"),
    [
        (
            f"normal_from_degrees{FORWARD}",
            {},
            {"the longitude": "SAME", "the height": "SAME", "the latitude": "VANISHES"},
            TrendKind.PROPORTIONAL,
        ),
        (
            f"origin_in_single{ENU}",
            {"bands": "surface,low"},
            {"the range": "SAME", "the azimuth": "SAME", "the origin's latitude": "JUMPS"},
            TrendKind.PROPORTIONAL,
        ),
        (
            "flat(lat,lon,h,lat0,lon0,h0) -> east,north,up",
            {"lengths": (0, 1000), "latitudes": (30, 60)},
            {"the range": "SQUARE"},
            TrendKind.JUMPS,
        ),
        (
            f"wrong_last_row{ENU}",
            {"lengths": (0, 1000)},
            {"the range": "PROPORTIONAL"},
            TrendKind.JUMPS,
        ),
    ],
)
def test_trends_say_what_the_error_follows(named, options, expected, never):
    text, judgement = judged_by_name(named, calls="arrays", **options)
    trends = {trend.quantity: trend.kind for trend in judgement.record.trends}
    assert {quantity: trends[quantity].name for quantity in expected} == expected
    assert never not in trends.values()
    (sentence,) = re.findall("one quantity.*", text)
    key_words = {"SAME": "not change", "JUMPS": "abruptly", "PROPORTIONAL": "proportion"}
    for quantity, kind in expected.items():
        assert re.search(f"{key_words.get(kind, kind.lower())}[^.]* {quantity}", sentence)


def test_misses_on_one_side_of_zero_are_not_worded_as_tiny():
    def raised_in_the_west(s, azimuth, zenith):
        north, east, up = sound("polar", "local", [s, azimuth, zenith])
        return north, east, up + (east < 1e-8)

    signature = "(range,azimuth,zenith) -> north,east,up"
    text, _ = judged_here(raised_in_the_west, signature, calls="arrays")
    assert re.search(r"east ≤ 0 .* nm", text)
    text, _ = judged_here(lambda *xyz: np.abs(mine.ok(*xyz)), "(x,y,z) -> _,_,h", calls="arrays")
    assert "h below 0" in text


def test_a_miss_that_needs_an_array_of_origins_says_so():
    def convert(*given):
        east, north, up = mine.enu(*given)
        return east, north, up + np.ndim(given[3])

    text, judgement = judged_here(convert, ENU, calls="arrays")
    assert judgement.hints.missed_in == (Style.ARRAYS,)
    assert "origin is an array" in text


def test_a_worst_input_on_single_numbers_says_so():
    assert re.search("worst input.* single numbers", judged_by_name("tipped_on_scalars")[0])


def test_results_after_a_single_name_are_passed_over():
    assert not judged_by_name("ok(x,y,z) -> lat")[1].verdict.off
    text, _ = judged_by_name("swapped(x,y,z) -> lat", calls="arrays")
    (replayed,) = printed_by(re.search("Replay: (.*)", text)[1])["lat"]
    close(replayed, float(first_table(text)["lat"][0]), atol=1e-8)


def test_labelled_results_that_cannot_be_read_by_position_get_a_remedy():
    def table_of(x, y, z):
        return pd.DataFrame(dict(zip(("lat", "lon", "h"), mine.ok(x, y, z), strict=True)))

    def named_tuple(x, y, z):
        return namedtuple("Place", "lon lat h")(*mine.swapped(x, y, z))

    text, _ = judged_here(table_of)
    assert re.search("arrays.*DataFrame.*lat, lon, h.*tuple.*single numbers.*ValueError", text)
    assert "in that order" in judged_here(named_tuple)[0]
    assert not judged_here(named_tuple, "(x,y,z) -> lon,lat,h", "arrays")[1].verdict.off


def test_a_tolerance_under_the_spacing_of_doubles_is_blamed_on_no_result():
    text, judgement = judged_by_name("ok", calls="arrays", tolerance=1e-10)
    assert judgement.verdict.rounding() == np.spacing(6.4e6)
    assert re.search("(?s)Rounding.*worst input", text)
    assert not re.search("are wrong|is wrong|Cause", text)


def test_partial_results_are_judged_on_what_they_give():
    look = "look_angles(x,y,z,lat0,lon0,h0) -> "
    assert not judged_by_name(look + "azimuth,elevation", calls="arrays")[1].verdict.off
    text, judgement = judged_by_name(look + "azimuth,zenith", calls="arrays")
    assert wrong_results(judgement) == ["zenith"]
    assert list(first_table(text))[6:] == ["azimuth", "zenith"]
    # Its H is wrong, and is not asked for. Its B is right, and L is 1e-7° off: 11 mm at most.
    _, judgement = judged_here(
        lambda x, y, z: np.transpose(mine.ok(x, y, z)) + np.array([0, 1e-7, 50]),
        "(x,y,z) -> [lat,lon,_]",
        calls="arrays",
    )
    close(judgement.verdict.errors().largest, np.radians(1e-7) * (mine.A + 10e3), atol=1e-7)
    assert re.search("`lon`.*1e-07°", causes(judgement))


def test_the_table_is_in_the_signatures_own_names_order_and_units():
    def convert(lon, lat, h_km):
        x, y, z = mine.forward(np.degrees(lat), np.degrees(lon), h_km * 1000)
        return z / 1000 + 2e-8 * np.cos(h_km), y, x

    with pytest.raises(AssertionError) as raised:
        assert_accurate(
            convert,
            ellipsoid="manual",
            signature="(lon_rad,lat_rad,h_km) -> z_km,y,x",
            latitudes=(34, 72),
            heights=(0, 1000),
            points=300,
            calls="arrays",
        )
    text = str(raised.value)
    rows = first_table(text)
    assert list(rows) == ["lon_rad", "lat_rad", "h_km", "z_km", "y", "x"]
    assert [rows[name] for name in list(rows)[:3]] == [["0.52"], ["0.87"], ["0.2"]]
    x, _, z = oracle.geocentric(*map(oracle.exact, (0.87, 0.52, 200.0)))
    returned, expected, difference = map(float, rows["z_km"][:3])
    close([returned - 2e-8 * np.cos(0.2), expected], float(z) / 1000, atol=1e-10)
    close(difference, 2e-8 * np.cos(0.2), atol=1e-10)
    close(float(rows["x"][1]), float(x), atol=1e-3)
    assert (rows["z_km"][-1], len(rows["x"])) == ("wrong", 3)
    exec(re.search("your function: (.*)", text)[1], {"f": convert})


def test_the_terminal_and_the_page_give_the_same_diagnosis_and_the_candidate_comes_first():
    result = cli("sweep", *QUICK, "--candidate", f"mine.py:geoid_removed{FORWARD}", code=1)
    lines = result.stdout.splitlines()
    assert lines[0].startswith("mine.py:geoid_removed")
    assert len([line for line in lines if "pyproj" in line or "the manual" in line]) == 1
    page = (OUT / "sweep.md").read_text("utf-8").replace("`", "")
    for line in lines[1:-3]:
        assert line.strip().split(" -c ")[-1] in page
    rows, replay = first_table(result.stdout), re.search("Replay: (.*)", result.stdout)[1]
    assert [rows[name] for name in ("lat", "lon", "h")] == [["50.0"], ["30.0"], ["200.0"]]
    found = mine.geoid_removed(*np.array([[50.0], [30.0], [200.0]]))
    assert printed_by(replay) == dict(zip("xyz", map(list, found), strict=True))  # to the last bit


@pytest.mark.parametrize(
    "name",
    ["my-conv.py", "class.py", "v1.2.py", "random.py", "numpy.py", "a b/it's $HOME.py", "ок/2д.py"],
)
def test_a_replay_line_runs_as_printed_whatever_the_files_name(name):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    (path.parent / "beside.py").write_text("THIRD = 1 / 3")
    path.write_text("import beside\ndef f(rows): return 'more', rows * beside.THIRD")
    (candidate,) = read_candidates([f"{name}:f([x,y,z]) -> _,[lat,lon,h]"], [], None, 30)
    call = FailingCall(Style.ARRAYS, np.array([[1.0, 2, 4]]), found=np.zeros(3))
    line = replay_line(candidate, call, for_a_file=False)
    assert printed_by(line) == {"lat_lon_h": [1 / 3, 2 / 3, 4 / 3]}
    if sys.platform != "win32":
        assert "0.3333333333333333" in subprocess.check_output(line, shell=True, text=True)


def test_a_named_function_gets_a_line_for_a_shell_from_assert_accurate(monkeypatch):
    Path("source").mkdir()
    shutil.move("mine.py", "source/kept_apart.py")
    monkeypatch.syspath_prepend("source")
    function = __import__("kept_apart").high_up
    with pytest.raises(AssertionError) as raised:
        assert_accurate(function, ellipsoid="manual", bands="surface", points=100, calls="arrays")
    del sys.modules["kept_apart"]
    text = str(raised.value)
    replayed = printed_by(re.search("Replay: (.*)", text)[1])
    close(replayed["h"], float(first_table(text)["h"][0]), atol=1e-3)


def test_no_file_holds_an_absolute_path(tmp_path):
    Path("reads.py").write_text(
        "import mine\ndef f(x, y, z, grid):\n"
        "    if (z == 0).any(): open(grid)\n    return mine.ok(x, y, z)"
    )
    grid = (tmp_path / "no such" / "grid.tif").as_posix()
    twins = str(DATA / "filter.py"), shutil.copy(DATA / "filter.py", str(tmp_path))
    commands = [[sys.executable, "-S", script, ".3f"] for script in twins]
    programs = [f"--program=x,y,z | {shlex.join(words)} | lon,lat,h" for words in commands]
    function = f"--candidate={tmp_path / 'reads.py'}:f(x,y,z,{grid!r})"
    result = cli("sweep", *QUICK, function, *programs)
    assert (result.exit_code, "FileNotFoundError" in result.stdout) == (1, True)
    assert "| lon,lat,h (2) is off" in result.stdout
    for name, content in contents(OUT).items():
        for folder in (tmp_path, DATA, Path(sys.executable).parent):
            assert folder.as_posix().encode() not in content, name
            assert str(folder).encode() not in content, name
    assert "run_path('reads.py')" in (OUT / "sweep.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("signature", "shape"), [("(x,y,z)", "one-dimensional"), ("([x,y,z])", "per row")]
)
def test_a_verdict_that_holds_says_which_arrays_were_passed(signature, shape):
    sizes = []

    def convert(*arrays):
        sizes.append(len(arrays[0]))
        return mine.ok(*np.column_stack(arrays).T)

    diagnosis, _ = judged_here(convert, signature, calls="arrays", points=9000)
    assert max(sizes) == 9000
    assert re.search(rf"{shape}.* up to 9\s000 points", diagnosis.splitlines()[0])


def test_a_verdict_of_rounding_alone_says_which_style_was_left_out():
    diagnosis, judgement = judged_by_name("scalars", tolerance=1e-10, points=50)
    assert judgement.verdict.rounding()
    assert "only single numbers" in diagnosis
