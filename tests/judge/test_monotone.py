"""The proof that formula 1 always stops, and its condition on this machine's sin and atan2."""

from itertools import repeat

import numpy as np
import pytest
from pushing import push

from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.solvers.manual import Steps
from crosscheck.solvers.stop_rule import Stop

RIGHT_ANGLE = np.pi / 2


def neighbours(values, count=8):
    """A column of consecutive doubles for each value, in increasing order, ending at the value."""
    rows = [np.asarray(values, dtype=float)]
    for _ in range(count - 1):
        rows.append(np.nextafter(rows[-1], -np.inf))
    return np.array(rows[::-1])


def latitudes():
    """Both signs; by the equator and the poles; and the edges of a library's tables and ranges."""
    random = np.random.default_rng(0)
    small = 10.0 ** random.uniform(-12, 0, 2000)
    edges = np.concatenate([np.arange(1, 402) / 256, np.arctan(2.0 ** np.arange(-30, 30))])
    B = [random.uniform(0, RIGHT_ANGLE, 5000), small, RIGHT_ANGLE - small, edges * (1 + 1e-15)]
    B = np.concatenate([*B, [RIGHT_ANGLE, 4e-323]])
    return np.concatenate([B, -B])


def points(B, ellipsoid=MANUAL):
    """D and Z, a little above the ellipsoid."""
    e2 = float(ellipsoid.e2)
    N = ellipsoid.a / np.sqrt(1 - e2 * np.sin(B) ** 2)
    return (N + 200) * np.cos(B), (N * (1 - e2) + 200) * np.sin(B)


@pytest.fixture
def correctly_rounded(monkeypatch):
    push(monkeypatch, repeat(0), repeat(0), repeat(0))


def test_this_machines_sin_and_atan2_are_monotone():
    """No library promises it, and no verdict needs it: the solver also stops at a cycle."""
    B = latitudes()
    D, y = 6.4e6 * np.cos(B), neighbours(6.4e6 * np.sin(B), 64)
    sines, angles = np.sin(neighbours(B, 64).clip(-RIGHT_ANGLE)), np.arctan2(y, D)
    assert abs(angles).max() <= RIGHT_ANGLE
    assert abs(np.arctan2(y, 0.0)).max() <= RIGHT_ANGLE
    falls = [int((np.diff(values, axis=0) < 0).sum()) for values in (sines, angles)]
    if any(falls):
        pytest.xfail(f"formula 1 may cycle here: sin and atan2 decrease at {falls} of {y.size}")


@pytest.mark.usefixtures("correctly_rounded")
@pytest.mark.parametrize("ellipsoid", [MANUAL, Ellipsoid(6378137, 0.3)])
def test_formula_1_is_monotone_for_both_signs_of_b_and_formula_2_is_not(ellipsoid):
    steps, B = Steps(ellipsoid), latitudes()
    phi, (D, Z) = neighbours(B).clip(-RIGHT_ANGLE), points(B, ellipsoid)
    assert (np.diff(steps.formula_1(phi, D, Z), axis=0) >= 0).all()
    falls = (np.diff(steps.formula_2(phi, D, Z), axis=0) < 0).any(axis=0)
    assert falls[B > 0].any()
    assert falls[B < 0].any()


def test_the_sign_of_a_zero_changes_no_value():
    for D in (0.0, 6.4e6):
        for Z in (0.0, -0.0, 1.0, -1.0):
            assert Steps().formula_1(0.0, D, Z) == Steps().formula_1(-0.0, D, Z)


@pytest.mark.usefixtures("correctly_rounded")
def test_the_approximations_of_formula_1_move_one_way_until_two_are_equal():
    D, Z = points(latitudes())
    xyz = np.column_stack([D, 0 * D, Z])
    run = Steps().latitude(xyz, trace=True)
    moves = np.diff(run.trace, axis=0)
    assert not ((moves > 0).any(axis=0) & (moves < 0).any(axis=0)).any()
    assert set(run.stop) == {Stop.EQUAL}
    assert Stop.CYCLE in Steps().latitude(xyz, formula=2).stop
