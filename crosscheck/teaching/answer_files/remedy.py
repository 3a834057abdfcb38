"""Columns that look like answers and have no role, and the `--columns` that would place them."""

import numpy as np

from crosscheck.errors import InputError
from crosscheck.inputs.names import Directory
from crosscheck.inputs.tables import headers
from crosscheck.records import Floats, Integers
from crosscheck.teaching.answer_files import cells, headings
from crosscheck.teaching.answer_files.grid import Chosen, Grid
from crosscheck.teaching.answer_files.headings import VARIANT
from crosscheck.teaching.answers import IS_ANGLE, QUANTITIES, S


class Placer:
    """It goes by the values: `key` has each variant's right ones."""

    def __init__(self, grid: Grid, variants: Directory, key: Floats) -> None:
        self._grid, self._key = grid, key
        self._values = {
            index: np.array([(cells.value_of(c) or (np.nan,))[0] for c in grid.column(index)])
            for index in grid.spare
        }
        options = {
            index: np.array([_variant(c, variants) for c in grid.column(index)], int)
            for index in grid.columns.get(VARIANT) or grid.spare
        }
        options = {i: rows for i, rows in options.items() if (rows >= 0).any()}
        self.variant = max(
            options,
            key=lambda i: sum(
                (self._misses(j, options[i]) < 1e-4).any(axis=1).sum() for j in grid.spare
            ),
            default=None,
        )
        self._variants = (
            np.full(len(grid.rows), -1) if self.variant is None else options[self.variant]
        )

    def strays(self) -> list[int]:
        def is_stray(index: int) -> bool:
            column = self._grid.column(index)
            promised = headings.promises_answer(self._grid.headings[index])
            headed = promised and (abs(self._values[index]) >= 1).any()
            matched = (self._misses(index, self._variants) < 1e-4).any()
            return bool(headed or matched or any(map(cells.looks_like_answer, column)))

        return [index for index in self._grid.spare if index != self.variant and is_stray(index)]

    def hint(self, chosen: Chosen) -> str:
        """Each stray goes to a free quantity that it matches, or else to the next of its kind."""
        roles = {role: c + 1 if isinstance(c, int) else c for role, c in chosen.items()}
        roles = {
            role: c
            for role, c in roles.items()
            if role in self._grid.columns or headers.is_skip(role)
        }
        if VARIANT not in self._grid.columns and self.variant is not None:
            roles[VARIANT] = self.variant + 1
        strays = self.strays()
        misses = {
            i: np.fmin.reduce(self._misses(i, self._variants), 0, initial=np.inf) for i in strays
        }
        pairs = [(miss, i, at) for i in strays for at, miss in enumerate(misses[i]) if miss < 1e-4]
        pairs = sorted(pairs) + [(0, i, at) for i in strays for at in self._by_kind(i)]
        for _, index, at in pairs:
            is_free = QUANTITIES[at] not in (*roles, *self._grid.columns)
            if is_free and index + 1 not in roles.values():
                roles[QUANTITIES[at]] = index + 1
        roles |= {f"{headers.SKIP} {i}": i + 1 for i in strays if i + 1 not in roles.values()}
        ordered = sorted(roles.items(), key=lambda item: str(item[1]).zfill(9))
        return ",".join(f"{headings.for_shell(r.partition(' ')[0])}={c}" for r, c in ordered)

    def _by_kind(self, index: int) -> list[int]:
        """The results first. A second column under a known heading can only be passed over."""
        sizes = abs(self._values[index])
        if np.isnan(sizes).all() or headings.role_of(self._grid.headings[index]) in QUANTITIES:
            return []
        is_angle = np.nanmedian(sizes) <= 360
        return [at for at in np.roll(range(len(QUANTITIES)), -S) if IS_ANGLE[at] == is_angle]

    def _misses(self, index: int, variants: Integers) -> Floats:
        """Relative, for each row and quantity."""
        expected = np.where(variants[:, None] >= 0, self._key[variants], np.nan)
        return np.asarray(abs(self._values[index][:, None] - expected) / (abs(expected) + 1))


def _variant(cell: str, variants: Directory) -> int:
    try:
        return cells.read_variant(cell, variants) if cell in variants or len(cell) < 20 else -1
    except InputError:
        return -1
