"""A folder to write in, beside the files' final place, and the locks that keep runs apart.

It is a plain folder. On Windows, files moved out of one from `mkdtemp` keep its owner-only rights,
and `mkdtemp` retries almost for ever where it may not write.
"""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_PREFIX = ".crosscheck-"
_LOCK, _OWNER = "lock", "owner"
_NO_LOCKS = (OSError, NotImplementedError)  # what a file system without locks raises


@contextmanager
def staging(parent: Path) -> Iterator[Path]:
    """A new hidden folder, which is removed at the end.

    A run holds the folder's lock while it lives, and signs the folder once it has the lock. So a
    signed folder whose lock is free was left by a killed run, and a good run clears it.
    """
    work = parent / (_PREFIX + secrets.token_hex(6))
    work.mkdir()
    try:
        with ExitStack() as stack:
            with suppress(*_NO_LOCKS):
                stack.enter_context(FileLock(work / _LOCK, timeout=1))
                (work / _OWNER).write_bytes(_signature(work))
            yield work
    finally:
        shutil.rmtree(work, ignore_errors=True)
    for other in parent.glob(f"{_PREFIX}*"):
        if _is_abandoned(other):
            shutil.rmtree(other, ignore_errors=True)


@contextmanager
def sole_use(folder: Path) -> Iterator[None]:
    """Wait until no other run moves files in this folder, and keep the others waiting."""
    with ExitStack() as stack:
        with suppress(*_NO_LOCKS):
            if sys.platform == "win32":  # there, a lock's file is removed with the lock
                stack.enter_context(FileLock(folder / ".crosscheck.lock", timeout=60))
            else:  # here it would stay, so the folder itself is locked
                import fcntl

                descriptor = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield


def _signature(work: Path) -> bytes:
    """It holds the folder's name, so that a copy which the user keeps is not taken for ours."""
    return b"crosscheck made " + os.fsencode(work.name)


def _is_abandoned(work: Path) -> bool:
    owner = work / _OWNER
    try:
        if work.is_symlink() or not owner.is_file() or owner.read_bytes() != _signature(work):
            return False
        with FileLock(work / _LOCK, timeout=0):
            return True
    except _NO_LOCKS:  # a lock that is held raises an OSError too
        return False
