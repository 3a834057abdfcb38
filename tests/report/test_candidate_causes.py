"""Faulty converters on networks: a report names the true cause, or none. `-s` prints the counts."""

import re
import shlex
import shutil
from collections import Counter

import numpy as np
import pytest
from converting import HostHere, mine
from helpers import DATA, cli, report
from networks import NETWORKS, network

from crosscheck import compare

FORWARD, AER = "(lat,lon,h) -> x,y,z", "(east,north,up) -> azimuth,elevation,range"
ENU = "(x,y,z,lat0,lon0,h0) -> east,north,up"
FROM_BLH = "(lat,lon,h,lat0,lon0,h0) -> east,north,up"
# For each function: its signature, and words that every true cause has. Several causes can be true.
FAULTY = {
    "high_on_arrays": ("", "`h` is returned 100 m too large"),
    "high_up": ("", "`h` is returned 7 m too large"),
    "radians": ("", "gives radians"),
    "kilometres": ("", "`h` is returned in kilometres"),
    "swapped": ("", "results `lat` and `lon` are swapped"),
    "westward": ("", "(`lon` is returned|`y` is taken) with its sign reversed"),
    "axes_swapped": ("", "`lon` is returned as 90° minus|inputs `x` and `y` are swapped"),
    "arctangent": ("", "lost its quadrant, as from an arctangent"),
    "single": ("", "works in single precision"),
    "single_radians": ("-> lat_rad,lon_rad,h", "works in single precision"),
    "forward_in_single": (FORWARD, "works in single precision"),
    "rounded": ("", "too few digits"),
    "geocentric": ("", "`lat` is the geocentric latitude,"),
    "reduced": ("", "`lat` is the reduced latitude"),
    "no_iteration": ("", "`lat` is the latitude of the first approximation"),
    "krassovsky": ("", "give --ellipsoid krassovsky$"),
    "nameless": ("", r"a = 6378000.000\d m and 1/f = (290.00000|289.99999)"),
    "sphere": ("", "sphere of radius 6371000 m"),
    "geoid_removed": (FORWARD, "`h` is taken 43.5 m too low"),
    "rough_pi": (FORWARD, r"as if π were 3.14159(000\d*)?$"),
    "backsight": (AER, "`azimuth` is returned 180° off"),
    "tilted": (ENU, "horizon is based on the geocentric latitude$"),
    "transposed": (ENU, "matrix is transposed"),
    "only_turned": (ENU, "only rotates"),
    "from_the_target": (ENU, "origin and the target are exchanged"),
    "turned_at_the_target": (FROM_BLH, "horizon is based on the target"),
    "origin_at_sea_level": (
        "(x,y,z,x0,y0,z0) -> east,north,up",
        "origin's height is taken as zero",
    ),
    "one_origin_only": (ENU, "`up` is returned 1 m too large|`h0` is taken 1 m too low"),
}
WITHOUT_A_KNOWN_CAUSE = {
    "": """tipped_on_scalars one_norm shy_alone shy_together one_sign unmasked first_decides x_zero
        y_zero z_zero minus_zero diagonal near_45 sign_lost ridge biased southern_nan wound_up
        quadrant_twice one_step leaves nothing sleeps crashes vanishes floods""",
    FORWARD: "clipped normal_from_degrees lat_for_lon on_land european",
    ENU: "wrong_last_row origin_in_single first_origin_kept",
    FROM_BLH: "flat flat_without_cosine enu_on_land",
    AER: "blind_nearby",
}
for signature, names in WITHOUT_A_KNOWN_CAUSE.items():
    FAULTY |= dict.fromkeys(names.split(), (signature, None))


TIME_SERIES = np.random.default_rng(0).normal([3512888.954, 2068979.882, 4888903.2], 0.01, (20, 3))


@pytest.fixture(autouse=True)
def _quickly(monkeypatch):
    monkeypatch.setattr("crosscheck.converters.answers.Host", HostHere)
    shutil.copy(DATA / "converters.py", "mine.py")


def causes_by_name(result):
    found = re.findall(r"\*\*(\w+)\*\*: Cause: (.*)\.", result._repr_markdown_())
    return {name: clauses.split("; or, with the same effect, ") for name, clauses in found}


@pytest.mark.once
@pytest.mark.parametrize(
    ("name", "fewest_true"),
    [("manual", 28), ("far west", 26), ("site", 25), ("one origin", 23)],
)
def test_no_faulty_converter_gets_a_false_cause(name, fewest_true):
    candidates = {each: (getattr(mine, each), FAULTY[each][0]) for each in FAULTY}
    result = compare(*NETWORKS[name], errata=name == "manual", candidates=candidates)
    causes, outcomes = causes_by_name(result), {}
    for method in result._report.candidates:
        words, clauses = FAULTY[method.name][1], causes.get(method.name, [])
        outcomes[method.name] = "holds here" if method.holds else "no cause"
        if clauses:
            is_true = words and all(re.search(words, clause) for clause in clauses)
            outcomes[method.name] = "true" if is_true else "false"
    print(name, dict(Counter(outcomes.values())))
    assert {each: causes[each] for each in outcomes if outcomes[each] == "false"} == {}
    assert Counter(outcomes.values())["true"] >= fewest_true


def test_an_error_that_changes_with_latitude_is_not_called_an_offset_on_one_site():
    def with_a_wrong_n(x, y, z):
        lat, lon, height = mine.ok(x, y, z)
        return lat, lon, height + 72 * np.sin(np.radians(2 * lat)) ** 2

    result = compare(network(45, 11, 0.01, 6)[0], tolerance=1e-3, candidates={"It": with_a_wrong_n})
    assert (result.holds, causes_by_name(result)) == (False, {})


def test_where_two_causes_look_alike_the_sweep_that_is_printed_tells_them_apart():
    """West of 90° W, an arctangent is the same as an offset of 180°."""
    NETWORKS["far west"][0].to_csv("west.csv", index=False)
    page = report("--stations", "west.csv", "--candidate", "It=mine.py:arctangent", code=1)
    assert "Cause" not in page
    _, *words = shlex.split(re.search(r"may find it:\n\n    (.*)", page)[1])
    assert "lost its quadrant" in cli(*words, "--points", 600, "--lines", 0, code=1).stdout
    elsewhere = f"{DATA / 'converters.py'}:arctangent"
    page = report("--stations", "west.csv", "--candidate", elsewhere, code=1)
    assert "in that file's folder:\n\n    crosscheck sweep --candidate converters.py:" in page


@pytest.mark.parametrize("stations", [network(50, 30, 1, 2)[0], TIME_SERIES])
def test_an_ellipsoid_is_not_fitted_to_two_stations_or_to_one_place(stations):
    """Two parameters can give any error in B and H at one place."""

    def skewed(x, y, z):
        lat, lon, height = mine.ok(x, y, z)
        return lat + 1e-9, lon, height + 1e-4

    result = compare(stations, candidates={"It": skewed})
    assert (result.holds, causes_by_name(result)) == (False, {})
    assert "assert_accurate" in repr(result)
