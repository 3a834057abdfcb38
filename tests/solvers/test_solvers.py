"""The three solvers against mpmath and published values."""

import mpmath
import numpy as np
import oracle
import pytest
from helpers import DATA, XYZ, close, sample, table
from hypothesis import example, given
from hypothesis import strategies as st

from crosscheck import Ellipsoid, InputError, ManualSolver, ProjSolver, Referee
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.referee import DoubleDoubleReferee, TrueGeodetic, vector
from crosscheck.solvers.stop_rule import CAP, Stop, iterate

SOLVERS = [ManualSolver, ProjSolver, Referee]
GLSV = np.array([3512888.954, 2068979.882, 4888903.2])
ULP = 2.0**-52
WGS84 = Ellipsoid.parse("wgs84")

component = st.one_of(st.floats(-1, 1), st.sampled_from([0.0, -0.0, 1e-16, -1e-9, 1.0, -1.0]))
directions = (
    st.tuples(component, component, component)
    .map(np.array)
    .filter(lambda v: np.linalg.norm(v) > 1e-3)
    .map(lambda v: v / np.linalg.norm(v))
)


@st.composite
def ground(draw):
    """A point in any octant, within 2 km of the ellipsoid."""
    axes = np.array([6378137, 6378137, 6356752]) + draw(st.floats(-2e3, 2e3))
    point = draw(directions) * axes
    return np.where(abs(point) < 1e-12, 0.0, point)


@pytest.mark.parametrize("name", oracle.CONSTANTS)
@given(direction=directions, exponent=st.floats(5, 9))
@example(direction=np.array([0.0, 0.0, -1.0]), exponent=5)
@example(direction=np.array([-1.0, -0.0, 0.0]), exponent=5)
@example(direction=np.array([0.6, 0.0, 0.8]), exponent=9)
def test_referee_is_within_a_femtometre_of_mpmath(name, direction, exponent):
    xyz = direction * 10**exponent
    found = DoubleDoubleReferee(Ellipsoid.parse(name)).to_geodetic(xyz)
    lat, _, height = oracle.geodetic(xyz, name)
    assert oracle.miss(xyz, found, name) < 1e-15
    assert abs(oracle.exact(found.lat) - lat) * 10**exponent < 1e-15
    assert abs(oracle.exact(found.height) - height) < 1e-15


@given(
    lat=st.floats(-np.pi / 2, np.pi / 2),
    lon=st.floats(-2 * np.pi, 2 * np.pi),
    height=st.floats(-6e6, 1e9),
    point=ground(),
)
def test_the_referee_from_b_l_and_h(lat, lon, height, point):
    horizon = DoubleDoubleReferee().horizon_at(
        TrueGeodetic(*map(DoubleDouble.of, (lat, lon, height)))
    )
    origin = oracle.geocentric(lat, lon, height)
    assert oracle.distance(oracle.vector(horizon.origin), origin) < 1e-15
    local = oracle.turned(lat, lon, oracle.vector(point) - origin)
    assert oracle.distance(oracle.vector(horizon.local(vector(point))), local) < 1e-15


def test_the_public_referee_gives_the_nearest_doubles():
    found, line = Referee().to_geodetic(GLSV), Referee().inverse(GLSV, GLSV, [-GLSV])
    reached = Referee().direct(GLSV, GLSV, 1.0, 1.0, 1.0)
    assert {value.dtype for value in (*found, *line, reached)} == {np.dtype(float)}
    assert {type(value) for value in found} == {np.float64}
    assert list(found) == list(map(float, oracle.geodetic(GLSV)))


@pytest.mark.parametrize("formula", [1, 2])
@given(direction=directions, exponent=st.floats(5, 9))
def test_manual_is_right_to_rounding_in_every_octant(formula, direction, exponent):
    xyz = direction * 10**exponent
    found = ManualSolver().to_geodetic(xyz, formula=formula)
    assert oracle.miss(xyz, found) < 1e-15 * max(10**exponent, 6.4e6)
    assert -np.pi < found.lon <= np.pi


@pytest.mark.parametrize(
    ("solver", "atol"), [(ManualSolver, 2e-8), (ProjSolver, 1e-6), (DoubleDoubleReferee, 1e-15)]
)
@given(origin=ground(), p1=ground(), direction=directions, exponent=st.floats(-3, 7))
@example(  # a vertical line, a hair west of north
    origin=np.array([6378137, 0, -0.006356752]),
    p1=np.array([0, 0, 6356752.0]),
    direction=np.array([1, -5.5e-188, 0]),
    exponent=0,
)
def test_both_problems_against_mpmath(solver, atol, origin, p1, direction, exponent):
    p2 = p1 + direction * 10**exponent
    line = solver().inverse(origin, p1, p2)
    start, end = oracle.local(origin, p1), oracle.local(origin, p2)
    assert oracle.distance(oracle.vector(line.local1), start) < atol
    assert oracle.distance(oracle.vector(line.local2), end) < atol
    s, a12, a21, z12, z21 = map(oracle.exact, line[2:])
    level = mpmath.hypot(*(end - start)[:2])
    if mpmath.isnan(a12) and mpmath.isnan(a21):  # only a vertical line may have no azimuth
        assert level < 1e-8 + atol
        a12 = mpmath.atan2(end[1] - start[1], end[0] - start[0])
        a21 = a12 + mpmath.pi
    else:
        assert 0 <= min(a12, a21) <= max(a12, a21) < 2 * mpmath.pi
    assert oracle.distance(oracle.offset(s, a12, z12), end - start) < atol
    assert oracle.distance(oracle.offset(s, a21, z21), start - end) < atol

    # A round trip closes under any rotation, so the direct problem gets values of its own.
    polar = 10**exponent, 3 + 3 * direction[0], 1.5 + 1.5 * direction[1]
    reached = oracle.local(origin, solver().direct(origin, p1, *polar))
    assert oracle.distance(reached, start + oracle.offset(*map(oracle.exact, polar))) < atol


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("east", [0.0, -0.0, 1e-13, -1e-13, -1e-40, -1e-6])
def test_azimuth_stays_below_a_full_turn_at_the_seam(solver, east):
    origin = [6378137.0, 0, 0]
    line = solver().inverse(origin, origin, [6378137.0, east, 1e5])
    assert 0 <= oracle.exact(line.a12) < 2 * mpmath.pi
    close(np.sin(float(line.a12)) * 1e5, east, atol=1e-9)
    close(line.a21, np.pi + east / 1e5, atol=1e-15)


@pytest.mark.parametrize("solver", SOLVERS)
@given(origin=ground(), rise=st.sampled_from([-100.0, 1e-3, 5000.0]))
def test_vertical_and_empty_lines_have_no_azimuth(solver, origin, rise):
    lat, lon, height = oracle.geodetic(origin)
    above = [float(c) for c in oracle.geocentric(lat, lon, height + rise)]
    line = solver().inverse(origin, origin, [above, origin])
    assert np.isnan([*line.a12, *line.a21, line.z12[1], line.z21[1]]).all()
    close(line.s, [abs(rise), 0], atol=5e-9)
    close(line.z12[0], 0 if rise > 0 else np.pi, atol=5e-9 / abs(rise))


@pytest.mark.parametrize("solver", [ManualSolver, Referee])
def test_edge_points(solver):
    edges = table(DATA / "edges.csv")
    lat, lon, height = solver().to_geodetic(edges[XYZ])
    near = (edges.station != "MOON").to_numpy()
    close(np.degrees(lat), edges.lat_deg, atol=3e-14)
    close(np.degrees(lon), edges.lon_deg, atol=3e-14)
    close(height[near], edges.height_m[near], atol=1e-8)
    close(height[~near], edges.height_m[~near], atol=1.2e-7)  # there, doubles are 60 nm apart


@pytest.mark.parametrize("solver", SOLVERS)
def test_epsg_example(solver):
    """EPSG Guidance Note 7-2, method 9836."""
    origin = [3652755.3058, 319574.6799, 5201547.3536]
    point = [3771793.968, 140253.342, 5124304.349]
    line = solver(WGS84).inverse(origin, origin, point)
    close(line.local2, [-128642.040, -189013.869, -4220.171], atol=1e-3)
    lat, lon, height = map(float, solver(WGS84).to_geodetic(point))
    seconds = [53 * 3600 + 48 * 60 + 33.820, 2 * 3600 + 7 * 60 + 46.380]
    close(np.degrees([lat, lon]) * 3600, seconds, atol=1e-4)
    close(height, 73.0, atol=1e-3)


@pytest.mark.parametrize("solver", SOLVERS)
def test_gigs_5201(solver):
    path = sample("public/GIGS_tfm_5201_GeogGeocen_output.txt")
    rows = np.loadtxt(path, usecols=range(1, 7), delimiter="\t")
    lat, lon, height = solver(WGS84).to_geodetic(rows[:, :3])
    assert len(rows) == 27
    close(np.degrees([lat, lon]).T, rows[:, 3:5], atol=0.0003 / 3600)
    close(height, rows[:, 5], atol=0.01)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("shape", [(), (0,), (1,), (3,), (2, 4)])
def test_solvers_broadcast_and_leave_their_arguments_alone(solver, shape):
    points = np.broadcast_to(GLSV, (*shape, 3)) + 1000.0
    points.flags.writeable = False
    assert np.shape(solver().to_geodetic(points).lat) == shape
    line = solver().inverse(GLSV, GLSV, points)
    assert (line.local1.shape, np.shape(line.a21)) == (points.shape, shape)
    close(solver().direct(GLSV, GLSV, line.s, line.a12, line.z12), points, atol=1e-8)
    with pytest.raises(ValueError, match="shape"):
        solver().to_geodetic([1.0, 2.0])


def test_stop_rule_tells_equal_cycle_and_cap_apart():
    def formula(B, kind, _):
        narrow_cycle, wide_cycle = (B + ULP) % (3 * ULP), 1e-11 - B
        return np.choose(kind, [np.minimum(B + 1, 2), narrow_cycle, wide_cycle, B + 1, B * np.nan])

    run = iterate(formula, np.zeros(5), np.arange(5), np.zeros(5), trace=True)
    assert list(run.stop) == [Stop.EQUAL, Stop.CYCLE, Stop.CAP, Stop.CAP, Stop.CAP]
    assert list(run.iterations) == [3, 3, CAP, CAP, CAP]
    assert list(run.lat[:2]) == [2, 0]
    assert np.isnan(run.lat[2:]).all()
    assert list(run.trace[:4, 1]) == [0, ULP, 2 * ULP, 0]
    assert np.isnan(run.trace[4:, :2]).all()
    assert run.trace[-1, 3] == CAP


@pytest.mark.parametrize("formula", [1, 2])
def test_a_point_gets_the_same_iteration_alone_and_in_a_crowd(formula):
    points = np.random.default_rng(1).normal(size=(40_000, 3)) * 4e6
    crowd = ManualSolver().latitude(points, formula=formula)
    for row in [*np.flatnonzero(crowd.stop == Stop.CYCLE)[:5], *range(0, 40_000, 1999)]:
        alone = ManualSolver().latitude(points[row], formula=formula, trace=True)
        assert alone[:3] == (crowd.lat[row], crowd.iterations[row], crowd.stop[row])
        assert len(set(alone.trace)) == len(alone.trace) - 1 == alone.iterations


def test_proj_gets_every_digit_of_numpy_constants():
    ellipsoid = Ellipsoid(np.float64(6378137), np.float64(0.00669438))
    assert oracle.miss(GLSV, ProjSolver(ellipsoid).to_geodetic(GLSV)) < 1e-8


@pytest.mark.parametrize(
    "text",
    [
        *("", "potato", "a=6378137", "a=6378.137,rf=298", "a=-1,e2=0", "a=nan,e2=0", "a=inf,rf=9"),
        *("a=6378137,e2=1", "a=6378137,e2=-0.1", "a=6378137,e2=nan", "a=6378137,rf=0"),
        *("a=6378137,rf=inf", "a=6378137,e2=0,006", "a=6378137,e2=0 +proj=merc"),
    ],
)
def test_impossible_ellipsoids_are_refused(text):
    with pytest.raises(InputError, match="ellipsoid"):
        Ellipsoid.parse(text)
