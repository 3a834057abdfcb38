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

from crosscheck.converters.naming import read_candidates
from crosscheck.converters.workers import cores
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.output import environment
from crosscheck.output.command_line import TIMEOUT
from crosscheck.output.folder import write_text
from crosscheck.output.markdown import bullets, document, table
from crosscheck.output.units import count, length
from crosscheck.sweep.pages.diagnosis import diagnosis_of
from crosscheck.sweep.pages.findings import domain_in_words
from crosscheck.sweep.space.domain import read_domain
from crosscheck.sweep.space.plan import Plan, choose_bands
from crosscheck.sweep.verdicts.all_methods import judge_all

WGS84, TOLERANCE = Ellipsoid.parse("wgs84"), 1e-6
EVERYWHERE = Plan(WGS84, TOLERANCE, points=60_000)
LAND = (-500, 9000)
GROUND = Plan(WGS84, TOLERANCE, points=20_000, bands=choose_bands(None, LAND)).within(
    read_domain(latitudes=(-80, 80), origin_heights=LAND, lengths=(1, 100e3))
)


def listed():
    """Each library, with its version, and each of its converters."""
    for line in Path(__file__).with_name("libraries.txt").read_text("utf-8").splitlines():
        if line.startswith("["):
            library = line.strip("[]")
        elif "|" in line and shutil.which(library):
            number = subprocess.check_output([library, "--version"], text=True).split()[-1]
            yield f"GeographicLib {number}", read_candidates([], [line], None, TIMEOUT)[0]
        elif "->" in line:
            yield f"{library} {version(library)}", read_candidates([line], [], None, TIMEOUT)[0]


def confirm(judgement):
    """The worst miss of each band and style, and the worst at ordinary points."""
    problem = judgement.candidate.signature.problem
    for evidence in judgement.record.evidence.values():
        for answers in (evidence.misses, evidence.ordinary):
            given, found, error = answers.where(np.isfinite(answers.error))
            if not len(error):
                continue
            row = error.argmax()
            true = oracle.error(
                problem.names, given[row], problem.result.names, found[row], "wgs84"
            )
            if abs(true - error[row]) > 1e-12 + 1e-9 * true:
                sys.exit(f"{judgement.candidate.name}: mpmath finds {true} m, not {error[row]} m")


def swept(plan, candidates):
    judgements = judge_all(plan, candidates, cores())
    for judgement in judgements:
        confirm(judgement)
    return {judgement.candidate.name: judgement for judgement in judgements}


def cell(errors):
    parts = [length(errors.largest)] if errors.largest >= 0 else []
    if errors.failures:
        parts.append(count(errors.failures, "failure"))
    return " and ".join(parts) if errors.holds else f"**{' and '.join(parts)}**"


def on_the_ground(judgement):
    """At the random points alone. A style that is much worse than another is named."""
    errors = judgement.record.ordinary_errors(GROUND.main_band)
    least, most = min(errors.values()), max(errors.values())
    words = length(most)
    if most > max(TOLERANCE, 10 * least):
        words = "; ".join(f"{length(error)} on {style}" for style, error in errors.items())
    if any(np.isinf(kept.ordinary.error).any() for kept in judgement.record.evidence.values()):
        return f"**{words}, and failures**"
    return words if most <= TOLERANCE else f"**{words}**"


def section(title, libraries, everywhere, ground):
    names = [name for name in libraries if everywhere[name].verdict.problem.title == title]
    yield f"## {title.capitalize()}"
    rows = [
        [
            libraries[name],
            f"`{call(name)}`",
            on_the_ground(ground[name]),
            *(cell(everywhere[name].verdict.errors(band)) for band in EVERYWHERE.bands),
        ]
        for name in names
    ]
    yield table(["library", "call", "on the ground", *EVERYWHERE.bands], rows, left=2)
    for name in names:
        if not everywhere[name].verdict.off:
            continue
        yield "<details>"
        yield f"<summary>Where {libraries[name]} is beyond the tolerance</summary>"
        yield from diagnosis_of(everywhere[name], for_a_file=True).as_markdown()
        yield "</details>"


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
    candidates = [candidate for _, candidate in entries]
    everywhere, ground = swept(EVERYWHERE, candidates), swept(GROUND, candidates)
    titles = dict.fromkeys(everywhere[name].verdict.problem.title for name in libraries)
    page = document(
        "# Other libraries",
        "Each converter was tested with [the sweep](../../docs/sweep.md), with no wrapper. The "
        "tables give the largest error that was found, which is a lower bound.",
        bullets(
            [
                "**On the ground** covers the usual case: ordinary random points, with "
                f"{domain_in_words(GROUND)}.",
                "**The six bands of heights** give the worst case. They add the poles, the axes "
                "and other special points, and a search for larger errors.",
            ]
        ),
        f"Errors beyond {length(TOLERANCE)} are in bold, and mpmath confirmed each of them. That "
        "tolerance is far finer than most uses need, and a library may not claim every band.",
        "[Another page](algorithms.md) compares published algorithms with the manual's.",
        *(block for title in titles for block in section(title, libraries, everywhere, ground)),
        "## Settings",
        bullets(
            [
                f"{count(GROUND.points, 'random point')} on the ground, and "
                f"{count(EVERYWHERE.points)} in the bands",
                "`tox -e libraries` makes [these calls](../../tests/survey/libraries.txt)",
                *environment.settings(WGS84, TOLERANCE),
            ]
        ),
    )
    folder.mkdir(parents=True, exist_ok=True)
    write_text(folder / "README.md", page)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
