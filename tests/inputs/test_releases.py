"""Whatever a release read rightly is read the same way now, names too.

The released readers come from this repository's history. For the counts on other seeds, run:
python tests/inputs/test_releases.py FIRST_SEED COUNT
"""

import io
import json
import os
import random
import re
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter
from pathlib import Path

import pytest
from random_tables import random_table

ROOT = Path(__file__).parents[2]
RELEASES = ["c78d236", "a21affd"]
READER = """
import json, sys
from pathlib import Path
from crosscheck import InputError
from crosscheck.inputs.load import Reading, load

results = []
for path in map(Path, json.load(sys.stdin)):
    notices = []
    try:
        given = path if "c78d236" in sys.argv else [path]
        stations = load(given, None, False, Reading(notices.append)).stations
        results.append([stations.names, stations.xyz.tolist(), notices])
    except InputError as error:
        results.append([None, None, [str(error)]])
json.dump(results, sys.stdout)
"""


def read_by(release, paths):
    """For each file, the names, the points and the notices. `None` stands for today's reader."""
    environment = dict(os.environ)
    if release:
        archive = subprocess.run(["git", "archive", release], cwd=ROOT, capture_output=True)
        if archive.returncode:
            pytest.skip("the history of the repository is not at hand")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tree:
            for member in tree:
                if member.isfile() and member.name.startswith(("crosscheck/", "data/")):
                    (target := Path(release, member.name)).parent.mkdir(parents=True, exist_ok=True)
                    target.write_bytes(tree.extractfile(member).read())
        environment["PYTHONPATH"] = str(Path(release).resolve())
    command = [sys.executable, "-c", READER, str(release)]
    given = json.dumps(list(map(str, paths)))
    return json.loads(subprocess.check_output(command, input=given, env=environment, text=True))


def outcome(table, result):
    names, xyz, _ = result
    if xyz is None:
        return "refused"
    if xyz != table.xyz:
        return "misread"
    if table.names is None:  # any labels will do, but not a fraction or a status
        return "other names" if re.match(r"-?\d+\.\d|fix|float", names[0]) else "right"
    return "right" if names == table.names else "other names"


def verdict(table, old, now):
    """`ambiguous` is for the choices that docs/inputs.md states, and needs a notice."""
    right = [result[:2] for result in old if outcome(table, result) == "right"]
    if not right:
        return "no release read it"
    if now[:2] in right:
        return "kept"
    if len(right) < len(old) and re.search(
        "going by the values|rows are numbered", " ".join(now[2])
    ):
        has_other_names = not table.heads_its_names and now[1] == table.xyz
        has_title_as_row = b"mast" in table.data.replace(b"\0", b"") and now[1][1:] == table.xyz
        if has_other_names or has_title_as_row or now[:2] in [result[:2] for result in old]:
            return "ambiguous"
    return "lost"


def compare(seeds):
    tables = [random_table(random.Random(seed)) for seed in seeds]
    paths = [Path(f"{seed}.txt") for seed in seeds]
    for path, table in zip(paths, tables, strict=True):
        path.write_bytes(table.data)
    *old, now = (read_by(release, paths) for release in [*RELEASES, None])
    return list(zip(seeds, tables, zip(*old, strict=True), now, strict=True))


@pytest.mark.once
def test_no_generated_table_is_lost():
    seeds = [*range(800), 3002334, 4001105, 4001602, 4003078, 5001688]  # with some rare kinds
    verdicts = {seed: verdict(*rest) for seed, *rest in compare(seeds)}
    assert [seed for seed, found in verdicts.items() if found == "lost"] == []
    assert Counter(verdicts.values())["kept"] > 500


@pytest.mark.once
def test_the_samples_are_read_as_the_releases_read_them():
    if "CROSSCHECK_SAMPLES" not in os.environ:
        pytest.skip("CROSSCHECK_SAMPLES is not set")
    files = sorted(Path(os.environ["CROSSCHECK_SAMPLES"]).rglob("*.*"))
    now = read_by(None, files)
    for release in RELEASES:
        pairs = zip(files, read_by(release, files), now, strict=True)
        same = {file.name: old[:2] == new[:2] for file, old, new in pairs if old[0]}
        assert (len(same) >= 8, [name for name in same if not same[name]]) == (True, [])


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        results = compare(range(first, first + count))
    for number, release in enumerate(RELEASES):
        print(release, dict(Counter(outcome(t, old[number]) for _, t, old, _ in results)))
    print("now", dict(Counter(outcome(table, now) for _, table, _, now in results)))
    print(dict(Counter(verdict(*rest) for _, *rest in results)))
    print("lost:", [seed for seed, *rest in results if verdict(*rest) == "lost"])
