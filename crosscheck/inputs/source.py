"""A file's bytes, unpacked and decoded, and the faults and notices that arise in reading it."""

import codecs
import gzip
import hashlib
import io
import re
import zlib
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NoReturn

from crosscheck.errors import InputError, printable, quoted

MAX_BYTES = 512 * 2**20
MAX_ROWS = 2_000_000
_FAULTS_SHOWN = 8

_MARKS = [  # UTF-32 first: its little-endian mark begins with UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
]


class Source:
    """One input file. Readers take its lines, and tell it of each fault that they meet."""

    def __init__(self, path: Path, encoding: str | None, notify: Callable[[str], None]) -> None:
        self.label = printable(str(path), limit=500)
        self._encoding, self._notify = encoding, notify
        self._faults: list[tuple[int, str]] = []
        try:
            with path.open("rb") as file:
                self.limit_size(path.stat().st_size)
                self.data = file.read(MAX_BYTES + 1)
        except OSError as error:
            self.refuse(f"cannot be read ({error.strerror}). Check the path to the file.")
        self.sha256 = hashlib.sha256(self.data).hexdigest()
        if self.data.startswith(b"\x1f\x8b"):
            try:
                self.data = gzip.GzipFile(fileobj=io.BytesIO(self.data)).read(MAX_BYTES + 1)
            except (OSError, EOFError, zlib.error):
                self.refuse("the gzip archive is truncated or damaged. Fetch or pack it again.")
        if self.data.startswith(b"\x1f\x9d"):
            self.refuse("this is a .Z archive. Unpack it first, with gzip -d.")
        self.limit_size(len(self.data))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Numbered lines, without their ends."""
        stream = io.TextIOWrapper(io.BytesIO(self.data), self._codec)
        return ((number, line.rstrip("\n\x1a")) for number, line in enumerate(stream, 1))

    @property
    def is_utf8(self) -> bool:
        return codecs.lookup(self._codec).name in ("utf-8", "utf-8-sig")

    def notice(self, message: str) -> None:
        self._notify(f"{self.label}: {message}")

    def fault(self, line: int, message: str) -> None:
        """Note a bad line and read on, so that the user learns of several at once."""
        self._faults.append((line, message))
        if len(self._faults) > _FAULTS_SHOWN:
            self.raise_faults()

    def raise_faults(self) -> None:
        """Refuse the file if any fault was noted."""
        shown = sorted(self._faults, key=lambda fault: fault[0])[:_FAULTS_SHOWN]
        report = [f"{self.label}, line {line}: {message}" for line, message in shown]
        if len(self._faults) > len(shown):
            report.append("There are more faults; mend these first.")
        if report:
            raise InputError("\n".join(report))

    def refuse(self, message: str, line: int | None = None) -> NoReturn:
        """Give up on the file, with any faults noted so far."""
        if line is not None:
            self._faults.append((line, message))
        self.raise_faults()
        raise InputError(f"{self.label}: {message}") from None

    def limit_size(self, size: int) -> None:
        if size > MAX_BYTES:
            self.refuse("the limit is 512 MB after decompression. Split the file.")

    def limit_rows(self, rows: int) -> None:
        if rows > MAX_ROWS:
            self.refuse("the limit is 2 million rows. Split the file.")

    @cached_property
    def _codec(self) -> str:
        marked = next((name for marks, name in _MARKS if self.data.startswith(marks)), None)
        codec = marked or self._encoding or self._detect()
        try:
            head = self.data[:4096].decode(codec, "replace")
            is_text = len(re.findall("[\0-\x08\x0e-\x19]", head)) <= 2 + len(head) // 50
            text = self.data.decode(codec) if is_text else head
        except UnicodeDecodeError as error:
            line = self.data[: error.start].decode(codec, "replace").count("\n") + 1
            self.refuse(
                f"byte 0x{error.object[error.start]:02X} is not {codec.removesuffix('-sig')} text. "
                "Save the file as UTF-8, or name its encoding with --encoding.",
                line,
            )
        except (LookupError, ValueError):
            raise InputError(
                f"unknown encoding {quoted(codec)}. Use a name such as utf-8, cp1251 or cp1252."
            ) from None
        if not text or text.isspace():
            self.refuse("the file is empty. Export it again.")
        if not is_text:
            self.refuse(
                "unknown format: the content is not text. Give a text table, xlsx, SINEX, SSC, "
                "CRD or SP3; if it is one of these, name its encoding with --encoding."
            )
        return codec

    def _detect(self) -> str:
        head = self.data[:4096]
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
            return "utf-16-be" if even > odd else "utf-16-le"
        if self.data.isascii():
            return "utf-8"
        text = self.data.decode("utf-8", "replace")
        broken = text.count("\ufffd") - self.data.count("\ufffd".encode())
        foreign = len(text) - len(text.encode("ascii", "ignore"))
        if broken <= foreign / 2:
            return "utf-8"  # if some bytes are broken, the decoder will name their line

        # A Cyrillic word is all high bytes, while a Western one has them among ASCII letters.
        start = max(text.find("\ufffd") - 80, 0)
        words = re.findall(rb"[A-Za-z\xaa\xaf\xb2\xb3\xbf-\xff]+", self.data[start : start + 2**20])
        high = [word for word in words if not word.isascii()]
        cyrillic = sum(min(word) > 0x7F for word in high)
        western = len(high) - cyrillic
        codec = "cp1251" if cyrillic >= western and high else "cp1252"
        if codec == "cp1252" and re.search(rb"[\x81\x8d\x8f\x90\x9d]", self.data):
            codec = "latin-1"
        self.notice(f"not UTF-8; read as {codec}. If names look wrong, give --encoding.")
        return codec
