"""Keep a candidate in a process of its own, and watch for a hang, a crash or endless output."""

import multiprocessing
import sys
import time
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from threading import Event
from typing import Any, NamedTuple, Protocol

from loky.backend import get_context

from crosscheck.converters import guest
from crosscheck.converters.calling import Converter, Reply, Style, call_batches
from crosscheck.converters.naming import Candidate, Command
from crosscheck.converters.watchdog import Watchdog
from crosscheck.converters.workers import cannot_start, ctrl_c_held_back
from crosscheck.errors import InputError
from crosscheck.output.scratch import require_room, rule_out_a_full_disk, scratch_folder
from crosscheck.records import Floats

_POLL_S = 0.05  # between two checks of a process that has not answered
_LOADING_S = 20  # the shortest wait for an import: a short timeout is meant for the calls
_HURRY, _SHORTEST_WAIT_S = 30, 0.3  # a hurried call gets 1/30 of the timeout, but at least 0.3 s
_SLOWDOWN = 3  # a batch may take this many times longer than the measured speed predicts
_GROWTH = 8  # the speed on n points predicts the time of a batch of up to 8 n points
_ENOUGH_POINTS = 500  # the speed on this many points predicts the time of any batch


class Trouble(Exception):
    """The process hung, crashed or printed too much. `batch` is None if it was still loading."""

    def __init__(self, what: str, batch: int | None) -> None:
        self.what, self.batch = what, batch

    @property
    def came_while_loading(self) -> bool:
        return self.batch is None


class Caller(Protocol):
    """It calls a candidate on batches of these sizes: a `Host`, or a function in this process."""

    def __call__(
        self, style: Style, given: Floats, sizes: Sequence[int], hurry: bool = False
    ) -> Reply: ...

    def forget(self) -> None:
        """Make the next call the candidate's first, if that can be done."""


class InThisProcess:
    """A converter as a `Caller`, with no process of its own. Nothing can stop a hang."""

    def __init__(self, convert: Converter) -> None:
        self._convert = convert

    def __call__(
        self, style: Style, given: Floats, sizes: Sequence[int], hurry: bool = False
    ) -> Reply:
        return call_batches(self._convert, style, given, sizes)

    def forget(self) -> None:
        """State that it has kept from earlier calls cannot be reset."""


class _Speed(NamedTuple):
    """How fast a candidate was, and on how many points that was measured."""

    points: int = 1
    seconds_per_point: float = 0.0


class Host:
    """The process starts at the first call, and again after each `Trouble`.

    Setting `stop` cancels the current call. With `waits_once`, every call after the first hang is
    hurried.
    """

    def __init__(
        self, candidate: Candidate, stop: Event | None = None, waits_once: bool = False
    ) -> None:
        self._candidate, self._stop, self._waits_once = candidate, stop, waits_once
        self._process: Any = None
        self._cleanup = ExitStack()
        self._speeds: dict[Style, _Speed] = defaultdict(_Speed)
        self._has_hung = False

    def __call__(
        self, style: Style, given: Floats, sizes: Sequence[int], hurry: bool = False
    ) -> Reply:
        """Each batch gets the timeout, and more in proportion to the candidate's measured speed.

        With `hurry`, the timeout is much shorter: it is enough to locate a hang.
        """
        timeout = self._candidate.timeout
        if hurry or (self._waits_once and self._has_hung):
            timeout = min(timeout, max(timeout / _HURRY, _SHORTEST_WAIT_S))
        self._measure_speed(style, given[: sizes[0]], timeout)
        return self._request(style, given, sizes, timeout)

    def _measure_speed(self, style: Style, batch: Floats, timeout: float) -> None:
        """Time growing parts of a large batch first, so that slowness is not taken for a hang."""
        while (points := self._speeds[style].points) < _ENOUGH_POINTS:
            size = min(_GROWTH * points, _ENOUGH_POINTS)
            if size >= len(batch) or self._request(style, batch[:size], [size], timeout).raised:
                return

    def _request(self, style: Style, given: Floats, sizes: Sequence[int], timeout: float) -> Reply:
        self.start()
        speed, began = self._speeds[style], time.monotonic()
        with (self._scratch / guest.COUNTER).open("r+b") as counter:
            counter.write(bytes(8))
        with suppress(OSError):  # if it has died, `_wait` says so
            self._pipe.send((style, given, sizes))
        reply: Reply = self._wait(timeout, _SLOWDOWN * speed.seconds_per_point * max(sizes))
        if reply.raised:  # a full disk is not the candidate's fault
            rule_out_a_full_disk(self._scratch, map(str, reply.raised.values()))
        elif len(given) >= min(speed.points, _ENOUGH_POINTS):
            self._speeds[style] = _Speed(len(given), (time.monotonic() - began) / len(given))
        return reply

    def start(self) -> None:
        """Start the process and load the candidate, unless that is done."""
        if self._process:
            return
        self._scratch = self._cleanup.enter_context(scratch_folder())
        require_room(self._scratch)
        (self._scratch / guest.COUNTER).write_bytes(bytes(8))
        try:
            self._spawn()
        except OSError as error:
            raise cannot_start(error) from None
        try:
            self._wait(max(self._candidate.timeout, _LOADING_S))
        except Trouble as trouble:
            raise Trouble(f"while it loads, {trouble.what}", None) from None

    def forget(self) -> None:
        """The next call starts a new process. A program has one for each call anyway."""
        if not isinstance(self._candidate.source, Command):
            self.close()

    def close(self) -> None:
        """End the process with all that it has started, and remove its scratch folder."""
        self._process = None
        self._cleanup.close()

    def _spawn(self) -> None:
        context = get_context("loky")  # it spawns, and does not run the user's main script again
        multiprocessing.current_process().daemon = False  # otherwise a Dask worker cannot start one
        self._pipe, theirs = context.Pipe()
        self._cleanup.callback(self._pipe.close)
        watchdog = Watchdog(self._scratch)
        process = context.Process(
            target=guest.serve,
            args=(theirs, self._candidate, self._scratch),
            env=watchdog.environment,
        )
        self._cleanup.callback(_end, process, watchdog)
        with ctrl_c_held_back():
            process.start()
        watchdog.watch(process.pid)
        self._process = process
        theirs.close()

    def _wait(self, timeout: float, extra: float = 0.0) -> Any:
        """The guest's next message. Each of its batches may take `timeout` and `extra` seconds."""
        batch, since = 0, time.monotonic()
        while True:
            alive = self._process.is_alive()
            try:
                if self._pipe.poll(_POLL_S):
                    return self._receive()
            except (EOFError, OSError):
                self._process.join(1)
                alive = False
            if self._stop and self._stop.is_set():
                raise CancelledError
            now = int.from_bytes((self._scratch / guest.COUNTER).read_bytes(), sys.byteorder)
            if now != batch:
                batch, since = now, time.monotonic()
            is_late = time.monotonic() - since > timeout + extra
            if what := self._trouble(alive, is_late, timeout):
                rule_out_a_full_disk(self._scratch, messages=[])
                self.close()
                self._has_hung |= alive and is_late
                raise Trouble(what, batch)

    def _receive(self) -> Any:
        message = self._pipe.recv()
        if isinstance(message, InputError):
            raise message
        return message

    def _trouble(self, alive: bool, late: bool, timeout: float) -> str | None:
        """What has gone wrong with the process, as a clause; None if nothing has."""
        if sum(path.stat().st_size for path in self._scratch.iterdir()) > guest.FLOOD_BYTES:
            return f"it prints more than {guest.FLOOD_BYTES // 10**6} MB in one call"
        if not alive:
            code = self._process.exitcode or 0
            ending = f"signal {-code}" if code < 0 else f"exit code {code}"
            return f"it crashes the interpreter ({ending})"
        return f"it did not return within {timeout:g} s" if late else None


def _end(process: Any, watchdog: Watchdog) -> None:
    watchdog.end_all()
    if process.pid is not None:
        process.terminate()  # it is gone already, unless the watchdog itself was killed
        process.join()
