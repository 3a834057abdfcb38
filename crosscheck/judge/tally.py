"""Who is right in a table of stations or variants, and by how much."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.judge.panel import MANUAL_OFF, PYPROJ_OFF
from crosscheck.records import Floats
from crosscheck.stored import VERDICTS

FEW = 40
WORST = 20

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
        return len(self.table) - self.verdicts["undefined"]

    def span(self, column: str) -> Span:
        return span_of(self.table[column][self.table["verdict"] != "undefined"].to_numpy(float))


def span_of(counts: Floats) -> Span:
    known = counts.size and not np.isnan(counts).any()
    return (int(counts.min()), int(counts.max())) if known else None


def tally(kind: str, table: pd.DataFrame) -> Tally:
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
            spread[name] = np.quantile(errors[name], [0.5, 0.95, 0.99, 1], method="higher").tolist()

    shown = table
    if len(table) > FEW:  # the manual is what is under test, so its failures come first
        size = (
            errors[["manual_error_m", "pyproj_error_m"]]
            .max(axis=1)
            .reindex(table.index, fill_value=-1)
        )
        shown = table.iloc[np.lexsort((-size, ~off["manual"]))[:WORST]]
    counts = {name: int((verdict == name).sum()) for name in VERDICTS}
    return Tally(
        kind, table, shown, counts, {s: list(names[m]) for s, m in off.items()}, worst, spread
    )
