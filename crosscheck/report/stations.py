"""Geocentric to geodetic, station by station, through all three solvers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.dataset import Stations
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.judge.ground import implausible
from crosscheck.judge.metric import Truth
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.records import Advance, Floats, Integers
from crosscheck.solvers.stop_rule import Stop
from crosscheck.stored import VERDICTS

STOPS = [stop.name.lower() for stop in Stop]
_CHUNK = 32768


@dataclass(frozen=True)
class StationResults:
    """A row for each station, and in `traces` a row for each Bᵢ, a chunk of stations at a time."""

    table: pd.DataFrame
    traces: list[pd.DataFrame]


@np.errstate(all="ignore")
def check_stations(stations: Stations, panel: Panel, advance: Advance) -> StationResults:
    tables, traces = [], []
    for start in range(0, len(stations.names), _CHUNK):
        table, trace = _check(stations.xyz[start : start + _CHUNK], panel)
        trace["row"] += start
        tables.append(table)
        traces.append(trace)
        advance(len(table))
    table = pd.concat(tables, ignore_index=True)
    table.insert(0, "station", pd.Series(stations.names, dtype=object))
    return StationResults(table, traces)


def _check(xyz: Floats, panel: Panel) -> tuple[pd.DataFrame, pd.DataFrame]:
    defined = is_defined(xyz, panel.ellipsoid)
    truth = Truth(xyz, panel.referee.to_geodetic(xyz), panel.ellipsoid)
    runs = [panel.manual.latitude(xyz, formula=formula, trace=True) for formula in (1, 2)]
    first, second = (panel.manual.complete(xyz, run.lat) for run in runs)
    proj = panel.proj.to_geodetic(xyz)

    manual_error = np.maximum(truth.error(first), truth.error(second))
    pyproj_error = truth.error(proj)
    capped = (runs[0].stop == Stop.CAP) | (runs[1].stop == Stop.CAP)
    verdicts = panel.verdicts(manual_error, pyproj_error, capped, defined)
    north, east, up = truth.difference(first, proj)
    flags = np.where(defined, implausible(truth.rounded.height), 2)

    def known(values: Floats) -> Floats:
        return np.where(defined, np.asarray(values, dtype=float), np.nan)

    table = pd.DataFrame(
        {
            **dict(zip(("x_m", "y_m", "z_m"), xyz.T, strict=True)),
            "lat_deg": np.degrees(known(first.lat)),
            "lon_deg": np.degrees(known(first.lon)),
            "height_m": known(first.height),
            **{f"iterations_{n}": run.iterations for n, run in enumerate(runs, 1)},
            **{f"stop_{n}": labels(run.stop, STOPS) for n, run in enumerate(runs, 1)},
            "manual_vs_pyproj_m": known(np.sqrt(north**2 + east**2 + up**2)),
            "manual_error_m": known(manual_error),
            "pyproj_error_m": known(pyproj_error),
            "verdict": labels(verdicts, VERDICTS),
            "flags": labels(flags, ("", "implausible-height", "near-centre")),
            "d_north_m": known(north),
            "d_east_m": known(east),
            "d_height_m": known(up),
            "referee_height_m": known(truth.rounded.height),
        }
    )
    # Not written out: what the report needs in order to say why pyproj is off, and how soon
    # the iteration could have stopped.
    bowring = _one_bowring_step(xyz, panel.ellipsoid)
    table["_as_bowring"] = (abs(proj.lat - bowring) < 1e-15) & (
        abs(truth.north(proj.lat)) > 0.1 * pyproj_error
    )
    traces = []
    for n, run in enumerate(runs, 1):
        assert run.trace is not None
        errors = known(abs(truth.north(run.trace)))
        table[f"_mm_{n}"] = _needed(errors, 1e-3, run.iterations)
        table[f"_arcsec_{n}"] = _needed(
            errors / truth.north_scale, 1e-4 * ARCSECOND_RAD, run.iterations
        )
        traces.append(_long(n, run.trace, errors, run.iterations))
    return table, pd.concat(traces).sort_values("row", kind="stable", ignore_index=True)


def labels(codes: Integers, names: "list[str] | tuple[str, ...]") -> "pd.Categorical[str]":
    return pd.Categorical.from_codes(codes, pd.Index(names))


def _one_bowring_step(xyz: Floats, ellipsoid: Ellipsoid) -> Floats:
    """Bowring's latitude without iteration: evidence for the cause of pyproj's error."""
    a, e2 = ellipsoid.a, float(ellipsoid.e2)
    d, z, ratio = np.hypot(xyz[:, 0], xyz[:, 1]), xyz[:, 2], np.sqrt(1 - e2)
    beta = np.arctan2(z, d * ratio)
    return np.asarray(
        np.arctan2(z + a * e2 / ratio * np.sin(beta) ** 3, d - a * e2 * np.cos(beta) ** 3)
    )


def _needed(errors: Floats, limit: float, iterations: Integers) -> Floats:
    """The first i from which Bᵢ stays within the limit; NaN if there is none."""
    steps = np.arange(len(errors))[:, None]
    last_miss = np.where(~(errors <= limit) & (steps <= iterations), steps, -1).max(axis=0)
    return np.where(last_miss < iterations, last_miss + 1, np.nan).astype(np.float32)


def _long(formula: int, trace: Floats, errors: Floats, iterations: Integers) -> pd.DataFrame:
    row, step = np.nonzero(np.arange(len(trace)) <= iterations[:, None])
    return pd.DataFrame(
        {
            "row": row.astype(np.int32),
            "formula": np.int8(formula),
            "iteration": step.astype(np.int8),
            "lat_rad": trace[step, row].astype(float),
            "error_m": errors[step, row],
        }
    )
