"""The terminal, and what Windows would make of our output."""

import io
import os
import re
import subprocess
import sys

import pytest
from helpers import ROOT, cli, refused, sweep

from crosscheck.cli import console


class Terminal(io.TextIOWrapper):
    def isatty(self):
        return True


@pytest.mark.parametrize("code_page", ["cp1252", "cp1251", "cp437"])
def test_redirected_output_is_utf8_whatever_the_code_page(code_page):
    done = subprocess.run(
        [sys.executable, "-m", "crosscheck", "solve", "1", "--lang", "uk"],
        env=os.environ | {"PYTHONIOENCODING": code_page},
        capture_output=True,
    )
    assert "Широта" in done.stdout.decode("utf-8")
    assert "A₁₂" in done.stdout.decode("utf-8")


def test_a_terminal_gets_the_nearest_that_it_can_show(monkeypatch):
    monkeypatch.setattr(sys, "stdout", terminal := Terminal(io.BytesIO(), "ascii"))
    monkeypatch.setattr(sys, "stderr", terminal)
    console.prepare_streams()
    print("1 µm in A₁₂", flush=True)
    assert terminal.buffer.getvalue().strip() == b"1 um in A12"


def test_progress_shows_the_time_left(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal(io.BytesIO(), "utf-8"))
    with console.progress("Sweeping", 10) as advance:
        advance(5)
    terminal.flush()
    assert re.search(rb"Sweeping.*50%.*:.* left", terminal.buffer.getvalue())


@pytest.mark.parametrize("command", [[], ["report"], ["sweep"], ["matrix"], ["solve"], ["verify"]])
def test_help_shows_no_type_on_a_switch_and_no_markup(command):
    shown = cli(*command, "--help", code=0).stdout
    assert ("--help" in shown, "bool" in shown.lower(), "\\[" in shown) == (True, False, False)


@pytest.mark.parametrize("command", ["matrix", "verify"])
def test_a_missing_argument_is_a_usage_error(command):
    refused(cli(command), "Missing argument")


def test_a_sweep_in_worker_processes_prints_no_error():
    """An old loky or cloudpickle fails on a new Python, sometimes only with a traceback."""
    words = "sweep", "--points", "1e6", "--lines", "0", "--bands", "surface", "--workers", "2"
    done = subprocess.run([sys.executable, "-m", "crosscheck", *words], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_count_may_have_an_exponent():
    rows, _ = sweep("--bands", "surface", points="2.5e3")
    assert set(rows.random_points) == {2500}
    assert [cli("sweep", "--points", n).exit_code for n in ("1.5", "inf", "many")] == [2, 2, 2]


def test_the_documented_commands_survive_powershell_5():
    """It has no &&, drops the double quotes inside an argument, and may split it at commas."""
    pages = "".join(p.read_text("utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
    commands = "report|sweep|matrix|solve|verify"
    lines = re.findall(
        rf"(?:^|`)((?:crosscheck (?:{commands})\b|--candidate |--program )[^`\n]*)",
        pages,
        re.MULTILINE,
    )
    lines += "".join(re.findall(r"```powershell\n(.*?)```", pages, re.DOTALL)).splitlines()
    assert len(lines) > 15
    for line in (line.partition("#")[0] for line in lines):
        assert not re.search(r"""[&$'\\]"|&&|[,|<(]""", re.sub(r'"[^"$]*"', "", line)), line
