"""The marks as a table, for a lecturer's own records."""

import pandas as pd

from crosscheck.teaching.answers import PLAIN
from crosscheck.teaching.marking import Graded, Grading


def marks(grading: Grading) -> pd.DataFrame:
    return pd.DataFrame(map(_row, grading.graded))


def _row(graded: Graded) -> dict[str, object]:
    ways = graded.diagnosis.explanations if graded.diagnosis else []
    first = graded.first_wrong
    return {
        "line": graded.attempt.line,
        "name": graded.attempt.name,
        "variant": graded.variant,
        "result": graded.status,
        "given": len(graded.marks),
        "first_wrong": first.quantity.translate(PLAIN) if first else "",
        "causes": " | ".join(dict.fromkeys(" ".join(cause.key for cause in way) for way in ways)),
    }
