"""Put the algorithms of `published.py` beside the manual's, and write `algorithms.md`.

Usage: python tests/survey/algorithms.py reports/libraries
"""

import sys
from pathlib import Path

import numpy as np
from published import ALGORITHMS, SIGNATURE

from crosscheck import compare
from crosscheck.ellipsoid import MANUAL
from crosscheck.judge.tally import span_of
from crosscheck.output import environment
from crosscheck.output.folder import write_text
from crosscheck.output.markdown import bullets, document, table
from crosscheck.output.units import NONE, count, length, share, span

TOLERANCE, POINTS = 1e-6, 5000
HEIGHTS = (-5000e3, -10e3, 0, 10e3, 400e3, 20_200e3, 400_000e3)
CANDIDATES = {name: (function, SIGNATURE) for name, function in ALGORITHMS.items()}


def points(latitudes, height):
    """At random longitudes, and rounded to the millimetre, so that the true B is no double."""
    B, L = np.radians(latitudes), np.random.default_rng(0).uniform(-np.pi, np.pi, len(latitudes))
    N = MANUAL.a / np.sqrt(1 - MANUAL.e2 * np.sin(B) ** 2)
    D, Z = (N + height) * np.cos(B), (N * (1 - MANUAL.e2) + height) * np.sin(B)
    return np.column_stack([D * np.cos(L), D * np.sin(L), Z]).round(3)


def by_method(stations=None, **options):
    rows = compare(stations, tolerance=TOLERANCE, candidates=CANDIDATES, **options).candidates
    return dict(list(rows.groupby("method", sort=False)))


def error(rows):
    failed = rows.result == "failed"
    parts = [] if failed.all() else [length(rows.error_m[~failed].max())]
    if failed.any():
        parts.append(count(int(failed.sum()), "failure"))
    words = " and ".join(parts)
    return words if (rows.result == "holds").all() else f"**{words}**"


def iterations(rows):
    counts = span_of(rows.iterations[rows.result != "failed"].to_numpy(float, na_value=np.nan))
    return span(counts) if counts else NONE


def stations_table():
    printed, corrected = by_method(), by_method(errata=True)
    return table(
        ["method", "as printed", "with POLV corrected", "iterations"],
        ([m, error(rows), error(corrected[m]), iterations(rows)] for m, rows in printed.items()),
    )


def near_the_pole():
    xyz = points(90 - np.logspace(-7, 0, POINTS), 0)
    xyz[0, :2] = 0
    return xyz


def polar_table(distances):
    zones = {
        "on the axis": distances == 0,
        "up to 1 m": (distances > 0) & (distances <= 1),
        "1 m to 1 km": (distances > 1) & (distances <= 1e3),
        "beyond 1 km": distances > 1e3,
    }
    methods = by_method(near_the_pole())
    rows = ([m, *(error(own[zone]) for zone in zones.values())] for m, own in methods.items())
    return table(["method", *zones], rows)


def height_tables():
    latitudes = np.linspace(-80, 80, POINTS)
    columns = {length(height, 3): by_method(points(latitudes, height)) for height in HEIGHTS}
    columns["near the pole"] = by_method(near_the_pole())
    for cell in (error, iterations):
        methods = next(iter(columns.values()))
        rows = [
            [method, *(cell(column[method]) for column in columns.values())] for method in methods
        ]
        if cell is iterations:  # a fixed count is in the first table
            rows = [row for row in rows if len(set(row[1:])) > 1]
        yield table(["method", *columns], rows)


def page():
    errors, counts = height_tables()
    distances = np.hypot(*near_the_pole()[:, :2].T)
    return document(
        "# The manual beside published algorithms",
        "Each algorithm for X, Y, Z to B, L, H is [written from its formulas]"
        "(../../tests/survey/published.py), and tested as [a candidate](../../docs/algorithms.md). "
        "The tables give the largest distance from the referee's result. Errors beyond "
        f"{length(TOLERANCE)} are in bold; that is far finer than most uses need.",
        "## On the manual's 15 stations",
        stations_table(),
        "The manual's formulas, and Heiskanen and Moritz's, iterate until a value repeats. "
        "The others take a fixed number of steps, and a closed solution takes none.",
        "## By height",
        f"Each column has {count(POINTS)} points with latitudes from −80° to 80°. X, Y and Z "
        "are rounded to the millimetre.",
        "The last column has as many points on the ellipsoid near the north pole, and they are not "
        "spread evenly. One is on the polar axis. The distances of the others from the axis are "
        f"spaced logarithmically, from {length(distances[1])} to {length(distances[-1])}, so "
        f"{share(int((distances < 1).sum()), POINTS)} of the points are within 1 m of it. The "
        "second table below shows how the errors depend on that distance.",
        errors,
        "The last column again, by the distance from the polar axis:",
        polar_table(distances),
        "The numbers of iterations:",
        counts,
        "## The algorithms",
        bullets(
            [
                "B. R. Bowring (1976) improves the reduced latitude. Our copy finds H by the same "
                "formula as for the manual. The tests compare its first step with PROJ's latitude.",
                "W. A. Heiskanen and H. Moritz (1967) find B and H = D / cos B − N in turn. With "
                "that H substituted, their step is the manual's formula 2, which the tests check.",
                "K. M. Borkowski (1989) and H. Vermeille (2002) solve a quartic in closed form. "
                "The tests compare them with mpmath.",
                "T. Fukushima (2006) takes one step of Halley's method. The tests compare our copy "
                "with ERFA's `gc2gd`.",
            ]
        ),
        "Our copies have no special case for the pole, though a paper or a library may add one.",
        "## Settings",
        bullets(environment.settings(MANUAL, TOLERANCE)),
    )


if __name__ == "__main__":
    write_text(Path(sys.argv[1], "algorithms.md"), page())
