"""All the checks of `crosscheck report`, gathered into one record."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.errors import InputError
from crosscheck.judge.panel import PYPROJ_OFF, Panel, is_defined
from crosscheck.judge.tally import Tally, tally
from crosscheck.records import Advance
from crosscheck.report.audit import Audit, audit
from crosscheck.report.convergence import Convergence, convergence
from crosscheck.report.open_points import OpenPoints, open_points
from crosscheck.report.stations import check_stations
from crosscheck.report.variants import check_variants

_BY_THE_AXIS_M = 100.0


@dataclass(frozen=True)
class Report:
    dataset: Dataset
    ellipsoid: Ellipsoid
    tolerance: float
    stations: Tally
    variants: Tally
    traces: list[pd.DataFrame]
    convergence: list[Convergence]
    open_points: OpenPoints
    audit: Audit
    pyproj_causes: dict[str, int]
    """How many of the stations where pyproj is off fit `bowring`, or lie by the `axis`."""

    @property
    def tallies(self) -> list[Tally]:
        return [t for t in (self.stations, self.variants) if len(t.table)]

    @property
    def holds(self) -> bool:
        """Whether the manual is within the tolerance wherever it is judged."""
        return not any(t.off["manual"] for t in self.tallies)


def steps(dataset: Dataset) -> int:
    """What `check` will advance by: each row once to judge it, and once for the open points."""
    return 2 * (len(dataset.stations.names) + len(dataset.variants.names))


def check(dataset: Dataset, panel: Panel, advance: Advance = lambda _: None) -> Report:
    if not is_defined(dataset.stations.xyz, panel.ellipsoid).any():
        raise InputError(
            f"no station has a well-defined latitude on the ellipsoid {panel.ellipsoid.name}, "
            "so nothing can be judged. Check the ellipsoid."
        )
    results = check_stations(dataset.stations, panel, advance)
    stations = results.table
    variants = check_variants(dataset, (stations["flags"] != "").to_numpy(), panel)
    advance(len(variants))
    points = open_points(dataset, panel)
    advance(len(stations) + len(variants))
    off, bowring = stations["verdict"].isin(PYPROJ_OFF), stations["_as_bowring"]
    by_axis = np.hypot(stations["x_m"], stations["y_m"]) < _BY_THE_AXIS_M
    counted = tally("station", stations)
    return Report(
        dataset,
        panel.ellipsoid,
        panel.tolerance,
        counted,
        tally("variant", variants),
        results.traces,
        [convergence(counted, results.traces, formula) for formula in (1, 2)],
        points,
        audit(dataset, stations, panel),
        {"bowring": int((off & bowring).sum()), "axis": int((off & ~bowring & by_axis).sum())},
    )
