"""The top of the page of marks: the counts, what was left out, and how the files were read."""

import re
from pathlib import Path

import pytest
from helpers import DATA, cli, rendered, table
from reading import workbook

S, A12 = "187968.516", "215.806258"  # of variant 1
P2 = "3915409.124;1638600.229;4745087.111"
LINE = f"{S};{A12};35.806258;93.628579;86.371421"


def verified(source, *words):
    """The exit code depends on the answers, but the marks must be written by this call."""
    Path("marks.csv").unlink(missing_ok=True)
    result = cli("verify", source, "--out", "marks.csv", *words)
    assert Path("marks.csv").exists(), result.output
    return result


def page(content, *words):
    Path("a.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return verified("a.csv", *words).stdout


def paragraph(text, number):
    return text.split("\n\n")[number].replace("\\", "")


def folder(files):
    Path("class").mkdir()
    for name, text in files.items():
        Path("class", name).write_text(text, "utf-8")
    return verified("class")


def test_the_counts_add_up_and_then_say_what_the_right_ones_leave_out():
    rows = [f"0;{LINE};{P2}", f";{LINE};{P2}", f";{S};;;;;;;", f";;;;;;{P2}", "0;;;;;;;;"]
    rows += ["0;1.000;;;;;;;", ";;;;;;;;"]
    text = page("variant;g32;s;A12;A21;z12;z21;X2;Y2;Z2\n" + "".join(f"1;{r}\n" for r in rows))
    assert list(table("marks.csv").result) == ["right"] * 5 + ["wrong", "blank"]
    counts, _, gaps = paragraph(text, 1).partition("Among")
    assert re.findall("[0-9]+", counts) == ["5", "7", "1", "1"]
    assert re.findall(r"(none|alone|some|empty)[^:]*: (\d)", gaps) == [
        (gap, "1") for gap in ("none", "alone", "some", "empty")
    ]
    assert re.findall(r"^## .*line (\d)", text, re.MULTILINE) == ["5", "6", "7", "8"]


def test_a_complete_attempt_is_right_and_no_more_is_said():
    text = page(f"variant;s;A12;A21;z12;z21;X2;Y2;Z2\n1;{LINE};{P2}\n")
    assert (paragraph(text, 1), "not given" in text) == ("**Right: 1 of 1.**", False)


def test_a_class_learns_of_unchecked_columns_above_its_table():
    text = page(f"variant;s;extra\n1;{S};1.234\n1;{S};1.234\n")
    assert text.index("'extra'") < text.index("| line")


def test_a_second_value_of_a_quantity_is_not_checked_and_the_headline_says_so():
    assert "not checked: 1" in paragraph(page(f"variant = 1\ns = {S}\ns = 190000.000\n"), 1)


def test_each_role_is_shown_with_its_column_its_heading_and_what_was_understood():
    text = page("ПІБ;Варіант;Відстань, км;A12;;\nЛис;1;;;;\nСич;1;187,968516;215;48;22,53\n")
    parts = ["a.csv", "2 attempts", "line 3", "Сич (column 1, 'ПІБ')", "1 (column 2, 'Варіант')"]
    parts += [f"s = {S} m (column 3, 'Відстань, км')", "215°48′22.53000″ (columns 4, 5, 6, 'A12')"]
    assert [part for part in parts if part not in paragraph(text, 2)] == []


def test_headings_down_the_side_get_no_column_numbers():
    line = paragraph(page(workbook([["variant", 1], ["Distance", float(S)]])), 2)
    assert (f"s = {S} m ('Distance')" in line, "column 2" in line) == (True, False)


def test_the_users_own_stations_are_accounted_for_too():
    own = ["--stations", DATA / "stations.csv", "--variants", DATA / "variants.csv"]
    text = page(f"variant;s\n1;{S}\n", *own)
    assert ("GLSV" in paragraph(text, 3), "variants.csv" in paragraph(text, 4)) == (True, True)


def test_a_mark_in_a_name_is_part_of_the_name():
    cli("verify", DATA / "cases" / "answers" / "mark-in-a-name.csv", "--out", "marks.csv", code=1)
    assert list(table("marks.csv").name) == ["Group 2 # Koval", "Group 2 # Lys"]


def test_a_folder_shows_each_files_name_and_goes_by_the_alphabet():
    names = {"1.txt": "Іщук", "2.txt": "Яр", "3.txt": "Антонюк", "4.txt": "Іщук", "5.txt": "Ґудзь"}
    text = folder({f: f"name = {n}\nvariant = 1\ns = 1.000\n" for f, n in names.items()}).stdout
    order = ["3.txt", "5.txt", "1.txt", "4.txt", "2.txt"]
    assert re.findall(r"^\| (\d\.txt)", text, re.MULTILINE) == order
    assert re.findall(r"^## .*(\d\.txt)", text, re.MULTILINE) == order
    assert list(table("marks.csv").file) == list(names)
    assert (text.count(" gives "), "5 attempts" in paragraph(text, 2)) == (1, True)


def test_many_odd_files_get_a_few_lines_and_a_count():
    result = folder({f"{n}.csv": f"variant,distance {n},x\n1,far,1.234\n" for n in range(100, 140)})
    notices, errors = (re.findall(f"{kind}: .*", result.stderr) for kind in ("notice", "error"))
    assert (len(notices), "37 more" in notices[-1]) == (3, True)
    assert (len(errors), "30 more" in errors[-1]) == (11, True)
    assert (result.stdout.count(" gives "), result.stdout.count("'far'")) == (10, 40)
    assert "30" in paragraph(result.stdout, 12)


def test_only_a_wrong_value_stands_out():
    rows = rendered(page(f"variant;s;A12;z12\n1;{S};215.8063;99.123456\n")).split("<tr>")[2:]
    assert ["<strong>" in row.partition("</tr>")[0] for row in rows] == [False, False, True]


@pytest.mark.parametrize("lang", ["en", "uk"])
def test_one_whole_page(lang):
    """After a change of wording, write it again with `crosscheck verify`, and read it."""
    result = cli("verify", DATA / "pages" / "class.csv", "--lang", lang, code=2)
    assert result.stdout == (DATA / "pages" / f"class-{lang}.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("lines", "result"),
    [
        ("Варіант 1\ns = 187 968,516\n", "right"),
        (f"variant = 1\ns = {S}\nA12 = {A12} + 10\n", "unreadable"),
        (f"variant = 1\ns = {S}\nA12 = 35.806258 + 180 = {A12}\n", "unreadable"),
    ],
)
def test_a_value_after_its_label_is_taken_whole(lines, result):
    page(lines)
    assert list(table("marks.csv").result) == [result]


def test_a_files_name_starts_no_list():
    assert "<li>" not in rendered(folder({"1. Koval.txt": f"variant = 1\ns = {S}\n"}).stdout)
