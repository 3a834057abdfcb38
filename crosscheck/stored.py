"""A run of `crosscheck report` as its folder holds it."""

from dataclasses import dataclass

import pandas as pd

FORMAT = 1
"""The version of `summary.json`, and of the CSV columns beside it."""

VERDICTS = ("agree", "pyproj-off", "manual-off", "both-off", "undefined")


@dataclass(frozen=True)
class StoredRun:
    """`premises` is what runs must share to be compared; `tables` is by `station` and `variant`."""

    label: str
    premises: dict[str, str]
    versions: dict[str, str]
    platform: str
    tables: dict[str, pd.DataFrame]
