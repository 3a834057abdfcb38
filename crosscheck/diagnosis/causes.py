"""The usual reasons for a wrong conversion.

Naming no cause is better than naming a false one. So a cause is named only if

1. the referee, when it makes that mistake, gives the converter's results at every miss and every
   hit of the sample;
2. it blames only results that are wrong;
3. no simpler cause fits too. Equally simple ones that fit are named together.

To add a cause, write a function that yields it, and put that function into `SIMPLEST_FIRST`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from pyproj import get_ellps_map

from crosscheck.converters.problem import ORIGIN, TARGET, Coordinate, Problem, System, Triple
from crosscheck.diagnosis.answer_sample import (
    AnswerSample,
    change_of_inputs,
    fitted_ellipsoid,
)
from crosscheck.diagnosis.reference import Reference
from crosscheck.ellipsoid import MANUAL, Ellipsoid
from crosscheck.output.markdown import listing
from crosscheck.records import Floats, Mask
from crosscheck.solvers.double_double import DoubleDouble
from crosscheck.solvers.manual import Steps
from crosscheck.solvers.referee import Horizon, TrueGeodetic, Vector

_FOOT_M = 0.3048
_SINGLE_PRECISION = 2.0**-24  # the relative rounding error of a float32
# Each operation adds its rounding, and an angle near 360° has six times that of a radian.
_USUAL_LAST_PLACES, _MOST_LAST_PLACES = 4, 32
_MOST_WHOLE_NUMBERS = 0.7  # a fraction of the results: a whole number has 24 bits in any precision
_CLEAR_OF_THE_AXES = 1e-4  # |sin 2α| of an angle that is about 10″ from a multiple of 90°
_ROUGHEST_PI = 1e-3  # its relative error: 3.14 is within it
_SPHERE_E2 = 1e-9  # a smaller e² is a flattening of under 3 mm


class Hypothesis(NamedTuple):
    """A claim about a candidate, with what it leaves unexplained of each answer, in metres."""

    clause: str
    residuals: Floats
    blames: tuple[int, ...] = ()
    """The results that it says are wrong."""
    is_fitted: bool = False
    """Whether it has a fitted parameter, which cannot be read directly from the results."""
    is_a_constant: bool = False
    """Whether it is an offset or a scale of any size, as the results show it."""

    def fits(self, sample: AnswerSample) -> bool:
        """Whether it blames only wrong results, and accounts for every miss and every hit."""
        blames_rightly = set(self.blames) <= sample.wrong_results
        return blames_rightly and sample.are_small(self.residuals, self.is_fitted)


def find_causes(sample: AnswerSample) -> list[Hypothesis]:
    """The simplest that fit. If there are several, the answers cannot tell them apart."""
    return next(causes_that_fit(sample), [])


def causes_that_fit(sample: AnswerSample) -> Iterator[list[Hypothesis]]:
    """In groups of equally simple ones, the simplest first."""
    if not sample.has_enough_misses:
        return
    for kinds in SIMPLEST_FIRST:
        with np.errstate(all="ignore"):
            causes = [cause for kind in kinds for cause in kind(sample) if cause.fits(sample)]
        if causes:
            yield causes


def in_words(causes: Sequence[Hypothesis], where: str = "") -> str:
    """A sentence in Markdown. `where` follows its first word."""
    return f"Cause{where}: {'; or, with the same effect, '.join(c.clause for c in causes)}."


def too_few_digits(sample: AnswerSample) -> Iterator[Hypothesis]:
    residuals = sample.residuals_by_results(np.copy)
    yield Hypothesis("it gives too few digits, but those digits are right", residuals)


# One coordinate is scaled or shifted


class _Slip(NamedTuple):
    """A value v becomes factor · v + shift. `words` follow "is" or "is taken"."""

    words: str
    factor: float = 1.0
    shift: float = 0.0


def usual_slip_in_a_result(sample: AnswerSample) -> Iterator[Hypothesis]:
    for column in sample.problem.returned:
        coordinate = sample.problem.result.coordinates[column]
        for slip in _usual_slips(coordinate):
            yield _in_a_result(sample, column, slip)
        for unit, size in _other_units(coordinate).items():
            yield _in_a_result(sample, column, _Slip(f"in {unit}", coordinate.unit_size / size))


def usual_slip_in_an_input(sample: AnswerSample) -> Iterator[Hypothesis]:
    for column, coordinate in enumerate(sample.problem.passed):
        for slip in [*_usual_slips(coordinate), _Slip("as zero", factor=0)]:
            yield _in_an_input(sample, column, slip)
        for unit, size in _other_units(coordinate).items():
            yield _in_an_input(
                sample, column, _Slip(f"to be in {unit}", size / coordinate.unit_size)
            )


def constant_in_a_result(sample: AnswerSample) -> Iterator[Hypothesis]:
    """The offset and the scale are read where the result matters most to the point."""
    rows = sample.answered
    differences = sample.reference.differences(sample.truth, sample.found)[rows]
    weights = sample.reference.metres_per_unit(sample.truth)[rows]
    for column in sample.problem.returned:
        coordinate, weight = sample.problem.result.coordinates[column], weights[:, column]
        shift = float(np.median(differences[weight >= np.median(weight), column]))
        offset = _offset(coordinate, shift, "large", "small")
        true, found = sample.expected[rows, column] * weight, sample.found[rows, column] * weight
        for slip in (offset, _scale(float(found @ true / (true @ true)))):
            yield _in_a_result(sample, column, slip)._replace(is_a_constant=True)


def constant_in_an_input(sample: AnswerSample) -> Iterator[Hypothesis]:
    for column, coordinate in enumerate(sample.problem.passed):
        if shift := change_of_inputs(sample, [column], in_proportion=False):
            slip = _offset(coordinate, shift, "high", "low")
            yield _in_an_input(sample, column, slip)._replace(is_fitted=True)
        if part := change_of_inputs(sample, [column], in_proportion=True):
            yield _in_an_input(sample, column, _scale(1 + part))._replace(is_fitted=True)


def _usual_slips(coordinate: Coordinate) -> Iterator[_Slip]:
    """The sign; and for an angle, quarter turns and counting from the other end."""
    yield _Slip("with its sign reversed", factor=-1)
    if not coordinate.is_angle:
        return
    half_turn = coordinate.half_turn
    if coordinate.word in ("zenith", "elevation"):
        other = "zenith distance" if coordinate.word == "elevation" else "elevation"
        yield _Slip(f"as the {other}", -1, half_turn / 2)
    else:
        yield _Slip("as 90° minus the true one", -1, half_turn / 2)
    yield _Slip("as 180° minus the true one", -1, half_turn)
    if coordinate.is_periodic:
        yield _Slip("180° off", shift=half_turn)
        yield _Slip("90° too large", shift=half_turn / 2)
        yield _Slip("90° too small", shift=-half_turn / 2)


def _other_units(coordinate: Coordinate) -> dict[str, float]:
    """With their sizes in radians or metres."""
    units = {"metres": 1.0, "kilometres": 1000.0, "feet": _FOOT_M}
    if coordinate.is_angle:
        units = {"degrees": np.pi / 180, "radians": 1.0}
    return {unit: size for unit, size in units.items() if size != coordinate.unit_size}


def _offset(coordinate: Coordinate, shift: float, above: str, below: str) -> _Slip:
    side = above if shift > 0 else below
    return _Slip(f"{abs(shift):.5g}{coordinate.symbol} too {side}", shift=shift)


def _scale(factor: float) -> _Slip:
    """The factor is shown with five significant digits of its difference from 1."""
    return _Slip(f"multiplied by {1 + float(f'{factor - 1:.5g}'):.15g}", factor)


def _in_a_result(sample: AnswerSample, column: int, slip: _Slip) -> Hypothesis:
    def undo(found: Floats) -> Floats:
        undone = found.copy()
        undone[:, column] = (found[:, column] - slip.shift) / slip.factor
        return undone

    name = sample.problem.result.names[column]
    return Hypothesis(
        f"`{name}` is returned {slip.words}", sample.residuals_by_results(undo), (column,)
    )


def _in_an_input(sample: AnswerSample, column: int, slip: _Slip) -> Hypothesis:
    given = sample.given.copy()
    given[:, column] = slip.factor * given[:, column] + slip.shift
    name = sample.problem.names[column]
    return Hypothesis(
        f"the input `{name}` is taken {slip.words}", sample.residuals_by_inputs(given)
    )


# Several coordinates are mixed up


def two_swapped(sample: AnswerSample) -> Iterator[Hypothesis]:
    for pair in combinations(sample.problem.returned, 2):
        undo = partial(_moved, columns=pair, sources=pair[::-1])
        names = _listed(sample.problem.result.names, pair)
        yield Hypothesis(
            f"the results {names} are swapped", sample.residuals_by_results(undo), pair
        )
    for columns in _input_points(sample):
        for pair in combinations(columns, 2):
            residuals = sample.residuals_by_inputs(_moved(sample.given, pair, pair[::-1]))
            yield Hypothesis(
                f"the inputs {_listed(sample.problem.names, pair)} are swapped", residuals
            )


def three_out_of_order(sample: AnswerSample) -> Iterator[Hypothesis]:
    names = sample.problem.result.names
    if len(returned := sample.problem.returned) == 3:
        for order in ((1, 2, 0), (2, 0, 1)):
            residuals = sample.residuals_by_results(
                partial(_moved, columns=order, sources=returned)
            )
            clause = f"the results {_listed(names, returned)} contain {_listed(names, order)}"
            yield Hypothesis(clause, residuals, returned)
    names = sample.problem.names
    for a, b, c in _input_points(sample):
        for order in ((b, c, a), (c, a, b)):
            residuals = sample.residuals_by_inputs(_moved(sample.given, order, (a, b, c)))
            clause = f"the inputs {_listed(names, (a, b, c))} are taken as {_listed(names, order)}"
            yield Hypothesis(clause, residuals)


def several_signs(sample: AnswerSample) -> Iterator[Hypothesis]:
    for count in (2, 3):
        for columns in combinations(sample.problem.returned, count):
            residuals = sample.residuals_by_results(partial(_negated, columns=columns))
            names = _listed(sample.problem.result.names, columns)
            yield Hypothesis(f"the signs of the results {names} are reversed", residuals, columns)
        for point in _input_points(sample):
            for columns in combinations(point, count):
                residuals = sample.residuals_by_inputs(_negated(sample.given, columns))
                names = _listed(sample.problem.names, columns)
                yield Hypothesis(f"the signs of the inputs {names} are reversed", residuals)


def enu_for_ned(sample: AnswerSample) -> Iterator[Hypothesis]:
    def exchanged(rows: Floats) -> Floats:
        return _negated(_moved(rows, (0, 1), (1, 0)), (2,))

    frames = "east, north, up instead of north, east, down, or the reverse"
    if sample.problem.result.system == System.LOCAL and len(sample.problem.returned) == 3:
        yield Hypothesis(f"it gives {frames}", sample.residuals_by_results(exchanged), (0, 1, 2))
    if sample.problem.source.system == System.LOCAL:
        yield Hypothesis(f"it takes {frames}", sample.residuals_by_inputs(exchanged(sample.given)))


def other_units_throughout(sample: AnswerSample) -> Iterator[Hypothesis]:
    """All the angles, or all the lengths, of one or more of the problem's points."""
    for mix_up in _MIX_UPS:
        tried = [sample.problem]  # a point without angles is the same in either unit of angle
        for verb, other in _problems_in_another_unit(sample.problem, mix_up):
            if other not in tried:
                tried.append(other)
                reference = Reference(other, sample.reference.ellipsoid)
                yield Hypothesis(
                    f"it {verb} {mix_up.words}", sample.residuals_by_problem(reference)
                )


class _MixUp(NamedTuple):
    """All the angles, or else all the lengths, are in the unit with this suffix."""

    words: str
    suffix: str
    of_angles: bool


_MIX_UPS = [
    _MixUp("radians, not degrees", "_rad", of_angles=True),
    _MixUp("degrees, not radians", "", of_angles=True),
    _MixUp("kilometres, not metres", "_km", of_angles=False),
    _MixUp("metres, not kilometres", "", of_angles=False),
]


def _problems_in_another_unit(problem: Problem, mix_up: _MixUp) -> Iterator[tuple[str, Problem]]:
    """The problem with the mix-up in some of its points, and the verb that says in which."""
    source, result = _in_unit(problem.source, mix_up), _in_unit(problem.result, mix_up)
    origin = problem.origin
    yield "gives", replace(problem, result=result)
    if origin and problem.passes_origin:
        origin = _in_unit(origin, mix_up)
        yield "takes its target in", replace(problem, source=source)
        yield "takes its origin in", replace(problem, origin=origin)
    yield "takes", replace(problem, source=source, origin=origin)
    yield "takes and gives", replace(problem, source=source, origin=origin, result=result)


def rough_pi(sample: AnswerSample) -> Iterator[Hypothesis]:
    """Degrees become radians by a value of π that has too few digits."""
    passed = sample.problem.passed
    angles = [column for column, each in enumerate(passed) if each.is_angle and not each.unit]
    if len(angles) < 2:
        return
    part = change_of_inputs(sample, angles, in_proportion=True)
    if part and abs(part) < _ROUGHEST_PI:
        given = sample.given.copy()
        given[:, angles] *= 1 + part
        clause = f"it converts degrees to radians as if π were {np.pi * (1 + part):.13g}"
        yield Hypothesis(clause, sample.residuals_by_inputs(given), is_fitted=True)


def _in_unit(triple: Triple, mix_up: _MixUp) -> Triple:
    coordinates = [
        replace(each, unit=mix_up.suffix) if each.is_angle == mix_up.of_angles else each
        for each in triple.coordinates
    ]
    return Triple(tuple(coordinates))


def _input_points(sample: AnswerSample) -> list[tuple[int, int, int]]:
    """The columns of each point that the candidate gets."""
    return [(0, 1, 2), (3, 4, 5)] if sample.problem.passes_origin else [(0, 1, 2)]


def _moved(rows: Floats, columns: tuple[int, ...], sources: tuple[int, ...]) -> Floats:
    moved = rows.copy()
    moved[:, columns] = rows[:, sources]
    return moved


def _negated(rows: Floats, columns: tuple[int, ...]) -> Floats:
    negated = rows.copy()
    negated[:, columns] *= -1
    return negated


def _listed(names: list[str], columns: tuple[int, ...]) -> str:
    return listing([f"`{names[column]}`" for column in columns])


# The formula is another one


def lost_quadrant(sample: AnswerSample) -> Iterator[Hypothesis]:
    """A longitude or an azimuth from an inverse function of one argument."""
    angle = sample.problem.result.coordinates[1]
    if not angle.is_periodic or 1 not in sample.problem.returned:
        return
    true = sample.expected[:, 1] * angle.unit_size
    # On the axes these functions jump, or lose their digits. They are not checked there.
    is_clear = abs(np.sin(2 * true)) > _CLEAR_OF_THE_AXES
    if np.count_nonzero(is_clear & sample.missed) < sample.fewest_misses:
        return
    # A residual ignores whole turns. But such a function gives its angles in one turn.
    found = sample.found[is_clear & sample.answered, 1]
    is_from_zero = ((found >= 0) & (found <= 2 * angle.half_turn)).all()
    if not is_from_zero and abs(found).max() > angle.half_turn:
        return
    for function, folded in (
        ("arctangent", np.arctan(np.tan(true))),
        ("arcsine", np.arcsin(np.sin(true))),
        ("arccosine", np.arccos(np.cos(true))),
    ):
        correction = np.outer((true - folded) / angle.unit_size, [0, 1, 0])
        residuals = sample.residuals_by_results(partial(np.add, correction))
        residuals[~is_clear] = np.nan
        clause = f"`{angle.name}` has lost its quadrant, as from an {function} in place of atan2"
        yield Hypothesis(clause, residuals, (1,))


def another_ellipsoid(sample: AnswerSample) -> Iterator[Hypothesis]:
    """A known one if it fits, and otherwise the one that fits best."""
    problem, own = sample.problem, sample.reference.ellipsoid
    if problem.source.system.is_topocentric and problem.result.system.is_topocentric:
        return
    if not (fitted := fitted_ellipsoid(sample)):
        return
    a, e2 = fitted.a, float(fitted.e2)
    known = [MANUAL, *map(Ellipsoid.parse, ["wgs84", "grs80", "krassovsky", *get_ellps_map()])]
    nearest = min(known, key=lambda other: abs(other.a - a) + a * abs(float(other.e2) - e2))
    residuals = sample.residuals_by_problem(Reference(problem, nearest))
    cause = Hypothesis(
        f"its ellipsoid is {nearest.name}; give --ellipsoid {nearest.name}", residuals
    )
    if nearest != own and nearest.e2 > 0 and cause.fits(sample):
        yield cause
        return
    if e2 < _SPHERE_E2:
        clause = f"it treats the Earth as a sphere of radius {a:.0f} m"
    else:
        inverse_flattening = 1 / (1 - np.sqrt(1 - e2))
        clause = f"it uses another ellipsoid, with a = {a:.4f} m and 1/f = {inverse_flattening:.9f}"
    yield Hypothesis(
        clause, sample.residuals_by_problem(Reference(problem, fitted)), is_fitted=True
    )


def another_latitude(sample: AnswerSample) -> Iterator[Hypothesis]:
    """Nothing is claimed of the height: one that comes from a wrong latitude may be anything."""
    if sample.problem.result.system != System.GEODETIC or 0 not in sample.problem.returned:
        return
    lat = sample.problem.result.coordinates[0]
    others = _other_latitudes(sample, sample.truth.xyz, sample.truth.place.lat.high)
    for words, other in others.items():
        correction = np.outer(sample.expected[:, 0] - lat.write(np.degrees(other)), [1, 0, 0])
        residuals = sample.residuals_by_results(partial(np.add, correction))
        residuals[:, 2] = np.nan
        yield Hypothesis(f"`{lat.name}` is {words}, not the geodetic", residuals, (0,))


def _other_latitudes(sample: AnswerSample, xyz: Floats, lat: Floats) -> dict[str, Floats]:
    """Of points with these X, Y, Z and geodetic latitudes, in radians.

    On the ellipsoid, tan Φ = (1 − e²) tan B for the geocentric, and tan u = √(1 − e²) tan B.
    """
    (x, y, z), ratio = xyz.T, 1 - float(sample.reference.ellipsoid.e2)
    sin, cos = np.sin(lat), np.cos(lat)
    first = Steps(sample.reference.ellipsoid).first_approximation(np.hypot(x, y), z)
    return {
        "the latitude of the first approximation (the slip `stop-at-b0`)": first,
        "the geocentric latitude": np.arctan2(z, np.hypot(x, y)),
        "the geocentric latitude at height 0": np.arctan2(ratio * sin, cos),
        "the reduced latitude": np.arctan2(np.sqrt(ratio) * sin, cos),
    }


def origin_on_the_ellipsoid(sample: AnswerSample) -> Iterator[Hypothesis]:
    """For an origin that is fixed or given as X, Y, Z, whose height is not a separate input."""
    origins = sample.reference.origins(sample.given)
    if not sample.problem.depends_on_origin or sample.horizon is None or origins is None:
        return
    x, y, z = (
        value - up * origins[:, 2]
        for value, up in zip(sample.horizon.origin, sample.horizon.up, strict=True)
    )
    residuals = sample.residuals_by_horizon(sample.horizon._replace(origin=(x, y, z)))
    yield Hypothesis("the origin's height is taken as zero", residuals)


def origin_and_target_exchanged(sample: AnswerSample) -> Iterator[Hypothesis]:
    """It gives the line from the target to the origin, in the target's horizon."""
    problem = sample.problem
    if not problem.origin or not problem.depends_on_origin or problem.source.system.is_topocentric:
        return
    exchanged = replace(problem, source=problem.origin, origin=problem.source)
    given = np.hstack([sample.given[:, ORIGIN], sample.given[:, TARGET]])
    residuals = sample.residuals_by_problem(Reference(exchanged, sample.reference.ellipsoid), given)
    yield Hypothesis("the origin and the target are exchanged", _off_the_axis(sample, residuals))


def _off_the_axis(sample: AnswerSample, residuals: Floats) -> Floats:
    """X, Y, Z on the axis do not say where north is, so their horizon is not checked."""
    if sample.problem.source.system != System.GEOCENTRIC:
        return residuals
    x, y, _ = sample.truth.xyz.T
    is_on_axis = (x == 0) & (y == 0)
    if np.count_nonzero(sample.missed & ~is_on_axis) < sample.fewest_misses:
        return residuals
    return np.where(is_on_axis[:, None], np.nan, residuals)


def horizon_of_another_place(sample: AnswerSample) -> Iterator[Hypothesis]:
    """The origin is right, but its axes are turned for another latitude, or for the target."""
    horizon, origins = sample.horizon, sample.reference.origins(sample.given)
    if not sample.problem.depends_on_origin or horizon is None or origins is None:
        return
    xyz = np.column_stack([value.high for value in horizon.origin])
    lat0, lon0 = np.radians(origins[:, :2]).T
    places = {
        words: TrueGeodetic(*map(DoubleDouble.of, (other_lat, lon0, origins[:, 2])))
        for words, other_lat in _other_latitudes(sample, xyz, lat0).items()
    }
    places["the target, not on the origin"] = sample.truth.place
    for basis, place in places.items():
        turned = sample.reference.referee.horizon_at(place)._replace(origin=horizon.origin)
        residuals = _off_the_axis(sample, sample.residuals_by_horizon(turned))
        yield Hypothesis(f"its local horizon is based on {basis}", residuals)


def transposed_rotation(sample: AnswerSample) -> Iterator[Hypothesis]:
    """The matrix has the rows east, north, up; or north, east, down. Its columns are used."""
    if not sample.problem.depends_on_origin or sample.horizon is None:
        return
    origin, north, east, up = sample.horizon
    enu, ned = _transposed(east, north, up), _transposed(north, east, _opposite(up))
    for horizon in (
        Horizon(origin, east=enu[0], north=enu[1], up=enu[2]),
        Horizon(origin, north=ned[0], east=ned[1], up=_opposite(ned[2])),
    ):
        yield Hypothesis("its rotation matrix is transposed", sample.residuals_by_horizon(horizon))


def rotation_without_shift(sample: AnswerSample) -> Iterator[Hypothesis]:
    if not sample.problem.depends_on_origin or sample.horizon is None:
        return
    zero = DoubleDouble.of(0.0)
    residuals = sample.residuals_by_horizon(sample.horizon._replace(origin=(zero, zero, zero)))
    yield Hypothesis("it only rotates, and leaves out the origin's X, Y and Z", residuals)


def _transposed(*rows: Vector) -> list[Vector]:
    """The columns of the matrix that has these three rows."""
    return [(rows[0][column], rows[1][column], rows[2][column]) for column in range(3)]


def _opposite(vector: Vector) -> Vector:
    return -vector[0], -vector[1], -vector[2]


def single_precision_inputs(sample: AnswerSample) -> Iterator[Hypothesis]:
    residuals = sample.residuals_by_inputs(sample.given.astype(np.float32).astype(float))
    yield Hypothesis("it rounds its inputs to single precision", residuals)


def single_precision_results(sample: AnswerSample) -> Iterator[Hypothesis]:
    """Its rounding cannot be replayed. So results must have 24 bits, and errors their size."""
    found = sample.found[sample.answered][:, sample.problem.returned]
    has_24_bits = _is_float32(found) | _is_float32(np.radians(found))  # degrees may come last
    share_of_whole_numbers = np.mean(found == found.round())
    if not has_24_bits.all() or share_of_whole_numbers > _MOST_WHOLE_NUMBERS:
        return
    last_places = (sample.error / (_SINGLE_PRECISION * sample.radius))[sample.answered]
    if np.median(last_places) < _USUAL_LAST_PLACES and last_places.max() <= _MOST_LAST_PLACES:
        yield Hypothesis("it works in single precision", np.full_like(sample.found, np.nan))


def _is_float32(values: Floats) -> Mask:
    return np.asarray(abs(values - values.astype(np.float32)) <= 2 * np.spacing(abs(values)))


SIMPLEST_FIRST: list[list[Callable[[AnswerSample], Iterator[Hypothesis]]]] = [
    [too_few_digits],
    [usual_slip_in_a_result, usual_slip_in_an_input, two_swapped],
    [constant_in_a_result, constant_in_an_input, origin_on_the_ellipsoid],
    [other_units_throughout, several_signs, three_out_of_order, enu_for_ned, rough_pi],
    [lost_quadrant],
    [another_ellipsoid],
    [
        another_latitude,
        horizon_of_another_place,
        transposed_rotation,
        rotation_without_shift,
        origin_and_target_exchanged,
        single_precision_inputs,
    ],
    [single_precision_results],
]
"""The kinds of cause. Those on one line are equally simple."""
