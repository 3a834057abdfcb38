"""The figures of `docs/method.md` that no report computes for it."""

import math

import oracle
import pandas as pd
from helpers import ROOT

from crosscheck.ellipsoid import MANUAL
from crosscheck.judge import rounding

PAGE = " ".join((ROOT / "docs" / "method.md").read_text("utf-8").split())


def test_a_literal_arctg_reverses_the_azimuths_that_point_southwards():
    stations = pd.read_csv(ROOT / "data" / "stations.csv", index_col=0)
    southwards = []
    for _, *names in pd.read_csv(ROOT / "data" / "variants.csv").to_numpy():
        origin, p1, p2 = stations.loc[names].to_numpy()
        southwards.append(oracle.local(origin, p2)[0] < oracle.local(origin, p1)[0])
    forward, back = southwards.count(True), southwards.count(False)
    assert f"reverses A₁₂ in {forward} variants and A₂₁ in {back}." in PAGE


def test_the_bounds_for_b_and_l_alone():
    bound = rounding.bound(MANUAL, -1e4, 1e4)
    B, L, whole = (math.ceil(metres * 1e9) for metres in (bound.north, bound.east, bound.distance))
    assert f"to {B} nm, and L to {L} nm. With H the bound is {whole} nm." in PAGE
