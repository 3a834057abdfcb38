"""The marked answers, in Markdown."""

import math
from collections import Counter
from collections.abc import Iterator

from crosscheck.output.markdown import bullets, document, table, text
from crosscheck.teaching.angle_slips import FULL_TURN, QUADRANTS
from crosscheck.teaching.answers import ANGULAR, LOCAL, POLAR, REACHED
from crosscheck.teaching.catalogue import MISCOPIED, Cause
from crosscheck.teaching.language import Language, symbol
from crosscheck.teaching.marking import RESULTS, Graded, Grading, Mark

_STEPS = {
    **dict.fromkeys(("B", "L"), "step-origin"),
    **dict.fromkeys(LOCAL, "step-local"),
    **dict.fromkeys(POLAR, "step-polar"),
    **dict.fromkeys(REACHED, "step-geocentric"),
}


def marking(grading: Grading, say: Language) -> str:
    """In a class, only the attempts that need a word get one."""
    graded = grading.graded
    detailed = [attempt for attempt in graded if attempt.status != "right" or len(graded) == 1]
    blocks = (block for attempt in detailed for block in _attempt(attempt, say))
    return document(*_overview(graded, say), *blocks, *_notes(grading, say))


def sheets(grading: Grading, say: Language) -> list[str]:
    """The lecturer's, and then one to hand to each student."""
    first = document(*_overview(grading.graded, say), *_notes(grading, say))
    return [first, *(document(*_attempt(attempt, say)) for attempt in grading.graded)]


def _overview(graded: list[Graded], say: Language) -> Iterator[str]:
    counts = Counter(attempt.status for attempt in graded)
    others = [f"{say(r)}: {counts[r]}" for r in RESULTS if counts[r] and r != "right"]
    partial = sum(a.status == "right" and len(a.marks) < a.attempt.asked for a in graded)
    others += [f"{say('incomplete')}: {partial}"] * bool(partial)
    score = say("score", right=counts["right"], all=len(graded))
    yield f"# {say('title-marking')}"
    yield f"{score} {_capital('; '.join(others))}." if others and len(graded) > 1 else score
    yield _summary(graded, say) if len(graded) > 1 else ""


def _notes(grading: Grading, say: Language) -> Iterator[str]:
    finest, coarsest = (say.length(limit, 6) for limit in grading.strictness.lengths)
    fine, coarse = (say.number(f"{limit:g}″") for limit in grading.strictness.angles)
    yield f"## {say('notes')}"
    yield say("rule", finest=finest, coarsest=coarsest, fine=fine, coarse=coarse)
    yield from say.doubts(grading.doubts)


def _capital(phrase: str) -> str:
    return phrase[0].upper() + phrase[1:]


def _summary(graded: list[Graded], say: Language) -> str:
    def row(attempt: Graded) -> list[str]:
        first, causes = attempt.first_wrong, ""
        if attempt.diagnosis:
            ways = [
                " + ".join(title(c, say) for c in way) for way in attempt.diagnosis.explanations
            ]
            ways = ways[:2] + ["…"] * (len(ways) > 2)
            causes = f" {say('or')} ".join(ways) or say("not-known")
            causes += f" + {say('not-known')}" if ways and attempt.diagnosis.unexplained else ""
        return [
            *(str(attempt.attempt.line), text(attempt.attempt.name), text(attempt.variant)),
            *(say(attempt.status), _given(attempt, say)),
            *(symbol(first.quantity) if first else "", causes),
        ]

    keys = "line", "name", "variant", "result", "values-given", "first-wrong", "slip"
    return table(list(map(say, keys)), map(row, graded), left=len(keys))


def _given(graded: Graded, say: Language) -> str:
    counted = say("some-of", some=len(graded.marks), all=graded.attempt.asked)
    return "" if graded.attempt.faults else counted


def _attempt(graded: Graded, say: Language) -> Iterator[str]:
    attempt = graded.attempt
    place = say("title-line", line=attempt.line)
    place = (
        f"{say('title-attempt', variant=text(graded.variant))}, {place}"
        if graded.variant
        else place
    )
    yield f"## {text(attempt.name)}: {place}" if attempt.name else f"## {_capital(place)}"
    if attempt.faults:
        yield say("not-marked")
        yield bullets(text(fault, 500) for fault in attempt.faults)
    if not graded.marks:
        yield "" if attempt.faults else say("nothing-typed")
        return
    yield say("outcome", result=_capital(say(graded.status)), given=_given(graded, say))
    if first := graded.first_wrong:
        yield say(
            "first-step",
            step=say(_STEPS[first.quantity]),
            quantity=symbol(first.quantity),
            typed=text(first.answer.text),
            expected=_expected(first, say),
            difference=_difference(first, say),
        )
        yield from _diagnosis(graded, say)
    if rounded := _having(graded, "rounding"):
        advice = "; ".join(say(f"digits-{step}") for step in graded.short)
        yield say("by-rounding", quantities=rounded, advice=advice)
    if coarse := _having(graded, "too-few-digits"):
        yield say("more-digits", quantities=coarse)
    yield table(
        ["", say("typed"), say("expected"), say("difference"), say("result")],
        (
            [
                say.heading(m.quantity),
                text(m.answer.text),
                _expected(m, say),
                _difference(m, say),
                say("follows" if m.follows and m.status == "right" else m.status),
            ]
            for m in graded.marks
        ),
    )


def _having(graded: Graded, status: str) -> str:
    return ", ".join(symbol(mark.quantity) for mark in graded.marks if mark.status == status)


def _expected(mark: Mark, say: Language) -> str:
    return (
        say("undefined") if math.isnan(mark.expected) else say.value(mark.quantity, mark.expected)
    )


def _difference(mark: Mark, say: Language) -> str:
    if mark.quantity not in ANGULAR:
        return f"{say.fixed(mark.difference, 4)} {say('m')}"
    small = abs(mark.difference) < 1 / 60
    return f"{say.fixed(mark.difference * 3600, 4)}″" if small else say.dms(mark.difference, 3)


def title(cause: Cause, say: Language) -> str:
    if cause.key.startswith("sign-g"):
        return say("sign-g", element=cause.key[-2:].translate(str.maketrans("123", "₁₂₃")))
    details = list(map(text, cause.details))
    if cause.key == MISCOPIED:
        details[-1] = say.number(details[-1])
    return say(cause.key, *details)


def _advice(cause: Cause, turns: dict[str, int], say: Language) -> str:
    if cause.key != FULL_TURN and cause.key not in QUADRANTS.values():
        return say(f"{'sign-g' if cause.key.startswith('sign-g') else cause.key}-advice")
    own = [
        say("add-turn" if turn > 0 else "take-turn", turn=abs(turn), quantity=symbol(quantity))
        for quantity, turn in turns.items()
        if QUADRANTS[quantity[0]] == cause.key or (cause.key == FULL_TURN and turn % 360 == 0)
    ]
    return ", ".join(own) or say("arctg-advice")


def _diagnosis(graded: Graded, say: Language) -> Iterator[str]:
    diagnosis = graded.diagnosis
    assert diagnosis is not None
    if not diagnosis.explanations:
        yield say("none-fits")
        return
    several = len(diagnosis.explanations) > 1
    yield say("partly-fits" if diagnosis.unexplained else "several-fit" if several else "one-fits")
    yield bullets(
        f"; {say('and-also')} ".join(
            f"{title(c, say)}: {_advice(c, diagnosis.turns, say)}" for c in way
        )
        for way in diagnosis.explanations
    )
    if diagnosis.unexplained:
        yield say("unexplained", quantities=", ".join(map(symbol, diagnosis.unexplained)))
    elif diagnosis.rounded and not graded.short:
        yield say("rest-is-rounding")
