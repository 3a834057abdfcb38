"""Judge the converters in `libraries.txt`, and confirm each error that is claimed with mpmath.

Usage: tox -e libraries
"""

import re
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import oracle

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.output import environment
from crosscheck.output.folder import write_text
from crosscheck.output.markdown import bullets, code_line, document, table
from crosscheck.output.units import count, length
from crosscheck.sweep.candidates.account import reasons, replays
from crosscheck.sweep.candidates.judging import judge_all
from crosscheck.sweep.candidates.naming import TIMEOUT_S, read_candidates
from crosscheck.sweep.plan import Plan
from crosscheck.sweep.results import Sweep
from crosscheck.sweep.workers import cores

PLAN = Plan(Ellipsoid.parse("wgs84"), 1e-6, points=60_000)


def listed():
    """Each library, with its version, and each of its converters."""
    for line in Path(__file__).with_name("libraries.txt").read_text("utf-8").splitlines():
        if line.startswith("["):
            library = line.strip("[]")
        elif "|" in line and shutil.which(library):
            number = subprocess.check_output([library, "--version"], text=True).split()[-1]
            yield f"GeographicLib {number}", read_candidates([], [line], None, TIMEOUT_S)[0]
        elif "->" in line:
            yield f"{library} {version(library)}", read_candidates([line], [], None, TIMEOUT_S)[0]


def confirm(judgement):
    """The worst miss of each band and style, from the converter's own results."""
    problem = judgement.candidate.signature.problem
    for dossier in judgement.record.dossiers.values():
        given, found, error = dossier.misses.where(np.isfinite(dossier.misses.error))
        if len(error):
            row = error.argmax()
            true = oracle.error(
                problem.names, given[row], problem.result.names, found[row], "wgs84"
            )
            if abs(true - error[row]) > 1e-12 + 1e-9 * true:
                sys.exit(f"{judgement.candidate.name}: mpmath finds {true} m, not {error[row]} m")


def cell(errors):
    size = length(errors.largest) if errors.largest >= 0 else ""
    size += f" and {count(errors.failures, 'failure')}" if errors.failures else ""
    return size if errors.holds else f"**{size.removeprefix(' and ')}**"


def section(sweep, title, libraries):
    own = {
        name: judged
        for name, judged in sweep.candidates.items()
        if sweep.problem(name).title == title
    }
    yield f"## {title.capitalize()}"
    yield table(
        ["library", "call", *PLAN.bands],
        (
            [libraries[name], f"`{call(name)}`", *(cell(sweep.errors(name, b)) for b in PLAN.bands)]
            for name in own
        ),
        left=2,
    )
    for name, judged in own.items():
        if bands := sweep.off(name):
            lead = f"**{libraries[name]}** is beyond the tolerance."
            yield " ".join([lead, *reasons(judged, bands)])
            for label, line in replays(judged, folders=False):
                yield f"To see {label}:"
                yield code_line(line)


def call(name):
    return name.split("|")[1].strip() if "|" in name else without_arguments(name.split(":")[1])


def without_arguments(signature):
    text = signature.partition(" ->")[0]
    while "(" in text:
        text = re.sub(r"\([^()]*\)", "", text)
    return text


def main(folder):
    entries = list(listed())
    libraries = {candidate.name: library for library, candidate in entries}
    sweep = Sweep(PLAN, {}, judge_all(PLAN, [candidate for _, candidate in entries], cores()))
    for judgement in sweep.candidates.values():
        confirm(judgement)
    titles = dict.fromkeys(sweep.problem(name).title for name in libraries)
    page = document(
        "# Other libraries",
        "The largest error that [the sweep](../../docs/sweep.md) found for each converter in each "
        f"band of heights, with no wrapper. Those beyond {length(PLAN.tolerance)} are in bold, and "
        "mpmath confirmed each of them. That tolerance is far finer than most uses need, and a "
        "library may not claim every band. Each figure is a lower bound.",
        *(block for title in titles for block in section(sweep, title, libraries)),
        "## Settings",
        bullets(
            [
                f"{count(PLAN.points, 'random point')}, the special points and a search",
                "`tox -e libraries` makes [these calls](../../tests/survey/libraries.txt)",
                *environment.settings(PLAN.ellipsoid, PLAN.tolerance),
            ]
        ),
    )
    folder.mkdir(parents=True, exist_ok=True)
    write_text(folder / "README.md", page)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
