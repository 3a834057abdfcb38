"""The errors of one method's answers."""

import numpy as np

from crosscheck.converters.calling import FailingCall, Style
from crosscheck.converters.naming import without_folders
from crosscheck.diagnosis.answer_sample import Answers
from crosscheck.diagnosis.comparison import Comparison
from crosscheck.diagnosis.reference import Reference, TrueTarget
from crosscheck.judge.chunks import Columns, in_chunks
from crosscheck.records import Floats, Integers


def measured(
    reference: Reference, given: Floats, truth: TrueTarget, found: Floats, tolerance: float
) -> Answers:
    """The error is infinite where the method failed."""

    def errors(rows: Integers) -> Columns:
        return {"error": reference.error(truth.take(rows), found[rows], tolerance)}

    error = in_chunks(np.arange(len(given)), errors, lambda _: None)["error"]
    return Answers(given, found, error)


def example(
    reference: Reference, answers: Answers, complaints: dict[int, str], row: int, tolerance: float
) -> Comparison:
    """One of the misses. `complaints` say, by row, why a call gave no result."""
    complaint = without_folders(complaints.get(row, ""))
    found, error = None if complaint else answers.found[row], float(answers.error[row])
    call = FailingCall(Style.ARRAYS, answers.given[[row]], 0, found, error, complaint)
    return Comparison.of(reference, call, tolerance)
