"""The algebra of the proofs, checked by z3 for every ellipsoid: `tox -e proofs`.

The symbols and steps are those of "Convergence in exact arithmetic". B is the true latitude, with
sine s and cosine c. The approximation φ has the sine si and the cosine ci.
"""

import operator
from fractions import Fraction

import pytest
import recording
import z3
from recording import evaluate, record

from crosscheck.ellipsoid import MANUAL
from crosscheck.solvers.manual import Steps
from crosscheck.solvers.slips import CorrectionSign

a, e2, H, X, Y, s, c, W, si, ci, Wi = z3.Reals("a e2 H X Y s c W si ci Wi")
k, r, t, q = z3.Reals("k r t q")
N = a / W
D, Z = (N + H) * c, (N * (1 - e2) + H) * s
ELLIPSOID = [a > 0, e2 >= 0, e2 < 1]
LATITUDE = [*ELLIPSOID, s * s + c * c == 1, c >= 0, W > 0, 1 - e2 * s * s == W * W]
POINT = [*LATITUDE, N * (1 - e2) + H > 0]
NORTHERN = [*POINT, s > 0, c > 0]
APPROXIMATION = [si > 0, ci > 0, Wi > 0, Wi * Wi == 1 - e2 * si * si]

each_formula = pytest.mark.parametrize("formula", [1, 2])


def follows(claim, given):
    """Whether the claim holds for all real numbers that meet the conditions. Some must."""
    answers = []
    for statements in (given, [*given, z3.Not(claim)]):
        solver = z3.Tactic("qfnra-nlsat").solver()
        solver.set(timeout=60_000)
        solver.add(*statements)
        answers.append(solver.check())
    assert answers[0] == z3.sat
    assert answers[1] != z3.unknown
    return answers[1] == z3.unsat


class Exact:
    """Real numbers. An angle is the pair of arguments of atan2, or of its sine and cosine."""

    add, subtract, multiply = map(staticmethod, (operator.add, operator.sub, operator.mul))

    def __init__(self, given, root, phi=None):
        self.given, self.root, self.phi = given, root, phi

    def constant(self, number):
        return z3.RealVal(Fraction(number))

    def square(self, x):
        return x * x

    def divide(self, x, y):
        assert follows(y != 0, self.given)
        return x / y

    def sqrt(self, x):
        """Only a root that has a name already. That spares z3 a variable."""
        assert follows(z3.And(self.root >= 0, self.root * self.root == x), self.given)
        return self.root

    def sin(self, angle):
        assert angle is self.phi
        return angle[0]

    def cos(self, angle):
        assert angle is self.phi
        return angle[1]

    def arctan2(self, y, x):
        return y, x


def exactly(name, formula, given, at=(s, c, W), steps=Steps):
    """A value of the record. `at` has the sine, the cosine and the W of the approximation."""
    done, arithmetic = record(steps, formula), Exact(given, root=at[2], phi=at[:2])
    inputs = [(done.D, D), (recording.Z, Z), (recording.A, a), (recording.E2, e2)]
    known = {id(value): term for value, term in [*inputs, (recording.PHI, arithmetic.phi)]}
    return evaluate(getattr(done, name), known, arithmetic)


def is_fixed_point(formula, steps=Steps):
    y, x = exactly("following", formula, POINT, steps=steps)
    return follows(z3.And(y * c == x * s, y * s + x * c > 0), POINT)


def ratio(formula, y, x):
    """kᵢ of the angle atan2(y, x)."""
    return (y * c) / (x * s) if formula == 1 else (x * s) / (y * c)


def test_d_is_the_distance_from_the_axis():
    distance = z3.Real("distance")
    arithmetic = Exact([distance >= 0, distance * distance == X * X + Y * Y], root=distance)
    known = {id(recording.X): X, id(recording.Y): Y}
    assert evaluate(record(Steps, 1).D, known, arithmetic) is distance


@each_formula
def test_the_true_b_is_a_fixed_point(formula):
    assert is_fixed_point(formula)


@each_formula
def test_with_a_wrong_sign_it_is_not(formula):
    assert not is_fixed_point(formula, CorrectionSign)


@each_formula
def test_the_true_b_gives_the_true_h(formula):
    assert follows(exactly("height", formula, POINT) == H, POINT)


@each_formula
def test_the_first_approximation_is_in_the_quadrant_of_b(formula):
    y, x = exactly("first", formula, POINT)
    assert follows(z3.And(z3.Implies(c > 0, x > 0), z3.Implies(s != 0, y * s > 0)), POINT)


def test_the_recorded_constants_are_the_ellipsoids():
    assert Steps().constants(MANUAL) == (6378137.0, 0.00669438)


def test_the_hypothesis_makes_both_radii_positive():
    M = a * (1 - e2) / (W * W * W)
    assert follows(z3.And(N + H > 0, M + H > 0), POINT)


@each_formula
def test_step_1_the_first_ratio(formula):
    r0 = e2 * H / ((1 - e2) * (N + H)) if formula == 1 else -e2 * H / (N * (1 - e2) + H)
    assert follows(ratio(formula, *exactly("first", formula, NORTHERN)) - 1 == r0, NORTHERN)


def ratio_of_corrections(formula):
    """t = gᵢ / g."""
    return (si / Wi) / (s / W) if formula == 1 else (ci / Wi) / (c / W)


@each_formula
def test_step_2_one_iteration(formula):
    given = [*NORTHERN, *APPROXIMATION]
    factor = e2 * N / (N + H) if formula == 1 else -e2 * N / (N * (1 - e2) + H)
    following = ratio(formula, *exactly("following", formula, given, at=(si, ci, Wi)))
    assert follows(following - 1 == factor * (ratio_of_corrections(formula) - 1), given)


@each_formula
def test_step_3_t_in_terms_of_k(formula):
    given = [*LATITUDE, s > 0, c > 0, *APPROXIMATION, si * si + ci * ci == 1]
    t, k = ratio_of_corrections(formula), ratio(formula, si, ci)
    cos2_beta, sin2_beta = c * c / (W * W), (1 - e2) * s * s / (W * W)
    w = cos2_beta + k * k * sin2_beta if formula == 1 else sin2_beta + k * k * cos2_beta
    assert follows(t * t * w == k * k, given)


def magnitude(x):
    return z3.If(x < 0, -x, x)


# `weight` is cos²β for formula 1 and sin²β for formula 2. In step 5 it is cos²B or sin²B.
weight = z3.Real("weight")
NEAR = [weight >= 0, weight <= 1, r < 1, magnitude(k - 1) <= r]


def test_step_3_the_bound_on_t():
    given = [*NEAR, t > 0, t * t * (weight + k * k * (1 - weight)) == k * k]
    assert follows(magnitude(t - 1) * (1 - r) * (1 - r) <= magnitude(k - 1) * weight, given)
    assert not follows(magnitude(t - 1) <= magnitude(k - 1) * weight, given)


def test_step_4_the_next_ratio_is_as_near():
    square = (1 - r) * (1 - r)
    given = [*NEAR, q >= 0, q < square, magnitude(t - 1) * square <= magnitude(k - 1) * weight]
    assert follows(magnitude(q * (t - 1)) <= r, given)


def test_step_5_the_inequalities():
    assert follows(weight + k * (1 - weight) >= 1 - r, NEAR)
    root = z3.Real("root")  # √(1 − e²)
    sin_cos_beta = root * s * c / (W * W)
    assert follows(s * c <= sin_cos_beta / root, [*NORTHERN, root > 0, root * root == 1 - e2])


@pytest.mark.parametrize("i", range(4))
def test_step_5_the_greatest_product(i):
    n = 2 * i + 1
    m_squared = z3.RealVal(Fraction(n**n, (n + 1) ** (n + 1)))
    assert follows(z3.Product(1 - weight, *[weight] * n) <= m_squared, [weight >= 0, weight <= 1])


@each_formula
def test_r_and_q_are_greatest_at_the_corners_of_a_slice(formula):
    n, greatest_n, low, high = z3.Reals("n greatest_n low high")  # n stands for N
    given = [*ELLIPSOID, a <= n, n <= greatest_n, low <= H, high >= H, a * (1 - e2) + low > 0]

    def r(N, H):
        return e2 * magnitude(H) / ((1 - e2) * (N + H) if formula == 1 else N * (1 - e2) + H)

    def q(N, H):
        return e2 * N / (N + H if formula == 1 else N * (1 - e2) + H)

    assert follows(z3.Or(r(n, H) <= r(a, low), r(n, H) <= r(a, high)), given)
    assert follows(z3.Or(q(n, H) <= q(a, low), q(n, H) <= q(greatest_n, low)), given)
