"""The manual's stop rule, Bᵢ = Bᵢ₋₁, made safe for floating point by a cycle test and a limit."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from crosscheck.records import Floats, Integers

CAP = 100
"""The most iterations. Near the ground, under ten are needed; towards the centre, many more."""

_WIDEST_CYCLE = 4096
"""In spacings of numbers at 1 rad. A wider cycle is not due to rounding, and runs to the cap."""

_BLOCK = 32768
"""Points iterated together, so that their history stays in the processor's cache."""

_DROP_BELOW = 0.85
"""Dropping stopped points copies their history, so it waits until only this share still runs."""

Formula = Callable[[Floats, Floats, Floats], Floats]


class Stop(IntEnum):
    """Why an iteration ended."""

    EQUAL = 0
    CYCLE = 1
    CAP = 2


class Approximations(NamedTuple):
    """The last Bᵢ, its index i, a `Stop` code and, on request, the trace.

    `lat` is NaN where the iteration has not converged by the `CAP`.
    `trace[i]` is Bᵢ, from B₀ on; it is NaN for a point that has stopped.
    """

    lat: Floats
    iterations: Integers
    stop: Integers
    trace: Floats | None


def iterate(formula: Formula, B0: Floats, D: Floats, Z: Floats, trace: bool) -> Approximations:
    """Repeat B = formula(B, D, Z) for each point until a value repeats."""
    shape = np.shape(B0)
    B, D, Z = np.array(B0).ravel(), np.ravel(D), np.ravel(Z)
    count = np.full(B.size, CAP, dtype=np.int16)
    stop = np.full(B.size, Stop.CAP, dtype=np.int8)
    steps = [B.copy()] if trace else None
    size = max(B.size, 1) if trace else _BLOCK  # a trace needs all points in one block
    for start in range(0, B.size, size):
        block = slice(start, start + size)
        _run(formula, B[block], D[block], Z[block], count[block], stop[block], steps)
    path = None if steps is None else np.reshape(steps, (len(steps), *shape))
    return Approximations(B.reshape(shape)[()], count.reshape(shape), stop.reshape(shape), path)


def _run(
    formula: Formula,
    result: Floats,
    D: Floats,
    Z: Floats,
    count: Integers,
    stop: Integers,
    steps: list[Floats] | None,
) -> None:
    """Iterate one block, filling `result` (B₀ on entry), `count`, `stop` and `steps`."""
    rows = np.arange(result.size)
    running = np.ones(result.size, dtype=bool)
    history = [result.copy()]
    widest = _WIDEST_CYCLE * np.finfo(result.dtype).eps
    for i in range(1, CAP + 1):
        B = formula(history[-1], D, Z)
        equal = np.equal(B, history[-1])
        repeated = equal.copy()
        for earlier in history[:-1]:
            repeated |= np.equal(B, earlier)
        cycling = np.flatnonzero(repeated & ~equal)
        repeated[cycling] = abs(B[cycling] - history[-1][cycling]) <= widest
        history.append(B)
        if steps is not None:
            steps.append(np.full(result.size, np.nan))
            steps[-1][rows[running]] = B[running]

        done = np.flatnonzero(repeated & running)
        finished = rows[done]
        result[finished], count[finished] = B[done], i
        stop[finished] = np.where(equal[done], Stop.EQUAL, Stop.CYCLE)
        running[done] = False

        left = np.count_nonzero(running)
        if left == 0:
            return
        if left < _DROP_BELOW * running.size:
            keep = np.flatnonzero(running)
            rows, running, D, Z = rows[keep], running[keep], D[keep], Z[keep]
            history = [earlier[keep] for earlier in history]
    result[rows[running]] = np.nan  # these have reached the cap
