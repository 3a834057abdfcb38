"""Excel workbooks, as sheets of rows.

python-calamine is faster than openpyxl. But it reads an error such as #REF! as an empty cell, and
it does not know that the name 194 is shown as 0194.
"""

import io
import re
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
SAVE_AGAIN = "Open the file in a spreadsheet program, recalculate it, and save it"
_FIRST_DAYS = datetime(1899, 12, 31), datetime(1904, 1, 1)

# For what is read here, Excel's "Strict Open XML" differs only in its namespaces.
_STRICT_NAMESPACE = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL_NAMESPACE = rb"http://schemas.openxmlformats.org/\1/2006/"
# A colour makes a cell without a value, and openpyxl makes an object for each place before it.
# Up to column Z such cells cost little, and they show how wide a table is.
_NO_CONTENT = rb"[^<>]*+(?:(?<=/)>|></c>)\s*+"
_FAR_EMPTY_CELLS = re.compile(rb'(?:<c r="[A-Z]{2}%b)++' % _NO_CONTENT)
_EMPTY_ROWS = re.compile(rb"(?:<row [^<>]*+(?:(?<=/)>|>\s*+(?:<c %b)*+</row>)\s*+)++" % _NO_CONTENT)
# openpyxl reads a formula without a stored value as an empty cell, so it is marked as an error
# first. In a cell of the type "str", an empty value is a stored result.
_NO_VALUE = "#NO-STORED-VALUE"
_FORMULA_ALONE = re.compile(
    rb'<c(?![^<>]*t="str"[^<]*+<f[^<]*+(?:</f>)?\s*<v)(?=[\s>])(?:[^<>]*?( r="\w+"))?[^<>]*+>'
    rb"\s*<f\b[^<>]*+>([^<]*+)(?:</f>)?\s*(?:<v\s*/>|<v></v>)?\s*</c>"
)
# XlsxWriter, which pandas uses, stores 0 for each formula, and asks for a calculation on loading.
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_RANGE_IN_A_COLUMN = re.compile(r"[(,] ?\$?([A-Z]{1,3})\$?\d*:\$?\1(?![A-Z])")


class NoStoredValue(str):
    """The empty text of a formula that was saved by a script, and never calculated."""

    summarised: int | None = None
    """The column of its own sheet that it takes a range from, as `AVERAGE(B2:B9)` does."""


def recognises(source: Source) -> bool:
    """Whether the file is a workbook. Other kinds of document are refused here."""
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        remedy = "Save it as plain xlsx or as CSV"
        source.refuse(f"this is an old or encrypted Excel or Word file. {remedy}.")
    if source.data.startswith((b"%PDF", b"{\\rtf")):
        kind = "a PDF" if source.data.startswith(b"%") else "an RTF"
        raise NoPositions(source.label, f"this is {kind} document", _COPY)
    return source.data.startswith(b"PK\x03\x04")


def read(source: Source) -> dict[str, list[list[str]]]:
    """The rows of each sheet, by its title."""
    from openpyxl import load_workbook

    with _damage_refused(source):
        book = load_workbook(_repacked(source), read_only=True, data_only=True)
        sheets: dict[str, list[list[str]]] = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs declare a wrong size, and rows would be lost
            cells = sheets.setdefault(f"sheet {quoted(sheet.title)}", [])
            for row in sheet.iter_rows():
                cells.append([_text(cell) for cell in row])
                source.limit_rows(len(cells))
            while cells and not any(cells[-1]) and NoStoredValue not in map(type, cells[-1]):
                cells.pop()
    if not sheets:
        source.refuse(f"the workbook has no sheet of cells. {_COPY}.")
    return sheets


def _repacked(source: Source) -> io.BytesIO:
    """The workbook in the form that openpyxl supports, without its distant empty cells."""
    repacked, rows, formulas = io.BytesIO(), 0, 0
    with zipfile.ZipFile(io.BytesIO(source.data)) as old, zipfile.ZipFile(repacked, "w") as new:
        source.limit_size(sum(member.file_size for member in old.infolist()))
        _require_a_workbook(source, old.namelist())
        books = [old.read(name) for name in old.namelist() if name.endswith("/workbook.xml")]
        stores_zeros = any(map(_NOT_CALCULATED.search, books))
        for name in dict.fromkeys(old.namelist()):
            part = _STRICT_NAMESPACE.sub(_USUAL_NAMESPACE, old.read(name))
            if name.startswith("xl/worksheets/"):
                if stores_zeros:
                    part = part.replace(b"</f><v>0</v>", b"</f>")
                if b"<f" in part:
                    marked = rb'<c\1 t="e"><v>%b\2</v></c>' % _NO_VALUE.encode()
                    part, count = _FORMULA_ALONE.subn(marked, part)
                    formulas += count
                part = _without_last(_FAR_EMPTY_CELLS, part)
                part = _without_last(_EMPTY_ROWS, part)
                rows += part.count(b"</c></row>") - 1  # each sheet may have a header
                source.limit_rows(rows)
            new.writestr(name, part)
    if formulas:
        source.notice(f"{formulas} formula(s) have no stored value. {SAVE_AGAIN}.")
    return repacked


def _without_last(run: re.Pattern[bytes], xml: bytes) -> bytes:
    """Drop each run of elements that comes last in its parent. No other element moves then."""
    return run.sub(lambda found: b"" if xml.startswith(b"</", found.end()) else found[0], xml)


def _require_a_workbook(source: Source, names: list[str]) -> None:
    if "word/document.xml" in names:
        raise NoPositions(source.label, "this is a Word document", _COPY)
    if "content.xml" in names:
        source.refuse("this is an OpenDocument file. Save the table as xlsx or as CSV.")
    if "[Content_Types].xml" not in names:
        source.refuse("this is a zip archive. Unpack it, and give the file or the folder.")


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str) and value.startswith(_NO_VALUE):
        return _without_value(value)
    # Excel stores the angle 215:48:22.53 as a time: 215 hours after the start of its calendar.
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


def _without_value(formula: str) -> NoStoredValue:
    from openpyxl.utils import column_index_from_string

    cell = NoStoredValue()
    if found := _RANGE_IN_A_COLUMN.search(formula):
        cell.summarised = column_index_from_string(found[1]) - 1
    return cell


@contextmanager
def _damage_refused(source: Source) -> Iterator[None]:
    """openpyxl has no exception of its own for a damaged file: it may raise anything."""
    warnings.filterwarnings("ignore", module="openpyxl")  # about styles that it cannot keep
    try:
        yield
    except InputError:
        raise
    except Exception:
        source.refuse("this is not a complete xlsx workbook. Save it again, as xlsx or as CSV.")
