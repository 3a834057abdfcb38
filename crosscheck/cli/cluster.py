"""A Dask cluster as a standard `Executor`, which does not wait for a cluster that is gone."""

import hashlib
import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, wait
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from crosscheck import __version__
from crosscheck.errors import InputError, printable, quoted

_TIMEOUT_S = 10  # long enough for Dask to restart a worker
_POLL_S = 1

_Result = TypeVar("_Result")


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
    with _connected(dask, address) as client:
        threads = _ready_threads(client, address)
        executor = _Cluster(client, address)
        try:
            yield executor, threads
        except InputError:
            raise
        except Exception as error:
            executor.require_alive()  # a lost scheduler shows as one of many kinds of exception
            if isinstance(error, CancelledError | dask.KilledWorker):
                raise _lost(address, "dropped the job") from None
            raise


@contextmanager
def _connected(dask: Any, address: str) -> Iterator[Any]:
    """A client. Dask's own log is silent meanwhile: it prints many tracebacks on a loss."""
    try:
        client = dask.Client(address, timeout=_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {quoted(address)} ({printable(str(error), 120)}). "
            "Start one, or leave --scheduler out."
        ) from None
    logging.disable()
    try:
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=_POLL_S)
        logging.disable(logging.NOTSET)


def _ready_threads(client: Any, address: str) -> int:
    """Wait for a worker, check that the workers have this very code, and count their threads."""
    try:
        client.wait_for_workers(1, timeout=_TIMEOUT_S)
        versions = set(client.run(_version).values())
        threads: int = sum(client.nthreads().values())
    except Exception as error:
        raise InputError(
            f"the cluster at {quoted(address)} is not ready ({printable(str(error), 200)}). "
            "Start its workers, with crosscheck and every candidate installed."
        ) from None
    if others := sorted(versions - {_version()}):
        raise InputError(
            f"a worker has crosscheck {printable(others[0])}, and this is {_version()}. "
            "Install the same crosscheck on the workers, and restart them."
        )
    return threads


class _Cluster(Executor):
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._executor: Executor = client.get_executor(pure=False)

    def submit(self, fn: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> Future[_Result]:
        return _Task(self._executor.submit(fn, *args, **kwargs), self)

    def require_alive(self) -> None:
        """Stop the run if the scheduler does not answer, or has had no worker for some time."""
        deadline = time.monotonic() + _TIMEOUT_S
        while not self._has_workers():
            if time.monotonic() > deadline:
                raise _lost(self._address, "has lost all its workers")
            time.sleep(_POLL_S)

    def _has_workers(self) -> bool:
        try:
            return bool(self._client.nthreads(callback_timeout=_TIMEOUT_S))
        except Exception:
            raise _lost(self._address, "has lost its scheduler") from None


class _Task(Future[_Result]):
    """A task on the cluster. Dask would wait for ever for a new worker; this does not."""

    def __init__(self, remote: Future[_Result], cluster: _Cluster) -> None:
        super().__init__()
        self._remote, self._cluster = remote, cluster

    def exception(self, timeout: float | None = None) -> BaseException | None:
        while not wait([self._remote], _POLL_S if timeout is None else timeout).done:
            self._cluster.require_alive()
            if timeout is not None:
                raise TimeoutError
        return self._remote.exception()

    def result(self, timeout: float | None = None) -> _Result:
        self.exception(timeout)
        return self._remote.result()

    def cancel(self) -> bool:
        return self._remote.cancel()


def _lost(address: str, how: str) -> InputError:
    return InputError(f"the cluster at {quoted(address)} {how}. See its log, and run again.")


@cache  # a worker that outlives an upgrade goes on running the code that it has loaded
def _version() -> str:
    """The release's number, and a digest of its code. Earlier releases also have this function."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} (code {digest.hexdigest()[:12]})"
