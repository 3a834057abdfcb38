"""The sweep's figures."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm
from matplotlib.ticker import MaxNLocator

from crosscheck.errors import printable
from crosscheck.judge.points import MANUALS, PYPROJ
from crosscheck.output.plotting import (
    BLUE,
    ORANGE,
    OTHERS,
    SKY,
    figure,
    legend_below,
    length_ticks,
    tolerance_line,
    visible,
)
from crosscheck.output.units import length
from crosscheck.solvers.stop_rule import CAP
from crosscheck.sweep.measuring.summaries import (
    JOINED_COLUMNS,
    LATITUDE_EDGES,
    height_edges,
    height_scale,
)
from crosscheck.sweep.verdicts.all_methods import Sweep
from crosscheck.sweep.verdicts.proved_bounds import ErrorBound, error_bounds

_COLOURS = {MANUALS[0]: BLUE, MANUALS[1]: SKY, PYPROJ: ORANGE}  # as in the report's figures
# 9 colours and 8 markers: no two of 72 candidates look alike.
_OF_CANDIDATES = [*OTHERS, "#7B2FBE", "#8C510A", "#A6B800", "#B2004B", "#00CED1"]
_MARKERS = "os^DvP*X"
_TICKS_KM = [-5000, -400, -40, 0, 40, 400, 2000, 20200, 400000]


def by_height(sweep: Sweep, path: Path) -> None:
    """Each method's largest error against height. Above it, a row for each one that fails."""
    edges = height_edges(sweep.plan)
    middles = (edges[:-1] + edges[1:]) / 2
    failures = {name: each.has_failure().any(axis=0) for name, each in sweep.verdicts.items()}
    failing = [name for name in failures if failures[name].any()]
    columns = 4 if max(map(len, sweep.verdicts)) < 24 else 2
    legend_rows = math.ceil(len(sweep.verdicts) / columns)
    with figure(path, 9, 4.4 + 0.2 * (legend_rows + len(failing))) as drawing:
        if failing:
            above, axes = drawing.subplots(2, sharex=True, height_ratios=[len(failing), 22])
            above.set(ylim=(len(failing) - 0.5, -0.5), yticks=[])
            above.set_title("The heights at which a method has failures, with no usable result")
        else:
            axes = drawing.add_subplot()
        for name, style in _line_styles(sweep).items():
            largest = visible(np.fmax.reduce(sweep.verdicts[name].grid(), axis=0))
            axes.plot(middles, largest, label=printable(name), **style)
            axes.scatter(middles, largest, s=2, color=style["color"])  # a lone height has no line
            if name in failing:
                at, row = middles[failures[name]], failing.index(name)
                above.plot(at, [row] * len(at), style["marker"], ms=4, color=style["color"])
        tolerance_line(axes, sweep.plan.tolerance)
        axes.set(yscale="log", ylabel="largest error against the referee")
        axes.set_title("The largest error that was found, by the height of the point")
        _height_axis(axes, sweep)
        length_ticks(axes.yaxis)
        axes.grid()
        legend_below(drawing, axes, columns)


def _line_styles(sweep: Sweep) -> dict[str, dict[str, Any]]:
    """Of each method's line. Accurate candidates overlap, so their markers alternate."""
    styles: dict[str, dict[str, Any]] = {}
    for name, colour in _COLOURS.items():
        width = 3.5 if name == MANUALS[0] else 1.3  # or formula 2 would hide formula 1
        styles[name] = {"color": colour, "marker": ".", "ms": 2, "lw": width}
    for number, name in enumerate(sweep.candidates):
        colour = _OF_CANDIDATES[number % len(_OF_CANDIDATES)]
        marker = _MARKERS[number % len(_MARKERS)]
        turns = slice(number, None, max(len(sweep.candidates), 6))
        styles[name] = {"color": colour, "marker": marker, "ms": 4, "lw": 1, "markevery": turns}
    return styles


def by_latitude(sweep: Sweep, path: Path) -> None:
    """A map of each method's largest error, over height and latitude."""
    grids = {method: visible(verdict.grid()) for method, verdict in sweep.verdicts.items()}
    scale = LogNorm(1e-9, float(np.fmax.reduce(list(grids.values()), axis=None, initial=1e-6)))
    edges = height_edges(sweep.plan)
    with figure(path, 9, 0.6 + 1.7 * len(grids)) as drawing:
        panels = drawing.subplots(len(grids), sharex=True)
        for axes, (method, grid) in zip(panels, grids.items(), strict=True):
            mesh = axes.pcolormesh(edges, LATITUDE_EDGES, grid, norm=scale, cmap="viridis")
            axes.set(title=printable(method), ylabel="latitude, °", yticks=[-90, -45, 0, 45, 90])
            if (has_failure := sweep.verdicts[method].has_failure()).any():
                cells = np.where(has_failure, 1, np.nan)
                axes.pcolormesh(edges, LATITUDE_EDGES, cells, cmap=ListedColormap(["red"]))
                axes.set_title("red: a failure", loc="right", color="red")
        _height_axis(panels[-1], sweep)
        panels[-1].tick_params("x", labelsize=8)
        bar = drawing.colorbar(mesh, ax=panels, label="largest error", extend="min", aspect=35)
        length_ticks(bar.ax.yaxis)


def iterations(sweep: Sweep, path: Path) -> None:
    """A map of each formula's mean count of iterations, over height and latitude."""
    means = [sweep.verdicts[method].iteration_map().mean for method in MANUALS]
    least = math.floor(np.fmin.reduce(means, axis=None, initial=CAP))
    most = math.ceil(np.fmax.reduce(means, axis=None, initial=least + 1))
    steps = MaxNLocator(20, steps=[1, 2, 5, 10]).tick_values(least, most)
    scale = BoundaryNorm(steps, ncolors=256)
    edges = height_edges(sweep.plan)[::JOINED_COLUMNS]
    with figure(path, 9, 5.6) as drawing:
        panels = drawing.subplots(len(means), sharex=True)
        for formula, (axes, mean) in enumerate(zip(panels, means, strict=True), 1):
            mesh = axes.pcolormesh(edges, LATITUDE_EDGES, mean, norm=scale, cmap="viridis")
            axes.set(title=f"Formula {formula}", ylabel="latitude, °", yticks=[-90, -45, 0, 45, 90])
        _height_axis(panels[-1], sweep)
        panels[-1].tick_params("x", labelsize=8)
        label = "mean number of iterations until B repeats"
        drawing.colorbar(mesh, ax=panels, label=label, aspect=35)


def bounds(sweep: Sweep, path: Path) -> None:
    """The proof is for exact arithmetic. The rounding error of doubles is drawn as a line."""
    bands = sweep.plan.bands
    columns, rows = min(len(bands), 3), math.ceil(len(bands) / 3)
    with figure(path, 9, 0.8 + 2.6 * rows) as drawing:
        panels = drawing.subplots(rows, columns, sharey=True, squeeze=False).ravel()
        for axes, band in zip(panels, bands, strict=False):
            runs = [run for run in error_bounds(sweep) if run.band == band]
            for run in runs:
                _bound_and_seen(axes, run)
            floor = float(visible(max(run.floor for run in runs)))
            axes.axhline(floor, color="0.4", ls=":", lw=1, label="rounding error, measured")
            axes.set(title=band, xlabel="iteration", yscale="log")
            axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
            axes.grid(True, axis="y")
        for axes in panels[len(bands) :]:
            axes.remove()
        panels[0].set_ylabel("error of B")
        length_ticks(panels[0].yaxis)
        legend_below(drawing, panels[0], 3)


def _bound_and_seen(axes: Axes, run: ErrorBound) -> None:
    steps, colour = np.array(run.shown), _COLOURS[run.method]
    bound = np.where(run.bound < np.inf, visible(run.bound), np.nan)[steps]
    # Formula 1 is drawn first and larger, or formula 2 would hide it.
    width, marker, size = (2.5, "o", 6) if run.method == MANUALS[0] else (1, "s", 3)
    axes.plot(steps, bound, color=colour, lw=width, label=f"{run.method}, proved bound")
    label = f"{run.method}, largest seen"
    axes.plot(steps, visible(run.seen[steps]), marker, ms=size, color=colour, label=label, zorder=3)


def _height_axis(axes: Axes, sweep: Sweep) -> None:
    low, high = sweep.plan.heights
    ticks = [km * 1e3 for km in _TICKS_KM if low <= km * 1e3 <= high]
    if len(ticks) < 4:
        ticks = sorted({*ticks, low, high})
    axes.set_xticks(height_scale(np.array(ticks)), [length(tick, 6) for tick in ticks])
    axes.set(xlabel="height", xlim=height_edges(sweep.plan)[[0, -1]])
