"""How fairly simulated students are marked. Run this file for the rates that the docs give."""

import os
import random
import tempfile
from pathlib import Path

import pytest
import students
from helpers import cli, table


def marked(kind, columns, count, seed):
    generator = random.Random(seed)
    group = [kind(generator) for _ in range(count)]
    Path("class.csv").write_text(students.class_file(group, columns), "utf-8")
    assert cli("verify", "class.csv", "--out", "marks.csv").exit_code in (0, 1)
    return list(zip(group, table("marks.csv").itertuples(), strict=True))


def rates(columns, count, seed=0):
    """Each as a count, and the number that it is out of."""
    honest, slips, miscopies, blunders = (
        marked(kind, columns, count, seed)
        for kind in (students.honest, students.slipping, students.miscopying, students.blundering)
    )

    def named(pairs):
        wrong = [(student, row) for student, row in pairs if row.result == "wrong"]
        return sum(student.slip in row.causes.split() for student, row in wrong), len(wrong)

    def passed(*places):
        own = [row for s, row in blunders if s.detail in places and students.shows(s, columns)]
        return sum(row.result in ("right", "rounding") for row in own), len(own)

    stated = [(s, row) for s, row in honest + slips + miscopies + blunders if row.causes]
    return {
        "honest attempts called wrong": (sum(row.result == "wrong" for _, row in honest), count),
        "slips named": named(slips),
        "miscopies named": named(miscopies),
        "false causes": (sum(s.slip not in row.causes.split() for s, row in stated), len(stated)),
        "blunders in P passed": passed("P1", "P2"),
        "blunders in A passed": passed("A"),
    }


@pytest.mark.parametrize("columns", [students.RESULTS, students.EVERY], ids=["results", "every"])
@pytest.mark.once
def test_the_rates(columns):
    share = {name: part / whole for name, (part, whole) in rates(columns, 200).items()}
    assert share["honest attempts called wrong"] <= 0.01
    assert min(share["slips named"], share["miscopies named"]) >= 0.9
    assert share["false causes"] < 0.01
    assert share["blunders in P passed"] == share["blunders in A passed"] == 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for columns in (students.RESULTS, students.EVERY):
            print(len(columns), "columns:", rates(columns, 2000, seed=1))
