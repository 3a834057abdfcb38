"""An ellipsoid by its code. The constants are those of the EPSG registry."""

import re

import pytest
from helpers import cli, close, refused

from crosscheck import Ellipsoid, InputError, ProjSolver


@pytest.mark.parametrize(
    ("code", "a", "b"),
    [
        ("EPSG:4978", 6378137, 6356752.3142),  # geocentric
        ("epsg: 32636", 6378137, 6356752.3142),  # projected
        ("EPSG:4284", 6378245, 6356863.0188),  # Pulkovo 1942
        ("EPSG:7024", 6378245, 6356863.0188),  # its ellipsoid
        ("EPSG:4267", 6378206.4, 6356583.8),  # defined by b
        ("EPSG:4302", 6378293.6452, 6356617.9877),  # defined in Clarke's feet
        ("EPSG:7048", 6371007, 6371007),  # a sphere
    ],
)
def test_a_code_gives_its_ellipsoid(code, a, b):
    found = Ellipsoid.parse(code)
    close([found.a, found.a * (1 - float(found.e2)) ** 0.5], [a, b], atol=1e-4)


def test_a_code_gives_the_very_constants_of_the_name():
    assert Ellipsoid.parse("EPSG:4978") == Ellipsoid.parse("wgs84")
    assert Ellipsoid.parse("EPSG:4936") == Ellipsoid.parse("grs80")


@pytest.mark.parametrize("code", ["EPSG:1", "EPSG:5703", "EPSG:", "no:such", ":"])
def test_a_code_without_an_ellipsoid_is_refused(code):
    refused(cli("report", "--ellipsoid", code), "EPSG:4978")


def test_a_code_of_a_system_and_of_another_ellipsoid_gets_a_notice_that_names_both():
    result = cli("solve", "1", "--ellipsoid", "EPSG:7036")
    assert result.exit_code == 0
    assert re.search("GRS 1980, which is used.*GRS 1967", result.stderr)
    offered = Ellipsoid.parse(re.search(r"give (\S+)\.$", result.stderr)[1])
    close(
        [offered.a, offered.a * (1 - float(offered.e2)) ** 0.5], [6378160, 6356774.5161], atol=1e-4
    )
    assert Ellipsoid.parse("EPSG:7036") == Ellipsoid.parse("grs80")
    with pytest.warns(UserWarning, match="GRS 1967"):
        ProjSolver("epsg: 7036")


@pytest.mark.parametrize("code", ["EPSG:4978", "EPSG:7024"])
def test_a_code_with_one_meaning_gets_no_notice(code):
    result = cli("solve", "1", "--ellipsoid", code)
    assert (result.exit_code, result.stderr) == (0, "")


@pytest.mark.parametrize(("typed", "meant"), [("krasovsky", "krassovsky"), ("WGS-84", "wgs84")])
def test_a_misspelt_name_is_answered_with_the_nearest_name(typed, meant):
    with pytest.raises(InputError, match=f"^unknown ellipsoid '.*?'. Did you mean '{meant}'"):
        Ellipsoid.parse(typed)
