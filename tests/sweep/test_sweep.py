"""`crosscheck sweep` and `assert_accurate`."""

import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import oracle
import pytest
from helpers import ROOT, cli, close, contents, refused, table

from crosscheck import ManualSolver, ProjSolver, Referee, assert_accurate
from crosscheck.ellipsoid import MANUAL
from crosscheck.solvers.stop_rule import Stop
from crosscheck.sweep import sampling
from crosscheck.sweep.summaries import Errors

OUT = Path("reports")
WORST = ["worst_x_m", "worst_y_m", "worst_z_m"]
CANDIDATES = """
import math, sys, time, pathlib
import numpy as np
from crosscheck import ManualSolver

def good(x, y, z):
    lat, lon, height = ManualSolver().to_geodetic(np.stack([x, y, z], axis=-1))
    return np.degrees(lat), np.degrees(lon), height

def scalar(x, y, z):
    return good(math.fsum([x]), y, z)

def eastward(x, y, z):
    lat, lon, height = good(x, y, z)
    return lat, lon % 360, height

def one_norm(x, y, z):
    return good(np.linalg.norm([x, y]) + 0 * z, 0 * z, z)[0], good(x, y, z)[1], good(x, y, z)[2]

def vandal(x, y, z):
    result = good(x, y, z)
    x *= 0
    return result

def shy(x, y, z):
    if ((x == 0) & (y == 0)).any():
        raise ZeroDivisionError("on the <axis>")
    return good(x, y, z)

def southern_nan(x, y, z):
    lat, lon, height = good(x, y, z)
    return lat, lon, np.where(z < 0, np.nan, height)

def biased(x, y, z):
    lat, lon, height = good(x, y, z)
    return lat, lon, height + np.where(height > 15e3, 0.25, 0)

def leaves(x, y, z):
    sys.exit(3)

def nothing(x, y, z):
    pass

def stuck(x, y, z):
    pathlib.Path("started").touch()
    time.sleep(600)
"""


@pytest.fixture(autouse=True)
def _candidates(_in_an_empty_folder):
    Path("mine.py").write_text(CANDIDATES)


def sweep(*words, code=0, points=1200):
    result = cli("sweep", "--points", points, "--lines", 0, *words)
    assert result.exit_code == code, result.output
    return table(OUT / "sweep.csv"), (OUT / "sweep.md").read_text("utf-8")


@pytest.mark.figures
def test_the_sweep_finds_the_known_facts_and_its_worst_inputs_replay():
    rows, page = sweep("--lines", 2000, points=300_001)
    assert set(rows.groupby("method").points.sum()) == {300_001}
    assert not rows.failures.any()
    assert re.search(r"1(\.1)? µm at 10 km, 1\.5 mm at 400 km and 0\.25 m at 20 200 km", page)
    assert re.search(r"pyproj has a step near the pole.* 3(\.\d)? µm at 6(\.\d)? m from", page)
    assert 0.1 < float(re.search(r"Formula 2 cycles\*\* on ([\d.]+) %", page)[1]) < 0.35
    for row in rows.itertuples():
        xyz = [getattr(row, column) for column in WORST]
        if row.method == "pyproj":
            found = ProjSolver().to_geodetic(xyz)
        else:
            found = ManualSolver().to_geodetic(xyz, formula=int(row.method[-1]))
        # The metric is linear in the angles; at metres, its second order shows.
        close(row.max_error_m, oracle.miss(xyz, found), atol=1e-15 + 1e-5 * row.max_error_m**2)

    def leads(text):
        return re.findall(r"^(?:\d\. |- )?\*\*(?!Formula 1)(.+?)\*\*", text, re.MULTILINE)

    assert leads(page) == leads((ROOT / "reports" / "sweep.md").read_text("utf-8"))


def test_points_made_from_a_double_latitude_cycle_less_than_real_ones():
    """So the sweep does not make its points that way; the method page gives both shares."""
    random = np.random.default_rng(0)
    lat = np.arcsin(random.uniform(-1, 1, 400_000))
    normal = MANUAL.a / np.sqrt(1 - MANUAL.e2 * np.sin(lat) ** 2)
    made = np.column_stack(
        [
            normal * np.cos(lat) * 0.6,
            normal * np.cos(lat) * 0.8,
            normal * (1 - MANUAL.e2) * np.sin(lat),
        ]
    )
    swept = sampling.points(random, sampling.BANDS["surface"], 400_000, MANUAL)
    exact, rounded, ours = (
        np.mean(ManualSolver().latitude(xyz, formula=2).stop == Stop.CYCLE)
        for xyz in (made, made.round(3), swept.xyz[swept.uniform])
    )
    assert exact < 0.8 * rounded
    close(ours, rounded, atol=5e-4)


@pytest.mark.parametrize("name", sampling.BANDS)
def test_points_lie_in_their_band_and_on_the_axes(name):
    band = sampling.BANDS[name]
    points = sampling.points(np.random.default_rng(0), band, 8000, MANUAL)
    close(Referee().to_geodetic(points.xyz).height, points.height, atol=1e-6)
    assert band.low <= points.height.min() < points.height.max() <= band.high
    x, y, z = points.xyz.T == 0
    assert all(map(np.any, (x & y, y & z, x & z, y & ~z & (points.xyz[:, 0] < 0))))
    assert len(np.unique(np.sign(points.xyz[points.uniform]), axis=0)) == 8


def test_lines_span_a_millimetre_to_the_diameter_with_vertical_ones():
    short, *_, long = (
        Referee().inverse(*sampling.lines(np.random.default_rng(0), name, 3000, MANUAL))
        for name in sampling.BASELINES
    )
    assert short.s.astype(float).min() < 1.01e-3
    assert long.s.astype(float).max() > 1.27e7
    close(np.isnan(short.a12).mean(), 0.1, atol=1e-9)


def test_summaries_merge_exactly_and_their_quantiles_are_close():
    errors = np.random.default_rng(0).lognormal(-15, 3, 10_001)
    errors[::100] = np.inf
    inputs = np.arange(10_001.0)[:, None]
    whole = Errors.of(errors, inputs, 1e-6)
    merged = Errors.of(errors[:777], inputs[:777], 1e-6) + Errors.of(
        errors[777:], inputs[777:], 1e-6
    )
    np.testing.assert_equal(vars(merged), vars(whole))
    finite = errors[np.isfinite(errors)]
    assert (whole.failures, whole.beyond, whole.largest) == (
        101,
        (finite > 1e-6).sum(),
        finite.max(),
    )
    for fraction in (0.5, 0.99):
        true = np.quantile(finite, fraction, method="inverted_cdf")
        close(np.log(whole.quantile(fraction) / true), 0, atol=0.006)


@pytest.mark.figures
def test_one_worker_two_workers_and_dask_write_the_same_bytes():
    from distributed import LocalCluster

    words = ["--lines", 300, "--bands", "surface,far", "--candidate", "mine.py:good"]
    sweep(*words, "--workers", 1, points=70_000)
    first = contents(OUT)
    sweep(*words, "--workers", 2, points=70_000)
    assert contents(OUT) == first
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        sweep(*words, "--scheduler", cluster.scheduler_address, points=70_000)
    assert contents(OUT) == first
    sweep(*words, "--seed", 1, points=70_000)
    assert contents(OUT)["sweep.csv"] != first["sweep.csv"]


def test_right_candidates_pass_in_any_style():
    names = [f"mine.py:{f}" for f in ("good", "scalar", "eastward", "one_norm", "vandal")]
    rows, page = sweep(*(f"--candidate={name}" for name in names), "--bands", "surface,gnss")
    assert list(rows.method[:8]) == ["manual-1", "manual-2", "pyproj", *names]
    assert page.count("it changes its arguments") == page.count("other results than on single") == 1


@pytest.mark.figures
def test_broken_candidates_are_reported_and_spoil_nothing_else():
    alone, _ = sweep("--bands", "surface")
    names = ["vandal", "shy", "southern_nan", "leaves", "nothing", "good"]
    rows, page = sweep(*(f"--candidate=mine.py:{f}" for f in names), "--bands", "surface", code=1)
    assert rows[:3].equals(alone)
    xyz = sampling.points(
        sampling.generator(0, "surface", 0), sampling.BANDS["surface"], 1200, MANUAL
    ).xyz
    on_axis, southern = (xyz[:, :2] == 0).all(axis=1).sum(), (xyz[:, 2] < 0).sum()
    assert list(rows.failures[3:]) == [0, on_axis, southern, 1200, 1200, 0]
    assert rows.max_error_m[3:].max() < 1e-8
    for note in (r"ZeroDivisionError: on the \<axis\>", "SystemExit", "returns NoneType"):
        assert note in page


def test_bands_limit_what_a_candidate_answers_for():
    sweep("--candidate", "mine.py:biased", "--bands", "deep,surface")
    rows, page = sweep(
        "--candidate", "mine.py:biased", "--bands", "surface,low", code=1, points=6000
    )
    close(rows.max_error_m.iloc[-1], 0.25, atol=1e-8)
    assert re.search(r"mine.py:biased \| -10 km … 15 km", page)


def test_the_documented_candidates_run():
    page = (ROOT / "docs" / "sweep.md").read_text("utf-8")
    Path("with_erfa.py").write_text(
        re.search(r"```python\n(# with_erfa.*?)```", page, re.DOTALL)[1]
    )
    candidates = ["--candidate", "pymap3d:ecef2geodetic", "--candidate", "with_erfa.py:to_geodetic"]
    rows, _ = sweep("--ellipsoid", "wgs84", *candidates, "--bands", "surface", "--tolerance", 1e-3)
    assert list(rows.failures) == [0] * 5
    _, page = sweep(*candidates, "--bands", "surface", code=1)
    assert "Check that its ellipsoid is manual" in page


def test_assert_accurate():
    functions = {}
    exec(CANDIDATES, functions)
    assert_accurate(functions["biased"], ellipsoid="manual", bands="surface", points=500)
    with pytest.raises(AssertionError, match=r"gnss: off by 0\.25 m at \("):
        assert_accurate(functions["biased"], ellipsoid=MANUAL, bands=["gnss"], points=500)
    with pytest.raises(AssertionError, match="surface: no result at"):
        assert_accurate(functions["shy"], ellipsoid="manual", bands="surface", points=500)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--points", 3], "too few points"),
        (["--lines", -1], "negative"),
        (["--seed", -1], "negative"),
        (["--bands", "surface,moon"], "unknown band 'moon'"),
        (["--bands", ""], "unknown band"),
        (["--ellipsoid", "a=1737400,e2=0"], "core"),
        (["--candidate", "mine.py"], "module:function"),
        (["--candidate", "absent:f"], "cannot import absent"),
        (["--candidate", "absent.py:f"], "cannot import absent.py"),
        (["--candidate", "mine.py:math"], "has no function 'math'"),
        (["--scheduler", "tcp://127.0.0.1:port"], "no Dask scheduler"),
    ],
)
def test_bad_input(words, message):
    refused(cli("sweep", *words), message)
    assert not OUT.exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_stops_even_a_stuck_candidate_and_keeps_the_earlier_report():
    sweep()
    before = contents(OUT)
    with subprocess.Popen(
        [sys.executable, "-m", "crosscheck", "sweep", "--candidate", "mine:stuck"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # a background job ignores it
    ) as process:
        try:
            for _ in range(1200):
                if Path("started").exists() or process.poll() is not None:
                    break
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            message = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert (process.returncode, b"Traceback" in message) == (130, False)
    assert contents(OUT) == before
