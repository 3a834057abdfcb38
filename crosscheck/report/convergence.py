"""How fast each formula converges, and how much sooner it could have stopped."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.judge.chunks import Columns
from crosscheck.judge.metric import Truth
from crosscheck.judge.tally import Span, is_judged, joined, span_in, span_of
from crosscheck.records import Floats, Integers, Mask
from crosscheck.solvers.stop_rule import Approximations

COUNTS = ("iterations_1mm_1", "iterations_1mm_2", "iterations_rounded_1", "iterations_rounded_2")
"""The columns of `stations.csv` that hold a count which may be `NEVER` reached."""
NEVER = -1

_LAST_DIGIT_RAD = 1e-4 * ARCSECOND_RAD


@dataclass(frozen=True)
class Convergence:
    """One formula over the stations that are judged.

    The lists have an error of Bᵢ for each i. A station that has stopped keeps its last error.
    """

    formula: int
    medians: list[float]
    maxima: list[float]
    maxima_unflagged: list[float]
    """Empty unless some stations are flagged, and some are not."""
    for_millimetre: Span
    for_last_digit: Span
    until_digits_repeat: Span
    """Until two successive values agree when rounded to 0.0001″. This needs no true B."""
    by_rule: Span
    cycles: list[str]
    caps: list[str]


class Traces:
    """Gathers the approximations chunk by chunk. If kept, `tables` have a row for each Bᵢ."""

    def __init__(self, keep: bool) -> None:
        self.tables: list[pd.DataFrame] = []
        self._keep = keep
        # By formula, a piece for each chunk. The errors have the shape (iterations, stations).
        self._errors: dict[int, list[Floats]] = {1: [], 2: []}
        self._for_last_digit: dict[int, list[Span]] = {1: [], 2: []}

    def add(
        self, rows: Integers, runs: Sequence[Approximations], truth: Truth, defined: Mask
    ) -> Columns:
        """Return these rows' columns for `stations.csv`."""
        tables, to_millimetre, to_repeat, at_repeat = [], Columns(), Columns(), Columns()
        for formula, run in enumerate(runs, 1):
            assert run.trace is not None
            held = np.where(np.isnan(run.trace), run.lat, run.trace)
            errors = np.where(defined, abs(truth.north(held)), np.nan)
            if defined.any():
                self._errors[formula].append(errors[:, defined].astype(np.float32))  # only drawn
                counts = _first_to_stay(errors <= _LAST_DIGIT_RAD * truth.north_scale)[defined]
                self._for_last_digit[formula].append(None if NEVER in counts else span_of(counts))
            stop = np.where(defined, _first_to_repeat(run.trace), NEVER)
            at_stop = errors[stop, np.arange(len(rows))]
            to_millimetre[f"iterations_1mm_{formula}"] = _first_to_stay(errors <= 1e-3)
            to_repeat[f"iterations_rounded_{formula}"] = stop
            at_repeat[f"error_rounded_{formula}_m"] = np.where(stop == NEVER, np.nan, at_stop)
            if self._keep:
                tables.append(_long(rows, formula, run.trace, errors, run.iterations))
        if tables:
            self.tables.append(
                pd.concat(tables).sort_values("row", kind="stable", ignore_index=True)
            )
        return to_millimetre | to_repeat | at_repeat

    def convergence(self, table: pd.DataFrame, formula: int) -> Convergence:
        defined, stops = is_judged(table), table[f"stop_{formula}"]
        unflagged = (table["flags"] == "").to_numpy()[defined]
        by_rule = span_in(table, f"iterations_{formula}")
        assert by_rule is not None
        medians, maxima, maxima_unflagged = [], [], []
        for i in range(by_rule[1] + 1):
            errors = np.concatenate([part[min(i, len(part) - 1)] for part in self._errors[formula]])
            medians.append(float(np.median(errors)))
            maxima.append(float(errors.max()))
            if unflagged.any() and not unflagged.all():
                maxima_unflagged.append(float(errors[unflagged].max()))
        return Convergence(
            formula=formula,
            medians=medians,
            maxima=maxima,
            maxima_unflagged=maxima_unflagged,
            for_millimetre=span_in(table, f"iterations_1mm_{formula}"),
            for_last_digit=joined(self._for_last_digit[formula]),
            until_digits_repeat=span_in(table, f"iterations_rounded_{formula}"),
            by_rule=by_rule,
            cycles=list(table["station"][defined & (stops == "cycle")]),
            caps=list(table["station"][defined & (stops == "cap")]),
        )


def _first_to_stay(within: Mask) -> Integers:
    """The first i from which Bᵢ stays within a limit; `NEVER` if the last Bᵢ is outside it."""
    steps = np.arange(1, len(within) + 1, dtype=np.int16)[:, None]
    return np.where(within[-1], np.where(within, 0, steps).max(axis=0), NEVER)


def _first_to_repeat(trace: Floats) -> Integers:
    """The first i at which Bᵢ = Bᵢ₋₁ when both are rounded to 0.0001″, or `NEVER`."""
    rounded = np.rint(trace / _LAST_DIGIT_RAD)
    repeats = rounded[1:] == rounded[:-1]
    return np.where(repeats.any(axis=0), repeats.argmax(axis=0) + 1, NEVER).astype(np.int16)


def _long(
    rows: Integers, formula: int, trace: Floats, errors: Floats, iterations: Integers
) -> pd.DataFrame:
    place, step = np.nonzero(np.arange(len(trace)) <= iterations[:, None])
    return pd.DataFrame(
        {
            "row": rows[place].astype(np.int32),
            "formula": np.int8(formula),
            "iteration": step.astype(np.int8),
            "lat_rad": trace[step, place].astype(float),
            "error_m": errors[step, place],
        }
    )
