"""What the readers hand to the checks."""

from dataclasses import dataclass, field

from crosscheck.records import Floats, Integers


@dataclass(frozen=True)
class Provenance:
    """An input file's name (never its folder), and the SHA-256 of its bytes and of its rows.

    The second hash is blind to line ends, encoding and layout: equal rows give equal hashes.
    """

    file: str
    sha256: str
    rows_sha256: str


@dataclass(frozen=True)
class Stations:
    """Unique names, and geocentric coordinates of shape (n, 3)."""

    names: list[str]
    xyz: Floats


@dataclass(frozen=True)
class Variants:
    """Unique names, and each variant's A, P₁ and P₂ as station rows, of shape (n, 3)."""

    names: list[str]
    rows: Integers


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

    def other_reading(self) -> Floats:
        """The coordinates with the errata undone if they are applied, and applied if not."""
        xyz = self.stations.xyz.copy()
        for erratum in self.errata:
            xyz[erratum.row, erratum.axis] = (
                erratum.printed if self.corrected else erratum.corrected
            )
        return xyz
