"""A folder to write in, beside the files' final place.

It is a plain folder. On Windows, files moved out of one from `mkdtemp` keep its owner-only rights,
and `mkdtemp` retries almost for ever where it may not write.
"""

import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_PREFIX = ".crosscheck-"
_DAY_S = 86400


@contextmanager
def staging(parent: Path) -> Iterator[Path]:
    """A run holds a lock while it lives. When it succeeds, it clears what dead ones left."""
    work = parent / (_PREFIX + secrets.token_hex(6))
    work.mkdir()
    try:
        with ExitStack() as stack:
            with suppress(OSError, NotImplementedError):  # some file systems have no locks
                stack.enter_context(FileLock(work / "lock", timeout=1))
                (work / "locked").touch()
            yield work
    finally:
        shutil.rmtree(work, ignore_errors=True)
    for other in parent.glob(f"{_PREFIX}*"):
        if _is_abandoned(other):
            shutil.rmtree(other, ignore_errors=True)


def _is_abandoned(work: Path) -> bool:
    """One that never got its lock can be told from a live one only by its age."""
    try:
        if not (work / "locked").exists():
            return time.time() - work.stat().st_mtime > _DAY_S
        with FileLock(work / "lock", timeout=0):
            return True
    except (OSError, NotImplementedError):
        return False
