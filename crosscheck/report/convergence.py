"""How fast each formula converges, and how much sooner it could have stopped."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.judge.tally import Span, Tally


@dataclass(frozen=True)
class Convergence:
    """One formula over the stations that are defined.

    `steps` has a row for each i: how many stations computed Bᵢ, and their median and worst error.
    """

    formula: int
    steps: pd.DataFrame
    by_rule: Span
    for_millimetre: Span
    for_arcsecond: Span
    cycles: list[str]
    caps: list[str]


def convergence(stations: Tally, traces: list[pd.DataFrame], formula: int) -> Convergence:
    errors = defaultdict(list)
    for trace in traces:
        own = trace[(trace["formula"] == formula) & trace["error_m"].notna()]
        for step, group in own.groupby("iteration")["error_m"]:
            errors[step].append(group.to_numpy())
    joined = ((step, np.concatenate(parts)) for step, parts in errors.items())
    steps = pd.DataFrame(
        [(step, len(values), np.median(values), values.max()) for step, values in joined],
        columns=["iteration", "stations", "median", "worst"],
    ).sort_values("iteration")

    table = stations.table
    stops = table[f"stop_{formula}"][table["verdict"] != "undefined"]
    cycles, caps = (list(table["station"][stops.index[stops == stop]]) for stop in ("cycle", "cap"))
    by_rule, mm, arcsecond = (
        stations.span(f"{c}_{formula}") for c in ("iterations", "_mm", "_arcsec")
    )
    return Convergence(formula, steps, by_rule, mm, arcsecond, cycles, caps)
