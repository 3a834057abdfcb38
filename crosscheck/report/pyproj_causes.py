"""Why pyproj is off at a station, where the numbers show it."""

from typing import NamedTuple

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.metric import Truth
from crosscheck.judge.panel import Panel
from crosscheck.records import Floats, Integers
from crosscheck.report.chunks import Columns, in_chunks

BY_THE_AXIS_M = 100.0


class Causes(NamedTuple):
    """How many stations fit one step of Bowring's formula, and how many others lie by the axis."""

    bowring: int
    axis: int


@np.errstate(all="ignore")
def pyproj_causes(off: Floats, panel: Panel) -> Causes:
    def compute(rows: Integers) -> Columns:
        xyz = off[rows]
        truth = Truth(xyz, panel.referee.to_geodetic(xyz), panel.ellipsoid)
        proj = panel.proj.to_geodetic(xyz)
        same = abs(proj.lat - _one_bowring_step(xyz, panel.ellipsoid)) < 1e-15
        bowring = same & (abs(truth.north(proj.lat)) > 0.1 * truth.error(proj))
        by_axis = np.hypot(xyz[:, 0], xyz[:, 1]) < BY_THE_AXIS_M
        return {"bowring": bowring, "axis": by_axis & ~bowring}

    fits = in_chunks(np.arange(len(off)), compute, lambda _: None)
    return Causes(**{name: int(mask.sum()) for name, mask in fits.items()})


def _one_bowring_step(xyz: Floats, ellipsoid: Ellipsoid) -> Floats:
    """Bowring's latitude without iteration."""
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    d, z, ratio = np.hypot(xyz[:, 0], xyz[:, 1]), xyz[:, 2], np.sqrt(1 - e2)
    beta = np.arctan2(z, d * ratio)
    return np.asarray(
        np.arctan2(z + a * e2 / ratio * np.sin(beta) ** 3, d - a * e2 * np.cos(beta) ** 3)
    )
