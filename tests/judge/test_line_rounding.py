"""The proof for the inverse and direct problems, step by step, on the solver's own code."""

import itertools
import re
from types import SimpleNamespace

import mpmath
import numpy as np
import oracle
import pytest
from helpers import ROOT, close
from mpmath import mpf
from pushing import push

from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.judge import line_rounding
from crosscheck.judge.line_rounding import Sizes
from crosscheck.judge.lines import solve_lines
from crosscheck.judge.metric import gap, line_distance
from crosscheck.judge.panel import Panel
from crosscheck.solvers.manual import Steps

U = 2.0**-53
FLAT = Ellipsoid(6378137, 0.3)  # here the terms in e² and q are as large as the others
PANEL = Panel(MANUAL, 1e-6)


def theorem(ellipsoid, sizes, k):
    """Its symbols, as `docs/proofs.md` defines them."""
    rho, d1, d2, s, level = map(mpf, sizes)
    a, e2 = mpf(ellipsoid.a), mpf(str(ellipsoid.e2))
    b, c, E = a * mpmath.sqrt(1 - e2), a / mpmath.sqrt(1 - e2), e2 / (1 - e2)
    q = E * a / (b + (rho - a) - e2 * c)
    eta = 2 * k + 3 + (1.5 + (2 * k + 1.5) * E + 2 * k + 7) * q
    theta = mpmath.hypot(eta / (1 - q), 4 * k + mpf("2.21"))
    g, p = mpmath.sqrt((4 * k + 1) ** 2 + 8 * k**2), mpmath.sqrt(27)
    local = (theta + g + p + 1) * max(d1, d2)
    chord = (theta + g + 1) * s + (p + 1) * (d1 + d2)
    f = 1 if level >= 100 * U * chord else mpmath.pi
    polar = f * chord + (4.5 * k + mpf("6.21")) * s
    direct = (2 * g + 2 * p + 3) * d1 + (theta + g + p + 4 * k + 4) * s + rho
    return SimpleNamespace(**locals())


@pytest.mark.parametrize("k", [1, 4])
@pytest.mark.parametrize(
    ("ellipsoid", "sizes"),
    [
        (MANUAL, Sizes(6.37e6, 3e5, 1e6, 9e5, 8e5)),
        (MANUAL, Sizes(6.37e6, 1e7, 1e7, 1, 1.3e-6)),  # the level length is just too short,
        (MANUAL, Sizes(6.37e6, 1e7, 1e7, 1, 1.4e-6)),  # and just long enough
        (MANUAL, Sizes(1.6e5, 2e6, 1e6, 2.5e6, 0)),
        (FLAT, Sizes(9e6, 0, 1e6, 1e6, 1e5)),
    ],
)
def test_the_bound_has_every_term_of_the_theorem(ellipsoid, sizes, k):
    t, found = theorem(ellipsoid, sizes, k), line_rounding.bound(ellipsoid, sizes, k)
    expected = np.array([t.local, t.polar, t.direct, max(t.local, t.polar, t.direct)]) * U * 1.001
    close(np.array([*found, found.distance]) / expected, 1, atol=1e-12)


@pytest.mark.parametrize(
    ("ellipsoid", "sizes"),
    [
        (MANUAL, Sizes(1.5e5, 1, 1, 1, 1)),  # q is just over a half
        (Ellipsoid(6378137, 0.51), Sizes(1e9, 1, 1, 1, 1)),
        (MANUAL, Sizes(1e10, 1, 1, 1, 1)),
        (MANUAL, Sizes(6.4e6, 1, 1e10, 1e10, 1)),
        (MANUAL, Sizes(6.4e6, np.nan, 1, 1, 1)),
    ],
)
def test_there_is_no_bound_where_a_condition_fails(ellipsoid, sizes):
    assert np.isnan(line_rounding.bound(ellipsoid, sizes).distance)


@pytest.mark.parametrize(("k", "column"), [(1, 1), (4, 2)])
def test_the_figures_of_the_page(k, column):
    page = (ROOT / "docs" / "proofs.md").read_text("utf-8")
    t = theorem(MANUAL, Sizes(6.37e6, 1e6, 1e6, 1e6, 1e6), k)
    figures = {"θ": t.theta, "g": t.g}
    for name in ("local", "polar", "direct"):
        figures[f"{name}, nm"] = getattr(t, name) * U * 1.001e9
    vertical = theorem(MANUAL, Sizes(6.37e6, 1e6, 1e6, 1e6, 0), k)
    figures["polar of a vertical line, nm"] = vertical.polar * U * 1.001e9
    for label, value in figures.items():
        printed = re.search(rf"^\| {label} \| ([\d.]+) \| ([\d.]+) \|$", page, re.M)[column]
        assert f"{float(value):.2f}" == printed, label
    assert np.isfinite(line_rounding.bound(MANUAL, Sizes(151e3, 1, 1, 1, 1)).distance)


def sample(count):
    """A, P₁ and P₂. The origins include the axis and the seam; the lines, steep and short ones."""
    random = np.random.default_rng(0)

    def directions():
        vectors = random.normal(size=(count, 3))
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    origin = directions() * 6.37e6
    origin[::10, :2] *= random.choice([0, 1e-150, 1e-15, 1e-6], (len(origin[::10]), 1))
    origin[::10, 2] = np.copysign(6.36e6, origin[::10, 2])
    origin[1::10] = [[-6.37e6, y, 3e5] for y in random.normal(size=len(origin[1::10])) * 1e-8]
    heading = directions()
    heading[::3] = Steps().frame(origin, origin).G[::3, :, 2]  # vertical, apart from rounding
    p1 = origin + directions() * random.choice([0, 1, 1e6, 1e7, 4e8], (count, 1))
    return origin, p1, p1 + heading * random.choice([0, 1e-8, 1e-7, 1, 1e6, 4e8], (count, 1))


def each_push(monkeypatch, k):
    """Every combination of directions; and then sin and cos change direction with each call."""
    for ways in [*itertools.product([[k], [-k]], repeat=3), ([k, k, -k], [k, -k], [k, -k])]:
        push(monkeypatch, *map(itertools.cycle, ways))
        yield


@pytest.mark.parametrize("k", [1, 4])
def test_steps_1_and_2_the_axes_turn_by_theta_and_the_matrix_is_rounded_by_g(monkeypatch, k):
    def axes(B, L):
        return np.array([oracle.turned(B, L, unit).T.tolist()[0] for unit in np.eye(3).tolist()])

    def size(matrix):
        return np.linalg.norm(matrix.astype(float), 2) / U

    origins, turns, roundings = sample(40)[0], [], []
    true = [axes(*oracle.geodetic(origin)[:2]) for origin in origins]
    for _ in each_push(monkeypatch, k):
        for G, _, B, L, found in zip(true, *Steps().frame(origins, origins), strict=True):
            turned = axes(mpf(B), mpf(L))
            turns.append(size(turned - G))
            roundings.append(size(found - turned))
    t = theorem(MANUAL, Sizes(6.36e6, 0, 0, 0, 0), k)
    assert {1: 0.4, 4: 0.7}[k] < max(turns) / t.theta <= 1
    assert {1: 0.25, 4: 0.4}[k] < max(roundings) / t.g <= 1


def test_step_5_a_vector_that_is_no_longer_than_its_error_may_be_reversed():
    """So the factor f is needed. Each vector is tried with an error of ε in every direction."""
    epsilon, turn = 1e-3, np.linspace(-np.pi, np.pi, 2001)
    moved = {}
    for level in (0.999 * epsilon, 1.001 * epsilon, 100 * epsilon):
        found = Steps().azimuth(-level + epsilon * np.cos(turn), epsilon * np.sin(turn))
        moved[round(level / epsilon, 3)] = level * abs(found - np.pi).max() / epsilon
    assert 3.1 < moved[0.999] <= np.pi
    assert 1.5 < moved[1.001] <= np.pi
    assert 0.999 < moved[100] <= 1.00002


@pytest.mark.parametrize("k", [1, 4])
def test_step_6_the_rounding_of_the_azimuth_and_the_zenith_distance(monkeypatch, k):
    random = np.random.default_rng(0)
    chords = random.normal(size=(300, 3))
    chords[:50, 1] *= 1e-16  # by the seam at 0° and 360°, and by 180°
    azimuths = [mpmath.atan2(y, x) for x, y, _ in chords]
    zeniths = [mpmath.atan2(mpmath.hypot(x, y), z) for x, y, z in chords]
    of_A, of_z = [], []
    for way in (k, -k):
        push(monkeypatch, None, None, itertools.repeat(way))
        line = Steps().polar(0 * chords, chords)
        for found, true in zip([*line.a12, *line.a21], azimuths * 2, strict=True):
            of_A.append(abs(mpmath.sin(found - true)) / U)
        of_z += [abs(found - true) / U for found, true in zip(line.z12, zeniths, strict=True)]
    assert 4 * k + 2.21 < max(of_A) <= 4 * k + 6.21
    assert 3 * k < max(of_z) <= 4.5 * k + 0.75


@pytest.mark.parametrize("k", [1, 4])
def test_the_bounds_hold_with_the_functions_pushed_k_ulp(monkeypatch, k):
    ends = origin, p1, p2 = sample(3000)
    lines = solve_lines(ends, PANEL)
    true = lines.true
    given = [np.nan_to_num(value.high) for value in (true.s, true.a12, true.z12)]
    chord = gap(true.local2, true.local1)
    lengths = (origin, p1 - origin, p2 - origin, p2 - p1, chord[:, :2])
    bound = line_rounding.bound(MANUAL, Sizes(*(np.linalg.norm(v, axis=1) for v in lengths)), k)
    if k == 4:
        close(lines.proved_bound / bound.distance, 1, atol=1e-9)
    assert np.isnan(true.z12.high).any()
    assert (np.isnan(true.a12.high) & (true.s.high > 1e5)).any()

    errors = {"local": [], "polar": [], "direct": []}
    for _ in each_push(monkeypatch, k):
        found = Steps().inverse(*ends)
        miss = gap(Steps().direct(origin, p1, *given), lines.true_p2)
        errors["direct"].append(np.linalg.norm(miss, axis=1))
        errors["local"].append(np.linalg.norm(gap(found.local1, true.local1), axis=1))
        errors["local"].append(np.linalg.norm(gap(found.local2, true.local2), axis=1))
        inverse = line_distance(found, true, true, 0 * miss)
        errors["polar"].append(np.where(inverse > np.maximum(*errors["local"][-2:]), inverse, 0))
    is_long = true.s.high > 1e5  # elsewhere the last addition alone may reach the bound
    for name, limit in bound._asdict().items():
        worst = np.max(errors[name], axis=0)
        assert (worst <= limit).all(), name
        assert (worst[is_long] / limit[is_long]).max() > {1: 0.2, 4: 0.35}[k], name


def test_single_numbers_keep_to_the_bound_against_mpmath():
    for origin, p1, p2 in zip(*sample(60), strict=True):
        lines = solve_lines((origin, p1, p2), PANEL)
        found, local1 = lines.manual, oracle.local(origin, p1)
        chord = oracle.local(origin, p2) - local1
        level, s = mpmath.hypot(chord[0], chord[1]), mpmath.norm(chord)
        turn = mpmath.arg(mpmath.expj(np.nan_to_num(found.a12)) * mpmath.mpc(chord[0], -chord[1]))
        errors = [
            oracle.distance(oracle.vector(found.local1), local1),
            abs(found.s - s),
            0 if np.isnan(found.a12) else level * abs(turn),
            0 if np.isnan(found.z12) else s * abs(found.z12 - mpmath.atan2(level, chord[2])),
        ]
        assert max(errors) <= lines.proved_bound
        assert lines.manual_error <= lines.proved_bound
