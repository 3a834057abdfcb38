"""What quadrants, rounding and conventions do to the results, measured on this input."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.chunks import Columns, in_chunks
from crosscheck.judge.ground import is_earthlike
from crosscheck.judge.lines import Ends, ends_of, polar_of
from crosscheck.judge.metric import ANGLES, azimuth_gap
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.judge.tally import Peak, peak_of
from crosscheck.records import Advance, Floats, Mask
from crosscheck.solvers.manual import Steps
from crosscheck.solvers.slips import LITERAL_ARCTG

_STANDARDS = {"WGS 84": "wgs84", "GRS 80": "grs80"}
_CLOSURE_M = 1e-3


@dataclass(frozen=True)
class Closure:
    """The direct problem's worst miss when s (in metres) and A, z (in seconds) are rounded."""

    s_decimals: int
    angle_decimals: int
    miss: Peak


@dataclass(frozen=True)
class OpenPoints:
    half_a_turn: dict[str, list[str]]
    """For each angle, the rows at which the principal value of arctg is 180° off."""
    negative: dict[str, list[str]]
    """For each azimuth, the variants in which it is 360° less, and so has the right direction."""
    horizon: dict[str, Peak]
    """For each angle, its change in the horizon of the line's own end, in degrees."""
    ellipsoids: dict[str, tuple[Peak, ...]]
    """Against each standard ellipsoid, the shift of B and of H in metres."""
    closures: list[Closure]
    """The roundings that miss by over 1 mm, and last the coarsest one that does not."""


@np.errstate(all="ignore")
def open_points(
    dataset: Dataset, geodetic: Floats, flagged: Mask, panel: Panel, advance: Advance
) -> OpenPoints:
    """`geodetic` has the referee's B, L and H in degrees and metres; NaN where undefined."""
    stations, variants = dataset.stations, dataset.variants
    defined = is_defined(stations.xyz, panel.ellipsoid)
    names = np.array(stations.names, dtype=object)
    standards = {label: Ellipsoid.parse(name) for label, name in _STANDARDS.items()}
    others = {label: e for label, e in standards.items() if e != panel.ellipsoid}
    others = others if is_earthlike(panel.ellipsoid) else {}
    at = in_chunks(
        np.arange(len(names)),
        lambda rows: _at(stations.xyz[rows], geodetic[rows, :2], panel.ellipsoid, others),
        advance,
    )
    usable = defined[variants.rows[:, 0]]
    trios, lines = variants.rows[usable], np.array(variants.names, dtype=object)[usable]
    along = in_chunks(
        np.arange(len(trios)),
        lambda rows: _along(ends_of(stations.xyz, trios[rows]), panel),
        advance,
    )

    wrong = {"L": list(names[at["is wrong"]])}
    wrong |= {name: list(lines[along[f"half turns {name}"] == 1]) for name in ANGLES}
    negative = {name: list(lines[along[f"half turns {name}"] == 2]) for name in ("a12", "a21")}
    shifts = {
        label: tuple(peak_of(at[f"{value} {label}"], names, flagged) for value in "BH")
        for label in others
    }
    if not len(lines):
        return OpenPoints(wrong, negative, {}, shifts, [])
    largest = partial(peak_of, names=lines, flagged=variants.using(flagged)[usable])
    horizons = {name: largest(along[f"horizon {name}"]) for name in ANGLES}
    closures = _closures(along["s"], along["A"], along["z"], largest)
    return OpenPoints(wrong, negative, horizons, shifts, closures)


def _at(xyz: Floats, angles: Floats, ellipsoid: Ellipsoid, others: dict[str, Ellipsoid]) -> Columns:
    B, L = np.radians(angles.T)
    literal = LITERAL_ARCTG(ellipsoid).longitude(xyz[:, 0], xyz[:, 1])
    columns: Columns = {"is wrong": _half_turns(literal, L) == 1}
    sin_B, cos_B = np.sin(B), np.cos(B)
    own = _terms(sin_B, cos_B, ellipsoid)
    for label, other in others.items():
        shifts = (_terms(sin_B, cos_B, other) - own).astype(np.float32)  # two digits are shown
        columns[f"B {label}"], columns[f"H {label}"] = shifts
    return columns


def _terms(sin_B: Floats, cos_B: Floats, ellipsoid: Ellipsoid) -> Floats:
    """Two lengths. As the ellipsoid changes them, it moves B and H by as much, to the first order.

    A point keeps its D and Z. Now D sin B − Z cos B = e² N sin B cos B, and the difference of the
    two sides changes with B at the rate M + H. And H = D cos B + Z sin B − a W, which does not
    change with B.
    """
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    W = np.sqrt(1 - e2 * sin_B**2)
    return np.array([e2 * a / W * sin_B * cos_B, -a * W])


def _along(ends: Ends, panel: Panel) -> Columns:
    _, p1, p2 = ends
    true = panel.referee.inverse(*ends)
    # From the true X′Y′Z′, so that each arctg is judged alone, and a wrong L does not enter.
    literal = LITERAL_ARCTG(panel.ellipsoid).polar(true.local1.high, true.local2.high)
    columns: Columns = dict(zip(("s", "A", "z"), polar_of(true), strict=True))
    for point, angles in ((p1, ("a12", "z12")), (p2, ("a21", "z21"))):
        own, has_horizon = panel.referee.inverse(point, p1, p2), is_defined(point, panel.ellipsoid)
        for name in angles:
            angle = getattr(true, name)
            columns[f"half turns {name}"] = _half_turns(getattr(literal, name), angle.high)
            apart = np.degrees(azimuth_gap(angle, getattr(own, name)))
            columns[f"horizon {name}"] = np.where(has_horizon, apart, 0)
    return columns


def _half_turns(literal: Floats, true: Floats) -> Floats:
    """By how many half turns the principal value is off: 0, 1 or 2; NaN if there is no angle."""
    return np.rint(abs(literal - true) / np.pi)


def _closures(
    s: Floats, a12: Floats, z12: Floats, largest: Callable[[Floats], Peak]
) -> list[Closure]:
    """G keeps lengths, so the miss of P₂ is that of the increments; doubles are ample for 1 mm."""
    offset = Steps().offset
    true = offset(s, a12, z12)

    def closure(s_decimals: int, angle_decimals: int) -> Closure:
        a, z = (np.round(v / ARCSECOND_RAD, angle_decimals) * ARCSECOND_RAD for v in (a12, z12))
        miss = np.linalg.norm(offset(np.round(s, s_decimals), a, z) - true, axis=-1)
        return Closure(s_decimals, angle_decimals, largest(miss))

    # s to 1 mm leaves at most half of the allowance used, so the angles can always close it.
    closures = [closure(3, 0)]
    while closures[-1].miss.size > _CLOSURE_M and len(closures) < 10:
        closures.append(closure(3, len(closures)))
    coarser = [closure(decimals, len(closures) - 1) for decimals in range(3)]
    enough = next((c for c in coarser if c.miss.size <= _CLOSURE_M), closures[-1])
    return [c for c in [*closures, coarser[-1]] if c.miss.size > _CLOSURE_M] + [enough]
