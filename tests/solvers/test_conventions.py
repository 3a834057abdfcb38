"""What the solvers promise besides accuracy: defaults, ranges, signed zeros and the stop rule."""

import numpy as np
import oracle
import pytest
from helpers import close

from crosscheck import InputError, ManualSolver, ProjSolver, Referee
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.manual import Steps
from crosscheck.solvers.referee import DoubleDoubleReferee, TrueGeodetic, vector
from crosscheck.solvers.stop_rule import Stop, iterate

SOLVERS = [ManualSolver, ProjSolver, Referee]
ON_X = np.array([6378137.0, 0, 0])
POINTS = np.random.default_rng(2).normal(size=(300, 3)) * 4e6


@pytest.mark.parametrize("solver", [ManualSolver, Steps])
def test_formula_1_without_a_trace_is_the_default(solver):
    one, two = (solver().latitude(POINTS, formula=n).lat for n in (1, 2))
    assert (one != two).any()  # in the last bit
    assert (solver().latitude(POINTS).lat == one).all()
    assert (solver().to_geodetic(POINTS).lat == one).all()
    assert solver().latitude(POINTS).trace is None


def test_points_may_be_named_and_options_must_be():
    for solver in (ManualSolver(), Steps()):
        assert solver.latitude(xyz=ON_X).lat == solver.to_geodetic(xyz=ON_X).lat == 0
    with pytest.raises(TypeError, match="positional"):
        Steps().by_both_formulas(POINTS, True)


def test_the_codes_of_a_stop_are_distinct_and_count_from_0():
    assert [Stop.EQUAL, Stop.CYCLE, Stop.CAP] == [0, 1, 2]


def test_b0_is_exact_on_the_ellipsoid():
    point = [float(c) for c in oracle.geocentric(0.8, 0.5, 0)]
    close(ManualSolver().latitude(point, trace=True).trace[0], 0.8, atol=1e-15)


@pytest.mark.parametrize(("formula", "sign"), [(1, 1), (2, -1)])
def test_formula_1_keeps_to_one_side_and_formula_2_alternates(formula, sign):
    point = [float(c) for c in oracle.geocentric(0.8, 0.5, 1e5)]
    errors = ManualSolver().latitude(point, formula=formula, trace=True).trace[:3] - 0.8
    assert list(np.sign(errors)) == [1, sign, 1]


def test_both_formulas_at_once_give_what_each_gives_alone():
    runs, places = Steps().by_both_formulas(POINTS)
    for formula, run, place in zip((1, 2), runs, places, strict=True):
        assert run.trace is None
        close(place, Steps().to_geodetic(POINTS, formula=formula), atol=0)


@pytest.mark.parametrize("solver", SOLVERS)
def test_longitude_is_0_on_the_axis_and_180_degrees_on_the_seam(solver):
    found = solver().to_geodetic([[-0.0, 0.0, 7e6], [-0.0, -0.0, 7e6], [-7e6, -0.0, 0]])
    close(found.lon, [0, 0, np.pi], atol=0)
    line = solver().inverse([-0.0, 0, 7e6], [0, 0, 7e6], [-5, 0, 7e6])
    close(line.local2, [5, 0, 0], atol=1e-8)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_angle_that_rounds_to_the_open_end_of_its_range_takes_the_other_end(solver):
    assert solver().to_geodetic([-7e6, -1e-60, 0]).lon == np.pi
    assert solver().inverse(ON_X, ON_X, ON_X + np.array([0, -1e-13, 1e5])).a12 == 0


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.filterwarnings("error")
def test_a_tiny_azimuth_keeps_its_digits(solver):
    line = solver().inverse(ON_X, ON_X, ON_X + np.array([0, 1e-30, 1e5]))
    close(line.a12, 1e-35, atol=1e-49)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_line_has_a_direction_from_10_nm(solver):
    line = solver().inverse(ON_X, ON_X, ON_X + np.array([[0, 1e-8, 0], [0, 0.99e-8, 0]]))
    angles = np.array([line.a12, line.z12])
    close(angles[:, 0], np.pi / 2, atol=1e-15)
    assert np.isnan(angles[:, 1]).all()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("argument", range(6))
@pytest.mark.filterwarnings("error")
def test_a_masked_value_gives_nan_in_its_own_row_alone(solver, argument):
    def results(origin, p1, p2, s, a12, z12):
        rows = [*solver().to_geodetic(p1), *solver().inverse(origin, p1, p2)[2:]]
        return np.vstack([rows, solver().direct(origin, p1, s, a12, z12).T])

    plain = [POINTS[:2], POINTS[2:4], POINTS[4:6], *np.ones((3, 2))]
    masked = [np.ma.array(values) for values in plain]
    masked[argument][(1, 2) if argument < 3 else 1] = np.ma.masked
    found = results(*masked)
    close(found[:, 0], results(*plain)[:, 0], atol=0)
    lost = [range(3, 11), range(11), range(3, 8), range(8, 11), range(8, 11), range(8, 11)]
    assert list(np.flatnonzero(np.isnan(found[:, 1]))) == list(lost[argument])
    assert np.isnan(solver().to_geodetic(list(masked[1])).lon[1]) == (argument == 1)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_ellipsoid_may_be_named(solver):
    close(solver("krass").to_geodetic(ON_X).height, 6378137 - 6378245, atol=1e-9)
    with pytest.raises(InputError, match="unknown ellipsoid"):
        solver("potato")


def test_proj_gives_each_line_its_own_origin():
    origins = np.array([[3.5e6, 2e6, 4.9e6], ON_X, [0, -6e6, 2.2e6], ON_X, -ON_X])
    found = ProjSolver().inverse(origins, origins, ON_X).local2
    for origin, local in zip(origins, found, strict=True):
        assert oracle.distance(oracle.vector(local), oracle.local(origin, ON_X)) < 1e-5


@pytest.mark.filterwarnings("error")
def test_the_referee_answers_nan_without_a_warning_where_there_is_no_answer():
    referee, far = DoubleDoubleReferee(), [np.inf, 0, 0]
    nowhere = TrueGeodetic(*map(DoubleDouble.of, (np.inf, np.inf, np.inf)))
    results = [
        referee.to_geodetic([0, 0, 0]).lat,
        referee.geocentric(nowhere)[0],
        referee.horizon(vector(far)).up[0],
        referee.horizon_at(nowhere).up[0],
        referee.inverse(ON_X, ON_X, far).s,
        referee.direct(ON_X, ON_X, np.inf, 0, 0)[0],
    ]
    assert np.isnan([result.high for result in results]).all()


def test_a_cycle_need_not_return_to_b0_and_the_cap_is_100():
    ulp = 2.0**-52

    def formula(B, cycles, _):
        return np.where(cycles & (4 * ulp == B), 2 * ulp, B + ulp)

    run = iterate(formula, np.zeros(2), np.array([True, False]), np.zeros(2), trace=False)
    assert (list(run.stop), list(run.iterations)) == ([Stop.CYCLE, Stop.CAP], [5, 100])


def test_a_trace_holds_every_point_of_a_large_array():
    start = np.arange(40_000.0)
    run = iterate(lambda B, D, Z: D, start, start + 1, start, trace=True)
    close(run.trace, [start, start + 1, start + 1], atol=0)
