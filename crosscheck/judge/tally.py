"""Who is right in a table of stations or variants, and by how much."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from crosscheck.judge.metric import nan_as_inf, spacing
from crosscheck.records import Floats, Integers, Mask
from crosscheck.stored import VERDICTS

_SHOWN_WHOLE = 40
"""A table of up to this number of rows fits a page and a figure."""

_SHOWN_WORST = 5
"""Of a longer table, this number of rows is shown for each side."""

_OFF = {"manual": ("manual-off", "both-off"), "pyproj": ("pyproj-off", "both-off")}

_QUANTILES = (0.5, 0.95, 0.99, 1)
"""The median, the 95th and 99th percentiles, and the maximum."""

Span = tuple[int, int] | None
"""The least and the greatest count; None if some row has none."""


@dataclass(frozen=True)
class Peak:
    """The largest magnitude of something, and where."""

    size: float
    name: str
    unflagged: float | None = None
    """If that row is flagged, the largest among those that are not."""


def peak_of(values: Floats, names: ArrayLike, flagged: Mask) -> Peak:
    """A value that is not a number counts as 0."""
    sizes = np.where(np.isnan(values), 0, abs(values))
    row = int(sizes.argmax())
    has_other_value = flagged[row] and not flagged.all()
    unflagged = float(sizes[~flagged].max()) if has_other_value else None
    return Peak(float(sizes[row]), str(np.asarray(names)[row]), unflagged)


@dataclass(frozen=True)
class Tally:
    """`kind` is `station` or `variant`. `shown` is all of `table` or, if it is long, its worst."""

    kind: str
    table: pd.DataFrame
    flagged: Mask
    """The rows that depend on an implausible position."""
    shown: pd.DataFrame
    verdicts: dict[str, int]
    off: dict[str, list[str]]
    """For `manual` and `pyproj`, the names at which it is off."""
    worst: dict[str, Peak]
    """For `manual` and `pyproj`, its largest error. Empty if no row is judged."""
    apart: Peak | None
    """The largest distance between the two sides."""
    spread: dict[str, list[float]]
    """For each column of errors: its median, 95th and 99th percentiles and maximum."""

    @property
    def judged(self) -> int:
        """The number of rows that have a verdict other than `undefined`."""
        return len(self.table) - self.verdicts["undefined"]

    def peak(self, values: Floats) -> Peak:
        """The largest of these values, of which each row has one. Undefined rows are left out."""
        judged = is_judged(self.table)
        return peak_of(
            values[judged], self.table[self.kind].to_numpy()[judged], self.flagged[judged]
        )


def is_judged(table: pd.DataFrame) -> Mask:
    """Which stations or variants have a verdict other than `undefined`."""
    return (table["verdict"] != "undefined").to_numpy()


def off_rows(
    table: pd.DataFrame, side: str, xyz: Floats, rows: Integers
) -> tuple[Integers, Floats]:
    """The rows at which this side is off, and the greatest spacing of doubles in each of them.

    `rows` has the places in `xyz` of each row's one point, or of its three.
    """
    off = np.flatnonzero(table["verdict"].isin(_OFF[side]))
    return off, spacing(xyz[rows[off]]).max(axis=1)


def span_of(counts: Floats | Integers) -> Span:
    """The least and the greatest count; None if there is none, or one is missing."""
    if counts.size == 0 or np.isnan(counts).any():
        return None
    return int(counts.min()), int(counts.max())


def span_in(table: pd.DataFrame, column: str) -> Span:
    """Of a column of counts, over the rows that are judged."""
    return span_of(table[column].to_numpy(float, na_value=np.nan)[is_judged(table)])


def joined(spans: list[Span]) -> Span:
    """The span of all their counts together."""
    return span_of(np.array([span or (np.nan, np.nan) for span in spans], dtype=float))


def tally(kind: str, table: pd.DataFrame, flagged: Mask | None = None) -> Tally:
    """Summarise a table. Undefined rows have no errors, and a missing error counts as infinite."""
    if flagged is None:
        flagged = np.zeros(len(table), dtype=bool)
    verdict, names = table["verdict"], table[kind]
    judged = is_judged(table)
    columns = [c for c in table.columns if c.endswith(("_vs_pyproj_m", "_error_m"))]
    peaks, spread = {}, {}
    if judged.any():
        judged_names = names.to_numpy()[judged]
        for name in columns:
            errors = nan_as_inf(table[name].to_numpy()[judged])
            peaks[name] = peak_of(errors, judged_names, flagged[judged])
            spread[name] = np.quantile(errors, _QUANTILES, method="higher").tolist()
    return Tally(
        kind=kind,
        table=table,
        flagged=flagged,
        shown=table if len(table) <= _SHOWN_WHOLE else worst_rows(table),
        verdicts={name: int(np.count_nonzero(verdict == name)) for name in VERDICTS},
        off={side: list(names[verdict.isin(off)]) for side, off in _OFF.items()},
        worst={side: peaks[f"{side}_error_m"] for side in _OFF if peaks},
        apart=peaks.get("manual_vs_pyproj_m"),
        spread=spread,
    )


def worst_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The manual's worst rows, and then those of pyproj's worst rows that are not among them.

    For each side, the rows at which it is off come first, and undefined rows last. A missing error
    counts as infinite.
    """
    places: list[int] = []
    for side, off in _OFF.items():
        errors = nan_as_inf(table[f"{side}_error_m"].to_numpy())
        holds = ~table["verdict"].isin(off).to_numpy()
        order = np.lexsort((-errors, holds, ~is_judged(table)))  # the last key sorts first
        places += order[:_SHOWN_WORST].tolist()
    return table.iloc[list(dict.fromkeys(places))]
