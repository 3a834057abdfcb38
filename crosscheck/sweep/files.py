"""The files of `crosscheck sweep`."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from crosscheck.output.csv_file import write_csv
from crosscheck.output.folder import FIGURE_MARK, write_text
from crosscheck.sweep import figures
from crosscheck.sweep.candidates.account import spelt_input
from crosscheck.sweep.convergence import convergence
from crosscheck.sweep.page import TITLE, sweep_page
from crosscheck.sweep.results import Sweep
from crosscheck.sweep.run import MANUALS

MAIN = "sweep.md"
FIGURES = {
    "sweep-height.png": figures.by_height,
    "sweep-latitude.png": figures.by_latitude,
    "sweep-iterations.png": figures.iterations,
    "sweep-convergence.png": figures.bounds,
}
MARKS = {
    MAIN: TITLE,
    "sweep.csv": "band,method,points,failures,",
    "sweep-lines.csv": "baseline,method,lines,failures,",
    "sweep-convergence.csv": "band,method,iteration,",
    **dict.fromkeys(FIGURES, FIGURE_MARK),
}


def write_sweep(sweep: Sweep, words: Sequence[str], folder: Path) -> None:
    write_text(folder / MAIN, sweep_page(sweep, words))
    write_csv(folder / "sweep.csv", [_frame(sweep, list(sweep.plan.bands), "band", "points", [""])])
    if sweep.baselines:
        lines = _frame(sweep, sweep.baselines, "baseline", "lines", ["a", "1", "2"])
        write_csv(folder / "sweep-lines.csv", [lines])
    write_csv(folder / "sweep-convergence.csv", [_convergence(sweep)])
    for name, draw in FIGURES.items():
        draw(sweep, folder / name)


def _convergence(sweep: Sweep) -> pd.DataFrame:
    """Where there is no bound, its cell is empty."""
    rows = [
        (run.band, run.method, i, run.seen[i], run.bound[i] if run.bound[i] < np.inf else np.nan)
        for run in convergence(sweep)
        for i in run.shown
    ]
    return pd.DataFrame(rows, columns=["band", "method", "iteration", "max_error_m", "bound_m"])


def _frame(
    sweep: Sweep, groups: Sequence[str], group: str, counted: str, ends: list[str]
) -> pd.DataFrame:
    inputs = [f"worst_{axis}{end}_m" for end in ends for axis in "xyz"]
    rows = []
    for name in groups:
        for method in sweep.methods if group == "band" else sweep.summaries[name]:
            errors = sweep.errors(method, name)
            shown = errors.worst_input or errors.failed_input or (np.nan,) * len(inputs)
            row = {
                group: name,
                "method": method,
                counted: errors.count,
                "failures": errors.failures,
                "max_error_m": errors.largest if errors.worst_input else np.nan,
                **dict(zip(inputs, shown, strict=False)),
                "median_error_m": errors.quantile(0.5),
                "p99_error_m": errors.quantile(0.99),
                "beyond_tolerance": errors.beyond,
            }
            if group == "band":
                run = sweep.iterations(method, name) if method in MANUALS else None
                judged = sweep.candidates.get(method)
                row["cycles"] = str(run.cycles) if run else ""
                row["max_iterations"] = str(np.flatnonzero(run.counts)[-1]) if run else ""
                row["random_points"] = errors.random
                row["problem"] = sweep.problem(method).title
                row["worst_input"] = spelt_input(judged, shown[3:]) if judged else ""
                row["result"] = sweep.result(method, name)
            rows.append(row)
    return pd.DataFrame(rows)
