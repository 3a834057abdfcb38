"""Call a candidate at the mirror images of the stations: X, Y and Z with their signs changed.

A network usually lies in one octant, where a lost quadrant or a lost sign does not show.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from crosscheck.converters.answers import Session
from crosscheck.converters.problem import Problem
from crosscheck.converters.shrinking import Halted
from crosscheck.judge.panel import Panel
from crosscheck.records import Floats
from crosscheck.report.candidate_errors import Answers, errors_of, truth_at

_SAMPLE = 50  # stations, spread evenly over a longer list
_SIGN_CHANGES = sorted(product((1, -1), repeat=3), key=lambda signs: (-sum(signs), signs))[1:]
"""The seven that change something, with the fewest changes first."""


class Fault(NamedTuple):
    """The mirror images at which a candidate is off, or those at which it fails."""

    xyz: Floats
    """All that were found. The other fields describe the first."""
    found: Floats
    expected: Floats
    """B, L and H, in degrees and metres. L is in the same turn as the candidate's."""
    worst_axis: int
    """Which of B, L and H has the largest error, as a length."""
    complaint: str
    """Why the candidate failed, as a clause. It is empty if the candidate is only off."""


def faults_at_mirror_images(
    session: Session, problem: Problem, stations: Floats, panel: Panel
) -> list[Fault]:
    """At most two: where the candidate is off, and where it fails."""
    answers = _answers(session, problem, stations)
    if not len(answers.xyz):
        return []
    truth = truth_at(answers.xyz, panel.ellipsoid)
    errors = errors_of(answers, panel.ellipsoid, panel.tolerance, truth)
    faults = []
    for rows in (errors.off, errors.failed):
        if not rows.any():
            continue
        first = int(rows.argmax())
        found, (B, L, H) = answers.in_degrees[first], (value[first] for value in truth.rounded)
        expected = np.array([np.degrees(B), np.degrees(L), H])
        if found[1] > 180:  # the candidate counts longitudes from 0° to 360°
            expected[1] %= 360
        complaint = answers.complaint(first) if errors.failed[first] else ""
        worst_axis = max(problem.returned, key=abs(errors.components[first]).item)
        faults.append(Fault(answers.xyz[rows], found, expected, worst_axis, complaint))
    return faults


def _answers(session: Session, problem: Problem, stations: Floats) -> Answers:
    """Each change of signs is a separate call. After a hang or a crash, the next one is tried."""
    xyz, found = np.empty((0, 3)), np.empty((0, 3))
    complaints: dict[int, str] = {}
    for images in _mirror_images(stations):
        given = problem.source.write(images)
        try:
            results = session.further_answers(given)
            own_found, own_complaints = results.found, results.complaints
        except Halted as halted:
            # Keep only the input that is to blame; or the first one, if no single input is.
            blamed = halted.call.batch if len(halted.call.batch) else given
            images = images[(given == blamed[0]).all(axis=1)][:1]
            batch = "" if len(blamed) == 1 else f"in a batch of {len(blamed)} points, "
            own_found, own_complaints = np.full((1, 3), np.nan), {0: batch + halted.call.complaint}
        complaints |= {len(xyz) + row: why for row, why in own_complaints.items()}
        xyz, found = np.vstack([xyz, images]), np.vstack([found, own_found])
    return Answers(problem, xyz, found, complaints)


def _mirror_images(stations: Floats) -> Iterator[Floats]:
    """For each change of signs. A zero has no sign, so it is never changed."""
    sample = stations[:: math.ceil(len(stations) / _SAMPLE)]
    for signs in np.array(_SIGN_CHANGES):
        images = signs * sample[(sample[:, signs < 0] != 0).all(axis=1)]
        if len(images):
            yield images
