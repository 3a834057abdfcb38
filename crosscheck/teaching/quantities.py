"""The quantities of a solved variant, in the order of the manual's steps.

The marker holds a solution as one array along `QUANTITIES`. Lengths are in metres and angles in
degrees. The names in capitals below are indices into that array.
"""

from collections.abc import Collection

import numpy as np

ELEMENTS = tuple(f"g{row}{column}" for row in "₁₂₃" for column in "₁₂₃")
LOCAL = tuple(f"{axis}′{point}" for point in "₁₂" for axis in "XYZ")
POLAR = ("s", "A₁₂", "A₂₁", "z₁₂", "z₂₁")
P2_XYZ = ("X₂", "Y₂", "Z₂")
QUANTITIES_BY_STEP = {
    "step-origin": ("D", "B₀", "N", "B", "L", "H"),
    "step-matrix": ELEMENTS,
    "step-local": LOCAL,
    "step-polar": POLAR,
    "step-geocentric": P2_XYZ,
}
"""Each step's quantities, under the key of its title in `phrases.toml`."""
QUANTITIES = tuple(quantity for step in QUANTITIES_BY_STEP.values() for quantity in step)

RESULTS = (*POLAR, *P2_XYZ)
"""The eight that the manual asks for."""
INTERMEDIATE = ("D", "B₀", "N", "H", *ELEMENTS)
"""Intermediate values, which students often write down with fewer digits than they use."""
ANGLES = ("B₀", "B", "L", "A₁₂", "A₂₁", "z₁₂", "z₂₁")
SEAMS = {"L": "longitude", "A₁₂": "azimuth", "A₂₁": "azimuth"}
"""The angles that go round a full circle, with the `seam` that `format_dms` takes for each."""


def _span(first: str, last: str) -> slice:
    return slice(QUANTITIES.index(first), QUANTITIES.index(last) + 1)


D, B0, N, B, L, H = map(QUANTITIES.index, ("D", "B₀", "N", "B", "L", "H"))
S, A12, A21, Z12, Z21 = map(QUANTITIES.index, POLAR)
G = _span("g₁₁", "g₃₃")
LOCAL1 = _span("X′₁", "Z′₁")
LOCAL2 = _span("X′₂", "Z′₂")
LINE = _span("s", "z₂₁")
P2 = _span("X₂", "Z₂")

IS_ANGLE = np.isin(QUANTITIES, ANGLES)


def in_ascii(quantity: str) -> str:
    """As the marks spell it.

    >>> in_ascii("X′₁"), in_ascii("B₀")
    ("X'1", 'B0')
    """
    return quantity.translate(str.maketrans("₀₁₂₃′", "0123'"))


def printed_decimals(coordinates: Collection[float]) -> int:
    """How many decimals show every digit of these coordinates: 3, 4, or at most 5."""
    for decimals in (3, 4):
        if all(round(float(value), decimals) == value for value in coordinates):
            return decimals
    return 5
