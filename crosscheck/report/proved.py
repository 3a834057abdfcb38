"""What the proofs guarantee for this input, and whether the results are within those bounds."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge import contraction, rounding
from crosscheck.judge.chunks import Columns, in_chunks
from crosscheck.judge.panel import Panel
from crosscheck.output.units import towards
from crosscheck.records import Integers
from crosscheck.report import calculator
from crosscheck.report.beyond import some_points
from crosscheck.solvers.stop_rule import CAP

_MILLIMETRE = 1e-3
_DIGITS_OF_DOUBLES = 16


@dataclass(frozen=True)
class Threshold:
    """A stop rule, |Bᵢ − Bᵢ₋₁| < ε, that is always met and leaves B within a millimetre."""

    seconds: float
    """ε, rounded down to one significant digit."""
    digits: int
    """The significant digits that the computation needs."""
    on_a_calculator: calculator.Misses


@dataclass(frozen=True)
class Proved:
    """For either formula, any latitude, and the heights of the stations that are judged.

    None means that nothing is proved.
    """

    iterations: int | None
    """This number brings B within a millimetre, in exact arithmetic."""
    iterations_unflagged: int | None
    """The same for the heights of the stations that are not flagged."""
    distance: float | None
    """The bound on a station's error in doubles."""
    threshold: Threshold | None
    variants: int
    """The number of variants that have a bound."""
    variants_distance: float
    """The largest of their bounds."""
    exceeded: dict[str, list[str]]
    """For `station` and `variant`, those whose error is beyond their own bound, if any."""


def proved(stations: pd.DataFrame, variants: pd.DataFrame, panel: Panel) -> Proved:
    ellipsoid = panel.ellipsoid
    heights = stations["referee_height_m"].to_numpy()  # NaN where a station is not judged
    usual = heights[stations["flags"] == ""]
    low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
    distance = float(rounding.bound(ellipsoid, low, high).distance)

    def bound_at(rows: Integers) -> Columns:
        return {"own": rounding.bound(ellipsoid, heights[rows], heights[rows]).distance}

    own_bounds = in_chunks(np.arange(len(heights)), bound_at, lambda _: None)["own"]
    of_variants = variants["proved_bound_m"]
    exceeded = {
        "station": list(stations["station"][stations["manual_error_m"] > own_bounds]),
        "variant": list(variants["variant"][variants["manual_error_m"] > of_variants]),
    }
    return Proved(
        iterations=_enough(ellipsoid, low, high),
        iterations_unflagged=_enough(ellipsoid, usual.min(), usual.max()) if len(usual) else None,
        distance=distance if np.isfinite(distance) else None,
        threshold=_threshold(stations, low, high, panel),
        variants=int(of_variants.count()),
        variants_distance=float(of_variants.max()),
        exceeded={kind: names for kind, names in exceeded.items() if names},
    )


def _enough(ellipsoid: Ellipsoid, low: float, high: float) -> int | None:
    bounds = np.maximum(*(contraction.bounds(ellipsoid, n, low, high, CAP + 1) for n in (1, 2)))
    return contraction.first_within(bounds, _MILLIMETRE)


def _threshold(stations: pd.DataFrame, low: float, high: float, panel: Panel) -> Threshold | None:
    greatest = rounding.stop_threshold(panel.ellipsoid, low, high, _MILLIMETRE)
    if greatest is None or math.isinf(greatest):  # a sphere needs no iteration
        return None
    seconds = towards(greatest / ARCSECOND_RAD, 0, digits=1)
    radians = seconds * ARCSECOND_RAD

    # Rounding ε down leaves a part of the millimetre for the rounding errors, which are
    # proportional to u. With d decimal digits, u is 5 · 10⁻ᵈ. They must also let the rule be met.
    in_doubles = float(rounding.bound(panel.ellipsoid, low, high).north)
    unused = _MILLIMETRE - (_MILLIMETRE - in_doubles) * radians / greatest
    room = min(unused, radians * (panel.ellipsoid.a + high) / 2)
    per_unit = in_doubles / rounding.U
    enough = (d for d in range(_DIGITS_OF_DOUBLES) if per_unit * 5 * 10.0**-d < room)
    digits = next(enough, _DIGITS_OF_DOUBLES + 1)  # 17 digits are finer than doubles
    misses = calculator.misses(some_points(stations).to_numpy(), radians, _MILLIMETRE, panel)
    return Threshold(seconds, digits, misses)
