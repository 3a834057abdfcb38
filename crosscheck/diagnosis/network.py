"""The cause of a candidate's errors on a user's network.

A network may have few points, and lie in a small region. Different faults can look alike there:
west of 90° W, a lost quadrant is the same as an offset of 180°. So a cause is named only if every
other cause that fits would have the same effect all over the Earth.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from crosscheck.converters.problem import System
from crosscheck.diagnosis.answer_sample import Answers, AnswerSample
from crosscheck.diagnosis.causes import Hypothesis, causes_that_fit
from crosscheck.diagnosis.reference import Reference
from crosscheck.judge.metric import ROUNDING
from crosscheck.records import Floats

_FEWEST_MISSES = 3  # at different inputs: a cause has at most two fitted parameters
_PROBES, _HIGHEST_PROBE_M = 32, 1e6
_ONE_PLACE_M = 100e3  # within this, any error that changes slowly looks like a constant
_SAME_EFFECT = 0.01  # a fraction of the largest effect


@np.errstate(all="ignore")
def causes_on_a_network(
    reference: Reference, answers: Answers, tolerance: float
) -> list[Hypothesis]:
    """As `find_causes`; but none if these answers cannot tell two causes apart."""
    missed = answers.error > tolerance
    some = Answers.joined([answers.where(missed).thinned(), answers.where(~missed).thinned()])
    some = some.where(np.unique(some.given, axis=0, return_index=True)[1])
    sample = AnswerSample(reference, some, tolerance, _FEWEST_MISSES, _probes(reference))
    is_rounding = (sample.error <= ROUNDING * np.spacing(sample.radius)).all()
    groups = [] if is_rounding else list(causes_that_fit(sample))
    if not groups:
        return []
    if sample.are_small(sample.residuals_by_results(np.copy)):
        return groups[0]  # its few digits are right, so nothing is left for another cause
    if all(cause.is_fitted for cause in groups[0]) and _errors_are_constant(sample):
        return []  # a parameter can be fitted to almost any fault at one place
    extent = np.ptp(sample.truth.xyz[sample.answered], axis=0).max()
    if all(cause.is_a_constant for cause in groups[0]) and extent < _ONE_PLACE_M:
        return []
    rivals = [cause.residuals for group in groups for cause in group]
    rivals += filter(sample.are_small, _faults_of_some_signs(sample))
    effect, *others = (residuals[~sample.answered] for residuals in rivals)
    allowed = _SAME_EFFECT * np.max(effect, where=np.isfinite(effect), initial=0)
    return [] if any((abs(other - effect) > allowed).any() for other in others) else groups[0]


def _faults_of_some_signs(sample: AnswerSample) -> Iterator[Floats]:
    """The residuals of faults that are never named, but look like causes in one hemisphere."""
    for column in range(len(sample.problem.passed)):  # an input loses its sign
        given = sample.given.copy()
        given[:, column] = abs(given[:, column])
        yield sample.residuals_by_inputs(given)
    for column in sample.problem.returned:  # a result loses its sign
        signs = np.where((sample.expected < 0) & (np.arange(3) == column), -1, 1)
        yield sample.residuals_by_results(partial(np.multiply, signs))
    angle = sample.problem.result.coordinates[1]
    if angle.is_periodic:  # it is a half turn off where its cosine is negative
        is_turned = np.cos(sample.expected[:, 1] * angle.unit_size) < 0
        turns = np.outer(is_turned, [0, angle.half_turn, 0])
        yield sample.residuals_by_results(partial(np.add, turns))


def _probes(reference: Reference) -> Floats:
    """Inputs whose points and origins lie all over the Earth."""
    limits = [-89, -180, 0], [89, 180, _HIGHEST_PROBE_M]
    targets, origins = np.random.default_rng(0).uniform(*limits, size=(2, _PROBES, 3))
    return reference.given(System.GEODETIC, targets, origins)


def _errors_are_constant(sample: AnswerSample) -> bool:
    differences = sample.reference.differences(sample.truth, sample.found)[sample.answered]
    residuals = sample.residuals_by_results(lambda found: found - np.median(differences, axis=0))
    return sample.are_small(residuals, is_fitted=True)
