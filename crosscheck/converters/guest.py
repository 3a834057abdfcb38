"""What runs in a candidate's own process."""

import mmap
import os
import signal
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from crosscheck.converters.calling import Style, call_batches
from crosscheck.converters.naming import Candidate
from crosscheck.converters.program import OUTPUT
from crosscheck.converters.workers import ignore_the_keyboard
from crosscheck.errors import InputError
from crosscheck.output.scratch import require_room

FLOOD_BYTES = 50_000_000
_KEPT_BYTES = 100_000  # of a function's output: emptying the file after each call would be slow
COUNTER = "counter"
"""A file of 8 bytes, shared with the host: the number of the current batch."""


def serve(pipe: Any, candidate: Candidate, scratch: Path) -> None:
    """Load the candidate, say so, and answer requests until the host ends the process.

    An `InputError` is sent in place of an answer: it stops the run, and does not count as the
    candidate's failure.
    """
    output = _redirect_output(scratch / OUTPUT)
    if sys.platform == "win32":
        ignore_the_keyboard()
    else:
        os.setsid()  # out of the reach of Ctrl-C, with all that the candidate starts
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # the host held it back
    with (scratch / COUNTER).open("r+b") as file:
        counter = memoryview(mmap.mmap(file.fileno(), 8)).cast("q")

    def between_batches(style: Style, number: int) -> None:
        """Make sure that the last batch had room for its output, and tell the host of the next."""
        if style == Style.TEXT:
            require_room(scratch)
        written = os.lseek(output, 0, os.SEEK_CUR)
        if written > FLOOD_BYTES:
            os._exit(1)  # the host sees the file
        # A program's last line on stderr is quoted, so its file must start empty.
        if written > (0 if style == Style.TEXT else _KEPT_BYTES):
            require_room(scratch)
            os.ftruncate(output, os.lseek(output, 0, os.SEEK_SET))
        counter[0] = number

    sys.dont_write_bytecode = True
    with suppress(OSError):  # a cluster's worker may have the module without the folder
        os.chdir(candidate.folder)
    try:
        convert = candidate.source.load(candidate.signature, scratch)
        pipe.send(None)
        while True:
            style, given, sizes = pipe.recv()
            pipe.send(call_batches(convert, style, given, sizes, partial(between_batches, style)))
    except InputError as error:
        pipe.send(error)


def _redirect_output(path: Path) -> int:
    """Send stdout and stderr to a file, in UTF-8: a legacy code page must not make `print` fail."""
    output = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    sys.stdout = os.fdopen(1, "w", encoding="utf-8", errors="backslashreplace", closefd=False)
    sys.stderr = os.fdopen(2, "w", 1, encoding="utf-8", errors="backslashreplace", closefd=False)
    os.environ["PYTHONIOENCODING"] = "utf-8"  # for a program that is written in Python
    return output
