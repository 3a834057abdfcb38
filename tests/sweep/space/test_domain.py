"""A stated domain: no input leaves it, its edges are tried, and a verdict names it."""

import math
import shutil
from itertools import product

import mpmath
import numpy as np
import oracle
import pandas as pd
import pytest
from converting import (
    PROBLEMS,
    causes,
    judged_by_name,
    judged_here,
    mine,
    plan_of,
    signature_of,
    sound,
    wrong_results,
)
from helpers import OUT, cli, close, refused, sweep, table
from mpmath import mpf

from crosscheck import InputError, ProjSolver
from crosscheck.converters.signature import read_signature
from crosscheck.ellipsoid import MANUAL
from crosscheck.sweep.space import sampling, special

FORWARD = "(lat,lon,h) -> x,y,z"
TO_ENU = "(lat,lon,h,lat0,lon0,h0) -> east,north,up"
NEARBY = {"lengths": (0, 100), "latitudes": (-80, 80), "tolerance": 0.01}
NOISE_M = 2e-8  # of this file's own sums in doubles


def random_domain(random):
    """Each limit is stated or not, and is wide or narrow. The origin, if fixed, lies within."""
    south = random.choice([-90, -33.3, 0, 50.2, 89.5])
    west = random.choice([-180, -25.7, 0, 170.1])
    low = random.choice([-500, 0, 120.3])
    limits = {
        "latitudes": (south, min(south + random.choice([0.01, 0.5, 38.1, 180]), 90)),
        "longitudes": (west, min(west + random.choice([0.01, 19.9, 200.3, 360]), 360)),
        "origin_heights": (low + 1, low + random.choice([30, 9000.7])),
        "lengths": [(0, 100), (7.3, 50), (0, 2e5), (300, 3e7)][random.integers(4)],
    }
    domain = {name: ends for name, ends in limits.items() if random.random() < 0.7}
    if random.random() < 0.25:
        domain["origin"] = [np.mean(limits[name]) for name in list(limits)[:3]]
    heights = (low, low + random.choice([50.1, 9000]))
    return domain | {"heights": heights, "tolerance": random.choice([1e-6, 1e-3, 0.5])}


def respelt(signature, random):
    """Perhaps in radians and kilometres, and perhaps with the origin as X, Y, Z."""
    inputs, _, results = signature.partition(" -> ")
    names = inputs.strip("()").split(",")
    if len(names) == 6 and random.random() < 0.4:
        names[3:] = ["x0", "y0", "z0"]
    if random.random() < 0.4:
        is_angle = [name.startswith(("lat", "lon", "azimuth", "zenith")) for name in names]
        names = [n + ("_rad" if angle else "_km") for n, angle in zip(names, is_angle, strict=True)]
    return names, f"({','.join(names)}) -> {results}"


class Spy:
    """It keeps its inputs. Its errors vary, so that the search goes on and presses on the edges."""

    def __init__(self):
        self.rows = []

    def __call__(self, *arguments):
        rows = np.column_stack(np.broadcast_arrays(*arguments))
        self.rows.append(rows)
        return np.sin(rows[:, 0]), np.cos(rows[:, 1]) + 1, np.sin(rows[:, 2]) + 1


def located(names, rows, origin):
    """B, L, H and X, Y, Z of the points under these three names, by the tests' own converters."""
    columns = [
        np.degrees(values) if name.endswith("_rad") else values * (1000 if "_km" in name else 1)
        for name, values in zip(names, rows.T, strict=True)
    ]
    if names[0].startswith("lat"):
        return np.array(columns), np.array(mine.forward(*columns))
    if not names[0].startswith("x"):
        system = "local" if names[0].startswith("north") else "polar"
        columns = sound(system, "geocentric", [*columns, *origin])
    return np.array(mine.ok(*columns)), np.array(columns)


def assert_within(names, rows, place, limits, tolerance):
    """B, L, H as they were given may touch a limit; any other point keeps a margin from it."""
    if names[0].startswith("lat"):
        for name, values, ends in zip(names, rows.T, limits, strict=True):
            scale = 180 / mpmath.pi if "_rad" in name else 1000 if "_km" in name else 1
            if ends:
                assert ends[0] <= mpf(values.min()) * scale, name
                assert mpf(values.max()) * scale <= ends[1], name
        for values, ends in zip(place, limits, strict=True):  # and after a conversion in doubles
            assert not ends or ends[0] <= values.min() <= values.max() <= ends[1]
        return
    (lat, lon, h), (latitudes, longitudes, heights) = place, limits
    gaps = []  # each with the widest margin that its range allows, in metres
    if heights:
        gaps.append((np.minimum(h - heights[0], heights[1] - h), np.ptp(heights) / 100))
    for end, side in zip(latitudes or (), (1, -1), strict=False):
        if abs(end) < 90:
            gaps.append(np.radians([(lat - end) * side, 0 * lat + np.ptp(latitudes) / 101]) * 6.4e6)
    if longitudes and longitudes[1] - longitudes[0] < 360:
        lon = (lon - longitudes[0]) % 360
        inside = np.minimum(lon, longitudes[1] - longitudes[0] - lon).clip(max=90)
        angles = np.radians([inside, 0 * lon + np.ptp(longitudes) / 101])
        gaps.append(np.sin(angles) * np.cos(np.radians(lat)) * 6.41e6)
    assert all((gap >= np.minimum(tolerance, widest) - NOISE_M).all() for gap, widest in gaps)


def inputs_in_a_random_domain(signature, random, seed):
    """The domain, and every input that a converter got. An empty domain is drawn again."""
    while True:
        domain, spy = random_domain(random), Spy()
        try:
            judged_here(spy, signature, calls="arrays", points=300, seed=seed, **domain)
            return domain, np.vstack(spy.rows)
        except InputError as refusal:
            if "the domain is empty" not in str(refusal):
                raise


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.once) for seed in range(2, 24))]
)
def test_no_input_ever_leaves_the_domain(seed):
    """Not a probe, a special point, a step of the search, a simple input, nor a rounding error."""
    random = np.random.default_rng(seed)
    names, signature = respelt(signature_of(*PROBLEMS[seed * 5 % 12]), random)
    domain, rows = inputs_in_a_random_domain(signature, random, seed)
    tolerance = domain["tolerance"]
    assert len(rows) > 1000
    sides = domain.get("latitudes"), domain.get("longitudes")

    origin = origin_xyz = None
    if "origin" in domain:
        origin = np.outer(domain["origin"], np.ones(len(rows)))
        origin_xyz = np.array(mine.forward(*origin))
    if len(names) == 6:
        fixed, (origin, origin_xyz) = origin_xyz, located(names[3:], rows[:, 3:], None)
        if fixed is None:
            limits = (*sides, domain.get("origin_heights"))
            assert_within(names[3:], rows[:, 3:], origin, limits, tolerance)
        else:
            close(origin_xyz, fixed, atol=NOISE_M)

    length = None
    if names[0].startswith(("north", "range")):
        length = np.linalg.norm(rows[:, : 3 if "north" in names[0] else 1], axis=1)
        length *= 1000 if "_km" in names[0] else 1
    if length is None or origin is not None:
        place, xyz = located(names[:3], rows[:, :3], origin)
        assert_within(names[:3], rows[:, :3], place, (*sides, domain["heights"]), tolerance)
        if origin is not None:
            length = np.linalg.norm(xyz - origin_xyz, axis=0)
    if length is not None and "lengths" in domain:
        shortest, longest = domain["lengths"]
        margin = min(tolerance, (longest - shortest) / 100)
        assert length.max() <= longest - margin + NOISE_M
        assert shortest == 0 or length.min() >= shortest + margin - NOISE_M


@pytest.mark.parametrize(
    ("column", "good", "domain"),
    [
        (2, (49, 51), {"heights": (0, 100)}),
        (2, (1.5, 100), {"heights": (0, 100)}),
        (0, (50.00002, 50.00098), {"latitudes": (50, 50.001)}),
        (1, (30.00002, 30.00098), {"longitudes": (30, 30.001)}),
        (0, (-80, 80), {"longitudes": (30, 30.001)}),  # the meridians are 50 m apart at 63°
    ],
)
def test_a_coarse_tolerance_hides_no_more_than_a_hundredth_of_a_range(column, good, domain):
    def convert(x, y, z):
        place = lat, lon, h = mine.ok(x, y, z)
        return lat, lon, h + 1e4 * ((place[column] < good[0]) | (place[column] > good[1]))

    _, judgement = judged_here(convert, calls="arrays", tolerance=50, points=300, **domain)
    close(judgement.record.worst.error, 1e4, atol=1e-6)


def test_nor_of_the_lengths():
    def convert(north, east, up):
        length = np.sqrt(north**2 + east**2 + up**2)
        return length + 1e4 * (length > 98)

    options = {"calls": "arrays", "tolerance": 50, "points": 300, "lengths": (0, 100)}
    _, judgement = judged_here(convert, "(north,east,up) -> range", **options)
    close(judgement.record.worst.error, 1e4, atol=1e-6)


@pytest.mark.parametrize(
    ("named", "options", "said", "unsaid"),
    [
        ("ok", {"heights": (0, 100), "tolerance": 50}, ["heights were left out", "1 %"], "judged"),
        ("ok(x,y,z) -> lat,lon", {}, ["not tested on h"], "edges"),
        (f"forward{FORWARD}", {"heights": (0, 100)}, ["only on arrays"], "edges"),
    ],
)
def test_a_verdict_says_what_was_left_out(named, options, said, unsaid):
    verdict = judged_by_name(named, calls="arrays", points=300, **options)[0].splitlines()[0]
    assert all(words in verdict for words in ["holds", *said])
    assert unsaid not in verdict


def test_the_edges_and_corners_are_special_points():
    limits = (34.5, 72.25), (170.5, 190.75), (-12.5, 2345.0)
    plan = plan_of(latitudes=limits[0], longitudes=limits[1], heights=limits[2])
    given = special.inputs(plan.regions(read_signature(FORWARD).problem)["custom"])
    assert set(product(*limits)) <= set(map(tuple, given.tolist()))
    for column, ends in enumerate(limits):  # and on each edge, the others take ordinary values
        for end in ends:
            assert len(np.unique(given[given[:, column] == end], axis=0)) > 16
    plan = plan_of(lengths=(3, 250))
    region = plan.regions(read_signature("(north,east,up) -> azimuth").problem)["surface"]
    lengths = np.linalg.norm(special.inputs(region)[:, :3], axis=1)
    close([lengths.min(), lengths.max()], [3, 250], atol=2e-6)


@pytest.mark.parametrize(
    ("named", "options", "words"),
    [
        (f"on_land{FORWARD}", {"heights": (0, 9000)}, "heights 0 … 9 km"),
        ("single_radians(x,y,z) -> lat_rad,lon_rad,h", {"tolerance": 5}, "holds to 5 m"),
        (
            f"european{FORWARD}",
            {"latitudes": (34, 72), "longitudes": (-25, 45)},
            "on latitudes 34° … 72°, longitudes -25° … 45°, heights",
        ),
        (
            f"enu_on_land{TO_ENU}",
            {"heights": (-500, 9000), "origin_heights": (-500, 9000)},
            "origins' heights -500 m … 9 km",
        ),
        (f"flat{TO_ENU}", NEARBY | {"bands": ",".join(sampling.BANDS)}, "lengths 0 … 100 m"),
        (
            "ok",
            {"origin": (50.4, 30.5, 180), "lengths": (0, 1000)},
            "on lengths 0 … 1 km from the origin 50.4° 30.5° 180 m, heights -820 m … 1.18 km",
        ),
        (f"clipped{FORWARD}", {}, "longitudes -180° … 180°"),
    ],
)
def test_a_converter_holds_where_it_is_meant_to_and_is_told_where(named, options, words):
    text, judgement = judged_by_name(named, calls="arrays", **options)
    assert not judgement.verdict.off
    assert words in text.splitlines()[0]


def test_a_fault_stands_out_in_the_domain():
    _, judgement = judged_by_name(f"flat_without_cosine{TO_ENU}", calls="arrays", **NEARBY)
    close(judgement.verdict.errors().largest, 100 * (1 / np.cos(np.radians(80)) - 1), atol=1)
    assert (wrong_results(judgement), causes(judgement)) == (["east"], "")
    _, judgement = judged_by_name(f"clipped{FORWARD}", calls="arrays", longitudes=(0, 360))
    (limit,) = judgement.hints.limits
    assert limit.quantity == "lon"
    close([limit.low, limit.high], [180, np.inf], atol=0.1)


@pytest.mark.skipif(not shutil.which("cct"), reason="PROJ's cct is not installed")
@pytest.mark.parametrize(("lat", "code"), [(50.4, 0), (50.40001, 1)])
def test_a_program_with_its_origin_on_the_command_line(lat, code):
    cct = f"cct -d 6 +proj=topocentric +ellps=WGS84 +lat_0={lat} +lon_0=30.5 +h_0=180"
    _, page = sweep(
        *("--program", f"x,y,z,0 | {cct} | east,north,up", "--origin", 50.4, 30.5, 180),
        *("--ellipsoid", "wgs84", "--tolerance", 1e-3, "--bands", "surface"),
        code=code,
    )
    assert "the origin 50.4° 30.5° 180 m" in page
    assert "--origin 50.4 30.5 180.0" in page


def test_the_manual_and_its_lines_keep_to_the_domain_too():
    limits = "--latitudes", 44, 53, "--longitudes", 170, 190, "--lengths", 2, 5000
    result = cli("sweep", "--points", 900, "--lines", 400, *limits, "--origin-heights", 0, 2000)
    assert result.exit_code == 0
    words = "latitudes 44° … 53°, longitudes 170° … 190°, heights -5 km … 7 km"
    assert words in result.stdout
    rows, lines = table(OUT / "sweep.csv"), table(OUT / "sweep-lines.csv")
    assert set(rows.band) == {"surface"}
    assert rows.domain[0].startswith(words)
    assert list(dict.fromkeys(lines.baseline)) == ["1 m to 1 km", "1 km to 1000 km", "special"]
    start, end = (lines[[f"worst_{axis}{n}_m" for axis in "xyz"]].to_numpy() for n in "a2")
    assert pd.Series(np.linalg.norm(end - start, axis=1)).between(2, 5000).all()
    for xyz in (*rows[["worst_x_m", "worst_y_m", "worst_z_m"]].to_numpy(), *start, *end):
        lat, lon, _ = oracle.geodetic(xyz)
        assert 44 < math.degrees(lat) < 53
        assert 170 < math.degrees(lon) % 360 < 190
    assert (OUT / "sweep.md").read_text("utf-8").startswith("# Accuracy over the stated domain")


def test_a_range_with_no_width_is_kept_as_nearly_as_doubles_allow():
    spy = Spy()
    judged_here(spy, calls="arrays", latitudes=(45, 45), heights=(5, 5), points=100)
    lat, _, height = ProjSolver(MANUAL).to_geodetic(np.vstack(spy.rows))
    close((lat - math.pi / 4) * MANUAL.a, 0, atol=1e-7)
    close(height, 5, atol=1e-7)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--latitudes", 50, 40], "impossible latitudes"),
        (["--latitudes", 0, 91], "impossible latitudes"),
        (["--latitudes", "nan", 1], "impossible latitudes"),
        (["--longitudes", 170, -170], "write 170 190"),
        (["--longitudes", -180, 360], "at most one turn"),
        (["--lengths", -1, 5], "impossible lengths"),
        (["--origin-heights", 5, 1], "impossible origin heights"),
        (["--origin-heights", -7e6, 0], "core"),
        (["--origin", 95, 0, 0], "impossible origin"),
        (["--origin", 10, 0, 0, "--latitudes", 34, 72], "the domain is empty"),
        (["--bands", "gnss", "--lengths", 0, 100], "the domain is empty"),
        (
            ["--latitudes", 1, 2, "--longitudes", 1, 2, "--heights", 0, 9, "--lengths", 1e6, 2e6],
            "the domain is empty",
        ),
        (["--candidate", "mine.py:enu(x,y,z) -> east,north,up"], "--origin B L H"),
        (["--candidate", "mine.py:f(x,y,z,x0,y0,z0) -> up", "--origin", 90, 0, 0], "at a pole"),
    ],
)
def test_an_impossible_or_empty_domain_is_refused(words, message):
    refused(cli("sweep", *words), message)
    assert not OUT.exists()
