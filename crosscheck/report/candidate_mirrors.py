"""Call a candidate at the mirror images of the stations: X, Y and Z with their signs changed.

A network usually lies in one octant, where a lost quadrant or a lost sign does not show.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from crosscheck.converters.answers import Session
from crosscheck.converters.shrinking import Halted
from crosscheck.diagnosis.answer_sample import Answers
from crosscheck.diagnosis.comparison import Comparison
from crosscheck.diagnosis.reference import Reference
from crosscheck.records import Floats, Mask
from crosscheck.report.candidate_errors import example, measured

_SAMPLE = 50  # stations, spread evenly over a longer list
_SIGN_CHANGES = sorted(product((1, -1), repeat=3), key=lambda signs: (-sum(signs), signs))[1:]
"""The seven that change something, with the fewest changes first."""


class Fault(NamedTuple):
    """Some mirror images, as the candidate got them, and the first of them as an example."""

    given: Floats
    first: Comparison


class Mirrors(NamedTuple):
    answers: Answers
    wrong: Fault | None
    """Where the candidate returns wrong numbers."""
    refused: Fault | None
    """Where it returns none. It may be meant for one region, so this is not a wrong answer."""


def at_mirror_images(
    session: Session, reference: Reference, stations: Floats, tolerance: float
) -> Mirrors:
    """`stations` are X, Y and Z in the units of the signature."""
    given, found, complaints = _answers(session, stations)
    truth, returned = reference.solve(given), reference.problem.returned
    answers = measured(reference, given, truth, found, tolerance)

    def fault(rows: Mask) -> Fault | None:
        if not rows.any():
            return None
        first = example(reference, answers, complaints, int(rows.argmax()), tolerance)
        return Fault(given[rows], first)

    is_number = np.isfinite(found[:, returned])
    is_off = reference.errors_of_results(truth, found)[:, returned] > tolerance
    is_whole = is_number.all(axis=1)
    is_wrong = np.where(is_whole, answers.error > tolerance, (is_number & is_off).any(axis=1))
    return Mirrors(answers, fault(is_wrong), fault(~is_whole & ~is_wrong))


def _answers(session: Session, stations: Floats) -> tuple[Floats, Floats, dict[int, str]]:
    """Each change of signs is a separate call. After a hang or a crash, the next one is tried."""
    given, found = np.empty((0, 3)), np.empty((0, 3))
    complaints: dict[int, str] = {}
    for images in _mirror_images(stations):
        try:
            results = session.further_answers(images)
            own_found, own_complaints = results.found, results.complaints
        except Halted as halted:
            # Keep only the input that is to blame; or the first one, if no single input is.
            blamed = halted.call.batch if len(halted.call.batch) else images
            images = blamed[:1]
            batch = "" if len(blamed) == 1 else f"in a batch of {len(blamed)} points, "
            own_found, own_complaints = np.full((1, 3), np.nan), {0: batch + halted.call.complaint}
        complaints |= {len(given) + row: why for row, why in own_complaints.items()}
        given, found = np.vstack([given, images]), np.vstack([found, own_found])
    return given, found, complaints


def _mirror_images(stations: Floats) -> Iterator[Floats]:
    """For each change of signs. A zero has no sign, so it is never changed."""
    sample = stations[:: math.ceil(len(stations) / _SAMPLE)]
    for signs in np.array(_SIGN_CHANGES):
        images = signs * sample[(sample[:, signs < 0] != 0).all(axis=1)]
        if len(images):
            yield images
