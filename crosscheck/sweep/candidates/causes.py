"""The usual reasons for a wrong conversion, each named only if it accounts for the misses.

A cause is a model of the candidate. It must predict the misses closely, and the hits too.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from crosscheck.output.markdown import listing
from crosscheck.records import Floats
from crosscheck.solvers.referee import TrueGeodetic
from crosscheck.solvers.wide import Wide
from crosscheck.sweep.candidates import fitting
from crosscheck.sweep.candidates.evidence import Answers, Evidence
from crosscheck.sweep.coordinates import ANGLES, Coordinate, System, Triple
from crosscheck.sweep.problem import Problem, Reference, TrueTarget

DIGITS = "it gives too few digits, and is right as far as they show"

_FEW, _MOST = 8, 0.9


class Model(NamedTuple):
    """`residual` is what the cause leaves of each error. `partial` ones do not predict the hits."""

    cause: str
    residual: Callable[[Answers], Floats]
    partial: bool = False


class Explanation(NamedTuple):
    model: Model
    whole: bool
    """Whether it accounts for every miss that was kept, the worst among them."""


@np.errstate(all="ignore")
def explain(
    bench: Reference, dossier: Evidence, tolerance: float, known: list[Model]
) -> Explanation | None:
    """The `known` causes, from other bands, are tried first."""
    error = bench.distance(bench.scene(dossier.misses.given), dossier.misses.found)
    measurable = (tolerance < error) & (error < np.inf)
    if measurable.sum() < max(_FEW, len(error) / 2):
        return None
    misses = dossier.misses._replace(error=error).where(measurable)
    tight = np.maximum(np.minimum(tolerance, 0.1 * misses.error), 1e-3 * misses.error)

    for models in (known, _models(bench, misses, dossier.hits)):
        for model in models:
            left = model.residual(misses)
            if np.mean(left <= tight) < _MOST:
                continue
            testable = len(dossier.hits.error) and not model.partial
            if testable and np.mean(model.residual(dossier.hits) <= 10 * tolerance) < _MOST:
                continue
            whole = measurable.all() and (left <= np.maximum(tight, 2 * tolerance)).all()
            return Explanation(model, bool(whole))
    return None


def _models(bench: Reference, misses: Answers, hits: Answers) -> Iterator[Model]:
    """The simplest first: a constant error of H would also pass for another ellipsoid."""
    unit = _last_digit(np.vstack([misses.found, hits.found]))
    fit = partial(_residual, unit=unit)
    yield from _constant(bench, misses, fit)
    yield Model(DIGITS, partial(fit, bench))
    for cause, problem in _other_units(bench):
        yield Model(cause, partial(fit, Reference(problem, bench.ellipsoid)))
    for cause, alter in _mixed_up(bench):
        yield Model(cause, lambda answers, alter=alter: fit(bench, alter(answers)))  # type: ignore[misc]
    yield from _quadrant(bench, misses, hits, fit)
    for cause, ellipsoid in fitting.ellipsoids(bench, misses):
        yield Model(cause, partial(fit, Reference(bench.problem, ellipsoid)))
    yield from _geocentric_latitude(bench, fit)
    yield from _single_precision(bench, fit)


Fit = Callable[..., Floats]


def _residual(
    bench: Reference,
    answers: Answers,
    scene: TrueTarget | None = None,
    *,
    unit: Callable[[Floats], Floats],
) -> Floats:
    """The error on this bench, but for what the candidate's last digits may hide."""
    scene = scene or bench.scene(answers.given)
    off, slack = _difference(bench, answers.found, bench.answer(scene)), unit(answers.found)
    return bench.distance(scene, answers.found - off.clip(-slack, slack))


def _difference(bench: Reference, found: Floats, true: Floats) -> Floats:
    """Angles that run round are compared the short way."""
    off = found - true
    for column, coordinate in enumerate(bench.problem.result.coordinates):
        if coordinate.word in ("lon", "azimuth"):
            turn = 2 * coordinate.half_turn
            off[:, column] -= turn * np.rint(off[:, column] / turn)
    return off


def _last_digit(sample: Floats) -> Callable[[Floats], Floats]:
    """One unit of it, whether a column has so many decimals or so many significant digits."""
    spelt = [[Decimal(repr(v)).normalize().as_tuple() for v in c] for c in sample.T.tolist()]
    decimals = np.array([max(0, *(-int(number.exponent) for number in c)) for c in spelt])
    digits = np.array([max(len(number.digits) for number in column) for column in spelt])
    varied = np.array([len(set(column)) >= _FEW for column in spelt])

    def unit(values: Floats) -> Floats:
        last = np.maximum(-decimals, np.floor(np.log10(abs(values))) + 1 - digits)
        return np.where(
            (digits < 16) & (varied | (decimals > 0) | (sample == 0).all(0)), 10.0**last, 0
        )

    return unit


def _constant(bench: Reference, misses: Answers, fit: Fit) -> Iterator[Model]:
    off = _difference(bench, misses.found, bench.answer(bench.scene(misses.given)))
    for column, coordinate in enumerate(bench.problem.result.coordinates):
        low, middle, high = np.quantile(off[:, column], [0.1, 0.5, 0.9])
        if high - low < 0.1 * abs(middle):
            mark = coordinate.unit.replace("_", " ") or ("°" if coordinate.axis in ANGLES else " m")
            side = "large" if middle > 0 else "small"
            cause = f"its {coordinate.name} is always {abs(middle):.4g}{mark} too {side}"
            shift = np.eye(3)[column] * middle
            yield Model(cause, lambda a, shift=shift: fit(bench, a._replace(found=a.found - shift)))  # type: ignore[misc]


def _other_units(bench: Reference) -> Iterator[tuple[str, Problem]]:
    """Radians and degrees, kilometres and metres, zenith distance and elevation."""
    problem = bench.problem
    inputs = ["source", "origin"] if problem.passes_origin else ["source"]
    sides = {"gives": ["result"], "takes": inputs, "takes and gives": ["result", *inputs]}
    for verb, fields in sides.items():
        points: dict[str, Triple] = {field: getattr(problem, field) for field in fields}
        for unit, pair in (("_rad", ("degrees", "radians")), ("_km", ("metres", "kilometres"))):
            own = [c for p in points.values() for c in p.coordinates if c.other_unit == unit]
            if own:
                said, meant = pair[::-1] if own[0].unit else pair
                changed = {c: replace(c, unit="" if own[0].unit else unit) for c in own}
                others = {field: _with(point, changed) for field, point in points.items()}
                yield f"it {verb} {meant}, not {said}", replace(problem, **others)
    for verb, field in (("gives", "result"), ("takes", "source")):
        if (point := getattr(problem, field)).system == System.POLAR:
            angle = point.coordinates[2]
            other = replace(angle, word="zenith" if angle.word == "elevation" else "elevation")
            cause = f"it {verb} {other.name} where the signature has {angle.name}"
            yield cause, replace(problem, **{field: _with(point, {angle: other})})


def _with(point: Triple, changed: dict[Coordinate, Coordinate]) -> Triple:
    return Triple(tuple(changed.get(c, c) for c in point.coordinates))


def _mixed_up(bench: Reference) -> Iterator[tuple[str, Callable[[Answers], Answers]]]:
    """Swaps and signs, among the results, the inputs or the origin's coordinates."""
    problem = bench.problem
    places = [("results", "found", 0, problem.result), ("inputs", "given", 0, problem.source)]
    if problem.origin and problem.passes_origin:
        places.append(("inputs", "given", 3, problem.origin))

    def alter(answers: Answers, field: str, first: int, order: list[int], signs: Floats) -> Answers:
        rows = getattr(answers, field).copy()
        rows[:, first : first + 3] = rows[:, first : first + 3][:, order] * signs
        return answers._replace(**{field: rows})

    for role, field, first, point in places:
        altered = partial(alter, field=field, first=first)
        for order in list(permutations(range(3)))[1:]:
            moved = [name for axis, name in enumerate(point.names) if order[axis] != axis]
            cause = (
                f"its {role} {listing(moved)} are {'swapped' if len(moved) == 2 else 'mixed up'}"
            )
            yield cause, partial(altered, order=list(order), signs=np.ones(3))
        for axes in (axes for count in (1, 2, 3) for axes in combinations(range(3), count)):
            signs = np.where(np.isin(range(3), axes), -1.0, 1.0)
            cause = f"the sign of {listing([point.names[axis] for axis in axes])} is reversed"
            yield cause, partial(altered, order=[0, 1, 2], signs=signs)
    if problem.result.system == System.LOCAL:
        cause = "it gives east, north, up for north, east, down, or the reverse"
        yield (
            cause,
            partial(alter, field="found", first=0, order=[1, 0, 2], signs=np.array([1, 1, -1])),
        )


def _quadrant(bench: Reference, misses: Answers, hits: Answers, fit: Fit) -> Iterator[Model]:
    """An arctangent, arcsine or arccosine alone: wrong in whole quadrants, and right in others."""
    angle = bench.problem.result.coordinates[1]
    if angle.word not in ("lon", "azimuth") or not len(hits.error):
        return

    def quadrants(answers: Answers) -> Floats:
        """Of those whose true angle is well within one."""
        true = bench.answer(bench.scene(answers.given))[:, 1] / angle.half_turn * 2
        return np.floor(true[abs(true - np.rint(true)) > 0.01]) % 4

    def residual(answers: Answers) -> Floats:
        folds = [(1, angle.half_turn), (-1, 0), (-1, angle.half_turn)]
        founds = [answers.found * [1, sign, 1] + [0, shift, 0] for sign, shift in folds]
        return np.asarray(np.min([fit(bench, answers._replace(found=f)) for f in founds], axis=0))

    wrong, right = quadrants(misses), quadrants(hits)
    if len(wrong) >= _FEW and len(right) >= _FEW and np.isin(right, wrong).mean() < 1 - _MOST:
        yield Model(f"its {angle.name} has lost its quadrant; use atan2", residual, partial=True)


def _geocentric_latitude(bench: Reference, fit: Fit) -> Iterator[Model]:
    problem = bench.problem

    def geocentric(given: Floats) -> Floats:
        x, y, z = bench.scene(given).xyz.T
        return np.asarray(np.degrees(np.arctan2(z, np.hypot(x, y))))

    def of_result(answers: Answers) -> Floats:
        """Only the latitude: a height that comes from a wrong one may be anything."""
        found, lat = bench.answer(bench.scene(answers.given)), problem.result.coordinates[0]
        true_lat, found[:, :2] = found[:, 0].copy(), answers.found[:, :2]
        before = fit(bench, answers._replace(found=found))
        found[:, 0] += true_lat - lat.write(geocentric(answers.given))
        after = fit(bench, answers._replace(found=found))
        return np.where(after < 1e-3 * before, after, answers.error)

    def of_horizon(answers: Answers) -> Floats:
        horizon, origins = bench.horizon(answers.given), bench.origins(answers.given)
        assert horizon is not None
        assert origins is not None
        x, y, z = (value.high for value in horizon.origin)
        place = np.arctan2(z, np.hypot(x, y)), np.radians(origins[:, 1]), origins[:, 2]
        tilted = bench.referee.horizon_at(TrueGeodetic(*map(Wide.of, place)))
        scene = bench.scene(answers.given, tilted._replace(origin=horizon.origin))
        return fit(bench, answers, scene)

    if problem.result.system == System.GEODETIC:
        yield Model("it gives the geocentric latitude, not the geodetic", of_result, partial=True)
    if problem.passes_origin:
        yield Model("its horizon is built on the geocentric latitude", of_horizon)


def _single_precision(bench: Reference, fit: Fit) -> Iterator[Model]:
    def of_inputs(answers: Answers) -> Floats:
        return fit(bench, answers._replace(given=answers.given.astype(np.float32).astype(float)))

    def of_results(answers: Answers) -> Floats:
        """Some results have 24 bits, in degrees or radians, and the error is of their size."""
        found, values = answers.found, np.array([answers.found, np.radians(answers.found)])
        short = abs(values - values.astype(np.float32)) <= 2 * np.spacing(abs(values))
        is_round = abs(found - found.round(3)) < 1e-9 + 1e-13 * abs(found)
        marked = (short & ~is_round).mean(axis=1).max(axis=0) > 0.3
        scene = bench.scene(answers.given)
        true = bench.answer(scene)
        last_place = bench.distance(scene, true * (1 + marked * 2.0**-23))
        of_that_size = marked.any() and np.median(answers.error) > 0.02 * np.median(last_place)
        within = answers.error < 20 * np.quantile(last_place, 0.9)
        return np.where(of_that_size & within, 0, answers.error)

    yield Model("it rounds its inputs to single precision", of_inputs)
    yield Model("it works in single precision", of_results, partial=True)
