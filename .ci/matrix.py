"""`crosscheck matrix` on every run in a folder. tox has no shell to expand `runs/*` for it."""

import subprocess
import sys
from pathlib import Path

runs = sorted(map(str, Path(sys.argv[1]).glob("*")))
sys.exit(subprocess.call([sys.executable, "-m", "crosscheck", "matrix", *runs, *sys.argv[2:]]))
