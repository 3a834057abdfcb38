"""Run the real `Steps` on values that record each operation, so that no formula is copied."""

from dataclasses import dataclass
from typing import NamedTuple
from unittest.mock import patch

from numpy.lib.mixins import NDArrayOperatorsMixin

from crosscheck.solvers import manual
from crosscheck.solvers.stop_rule import Approximations


@dataclass(frozen=True, eq=False)
class Value(NDArrayOperatorsMixin):
    """An input such as `X`, or the result of the NumPy function of this name."""

    name: str
    arguments: tuple = ()

    def __array_ufunc__(self, function, method, *arguments, **options):
        if method != "__call__" or options:
            return NotImplemented
        return Value(function.__name__, arguments)

    def __bool__(self):
        raise TypeError("a record cannot hold a branch")


X, Y, Z, A, E2, PHI = map(Value, ("X", "Y", "Z", "a", "e2", "phi"))


class Record(NamedTuple):
    """D, B₀, the approximation that follows `PHI`, and H if `PHI` is the last approximation."""

    D: Value
    first: Value
    following: Value
    height: Value


def record(steps, formula):
    """What `to_geodetic` of this class computes, with one iteration in place of the loop."""
    seen = {}

    class Recording(steps):
        def constants(self, ellipsoid):
            return A, E2

        def split(self, xyz):
            return X, Y, Z

        def equatorial_distance(self, *arguments):
            assert arguments[0] is X
            assert arguments[1] is Y
            return seen.setdefault("D", super().equatorial_distance(X, Y))

        def longitude(self, X, Y):
            return None

    def iterate_once(step, B0, D, Z, trace):
        seen.update(first=B0, following=step(PHI, D, Z))
        return Approximations(PHI, None, None, None)

    with patch.object(manual, "iterate", iterate_once):
        height = Recording().to_geodetic(None, formula=formula).height
    return Record(height=height, **seen)


def evaluate(value, known, arithmetic):
    """Repeat the record in another arithmetic, which has a method for each NumPy function.

    `known` has the inputs, by their `id`, and receives each result.
    """
    if not isinstance(value, Value):
        return arithmetic.constant(value)
    if id(value) not in known:
        arguments = [evaluate(each, known, arithmetic) for each in value.arguments]
        known[id(value)] = getattr(arithmetic, value.name)(*arguments)
    return known[id(value)]
