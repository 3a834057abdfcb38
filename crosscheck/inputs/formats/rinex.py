"""RINEX 2, 3 and 4, plain or Hatanaka: the marker and its position, from the header alone."""

import math
import re

from crosscheck.ellipsoid import CORE_M
from crosscheck.inputs.numbers import fixed_number
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import NoPositions, Source

_RECORD = re.compile(
    r"(.{0,62}?) *(MARKER NAME|APPROX POSITION XYZ|END OF HEADER) *", re.IGNORECASE
)
# A label starts in column 61. In a file that was edited by hand, it may have moved.
_FIRST = r" *\d+(\.\d*)? .{0,62}RINEX VERS(ION)? */ *TYPE"
_END = re.compile(rb"END OF HEADER *(?=[\r\n]|$)", re.IGNORECASE)


def recognises(head: list[str]) -> bool:
    return any(re.match(_FIRST, text, re.IGNORECASE) for text in head[:3])


def header_of(start: bytes) -> bytes | None:
    """The header, if these are the first bytes of a RINEX file. Its body may be gigabytes long."""
    if not recognises(start[:400].decode("utf-8-sig", "replace").splitlines()):
        return None
    end = _END.search(start)
    return start[: end.start() + len("END OF HEADER")] if end else start


def read(source: Source, positions: Positions) -> None:
    """If the header has no marker name, the station takes the name of the file."""
    found: dict[str, tuple[int, str]] = {}
    line = 0
    for line, text in source.lines():
        if match := _RECORD.fullmatch(text):
            found.setdefault(match[2].upper(), (line, match[1]))
    if "END OF HEADER" not in found:
        source.refuse_truncated("END OF HEADER is missing", line)
    line, text = found.get("APPROX POSITION XYZ", (0, ""))
    if not text.strip():
        cause = "the RINEX header has no APPROX POSITION XYZ"
        raise NoPositions(source.label, cause, "Give an observation file that has one")
    fields = text.split()
    if len(fields) != 3:  # 3F14.4, whose fields may touch
        fields = [text[at : at + 14] for at in (0, 14, 28)]
    xyz = [fixed_number(source, line, a, field) for a, field in zip("XYZ", fields, strict=True)]
    if 0 < math.hypot(*xyz) < CORE_M:  # in DORIS files it is the antenna's place on the satellite
        cause = "its APPROX POSITION XYZ is an offset, not a geocentric position"
        raise NoPositions(source.label, cause, "Give the observation file of a station")
    name = found.get("MARKER NAME", (0, ""))[1].strip()
    positions.add(line, name or source.stem, source.stem, xyz)
