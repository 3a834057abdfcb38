"""The proved bound on the manual's iterations, against mpmath."""

import mpmath
import numpy as np
import pytest
from helpers import OUT, close, sweep, table
from hypothesis import given
from hypothesis import strategies as st

from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.judge import contraction
from crosscheck.sweep.sampling import BANDS


@mpmath.workdps(50)
def errors(ellipsoid, formula, lat_deg, height, count):
    """Of B₀, B₁ and so on, signed, in metres along the meridian."""
    a, e2, lat = mpmath.mpf(ellipsoid.a), mpmath.mpf(str(ellipsoid.e2)), mpmath.radians(lat_deg)

    def normal(b):
        return a / mpmath.sqrt(1 - e2 * mpmath.sin(b) ** 2)

    d = (normal(lat) + height) * mpmath.cos(lat)
    z = (normal(lat) * (1 - e2) + height) * mpmath.sin(lat)
    steps = [mpmath.atan2(z, d * (1 - e2))]
    while len(steps) < count:
        b = steps[-1]
        if formula == 1:
            steps.append(mpmath.atan2(z + e2 * normal(b) * mpmath.sin(b), d))
        else:
            steps.append(mpmath.atan2(z, d - e2 * normal(b) * mpmath.cos(b)))
    radius = normal(lat) ** 3 * (1 - e2) / a**2 + height
    return np.array([float((b - lat) * radius) for b in steps])


@pytest.mark.parametrize("formula", [1, 2])
@pytest.mark.parametrize("name", BANDS)
def test_the_bound_is_over_the_worst_case_and_close_to_it(name, formula):
    band = BANDS[name]
    worst = np.max(
        [
            abs(errors(MANUAL, formula, lat, height, 4))
            for lat in range(15, 76)
            for height in np.linspace(band.low, band.high, 8).tolist()
        ],
        axis=0,
    )
    ratios = contraction.bounds(MANUAL, formula, band.low, band.high, 4) / worst
    assert 1 <= ratios.min() <= ratios.max() < 1.5


@given(
    a=st.floats(1e6, 7e7),
    e2=st.floats(0, 0.4),
    formula=st.sampled_from([1, 2]),
    ends=st.tuples(st.floats(-0.6, 5), st.floats(-0.6, 5)),
    share=st.sampled_from([0, 1]) | st.floats(0, 1),
    lat=st.floats(-90, 90) | st.floats(20, 70),
)
def test_the_bound_holds_on_other_ellipsoids(a, e2, formula, ends, share, lat):
    ellipsoid, (low, high) = Ellipsoid(a, e2), sorted(a * end for end in ends)
    height = min(low + share * (high - low), high)
    found = abs(errors(ellipsoid, formula, lat, height, 6))
    assert (found <= contraction.bounds(ellipsoid, formula, low, high, 6) + 1e-30).all()


@pytest.mark.parametrize("formula", [1, 2])
@pytest.mark.parametrize(("lat", "height"), [(20, 300), (50, -9e3), (-80, 2e7)])
def test_the_factors_are_those_of_the_iteration(formula, lat, height):
    *_, before, after = errors(MANUAL, formula, lat, height, 6)
    close(contraction.factors(np.radians(lat), height, MANUAL)[formula - 1], after / before, 1e-12)


def test_the_sweep_gives_the_bound_above_what_it_saw():
    _, page = sweep("--bands", "surface")
    assert "**2 iterations are enough for 1 mm**" in page
    rows = table(OUT / "sweep-convergence.csv")
    assert list(rows) == ["band", "method", "iteration", "max_error_m", "bound_m"]
    for _, own in rows[rows.iteration < 4].groupby("method"):
        close(np.log(own.max_error_m / [34, 0.15, 0.79e-3, 4.6e-6]), 0, atol=0.04)
        assert (own.max_error_m < own.bound_m).all()


def test_where_no_bound_can_be_had_the_sweep_says_so():
    _, page = sweep("--heights", -6.235e6, -6e6, "--tolerance", 1)
    assert ("no bound" in page, "enough for 1 mm" in page) == (True, False)
    assert table(OUT / "sweep-convergence.csv").query("method == 'manual-2'").bound_m.isna().all()
