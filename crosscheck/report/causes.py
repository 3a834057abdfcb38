"""Why a side is off, where a cause accounts for the size of its error."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.metric import ROUNDING, spacing
from crosscheck.judge.panel import MANUAL_OFF, PYPROJ_OFF, Panel
from crosscheck.judge.points import PYPROJ, solve_points
from crosscheck.records import Floats, Integers
from crosscheck.report.chunks import Columns, in_chunks

NEAR_THE_AXIS_M = 100.0
"""PROJ changes its formula for H some metres from the polar axis, and errs around there."""

_SAME_RAD = 1e-15  # a few spacings of doubles, within which two programs of one formula agree
_SLACK = 1.2  # the error of H is predicted to first order only


class Causes(NamedTuple):
    """At how many of the stations where pyproj is off each cause holds."""

    rounding: int
    bowring: int
    axis: int


@np.errstate(all="ignore")
def pyproj_causes(dataset: Dataset, stations: pd.DataFrame, panel: Panel) -> Causes:
    off = dataset.stations.xyz[stations["verdict"].isin(PYPROJ_OFF).to_numpy()]

    def compute(rows: Integers) -> Columns:
        xyz = off[rows]
        points = solve_points(xyz, panel)
        proj, error, noise = points.found[PYPROJ], points.errors[PYPROJ], ROUNDING * spacing(xyz)
        same = abs(proj.lat - _one_bowring_step(xyz, panel.ellipsoid)) < _SAME_RAD
        # PROJ takes H from D / cos B, which turns an error of B into that many times as much.
        north = abs(points.truth.north(proj.lat))
        bowring = same & (north > noise / 4) & (error < _SLACK * north / np.cos(proj.lat) + noise)
        by_axis = np.hypot(xyz[:, 0], xyz[:, 1]) < NEAR_THE_AXIS_M
        rounding = (error <= noise) & ~bowring
        return {"rounding": rounding, "bowring": bowring, "axis": by_axis & ~bowring & ~rounding}

    fits = in_chunks(np.arange(len(off)), compute, lambda _: None)
    return Causes(**{name: int(mask.sum()) for name, mask in fits.items()})


def manuals_rounding(dataset: Dataset, stations: pd.DataFrame, variants: pd.DataFrame) -> float:
    """The greatest spacing of doubles where the manual is off, if that is all rounding; else 0."""
    own = spacing(dataset.stations.xyz)
    greatest = 0.0
    for table, gaps in ((stations, own), (variants, own[dataset.variants.rows].max(axis=1))):
        off = table["verdict"].isin(MANUAL_OFF).to_numpy()
        if not (table["manual_error_m"].to_numpy()[off] <= ROUNDING * gaps[off]).all():
            return 0.0
        greatest = max(greatest, float(gaps[off].max(initial=0)))
    return greatest


def _one_bowring_step(xyz: Floats, ellipsoid: Ellipsoid) -> Floats:
    """Bowring's formula without iteration: tan B = (Z + e′² b sin³β) / (D − e² a cos³β)."""
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    d, z, ratio = np.hypot(xyz[:, 0], xyz[:, 1]), xyz[:, 2], np.sqrt(1 - e2)
    beta = np.arctan2(z, d * ratio)
    return np.asarray(
        np.arctan2(z + a * e2 / ratio * np.sin(beta) ** 3, d - a * e2 * np.cos(beta) ** 3)
    )
