"""SINEX: the STAX, STAY and STAZ estimates of the SOLUTION/ESTIMATE block."""

import re
from collections import Counter
from collections.abc import Iterator

from crosscheck.errors import quoted
from crosscheck.inputs.numbers import fixed_number
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import NoPositions, Source

_BLOCK = "SOLUTION/ESTIMATE"
_END_OF_VALUE = 68  # the column in which an estimate ends
_WIDEST_VALUE = 25  # a longer word is an estimate with its deviation touching it
# Index, type, site code, point code and solution, epoch, unit, constraint, value, deviation.
_ESTIMATE = re.compile(
    r" *\d* +STA(?P<axis>[XYZ]) +(?P<site>\S+)(?P<solution>(?: +\S+){0,2}?) +"
    r"(?P<epoch>\d+: *\d+: *\d+) +(?P<unit>\S+) +\d +(?P<value>\S+)(?P<deviation> +\S+)?\s*",
    re.IGNORECASE,
)
# The same by the defined columns, where fields may be blank or may touch.
_COLUMNS = re.compile(
    r" .{5} STA(?P<axis>[XYZ])   (?P<site>.{4})(?P<solution> .. .{4}) (?P<epoch>[\d :]{12}) "
    r"(?P<unit>.{4}) . (?P<value>.{21})(?P<deviation>.*)",
    re.IGNORECASE,
)

_Sites = dict[tuple[str, str, str, str], tuple[int, dict[str, float]]]
"""For each site, point, solution and epoch: its first line, and its coordinates by axis."""


def recognises(head: list[str]) -> bool:
    return any(line.upper().startswith(("%=SNX", "+SOLUTION/ESTIMATE")) for line in head)


def read(source: Source, positions: Positions) -> None:
    source.limit_rows(
        source.data.partition(b"+SOLUTION/ESTIMATE")[2].partition(b"-SOLUTION")[0].count(b" STAX ")
    )
    sites: _Sites = {}
    for line, text in _estimates(source):
        match = _ESTIMATE.fullmatch(text)
        if match is None or len(match["value"]) > _WIDEST_VALUE:
            match = _COLUMNS.fullmatch(text)
        if match is None or (not match["deviation"] and len(text.rstrip()) < _END_OF_VALUE):
            if re.search(r"\bSTA[XYZ]\b", text.upper()):
                remedy = "Correct it, or get a new copy"
                source.fault(line, f"the estimate is short or damaged. {remedy}.")
            continue
        point, solution = ["", "", *match["solution"].split()][-2:]
        fields = zip(match["epoch"].split(":"), (2, 3, 5), strict=False)
        epoch = ":".join(field.strip().zfill(width) for field, width in fields)
        axis = match["axis"].upper()
        _, xyz = sites.setdefault((match["site"].strip(), point, solution, epoch), (line, {}))
        if match["unit"].strip().lower() != "m":
            source.fault(line, f"the unit is {quoted(match['unit'])}. SINEX positions are in m.")
        if axis in xyz:
            source.fault(line, f"STA{axis} is given twice for one solution. Remove one.")
        xyz[axis] = fixed_number(source, line, f"STA{axis}", match["value"])
        source.limit_rows(len(sites))
    source.raise_faults()
    if not sites:
        remedy = "Give a SINEX file of positions"
        raise NoPositions(source.label, "it has no STAX, STAY, STAZ", remedy)
    _add_sites(source, positions, sites)


def _add_sites(source: Source, positions: Positions, sites: _Sites) -> None:
    """Add each position, with the shortest tag that distinguishes it within its site."""
    points = Counter(site for site, _ in {key[:2] for key in sites})
    epochs = Counter(key[:3] for key in sites)
    for (site, point, solution, epoch), (line, xyz) in sites.items():
        if lost := [f"STA{axis}" for axis in "XYZ" if axis not in xyz]:
            cause = f"{quoted(site)} has no {' or '.join(lost)}"
            source.fault(line, f"{cause}. Add it, or remove the site.")
            continue
        tag = (point if points[site] > 1 else "") + solution
        tag += f"/{epoch}" if epochs[site, point, solution] > 1 else ""
        positions.add(line, site, tag, (xyz[axis] for axis in "XYZ"))


def _estimates(source: Source) -> Iterator[tuple[int, str]]:
    """What follows %ENDSNX is skipped, up to the start of another file."""
    line, block, found, ended = 0, "", False, False
    for line, text in source.lines():
        mark = text[:18].upper()
        if mark.startswith(("%=SNX", "%ENDSNX")):
            ended = mark[1] == "E"
        elif ended or mark.startswith("*"):
            continue
        elif mark.startswith("+"):
            if block == _BLOCK:
                source.refuse(f"{_BLOCK} is not closed before this block. Close it.", line)
            block, found = text[1:].upper().partition(" ")[0], found or mark[1:] == _BLOCK
        elif mark.startswith("-") and (block != _BLOCK or mark[1:] == _BLOCK):
            block = ""
        elif block == _BLOCK:
            yield line, text
    if block == _BLOCK or (block and not ended):
        source.refuse_truncated(f"-{block[:40]} is missing", line)
    _check_complete(source, found, ended)


def _check_complete(source: Source, has_estimates: bool, has_end: bool) -> None:
    if not has_estimates:
        source.refuse(f"there is no {_BLOCK} block. Give a SINEX file with estimates.")
    if not has_end:
        source.notice("%ENDSNX is missing; the estimates are read, because their block is closed.")
