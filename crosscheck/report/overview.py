"""The verdict with its small table, as the terminal, a notebook and the page all show it."""

from collections.abc import Iterator

import numpy as np

from crosscheck.judge.tally import Peak, Span, Tally, is_judged, joined, span_of
from crosscheck.output.markdown import table, text
from crosscheck.output.units import count, length, span
from crosscheck.report import verdict
from crosscheck.report.candidates_page import candidate_blocks
from crosscheck.report.check import Report
from crosscheck.report.findings import IN_FINDINGS, named, unflagged_in_brackets
from crosscheck.report.given_page import given_blocks

_LONGEST_NAME = 30  # in characters, so that the table fits a terminal
_ITERATIONS = {
    "iterations until B is within 1 mm": "iterations_1mm",
    "iterations until B repeats to 0.0001″": "iterations_rounded",
    "iterations until B repeats in doubles": "iterations",
}


def whole_verdict(report: Report) -> list[str]:
    """Markdown blocks: the verdict, its table, the given values and the candidates."""
    return [
        verdict.headline(report),
        *verdict.details(report),
        *overview(report),
        *given_blocks(report),
        *candidate_blocks(report),
    ]


def overview(report: Report) -> Iterator[str]:
    judged = [tally for tally in report.tallies if tally.judged]
    titles = ["largest difference from pyproj", "manual's largest error", "pyproj's largest error"]
    columns = [
        [
            *(_at(peak, tally) for peak in _peaks(tally)),
            *(span(_iterations(report, tally, column)) for column in _ITERATIONS.values()),
        ]
        for tally in judged
    ]
    yield table(
        ["", *(count(tally.judged, tally.kind) for tally in judged)],
        zip([*titles, *_ITERATIONS], *columns, strict=True),
        left=3,
    )
    note = "A station's figures are for B, L and our H together."
    if any(peak.unflagged is not None for tally in judged for peak in _peaks(tally)):
        suspects = [suspect.name for suspect in report.audit.suspects]
        are_few = len(suspects) == report.audit.flagged <= IN_FINDINGS
        flagged = named("station", suspects) if are_few else "the flagged stations"
        note += f" A figure in brackets leaves out {flagged}."
    yield note


def _peaks(tally: Tally) -> list[Peak]:
    assert tally.apart is not None
    return [tally.apart, tally.worst["manual"], tally.worst["pyproj"]]


def _at(peak: Peak, tally: Tally) -> str:
    cell = length(peak.size)
    if tally.judged > 1:
        cell += f" at {tally.kind} {text(peak.name, _LONGEST_NAME)}"
    return cell + unflagged_in_brackets(peak)


def _iterations(report: Report, tally: Tally, column: str) -> Span:
    """Of both formulas. A variant has the counts of its origin."""
    stations = report.stations.table
    rows = np.flatnonzero(is_judged(tally.table))
    if tally.kind == "variant":
        rows = report.dataset.variants.rows[rows, 0]
    spans = []
    for formula in (1, 2):
        counts = stations[f"{column}_{formula}"].to_numpy(float, na_value=np.nan)
        is_capped = (stations[f"stop_{formula}"] == "cap").to_numpy() & (column == "iterations")
        spans.append(span_of(np.where(is_capped, np.nan, counts)[rows]))
    return joined(spans)
