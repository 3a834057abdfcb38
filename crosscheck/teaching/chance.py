"""Could a cause fit the typed numbers by chance?

Say that a cause moves s by 100 m, and comes within 1 mm of the typed s. Some other error of that
size would come as near about once in 100 000 times. Each further value that fits, and does not
merely repeat the first, makes the chance smaller again.

Here `shift` is how far the cause moves each typed value from the key, and `residual` is how near
it comes to it. Both follow the order of `QUANTITIES`. `shift` is NaN where no value is typed.
"""

import numpy as np

from crosscheck.records import Floats
from crosscheck.teaching.quantities import A12, A21, B0, IS_ANGLE, QUANTITIES, Z12, Z21, B, G, L

MOST_CHANCE = 1 / 200
"""A cause is not named if the probability of a coincidence is greater than this."""

_INDICES = range(len(QUANTITIES))
# The values within a group repeat one another. An error in B tilts the line, and so shows in z;
# one in L turns it, and so shows in A.
_GROUPS = [[B0, B, Z12, Z21], [L, A12, A21], list(_INDICES[G])]
_SINGLES = [index for index in _INDICES if not any(index in group for group in _GROUPS)]
_MOST_VALUES = 3  # an error moves a point, and a point has three coordinates


@np.errstate(all="ignore")
def chance_of_coincidence(shift: Floats, residual: Floats) -> Floats:
    """The probability that an unrelated error of the same size would fit as well.

    Such an error would turn every angle about equally. So an angle that the cause does not change
    also supports it, if that angle is right.

    >>> shift = np.where(np.array(QUANTITIES) == "s", 100.0, np.nan)
    >>> float(chance_of_coincidence(shift, residual=np.full(len(QUANTITIES), 0.001)))
    1e-05
    """
    largest_turn = np.fmax.reduce(shift[..., IS_ANGLE], axis=-1, keepdims=True)
    size_of_error = np.where(IS_ANGLE & ~np.isnan(shift), largest_turn, shift)
    chances = _by_group(residual / size_of_error)
    least_chances = np.sort(chances, axis=-1)[..., :_MOST_VALUES]
    return np.asarray(least_chances.prod(axis=-1))


@np.errstate(all="ignore")
def values_changed(shift: Floats, residual: Floats) -> int:
    """How many typed values the cause visibly changes, without those that repeat another."""
    return int(np.count_nonzero(_by_group(residual / shift) < 1))


def _by_group(chances: Floats) -> Floats:
    """The least chance in each group. A value that is absent or unchanged has a chance of 1."""
    chances = np.fmin(chances, 1)
    least = [chances[..., group].min(axis=-1, keepdims=True) for group in _GROUPS]
    return np.concatenate([*least, chances[..., _SINGLES]], axis=-1)
