"""Every fault crossed with every problem: the true cause is named, or none."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest
from converting import NAMES, PROBLEMS, input_names, mine, plan_of, signature_of, sound

from crosscheck.converters.calling import Function, Style, call_batches
from crosscheck.converters.signature import read_signature
from crosscheck.diagnosis.answer_sample import Answers, AnswerSample
from crosscheck.diagnosis.causes import find_causes
from crosscheck.sweep.space import random_inputs, special

ANGLES = ("lat", "lon", "azimuth", "zenith", "lat0", "lon0")
ROUND = ("lon", "azimuth", "lon0")
DOMAINS = {
    "globe": {},
    "site": {
        "latitudes": (50.2, 50.7),
        "longitudes": (30.1, 30.8),
        "heights": (80, 400),
        "origin_heights": (80, 400),
        "lengths": (1, 5000),
        "tolerance": 1e-3,
    },
}


class Fault(NamedTuple):
    """`clause` is its cause in crosscheck's words; None if no cause that it knows is true."""

    clause: str | None
    inputs: Callable = list
    results: Callable = list
    constants: tuple = ()


def at(column, change):
    return lambda values: [change(v) if i == column else v for i, v in enumerate(values)]


def exchanging(one, other):
    order = {one: other, other: one}
    return lambda values: [values[order.get(i, i)] for i in range(len(values))]


def flattened(lat, ratio):
    return np.degrees(np.arctan(ratio * np.tan(np.radians(lat))))


def slips(name, too_much, too_little, with_mirrors):
    """The words for each, and what it does to a value. Mirrors come up as others' equivalents."""
    size, unit = (0.0125, "°") if name in ANGLES else (43.5, " m")
    yield "with its sign reversed", np.negative
    yield "multiplied by 0.9996", lambda v: v * 0.9996
    yield f"{size}{unit} too {too_little}", lambda v: v - size
    if name in ROUND:
        yield "180° off", lambda v: (v + 180) % 360
    if with_mirrors:
        yield f"{size}{unit} too {too_much}", lambda v: v + size
        yield "as 90° minus the true one", lambda v: 90 - v
        yield "as 180° minus the true one", lambda v: 180 - v


def faults(source, result, with_mirrors=False):
    inputs, results = input_names(source, result), NAMES[result]
    for column, name in enumerate(results):
        for words, change in slips(name, "large", "small", with_mirrors):
            yield Fault(f"`{name}` is returned {words}", results=at(column, change))
        yield Fault(None, results=at(column, lambda v: v + 0.25 * (np.sin(v * 1e3) > 0)))
    for column, name in enumerate(inputs):
        for words, change in slips(name, "high", "low", with_mirrors):
            yield Fault(f"the input `{name}` is taken {words}", at(column, change))
    yield Fault(None, at(0, lambda v: np.round(v, 1)))
    for i, j in combinations(range(3), 2):
        clause = f"the results `{results[i]}` and `{results[j]}` are swapped"
        yield Fault(clause, results=exchanging(i, j))
        for first in range(0, len(inputs), 3):
            clause = f"the inputs `{inputs[first + i]}` and `{inputs[first + j]}` are swapped"
            yield Fault(clause, exchanging(first + i, first + j))
    if source == "geodetic" and len(inputs) == 6:
        yield Fault("the origin and the target are exchanged", lambda v: [*v[3:], *v[:3]])
    if result == "geodetic":
        for kind, power in (("reduced latitude", 0.5), ("geocentric latitude at height 0", 1)):
            change = partial(flattened, ratio=(1 - mine.E2) ** power)
            yield Fault(f"`lat` is the {kind}, not the geodetic", results=at(0, change))
    krassovsky = 6378245.0, (2 - 1 / 298.3) / 298.3
    yield Fault("its ellipsoid is krassovsky; give --ellipsoid krassovsky", constants=krassovsky)
    yield Fault("it treats the Earth as a sphere of radius 6371000 m", constants=(6371000.0, 0.0))
    yield Fault(None, constants=(mine.A, mine.E2, 0.01))  # a horizon that leans
    # Two faults at once have no one cause.
    yield Fault(None, at(0, lambda v: v + 0.5), at(2, lambda v: v * 1.001))


def converter(source, result, fault):
    return lambda *given: fault.results(
        sound(source, result, fault.inputs(given), *fault.constants)
    )


def causes_of(function, signature, plan, given):
    """By the same steps as in a sweep, but without its search."""
    region = plan.regions(signature.problem)[plan.main_band]
    found = call_batches(Function(function, signature), Style.ARRAYS, given, [len(given)]).found
    truth = region.reference.solve(given)
    answers = Answers(given, found, region.reference.error(truth, found, plan.tolerance))
    sample = AnswerSample(region.reference, answers, plan.tolerance)
    return [cause.clause for cause in find_causes(sample)], sample.missed.any()


def apart(one, other, result):
    """The largest distance in metres between two converters' results, roughly."""
    gaps = []
    for name, these, those in zip(NAMES[result], one, other, strict=True):
        gap = (these - those + 180) % 360 - 180 if name in ROUND else these - those
        lever = {"polar": np.radians(abs(one[0])), "geodetic": 111e3}.get(result)
        gaps.append(abs(gap) * (lever if name in ANGLES else 1))
    return np.nanmax(gaps)


@pytest.mark.once
@pytest.mark.parametrize(
    ("source", "result", "domain"),
    [(*problem, "globe") for problem in PROBLEMS]
    + [(*problem, "site") for problem in PROBLEMS[::3]],
)
def test_a_cause_that_is_named_is_true(source, result, domain):
    """A cause is true if a converter that has just that fault gives the same results."""
    plan, signature = plan_of(**DOMAINS[domain]), read_signature(signature_of(source, result))
    region = plan.regions(signature.problem)[plan.main_band]
    drawn, ordinary = random_inputs.draw(np.random.default_rng(0), region, 60)
    given = np.vstack([drawn, special.inputs(region)[::211]])
    sample = drawn[ordinary].T[: len(input_names(source, result))]
    catalogue = list(faults(source, result))
    if domain == "site":  # in a small domain, it is the faults without a name that find a false one
        catalogue = [fault for fault in catalogue if not fault.clause or fault.constants]
    known = faults(source, result, with_mirrors=True)
    by_clause = {fault.clause: converter(source, result, fault) for fault in known}
    unnamed = []
    for fault in catalogue:
        function = converter(source, result, fault)
        clauses, missed = causes_of(function, signature, plan, given)
        for clause in clauses:
            assert clause in by_clause, (fault.clause, clause)
            with np.errstate(all="ignore"):
                gap = apart(function(*sample), by_clause[clause](*sample), result)
            assert gap < 1e-3, (fault.clause, clause)
        if fault.clause and missed and not clauses:
            unnamed.append(fault.clause)
    assert len(unnamed) <= len(catalogue) // 10, unnamed
