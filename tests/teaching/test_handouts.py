"""What a lecturer hands out, and hands back."""

import html
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import students
from helpers import cli, table
from openpyxl import load_workbook

from crosscheck.teaching.answer_files.headings import role_of
from crosscheck.teaching.quantities import in_ascii

RIGHT = students.Work(
    students.Student("1", [students.STATIONS[name] for name in students.VARIANTS["1"]])
).typed()
CLASS = """name;variant;B;s;A12;z12;примітка
Коваль;1;50,364183;187968,916;215 48 22,53;93°37,7147′;
Бондар;1;;187968,516;35,806258;-86,371421;5
Лис;1;;187000,000;3,766529755 рад;;
Ткач;1;;не знаю;215°61′;;
Мороз;99;;1;;;
Гук;;;1;;;
Сич;1;;1;2;3;4;5;6
"""


def filled_form(path, lang, name, answers):
    assert cli("solve", "--blank", "--lang", lang, "--out", path).exit_code == 0
    book = load_workbook(path)
    cells = {"name": name, "variant": "1" if answers else "", **answers}
    for label, cell in book.active.iter_rows():
        if cell.number_format == "@":
            cell.value = cells.get(in_ascii(role_of(label.value)))
    book.save(path)


def students_sheets(*words):
    Path("class.csv").write_text(CLASS, "utf-8")
    cli("verify", "class.csv", "--out", "marks.html", *words, code=2)
    sheets = Path("marks.html").read_text("utf-8").split("<section>")[2:]
    return html.unescape(re.sub("<[^>]*>", "", "".join(sheets)))


@pytest.mark.parametrize(("lang", "metre"), [("en", "m"), ("uk", "м")])
def test_the_form_has_the_manuals_order_and_symbols_and_cells_of_text(lang, metre):
    assert cli("solve", 7, "--blank", "--lang", lang, "--out", "form.xlsx").exit_code == 0
    rows = load_workbook("form.xlsx").active.iter_rows()
    fields = [(label.value, cell.value) for label, cell in rows if cell.number_format == "@"]
    assert [value for _, value in fields if value] == ["7"]
    assert " ".join(label.removesuffix(f", {metre}") for label, _ in fields[2:]) == (
        "D B₀ N BA LA g₁₁ g₁₂ g₁₃ g₂₁ g₂₂ g₂₃ g₃₁ g₃₂ g₃₃ X′₁ Y′₁ Z′₁ X′₂ Y′₂ Z′₂ "
        "s A₁₂ A₂₁ z₁₂ z₂₁ X₂ Y₂ Z₂"
    )


def test_cells_and_sheets_beside_a_forms_answers_are_listed_and_not_marked():
    filled_form("form.xlsx", "en", "Koval", {"s": "187968.516", "A12": "215 48 22.53"})
    book = load_workbook("form.xlsx")
    for row in book.active.iter_rows():
        if row[1].value in ("187968.516", "215 48 22.53"):
            row[1].offset(column=1).value = 5
    book.create_sheet().append(["s", 12.5])
    book.worksheets[1].append(["A12", 1.2])
    book.save("form.xlsx")
    result = cli("verify", "form.xlsx", "--out", "marks.csv")
    assert (result.exit_code, list(table("marks.csv").given)) == (0, ["2"])
    assert result.stderr.count("not checked") == 2


def test_a_variants_name_stays_text_on_the_form():
    Path("v.csv").write_text("variant,origin,p1,p2\n=1+1\uffff,GLSV,SULP,MKRS\n", "utf-8")
    cli("solve", "=1+1\uffff", "--blank", "--variants", "v.csv", "--out", "form.xlsx", code=0)
    cell = load_workbook("form.xlsx").active["B4"]
    assert (cell.value, cell.data_type) == ("=1+1\\uffff", "s")


def test_a_folder_of_filled_forms_is_read_with_no_options():
    filled_form("class/a.xlsx", "en", "Ann Lee", RIGHT)
    filled_form("class/b.xlsx", "uk", "Коваль І.", {"s": "187968,516", "A12": "215:48:22,53"})
    filled_form("class/c.xlsx", "uk", "", {**RIGHT, "g12": RIGHT["g12"].lstrip("-")})
    filled_form("class/d.xlsx", "en", "", {})
    filled_form("class/e.xlsx", "en", "Bo", {"variant": "", "s": "187968.516"})
    result = cli("verify", "class", "--out", "marks.csv", code=2)
    assert table("marks.csv")[["name", "result", "given", "first_wrong"]].values.tolist() == [
        ["Ann Lee", "right", "28", ""],
        ["Коваль І.", "right", "2", ""],
        ["c", "wrong", "28", "g12"],
        ["d", "blank", "0", ""],
        ["Bo", "unreadable", "0", ""],
    ]
    assert "notice" not in result.stderr


@pytest.mark.once
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_form_that_libreoffice_has_saved_is_read(tmp_path):
    filled_form("a.xlsx", "uk", "Коваль", {**RIGHT, "A12": "215:48:22,53"})
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "class"]
    subprocess.run([*command, "a.xlsx"], check=True, capture_output=True, timeout=120)
    assert cli("verify", "class", "--out", "marks.csv").exit_code == 0
    assert list(table("marks.csv").given) == ["28"]


@pytest.mark.parametrize(
    ("lang", "result", "cause"),
    [("en", "wrong", "the arctg quadrant of the azimuth"), ("uk", "неправильно", "чверть arctg")],
)
def test_the_workbook_has_a_further_sheet_in_words(lang, result, cause):
    Path("class.csv").write_text(CLASS, "utf-8")
    cli("verify", "class.csv", "--lang", lang, "--out", "marks.xlsx", code=2)
    records, words = (list(sheet.values) for sheet in load_workbook("marks.xlsx").worksheets)
    assert records[2][3:7] == ("wrong", 3, "A12", "arctg-azimuth arctg-zenith")
    assert (len(words), words[2][1], words[2][3]) == (8, "Бондар", result)
    assert words[2][-1].startswith(cause)


def test_an_expected_angle_is_in_the_notation_that_was_typed():
    sheets = students_sheets()
    for expected in ("50.364182763°", "215°48′22.53007″", "93°37.7147252′", "3.76652975465 rad"):
        assert expected in sheets


def test_no_key_leaves_nothing_to_work_the_answers_back_from():
    sheets = students_sheets("--no-key")
    numbers = set(re.findall(r"\d+[.,]\d+", sheets)) - {"12345.678", "12.345678", "44.44"}
    assert [number for number in numbers if number not in CLASS] == []  # but a message's examples
    assert not re.search("expected|difference|should be|add 180", sheets)
    assert "the arctg quadrant of the azimuth" in sheets
    assert "expected" not in cli("verify", "class.csv", "--no-key", code=2).stdout


def test_a_ukrainian_sheet_has_no_english():
    sheets = students_sheets("--lang", "uk")
    assert set(re.findall("[A-Za-z]{3,}", sheets)) == {"arctg"}
    assert "«не знаю» не є числом" in sheets
    Path("class").mkdir()
    Path("class/1.pdf").write_bytes(b"%PDF-1.7")
    assert not re.search("[A-Za-z]{4,}", cli("verify", "class", "--lang", "uk", code=2).stdout)
