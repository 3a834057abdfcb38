"""A blank answer form for Excel, which `verify` reads back with no options.

Its labels run down the first column, in the manual's order and symbols. The cells to fill are
formatted as text. Otherwise a spreadsheet would read 215:48:22.53 as a time, and would drop the
zeros at the end of 187968.500, which say how many digits were kept.
"""

from pathlib import Path

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from crosscheck.output.workbook import cell_text, new_workbook
from crosscheck.teaching.language import Language
from crosscheck.teaching.quantities import QUANTITIES_BY_STEP

_TEXT = "@"  # the number format that keeps whatever is typed
_NOT_IN_THE_MANUAL = ("H",)
_WIDTHS = {"A": 16, "B": 60}
_HEIGHT_OF_ADVICE = 60  # in points: four lines
_EDGE = Side(style="thin", color="999999")


def write_form(path: Path, variant: str, say: Language) -> None:
    """`variant` is filled in, unless it is empty."""
    with new_workbook(path) as book:
        _fill(book.worksheets[0], variant, say)


def _fill(sheet: Worksheet, variant: str, say: Language) -> None:
    sheet.title = say("form-sheet")
    for column, width in _WIDTHS.items():
        sheet.column_dimensions[column].width = width
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)

    _add_line(sheet, say("form-title"), Font(name="Calibri", bold=True, size=14))
    _add_line(sheet, say("form-advice"), Font(name="Calibri", italic=True, size=10))
    sheet.row_dimensions[sheet.max_row].height = _HEIGHT_OF_ADVICE
    _add_field(sheet, say("form-name"), "")
    _add_field(sheet, say("form-variant"), cell_text(variant))
    for step, quantities in QUANTITIES_BY_STEP.items():
        _add_line(sheet, say(step), Font(name="Calibri", bold=True, size=11))
        for quantity in quantities:
            if quantity not in _NOT_IN_THE_MANUAL:
                _add_field(sheet, say.heading(quantity), "")


def _add_line(sheet: Worksheet, words: str, font: Font) -> None:
    """A title across both columns. The reader skips a row with one cell."""
    sheet.append([_with_subscripts(words, font)])
    row = sheet.max_row
    sheet.cell(row, 1).font = font
    sheet.cell(row, 1).alignment = Alignment(wrap_text=True, vertical="center")
    sheet.merge_cells(start_row=row, start_column=1, end_row=row, end_column=2)
    sheet.row_dimensions[row].height = 2 * (font.size or 0)


def _add_field(sheet: Worksheet, label: str, value: str) -> None:
    """A label, and beside it the cell to fill."""
    sheet.append([_with_subscripts(label, Font(name="Calibri", size=11))])
    cell = sheet.cell(sheet.max_row, 2, value or None)
    if value:
        cell.data_type = "s"  # never a formula
    cell.number_format = _TEXT
    cell.fill = PatternFill("solid", fgColor="FFF9E5")
    cell.border = Border(left=_EDGE, right=_EDGE, top=_EDGE, bottom=_EDGE)


def _with_subscripts(words: str, font: Font) -> CellRichText | str:
    """`B_A` with a true subscript, for which Unicode has no letter."""
    first, *others = words.split("_A")
    if not others:
        return words
    plain = InlineFont(rFont=font.name, sz=font.size, b=font.b)
    lowered = InlineFont(rFont=font.name, sz=font.size, b=font.b, vertAlign="subscript")
    blocks = [TextBlock(plain, first)]
    for rest in others:
        blocks += [TextBlock(lowered, "A"), TextBlock(plain, rest)]
    return CellRichText([block for block in blocks if block.text])
