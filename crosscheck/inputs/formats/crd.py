"""Bernese CRD: a number, a name with an optional DOMES number, X, Y, Z and optional flags."""

import re

from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source

_HEADER = re.compile(r"\s*NUM\s+STATION NAME\s+X \(M\)\s+Y \(M\)\s+Z \(M\)", re.IGNORECASE)
_RECORD = re.compile(
    r"\s*(?:\d+|\*+)\s+(?P<name>\S.*?)(?:\s+(?P<domes>(?=[^\W\d]{0,8}\d)\w{9}))?"
    r"\s+(?P<x>-?\d*\.\d+)(?:\s+|(?=-))(?P<y>-?\d*\.\d+)(?:\s+|(?=-))(?P<z>-?\d*\.\d+)"
    r"(?:\s+[^-\d\s.].*)?\s*"
)


def recognises(head: list[str]) -> bool:
    return any(map(_HEADER.match, head))


def read(source: Source, positions: Positions) -> None:
    """A blank line ends the list, and a legend may follow; a position there is still read."""
    source.limit_records(rb"\n *[\d*]+ [^\n]*\d{4}\.\d")
    part = "title"
    for line, text in source.lines():
        match = _RECORD.fullmatch(text) if len(text) < 300 else None
        if match:
            part = "list"
            x, _, z = (len(match[axis].partition(".")[2]) for axis in "xyz")
            if z < x:
                cause = "Z is incomplete: the file looks truncated"
                source.fault(line, f"{cause}. Get a complete copy.")
            xyz = [float(match[axis]) for axis in "xyz"]
            positions.add(line, match["name"], match["domes"] or "", xyz)
        elif _HEADER.match(text):
            part = "header"
        elif not text.strip():
            part = "legend" if part == "list" else part
        elif part != "title" and (
            re.search(r"\d{4}\.\d{3}", text) or (part != "legend" and text.lstrip()[0].isdigit())
        ):
            cause = "expected a number, a name, then X, Y, Z as numbers"
            source.fault(line, f"{cause}. Correct the line.")
