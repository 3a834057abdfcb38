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

MANUAL_OFF = ("manual-off", "both-off")
PYPROJ_OFF = ("pyproj-off", "both-off")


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
        manual_off, pyproj_off = capped | ~(manual <= self.tolerance), ~(pyproj <= self.tolerance)
        verdicts = np.where(defined, 2 * manual_off + pyproj_off, VERDICTS.index("undefined"))
        return verdicts.astype(np.int8)


def is_defined(xyz: Floats, ellipsoid: Ellipsoid) -> Mask:
    """Whether latitude is well defined: outside the core, and outside the evolute.

    Inside the evolute a point has several normals. The Earth's lies well within the core.
    """
    x, y, z = np.unstack(xyz, axis=-1)
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    outside: Mask = x * x + y * y + z * z >= CORE_M**2
    if a * e2 / math.sqrt(1 - e2) > CORE_M / 2:
        outside &= np.cbrt(x * x + y * y) + np.cbrt((1 - e2) * z * z) > np.cbrt((2 * a * e2) ** 2)
    return outside
