"""The diagnosis of a candidate: the same text for the terminal, the page and `assert_accurate`.

Its sentences are Markdown. This file puts the verdict and the hints into words, and chooses
which of the measured figures to show.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crosscheck.converters.calling import Style
from crosscheck.converters.naming import without_folders
from crosscheck.converters.problem import Coordinate, System
from crosscheck.converters.signature import Signature
from crosscheck.diagnosis.causes import in_words
from crosscheck.diagnosis.comparison import table_of, unusable_result
from crosscheck.diagnosis.reference import Reference
from crosscheck.errors import printable
from crosscheck.output.markdown import bullets, code_line, listing, plain, text
from crosscheck.output.units import count, length, towards
from crosscheck.sweep.measuring.evidence import Habit, Trend, TrendKind, WrongResults
from crosscheck.sweep.measuring.quantities import ANGLES
from crosscheck.sweep.measuring.trends import NUDGES_DEG
from crosscheck.sweep.pages.findings import domain_in_words, margins_in_words, verdict_in_words
from crosscheck.sweep.pages.replay_line import is_for_a_shell, replay_line
from crosscheck.sweep.space.domain import ALL_LATITUDES
from crosscheck.sweep.verdicts.all_methods import Judgement
from crosscheck.sweep.verdicts.hints import Hints, Limit

_HABITS = {
    Habit.CHANGES_ARGUMENTS: "it changes its arguments",
    Habit.LONGITUDES_TO_360: "it gives longitudes from 0° to 360°",
    Habit.NEGATIVE_AZIMUTHS: "it gives azimuths from −180° to 180°",
}
_TRENDS = {
    TrendKind.SAME: "does not change with {}",
    TrendKind.PROPORTIONAL: "is proportional to {}",
    TrendKind.SQUARE: "grows with the square of {}",
    TrendKind.CUBE: "grows with the cube of {}",
    TrendKind.JUMPS: f"changes abruptly when {{}} changes by {max(NUDGES_DEG):g}° or less",
}
_NOTABLE_RATIO = 10  # two errors are shown separately only if they differ by this factor
_BELOW_THE_POLE_DEG = 89
_LONGEST_COMPLAINT = 700  # characters: room for the exceptions of two styles


class Example(NamedTuple):
    """A failing call: its heading, the lines of its table, and a line that replays it."""

    heading: str
    table: list[str]
    lead: str
    replay: str | None


class Diagnosis(NamedTuple):
    verdict: str
    findings: list[str]
    examples: list[Example]

    def as_text(self) -> str:
        lines = [plain(self.verdict), *(f"  {plain(finding)}" for finding in self.findings)]
        for example in self.examples:
            lines += ["", f"  {example.heading}", *(f"    {line}" for line in example.table)]
            if example.replay:
                lines.append(f"  {example.lead} {printable(example.replay, 100_000)}")
        return "\n".join(lines)

    def as_markdown(self) -> Iterator[str]:
        """Blocks for a page."""
        yield self.verdict
        yield bullets(self.findings)
        for example in self.examples:
            yield example.heading
            yield "\n".join(map(code_line, example.table))
            if example.replay:
                yield example.lead
                yield code_line(example.replay)


def diagnosis_of(judgement: Judgement, for_a_file: bool = False) -> Diagnosis:
    """Its verdict, with the evidence and the domain. A file gets no absolute path."""
    verdict, plan = judgement.verdict, judgement.verdict.plan
    domain, tolerance = domain_in_words(plan, verdict.problem), length(plan.tolerance, 6)
    if not verdict.off:
        scope = f" to {tolerance} on {domain}"
        if only := only_styles(judgement):
            scope += f", called only on {only}"
        words = [verdict_in_words(verdict, scope), *_left_out(judgement)]
        return Diagnosis(" ".join(words), list(_notes(judgement, for_a_file)), [])
    # Errors of the size of rounding are not a fault, so they get no hint.
    findings = [] if verdict.rounding() else list(_findings(judgement, for_a_file))
    findings += _notes(judgement, for_a_file)
    findings.append(
        f"It was tested on {domain}, with a tolerance of {tolerance}, "
        f"on the ellipsoid {text(plan.ellipsoid.name)}."
    )
    return Diagnosis(
        verdict_in_words(verdict, ""), findings, list(_examples(judgement, for_a_file))
    )


def _findings(judgement: Judgement, for_a_file: bool) -> Iterator[str]:
    yield from _failures(judgement, for_a_file)
    yield from _earlier_calls(judgement)
    yield from _styles(judgement)
    yield from _wrong_results(judgement)
    yield from _converted_back(judgement)
    yield from _cause_and_location(judgement.hints)
    yield from _trends(judgement)
    yield from _ordinary_points(judgement)


def _left_out(judgement: Judgement) -> Iterator[str]:
    """What a candidate that holds has not been shown to get right."""
    plan, problem = judgement.verdict.plan, judgement.verdict.problem
    names = problem.result.names
    if missing := [f"`{name}`" for i, name in enumerate(names) if i not in problem.returned]:
        yield f"It was not tested on {listing(missing)}."
    yield from margins_in_words(plan, plan.regions(problem))
    reaches_a_pole = max(map(abs, plan.domain.latitudes or ALL_LATITUDES)) == 90
    takes_xyz = problem.origin and problem.origin.system == System.GEOCENTRIC
    if takes_xyz and reaches_a_pole and not plan.domain.origin:
        yield "No origin was within a metre of the polar axis."
    if longest := judgement.record.longest_array:
        arrays = "one-dimensional arrays of doubles"
        if judgement.candidate.signature.has_rows:
            arrays = "arrays of doubles with one point per row"
        yield f"It was called with {arrays}, in several sizes up to {count(longest, 'point')}."


def formatted_input(signature: Signature, given: Sequence[float]) -> str:
    """By the signature's names, and in its order."""
    values = dict(zip(signature.problem.names, given, strict=False))
    return ", ".join(f"{name}={values[name]!r}" for name in signature.input_names if name in values)


def _sentence(clause: str, for_a_file: bool) -> str:
    """From a clause that may quote an exception."""
    if for_a_file:
        clause = without_folders(clause)
    return text(clause[0].upper() + clause[1:], _LONGEST_COMPLAINT).rstrip(".") + "."


def _failures(judgement: Judgement, for_a_file: bool) -> Iterator[str]:
    record = judgement.record
    if record.halt:
        yield f"{_sentence(record.halt.complaint, for_a_file)} The sweep stopped testing it."
        yield from _how_to_avoid_the_halt(judgement)
    if record.failure and record.failure.found is None:
        yield _sentence(record.failure.complaint, for_a_file)
    elif judgement.hints.failure and not record.halt:
        yield f"It {unusable_result(judgement.candidate.signature, judgement.hints.failure)}."


def _how_to_avoid_the_halt(judgement: Judgement) -> Iterator[str]:
    """The options that exclude the input at which the candidate hung or crashed."""
    record, plan = judgement.record, judgement.verdict.plan
    if not record.halt or len(record.halt.batch) != 1 or not record.styles:
        return
    truth = Reference(judgement.verdict.problem, plan.ellipsoid).solve(record.halt.batch)
    lat, lon, _ = truth.expressed(System.GEODETIC)[0]
    sentence = (
        f"That point has latitude {lat:z.6g}°, longitude {lon:z.6g}° and height "
        f"{length(float(truth.height[0]), 6)}. To test the other points, exclude it with "
        "`--latitudes`, `--longitudes` or `--heights`"
    )
    if abs(lat) > _BELOW_THE_POLE_DEG and not plan.domain.latitudes and not plan.domain.origin:
        sentence += f", for example `--latitudes -{_BELOW_THE_POLE_DEG} {_BELOW_THE_POLE_DEG}`"
    yield sentence + "."


def _earlier_calls(judgement: Judgement) -> Iterator[str]:
    if judgement.record.is_unrepeatable:
        yield (
            "Its results depend on earlier calls, or on chance: the same call gave other results "
            "when it was repeated. Look for a value that it keeps between calls. "
            "A replay makes one call only, and may not show the error."
        )


def _styles(judgement: Judgement) -> Iterator[str]:
    """The styles that have misses, if another has none. "Arrays" are all the kinds it took."""
    taken, missed_in = set(judgement.record.styles), set(judgement.hints.missed_in)
    if not missed_in or missed_in == taken or judgement.record.halt:
        return
    names = {style: str(style) for style in judgement.hints.missed_in}
    if missed_in == taken - {Style.SCALARS}:
        names = {Style.ARRAYS: str(Style.ARRAYS)}
    elif Style.ARRAYS in names and Style.ONE_ORIGIN in taken:
        names[Style.ARRAYS] = "arrays whose origin is an array too"
    yield f"It is off only on {listing(list(names.values()))}."


def _wrong_results(judgement: Judgement) -> Iterator[str]:
    """Which results carry the error and by how much, and which are right."""
    signature, tally = judgement.candidate.signature, judgement.hints.wrong
    if not tally or judgement.verdict.lacks_digits:
        return
    result = signature.problem.result
    columns = {f"`{name}`": result.names.index(name) for name in signature.result_names}
    right = [name for name, column in columns.items() if not tally.counts[column]]
    sizes = {
        name: _how_wrong(result.coordinates[column], tally, column)
        for name, column in columns.items()
        if name not in right
    }
    if len(sizes) == 1:
        ((name, size),) = sizes.items()
        sentence = f"{name} {'alone ' if right else ''}is wrong{', ' if size else ''}{size}."
    else:
        details = "; ".join(f"{name} {size}" for name, size in sizes.items() if size)
        sentence = f"{listing(list(sizes))} are wrong{': ' if details else ''}{details}."
    if right:
        sentence += f" {listing(right)} {'is' if len(right) == 1 else 'are'} right."
    yield sentence


def _how_wrong(coordinate: Coordinate, tally: WrongResults, column: int) -> str:
    """Such as "by 180°", or "by up to 3 km, at 12 of 900 misses"."""

    def formatted(size: float) -> str:
        if coordinate.is_angle:
            return f"{size:.3g}{coordinate.symbol}"
        return length(size * coordinate.unit_size, 3)

    parts, least, most = [], tally.sizes.least[column], tally.sizes.most[column]
    if least <= most:
        parts.append(
            f"by {formatted(most)}"
            if formatted(least) == formatted(most)
            else f"by up to {formatted(most)}"
        )
    if tally.counts[column] < tally.misses / 2:
        parts.append(f"at {count(int(tally.counts[column]))} of {count(tally.misses)} wrong points")
    return ", ".join(parts)


def _converted_back(judgement: Judgement) -> Iterator[str]:
    if judgement.hints.kept_inputs:
        names = judgement.candidate.signature.problem.source.names
        kept = listing([f"`{name}`" for name in judgement.hints.kept_inputs])
        lost = listing([f"`{name}`" for name in names if name not in judgement.hints.kept_inputs])
        yield f"Converting its results back gives the right {kept}, but a wrong {lost}."


def _cause_and_location(hints: Hints) -> Iterator[str]:
    if hints.causes:
        yield in_words(hints.causes, f" in {hints.causes_only_in}" if hints.causes_only_in else "")
    if hints.limits:
        yield f"Every wrong point has {text(', and '.join(map(_limit, hints.limits)), 300)}."


def _limit(limit: Limit) -> str:
    name, low, high = limit.quantity, limit.low, limit.high
    if low == high:
        value = f"{low:z.15g}°" if limit.quantity in ANGLES else length(low, 15)
        return f"{name} = {value}"
    if limit.is_a_sign:
        return _sign(limit)
    if high == math.inf:
        return f"{name} of {_end(limit, low, -math.inf)} or more"
    if low == -math.inf:
        return f"{name} of {_end(limit, high, math.inf)} or less"
    return f"{name} between {_end(limit, low, -math.inf)} and {_end(limit, high, math.inf)}"


def _sign(limit: Limit) -> str:
    """Such as "h below 0"; or, if some misses lie just past zero, "h ≤ 0 (to within 2 nm)"."""
    name = limit.quantity
    if limit.high == math.inf:
        beyond_zero, strictly, loosely = -limit.low, "above", "≥"
    else:
        beyond_zero, strictly, loosely = limit.high, "below", "≤"
    if beyond_zero < 0:
        return f"{name} {strictly} 0"
    if beyond_zero == 0:
        return f"{name} {loosely} 0"
    return f"{name} {loosely} 0 (to within {_end(limit, beyond_zero, math.inf)})"


def _end(limit: Limit, value: float, outwards: float) -> str:
    """Rounded outwards, with the digits that it takes to tell the two ends apart."""
    digits, width = 3, limit.high - limit.low
    if width < math.inf:
        ratio = max(abs(limit.low), abs(limit.high)) / width
        digits = min(max(2 + math.ceil(math.log10(ratio)), 3), 15)
    value = towards(value, outwards, digits)
    return f"{value:z.{digits}g}°" if limit.quantity in ANGLES else length(value, digits)


def _trends(judgement: Judgement) -> Iterator[str]:
    """What the error follows. A cause says more, and an unrepeatable error follows nothing."""
    trends = judgement.record.trends
    if not trends or judgement.hints.causes or judgement.record.is_unrepeatable:
        return
    clauses = []
    for kind, words in _TRENDS.items():
        if names := [trend.quantity for trend in trends if trend.kind == kind]:
            clauses.append(words.format(_either(names)))
    if zeros := [_zeros(trend) for trend in trends if trend.kind == TrendKind.VANISHES]:
        clauses.append(f"vanishes {', and '.join(zeros)}")
    lead = "When one quantity of the simple input is changed, the error"
    yield f"{lead} {'. The error '.join(clauses)}."


def _zeros(trend: Trend) -> str:
    """Such as "where the latitude is 0° or 90°"."""
    values = [f"{value:g}{'°' if trend.is_angle else ''}" for value in trend.zeros]
    return f"where {trend.quantity} is {_either(values)}"


def _either(words: list[str]) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} or {words[-1]}"


def _ordinary_points(judgement: Judgement) -> Iterator[str]:
    """Where special points, far bands or one style set the largest error, say what the rest has."""
    band = judgement.verdict.plan.main_band
    errors, worst = judgement.record.ordinary_errors(band), judgement.record.worst
    if not errors or judgement.hints.causes:
        return
    least, most = min(errors.values()), max(errors.values())
    lead = f"At the ordinary random points of {band}, its largest error is"
    if judgement.record.scalars_differ and least < most / _NOTABLE_RATIO:
        yield f"{lead} {listing([f'{length(e)} on {style}' for style, e in errors.items()])}."
    elif judgement.record.halt or (worst and most < worst.error / _NOTABLE_RATIO):
        yield f"{lead} {length(most)}."


def only_styles(judgement: Judgement) -> str:
    """Such as "single numbers"; empty if no way of calling was left out."""
    record, calls = judgement.record, judgement.candidate.calls
    was_asked = calls in ("arrays", "scalars") and Style.TEXT not in record.styles
    return listing(record.styles) if record.ruled_out or was_asked else ""


def _notes(judgement: Judgement, for_a_file: bool) -> Iterator[str]:
    refused: dict[str, list[str]] = {}
    for call in judgement.record.ruled_out:
        refused.setdefault(call.complaint, []).append(call.style)
    for complaint, styles in refused.items():
        yield _sentence(f"no call on {_either(styles)} worked: {complaint}", for_a_file)
    if only := only_styles(judgement):
        yield f"{'It accepts' if refused else 'As requested, it received'} only {only}."
    for habit, words in _HABITS.items():
        if habit in judgement.record.habits:
            yield f"Note: {words}."


def _examples(judgement: Judgement, for_a_file: bool) -> Iterator[Example]:
    candidate, shown = judgement.candidate, set()
    lead = "Replay:" if is_for_a_shell(candidate) else "Replay, with `f` as your function:"
    for title, comparison in (
        ("A simple input", judgement.hints.simple),
        ("The worst input", judgement.hints.worst),
        ("The first failure", judgement.hints.failure),
    ):
        if not comparison or comparison.call.batch.tobytes() in shown:
            continue
        call = comparison.call
        shown.add(call.batch.tobytes())
        if call.error < math.inf:
            title += f", off by {length(call.error, 3)}"
        elif comparison is judgement.hints.simple:
            title += " that fails"
        if call.style == Style.SCALARS and judgement.record.scalars_differ:
            title += f", on {call.style}"
        if len(call.batch) > 1:
            title += f", in a batch of {count(len(call.batch), 'point')}"
        table = table_of(candidate.signature, comparison)
        yield Example(f"{title}:", table, lead, replay_line(candidate, call, for_a_file))
