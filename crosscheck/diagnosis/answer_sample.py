"""A sample of a candidate's answers, and the residuals that a supposed mistake leaves in them.

An input whose error is beyond the tolerance is a *miss*, and any other is a *hit*. Residuals are in
metres, with a row for each input and a column for each result. NaN means that nothing is claimed.
"""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crosscheck.converters.problem import ORIGIN
from crosscheck.diagnosis.reference import Reference
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.errors import InputError
from crosscheck.judge.metric import nan_as_inf, without_failures
from crosscheck.records import Floats, Integers, Mask
from crosscheck.solvers.referee import Horizon

FEWEST_MISSES = 8
"""Fewer misses could fit a cause by chance."""

_KEPT = 300  # of the misses and of the hits: enough to refute a cause, and quick to replay
_ROUNDING_SPACINGS = 32  # what the best converters reach in doubles, with some room
_NEGLIGIBLE = 1e-6  # of the median error: the method's own error may be this large
_SMALL = 0.02  # the same, if that is also within the tolerance, and no parameter was fitted
_MOST_ROUNDING = 0.1  # of the median error
_DIGITS_OF_A_DOUBLE = 16
_STEPS = 6  # the causes are nearly linear in their numbers, so a few are enough
_ROWS = 40  # a fit needs few misses; the cause is then tried on all of them


class Answers(NamedTuple):
    """Inputs, the results that a candidate gave for them, and their errors in metres."""

    given: Floats
    found: Floats
    error: Floats

    @classmethod
    def joined(cls, parts: Iterable["Answers"]) -> "Answers":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def where(self, rows: Integers | Mask) -> "Answers":
        return Answers(self.given[rows], self.found[rows], self.error[rows])

    def thinned(self) -> "Answers":
        """An evenly spaced sample, and always the worst and a failure."""
        if len(self.error) <= _KEPT:
            return self
        evenly = np.linspace(0, len(self.error) - 1, _KEPT - 2).astype(int)
        worst = [without_failures(self.error).argmax(), self.error.argmax()]
        return self.where(np.union1d(evenly, worst))


class AnswerSample:
    """A sample of the misses and of the hits, on which causes are tried.

    Failures that gave no numbers are left out, so no cause explains them. `probes` are further
    inputs, which the candidate did not get. They have the true results, so a residual there shows
    what a cause would do.
    """

    def __init__(
        self,
        reference: Reference,
        answers: Answers,
        tolerance: float,
        fewest_misses: int = FEWEST_MISSES,
        probes: Floats | None = None,
    ) -> None:
        self.reference, self.problem = reference, reference.problem
        self.fewest_misses, self._tolerance = fewest_misses, tolerance
        has_numbers = np.isfinite(answers.found[:, self.problem.returned]).all(axis=1)
        answers = answers.where(np.flatnonzero(has_numbers))
        self.given = answers.given if probes is None else np.vstack([answers.given, probes])
        self.answered = np.arange(len(self.given)) < len(answers.given)
        """False for the probes."""
        self.horizon = reference.horizon(self.given)
        self.truth = reference.solve(self.given, self.horizon)
        self.expected = reference.expected(self.truth)
        self.found = np.vstack([answers.found, self.expected[~self.answered]])
        self.error = reference.distance(self.truth, self.found)
        self.missed = self.answered & (self.error > tolerance)
        self.radius: Floats = np.linalg.norm(self.truth.xyz, axis=1).clip(reference.ellipsoid.a)
        """The size of the largest coordinate that a converter has to handle for each input."""
        is_wrong = reference.wrong_at_misses(self.truth, self.found, tolerance)[self.missed]
        self.wrong_results = set(np.flatnonzero(is_wrong.any(axis=0)))
        self._metres_per_unit = reference.metres_per_unit(self.truth)
        self._last_digit = np.zeros_like(self.found)
        self._last_digit[self.answered] = np.transpose(list(map(_last_digit, answers.found.T)))

    @cached_property
    def median_error(self) -> float:
        return float(np.median(self.error[self.missed]))

    @property
    def has_enough_misses(self) -> bool:
        return bool(np.count_nonzero(self.missed) >= self.fewest_misses)

    def are_small(self, residuals: Floats, is_fitted: bool = False) -> bool:
        """Whether what is left of each error is within the largest of three allowances."""
        # 1. The method's own error, if it is negligible beside the fault.
        allowed = _NEGLIGIBLE * self.median_error
        # 2. The same, if it is small and within the tolerance. A fitted parameter can mimic another
        #    fault in a small domain, so such a cause does not get this allowance.
        if not is_fitted:
            allowed = max(allowed, min(self._tolerance, _SMALL * self.median_error))
        # 3. The rounding of doubles, as long as the fault stands out from it.
        rounding = _ROUNDING_SPACINGS * np.spacing(self.radius)
        rounding = rounding.clip(max=_MOST_ROUNDING * self.median_error)
        return not (residuals > np.maximum(allowed, rounding)[:, None])[self.answered].any()

    def residuals_by_results(self, undo: Callable[[Floats], Floats]) -> Floats:
        """The residual of each answer, after `undo` has corrected the results."""
        undone = undo(self.found)
        slack = abs(undo(self.found + self._last_digit) - undone)
        differences = self.reference.differences(self.truth, undone, self.expected)
        return _beyond(slack, differences, self._metres_per_unit)

    def residuals_by_inputs(self, given: Floats) -> Floats:
        """The same, if the candidate had solved the problem for these inputs instead."""
        has_same_origins = np.array_equal(given[:, ORIGIN], self.given[:, ORIGIN])
        horizon = self.horizon if has_same_origins else None
        return self.residuals_by_problem(self.reference, given, horizon)

    def residuals_by_horizon(self, horizon: Horizon) -> Floats:
        """The same, if it had used these origins and axes."""
        return self.residuals_by_problem(self.reference, horizon=horizon)

    def residuals_by_problem(
        self, reference: Reference, given: Floats | None = None, horizon: Horizon | None = None
    ) -> Floats:
        """The same, if it had solved another problem, or on another ellipsoid."""
        truth = reference.solve(self.given if given is None else given, horizon)
        differences = reference.differences(truth, self.found)
        return _beyond(self._last_digit, differences, reference.metres_per_unit(truth))


def _beyond(slack: Floats, differences: Floats, metres_per_unit: Floats) -> Floats:
    """The error of each result, minus one unit of its last digit.

    Each result is compared by itself: two wrong ones may denote the right point together.
    """
    beyond = np.maximum(abs(differences) - np.nan_to_num(slack), 0)
    return nan_as_inf(beyond * abs(metres_per_unit))


@np.errstate(divide="ignore")  # the logarithm of a zero
def _last_digit(values: Floats) -> Floats:
    """One unit of each value's last digit; 0 if they have all the digits of a double.

    A program may print a fixed number of decimals or of significant digits. Take the coarser.

    >>> _last_digit(np.arange(8) + 1.25).tolist()[0]
    0.01
    """
    distinct = set(values.tolist())
    if not np.isfinite(values).all() or len(distinct) < FEWEST_MISSES:  # too few to show rounding
        return np.zeros_like(values)
    decimal_forms = [Decimal(repr(value)).normalize().as_tuple() for value in distinct]
    significant_digits = max(len(number.digits) for number in decimal_forms)
    if significant_digits >= _DIGITS_OF_A_DOUBLE:
        return np.zeros_like(values)
    decimals = max(0, *(-int(number.exponent) for number in decimal_forms))
    unit_by_decimals = 10.0**-decimals
    unit_by_significant_digits = 10.0 ** (np.floor(np.log10(abs(values))) + 1 - significant_digits)
    return np.asarray(np.maximum(unit_by_decimals, unit_by_significant_digits))


# The parameters of a supposed cause, by least squares


def fitted_ellipsoid(sample: AnswerSample) -> Ellipsoid | None:
    """The ellipsoid that minimises the errors of the misses."""
    given, found = _some_misses(sample)

    def displacements(constants: Floats) -> Floats:
        other = Reference(sample.problem, Ellipsoid(*constants.clip(0).tolist()))
        return other.displacement(other.solve(given), found)

    own = sample.reference.ellipsoid
    try:
        constants = _least_squares(displacements, [own.a, float(own.e2)], increments=[1.0, 1e-7])
        return None if constants is None else Ellipsoid(*constants.clip(0).tolist())
    except InputError:  # no ellipsoid has such constants
        return None


def change_of_inputs(sample: AnswerSample, columns: list[int], in_proportion: bool) -> float | None:
    """The offset of these inputs, or their relative change, that minimises the errors."""
    given, found = _some_misses(sample)
    reference, coordinate = sample.reference, sample.problem.passed[columns[0]]
    moves_the_origin = max(columns) >= ORIGIN.start
    horizon = None if moves_the_origin else reference.horizon(given)  # made once, for speed

    def displacements(change: Floats) -> Floats:
        changed = given.copy()
        changed[:, columns] += change[0] * given[:, columns] if in_proportion else change[0]
        return reference.displacement(reference.solve(changed, horizon), found)

    increment = 1e-7 if in_proportion or coordinate.is_angle else 1e-3
    change = _least_squares(displacements, [0.0], [increment])
    return None if change is None else float(change[0])


def _some_misses(sample: AnswerSample) -> tuple[Floats, Floats]:
    rows = np.flatnonzero(sample.missed)
    rows = rows[:: max(len(rows) // _ROWS, 1)]
    return sample.given[rows], sample.found[rows]


def _least_squares(
    residuals: Callable[[Floats], Floats], start: Sequence[float], increments: Sequence[float]
) -> Floats | None:
    """The Gauss–Newton method, with finite differences for the derivatives.

    It stops if the first step is not predicted to halve the residuals.
    """
    numbers = np.array(start)
    for turn in range(_STEPS):
        left = residuals(numbers).ravel()
        slopes = np.transpose(
            [residuals(numbers + increment).ravel() - left for increment in np.diag(increments)]
        )
        if not np.isfinite(slopes).all():
            return None
        step = np.linalg.lstsq(slopes, -left, rcond=1e-7)[0]
        if turn == 0 and np.linalg.norm(left + slopes @ step) > np.linalg.norm(left) / 2:
            return None
        numbers = numbers + step * increments
    return numbers
