"""Double-double arithmetic against exact fractions, and its angles against mpmath."""

import operator
from fractions import Fraction

import mpmath
import numpy as np
import oracle
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from crosscheck.solvers.double_double import DoubleDouble, two_product, two_square, two_sum
from crosscheck.solvers.double_double_angles import DEGREE, PI, arctan2, sin_cos

doubles = st.floats(1e-60, 1e60) | st.floats(-1e60, -1e-60) | st.floats(1, 2)
double_doubles = st.builds(
    lambda v, tail: DoubleDouble.of(Fraction(v) * (1 + Fraction(tail) / 2**53)),
    doubles,
    st.floats(-1, 1),
)


def exact(value):
    value = DoubleDouble.of(value)
    return Fraction(float(value.high)) + Fraction(float(value.low))


@given(doubles, doubles)
def test_sums_and_products_of_doubles_are_exact(a, b):
    assert exact(two_sum(np.array([a]), b)[0]) == Fraction(a) + Fraction(b)
    assert exact(two_product(np.array([a]), b)[0]) == Fraction(a) * Fraction(b)
    assert exact(two_square(np.array([a]))[0]) == Fraction(a) ** 2


def test_products_of_doubles_that_use_every_bit_are_exact():
    a, b = np.random.default_rng(0).uniform(1, 2, (2, 300))
    products = two_product(a, b)
    for i in range(300):
        assert exact(products[i]) == Fraction(a[i]) * Fraction(b[i])


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv"])
@given(double_doubles, double_doubles | doubles)
def test_each_operation_keeps_a_hundred_bits(name, a, b):
    found, true = (getattr(operator, name)(*pair) for pair in ((a, b), (exact(a), exact(b))))
    size = max(abs(exact(a)), abs(exact(b))) if name in ("add", "sub") else abs(true)
    assert abs(exact(found) - true) <= size / 2**100
    assert found.high == float(exact(found))


@given(double_doubles)
def test_squares_and_roots(a):
    square = a.square()
    assert abs(exact(square) / exact(a) ** 2 - 1) < Fraction(1, 2**100)
    assert abs(exact(square.sqrt()) ** 2 / exact(square) - 1) < Fraction(1, 2**100)
    assert exact(DoubleDouble.of(0.0).sqrt()) == 0


def test_angles_all_round_the_circle():
    random = np.random.default_rng(0)
    angles = DoubleDouble.of(random.uniform(-20, 20, 3000)) / 3.0
    sin, cos = sin_cos(angles)
    back = arctan2(sin * 7e6, cos * 7e6)
    for i in range(3000):
        angle, s, c, b = (oracle.exact(v[i]) for v in (angles, sin, cos, back))
        assert abs(mpmath.mpc(c, s) - mpmath.expj(angle)) < 3e-25
        assert abs(b - mpmath.atan2(s, c)) < 3e-25


@given(doubles, doubles)
@example(5e-324, -5e-324)
@example(-1e-310, 3e-310)
@example(-1e-40, -1.0)
def test_arctangents_of_any_size(y, x):
    assert (
        abs(oracle.exact(arctan2(DoubleDouble.of(y), DoubleDouble.of(x))) - mpmath.atan2(y, x))
        < 3e-25
    )


def test_the_axes_are_exact():
    found = arctan2(
        DoubleDouble.of([0.0, 0.0, 3, 0, -0.0, -3]), DoubleDouble.of([0.0, 3, 0, -3, -3, 0])
    )
    assert [exact(found[i]) / exact(PI) for i in range(6)] == [0, 0, 0.5, 1, 1, -0.5]


def test_a_degree():
    assert abs(oracle.exact(DEGREE) - mpmath.pi / 180) < 1e-33


def test_a_tiny_vector_keeps_its_low_parts_and_leaves_its_neighbours_alone():
    y, x = (DoubleDouble.of([1e-250, 0.5, 1e200]) / divisor for divisor in (3.0, 7.0))
    found = arctan2(y, x)
    for i in range(3):
        assert abs(oracle.exact(found[i]) - mpmath.atan2(7, 3)) < 3e-25
