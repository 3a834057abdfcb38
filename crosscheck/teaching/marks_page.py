"""The marked answers in Markdown: a summary for the lecturer, and a sheet for each student.

Without `with_key`, the page holds nothing from which a right answer could be derived:
no expected value, no difference, and no size of an error.
"""

import math
from collections import Counter
from collections.abc import Iterator

from crosscheck.inputs.typed import Notation
from crosscheck.output.markdown import bullets, document, table, text
from crosscheck.teaching import wording
from crosscheck.teaching.diagnosis import Diagnosis
from crosscheck.teaching.how_read import how_read
from crosscheck.teaching.language import ELEMENT_DECIMALS, Language, alphabetical, symbol, symbols
from crosscheck.teaching.marking import Gap, MarkedAttempt, MarkedValue, Marks, Result
from crosscheck.teaching.quantities import ELEMENTS, INTERMEDIATE, QUANTITIES_BY_STEP, SEAMS

_LONGEST_PATH = 200
_LONGEST_SENTENCE = 5000  # of our own words with a user's among them
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_STEP_OF = {
    quantity: step for step, quantities in QUANTITIES_BY_STEP.items() for quantity in quantities
}


def marks_page(marks: Marks, say: Language, with_key: bool) -> str:
    """One page. In a class, only the attempts that need a comment get a section."""
    shown = [
        marked
        for marked in _in_order(marks)
        if marked.result != Result.RIGHT or marked.shows_no_result or len(marks.attempts) == 1
    ]
    blocks = [block for marked in shown for block in _sheet(marked, marks, say, with_key)]
    return document(*_overview(marks, say, with_key), *blocks, *_notes(marks, say))


def marks_sheets(marks: Marks, say: Language, with_key: bool) -> list[str]:
    """The lecturer's sheet, and then one to hand to each student."""
    first = document(*_overview(marks, say, with_key), *_notes(marks, say))
    sheets = [document(*_sheet(marked, marks, say, with_key)) for marked in _in_order(marks)]
    return [first, *sheets]


def _in_order(marks: Marks) -> list[MarkedAttempt]:
    """A table has an order of its own. A folder has none, so its attempts go by their names."""
    if not marks.is_of_a_folder:
        return marks.attempts
    return sorted(marks.attempts, key=lambda marked: alphabetical(marked.attempt.name))


def _overview(marks: Marks, say: Language, with_key: bool) -> Iterator[str]:
    """The counts, how the files were read and, for a class, a row for each attempt."""
    yield f"# {say('title-marking')}"
    yield _headline(marks.attempts, say)
    for line in [*how_read(marks.attempts, say), *marks.other_readings]:
        yield say("read-as", line=_sentence(line))  # a file's name must not begin a paragraph
    if len(marks.attempts) == 1:
        return
    if unchecked := [label for marked in marks.attempts for label in marked.attempt.unchecked]:
        yield say("unchecked", columns=_sentence(wording.columns(unchecked, say)))
    keys = ["file", "line", "name", "variant", "result"]
    keys += ["values-given", "largest-miss", "first-wrong", "slip"]
    rows = (_summary_row(marked, say, with_key) for marked in _in_order(marks))
    yield table(list(map(say, keys)), rows, left=len(keys))


def _headline(attempts: list[MarkedAttempt], say: Language) -> str:
    """A count for each result, and these add up. Then what the right ones leave out."""
    counts = Counter(marked.result for marked in attempts)
    sentences = [say("score", right=counts[Result.RIGHT], all=len(attempts))]
    if others := [f"{say(r)}: {counts[r]}" for r in Result if counts[r] and r != Result.RIGHT]:
        sentences.append(_capital("; ".join(others)) + ".")
    right = [marked for marked in attempts if marked.result == Result.RIGHT]
    gaps = Counter(marked.gap for marked in right)
    lacking = [f"{say(gap)}: {gaps[gap]}" for gap in Gap if gaps[gap]]
    if unchecked := sum(bool(marked.attempt.unchecked) for marked in right):
        lacking.append(f"{say('gap-unchecked')}: {unchecked}")
    if lacking:
        sentences.append(say("among-the-right", gaps="; ".join(lacking)))
    return " ".join(sentences)


def _summary_row(marked: MarkedAttempt, say: Language, with_key: bool) -> list[str]:
    first = marked.first_wrong
    has_miss = with_key and bool(marked.values) and marked.result != Result.RIGHT
    return [
        text(marked.attempt.in_folder, _LONGEST_PATH),
        str(marked.attempt.line),
        text(marked.attempt.name),
        text(marked.variant),
        wording.result(marked, say),
        wording.given(marked, say),
        say.length(marked.largest_miss_m) if has_miss else "",
        symbol(first.quantity) if first else "",
        _sentence(wording.cause_in_words(marked, say)),
    ]


def _notes(marks: Marks, say: Language) -> Iterator[str]:
    """The rule, and the flagged stations."""
    strictness = marks.strictness
    finest, coarsest = (say.length(limit, 6) for limit in strictness.lengths)
    fine, coarse = (say.number(f"{limit:g}″") for limit in strictness.angles)
    yield f"## {say('notes')}"
    yield say("rule", finest=finest, coarsest=coarsest, fine=fine, coarse=coarse)
    yield say("rule-allowance", digits=str(strictness.digits).translate(_SUPERSCRIPTS))
    if any(
        quantity in marked.attempt.answers for marked in marks.attempts for quantity in INTERMEDIATE
    ):
        yield say("rule-intermediate")
    yield from say.flagged_stations(marks.flagged_stations)


def _sheet(marked: MarkedAttempt, marks: Marks, say: Language, with_key: bool) -> Iterator[str]:
    """All that is said to one student."""
    yield f"## {_heading(marked, say)}"
    if marked.result == Result.UNREADABLE:
        yield say("not-marked")
        yield bullets(_sentence(wording.fault(fault, say)) for fault in marked.attempt.faults)
    elif marked.result == Result.BLANK:
        yield say("nothing-typed")
    else:
        result = _capital(wording.result(marked, say))
        yield say("outcome", result=result, given=wording.given(marked, say))
        yield from _findings(marked, marks.strictness.digits, say, with_key)
    if marked.attempt.unchecked:
        yield say("unchecked", columns=_sentence(wording.columns(marked.attempt.unchecked, say)))
    if marked.values:
        yield _values(marked, say, with_key)


def _heading(marked: MarkedAttempt, say: Language) -> str:
    place = say("title-line", line=marked.attempt.line)
    if marked.attempt.in_folder:
        place = f"{text(marked.attempt.in_folder, _LONGEST_PATH)}, {place}"
    if marked.variant:
        place = f"{say('title-attempt', variant=text(marked.variant))}, {place}"
    return f"{text(marked.attempt.name)}: {place}" if marked.attempt.name else _capital(place)


def _findings(marked: MarkedAttempt, digits: int, say: Language, with_key: bool) -> Iterator[str]:
    """A paragraph on each kind of value that is not simply right."""
    if first := marked.first_wrong:
        yield _first_wrong_step(first, say, with_key)
        yield from _diagnosis(marked.diagnosis, say, with_key)
    if marked.needs_finer_g:
        yield say("finer-g-advice", digits=digits)
    elif first and not (marked.diagnosis.named or marked.diagnosis.rivals):
        yield say("none-fits")
    if small := marked.having(Result.ROUNDING):
        sentences = [say("small-misses", quantities=symbols(value.quantity for value in small))]
        if with_key:
            sentences.append(say("largest-is", size=say.length(max(v.miss_m for v in small))))
        yield " ".join(sentences)
    if coarse := marked.having(Result.TOO_FEW_DIGITS):
        yield say("more-digits", quantities=symbols(value.quantity for value in coarse))
    if marked.gap == Gap.NO_RESULT:
        yield say("no-result", quantities=symbols(marked.missing))
    elif marked.gap == Gap.P2_ALONE:
        yield say("p2-alone", quantities=symbols(marked.missing))
    elif marked.missing:
        yield say("not-given", quantities=symbols(marked.missing))


def _first_wrong_step(first: MarkedValue, say: Language, with_key: bool) -> str:
    step = say("first-step", step=say(_STEP_OF[first.quantity]))
    values = say(
        "typed-and-expected" if with_key else "typed-only",
        quantity=symbol(first.quantity),
        typed=text(first.answer.text),
        expected=_expected(first, say),
        difference=_difference(first, say),
    )
    return f"{step} {values}"


def _diagnosis(diagnosis: Diagnosis, say: Language, with_key: bool) -> Iterator[str]:
    """The named cause with its advice, or the rivals."""
    if diagnosis.rivals:
        yield say("several-fit")
        yield bullets(_sentence(wording.titles(rival, say)) for rival in diagnosis.rivals)
    elif diagnosis.named:
        turns = diagnosis.turns if with_key else {}
        forms = [
            [f"{wording.title(c, say)}: {wording.advice(c, turns, say)}" for c in explanation]
            for explanation in diagnosis.named
        ]
        yield say("one-fits" if len(forms) == 1 else "forms-fit")
        yield bullets(_sentence(f"; {say('and-also')} ".join(form)) for form in forms)
        if diagnosis.with_rounding:
            yield say("rest-is-small")


def _values(marked: MarkedAttempt, say: Language, with_key: bool) -> str:
    """The table of typed values. `table` leaves out a column that is empty."""
    rows = [_row_of_value(value, say, with_key) for value in marked.values]
    return table(["", *map(say, ("typed", "expected", "difference", "result"))], rows)


def _row_of_value(value: MarkedValue, say: Language, with_key: bool) -> list[str]:
    """A wrong one is bold. In HTML, that also colours its row."""
    label = say.heading(value.quantity)
    result = say("follows" if value.follows and value.result == Result.RIGHT else value.result)
    if value.result == Result.WRONG:
        label, result = f"**{label}**", f"**{result}**"
    return [
        label,
        text(value.answer.text),
        _expected(value, say) if with_key else "",
        _difference(value, say) if with_key else "",
        result,
    ]


def _expected(value: MarkedValue, say: Language) -> str:
    """An angle is shown in the notation in which it was typed."""
    if math.isnan(value.expected):
        return say("undefined")
    if value.answer.notation is None:
        return say.value(value.quantity, value.expected)
    return say.angle(value.expected, value.answer.notation, SEAMS.get(value.quantity, ""))


def _difference(value: MarkedValue, say: Language) -> str:
    """Typed minus expected, in the typed notation. Under a minute, seconds alone are shown."""
    notation = value.answer.notation
    if value.quantity in ELEMENTS:
        return say.fixed(value.difference, ELEMENT_DECIMALS)
    if notation is None:
        return f"{say.fixed(value.difference, 4)} {say('m')}"
    if notation != Notation.SECONDS:
        return say.angle(value.difference, notation)
    if abs(value.difference) < 1 / 60:
        return f"{say.fixed(value.difference * 3600, 4)}″"
    return say.dms(value.difference, 3)


def _sentence(plain: str) -> str:
    """Plain text as Markdown, at its full length."""
    return text(plain, _LONGEST_SENTENCE)


def _capital(phrase: str) -> str:
    return phrase[0].upper() + phrase[1:]
