"""Every `console`, `pycon` and `python` example of the docs is run, and must do what it shows.

In a `console` block, `$ cat NAME` gives a file's content, and `$ crosscheck …` is followed by its
notices and then its output. `...` stands for any text that is left out.
"""

import doctest
import math
import re
import shlex
import textwrap
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT, cli, close, sweep

from crosscheck.diagnosis import causes
from crosscheck.solvers import slips

PAGES = {
    page.name: page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def blocks(language):
    """Each by its page and its number there. A block in a list is indented."""
    return {
        f"{name}-{number}": textwrap.dedent(block)
        for name, page in sorted(PAGES.items())
        for number, block in enumerate(re.findall(rf"```{language}\n(.*?) *```", page, re.S))
    }


CONSOLE, PYCON, PYTHON = map(blocks, ("console", "pycon", "python"))


@pytest.mark.parametrize("name", CONSOLE)
def test_a_terminal_example_prints_what_it_shows(name):
    steps = re.split(r"^\$ ", CONSOLE[name], flags=re.MULTILINE)[1:]
    assert steps
    for step in steps:
        command, _, shown = step.partition("\n")
        program, *words = shlex.split(command)
        if program == "cat":
            Path(words[0]).write_text(shown, "utf-8")
            continue
        assert program == "crosscheck"
        result = cli(*words)
        assert result.exit_code in (0, 1), result.output
        printed = (result.stderr + result.stdout).replace("\\", "/")
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown.replace("\\", "/"), printed, flags), (
            printed
        )


@pytest.mark.parametrize("name", PYCON)
def test_a_python_session_prints_what_it_shows(name):
    session = doctest.DocTestParser().get_doctest(PYCON[name], {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert (failed, attempted > 0) == (0, True)


def run_the_tests_in(code, monkeypatch):
    names = {}
    exec(code, names)
    tests = [value for name, value in names.items() if name.startswith("test_")]
    assert tests, "a new kind of example needs its own function in `CONTEXTS`"
    for test in tests:
        test()


def add_the_slip(code, monkeypatch):
    monkeypatch.setattr(slips, "SLIPS", {})
    exec(code, dict(vars(slips)))
    N = slips.SLIPS["cos-in-n"]().prime_vertical(math.sin(1))
    close(N, 6378137 / math.sqrt(1 - 0.00669438 * math.cos(1) ** 2), atol=1e-8)


def add_the_cause(code, monkeypatch):
    names = dict(vars(causes))
    exec(code, names)
    monkeypatch.setattr(causes, "SIMPLEST_FIRST", [[names["inputs_in_whole_units"]]])
    Path("cut.py").write_text(
        "import numpy, pymap3d\n"
        "def f(x, y, z): return pymap3d.ecef2geodetic(*numpy.trunc([x, y, z]))\n"
    )
    options = ["--ellipsoid", "wgs84", "--bands", "surface", "--tolerance", 1e-3]
    _, page = sweep("--candidate", "cut.py:f", *options, code=1, points=300)
    assert "it truncates its inputs to whole numbers" in page


CONTEXTS = {"architecture.md-0": add_the_slip, "architecture.md-1": add_the_cause}
"""These examples are additions to a module. Each is run there, and then used."""


@pytest.mark.parametrize("name", PYTHON)
def test_a_python_example_works(name, monkeypatch):
    CONTEXTS.get(name, run_the_tests_in)(PYTHON[name], monkeypatch)


def test_the_way_round_a_missing_wheel_installs_all_that_is_not_optional():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = [bound.partition(">=")[0] for bound in project["dependencies"] if ";" not in bound]
    assert f":all: {' '.join(needed)}\n" in (ROOT / "docs" / "platforms.md").read_text("utf-8")
