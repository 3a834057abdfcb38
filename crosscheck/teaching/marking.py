"""Mark typed answers by the size of their errors.

A value is right within its tolerance, rounding within the allowance beyond that, and else wrong.
An error within the allowance is wrong too, but only if a slip is named that reproduces the row.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from crosscheck.dataset import Dataset
from crosscheck.judge.panel import Panel
from crosscheck.records import Floats, Mask
from crosscheck.teaching import worked
from crosscheck.teaching.answers import Answer, Attempt, TypedValues, within
from crosscheck.teaching.catalogue import Catalogue, catalogue_of
from crosscheck.teaching.diagnosis import Diagnosis, RowToExplain, diagnose
from crosscheck.teaching.follow_through import expected_values
from crosscheck.teaching.key import AnswerKey, Key
from crosscheck.teaching.limits import Strictness, metres_per_unit
from crosscheck.teaching.quantities import IS_ANGLE, POLAR, QUANTITIES, RESULTS, G


class Result(StrEnum):
    """An attempt has the first of these that any of its values has."""

    UNREADABLE = "unreadable"
    WRONG = "wrong"
    TOO_FEW_DIGITS = "too-few-digits"
    ROUNDING = "rounding"
    RIGHT = "right"
    BLANK = "blank"


class Gap(StrEnum):
    """What an attempt leaves out, the most serious first. Each is a key of `phrases.toml`."""

    NO_RESULT = "gap-no-result"
    P2_ALONE = "gap-p2-alone"
    SOME_RESULTS = "gap-some-results"
    EMPTY_CELLS = "gap-empty-cells"


@dataclass(frozen=True)
class MarkedValue:
    """`difference` is typed minus `expected`, the key's value. `miss_m` is that as a displacement.

    `follows` says that the value is right only by the row's own earlier values.
    """

    quantity: str
    answer: Answer
    expected: float
    difference: float
    miss_m: float
    result: Result
    follows: bool


@dataclass(frozen=True)
class MarkedAttempt:
    """An unreadable or blank attempt has no values, and only a wrong one has a diagnosis.

    `needs_finer_g` says that its first error comes from computing with a G with too few decimals.
    """

    attempt: Attempt
    variant: str
    result: Result
    values: list[MarkedValue] = field(default_factory=list)
    diagnosis: Diagnosis = field(default_factory=Diagnosis)
    needs_finer_g: bool = False

    def having(self, result: Result) -> list[MarkedValue]:
        return [value for value in self.values if value.result == result]

    @property
    def first_wrong(self) -> MarkedValue | None:
        return next(iter(self.having(Result.WRONG)), None)

    @property
    def largest_miss_m(self) -> float:
        """NaN if no value could be compared."""
        return float(np.fmax.reduce([value.miss_m for value in self.values], initial=math.nan))

    @property
    def missing(self) -> list[str]:
        """Those of the manual's eight results that were not given, if it could be read."""
        if self.result == Result.UNREADABLE:
            return []
        return [quantity for quantity in RESULTS if quantity not in self.attempt.answers]

    @property
    def gap(self) -> Gap | None:
        """What its values leave out, if it has any. P₂ can be copied from the table of stations."""
        if not self.values:
            return None
        if len(self.missing) == len(RESULTS):
            return Gap.NO_RESULT
        if set(POLAR) <= set(self.missing):
            return Gap.P2_ALONE
        if self.missing:
            return Gap.SOME_RESULTS
        return Gap.EMPTY_CELLS if len(self.values) < self.attempt.asked else None

    @property
    def shows_no_result(self) -> bool:
        return self.gap in (Gap.NO_RESULT, Gap.P2_ALONE)


@dataclass(frozen=True)
class Marks:
    """The marks of a class. `flagged_stations` are the flagged stations that its variants use.

    `other_readings` say how the user's own stations and variants were read.
    """

    attempts: list[MarkedAttempt]
    strictness: Strictness
    flagged_stations: list[worked.FlaggedStation]
    other_readings: list[str] = field(default_factory=list)

    @property
    def is_of_a_folder(self) -> bool:
        return any(marked.attempt.in_folder for marked in self.attempts)

    @property
    def all_right(self) -> bool:
        return all(marked.result == Result.RIGHT for marked in self.attempts)


def mark(
    attempts: Sequence[Attempt],
    answer_key: AnswerKey,
    dataset: Dataset,
    panel: Panel,
    strictness: Strictness,
) -> Marks:
    """Mark every attempt. The marks are in the order of the attempts."""
    variants = {attempt.variant for attempt in attempts if attempt.variant is not None}
    used = dataset.variants.rows[sorted(variants)]
    worked.refuse_undefined(dataset, used[:, 0].tolist(), panel.ellipsoid)
    marker = _Marker(answer_key, dataset, panel, strictness)
    flagged_stations = worked.flagged_stations(dataset, used.ravel().tolist(), panel)
    by_variant = sorted(range(len(attempts)), key=lambda row: attempts[row].variant or 0)
    marked = {row: marker.mark(attempts[row]) for row in by_variant}
    return Marks([marked[row] for row in range(len(attempts))], strictness, flagged_stations)


class _Marker:
    """It keeps the last variant's catalogue, so it is quickest if attempts come by variant."""

    def __init__(
        self, answer_key: AnswerKey, dataset: Dataset, panel: Panel, strictness: Strictness
    ) -> None:
        self._answer_key = answer_key
        self._dataset = dataset
        self._ellipsoid = panel.ellipsoid
        self._strictness = strictness
        self._catalogues: dict[int, Catalogue] = {}

    @np.errstate(all="ignore")
    def mark(self, attempt: Attempt) -> MarkedAttempt:
        """Compare each value with the key, and look for a cause if any is not right."""
        variant = attempt.variant
        name = "" if variant is None else self._dataset.variants.names[variant]
        if attempt.faults:
            return MarkedAttempt(attempt, name, Result.UNREADABLE)
        if variant is None or not attempt.answers:
            return MarkedAttempt(attempt, name, Result.BLANK)

        key = self._answer_key.of(variant)
        typed = self._strictness.typed_values(attempt.answers)
        allowance = self._strictness.allowance(key)
        expected = expected_values(key, typed, allowance)
        right = typed.fits(expected)
        wrong = ~right & ~typed.fits(expected, allowance)

        diagnosis = Diagnosis()
        if not right.all():
            row = RowToExplain(attempt.answers, typed, wrong, key, allowance)
            diagnosis = diagnose(row, self._catalogue(variant))
        if diagnosis.named and not diagnosis.with_rounding:
            wrong = ~right  # the slip accounts for every error, however small

        values = self._marked_values(attempt, key, typed, expected, right, wrong)
        result = min((value.result for value in values), key=list(Result).index)
        needs_finer_g = not right.all() and _follows_from_g_as_typed(key, typed, right)
        return MarkedAttempt(
            attempt, name, result, values, diagnosis if wrong.any() else Diagnosis(), needs_finer_g
        )

    def _catalogue(self, variant: int) -> Catalogue:
        if variant not in self._catalogues:
            self._catalogues = {variant: catalogue_of(self._dataset, variant, self._ellipsoid)}
        return self._catalogues[variant]

    def _marked_values(
        self,
        attempt: Attempt,
        key: Key,
        typed: TypedValues,
        expected: Floats,
        right: Mask,
        wrong: Mask,
    ) -> list[MarkedValue]:
        """Each given value, with its result and its error."""
        difference = typed.minus(key.values)
        coarsest = self._strictness.coarsest()
        has_enough_digits = within(typed.tolerance, coarsest, size=typed.value)
        # Too few digits are the cause only if the last digit explains at least half of the error.
        is_due_to_digits = typed.fits(expected, typed.tolerance) & ~has_enough_digits
        is_too_coarse = is_due_to_digits & ~within(difference, coarsest, size=key.values)
        full_turns = np.where(IS_ANGLE, 360 * np.rint(difference / 360), 0)  # these move nothing
        miss_m = abs(difference - full_turns) * metres_per_unit(key)
        follows = right & ~typed.fits(key.values)
        return [
            MarkedValue(
                quantity=QUANTITIES[index],
                answer=attempt.answers[QUANTITIES[index]],
                expected=float(key.values[index]),
                difference=float(difference[index]),
                miss_m=float(miss_m[index]),
                result=_result_of(right[index], wrong[index], is_too_coarse[index]),
                follows=bool(follows[index]),
            )
            for index in np.flatnonzero(typed.given)
        ]


def _follows_from_g_as_typed(key: Key, typed: TypedValues, right: Mask) -> bool:
    """Whether the first value that is not right follows from the typed G, however coarse."""
    if not typed.given[G].any():
        return False
    from_any_g = expected_values(key, typed, allowance=np.full(len(QUANTITIES), np.inf))
    return bool(typed.fits(from_any_g)[np.flatnonzero(~right)[0]])


def _result_of(is_right: bool, is_wrong: bool, is_too_coarse: bool) -> Result:
    """A value is too coarse if its last digit makes it err by more than the coarsest tolerance."""
    if is_wrong:
        return Result.WRONG
    if is_too_coarse:
        return Result.TOO_FEW_DIGITS
    return Result.RIGHT if is_right else Result.ROUNDING
