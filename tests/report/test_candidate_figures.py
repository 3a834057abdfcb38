"""Every figure about a candidate, against mpmath and against pyproj called directly.

Each candidate returns mpmath's B, L and H plus known offsets, which differ for each result and each
station. So a swapped side, sign, axis, row or unit changes a figure.
"""

import json
from functools import cache
from pathlib import Path

import mpmath
import numpy as np
import oracle
import pyproj
import pytest
from converting import HostHere
from helpers import close, table
from pages import cells, lengths

from crosscheck import compare

A, E2 = 6378137.0, 0.00669438
PLACES = {  # B and L in degrees, and H in metres
    "CORE": None,  # it is not judged, so a row that is shifted by one shows
    "NE": (50.3, 30.5, 226.0),
    "SW": (-33.4, -70.6, 720.0),
    "SEAM": (12.0, 179.99999, 35.0),
    "HIGH": (64.1, -21.9, 900e3),  # it is flagged, and here pyproj is millimetres off
    "SE": (-8.5, 115.2, -40.0),
}
NAMES = list(PLACES)[1:]
POINTS = np.array(
    [
        [float(c) for c in oracle.geocentric(*np.radians(place[:2]), place[2])]
        for place in list(PLACES.values())[1:]
    ]
).round(3)
TRUE = np.array(
    [
        [float(mpmath.degrees(lat)), float(mpmath.degrees(lon)), float(height)]
        for lat, lon, height in map(oracle.geodetic, POINTS)
    ]
)
OFFSETS = np.array(
    [[1e-5, -3e-5, 7], [-2e-5, 1e-5, -5], [0, 4e-5, 0], [8e-5, -25e-5, -31], [0, 0, 0]]
)
COUNTS = np.array([3, 9, 4, 5, 6])


def metres_per_unit():
    """In a degree of B, a degree of L and a metre of H."""
    lat, height = np.radians(TRUE[:, 0]), TRUE[:, 2]
    w = np.sqrt(1 - E2 * np.sin(lat) ** 2)
    radii = [A * (1 - E2) / w**3 + height, (A / w + height) * np.cos(lat)]
    return np.column_stack([*np.radians(radii), np.ones(len(lat))])


def by_pyproj():
    cart = pyproj.Transformer.from_pipeline(f"+proj=cart +a={A} +es={E2}")
    lon, lat, height = cart.transform(*POINTS.T, direction="INVERSE")
    return np.column_stack([lat, lon, height])


def misses(values):
    """The distance from each station to the point with these B, L and H."""
    places = [[mpmath.radians(lat), mpmath.radians(lon), mpmath.mpf(h)] for lat, lon, h in values]
    return [
        oracle.distance(oracle.geocentric(*place), oracle.vector(xyz))
        for place, xyz in zip(places, POINTS, strict=True)
    ]


def returning(values, counts=COUNTS):
    """A function of single numbers. At any other point than the stations, it raises."""
    known = {tuple(xyz): (*row, n) for xyz, row, n in zip(POINTS, values, counts, strict=True)}
    return lambda x, y, z: known[x, y, z]


def run(candidates, **options):
    lines = [f"{name},{x},{y},{z}" for name, (x, y, z) in zip(NAMES, POINTS, strict=True)]
    Path("s.csv").write_text("\n".join(["station,x,y,z", "CORE,10,0,0", *lines]))
    with pytest.warns(UserWarning, match="centre"):
        return compare("s.csv", candidates=candidates, **options)


@pytest.fixture(autouse=True)
def _quickly(monkeypatch):
    monkeypatch.setattr("crosscheck.converters.answers.Host", HostHere)
    monkeypatch.setattr("crosscheck.report.candidate_tables._ROWS_AT_ONCE", 4)


@cache
def written():
    """The rows of each method, the page and the summary of one run."""
    in_radians_and_km = (TRUE - OFFSETS) * [np.pi / 180, np.pi / 180, 1e-3]
    broken = TRUE + OFFSETS
    broken[1, 2], broken[3, 1] = np.nan, 999
    counted = "(x,y,z) -> lat,lon,h,iterations"
    run(
        {
            "Plus": (returning(TRUE + OFFSETS), counted),
            "Minus": (returning(in_radians_and_km), "(x,y,z) -> lat_rad,lon_rad,h_km"),
            "Part": (returning(TRUE + OFFSETS), "(x,y,z) -> lat,_,h"),
            "Broken": (returning(broken), counted),
            "Right": (returning(TRUE, [2, 1e15, 3, 2, 2]), counted),
        }
    ).write("out")
    rows = table("out/candidates.csv")
    page = Path("out/discrepancies.md").read_text("utf-8")
    return rows, page, json.loads(Path("out/summary.json").read_text("utf-8"))


def rows_of(method):
    rows = written()[0]
    return rows[(rows.method == method) & (rows.station != "CORE")]


def on_the_page(method):
    return next(row[1:] for row in cells(written()[1], "failures") if row[0] == method)


def test_each_station_has_a_row_for_each_method_and_one_that_is_not_judged_has_no_number():
    rows = written()[0]
    methods = ["manual-1", "manual-2", "pyproj", "Plus", "Minus", "Part", "Broken", "Right"]
    assert list(zip(rows.station, rows.method, strict=True)) == [
        (station, method) for station in PLACES for method in methods
    ]
    assert list(rows.result[:8]) == ["undefined"] * 8
    assert rows.drop(columns="result").iloc[:8, 2:].isna().all(axis=None)


@pytest.mark.parametrize(
    ("method", "values"),
    [
        ("manual-1", TRUE),
        ("manual-2", TRUE),
        ("pyproj", by_pyproj()),
        ("Plus", TRUE + OFFSETS),
        ("Minus", TRUE - OFFSETS),
    ],
)
def test_the_results_their_differences_from_pyproj_and_their_errors(method, values):
    rows = rows_of(method)
    close(rows[["lat_deg", "lon_deg"]], values[:, :2], atol=1e-13)
    close(rows.height_m, values[:, 2], atol=5e-9)
    from_pyproj = (values - by_pyproj()) * metres_per_unit()
    close(rows[["d_north_m", "d_east_m", "d_height_m"]], from_pyproj, atol=2e-8)
    close(rows.error_m, misses(values), atol=2e-8)


def test_an_error_of_nanometres_is_measured_from_the_exact_values():
    close(rows_of("Right").error_m, misses(TRUE), atol=1e-15)


def test_a_part_of_the_results_is_judged_on_that_part():
    rows = rows_of("Part")
    close(rows.error_m, misses(TRUE + OFFSETS * [1, 0, 1]), atol=2e-8)
    assert rows[["lon_deg", "d_east_m"]].isna().all(axis=None)
    assert list(rows.result) == ["off", "off", "holds", "off", "holds"]


def test_the_iterations_are_the_candidates_own():
    close(rows_of("Plus").iterations, COUNTS, atol=0)
    np.testing.assert_equal(rows_of("Right").iterations.to_numpy(), [2, np.nan, 3, 2, 2])
    assert rows_of("Minus").iterations.isna().all()
    assert rows_of("pyproj").iterations.isna().all()


@pytest.mark.parametrize("formula", [1, 2])
def test_the_manuals_iterations_are_those_of_a_plain_loop(formula):
    counts = []
    for x, y, z in POINTS:
        d = np.sqrt(x * x + y * y)
        seen = [np.arctan2(z, d * (1 - E2))]
        while len(set(seen)) == len(seen):
            sin, cos = np.sin(seen[-1]), np.cos(seen[-1])
            n = A / np.sqrt(1 - E2 * sin**2)
            first, second = np.arctan2(z + E2 * n * sin, d), np.arctan2(z, d - E2 * n * cos)
            seen.append(first if formula == 1 else second)
        counts.append(len(seen) - 1)
    found = rows_of(f"manual-{formula}").iterations
    close(found, counts, atol=1)  # the order of the operations can change the last bit
    assert found.tolist() == run({}).stations[f"iterations_{formula}"].tolist()[1:]


def test_the_table_has_the_largest_errors_and_in_brackets_those_without_the_flagged_station():
    sizes = abs(OFFSETS * metres_per_unit())
    pairs = zip(sizes.max(axis=0), np.delete(sizes, 3, axis=0).max(axis=0), strict=True)
    expected = [[float(f"{size:.2g}") for size in pair] for pair in pairs]
    for method in ("Plus", "Minus"):
        close([lengths(cell) for cell in on_the_page(method)[:3]], expected, atol=1e-12)
    assert on_the_page("Plus")[3:] == ["3 to 9", "0", "off at 4 stations"]
    assert on_the_page("Minus")[3] == on_the_page("Part")[1] == "–"
    assert on_the_page("Right")[3:] == ["2 or 3", "0", "holds"]
    assert "A figure in brackets omits the flagged stations" in written()[1]


def test_a_failure_is_counted_and_is_left_out_of_the_largest_errors():
    rows = rows_of("Broken")
    assert list(rows.result) == ["off", "failed", "off", "failed", "holds"]
    assert list(np.isinf(rows.error_m) | rows.error_m.isna()) == [False, True, False, True, False]
    sizes = abs(OFFSETS * metres_per_unit())[[0, 2, 4]].max(axis=0)
    *errors, iterations, failures, verdict = on_the_page("Broken")
    close(lengths(" ".join(errors)), [float(f"{size:.2g}") for size in sizes], atol=1e-12)
    assert (iterations, failures, verdict) == ("3 to 6", "2", "off at 2 stations")
    assert (
        "**Broken**: It fails at stations SW and HIGH. At SW, it gives `h` = nan.\n\n"
        "**Broken**: It is off at stations NE and SEAM. The largest error is 7.4 m, at station NE:"
    ) in written()[1]


def test_the_verdict_and_the_summary_count_those_that_hold():
    _, page, summary = written()
    assert (
        "**1 of 5 candidates holds** to 1 µm on 5 stations, "
        "with the ellipsoid a = 6378137 m, e² = 0.00669438."
    ) in page
    wrong = dict.fromkeys(["Plus", "Minus", "Part", "Broken"], False)
    assert (summary["holds"], summary["candidates"]) == (True, wrong | {"Right": True})


def test_the_tolerance_decides_at_how_many_stations_a_candidate_does_not_hold():
    values = TRUE + np.outer([0.99, 1.01, -1.01, np.nan, 0], [0, 0, 1])
    result = run({"Mine": returning(values)}, tolerance=1)
    assert "The candidate does not hold to 1 m on 3 of 5 stations" in repr(result)
    assert "It is off at stations SW and SEAM. " in repr(result)
    assert "It fails at station HIGH. There, it" in repr(result)


def test_a_candidate_that_holds_on_a_part_says_so():
    text = repr(run({"One": (returning(TRUE), "-> lat,_,h"), "Two": returning(TRUE)}))
    assert "2 of 2 candidates hold to" in text
    assert [row[-1] for row in cells(text, "failures")[3:]] == ["holds in B and H alone", "holds"]


def test_a_formula_that_does_not_converge_fails(monkeypatch):
    def capped(points, formula):
        return points.truth.rounded.lon > 3

    monkeypatch.setattr("crosscheck.judge.points.Points.capped", capped)
    rows = run({"Mine": returning(TRUE)}).candidates.query("result == 'failed'")
    assert (list(rows.method), set(rows.station)) == (["manual-1", "manual-2"], {"SEAM"})
