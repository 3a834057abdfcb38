"""`crosscheck report`, end to end."""

import html
import json
import re
import shlex
from pathlib import Path

import numpy as np
import oracle
import pytest
from helpers import (
    DATA,
    OUT,
    ROOT,
    XYZ,
    cli,
    close,
    contents,
    refused,
    rendered,
    report,
    sample,
    table,
)

from crosscheck.report import figures

TRIO = (
    "station,x,y,z\n{},3512888.954,2068979.882,4888903.2\n"
    "{},3765296.818,1677559.349,4851297.495\n{},3397785.181,2066990.52,4969811.521\n"
)


def write(name, text):
    Path(name).write_text(text, "utf-8")
    return name


@pytest.mark.usefixtures("inexact_pyproj")
def test_the_manuals_tables_match_the_expected_values():
    report()
    got, want = table(OUT / "stations.csv"), table(DATA / "stations.csv")
    assert got[["station", *XYZ]].equals(want[["station", *XYZ]])
    for angle in ("lat_deg", "lon_deg"):
        close(np.radians(got[angle] - want[angle]) * 6.4e6, 0, atol=1e-8)
    close(got.height_m, want.height_m, atol=1e-8)
    assert list(got.station[got["flags"] != ""]) == ["POLV"]
    assert dict(zip(got.station, got.verdict, strict=True)) == {
        name: "pyproj-off" if name == "POLV" else "agree" for name in want.station
    }

    lines, want_lines = table(OUT / "variants.csv"), table(DATA / "variants.csv")
    assert lines.iloc[:, :4].equals(want_lines.iloc[:, :4])
    close(lines.s_m, want_lines.s_m, atol=1e-8)
    for angle in ("a12_deg", "a21_deg", "z12_deg", "z21_deg"):
        close(np.radians(lines[angle] - want_lines[angle]) * lines.s_m, 0, atol=1e-8)
    close(lines[["x2_m", "y2_m", "z2_m"]], want.set_index("station").loc[lines.p2, XYZ], atol=1e-8)
    assert set(lines.verdict) == {"agree"}


@pytest.mark.usefixtures("inexact_pyproj")
def test_the_known_facts_are_found():
    page = report()
    for fact in (
        *("-14335.466", "Y of MIKL", "variants 7 and 10", "178.365", "-26197.538", "0.342°"),
        *("A₁₂ in 11 of 15", "z₁₂ in 10 of 15", "9.35° (variant 4)", "2.7 µm", "Bowring"),
        *("31 µm on WGS 84", "A₂₁ in 4 of 15", "13 significant digits", "at 8 of 15 stations"),
    ):
        assert fact in page


def test_errata_remove_the_finding_and_every_station_agrees():
    page = report("--errata")
    stations = table(OUT / "stations.csv")
    assert (set(stations.verdict), set(stations["flags"])) == ({"agree"}, {""})
    assert "Erratum, applied" in page
    assert "is implausible" not in page
    assert "pyproj is within the tolerance too" in page


@pytest.mark.figures
@pytest.mark.usefixtures("inexact_pyproj")
def test_edge_points_hold_and_reported_errors_are_mpmaths():
    report("--stations", DATA / "edges.csv")
    got = table(OUT / "stations.csv")
    assert set(got.verdict) == {"agree", "pyproj-off"}
    assert {"POLE5M", "LEO", "GNSS", "MOON"} <= set(got.station[got.verdict == "pyproj-off"])
    # The trace's radians are the solver's own, so its errors can be checked to the last digit.
    trace, points = table(OUT / "iterations.csv"), got.set_index("station")
    for row in trace[trace.station.isin(["GNSS", "SOUTHWEST"])].itertuples():
        lat, lon, height = oracle.geodetic(points.loc[row.station, XYZ])
        step = oracle.geocentric(lat + 1e-20, lon, height) - oracle.geocentric(lat, lon, height)
        expected = float(abs(lat - row.lat_rad) * oracle.mpmath.norm(step) * 1e20)
        close(row.error_m, expected, atol=1e-12 + 1e-14 * expected)


@pytest.mark.figures
def test_undefined_things_are_empty_cells_with_a_flag():
    stations = write("s.csv", "station,x,y,z\nA,6378137,0,0\nUP,6378237,0,0\nZERO,0,0,0\n")
    variants = write("v.csv", "variant,origin,p1,p2\nup,A,A,UP\nnil,A,UP,UP\ncore,ZERO,A,UP\n")
    assert "Not judged" in report("--stations", stations, "--variants", variants)
    zero, lines = table(OUT / "stations.csv").iloc[2], table(OUT / "variants.csv")
    assert (zero.verdict, zero["flags"], np.isnan(zero.lat_deg)) == (
        "undefined",
        "near-centre",
        True,
    )
    assert list(lines["flags"]) == ["vertical", "zero-length", "uses-flagged-station"]
    assert list(lines.verdict) == ["agree", "agree", "undefined"]
    assert lines.a12_deg.isna().all()
    assert list(lines.z12_deg.isna()) == [False, True, True]


def test_findings_come_only_from_this_input():
    page = report("--stations", write("s.csv", TRIO.format("A", "B", "C")), "--ellipsoid", "wgs84")
    for absent in ("POLV", "is implausible", "exceeds this", "## Findings", "## Variants"):
        assert absent not in page


def test_the_audit_finds_a_copied_coordinate_anywhere_and_invents_none():
    text = (ROOT / "data" / "stations.csv").read_text().replace("2308676.003", "2348463.989")
    page = report("--stations", write("s.csv", text.replace("4851297.495", "4969811.521")))
    assert "SULP is implausible" in page
    assert "Z of CNIV" in page
    page = report("--stations", write("s.csv", text.replace("4851297.495", "4581297.495")))
    assert ("SULP is implausible" in page, "Z of" in page) == (True, False)


@pytest.mark.figures
def test_a_tolerance_below_rounding_fails_the_manual():
    assert "**The check fails: the manual exceeds the tolerance.**" in report(
        "--tolerance", "1e-12", code=1
    )
    assert json.loads((OUT / "summary.json").read_text("utf-8"))["holds"] is False


@pytest.mark.figures
def test_the_cap_counts_as_off_whatever_the_tolerance():
    # On so flat an ellipsoid, formula 2 gains next to nothing in an iteration here.
    stations = write("s.csv", "station,x,y,z\nP,3428000,0,2061000\n")
    words = "--stations", stations, "--ellipsoid", "a=6378137,e2=0.45", "--tolerance", "1e8"
    assert "Formula 2 does not converge" in report(*words, code=1)
    row = table(OUT / "stations.csv").iloc[0]
    assert (row.stop_2, row.iterations_2, row.verdict) == ("cap", 100, "manual-off")
    assert row.manual_error_m == float("inf")


@pytest.mark.figures
def test_no_traces_leaves_out_that_file_alone():
    report()
    before = contents(OUT)
    assert "iterations.csv" not in report("--no-traces")
    assert before.keys() - contents(OUT).keys() == {"iterations.csv"}
    assert all(contents(OUT)[name] == before[name] for name in ("stations.csv", "convergence.png"))


def test_chunks_change_no_byte(monkeypatch):
    report()
    before = contents(OUT)
    monkeypatch.setattr("crosscheck.judge.chunks._CHUNK", 4)
    monkeypatch.setattr("crosscheck.output.csv_file._CHUNK", 7)
    report()
    assert contents(OUT) == before


@pytest.mark.figures
def test_the_printed_command_gives_the_same_bytes_and_no_path(tmp_path):
    stations = tmp_path / write("my points.csv", TRIO.format("A", "B", "C"))
    page = report("--stations", stations, "--ellipsoid", "GRS80", "--tolerance", "2e-6")
    assert (
        cli(
            *shlex.split(re.search("^    crosscheck .*", page, re.M)[0])[1:], "--out", "again"
        ).exit_code
        == 0
    )
    assert contents(Path("again")) == contents(OUT)
    assert not any(str(tmp_path).encode() in data for data in contents(OUT).values())


@pytest.mark.usefixtures("inexact_pyproj")
def test_the_committed_report_is_not_stale():
    def essence(folder):
        page = (folder / "discrepancies.md").read_text("utf-8")
        leads = re.findall(r"^(?:\d+\. )?\*\*(.+?)\*\*|^(#.*)", page, re.MULTILINE)
        summary = json.loads((folder / "summary.json").read_text("utf-8"))
        tables = [table(folder / f"{name}.csv") for name in ("stations", "variants")]
        return (
            leads,
            [summary[key] for key in ("format", "settings", "inputs", "verdicts")],
            [(list(t), list(t.verdict), list(t["flags"])) for t in tables],
        )

    report()
    assert essence(OUT) == essence(ROOT / "reports")


@pytest.mark.parametrize(
    "names",
    [
        ("a|b", "<b>", "$x_1$"),
        ("=1+1", "NA", "0194"),
        ("Київ", "*[a](b)*", "@x"),
        ("#1", "$\\q$", "-2"),
    ],
)
@pytest.mark.figures
def test_names_stay_text_and_our_own_files_read_back(names):
    quoted = [f'"{name}"' for name in names]
    stations = write("s.csv", TRIO.format(*quoted))
    variants = write("v.csv", f"variant,origin,p1,p2\n{quoted[0]},{','.join(quoted)}\n")
    page = rendered(report("--stations", stations, "--variants", variants))
    for name in names:
        assert f">{html.escape(name, quote=False)}</td>" in page
    for name in ("stations.csv", "variants.csv", "iterations.csv"):
        assert not any(
            cell.startswith(("=", "+", "-", "@")) for cell in table(OUT / name).iloc[:, 0]
        )

    again = cli(
        "report",
        "--stations",
        OUT / "stations.csv",
        "--variants",
        OUT / "variants.csv",
        "--out",
        "again",
    )
    assert again.exit_code == 0
    for name in ("stations.csv", "variants.csv"):
        first = table(OUT / name)  # the second run adds the columns of the given B, L, H
        assert table(Path("again", name))[first.columns].equals(first)


@pytest.mark.parametrize("source", ["made up", "public/igs15904.sp3"])
@pytest.mark.figures
@pytest.mark.usefixtures("inexact_pyproj")
def test_orbits_get_one_notice_and_the_blame_falls_on_pyproj(source):
    ways = np.random.default_rng(0).normal(size=(60, 3))
    np.savetxt("orbits.csv", 26.56e6 * ways / np.linalg.norm(ways, axis=1)[:, None], "%.3f", ",")
    page = report("--stations", "orbits.csv" if source == "made up" else sample(source))
    stations = table(OUT / "stations.csv")
    assert 0.1 < stations.pyproj_error_m.max() < 0.5
    assert stations.manual_error_m.max() < 2e-8
    assert page.count("These look like orbits") == 1
    assert "<summary>All 60 stations" in page or len(stations) > 2000
    assert len(page) < 40_000


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--stations", "absent.csv"], "absent.csv: cannot be read"),
        (["--stations", "."], "bad.csv, line 2"),
        (["--stations", "bad.csv"], "bad.csv, line 2: Y: 'two' is not a number"),
        (["--variants", "lost.csv"], "line 2: p2: unknown station 'SULB'. Did you mean 'SULP'?"),
        (["--ellipsoid", "a=6378137,e2=2"], "impossible ellipsoid"),
        (["--ellipsoid", "a=6378137,e2=0.99"], "nothing can be judged"),
        (["--format", "docx"], "unknown format"),
        (["--stations", "bad.csv", "--encoding", "klingon"], "unknown encoding"),
        (["--out", "bad.csv"], "cannot write there"),
        (["--out", "bad.csv/sub"], "cannot write there"),
        *((["--tolerance", value], "impossible tolerance") for value in ("0", "-1", "nan", "inf")),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(words, message):
    write("bad.csv", "station,x,y,z\nA,3512888.954,two,4888903.2\n")
    write("lost.csv", "variant,origin,p1,p2\n1,GLSV,MKRS,SULB\n")
    refused(cli("report", *words), message)
    assert not OUT.exists()


@pytest.mark.parametrize("failing", ["figure", "swap"])
def test_a_failed_run_leaves_the_earlier_report_whole(monkeypatch, failing):
    report()
    before, replace = contents(OUT), Path.replace

    def disk_full(*_):
        raise OSError(28, "No space left on device")

    def locked(source, target):
        return disk_full() if source.match("new/summary.json") else replace(source, target)

    if failing == "figure":
        monkeypatch.setattr(figures, "convergence", disk_full)
    else:
        monkeypatch.setattr(Path, "replace", locked)
    refused(cli("report", "--errata"), "No space left")
    assert contents(OUT) == before


def test_a_good_run_clears_its_own_files_and_touches_no_others():
    stations = write("s.csv", TRIO.format("A", "B", "C"))
    report()
    write(OUT / "notes.txt", "mine")
    report("--stations", stations)
    assert not (OUT / "variants.csv").exists()

    write(OUT / "variants.csv", "variant,origin,p1,p2\n")
    report("--stations", stations)
    before = contents(OUT)
    assert (before["notes.txt"], before["variants.csv"][:7]) == (b"mine", b"variant")
    refused(cli("report"), "variants.csv: crosscheck did not write this")
    assert contents(OUT) == before
