"""The marks as tables: one for programs and records, and one for people."""

import pandas as pd

from crosscheck.teaching import wording
from crosscheck.teaching.language import Language, symbol, symbols
from crosscheck.teaching.marking import MarkedAttempt, Marks
from crosscheck.teaching.quantities import in_ascii

_MISS_DECIMALS = 4  # to 0.1 mm; further digits would depend on the maths library


def marks_table(marks: Marks) -> pd.DataFrame:
    """Its columns and their words are the same in every language."""
    return _frame([_row(marked) for marked in marks.attempts])


def table_in_words(marks: Marks, say: Language) -> pd.DataFrame:
    rows = [_row_in_words(marked, say) for marked in marks.attempts]
    if marks.is_of_a_folder:
        for row, marked in zip(rows, marks.attempts, strict=True):
            row[say("file")] = marked.attempt.in_folder
    return _frame(rows)


def _frame(rows: list[dict[str, object]]) -> pd.DataFrame:
    """Text stays in Python strings, since Arrow's cannot hold a stray byte of a file's name."""
    table = pd.DataFrame(rows, dtype=object)
    numbers = [name for name, value in rows[0].items() if not isinstance(value, str)]
    table[numbers] = table[numbers].infer_objects()
    return table


def _row(marked: MarkedAttempt) -> dict[str, object]:
    first = marked.first_wrong
    explanations = marked.diagnosis.named[:1] or marked.diagnosis.rivals
    return {
        "line": marked.attempt.line,
        "name": marked.attempt.name,
        "variant": marked.variant,
        "result": marked.result.value,
        "given": len(marked.values),
        "first_wrong": in_ascii(first.quantity) if first else "",
        "causes": " | ".join(" ".join(cause.name for cause in causes) for causes in explanations),
        "largest_miss_m": round(marked.largest_miss_m, _MISS_DECIMALS),
        "missing": " ".join(map(in_ascii, marked.missing)),
        "file": marked.attempt.in_folder,
    }


def _row_in_words(marked: MarkedAttempt, say: Language) -> dict[str, object]:
    first = marked.first_wrong
    faults = " ".join(wording.fault(fault, say) for fault in marked.attempt.faults)
    return {
        say("line"): marked.attempt.line,
        say("name"): marked.attempt.name,
        say("variant"): marked.variant,
        say("result"): wording.result(marked, say),
        say("values-given"): wording.given(marked, say),
        say("in-metres", what=say("largest-miss")): round(marked.largest_miss_m, _MISS_DECIMALS),
        say("first-wrong"): symbol(first.quantity) if first else "",
        say("missing"): symbols(marked.missing),
        say("not-checked"): wording.columns(marked.attempt.unchecked, say),
        say("slip"): faults or wording.cause_in_words(marked, say),
    }
