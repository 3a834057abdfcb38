"""Every column of a report's CSV files, and `summary.json`, against `independent`."""

import hashlib
import platform
from collections import Counter

import independent
import numpy as np
import oracle
import pyproj
import pytest
from helpers import ROOT, close
from independent import ANGLES, ARCSECOND, RUNS, WITH_OFFSETS

from crosscheck import Ellipsoid
from crosscheck.judge import line_rounding


def assert_columns(found, expected):
    """`expected` has a dict for each row. A number comes with its tolerance."""
    assert set(found) == set(expected[0])
    assert len(found) == len(expected)
    for (_, row), wanted in zip(found.iterrows(), expected, strict=True):
        for column, value in wanted.items():
            if isinstance(value, str):
                assert row[column] == value, column
            else:
                number = float(row[column] if row[column] != "" else "nan")
                np.testing.assert_allclose(number, *value[:1], 0, value[1], err_msg=column)


def station_row(name, station, ellipsoid):
    row = {"station": name, "verdict": station.verdict}
    row["flags"] = "implausible-height" if station.flagged else ""
    row |= {f"{axis}_m": (value, 0) for axis, value in zip("xyz", station.xyz, strict=True)}
    for prefix, method in (("", "manual-1"), ("pyproj_", "pyproj")):
        B, L, H = station.found[method]
        row[f"{prefix}lat_deg"] = np.degrees(B), 1e-14
        row[f"{prefix}lon_deg"] = np.degrees(L), 1e-14
        row[f"{prefix}height_m"] = H, 1e-12
    for way, value in zip(("north", "east", "height"), station.delta, strict=True):
        row[f"d_{way}_m"] = value, 1e-12
    for n, trace in station.traces.items():
        row[f"iterations_{n}"] = len(trace) - 1, 0
        row[f"stop_{n}"] = "equal" if trace[-1] == trace[-2] else "cycle"
        row[f"predicted_factor_{n}"] = independent.factor(station.xyz, n, ellipsoid), 1e-15
        errors, seconds = station.trace_errors[n], [round(B / ARCSECOND, 4) for B in trace]
        stop = next(i for i in range(1, len(trace)) if seconds[i] == seconds[i - 1])
        row[f"iterations_1mm_{n}"] = next(i for i, e in enumerate(errors) if e <= 1e-3), 0
        row[f"iterations_rounded_{n}"] = stop, 0
        row[f"error_rounded_{n}_m"] = errors[stop], 1e-12
        before, after = (float(B - station.true[0]) for B in map(oracle.mpf, trace[:2]))
        is_clear = station.trace_errors[n][1] > 1000 * np.spacing(np.linalg.norm(station.xyz))
        row[f"observed_factor_{n}"] = after / before if is_clear else np.nan, 1e-15
    return row | {
        "referee_height_m": (float(station.true[2]), 1e-11),
        "manual_vs_pyproj_m": (station.apart, 1e-12),
        "manual_error_m": (station.manual, 1e-12),
        "pyproj_error_m": (station.pyproj, 1e-12),
    }


def variant_row(name, line, ellipsoid):
    """The manual's own rounding is not modelled. It is a few spacings of doubles."""
    origin, p1, p2 = line.ends
    distances = [np.linalg.norm(v) for v in (origin, p1 - origin, p2 - origin, p2 - p1)]
    rounding = 8 * np.spacing(max(distances))
    row = dict(zip(("variant", "origin", "p1", "p2"), [name, *line.names], strict=True))
    row |= {"verdict": line.verdict, "flags": "uses-flagged-station" if line.flagged else ""}
    lengths = {
        "d_s_m": line.delta["s"],
        "d_local_m": max(np.linalg.norm(line.delta[end]) for end in ("local1", "local2")),
        "d_direct_m": np.linalg.norm(line.delta["p2"]),
        "manual_vs_pyproj_m": line.apart,
    }
    for prefix, side in (("", "manual"), ("pyproj_", "pyproj")):
        found = line.found[side]
        lengths[f"{prefix}s_m"] = found["s"]
        lengths |= {f"{prefix}{axis}2_m": found["p2"][i] for i, axis in enumerate("xyz")}
        lengths[f"{side}_error_m"] = getattr(line, side)
        lengths[f"{side}_miss_m"] = np.linalg.norm(line.errors[side]["p2"])
        for angle in ANGLES:
            tolerance = np.degrees(rounding / line.levers[angle])
            row[f"{prefix}{angle}_deg"] = np.degrees(found[angle]), tolerance
    for angle in ANGLES:
        arcsecond = line.levers[angle] * ARCSECOND
        row[f"d_{angle}_arcsec"] = line.delta[angle] / arcsecond, rounding / arcsecond
    for end in "12":
        for i, axis in enumerate("xyz"):
            lengths[f"{axis}p{end}_m"] = line.found["manual"][f"local{end}"][i]
            lengths[f"d_{axis}p{end}_m"] = line.delta[f"local{end}"][i]
    sizes = line_rounding.Sizes(*distances, line.levers["a12"])
    row["proved_bound_m"] = line_rounding.bound(Ellipsoid.parse(ellipsoid), sizes).distance, 1e-15
    lengths["closure_m"] = line.closure
    row["origin_iterations"] = line.iterations, 0
    return row | {column: (value, rounding) for column, value in lengths.items()}


@pytest.mark.parametrize("name", RUNS)
def test_stations_csv(name):
    run = independent.run(name)
    expected = [station_row(*item, run.ellipsoid) for item in run.stations.items()]
    assert_columns(run.tables["stations"], expected)


@pytest.mark.parametrize("name", RUNS)
def test_variants_csv(name):
    run = independent.run(name)
    expected = [variant_row(*item, run.ellipsoid) for item in run.variants.items()]
    assert_columns(run.tables["variants"], expected)


@pytest.mark.parametrize("name", ["manual", "world-with-offsets"])
def test_iterations_csv(name):
    run = independent.run(name)
    expected = [
        {
            "station": name,
            "formula": (formula, 0),
            "iteration": (i, 0),
            "lat_deg": (np.degrees(B), 1e-14),
            "lat_rad": (B, 0),
            "error_m": (station.trace_errors[formula][i], 1e-12),
        }
        for name, station in run.stations.items()
        for formula, trace in station.traces.items()
        for i, B in enumerate(trace)
    ]
    assert_columns(run.tables["iterations"], expected)


def test_the_columns_keep_their_released_order():
    released = {
        "stations": "pyproj_lat_deg pyproj_lon_deg pyproj_height_m iterations_1mm_1 "
        "iterations_1mm_2 iterations_rounded_1 iterations_rounded_2 "
        "error_rounded_1_m error_rounded_2_m",
        "variants": "pyproj_s_m pyproj_a12_deg pyproj_a21_deg pyproj_z12_deg pyproj_z21_deg "
        "pyproj_x2_m pyproj_y2_m pyproj_z2_m proved_bound_m closure_m",
    }
    tables = independent.run("manual").tables
    for kind, later in released.items():
        first = (ROOT / "tests/data/format-1" / f"{kind}.csv").read_text("utf-8").split()[0]
        found = list(tables[kind])
        assert found[: first.count(",") + 1] == first.split(",")
        assert found[-len(later.split()) :] == later.split()
    assert " ".join(tables["iterations"]) == "station formula iteration lat_deg lat_rad error_m"


@pytest.mark.parametrize("name", RUNS)
def test_summary_json(name):
    run = independent.run(name)
    a, e2 = map(float, oracle.CONSTANTS[run.ellipsoid])
    assert [run.summary[key] for key in ("format", "holds", "passes")] == [1, *[run.size == 0] * 2]
    assert run.summary["settings"] == {
        "ellipsoid": run.ellipsoid,
        "a_m": a,
        "e2": e2,
        "tolerance_m": run.tolerance,
        "errata": False,
    }
    for kind, rows in (("stations", run.stations.values()), ("variants", run.variants.values())):
        assert Counter(run.summary["verdicts"][kind]) == Counter(row.verdict for row in rows)
        for side in ("manual", "pyproj"):
            worst = max(getattr(row, side) for row in rows)
            close(run.summary["worst_error_m"][kind][side], worst, atol=1e-8)


def test_the_offsets_bring_out_every_verdict():
    for kind in ("stations", "variants"):
        runs = map(independent.run, WITH_OFFSETS)
        rows = [row for run in runs for row in getattr(run, kind).values()]
        assert {row.verdict for row in rows} == {"agree", "manual-off", "pyproj-off", "both-off"}


def test_the_summary_names_its_input_and_its_software():
    summary = independent.run("manual").summary
    for kind in ("stations", "variants"):
        digest = hashlib.sha256((ROOT / "data" / f"{kind}.csv").read_bytes()).hexdigest()
        assert summary["inputs"][kind]["sha256"] == digest
        assert f"{kind} `{digest[:16]}…`" in independent.run("manual").page
    assert [summary["versions"][name] for name in ("python", "numpy", "pyproj", "proj")] == [
        *(platform.python_version(), np.__version__),
        *(pyproj.__version__, pyproj.proj_version_str),
    ]
