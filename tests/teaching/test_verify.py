"""`crosscheck verify`."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, cli, refused, rendered, table
from reading import read, workbook

from crosscheck.solvers.manual import Steps
from crosscheck.solvers.slips import SLIPS
from crosscheck.teaching.catalogue import Cause
from crosscheck.teaching.key import solve
from crosscheck.teaching.language import Language
from crosscheck.teaching.quantities import ANGLES, ELEMENTS, QUANTITIES, RESULTS
from crosscheck.teaching.wording import advice, title

INTERMEDIATE = {
    "D": 0.5,
    "N": 0.5,
    "H": 0.5,
    "B₀": np.degrees(1e-7),
    **dict.fromkeys(ELEMENTS, 1e-7),
}
FINEST = np.array([INTERMEDIATE.get(q, 1e-3 / 3600 if q in ANGLES else 1e-3) for q in QUANTITIES])
# On some lines these move the results by about 0.01″ only, and count as rounding.
SOMETIMES_SLIGHT = ("stop-at-b0", "stop-at-b1", "krassovsky")


def keys(solver, xyz, dataset):
    return np.array([key.values for key in solve(solver, xyz[dataset.variants.rows])])


def verify(text, *words, code):
    Path("answers").write_bytes(text if isinstance(text, bytes) else text.encode())
    result = cli("verify", "answers", *words)
    assert result.exit_code == code, result.output
    return result.stdout


def marks_of(text, *words, code):
    verify(text, *words, "--out", "marks.csv", code=code)
    return table("marks.csv")


def class_file(values, columns=QUANTITIES):
    lines = [
        ",".join(
            [
                str(n % 15 + 1),
                *(f"{v:.10f}" for q, v in zip(QUANTITIES, row, strict=True) if q in columns),
            ]
        )
        for n, row in enumerate(values)
    ]
    return "\n".join([",".join(["variant", *columns]), *lines]) + "\n"


@pytest.mark.parametrize("name", SLIPS)
def test_each_slip_has_its_words_in_both_languages(name):
    english, ukrainian = (
        (title(Cause(name), say), advice(Cause(name), {}, say))
        for say in map(Language, ("en", "uk"))
    )
    assert all(english + ukrainian)
    assert english[0] != ukrainian[0]


@pytest.mark.parametrize("columns", [QUANTITIES, RESULTS], ids=["all steps", "results"])
@pytest.mark.parametrize("west", [False, True], ids=["east", "west"])
@pytest.mark.once
def test_each_slip_is_named_on_each_variant_that_it_changes(columns, west):
    dataset, words = read(None), []
    xyz, names = dataset.stations.xyz, [name for name in SLIPS if name != "arctg-longitude"]
    if west:  # that slip changes nothing east of Greenwich
        xyz, names = xyz * [-1, -1, 1], ["arctg-longitude"]
        stations = zip(dataset.stations.names, xyz, strict=True)
        rows = (f"{station},{x},{y},{z}\n" for station, (x, y, z) in stations)
        Path("west.csv").write_text("station,x,y,z\n" + "".join(rows))
        words = ["--stations", "west.csv", "--variants", DATA / "variants.csv"]
    right = np.tile(keys(Steps(), xyz, dataset), (len(names), 1))
    slipped = np.vstack([keys(SLIPS[name](), xyz, dataset) for name in names])
    verify(class_file(slipped, columns), *words, "--out", "marks.csv", code=1)

    sizes = (abs(slipped - right) / FINEST)[:, np.isin(QUANTITIES, columns)].max(axis=1)
    marks = table("marks.csv").itertuples()
    for name, size, row in zip(np.repeat(names, 15), sizes, marks, strict=True):
        if name.startswith("geocentric-latitude") and "B" not in columns:
            name = "geocentric-latitude | geocentric-latitude-in-g"  # only B tells them apart
        if name == "arctg-azimuth" and row.first_wrong == "A21":
            name = "arctg-azimuth | azimuth-copied"  # A₁₂ is right, and A₂₁ is the same
        if size <= 1:
            assert row.result == "right", (name, row)
        elif row.result == "wrong":
            assert row.causes == name, (name, row)
        else:
            assert name in SOMETIMES_SLIGHT, (name, row)
            assert size < 50, (name, row)


@pytest.mark.parametrize("columns", [QUANTITIES, ("A₁₂",), ("s", "z₁₂"), ("X′₁",), ("B",)])
@pytest.mark.once
def test_random_wrong_numbers_get_no_cause(columns):
    dataset, random = read(None), np.random.default_rng(0)
    right = np.tile(keys(Steps(), dataset.stations.xyz, dataset), (8, 1))
    noise = random.choice([-1, 1], right.shape) * 10 ** random.uniform(4, 8, right.shape) * FINEST
    marks = marks_of(class_file(right + noise, columns), code=1)
    assert list(zip(marks.result, marks.causes, strict=True)) == [("wrong", "")] * len(right)


@pytest.mark.parametrize(
    ("column", "typed", "status"),
    [  # variant 1: s = 187968.51628 m, A₁₂ = 215°48′22.53007″ = 215.80625835°. The
        # allowance is 2·10⁻⁶ (467 262 + 606 574 + 187 969) m = 2.52 m, or 2.77″ along the line.
        # A₁₂ has 0.78″ more, which is 10⁻⁶ of itself
        *(
            ("s", typed, "right")
            for typed in ("187968.516", "187968.517", "187968.51", "187968.51700", "187 968,52")
        ),
        *(("s", typed, "wrong") for typed in ("187971.2", "187971.044", "187964")),
        *(("s", typed, "rounding") for typed in ("187968.515", "187968.916", "187971.000")),
        *(("s", typed, "too-few-digits") for typed in ("187968.5", "187969", "1.88e5")),
        *(("s", typed, "rounding") for typed in ("187970.2", "187971", "187968.8")),
        ("s", "1.8798e5", "too-few-digits"),  # its last digit makes 10 m of the 11.5 m
        *(("s", typed, "right") for typed in ("1,87968516 x 10^(5) m", "187968516·10⁻³")),
        ("s (km)", "1.87968516*10**2", "right"),
        ("A12", "2.15806258×10²", "right"),
        ("s (km)", "187.968516", "right"),
        ("s", "s = 187,968516 км", "right"),
        ("A12 (rad)", "3.766529755", "right"),
        *(
            ("A12", typed, "right")
            for typed in ("215.806258", "215°48′22″", "215 48 22.531", "215:48:22.53100")
        ),
        *(
            ("A12", typed, "wrong")
            for typed in ("215°48′17″", "215 48 26.132", "-144.193742", "575.806258")
        ),
        *(("A12", typed, "too-few-digits") for typed in ("215.81", "215°48′", "216")),
        *(
            ("z12", "93.628579", "right"),
            ("Z2", "4745087.111", "right"),
            ("Z'2", "-28833.940", "right"),
        ),
        *(("Z2", "-28833.940", "wrong"), ("Z′₂", "4745087.111", "wrong")),
    ],
)
def test_a_value_is_judged_by_its_last_digit(column, typed, status):
    marks = marks_of(f"variant;{column}\n1;{typed}\n", code=int(status != "right"))
    assert (marks.result[0], bool(marks.first_wrong[0])) == (status, status == "wrong")


def test_options_change_the_limits():
    verify(
        "variant;s;A12\n1;187968.5;215.81\n",
        "--length-tolerance",
        0.001,
        0.1,
        "--angle-tolerance",
        1,
        60,
        code=0,
    )
    verify("variant;s\n1;187968.5170\n", "--length-tolerance", 0.0001, 0.01, code=1)


@pytest.mark.parametrize(
    ("row", "words", "causes", "detail"),
    [
        ("1;187968.516;35°48′22.53″;93.628579", [], "arctg-azimuth", "add 180°"),
        ("14;;-69.260213;-88.602502", [], "arctg-azimuth arctg-zenith", "add 360°"),
        ("1;363432.361;128.794097;", [], "other-variant", "variant 2"),
        ("7;202441.328;;", [], "as-corrected", "POLV"),
        ("7;228638.866;;", ["--errata"], "as-printed", "POLV"),
        ("1;;215.482253;93.374288", [], "dms-as-decimal", ""),
        ("1;;215°80.6258′;", [], "decimal-as-dms", ""),
        ("14;;;91 39 74,98", [], "decimal-as-dms", ""),
        ("1;187591.693;;", [], "horizontal-distance", ""),
        ("1;;35.806258;86.371421", [], "points-swapped | difference-reversed", "P₁ − P₂"),
        ("14;;110.739787;91.397498", [], "arctg-azimuth | azimuths-exchanged", ""),
        ("1;187999.516;35.806258;", [], "", "No known slip"),  # nothing fits s
        ("1;;4e1;", [], "", "No known slip"),  # too few digits to tell a slip from luck
        ("1;;215°61′;", [], "", "No known slip"),
        ("1;;;", [], "", "no answer"),
    ],
)
def test_diagnoses(row, words, causes, detail):
    page = verify(f"variant;s;A12;z12\n{row}\n", *words, "--out", "marks.csv", code=1)
    assert (table("marks.csv").causes[0], detail in page) == (causes, True)


def test_the_advice_on_a_full_turn_speaks_of_a_longitude_too():
    assert "−180°" in verify("variant,L\n1,390.496732\n", "--no-key", code=1)


def test_the_rule_speaks_of_the_intermediate_values_only_if_some_are_given():
    assert "tolerances are wider" in verify("variant,D\n1,4076894\n", code=0)
    assert "tolerances are wider" not in verify("variant,s\n1,187968.516\n", code=0)


def test_slips_that_fit_equally_are_listed_and_none_is_named():
    page = verify("variant,A12\n1,35.806258\n1,215.806258\n", code=1)
    assert all(words in page for words in ("not known", "quadrant", "swapped"))
    assert "add 180°" not in page


def test_a_slip_that_a_right_value_contradicts_is_not_named():
    assert "variant 2" not in verify("variant,s,A12\n1,363432.361,215.806258\n", code=1)


def test_a_class_gets_a_summary_first_and_the_first_wrong_step():
    text = "ПІБ;Варіант;A12;B;група\n<b>|Коваль;1;215,806258;50,364183;1\n"
    text += "Лис;1;10,123456;51,000001;1\n"
    page = verify(text, code=1)
    assert page.index("Right: 1 of 2") < page.index("Коваль") < page.index("## Лис")
    step = next(line for line in page.splitlines() if "wrong step" in line)
    assert all(part in step for part in ("B_A", "51,000001", "50.364182763°"))
    assert "&lt;b&gt;|Коваль</td>" in rendered(page)
    assert "not checked: 'група'" in cli("verify", "answers", code=1).stderr


def test_other_kinds_of_table():
    angle = timedelta(hours=215, minutes=48, seconds=22.53)
    verify(workbook([["Variant", "s", "A12"], [1, 187968.516, angle]]), code=0)
    verify("name variant s A12\nIvan Franko 1 187968.516 215° 48′ 22.53″\n", code=0)
    verify("variant  s  A12\n1  187968.516  215 48 22.53\n", code=0)
    verify("variant,s\n1.0,187968.516\n", code=0)
    verify("1,187968.516\n", "--columns", "variant,s", code=0)
    cli("report", code=0)
    assert cli("verify", "reports/variants.csv").exit_code == 0


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        ("variant,A12 (gon)\n1,3.7\n", [], "Give it in degrees"),
        ("variant,A12\n,gon\n1,239.784731\n", [], "line 2: column A₁₂ is in 'gon'"),
        ("variant,s,A12\n,ft,deg\n1,616694.6,\n", [], "column s is in 'ft'. Give it in metres"),
        ("%PDF-1.7\n", [], "a PDF document. Copy its table into a spreadsheet"),
        ("variant,mark\n1,5\n", [], "no column contains an answer"),
        ("s,A12\n1.0,2.0\n", [], "no column 'variant'"),
        ("variant,s\n1,1.0\n", ["--digits", 0], "Give a number from 1 to 15"),
        ("variant,s\n1,1.0\n", ["--length-tolerance", 1, 0.1], "the finer first"),
    ],
)
def test_bad_input(text, words, message):
    Path("answers").write_text(text, "utf-8")
    refused(cli("verify", "answers", *words, "--out", "marks.md"), message)
    assert not Path("marks.md").exists()
