"""A file's bytes, decompressed and decoded, and the errors and notices from reading it."""

import codecs
import copy
import gzip
import hashlib
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, SupportsBytes

from crosscheck.errors import InputError, printable, quoted
from crosscheck.inputs.how_read import HowRead

if TYPE_CHECKING:
    from pandas import Index

MAX_BYTES = 512 * 2**20
MAX_ROWS = 2_000_000
MAX_LINE_BYTES = 100_000
BAD_BYTE = "\ufffd"
"""What a byte becomes if it cannot be decoded."""
_FAULTS_SHOWN = 8
_HEAD_BYTES = 2**20
_BLOCK_CHARACTERS = 2**18

_MAY_BE_A_ROW = re.compile(r"[-,;|:\s]*+[^#%*!]")  # not empty, a drawn line or a comment

_MARKS = [  # UTF-32 first: its little-endian mark begins with UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
]


class NoPositions(InputError):
    """The file is of another kind, not a damaged one. Among several, it may be skipped."""

    def __init__(self, file: str, cause: str, remedy: str) -> None:
        super().__init__(f"{file}: {cause}. {remedy}.")
        self.notice = f"{file}: {cause}. It is skipped."


@dataclass(frozen=True, eq=False)
class InMemory:
    """The cells of a DataFrame. Its lines are those of its headings, and then its rows."""

    name: str
    headings: list[list[str]]
    columns: list[Sequence[str]]
    """Each is a list of texts, or a `NumberColumn`."""
    index: "Index[Any]"

    def __str__(self) -> str:
        return self.name

    @property
    def row_lines(self) -> range:
        return range(len(self.headings) + 1, len(self.headings) + len(self.index) + 1)

    def lines(self) -> Iterator[list[str]]:
        return chain(self.headings, map(list, zip(*self.columns, strict=True)))

    def sha256(self) -> str:
        digest = hashlib.sha256()
        for cells in (*self.headings, *self.columns):
            if isinstance(cells, SupportsBytes):
                digest.update(bytes(cells))
            else:
                digest.update("\0".join([*cells, "\n"]).encode())
        return digest.hexdigest()


def _up_to_the_limit(stream: io.BufferedIOBase, head: bytes = b"") -> bytes:
    """Read in blocks, because Windows would allocate the whole limit for a single read."""
    content = io.BytesIO()
    content.write(head)
    while content.tell() <= MAX_BYTES and (block := stream.read(_HEAD_BYTES)):
        content.write(block)
    return content.getvalue()


class Source:
    """One input file. Readers take its lines, and report each error to it."""

    def __init__(
        self,
        path: Path | InMemory,
        encoding: str | None,
        notify: Callable[[str], None],
        wanted_part: Callable[[bytes], bytes | None] = lambda _: None,
        is_for_python: bool = False,
    ) -> None:
        self.label = printable(str(path), limit=500)
        self.frame = path if isinstance(path, InMemory) else None
        self.how_read = HowRead()
        self._encoding, self._notify, self._is_for_python = encoding, notify, is_for_python
        self._faults: list[tuple[int, str]] = []
        self.of_which_sheet = ""
        self.stem = path.name.partition(".")[0]
        try:
            if isinstance(path, InMemory):
                self.data, self.sha256 = b"", path.sha256()
            else:
                with path.open("rb") as file:
                    self.data, self.sha256 = self._read(file, path.stat().st_size, wanted_part)
        except (gzip.BadGzipFile, EOFError, zlib.error):
            self.refuse("the gzip archive is truncated or damaged. Download or compress it again.")
        except OSError as error:
            self.refuse(f"cannot be read ({error.strerror}). Check the path to the file.")
        if self.data.startswith(b"\x1f\x9d"):
            self.refuse("this is a .Z archive. Unpack it first, with gzip -d.")
        self.limit_size(len(self.data))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Numbered lines without their ends. See also `require_decoded`."""
        return enumerate(map(str.rstrip, self._stream(), repeat("\n\x1a")), 1)

    def blocks(self, first_line: int) -> Iterator[str]:
        """The text from this line on, in pieces of whole lines with their line feeds."""
        stream = self._stream()
        for _ in range(first_line - 1):
            stream.readline()
        while block := stream.read(_BLOCK_CHARACTERS):
            yield block + stream.readline()

    def text(self) -> str:
        """The same lines at once, with line feeds between them. For a table, this is faster."""
        text = self._stream().read()
        if "\x1a" in text:  # the end mark of old DOS files
            text = re.sub("\x1a+$", "", text, flags=re.MULTILINE)
        return text.removesuffix("\n")

    def require_decoded(self, line: int, texts: Iterable[str]) -> None:
        """Refuse a bad byte in these texts, which are read. Elsewhere it does no harm."""
        if any(BAD_BYTE in text for text in texts) and self.has_bad_bytes:
            self.refuse(self._bad_byte_message(), line)

    @cached_property
    def has_bad_bytes(self) -> bool:
        if self.frame or self.data.startswith(b"PK\x03\x04"):  # a workbook is not decoded here
            return False
        try:
            self.data.decode(self._codec)
        except UnicodeError:
            return True
        return False

    def of_sheet(self, title: str) -> "Source":
        """The same file, with messages that name this sheet."""
        sheet = copy.copy(self)
        sheet.of_which_sheet = f" of {title}"
        return sheet

    def for_a_trial(self) -> "Source":
        """The same file, to be read again without a word to the user."""
        trial = copy.copy(self)
        trial.how_read, trial._notify, trial._faults = HowRead(), lambda _: None, []
        return trial

    @property
    def has_last_line_end(self) -> bool:
        return self.data[-8:].rstrip(b"\0").endswith((b"\n", b"\r"))

    def place(self, line: int) -> str:
        """A line, as a message names it. A DataFrame's row is named by its index."""
        if self.frame is None:
            return f"line {line}{self.of_which_sheet}"
        if line not in self.frame.row_lines:
            return "the headings"
        label = self.frame.index[self.frame.row_lines.index(line)]
        return f"row {quoted(label) if isinstance(label, str) else printable(str(label))}"

    def columns_option(self, value: str = "") -> str:
        return self._option("columns", value)

    def notice(self, message: str) -> None:
        self._notify(f"{self.label}: {message}")

    def fault(self, line: int, message: str) -> None:
        """Record a bad line and continue, so that the user sees several errors at once."""
        self.require_decoded(line, [message])  # a cell that it quotes may show the true cause
        self._faults.append((line, f"{self.label}, {self.place(line)}: {message}"))
        if len(self._faults) > _FAULTS_SHOWN:
            self.raise_faults()

    def raise_faults(self) -> None:
        """Refuse the file if any error was recorded."""
        shown = sorted(self._faults, key=lambda fault: fault[0])[:_FAULTS_SHOWN]
        report = [message for _, message in shown]
        if len(self._faults) > len(shown):
            report.append("There are more errors. Correct these first.")
        if report:
            raise InputError("\n".join(report))

    def refuse(self, message: str, line: int | None = None) -> NoReturn:
        """Refuse the file, and include any errors recorded so far."""
        if line is not None:
            self.fault(line, message)
        self.raise_faults()
        raise InputError(f"{self.label}: {message}") from None

    def refuse_truncated(self, cause: str, line: int) -> NoReturn:
        self.refuse(f"the file is truncated: {cause}. Get a complete copy.", line)

    def limit_size(self, size: int) -> None:
        if size > MAX_BYTES:
            self.refuse("the limit is 512 MB after decompression. Split the file.")

    def limit_rows(self, rows: int) -> None:
        if rows > MAX_ROWS:
            self.refuse("the limit is 2 million rows. Split the file.")

    def limit_records(self, pattern: bytes) -> None:
        """The same as `limit_lines`, for a format whose positions match this pattern."""
        if self.data.count(b"\n") > MAX_ROWS:
            self.limit_rows(sum(1 for _ in re.finditer(pattern, self.data)))

    def limit_lines(self, first_row: int) -> None:
        """Refuse a text table that is too long before it is parsed: counting is much faster."""
        line_ends = max(self.data.count(b"\n"), self.data.count(b"\r"))
        is_workbook = self.data.startswith(b"PK")
        if line_ends >= MAX_ROWS and not is_workbook:
            lines = islice(self.lines(), first_row - 1, None)
            self.limit_rows(sum(1 for _, text in lines if _MAY_BE_A_ROW.match(text)))

    def _option(self, name: str, value: str = "") -> str:
        """The option as this user would type it: to a command, or to `compare`."""
        if self._is_for_python:
            return f'{name}="{value}"' if value else f"{name}="
        return f"--{name} {value}".rstrip()

    def _bad_byte_message(self) -> str:
        cause = f"a byte is not {self._codec.removesuffix('-sig')} text"
        if self._marked_codec:  # then the option has no effect
            return f"{cause}. Type the line again, and save the file as UTF-8."
        return (
            f"{cause}. Save the file as UTF-8, or name its encoding: "
            f"{self._option('encoding', 'cp1251')} for Cyrillic, cp1250 for Central European, "
            "or cp1252 for Western European text."
        )

    def _stream(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self.data), self._codec, "replace")

    def _read(
        self, file: io.BufferedReader, size: int, wanted_part: Callable[[bytes], bytes | None]
    ) -> tuple[bytes, str]:
        """The content, and the SHA-256 of the file.

        If `wanted_part` finds all that is needed in the first megabyte, both cover only that part.
        """
        head = file.read(_HEAD_BYTES)
        is_packed = head.startswith(b"\x1f\x8b")
        start = zlib.decompressobj(31).decompress(head, _HEAD_BYTES) if is_packed else head
        if part := wanted_part(start):
            return part, hashlib.sha256(part).hexdigest()
        self.limit_size(size)
        data = _up_to_the_limit(file, head)
        digest = hashlib.sha256(data).hexdigest()
        if is_packed:
            data = _up_to_the_limit(gzip.GzipFile(fileobj=io.BytesIO(data)))
        return data, digest

    @property
    def _marked_codec(self) -> str | None:
        return next((name for marks, name in _MARKS if self.data.startswith(marks)), None)

    @cached_property
    def _codec(self) -> str:
        codec = self._marked_codec or self._encoding or "utf-8"
        try:
            head = self.data[:4096].decode(codec, "replace")
        except (LookupError, ValueError):
            remedy = "Use a name such as utf-8, cp1251 or cp1252"
            raise InputError(f"unknown encoding {quoted(codec)}. {remedy}.") from None
        if not self._marked_codec and codecs.lookup(codec).name in ("utf-16", "utf-32"):
            option = self._option("encoding", f"{codecs.lookup(codec).name}-le")
            self.refuse(
                f"it has no byte-order mark, which {codec} needs. Give {option} or another."
            )
        if not head.strip() and not self.data[4096:].strip(b" \t\r\n\0"):
            raise NoPositions(self.label, "the file is empty", "Export it again")
        if len(re.findall("[\0-\x08\x0e-\x19]", head)) > 2 + len(head) // 50:
            raise NoPositions(
                self.label,
                "unknown format: the content is not text",
                "Give a text table, xlsx, RINEX, SINEX, SSC, CRD or SP3; if it is one of these, "
                f"name its encoding, such as {self._option('encoding', 'utf-16-le')}",
            )
        self._limit_line_length()
        return codec

    def _limit_line_length(self) -> None:
        """Any line over the limit holds a whole block of half that size."""
        data, block = self.data, MAX_LINE_BYTES // 2
        for at in range(0, len(data), block):
            if not re.compile(rb"[\r\n]").search(data, at, at + block):
                start = max(data.rfind(end, 0, at) for end in (b"\r", b"\n")) + 1
                if re.compile(rb"[^\r\n]{%d}" % (MAX_LINE_BYTES + 1)).match(data, start):
                    line = max(data.count(end, 0, start) for end in (b"\r", b"\n")) + 1
                    self.refuse("the limit for a line is 100 kB. Give each row its own line.", line)
