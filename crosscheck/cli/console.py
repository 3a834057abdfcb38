"""The terminal: results on stdout; notices, errors and progress on stderr."""

import codecs
import errno
import io
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from crosscheck.errors import InputError
from crosscheck.output.scratch import is_disk_full

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_STDOUT = 1

_LINE = re.compile(
    r"""(
      .{1,200}$              # all that is left, if it fits
    | .{99,199}[.;,](?=[ ])  # or up to the end of a clause in the second half of the line
    | .{1,200}(?=[ ])        # or up to the end of a word
    | .{200}
    )[ ]?""",
    re.MULTILINE | re.VERBOSE,
)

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


class _Redirected(io.FileIO):
    """Stdout or stderr that goes to a file or a pipe. After one error it drops what it gets."""

    has_failed = False

    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            if not self.has_failed:
                return super().write(data)
        except OSError as error:
            self.has_failed = True
            if _reader_has_gone(error):
                raise BrokenPipeError(errno.EPIPE, error.strerror) from None
            if self.fileno() == _STDOUT:  # a lost notice is no reason to stop
                remedy = "Free some space there, or send" if is_disk_full(error) else "Send"
                raise InputError(
                    f"cannot write the standard output ({error.strerror}). {remedy} it elsewhere."
                ) from None
        return memoryview(data).nbytes


def _reader_has_gone(error: OSError) -> bool:
    """Windows calls a pipe that is closed at its other end an invalid argument."""
    is_windows = sys.platform == "win32"
    return isinstance(error, BrokenPipeError) or (is_windows and error.errno == errno.EINVAL)


def prepare_streams() -> None:
    """Files and pipes get UTF-8, and a terminal the nearest thing that it can show."""
    codecs.register_error("crosscheck", _stand_in)
    sys.stdout, sys.stderr = _prepared(sys.stdout), _prepared(sys.stderr)


def _prepared(stream: TextIO) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    if stream.isatty():
        stream.reconfigure(errors="crosscheck")
        return stream
    file = io.BufferedWriter(_Redirected(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(file, "utf-8", "crosscheck", line_buffering=stream.line_buffering)


def show(blocks: Iterable[str]) -> None:
    """Print these results, without empty lines, in lines of at most 200 characters."""
    for block in blocks:
        print(*_LINE.findall(block), sep="\n")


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
