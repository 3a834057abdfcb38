"""What the solvers take and return. Lengths are in metres, angles in radians."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

Advance = Callable[[int], None]
"""Told how many more rows are done."""


NO_DIRECTION_M = 1e-8
"""A shorter length is rounding noise in geocentric doubles, and points nowhere."""


class Geodetic(NamedTuple):
    """B in [−π/2, π/2], L in (−π, π] and H."""

    lat: Floats
    lon: Floats
    height: Floats


class Inverse(NamedTuple):
    """The inverse problem, in the origin's horizon.

    `local1` and `local2` are X′ (north), Y′ (east) and Z′ (up) of P₁ and P₂, of shape (..., 3).
    Azimuths lie in [0, 2π) and zenith distances in [0, π]. The azimuths of a vertical line and
    all angles of a zero-length line are NaN.
    """

    local1: Floats
    local2: Floats
    s: Floats
    a12: Floats
    a21: Floats
    z12: Floats
    z21: Floats


def as_doubles(values: ArrayLike) -> Floats:
    """With NaN for a masked value, whose hidden number is only a filler."""
    parts = values if isinstance(values, list | tuple) else [values]
    if any(map(np.ma.isMaskedArray, parts)):
        return np.asarray(np.ma.asarray(values, dtype=np.float64).filled(np.nan))
    return np.asarray(values, dtype=np.float64)


def as_points(xyz: ArrayLike) -> Floats:
    """Doubles of shape (..., 3). A point that lacks one coordinate is NaN in all three."""
    points = as_doubles(xyz)
    if points.shape[-1:] != (3,):
        raise ValueError(f"points must have shape (..., 3), X Y Z last; got {points.shape}")
    is_missing = np.isnan(points)
    if is_missing.any():
        return np.where(is_missing.any(axis=-1, keepdims=True), np.nan, points)
    return points
