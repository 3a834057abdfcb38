"""The one rule: a mark goes by the size of the miss, and a cause needs evidence."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
import students
from helpers import cli, close, table
from students import ELEMENTS, EVERY, LOCAL, RESULTS, STATIONS, VARIANTS, Student, Work

ANGLES = ["B0", "B", "L", *RESULTS[1:5]]
WORSE = ["right", "rounding", "wrong"]


def student(variant, **habits):
    return Student(variant, [list(STATIONS[name]) for name in VARIANTS[variant]], **habits)


def marks(text, *words):
    Path("class.csv").write_text(text, "utf-8")
    assert cli("verify", "class.csv", "--out", "marks.csv", *words).exit_code in (0, 1)
    return table("marks.csv")


def missing_by(rows):
    """A class in which each row is a variant, and the misses of the columns that it fills."""
    lines = [";".join(["variant", *EVERY])]
    for variant, misses in rows:
        right = Work(student(variant)).values
        cells = [f"{right[c] + misses[c]:.11f}" if c in misses else "" for c in EVERY]
        lines.append(";".join([variant, *cells]))
    return "\n".join(lines) + "\n"


def tolerance(column):
    """The finest, in metres or degrees."""
    working = {"D": 0.5, "N": 0.5, "H": 0.5, "B0": math.degrees(1e-7)}
    working |= dict.fromkeys(ELEMENTS, 1e-7)
    return working.get(column, 0.001 / 3600 if column in ANGLES else 0.001)


def allowance(variant, column, digits=6):
    """As the docs give it, from the stations' own coordinates."""
    a, p1, p2 = ([float(c) for c in STATIONS[name]] for name in VARIANTS[variant])
    s, relative = math.dist(p1, p2), 2 * 10.0**-digits
    length = relative * (math.dist(a, p1) + math.dist(a, p2) + s)
    if column in ("D", "N", "H"):
        return 1.27 * 10.0**-digits * 6378137
    if column in ELEMENTS:
        return relative
    right = Work(student(variant)).values
    if column in ("B0", "B", "L"):
        return math.degrees(relative)
    if column in ANGLES:
        larger = max(right[f"{column[0]}12"], right[f"{column[0]}21"])
        return math.degrees(length / s) + 10.0**-digits * larger
    if column in ("X2", "Y2", "Z2"):
        return length + 10.0**-digits * math.radians(right["A12"]) * s
    return length


@pytest.mark.parametrize("digits", [5, 6])
def test_each_quantity_is_rounding_up_to_its_allowance_and_no_further(digits):
    rows = [
        ("9", {column: share * (tolerance(column) + allowance("9", column, digits))})
        for column in EVERY
        for share in (0.99, -0.99, 1.01, -1.01)
    ]
    found = marks(missing_by(rows), "--digits", digits)
    assert list(found.result) == ["rounding", "rounding", "wrong", "wrong"] * len(EVERY)


@pytest.mark.parametrize("rho", [206265 / 3600, 180 / 3.14159, 57.2958])
def test_rho_to_six_digits_is_rounding_even_in_the_reverse_angle_and_in_p2(rho):
    lines = ["variant;A12;A21;z12;X2;Y2;Z2"]
    for variant in VARIANTS:
        work = Work(student(variant))
        for name in ("A12", "z12"):
            work.values[name] = math.radians(work.values[name]) * rho
        work.values["A21"] = (work.values["A12"] + 180) % 360
        work.solve_direct()  # with sines of degrees, so that the error of ρ does not cancel
        lines.append(";".join([variant, *map(work.typed().get, lines[0].split(";")[1:])]))
    assert set(marks("\n".join(lines)).result) == {"rounding"}


@pytest.mark.parametrize("types_degrees", [False, True])
def test_whole_seconds_are_marked_alike_with_and_without_zeros(types_degrees):
    group = [student(v, origin_unit=1 / 3600, types_degrees=types_degrees) for v in VARIANTS]
    text = students.class_file(group, ["B", "L", *ELEMENTS, *LOCAL, *RESULTS])
    padded = re.sub(r"(′\d\d)″", r"\1.00″", text)
    results = set(marks(padded).result)  # decimal degrees round the whole seconds once more
    assert results == ({"right", "rounding"} if types_degrees else {"right"})


def test_whole_seconds_excuse_no_more_than_a_second_and_only_in_both_angles():
    rows = ["50 21 53.00;30 29 48.00", "50 21 52.00;30 29 48.24", "50 21 52.00;30 29 48.00"]
    found = marks("variant;B;L\n" + "".join(f"1;{row}\n" for row in rows))  # B has 51.058″
    assert list(found.result) == ["wrong", "wrong", "right"]


def test_whole_seconds_may_have_different_numbers_of_digits():
    rows = ["5;50.005;36.23888888888889", "5;50 0 18;36 14 20.00", "4;48.455000000000005;35 3 46"]
    assert set(marks("\n".join(["variant;B;L", *rows, ""])).result) == {"right"}


def test_a_full_turn_is_wrong_but_is_no_displacement():
    rows = [("1", {"A12": -360 + 1 / 3600}), ("1", {"L": 360}), ("1", {"A12": -180})]
    found = marks(missing_by(rows))
    assert set(found.result) == {"wrong"}
    close(found.largest_miss_m, np.array([1 / 206264.806, 0, math.pi]) * 187968.516, atol=2e-3)


def test_the_largest_miss_counts_an_angle_as_a_displacement():
    rows = [("1", {"s": 0.25, "A12": 0}), ("1", {"s": 0.25, "z21": -10 / 3600})]
    close(marks(missing_by(rows)).largest_miss_m, [0.25, 187968.516 * 10 / 206264.806], atol=1e-4)


@pytest.mark.once
def test_smaller_misses_are_never_marked_worse_unless_a_slip_is_named():
    random, chains, steps = np.random.default_rng(18), 60, 5
    rows = []
    for _ in range(chains):
        variant = str(random.choice(list(VARIANTS)))
        columns = random.choice(EVERY, random.choice([1, 3, 8, 29]), replace=False)
        misses = np.array([allowance(variant, column) for column in columns])
        misses *= random.uniform(0, 3, len(columns))
        for _ in range(steps):  # each miss shrinks by its own factor, and may change its sign
            misses *= random.choice([-1, 1], len(columns))
            rows.append((variant, dict(zip(columns, misses, strict=True))))
            misses *= random.uniform(0.5, 1, len(columns)) * 10 ** -random.exponential(0.8)
    found = marks(missing_by(rows))
    ranks = np.array([WORSE.index(result) for result in found.result]).reshape(chains, steps)
    is_named = (found.causes != "").to_numpy().reshape(chains, steps)
    assert set(found.result) == set(WORSE)
    assert ((np.diff(ranks) <= 0) | is_named[:, 1:]).all()


@pytest.mark.parametrize("formula", [1, 2])
def test_the_slips_of_step_1_are_named_by_either_formula(formula):
    slips = ["n-taken-as-a", "n-without-root", "sin-not-squared", "correction-sign", "krassovsky"]
    group = [student("5", slip=slip, formula=formula) for slip in slips]
    for columns in (EVERY, ["B", "L", *LOCAL], ["B", "L", *RESULTS]):
        assert list(marks(students.class_file(group, columns)).causes) == slips


def test_on_top_of_g_to_6_decimals_only_a_large_slip_is_named():
    group = [student("5", slip=s, g_decimals=6) for s in ("correction-sign", "sin-not-squared")]
    found = marks(students.class_file(group, RESULTS))
    assert list(zip(found.result, found.causes, strict=True)) == [
        ("wrong", "correction-sign"),
        ("rounding", ""),
    ]


def test_b_shows_a_slip_in_n_even_if_g_has_6_decimals():
    slips = ["n-taken-as-a", "n-without-root", "sin-not-squared"]
    group = [student("9", slip=slip, g_decimals=6, seconds_decimals=3) for slip in slips]
    assert list(marks(students.class_file(group, ["B", "L", *RESULTS])).causes) == slips


def test_an_error_in_b_that_is_only_near_a_slip_in_n_gets_no_cause():
    slipped, right = (Work(student("9", slip=slip)).values["B"] for slip in ("n-taken-as-a", ""))
    rows = [("9", {"B": slipped - right + off / 3600, "L": 0, "s": 0.2}) for off in (0, 0.02)]
    assert list(marks(missing_by(rows)).causes) == ["n-taken-as-a", ""]


def test_degrees_fed_to_sin_are_named_though_they_magnify_the_rounding_of_g():
    slipping = student("1", slip="degrees-in-direct", g_decimals=6)
    assert list(marks(students.class_file([slipping], RESULTS)).causes) == ["degrees-in-direct"]


def test_an_early_stop_that_moves_the_results_by_a_hair_is_rounding():
    early = student("10", approximations=1, seconds_decimals=5)  # its origin is 14 km deep
    assert list(marks(students.class_file([early], RESULTS[:5])).result) == ["rounding"]


def test_a_miscopy_in_a_is_named_only_where_the_row_tells_it_from_a_slip_in_b():
    miscopying = student("1")
    miscopying.points[0][2] = "4889803.200"
    causes = [
        marks(students.class_file([miscopying], columns)).causes[0]
        for columns in (["B", "L", *RESULTS], ["B", "L", *LOCAL, *RESULTS])
    ]
    assert causes == ["", "miscopied"]


def test_a_miscopy_that_the_line_alone_shows_is_laid_on_neither_end():
    miscopying = student("1")
    miscopying.points[2][0] = "3915490.124"
    Path("a.csv").write_text(students.class_file([miscopying], RESULTS[:5]), "utf-8")
    page = cli("verify", "a.csv", code=1).stdout
    assert "X of SULP taken as 3765215.818" in page
    assert "X of MKRS taken as 3915490.124 (miscopied, or the same error in P − A)" in page


def test_the_working_may_be_written_coarsely_but_nothing_follows_from_a_coarse_g():
    head = "variant;D;N;H;g11;g32;s\n"
    assert list(marks(head + "1;4076894;6390837;226,3;-0,664;0;187968,516\n").result) == ["right"]
    assert list(marks(head + "1;;;;;1;187968,516\n").first_wrong) == ["g32"]
    group = [student("1", g_decimals=decimals) for decimals in (6, 3)]
    assert list(marks(students.class_file(group, ELEMENTS + LOCAL)).result) == ["right", "wrong"]


def test_n_of_any_approximation_and_h_from_the_typed_values_are_right():
    a, e2 = 6378137, 0.00669438
    values = Work(student("10")).values
    first_n = a / math.sqrt(1 - e2 * math.sin(math.radians(values["B0"])) ** 2)
    d, b = round(values["D"], 3), round(values["B"], 4)
    h = d / math.cos(math.radians(b)) - round(first_n, 3)
    assert abs(h - values["H"]) > 1
    found = marks(f"variant;D;N;B;H\n10;{d:.3f};{first_n:.3f};{b:.4f};{h:.3f}\n")
    assert list(found.result) == ["right"]


@pytest.mark.parametrize("slip", ["horizontal-distance", "decimal-as-dms"])
def test_a_slip_in_the_results_alone_is_named_on_several_variants(slip):
    group = [student(variant, slip=slip) for variant in ("2", "6", "11")]
    assert list(marks(students.class_file(group, RESULTS)).causes) == [slip] * 3


@pytest.mark.parametrize(
    ("habits", "is_said"),
    [
        ({"g_decimals": 4}, True),
        ({"g_decimals": 5}, True),
        ({"g_decimals": 6}, False),
        ({"g_decimals": 5, "slip": "local-off", "luck": 0.0123}, False),  # X′₁ has its own fault
    ],
)
def test_g_is_said_to_need_more_digits_only_if_the_first_miss_follows_from_it(habits, is_said):
    Path("a.csv").write_text(students.class_file([student("1", **habits)], EVERY), "utf-8")
    result = cli("verify", "a.csv")
    assert (result.exit_code in (0, 1), "G needs more" in result.stdout) == (True, is_said)
