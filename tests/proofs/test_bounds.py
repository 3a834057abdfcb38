"""Steps 1, 3 and 6 of "Accuracy in doubles", on the solver's own code: `tox -e proofs`.

They hold at every latitude and longitude within 10 km of the manual's ellipsoid.
"""

import numpy as np
import pytest
from balls import U, enclose, is_at_most, size
from flint import arb
from recording import record

from crosscheck.ellipsoid import MANUAL
from crosscheck.judge import rounding
from crosscheck.solvers.manual import Steps

LATITUDES, HEIGHTS, ANGLES = (-1.5708, 1.5708), (-1e4, 1e4), (-3.1416, 3.1416)
# A change of B, H or the approximation by its scale widens the balls about equally.
SCALES = (1, MANUAL.a, 10)
Q = float(rounding.lipschitz(MANUAL, HEIGHTS[0]))

each_formula = pytest.mark.parametrize("formula", [1, 2])
each_k = pytest.mark.parametrize("k", [1, rounding.ULPS])


def error_of_latitude(k):
    """δ of step 4, in radians."""
    return float(rounding.latitude_error(MANUAL, HEIGHTS[0], k)) * U


def contracts(limit, formula, steps=Steps):
    """|df/dφ| is within the limit, for any approximation φ."""
    done = record(steps, formula)

    def slope(B, H, phi):
        return enclose(done.following, done.D, MANUAL, 0, B, H, phi).slope

    return is_at_most(limit, slope, [LATITUDES, HEIGHTS, ANGLES], SCALES)


def iteration_is_within(limit, formula, k, steps=Steps):
    """The computed approximation is this near to f(φ), for any φ."""
    done = record(steps, formula)

    def error(B, H, phi):
        return enclose(done.following, done.D, MANUAL, k, B, H, phi).error

    return is_at_most(limit, error, [LATITUDES, HEIGHTS, ANGLES], SCALES)


def height_is_within(limit, formula, k, steps=Steps):
    """The computed H is this near to h(B), for any φ within δ of B. z3 shows that h(B) = H."""
    done, delta = record(steps, formula), error_of_latitude(k)

    def error(B, H):
        h = enclose(done.height, done.D, MANUAL, k, B, H, phi=B + arb(0, size(delta)))
        return h.error + size(h.slope) * delta

    return is_at_most(limit, error, [LATITUDES, HEIGHTS], SCALES[:2])


def eta(k):
    """The most that one iteration may add, in radians, if δ = η u / (1 − q) is to hold."""
    return error_of_latitude(k) * (1 - arb(Q))


def up(k):
    return float(rounding.bound(MANUAL, *HEIGHTS, k).up)


@each_formula
def test_the_contraction(formula):
    assert contracts(Q, formula)


@each_formula
@each_k
def test_the_rounding_of_one_iteration(formula, k):
    assert iteration_is_within(eta(k), formula, k)


@each_formula
@each_k
def test_the_rounding_of_h(formula, k):
    assert height_is_within(up(k), formula, k)


@each_k
def test_north_is_the_error_of_latitude_at_the_greatest_radius(k):
    radius = arb(repr(MANUAL.a)) / (1 - arb(repr(MANUAL.e2))).sqrt() + HEIGHTS[1]
    assert radius * error_of_latitude(k) <= float(rounding.bound(MANUAL, *HEIGHTS, k).north)


# The check can fail


@each_formula
def test_a_smaller_bound_is_not_proved(formula):
    assert not contracts(0.98 * Q, formula)
    assert not iteration_is_within(0.8 * eta(4), formula, 4)
    assert not height_is_within(0.8 * up(4), formula, 4)


def test_the_usual_formula_for_h_is_not_proved():
    class UsualHeight(Steps):
        def height(self, B, D, Z):
            return D / np.cos(B) - self.prime_vertical(np.sin(B))

    assert not height_is_within(up(4), 1, 4, UsualHeight)


def test_an_order_of_operations_that_loses_digits_is_not_proved():
    class Cancelling(Steps):
        def formula_1(self, B, D, Z):
            return super().formula_1(B, D, Z + 8 * self.a - 8 * self.a)

    assert not iteration_is_within(eta(4), 1, 4, Cancelling)
