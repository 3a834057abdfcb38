"""The geodetic formats, real files, and damaged files of every format."""

import gzip
import re

import pytest
from helpers import sample
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import CRD, CSV, NAMES, SINEX, SP3, SSC, XLSX, XYZ, read, text

from crosscheck import InputError

GEODETIC = {"sinex": SINEX, "ssc": SSC, "crd": CRD, "sp3": SP3}


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: data.replace(b"\n", b"\r\n")])
@pytest.mark.parametrize("name", GEODETIC)
def test_each_format_gives_its_positions_and_nothing_else(name, pack):
    stations = read(pack(GEODETIC[name].encode("latin-1"))).stations
    assert stations.xyz.tolist() == XYZ
    assert stations.names == (["G01", "G02", "G03"] if name == "sp3" else NAMES)


def test_sp3_counts_missing_positions_and_reads_version_a():
    notices = []
    old = SP3.replace("#dV", "#aP").replace("PG0", "P  ")
    assert read(old, notices=notices).stations.names == ["G01", "G02", "G03"]
    assert "1 position(s)" in notices[0]


def test_in_sp3_one_zero_means_a_missing_position():
    spoilt = SP3.replace("   2068.979882", "      0.000000")
    assert read(spoilt, notices=(notices := [])).stations.names == ["G02", "G03"]
    assert "2 position(s)" in notices[0]


def test_repeats_are_told_apart_by_solution_or_epoch():
    assert read(SINEX.replace("SULP  A    1", "GLSV  A    2")).stations.names[:2] == [
        "GLSV@1",
        "GLSV@2",
    ]
    assert read(CRD.replace("CNIV", "GLSV")).stations.names[::2] == [
        "GLSV@12351M001",
        "GLSV@12353M001",
    ]
    later = SP3.replace("PG02", "*  2020  1  5  0 15  0.50000000\nPG01")
    assert read(later).stations.names[:2] == [
        "G01@2020-01-05T00:00:00",
        "G01@2020-01-05T00:15:00.5",
    ]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (SINEX[: SINEX.rindex("CNIV")], "truncated"),
        (SINEX.replace("%ENDSNX\n", "+SOLUTION/MATRIX_ESTIMATE L\n"), "truncated"),
        (SINEX.replace("STAY   SULP", "VELY   SULP"), "'SULP' has no STAY"),
        (SINEX.replace("3.51288895", "3.5x288895"), "is not a number"),
        (SINEX.replace(" 3.51288895400000E+06", ""), "short or damaged"),
        (SINEX.replace("ESTIMATE", "NORMAL"), "no SOLUTION/ESTIMATE"),
        (SSC.replace("3512888", "35x2888"), "line 4: expected"),
        (SSC[: SSC.rindex("12353M001")], "truncated"),
        (SSC[: SSC.index("-4969811") + 10], "line 8: expected"),
        (CRD.replace("3512888", "35x2888"), "line 7: expected"),
        (CRD[: CRD.index("-4969811") + 10], "truncated"),
        (SP3[: SP3.index("PG04")], "the last epoch has 3 of 4 satellites"),
        (SP3.replace("EOF\n", "").replace("1 ORBIT", "2 ORBIT"), "1 of the 2 epochs"),
        (SP3.replace("3512.888", "35x2.888"), "line 7: X: '35x2.888954' is not a number"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(data, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(data)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("igs20P2131_wocov.snx", 549),
        ("STR1AUSPOS.SNX", 15),
        ("ITRF2008_GNSS.SSC.txt", 1111),
        ("EPN_A_IGb14_C2145_midgard_excerpt.SSC", 9),
        ("FFG131000.CRD", 312),
        ("FMC_IGB_W7.CRD", 569),
        ("igs15904.sp3", 3072),
        ("EUREF_Permanent_GNSS_Network.csv", 430),
    ],
)
def test_public_files(name, count):
    stations = read(sample(f"public/{name}").read_bytes()).stations
    assert len(set(stations.names)) == len(stations.xyz) == count
    assert (stations.xyz**2).sum(axis=1).min() > 6.35e6**2


def test_the_erratum_is_itrf2008s_value():
    itrf, manual = read(sample("public/ITRF2008_GNSS.SSC.txt").read_bytes()).stations, read(None)
    corrected = manual.other_reading()[manual.stations.names.index("POLV")]
    assert corrected.tolist() == itrf.xyz[itrf.names.index("POLV")].tolist()


def test_a_public_file_of_latitudes_is_refused():
    with pytest.raises(InputError, match="latitude and longitude, and no X, Y, Z"):
        read(sample("public/IGSNetwork_semicolon_noXYZ.csv").read_bytes())


@pytest.mark.parametrize("name", ["excel-cp1251.csv", "grouped-digits.tsv", "pasted-from-pdf.txt"])
def test_typed_samples(name):
    encoding = "cp1251" if "cp1251" in name else None
    typed = read(sample(f"typed/{name}").read_bytes(), encoding=encoding).stations
    clean = read(sample("typed/clean.csv").read_bytes()).stations
    assert (typed.names, typed.xyz.tolist()) == (clean.names, clean.xyz.tolist())


WHOLE = {name: content.encode() for name, content in GEODETIC.items()} | {
    "csv": CSV.encode(),
    "utf-16": CSV.encode("utf-16"),
    "text": text("Пункт X (м) Y (м) Z (м)", "{name} {x} {y} {z}").encode("cp1251"),
    "bare": text("", "{n};{name};{x};{y};{z}").encode(),
    "markdown": text("|name|x|y|z|\n|-|-|-|-|", "|{name}|{x}|{y}|{z}|").encode(),
    "gzip": gzip.compress(CSV.encode(), mtime=0),
    "xlsx": XLSX,
    "variants": b"variant,origin,p1,p2\n1,GLSV,SULP,CNIV\n2,SULP,CNIV,GLSV\n",
}
splices = st.tuples(
    st.floats(0, 1),
    st.sampled_from([0, 1, 1, 3, 20, 10_000]),
    st.binary(max_size=3) | st.text(' ,;|"#\n\t\r.-e09', max_size=3).map(str.encode),
)


@pytest.mark.parametrize("name", WHOLE)
@settings(max_examples=150)
@given(damage=st.lists(splices, min_size=1, max_size=4))
def test_a_damaged_file_gives_a_result_or_a_refusal(name, damage):
    data = WHOLE[name]
    for place, cut, patch in damage:
        at = int(place * len(data))
        data = data[:at] + patch + data[at + cut :]
    try:
        stations = (read(CSV, data) if name == "variants" else read(data)).stations
    except InputError as error:
        outcome = str(error).startswith(("points", "lines"))
    else:
        outcome = len(set(stations.names)) == len(stations.xyz) and abs(stations.xyz).max() <= 1e9
    assert outcome
