"""The three solvers on one ellipsoid, and the verdict between them."""

import math

import numpy as np

from crosscheck.ellipsoid import CORE_M, Ellipsoid
from crosscheck.errors import InputError
from crosscheck.records import Floats, Integers, Mask
from crosscheck.solvers.manual import Steps
from crosscheck.solvers.proj import ProjSolver
from crosscheck.solvers.referee import DoubleDoubleReferee
from crosscheck.stored import VERDICTS

_EVOLUTE_MARGIN = 2
"""The iterations are very slow near the evolute, so a zone of twice its size is left out."""


class Panel:
    """Everything that a check needs besides its input."""

    def __init__(self, ellipsoid: Ellipsoid, tolerance: float) -> None:
        if not 0 < tolerance < math.inf:
            raise InputError(
                f"impossible tolerance {tolerance}. Give a positive length in metres, such as 1e-6."
            )
        self.ellipsoid, self.tolerance = ellipsoid, tolerance
        self.manual = Steps(ellipsoid)
        self.proj = ProjSolver(ellipsoid)
        self.referee = DoubleDoubleReferee(ellipsoid)

    def verdicts(self, manual: Floats, pyproj: Floats, capped: Mask, defined: Mask) -> Integers:
        """Indices into `VERDICTS`. Written as "not within", so that NaN counts as off."""
        manual_off = capped | ~(manual <= self.tolerance)
        pyproj_off = ~(pyproj <= self.tolerance)
        first_that_holds = {
            "undefined": np.logical_not(defined),
            "both-off": manual_off & pyproj_off,
            "manual-off": manual_off,
            "pyproj-off": pyproj_off,
        }
        indices = [VERDICTS.index(verdict) for verdict in first_that_holds]
        verdicts = np.select(list(first_that_holds.values()), indices, VERDICTS.index("agree"))
        return verdicts.astype(np.int8)


def is_defined(xyz: Floats, ellipsoid: Ellipsoid) -> Mask:
    """Whether latitude is well defined: outside the core, and outside the evolute.

    Inside the evolute a point has several normals. It is the astroid
    D^⅔ + ((1 − e²) Z²)^⅓ = (a e²)^⅔, which reaches farthest on the polar axis. The Earth's lies
    well within the core.
    """
    x, y, z = np.unstack(xyz, axis=-1)
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    outside: Mask = x * x + y * y + z * z >= CORE_M**2
    equatorial_reach = _EVOLUTE_MARGIN * a * e2
    polar_reach = equatorial_reach / math.sqrt(1 - e2)
    if polar_reach > CORE_M:  # otherwise the core covers it, and the cube roots are spared
        astroid = np.cbrt(x * x + y * y) + np.cbrt((1 - e2) * z * z)
        outside &= astroid > np.cbrt(equatorial_reach**2)
    return outside
