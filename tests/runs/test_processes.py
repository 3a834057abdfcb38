"""No process outlives its run, however the run ends."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals")

SPIN = """
import pathlib, subprocess
def convert(x, y, z):
    subprocess.Popen(["sleep", "600"], start_new_session=True, env={"TEST_RUN": %r})
    subprocess.run("setsid sleep 600 &", shell=True)
    pathlib.Path("started").touch()
    sum(iter(int, 1))
"""


def processes():
    """Those of this test's run, known by a variable that they inherit."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get("TEST_RUN") == str(Path.cwd()):
                found.append(process)
    return found


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def default_signals():
    for number in (signal.SIGINT, signal.SIGHUP):  # a background job ignores them
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def running(*words):
    Path("tmp").mkdir()
    Path("spin.py").write_text(SPIN % str(Path.cwd()))
    with subprocess.Popen(
        [sys.executable, "-m", "crosscheck", "sweep", *words],
        env=os.environ | {"TEST_RUN": str(Path.cwd()), "TMPDIR": str(Path("tmp").resolve())},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=default_signals,
        start_new_session=True,
    ) as run:
        try:
            yield run
            wait_until(lambda: not processes(), 20)
            assert list(Path("tmp").iterdir()) == []
        finally:
            for process in processes():
                process.kill()


def workers():
    return [p for p in processes() if "popen_loky" in " ".join(p.cmdline())]


def assert_ends_by(run, name):
    number = getattr(signal, name)
    run.send_signal(number)
    errors = run.communicate(timeout=60)[1]
    if name != "SIGKILL":
        assert (run.returncode, errors.partition(";")[0]) == (128 + number, "Interrupted")
        assert not Path("reports").exists()


@pytest.mark.parametrize("name", ["SIGHUP", "SIGKILL"])
def test_the_workers_end_with_the_run(name):
    with running("--workers", "2", "--points", "1e9") as run:
        wait_until(lambda: len(workers()) == 2)
        assert_ends_by(run, name)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_a_candidate_in_compiled_code_ends_with_all_that_it_started(name):
    with running("--candidate", "spin.py:convert") as run:
        wait_until(Path("started").exists)
        assert_ends_by(run, name)


SLOW_TO_LOAD = """
import pathlib, sys, time
if any("popen_loky" in word for word in sys.orig_argv):
    pathlib.Path("loading").touch()
    while not pathlib.Path("pressed").exists():
        time.sleep(0.01)
"""


@pytest.mark.parametrize(
    "words", [["--workers", "2", "--points", "1e9"], ["--candidate", "spin.py:convert"]]
)
def test_ctrl_c_in_the_terminal_while_a_process_loads_is_one_message(words, monkeypatch):
    Path("sitecustomize.py").write_text(SLOW_TO_LOAD)
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()), prepend=os.pathsep)
    with running(*words) as run:
        wait_until(Path("loading").exists)
        os.killpg(run.pid, signal.SIGINT)
        Path("pressed").touch()
        errors = run.communicate(timeout=60)[1]
        assert (run.returncode, errors.count("\n")) == (130, 1), errors


def test_a_worker_that_is_killed_is_nobodys_fault():
    with running("--workers", "2", "--points", "1e9") as run:
        wait_until(lambda: len(workers()) == 2)
        workers()[0].kill()
        errors = run.communicate(timeout=60)[1]
        assert (run.returncode, "ended by the system" in errors) == (2, True), errors


@pytest.mark.once
@pytest.mark.parametrize(("lost", "words"), [(1, "all its workers"), (0, "its scheduler")])
def test_a_lost_cluster_is_one_message(lost, words):
    dask = [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", "scheduler.json"]
    quiet = {"stderr": subprocess.DEVNULL}
    cluster = [
        subprocess.Popen([*dask, "scheduler", "--port", "0", *local], **quiet),
        subprocess.Popen([*dask, "worker", "--no-nanny", "--nthreads", "1", *local], **quiet),
    ]
    try:
        file = Path("scheduler.json")
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = file.read_text().partition('"address": "')[2].partition('"')[0]
        with running("--scheduler", address, "--candidate", "spin.py:convert") as run:
            wait_until(Path("started").exists)
            cluster[lost].kill()
            errors = run.communicate(timeout=60)[1]
            cluster[1].kill()
        assert (run.returncode, errors.count("\n"), words in errors) == (2, 1, True), errors
    finally:
        for process in cluster:
            process.kill()
            process.wait()
