"""What carrying fewer digits does to a solution.

A habit that moves a result by decimetres could hide a blunder within its bound, so such habits
are replayed exactly. Only what the finer ones add is allowed for, by propagation.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.lines import Ends
from crosscheck.records import Floats
from crosscheck.solvers.manual import Steps
from crosscheck.solvers.slips import Slip
from crosscheck.teaching.answers import A12, END, LINE, ORIGIN, START, Z12, Row, S

FINE, BROAD = 1.2e-8, 6e-6
"""Relative errors: of G to 8 decimals, or on a 10-digit calculator; and of all habits at once."""

_SECOND, _RADIAN = 1 / 3600, 180 / np.pi
_SHORT_PI = np.pi / 3.14159
_POLAR_UNITS = (0.01 * _SECOND, 1e-6, 0.1 * _SECOND, 1e-5, _SECOND)


class Habit(NamedTuple):
    """Each `unit` is that of the last digit kept, and 0 for all digits. Angles are in degrees."""

    origin_unit: float = 0
    """Of B and L. A negative unit cuts the digits off, and does not round."""
    sine_unit: float = 0
    matrix_unit: float = 0
    to_degrees: float = 1
    """What a short π makes of an angle, on its way to degrees and on its way back."""
    to_radians: float = 1
    span: float = 0
    """A short π touches only what arctg gives: the part of an angle within half this span of 0."""

    @property
    def steps(self) -> list[str]:
        """Those that need more digits."""
        short = {
            "origin": self.origin_unit,
            "matrix": self.sine_unit or self.matrix_unit,
            "pi": self.to_degrees != 1 or self.to_radians != 1,
        }
        return [step for step, is_short in short.items() if is_short]


@cache
def habits() -> list[Habit]:
    """The simplest first; the very first carries every digit."""
    common = [0, 0.01 * _SECOND, 1e-6, _SECOND]
    rarer = [1e-3 * _SECOND, -0.01 * _SECOND, 0.1 * _SECOND, 1e-7, 1e-5, 1e-7 * _RADIAN]
    matrices = [(0.0, 0.0)]
    matrices += [pair for u in (1e-7, 1e-6) for pair in ((0, u), (u, u), (u, 0), (0, -u))]
    short_pi: list[tuple[float, ...]] = [(1, 1 / _SHORT_PI, 0)]
    short_pi += product([_SHORT_PI], [1 / _SHORT_PI, 1], [0, 180, 360])
    found = [Habit(origin, *matrix) for origin, matrix in product(common, matrices)]
    found += map(Habit, rarer)
    found += [Habit(o, 0, u, *pi) for o, u, pi in product(common, (0, 1e-7, 1e-6), short_pi)]
    return sorted(found, key=lambda habit: len(habit.steps))


@cache
def _columns() -> list[Floats]:
    return list(np.array(habits(), dtype=float).T)


class _Carrying(Steps):
    """Builds a G for each of `habits`, along the last axis of its points' shape."""

    def transition_matrix(self, B: Floats, L: Floats) -> Floats:
        origin_unit, sine_unit, matrix_unit, to_degrees, to_radians, _ = _columns()
        B, L = (
            np.radians(_kept(np.degrees(angle) * to_degrees, origin_unit) * to_radians)
            for angle in (B, L)
        )
        # G is the product of two turns, whose elements are the sines and cosines themselves.
        exact, zero = super().transition_matrix, np.zeros_like(B)
        by_L, by_B = (_kept(G, sine_unit[:, None, None]) for G in (exact(zero, L), exact(B, zero)))
        return _kept(by_L @ exact(zero, zero).mT @ by_B, matrix_unit[:, None, None])


class Solution:
    """`values` are `QUANTITIES` up to z₂₁, of shape (..., habits, 13), for ends of (..., 3).

    Without `carried`, there is one habit: every digit is kept.
    """

    @np.errstate(all="ignore")
    def __init__(self, slip: Slip, ends: Ends, ellipsoid: Ellipsoid, carried: bool = False) -> None:
        bases = (slip, _Carrying) if slip is not Steps else (_Carrying,)
        self._solver: Steps = (type("Solver", bases, {}) if carried else slip)(ellipsoid)
        origin, p1, p2 = (points[..., None, :] for points in ends)
        self._frame = frame = self._solver.frame(origin, p1)
        line = self._solver.polar(self._solver.local(frame, p1), self._solver.local(frame, p2))
        self._start = line.local1
        *_, to_degrees, self._to_radians, span = (c if carried else c[:1] for c in _columns())

        def degrees(radians: Floats) -> Floats:
            angle = np.degrees(np.asarray(radians, dtype=float))
            touched = np.where(span > 0, angle - _kept(angle, span), angle)
            return np.asarray(angle + touched * (to_degrees - 1))

        local = np.unstack(line.local1, axis=-1) + np.unstack(line.local2, axis=-1)
        columns = [degrees(frame.B), degrees(frame.L), *local, line.s, *map(degrees, line[3:])]
        self.values: Floats = np.stack(np.broadcast_arrays(*columns), axis=-1)

    @np.errstate(all="ignore")
    def completed(self, row: Row, rounded: bool = False) -> Floats:
        """All `QUANTITIES`, with a first axis for the ways to go on to the direct problem.

        Those are: from its own s, A₁₂ and z₁₂; from the typed ones; and, if `rounded`, from its
        own with fewer digits.
        """
        own = np.nan_to_num(self.values[..., [S, A12, Z12]])  # an undefined angle moves nothing
        typed = row.value[..., [S, A12, Z12]]
        ways = [own, np.where(np.isnan(typed), own, typed)]
        ways += [_kept(own, np.array([1e-3, unit, unit])) for unit in _POLAR_UNITS * rounded]
        s, a12, z12 = np.unstack(np.array(np.broadcast_arrays(*ways)), axis=-1)
        given = s, np.radians(a12 * self._to_radians), np.radians(z12 * self._to_radians)
        step = self._solver.offset(*map(self._solver.number, given))
        reached = self._solver.geocentric(self._frame, self._start + step)
        return np.concatenate([np.broadcast_to(self.values, (*s.shape, 13)), reached], axis=-1)


@np.errstate(all="ignore")
def allowance(values: Floats, relative: float, row: Row) -> Floats:
    """For each quantity: the reach of that relative error in G, and of rounding X′Y′Z′.

    Those are taken to the millimetre, or as they are typed down to the centimetre.
    """
    unit = np.fmax.reduce(row.unit[..., START.start : END.stop], axis=None, initial=1e-3).clip(
        max=0.01
    )
    reach = np.maximum(*(np.linalg.norm(values[..., at], axis=-1) for at in (START, END)))
    chord = values[..., END] - values[..., START]
    s, level = np.linalg.norm(chord, axis=-1), np.linalg.norm(chord[..., :2], axis=-1)
    along = relative * s + np.sqrt(3) * unit
    azimuth, zenith = (np.degrees(along / lever).clip(max=0.01) for lever in (level, s))
    result = np.empty((*s.shape, 16))
    result[..., ORIGIN] = np.degrees(relative)
    result[..., START.start : END.stop] = (relative * reach + unit / 2)[..., None]
    result[..., LINE] = np.stack([along, azimuth, azimuth, zenith, zenith], axis=-1)
    result[..., LINE.stop :] = (2 * relative * reach + along + unit)[..., None]
    return result


def _kept(values: Floats, unit: Floats) -> Floats:
    steps = values / np.where(unit == 0, 1, abs(unit))
    return np.where(
        unit == 0, values, np.where(unit > 0, np.rint(steps), np.trunc(steps)) * abs(unit)
    )
