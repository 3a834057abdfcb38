"""The table of variants: each one's results, differences and verdict."""

import numpy as np
import pandas as pd

from crosscheck.angles import ARCSECOND_RAD
from crosscheck.dataset import Dataset
from crosscheck.judge.chunks import Columns, in_chunks
from crosscheck.judge.lines import Ends, ends_of, polar_of, solve_lines
from crosscheck.judge.metric import ANGLES, gap, line_distance, line_gaps
from crosscheck.judge.panel import Panel, is_defined
from crosscheck.records import Advance, Floats, Inverse, Mask
from crosscheck.report.stations import labels
from crosscheck.stored import VERDICTS

# A flag's place here is its bit in a row's code.
_FLAGS = ("zero-length", "vertical", "uses-flagged-station")
_SPELLINGS = [" ".join(f for bit, f in enumerate(_FLAGS) if code >> bit & 1) for code in range(8)]


@np.errstate(all="ignore")
def check_variants(dataset: Dataset, flagged: Mask, panel: Panel, advance: Advance) -> pd.DataFrame:
    """A row for each variant. `flagged` marks the implausible stations."""
    rows, names = dataset.variants.rows, np.array(dataset.stations.names, dtype=object)
    uses_flagged = dataset.variants.using(flagged)
    columns = in_chunks(
        np.argsort(rows[:, 0], kind="stable"),  # each origin in a chunk costs PROJ a transformer
        lambda part: _check(
            ends_of(dataset.stations.xyz, rows[part]),
            uses_flagged[part],
            panel,
        ),
        advance,
    )
    given = {"variant": dataset.variants.names}
    given |= zip(("origin", "p1", "p2"), names[rows].T, strict=True)
    texts = {role: pd.Series(column, dtype=object) for role, column in given.items()}
    table = pd.DataFrame({**texts, **columns}, copy=False)
    table["verdict"] = labels(columns["verdict"], VERDICTS)
    table["flags"] = labels(columns["flags"], _SPELLINGS)
    return table


@np.errstate(all="ignore")
def angle_differences(table: pd.DataFrame) -> tuple[Floats, Floats]:
    """Of the azimuths and of the zenith distances: how far the larger one moves the line's end."""

    def larger(*columns: str) -> Floats:
        one, other = (table[column].to_numpy() for column in columns)
        return np.where(abs(other) > abs(one), other, one) * ARCSECOND_RAD

    s = table["s_m"].to_numpy()
    level = s * np.sin(np.radians(table["z12_deg"].to_numpy()))
    return larger("d_a12_arcsec", "d_a21_arcsec") * level, larger(
        "d_z12_arcsec", "d_z21_arcsec"
    ) * s


def _check(ends: Ends, flagged: Mask, panel: Panel) -> Columns:
    lines, defined = solve_lines(ends, panel), is_defined(ends[0], panel.ellipsoid)
    manual, gaps = lines.manual, line_gaps(lines.manual, lines.proj)
    apart = gap(lines.manual_p2, lines.proj_p2)
    verdicts = panel.verdicts(lines.manual_error, lines.pyproj_error, lines.capped, defined)
    empty = np.isnan(lines.true.z12.high) & defined
    vertical = np.isnan(lines.true.a12.high) & defined & ~empty

    def known(columns: dict[str, Floats]) -> dict[str, Floats]:
        return {n: np.where(defined, v.astype(float), np.nan) for n, v in columns.items()}

    def axes(pattern: str, vectors: Floats) -> dict[str, Floats]:
        return {pattern.format(axis): vectors[:, i] for i, axis in enumerate("xyz")}

    def values(prefix: str, line: Inverse, p2: Floats) -> dict[str, Floats]:
        columns = {"s_m": line.s}
        for name in ANGLES:
            undefined = np.isnan(getattr(lines.true, name).high)
            columns[f"{name}_deg"] = np.where(undefined, np.nan, np.degrees(getattr(line, name)))
        columns |= axes("{}2_m", p2)
        return {prefix + name: column for name, column in columns.items()}

    results = {
        **values("", manual, lines.manual_p2),
        "manual_vs_pyproj_m": line_distance(manual, lines.proj, lines.true, apart),
        "manual_error_m": lines.manual_error,
        "pyproj_error_m": lines.pyproj_error,
    }
    details = {
        **axes("{}p1_m", manual.local1),
        **axes("{}p2_m", manual.local2),
        "d_s_m": gaps["s"],
        **{f"d_{name}_arcsec": gaps[name] / ARCSECOND_RAD for name in ANGLES},
        **axes("d_{}p1_m", gaps["local1"]),
        **axes("d_{}p2_m", gaps["local2"]),
        "d_local_m": np.linalg.norm([gaps["local1"], gaps["local2"]], axis=-1).max(axis=0),
        "d_direct_m": np.linalg.norm(apart, axis=-1),
        "manual_miss_m": np.linalg.norm(gap(lines.manual_p2, lines.true_p2), axis=-1),
        "pyproj_miss_m": np.linalg.norm(gap(lines.proj_p2, lines.true_p2), axis=-1),
        **values("pyproj_", lines.proj, lines.proj_p2),
    }
    origin, p1, p2 = ends
    round_trip = panel.manual.direct(origin, p1, *polar_of(manual))  # the manual's own exercise
    details["proved_bound_m"] = lines.proved_bound
    details["closure_m"] = np.linalg.norm(round_trip - p2, axis=-1)
    return {
        **known(results),
        "verdict": verdicts,
        "flags": np.packbits([empty, vertical, flagged], axis=0, bitorder="little")[0],
        "origin_iterations": lines.iterations,
        **known(details),
    }
