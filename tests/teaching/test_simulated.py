"""How fairly simulated students are marked. Run this file for the counts that the docs give."""

import os
import random
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
import students
from helpers import cli, table


def some_columns(student):
    """From one column to all of them, and the same each time that it is asked."""
    generator = random.Random(student.luck)
    return generator.sample(students.EVERY, generator.choice([1, 2, 3, 5, 8, 12, 20]))


COLUMNS = {"results": students.RESULTS, "every": students.EVERY, "some": some_columns}


def marked(kind, columns, count, seed):
    generator = random.Random(seed)
    group = [kind(generator) for _ in range(count)]
    Path("class.csv").write_text(students.class_file(group, columns), "utf-8")
    assert cli("verify", "class.csv", "--out", "marks.csv").exit_code in (0, 1)
    return list(zip(group, table("marks.csv").itertuples(), strict=True))


def shows(student, columns, length=0.0):
    """Whether its mistake changes what it hands in; or, with `length`, a length by that much."""
    points = [students.STATIONS[name] for name in students.VARIANTS[student.variant]]
    own, sound = (
        students.Work(s).typed() for s in (student, replace(student, slip="", points=points))
    )
    names = columns(student) if callable(columns) else columns
    if not length:
        return any(own[name] != sound[name] for name in names)
    lengths = [name for name in names if name[0] in "DNHXYZs"]
    return any(abs(float(own[name]) - float(sound[name])) >= length for name in lengths)


def is_a_miscopy_like_a_slip_in_b(student, row):
    """Z of the origin, miscopied by some tens of metres, can give such a slip's very digits."""
    origin = students.STATIONS[students.VARIANTS[student.variant][0]]
    return student.points[0][2] != origin[2] and row.causes in students.SMALL_SLIPS


def counts(columns, count, seed=0):
    """Each as a count, and the number that it is out of."""
    kinds = ("honest", "slipping", "slipping_slightly", "miscopying", "blundering")
    groups = [marked(getattr(students, kind), columns, count, seed) for kind in kinds]
    honest, large, small, miscopies, _ = groups
    everyone = [pair for group in groups for pair in group]

    def share(pairs, test):
        return sum(test(student, row) for student, row in pairs), len(pairs)

    def is_named(student, row):
        return row.causes == student.slip

    def named(pairs):
        return share(
            [(student, row) for student, row in pairs if shows(student, columns)], is_named
        )

    moved = [(student, row) for student, row in everyone if shows(student, columns, 10.0)]
    stated = [(student, row) for student, row in everyone if row.causes]
    false = [(student, row) for student, row in stated if student.slip not in row.causes.split()]
    return {
        "honest called wrong": share(honest, lambda _, row: row.result == "wrong"),
        "large slips named": named(large),
        "small slips named": named(small),
        "miscopies named": named(miscopies),
        "false causes": (len(false), len(stated)),
        "of those, a slip in B for a miscopy in A": share(false, is_a_miscopy_like_a_slip_in_b),
        "10 m passed": share(moved, lambda _, row: row.result in ("right", "rounding")),
    }


@pytest.mark.parametrize("columns", ["results", "every"])
@pytest.mark.once
def test_the_rates(columns):
    found = counts(COLUMNS[columns], 100)
    assert found["honest called wrong"][0] <= 1
    assert found["large slips named"][0] >= 0.9 * found["large slips named"][1]
    assert found["false causes"][0] == found["of those, a slip in B for a miscopy in A"][0] <= 1
    assert found["10 m passed"][0] == 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name, columns in COLUMNS.items():
            print(f"{name}:", counts(columns, 500, seed=2026), flush=True)
