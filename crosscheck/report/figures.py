"""The report's two figures."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from crosscheck.errors import printable
from crosscheck.judge.tally import Tally
from crosscheck.output.plotting import (
    BLUE,
    FLOOR_M,
    ORANGE,
    SKY,
    figure,
    length_ticks,
    tolerance_line,
    visible,
)
from crosscheck.output.units import count
from crosscheck.report.check import Report
from crosscheck.report.convergence import Convergence

_SIDES = {"manual": (BLUE, "o"), "pyproj": (ORANGE, "x")}


def errors(report: Report, path: Path) -> None:
    """Both sides' errors row by row; for many rows, their distribution and the worst."""
    panels = [
        (draw, tally)
        for tally in report.tallies
        for draw in ([_by_row] if len(tally.shown) == len(tally.table) else [_spread, _by_row])
    ]
    columns, rows = min(len(panels), 2), math.ceil(len(panels) / 2)
    with figure(path, 9, 4.2 * rows) as drawing:
        first = None
        for number, (draw, tally) in enumerate(panels, 1):
            axes = drawing.add_subplot(rows, columns, number, sharey=first)
            first = first or axes
            draw(axes, tally)
            tolerance_line(axes, report.tolerance)
            axes.set_yscale("log")
            axes.grid(axis="y")
        assert first is not None
        first.set_ylabel("error against the referee")
        first.set_ylim(bottom=FLOOR_M / 2)
        length_ticks(first.yaxis)
        drawing.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)


def convergence(report: Report, path: Path) -> None:
    with figure(path, 9, 3.6) as drawing:
        panels = drawing.subplots(1, 2, sharex=True, sharey=True)
        for run, axes in zip(report.convergence, panels, strict=True):
            _curves(axes, run, report.stations.judged)
            axes.axhline(1e-3, color="0.4", ls="--", lw=1, label="1 mm")
            axes.set(title=f"Formula {run.formula}", xlabel="iteration", yscale="log")
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
            axes.grid(axis="y")
            axes.legend(loc="upper right")
        panels[0].set_ylabel("error of B along the meridian")
        length_ticks(panels[0].yaxis)


def _curves(axes: Axes, run: Convergence, stations: int) -> None:
    for label, errors, colour in (
        (f"maximum over {count(stations, 'station')}", run.maxima, BLUE),
        ("the same without flagged stations", run.maxima_unflagged, SKY),
    ):
        if errors:
            axes.plot(visible(errors), "o-", color=colour, markersize=4, label=label)
    if stations > 1:
        axes.plot(visible(run.medians), ":", color="0.2", label="median")


def _by_row(axes: Axes, tally: Tally) -> None:
    rows = tally.shown
    for side, (colour, marker) in _SIDES.items():
        label = "manual (at stations, with our H)" if side == "manual" else side
        axes.plot(visible(rows[f"{side}_error_m"]), marker, color=colour, markersize=5, label=label)
    labels = [printable(name, limit=24) for name in rows[tally.kind]]
    upright = max(map(len, labels)) <= 2 and len(labels) <= 20
    axes.set_xticks(range(len(rows)), labels, rotation=0 if upright else 90, fontsize=8)
    whole = len(rows) == len(tally.table)
    axes.set_title(f"By {tally.kind}" if whole else f"The worst {tally.kind}s of each side")


def _spread(axes: Axes, tally: Tally) -> None:
    percent = np.linspace(0, 100, 401)
    for side, (colour, _) in _SIDES.items():
        values = visible(tally.table[f"{side}_error_m"].dropna())
        if len(values):
            axes.plot(percent, np.percentile(values, percent, method="higher"), color=colour)
    axes.set(title=f"All {count(tally.judged, tally.kind)}", xlabel="percentile")
