"""Hints for a candidate that is off: which results are wrong, why, and where the misses lie."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from crosscheck.converters.calling import Style
from crosscheck.converters.problem import TARGET, Problem
from crosscheck.diagnosis.answer_sample import FEWEST_MISSES, Answers, AnswerSample
from crosscheck.diagnosis.causes import Hypothesis, find_causes
from crosscheck.diagnosis.comparison import Comparison
from crosscheck.diagnosis.reference import Reference
from crosscheck.records import Floats, Mask
from crosscheck.sweep.measuring.evidence import (
    Evidence,
    Record,
    Setting,
    WrongResults,
)
from crosscheck.sweep.measuring.quantities import quantities, values
from crosscheck.sweep.space.plan import Plan
from crosscheck.sweep.space.region import Region

_KEPT_PART = 0.01  # of the median error: an input that is recovered this closely is unaffected
_FEWEST_TO_LOCATE = 5  # fewer misses, or fewer hits, say nothing of where they lie
_USEFUL_SHARE = 0.15  # of the random inputs: a limit that leaves out fewer is no help
_ALMOST_NONE, _MOST = 0.01, 0.5  # of the hits
_ALMOST_ZERO = 1e-3  # in metres or degrees, and also as a part of the misses' other end
_MOST_LIMITS = 2
_CHANCE = 4  # n misses leave out 2 / n of any sample by chance, and seldom twice as much


class Limit(NamedTuple):
    """True of every miss. An end that leaves out no hit is infinite."""

    quantity: str
    low: float
    high: float
    is_a_sign: bool = False
    """Whether its one finite end is practically zero, so that the sign is what the misses share."""


@dataclass(frozen=True)
class Hints:
    """They are empty for a candidate that holds."""

    missed_in: tuple[Style, ...] = ()
    wrong: WrongResults | None = None
    causes: list[Hypothesis] = field(default_factory=list)
    """If there are several, they have the same effect."""
    causes_only_in: str | None = None
    """The band for which they were found, if they do not account for the others."""
    kept_inputs: list[str] = field(default_factory=list)
    """The inputs that come back right when its wrong results are converted back."""
    limits: list[Limit] = field(default_factory=list)
    """Where all the misses lie."""
    failure: Comparison | None = None
    worst: Comparison | None = None
    simple: Comparison | None = None


def hints_from(plan: Plan, problem: Problem, record: Record) -> Hints:
    region, evidence_of_misses = plan.regions(problem)[plan.main_band], record.evidence_of_misses
    reference, tolerance = region.reference, plan.tolerance
    failure, worst, simple = (
        Comparison.of(reference, call, tolerance) if call and len(call.batch) else None
        for call in (record.halt or record.failure, record.worst, record.simple)
    )
    if not evidence_of_misses:
        return Hints(failure=failure, worst=worst)
    styles = {setting.style for setting in evidence_of_misses}
    evidence = Evidence.joined(evidence_of_misses.values())
    causes, only_in = find_causes(AnswerSample(reference, evidence.answers, tolerance)), None
    limits = [] if causes else _limits_of_misses(region, record, evidence)
    if not causes:
        causes = _causes_in_the_main_band(plan, reference, evidence_of_misses)
        only_in = plan.main_band if causes else None
    return Hints(
        missed_in=tuple(style for style in Style if style in styles),
        wrong=evidence.wrong if evidence.wrong.misses else None,
        causes=causes,
        causes_only_in=only_in,
        kept_inputs=[] if causes else _kept_inputs(reference, evidence, tolerance),
        limits=limits,
        failure=failure,
        worst=worst,
        simple=simple,
    )


def _causes_in_the_main_band(
    plan: Plan, reference: Reference, evidence_of_misses: dict[Setting, Evidence]
) -> list[Hypothesis]:
    """Far from the ground, a method's own error may hide a cause. So leave the other bands out."""
    in_main_band = [each for key, each in evidence_of_misses.items() if key.band == plan.main_band]
    has_other_bands = len(in_main_band) < len(evidence_of_misses)
    if not in_main_band or not has_other_bands:
        return []
    answers = Evidence.joined(in_main_band).answers
    return find_causes(AnswerSample(reference, answers, plan.tolerance))


@np.errstate(all="ignore")
def _kept_inputs(reference: Reference, evidence: Evidence, tolerance: float) -> list[str]:
    """A fault in one input spreads over several results. Converting back gathers it again."""
    problem = reference.problem
    misses = evidence.misses.where(np.flatnonzero(np.isfinite(evidence.misses.found).all(axis=1)))
    if np.count_nonzero(evidence.wrong.counts) < 2 or len(misses.error) < FEWEST_MISSES:
        return []
    back = Reference(
        replace(problem, source=problem.result, result=problem.source), reference.ellipsoid
    )
    results_as_inputs = misses.given.copy()
    results_as_inputs[:, TARGET] = misses.found
    denoted = back.solve(results_as_inputs)
    metres = abs(back.differences(denoted, misses.given[:, TARGET])) * back.metres_per_unit(denoted)
    is_kept = metres.max(axis=0) <= min(tolerance, _KEPT_PART * np.median(misses.error))
    kept = [name for name, holds in zip(problem.source.names, is_kept, strict=True) if holds]
    return kept if len(kept) < 3 else []


def _limits_of_misses(region: Region, record: Record, evidence: Evidence) -> list[Limit]:
    """Up to two. Each leaves out many random inputs, and as many hits as possible."""
    if record.halt:  # most of the inputs were never tried
        return []
    if record.failure and len(record.failure.batch) > 1:  # no one input of the batch is to blame
        return []
    miss_count = len(np.unique(evidence.misses.given, axis=0))
    if miss_count < _FEWEST_TO_LOCATE:
        return []
    least, most = evidence.extent
    ordinary = Answers.joined(each.ordinary for each in record.evidence.values()).thinned()
    of_hits = quantities(region, evidence.hits.given, region.reference.solve(evidence.hits.given))
    names, hits = list(of_hits), np.column_stack(list(of_hits.values()))
    drawn = values(region, ordinary.given, region.reference.solve(ordinary.given))
    limits: list[Limit] = []
    while len(limits) < _MOST_LIMITS and min(len(hits), len(drawn)) >= _FEWEST_TO_LOCATE:
        hits_outside = (hits < least) | (hits > most)
        drawn_outside = (drawn < least) | (drawn > most)
        best = _best_quantity(hits_outside, drawn_outside, least == most, miss_count)
        if best is None:
            break
        limits.append(_limit(names[best], least[best], most[best], hits[:, best]))
        hits, drawn = hits[~hits_outside[:, best]], drawn[~drawn_outside[:, best]]
    return limits


def _best_quantity(
    hits_outside: Mask, drawn_outside: Mask, has_one_value: Mask, miss_count: int
) -> int | None:
    """The column of the quantity that best separates the misses from the hits, if any does it well.

    The masks say which inputs lie outside the misses' range of each quantity.
    """
    share_of_hits, share_of_drawn = hits_outside.mean(axis=0), drawn_outside.mean(axis=0)
    # One value that every miss has is the best clue, and needs no allowance for chance.
    for column in np.flatnonzero(has_one_value):
        if share_of_hits[column] > _MOST and share_of_drawn[column] > _USEFUL_SHARE:
            return int(column)
    beats_chance = share_of_drawn > _USEFUL_SHARE + _CHANCE / miss_count
    useful = np.flatnonzero(beats_chance & (share_of_hits > _USEFUL_SHARE))
    for column in useful:
        if share_of_hits[column] > share_of_hits[useful].max() - _ALMOST_NONE:
            return int(column)
    return None


def _limit(quantity: str, low: float, high: float, hits: Floats) -> Limit:
    """An end is left open if it separates almost none of the hits from the misses."""
    if low == high:
        return Limit(quantity, low, high)
    has_low, has_high = np.mean(hits < low) > _ALMOST_NONE, np.mean(hits > high) > _ALMOST_NONE
    end, far_end = (low, high) if has_low else (high, low)
    is_a_sign = has_low != has_high and abs(end) <= _ALMOST_ZERO * min(1, abs(far_end))
    return Limit(
        quantity, low if has_low else -math.inf, high if has_high else math.inf, bool(is_a_sign)
    )
