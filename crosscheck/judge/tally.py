"""Who is right in a table of stations or variants, and by how much."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.judge.panel import MANUAL_OFF, PYPROJ_OFF
from crosscheck.records import Floats
from crosscheck.stored import VERDICTS

_SHOWN_WHOLE = 40
"""A table of up to so many rows fits a page and a figure."""

_SHOWN_WORST = 20
"""Of a longer table, only so many rows are shown."""

_QUANTILES = (0.5, 0.95, 0.99, 1)
"""The median, the 95th and 99th percentiles, and the maximum."""

Span = tuple[int, int] | None
"""The least and the greatest count; None if some row has none."""


@dataclass(frozen=True)
class Peak:
    """The largest magnitude of something, and where."""

    size: float
    name: str


@dataclass(frozen=True)
class Tally:
    """`kind` is `station` or `variant`. `shown` is all of `table` or, if it is long, its worst."""

    kind: str
    table: pd.DataFrame
    shown: pd.DataFrame
    verdicts: dict[str, int]
    off: dict[str, list[str]]
    """For `manual` and `pyproj`, the names at which it is off."""
    worst: dict[str, Peak]
    spread: dict[str, list[float]]
    """For each column of errors: its median, 95th and 99th percentiles and maximum."""

    @property
    def judged(self) -> int:
        """The number of rows that have a verdict other than `undefined`."""
        return len(self.table) - self.verdicts["undefined"]

    def span(self, column: str) -> Span:
        """Of a column of counts, over the rows that are judged."""
        return span_of(self.table[column][self.table["verdict"] != "undefined"].to_numpy(float))


def span_of(counts: Floats) -> Span:
    """The least and the greatest count; None if there is none, or one is missing."""
    if counts.size == 0 or np.isnan(counts).any():
        return None
    return int(counts.min()), int(counts.max())


def tally(kind: str, table: pd.DataFrame) -> Tally:
    """Sum up a table. Undefined rows have no errors, and a missing error counts as infinite."""
    verdict, names = table["verdict"], table[kind]
    columns = [c for c in table.columns if c.endswith(("_vs_pyproj_m", "_error_m"))]
    errors = table.loc[verdict != "undefined", columns].fillna(np.inf)
    off = {"manual": verdict.isin(MANUAL_OFF), "pyproj": verdict.isin(PYPROJ_OFF)}
    worst, spread = {}, {}
    if len(errors):
        for side in off:
            column = errors[f"{side}_error_m"]
            worst[side] = Peak(float(column.max()), names[column.index].iloc[column.argmax()])
        for name in columns:
            spread[name] = np.quantile(errors[name], _QUANTILES, method="higher").tolist()
    return Tally(
        kind=kind,
        table=table,
        shown=_rows_to_show(table, errors),
        verdicts={name: int(np.count_nonzero(verdict == name)) for name in VERDICTS},
        off={side: list(names[is_off]) for side, is_off in off.items()},
        worst=worst,
        spread=spread,
    )


def _rows_to_show(table: pd.DataFrame, errors: pd.DataFrame) -> pd.DataFrame:
    """All of a short table, or the worst rows of a long one.

    The manual is what is under test, so its failures come first. Undefined rows come last.
    """
    if len(table) <= _SHOWN_WHOLE:
        return table
    larger_error = errors[["manual_error_m", "pyproj_error_m"]].max(axis=1)
    size = larger_error.reindex(table.index, fill_value=-np.inf)
    manual_holds = ~table["verdict"].isin(MANUAL_OFF)
    order = np.lexsort((-size, manual_holds))  # the last key sorts first
    return table.iloc[order[:_SHOWN_WORST]]
