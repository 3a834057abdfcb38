"""`crosscheck matrix`."""

import dataclasses
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, OUT, ROOT, XYZ, cli, close, refused, report, table
from pages import cells

from crosscheck.matrix.compare import compare
from crosscheck.matrix.runs import read_runs


@pytest.fixture
def runs():
    """Two copies of a run as format 1 stored it. Every later release must read it."""
    return [Path(shutil.copytree(DATA / "format-1", name)) for name in ("one", "two")]


def page():
    return Path("reports/matrix.md").read_text("utf-8")


def edit_summary(run, change):
    summary = json.loads((run / "summary.json").read_text("utf-8"))
    change(summary)
    (run / "summary.json").write_text(json.dumps(summary))


def edit_row(path, row, **changes):
    frame = table(path)
    for column, change in changes.items():
        frame.loc[row, column] = change(frame.loc[row, column])
    frame.to_csv(path, index=False)


def test_equal_runs_differ_in_nothing_and_an_absent_python_is_not_run(runs):
    assert cli("matrix", *runs, "--expect", "3.11,3.1,3.14").exit_code == 0
    assert "No value, count or verdict differs." in page()
    assert page().count("14 agree, 1 pyproj-off") == 2
    assert [row.split("|")[2].strip() for row in page().splitlines() if "not run" in row] == [
        "3.1",
        "3.14",
    ]


def test_a_stored_run_compares_with_a_fresh_one_of_the_same_rows(runs):
    Path("s.csv").write_bytes((ROOT / "data" / "stations.csv").read_bytes().replace(b"\n", b"\r\n"))
    cli(
        "report",
        "--stations",
        "s.csv",
        "--variants",
        ROOT / "data" / "variants.csv",
        "--out",
        "new",
        code=0,
    )
    assert cli("matrix", runs[0], "new").exit_code == 0
    rows = [row for row in page().splitlines() if row.startswith(("| one ", "| new "))]
    assert [("15 agree" in row, "manual-off" in row) for row in rows] == [(True, False)] * 2


def test_differences_are_listed_with_their_size_and_side(runs):
    stations, variants = runs[1] / "stations.csv", runs[1] / "variants.csv"
    edit_row(stations, 0, height_m=lambda h: h + 2e-7, d_height_m=lambda d: d + 2e-7)
    edit_row(stations, 1, d_north_m=lambda d: d + 3e-8)
    edit_row(stations, 2, iterations_2=lambda _: 9, stop_2=lambda _: "cycle")
    edit_row(variants, 0, d_z12_arcsec=lambda d: d + 1e-7)  # 187 969 m × 1e-7″ = 91 nm
    assert cli("matrix", *runs).exit_code == 0
    rows = [[cell.strip() for cell in row.split("|")[1:-1]] for row in page().splitlines()]
    found = {row[0]: row[1:] for row in rows if len(row) == 5 and row[0][:3] in ("sta", "var")}
    assert found.keys() == {"station GLSV", "station SULP", "station CNIV", "variant 1"}
    assert found["station GLSV"] == ["same", "same", "200 nm", "≈0"]
    assert found["station SULP"][2:] == ["0", "30 nm"]
    assert found["station CNIV"][0].endswith("/9 cycle in two")
    assert found["variant 1"][2:] == ["0", "91 nm"]
    lead = page().split("\n\n")[1]
    assert all(words in lead for words in ("stops differ on 1 row", "200 nm", "manual's", "GLSV"))


def test_rows_that_differ_in_the_last_bits_are_counted_and_not_listed(runs):
    edit_row(runs[1] / "stations.csv", 1, d_north_m=lambda d: d + 2e-9)
    edit_row(runs[1] / "variants.csv", 0, d_s_m=lambda d: d + 1e-10)
    result = cli("matrix", *runs, code=0)
    assert all(words in result.stdout for words in ("No iteration", "2 nm", "pyproj's", "SULP"))
    differences = page().partition("## Differences")[2].partition("## Settings")[0]
    assert ("2 rows" in differences, "2 nm" in differences, "|" in differences) == (
        True,
        True,
        False,
    )


def test_pyprojs_own_values_are_compared_where_every_run_stores_them():
    cli("report", "--out", "one", code=0)
    edit_row(shutil.copytree("one", Path("two")) / "variants.csv", 2, pyproj_x2_m=lambda x: x + 0.5)
    said = cli("matrix", "one", "two", code=0).stdout
    assert all(words in said for words in ("0.5 m", "pyproj's", "variant 3"))


def test_a_run_that_does_not_hold_by_its_summary_fails_the_matrix(runs):
    edit_summary(runs[1], lambda summary: summary.update(holds=False))
    assert cli("matrix", *runs).exit_code == 1


def test_a_run_that_does_not_pass_fails_the_matrix(runs):
    edit_summary(runs[1], lambda summary: summary.update(passes=False))
    assert cli("matrix", *runs, code=1).stdout.startswith("The run's own report fails in 1 of 2")


@pytest.mark.parametrize(("kind", "name"), [("station", "POLV"), ("variant", "10")])
def test_pyproj_beyond_its_expected_error_fails_a_run_that_was_stored_without_passes(
    runs, kind, name
):
    path = runs[1] / f"{kind}s.csv"
    edit_row(path, 9, pyproj_error_m=lambda _: 0.5, verdict=lambda _: "pyproj-off")
    edit_summary(
        runs[1], lambda s: s["verdicts"][f"{kind}s"].update({"agree": 14, "pyproj-off": 1})
    )
    shown = cli("matrix", *runs, code=1).stdout
    assert shown.startswith("pyproj is beyond its expected error in 1 of 2 runs: two.")
    expected = "2.7 µm" if kind == "station" else "8[56] nm"
    assert re.search(f"PROJ 9.* at {kind} {name}: expected {expected}, observed 0.5 m", page())


def test_a_manual_that_fails_in_one_run_fails_the_matrix(runs):
    edit_row(runs[1] / "variants.csv", 3, verdict=lambda _: "manual-off", s_m=lambda _: None)
    edit_summary(
        runs[1], lambda s: s["verdicts"]["variants"].update({"agree": 14, "manual-off": 1})
    )
    assert cli("matrix", *runs).exit_code == 1
    assert "**The manual fails** in 1 of 2 runs: two." in page()
    assert "agree in one; manual-off in two" in page()


@pytest.mark.parametrize(
    ("words", "difference"),
    [
        (["--errata"], "errata (not applied against applied)"),
        (["--tolerance", "0.001"], "tolerance (1e-06 m against 0.001 m)"),
        (["--ellipsoid", "wgs84"], "ellipsoid"),
        (["--stations", DATA / "edges.csv"], "differ in stations"),
        (["--stations", ROOT / "data" / "stations.csv"], "differ in variants"),
    ],
)
def test_unlike_runs_are_refused(runs, words, difference):
    cli("report", *words, "--out", "other", code=0)
    refused(cli("matrix", runs[0], "other"), difference)
    assert not Path("reports").exists()


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("summary.json", lambda data: data[:50], "damaged"),
        ("summary.json", lambda _: b"[]", "damaged"),
        ("summary.json", lambda data: data.replace(b"settings", b"x"), "missing"),
        ("summary.json", lambda data: data.replace(b'"format": 1', b'"format": 2'), "Upgrade"),
        ("stations.csv", lambda data: data[:2000], "damaged"),
        ("stations.csv", lambda data: data.replace(b"GLSV", b"KYIV"), "missing ('GLSV')"),
        ("variants.csv", lambda data: data.replace(b"\n15,", b"\n16,"), "rows of their CSV"),
        ("variants.csv", lambda _: b"", "damaged"),
    ],
)
def test_damaged_runs_are_refused(runs, name, damage, message):
    (runs[1] / name).write_bytes(damage((runs[1] / name).read_bytes()))
    refused(cli("matrix", *runs), message)


def test_a_missing_run_is_refused(runs):
    refused(cli("matrix", runs[0], "absent"), "absent", "cannot be read")


# Every stored value, against a known change


def changed(kind, is_format_1, **changes):
    """The one difference between a run and a copy whose row 2 has these numbers added."""
    folder = DATA / "format-1" if is_format_1 else ROOT / "reports"
    (run,) = read_runs([folder])
    rows = run.tables[kind].copy()
    for column, change in changes.items():
        rows.loc[2, column] += change
    copy = dataclasses.replace(run, tables=run.tables | {kind: rows})
    (difference,) = compare([run, copy], []).differences
    return difference


def values():
    """Each value's columns, with the change of each that moves it by a millimetre."""
    station, line = (table(DATA / f"{kind}.csv").iloc[2] for kind in ("stations", "variants"))
    radius, axis = np.linalg.norm(list(station[XYZ])), np.hypot(station.x_m, station.y_m)
    yield "station", "lat_deg", np.degrees(1e-3 / radius), "d_north_m", 1e-3
    yield "station", "lon_deg", np.degrees(1e-3 / axis), "d_east_m", 1e-3
    yield "station", "height_m", 1e-3, "d_height_m", 1e-3
    for name in ("s", "xp1", "yp1", "zp1", "xp2", "yp2", "zp2"):
        yield "variant", f"{name}_m", 1e-3, f"d_{name}_m", 1e-3
    for name in ("a12", "a21", "z12", "z21"):
        lever = line.s_m * (np.sin(np.radians(line.z12_deg)) if name[0] == "a" else 1)
        degrees = np.degrees(1e-3 / lever)
        yield "variant", f"{name}_deg", degrees, f"d_{name}_arcsec", degrees * 3600


@pytest.mark.parametrize(("kind", "column", "step", "delta", "delta_step"), list(values()))
def test_the_spread_of_each_value_of_each_side(kind, column, step, delta, delta_step):
    """The manual moves by 2 mm and pyproj by −3 mm, so their difference by 5 mm."""
    found = changed(kind, True, **{column: 2 * step, delta: 5 * delta_step})
    close([found.manual, found.pyproj], [2e-3, 3e-3], atol=1e-8)
    if "p1" not in column and "p2" not in column:
        found = changed(kind, False, **{column: 2 * step, f"pyproj_{column}": -3 * step})
        close([found.manual, found.pyproj], [2e-3, 3e-3], atol=1e-8)


@pytest.mark.parametrize("column", ["x2_m", "y2_m", "z2_m"])
def test_the_spread_of_the_direct_problem(column):
    found = changed("variant", False, **{column: 2e-3, f"pyproj_{column}": -3e-3})
    close([found.manual, found.pyproj], [2e-3, 3e-3], atol=1e-9)
    found = changed("variant", True, **{column: -2e-3, "pyproj_miss_m": 3e-3})
    close([found.manual, found.pyproj], [2e-3, 3e-3], atol=1e-9)


def test_an_angle_goes_the_short_way_round_and_a_missing_value_is_infinitely_far():
    half_way = changed("variant", True, a12_deg=179.9).manual
    close(changed("variant", True, a12_deg=-180.1).manual, half_way, atol=1e-6)
    close(half_way, np.radians(179.9) * 194001.486 * np.sin(np.radians(94.57739)), atol=0.1)
    assert changed("station", True, height_m=np.nan).manual == np.inf


@pytest.mark.parametrize("kind", ["station", "variant"])
@pytest.mark.parametrize(("spacings", "is_slight"), [(7.5, True), (8, True), (8.5, False)])
def test_the_last_bits_are_8_spacings_of_doubles(kind, spacings, is_slight):
    column = "height_m" if kind == "station" else "s_m"
    assert changed(kind, False, **{column: spacings * 2.0**-30}).is_in_the_last_bits == is_slight


def test_a_row_that_no_run_judges_does_not_differ():
    Path("s.csv").write_text("station,x,y,z\nA,6378137,0,0\nZERO,0,0,0\n")
    report("--stations", "s.csv")
    assert "No value differs" in cli("matrix", OUT, OUT, "--out", "m", code=0).stdout
    assert [row[0] for row in cells(Path("m/matrix.md").read_text("utf-8"), "PROJ")] == [
        *("reports (1)", "reports (2)")
    ]


def test_the_most_serious_rows_come_first_and_the_rest_are_counted(runs, monkeypatch):
    stations, variants = runs[1] / "stations.csv", runs[1] / "variants.csv"
    for row, change in enumerate([1e-3, 3e-3, 2e-3, 1e-9, 3e-9]):
        edit_row(stations, row, d_height_m=lambda d, change=change: d + change)
    edit_row(variants, 4, origin_iterations=lambda _: "9")
    edit_row(variants, 5, verdict=lambda _: "pyproj-off")
    edit_summary(
        runs[1], lambda s: s["verdicts"]["variants"].update({"agree": 14, "pyproj-off": 1})
    )
    cli("matrix", *runs, code=0)
    rows = cells(page(), "pyproj's values")
    assert [row[0].split()[1] for row in rows] == ["6", "5", "SULP", "CNIV", "GLSV"]
    assert rows[1][1:3] == ["5 in one; 9 in two", "same"]
    assert "Verdicts differ on 1 row. Iteration counts or stops differ on 1 row." in page()
    assert "3 mm, in pyproj's results for station SULP" in page()
    assert re.search("differ on 5 rows.*runs.\n", page())
    assert re.search("On 2 other rows.*manual's values not at all.*pyproj's by up to 3 nm", page())
    for limit, note in ((5, None), (4, "1")):
        monkeypatch.setattr("crosscheck.matrix.page._LISTED", limit)
        cli("matrix", *runs, code=0)
        assert len(cells(page(), "pyproj's values")) == limit
        assert re.search(r"(\d+) are left out|\Z", page())[1] == note


def test_the_table_of_environments_has_each_runs_own_figures(runs):
    edit_row(runs[1] / "variants.csv", 0, manual_error_m=lambda _: 4e-7)
    edit_row(runs[1] / "stations.csv", 0, iterations_1=lambda _: 3, iterations_2=lambda _: 9)
    edit_summary(runs[1], lambda summary: summary["versions"].update(proj="9.9.9"))
    cli("matrix", *runs, code=0)
    summary = json.loads((runs[0] / "summary.json").read_text("utf-8"))
    versions = [summary["versions"][name] for name in ("python", "numpy", "pyproj", "proj")]
    verdicts = [summary["platform"], "14 agree, 1 pyproj-off", "15 agree"]
    assert cells(page(), "PROJ") == [
        ["one", *versions, *verdicts, "1.6 nm", "2.7 µm", "5 or 6 / 5 or 6"],
        ["two", *versions[:3], "9.9.9", *verdicts, "400 nm", "2.7 µm", "3 to 6 / 5 to 9"],
    ]
    assert f"2 runs, on PROJ {versions[3]} and 9.9.9." in page()
    assert f"SHA-256 {summary['inputs']['stations']['rows_sha256'][:16]}…" in page()


def test_one_run_is_not_compared(runs):
    assert "differs" not in cli("matrix", runs[0], code=0).stdout
    assert "only one run" in page()


def test_a_count_may_differ_where_no_value_does(runs):
    edit_row(runs[1] / "stations.csv", 0, iterations_1=lambda _: 3)
    assert "on 1 row. No value differs." in cli("matrix", *runs, code=0).stdout
