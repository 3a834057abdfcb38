"""How fairly simulated students are marked. The docs' figures are from `independent_class.py`."""

import random
from dataclasses import replace
from pathlib import Path

import pytest
import students
from helpers import cli, table

KINDS = ("honest", "slipping", "slipping_slightly", "miscopying", "blundering")
OF_EACH_KIND = 100


def marked_class(columns):
    """Each student's kind, the student, and the row of marks."""
    kinds, group = [], []
    for kind in KINDS:
        generator = random.Random(0)
        kinds += [kind] * OF_EACH_KIND
        group += [getattr(students, kind)(generator) for _ in range(OF_EACH_KIND)]
    Path("class.csv").write_text(students.class_file(group, columns), "utf-8")
    assert cli("verify", "class.csv", "--out", "marks.csv").exit_code == 1
    return list(zip(kinds, group, table("marks.csv").itertuples(), strict=True))


def shows(student, columns, length=0.0):
    """Whether its mistake changes what it hands in; or, with `length`, a length by that much."""
    points = [students.STATIONS[name] for name in students.VARIANTS[student.variant]]
    own, sound = (
        students.Work(s).typed() for s in (student, replace(student, slip="", points=points))
    )
    if not length:
        return any(own[name] != sound[name] for name in columns)
    lengths = [name for name in columns if name[0] in "DNHXYZs"]
    return any(abs(float(own[name]) - float(sound[name])) >= length for name in lengths)


def is_a_miscopy_like_a_slip_in_b(student, row):
    """Z of the origin, miscopied by some tens of metres, can give such a slip's very digits."""
    origin = students.STATIONS[students.VARIANTS[student.variant][0]]
    return student.points[0][2] != origin[2] and row.causes in students.SMALL_SLIPS


@pytest.mark.parametrize("columns", [students.RESULTS, students.EVERY], ids=["results", "every"])
@pytest.mark.once
def test_the_rates(columns):
    marked = marked_class(columns)

    honest = [row.result for kind, _, row in marked if kind == "honest"]
    assert honest.count("wrong") <= 1

    large = [(s, row) for kind, s, row in marked if kind == "slipping" and shows(s, columns)]
    named = [s for s, row in large if row.causes == s.slip]
    assert len(named) >= 0.9 * len(large) > 0

    false = [(s, row) for _, s, row in marked if row.causes and s.slip not in row.causes.split()]
    assert len(false) <= 1
    assert all(is_a_miscopy_like_a_slip_in_b(s, row) for s, row in false)

    passed = [s for _, s, row in marked if row.result in ("right", "rounding")]
    assert [s for s in passed if shows(s, columns, length=10.0)] == []
