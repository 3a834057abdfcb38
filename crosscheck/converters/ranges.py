"""The range of each result. A result outside its range is a failure, in a report and in a sweep."""

import numpy as np

from crosscheck.converters.problem import Triple
from crosscheck.records import Floats, Mask

# A longitude or an azimuth may start from 0° or from −180°.
_RANGES_DEG = {
    "lat": (-90, 90),
    "lon": (-180, 360),
    "azimuth": (-180, 360),
    "zenith": (0, 180),
    "elevation": (-90, 90),
}


@np.errstate(all="ignore")
def out_of_range(result: Triple, found: Floats, radius: Floats | float, tolerance: float) -> Mask:
    """For each result, whether it is outside its range by more than the tolerance, in metres.

    An angle is measured as an arc of `radius` metres. The radius must not vanish where the angle
    is undefined, or L = 999° would be accepted on the polar axis.
    """
    excess = np.zeros_like(found)
    for column, coordinate in enumerate(result.coordinates):
        values = found[:, column]
        if coordinate.is_angle:
            low, high = np.divide(_RANGES_DEG[coordinate.word], 180) * coordinate.half_turn
            # No double is exactly π, so one unit in the last place is allowed at any tolerance.
            angle = np.maximum(low - values, values - high) - np.spacing(high)
            excess[:, column] = angle * coordinate.unit_size * radius
        elif coordinate.word == "range":
            excess[:, column] = -values * coordinate.unit_size
    return excess > tolerance
