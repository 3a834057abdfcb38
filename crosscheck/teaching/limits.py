"""The tolerance within which a value is right, and the further allowance for rounding."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.errors import InputError
from crosscheck.records import Floats
from crosscheck.teaching.answers import Answer, TypedValues
from crosscheck.teaching.key import Key
from crosscheck.teaching.quantities import (
    A12,
    A21,
    B0,
    IS_ANGLE,
    LOCAL1,
    LOCAL2,
    P2,
    QUANTITIES,
    Z12,
    Z21,
    B,
    D,
    G,
    H,
    L,
    N,
    S,
)

MOST_DIGITS = 15  # a double holds no more

# Intermediate values are checked for mistakes only. Their last digits show in the results.
_FINEST_INTERMEDIATE_M = 0.5
_FINEST_INTERMEDIATE_RAD = 1e-7  # about as much, on the Earth's surface
# They are often written down with fewer digits than the calculation used, which is no mistake.
_COARSEST_INTERMEDIATE_M = 1.0
_COARSEST_ELEMENT = 0.001
# A whole number for an element of G, as in g₃₂ = 0, does not mean "give or take 1".
_LARGEST_ELEMENT_UNIT = 0.1
# D and N are as long as the Earth's radius, whatever the line, and H = D / cos B − N. Half a unit
# in the last digit of cos B (about 0.65) and of N's root moves H by this many units of a's.
_DIGITS_OF_RADIUS = 0.5 / 0.65 + 0.5
# An element of G is a product of two rounded functions of rounded angles, and is rounded again.
_DIGITS_OF_G = 2
# An angle with a coarser last digit, in arcseconds, is too often a whole second by chance.
_COARSEST_PADDING = 0.11
_ROUNDING_OF_SECONDS = 1e-8  # in arcseconds: a spreadsheet's d + m/60 + s/3600 is within this


@dataclass(frozen=True)
class Strictness:
    """What the lecturer sets.

    `lengths` and `angles` are the finest and the coarsest tolerance, in metres and in arcseconds.
    `digits` is how many digits students are asked to keep.
    """

    lengths: tuple[float, float]
    angles: tuple[float, float]
    digits: int

    def __post_init__(self) -> None:
        for kind, (finest, coarsest) in (("length", self.lengths), ("angle", self.angles)):
            if not 0 < finest <= coarsest < math.inf:
                raise InputError(
                    f"impossible --{kind}-tolerance {finest:g} {coarsest:g}. "
                    "Give two positive numbers, the finer first."
                )
        if not 1 <= self.digits <= MOST_DIGITS:
            raise InputError(
                f"impossible --digits {self.digits}. Give a number from 1 to {MOST_DIGITS}."
            )

    def finest(self) -> Floats:
        """No tolerance is stricter than this. An element of G counts as an angle in radians."""
        limits = np.where(IS_ANGLE, self.angles[0] / 3600, self.lengths[0])
        limits[[D, N, H]] = max(self.lengths[0], _FINEST_INTERMEDIATE_M)
        limits[G] = max(self.angles[0] * ARCSECOND_RAD, _FINEST_INTERMEDIATE_RAD)
        limits[B0] = max(limits[B0], math.degrees(_FINEST_INTERMEDIATE_RAD))
        return limits

    def coarsest(self) -> Floats:
        """A value that is typed more coarsely, and errs by more, has too few digits."""
        limits = np.where(IS_ANGLE, self.angles[1] / 3600, self.lengths[1])
        limits[[D, N, H]] = max(self.lengths[1], _COARSEST_INTERMEDIATE_M)
        limits[G] = max(self.angles[1] * ARCSECOND_RAD, _COARSEST_ELEMENT)
        return np.maximum(limits, self.finest())

    def typed_values(self, answers: Mapping[str, Answer]) -> TypedValues:
        """Each with a tolerance of one unit of its last digit, or the finest if that is more."""
        absent = (math.nan, math.nan)
        value, unit = np.array([answers[q].typed if q in answers else absent for q in QUANTITIES]).T
        unit[G] = np.minimum(unit[G], _LARGEST_ELEMENT_UNIT)
        for angles in ([B0], [B, L]):  # their allowance would not cover rounding to 1″
            if _are_whole_seconds(value[angles], unit[angles]):
                unit[angles] = np.maximum(unit[angles], 1 / 3600)
        return TypedValues(value, np.fmax(unit, self.finest()))

    @np.errstate(all="ignore")
    def allowance(self, key: Key) -> Floats:
        """How far beyond its tolerance a value may lie, and still count as rounding.

        Keeping d digits rotates and stretches G by up to about 2·10⁻ᵈ. That error acts on the
        vectors from A to P₁, from A to P₂, and from P₁ to P₂. An angle also errs by 10⁻ᵈ of itself,
        as with ρ = 206 265″. A reverse angle may inherit that error, and so may P₂.
        """
        last_digit = 10.0**-self.digits
        error_of_g = _DIGITS_OF_G * last_digit
        allowance = error_of_g * path_length(key) / metres_per_unit(key)
        allowance[[B0, B, L]] = math.degrees(error_of_g)
        allowance[G] = error_of_g
        allowance[[D, N, H]] = _DIGITS_OF_RADIUS * last_digit * key.solver.a

        own_error = last_digit * abs(np.nan_to_num(key.values))
        allowance[L] = max(allowance[L], own_error[L])  # B is too small for this to matter
        allowance[[A12, A21]] += own_error[[A12, A21]].max()
        allowance[[Z12, Z21]] += own_error[[Z12, Z21]].max()
        allowance[P2] += math.radians(own_error[A12]) * key.values[S]
        return allowance


def _are_whole_seconds(degrees: Floats, unit: Floats) -> bool:
    """Whether all the given angles are whole seconds, and one has further digits, as 51.00″ has."""
    seconds, unit = degrees * 3600, unit * 3600
    nearness = np.clip(unit, _ROUNDING_OF_SECONDS, _COARSEST_PADDING) / 2
    is_whole = (abs(seconds - np.rint(seconds)) <= nearness) | np.isnan(degrees)
    return bool(is_whole.all() and (unit < _COARSEST_PADDING).any())


def path_length(key: Key) -> float:
    """|AP₁| + |AP₂| + s, in metres."""
    values = key.values
    return float(math.hypot(*values[LOCAL1]) + math.hypot(*values[LOCAL2]) + values[S])


def metres_per_unit(key: Key) -> Floats:
    """The factor that converts the error of each quantity to a displacement.

    An angle of the line moves its far end, by s·Δ. B, L and G turn the whole path.
    """
    scale = np.ones(len(QUANTITIES))
    scale[[A12, A21, Z12, Z21]] = math.radians(key.values[S])
    scale[[B0, B, L]] = math.radians(path_length(key))
    scale[G] = path_length(key)
    return scale
