"""What the manual's text leaves open, measured on this input."""

from dataclasses import dataclass

import numpy as np

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.lines import Ends, ends_of, polar_of
from crosscheck.judge.metric import ANGLES, Truth, azimuth_gap, gap
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.judge.tally import Peak
from crosscheck.records import Floats, Inverse, Mask
from crosscheck.solvers.referee import Referee
from crosscheck.solvers.slips import LITERAL_ARCTG

_STANDARDS = {"WGS 84": "wgs84", "GRS 80": "grs80"}
_CLOSURE_M = 1e-3


@dataclass(frozen=True)
class Closure:
    """The direct problem's worst miss when s (in metres) and A, z (in seconds) are rounded."""

    s_decimals: int
    angle_decimals: int
    miss: float


@dataclass(frozen=True)
class OpenPoints:
    """`literal` names the rows that a plain arctg gets wrong; `horizon` is in degrees.

    `closures` lists roundings that miss by over 1 mm, and last the coarsest one that does not.
    """

    literal: dict[str, list[str]]
    horizon: dict[str, Peak]
    ellipsoids: dict[str, tuple[Peak, Peak]]
    """Against each standard ellipsoid, the shift of B and of H in metres."""
    closures: list[Closure]


@np.errstate(all="ignore")
def open_points(dataset: Dataset, panel: Panel) -> OpenPoints:
    stations, variants = dataset.stations, dataset.variants
    defined = is_defined(stations.xyz, panel.ellipsoid)
    xyz, names = stations.xyz[defined], np.array(stations.names, dtype=object)[defined]
    usable = defined[variants.rows[:, 0]]
    ends = ends_of(stations.xyz, variants.rows[usable])
    lines = np.array(variants.names, dtype=object)[usable]

    exact, true = panel.referee.to_geodetic(xyz), panel.referee.inverse(*ends)
    literal = LITERAL_ARCTG(panel.ellipsoid)
    read = literal.inverse(*ends)
    wrong = {
        "L": list(names[_other_quadrant(literal.to_geodetic(xyz).lon, exact.lon)]),
        **{
            name: list(lines[_other_quadrant(getattr(read, name), getattr(true, name))])
            for name in ANGLES
        },
    }

    scale = Truth(xyz, exact, panel.ellipsoid).north_scale
    shifts = {}
    for label, name in _STANDARDS.items():
        if (standard := Ellipsoid.parse(name)) != panel.ellipsoid:
            other = Referee(standard).to_geodetic(xyz)
            north, up = gap(other.lat, exact.lat) * scale, gap(other.height, exact.height)
            shifts[label] = _peak(north, names), _peak(up, names)

    if not len(lines):
        return OpenPoints(wrong, {}, shifts, [])
    return OpenPoints(
        wrong, _own_horizons(ends, true, lines, panel), shifts, _closures(ends, true, panel)
    )


def _other_quadrant(literal: Floats, true: Floats) -> Mask:
    """A quadrant error is half a turn or a whole one; anything under a radian is rounding."""
    return abs(gap(literal, true)) > 1


def _peak(values: Floats, names: Floats) -> Peak:
    sizes = np.nan_to_num(abs(values))
    return Peak(float(sizes.max()), str(names[sizes.argmax()]))


def _own_horizons(ends: Ends, true: Inverse, names: Floats, panel: Panel) -> dict[str, Peak]:
    _, p1, p2 = ends
    at_p1, at_p2 = panel.referee.inverse(p1, p1, p2), panel.referee.inverse(p2, p1, p2)
    gaps = {
        "a12": azimuth_gap(true.a12, at_p1.a12),
        "a21": azimuth_gap(true.a21, at_p2.a21),
        "z12": gap(true.z12, at_p1.z12),
        "z21": gap(true.z21, at_p2.z21),
    }
    has_horizon = {"1": is_defined(p1, panel.ellipsoid), "2": is_defined(p2, panel.ellipsoid)}
    return {n: _peak(np.degrees(values) * has_horizon[n[1]], names) for n, values in gaps.items()}


def _closures(ends: Ends, true: Inverse, panel: Panel) -> list[Closure]:
    s, *angles = polar_of(true)

    def closure(s_decimals: int, angle_decimals: int) -> Closure:
        rounded = (np.round(a / ARCSECOND_RAD, angle_decimals) * ARCSECOND_RAD for a in angles)
        reached = panel.referee.direct(*ends[:2], np.round(s, s_decimals), *rounded)
        miss = np.linalg.norm(gap(reached, ends[2]), axis=-1).max()
        return Closure(s_decimals, angle_decimals, float(miss))

    # s to 1 mm leaves at most half of the allowance used, so the angles can always close it.
    closures = [closure(3, 0)]
    while closures[-1].miss > _CLOSURE_M and len(closures) < 10:
        closures.append(closure(3, len(closures)))
    coarser = [closure(decimals, len(closures) - 1) for decimals in range(3)]
    enough = next((c for c in coarser if c.miss <= _CLOSURE_M), closures[-1])
    return [c for c in [*closures, coarser[-1]] if c.miss > _CLOSURE_M] + [enough]
