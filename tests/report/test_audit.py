"""Each remark on the input, and each cause of an error, on both sides of its threshold."""

import re
from pathlib import Path

import independent
import numpy as np
import oracle
import pandas as pd
import pytest
from helpers import OUT, XYZ, close, report, table
from pages import cells, folded, lengths, paragraph, section

from crosscheck import Ellipsoid
from crosscheck.judge.ground import implausible, is_earthlike
from crosscheck.solvers.manual import Steps


def point(lat, lon, height):
    return np.array(list(oracle.geocentric(*np.radians([lat, lon]), height)), dtype=float)


def page_of(*points, words=(), code=0):
    """The stations are named S0, S1 and so on."""
    frame = pd.DataFrame(np.array(points), columns=XYZ)
    frame.insert(0, "station", [f"S{n}" for n in range(len(frame))])
    frame.to_csv("s.csv", index=False)
    return report("--stations", "s.csv", "--no-traces", *words, code=code)


GROUND = [point(50, 30, 100), point(47, 35, 200), point(-20, 100, 0), point(5, -60, 50)]


def test_the_plausible_heights():
    heights = np.array([-1000.5, -1000, 9000, 9000.5])
    assert list(implausible(heights, Ellipsoid.parse("manual"))) == [True, False, False, True]


@pytest.mark.parametrize(
    ("longer_a", "longer_b", "is_like"),
    [(1999.5, 0, True), (-2000.5, 0, False), (0, -1999.5, True), (0, 2000.5, False)],
)
def test_an_ellipsoid_is_the_earths_if_both_semi_axes_are_within_2_km(longer_a, longer_b, is_like):
    a, b = 6378137 + longer_a, 6356752.314 + longer_b
    assert is_earthlike(Ellipsoid.parse(f"a={a},e2={1 - (b / a) ** 2}")) == is_like


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("apart", [0, -0.0049, 0.0051])
def test_a_coordinate_within_5_mm_of_another_stations(axis, apart):
    wrong = point(55, 20, 100)
    wrong[axis] = GROUND[1][axis] + apart
    finding = paragraph(page_of(*GROUND[1:], wrong), "1. **S3 is implausible")
    is_copy, name = abs(apart) < 0.005, "XYZ"[axis]
    assert bool(re.search(f"Its {name} .* the {name} of S0,", finding)) == is_copy
    assert ("equals" in finding) == (apart == 0)
    shown = lengths(finding)
    close(shown.pop(0), float(oracle.geodetic(wrong)[2]), atol=0.51e-3)
    distance = float(f"{np.linalg.norm(wrong - GROUND[1]):.3g}")
    close(shown, list(filter(None, [abs(apart), distance])) if is_copy else [], atol=1e-9)


@pytest.mark.parametrize(
    ("lon", "higher_z", "is_named"),
    [(120, 9.5, False), (120, 10.5, True), (35.01, 1, True), (35.02, 1, False)],
)
def test_no_match_is_named_if_a_station_elsewhere_is_within_10_m_too(lon, higher_z, is_named):
    """On this parallel, 0.01° is 760 m. So near, a second station is the same site."""
    wrong = np.array([*GROUND[0][:2], GROUND[1][2]])
    rival = point(47, lon, 200) + np.array([0, 0, higher_z])
    assert ("the Z of S1," in page_of(rival, GROUND[1], wrong)) == is_named


@pytest.mark.parametrize(("away", "is_named"), [(990, False), (1010, True)])
def test_a_neighbour_is_no_match(away, is_named):
    low = point(0, 45, -990) + np.array([0, 0, 5e4])
    low = point(np.degrees(float(oracle.geodetic(low)[0])), 45, -990)
    wrong = low - away * np.array([np.sqrt(0.5), np.sqrt(0.5), 0])
    assert ("the Z of S0," in page_of(low, wrong)) == is_named


@pytest.mark.parametrize(("z", "is_named"), [(990, False), (1010, True)])
def test_a_coordinate_near_zero_is_no_match(z, is_named):
    assert ("the Z of S0," in page_of([6378137, 0, z], [0, 6390000, z])) == is_named


def test_kilometres_are_named_only_if_they_put_the_point_on_the_ground():
    page = page_of(*GROUND, GROUND[0] / 1000, GROUND[1] / 1002)
    remarks = [paragraph(page, f"{n}. **S{n + 3} is implausible") for n in (1, 2)]
    assert ["kilometres" in remark for remark in remarks] == [True, False]
    assert all("too near the centre" in remark for remark in remarks)
    assert "centre: 2 stations" in page
    assert "the heights of the 4 stations judged" in page


@pytest.mark.parametrize(
    ("ground", "high", "height", "are_orbits"),
    [
        (0, 3, 101e3, True),
        (0, 3, 99e3, False),
        (0, 2, 4e5, False),
        (1, 2, 4e5, True),
        (2, 2, 4e5, False),
    ],
)
def test_most_of_three_or_more_points_above_100_km_are_orbits(ground, high, height, are_orbits):
    page = page_of(*GROUND[:ground], *(point(10 * n + 5, 20, height) for n in range(high)))
    assert ("look like orbits" in page) == are_orbits
    assert (
        page.count("is implausible.**")
        == page.count("implausible-height")
        == high * (not are_orbits)
    )


def test_a_deep_point_among_orbits_keeps_its_flag():
    page = page_of(
        *(point(10 * n + 5, 20, height) for n, height in enumerate([2e7, 2e7, 2e7, -5e3]))
    )
    assert (page.count("implausible-height"), "S3 is implausible" in page) == (1, True)


@pytest.mark.usefixtures("inexact_pyproj")
@pytest.mark.parametrize("count", [3, 4, 19, 21])
def test_three_implausible_stations_get_findings_and_more_a_table_of_twenty(count):
    heights = 20e3 + np.arange(count)
    page = page_of(*GROUND, *(point(n + 1, n + 2, height) for n, height in enumerate(heights)))
    assert f"Flagged: {count} of {count + 4} stations" in page
    assert page.count("is implausible.**") == (3 if count == 3 else 0)
    flagged = "the flagged stations" if count > 3 else "stations S4, S5 and S6"
    assert set(re.findall(r"A figure in brackets leaves out (.*)\.", page)) == {flagged}
    assert ("The first 20" in page) == (count > 20)
    if count > 3:
        assert "such as S4, S5 and S6." in page
        rows = cells(folded(page, "Audit of the input"), "H, m")
        close([float(row[-1]) for row in rows], heights[:20], atol=1e-3)


def test_one_height_is_no_range():
    assert "The height is 100 m." in page_of(GROUND[0])


def test_the_changes_by_an_erratum_are_given_for_three_variants_and_keep_their_sign():
    Path("v.csv").write_text(
        "variant,origin,p1,p2\n" + "".join(f"{n},KRRS,POLV,ZPRS\n" for n in range(5))
    )
    for words in ([], ["--errata"]):
        changes = paragraph(report("--variants", "v.csv", *words), "The correction changes")
        assert (changes.count("s by -26197.538 m"), changes[-20:]) == (3, "and 2 more variants.")


# Why a side is off


@pytest.mark.usefixtures("inexact_pyproj")
def test_pyprojs_error_at_a_corrected_station():
    finding = paragraph(report(), "2. **pyproj exceeds the tolerance**")
    size, unit = re.search(r"its error there is ([\d.]+) (\w+)", finding).groups()
    assert (float(size) < 3, unit) == (True, "nm")


@pytest.mark.usefixtures("inexact_pyproj")
def test_pyprojs_error_at_the_height_of_satellites_is_a_finding_for_the_manuals_stations():
    page = report()
    _, (_, _, error, _, _) = cells(folded(page, "Errors at other heights"), "H")
    assert f"GPS satellites, it errs by {error}." in section(page, "Findings")
    assert "satellites" not in section(page_of(*GROUND, point(45, 0, -20e3)), "Findings")


@pytest.mark.usefixtures("inexact_pyproj")
def test_a_flag_excuses_pyproj_only_if_it_holds_elsewhere():
    excuse, deep = "only where a position is flagged", point(45, 0, -20e3)
    assert excuse in page_of(*GROUND, deep)
    assert excuse not in page_of(point(45, 9, 8900), deep, words=["--tolerance", 1e-7])
    assert excuse not in page_of(deep)


@pytest.mark.parametrize(("error", "is_rounding"), [(12e-9, True), (18e-9, False)])
def test_the_manuals_error_is_rounding_up_to_16_spacings(monkeypatch, error, is_rounding):
    height = Steps.height
    monkeypatch.setattr(Steps, "height", lambda *given: height(*given) + error)
    page = page_of(*GROUND, words=["--tolerance", 5e-9], code=1)
    assert ("spacing of doubles there, 0.93 nm" in page, "Do not use" in page) == (
        is_rounding,
        not is_rounding,
    )


def test_a_variant_beyond_its_proved_bound_fails_the_manual_within_the_tolerance(monkeypatch):
    report()
    bounds = table(OUT / "variants.csv").proved_bound_m
    geocentric, error = Steps.geocentric, 5.5e-9
    assert abs(bounds - error).min() > 0
    monkeypatch.setattr(
        Steps, "geocentric", lambda *given: geocentric(*given) + np.array([0, error, 0])
    )
    page = report(code=1)
    rows = table(OUT / "variants.csv")
    beyond = list(rows.variant[rows.manual_error_m > bounds])
    assert 0 < len(beyond) < 15
    assert f"15 variants. It is beyond its proved bound for {len(beyond)} variants." in page
    named = re.search(r"bound is exceeded\*\* at variants (.*?)\. ", page)[1]
    assert re.split(", | and ", named) == beyond


def test_a_variant_without_a_bound_is_counted_out():
    """The theorem needs an origin 151 km from the centre."""
    Path("v.csv").write_text("variant,origin,p1,p2\n1,S0,S1,S2\n2,S4,S1,S2\n")
    page = page_of(*GROUND, [1e5, 0, 1e5], words=["--variants", "v.csv"])
    assert list(table(OUT / "variants.csv").proved_bound_m.isna()) == [False, True]
    assert "direct problems of 1 of 2 variants" in page


@pytest.mark.parametrize("formula", [1, 2])
def test_a_formula_that_never_repeats_fails_though_it_is_within_the_tolerance(monkeypatch, formula):
    monkeypatch.setattr(Steps, f"formula_{formula}", lambda _, B, D, Z: np.nextafter(B, 9))
    page = page_of(*GROUND, words=["--tolerance", 1000], code=1)
    assert re.findall(r"Formula (\d) does not converge at 4 stations", page) == [str(formula)]
    assert ", or does not converge, for 4 of 4 stations" in page
    assert cells(page, "4 stations")[5][1] == "not reached"
    assert cells(page, "our H, m")[0][4].split(" / ")[formula - 1] == "100 (cap)"
    assert [row[4] for row in cells(page, "in H alone")] == ["not reached"] * 2


# What the page says only if the input shows it


def test_plane_coordinates_get_one_finding_and_no_suspects():
    page = page_of(*([5.5e6 + n * 1e3, 3e5, 150] for n in range(3)))
    assert ("may be plane coordinates" in page, "is implausible.**" in page) == (True, False)
    assert "plane" not in page_of(point(0, 20, 0), point(0.01, 30, 0))


@pytest.mark.parametrize(("s", "roundings"), [(100.0009, []), (100.0011, ["10 mm", "1 mm"])])
def test_a_line_that_needs_few_digits(s, roundings):
    """It runs along an axis, so that its angles need no rounding."""
    Path("v.csv").write_text("variant,origin,p1,p2\n1,S0,S0,S1\n")
    page = page_of([6378137, 0, 0], [6378137, s, 0], words=["--variants", "v.csv"])
    is_needed = len(roundings) > 1
    assert ("s rounded to" in page) == is_needed
    if is_needed:
        assert [row[:2] for row in cells(page, "s rounded to")] == [[r, "1″"] for r in roundings]
    assert re.findall(r"(\S+) by up to [\d.]+″", page) == ["z₂₁"]


@pytest.mark.parametrize(
    ("words", "lead", "others"),
    [
        (["--ellipsoid", "wgs84"], "The results depend", ["GRS 80"] * 2),
        (["--tolerance", 5e-5], "The manual's e² equals", ["WGS 84", "GRS 80"] * 2),
        (["--tolerance", 1e-4], "Audit of", []),
    ],
)
def test_other_ellipsoids_are_named_if_they_change_a_result_by_the_tolerance(words, lead, others):
    page = page_of(*GROUND, words=words)
    assert (lead in page, re.findall(r"m on (\w+ \d+)", page)) == (True, others)


def test_a_shift_names_its_station_if_that_is_flagged_and_sets_the_figure():
    text = re.search("B would differ.*", page_of(GROUND[3], point(45, 0, 5e4)))[0]
    assert text.count("(S1; ") == 4


# Long lists


@pytest.mark.parametrize(("count", "is_folded"), [(40, False), (41, True), (60, True), (61, False)])
def test_all_rows_are_folded_up_to_a_limit(monkeypatch, count, is_folded):
    monkeypatch.setattr("crosscheck.report.rows_page._MOST_FOLDED", 60)
    stations, _ = independent.world(count, "manual")
    assert (f"<summary>All {count} stations" in page_of(*stations[XYZ].to_numpy())) == is_folded


def test_two_thousand_stations_are_all_on_the_page_and_a_thousand_are_raised():
    page = page_of(*(GROUND[0] + np.arange(2000)[:, None] * [0.1, 0, -0.1]))
    assert len(cells(page.partition("<summary>All 2 000 stations")[2], "Δ north")) == 2000
    assert "with 1 000 of the stations moved" in page


@pytest.mark.figures
def test_a_long_list_of_variants_of_which_none_is_judged():
    rows = "".join(f"{n},S4,S1,S2\n" for n in range(41))
    Path("v.csv").write_text(f"variant,origin,p1,p2\n{rows}")
    page = page_of(*GROUND, [0, 0, 0], words=["--variants", "v.csv"])
    assert ("41 variants: 41 `undefined`" in page, "A figure in brackets" in page) == (True, False)
