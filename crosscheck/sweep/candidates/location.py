"""What a candidate's misses share, such as "Z = 0" or "H above 93 km"."""

import math
from collections.abc import Sequence

import numpy as np

from crosscheck.output.units import length, towards
from crosscheck.records import Floats
from crosscheck.sweep.candidates.evidence import Evidence
from crosscheck.sweep.coordinates import System
from crosscheck.sweep.problem import Reference

# Of features that tell misses from hits equally well, the earlier is named.
_GEOCENTRIC = ("a distance from the axis", "X", "Y", "Z", "|X| − |Y|")
_GEODETIC = ("B", "L", "H", "|B|", "|L|", "|H|")
_TOPOCENTRIC = (
    *("a range", "a horizontal distance", "north", "east", "up", "|north|", "|east|", "|up|"),
    *("an azimuth", "a zenith distance", "a least non-zero component"),
)
_ORIGIN = ("an origin's B", "an origin's L", "an origin's H", "an origin's |B|")
_FEW = 5


def names(bench: Reference) -> tuple[str, ...]:
    problem = bench.problem
    from_xyz = problem.source.system == System.GEOCENTRIC
    of_target = _GEOCENTRIC + _GEODETIC if from_xyz else _GEODETIC + _GEOCENTRIC
    if not problem.origin:
        return of_target
    return _TOPOCENTRIC + (_ORIGIN + of_target if problem.passes_origin else ())


def features(bench: Reference, given: Floats) -> Floats:
    """A row for each input, and a column for each of `names`."""
    if not len(given):
        return np.empty((0, len(names(bench))))
    scene = bench.scene(given)
    (x, y, z), place = scene.expressed(System.GEOCENTRIC).T, scene.expressed(System.GEODETIC).T
    columns = dict(zip(_GEOCENTRIC, [np.hypot(x, y), x, y, z, abs(x) - abs(y)], strict=True))
    columns |= zip(_GEODETIC, [*place, *abs(place)], strict=True)
    if (origins := bench.origins(given)) is not None:
        step, (s, *angles) = scene.expressed(System.LOCAL).T, scene.expressed(System.POLAR).T
        slightest = np.where(step == 0, s, abs(step)).min(axis=0)
        values = [s, np.hypot(*step[:2]), *step, *abs(step), *angles, slightest]
        columns |= zip(_TOPOCENTRIC, values, strict=True)
        columns |= zip(_ORIGIN, [*origins.T, abs(origins[:, 0])], strict=True)
    return np.column_stack([columns[name] for name in names(bench)])


def shared(bench: Reference, dossiers: Sequence[Evidence]) -> list[str]:
    """Up to two things that are true of every miss, and of few of the other inputs."""
    least = np.min([dossier.least for dossier in dossiers], axis=0)
    most = np.max([dossier.most for dossier in dossiers], axis=0)
    hits = features(bench, np.vstack([dossier.hits.given for dossier in dossiers]))
    missed = len(np.unique(np.vstack([dossier.misses.given for dossier in dossiers]), axis=0))
    if missed < _FEW or len(hits) < _FEW:
        return []
    below, above = hits < least, hits > most
    left, traits = np.ones(len(hits), dtype=bool), list[str]()
    while len(traits) < 2 and left.sum() >= _FEW:
        cleared = (below | above)[left].mean(axis=0)
        # A few misses leave out many hits by chance; an exact value is the better clue.
        useful = cleared > (0.5 if traits else 0.2) + 4 / missed
        exact = (cleared > 0.5) & (least == most)
        if not (useful | exact).any():
            break
        best = int(np.argmax(exact if exact.any() else cleared > cleared.max() - 0.01))
        low = least[best] if below[:, best].any() else -math.inf
        high = most[best] if above[:, best].any() else math.inf
        bounds = (least[best], most[best]) if exact.any() else (low, high)
        traits.append(_phrase(names(bench)[best], *bounds))
        left &= ~(below | above)[:, best]
        if exact.any() or left.mean() < 0.1:
            break
    return sorted(traits, key=lambda trait: "H" not in trait)  # users ask of heights first


def _phrase(name: str, low: float, high: float) -> str:
    is_angle = name.rstrip("|").endswith(("B", "L", "azimuth", "zenith distance"))

    def spelt(value: float, side: float) -> str:
        """Rounded outwards, with the digits that it takes to tell the ends apart."""
        ratio = max(abs(low), abs(high)) / (high - low) if 0 < high - low < math.inf else 1
        digits = min(2 + max(math.ceil(math.log10(ratio)), 0), 15) if side else 15
        value = towards(value, side, digits) if side else value
        return f"{value:z.{max(digits, 3)}g}°" if is_angle else length(value, digits)

    if low == high:
        if name == "|X| − |Y|" and low == 0:
            return "|X| = |Y|"
        return f"{name} {'of' if ' ' in name else '='} {spelt(low, 0)}"
    if high == math.inf and 0 < low < 1e-9:
        return f"{name} above 0"
    if low == -math.inf and -1e-9 < high < 0:
        return f"{name} below 0"
    if high == math.inf:
        return f"{name} of {spelt(low, -math.inf)} or more"
    if low == -math.inf:
        return f"{name} of {spelt(high, math.inf)} or less"
    return f"{name} between {spelt(low, -math.inf)} and {spelt(high, math.inf)}"
