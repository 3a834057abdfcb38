"""Which heights a station on the ground may have."""

from crosscheck.records import Floats, Mask

PLAUSIBLE_M = (-1e3, 9e3)


def implausible(height: Floats) -> Mask:
    return (height < PLAUSIBLE_M[0]) | (height > PLAUSIBLE_M[1])
