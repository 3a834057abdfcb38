"""A guess is checked: each file is read rightly, or refused with a remedy that works."""

import re
from pathlib import Path

import pytest
import saved_tables
from helpers import DATA, cli, close, refused
from reading import CSV, NAMES, XYZ, read, text, workbook

from crosscheck import InputError, compare

CASES = DATA / "cases" / "checks"
GLSV, SULP = [3512888.954, 2068979.882, 4888903.2], [3765296.818, 1677559.349, 4851297.495]
CNIV = [3397785.181, 2066990.52, 4969811.521]
OAK, ASH = [3512100.101, 2068200.202, 4889800.303], [3512300.111, 2068400.222, 4889600.333]
ELM, FIR = [3765100.404, 1677300.505, 4851500.606], [3765300.444, 1677500.555, 4851300.666]
WITH_GIVEN = "name x y z lat lon h\nA {} 50.364182763 30.496732351 226.312\n".format(
    "3512888.954 2068979.882 4888903.200"
)


def case(name, **options):
    return read((CASES / name).read_bytes(), **options)


def offers(data):
    """The stations that each `--columns` in the refusal gives."""
    with pytest.raises(InputError) as refusal:
        read(data)
    options = re.findall(r"--columns (\S+)", str(refusal.value))
    found = [read(data, columns=option).stations for option in options]
    return [(stations.names, stations.xyz.tolist()) for stations in found]


@pytest.mark.once
def test_a_saved_table_is_read_and_a_damaged_one_is_read_or_refused():
    hard = [300847, 304501, 401910, 500117, 500834, 900553, 901546, 903274]
    hard += [1004290, 1102251, 1103751, 1203794, 2000291, 2001994, 2003674]
    hard += [2000400, 2701352, 2804695, 3201194, 4002766, 4201219]
    outcomes = saved_tables.outcomes([*range(400), *hard], Path("table"))
    assert {key: seeds for key, seeds in outcomes.items() if key[1] == "misread"} == {}
    assert set(range(0, 400, 4)) <= set(outcomes["undamaged", "right"])
    assert {damage.__name__ for damage in saved_tables.DAMAGES} < {key[0] for key in outcomes}


@pytest.mark.parametrize(
    ("name", "names", "xyz"),
    [
        ("flag-after-z.txt", ["AAAA", "BBBB"], [GLSV, SULP]),
        ("epoch-before-x.txt", ["101", "102", "103"], [GLSV, SULP, CNIV]),
        ("two-word-names.txt", ["Rp 1", "Rp 2", "Rp 3"], [GLSV, SULP, CNIV]),
        ("failed-solution.tsv", ["OAK", "ELM"], [OAK, ELM]),
    ],
)
def test_cases_that_are_read(name, names, xyz):
    stations = case(name).stations
    assert (stations.names, stations.xyz.tolist()) == (names, xyz)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("formulas-stored-as-zero.xlsx", "line 2 of sheet 'Sheet1': the formula in column 2"),
        ("two-word-heading.txt", "line 2: the columns that seem to be X, Y, Z give no points"),
        ("distances-below.csv", "line 6: the rows below this line"),
        ("caption-then-km.txt", "line 4: the rows below this line"),
        ("sigma-row.txt", "line 3: 'sigma' looks like a row of totals or statistics"),
        ("star-and-footnote.csv", "line 2: '*GLSV' may start a row or a comment"),
        ("hash-name.csv", "line 2: '#1' may start a row or a comment"),
        ("extra-cell.csv", "line 4: the row is too long"),
        ("statistics-below.xlsx", "line 7 of sheet 'Autumn'"),
    ],
)
def test_cases_that_are_refused(name, message):
    refused(cli("report", "--stations", CASES / name), message)


@pytest.mark.parametrize(
    ("name", "second_row"),
    [
        ("blank-in-aligned.txt", [0, 24.014490902, 370.526]),
        ("mostly-blank-height.txt", [49.835589778, 24.014490902, 0]),
        *(
            (name, [49.835589778, 24.014490902, 370.526])
            for name in ("two-word-names.txt", "last-column-unheaded.txt", "date-and-time.txt")
        ),
    ],
)
def test_given_values_stay_in_their_columns(name, second_row):
    given = case(name).stations.given
    assert given.is_filled[1].tolist() == list(map(bool, second_row))
    close(given.values[1][given.is_filled[1]], list(filter(None, second_row)), atol=0)
    close(given.values[0, 1:], [30.496732351, 226.312], atol=0)


def test_each_list_is_offered_with_its_own_names():
    both = [(["OAK", "ASH"], [OAK, ASH]), (["ELM", "FIR"], [ELM, FIR])]
    assert offers((CASES / "two-lists.csv").read_bytes()) == both
    assert offers((CASES / "unequal-lists.csv").read_bytes())[1] == both[1]
    assert [names for names, _ in offers((CASES / "six-numbers.txt").read_bytes())] == [
        ["1", "2"]
    ] * 2
    names_last = text("x,y,z,PN,x,y,z,PN", "{x},{y},{z},{name},{x},{y},{z},P{n}")
    assert [names for names, _ in offers(names_last)] == [NAMES, ["P1", "P2", "P3"]]


def test_no_columns_are_offered_that_mix_two_lists_of_the_same_points():
    assert offers(text("", "{name},{x},{y},{z},{x},{y},{z}")) == [(NAMES, XYZ)] * 2


ORBIT = [[-5499488.549, -14614558.224, 21564722.455], [-5497325.743, -14616194.742, 21564123.171]]


def test_two_lists_in_orbit_are_offered_whole():
    rows = (" ".join(f"{value:.3f}" for value in xyz * 2) for xyz in ORBIT)
    assert offers("\n".join([*rows, ""])) == [(["1", "2"], ORBIT)] * 2


def test_an_orbit_between_ranges_and_velocities_is_among_the_offers():
    rows = ("23522570.266 23522573.641 {} {} {} 2162.806 -1636.518".format(*xyz) for xyz in ORBIT)
    assert (["1", "2"], ORBIT) in offers("\n".join([*rows, ""]))


def test_a_doubled_border_is_refused_for_the_length_of_the_rows():
    row = "|3512888.954|2068979.882|4888903.200|50°21′51″|-|\n"
    with pytest.raises(InputError, match=r"5 cell\(s\) where the table has 6") as refusal:
        read("|X|Y|Z|fi|note|\n" + row * 2 + f"|{row}" * 3)
    assert "not a number" not in str(refusal.value)


def test_the_words_of_a_sentence_are_not_shown_as_headings():
    Path("s.txt").write_text(text("* Aligned to ITRF2008 today", "{name} {x} {y} {z}"))
    assert "X = 3512888.954 m (column 2)" in cli("report", "--stations", "s.txt", code=0).stdout


def test_columns_that_would_not_work_are_not_offered():
    data = (CASES / "two-lists.csv").read_text().replace("1677500.555", "?")
    assert [names for names, _ in offers(data)] == [["OAK", "ASH"]]


def test_if_no_columns_would_work_the_error_in_their_way_is_named():
    data = text("", "{name},{x},{y},{z},{z},{x},{y}") + "P,6378137.0\n"
    with pytest.raises(InputError, match="line 4: the row is too short"):
        read(data)


def test_a_station_without_a_position_is_counted():
    assert (
        "1 station(s) without a position, the first at line 3"
        in (case("failed-solution.tsv").readings[0])
    )


def test_a_suffix_is_no_part_of_a_time():
    assert case("same-epoch.csv").stations.names[1] == "OAK@2021-03-04 12:00:30(2)"


@pytest.mark.parametrize("separator", [" ", ",", ";"])
@pytest.mark.parametrize(
    ("given", "is_read"),
    [
        ("49.835589778 24.014490902 370.526 moved", True),
        ("49.835589778 24.014490902 370.526 1", True),
        ("49.835589778 24.014490902", True),
        ("24.014490902 370.526", False),
        ("49.835589778 24.014490902 12.345 370.526", False),
        ("49.835589778 24.014490902 370 526", False),
    ],
)
def test_a_row_of_another_width_is_read_only_if_nothing_can_have_moved(separator, given, is_read):
    rows = WITH_GIVEN + WITH_GIVEN.splitlines(keepends=True)[1].replace("A", "C")
    data = f"{rows}B 3765296.818 1677559.349 4851297.495 {given}\n".replace(" ", separator)
    if is_read:
        close(read(data).stations.given.values[2, :2], [49.835589778, 24.014490902], atol=0)
    else:
        with pytest.raises(InputError, match="line 4: the row is too"):
            read(data)


@pytest.mark.parametrize("rows_above", [0, 700])
@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("Mean value,3500000.1,2000000.1,4900000.1", "statistics"),
        ("Mean position,3500000.1,2000000.1,4900000.1", "statistics"),
        ("Accuracy,5,5,10", "may be a remark"),
        ("\nA1,5582000.321,6322000.123,226.3\nA2,5582100.321,6322100.123,227.3", "the rows below"),
        ("offset,0.1,0.2,0.3", "may be a remark"),
        ("# distances\nP,0.5,467262.185,140708.651", "the rows below"),
        ("#7,3512888.954,2068979.882,4888903.200", "a row or a comment"),
    ],
)
def test_a_long_file_is_checked_as_a_short_one(rows_above, lines, message):
    data = CSV + "P,6378137.5,0.5,0.5\n" * rows_above + lines + "\n"
    with pytest.raises(InputError, match=f"line {rows_above + 5}: .*{message}"):
        read(data)


@pytest.mark.parametrize("rows_above", [3, 700])
@pytest.mark.parametrize(
    ("separator", "row", "is_read"),
    [
        (" ", "Rp 7 3765296.818 1677559.349 4851297.495", False),
        (",", "Rp 3765296.818 1677559.349 4851297 495", False),
        (",", "Rp 3765296 1677559.349 4851297.495 495", True),
    ],
)
def test_a_split_cell_does_not_hide_in_an_empty_last_column(rows_above, separator, row, is_read):
    above = "A 3512888.954 2068979.882 4888903.200 ok\n" * rows_above
    data = f"name x y z remark\n{above}{row}\n".replace(" ", separator)
    if is_read:
        assert read(data).stations.xyz[-1].tolist() == [3765296, *SULP[1:]]
    else:
        with pytest.raises(InputError, match=f"line {rows_above + 2}: .*may have moved"):
            read(data)


def test_free_text_after_z_may_have_any_number_of_words():
    remarks = iter(["RM IV DP 67708", "SS 6K18 SO 32647", "4 SS 6K18 SO 32647"])
    rows = text("", "{name} {x} {y} {z}").splitlines()
    stations = read("".join(f"{row} {next(remarks)}\n" for row in rows if row)).stations
    assert (stations.names, stations.xyz.tolist()) == (NAMES, XYZ)


def test_a_stated_column_may_lie_beyond_an_aligned_table():
    data = "Name  X            Y            Z\nA     3512888.954  2068979.882  4888903.200\n"
    with pytest.raises(InputError, match="line 2"):
        read(data, columns="x=3,y=4,z=5")


def test_a_remark_with_a_fraction_leaves_a_table_aligned():
    data = "Name  X            Y            Z            Note\n"
    data += "A     3512888.954  2068979.882  4888903.200  mast 2.5 m\n"
    data += "Rp 3  3765296.818  1677559.349  4851297.495\n"
    assert read(data).stations.names == ["A", "Rp 3"]


def test_a_number_is_not_dropped_from_names_that_would_repeat():
    with pytest.raises(InputError, match="'BM 2001' may be one name"):
        read(text("", "BM 200{n} {x} {y} {z}"))


def test_a_misspelt_origin_under_an_unknown_heading_is_not_ignored():
    with pytest.raises(InputError, match="column 1 holds stations"):
        read(CSV, "Base,from,to\nGLSV,SULP,CNIV\nGLVS,CNIV,SULP\n")


def test_a_line_of_units_must_be_decoded():
    data = text("name;x;y;z\n;см;см;см", "{name};{x};{y};{z}").encode("cp1251")
    with pytest.raises(InputError, match=r"line 2: .*--encoding"):
        read(data)


def test_utf_16_without_its_mark_needs_its_byte_order():
    with pytest.raises(InputError, match="utf-16-le"):
        read(CSV.encode("utf-16-le"), encoding="utf-16")


def test_a_decimal_comma_in_an_answer_does_not_spill_into_a_spare_column():
    rows = "Ann,1,187968.516\nBob,1,187968,516\nCid,1,187968.516\n"
    Path("a.csv").write_text(f"name,variant,s,comment\n{rows}")
    assert "line 3: the row is too long: 4" in cli("verify", "a.csv", code=2).stderr


def test_a_long_whole_number_before_deep_points_is_not_taken_for_x():
    rows = "7000001,1591967.012,690698.573,21004.461\n7000002,1652689.369,-520998.431,-109729.869\n"
    ((names, xyz),) = offers(rows)
    assert (names, xyz[0]) == (["7000001", "7000002"], [1591967.012, 690698.573, 21004.461])


def test_a_code_may_look_like_a_statistic():
    assert read(CSV.replace("SULP", "MEAN")).stations.names[1] == "MEAN"


def test_a_point_near_the_centre_is_read_if_the_columns_are_stated():
    assert offers(CSV + "C,0.1,0.2,0.3\n") == [([*NAMES, "C"], [*XYZ, [0.1, 0.2, 0.3]])]


def test_a_flag_does_not_join_a_grouped_number():
    data = "A\t3 512 888.954\t2 068 979.882\t4 888 903.200 1\n"
    with pytest.raises(InputError, match="one number or two"):
        read(data)
    grouped = data.replace(".954", ".954 0").replace(".882", ".882 0")
    assert read(grouped).stations.xyz.tolist() == [[*GLSV[:2], 4888903.2001]]


def test_a_second_word_that_may_belong_to_a_name_is_not_dropped():
    assert offers(text("", "{name} North {x} {y} {z}")) == [(NAMES, XYZ)]
    assert read(text("", '"{name} North" {x} {y} {z}')).stations.names[0] == "GLSV North"


@pytest.mark.parametrize("others", ["Rp {n}", "P{n}"])
def test_a_last_name_does_not_lose_its_number(others):
    with pytest.raises(InputError, match=r"line 2: .*Quote|line 2: .*in quotes"):
        read(text("x y z name", "{x} {y} {z} " + others).replace("P1", "Rp 1"))


def test_aligned_variants_show_an_empty_cell():
    variants = "variant  note   origin  p1    p2\n1        first  GLSV    SULP  CNIV\n"
    variants += "2               CNIV    SULP  GLSV\n"
    assert read(CSV, variants).variants.rows.tolist() == [[0, 1, 2], [2, 1, 0]]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("#12 Koval,1,187000.516,215.806258,93.628579", "line 2: '#12 Koval' may start a row"),
        ("Koval,1,215.806258,93.628579", "line 2: the row is too short: 4"),
    ],
)
def test_answers_are_checked_too(row, message):
    other = "Bondar,1,187968.516,215.806258,93.628579\n"
    Path("a.csv").write_text(f"name,variant,s,A12,z12\n{row}\n{other}")
    assert message in cli("verify", "a.csv", code=2).stderr


@pytest.mark.parametrize("separator", [",", " "])
def test_answers_that_all_lack_a_cell_do_not_confirm_each_other(separator):
    rows = "Ann,1,187968.516,2066990.520,4969811.521\n" * 2
    Path("a.csv").write_text(f"name,variant,s,X2,Y2,Z2\n{rows}".replace(",", separator))
    assert "line 2: the row is too short" in cli("verify", "a.csv", code=2).stderr


def test_an_empty_answer_between_tabs_keeps_its_place():
    Path("a.tsv").write_text("variant\ts\tA12\tz12\tremark\n1\t187968.516\t\t93.628579\tlate\n")
    assert "Right: 1 of 1" in cli("verify", "a.tsv", code=0).stdout


@pytest.mark.parametrize("line", ["Bob,Варіант 2,,н", "Name,Variant,s,remark,,"])
def test_neither_an_absent_student_nor_the_same_header_starts_another_table(line):
    Path("a.csv").write_text(f"name,variant,s,remark\n{line}\nAnn,1,187968.516,\n", "utf-8")
    assert "Right: 1 of" in cli("verify", "a.csv").stdout


@pytest.mark.parametrize("remarks", [("", ""), ("late", ""), ("late", "very late indeed")])
def test_a_remark_after_variants_may_have_any_number_of_words(remarks):
    rows = "".join(f"{n} CNIV SULP GLSV {remark}\n" for n, remark in enumerate(remarks))
    assert read(CSV, f"variant a p1 p2 remark\n{rows}").variants.rows.tolist() == [[2, 1, 0]] * 2


@pytest.mark.parametrize(
    ("variants", "message"),
    [
        ("variant note a p1 p2\n1 old GLSV SULP CNIV\n2 very old GLSV SULP CNIV\n", "too long"),
        ("variant a p1 p2\n1 GLSV SULP CNIV\n2 GLSV SULP CNIV GLSV\n", "too long"),
        ("variant,from,to\n1,GLSV,SULP\n2,GLSV,SULP,CNIW\n", "too long"),
        ("variant,from,to,note\n1,GLSV,SULP,\n2,GLSV,SULPP\n", "Did you mean 'SULP'"),
        ("from to name score note\nGLSV SULP 1 4.5 ok\nSULP GLSV 2 4.5 try 2\n", "too long"),
        ("a p1 p2 note variant\nGLSV SULP CNIV old 1\nGLSV SULP CNIV 2\n", "too short"),
        (
            "variant  origin  p1    p2    note\n"
            "1        GLSV    SULP  CNIV  first\n"
            "2                SULP  CNIV  GLSV moved\n",
            "origin: no station",
        ),
    ],
)
def test_a_variant_whose_cells_may_have_moved_is_refused(variants, message):
    with pytest.raises(InputError, match=f"line 3: .*{message}"):
        read(CSV, variants)


def test_a_name_does_not_take_in_the_angles_beside_it():
    row = "{name}    36°8′27.7100″109°19′13.6600″ 5533.0250  {x}   {y}   {z}"
    assert (
        read(text("Point      B      L      H      X      Y      Z", row)).stations.names == NAMES
    )


def test_of_two_sets_of_longer_headings_neither_is_preferred():
    header = "name,Sat.X,Sat.Y,Sat.Z,POS.X,POS.Y,POS.Z"
    data = text(header, "{name},25023639.62405,4783845.8,8137692.35,{x},{y},{z}")
    assert offers(data)[1] == (NAMES, XYZ)


@pytest.mark.parametrize(
    ("header", "others"),
    [
        ("X_utm,Y_utm,Z_msl", "324511.123,5583211.123,125.1"),
        ("ant_x(mm),ant_y(mm),ant_z(mm)", "1.5,2.5,3.5"),
    ],
)
def test_each_set_of_headings_keeps_its_own_columns_and_units(header, others):
    (x, y, z), (a, b, c) = header.split(","), others.split(",")
    data = text(f"name,{x},{y},X_ecef,Y_ecef,Z_ecef,{z}", f"{{name}},{a},{b},{{x}},{{y}},{{z}},{c}")
    assert read(data).stations.xyz.tolist() == XYZ


@pytest.mark.parametrize("names", [["Kyiv east", "Lviv east"], ["MARP", "DNMU old"]])
def test_a_space_in_the_same_place_of_each_name_cuts_no_column(names):
    rows = [
        f"{name:11}{x}  {y}  {z}\n" for name, (x, y, z) in zip(names, [GLSV, CNIV], strict=True)
    ]
    header = "Mark name  X            Y            Z\n"
    assert read(header + "".join(rows).replace(".52 ", ".520 ")).stations.names == names


def test_a_decimal_comma_in_a_height_does_not_spill_into_an_empty_remark():
    row = "A,3512888.954,2068979.882,4888903.200,226.312,"
    with pytest.raises(InputError, match="line 4: '312' may belong to the column before it"):
        read(f"name,x,y,z,h,note\n{row}new\n{row}\n{row[:-1].replace('.312', ',312')}\n")


def test_a_whole_height_may_stand_before_a_count():
    data = text("name,x,y,z,h,sats", "{name},{x},{y},{z},22{n}.31,12").replace("222.31", "222")
    assert read(data).stations.given.values[:, 2].tolist() == [221.31, 222, 223.31]


def test_a_variants_name_does_not_take_a_word_of_its_remark():
    with pytest.raises(InputError, match="line 2: the row is too long"):
        read(CSV, "from to variant remark\nGLSV SULP 1 very late\n")


def test_variants_may_end_in_a_separator_and_may_not_stand_side_by_side():
    assert read(CSV, "variant;a;p1;p2;\n7;GLSV;SULP;CNIV;\n").variants.names == ["7"]
    with pytest.raises(InputError, match="line 1: two tables stand side by side"):
        read(CSV, "from,to,,from,to\nGLSV,SULP,,SULP,CNIV\n")


@pytest.mark.parametrize(
    ("header", "first", "second", "message"),
    [
        ("name s variant group", "Ann 187968.516 1 11", "Bob 187968.516 11", "too short"),
        ("variant,s,name,note", "1,187968.516,Ann,ok", "1,187968.516,Lys, Bob,ok", "too long"),
        ("variant L note", "1 30.4967 ok", "1 30.4967 W ok", "too long"),
        ("variant s A12 score", "1 187968.516 215.8063 5", "1 215.8063 5", "too short"),
        ("variant,s,A12", "1,187968.516,215.80626", "1,215.80626", "too short"),
        ("variant,s,note", "1,187968.516,ok", "1,187968,516", "may be one number"),
        ("variant A12 z12", "1 215.8063 93.62858", "1 93.6286", "too short"),
        ("variant,A12,z12", "1,215.8063,93.6286", "variant,z12,A12", "another header"),
    ],
)
def test_a_student_is_not_marked_on_cells_that_may_have_moved(header, first, second, message):
    Path("a.txt").write_text(f"{header}\n{first}\n{second}\n{first}\n")
    assert re.search(f"line 3: .*{message}", cli("verify", "a.txt", code=2).stderr)


@pytest.mark.parametrize("others", ["Ann", "Ann Lys"])
def test_students_names_may_have_any_number_of_words(others):
    rows = "".join(f"{name} 1 187968.516\n" for name in (others, "Olha Li", others, "Bob"))
    Path("a.txt").write_text(f"name variant s\n{rows}")
    assert "Right: 4 of 4" in cli("verify", "a.txt", code=0).stdout


def with_a_column(heading, *values):
    glsv, sulp = (",".join(map(str, xyz)) for xyz in (GLSV, SULP))
    return f"name,x,y,z,{heading}\nGLSV,{glsv},{values[0]}\nSULP,{sulp},{values[1]}\n"


@pytest.mark.parametrize(
    ("heading", "values", "role"),
    [("b", (5.678, 6.678), "lat"), ("B", (12345.6, 12346.6), "lat"), ("L", (750.5, 1), "lon")],
)
def test_a_lone_letter_over_another_quantity_is_refused_with_two_remedies(heading, values, role):
    Path("s.csv").write_text(with_a_column(heading, *values))
    message = cli("report", "--stations", "s.csv", code=2).stderr
    assert f"line 1: the values under '{heading}' are far from" in message
    assert re.findall(r"--columns (\w+=5)", message) == ["skip=5", f"{role}=5"]
    cli("report", "--stations", "s.csv", "--columns", "skip=5", code=0)
    cli("report", "--stations", "s.csv", "--columns", f"{role}=5", code=1)


@pytest.mark.parametrize(
    ("heading", "values"),
    [("B", (51.364, 50.836)), ("lat", (5.678, 6.678)), ("B,L", ("30.497,50.364", "24.014,49.836"))],
)
def test_a_wrong_angle_fails_if_its_size_or_a_heading_shows_what_it_is(heading, values):
    Path("s.csv").write_text(with_a_column(heading, *values))
    assert "a given value differs" in cli("report", "--stations", "s.csv", code=1).stdout


def test_a_lone_longitude_may_be_counted_to_360():
    Path("s.csv").write_text("name,x,y,z,L\nA,0,-6378137,0,270\n")
    assert "L = 270°" in cli("report", "--stations", "s.csv", code=0).stdout


@pytest.mark.parametrize("inserted", [None, 2021, "2021-05-14", "new"])
def test_a_station_that_is_pushed_right_in_a_workbook_is_refused(inserted):
    rows = [["name", *"xyz"], ["GLSV", *GLSV], ["SULP", inserted, *SULP], ["CNIV", *CNIV]]
    with pytest.raises(InputError, match=r"line 3 of sheet 'Sheet': '4851297\.495' is right of"):
        read(workbook(rows))


@pytest.mark.parametrize("inserted", [None, "SULP"])
def test_a_variant_that_is_pushed_right_in_a_workbook_is_refused(inserted):
    rows = [["origin", "p1", "p2"], NAMES, [inserted, *NAMES], [*NAMES, "hard"]]
    with pytest.raises(
        InputError, match=r"line 3 of sheet 'Sheet': '\w+' is right of.*the table.$"
    ):
        read(CSV, workbook(rows))


@pytest.mark.parametrize("note", [6365718.25, 2020, "moved"])
def test_a_workbook_may_have_a_note_beside_a_row(note):
    rows = [[None, "GLSV", *GLSV, note], [2, "SULP", *SULP], [3, "CNIV", *CNIV]]
    stations = read(workbook([["No", "name", *"xyz"], *rows])).stations
    assert stations.xyz.tolist() == [GLSV, SULP, CNIV]


def test_a_second_header_of_variants_must_have_the_same_columns():
    twice = "origin,p1,p2\nGLSV,SULP,CNIV\nOrigin,P1,P2\nSULP,GLSV,CNIV\n"
    assert read(CSV, twice).variants.names == ["1", "2"]
    with pytest.raises(InputError, match="line 3: another header starts here"):
        read(CSV, "origin,p1,p2\nGLSV,SULP,CNIV\np1,p2,origin\nGLSV,SULP,CNIV\n")


@pytest.mark.parametrize("second", ["name,variant,s", "name,variant,A12", "note,variant,s"])
def test_two_classes_side_by_side_are_refused(second):
    Path("a.csv").write_text(f"name,variant,s,,{second}\nAnn,1,187968.516,,Bob,2,1.234\n")
    assert "line 1: two tables stand side by side" in cli("verify", "a.csv", code=2).stderr


def test_the_user_may_choose_one_of_two_tables_side_by_side():
    Path("a.csv").write_text("name,variant,s,,variant,s\nAnn,1,187968.516,,2,1.234\n")
    assert "Right: 1 of 1" in cli("verify", "a.csv", "--columns", "variant=2", code=0).stdout


def test_a_table_with_borders_may_quote_its_cells():
    data = text('|"name"|"x"|"y"|"z"|', '|"{name}"|"{x}"|"{y}"|"{z}"|')
    assert read(data).stations.xyz.tolist() == XYZ


def marks_of(*rows, code):
    Path("a.xlsx").write_bytes(workbook([["name", "variant", "s", "A12"], *rows]))
    return cli("verify", "a.xlsx", code=code)


def test_a_student_whose_row_is_pushed_right_in_a_workbook_is_not_marked():
    right = ["Ann", 1, 187968.516, 215.806258]
    result = marks_of(["Bob", 1, None, *right[2:]], right, [*right, None, "late"], code=2)
    assert "line 2: '215.806258' is right of the table" in result.stderr
    assert "line 3 gives name = Ann" in result.stdout


def test_scores_without_a_heading_push_no_row_right():
    rows = [["Ann", 1, 187968.516, 215.806258, 5], ["Bob", 1, None, 215.806258, 3]]
    assert "Right: 2 of 2" in marks_of(*rows, code=0).stdout


def test_seconds_may_stand_beside_degrees_and_minutes():
    assert "Right: 1 of 1" in marks_of(["Ann", 1, 187968.516, "215°48'", 22.53], code=0).stdout


def test_a_far_note_may_stand_beside_a_late_row():
    right = ["Ann", 1, 187968.516, 215.806258]
    assert "Right: 302 of 302" in marks_of(*[right] * 301, [*right, None, "late"], code=0).stdout


def test_an_average_is_no_student_but_max_is():
    rows = [["Max", 1, 187968.516, 215.806258], ["Average", 1, 187000.5, 215.1]]
    result = marks_of(*rows, code=0)
    assert "Right: 1 of 1" in result.stdout
    assert "line 3 is a row of totals or averages" in result.stderr


def test_a_shortened_word_for_the_mean_is_no_station():
    with pytest.raises(InputError, match="looks like a row of totals or statistics"):
        read(CSV + "Сер. знач.,3558656.984,1937843.250,4903337.405\n")


def test_ellipsoidal_height_is_one_heading_between_single_spaces():
    given = read(WITH_GIVEN.replace(" h\n", " Ellipsoidal height\n")).stations.given
    close(given.values[0], [50.364182763, 30.496732351, 226.312], atol=0)


def test_a_point_beyond_the_limit_names_its_sheet():
    sheets = ([["name", *"xyz"], ["P", x, 0, 0]] for x in (7e6, 7e9))
    with pytest.raises(InputError, match="line 2 of sheet 'Sheet1'"):
        read(workbook(*sheets))


def test_a_number_that_no_double_holds_is_bad_input():
    with pytest.raises(InputError, match="not numbers"):
        compare([[10**400, 1, 1]])
