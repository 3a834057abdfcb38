"""The positions that a station reader collects, and the checks that all formats share."""

import unicodedata
from array import array
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from crosscheck.dataset import Given
from crosscheck.ellipsoid import CORE_M, MANUAL, REACH_M
from crosscheck.errors import quoted
from crosscheck.inputs import how_read
from crosscheck.inputs.plausibility import has_height
from crosscheck.inputs.source import NoPositions, Source
from crosscheck.records import Floats


class Positions:
    """Rows in file order. A tag (solution, epoch…) distinguishes the rows of a repeated name."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.names: list[str] = []
        self.tags: list[str] = []
        self._lines, self._xyz = array("q"), array("d")
        self._missing = 0
        self._sheets = {0: source}
        """The source that names the sheet, by the first row from that sheet."""
        self.highest_number = 0
        """The highest number that was given to a row because its table has no names."""
        self.given: list[tuple[Given | None, int]] = []
        """For each table, its given B, L, H and its number of rows."""
        self.unchecked: list[str] = []
        self.without_position: list[str] = []

    def add(self, line: int, name: str, tag: str, xyz: Iterable[float]) -> None:
        """Add a position from a geodetic format, where zeros or nines mean "missing"."""
        point = list(xyz)
        if not any(point) or any(map(_is_all_nines, point)):
            self._missing += 1
            self._source.how_read.leave_out("missing position(s)", 1, self._source.place(line))
            return
        self._source.require_decoded(line, [name])
        if not self.names:
            values = {"name": quoted(name), **how_read.point(point)}
            self._source.how_read.add(self._source.place(line), values, {})
        self._lines.append(line)
        self.names.append(unicodedata.normalize("NFC", name))
        self.tags.append(tag)
        self._xyz.extend(point)
        self._source.limit_rows(len(self.names))

    def extend(
        self,
        sheet: Source,
        lines: Iterable[int],
        names: list[str],
        tags: Iterable[str],
        xyz: Floats,
        given: Given | None,
    ) -> None:
        """Add the rows of a table."""
        self._sheets[len(self.names)] = sheet
        self.given.append((given, len(names)))
        self._lines.extend(lines)
        self.names += map(partial(unicodedata.normalize, "NFC"), names)
        self.tags += tags
        self._xyz.frombytes(xyz.tobytes())
        self._source.limit_rows(len(self.names))

    def finish(self) -> Floats:
        """The coordinates, if they pass the checks."""
        self._source.raise_faults()
        if self._missing and not self.names:
            cause = "it gives no position, only zeros or nines, which mean missing"
            raise NoPositions(self._source.label, cause, "Give a file that has one")
        if self._missing:
            cause = f"{self._missing} position(s) are marked as missing, by zeros or nines"
            self._source.notice(f"{cause}; they are left out.")
        if not self.names:
            self._source.refuse("the file holds no positions. Check that it is complete.")
        xyz = np.array(self._xyz).reshape(-1, 3)
        radius = np.linalg.norm(xyz.clip(-2 * REACH_M, 2 * REACH_M), axis=1)
        for row in np.flatnonzero(radius > REACH_M).tolist():
            cause = f"{quoted(self.names[row])} is beyond the limit of 1e9 m from the centre"
            self._sheet_of(row).fault(
                self._lines[row], f"{cause}. Check its decimal mark and its unit."
            )
        if (radius < CORE_M).all():
            like = ""
            if (abs(xyz[:, :2]) <= 360).all() and xyz.any():
                like = ": they look like degrees of latitude and longitude"
            elif has_height(xyz * 1e3, MANUAL).mean() >= 0.5:
                like = ": they look like kilometres"
            cause = f"all points lie within 100 km of the Earth's centre{like}"
            self._sheet_of(0).refuse(f"{cause}. Give geocentric X, Y, Z in metres.", self._lines[0])
        self._source.raise_faults()
        if central := np.flatnonzero(radius < CORE_M).tolist():
            cause = f"{len(central)} row(s) lie within 100 km of the Earth's centre"
            place = self._sheet_of(central[0]).place(self._lines[central[0]])
            self._source.notice(f"{cause}, the first at {place}. Remove any that is not a station.")
        return xyz

    def _sheet_of(self, row: int) -> Source:
        return self._sheets[max(first for first in self._sheets if first <= row)]


def _is_all_nines(value: float) -> bool:
    """A field that is filled with nines holds at least 99 999 999.999."""
    return abs(value) > 9e7 and f"{abs(value):.3f}".strip("9") == "."


def unique_names(
    notify: Callable[[str], None], names: list[str], tags: list[str], highest_number: int = 0
) -> list[str]:
    """A repeated name becomes NAME@tag; without a unique tag, it becomes NAME@1, NAME@2…

    Generated row numbers are tagged too, but they get no notice: the user did not repeat them.
    """
    if len(set(names)) == len(names):
        return names
    counts = Counter(names)
    pairs = Counter(zip(names, tags, strict=True))
    taken, seen, result = set(counts), Counter[str](), []
    for name, tag in zip(names, tags, strict=True):
        label = name
        if counts[name] > 1:
            label = stem = f"{name}@{tag}" if tag else name
            repeats = pairs[name, tag] > 1
            while label in taken or (repeats and label == stem):
                seen[stem] += 1
                label = f"{stem}({seen[stem]})" if tag else f"{stem}@{seen[stem]}"
            taken.add(label)
        result.append(label)
    numbered = set(map(str, range(1, highest_number + 1)))
    if repeated := [name for name, count in counts.items() if count > 1 and name not in numbered]:
        example = quoted(result[names.index(repeated[0])])
        notify(f"{len(repeated)} name(s) repeat. Each row is kept and gets a tag, as in {example}.")
    return result
