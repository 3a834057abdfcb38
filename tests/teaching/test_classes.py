"""Answers as a lecturer gets them, and marks as a lecturer hands them on."""

import re
import shlex
import zipfile
from datetime import time
from pathlib import Path

import pytest
from helpers import DATA, cli, refused, table
from openpyxl import load_workbook
from reading import workbook

from crosscheck.output.markdown import plain

CASES = DATA / "cases" / "answers"
S, A12, Z12 = "187968.516", "215°48′22.53″", "93°37′42.88″"  # of variant 1


def marks(source, *words):
    """`source` is a path, or the content of a file."""
    if not isinstance(source, Path):
        Path("answers").write_bytes(source if isinstance(source, bytes) else source.encode())
    Path("m.csv").unlink(missing_ok=True)  # an earlier call's marks must not pass for these
    result = cli(
        "verify", source if isinstance(source, Path) else "answers", "--out", "m.csv", *words
    )
    assert Path("m.csv").exists(), result.output
    return table("m.csv"), result


# The result, the cause, and a key word or a figure of the page.
ONE = {
    "direct-from-own-angles.csv": ("right", "", "values above"),
    "local-from-own-b-and-l.csv": ("right", "", "values above"),
    "vertical.xlsx": ("right", "", "8 of 8"),
    "nearly-empty.csv": ("right", "", "none of the manual's"),
    "g-to-8-decimals.csv": ("rounding", "", "The errors in"),
    "whole-seconds.csv": ("rounding", "", "The errors in"),
    "typo-in-origin.csv": ("rounding", "", "largest"),
    "quadrant-and-rounding.csv": ("wrong", "arctg-azimuth arctg-zenith", "remaining difference"),
    "negative-azimuth.csv": ("wrong", "full-turn", "add 360°"),
    "a21-over-360.csv": ("wrong", "full-turn", "subtract 360°"),
    "only-a12-180-off.csv": (
        "wrong",
        "arctg-azimuth | points-swapped | difference-reversed | azimuths-exchanged",
        "No cause",
    ),
    "a21-as-a12.csv": ("wrong", "arctg-azimuth | azimuth-copied", "No cause"),
    "g-to-5-decimals.csv": ("wrong", "", "more digits"),
    "horizontal-s.csv": ("wrong", "horizontal-distance", "ΔZ′"),
    "minutes-over-60.csv": ("wrong", "decimal-as-dms", "51°45′12.58"),
    "atan2-arguments-swapped.csv": ("wrong", "atan2-arguments-swapped", "ATAN2"),
    "radians.csv": ("wrong", "radians", "180° / π"),
    "points-swapped-and-rounding.csv": ("wrong", "points-swapped", "swapped"),
    "difference-reversed.csv": ("wrong", "difference-reversed", "P₁ − P₂"),
    "digits-transposed.csv": ("wrong", "miscopied", "3915490.124"),
    "wrong-station.csv": ("wrong", "wrong-station", "MIKL"),
}
# The result, the first wrong value and the cause of each row.
ROWS = {
    "decimal-degrees.csv": [("rounding", "", "")],
    "slips-in-n.csv": [("wrong", "B", "n-taken-as-a"), ("wrong", "B", "sin-not-squared")],
    "total-distance.csv": [("wrong", "s", "")],
    "middle-steps.csv": [("wrong", "D", "")],
    "hemisphere.csv": [("wrong", "B", "")],
    "extra-column.csv": [("right", "", "")],
    "sixty-seconds.csv": [("right", "", ""), ("right", "", ""), ("rounding", "", "")],
    "powers-of-ten.csv": [("right", "", "")] * 4,
    "comment-after-angle.csv": [("right", "", "")] * 4,
    "copied-p2.csv": [("right", "", ""), ("wrong", "s", "")],
}
MANY = {
    "form-export.csv": (1, {"right": 2, "wrong": 1}, "8"),
    "form-export-long-headings.csv": (
        1,
        {"right": 2, "wrong": 1},
        "8",
    ),  # its second A₁₂ is 10° too
    "units-in-cells.csv": (0, {"right": 3}, "8"),
    "time-cells.xlsx": (0, {"right": 2}, "4"),
    "dms-in-three-columns.xlsx": (0, {"right": 3}, "3"),
    "nearly-blank.csv": (0, {"right": 3}, "3"),
    "one-bad-cell.csv": (2, {"right": 29, "unreadable": 1}, "8"),
    "absent-student.csv": (1, {"right": 3, "blank": 1}, "8"),
}


def test_every_case_is_tried():
    others = {"quiz-export.csv", "six-digit-habits.csv", "mark-in-a-name.csv"}
    assert {path.name for path in CASES.iterdir()} == {*ONE, *MANY, *ROWS, *others}


@pytest.mark.parametrize("name", ROWS)
def test_each_row(name):
    rows, _ = marks(CASES / name)
    assert list(zip(rows.result, rows.first_wrong, rows.causes, strict=True)) == ROWS[name]


def test_no_honest_habit_of_six_digits_is_wrong():
    rows, _ = marks(CASES / "six-digit-habits.csv")
    assert (len(rows), set(rows.result)) == (34, {"right", "rounding"})


def test_an_extra_column_is_listed_and_gets_no_false_remedy():
    _, result = marks(CASES / "extra-column.csv")
    assert ("'elevation'" in result.stderr, "--columns" in result.stderr) == (True, False)
    assert "'elevation'" in result.stdout


def test_p2_alone_is_right_but_shows_nothing():
    rows, result = marks(CASES / "copied-p2.csv")
    assert list(rows.missing) == ["s A12 A21 z12 z21", ""]
    assert result.stdout.count("shows nothing") == 1


def test_each_middle_step_is_judged():
    _, result = marks(CASES / "middle-steps.csv")
    wrong = re.findall(r"^\| \*\*(\w+).*\| \*\*wrong\*\* +\|$", result.stdout, re.MULTILINE)
    assert wrong == ["D", "B₀", "N", "H", "g₁₁", "g₁₂", "g₁₃"]


@pytest.mark.parametrize("name", ONE)
def test_one_attempt(name):
    rows, result = marks(CASES / name)
    assert (rows.result[0], rows.causes[0]) == ONE[name][:2]
    assert ONE[name][2] in result.stdout
    assert result.exit_code == (rows.result[0] != "right")


@pytest.mark.parametrize("name", MANY)
def test_a_class(name):
    rows, result = marks(CASES / name)
    assert (result.exit_code, rows.result.value_counts().to_dict(), rows.given[0]) == MANY[name]
    assert rows.name[0] == "Студент 1"
    assert ("| 3 of 8 " in result.stdout and "| 1 of 8 " in result.stdout) == ("nearly" in name)
    assert ("line 17: s: 'не знаю'" in result.stderr) == ("bad" in name)


def with_remedy(source, message):
    return marks(source, *shlex.split(message[message.rindex("--columns") :]))


@pytest.mark.parametrize(
    ("source", "given"),
    [
        ((CASES / "quiz-export.csv").read_bytes(), "8"),
        (f"1;{S};{A12}\n".encode(), "2"),
        (f"task;s\n1;{S}\n".encode(), "1"),
    ],
    ids=["quiz", "no header", "no variant"],
)
def test_a_file_that_cannot_be_marked_is_refused_with_a_remedy_that_works(source, given):
    Path("answers").write_bytes(source)
    refused(result := cli("verify", "answers", code=2), "--columns ")
    rows, _ = with_remedy(source, result.stderr)
    assert (set(rows.given), set(rows.result)) == ({given}, {"right"})


@pytest.mark.parametrize(
    ("heading", "value", "fits"),
    [
        ("Answer B", A12, True),
        ("Use s and A12 to find z12", Z12, True),
        ("", "3915409.124", True),
        ("other", "10.123456", False),
        ("Answer 2", "215.9", False),
        ("B1", "12 00 00", False),
        ("s", "1.0", False),
        ("Horizontal distance", "187591.694", False),
        ("X2 − X1", "150112.306", False),
        ("Closure X2", "0.001", False),
        ("Latitude of P1", "49.835590", False),
        ("X of P2, seen from P1", "150112.306", False),
        ("N", "1", False),
        ("A12 [Score]", "1.00", False),
        ("Group B", "2", False),
    ],
)
def test_another_column_is_listed_and_gets_a_remedy_only_if_it_fits(heading, value, fits):
    source = workbook([["variant", "s", heading], [1, S, value]])
    rows, result = marks(source)
    assert (result.exit_code, rows.given[0]) == (0, "1")
    label = f"'{heading}'" if heading else "column 3"
    assert f"not checked: {label}." in result.stderr
    assert f"Not checked: {label}." in plain(result.stdout)
    assert ("--columns" in result.stderr) == fits
    if fits:
        rows, result = with_remedy(source, result.stderr)
        assert (rows.result[0], rows.given[0], result.stderr) == ("right", "2", "")


def test_a_sheet_of_rough_work_is_listed_and_refuses_nothing():
    rows, result = marks(workbook([["variant", "s"], [1, S]], [["D", "sin B"], [4076893.9, 0.77]]))
    assert (list(rows.result), "'D', 'sin B'" in result.stdout) == (["right"], True)


@pytest.mark.parametrize(
    ("heading", "quantity"),
    [
        *((heading, "s") for heading in ("Total distance s", "Grade: distance", "Final s, m")),
        *(("Azimuth A12 on the date", "A12"), ("Completed zenith distance z21", "z21")),
        *(("Equatorial distance", "D"), ("Відстань D, м", "D"), ("N", "N"), ("Radius N", "N")),
        *(("Latitude B0", "B0"), ("Перше наближення широти", "B0"), ("Total B_A", "B")),
        *(("Height H, m", "H"), ("Геодезична висота", "H"), ("Latitude (N)", "B")),
        *(("Element g23 of G", "g23"), ("g 3,1", "g31"), ("Time to find L", "L")),
        ("1. X of P2, to 0.001 m", "X2"),
    ],
)
def test_a_heading_that_names_a_quantity_counts(heading, quantity):
    rows, _ = marks(f"variant;{heading}\n1;123.456\n")
    assert (rows.result[0], rows.first_wrong[0]) == ("wrong", quantity)


DRESSES = {
    "a form in English": "Timestamp,Email Address,Your full name,Which variant is yours?,"
    "What is the distance s in metres?,Forward azimuth,Zenith distance from P1 to P2,Score\n"
    f"10/12/2026 15:14:05,a@example.org,Ann Lee,Variant 1,{S},{A12},{Z12},3 / 3\n",
    "a quiz with scores": "ID;Start time;Name;Variant;s;s [Score];A_12;Points - A_12;z 12\n"
    f"7;10:00:01;Ann Lee;1;{S};1.00;{A12};1;{Z12}\n",
    "surname and first name": "First name;Surname;Var.;S, m;А₁₂;z1-2\n"
    f"Ann;Lee;01;{S};{A12};{Z12}\n",
    "a title and a row of parts": workbook(
        [
            ["Group 3, 2026"],
            ["name", "variant", "s", "A12", None, None, "z12", None, None],
            [None, None, "m", "°", "′", "″", "°", "′", "″"],
            ["Ann Lee", 1, float(S), 215, 48, 22.53, 93, 37, 42.88],
        ]
    ),
    "headed parts": "name,variant,s,A12 deg,A12 min,A12 sec,z12 (°),z12 (′),z12 (″)\n"
    f"Ann Lee,1,{S},215,48,22.53,93,37,42.88\n",
    "working beside the answers": "N;name;variant;B1;dX;s;A12;z12\n"
    f"1;Ann Lee;1;50.364183;150112.306;{S};{A12};{Z12}\n",
    "down a column in parts": workbook(
        [
            [None, "Student", "Ann Lee"],
            [None, "Variant", 1],
            [None, "Distance", "s", float(S), "m"],
            [None, "A12", 215, 48, 22.53],
            [None, "z12", 93, 37, 42.88],
        ]
    ),
    "words in angles": "name;variant;5. X coordinate of P2;A12;z12\n"
    "Ann Lee;1;3915409.124;215d48m22.53s;93 град 37 хв 42,88 сек\n",
    "lines with signs": f"Name: Ann Lee\nVariant: 1\ns = {S} m\nA12 = 215:48:22.53\nz12 = {Z12}\n",
    "signs and spaced angles": f"name = Ann Lee\nvariant = 1\ns = {S}\n"
    "A12 = 215 48 22.53\nz12 = 93 37 42.88\n",
    "uneven signs": f"name = Ann Lee\nvariant = 1\ns={S}\nA12=215 48 22.53\nz12 =93 37 42.88\n",
    "other signs": f"name : Ann Lee\nvariant : 1\ns = {S}\nA12 = 215 48 22.53 (approx)\n"
    "z12 ≈ 93 37 42.88\n",
    "down a column with units": "Lab 4\nname;Ann Lee;\nvariant;1;\n"
    f"s;{S};m\nA12;{A12};\nz12;{Z12};\n",
}


@pytest.mark.parametrize("dress", DRESSES)
def test_the_same_attempt_however_saved(dress):
    rows, _ = marks(DRESSES[dress])
    assert rows[["name", "variant", "result", "given"]].values.tolist() == [
        ["Ann Lee", "1", "right", "3"]
    ]


def test_a_unit_in_a_second_line_of_the_header_counts():
    rows, _ = marks("variant,s,A12,,\n,km,d,m,s\n1,187.968516,215,48,22.53\n")
    assert list(rows.result) == ["right"]


def test_an_azimuth_may_say_that_it_is_from_north():
    rows, _ = marks(f"variant,A12\n1,{A12} N\n")
    assert list(rows.result) == ["right"]


def test_an_angle_under_24_degrees_that_became_a_time_of_day():
    rows, _ = marks(workbook([["variant", "L"], [13, time(22, 17, 51, 430000)]]))
    assert list(rows.result) == ["right"]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("99,1.0,", "unknown variant '99'"),
        (",187968.516,", "the variant is missing"),
        ("1,far,", "s: 'far' is not a number"),
        ("1,1e999,", "s: '1e999' is too large"),
        ("1,,215°1′2′", "A₁₂: '215°1′2′' is not an angle"),
        ("1,,144°11′37″ W", "A₁₂: '144°11′37″ W' cannot lie in the hemisphere W"),
        ("1,187968,516,215.806258", "the row is too long: 4 cell(s) where the table has 3"),
    ],
)
def test_a_bad_cell_costs_its_own_row(row, fault):
    rows, result = marks(f"variant,s,A12\n1,{S},\n{row}\n1,{S},\n")
    assert (result.exit_code, list(rows.result)) == (2, ["right", "unreadable", "right"])
    assert f"answers, line 3: {fault}" in result.stderr


def test_a_folder_with_a_file_for_each_student():
    Path("class/late").mkdir(parents=True)
    Path("class/Ann.txt").write_text(f"variant = 1\ns = {S}\n")
    Path("class/late/x.csv").write_text("name,variant,s\nBob,1,187000.516\n")
    Path("class/.DS_Store").write_bytes(b"\0\1")
    with zipfile.ZipFile("class/Cy.docx", "w") as document:
        document.writestr("word/document.xml", "<document/>")
    rows, result = marks(Path("class"))
    assert rows[["name", "result"]].values.tolist() == [
        ["Ann", "right"],
        ["Cy", "unreadable"],
        ["Bob", "wrong"],
    ]
    assert (result.exit_code, "Cy.docx: this is a Word document" in result.stderr) == (2, True)
    refused(cli("verify", "class/Cy.docx"), "save that as xlsx or as CSV")
    refused(cli("verify", "class", "--out", "class/marks.csv"), "in the folder of answers")


def test_names_stay_text_in_every_kind_of_marks():
    names = ["=1+1", "007", "<script>alert(1)</script>", "![x](http://example.org/x.png)"]
    rows, _ = marks("name;variant;s\n" + "".join(f"{name};1;{S}\n" for name in names))
    assert list(rows) == [
        *("line", "name", "variant", "result", "given", "first_wrong", "causes"),
        *("largest_miss_m", "missing", "file"),
    ]
    assert list(rows.name) == ["'=1+1", *names[1:3], f"'{names[3]}"]

    cli("verify", "answers", "--out", "m.xlsx", code=0)
    cells = list(load_workbook("m.xlsx").active.iter_rows(min_row=2))
    assert [(row[1].value, row[1].data_type) for row in cells] == [(name, "s") for name in names]
    assert [row[0].value for row in cells] == [2, 3, 4, 5]

    cli("verify", "answers", "--out", "m.HTML", "--lang", "uk", code=0)
    page = Path("m.HTML").read_text("utf-8")
    assert (page.count("<section>"), "&lt;script&gt;" in page) == (5, True)
    assert not re.search("<(script|img|link|a)\\b", page)


def test_the_key_as_html_has_a_sheet_for_each_variant():
    assert cli("solve", "--all", "--out", "key.html").exit_code == 0
    page = Path("key.html").read_text("utf-8")
    assert (page.count('<section class="worked">'), "B<sub>A</sub>" in page) == (15, True)


def test_a_row_of_totals_is_no_student():
    Path("sums.csv").write_text("name,variant,s\nKoval,1,187968.516\nTotal,1,187968.516\n")
    result = cli("verify", "sums.csv", "--out", "marks.csv", code=0)
    assert (list(table("marks.csv").name), "line 3" in result.stderr) == (["Koval"], True)
