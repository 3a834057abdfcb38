"""`matrix.md`: one input in several environments."""

from collections.abc import Iterator

from crosscheck.judge.tally import Tally
from crosscheck.matrix.compare import Matrix
from crosscheck.output.markdown import bullets, command, document, listing, names, table, text
from crosscheck.output.units import NONE, count, length, span

TITLE = "# The same check in several environments"
MAIN = "matrix.md"
MARKS = {MAIN: TITLE}
_LISTED = 300


def verdict(matrix: Matrix) -> str:
    runs = count(len(matrix.runs), "run")
    projs = listing(sorted({text(run.versions["proj"]) for run, _ in matrix.runs}))
    lead = f"**The manual holds in every run**: {runs}, on PROJ {projs}."
    if matrix.failing:
        lead = f"**The manual fails** in {len(matrix.failing)} of {runs}: {names(matrix.failing)}."
    changed = sum(len(set(d.verdicts)) > 1 for d in matrix.differences)
    if len(matrix.runs) > 1:
        lead += (
            f" Verdicts differ on {count(changed, 'row')}." if changed else " No verdict differs."
        )
    if matrix.not_run:
        lead += f" Not run: Python {names(matrix.not_run)}."
    return lead


def matrix_page(matrix: Matrix, words: list[str]) -> str:
    premises = matrix.runs[0][0].premises
    return document(
        TITLE,
        verdict(matrix),
        "## Environments",
        _environments(matrix),
        "Errors are the largest against the referee. Iterations are formula 1's / formula 2's.",
        "## Differences",
        *_differences(matrix),
        "## Settings",
        bullets(f"{what.capitalize()}: {text(value, 80)}" for what, value in premises.items()),
        "To reproduce this page, beside the runs' folders:",
        command(words),
    )


def _environments(matrix: Matrix) -> str:
    def verdicts(tallies: list[Tally], kind: str) -> str:
        counts = [pair for t in tallies if t.kind == kind for pair in t.verdicts.items()]
        return ", ".join(f"{count(n)} {name}" for name, n in counts if n) or NONE

    def worst(tallies: list[Tally], side: str) -> str:
        return length(max((t.worst[side].size for t in tallies if t.worst), default=float("nan")))

    rows = [
        [
            *map(text, (run.label, *run.versions.values(), run.platform)),
            *(verdicts(tallies, kind) for kind in ("station", "variant")),
            *(worst(tallies, side) for side in ("manual", "pyproj")),
            " / ".join(span(tallies[0].span(f"iterations_{n}")) for n in "12"),
        ]
        for run, tallies in matrix.runs
    ]
    rows += [
        [NONE, text(v), *[NONE] * 4, "not run", "not run", *[NONE] * 3] for v in matrix.not_run
    ]
    headers = ["run", "Python", "NumPy", "pyproj", "PROJ", "platform", "stations", "variants"]
    return table([*headers, "manual's error", "pyproj's error", "iterations"], rows, left=8)


def _differences(matrix: Matrix) -> Iterator[str]:
    if not matrix.differences:
        single = len(matrix.runs) == 1
        yield (
            "One run has nothing to differ from."
            if single
            else "No value, count or verdict differs."
        )
        return

    def by_run(values: list[str]) -> str:
        labels = {
            value: [
                run.label for (run, _), own in zip(matrix.runs, values, strict=True) if own == value
            ]
            for value in values
        }
        parts = [f"{text(value)} in {names(runs)}" for value, runs in labels.items()]
        return "; ".join(parts) if len(parts) > 1 else "same"

    rest = len(matrix.differences) - _LISTED
    yield (
        f"Values, counts or verdicts differ on {count(len(matrix.differences), 'row')}. "
        "A length is the widest range of one value over the runs."
        + (f" The {count(rest)} smallest are left out." if rest > 0 else "")
    )
    yield table(
        ["row", "iterations", "verdict", "manual's values", "pyproj's values"],
        (
            [
                f"{d.kind} {text(d.name)}",
                by_run(d.iterations),
                by_run(d.verdicts),
                length(d.manual),
                length(d.pyproj),
            ]
            for d in matrix.differences[:_LISTED]
        ),
        left=3,
    )
