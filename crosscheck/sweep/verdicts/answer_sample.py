"""A sample of a candidate's answers, and the residuals that a supposed mistake leaves in them."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property

import numpy as np

from crosscheck.converters.problem import ORIGIN
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.errors import InputError
from crosscheck.judge.metric import nan_as_inf
from crosscheck.records import Floats
from crosscheck.solvers.referee import Horizon
from crosscheck.sweep.measuring.evidence import Answers, Evidence
from crosscheck.sweep.space.reference import Reference

FEWEST_MISSES = 8
"""Fewer misses could fit a cause by chance."""

_ROUNDING_SPACINGS = 32  # what the best converters reach in doubles, with some room
_NEGLIGIBLE = 1e-6  # of the median error: the method's own error may be this large
_SMALL = 0.02  # the same, if that is also within the tolerance, and no parameter was fitted
_MOST_ROUNDING = 0.1  # of the median error
_DIGITS_OF_A_DOUBLE = 16
_STEPS = 6  # the causes are nearly linear in their numbers, so a few are enough
_ROWS = 40  # a fit needs few misses; the cause is then tried on all of them


class AnswerSample:
    """A sample of the misses and of the hits, on which causes are tried.

    Failures that gave no numbers are left out, so no cause explains them.
    """

    def __init__(self, reference: Reference, evidence: Evidence, tolerance: float) -> None:
        self.reference, self.problem = reference, reference.problem
        answers = Answers.joined([evidence.misses, evidence.hits, evidence.ordinary])
        has_numbers = np.isfinite(answers.found[:, self.problem.returned]).all(axis=1)
        answers = answers.where(np.flatnonzero(has_numbers))
        self.given, self.found = answers.given, answers.found
        self.horizon = reference.horizon(self.given)
        self.truth = reference.solve(self.given, self.horizon)
        self.expected = reference.expected(self.truth)
        self.error = reference.distance(self.truth, self.found)
        self.missed = self.error > tolerance
        self.radius: Floats = np.linalg.norm(self.truth.xyz, axis=1).clip(reference.ellipsoid.a)
        """The size of the largest coordinate that a converter has to handle for each input."""
        self.wrong_results = set(np.flatnonzero(evidence.wrong.counts))
        self._tolerance = tolerance
        self._metres_per_unit = reference.metres_per_unit(self.truth)
        self._last_digit = np.column_stack([_last_digit(values) for values in self.found.T])

    @cached_property
    def median_error(self) -> float:
        return float(np.median(self.error[self.missed]))

    @property
    def has_enough_misses(self) -> bool:
        return bool(np.count_nonzero(self.missed) >= FEWEST_MISSES)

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
        return bool((residuals <= np.maximum(allowed, rounding)).all())

    def residuals_by_results(self, undo: Callable[[Floats], Floats]) -> Floats:
        """The residual of each answer, after `undo` has corrected the results."""
        undone = undo(self.found)
        slack = abs(undo(self.found + self._last_digit) - undone)
        differences = self.reference.differences(self.truth, undone, self.expected)
        return _largest_beyond(slack, differences, self._metres_per_unit)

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
        return _largest_beyond(self._last_digit, differences, reference.metres_per_unit(truth))


def _largest_beyond(slack: Floats, differences: Floats, metres_per_unit: Floats) -> Floats:
    """The largest error of any one result, minus one unit of its last digit.

    Each result is compared by itself: two wrong ones may denote the right point together.
    """
    beyond = np.maximum(abs(differences) - np.nan_to_num(slack), 0)
    return nan_as_inf(np.max(beyond * abs(metres_per_unit), axis=1))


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
