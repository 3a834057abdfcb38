"""The sweep's figures."""

from itertools import chain, cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.ticker import MaxNLocator

from crosscheck.errors import printable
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
from crosscheck.sweep.convergence import convergence
from crosscheck.sweep.results import Sweep
from crosscheck.sweep.run import MANUALS
from crosscheck.sweep.summaries import LATITUDE_BINS, height_edges, height_scale

_TICKS_KM = [-5000, -400, -40, 0, 40, 400, 2000, 20200, 400000]


def by_height(sweep: Sweep, path: Path) -> None:
    edges = height_edges(sweep.plan)
    middles = (edges[:-1] + edges[1:]) / 2
    columns = 4 if max(map(len, sweep.methods)) < 24 else 2
    colours = chain([BLUE, SKY, ORANGE], cycle(OTHERS))
    with figure(path, 9, 4.4 + 0.2 * -(-len(sweep.methods) // columns)) as drawing:
        axes = drawing.add_subplot()
        for method, colour in zip(sweep.methods, colours, strict=False):
            largest = visible(np.fmax.reduce(sweep.grid(method), axis=0))
            width = 3.5 if method == MANUALS[0] else 1.3  # or formula 2 would hide formula 1
            axes.plot(middles, largest, ".-", ms=2, lw=width, color=colour, label=printable(method))
        tolerance_line(axes, sweep.plan.tolerance)
        axes.set(yscale="log", ylabel="largest error against the referee")
        axes.set_title("The largest error that was found, by the height of the point")
        _height_axis(axes, sweep)
        length_ticks(axes.yaxis)
        axes.grid()
        legend_below(drawing, axes, columns)


def by_latitude(sweep: Sweep, path: Path) -> None:
    grids = {method: visible(sweep.grid(method)) for method in sweep.methods}
    scale = LogNorm(1e-9, float(np.fmax.reduce(list(grids.values()), axis=None, initial=1e-6)))
    edges, latitudes = height_edges(sweep.plan), np.linspace(-90, 90, LATITUDE_BINS + 1)
    with figure(path, 9, 0.6 + 1.7 * len(grids)) as drawing:
        panels = drawing.subplots(len(grids), sharex=True)
        for axes, (method, grid) in zip(panels, grids.items(), strict=True):
            mesh = axes.pcolormesh(edges, latitudes, grid, norm=scale, cmap="viridis")
            axes.set(title=printable(method), ylabel="latitude, °", yticks=[-90, -45, 0, 45, 90])
        _height_axis(panels[-1], sweep)
        bar = drawing.colorbar(mesh, ax=panels, label="largest error", extend="min", aspect=35)
        length_ticks(bar.ax.yaxis)


def iterations(sweep: Sweep, path: Path) -> None:
    bands = sweep.plan.bands
    columns, rows = min(len(bands), 3), -(-len(bands) // 3)
    with figure(path, 9, 0.6 + 2.2 * rows) as drawing:
        for number, band in enumerate(bands, 1):
            axes = drawing.add_subplot(rows, columns, number)
            for method, colour, shift in zip(MANUALS, (BLUE, SKY), (-0.2, 0.2), strict=True):
                counts = sweep.iterations(method, band).counts
                seen = np.flatnonzero(counts)
                axes.bar(
                    seen + shift, 100 * counts[seen] / counts.sum(), 0.4, color=colour, label=method
                )
            axes.set(title=band, xlabel="iterations", ylabel="points, %")
            axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
            axes.grid(axis="y")
        drawing.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)


def bounds(sweep: Sweep, path: Path) -> None:
    runs, bands = convergence(sweep), list(sweep.plan.bands)
    columns, rows = min(len(bands), 3), -(-len(bands) // 3)
    with figure(path, 9, 0.6 + 2.6 * rows) as drawing:
        panels = drawing.subplots(rows, columns, sharey=True, squeeze=False).ravel()
        for run in runs:
            axes, steps = panels[bands.index(run.band)], np.array(run.shown)
            colour, marker = (BLUE, "o") if run.method == MANUALS[0] else (ORANGE, "x")
            bound = np.where(run.bound < np.inf, visible(run.bound), np.nan)[steps]
            axes.plot(steps, bound, color=colour, lw=1, label=f"{run.method}, proved bound")
            seen = visible(run.seen[steps])
            axes.plot(steps, seen, marker, ms=4, color=colour, label=f"{run.method}, largest seen")
            axes.set(title=run.band, xlabel="iteration", yscale="log")
            axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
            axes.grid(True, axis="y")
        for axes in panels[len(bands) :]:
            axes.remove()
        panels[0].set_ylabel("error of B")
        length_ticks(panels[0].yaxis)
        drawing.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def _height_axis(axes: Axes, sweep: Sweep) -> None:
    low, high = sweep.plan.heights
    ticks = [km * 1e3 for km in _TICKS_KM if low <= km * 1e3 <= high]
    if len(ticks) < 4:
        ticks = sorted({*ticks, low, high})
    axes.set_xticks(height_scale(np.array(ticks)), [length(tick, 6) for tick in ticks])
    axes.set(xlabel="height", xlim=height_edges(sweep.plan)[[0, -1]])
