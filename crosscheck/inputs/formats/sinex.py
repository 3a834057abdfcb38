"""SINEX: the STAX, STAY and STAZ estimates of the SOLUTION/ESTIMATE block."""

import re
from collections import Counter
from collections.abc import Iterator

from crosscheck.errors import quoted
from crosscheck.inputs.numbers import fixed_number
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source

# Index, type, site code, point code and solution, epoch, unit, constraint, value, deviation.
_ESTIMATE = re.compile(
    r" *\d+ +STA(?P<axis>[XYZ]) +(?P<site>\S+)(?P<solution>(?: +\S+){0,2}?) +"
    r"(?P<epoch>\d+:\d+:\d+) +(?P<unit>\S+) +\d +(?P<value>\S+)(?P<deviation> +\S+)?\s*"
)


def recognises(head: list[str]) -> bool:
    return any(line.startswith(("%=SNX", "+SOLUTION/ESTIMATE")) for line in head)


def read(source: Source, positions: Positions) -> None:
    sites: dict[tuple[str, str, str, str], tuple[int, dict[str, float]]] = {}
    for line, text in _estimates(source):
        match = _ESTIMATE.fullmatch(text)
        if match is None or (not match["deviation"] and len(text.rstrip()) < 68):
            if re.search("STA[XYZ]", text):
                source.fault(
                    line, "the estimate is short or damaged. Mend it, or fetch the file again."
                )
            continue
        point, solution = ["", "", *match["solution"].split()][-2:]
        _, xyz = sites.setdefault((match["site"], point, solution, match["epoch"]), (line, {}))
        if match["unit"] != "m":
            source.fault(line, f"the unit is {quoted(match['unit'])}. SINEX positions are in m.")
        if match["axis"] in xyz:
            source.fault(line, f"STA{match['axis']} is given twice for one solution. Remove one.")
        xyz[match["axis"]] = fixed_number(source, line, f"STA{match['axis']}", match["value"])
        source.limit_rows(len(sites))
    source.raise_faults()

    points = Counter(site for site, _ in {key[:2] for key in sites})
    epochs = Counter(key[:3] for key in sites)
    for (site, point, solution, epoch), (line, xyz) in sites.items():
        if lost := [f"STA{axis}" for axis in "XYZ" if axis not in xyz]:
            source.fault(
                line, f"{quoted(site)} has no {' or '.join(lost)}. Add it, or remove the site."
            )
            continue
        tag = (point if points[site] > 1 else "") + solution
        tag += f"/{epoch}" if epochs[site, point, solution] > 1 else ""
        positions.add(line, site, tag, (xyz[axis] for axis in "XYZ"))


def _estimates(source: Source) -> Iterator[tuple[int, str]]:
    line, inside, found, unfinished = 0, False, False, False
    for line, text in source.lines():
        if text.startswith(("+SOLUTION/ESTIMATE", "-SOLUTION/ESTIMATE")):
            inside, found = text[0] == "+", True
        elif text.startswith(("%=SNX", "%ENDSNX")):
            unfinished = text[1] == "="
        elif inside and text.startswith("+"):
            source.refuse("SOLUTION/ESTIMATE is not closed before this block. Close it.", line)
        elif inside and not text.startswith("*"):
            yield line, text
    if inside or unfinished:
        end = "-SOLUTION/ESTIMATE" if inside else "%ENDSNX"
        source.refuse(f"the file is truncated: {end} is missing. Fetch it again.", line)
    if not found:
        source.refuse("there is no SOLUTION/ESTIMATE block. Give a SINEX file with estimates.")
