"""The report's findings in words. A finding appears only if the input shows it."""

import math
from collections.abc import Callable, Iterator

from crosscheck.judge.metric import ANGLES
from crosscheck.judge.rounding import ULPS
from crosscheck.judge.tally import Peak, Tally
from crosscheck.output.markdown import listing, names, text
from crosscheck.output.units import count, fixed, length
from crosscheck.report.audit import Suspect
from crosscheck.report.check import Report
from crosscheck.report.differing_digits import SYMBOLS
from crosscheck.report.iterations_page import stop_rule_findings

IN_FINDINGS = 3
"""Up to this number, each implausible station gets a finding. More get a table in the audit."""


def findings(report: Report) -> list[str]:
    """The most urgent first. What concerns only the manual's exercises needs its stations."""
    found = [*_manual(report), *input_findings(report), *_pyproj(report)]
    if report.dataset.has_own_stations:
        return found
    return [*found, *_pitfalls(report), *stop_rule_findings(report)]


def input_findings(report: Report) -> list[str]:
    """The findings that the terminal shows too."""
    return [*_misprints(report), *_not_ground(report)]


def remark(suspect: Suspect) -> str:
    """What the data show about an implausible station, as a sentence; or nothing."""
    if copy := suspect.copy:
        axis = "XYZ"[copy.axis]
        match = f"is within {length(copy.apart)} of" if copy.apart else "equals"
        distance = length(copy.distance, 3)
        return f"Its {axis} {match} the {axis} of {text(copy.donor)}, {distance} away."
    return "Its coordinates look like kilometres." if suspect.kilometres else ""


def largest(peak: Peak, kind: str = "", write: Callable[[float], str] = length) -> str:
    """A largest value and its row. If that row is flagged, also the value without such rows."""
    place = f"{kind} {text(peak.name)}".lstrip()
    if peak.unflagged is not None:
        place += f"; {write(peak.unflagged)} without flagged stations"
    return f"{write(peak.size)} ({place})"


def unflagged_in_brackets(peak: Peak) -> str:
    """For the end of a table's cell; empty unless a flagged row sets the peak."""
    return "" if peak.unflagged is None else f" ({length(peak.unflagged)})"


def decimal_step(decimals: int) -> str:
    return f"{10.0**-decimals:.{decimals}f}"


def named(kind: str, items: list[str]) -> str:
    """`station A`, or `stations A and B`."""
    return f"{kind}s {names(items)}" if len(items) > 1 else f"{kind} {names(items)}"


def _places(tallies: list[Tally], side: str) -> str:
    off = [t for t in tallies if t.off[side]]
    return " and at ".join(named(t.kind, t.off[side]) for t in off)


def _manual(report: Report) -> Iterator[str]:
    if not report.is_within_tolerance:
        sentences = [f"**The {report.manual_side} fails** at {_places(report.tallies, 'manual')}."]
        capped = [run for run in report.convergence if run.caps]
        for run in capped:
            stations = count(len(run.caps), "station")
            sentences.append(f"Formula {run.formula} does not converge at {stations}.")
        if report.rounding["manual"] and not capped:
            sentences.append("The cause is the rounding of doubles. Give a larger `--tolerance`.")
        else:
            sentences.append("Do not use its results there.")
        yield " ".join(sentences)
    if exceeded := report.proved.exceeded:
        places = " and at ".join(named(kind, rows) for kind, rows in exceeded.items())
        yield (
            f"**The proved bound is exceeded** at {places}. "
            f"Either this machine's sin, cos or atan2 errs by over {ULPS} units in the last place, "
            "or the formulas that ran are not the manual's. Run crosscheck's tests here."
        )


def _misprints(report: Report) -> Iterator[str]:
    audit = report.audit
    corrections = {correction.name: correction.erratum for correction in audit.corrections}
    if len(audit.suspects) > IN_FINDINGS:
        first = listing([text(suspect.name) for suspect in audit.suspects[:IN_FINDINGS]])
        yield (
            f"**Several positions are implausible**, such as {first}. "
            "The page's audit lists them. Check them against their source."
        )
        return
    for suspect in audit.suspects:
        place = f"Its height is {fixed(suspect.height)} m."
        if math.isnan(suspect.height):
            place = "It lies too near the centre to have a latitude."
        parts = [f"**{text(suspect.name)} is implausible.**", place, remark(suspect)]
        if suspect.variants:
            parts.append(f"It is used in {named('variant', suspect.variants)}.")
        if suspect.name in corrections and not report.dataset.corrected:
            axis = "XYZ"[corrections[suspect.name].axis]
            parts.append(f"Its {axis} is a misprint in the manual's table.")
            parts.append("The option `--errata` corrects it.")
        else:
            parts.append("Check its X, Y, Z against their source.")
        yield " ".join(filter(None, parts))


def _not_ground(report: Report) -> Iterator[str]:
    if report.audit.plane:
        yield (
            "**These may be plane coordinates and a height.** Every Z is between −500 m and 9 km, "
            "and most of the points are not on the ground. Give geocentric X, Y, Z."
        )
    if report.audit.orbits:
        yield (
            "**These look like orbits.** Most are above 100 km. If they are satellites, ignore "
            "their flag, which is meant for ground stations."
        )


def _pyproj(report: Report) -> Iterator[str]:
    if report.pyproj_excess:
        places = " and at ".join(named(each.kind, each.names) for each in report.pyproj_excess)
        yield (
            f"**pyproj is beyond its expected error** at {places}. PROJ's own method does not "
            "explain this. Do not rely on this installation of pyproj."
        )
    elif places := _places(report.tallies, "pyproj"):
        yield " ".join([f"**pyproj exceeds the tolerance** at {places}.", *_known_error(report)])


def _known_error(report: Report) -> Iterator[str]:
    if report.rounding["pyproj"]:
        yield "Its error there is of the size of the rounding of doubles."
        return
    yield (
        "Besides rounding, it has the error of its method, one iteration of Bowring's formula. "
        "That loses accuracy away from the ellipsoid"
        + ("." if report.is_pyproj_off_only_by_misprints else " and beside the polar axis.")
    )
    if report.is_pyproj_off_only_by_misprints:
        corrected = max(correction.pyproj_error for correction in report.audit.corrections)
        yield f"With the misprint corrected, its error there is {length(corrected)}."
    top = report.raised[-1] if report.raised else None
    if top and not report.dataset.has_own_stations and not top.pyproj_excess:
        yield f"At the height of GPS satellites, it errs by {length(top.pyproj)}."
    if report.holds and not report.is_beyond_bound_when_raised:
        yield "Where that matters, use the manual's formulas with our H."


def _pitfalls(report: Report) -> Iterator[str]:
    points = report.open_points
    tallies = dict.fromkeys(ANGLES, report.variants) | {"L": report.stations}
    wrong = [
        f"{SYMBOLS[name]} in {count(len(rows))} of {count(tally.judged, tally.kind)}"
        for name, tally in tallies.items()
        if (rows := points.half_a_turn[name])
    ]
    if wrong:
        yield (
            "**arctg needs a quadrant**, which the manual leaves to the reader. The principal "
            f"value is 180° off for {listing(wrong)}. Use atan2."
        )
    if len(points.closures) > 1:
        enough = points.closures[-1]
        yield (
            "**The direct problem needs enough digits.** The manual prescribes no rounding. To get "
            "P₂ within 1 mm, carry s to "
            f"{length(10.0**-enough.s_decimals)} and the angles to "
            f"{decimal_step(enough.angle_decimals)}″."
        )
