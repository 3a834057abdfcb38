"""The headline figures of `docs/proofs.md` are the bounds of `judge/rounding.py`, rounded up."""

import math

from helpers import ROOT

from crosscheck.ellipsoid import MANUAL
from crosscheck.judge import rounding


def test_the_bounds_for_b_and_l_alone():
    page = (ROOT / "docs" / "proofs.md").read_text("utf-8")
    bound = rounding.bound(MANUAL, -1e4, 1e4)
    B, L, whole = (math.ceil(metres * 1e9) for metres in (bound.north, bound.east, bound.distance))
    assert f"{whole} nm if the angles stay in radians: {B}.0 nm for B alone, and {L} nm" in page
