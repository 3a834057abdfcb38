"""Whether another ellipsoid, or another unit, could explain why a candidate is off."""

from typing import NamedTuple

import numpy as np

from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.errors import InputError
from crosscheck.judge.panel import Panel
from crosscheck.records import Floats, Integers
from crosscheck.report.candidate_errors import Answers, Errors, errors_of, truth_at
from crosscheck.report.standard_ellipsoids import STANDARD, agreeing_ellipsoids

_SAMPLE = 100  # stations on which a hint is checked
_EXPLAINED = 1e-3  # another ellipsoid must reduce the median error to this fraction
_SAME_RATIO = 0.01  # relative; it leaves room for a second, smaller fault
_ANGLE_RATIOS = (180 / np.pi, np.pi / 180)
_LENGTH_RATIOS = (1000, 1 / 1000, 1 / 0.3048)  # the last is for feet


class Hints(NamedTuple):
    ellipsoids: tuple[str, ...] = ()
    """The standard ellipsoids on which the candidate holds at every station."""
    suspects_ellipsoid: bool = False
    """Whether, failing that, some other ellipsoid explains most of its error."""
    suspects_units: bool = False


def hints_for(answers: Answers, errors: Errors, panel: Panel) -> Hints:
    """For a candidate that does not hold. It is not called again."""

    def holds_on(ellipsoid: Ellipsoid, rows: Integers) -> bool:
        return errors_of(answers.at(rows), ellipsoid, panel.tolerance).holds

    if not errors.off.any():
        return Hints()
    off, names = np.flatnonzero(errors.off), (*STANDARD, MANUAL.name)
    if found := agreeing_ellipsoids(holds_on, off, len(answers.xyz), names):
        return Hints(ellipsoids=tuple(found))
    sample = answers.at(np.flatnonzero(~errors.failed)[:_SAMPLE])
    return Hints(
        suspects_ellipsoid=_fits_another_ellipsoid(sample, panel),
        suspects_units=_fits_another_unit(sample, panel),
    )


def _fits_another_ellipsoid(answers: Answers, panel: Panel) -> bool:
    """Each B and H imply an ellipsoid: D = (N + H) cos B and Z = (N (1 − e²) + H) sin B."""
    (x, y, z), (B, _, H) = answers.xyz.T, (value.high for value in answers.exact)
    N = np.hypot(x, y) / np.cos(B) - H
    e2 = 1 - (z / np.sin(B) - H) / N
    a = N * np.sqrt(1 - e2 * np.sin(B) ** 2)
    try:  # the medians ignore the stations near a pole or the equator, where digits are lost
        implied = Ellipsoid(_median(a), max(_median(e2), 0.0))
    except InputError:
        return False
    before, after = (
        np.median(errors_of(answers, ellipsoid, panel.tolerance).total)
        for ellipsoid in (panel.ellipsoid, implied)
    )
    return bool(before > panel.tolerance and after < _EXPLAINED * before)


def _fits_another_unit(answers: Answers, panel: Panel) -> bool:
    """Whether the median of some result, divided by its true value, is the ratio of two units."""
    true = truth_at(answers.xyz, panel.ellipsoid).rounded
    ratios = (_ANGLE_RATIOS, _ANGLE_RATIOS, _LENGTH_RATIOS)
    return any(
        np.isclose(_median(found.high / expected), known, rtol=_SAME_RATIO, atol=0).any()
        for found, expected, known in zip(answers.exact, true, ratios, strict=True)
    )


def _median(values: Floats) -> float:
    """Of the finite values, since a coordinate of exactly 0 gives 0/0. NaN if there is none."""
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if len(finite) else np.nan
