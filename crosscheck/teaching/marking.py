"""The marked answers, in Markdown."""

import math
from collections.abc import Iterator

from crosscheck.answers import ANGULAR, LOCAL, POLAR, REACHED
from crosscheck.output.markdown import bullets, document, table, text
from crosscheck.teaching.diagnosis import Cause
from crosscheck.teaching.grading import Graded, Grading, Mark
from crosscheck.teaching.language import Language

_STEPS = {
    **dict.fromkeys(("B", "L"), "step-origin"),
    **dict.fromkeys(LOCAL, "step-local"),
    **dict.fromkeys(POLAR, "step-polar"),
    **dict.fromkeys(REACHED, "step-geocentric"),
}


def marking(grading: Grading, say: Language) -> str:
    graded, strictness = grading.graded, grading.strictness
    right = sum(attempt.status == "right" for attempt in graded)
    finest, coarsest = (say.length(limit, 6) for limit in strictness.lengths)
    fine, coarse = (say.number(f"{limit:g}″") for limit in strictness.angles)
    detailed = [attempt for attempt in graded if attempt.status != "right" or len(graded) == 1]
    return document(
        f"# {say('title-marking')}",
        say("score", right=right, all=len(graded)),
        _summary(graded, say) if len(graded) > 1 else "",
        *(block for attempt in detailed for block in _attempt(attempt, say)),
        f"## {say('notes')}",
        say("rule", finest=finest, coarsest=coarsest, fine=fine, coarse=coarse),
        *say.doubts(grading.doubts),
    )


def _first_wrong(graded: Graded) -> Mark | None:
    return next((mark for mark in graded.marks if mark.status == "wrong"), None)


def _summary(graded: list[Graded], say: Language) -> str:
    def row(attempt: Graded) -> list[str]:
        first, causes = _first_wrong(attempt), ""
        if attempt.diagnosis:
            ways = [
                " + ".join(_title(c, say) for c in way) for way in attempt.diagnosis.explanations
            ]
            ways = ways[:2] + ["…"] * (len(ways) > 2)
            causes = f" {say('or')} ".join(ways) or say("not-known")
            causes += f" + {say('not-known')}" if ways and attempt.diagnosis.unexplained else ""
        return [
            *(str(attempt.attempt.line), text(attempt.attempt.name), text(attempt.variant)),
            *(say(attempt.status), first.quantity if first else "", causes),
        ]

    headers = [say(key) for key in ("line", "name", "variant", "result", "first-wrong", "slip")]
    rows = [headers, *map(row, graded)]
    used = [i for i in range(len(headers)) if any(cells[i] for cells in rows[1:])]
    return table(
        [headers[i] for i in used], ([cells[i] for i in used] for cells in rows[1:]), left=6
    )


def _attempt(graded: Graded, say: Language) -> Iterator[str]:
    attempt = graded.attempt
    title = say("title-attempt", variant=text(graded.variant), line=attempt.line)
    yield (
        f"## {text(attempt.name)}: {title}" if attempt.name else f"## {title[0].upper()}{title[1:]}"
    )
    if graded.status == "blank":
        yield say("nothing-typed")
        return
    if first := _first_wrong(graded):
        yield say(
            "first-step",
            step=say(_STEPS[first.quantity]),
            quantity=first.quantity,
            typed=text(first.answer.text),
            expected=_expected(first, say),
            difference=_difference(first, say),
        )
        yield from _diagnosis(graded, say)
    if coarse := [mark.quantity for mark in graded.marks if mark.status == "coarse"]:
        yield say("more-digits", quantities=", ".join(coarse))
    yield table(
        ["", say("typed"), say("expected"), say("difference"), say("result")],
        (
            [
                say.heading(m.quantity),
                text(m.answer.text),
                _expected(m, say),
                _difference(m, say),
                say(m.status),
            ]
            for m in graded.marks
        ),
    )


def _expected(mark: Mark, say: Language) -> str:
    return (
        say("undefined") if math.isnan(mark.expected) else say.value(mark.quantity, mark.expected)
    )


def _difference(mark: Mark, say: Language) -> str:
    if mark.quantity not in ANGULAR:
        return f"{say.fixed(mark.difference, 4)} {say('m')}"
    small = abs(mark.difference) < 1 / 60
    return f"{say.fixed(mark.difference * 3600, 4)}″" if small else say.dms(mark.difference, 3)


def _title(cause: Cause, say: Language) -> str:
    if cause.key.startswith("sign-g"):
        return say("sign-g", element=cause.key[-2:].translate(str.maketrans("123", "₁₂₃")))
    return say(cause.key, detail=text(cause.detail))


def _advice(cause: Cause, graded: Graded, say: Language) -> str:
    if not cause.key.startswith("arctg-"):
        return say(f"{'sign-g' if cause.key.startswith('sign-g') else cause.key}-advice")
    letter = {"longitude": "L", "azimuth": "A", "zenith": "z"}[cause.key.removeprefix("arctg-")]
    turns = [
        say(
            "add-turn" if mark.difference < 0 else "take-turn",
            turn=round(abs(mark.difference)),
            quantity=mark.quantity,
        )
        for mark in graded.misses
        if mark.quantity[0] == letter and round(abs(mark.difference), 1) in (180, 360)
    ]
    return ", ".join(turns) or say("arctg-advice")


def _diagnosis(graded: Graded, say: Language) -> Iterator[str]:
    diagnosis = graded.diagnosis
    assert diagnosis is not None
    if not diagnosis.explanations:
        yield say("none-fits")
        return
    several = len(diagnosis.explanations) > 1
    yield say("partly-fits" if diagnosis.unexplained else "several-fit" if several else "one-fits")
    yield bullets(
        f"; {say('and-also')} ".join(f"{_title(c, say)}: {_advice(c, graded, say)}" for c in way)
        for way in diagnosis.explanations
    )
    if diagnosis.unexplained:
        yield say("unexplained", quantities=", ".join(diagnosis.unexplained))
