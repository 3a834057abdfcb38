"""`matrix.md`: one input in several environments."""

import math
from collections.abc import Iterable, Iterator

from crosscheck.judge.tally import Tally, span_in
from crosscheck.matrix.compare import Difference, Matrix
from crosscheck.matrix.runs import StoredRun
from crosscheck.output.markdown import bullets, command, document, listing, names, table, text
from crosscheck.output.units import NONE, count, length, span

TITLE = "# The same check in several environments"
MAIN = "matrix.md"
MARKS = {MAIN: TITLE}

_LISTED = 300
"""The most differences that the page lists. In a large file, every row may differ."""


def verdict(matrix: Matrix) -> str:
    """The page's first paragraph: whether every run passes, and whether the runs agree."""
    runs = count(len(matrix.runs), "run")
    projs = listing(sorted({text(run.versions["proj"]) for run, _ in matrix.runs}))
    lead = f"**The manual holds in every run**: {runs}, on PROJ {projs}."
    if matrix.failures:
        lead = " ".join(
            f"**{cause}** in {len(labels)} of {runs}: {names(labels)}."
            for cause, labels in matrix.failures.items()
        )
        lead += " Each run's `discrepancies.md` has the details."
    if len(matrix.runs) > 1:
        lead += f" {_agreement(matrix.differences)} {_largest_spread(matrix.differences)}"
    if matrix.not_run:
        lead += f" Not run: Python {names(matrix.not_run)}."
    return lead


def pyproj_faults(matrix: Matrix) -> Iterator[str]:
    for run, _ in matrix.runs:
        for excess in run.pyproj_excess:
            yield (
                f"In {text(run.label)}, PROJ {text(run.versions['proj'])} is worst at "
                f"{excess.kind} {text(excess.worst)}: expected {length(excess.expected)}, "
                f"observed {length(excess.observed)}."
            )


def _agreement(differences: list[Difference]) -> str:
    verdicts = sum(d.changes_verdict for d in differences)
    iterations = sum(d.changes_iterations for d in differences)
    of_verdicts, of_iterations = "No verdict differs.", "No iteration count differs."
    if verdicts:
        of_verdicts = f"Verdicts differ on {count(verdicts, 'row')}."
    if iterations:
        of_iterations = f"Iteration counts or stops differ on {count(iterations, 'row')}."
    return f"{of_verdicts} {of_iterations}"


def _largest_spread(differences: list[Difference]) -> str:
    widest = max(differences, key=lambda d: d.spread, default=None)
    if widest is None or widest.spread == 0:
        return "No value differs."
    side = "the manual's" if widest.manual >= widest.pyproj else "pyproj's"
    place = f"{side} results for {widest.kind} {text(widest.name)}"
    if math.isinf(widest.spread):
        return f"Some runs lack a value that others have, in {place}."
    return f"The largest spread of a value is {length(widest.spread)}, in {place}."


def matrix_page(matrix: Matrix, words: list[str]) -> str:
    """The whole page. `words` is the command that reproduces it."""
    first_run, _ = matrix.runs[0]
    premises = first_run.premises
    return document(
        TITLE,
        verdict(matrix),
        bullets(pyproj_faults(matrix)),
        "## Environments",
        _environments(matrix),
        "Errors are the largest against the referee. Iterations are formula 1's / formula 2's.",
        "## Differences",
        *_differences(matrix),
        "## Settings",
        bullets(f"{what.capitalize()}: {text(value, 80)}" for what, value in premises.items()),
        "To reproduce this page, run this in the nearest folder that contains all the runs:",
        command(words),
    )


def _environments(matrix: Matrix) -> str:
    """A table with a row for each run, and for each expected Python that was not run."""
    rows = [_environment(run, tallies) for run, tallies in matrix.runs]
    for python in matrix.not_run:
        known = {"Python": text(python), "stations": "not run", "variants": "not run"}
        rows.append(dict.fromkeys(rows[0], NONE) | known)
    headers = list(rows[0])
    return table(headers, [list(row.values()) for row in rows], left=headers.index("variants") + 1)


def _environment(run: StoredRun, tallies: list[Tally]) -> dict[str, str]:
    """The cells of one run, by their headings."""
    stations = tallies[0]
    return {
        "run": text(run.label),
        "Python": text(run.versions["python"]),
        "NumPy": text(run.versions["numpy"]),
        "pyproj": text(run.versions["pyproj"]),
        "PROJ": text(run.versions["proj"]),
        "platform": text(run.platform),
        "stations": _verdicts(tallies, "station"),
        "variants": _verdicts(tallies, "variant"),
        "manual's error": _largest_error(tallies, "manual"),
        "pyproj's error": _largest_error(tallies, "pyproj"),
        "iterations": " / ".join(span(span_in(stations.table, f"iterations_{n}")) for n in (1, 2)),
    }


def _verdicts(tallies: list[Tally], kind: str) -> str:
    """Such as `14 agree, 1 pyproj-off`."""
    counts = [pair for tally in tallies if tally.kind == kind for pair in tally.verdicts.items()]
    return ", ".join(f"{count(number)} {name}" for name, number in counts if number > 0) or NONE


def _largest_error(tallies: list[Tally], side: str) -> str:
    """Of one side, over stations and variants."""
    sizes = [tally.worst[side].size for tally in tallies if tally.worst]
    return length(max(sizes, default=float("nan")))


def _differences(matrix: Matrix) -> Iterator[str]:
    """A table of the rows that differ, and one sentence for those that only round differently."""
    if not matrix.differences:
        if len(matrix.runs) == 1:
            yield "There is only one run, so nothing is compared."
        else:
            yield "No value, count or verdict differs."
        return

    slight = [d for d in matrix.differences if d.is_in_the_last_bits]
    listed = [d for d in matrix.differences if not d.is_in_the_last_bits]
    if listed:
        rest = len(listed) - _LISTED
        yield (
            f"Verdicts, iterations or more than the last bits differ on "
            f"{count(len(listed), 'row')}. A length is the spread of one value over the runs."
            + (f" The most serious come first, and {count(rest)} are left out." if rest > 0 else "")
        )
        labels = [run.label for run, _ in matrix.runs]
        yield table(
            ["row", "iterations", "verdict", "manual's values", "pyproj's values"],
            [_cells(difference, labels) for difference in listed[:_LISTED]],
            left=3,
        )
    if slight:
        yield (
            f"On {count(len(slight), 'other row' if listed else 'row')}, only the last bits "
            f"differ: the manual's values {_by_up_to(d.manual for d in slight)}, "
            f"and pyproj's {_by_up_to(d.pyproj for d in slight)}."
        )


def _by_up_to(spreads: Iterable[float]) -> str:
    largest = max(spreads)
    return f"by up to {length(largest)}" if largest else "not at all"


def _cells(difference: Difference, labels: list[str]) -> list[str]:
    """One row of the table of differences."""
    return [
        f"{difference.kind} {text(difference.name)}",
        _by_run(difference.iterations, labels),
        _by_run(difference.verdicts, labels),
        length(difference.manual),
        length(difference.pyproj),
    ]


def _by_run(values: list[str], labels: list[str]) -> str:
    """Which runs have which value, such as `agree in one; manual-off in two`."""
    runs_with: dict[str, list[str]] = {}
    for value, label in zip(values, labels, strict=True):
        runs_with.setdefault(value, []).append(label)
    if len(runs_with) == 1:
        return "same"
    return "; ".join(f"{text(value)} in {names(runs)}" for value, runs in runs_with.items())
