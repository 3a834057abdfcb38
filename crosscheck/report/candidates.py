"""Judge a user's own conversions on the network: at its stations, or on its variants."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from crosscheck.converters.answers import Session
from crosscheck.converters.naming import Candidate
from crosscheck.converters.problem import TO_GEODETIC, Problem
from crosscheck.converters.signature import read_signature
from crosscheck.dataset import Dataset
from crosscheck.diagnosis.answer_sample import Answers
from crosscheck.diagnosis.causes import Hypothesis
from crosscheck.diagnosis.comparison import Comparison
from crosscheck.diagnosis.network import causes_on_a_network
from crosscheck.diagnosis.reference import Reference
from crosscheck.errors import InputError, printable
from crosscheck.judge.metric import Truth, without_failures
from crosscheck.judge.panel import Panel
from crosscheck.judge.points import BUILT_IN, PYPROJ
from crosscheck.judge.tally import Tally, is_judged
from crosscheck.records import Floats, Geodetic, Mask
from crosscheck.report.candidate_errors import example, measured
from crosscheck.report.candidate_inputs import Inputs, Solved, at_stations, on_variants
from crosscheck.report.candidate_mirrors import Mirrors, at_mirror_images

_MOST_ITERATIONS = 1e15  # a larger number is not a count, and may not fit an integer
_IN_RADIANS = read_signature("-> lat_rad,lon_rad,h").problem  # that of the built-in methods


class Entrant(NamedTuple):
    """A candidate; and, if it was passed as an object, the function itself."""

    candidate: Candidate
    function: Callable[..., Any] | None = None


class BesideTheManual(NamedTuple):
    """More about a method for X, Y, Z to B, L, H. Each array has a row for each station."""

    errors: Floats
    """Of B, of L and of H, in metres."""
    from_pyproj: Floats
    """To the north, to the east and up."""
    iterations: Floats


@dataclass(frozen=True)
class Method:
    """Its arrays have the shape of `Inputs.is_tried`, with NaN where it was not called."""

    name: str
    problem: Problem
    tally: Tally
    """The stations or the variants: those on which it is judged."""
    tolerance: float
    found: Floats
    """With a last axis for the three results."""
    errors: Floats
    beside: BesideTheManual | None
    candidate: Candidate | None = None
    """None for the manual and pyproj, which have none of the further fields."""
    worst: Comparison | None = None
    """The miss with the largest finite error."""
    failure: Comparison | None = None
    """The first miss whose error is infinite."""
    causes: Sequence[Hypothesis] = ()
    mirrors: Mirrors | None = None
    """None if the mirror images were not tried."""

    @property
    def error(self) -> Floats:
        """For each row: the larger error of its points."""
        return np.asarray(np.fmax.reduce(self.errors, axis=1))

    @property
    def failed(self) -> Mask:
        return np.asarray(self.error == np.inf)

    @property
    def off(self) -> Mask:
        return (self.error > self.tolerance) & ~self.failed

    @property
    def holds_at_its_rows(self) -> bool:
        return not (self.error > self.tolerance).any()

    @property
    def holds(self) -> bool:
        return self.holds_at_its_rows and not (self.mirrors and self.mirrors.wrong)


@dataclass(frozen=True)
class Judging:
    """A network, with the results of the three solvers at its stations."""

    dataset: Dataset
    stations: Tally
    variants: Tally
    solved: Solved
    panel: Panel

    @np.errstate(all="ignore")
    def methods(self, entrants: Sequence[Entrant]) -> list[Method]:
        methods = [self._candidate(*entrant) for entrant in entrants]
        if any(method.tally is self.stations for method in methods):
            return [*map(self._built_in, BUILT_IN), *methods]
        return methods

    def _built_in(self, name: str) -> Method:
        reference = Reference(_IN_RADIANS, self.panel.ellipsoid)
        inputs, judged = self._inputs(reference), is_judged(self.stations.table)
        found, iterations = self.solved.found[name][judged], self.solved.iterations[name][judged]
        answers = measured(reference, inputs.given, inputs.truth, found, self.panel.tolerance)
        return self._method(name, reference, inputs, answers, iterations)

    def _candidate(self, candidate: Candidate, function: Callable[..., Any] | None) -> Method:
        reference = Reference(candidate.signature.problem, self.panel.ellipsoid)
        inputs, tolerance = self._inputs(reference), self.panel.tolerance
        if not inputs.is_tried.any():
            raise InputError(
                f"the candidate '{printable(candidate.name, 300)}' converts "
                f"{reference.problem.title}, so it needs a baseline from an origin to another "
                "point. The input has none on which its result is defined. Give a table with the "
                "columns from,to or variant,origin,p1,p2 as --variants FILE, or as variants= "
                "in Python."
            )
        with closing(Session(candidate, function)) as session:
            results = session.answers(inputs.given)
            answers = measured(reference, inputs.given, inputs.truth, results.found, tolerance)
            method = self._method(candidate.name, reference, inputs, answers, results.iterations)
            mirrors = None
            # Without a process of its own, a hang at a mirror image would lose the whole report.
            if method.beside and method.holds_at_its_rows and session.has_own_process:
                mirrors = at_mirror_images(session, reference, inputs.given, tolerance)
        method = replace(method, candidate=candidate, mirrors=mirrors)
        if method.holds:
            return method

        shown = partial(example, reference, answers, results.complaints, tolerance=tolerance)
        finite = without_failures(answers.error)
        evidence = Answers.joined([answers, mirrors.answers]) if mirrors else answers
        return replace(
            method,
            worst=shown(int(finite.argmax())) if finite.max() > tolerance else None,
            failure=shown(int(answers.error.argmax())) if method.failed.any() else None,
            causes=causes_on_a_network(reference, evidence, tolerance),
        )

    def _inputs(self, reference: Reference) -> Inputs:
        truth, judged = self.solved.truth, is_judged(self.stations.table)
        if reference.problem.is_topocentric:
            return on_variants(reference, truth, judged, self.dataset.variants.rows)
        return at_stations(reference, truth, judged)

    def _method(
        self, name: str, reference: Reference, inputs: Inputs, answers: Answers, iterations: Floats
    ) -> Method:
        problem, beside = reference.problem, None
        if problem.title == TO_GEODETIC.title:
            beside = BesideTheManual(
                inputs.by_row(reference.errors_of_results(inputs.truth, answers.found))[:, 0],
                inputs.by_row(self._from_pyproj(problem, inputs, answers.found))[:, 0],
                inputs.by_row(np.where(iterations < _MOST_ITERATIONS, iterations, np.nan))[:, 0],
            )
        tally = self.variants if problem.is_topocentric else self.stations
        found, errors = inputs.by_row(answers.found), inputs.by_row(answers.error)
        return Method(name, problem, tally, self.panel.tolerance, found, errors, beside)

    def _from_pyproj(self, problem: Problem, inputs: Inputs, found: Floats) -> Floats:
        own = Geodetic(*(value.high for value in problem.result.read(found)))
        pyproj = Geodetic(*self.solved.found[PYPROJ][inputs.is_tried[:, 0]].T)
        truth = Truth(inputs.truth.xyz, inputs.truth.place, self.panel.ellipsoid)
        return np.column_stack(truth.difference(own, pyproj))
