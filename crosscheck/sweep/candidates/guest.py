"""What runs in a candidate's own process."""

import mmap
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from crosscheck.errors import InputError
from crosscheck.sweep.candidates.calling import call_batches
from crosscheck.sweep.candidates.naming import Candidate
from crosscheck.sweep.candidates.program import NOISE

FLOOD_BYTES = 50_000_000
COUNTER = "counter"
"""A file of 8 bytes, shared with the host: the number of the batch under way."""


def serve(pipe: Any, candidate: Candidate, scratch: Path) -> None:
    """Load the candidate, say so, and answer requests until the host ends the process."""
    if sys.platform != "win32":
        os.setsid()  # so that the host can end it together with its children
        threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    noise = os.open(scratch / NOISE, os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(noise, 1)
    os.dup2(noise, 2)
    with (scratch / COUNTER).open("r+b") as file:
        counter = memoryview(mmap.mmap(file.fileno(), 8)).cast("q")

    def starting(number: int) -> None:
        if (written := os.lseek(noise, 0, os.SEEK_CUR)) > FLOOD_BYTES:
            os._exit(1)  # the host sees the file
        if written:
            os.ftruncate(noise, os.lseek(noise, 0, os.SEEK_SET))
        counter[0] = number

    sys.dont_write_bytecode = True
    with suppress(OSError):  # a cluster's worker may have the module without the folder
        os.chdir(candidate.folder)
    try:
        convert = candidate.source.load(candidate.signature, scratch)
    except InputError as error:
        pipe.send(error)
        return
    pipe.send(None)
    while True:
        style, given, sizes = pipe.recv()
        pipe.send(call_batches(convert, style, given, sizes, starting))


def _end_with(host: int) -> None:
    """If the host is killed, nobody else would end a candidate that hangs."""
    while os.getppid() == host:
        time.sleep(1)
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
