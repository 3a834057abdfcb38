"""The values that a solver gets for a variant: the right ones, or those that a slip leads to."""

from typing import NamedTuple

import numpy as np

from crosscheck.dataset import Dataset
from crosscheck.judge.lines import polar_of
from crosscheck.records import Floats
from crosscheck.solvers.manual import Frame, Steps
from crosscheck.teaching.quantities import B, G, L


class Key(NamedTuple):
    """`values` are in the order of `QUANTITIES`. The rest is kept for further computations."""

    solver: Steps
    origin: Floats
    p1: Floats
    p2: Floats
    values: Floats

    @property
    def frame(self) -> Frame:
        lat, lon = np.radians(self.values[[B, L]])
        return Frame(self.origin, lat, lon, self.values[G].reshape(3, 3))


class AnswerKey:
    """The right key to each variant. It is computed when it is first needed."""

    def __init__(self, dataset: Dataset, manual: Steps) -> None:
        self._dataset = dataset
        self._manual = manual
        self._keys: dict[int, Key] = {}

    def of(self, variant: int) -> Key:
        if variant not in self._keys:
            points = self._dataset.stations.xyz[self._dataset.variants.rows[[variant]]]
            self._keys[variant] = solve(self._manual, points)[0]
        return self._keys[variant]


@np.errstate(all="ignore")
def solve(solver: Steps, points: Floats, latitude: Floats | None = None) -> list[Key]:
    """A key for each A, P₁ and P₂ in `points`, of shape (n, 3, 3).

    A `latitude`, in radians, takes the place of the one that the solver would find.
    """
    origin, p1, p2 = np.unstack(points, axis=1)
    frame = solver.frame(origin, p1)
    if latitude is not None:
        frame = frame._replace(B=latitude, G=solver.transition_matrix(latitude, frame.L))
    X, Y, Z = solver.split(frame.A)  # a slip may have moved the origin
    distance = solver.equatorial_distance(X, Y)
    line = solver.polar(solver.local(frame, p1), solver.local(frame, p2))
    offset = solver.offset(*map(solver.number, polar_of(line)))
    columns = [
        distance,
        _degrees(solver.first_approximation(distance, Z)),
        solver.prime_vertical(np.sin(frame.B)),
        _degrees(frame.B),
        _degrees(frame.L),
        solver.height(frame.B, distance, Z),
        frame.G.reshape(-1, 9),
        line.local1,
        line.local2,
        line.s,
        *map(_degrees, (line.a12, line.a21, line.z12, line.z21)),
        solver.geocentric(frame, line.local1 + offset),
    ]
    rows = zip(frame.A, p1, p2, np.column_stack(columns), strict=True)
    return [Key(solver, *row) for row in rows]


def _degrees(radians: Floats) -> Floats:
    """In doubles, even if a slip has worked in single precision."""
    return np.degrees(radians, dtype=np.float64)
