"""Where a sweep's chunks run on this machine."""

import os
import signal
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
from loky import ProcessPoolExecutor

_WORTH_PROCESSES = 1_000_000  # points; a process takes some tenths of a second to start


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local(workers: int, points: int = 0) -> Iterator[Executor]:
    """Threads; or for a long run processes, which do not queue for the interpreter.

    Either pool is left at once on Ctrl-C, without waiting for the chunks under way.
    """
    if workers > 1 and points >= _WORTH_PROCESSES:
        processes = ProcessPoolExecutor(workers, initializer=_prepare_process)
        try:
            yield processes
        finally:
            processes.shutdown(kill_workers=True)
        return
    _keep_memory()
    threads = ThreadPoolExecutor(workers)
    try:
        yield threads
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _prepare_process() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer
    _keep_memory()


def _keep_memory() -> None:
    """Once it has freed a block this large, glibc keeps the memory of the working arrays.

    Otherwise it hands that back again and again, and a tenth of the time goes to page faults.
    """
    np.empty(30_000_000, dtype=np.uint8)
