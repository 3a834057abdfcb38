"""The short cut through NumPy gives what the tolerant reader gives."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import read

from crosscheck import InputError
from crosscheck.inputs.tables import station_table
from crosscheck.inputs.tables.sheets import TOP_LINES

large = st.floats(3.6e6, 3.7e6) | st.floats(-3.7e6, -3.6e6)
numbers = st.builds(format, large, st.sampled_from([".0f", ".3f", ".4f", ".17g", ".12E", ".25f"]))
names = st.sampled_from(["NA", "0194", "nan", "1e5", "-", "-a", "True", "P@1", "x", "a/b", "123"])
oddities = st.sampled_from(["", "//c", "#c", "'=1", "a b", "Київ", '"q"', "total", "1,5", "inf"])


def outcome(data):
    notices = []
    try:
        stations = read(data, notices=notices).stations
    except InputError as error:
        return str(error)
    return stations.names, stations.xyz.tolist(), notices


@settings(max_examples=20)
@given(
    rows=st.lists(st.tuples(names, numbers, numbers, numbers, names), min_size=1, max_size=4),
    odd=st.none() | st.none() | st.tuples(st.integers(0, 4), oddities),
    mark=st.sampled_from([",", ";", "\t", "|", " ", "   "]),
    header=st.sampled_from([["name", *"xyz", "note"], ["name", *"xyz", "epoch"], []]),
    title=st.sampled_from(["", "A title\n\n", "\ufeff"]),
    end=st.sampled_from(["\n", "\r\n"]),
)
def test_both_ways_agree(rows, odd, mark, header, title, end):
    rows = [list(row) for row in rows * (TOP_LINES // len(rows) + 10)]
    if odd:
        rows[-1][odd[0]] = odd[1]
    data = title + "".join(mark.join(row) + end for row in [header, *rows] if row)
    quick = outcome(data)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(station_table, "read_plain", lambda *_: None)
        assert outcome(data) == quick


@pytest.mark.parametrize("mark", [",", ";", "\t", " ", "  "])
def test_a_plain_file_takes_the_short_cut(monkeypatch, mark):
    monkeypatch.delattr(station_table, "read_sheets")  # the other way starts there
    rows = [f"P{n} 6378137.5 -1000.25 2e3\n" for n in range(2 * TOP_LINES)]
    stations = read("".join(["name x y z\n", *rows]).replace(" ", mark)).stations
    assert stations.names == [f"P{n}" for n in range(len(rows))]
    assert stations.xyz.tolist() == [[6378137.5, -1000.25, 2000]] * len(rows)


def test_a_second_table_far_below_is_read_by_its_own_header():
    data = "name,x,y,z\n" + "A,6378137.5,1000.5,0.5\n" * 1000 + "name,z,y,x\nB,0.5,1.5,6378137.5\n"
    assert read(data).stations.xyz[-1].tolist() == [6378137.5, 1.5, 0.5]
