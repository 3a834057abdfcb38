"""Whatever a release read correctly of the untidy tables is still read correctly.

To list the seeds that a release reads correctly, run this file with Python and that release.
Two arguments give another range of seeds.
"""

import contextlib
import json
import random
import sys
import tempfile
from functools import cache
from pathlib import Path

import pytest
import untidy_tables
from reading import read
from test_releases import RELEASED, as_spans, digest, seeds_in

from crosscheck import InputError
from crosscheck.ellipsoid import MANUAL
from crosscheck.inputs.load import Reading
from crosscheck.judge.panel import Panel
from crosscheck.teaching.answer_files.attempts import read_attempts
from crosscheck.teaching.key import AnswerKey

SEEDS = range(300)


def stations(seed):
    text, columns, names, xyz = untidy_tables.stations(random.Random(seed))
    found = read(text, columns=columns).stations
    return (found.names, found.xyz.tolist()) == (names, xyz)


def variants(seed):
    listed, text, rows = untidy_tables.variants(random.Random(seed))
    return read(listed, text).variants.rows.tolist() == rows


@cache
def answer_key():
    dataset = read(None)
    return dataset.variants.names, AnswerKey(dataset, Panel(MANUAL, 1e-6).manual)


def answers(seed):
    text, azimuths = untidy_tables.answers(random.Random(seed))
    (path := Path("answers")).write_text(text, "utf-8")
    attempts = read_attempts(path, *answer_key(), Reading(lambda _: None))
    found = [a.answers["A₁₂"].typed.value for a in attempts if not a.faults and len(a.answers) == 2]
    return found == pytest.approx(azimuths, abs=1e-12, rel=0)


KINDS = {kind.__name__: kind for kind in (stations, variants, answers)}


def is_read_correctly(kind, seed):
    try:
        return KINDS[kind](seed)
    except InputError:
        return False


@pytest.mark.once
@pytest.mark.parametrize("kind", KINDS)
def test_no_untidy_table_is_lost(kind):
    released = RELEASED["untidy"][kind]
    tables = [getattr(untidy_tables, kind)(random.Random(seed)) for seed in SEEDS]
    assert digest([len(table[-1]) for table in tables]) == released["tables"]
    lost = [seed for seed in seeds_in(released["seeds"]) if not is_read_correctly(kind, seed)]
    assert lost == []


if __name__ == "__main__":
    seeds = range(*map(int, sys.argv[1:])) if sys.argv[1:] else SEEDS
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        right = {kind: as_spans(s for s in seeds if is_read_correctly(kind, s)) for kind in KINDS}
    print(json.dumps(right, indent=1))
