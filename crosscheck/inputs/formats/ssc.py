"""ITRF and EPN SSC: under each position line stands a velocity line, which is not a position."""

import re

from crosscheck.inputs.numbers import is_number
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source

_DECIMAL = r"[-+]?\d*\.\d+"
_HEADER = re.compile(r"\s*DOMES\s+NB\b.*X/Vx", re.IGNORECASE)
_RECORD = re.compile(r"\s*\d{5}[A-Z]\d{3}\s|.*\d{4}\.\d{3}")
# The widths differ between releases, so the anchor is X, Y, Z followed by their three sigmas.
_POSITION = re.compile(
    rf"\s*\S+\s.*?(?P<id>(?!{_DECIMAL}\s)\S+)\s+(?P<x>{_DECIMAL})\s+(?P<y>{_DECIMAL})"
    rf"\s+(?P<z>{_DECIMAL})(?:\s+{_DECIMAL}){{3}}(?:\s+(?P<solution>\d+))?(?:\s.*)?"
)


def recognises(head: list[str]) -> bool:
    return any(map(_HEADER.match, head))


def read(source: Source, positions: Positions) -> None:
    velocities, unpaired = 0, 0
    for line, text in source.lines():
        if not _RECORD.match(text) or text.lstrip().startswith(("#", "*")):
            continue
        fields = text.split()[1:]
        if len(fields) >= 3 and all(is_number(f) and not re.search(r"\d{4}\.", f) for f in fields):
            if not unpaired:
                source.fault(line, "a velocity has no position above it. Restore that line.")
            velocities, unpaired = velocities + 1, 0
            continue
        unpaired = line
        if len(text) < 300 and (match := _POSITION.fullmatch(text)):
            positions.add(
                line, match["id"], match["solution"] or "", (float(match[a]) for a in "xyz")
            )
        else:
            source.fault(
                line,
                "expected a site's ID, then X, Y, Z and three sigmas as numbers. Mend the line.",
            )
    if velocities and unpaired:
        source.refuse(
            "the file is truncated: the last velocity is missing. Fetch it again.", unpaired
        )
