"""The manual's solver in doubles, with sin, cos and atan2 pushed by a number of ulp."""

from types import SimpleNamespace

import numpy as np

from crosscheck.solvers import double_double_angles, manual
from crosscheck.solvers.double_double import DoubleDouble


def pushed(true, ulps):
    """The farthest double within `ulps` of the true value. Their sign gives the direction."""
    ulp = np.spacing(np.nextafter(abs(true.high), 0))
    value = true.high + ulps * ulp
    is_too_far = abs((value - true.high) - true.low) > abs(ulps) * ulp
    return np.where(is_too_far, np.nextafter(value, true.high), value)


def push(monkeypatch, sin, cos, atan2):
    """Each argument yields the ulps by which that function errs, call after call."""
    of, sin_cos = DoubleDouble.of, double_double_angles.sin_cos
    numpy = SimpleNamespace(**vars(np))
    numpy.sin = lambda x: pushed(sin_cos(of(x))[0], next(sin))
    numpy.cos = lambda x: pushed(sin_cos(of(x))[1], next(cos))
    numpy.arctan2 = lambda y, x: pushed(double_double_angles.arctan2(of(y), of(x)), next(atan2))
    monkeypatch.setattr(manual, "np", numpy)
