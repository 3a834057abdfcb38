"""Remove the runs in this checkout's `.tox/runs`: all of them, or those that are named.

It takes no path, so that no mistake in a command can make it remove anything else.
"""

import shutil
import sys
from pathlib import Path

runs = Path(__file__).resolve().parents[1] / ".tox" / "runs"
names = sys.argv[1:]

if runs.resolve() != runs.parent.resolve() / runs.name:
    sys.exit(f"{runs} is a link to another folder. Remove the link.")
if names:
    for run in runs.glob("*"):
        if run.name in names:
            shutil.rmtree(run)
elif runs.exists():
    shutil.rmtree(runs)
