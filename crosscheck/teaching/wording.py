"""A marked attempt in words, as plain text. The page and the workbook share these."""

from collections.abc import Iterable

from crosscheck.errors import printable
from crosscheck.teaching.angle_slips import FULL_TURN, QUADRANT_SLIPS, slip_of_turn
from crosscheck.teaching.answers import Fault
from crosscheck.teaching.catalogue import MISCOPIED, Cause
from crosscheck.teaching.diagnosis import Explanation
from crosscheck.teaching.language import Language, symbol
from crosscheck.teaching.marking import MarkedAttempt, Result
from crosscheck.teaching.quantities import ELEMENTS, in_ascii

# The slips from sign-g11 to sign-g33 share the phrase `sign-g`. This gives the element of each.
_WRONG_SIGN_OF = {f"sign-{in_ascii(element)}": element for element in ELEMENTS}


def title(cause: Cause, say: Language) -> str:
    """A few words that name it."""
    if cause.name in _WRONG_SIGN_OF:
        return say("sign-g", element=_WRONG_SIGN_OF[cause.name])
    if cause.name == MISCOPIED:
        axis, station, taken_as = cause.details
        return say(MISCOPIED, axis, station, say.number(taken_as))
    return say(cause.name, *cause.details)


def titles(explanation: Explanation, say: Language) -> str:
    return " + ".join(title(cause, say) for cause in explanation)


def advice(cause: Cause, turns: dict[str, int], say: Language) -> str:
    """What to do about it. `turns` are the degrees to add to some angles, if those may be told."""
    if cause.name in _WRONG_SIGN_OF:
        return say("sign-g-advice")
    if cause.name != FULL_TURN and cause.name not in QUADRANT_SLIPS.values():
        return say(f"{cause.name}-advice")
    steps = [
        say("add-turn" if turn > 0 else "take-turn", turn=abs(turn), quantity=symbol(quantity))
        for quantity, turn in turns.items()
        if cause.name in (QUADRANT_SLIPS[quantity], slip_of_turn(quantity, turn))
    ]
    return ", ".join(steps) or say(
        "full-turn-advice" if cause.name == FULL_TURN else "arctg-advice"
    )


def result(marked: MarkedAttempt, say: Language) -> str:
    """A right attempt that gives none of the required results is not simply called right."""
    if marked.result == Result.RIGHT and marked.gap and marked.shows_no_result:
        return say("right-but", gap=say(marked.gap))
    return say(marked.result)


def cause_in_words(marked: MarkedAttempt, say: Language) -> str:
    """The named cause of a wrong attempt, or that it is not known, with any rivals."""
    if marked.result != Result.WRONG:
        return ""
    if marked.diagnosis.rivals:
        rivals = f" {say('or')} ".join(titles(rival, say) for rival in marked.diagnosis.rivals)
        return f"{say('not-known')} ({rivals})"
    forms = [titles(explanation, say) for explanation in marked.diagnosis.named]
    return f" {say('or')} ".join(forms) or say("finer-g" if marked.needs_finer_g else "not-known")


def given(marked: MarkedAttempt, say: Language) -> str:
    """Such as "3 of 8"."""
    if marked.result == Result.UNREADABLE or not marked.attempt.asked:
        return ""
    return say("some-of", some=len(marked.values), all=marked.attempt.asked)


def fault(found: Fault, say: Language) -> str:
    """The terminal's message says the most, but it is in English only."""
    if say.is_english:
        return found.message
    return say(found.kind, quantity=symbol(found.quantity), text=printable(found.text))


def columns(labels: Iterable[str | int], say: Language) -> str:
    """Each by its heading or, if it has none, by its number."""
    return ", ".join(
        say("quoted", text=printable(label)) if isinstance(label, str) else say("column", n=label)
        for label in dict.fromkeys(labels)
    )
