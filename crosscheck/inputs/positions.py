"""What every station reader gathers, and the checks that all formats share."""

import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable
from functools import partial

import numpy as np

from crosscheck.dataset import Stations
from crosscheck.ellipsoid import CORE_M, REACH_M
from crosscheck.errors import quoted
from crosscheck.inputs.source import Source
from crosscheck.records import Floats


class Positions:
    """Rows in file order. A tag (solution, epoch…) tells apart the rows of a repeated name."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._names: list[str] = []
        self._tags: list[str] = []
        self._lines, self._xyz = array("q"), array("d")

    def add(self, line: int, name: str, tag: str, xyz: Iterable[float]) -> None:
        self._lines.append(line)
        self._names.append(unicodedata.normalize("NFC", name))
        self._tags.append(tag)
        self._xyz.extend(xyz)
        self._source.limit_rows(len(self._names))

    def extend(self, lines: list[int], names: list[str], tags: list[str], xyz: Floats) -> None:
        self._lines.extend(lines)
        self._names += map(partial(unicodedata.normalize, "NFC"), names)
        self._tags += tags
        self._xyz.frombytes(xyz.tobytes())
        self._source.limit_rows(len(self._names))

    def finish(self) -> Stations:
        self._source.raise_faults()
        if not self._names:
            self._source.refuse("the file holds no positions. Check that it is whole.")
        xyz = np.array(self._xyz).reshape(-1, 3)
        radius = np.linalg.norm(xyz.clip(-2 * REACH_M, 2 * REACH_M), axis=1)
        for row in np.flatnonzero(radius > REACH_M):
            self._source.fault(
                self._lines[row],
                f"{quoted(self._names[row])} is beyond the limit of 1e9 m from the centre. "
                "Check its decimal mark and its unit.",
            )
        if (radius < CORE_M).all():
            angles = (abs(xyz[:, :2]) <= 360).all()
            self._source.refuse(
                "all points lie within 100 km of the Earth's centre: they look like "
                f"{'degrees of latitude and longitude' if angles else 'kilometres'}. "
                "Give geocentric X, Y, Z in metres.",
                self._lines[0],
            )
        self._source.raise_faults()
        return Stations(unique_names(self._source, self._names, self._tags), xyz)


def unique_names(source: Source, names: list[str], tags: list[str]) -> list[str]:
    """A repeated name becomes NAME@tag; without a tag that sets it apart, NAME@1, NAME@2…"""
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
                label = f"{stem}{'.' if tag else '@'}{seen[stem]}"
            taken.add(label)
        result.append(label)
    example = next(new for new, old in zip(result, names, strict=True) if new != old)
    repeated = sum(count > 1 for count in counts.values())
    source.notice(f"{repeated} name(s) repeat; each row is kept and tagged, as {quoted(example)}.")
    return result
