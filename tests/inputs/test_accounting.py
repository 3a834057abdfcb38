"""Every line is accounted for, and a remedy that a message offers works."""

import random
import re
from pathlib import Path

import pytest
from random_tables import random_table
from reading import CSV, NAMES, XYZ, read, text, workbook

from crosscheck import InputError
from crosscheck.ellipsoid import MANUAL
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import station_table
from crosscheck.inputs.tables.accounting import LineKind
from crosscheck.inputs.tables.station_headings import StationTables

BELOW = ["", "\nname B L H\nP 50.1 30.2 200.3\nQ 50.2 30.3 200.4\n", "\n-----\n\nThe end\n"]


def account(data):
    """The lines by their kind, the number of stations, and the notices."""
    Path("points").write_bytes(data)
    source = Source(Path("points"), None, (notices := []).append)
    positions = Positions(source)
    kinds = station_table.read(source, positions, "table", StationTables({}, MANUAL))
    lines = {kind: [n for n, own in enumerate(kinds, 1) if own is kind] for kind in LineKind}
    return lines, len(positions.finish()), " ".join(notices), len(list(source.lines()))


def test_the_counts_add_up_and_no_row_vanishes_in_silence():
    tried = 0
    for seed in range(250):
        table = random_table(random.Random(seed))
        below = BELOW[seed % 3].encode() if table.data.isascii() else b""
        try:
            lines, stations, notices, count = account(table.data + below)
        except InputError:
            continue
        tried += 1
        assert sorted(n for own in lines.values() for n in own) == list(range(1, count + 1)), seed
        assert len(lines[LineKind.ROW]) == stations, seed
        told = sum(map(int, re.findall(r"skipped (\d+) ", notices)))
        assert told == len(lines[LineKind.REMARK] + lines[LineKind.LIKE_A_ROW]), seed
        spans = [range(int(a), int(b) + 1) for a, b in re.findall(r"lines (\d+) to (\d+)", notices)]
        assert all(any(n in span for span in spans) for n in lines[LineKind.OTHER_TABLE]), seed
        assert set(table.lines) <= {*lines[LineKind.ROW], *lines[LineKind.LIKE_A_ROW]}, seed
    assert tried > 200


def test_the_columns_that_a_refusal_offers_are_then_read():
    offered = 0
    for seed in range(400):
        table = random_table(random.Random(seed))
        try:
            read(table.data)
        except InputError as error:
            if options := re.findall(r"--columns (\S+)", str(error)):
                offered += 1
                found = [read(table.data, columns=o).stations.xyz.tolist() for o in options]
                assert table.xyz in found, seed
    assert offered >= 3


@pytest.mark.parametrize(
    ("data", "remedy", "followed"),
    [
        (CSV + "P,1,2\n", "mark it as a comment with #", CSV + "#P,1,2\n"),
        (CSV.replace("GLSV", "GL,SV"), "Quote any cell", CSV.replace("GLSV", '"GLSV"')),
        (CSV[:-8], "end the line", CSV),
        (
            text("", "{name} {x} {y} {z}", lambda v: f"{v / 1000:.6f}"),
            r"use the headings X \(km\), Y \(km\), Z \(km\)",
            text("X (km), Y (km), Z (km)", "{name} {x} {y} {z}", lambda v: f"{v / 1000:.6f}"),
        ),
    ],
)
def test_other_remedies(data, remedy, followed):
    with pytest.raises(InputError, match=remedy):
        read(data)
    stations = read(followed).stations
    assert (stations.names, stations.xyz.tolist()) == (NAMES, XYZ)


def test_a_marked_row_is_read_unless_its_mark_also_starts_comments():
    data = CSV.replace("SULP", "*SULP")
    assert read(data).stations.names == ["GLSV", "*SULP", "CNIV"]
    assert read("*" + data).stations.names == ["GLSV", "CNIV"]
    variants = "variant,a,p1,p2\n1,GLSV,SULP,CNIV\n*2,GLSV,SULP,CNIV\n"
    assert read(CSV, variants).variants.names == ["1", "*2"]
    for files in ([data + "* checked\n"], ["* fixed\n" + data], [CSV, variants + "* checked\n"]):
        with pytest.raises(InputError, match=r"line [34]: .* may start a row or a comment"):
            read(*files)


@pytest.mark.parametrize("rows_above", [1, 400])
def test_further_tables_are_read_each_by_its_own_header(rows_above):
    first = "name,x,y,z\n" + "".join(f"P{n},6378137,0,{n}\n" for n in range(rows_above))
    between = "\nname;lat;lon;h\n" + "P;50.1;30.2;200.3\n" * rows_above
    last = text("Z (km)  Y (km)  X (km)  name", "{z} {y} {x} {name}", lambda v: f"{v / 1000:.6f}")
    stations = read(first + between + last, notices=(notices := [])).stations
    assert (stations.names[rows_above:], stations.xyz[rows_above:].tolist()) == (NAMES, XYZ)
    assert f"lines {rows_above + 3} to {2 * rows_above + 3} are not a table" in notices[0]


def test_a_sheet_of_other_numbers_is_announced():
    book = workbook(
        [["name", *"xyz"], ["GLSV", *XYZ[0]]], [["cost", 1e6, 2e6, 3e6], ["tax", 1, 2, 3]]
    )
    assert read(book, notices=(notices := [])).stations.names == ["GLSV"]
    assert "lines 1 to 2 of sheet" in notices[0]


@pytest.mark.parametrize(
    ("stations", "variants", "parser"),
    [
        ("x,y,z\n" + "1,2,3\n" * 2001, None, "tables.station_table.read_data_rows"),
        (CSV, "a,p1,p2\n" + "GLSV,SULP,CNIV\n" * 2001, "tables.variant_table._entries"),
        ("#dP2020  1  5 \n" + "PG01  1\n" * 2001, None, "formats.sp3._position"),
    ],
    ids=["stations", "variants", "sp3"],
)
def test_rows_are_counted_before_they_are_parsed(monkeypatch, stations, variants, parser):
    monkeypatch.setattr("crosscheck.inputs.source.MAX_ROWS", 2000)
    monkeypatch.setattr(f"crosscheck.inputs.{parser}", None)
    with pytest.raises(InputError, match="2 million rows"):
        read(stations, variants)
