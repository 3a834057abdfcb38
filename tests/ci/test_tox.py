"""`tox.ini` in a checkout whose path has a space. Run these with `tox -e oldest_tox`."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PRINT_COMMANDS = """
import sys
from tox.run import setup_state

state = setup_state(["config", "-e", "ALL"])
for name in state.envs.iter():
    for command in state.envs[name].conf["commands"]:
        print(*command.args, sep="\\n")
"""


@pytest.fixture
def checkout(tmp_path):
    """It has two earlier runs. Its path, cut at the space, names a folder of the user's."""
    folder = tmp_path / "work 2" / "crosscheck"
    shutil.copytree(ROOT / ".ci", folder / ".ci")
    shutil.copy(ROOT / "tox.ini", folder)
    for name in ("work", "work 2/runs", "work 2/crosscheck/runs"):
        write(tmp_path / name / "thesis.txt")
    for name in ("py", "other"):
        write(folder / ".tox" / "runs" / name / "summary.json")
    return folder


def write(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def python(checkout, *words):
    return subprocess.run([sys.executable, *words], cwd=checkout, capture_output=True, text=True)


def theses(checkout):
    return len(list(checkout.parents[1].rglob("thesis.txt")))


def runs(checkout):
    return sorted(path.name for path in (checkout / ".tox" / "runs").glob("*"))


@pytest.mark.parametrize("options", [[], ["--workdir", "."]], ids=["plain", "workdir"])
def test_clean_removes_the_runs_and_nothing_else(checkout, options):
    result = python(checkout, "-m", "tox", "run", "-e", "clean", *options)
    assert (result.returncode, theses(checkout), runs(checkout)) == (0, 3, []), result.stdout


def test_clean_takes_no_path_for_the_name_of_a_run(checkout):
    result = python(checkout, ".ci/clean.py", "../../runs", str(checkout.parents[1] / "work"))
    assert (result.returncode, theses(checkout), runs(checkout)) == (0, 3, ["other", "py"])


@pytest.mark.skipif(os.name == "nt", reason="a link needs special rights")
@pytest.mark.parametrize("names", [[], ["work"]])
def test_clean_follows_no_link(checkout, names):
    shutil.rmtree(checkout / ".tox" / "runs")
    (checkout / ".tox" / "runs").symlink_to(checkout.parents[1])
    assert "is a link" in python(checkout, ".ci/clean.py", *names).stderr
    assert theses(checkout) == 3


def test_no_command_splits_a_path(checkout):
    result = python(checkout, "-c", PRINT_COMMANDS)
    paths = [word for word in result.stdout.splitlines() if str(checkout.parents[1]) in word]
    assert str(checkout / "tests") in paths, result.stderr
    assert [path for path in paths if not path.startswith(str(checkout))] == []


def test_an_environment_whose_tests_fail_leaves_no_run(checkout):
    write(checkout / "tests" / "test_fault.py", "def test_fault():\n    assert False\n")
    with_our_pytest = ["--skip-pkg-install", "-x", "testenv.allowlist_externals=pytest"]
    result = python(checkout, "-m", "tox", "run", "-e", "py", *with_our_pytest)
    assert "1 failed" in result.stdout
    assert "crosscheck report" not in result.stdout
    assert (result.returncode, runs(checkout)) == (1, ["other"])


def test_a_missing_python_fails_the_run(checkout):
    result = python(checkout, "-m", "tox", "run", "-e", "clean,py399")
    assert "py399: FAIL" in result.stdout
    assert result.returncode != 0
