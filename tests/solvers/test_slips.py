"""Each slip makes the mistake that its name says. `test_faults.py` shows that it is caught."""

import math

import numpy as np
import pytest
from helpers import close

from crosscheck.solvers.manual import Steps
from crosscheck.solvers.slips import SLIPS

A, E2 = 6378137, 0.00669438
B, L, D, Z = 0.9, 0.5, 4.1e6, 4.9e6
SIN_B, COS_B = math.sin(B), math.cos(B)
N = A / math.sqrt(1 - E2 * SIN_B**2)
POINT = np.array([0.6 * D, 0.8 * D, Z])
RIGHT = Steps()
G, FRAME = RIGHT.transition_matrix(B, L), RIGHT.frame(POINT, POINT)
STEP = np.array([1.0, 2.0, 3.0])

MISTAKES = [
    ("arctg-longitude", "longitude", (-2, 1), -math.atan(0.5)),
    ("arctg-azimuth", "azimuth", (-2, 1), -math.atan(0.5)),
    ("arctg-zenith", "zenith_distance", (1, -2), -math.atan(0.5)),
    ("stop-at-b0", "formula_1", (B, D, Z), B),
    ("stop-at-b1", "formula_1", (B, D, Z), RIGHT.latitude(POINT, trace=True).trace[1]),
    ("n-taken-as-a", "prime_vertical", (SIN_B,), A),
    ("n-without-root", "prime_vertical", (SIN_B,), N * N / A),
    ("sin-not-squared", "prime_vertical", (0.25,), RIGHT.prime_vertical(0.5)),
    ("correction-sign", "formula_1", (B, D, Z), math.atan((Z - E2 * N * SIN_B) / D)),
    ("correction-sign", "formula_2", (B, D, Z), math.atan(Z / (D + E2 * N * COS_B))),
    ("geocentric-latitude", "formula_1", (B, D, Z), math.atan(Z / D)),
    ("g-not-transposed", "local", (FRAME, POINT + STEP), FRAME.G @ STEP),
    ("g-transposed-back", "geocentric", (FRAME, STEP), POINT + STEP @ FRAME.G),
    ("north-east-swapped", "transition_matrix", (B, L), G @ [[0, 1, 0], [1, 0, 0], [0, 0, 1]]),
    ("azimuth-from-east", "azimuth", (1, 2), math.atan(0.5)),
    ("elevation", "zenith_distance", (2, 1), math.atan(0.5)),
    ("degrees-in-g", "transition_matrix", np.radians([B, L]), G),
    ("degrees-in-direct", "offset", (7, *np.radians([B, L])), RIGHT.offset(7, B, L)),
    ("single-precision", "number", (2**24 + 1,), 2**24),
]


@pytest.mark.parametrize(("name", "step", "given", "wrong"), MISTAKES, ids=[m[0] for m in MISTAKES])
def test_the_step_that_a_slip_replaces(name, step, given, wrong):
    close(getattr(SLIPS[name](), step)(*given), wrong, atol=1e-14 * np.max(np.abs(wrong)))


@pytest.mark.parametrize(
    ("name", "a", "e2"),
    [("e-for-e2", A, 0.081819191), ("krassovsky", 6378245, 0.006693422), ("wgs84", A, 0.00669438)],
)
def test_slips_in_the_constants(name, a, e2):
    close([SLIPS[name]().a, SLIPS[name]().e2], [a, e2], atol=1e-9)


def test_slips_in_the_horizon():
    up = SLIPS["geocentric-latitude-in-g"]().frame(POINT, POINT).G[:, 2]
    close(up, POINT / np.linalg.norm(POINT), atol=1e-15)
    close(SLIPS["horizon-at-p1"]().frame(-POINT, POINT).G, FRAME.G, atol=0)


def test_each_element_of_g_that_has_a_sign_can_get_the_wrong_one():
    for row, column in np.argwhere(G != 0):
        wrong = G.copy()
        wrong[row, column] = -G[row, column]
        close(SLIPS[f"sign-g{row + 1}{column + 1}"]().transition_matrix(B, L), wrong, atol=0)
