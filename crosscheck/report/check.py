"""All the checks of `crosscheck report`, gathered into one record."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.errors import InputError
from crosscheck.judge.metric import ROUNDING
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.judge.pyproj_error import Excess, excesses
from crosscheck.judge.tally import Tally, off_rows, tally
from crosscheck.records import Advance
from crosscheck.report.audit import Audit, audit
from crosscheck.report.beyond import Nearby, Raised, nearby, raised
from crosscheck.report.candidate_inputs import Solved
from crosscheck.report.candidate_tables import candidate_tables
from crosscheck.report.candidates import Entrant, Judging, Method
from crosscheck.report.convergence import Convergence
from crosscheck.report.differing_digits import DifferingValue, differing_values
from crosscheck.report.given import GivenCheck, check_given
from crosscheck.report.open_points import OpenPoints, open_points
from crosscheck.report.proved import Proved, proved
from crosscheck.report.stations import check_stations
from crosscheck.report.variants import check_variants


@dataclass(frozen=True)
class Report:
    dataset: Dataset
    ellipsoid: Ellipsoid
    tolerance: float
    strict: bool
    """Whether anything that was not checked fails the run."""
    stations: Tally
    variants: Tally
    coordinate_errors: dict[str, float]
    """The manual's largest error in `B`, in `L` and in `H`, in metres."""
    traces: list[pd.DataFrame]
    """Empty if the run keeps none."""
    convergence: list[Convergence]
    open_points: OpenPoints
    audit: Audit
    pyproj_excess: list[Excess]
    """Where pyproj is beyond its expected error, for stations and for variants."""
    rounding: dict[str, float]
    """For `manual` and `pyproj`: the spacing of doubles where it is off, if that is why; else 0."""
    differing: dict[str, list[DifferingValue]]
    """For `station` and `variant`."""
    proved: Proved
    raised: list[Raised]
    nearby: Nearby
    given: GivenCheck | None
    """None if the input gives no B, L or H."""
    methods: list[Method]
    """The candidates. The manual and pyproj come first, if any candidate is judged at stations."""

    @property
    def candidates(self) -> list[Method]:
        return [method for method in self.methods if method.candidate]

    @property
    def tallies(self) -> list[Tally]:
        return [t for t in (self.stations, self.variants) if len(t.table)]

    @property
    def is_within_tolerance(self) -> bool:
        """Whether the manual is, wherever it is judged."""
        return not any(t.off["manual"] for t in self.tallies)

    @property
    def holds(self) -> bool:
        """Whether the manual is within the tolerance and its proved bound at every row.

        This is `holds` of `summary.json`. The verdict on the whole run is `verdict.passes`.
        """
        return self.is_within_tolerance and not self.proved.exceeded

    @property
    def is_beyond_bound_when_raised(self) -> bool:
        return any(row.is_beyond_bound for row in self.raised)

    @property
    def is_capped(self) -> bool:
        """Whether either formula fails to converge at some station."""
        return any(run.caps for run in self.convergence)

    @property
    def manual_side(self) -> str:
        """What to blame. If B and L are within the tolerance, it is not the manual alone."""
        own = math.hypot(self.coordinate_errors["B"], self.coordinate_errors["L"])
        is_by_h = self.stations.off["manual"] and own <= self.tolerance
        if is_by_h and not self.is_capped and not self.variants.off["manual"]:
            return "manual with our H"
        return "manual"

    @property
    def is_pyproj_off_only_where_flagged(self) -> bool:
        """Whether it holds on the rows that are not flagged, and there are such rows."""
        peaks = [t.worst["pyproj"] for t in self.tallies if t.off["pyproj"]]
        return all(p.unflagged is not None and p.unflagged <= self.tolerance for p in peaks)

    @property
    def is_pyproj_off_only_by_misprints(self) -> bool:
        """Whether it is off only at stations that have an erratum, and holds with that applied."""
        corrected = {c.name for c in self.audit.corrections if c.pyproj_error <= self.tolerance}
        return set(self.stations.off["pyproj"]) <= corrected and not self.variants.off["pyproj"]

    def tables(self) -> dict[str, Iterable[pd.DataFrame]]:
        """The content of the CSV files, by their names. A long table comes in parts."""
        tables: dict[str, Iterable[pd.DataFrame]] = {f"{t.kind}s": [t.table] for t in self.tallies}
        if self.traces:
            tables["iterations"] = map(self._with_names, self.traces)
        return tables | candidate_tables(self.methods)

    def _with_names(self, trace: pd.DataFrame) -> pd.DataFrame:
        named = trace.drop(columns="row")
        names = self.stations.table["station"].to_numpy()[trace["row"]]
        named.insert(0, "station", pd.Series(names, dtype=object))
        named.insert(3, "lat_deg", np.degrees(trace["lat_rad"]))
        return named


def steps(dataset: Dataset) -> int:
    """What `check` will advance by: each row once to judge it, and once for the open points."""
    return 2 * (len(dataset.stations.names) + len(dataset.variants.names))


def check(
    dataset: Dataset,
    panel: Panel,
    traces: bool,
    advance: Advance,
    entrants: Sequence[Entrant] = (),
    strict: bool = False,
) -> Report:
    if not is_defined(dataset.stations.xyz, panel.ellipsoid).any():
        raise InputError(
            f"no station has a well-defined latitude on the ellipsoid {panel.ellipsoid.name}, "
            "so nothing can be judged. Check the ellipsoid."
        )
    solved = Solved(dataset.stations.xyz) if entrants else None
    results = check_stations(dataset.stations, panel, traces, advance, solved)
    given = check_given(dataset.stations, results.expected, panel)
    flagged = (results.table["flags"] != "").to_numpy()
    table = results.with_given(given.columns) if given else results.table
    stations = tally("station", table, flagged)
    lines = check_variants(dataset, flagged, panel, advance)
    variants = tally("variant", lines, dataset.variants.using(flagged))
    return Report(
        dataset=dataset,
        ellipsoid=panel.ellipsoid,
        tolerance=panel.tolerance,
        strict=strict,
        stations=stations,
        variants=variants,
        coordinate_errors=results.coordinate_errors,
        traces=results.traces,
        convergence=results.convergence,
        open_points=open_points(dataset, results.expected.values, flagged, panel, advance),
        audit=audit(dataset, results.table, panel),
        pyproj_excess=excesses(results.table, lines, dataset.variants.rows, panel),
        rounding={
            side: _rounding(dataset, results.table, lines, side) for side in ("manual", "pyproj")
        },
        differing={t.kind: differing_values(dataset, t, panel) for t in (stations, variants)},
        proved=proved(results.table, lines, panel),
        raised=raised(results.table, panel),
        nearby=nearby(results.table, panel),
        given=given,
        methods=Judging(dataset, stations, variants, solved, panel).methods(entrants)
        if solved
        else [],
    )


def _rounding(dataset: Dataset, stations: pd.DataFrame, variants: pd.DataFrame, side: str) -> float:
    """The greatest spacing of doubles where this side is off, if that is all rounding; else 0."""
    greatest = 0.0
    for table, rows in (
        (stations, np.arange(len(stations))[:, None]),
        (variants, dataset.variants.rows),
    ):
        off, gaps = off_rows(table, side, dataset.stations.xyz, rows)
        if not (table[f"{side}_error_m"].to_numpy()[off] <= ROUNDING * gaps).all():
            return 0.0
        greatest = max(greatest, float(gaps.max(initial=0)))
    return greatest
