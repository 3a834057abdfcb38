"""Signatures: what they pass, and what is refused."""

import numpy as np
import pytest

from crosscheck.converters.calling import Function, Style
from crosscheck.converters.signature import read_signature
from crosscheck.errors import InputError


def test_arguments_are_passed_as_the_signature_says():
    seen = []

    class Thing:
        def __init__(self, *arguments, **keywords):
            seen.append((arguments, keywords))
            self.parts = None, np.array([[1.0, 2]] * 2), ([3, 4],), "more"

    text = "(-1, 'a->b', [y,x], (z,0), key=None, again=x).parts -> _,[h,lon],(lat,)"
    given = np.array([[10.0, 20, 30], [11, 21, 31]])
    found = Function(Thing, read_signature(text))(given, Style.ARRAYS).found
    np.testing.assert_equal(
        seen,
        [((-1, "a->b", [[20, 10], [21, 11]], ([30, 31], 0)), {"key": None, "again": [10, 11]})],
    )
    assert found.tolist() == [[3, 2, 1], [4, 2, 1]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(x,y,z -> lat,lon,h", "never closed at '(x,y,z'"),
        ("(x,,z) -> lat,lon,h", "at ',z)'"),
        ("x,y,z -> lat,lon,h", "start with a bracket"),
        ("(x,y,z) ->", "results are missing"),
        ("(x,y) -> lat,lon,h", "x,y is not one whole point"),
        ("(x,y,z) -> lat,lat,h", "not one whole point"),
        ("(x,y,z) -> lat,up", "not one whole point or a part of one"),
        ("(x,y,z) -> _,_", "names no result"),
        ("(x,y,z) -> lat,lon,alt", "'alt' is not a coordinate"),
        ("(x_rad,y,z) -> lat,lon,h", "'x_rad' is not a coordinate"),
        ("(x,y,z) -> x_km,y_km,z_km", "describes no conversion"),
        ("(x,y,z) -> east,north,up", "needs an origin"),
        ("(x,y,z,lat0,lon0) -> east,north,up", "origin lat0,lon0 is not one whole"),
        ("(x,y,z,x0,y0,z0) -> lat,lon,h", "has no origin"),
        ("(x,y,z) -> lat0,lon0,h0", "cannot be a result"),
        ("(x,y,z,open('made','w')) -> lat,lon,h", "is not a coordinate, a number or a string"),
        ("(x,y,z)+1 -> lat,lon,h", "not a simple call"),
        ("(x,y,z) -> iterations", "names no result"),
        ("(x,y,z) -> lat,iterations,iterations", "once"),
        ("(lat,lon,h) -> x,y,z,iterations", "only for x,y,z to"),
        ("(x,y,z) -> lat,lon,2", "'2' is not the name of a result"),
    ],
)
def test_a_bad_signature_is_refused_with_the_place_and_an_example(text, cause):
    with pytest.raises(InputError, match="Write it like") as refusal:
        read_signature(text)
    assert cause in str(refusal.value)
