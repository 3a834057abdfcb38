"""RINEX 2, 3 and 4, plain or Hatanaka: the marker and its position, from the header alone."""

import re

from crosscheck.inputs.numbers import fixed_number
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import NoPositions, Source

_RECORD = re.compile(
    r"(.{0,62}?) *(MARKER NAME|APPROX POSITION XYZ|END OF HEADER) *", re.IGNORECASE
)


def recognises(head: list[str]) -> bool:
    return any("RINEX VERS" in text.upper() for text in head[:3])


def read(source: Source, positions: Positions) -> None:
    """A file without a marker's name gives its own."""
    found: dict[str, tuple[int, str]] = {}
    line = 0
    for line, text in source.lines():
        if match := _RECORD.fullmatch(text):
            found.setdefault(match[2].upper(), (line, match[1]))
    if "END OF HEADER" not in found:
        source.refuse("the file is truncated: END OF HEADER is missing. Fetch it again.", line)
    line, text = found.get("APPROX POSITION XYZ", (0, ""))
    if not text.strip():
        raise NoPositions(
            f"{source.label}: the RINEX header has no APPROX POSITION XYZ. "
            "Give an observation file that has one."
        )
    fields = text.split()
    if len(fields) != 3:  # 3F14.4, whose fields may touch
        fields = [text[at : at + 14] for at in (0, 14, 28)]
    xyz = [
        fixed_number(source, line, axis, field) for axis, field in zip("XYZ", fields, strict=True)
    ]
    name = found.get("MARKER NAME", (0, ""))[1].strip()
    positions.add(line, name or source.stem, source.stem, xyz)
