"""A point gets the same bits wherever it stands in an array, as the proofs assume."""

from types import SimpleNamespace

import numpy as np
import pytest
from helpers import close

from crosscheck import ManualSolver
from crosscheck.solvers import manual

ORIGIN, P1, P2 = np.random.default_rng(3).normal(size=(3, 2000, 3)) * 4e6
POLAR = np.random.default_rng(4).uniform(0, 3, size=(3, 2000))
LAYOUTS = {
    "reversed": lambda array: array[::-1].copy()[::-1],
    "reversed-in-every-axis": lambda array: np.flip(np.flip(array).copy()),
    "strided": lambda array: np.repeat(array, 3, axis=0)[::3],
    "by-columns": np.asfortranarray,
}


def results(origin, p1, p2, s, a12, z12):
    solver = ManualSolver()
    values = [*solver.to_geodetic(p1), *solver.to_geodetic(p1, formula=2)]
    values += [*solver.inverse(origin, p1, p2), solver.direct(origin, p1, s, a12, z12)]
    return np.hstack([np.reshape(value, (np.size(s), -1)) for value in values])


def as_with_avx512(function):
    """There, NumPy uses another routine if an argument runs backwards in memory."""

    def by_stride(*arguments):
        is_reversed = any(step < 0 for each in arguments for step in np.asarray(each).strides)
        return np.nextafter(function(*arguments), 0) if is_reversed else function(*arguments)

    return by_stride


@pytest.mark.parametrize("is_simulated", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_in_memory_changes_no_bit(monkeypatch, layout, is_simulated):
    if is_simulated:
        functions = {name: as_with_avx512(getattr(np, name)) for name in ("arctan2", "sin", "cos")}
        monkeypatch.setattr(manual, "np", SimpleNamespace(**vars(np) | functions))
    arrays = [ORIGIN, P1, P2, *POLAR]
    close(results(*map(LAYOUTS[layout], arrays)), results(*arrays), atol=0)


def test_a_line_alone_gets_the_same_bits_as_in_an_array():
    arrays = [array[:300] for array in (ORIGIN, P1, P2, *POLAR)]
    alone = [results(*row) for row in zip(*arrays, strict=True)]
    close(np.vstack(alone), results(*arrays), atol=0)
