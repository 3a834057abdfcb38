"""Candidates for other conversions than X, Y, Z to B, L, H, at the stations and on the variants."""

import json
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pymap3d
import pyproj
import pytest
from converting import PROBLEMS, TOPOCENTRIC, HostHere, mine, signature_of, sound
from helpers import OUT, cli, close, refused, rendered, report, table
from networks import NETWORKS
from pages import cells, lengths

from crosscheck import InputError, compare

ENU = "(x,y,z,lat0,lon0,h0) -> east,north,up"
PYMAP3D = {
    "ecef2enu": ENU,
    "ecef2aer": "(x,y,z,lat0,lon0,h0) -> azimuth,elevation,range",
    "enu2ecef": "(east,north,up,lat0,lon0,h0) -> x,y,z",
    "geodetic2ecef": "(lat,lon,h) -> x,y,z",
}
STATIONS, VARIANTS = NETWORKS["south-west"]
XYZ = STATIONS.set_index("station")


@pytest.fixture
def here(monkeypatch):
    monkeypatch.setattr("crosscheck.converters.answers.Host", HostHere)


def variants(*rows):
    return pd.DataFrame([row.split() for row in rows], columns=["variant", "origin", "p1", "p2"])


def by_pyproj(origin, point):
    """East, north and up."""
    x0, y0, z0 = XYZ.loc[origin]
    pipeline = f"+proj=topocentric +ellps=WGS84 +X_0={x0} +Y_0={y0} +Z_0={z0}"
    return pyproj.Transformer.from_pipeline(pipeline).transform(*XYZ.loc[point])


@pytest.mark.usefixtures("here")
@pytest.mark.parametrize("network", ["manual", "south-west"])
def test_pymap3d_holds(network):
    candidates = {name: (getattr(pymap3d, name), text) for name, text in PYMAP3D.items()}
    options = {"ellipsoid": "wgs84", "errata": network == "manual", "strict": True}
    result = compare(*NETWORKS[network], candidates=candidates, **options)
    assert result.holds
    assert list(result.candidate_variants.result) == ["holds"] * 3 * len(result.variants)
    own = result.candidates.query("method == 'geodetic2ecef'")
    assert set(own.result) == {"holds"}
    close(own[["x_m", "y_m", "z_m"]], result.stations[["x_m", "y_m", "z_m"]], atol=1e-8)


def test_the_command_writes_the_values_that_were_returned_and_shows_the_worst_rows():
    STATIONS.to_csv("s.csv", index=False)
    VARIANTS.to_csv("v.csv", index=False)
    Path("mine.py").write_text(
        "import pymap3d\ndef f(*given):\n    east, north, up = pymap3d.ecef2enu(*given)\n"
        "    return north / 1000, east, -up - 1e-8 * abs(east)\n"
    )
    named = "<b>=mine.py:f(x,y,z,lat0,lon0,h0) -> north_km,east,down"
    words = "--stations", "s.csv", "--variants", "v.csv", "--ellipsoid", "wgs84"
    page = report(*words, "--candidate", named, code=1)
    rows = table(OUT / "candidate-variants.csv")
    assert list(rows)[:4] == ["variant", "method", "error_m", "result"]
    errors = []
    for point in ("p1", "p2"):
        east, north, up = np.transpose(list(map(by_pyproj, VARIANTS.origin, VARIANTS[point])))
        errors.append(1e-8 * abs(east))
        close(rows[f"{point}_north_km"], north / 1000, atol=1e-10)
        close(rows[[f"{point}_east_m", f"{point}_down_m"]].T, [east, -up - errors[-1]], atol=1e-7)
    close(rows.error_m, np.max(errors, axis=0), atol=1e-7)

    worst = np.argsort(-np.max(errors, axis=0))[:5]
    shown = cells(page, "error at P₁")
    assert [row[1:5] for row in shown] == VARIANTS.iloc[worst].to_numpy().tolist()
    close([lengths(" | ".join(row[5:7])) for row in shown], np.transpose(errors)[worst], atol=6e-5)
    end = "₁₂"[np.argmax(errors, axis=0)[worst[0]]]
    assert f"at P{end} of variant {VARIANTS.variant[worst[0]]}:" in page
    assert "<b>" not in rendered(page)
    assert json.loads((OUT / "summary.json").read_text("utf-8"))["candidates"] == {"<b>": False}
    assert not (OUT / "candidates.csv").exists()
    report(*words)
    assert not (OUT / "candidate-variants.csv").exists()


@pytest.mark.usefixtures("here")
def test_an_error_of_4_mm_at_one_origin_is_found_in_that_row_alone():
    lat = pymap3d.ecef2geodetic(*XYZ.loc["S7"])[0]

    def planted(x, y, z, lat0, lon0, h0):
        return pymap3d.ecef2enu(x, y, z, lat0, lon0, h0 + 0.004 * (abs(lat0 - lat) < 1e-9))

    result = compare(STATIONS, VARIANTS, ellipsoid="wgs84", candidates={"It": (planted, ENU)})
    rows = result.candidate_variants
    assert (result.holds, list(rows.variant[rows.result != "holds"])) == (False, ["V7"])
    close(rows.error_m, 0.004 * (rows.variant == "V7"), atol=1e-8)
    assert "does not hold to 1 µm on 1 of 12 variants" in repr(result)
    assert "Cause" not in repr(result)


@pytest.mark.usefixtures("here")
def test_every_conversion_is_judged():
    def converter(source, result, shift):
        def convert(*given):
            first, second, third = sound(source, result, given)
            return first, second, third + shift

        return convert, signature_of(source, result)

    candidates = {
        f"{source} {result} {shift}": converter(source, result, shift)
        for source, result in PROBLEMS
        for shift in (0, 1e-5)
    }
    found = compare(STATIONS, VARIANTS, candidates=candidates)
    for name in candidates:
        source, result, shift = name.split()
        has_origin = source in TOPOCENTRIC or result in TOPOCENTRIC
        rows = found.candidate_variants if has_origin else found.candidates
        assert list(rows.result[rows.method == name]) == ["holds" if shift == "0" else "off"] * 12


def test_a_point_is_not_tried_at_its_own_origin_or_where_its_horizon_is_not_defined():
    lock, seen = threading.Lock(), set()  # a lock cannot be copied, so it runs in this process

    def convert(x, y, z, x0, y0, z0):
        seen.add((float(x0), float(x)) if lock else None)
        return mine.enu(x, y, z, *mine.ok(x0, y0, z0))

    others = pd.DataFrame({"station": ["POLE", "CORE"], "x": [0, 9], "y": 0, "z": [6356800, 0]})
    lines = variants("1 S0 S0 S1", "2 S2 S2 S2", "3 POLE S0 S1", "4 CORE S0 S1", "5 S3 S4 S3")
    candidates = {"It": (convert, "(x,y,z,x0,y0,z0) -> east,north,up")}
    with pytest.warns(UserWarning, match="centre"):
        result = compare(pd.concat([STATIONS, others]), lines, candidates=candidates)
    assert seen == {(XYZ.x.S0, XYZ.x.S1), (XYZ.x.S3, XYZ.x.S4)}
    rows = result.candidate_variants
    assert list(rows.result) == ["holds", "undefined", "undefined", "undefined", "holds"]
    assert list(rows.p1_up_m.notna()) == [False, False, False, False, True]
    assert result.holds
    assert "Not checked: It at variants 2 and 3" in repr(result)


@pytest.mark.once
def test_an_exception_a_hang_and_a_crash_fail_only_their_own_rows(monkeypatch):
    monkeypatch.setattr("crosscheck.cli.options.TIMEOUT", 2.0)
    STATIONS.to_csv("s.csv", index=False)
    variants(*(f"{n} S0 S0 S{n}" for n in range(1, 6))).to_csv("v.csv", index=False)
    Path("bad.py").write_text(
        "import os, time, pymap3d\ndef f(x, *others):\n"
        f"    if float(x) == {XYZ.x.S1}: raise ValueError('no')\n"
        f"    if x == {XYZ.x.S3}: time.sleep(600)\n"
        f"    if x == {XYZ.x.S4}: os._exit(7)\n"
        "    return pymap3d.ecef2enu(x, *others)\n"
    )
    words = "--stations", "s.csv", "--variants", "v.csv", "--ellipsoid", "wgs84"
    page = report(*words, "--candidate", f"bad.py:f{ENU}", code=1)
    results = table(OUT / "candidate-variants.csv").result
    assert list(results) == ["failed", "holds", "failed", "failed", "holds"]
    assert "It fails at variants 1, 3 and 4. At 1, it raises ValueError: no." in page


def test_without_a_baseline_the_message_says_how_to_give_one():
    STATIONS.to_csv("s.csv", index=False)
    result = cli("report", "--stations", "s.csv", "--candidate", f"pymap3d:ecef2enu{ENU}")
    refused(result, "needs a baseline", "--variants FILE")
    assert not OUT.exists()
    with pytest.raises(InputError, match="variants="):
        compare(STATIONS, variants("1 S0 S0 S0"), candidates={"It": (pymap3d.ecef2enu, ENU)})


@pytest.mark.usefixtures("here")
def test_the_stations_are_solved_once(monkeypatch):
    sizes, solve = [], pyproj.Transformer.transform

    def counting(self, x, *others, **options):
        sizes.append(np.size(x))
        return solve(self, x, *others, **options)

    monkeypatch.setattr(pyproj.Transformer, "transform", counting)
    compare(STATIONS)
    alone = sum(sizes)
    compare(STATIONS, candidates={"It": mine.ok})
    assert sum(sizes) == 2 * alone > 0
