"""Call a user's function so that nothing it does can spoil the sweep."""

import threading
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from crosscheck.records import Floats, Geodetic

Function = Callable[[Any, Any, Any], Any]
"""`f(x, y, z) -> (lat_deg, lon_deg, height_m)`, on arrays or on single numbers."""

_ORDINARY = (3512888.954, 2068979.882, 4888903.2)
_PROBES = 3

# Nobody promised that the function is thread-safe, and a race would be blamed on its formulas.
_ONE_AT_A_TIME = threading.Lock()


def evaluate(function: Function, xyz: Floats) -> tuple[Geodetic, dict[str, str]]:
    """Results in degrees, NaN where there is none, and notes on any misbehaviour."""
    notes: dict[str, str] = {}
    with _ONE_AT_A_TIME, np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # or a strict filter would turn a warning into a failure
        on_scalars = not isinstance(_call(function, _ORDINARY, notes), str)
        result = _call(function, xyz.T, notes)
        if not isinstance(result, str) and on_scalars and _mixes_points(function, xyz, result):
            notes["arrays"] = result = "on arrays it gives other results than on single points"
        if isinstance(result, str):
            on_arrays = not isinstance(_call(function, np.transpose([_ORDINARY]), notes), str)
            result = _one_by_one(function, xyz, on_arrays and not on_scalars, notes)
    return Geodetic(*result), notes


def _call(function: Function, given: Any, notes: dict[str, str]) -> Floats | str:
    """The three results, or what went wrong. Arrays are handed over as copies."""
    arrays = isinstance(given, np.ndarray)
    arguments = [np.array(row) for row in given] if arrays else given
    try:
        returned = function(*arguments)
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # SystemExit too
        return f"it raises {type(error).__name__}: {error}"
    if arrays and not all(map(np.array_equal, arguments, given)):
        notes["arguments"] = "it changes its arguments"
    try:
        lat, lon, height = (
            (np.ma.filled(value, np.nan) for value in returned) if arrays else returned
        )
        return np.array([lat, lon, height], dtype=float).reshape(given.shape if arrays else 3)
    except Exception:
        return f"it returns {type(returned).__name__}, not a latitude, a longitude and a height"


def _mixes_points(function: Function, xyz: Floats, result: Floats) -> bool:
    """Scalar code may take arrays without complaint, and then take a norm over all the points."""
    for point, together in zip(xyz[-_PROBES:], result.T[-_PROBES:], strict=True):
        alone = _call(function, point.tolist(), {})
        if isinstance(alone, str) or not (abs(alone - together) > 1).any():
            return False
    return True


def _one_by_one(function: Function, xyz: Floats, as_arrays: bool, notes: dict[str, str]) -> Floats:
    """So that a point at which the function raises costs that point alone."""
    result = np.full(xyz.shape, np.nan)
    for row, point in enumerate(xyz[:, :, None] if as_arrays else xyz.tolist()):
        values = _call(function, point, notes)
        if isinstance(values, str):
            notes.setdefault("failure", values)
        else:
            result[row] = values.ravel()
    return result.T
