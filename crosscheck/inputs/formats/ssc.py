"""ITRF and EPN SSC: each position line is followed by a velocity line, which is not a position."""

import re

from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source

_HEADER = re.compile(r"\s*DOMES\s+NB\b.*X/Vx", re.IGNORECASE)
_RECORD = re.compile(r"\s*\d{5}[A-Za-z]\d{3}\s|.*\d{4}\.\d{3}")
_VELOCITY = re.compile(r"\s*\S+\s+[-+]?\d{0,3}\.\d[-+.\d\s]*")
_TECHNIQUES = ("GPS", "GNSS", "VLBI", "SLR", "LLR", "DORIS")
# The widths differ between releases, so the anchor is X, Y, Z followed by their three sigmas.
_FIRST_NUMBER = re.compile(r"(?:(?<=\s)|-)\d*\.(\d+)(?=(?:\s*-|\s+)\d*\.\d+(?:\s*-|\s+)\d*\.\d)")
_SIGMAS = re.compile(r"(?:\s*\d*\.\d*?){2}\s*\d*\.\d+(?:\s+(?P<solution>\d+)(?!\S))?")


def recognises(head: list[str]) -> bool:
    return any(map(_HEADER.match, head))


def read(source: Source, positions: Positions) -> None:
    source.limit_records(rb"\n[^\n#*]*\d{6}\.\d")
    velocities, unpaired = 0, 0
    for line, text in source.lines():
        if not _RECORD.match(text) or text.lstrip().startswith(("#", "*")):
            continue
        if _VELOCITY.fullmatch(text[:300]) and text.count(".") >= 3:
            if not unpaired:
                source.fault(line, "a velocity has no position above it. Restore that line.")
            velocities, unpaired = velocities + 1, 0
            continue
        unpaired = line
        if len(text) < 300 and (position := _position(text)):
            positions.add(line, *position)
        else:
            cause = "expected a site's ID, then X, Y, Z and three sigmas as numbers"
            source.fault(line, f"{cause}. Correct the line.")
    if velocities and unpaired:
        source.refuse_truncated("the last velocity is missing", unpaired)


def _position(text: str) -> tuple[str, str, list[float]] | None:
    """The name, the solution and X, Y, Z. A site without an ID is named by its DOMES number."""
    first = _FIRST_NUMBER.search(text)
    xyz = first and _xyz(text, first.start(), decimals=len(first[1]))
    if not first or not xyz:
        return None
    labels = text[: first.start()].split()
    sigmas = _SIGMAS.match(text, xyz.end())
    if not sigmas or not labels or re.search(r"\d{4}\.\d", labels[-1]):  # that is a damaged X
        return None
    name = labels[0] if labels[-1].upper() in _TECHNIQUES else labels[-1]
    return name, sigmas["solution"] or "", [float(value) for value in xyz.groups()]


def _xyz(text: str, start: int, decimals: int) -> re.Match[str] | None:
    """Three numbers. If a sigma touches Z, as in `4888903.2000.001`, Z has the decimals of X."""
    spaced = re.compile(r"\s*(-?\d*\.\d+)" * 3 + r"(?=\s)")
    touching = re.compile(rf"\s*(-?\d*\.\d{{{decimals}}})" * 3)
    return spaced.match(text, start) or touching.match(text, start)
