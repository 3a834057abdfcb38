"""Whatever a name holds, each file that we write opens again with all its rows."""

import csv
import html as entities
import os
import re
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from helpers import cli
from hypothesis import example, given
from hypothesis import strategies as st
from openpyxl import load_workbook

from crosscheck.errors import printable
from crosscheck.output import html, markdown, plotting
from crosscheck.output.csv_file import write_csv
from crosscheck.output.folder import write_text
from crosscheck.output.workbook import write_workbook

AWKWARD = '\0\x01\x0b\x1a\x7f\x85\r\n\t\ud800\udcff\ufffe\uffff\ue000\u2028",;=|<&_\\$'
names = st.lists(
    st.text(st.characters() | st.sampled_from(AWKWARD), min_size=1, max_size=8),
    min_size=1,
    max_size=4,
)


def csv_rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


def sheet_rows(path):
    return list(load_workbook(path).worksheets[0].values)[1:]


@given(names)
@example(["a\uffff", "b\udcff"])
def test_tables_keep_every_row(names):
    frame = pd.DataFrame({"name": pd.Series(names, dtype=object), "row": range(len(names))})
    write_csv(Path("t.csv"), [frame])
    write_workbook(Path("t.xlsx"), {"t": [frame]})
    for rows in (csv_rows("t.csv"), sheet_rows("t.xlsx")):
        assert [int(row) for _, row in rows] == list(range(len(names)))


@given(names)
@example(["X_A", "B_A L_A", "\ue000"])
def test_pages_show_every_name_as_typed(names):
    table = markdown.table(["name"], [[f"({markdown.text(name, 99)})"] for name in names])
    write_text(Path("t.html"), html.page([f"X_A\n\n{table}"], "en"))
    page = Path("t.html").read_text("utf-8")
    shown = [entities.unescape(cell) for cell in re.findall("<td[^>]*>(.*)</td>", page)]
    assert shown == [f"({printable(name, 99)})" for name in names]
    assert page.count("<sub>A</sub>") == 1


def test_ordinary_names_are_not_spelt_out():
    for name in ("山田\u3000太郎", "علی\u200cرضا", "Ко\xadваль"):
        assert markdown.text(name) == name


def test_a_name_that_looks_like_a_characters_code_stays_as_typed():
    write_workbook(Path("t.xlsx"), {"t": [pd.DataFrame({"name": ["_x000D_"]})]})
    with zipfile.ZipFile("t.xlsx") as book:
        assert b">_x005F_x000D_<" in b"".join(map(book.read, book.namelist()))


def test_a_legend_keeps_a_name_that_starts_with_an_underscore():
    with plotting.figure(Path("t.png"), 2, 2) as drawing:
        axes = drawing.add_subplot()
        axes.plot([1, 2], label="_under.py:f")
        plotting.legend_below(drawing, axes, 1)
    assert [text.get_text() for text in drawing.legends[0].get_texts()] == ["_under.py:f"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a file name")
@pytest.mark.parametrize(("out", "read"), [("m.csv", csv_rows), ("m.xlsx", sheet_rows)])
def test_every_mark_is_there(out, read):
    Path("class").mkdir()
    Path(os.fsdecode(b"class/\xca\xee.csv")).write_text("variant,s\n1,187968.516\n")
    Path("class/b.csv").write_text("name,variant,s\nB\uffff,1,187968.516\n", "utf-8")
    assert cli("verify", "class", "--out", out).exit_code == 0
    marks = [(row[1], row[3]) for row in read(out)]
    assert marks == [("B\\uffff", "right"), ("\\udcca\\udcee", "right")]
