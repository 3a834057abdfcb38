"""A Dask cluster as a standard `Executor`."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from typing import Any

from crosscheck import __version__
from crosscheck.errors import InputError, printable, quoted

_PATIENCE_S = 10


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """The executor and the cluster's number of threads."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install distributed"
        ) from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_PATIENCE_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {quoted(address)} ({printable(str(error), 120)}). "
            "Start one, or leave --scheduler out."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_S)
            versions = set(client.run(_version).values())
        except Exception as error:
            raise InputError(
                f"the cluster at {quoted(address)} is not ready ({printable(str(error), 200)}). "
                "Start its workers, with crosscheck and every candidate installed."
            ) from None
        if versions != {__version__}:
            raise InputError(f"the workers have another crosscheck. Install {__version__} on them.")
        try:
            yield client.get_executor(pure=False), sum(client.nthreads().values())
        except (CancelledError, dask.KilledWorker):
            raise InputError(
                f"the cluster at {quoted(address)} dropped the job. See its log, and run again."
            ) from None


def _version() -> str:
    return __version__
