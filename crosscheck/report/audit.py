"""An audit of the input: implausible heights, what may explain them, and their effect."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.dataset import Dataset, Erratum
from crosscheck.inputs.plausibility import is_plane
from crosscheck.judge.ground import implausible, is_earthlike
from crosscheck.judge.lines import ends_of
from crosscheck.judge.metric import azimuth_gap, gap
from crosscheck.judge.panel import Panel
from crosscheck.judge.points import PYPROJ, solve_points
from crosscheck.records import Floats, Mask

LISTED = 20
_COPIED_M = 0.005  # a copy may have been rounded to the centimetre
_CROWDED_M = 10.0  # if another station matches so nearly too, the match may be chance
_DISTANT_M = 1e3  # nearer stations share a coordinate by nature
_ORBIT_M = 100e3
_FEWEST_IN_ORBIT = 3  # one or two high points are more likely misprints


@dataclass(frozen=True)
class Copy:
    """A coordinate that all but equals a distant station's.

    It may have been copied, but that is not known: points on one parallel share their Z.
    """

    axis: int
    donor: str
    apart: float
    distance: float


@dataclass(frozen=True)
class Suspect:
    """A flagged station. `height` is NaN near the centre; `kilometres` if that unit fits."""

    name: str
    height: float
    copy: Copy | None
    kilometres: bool
    variants: list[str]


@dataclass(frozen=True)
class Correction:
    """An erratum, with its station's height and pyproj's error there as corrected."""

    name: str
    erratum: Erratum
    height: float
    pyproj_error: float


@dataclass(frozen=True)
class Audit:
    """`suspects` holds the first few of the `flagged`. `effects` is corrected minus printed."""

    flagged: int
    orbits: bool
    plane: bool
    """Whether X and Y could be plane coordinates, and Z a height."""
    heights: tuple[float, float]
    suspects: list[Suspect]
    corrections: list[Correction]
    effects: pd.DataFrame


@np.errstate(all="ignore")
def audit(dataset: Dataset, stations: pd.DataFrame, panel: Panel) -> Audit:
    flagged = (stations["flags"] != "").to_numpy()
    heights = stations["referee_height_m"].to_numpy()
    is_high = flagged & (heights > _ORBIT_M)
    plane = is_plane(dataset.stations.xyz) and _is_most(flagged)
    orbits = not plane and len(heights) >= _FEWEST_IN_ORBIT and _is_most(is_high)
    doubted = flagged  # a flag that a finding on the whole file explains makes no suspect
    if orbits:
        doubted = flagged & ~is_high
    elif plane:
        doubted = np.zeros_like(flagged)
    suspects = [
        _suspect(dataset, int(row), float(heights[row]), ~flagged, panel)
        for row in np.flatnonzero(doubted)[:LISTED]
    ]

    printed, corrected = dataset.stations.xyz, dataset.other_reading()
    if dataset.corrected:
        printed, corrected = corrected, printed
    corrections = []
    for erratum in dataset.errata[:LISTED]:
        point = solve_points(corrected[[erratum.row]], panel)
        height, error = point.truth.rounded.height.item(), point.errors[PYPROJ].item()
        corrections.append(Correction(dataset.stations.names[erratum.row], erratum, height, error))
    span = float(np.nanmin(heights)), float(np.nanmax(heights))
    effects = _effects(dataset, printed, corrected, panel)
    return Audit(int(flagged.sum()), orbits, plane, span, suspects, corrections, effects)


def _is_most(rows: Mask) -> bool:
    return bool(rows.mean() > 0.5)


def _suspect(dataset: Dataset, row: int, height: float, sound: Mask, panel: Panel) -> Suspect:
    as_kilometres = panel.referee.to_geodetic(dataset.stations.xyz[row] * 1e3).height.high
    kilometres = bool(
        np.isfinite(as_kilometres) and not implausible(as_kilometres, panel.ellipsoid)
    )
    kilometres &= is_earthlike(panel.ellipsoid)
    touched = np.flatnonzero((dataset.variants.rows == row).any(axis=1))
    variants = [dataset.variants.names[i] for i in touched]
    return Suspect(
        dataset.stations.names[row], height, _copy(dataset, row, sound), kilometres, variants
    )


def _copy(dataset: Dataset, row: int, sound: Mask) -> Copy | None:
    """Only a match that chance would hardly give counts: in a big file, something always fits."""
    xyz = dataset.stations.xyz
    for axis in range(3):
        if abs(xyz[row, axis]) < _DISTANT_M:  # zeros are typed, not copied
            continue
        apart = abs(xyz[:, axis] - xyz[row, axis])
        near = np.flatnonzero(sound & (apart <= _CROWDED_M))
        near = near[np.linalg.norm(xyz[near] - xyz[row], axis=1) > _DISTANT_M]
        if not len(near) or np.ptp(xyz[near], axis=0).max() > _DISTANT_M:  # a row may be repeated
            continue
        if apart[donor := near[apart[near].argmin()]] <= _COPIED_M:
            distance = float(np.linalg.norm(xyz[donor] - xyz[row]))
            return Copy(axis, dataset.stations.names[donor], float(apart[donor]), distance)
    return None


def _effects(dataset: Dataset, printed: Floats, corrected: Floats, panel: Panel) -> pd.DataFrame:
    rows = dataset.variants.rows
    touched = np.flatnonzero(np.isin(rows, [e.row for e in dataset.errata]).any(axis=1))
    before, after = (
        panel.referee.inverse(*ends_of(xyz, rows[touched])) for xyz in (printed, corrected)
    )
    return pd.DataFrame(
        {
            "variant": [dataset.variants.names[i] for i in touched],
            "s_m": gap(after.s, before.s),
            "a12_deg": np.degrees(azimuth_gap(after.a12, before.a12)),
            "z12_deg": np.degrees(gap(after.z12, before.z12)),
        }
    )
