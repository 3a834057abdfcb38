"""The short cut gives what the tolerant reader gives."""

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
oddities |= st.sampled_from([" a ", '" a;b"', "*a", "5 # a", "a // b", "1.234", "50°21′51″ S"])


def outcome(data):
    notices = []
    try:
        stations = read(data, notices=notices).stations
    except InputError as error:
        return str(error)
    given = stations.given and [str(values.tolist()) for values in vars(stations.given).values()]
    return stations.names, stations.xyz.tolist(), notices, given


@settings(max_examples=20)
@given(
    rows=st.lists(st.tuples(names, numbers, numbers, numbers, names), min_size=1, max_size=4),
    odd=st.none() | st.none() | st.tuples(st.integers(0, 4), oddities),
    mark=st.sampled_from([",", ";", "\t", "|", " ", "   "]),
    header=st.sampled_from([*(["name", *"xyz", last] for last in ("note", "epoch", "lat")), []]),
    title=st.sampled_from(["", "A title\n\n", "\ufeff"]),
    end=st.sampled_from(["\n", "\r\n"]),
    decimal=st.sampled_from(".,"),
)
def test_both_ways_agree(rows, odd, mark, header, title, end, decimal):
    rows = [
        [cell.replace(".", decimal) for cell in row] for row in rows * (TOP_LINES // len(rows) + 10)
    ]
    if odd:
        rows[-1][odd[0]] = odd[1]
    data = title + "".join(mark.join(row) + end for row in [header, *rows] if row)
    quick = outcome(data)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(station_table, "read_fast", lambda *_: None)
        assert outcome(data) == quick


@pytest.mark.parametrize("mark", [",", ";", "\t", " ", "  "])
def test_a_plain_file_takes_the_short_cut(monkeypatch, mark):
    monkeypatch.delattr(station_table, "read_sheets")  # the other way starts there
    rows = [f"P{n} 6378137.5 -1000.25 2e3\n" for n in range(2 * TOP_LINES)]
    stations = read("".join(["name x y z\n", *rows]).replace(" ", mark)).stations
    assert stations.names == [f"P{n}" for n in range(len(rows))]
    assert stations.xyz.tolist() == [[6378137.5, -1000.25, 2000]] * len(rows)


@pytest.mark.parametrize(("mark", "name"), [(";", '"Пункт {}"'), ("\t", "P {}"), (" ", "П{}")])
def test_so_do_decimal_commas_and_given_values(monkeypatch, mark, name):
    monkeypatch.delattr(station_table, "read_sheets")
    monkeypatch.setattr("crosscheck.inputs.source._BLOCK_CHARACTERS", 1000)
    names = [name.format(n) for n in range(2 * TOP_LINES)]
    rows = [[own, "6378137,5", "-100,255", "2000,1", "0,018", "226,312"] for own in names]
    data = "".join(mark.join(row) + "\r\n" for row in [["name", *"xyz", "lat", "h"], *rows])
    stations = read(data.encode("cp1251"), encoding="cp1251").stations
    assert stations.names == [own.strip('"') for own in names]
    assert stations.xyz.tolist() == [[6378137.5, -100.255, 2000.1]] * len(rows)
    assert stations.given.values[:, ::2].tolist() == [[0.018, 226.312]] * len(rows)


@pytest.mark.parametrize(
    ("line", "is_plain"),
    [
        *((line, True) for line in ("", "# moved", '# a "quote', "# 2,6378137.5,1.5,2.5")),
        *(
            (line, False)
            for line in ("#name,z,y,x", "#2,6378137.5,1.5,2.5", "#REF!,6378137.5,1.5,2.5")
        ),
    ],
)
def test_a_comment_among_the_rows_keeps_the_short_cut(monkeypatch, line, is_plain):
    monkeypatch.setattr("crosscheck.inputs.source._BLOCK_CHARACTERS", 1000)
    rows = "A,6378137.5,1000.5,0.5\n" * TOP_LINES
    data = f"name,x,y,z\n{rows}{line}\n{rows}B,1.5,2.5,3.5\n{line}\n"
    with monkeypatch.context() as patch:
        patch.setattr(station_table, "read_fast", lambda *_: None)
        tolerant = outcome(data)
    if is_plain:
        monkeypatch.delattr(station_table, "read_sheets")
    assert outcome(data) == tolerant


def test_a_long_file_without_a_last_line_end_is_refused_only_if_it_is_cut(monkeypatch):
    data = "name,x,y,z" + "\nA,6378137.125,1000.125,0.125" * 1000
    with pytest.raises(InputError, match="truncated"):
        read(data[:-1])
    monkeypatch.delattr(station_table, "read_sheets")
    assert read(data).stations.xyz[-1].tolist() == [6378137.125, 1000.125, 0.125]


def test_a_second_table_far_below_is_read_by_its_own_header():
    data = "name,x,y,z\n" + "A,6378137.5,1000.5,0.5\n" * 1000 + "name,z,y,x\nB,0.5,1.5,6378137.5\n"
    assert read(data).stations.xyz[-1].tolist() == [6378137.5, 1.5, 0.5]
