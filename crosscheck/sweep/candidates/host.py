"""Keep a candidate in a process of its own, and watch it for a hang, a crash or a flood."""

import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any, Protocol

from loky.backend import get_context

from crosscheck.errors import InputError
from crosscheck.records import Floats
from crosscheck.sweep.candidates import guest
from crosscheck.sweep.candidates.calling import Reply, Style
from crosscheck.sweep.candidates.naming import Candidate

_GLANCE_S = 0.05
_LOADING_S = 20  # at least: a short timeout is meant for the calls
_TELLING_POINTS = 1000  # fewer say little about the time that a point takes


class Trouble(Exception):
    """The process is lost, in the batch of this number; or, with None, while it was loading."""

    def __init__(self, what: str, batch: int | None) -> None:
        self.what, self.batch = what, batch


class Caller(Protocol):
    def __call__(
        self, style: Style, given: Floats, sizes: Sequence[int], hurry: bool = False
    ) -> Reply: ...


@contextmanager
def hosted(candidate: Candidate, stop: Event | None = None) -> Iterator["Host"]:
    with TemporaryDirectory(prefix="crosscheck-", ignore_cleanup_errors=True) as scratch:
        host = Host(candidate, Path(scratch), stop or Event())
        try:
            yield host
        finally:
            host.end()


class Host:
    """The process starts at the first call, and again after each `Trouble`."""

    def __init__(self, candidate: Candidate, scratch: Path, stop: Event) -> None:
        self._candidate, self._scratch, self._stop = candidate, scratch, stop
        self._process: Any = None
        self._pace: dict[Style, float] = {}
        (scratch / guest.COUNTER).write_bytes(bytes(8))

    def __call__(
        self, style: Style, given: Floats, sizes: Sequence[int], hurry: bool = False
    ) -> Reply:
        """A large batch gets more time if the candidate has shown itself to be slow.

        With `hurry`, it gets a thirtieth of the timeout: enough to guess where a hang lies.
        """
        self.start()
        timeout = self._candidate.timeout
        patience = min(timeout, max(timeout / 30, 0.3)) if hurry else timeout
        began = time.monotonic()
        with (self._scratch / guest.COUNTER).open("r+b") as counter:
            counter.write(bytes(8))
        with suppress(OSError):  # if it has died, `_wait` says so
            self._pipe.send((style, given, sizes))
        reply: Reply = self._wait(patience + 3 * self._pace.get(style, 0) * max(sizes))
        if len(given) >= _TELLING_POINTS and not reply.raised:
            self._pace[style] = (time.monotonic() - began) / len(given)
        return reply

    def start(self) -> None:
        if self._process:
            return
        context = get_context("loky")  # it spawns, and does not run the user's main script again
        multiprocessing.current_process().daemon = False  # or a Dask worker may have no child
        self._pipe, theirs = context.Pipe()
        process = context.Process(target=guest.serve, args=(theirs, self._candidate, self._scratch))
        process.start()
        self._process = process
        theirs.close()
        try:
            refusal = self._wait(max(self._candidate.timeout, _LOADING_S))
        except Trouble as trouble:
            raise Trouble(f"while it loads, {trouble.what}", None) from None
        if isinstance(refusal, InputError):
            raise refusal

    def end(self) -> None:
        if process := self._process:
            self._process = None
            with suppress(OSError):
                os.kill(process.pid, signal.SIGTERM if sys.platform == "win32" else signal.SIGKILL)
            if sys.platform != "win32":
                with suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.join()
            self._pipe.close()

    def _wait(self, patience: float) -> Any:
        batch, since = 0, time.monotonic()
        while True:
            alive = self._process.is_alive()
            try:
                if self._pipe.poll(_GLANCE_S):
                    return self._pipe.recv()
            except (EOFError, OSError):
                self._process.join(1)
                alive = False
            if self._stop.is_set():
                raise CancelledError
            now = int.from_bytes((self._scratch / guest.COUNTER).read_bytes(), sys.byteorder)
            if now != batch:
                batch, since = now, time.monotonic()
            if what := self._trouble(alive, late=time.monotonic() - since > patience):
                self.end()
                for path in self._scratch.iterdir():
                    with suppress(OSError):
                        path.write_bytes(bytes(8) if path.name == guest.COUNTER else b"")
                raise Trouble(what, batch)

    def _trouble(self, alive: bool, late: bool) -> str | None:
        if sum(path.stat().st_size for path in self._scratch.iterdir()) > guest.FLOOD_BYTES:
            return f"it floods its output, with over {guest.FLOOD_BYTES // 10**6} MB in one call"
        if not alive:
            code = self._process.exitcode or 0
            ending = f"signal {-code}" if code < 0 else f"exit code {code}"
            return f"it crashes the interpreter ({ending})"
        return f"it did not return within {self._candidate.timeout:g} s" if late else None
