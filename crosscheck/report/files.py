"""The files of `crosscheck report`."""

from collections.abc import Sequence
from pathlib import Path

from crosscheck.output import html, workbook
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
    "candidates.csv": "station,method,lat_deg,lon_deg,height_m,d_north_m,",
    "candidate-variants.csv": "variant,method,error_m,result,",
    "discrepancies.xlsx": workbook.MARK,
    "discrepancies.html": f"<title>{TITLE.removeprefix('# ')}</title>",
    "errors.png": FIGURE_MARK,
    "convergence.png": FIGURE_MARK,
}


def rows_to_write(report: Report, xlsx: bool) -> int:
    rows = sum(len(t.table) for t in report.tallies) + sum(map(len, report.traces))
    rows += sum(len(method.tally.table) for method in report.methods)
    return 2 * rows if xlsx else rows


def write_report(
    report: Report,
    words: Sequence[str],
    folder: Path,
    advance: Advance,
    xlsx: bool = False,
    as_html: bool = False,
) -> None:
    page = discrepancies(report, words)
    write_text(folder / MAIN, page)
    write_text(folder / "summary.json", summary(report))
    figures.errors(report, folder / "errors.png")
    figures.convergence(report, folder / "convergence.png")
    if as_html:
        write_text(folder / "discrepancies.html", html.with_figures(page, folder))
    for name, frames in report.tables().items():
        write_csv(folder / f"{name}.csv", frames, advance)
    if xlsx:
        workbook.write_workbook(folder / "discrepancies.xlsx", report.tables(), advance)
