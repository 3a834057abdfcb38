"""The files of `crosscheck report`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from crosscheck.output.csv_file import write_csv
from crosscheck.output.folder import FIGURE_MARK, write_text
from crosscheck.records import Advance
from crosscheck.report import figures
from crosscheck.report.check import Report
from crosscheck.report.page import TITLE, discrepancies
from crosscheck.report.summary import summary

MAIN = "discrepancies.md"
MARKS = {
    MAIN: TITLE,
    "summary.json": '"generator": "crosscheck"',
    "stations.csv": "stop_1,stop_2,manual_vs_pyproj_m",
    "variants.csv": "z2_m,manual_vs_pyproj_m",
    "iterations.csv": "station,formula,iteration,",
    "errors.png": FIGURE_MARK,
    "convergence.png": FIGURE_MARK,
}


def csv_rows(report: Report) -> int:
    return sum(len(t.table) for t in report.tallies) + sum(map(len, report.traces))


def write_report(report: Report, words: Sequence[str], folder: Path, advance: Advance) -> None:
    write_text(folder / MAIN, discrepancies(report, words))
    write_text(folder / "summary.json", summary(report))
    figures.errors(report, folder / "errors.png")
    figures.convergence(report, folder / "convergence.png")
    for tally in report.tallies:
        write_csv(folder / f"{tally.kind}s.csv", [tally.table], advance)
    if report.traces:
        write_csv(folder / "iterations.csv", _traces(report), advance)


def _traces(report: Report) -> Iterator[pd.DataFrame]:
    names = np.array(report.dataset.stations.names, dtype=object)
    for trace in report.traces:
        named = trace.drop(columns="row")
        named.insert(0, "station", pd.Series(names[trace["row"]], dtype=object))
        named.insert(3, "lat_deg", np.degrees(trace["lat_rad"]))
        yield named
