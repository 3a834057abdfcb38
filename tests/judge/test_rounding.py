"""The proof of the manual's accuracy in doubles, step by step, on the solver's own code."""

import itertools
import json
import re
from types import SimpleNamespace

import mpmath
import numpy as np
import oracle
import pytest
from helpers import OUT, ROOT, cli, close, table
from mpmath import iv, mpf
from pushing import push

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.judge import rounding
from crosscheck.judge.metric import Truth
from crosscheck.output.units import length, towards
from crosscheck.solvers import double_double_angles, manual
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.referee import DoubleDoubleReferee
from crosscheck.solvers.stop_rule import Stop

iv.dps = 60
U = mpf(2) ** -53
FLAT = Ellipsoid(6378137, 0.3)  # here the terms in e² and q are as large as the others
BANDS = [(MANUAL, -1e4, 1e4), (MANUAL, -6.22e6, -5e6), (MANUAL, 2e7, 4e8), (FLAT, 3e6, 9e6)]


def theorem(ellipsoid, low, high, k):
    """Its symbols, as `docs/proofs.md` defines them."""
    a, e2 = mpf(ellipsoid.a), mpf(str(ellipsoid.e2))
    b, c, E = a * mpmath.sqrt(1 - e2), a / mpmath.sqrt(1 - e2), e2 / (1 - e2)
    R, d = c + high, b + low - e2 * c
    q = E * a / d
    w = 1.5 + (2 * k + 1.5) * E
    eta = 2 * k + 3 + (w + 2 * k + 7) * q
    north, east = R * eta / (1 - q), R * (4 * k + mpf("2.21"))
    up = R * (2 * k + 4) + a * (w + 2) + max(abs(low), abs(high))
    return SimpleNamespace(**locals())


@pytest.mark.parametrize("k", [1, 4])
@pytest.mark.parametrize("band", BANDS)
def test_the_bound_has_every_term_of_the_theorem(band, k):
    t, found = theorem(*band, k), rounding.bound(*band, k)
    expected = np.array([t.north, t.east, t.up, mpmath.norm([t.north, t.east, t.up])]) * U * 1.001
    close(np.array([*found, found.distance]) / expected, 1, atol=1e-12)


@pytest.mark.parametrize(
    ("ellipsoid", "low"),
    [
        (MANUAL, -6228e3),  # q is just over a half
        (MANUAL, -7e6),  # d is negative, and so is q
        (Ellipsoid(6378137, 0.51), 1e9),  # q is small, but e² is over a half
        (Ellipsoid(6378137, 0), -6378136.5),  # q is 0, but d is under a metre
    ],
)
def test_there_is_no_bound_where_a_condition_fails(ellipsoid, low):
    assert np.isposinf(rounding.bound(ellipsoid, low, 1e9)).all()
    assert rounding.stop_threshold(ellipsoid, low, 1e9, 1e-3) is None


@pytest.mark.parametrize(("k", "column"), [(1, 1), (4, 2)])
def test_the_figures_of_the_page(k, column):
    page, t = (ROOT / "docs" / "proofs.md").read_text("utf-8"), theorem(MANUAL, -1e4, 1e4, k)
    found = rounding.bound(MANUAL, -1e4, 1e4, k)
    figures = {"w": t.w, "η": t.eta, "the bound, nm": found.distance * 1e9}
    figures |= {f"{way}, nm": size * 1e9 for way, size in found._asdict().items()}
    for label, value in figures.items():
        printed = re.search(rf"^\| {label} \| ([\d.]+) \| ([\d.]+) \|$", page, re.M)[column]
        assert f"{float(value):.{len(printed.partition('.')[2])}f}" == printed, label
    threshold = rounding.stop_threshold(MANUAL, -1e4, 1e4, 1e-3) / ARCSECOND_RAD
    for figure in (
        f"{length(towards(float(found.distance), 1))} if",
        f"R = {int(mpmath.nint(t.R)):_} m".replace("_", " "),
        f"d = {int(mpmath.nint(t.d)):_} m".replace("_", " "),
        f"q = {float(t.q):.8f}",
        f"{threshold:.5f}″",
        f"ε / {int((1 - t.q) / t.q)},",
    ):
        assert figure in page
    assert np.isfinite(rounding.bound(MANUAL, -6227e3, 0).distance)


# The solver's own code, in interval arithmetic


class Rounded:
    """An interval that holds every value that the computation in doubles could give.

    It has no power: for a single number that is the library's pow, of which nothing is assumed.
    """

    def __init__(self, value, exact=False):
        self.range = iv.mpf(value) if exact else iv.mpf(value) * (1 + iv.mpf([-U, U]))

    def __add__(self, other):
        return Rounded(self.range + other.range)

    def __sub__(self, other):
        return Rounded(self.range - other.range)

    def __rsub__(self, other):
        return Rounded(other - self.range)

    def __mul__(self, other):
        return Rounded(self.range * other.range)

    def __truediv__(self, other):
        return Rounded(self.range / other.range)

    def farthest_from(self, value):
        """In units of u."""
        return mpf(abs(self.range - value).b) / U


def in_intervals(monkeypatch, ellipsoid, k):
    def within_k_ulp(function):
        def rounded(*arguments):
            true = function(*(argument.range for argument in arguments))
            size = mpf(abs(true).b)
            ulp = mpf(2) ** (mpmath.frexp(size)[1] - 53) if size else 0
            return Rounded(true + iv.mpf([-k * ulp, k * ulp]), exact=True)

        return rounded

    functions = {"sin": iv.sin, "cos": iv.cos, "arctan2": iv.atan2}
    numpy = {name: within_k_ulp(function) for name, function in functions.items()}
    numpy |= {"sqrt": lambda x: Rounded(iv.sqrt(x.range)), "square": lambda x: x * x}
    monkeypatch.setattr(manual, "np", SimpleNamespace(**numpy))
    steps = manual.Steps(ellipsoid)
    steps.a, steps.e2 = Rounded(ellipsoid.a), Rounded(str(ellipsoid.e2))
    return steps


def points_of(t):
    """B, H, D and Z at both ends of a band. At 30° and 60°, sin or cos has its largest ulp."""
    for degrees, H in itertools.product(
        (0, 1, 30.01, 45, 57.3, 59.99, 89, 89.9999, -70), (t.low, t.high)
    ):
        B = mpmath.radians(degrees)
        N = t.a / mpmath.sqrt(1 - t.e2 * mpmath.sin(B) ** 2)
        yield B, H, (N + H) * mpmath.cos(B), (N * (1 - t.e2) + H) * mpmath.sin(B)


def exact_step(t, formula, phi, D, Z):
    N = t.a / mpmath.sqrt(1 - t.e2 * mpmath.sin(phi) ** 2)
    if formula == 1:
        return mpmath.atan2(Z + t.e2 * N * mpmath.sin(phi), D)
    return mpmath.atan2(Z, D - t.e2 * N * mpmath.cos(phi))


@pytest.mark.parametrize("band", BANDS)
def test_steps_0_and_1_an_exact_iteration_shrinks_every_error(band):
    t = theorem(*band, 1)
    # Over whole intervals of φ, which cover a turn: C stays near the centre, and moves slowly.
    a, e2 = iv.mpf(t.a), iv.mpf(t.e2)
    for start, end in itertools.pairwise(np.linspace(-3.2, 3.2, 321)):
        phi = iv.mpf([start, end])
        W = iv.sqrt(1 - e2 * iv.sin(phi) ** 2)
        assert mpf((a / W).b) <= t.c * (1 + U)
        for speed in (iv.cos(phi) / W**3, (1 - e2) * iv.sin(phi) / W**3):
            assert mpf(abs(e2 * a * speed).b) <= t.E * t.a
    for (B, _, D, Z), formula in itertools.product(points_of(t), (1, 2)):
        assert t.b + t.low - 1e-40 <= mpmath.hypot(D, Z) <= t.R
        assert abs(exact_step(t, formula, B, D, Z) - B) < 1e-50
        for phi in B + np.array([-3, -1, -0.1, -1e-9, 1e-9, 0.1, 1, 3]):
            following = exact_step(t, formula, phi, D, Z)
            assert abs(following - B) <= t.q * abs(phi - B)
            assert abs(following) < 2


@pytest.mark.parametrize("k", [1, 4])
@pytest.mark.parametrize("band", BANDS)
def test_steps_2_3_and_6_hold_for_every_rounding(monkeypatch, band, k):
    t, steps, shares = theorem(*band, k), in_intervals(monkeypatch, band[0], k), []
    for B, H, D, Z in points_of(t):
        X, Y, z = (Rounded(value, exact=True) for value in (D * 3 / 5, D * 4 / 5, Z))
        rounded_D = steps.equatorial_distance(X, Y)
        assert rounded_D.farthest_from(D) <= 2 * D * (1 + 1e-11)  # step 2
        for phi in (B, B / 2 + 0.3, mpf(1.9), mpf(-1.57)):
            given = Rounded(phi, exact=True)
            N = t.a / mpmath.sqrt(1 - t.e2 * mpmath.sin(phi) ** 2)
            rounded_N = steps.prime_vertical(manual.np.sin(given))
            assert rounded_N.farthest_from(N) <= (t.w + 2) * N * (1 + 1e-11)
            for formula, step in enumerate((steps.formula_1, steps.formula_2), 1):  # step 3
                following = exact_step(t, formula, phi, D, Z)
                assert step(given, rounded_D, z).farthest_from(following) <= t.eta
        for phi in B + np.array([-1, 1]) * t.eta * U / (1 - t.q):  # step 6
            shares.append(
                steps.height(Rounded(phi, exact=True), rounded_D, z).farthest_from(H) / t.up
            )
    assert 0.6 < max(shares) <= 1


@pytest.mark.parametrize("k", [1, 4])
def test_step_5_holds_at_the_seam(monkeypatch, k):
    """Each double within k ulp of the true L is tried as the result of atan2."""
    errors, results = [], -np.pi + np.spacing(np.pi) * np.arange(-k - 1, 2 * k + 2)
    monkeypatch.setattr(np, "arctan2", lambda Y, X: results)
    found = manual.Steps().longitude(0.0, 0.0)
    for true in mpmath.linspace(-mpmath.pi, -mpmath.pi + (4 * k + 2) * U, 400):
        for result, L in zip(results, found, strict=True):
            if abs(result - true) <= 4 * k * U:
                errors.append(min(abs(L - true), abs(L - true - 2 * mpmath.pi)) / U)
    assert 4 * k + 2.1 < max(errors) <= 4 * k + 2.21


# The solver in doubles, with its functions pushed


def sample(ellipsoid, low, high, count):
    random = np.random.default_rng(0)
    B, L = random.uniform(-np.pi / 2, np.pi / 2, count), random.uniform(-np.pi, np.pi, count)
    B[:4], L[4:8] = [0, np.pi / 2, -np.pi / 2, 1e-300], [-np.pi, np.pi, 0, 1e-300]
    H, e2 = random.uniform(low, high, count), float(ellipsoid.e2)
    N = ellipsoid.a / np.sqrt(1 - e2 * np.sin(B) ** 2)
    D, Z = (N + H) * np.cos(B), (N * (1 - e2) + H) * np.sin(B)
    xyz = np.column_stack([D * np.cos(L), D * np.sin(L), Z])
    return xyz, Truth(xyz, DoubleDoubleReferee(ellipsoid).to_geodetic(xyz), ellipsoid)


@pytest.mark.parametrize("k", [1, 4])
@pytest.mark.parametrize("band", BANDS)
def test_steps_4_and_7_hold_with_the_functions_pushed_k_ulp(monkeypatch, band, k):
    (xyz, truth), bound = sample(*band, 400), rounding.bound(*band, k)
    worst, stops = [], set()
    for ways in itertools.product([[k], [-k]], [[k], [-k]], [[k], [-k], [k, -k]]):
        push(monkeypatch, *map(itertools.cycle, ways))
        steps = manual.Steps(band[0])
        runs, results = steps.by_both_formulas(xyz)
        for run, found in zip(runs, results, strict=True):
            stops |= set(run.stop)
            errors = truth.error(found)
            assert abs(truth.north(found.lat)).max() <= bound.north
            assert abs(truth.up(found.height)).max() <= bound.up
            worst.append((errors.max(), errors.argmax(), found))
    error, row, found = max(worst, key=lambda entry: entry[0])
    assert error <= bound.distance
    assert {Stop.EQUAL, Stop.CYCLE} <= stops
    if band == BANDS[0]:
        close(oracle.miss(xyz[row], [value[row] for value in found]), error, atol=1e-12)
        assert error > bound.distance * {1: 0.3, 4: 0.5}[k]


def test_this_machines_functions_keep_to_the_k_of_the_reports():
    random = np.random.default_rng(0)
    x, y = random.uniform(-2, 2, (2, 50_000))
    small = 10.0 ** random.uniform(-12, 0, 10_000)  # by the poles, the equator and the seam
    x = np.concatenate([x, small, np.pi / 2 - small, -np.ones_like(small)])
    y = np.concatenate([y, np.ones_like(small), small, -small])
    sin, cos = double_double_angles.sin_cos(DoubleDouble.of(x))
    atan2 = double_double_angles.arctan2(DoubleDouble.of(y), DoubleDouble.of(x))
    for found, true in ((np.sin(x), sin), (np.cos(x), cos), (np.arctan2(y, x), atan2)):
        close((true - found).high / np.spacing(abs(true.high)), 0, atol=rounding.ULPS)


@pytest.mark.parametrize("formula", [1, 2])
@pytest.mark.parametrize("band", BANDS[:3])
def test_the_stop_rule_is_met_and_keeps_its_promise(band, formula):
    (xyz, truth), threshold = sample(*band, 20_000), rounding.stop_threshold(*band, 1e-3)
    trace = manual.Steps().latitude(xyz, formula=formula, trace=True).trace
    is_met = abs(np.diff(trace, axis=0)) < threshold
    assert is_met.any(axis=0).all()
    errors = abs(truth.north(trace[1:]))[is_met]
    assert errors.max() < 1e-3
    assert band != BANDS[0] or errors.max() > 0.9e-3  # so ε could not be much larger


def test_no_stop_rule_is_offered_for_an_error_that_rounding_may_pass():
    floor = float(rounding.bound(MANUAL, 0, 0).north)
    assert rounding.stop_threshold(MANUAL, 0, 0, floor * 0.99) is None
    assert rounding.stop_threshold(MANUAL, 0, 0, floor * 1.01) is None  # it might never be met
    assert rounding.stop_threshold(MANUAL, 0, 0, floor * 1.02) is not None


@pytest.mark.parametrize(("fault", "code"), [(15e-9, 0), (21e-9, 1)])
def test_an_error_beyond_the_bound_fails_a_report_even_within_the_tolerance(
    monkeypatch, fault, code
):
    height = manual.Steps.height
    monkeypatch.setattr(manual.Steps, "height", lambda *given: height(*given) + fault)
    result = cli("report", "--errata")
    assert (result.exit_code, "proved bound" in result.stdout) == (code, bool(code))
    assert json.loads((OUT / "summary.json").read_text("utf-8"))["holds"] is not bool(code)
    assert set(table(OUT / "stations.csv").verdict) == {"agree"}
