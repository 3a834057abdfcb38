"""Where a sweep's chunks run on this machine."""

import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from typing import TypeVar

import numpy as np
from loky import ProcessPoolExecutor
from loky.backend import resource_tracker as lokys_tracker

from crosscheck.converters.watchdog import Watchdog
from crosscheck.errors import InputError

_WORTH_PROCESSES = 1_000_000  # points; a process takes some tenths of a second to start
_POLL_S = 0.2

_Result = TypeVar("_Result")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def local(workers: int, points: int = 0) -> AbstractContextManager[Executor]:
    """Threads for a short run. A long run gets processes, which do not share the GIL.

    Either pool is left at once on Ctrl-C, without waiting for the running chunks.
    """
    if workers > 1 and points >= _WORTH_PROCESSES:
        return _processes(workers)
    return _threads(workers)


def result_of(future: Future[_Result]) -> _Result:
    """Its result, awaited in short steps: on Windows, Ctrl-C cannot interrupt a wait on a lock."""
    while True:
        with suppress(TimeoutError):
            future.exception(_POLL_S)  # unlike `result`, it raises only if the time is up
            break
    return future.result()


def ignore_the_keyboard() -> None:
    """Ctrl-C and Ctrl-Break reach every process of a terminal. Only the main one reacts."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        signal.signal(signal.SIGBREAK, signal.SIG_IGN)


@contextmanager
def ctrl_c_held_back() -> Iterator[None]:
    """A process that is started in this block does not get Ctrl-C until it lets it through.

    Otherwise it would print a traceback, if the key is pressed while it loads its libraries.
    Windows cannot hold a signal back.
    """
    if sys.platform == "win32":
        yield
    else:
        for tracker in (resource_tracker, lokys_tracker):  # starting one lets the signal through
            tracker.ensure_running()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def cannot_start(error: OSError) -> InputError:
    return InputError(
        f"this machine cannot start a process ({error.strerror}). "
        "Close other programs, or give fewer --workers."
    )


@contextmanager
def _processes(workers: int) -> Iterator[Executor]:
    try:
        with ExitStack() as stack:
            watchdog = Watchdog()
            stack.callback(watchdog.end_all)
            pool = ProcessPoolExecutor(
                workers, initializer=_prepare_process, env=watchdog.environment
            )
            stack.callback(pool.shutdown, kill_workers=True)
            with ctrl_c_held_back():
                pool.submit(int)  # the first task starts the processes
            yield pool
    except OSError as error:
        raise cannot_start(error) from None
    except BrokenExecutor:
        raise InputError(
            "a worker's process was ended by the system, perhaps because the memory is full. "
            "Run again, with fewer --workers."
        ) from None


@contextmanager
def _threads(workers: int) -> Iterator[Executor]:
    _keep_memory()
    threads = ThreadPoolExecutor(workers)
    try:
        yield threads
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _prepare_process() -> None:
    ignore_the_keyboard()
    _keep_memory()


def _keep_memory() -> None:
    """Once it has freed a block this large, glibc keeps the memory of the working arrays.

    Otherwise it hands that back again and again, and a tenth of the time goes to page faults.
    """
    np.empty(30_000_000, dtype=np.uint8)
