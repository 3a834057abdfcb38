"""The page's details of the iterations, and its sentences on the stop rule."""

import math
from collections.abc import Iterator

import numpy as np

from crosscheck.judge.rounding import NEVER_CYCLES, ULPS
from crosscheck.output.markdown import listing, names, table
from crosscheck.output.units import count, length, span, towards
from crosscheck.report import calculator
from crosscheck.report.check import Report


def iterations(report: Report) -> Iterator[str]:
    yield (
        "The table gives the number of iterations after the first approximation B₀. The first two "
        "columns compare each approximation with the true B. The third is what a student sees: two "
        "successive values are equal when rounded to 0.0001″. Each iteration multiplies the error "
        "of B by the factor."
    )
    headings = ["error under 1 mm", "error under 0.0001″", "equal to 0.0001″", "equal in doubles"]
    yield table(
        ["iterations until", *headings, "factor"],
        (
            [
                f"formula {run.formula}",
                *map(span, (run.for_millimetre, run.for_last_digit, run.until_digits_repeat)),
                "not always" if run.cycles or run.caps else span(run.by_rule),
                _factors(report, run.formula),
            ]
            for run in report.convergence
        ),
    )
    if report.dataset.has_own_stations:  # otherwise it is a finding
        yield from _by_hand(report)
    yield _proved(report)
    yield f"**The stop rule.** {_stop_rule(report)}"


def stop_rule_findings(report: Report) -> list[str]:
    return [*_by_hand(report), *_in_doubles(report)]


def _by_hand(report: Report) -> Iterator[str]:
    """What the rule costs a student. Nothing if some station never meets it."""
    costs = []
    for run in report.convergence:
        if run.until_digits_repeat is None:
            return
        error = report.stations.table[f"error_rounded_{run.formula}_m"].max()
        costs.append(
            f"formula {run.formula} needs {span(run.until_digits_repeat)} iterations and leaves "
            f"an error of up to {length(error)}"
        )
    yield (
        "**The manual's stop rule is to iterate until B repeats.** For a student who compares "
        f"values to 0.0001″, {'; '.join(costs)}."
    )


def _in_doubles(report: Report) -> Iterator[str]:
    """Only if a formula cycles at a station or near one."""
    cycling = _cycling(report)
    if not cycling:
        return
    formulas = "either formula" if len(cycling) == 2 else f"formula {cycling[0]}"
    at_stations = {name for run in report.convergence for name in run.cycles}
    where = f"at {count(len(at_stations)) if at_stations else 'none'} of the"
    where += f" {count(report.stations.judged, 'station')}"
    if any(report.nearby.cycles.values()):
        where += f", {'and' if at_stations else 'but'} at some points nearby"
    yield (
        f"**In a program, {formulas} may never meet that rule**, because the last bits of B can "
        f"cycle. That happens {where}. A program should also stop when B equals any earlier "
        "approximation."
    )


def _cycling(report: Report) -> list[int]:
    """The formulas that cycle at a station or near one."""
    nearby = report.nearby.cycles
    return [run.formula for run in report.convergence if run.cycles or nearby[run.formula]]


def _stop_rule(report: Report) -> str:
    nearby, sentences = report.nearby, []
    points = f"{count(nearby.points)} points close to the stations"
    for run in report.convergence:
        places = []
        if run.cycles:
            places.append(f"{count(len(run.cycles), 'station')} ({names(run.cycles)})")
        if nearby.cycles[run.formula]:
            places.append(f"{count(nearby.cycles[run.formula])} of {points}")
        if places:
            sentences.append(f"Formula {run.formula} cycles at {', and at '.join(places)}.")
    if sentences:
        sentences.append(
            "The maths library decides which points cycle. crosscheck also stops when B's last "
            "bits cycle."
        )
    else:
        sentences.append(f"Neither formula cycles at a station, or at any of {points}.")
    if 1 not in _cycling(report):
        sentences.append(NEVER_CYCLES)
    return " ".join([*sentences, *_threshold(report)])


def _threshold(report: Report) -> Iterator[str]:
    if not (rule := report.proved.threshold):
        return
    seconds = np.format_float_positional(rule.seconds, trim="-")
    yield (
        f"With either formula, you may also stop when two approximations differ by less than "
        f"{seconds}″. At these heights B is then within 1 mm, if you compute with {rule.digits} "
        "significant digits or more, and sin, cos and atan2 are as accurate."
    )
    if (misses := rule.on_a_calculator).stations:
        yield (
            f"If every operation is rounded to {calculator.DIGITS} digits, as on a calculator in "
            f"degrees, that rounding gives formula 1 an error of over 1 mm at "
            f"{count(misses.stations)} of {count(misses.tried, 'station')}."
        )


def _factors(report: Report, formula: int) -> str:
    factors = report.stations.table[f"predicted_factor_{formula}"]
    return " to ".join(dict.fromkeys(f"{q:z.4f}" for q in (factors.min(), factors.max())))


def _proved(report: Report) -> str:
    proved, sentences = report.proved, []
    heights = f"the heights of the {count(report.stations.judged, 'station')} judged here"
    if proved.iterations is not None:
        sentence = (
            f"In exact arithmetic, B is within 1 mm after {count(proved.iterations, 'iteration')} "
            f"of either formula, at any latitude and at {heights}"
        )
        if proved.iterations_unflagged not in (None, proved.iterations):
            sentence += f" (after {proved.iterations_unflagged} without the flagged stations)"
        sentences.append(f"{sentence}.")
    bounds = []
    if proved.distance is not None:
        bounds.append(f"{_rounded_up(proved.distance)} for B, L and our H at those heights")
    if proved.variants:
        judged = count(report.variants.judged, "variant")
        some = (
            "the" if proved.variants == report.variants.judged else f"{count(proved.variants)} of"
        )
        problems = f"the inverse and direct problems of {some} {judged}"
        bounds.append(f"{_rounded_up(proved.variants_distance)} for {problems}")
    if not sentences:
        sentences.append(f"Nothing is proved about the number of iterations at {heights}.")
    if bounds:
        sentences.append(
            f"In doubles and on this ellipsoid, the error is at most {listing(bounds)}, if sin, "
            f"cos and atan2 each err by at most {ULPS} units in the last place. This is for "
            "angles in radians: the degrees in our files add their own rounding."
        )
    return " ".join(["**Proved bounds.**", *sentences])


def _rounded_up(bound: float) -> str:
    return length(towards(bound, math.inf))
