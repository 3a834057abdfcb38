"""How a run ends when it cannot finish: one message, and an exit code that is never 0 or 1."""

import os
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from typer import Exit

from crosscheck.errors import InputError, printable

REFUSED, OUR_FAULT, PIPE_CLOSED = 2, 3, 141
_BY_SIGNAL = 128  # a shell adds the signal's number to this
_STOP_SIGNALS = [signal.SIGINT, signal.SIGTERM]
if sys.platform == "win32":
    _STOP_SIGNALS.append(signal.SIGBREAK)
else:
    _STOP_SIGNALS.append(signal.SIGHUP)
STOPPED = [_BY_SIGNAL + number for number in _STOP_SIGNALS]
"""The exit codes of a run that was told to stop."""

_received: list[int] = []  # the signal that has told this run to stop, if one has


def stop_on_signals() -> None:
    """A signal that is ignored, as under `nohup`, stays so."""
    for number in _STOP_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _stop)


def stopped() -> int:
    """The exit code of this run, which was interrupted."""
    return _BY_SIGNAL + (_received[0] if _received else signal.SIGINT)


def _stop(number: int, _frame: object) -> None:
    """Every such signal cleans up as Ctrl-C does."""
    for other in _STOP_SIGNALS:  # a second signal must not break off the cleaning
        signal.signal(other, signal.SIG_IGN)
    _received.append(number)
    raise KeyboardInterrupt


@contextmanager
def explained() -> Iterator[None]:
    """Turn any exception into its message and an `Exit`."""
    try:
        try:
            yield
        finally:
            if sys.stdout:
                sys.stdout.flush()  # a full disk may show only now
    except Exit:
        raise
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the last flush
        raise Exit(PIPE_CLOSED) from None
    except BaseException as error:
        message, code = _ending(error)
        with suppress(OSError):  # after a hang-up, there is no terminal
            print(message, file=sys.stderr, flush=True)
        raise Exit(code) from None


def _ending(error: BaseException) -> tuple[str, int]:
    # A library that is interrupted while it loads may raise an error of its own instead.
    if _received or isinstance(error, KeyboardInterrupt):
        return "Interrupted; earlier reports are unchanged.", stopped()
    if isinstance(error, InputError):
        return f"error: {error}", REFUSED
    if isinstance(error, MemoryError):
        return "error: the machine is out of memory. Free some, or split the input.", REFUSED
    place = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"error: crosscheck itself failed ({type(error).__name__}: {printable(str(error), 300)}, "
        f"in {Path(place.filename).name}, line {place.lineno}). "
        "Please report it, with the command and its input.",
        OUR_FAULT,
    )
