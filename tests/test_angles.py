"""Writing angles and reading them back."""

import re

import pytest
from helpers import close
from hypothesis import given
from hypothesis import strategies as st

from crosscheck.angles import format_dms, parse_angle
from crosscheck.inputs.typed import is_empty, read_angle, read_length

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
        ("-30°15.5′", -108930, 6),
        ("90 04 60", 324300, 1),
        ("89°59′60,00″", 324000, 0.01),
        ("89°60′", 324000, 60),
    ],
)
def test_angles_as_people_type_them(text, seconds, unit):
    close([3600 * part for part in parse_angle(text)], [seconds, unit], atol=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "north",
        "1°61′",
        "1°60′01″",
        "1°2′60.1″",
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


NOTATIONS = [
    *("50°21′51.058″", "50 21 51,058", "50:21:51.058", "50d21m51.058s", "50D21M51.058S"),
    *("50d21'51.058\"", "50 град 21 хв 51,058 сек", "50г21м51,058с", "50.3641827778"),
    *("50.3641827778°", "50.3641827778 deg", "50°21.85096667′", "50d21.85096667m"),
]
SIGNS = {
    **dict.fromkeys(["N", "E", "north", "пн. ш.", "Пн.ш", "сх. д.", "с.ш.", "в.д.", "Е"], 1),
    **dict.fromkeys(["S", "W", "West", "пд. ш.", "зх. д.", "зах.д.", "ю. ш.", "з.д."], -1),
    "північної широти": 1,
    "південної широти": -1,
    "западной долготы": -1,
}


@pytest.mark.parametrize("angle", NOTATIONS)
def test_a_hemisphere_counts_in_every_notation_before_or_after(angle):
    close(read_angle(angle).value * 3600, 181311.058, atol=1e-6)
    for word, sign in SIGNS.items():
        for cell in (f"{angle} {word}", f"{word} {angle}", f"B = {word}{angle}"):
            close(read_angle(cell).value * 3600, sign * 181311.058, atol=1e-6)


@pytest.mark.parametrize(
    ("cell", "degrees"),
    [("50.5S", -50.5), ("30.5E", 30.5), ("50d30m00S", -50.5), ("50d30m00sS", -50.5), ("3e1", 30)],
)
def test_a_letter_that_touches_the_number(cell, degrees):
    assert read_angle(cell).value == degrees


@pytest.mark.parametrize("cell", ["-50.5 S", "N 50.5 S", "50 30 00s", "50.5 E", "50.5 m", "S"])
def test_a_latitude_that_is_not_clear_is_refused(cell):
    with pytest.raises(ValueError, match=r"angle|hemisphere"):
        read_angle(cell, hemispheres="NS")


def test_units_and_empty_cells():
    close(read_length("s = 1,2345 км"), [1234.5, 0.1], atol=1e-12)
    close(read_length("1.5", "km"), [1500, 100], atol=1e-12)
    close(read_angle("1.000 rad"), [57.29577951308232, 0.05729577951308232], atol=1e-12)
    assert [is_empty(cell) for cell in ("", "—", "n/a", "0")] == [True, True, True, False]
