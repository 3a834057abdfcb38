"""One array of inputs through a converter: whatever goes wrong costs only its own rows."""

import os
import shlex
import sys
import threading
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from converting import mine
from helpers import DATA, XYZ, close, table

from crosscheck.converters import answers
from crosscheck.converters.answers import Session
from crosscheck.converters.naming import Candidate, Copied, read_candidates
from crosscheck.converters.signature import read_signature

STATIONS = table(DATA / "stations.csv")
EXPECTED = STATIONS[["lat_deg", "lon_deg", "height_m"]].to_numpy()
POLES = [0, 8, 17]
COUNTED = "(x,y,z) -> lat,lon,h,iterations"


def with_poles():
    return np.insert(STATIONS[XYZ].to_numpy(), [0, 7, 15], [0, 0, 6356752.0], axis=0)


def answers_of(candidate, given, function=None):
    with closing(Session(candidate, function)) as session:
        return session.answers(given)


def of_a_name(text, given, timeout=30):
    (candidate,) = read_candidates([text], [], None, timeout)
    return answers_of(candidate, given)


def of_a_function(function, signature=""):
    candidate = Candidate("it", Copied.of(function), read_signature(signature), Path.cwd())
    return answers_of(candidate, STATIONS[XYZ].to_numpy(), function)


def assert_only_the_poles_are_lost(results, cause):
    assert sorted(results.complaints) == POLES
    assert all(cause in complaint for complaint in results.complaints.values())
    assert np.isnan(results.found[POLES]).all()
    close(np.delete(results.found, POLES, axis=0), EXPECTED, atol=1e-8)


@pytest.mark.parametrize(
    ("function", "cause"), [("shy_together", "ZeroDivisionError"), ("vanishes", "crashes")]
)
def test_on_arrays(function, cause):
    results = of_a_name(f"mine.py:{function}", with_poles())
    assert results.style == "arrays"
    assert_only_the_poles_are_lost(results, cause)


def test_a_hang_on_single_numbers():
    Path("slow.py").write_text(
        "import mine\ndef f(x, y, z): return mine.sleeps(x.hex() and x, y, z)"
    )
    results = of_a_name("slow.py:f", with_poles(), timeout=2)
    assert results.style == "single numbers"
    assert_only_the_poles_are_lost(results, "did not return")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import os; os._exit(9)", "while it loads"),
        ("def f(x, y, z): raise KeyError", "KeyError"),
        ("import os\ndef f(x, y, z): os._exit(9)", "not called again after 2"),
    ],
)
def test_one_that_never_answers_loses_every_row(source, cause, monkeypatch):
    monkeypatch.setattr(answers, "_MOST_BEFORE_AN_ANSWER", 2)
    Path("bad.py").write_text(source)
    results = of_a_name("bad.py:f", with_poles())
    assert np.isnan(results.found).all()
    assert [cause in complaint for complaint in results.complaints.values()] == [True] * 18


def test_a_function_object_runs_in_another_process_if_it_can_be_copied():
    lock = threading.Lock()  # which cannot be pickled
    copied = of_a_function(lambda x, y, z: (x, y, z, os.getpid()), COUNTED)
    kept = of_a_function(lambda x, y, z: lock and (x, y, z, 3), COUNTED)
    close(kept.iterations, 3, atol=0)
    close(copied.found, STATIONS[XYZ], atol=0)
    assert copied.iterations.min() > 0
    assert os.getpid() not in copied.iterations


def test_each_point_keeps_its_own_count_and_what_is_no_count_is_nan():
    counts = np.array([-1, 0.5, np.inf, *range(12)])
    known = dict(zip(STATIONS.x_m, counts, strict=True))
    results = of_a_function(
        lambda x, y, z: (known[x], *mine.ok(x, y, z)), "(x,y,z) -> iterations,lat,lon,h"
    )
    np.testing.assert_equal(results.iterations, [np.nan] * 3 + list(range(12)))
    close(results.found, EXPECTED, atol=1e-8)


def test_a_program_may_count_too():
    code = "import sys\nfor n, line in enumerate(sys.stdin): print(n, line)"
    command = shlex.join([sys.executable, "-S", "-c", code])
    (program,) = read_candidates([], [f"x,y,z | {command} | iterations,lat,lon,h"], None, 30)
    results = answers_of(program, STATIONS[XYZ].to_numpy())
    close(results.iterations, range(15), atol=0)
    close(results.found, STATIONS[XYZ], atol=0)


def test_a_slow_function_gets_the_time_that_its_speed_needs():
    """One batch takes twice the timeout."""
    Path("slow.py").write_text(
        "import mine, time\ndef f(x, y, z): time.sleep(x.size / 2000); return mine.ok(x, y, z)"
    )
    results = of_a_name("slow.py:f", np.tile(STATIONS[XYZ], (140, 1)), timeout=0.5)
    assert (results.complaints, list(map(len, results.answered))) == ({}, [2100])
    close(results.found, np.tile(EXPECTED, (140, 1)), atol=1e-8)
