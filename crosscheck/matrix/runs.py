"""The folders that `crosscheck report` wrote, on this machine or another."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.errors import InputError, printable
from crosscheck.judge.panel import Panel
from crosscheck.judge.pyproj_error import Excess, excesses
from crosscheck.records import Integers
from crosscheck.stored import FORMAT, VERDICTS, unguarded

_SHARED = "verdict manual_error_m pyproj_error_m"
_COLUMNS = {
    "station": f"""station {_SHARED} x_m y_m z_m lat_deg lon_deg height_m
        d_north_m d_east_m d_height_m iterations_1 iterations_2 stop_1 stop_2""",
    "variant": f"""variant {_SHARED} origin p1 p2 origin_iterations
        s_m a12_deg a21_deg z12_deg z21_deg
        x2_m y2_m z2_m xp1_m yp1_m zp1_m xp2_m yp2_m zp2_m pyproj_miss_m
        d_s_m d_a12_arcsec d_a21_arcsec d_z12_arcsec d_z21_arcsec
        d_xp1_m d_yp1_m d_zp1_m d_xp2_m d_yp2_m d_zp2_m""",
}
"""The columns that a comparison needs. A later release also stores pyproj's own values."""

_NAMES = ["station", "variant", "origin", "p1", "p2"]
_TEXT = (*_NAMES, "verdict", "stop_1", "stop_2")
"""The columns that hold no numbers."""

_DIGEST_DIGITS = 16
"""This number of digits of a SHA-256 distinguishes inputs, and fits a line."""

_LONGEST_PATH, _LONGEST_CAUSE = 500, 120
"""In characters, in a message. A damaged file must not flood the terminal."""


@dataclass(frozen=True)
class StoredRun:
    """`premises` is what runs must share to be compared; `tables` is by `station` and `variant`."""

    label: str
    premises: dict[str, str]
    versions: dict[str, str]
    platform: str
    holds: bool
    passes: bool
    """The run's own verdict; true if it was stored without one. `holds` covers only the manual."""
    tables: dict[str, pd.DataFrame]
    pyproj_excess: list[Excess]


def read_runs(folders: Sequence[Path]) -> list[StoredRun]:
    """Each run is labelled with its folder's name, and numbered if names repeat."""
    names = [folder.resolve().name for folder in folders]
    return [
        _read(folder, name if names.count(name) == 1 else f"{name} ({number})")
        for number, (folder, name) in enumerate(zip(folders, names, strict=True), 1)
    ]


def _read(folder: Path, label: str) -> StoredRun:
    """One folder: its `summary.json`, and the tables that it names."""
    with _damage_refused(folder / "summary.json"):
        summary = json.loads((folder / "summary.json").read_text("utf-8-sig"))
        if summary["format"] != FORMAT:
            raise InputError(
                f"{printable(str(folder), _LONGEST_PATH)}: the run has format "
                f"{summary['format']!r}, and this version reads format {FORMAT}. "
                "Upgrade crosscheck."
            )
        premises = _premises(summary)
        versions = {n: str(summary["versions"][n]) for n in ("python", "numpy", "pyproj", "proj")}
        platform, holds = str(summary["platform"]), bool(summary["holds"])
        passes, settings = bool(summary.get("passes", True)), summary["settings"]
        panel = Panel(Ellipsoid(settings["a_m"], settings["e2"]), settings["tolerance_m"])
        counts = {
            kind: +Counter(summary["verdicts"][f"{kind}s"])  # + drops the zeros
            for kind in _COLUMNS
            if f"{kind}s" in summary["inputs"]
        }
    tables = {kind: _table(folder / f"{kind}s.csv", kind, counts[kind]) for kind in counts}
    with _damage_refused(folder / "variants.csv"):
        rows = _rows_of_variants(tables)
    excess = excesses(tables["station"], tables.get("variant"), rows, panel)
    return StoredRun(label, premises, versions, platform, holds, passes, tables, excess)


def _rows_of_variants(tables: dict[str, pd.DataFrame]) -> Integers:
    """The places of each variant's A, P₁ and P₂ among the stations."""
    if "variant" not in tables:
        return np.empty((0, 3), dtype=int)
    row_of = {name: row for row, name in enumerate(tables["station"]["station"])}
    trios = tables["variant"][["origin", "p1", "p2"]].to_numpy()
    return np.array([[row_of[name] for name in trio] for trio in trios])


def _premises(summary: dict[str, Any]) -> dict[str, str]:
    """The settings and inputs of a run, in words."""
    settings, inputs = summary["settings"], summary["inputs"]
    return {
        "ellipsoid": f"a={settings['a_m']!r},e2={settings['e2']!r}",
        "tolerance": f"{settings['tolerance_m']!r} m",
        "errata": "applied" if settings["errata"] else "not applied",
        "stations": _digest(inputs["stations"]),
        "variants": _digest(inputs["variants"]) if "variants" in inputs else "none",
    }


def _digest(source: dict[str, Any]) -> str:
    """An input is known by its rows, whatever its file is called."""
    return f"rows with SHA-256 {source['rows_sha256'][:_DIGEST_DIGITS]}…"


def _table(path: Path, kind: str, verdicts: Counter[str]) -> pd.DataFrame:
    """A stored table, with every bit of its numbers. Its verdicts must be those of the summary."""
    with _damage_refused(path):
        cells = pd.read_csv(path, dtype=object, keep_default_na=False)
        needed = _COLUMNS[kind].split()
        cells = cells[needed + [f"pyproj_{n}" for n in needed if f"pyproj_{n}" in cells]]
        if Counter(cells["verdict"]) != verdicts or not verdicts.keys() <= set(VERDICTS):
            raise ValueError("its verdicts are not those of summary.json")
        if cells.isna().to_numpy().any() or cells.empty:
            raise ValueError("a row is cut short")
        numbers = {n: [float(c or "nan") for c in cells[n]] for n in cells if n not in _TEXT}
        for name in cells.columns.intersection(_NAMES):
            cells[name] = pd.Series(unguarded(list(cells[name])), dtype=object)
        return cells.assign(**{str(name): column for name, column in numbers.items()})


@contextmanager
def _damage_refused(path: Path) -> Iterator[None]:
    """Turn whatever goes wrong in reading this file into one message for the user."""
    remedy = "Give a folder as `crosscheck report` wrote it."
    place = printable(str(path), _LONGEST_PATH)
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{place}: cannot be read ({error.strerror}). {remedy}") from None
    except KeyError as error:
        raise InputError(f"{place}: an entry is missing ({error}). {remedy}") from None
    except (ValueError, TypeError, RecursionError) as error:
        cause = printable(str(error), _LONGEST_CAUSE)
        raise InputError(f"{place}: damaged ({cause}). {remedy}") from None
