"""Files from real projects: the right points or a true refusal, and never other points.

Run this file for the share of refusals in a long run.
"""

import gzip
import os
import random
import re
import tempfile
from collections import Counter
from pathlib import Path

import pytest
from dresses import dressed
from helpers import DATA, OUT, cli, refused, table
from reading import CRD, CSV, NAMES, SINEX, SP3, SSC, XYZ, read, text

from crosscheck import InputError

CASES = DATA / "cases" / "stations"
POINTS = [
    [3512001.1234, 2068002.2345, 4888003.3456],
    [3765004.4567, 1677005.5678, 4851006.6789],
    [3698007.7891, 2308008.8912, 4639009.9123],
]
ABC = ["AAAA", "BBBB", "CCCC"]
ORBITS = [[15001111.111, -12002222.222, 18003333.333], [-14001111.111, 13002222.222, -18003333.333]]
READ = {
    **dict.fromkeys(["colon-after-name.txt", "unknown-name-heading.csv"], (ABC, POINTS, "")),
    **dict.fromkeys(["percent-header.txt", "touching-sigmas.ssc"], (ABC, POINTS, "")),
    **dict.fromkeys(
        [
            *("header-shifted.txt", "time-column.csv", "rtklib-date.pos", "long-headings.csv"),
            *("spaced-header-comma-rows.txt", "numbers-above-header.txt", "decimal-year-first.txt"),
        ],
        (None, POINTS, ""),
    ),
    **dict.fromkeys(
        ["rinex-header.rnx", "blank-padded-epoch.snx", "stray-byte-in-comment.snx"],
        (ABC[:1], POINTS[:1], ""),
    ),
    "year-then-small-z.txt": (
        ["EQTR@1", "EQTR@2", "EQTR@3"],
        [[x, -6252002.2345, -9003.3456] for x in (1272001.1234, 1272001.2234, 1272001.3234)],
        "4 as x",
    ),
    "percent-header-repeated-names.txt": (["AAAA@1", "AAAA@2", "CCCC"], POINTS, "tagged"),
    "time-series.txyz2": (["AAAA@1", "AAAA@2", "AAAA@3"], POINTS, "tagged"),
    "free-remarks.apr": ([f"{name}_GPS" for name in ABC], POINTS, ""),
    "no-endsnx.snx": (ABC[:1], POINTS[:1], "%ENDSNX is missing"),
    "no-eof.sp3": (["G01", "G02"], ORBITS, "EOF is missing"),
    "text-after-eof.sp3": (["G01", "G02"], ORBITS, "after EOF"),
    "nines-for-missing.sp3": (["G01"], ORBITS[:1], "1 position(s)"),
    "blank-id.ssc": ([f"9999{n}S001" for n in "123"], POINTS, ""),
    "two-word-names.crd": (["PEAK NORTHSIDE", "PEAK SOUTHSIDE", "PEAK EAST"], POINTS, ""),
}
REFUSED = {
    "zone-easting-northing.csv": "grid coordinates",
    "no-stations.snx": "no STAX, STAY, STAZ",
}


def test_every_case_is_tried():
    assert {path.name for path in CASES.iterdir()} == {*READ, *REFUSED, "plane-xy-and-height.csv"}


@pytest.mark.parametrize("name", READ)
def test_cases_that_are_read(name):
    (names, xyz, notice), notices = READ[name], []
    stations = read((CASES / name).read_bytes(), notices=notices).stations
    assert (stations.names, stations.xyz.tolist()) == (names or stations.names, xyz)
    assert notice in " ".join(notices)


@pytest.mark.parametrize("name", REFUSED)
def test_cases_that_are_refused(name):
    refused(cli("report", "--stations", CASES / name), REFUSED[name])


def test_plane_coordinates_that_are_headed_x_y_z_are_read_and_doubted():
    result = cli("report", "--stations", CASES / "plane-xy-and-height.csv")
    assert list(table(OUT / "stations.csv").z_m) == [171.25, 305.5]
    assert "plane coordinates and a height" in result.stdout
    assert "orbits" not in result.stdout


def outcomes(seeds):
    for seed in seeds:
        data, xyz = dressed(random.Random(seed))
        try:
            yield seed, "right" if read(data).stations.xyz.tolist() == xyz else "misread"
        except InputError:
            yield seed, "refused"


@pytest.mark.once
def test_dressed_points_are_read_rightly_or_refused():
    found = dict(outcomes(range(400)))
    assert [seed for seed, outcome in found.items() if outcome == "misread"] == []
    assert Counter(found.values())["refused"] < 0.02 * len(found)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (text("", "{name} {x} {y} {z} {z} {x} {y}"), "several columns"),
        (text("name,X,Y,Z,a,b,c", "{name},1.5,2.5,3.5,{x},{y},{z}"), "do not make geocentric"),
        (text("", "{name};{x};0.01;{y};0.01;{z};0.01"), "from the columns beside them"),
        (text("id,north,east,up", "{name},{x},{y},{z}"), "look like geocentric"),
    ],
)
def test_a_hint_works_when_it_is_pasted(data, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(data)
    stations = read(data, columns=re.search(r"--columns (\S+)", str(refusal.value))[1]).stations
    assert (stations.names, stations.xyz.tolist()) == (NAMES, XYZ)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A 5591002.234 6324001.123 171.25", "grid coordinates"),  # as far out as an orbit
        ("A 500000.123 6358000.123 120.25", "grid coordinates"),  # as far out as the ground
        ("A 50.364 30.496 226.3", "degrees"),
        ("A 3512.888954 2068.979882 4888.903200", "kilometres"),
        ("A 1000000.123 1000000.456 1009000.789", "all the same"),
    ],
)
def test_other_coordinates_are_never_guessed_to_be_geocentric(row, cause):
    with pytest.raises(InputError, match=cause):
        read(row + "\n")


def test_a_title_does_not_head_two_columns_of_counts():
    data = text("Coordinates: X, Y, Z", "{name} 5900{n} {n} {x} {y} {z}", lambda v: f"{4 * v:.3f}")
    assert read(data).stations.xyz.tolist() == [[round(4 * c, 3) for c in p] for p in XYZ]


def test_whole_metres_are_told_from_a_sigma_by_its_decimals():
    stations = read("6378137,0,0,0.01\n0,6378137,0,0.01\n").stations
    assert stations.xyz.tolist() == [[6378137, 0, 0], [0, 6378137, 0]]


def test_a_lone_row_whose_zeros_are_dropped_is_read():
    assert read("GLSV,3512888.954,2068979.882,4888903.2\n").stations.xyz.tolist() == XYZ[:1]


def test_a_line_that_is_passed_over_is_counted():
    notices = []
    data = "Base: 3500000.0 2000000.0 4900000.0\n" + CSV.replace("CNIV", "P9,n/a,n/a,n/a\nCNIV")
    assert read(data, notices=notices).stations.names == NAMES
    assert "passed over 2 " in notices[0]


def rinex(name, xyz, version="2.11", hatanaka=False):
    records = [("1.0                 COMPACT RINEX FORMAT", "CRINEX VERS   / TYPE")] * hatanaka
    records += [(f"{version:>9}           OBSERVATION DATA", "RINEX VERSION / TYPE")]
    records += [("the MARKER NAME follows, \xff", "COMMENT"), (name, "MARKER NAME")]
    records += [("".join(f"{c:14.4f}" for c in xyz), "APPROX POSITION XYZ"), ("", "END OF HEADER")]
    return "".join(f"{text:60}{label}\n" for text, label in records).encode("latin-1")


def test_a_campaign_of_rinex_files_is_one_command(monkeypatch):
    monkeypatch.setattr("crosscheck.inputs.source.MAX_BYTES", 100_000)
    body = random.Random(0).randbytes(3_000_000)
    Path("day").mkdir()
    Path("day/a.21o").write_bytes(rinex("GLSV", XYZ[0]) + body)
    Path("day/b.crx.gz").write_bytes(gzip.compress(rinex("SULP", XYZ[1], "4.00", True) + body))
    Path("day/c.rnx").write_bytes(rinex("ROVER", [0, 0, 0], "3.05"))
    Path("day/notes.txt").write_text("It rained.\n")
    Path("CNIV.21o").write_bytes(rinex("", XYZ[2]))
    result = cli("report", "--stations", "day", "--stations", "CNIV.21o")
    stations = table(OUT / "stations.csv")
    assert (list(stations.station), stations.iloc[:, 1:4].values.tolist()) == (NAMES, XYZ)
    assert result.stderr.count("It is passed over") == 2
    assert "--stations day --stations CNIV.21o" in (OUT / "discrepancies.md").read_text("utf-8")
    refused(cli("report", "--stations", "day/c.rnx"), "only zeros")


@pytest.mark.parametrize(
    "data",
    [
        re.sub("STA[XYZ]|SOLUTION/ESTIMATE|%ENDSNX", lambda match: match[0].lower(), SINEX),
        SINEX.replace("  A    1 20", "         20").replace("m    2", "m     ")
        + "-- \nsent by mail\n",
        SSC.replace(" -", "-").replace(" 0.001", "0.001"),
        CRD.replace("  -", "-").replace("STATION NAME", "Station name"),
        SP3.replace("PG", "pg").replace("EOF", "eof"),
    ],
    ids=range(5),
)
def test_letter_case_blank_fields_and_touching_fields(data):
    assert read(data).stations.xyz.tolist() == XYZ


def test_fewer_epochs_than_declared_are_reported():
    read(SP3.replace(" 1 ORBIT", "96 ORBIT"), notices=(notices := []))
    assert "1 of the 96 epochs" in notices[0]


def test_an_unforeseen_error_exits_with_neither_0_nor_1(monkeypatch):
    monkeypatch.setattr("crosscheck.report.check.check", lambda *_: 1 / 0)
    result = cli("report")
    assert (result.exit_code, "ZeroDivisionError" in result.stderr) == (3, True)
    assert not OUT.exists()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        print(Counter(outcome for _, outcome in outcomes(range(100_000, 110_000))))
