"""Excel workbooks, as sheets of rows."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from typing import Any

from crosscheck.errors import InputError, quoted
from crosscheck.inputs.numbers import Exact
from crosscheck.inputs.source import NoPositions, Source

_COPY = "Copy its table into a spreadsheet, and save that as xlsx or as CSV"
_FIRST_DAYS = datetime(1899, 12, 31), datetime(1904, 1, 1)


def recognises(source: Source) -> bool:
    """Documents that people send in place of a table are refused here, by what they are."""
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        source.refuse(
            "this is an old or encrypted Excel or Word file. Save it as plain xlsx or as CSV."
        )
    if source.data.startswith((b"%PDF", b"{\\rtf")):
        kind = "a PDF" if source.data.startswith(b"%") else "an RTF"
        raise NoPositions(source.label, f"this is {kind} document", _COPY)
    return source.data.startswith(b"PK\x03\x04")


def read_cells(source: Source) -> dict[str, list[list[str]]]:
    """The rows of each sheet, by its title."""
    from openpyxl import load_workbook

    with _damage_refused(source):
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            source.limit_size(sum(member.file_size for member in archive.infolist()))
            names = archive.namelist()
            parts = [name for name in names if name.startswith("xl/worksheets/")]
            rows = sum(archive.read(name).count(b"</c></row>") for name in parts)
            source.limit_rows(rows - len(parts))  # each sheet may have a header
        if "word/document.xml" in names:
            raise NoPositions(source.label, "this is a Word document", _COPY)
        if "content.xml" in names:
            source.refuse("this is an OpenDocument file. Save the table as xlsx or as CSV.")
        if "[Content_Types].xml" not in names:
            source.refuse("this is a zip archive. Unpack it, and give the file or the folder.")
        book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        sheets: dict[str, list[list[str]]] = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs declare a wrong size, and rows would be lost
            cells = sheets.setdefault(f"sheet {quoted(sheet.title)}", [])
            for row in sheet.iter_rows():
                cells.append([_text(cell) for cell in row])
                source.limit_rows(len(cells))
        return sheets


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    # Excel makes a time of the angle 215:48:22.53: that many hours from the start of its calendar.
    if isinstance(value, time):
        value = datetime.combine(_FIRST_DAYS[0], value)
    if isinstance(value, datetime):
        spans = [value - day for day in _FIRST_DAYS]
        value = next((span for span in spans if 0 <= span.days < 30), value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value).total_seconds(), 6), 60)
        sign = "-" if value < timedelta() else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{round(seconds, 6):.8g}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if value == int(value) and not cell.number_format.strip("0"):
        return Exact(str(int(value)).zfill(len(cell.number_format)))  # 194 shown as 0194
    return Exact(repr(value).removesuffix(".0"))


@contextmanager
def _damage_refused(source: Source) -> Iterator[None]:
    """openpyxl has no exception of its own for a damaged file: it may raise anything."""
    warnings.filterwarnings("ignore", module="openpyxl")  # about styles that it cannot keep
    try:
        yield
    except InputError:
        raise
    except Exception:
        source.refuse("this is not a whole xlsx workbook. Save it again, as xlsx or as CSV.")
