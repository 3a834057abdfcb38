"""The command that `matrix.md` gives to reproduce itself."""

import shlex
import shutil
from pathlib import Path

import pytest
from helpers import DATA, OUT, cli


@pytest.mark.parametrize("runs", [["old/rep", "new/rep"], ["a", "deep/er/b"], ["./-a", "b c"]])
def test_the_command_gives_the_same_page(runs):
    stored = next((DATA / "format-1").rglob("summary.json")).parent
    for run in runs:
        shutil.copytree(stored, run)
    assert cli("matrix", *(Path(run).resolve() for run in runs)).exit_code == 0
    page = (OUT / "matrix.md").read_text("utf-8")
    words = shlex.split(page.splitlines()[-1])
    assert words == ["crosscheck", "matrix", *runs]
    assert cli(*words[1:], "--out", "again").exit_code == 0
    assert Path("again/matrix.md").read_text("utf-8") == page
