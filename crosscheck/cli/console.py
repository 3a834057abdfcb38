"""The terminal: results on stdout; notices, errors and progress on stderr."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_STAND_INS = {
    "′": "'",
    "″": '"',
    "−": "-",
    "–": "-",
    "µ": "u",
    "°": "d",
    "…": "...",
    "≈": "~",
    "Δ": "d",
    "·": "*",
    "±": "+/-",
    "²": "^2",
    "√": "sqrt",
    "ᵀ": "^T",
    "₋": "-",
    "і": "i",
    "І": "I",
}


def survive_any_encoding() -> None:
    """Files and pipes get UTF-8, and a terminal the nearest thing that it can show."""
    codecs.register_error("crosscheck", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="crosscheck")


@contextmanager
def notices() -> Iterator[Callable[[str], None]]:
    """Notices wait until the input is read, so that a refusal stands alone."""
    messages: list[str] = []
    yield messages.append
    for message in dict.fromkeys(messages):
        print(f"notice: {message}", file=sys.stderr)


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """A progress bar if stderr is a terminal. It leaves no trace."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns: list[str | bars.ProgressColumn] = [label, bars.BarColumn(), bars.TimeElapsedColumn()]
    if total is not None:
        columns += [bars.TaskProgressColumn(), bars.TimeRemainingColumn(), "left"]
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.advance(task, done)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    plain = _STAND_INS.get(character) or unicodedata.normalize("NFKC", character)
    return plain.encode("ascii", "backslashreplace").decode(), error.start + 1
