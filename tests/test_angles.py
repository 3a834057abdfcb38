"""Writing angles and reading them back."""

import re

import pytest
from helpers import close
from hypothesis import given
from hypothesis import strategies as st

from crosscheck.angles import format_dms, parse_angle

near_a_whole_minute = st.builds(
    lambda m, d: m / 60 + d, st.integers(-21600, 21600), st.floats(-1e-9, 1e-9)
)


@given(st.floats(-360, 360) | near_a_whole_minute, st.integers(0, 8), st.sampled_from(".,"))
def test_an_angle_reads_back_within_half_a_unit(degrees, decimals, mark):
    text = format_dms(degrees, decimals).replace(".", mark)
    assert re.fullmatch(r"-?\d+°[0-5]\d′[0-5]\d([.,]\d+)?″", text)
    value, unit = parse_angle(text)
    close(unit * 3600 * 10**decimals, 1, atol=1e-12)
    close(value, degrees, atol=unit / 2 + 6e-14)
    assert text.startswith("-") == (value < 0)


@given(st.floats(0, 1e-10), st.integers(0, 5))
def test_rounding_never_leaves_the_range(gap, decimals):
    assert format_dms(360 - gap, decimals, seam="azimuth").startswith("0°00′00")
    assert format_dms(gap - 180, decimals, seam="longitude").startswith("180°00′00")


@pytest.mark.parametrize(
    ("text", "seconds", "unit"),
    [
        *(
            (text, 776902.53, 0.01)
            for text in (
                "215°48′22,53″",
                "215°48'22.53\"",
                "215 48 22.53",
                "215:48:22.53",
                "215º 48’ 22.53''",
                "215°48′22″.53",
            )
        ),
        ("215.806258", 776902.5288, 0.0036),
        ("215,5°", 775800, 360),
        ("-0°30′", -1800, 60),
        ("−0 00 01", -1, 1),
        ("30°15.5′ W", -108930, 6),
    ],
)
def test_angles_as_people_type_them(text, seconds, unit):
    close([3600 * part for part in parse_angle(text)], [seconds, unit], atol=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "north",
        "1°60′",
        "1°2′60″",
        "1.5°30′",
        "1 2 3 4",
        "1°-2′",
        "nan",
        "-1 S",
        "1°2″",
        "1.2.3",
    ],
)
def test_what_is_no_angle(text):
    with pytest.raises(ValueError, match=r"angle|60"):
        parse_angle(text)
