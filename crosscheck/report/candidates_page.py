"""The candidates beside the manual and pyproj, in words, for the terminal and the page."""

from collections.abc import Iterator

from crosscheck.judge.tally import Peak
from crosscheck.output.environment import constants
from crosscheck.output.markdown import bullets, listing, table, text
from crosscheck.output.units import NONE, angle, count, length, span
from crosscheck.records import Floats
from crosscheck.report.candidate_errors import SYMBOLS
from crosscheck.report.candidate_hints import Hints
from crosscheck.report.candidate_mirrors import Fault
from crosscheck.report.candidates import Method
from crosscheck.report.check import Report
from crosscheck.report.findings import named, unflagged_in_brackets

_LONGEST_NAME, _LONGEST_COMPLAINT = 100, 400  # in characters


def candidate_blocks(report: Report) -> list[str]:
    """Markdown: how many hold, a row for each method, and what went wrong. Empty without any."""
    if not report.methods:
        return []
    candidates = report.candidates
    peaks = [peak for method in report.methods for peak in method.worst.values()]
    has_brackets = any(peak.unflagged is not None for peak in peaks)
    blocks = [
        _verdict(report, candidates),
        table(
            ["method", "error in B", "in L", "in H", "iterations", "failures", "verdict"],
            map(_row, report.methods),
        ),
        "The table gives the largest errors, as lengths along the meridian, the parallel and the "
        + ("normal. Those in brackets omit the flagged stations. " if has_brackets else "normal. ")
        + "`candidates.csv` has each station's results, and their differences from pyproj.",
        bullets(remark for method in candidates for remark in _remarks(method)),
        "The verdicts cover only these stations. `crosscheck sweep --candidate` tests the whole "
        "Earth, and looks for the cause of an error.",
    ]
    return list(filter(None, blocks))


def unchecked_mirror_images(report: Report) -> Iterator[str]:
    """A sentence for each candidate that holds, but gave no result at some mirror image."""
    for method in report.candidates:
        lead = f"Not checked: {text(method.name)} at"
        if method.holds and method.mirror_faults:
            yield f"{lead} some mirror images of the stations, where it gives no result."
        elif method.holds and method.mirror_faults is None:
            yield f"{lead} mirror images, since it cannot be copied to another process."


def _verdict(report: Report, candidates: list[Method]) -> str:
    holding = sum(method.holds for method in candidates)
    stations = count(report.stations.judged, "station")
    if len(candidates) > 1:
        lead = f"{holding} of {len(candidates)} candidates {'holds' if holding == 1 else 'hold'}"
    elif holding:
        lead = "The candidate holds"
    elif candidates[0].holds_at_stations:
        lead, stations = "The candidate does not hold", f"the mirror images of {stations}"
    else:
        lead = "The candidate does not hold"
        stations = f"{count(len(candidates[0].off) + len(candidates[0].failed))} of {stations}"
    return (
        f"**{lead}** to {length(report.tolerance, 6)} on {stations}, "
        f"with the ellipsoid {constants(report.ellipsoid)}."
    )


def _row(method: Method) -> list[str]:
    verdict = "holds" if method.holds else "fails"
    if method.off:
        verdict = f"off at {count(len(method.off), 'station')}"
    elif method.holds_at_stations and not method.holds:
        verdict = "off at mirror images"
    if method.holds and len(method.symbols) < len(SYMBOLS):
        verdict += f" in {listing(list(method.symbols))} alone"
    return [
        text(method.name, _LONGEST_NAME),
        *(_size(method.worst.get(symbol)) for symbol in SYMBOLS),
        span(method.iterations) if method.iterations else NONE,
        count(len(method.failed)),
        verdict,
    ]


def _size(peak: Peak | None) -> str:
    if peak is None:
        return NONE
    return length(peak.size) + unflagged_in_brackets(peak)


def _remarks(method: Method) -> Iterator[str]:
    sentences = []
    if method.off:
        sentences.append(f"It is off at {named('station', method.off)}.")
    if method.failed:
        first = f"At {text(method.failed[0])}," if len(method.failed) > 1 else "There,"
        sentences.append(f"It fails at {named('station', method.failed)}.")
        sentences.append(f"{first} {_clause(method.complaint)}.")
    if method.hints:
        sentences += _hints(method.hints)
    name = f"**{text(method.name, _LONGEST_NAME)}**"
    if sentences:
        yield f"{name}: {' '.join(sentences)}"
    for fault in method.mirror_faults or []:
        yield f"{name}: {_mirror_fault(fault, method.symbols)}"


def _hints(hints: Hints) -> Iterator[str]:
    if hints.ellipsoids:
        options = " or ".join(f"`--ellipsoid {name}`" for name in hints.ellipsoids)
        yield f"It holds at every station with {options}."
    if hints.suspects_ellipsoid:
        yield "Check that it uses the ellipsoid that `--ellipsoid` names."
    if hints.suspects_units:
        yield "Check that its results have the units that its signature names."


def _mirror_fault(fault: Fault, symbols: str) -> str:
    """Where the mirror images lie, and the first of them as an example."""
    signs = [f"{axis} < 0" for axis, v in zip("XYZ", fault.xyz.T, strict=True) if (v < 0).all()]
    signs += [f"{axis} > 0" for axis, v in zip("XYZ", fault.xyz.T, strict=True) if (v > 0).all()]
    x, y, z = fault.xyz[0].tolist()
    lead = (
        f"It holds at the stations, but {'fails' if fault.complaint else 'is off'} at mirror "
        "images of them (the same X, Y and Z with other signs)"
        + (f", all with {listing(signs)}" if signs else "")
        + f". At X = {x!r}, Y = {y!r}, Z = {z!r},"
    )
    expected = _values(fault.expected, symbols)
    if fault.complaint:
        return f"{lead} {_clause(fault.complaint)}. The true result is {expected}."
    return (
        f"{lead} {_largest_difference(fault)}. It returns {_values(fault.found, symbols)}, and "
        f"the true result is {expected}."
    )


def _largest_difference(fault: Fault) -> str:
    """Such as "L is 180° off"."""
    axis = fault.worst_axis
    size = abs(fault.found[axis] - fault.expected[axis])
    if SYMBOLS[axis] == "L":
        size = min(size, abs(360 - size))
    return f"{SYMBOLS[axis]} is {length(size) if SYMBOLS[axis] == 'H' else angle(size)} off"


def _values(values: Floats, symbols: str) -> str:
    """Each to about 0.1 µm, which is finer than the default tolerance."""
    B, L, H = values
    words = {"B": f"B = {B:z.12f}°", "L": f"L = {L:z.12f}°", "H": f"H = {H:z.7f} m"}
    return ", ".join(words[symbol] for symbol in symbols)


def _clause(complaint: str) -> str:
    return text(complaint.rstrip("."), _LONGEST_COMPLAINT)
