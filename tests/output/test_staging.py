"""Where a run writes before its files take their places."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import OUT, cli

from crosscheck.output.staging import staging

HOLD = """
from pathlib import Path
from crosscheck.output.staging import staging
with staging(Path("reports")) as work:
    print(work.name, flush=True)
    input()
"""


def test_what_a_killed_run_left_is_cleared_but_never_a_live_runs():
    OUT.mkdir()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HOLD], **pipes) as other:
        work = OUT / other.stdout.readline().strip()
        assert cli("report").exit_code == 0
        assert list(OUT.glob(".*")) == [work]
        other.kill()
    assert cli("report").exit_code == 0
    assert list(OUT.glob(".*")) == []


def test_a_folder_without_a_lock_is_cleared_only_when_it_is_old():
    for name in ("young", "old"):
        Path(f".crosscheck-{name}").mkdir()
    os.utime(".crosscheck-old", (0, 0))
    assert cli("solve", 1, "--out", "page.md").exit_code == 0
    assert [path.name for path in Path().glob(".*")] == [".crosscheck-young"]


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such modes")
def test_the_folder_has_the_usual_rights():
    Path("plain").mkdir()
    with staging(Path()) as work:
        assert work.stat().st_mode == Path("plain").stat().st_mode


def test_a_folder_that_may_not_be_written_is_tried_once(monkeypatch):
    tries = []

    def denied(path, *_, **__):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(PermissionError), staging(Path()):
        pass
    assert len(tries) == 1
