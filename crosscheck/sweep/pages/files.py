"""The files of `crosscheck sweep`."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from crosscheck.judge.points import MANUALS
from crosscheck.output.csv_file import write_csv
from crosscheck.output.folder import FIGURE_MARK, write_text
from crosscheck.sweep.measuring.summaries import (
    JOINED_COLUMNS,
    LATITUDE_EDGES,
    Errors,
    heights_of_edges,
)
from crosscheck.sweep.pages import figures
from crosscheck.sweep.pages.diagnosis import formatted_input
from crosscheck.sweep.pages.findings import domain_in_words
from crosscheck.sweep.pages.page import TITLE_START, sweep_page
from crosscheck.sweep.verdicts.all_methods import Sweep
from crosscheck.sweep.verdicts.proved_bounds import bound_in_doubles, bound_of_lines, error_bounds

MAIN = "sweep.md"
FIGURES = {
    "sweep-height.png": figures.by_height,
    "sweep-latitude.png": figures.by_latitude,
    "sweep-iterations.png": figures.iterations,
    "sweep-convergence.png": figures.bounds,
}
MARKS = {
    MAIN: TITLE_START,
    "sweep.csv": "band,method,points,failures,",
    "sweep-lines.csv": "baseline,method,lines,failures,",
    "sweep-convergence.csv": "band,method,iteration,",
    "sweep-iterations.csv": "method,lat_from_deg,lat_to_deg,",
    **dict.fromkeys(FIGURES, FIGURE_MARK),
}


_OF_A_POINT = ["worst_x_m", "worst_y_m", "worst_z_m"]
_OF_A_LINE = [f"worst_{axis}{end}_m" for end in ("a", "1", "2") for axis in "xyz"]


def write_sweep(sweep: Sweep, words: Sequence[str], folder: Path) -> None:
    """`words` are the command that repeats it."""
    write_text(folder / MAIN, sweep_page(sweep, words))
    rows = [_band_row(sweep, *pair) for pair in product(sweep.plan.bands, sweep.verdicts)]
    write_csv(folder / "sweep.csv", [pd.DataFrame(rows)])
    if sweep.baselines:
        write_csv(folder / "sweep-lines.csv", [_lines(sweep)])
    write_csv(folder / "sweep-convergence.csv", [_convergence(sweep)])
    write_csv(folder / "sweep-iterations.csv", [_iterations(sweep, each) for each in MANUALS])
    for name, draw in FIGURES.items():
        draw(sweep, folder / name)


def _cell(bound: float) -> float:
    """Where there is no bound, its cell is empty."""
    return bound if bound < np.inf else np.nan


def _convergence(sweep: Sweep) -> pd.DataFrame:
    rows = [
        (run.band, run.method, i, run.seen[i], _cell(run.bound[i]))
        for run in error_bounds(sweep)
        for i in run.shown
    ]
    return pd.DataFrame(rows, columns=["band", "method", "iteration", "max_error_m", "bound_m"])


def _iterations(sweep: Sweep, method: str) -> pd.DataFrame:
    """A row for each cell of the map in which a point fell."""
    cells = sweep.verdicts[method].iteration_map()
    rows, columns = np.nonzero(cells.points)
    heights = heights_of_edges(sweep.plan)[::JOINED_COLUMNS]
    return pd.DataFrame(
        {
            "method": method,
            "lat_from_deg": LATITUDE_EDGES[rows],
            "lat_to_deg": LATITUDE_EDGES[rows + 1],
            "height_from_m": heights[columns],
            "height_to_m": heights[columns + 1],
            "points": cells.points[rows, columns],
            "iterations_mean": cells.mean[rows, columns],
        }
    )


def _lines(sweep: Sweep) -> pd.DataFrame:
    rows = [
        {"baseline": baseline, "method": method, "lines": errors.count}
        | _error_columns(errors, _OF_A_LINE)
        | {"proved_bound_m": _cell(bound_of_lines(sweep, baseline, method))}
        for baseline, method, errors in sweep.errors_of_lines()
    ]
    return pd.DataFrame(rows)


def _band_row(sweep: Sweep, band: str, method: str) -> dict[str, object]:
    verdict, judged = sweep.verdicts[method], sweep.candidates.get(method)
    errors, most_iterations = verdict.errors(band), verdict.most_iterations(band)
    run = verdict.iterations(band) if method in MANUALS else None
    shown = errors.worst_input or errors.failed_input
    bound = bound_in_doubles(sweep.plan, band) if method in MANUALS else np.inf
    return {
        "band": band,
        "method": method,
        "points": errors.count,
        **_error_columns(errors, _OF_A_POINT),
        "cycles": str(run.cycles) if run else "",
        "max_iterations": "" if most_iterations is None else str(most_iterations),
        "random_points": errors.random,
        "problem": verdict.problem.title,
        "worst_input": formatted_input(judged.candidate.signature, shown.given)
        if judged and shown
        else "",
        "result": str(verdict.result(band)),
        "domain": domain_in_words(sweep.plan, verdict.problem if judged else None),
        "proved_bound_m": _cell(bound),
    }


def _error_columns(errors: Errors, input_names: list[str]) -> dict[str, object]:
    """With no finite error, the input is that of the first failure."""
    shown = errors.worst_input or errors.failed_input
    xyz = shown.xyz if shown else [np.nan] * len(input_names)
    return {
        "failures": errors.failures,
        "max_error_m": errors.largest if errors.worst_input else np.nan,
        **dict(zip(input_names, xyz, strict=True)),
        "median_error_m": errors.quantile(0.5),
        "p99_error_m": errors.quantile(0.99),
        "beyond_tolerance": errors.beyond,
    }
