"""One wrong answer beside the true one."""

import math
from typing import NamedTuple, Self

import numpy as np
from tabulate import tabulate

from crosscheck.converters.calling import FailingCall
from crosscheck.converters.problem import Coordinate
from crosscheck.converters.signature import Signature
from crosscheck.diagnosis.reference import Reference
from crosscheck.output.units import NONE
from crosscheck.records import Floats, Mask

# By a coordinate's unit. Each shows about a millimetre on the ground.
_DECIMALS_OF_LENGTHS, _DECIMALS_OF_ANGLES = {"": 3, "_km": 6}, {"": 8, "_rad": 10}


class Comparison(NamedTuple):
    """The results of a failing call's input beside the true ones, in the order of `AXES`."""

    call: FailingCall
    expected: Floats
    differences: Floats
    """The short way round, for an angle that is within its range."""
    is_wrong: Mask
    is_out_of_range: Mask

    @classmethod
    def of(cls, reference: Reference, call: FailingCall, tolerance: float) -> Self:
        truth = reference.solve(call.batch[[call.row]])
        expected = reference.expected(truth)[0]
        found = np.full(3, np.nan) if call.found is None else call.found
        for column, each in enumerate(reference.problem.result.coordinates):
            if each.is_periodic:
                expected[column] = _in_the_same_turn(
                    expected[column], found[column], each.half_turn
                )
        is_out_of_range = reference.out_of_range(truth, found[None], tolerance)[0]
        differences = reference.differences(truth, found[None])[0]
        differences = np.where(is_out_of_range, found - expected, differences)
        is_wrong = reference.wrong_at_misses(truth, found[None], tolerance)[0]
        return cls(call, expected, differences, is_wrong, is_out_of_range)


def _in_the_same_turn(true: float, found: float, half_turn: float) -> float:
    """An angle may start from 0° or from −180°. Show the true one as the candidate would."""
    other = true + 2 * half_turn if found > true else true - 2 * half_turn
    is_nearer = abs(found - other) < half_turn / 2
    return other if is_nearer and -half_turn <= other <= 2 * half_turn else true


def unusable_result(signature: Signature, failure: Comparison) -> str:
    """Why a call that gave results has failed. The words follow "it", and are Markdown."""
    found = failure.call.found
    assert found is not None
    for name in signature.result_names:
        column = signature.problem.result.names.index(name)
        if failure.is_wrong[column] and not math.isfinite(found[column]):
            return f"gives `{name}` = {found[column]}"
        if failure.is_out_of_range[column]:
            return f"gives `{name}` = {float(found[column])!r}, which is out of range"
    return "gives a result that is too large to measure"


def table_of(signature: Signature, comparison: Comparison) -> list[str]:
    """A row for each input and each result, in the signature's order and units."""
    problem, call = signature.problem, comparison.call
    given = dict(zip(problem.names, call.batch[call.row].tolist(), strict=True))
    rows = [[name, repr(given[name])] for name in signature.input_names]
    for name in signature.result_names:
        column = problem.result.names.index(name)
        rows.append(
            [name, "", *_result_cells(problem.result.coordinates[column], comparison, column)]
        )
    table = tabulate(
        [row + [""] * (6 - len(row)) for row in rows],
        ["", "given", "returned", "expected", "difference", ""],
        "plain",
        disable_numparse=True,
        colalign=["left", "right", "right", "right", "right", "left"],
    )
    return [line.rstrip() for line in table.splitlines()]


def _result_cells(coordinate: Coordinate, comparison: Comparison, column: int) -> list[str]:
    """A wrong result gets the decimals that show three digits of its difference."""
    by_unit = _DECIMALS_OF_ANGLES if coordinate.is_angle else _DECIMALS_OF_LENGTHS
    expected, decimals = comparison.expected[column], by_unit[coordinate.unit]
    if comparison.call.found is None:
        return [NONE, f"{expected:z.{decimals}f}"]
    found, is_wrong = comparison.call.found[column], comparison.is_wrong[column]
    difference = comparison.differences[column]
    if is_wrong and 0 < abs(difference) < math.inf:
        decimals = max(decimals, 2 - math.floor(math.log10(abs(difference))))
    cells = [
        f"{value:z.{decimals}f}" if abs(value) < 1e15 else f"{value:.6g}"
        for value in (found, expected, difference)
    ]
    return [*cells, "wrong" if is_wrong else ""]
