"""The one verdict: each thing that a run can see, through the command and through `compare`."""

import io
import json
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
from helpers import OUT, cli, close
from pages import lengths

from crosscheck import compare
from crosscheck.solvers.manual import Steps

HEADER = "station,x,y,z"
GLSV = "GLSV,3512888.954,2068979.882,4888903.200"
SULP = "SULP,3765296.818,1677559.349,4851297.495"
SOUND = f"{HEADER},lat\n{GLSV},50.364182763\n{SULP},49.835589778\n"
ORBIT = SOUND + "GPS,-3264785.064,-18515516.177,18770905.389,\n"


def with_column(heading, first, second):
    return f"{HEADER},lat,{heading}\n{GLSV},50.364182763,{first}\n{SULP},49.835589778,{second}\n"


def verdicts(text, columns=None, variants=None, candidate=None):
    """Whether the run passes by default and if strict, and what the default run printed."""
    Path("s.csv").write_text(text, "utf-8")
    words, options = ["--stations", "s.csv", "--no-traces"], {"columns": columns}
    if columns:
        words += ["--columns", columns]
    if variants:
        Path("v.csv").write_text(variants)
        words, options["variants"] = [*words, "--variants", "v.csv"], "v.csv"
    if candidate:
        Path("mine.py").write_text(CANDIDATE.format(candidate))
        exec(Path("mine.py").read_text(), names := {})
        words += ["--candidate", "mine=mine.py:convert"]
        options["candidates"] = {"mine": names["convert"]}

    passes = {}
    for strict in (True, False):
        result = cli("report", *words, *["--strict"] * strict)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            compared = compare("s.csv", strict=strict, **options)
        passes[strict] = compared.holds
        assert result.exit_code == (0 if compared.holds else 1)
        assert json.loads((OUT / "summary.json").read_text("utf-8"))["passes"] is compared.holds
        first = result.stdout.splitlines()[0]
        assert (first == "The manual holds.") == compared.holds
        assert first.startswith("The check fails: ") != compared.holds
        assert repr(compared).startswith(first)
        assert (OUT / "discrepancies.md").read_text("utf-8").split("\n\n")[1] == f"**{first}**"
    return passes[False], passes[True], result.stdout


# The manual


@pytest.mark.parametrize(
    ("error", "words"), [(2e-6, "with our H exceeds"), (5e-7, "is beyond its proved")]
)
def test_the_manual_beyond_the_tolerance_or_its_proved_bound(monkeypatch, error, words):
    height = Steps.height
    monkeypatch.setattr(Steps, "height", lambda *given: height(*given) + error)
    *passes, shown = verdicts(SOUND)
    assert (passes, shown.startswith(f"The check fails: the manual {words}")) == ([False] * 2, True)


def test_the_manual_wrong_only_where_the_stations_are_raised(monkeypatch):
    height = Steps.height
    monkeypatch.setattr(Steps, "height", lambda *given: (H := height(*given)) + 5e-7 * (H > 1e7))
    *passes, shown = verdicts(SOUND)
    assert (passes, "At a height of 20 200 km, its error is 500 nm" in shown) == ([False] * 2, True)


# pyproj


def change_pyproj(monkeypatch, operation, change):
    """Put a fault into pyproj itself: `change` gets the three results of this operation."""
    transform = pyproj.Transformer.transform

    def faulty(self, *points, **options):
        results = transform(self, *points, **options)
        return change(*results) if f"proj={operation} " in self.definition else results

    monkeypatch.setattr(pyproj.Transformer, "transform", faulty)


def test_pyproj_with_its_expected_error_passes_at_any_height():
    assert verdicts(ORBIT, variants="origin,p1,p2\nGPS,GLSV,SULP\n")[:2] == (True, True)


def test_a_more_accurate_pyproj_passes(monkeypatch):
    monkeypatch.setattr("crosscheck.judge.panel.ProjSolver", Steps)
    *passes, shown = verdicts(ORBIT, variants="origin,p1,p2\nGPS,GLSV,SULP\n")
    assert (passes, "pyproj is within the tolerance" in shown) == ([True] * 2, True)


@pytest.mark.parametrize(
    ("change", "text", "place", "errors"),
    [
        (lambda L, B, H: (L, B + 1e-12, H), SOUND, "2 stations", (0, 6.4e-6)),
        (lambda L, B, H: (L, B, H + 0.5), SOUND, "2 stations", (0, 0.5)),
        (
            lambda L, B, H: (L, B, H + 9 * (H > 1e7)),
            ORBIT,
            "1 station. The worst is GPS",
            (0.3, 9.2),
        ),
        (lambda L, B, H: (L, B, H + 9 * (H > 1e7)), SOUND, "2 stations moved to a", (0.31, 9.2)),
    ],
)
def test_a_fault_in_pyprojs_b_or_h(monkeypatch, change, text, place, errors):
    change_pyproj(monkeypatch, "cart", change)
    *passes, shown = verdicts(text)
    assert passes == [False, False]
    assert shown.startswith("The check fails: pyproj is beyond its expected error.\n")
    page = (OUT / "discrepancies.md").read_text("utf-8")
    assert f"(PROJ {pyproj.proj_version_str}) is beyond its expected error for {place}" in page
    figures = re.search("expected (.*?), observed (.*)", page[page.index("The worst") :]).groups()
    close([sum(lengths(figure)) for figure in figures], errors, atol=0.03 * errors[1])
    cli("matrix", OUT, "--out", "m", code=1)


def test_a_fault_in_pyprojs_local_frame(monkeypatch):
    change_pyproj(monkeypatch, "topocentric", lambda east, north, up: (east, north + 3e-6, up))
    *passes, shown = verdicts(SOUND, variants="variant,origin,p1,p2\nV,GLSV,GLSV,SULP\n")
    assert (passes, "for 1 variant. The worst is V: expected" in shown) == ([False] * 2, True)
    assert "at variant V: expected" in cli("matrix", OUT, "--out", "m", code=1).stdout


# Candidates

CANDIDATE = """
import math

def convert(x, y, z):
    a, e2, D = 6378137.0, 0.00669438, math.hypot(x, y)
    B, L = math.atan2(z, D), math.atan2(y, x)
    for _ in range(12):
        N = a / math.sqrt(1 - e2 * math.sin(B) ** 2)
        B = math.atan2(z + e2 * N * math.sin(B), D)
    H = D / math.cos(B) - N
    {}
    return math.degrees(B), math.degrees(L), H
"""


@pytest.mark.parametrize(
    ("fault", "passes", "words"),
    [
        ("pass", (True, True), "The candidate holds"),
        ("H += 0.001 * (x > 3.6e6)", (False, False), "the candidate mine does not hold"),
        ("assert x < 3.6e6", (False, False), "the candidate mine does not hold"),
        ("L = math.atan(y / x)", (False, False), "does not hold to 1 µm on the mirror images"),
        ("B, H = abs(B), H if z > 0 else math.nan", (False, False), "on the mirror images"),
        ("assert z > 0", (True, False), "Not checked: mine at some mirror images"),
        ("H = H if y > 0 else math.nan", (True, False), "Not checked: mine at some mirror images"),
    ],
)
def test_a_candidate(fault, passes, words):
    *found, shown = verdicts(f"{HEADER}\n{GLSV}\n{SULP}\n", candidate=fault)
    assert (tuple(found), words in shown) == (passes, True)


def test_a_variant_on_which_a_candidate_cannot_be_tried_is_not_checked():
    """On the polar axis, an origin's X, Y, Z do not say where north is."""
    stations = pd.read_csv(io.StringIO(f"{HEADER}\n{GLSV}\n{SULP}\nPOLE,0,0,6356752\n"))
    variants = pd.DataFrame({"variant": ["a", "b"], "from": ["GLSV", "POLE"], "to": "SULP"})

    def convert(x, y, z, x0, y0, z0):
        return np.sqrt((x - x0) ** 2 + (y - y0) ** 2 + (z - z0) ** 2)

    candidates = {"mine": (convert, "(x,y,z,x0,y0,z0) -> range")}
    results = [compare(stations, variants, candidates=candidates, strict=s) for s in (False, True)]
    assert [result.holds for result in results] == [True, False]
    assert "Not checked: mine at variant b" in repr(results[0])


# Given values


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SOUND.replace("49.835589778", "49.835598778"), "fails: a given value differs."),
        (SOUND.replace("49.835589778", "49.8x"), "fails: a given value cannot be read."),
        (with_column("Ellipsoidal height", 200.9, 339.8), "fails: a given value differs."),
        (with_column("Hell", 200.9, 339.8), "fails: a given value differs."),
        (with_column("lon", -30.496732, -24.014491), "Change the sign of L"),
    ],
)
def test_a_given_value_that_differs_or_cannot_be_read(text, words):
    *passes, shown = verdicts(text)
    assert (passes, words in shown) == ([False, False], True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (with_column("height", 200.9, 339.8), "H, which is 25 to 31 m low"),
        (with_column("lon (W)", -30.496732, -24.014491), "the column 'lon (W)'"),
        (SOUND + "CNIV,,,,51.518938469\n", "the values of CNIV, where X, Y, Z are missing"),
        (SOUND + "CNIV,3397.785,2066.991,4969.812,51.5189\n", "the values of CNIV, whose X, Y, Z"),
    ],
)
def test_given_values_that_could_not_be_checked(text, words):
    *passes, shown = verdicts(text)
    assert (passes, f"Not checked: {words}" in shown) == ([True, False], True)


def test_no_given_value_and_no_candidate():
    assert verdicts(f"{HEADER}\n{GLSV}\n")[:2] == (True, False)
    assert verdicts(f"{HEADER},lat\n{GLSV},\n")[:2] == (True, False)


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("Height", "skip=6"),
        ("Height", "skip=height"),
        ("lon (W)", "skip=6"),
        ("Height code", None),
        *((other, None) for other in ("antenna height", "Orthometric height", "base B", "dlat")),
    ],
)
def test_a_column_that_is_skipped_or_holds_another_quantity(heading, columns):
    *passes, shown = verdicts(with_column(heading, 1.5, 500.25), columns)
    assert (passes, "Not checked" in shown) == ([True, True], False)
