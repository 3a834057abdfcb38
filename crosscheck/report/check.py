"""All the checks of `crosscheck report`, gathered into one record."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.dataset import Dataset
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.errors import InputError
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.judge.points import BUILT_IN
from crosscheck.judge.tally import Peak, Tally, tally
from crosscheck.records import Advance
from crosscheck.report.audit import Audit, audit
from crosscheck.report.beyond import Nearby, Raised, nearby, raised
from crosscheck.report.candidates import Entrant, Method, check_methods, table_of
from crosscheck.report.causes import Causes, manuals_rounding, pyproj_causes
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
    stations: Tally
    variants: Tally
    coordinate_errors: dict[str, float]
    """The manual's largest error in `B`, in `L` and in `H`, in metres."""
    traces: list[pd.DataFrame]
    """Empty if the run keeps none."""
    convergence: list[Convergence]
    open_points: OpenPoints
    audit: Audit
    pyproj_causes: Causes
    rounding: float
    """The spacing of doubles where the manual is off, if that accounts for it; else 0."""
    differing: dict[str, list[DifferingValue]]
    """For `station` and `variant`."""
    proved: Proved
    raised: list[Raised]
    nearby: Nearby
    given: GivenCheck | None
    """None if the input gives no B, L or H."""
    methods: list[Method]
    """The manual's formulas, pyproj and the candidates; empty if there is no candidate."""

    @property
    def candidates(self) -> list[Method]:
        return self.methods[len(BUILT_IN) :]

    @property
    def tallies(self) -> list[Tally]:
        return [t for t in (self.stations, self.variants) if len(t.table)]

    @property
    def is_within_tolerance(self) -> bool:
        """Whether the manual is, wherever it is judged."""
        return not any(t.off["manual"] for t in self.tallies)

    @property
    def holds(self) -> bool:
        """Whether the manual is within the tolerance, and within its proved bound."""
        return self.is_within_tolerance and not self.proved.exceeded

    def passes(self, strict: bool) -> bool:
        """Whether the manual and every candidate hold; and, if `strict`, the given values agree."""
        if strict and self.given and not self.given.is_sound:
            return False
        return self.holds and all(candidate.holds for candidate in self.candidates)

    def worst(self, side: str) -> tuple[str, Peak]:
        """The largest error of `manual` or `pyproj`, after the kind of row that has it."""
        peaks = [(t.kind, t.worst[side]) for t in self.tallies if t.worst]
        return max(peaks, key=lambda pair: pair[1].size)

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
        if self.methods:
            tables["candidates"] = table_of(self.methods, self.dataset.stations.names)
        return tables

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
    dataset: Dataset, panel: Panel, traces: bool, advance: Advance, entrants: Sequence[Entrant] = ()
) -> Report:
    if not is_defined(dataset.stations.xyz, panel.ellipsoid).any():
        raise InputError(
            f"no station has a well-defined latitude on the ellipsoid {panel.ellipsoid.name}, "
            "so nothing can be judged. Check the ellipsoid."
        )
    results = check_stations(dataset.stations, panel, traces, advance)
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
        stations=stations,
        variants=variants,
        coordinate_errors=results.coordinate_errors,
        traces=results.traces.tables,
        convergence=[results.traces.convergence(stations, formula) for formula in (1, 2)],
        open_points=open_points(dataset, results.expected.values, flagged, panel, advance),
        audit=audit(dataset, results.table, panel),
        pyproj_causes=pyproj_causes(dataset, results.table, panel),
        rounding=manuals_rounding(dataset, results.table, lines),
        differing={t.kind: differing_values(dataset, t, panel) for t in (stations, variants)},
        proved=proved(results.table, lines, panel),
        raised=raised(results.table, panel),
        nearby=nearby(results.table, panel),
        given=given,
        methods=check_methods(table, entrants, panel) if entrants else [],
    )
