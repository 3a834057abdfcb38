"""The error that pyproj is expected to have, and the rows at which it has a larger one.

PROJ takes B from one step of Bowring's formula, and H from D / cos B − N. That method errs away
from the ellipsoid, by 0.3 m at the height of GPS satellites. Any larger error is a fault.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.chunks import Columns, in_chunks
from crosscheck.judge.metric import ROUNDING, Truth, nan_as_inf, truth_at
from crosscheck.judge.panel import Panel
from crosscheck.judge.tally import off_rows
from crosscheck.records import Floats, Integers

_MARGIN = 1.01
"""The expected error is computed in doubles, and that of a line to the first order."""

_POLAR_COS_B = 1e-6
"""Below this cos B, PROJ takes H as |Z| less the ellipsoid's geocentric radius."""


@dataclass(frozen=True)
class Excess:
    """The rows at which pyproj is beyond its expected error, and the worst of them."""

    kind: str
    names: list[str]
    worst: str
    expected: float
    observed: float


def allowed(expected: Floats, spacings: Floats, tolerance: float) -> Floats:
    """The largest error that is no fault. `spacings` are those of doubles at each row."""
    return _MARGIN * expected + ROUNDING * spacings + tolerance


def excess_of(
    kind: str, names: "pd.Series[str]", observed: Floats, expected: Floats, limit: Floats
) -> Excess | None:
    """None if every error is within its limit. A missing error counts as infinite."""
    observed = nan_as_inf(observed)
    beyond = np.flatnonzero(~(observed <= limit))
    if not len(beyond):
        return None
    worst = beyond[(observed - limit)[beyond].argmax()]
    return Excess(
        kind, list(names.iloc[beyond]), names.iloc[worst], expected[worst], observed[worst]
    )


def excesses(
    stations: pd.DataFrame, variants: pd.DataFrame | None, rows: Integers, panel: Panel
) -> list[Excess]:
    """For the tables of `stations.csv` and `variants.csv`. `rows` has each variant's stations.

    Only a row that is out of tolerance can be beyond its limit, so only those are computed.
    """
    xyz = stations[["x_m", "y_m", "z_m"]].to_numpy(float)
    found = [_excess("station", stations, xyz, np.arange(len(xyz))[:, None], panel)]
    if variants is not None:
        found.append(_excess("variant", variants, xyz, rows, panel))
    return list(filter(None, found))


def _excess(
    kind: str, table: pd.DataFrame, xyz: Floats, rows: Integers, panel: Panel
) -> Excess | None:
    off, spacings = off_rows(table, "pyproj", xyz, rows)

    def expected_at(part: Integers) -> Columns:
        first, *others = xyz[rows[off[part]].T]
        if others:
            return {"error": on_lines(first, *others, panel=panel)}
        return {"error": at_points(first, truth_at(first, panel.ellipsoid), panel.ellipsoid)}

    expected = in_chunks(np.arange(len(off)), expected_at, lambda _: None)["error"]
    observed = table["pyproj_error_m"].to_numpy(float)[off]
    limit = allowed(expected, spacings, panel.tolerance)
    return excess_of(kind, table[kind].iloc[off], observed, expected, limit)


@np.errstate(all="ignore")
def at_points(xyz: Floats, truth: Truth, ellipsoid: Ellipsoid) -> Floats:
    """The expected error of B, L and H together, in metres, for points of shape (n, 3)."""
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    sin_B, cos_B = _one_bowring_step(xyz, ellipsoid)
    W = np.sqrt(1 - e2 * sin_B**2)
    usual = truth.up(np.hypot(xyz[:, 0], xyz[:, 1]) / cos_B - a / W)
    polar = truth.up(abs(xyz[:, 2]) - a / W * np.hypot(cos_B, (1 - e2) * sin_B))
    # Beside the threshold, rounding decides which formula PROJ takes.
    up = np.maximum(
        np.where(cos_B > _POLAR_COS_B / _MARGIN, abs(usual), 0),
        np.where(cos_B < _POLAR_COS_B * _MARGIN, abs(polar), 0),
    )
    return np.asarray(np.hypot(truth.north(np.arctan2(sin_B, cos_B)), up))


@np.errstate(all="ignore")
def on_lines(origin: Floats, p1: Floats, p2: Floats, *, panel: Panel) -> Floats:
    """The expected error of both problems, in metres.

    The error of the origin's B turns the horizon about its east axis. That moves each point, and
    the end of the line, by the angle times its distance from the axis.
    """
    true_B = panel.referee.to_geodetic(origin).lat.high
    turn = abs(np.arctan2(*_one_bowring_step(origin, panel.ellipsoid)) - true_B)
    true = panel.referee.inverse(origin, p1, p2)
    local1, local2 = true.local1.high, true.local2.high
    chord = local2 - local1
    move1, move2, move = (turn * np.hypot(v[:, 0], v[:, 2]) for v in (local1, local2, chord))
    # If the line is all but vertical, the turn can change its azimuth by up to π. With a horizontal
    # length of 10 times the move, the first order is within 0.2 %.
    is_vertical = np.hypot(chord[:, 0], chord[:, 1]) < 10 * move
    return np.asarray(np.max([move1, move2, np.where(is_vertical, np.pi, 1) * move], axis=0))


def _one_bowring_step(xyz: Floats, ellipsoid: Ellipsoid) -> tuple[Floats, Floats]:
    """sin B and cos B, from tan B = (Z + e′² b sin³β) / (D − e² a cos³β).

    No angle is formed, so cos B keeps all its digits beside a pole.
    """
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    D, Z, ratio = np.hypot(xyz[:, 0], xyz[:, 1]), xyz[:, 2], np.sqrt(1 - e2)
    radius = np.hypot(Z, D * ratio)
    sin_beta, cos_beta = Z / radius, D * ratio / radius
    rise, run = Z + a * e2 / ratio * sin_beta**3, D - a * e2 * cos_beta**3
    length = np.hypot(rise, run)
    return rise / length, run / length
