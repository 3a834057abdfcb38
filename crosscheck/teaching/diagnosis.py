"""Name the slips that reproduce a wrong attempt, and none that does not.

An explanation is at most one cause that changes the whole solution (a seeded fault, or other
data), together with any of three habits that touch single angles: the two arctg quadrants, and
degrees.minutes-seconds typed as a decimal. It must reproduce every typed value, the right ones
too. Only the explanations with the fewest causes are given.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from crosscheck.angles import Typed, parse_angle
from crosscheck.answers import ANGULAR, QUANTITIES, REACHED, SEAMS, Answer
from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.lines import Ends, ends_of
from crosscheck.records import Floats, Mask
from crosscheck.solvers.slips import SLIPS, together
from crosscheck.teaching.worked import quantities

_QUADRANTS = [(), ("arctg-azimuth",), ("arctg-zenith",), ("arctg-azimuth", "arctg-zenith")]
_PACKED = "dms-as-decimal"
_HABITS = [h for n in range(4) for h in combinations((*_QUADRANTS[-1], _PACKED), n)]
_CHANCE = 1e-4  # the most that a match on too few digits may owe to luck


class Cause(NamedTuple):
    """A key of `SLIPS` or one of this module's own, and the variant or stations that it means."""

    key: str
    detail: str = ""


@dataclass(frozen=True)
class Diagnosis:
    """Alternative explanations, and the wrong quantities that they leave unexplained."""

    explanations: list[tuple[Cause, ...]]
    unexplained: list[str]


class Evidence(NamedTuple):
    quantity: str
    answer: Answer
    finest: float
    coarsest: float
    difference: float
    wrong: bool


def gap(quantity: str, typed: float, expected: Floats) -> Floats:
    """Typed minus expected. The seam is no error, but an azimuth outside 0°…360° is one."""
    difference = typed - expected
    if quantity not in SEAMS:
        return difference
    least = -180 if quantity == "L" else 0
    circular = (least <= typed <= 360) & (expected >= least) & (abs(difference) > 270)
    return np.where(circular, difference - np.copysign(360, difference), difference)


def within(difference: Floats | float, allowance: float, size: float) -> Mask:
    """With room for the rounding of doubles of this size, so that "one unit off" counts as in."""
    return np.asarray(np.abs(difference) <= allowance + 4 * math.ulp(size))


class Suspects:
    """What each cause would make of each variant, worked out when first needed."""

    def __init__(self, dataset: Dataset, ellipsoid: Ellipsoid) -> None:
        self._dataset, self._ellipsoid = dataset, ellipsoid
        self._of_variant = cache(self._outcomes)
        self._key = cache(lambda: self._solve(ends_of(dataset.stations.xyz, dataset.variants.rows)))

    def diagnose(self, variant: int, evidence: Sequence[Evidence]) -> Diagnosis:
        causes, outcomes = self._of_variant(variant)
        fits = {h: np.array([_fits(e, outcomes, h) for e in evidence]) for h in _HABITS}
        whole = np.array([fits[habits].all(axis=0) for habits in _HABITS])
        # Outcome by outcome, so that a habit alone, the commonest slip, comes first.
        found = [(*causes[row], *map(Cause, _HABITS[h])) for row, h in np.argwhere(whole.T)]
        wrong = [e for e in evidence if e.wrong]
        if found and _is_telling(wrong):
            fewest = min(map(len, found))
            return Diagnosis([causes for causes in found if len(causes) == fewest], [])

        # Nothing fits the whole row, but a habit may still account for a value by itself.
        habits: dict[str, None] = {}
        unexplained = []
        for place, e in enumerate(evidence):
            own = next((h for h in _HABITS if fits[h][place, 0]), None)
            if e.wrong and own and e.quantity in ANGULAR and _is_telling([e]):
                habits |= dict.fromkeys(own)
            elif e.wrong:
                unexplained.append(e.quantity)
        return Diagnosis([tuple(map(Cause, habits))] if habits else [], unexplained)

    def _solve(self, ends: Ends, *slips: str) -> Floats:
        """The quantities, with an axis for `_QUADRANTS` before theirs."""
        solvers = (together(*slips, *literal)(self._ellipsoid) for literal in _QUADRANTS)
        return np.stack([quantities(solver, ends) for solver in solvers], axis=-2)

    def _outcomes(self, variant: int) -> tuple[list[tuple[Cause, ...]], Floats]:
        """The first outcome has no cause: it is the right solution."""
        dataset = self._dataset
        rows = dataset.variants.rows[variant]
        origin, p1, p2 = ends = ends_of(dataset.stations.xyz, rows)
        outcomes: dict[tuple[Cause, ...], Floats] = {(): self._key()[variant]}
        outcomes |= {(Cause(s),): self._solve(ends, s) for s in SLIPS if s not in _QUADRANTS[-1]}
        outcomes[(Cause("points-swapped"),)] = self._solve((origin, p2, p1))
        if misprinted := [dataset.stations.names[e.row] for e in dataset.errata if e.row in rows]:
            cause = Cause(
                "as-printed" if dataset.corrected else "as-corrected", ", ".join(misprinted)
            )
            outcomes[(cause,)] = self._solve(ends_of(dataset.other_reading(), rows))
        for other, name in enumerate(dataset.variants.names):
            if other != variant:
                outcomes[(Cause("other-variant", name),)] = self._key()[other]
        return list(outcomes), np.array(list(outcomes.values()))


def _fits(evidence: Evidence, outcomes: Floats, habits: tuple[str, ...]) -> Mask:
    """For each outcome, whether it gives this answer, with or without any of the habits."""
    quantity, answer = evidence.quantity, evidence.answer
    allowed = [i for i, literal in enumerate(_QUADRANTS) if set(literal) <= set(habits)]
    values = outcomes[:, allowed, QUANTITIES.index(quantity)]
    readings = [answer.typed]
    if _PACKED in habits and quantity in ANGULAR:
        readings += _unpacked(answer.text)
    fits = [
        within(gap(quantity, value, values), max(unit, evidence.finest), value).any(axis=1)
        for value, unit in readings
    ]
    # Whoever undoes a slip on the way back closes on the right P₂.
    return np.asarray(np.any(fits, axis=0) | (quantity in REACHED and not evidence.wrong))


def _unpacked(text: str) -> list[Typed]:
    """215.482253 read as 215°48′22.53″, if it can be."""
    match = re.fullmatch(r"([-−]?\d+)[.,](\d+)°?", text)
    if match is None:
        return []
    digits = match[2].ljust(4, "0")  # a spreadsheet drops the zeros at the end
    try:
        return [parse_angle(f"{match[1]} {digits[:2]} {digits[2:4]}.{digits[4:]}")]
    except ValueError:
        return []


def _is_telling(wrong: Sequence[Evidence]) -> bool:
    """Whether the wrong values have digits enough for a match to mean something."""
    chance = math.prod(2 * e.answer.typed.unit / abs(e.difference) for e in wrong)
    return chance <= _CHANCE or any(e.answer.typed.unit <= 1.001 * e.coarsest for e in wrong)
