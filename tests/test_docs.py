"""The docs' terminal examples are run, and must print what they show.

In a `console` block, `$ cat NAME` gives a file's content, and `$ crosscheck …` is followed by its
notices and then its output. `...` stands for any text that is left out.
"""

import doctest
import re
import shlex
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT, cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = {
    f"{page.name}-{number}": block
    for page in PAGES
    for number, block in enumerate(
        re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.S)
    )
}


@pytest.mark.parametrize("name", BLOCKS)
def test_a_terminal_example_prints_what_it_shows(name):
    steps = re.split(r"^\$ ", BLOCKS[name], flags=re.MULTILINE)[1:]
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


def test_the_way_round_a_missing_wheel_installs_all_that_is_not_optional():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = [bound.partition(">=")[0] for bound in project["dependencies"] if ";" not in bound]
    assert f":all: {' '.join(needed)}\n" in (ROOT / "docs" / "platforms.md").read_text("utf-8")
