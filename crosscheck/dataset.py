"""The records that the readers pass to the checks."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.dtypes import StringDType
from numpy.typing import NDArray

from crosscheck.records import Floats, Integers, Mask

GIVEN_ROLES = ("lat", "lon", "height")


@dataclass(frozen=True)
class Provenance:
    """An input file's name (never its folder), and the SHA-256 of its bytes and of its rows.

    The second hash ignores line ends, encoding and layout: equal rows give equal hashes.
    """

    file: str
    sha256: str
    rows_sha256: str


@dataclass(frozen=True)
class Given:
    """The B, L and H that the input gives for each station, of shape (n, 3)."""

    has_column: Mask
    """Whether the station's table has a column for the value, even an empty one."""
    texts: NDArray[Any]
    """As typed, in NumPy's compact strings. A DataFrame's numbers may have none: see `text`."""
    values: Floats
    """In degrees and metres; NaN where none is given, or it cannot be read."""
    digits: Floats
    """The precision that is required of each value. For text, it is one unit of the last digit."""
    own_digits: Floats
    """One unit of each value's own last digit, whatever the rest of its column has."""
    units: NDArray[np.object_]
    """The unit in each value's heading."""
    xyz_digits: Floats
    """The same as `digits` for X, Y and Z, in metres."""
    is_ellipsoidal: Mask
    """For each station, whether the heading of its H calls it ellipsoidal."""
    table_sizes: Integers
    """The number of rows of each table. A value's digits are compared within its own table."""

    @classmethod
    def none(cls, rows: int) -> "Given":
        shape = (rows, 3)
        texts, nans = np.zeros(shape, StringDType()), np.full(shape, np.nan)
        units = np.full(shape, "", dtype=object)
        return cls(
            has_column=np.zeros(shape, bool),
            texts=texts,
            values=nans,
            digits=nans.copy(),
            own_digits=nans.copy(),
            units=units,
            xyz_digits=np.zeros(shape),
            is_ellipsoidal=np.zeros(rows, bool),
            table_sizes=np.array([rows]),
        )

    @property
    def is_filled(self) -> Mask:
        return np.asarray((self.texts != "") | ~np.isnan(self.values))

    def text(self, row: int, column: int) -> str:
        """A value as the user wrote it."""
        value, digit = self.values[row, column], self.own_digits[row, column]
        if self.texts[row, column] or np.isnan(value):
            return str(self.texts[row, column])
        return np.format_float_positional(value, max(round(-np.log10(digit)), 0), trim="-")

    @classmethod
    def joined(cls, parts: list[tuple["Given | None", int]]) -> "Given | None":
        """Several tables' values, one below another. Each comes with its number of rows."""
        if all(given is None for given, _ in parts):
            return None
        filled = [given or cls.none(rows) for given, rows in parts]
        if len(filled) == 1:
            return filled[0]
        return cls(*(np.concatenate([getattr(g, f.name) for g in filled]) for f in fields(cls)))


def at_most_median(digits: Floats) -> Floats:
    """These last digits of one column, none coarser than what half of its numbers have."""
    if np.isnan(digits).all():
        return digits
    return np.minimum(digits, np.nanquantile(digits, 0.5, method="lower"))


@dataclass(frozen=True)
class Stations:
    """Unique names, and geocentric coordinates of shape (n, 3)."""

    names: list[str]
    xyz: Floats
    given: Given | None = None
    unchecked: list[str] = field(default_factory=list)
    """The headings of the columns that are headed as B, L or H, and could not be checked."""
    without_position: list[str] = field(default_factory=list)
    """The rows that give a B, L or H and no X, Y, Z, each by its name or its line."""


@dataclass(frozen=True)
class Variants:
    """Unique names, and each variant's A, P₁ and P₂ as station rows, of shape (n, 3)."""

    names: list[str]
    rows: Integers

    def using(self, stations: Mask) -> Mask:
        """Which variants have one of these stations for A, P₁ or P₂."""
        return np.asarray(stations[self.rows].any(axis=1))


@dataclass(frozen=True)
class Erratum:
    """A misprinted coordinate that occurs in the input. Axes 0, 1, 2 are X, Y, Z."""

    row: int
    axis: int
    printed: float
    corrected: float
    source: str


@dataclass(frozen=True)
class Dataset:
    """The input of a run. `corrected` says whether `errata` are applied to `stations`."""

    stations: Stations
    variants: Variants
    errata: list[Erratum] = field(default_factory=list)
    corrected: bool = False
    provenance: dict[str, Provenance] = field(default_factory=dict)
    readings: list[str] = field(default_factory=list)
    """How each input was read, in a line of plain text. It holds the user's words, unescaped."""
    has_own_stations: bool = True
    """False for the manual's table."""

    def other_reading(self) -> Floats:
        """The coordinates with the errata removed if they are applied, and applied if not."""
        xyz = self.stations.xyz.copy()
        for erratum in self.errata:
            xyz[erratum.row, erratum.axis] = (
                erratum.printed if self.corrected else erratum.corrected
            )
        return xyz
