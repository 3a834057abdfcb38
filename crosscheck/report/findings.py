"""The report's verdict and findings in words. A finding appears only if the input shows it."""

import math
from collections.abc import Callable, Iterator

from crosscheck.judge.metric import ANGLES
from crosscheck.judge.rounding import ULPS
from crosscheck.judge.tally import Peak, Tally
from crosscheck.output.markdown import listing, names, text
from crosscheck.output.units import count, fixed, length, near_spacing
from crosscheck.report.audit import Suspect
from crosscheck.report.causes import NEAR_THE_AXIS_M
from crosscheck.report.check import Report
from crosscheck.report.differing_digits import SYMBOLS
from crosscheck.report.iterations_page import stop_rule_finding

IN_FINDINGS = 3
"""Up to this number, each implausible station gets a finding. More get a table in the audit."""


def verdict(report: Report) -> str:
    sentences = [_manuals_verdict(report), _pyprojs_verdict(report)]
    skipped = [count(n, t.kind) for t in report.tallies if (n := t.verdicts["undefined"])]
    if skipped:
        sentences.append(
            f"Not judged, because the latitude is not well defined "
            f"so near the centre: {listing(skipped)}."
        )
    return " ".join(sentences)


def findings(report: Report) -> list[str]:
    """The most urgent first. Each says what to do."""
    return [
        *_manual(report),
        *input_findings(report),
        *_pyproj(report),
        *_pitfalls(report),
        *stop_rule_finding(report),
    ]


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


def _manuals_verdict(report: Report) -> str:
    within = f"within {length(report.tolerance, 6)} of the referee"
    capped = any(run.caps for run in report.convergence)
    if not report.is_within_tolerance:
        converge = ", or does not converge," if capped else ""
        sentences = [
            "**The manual fails.**",
            f"It is not {within}{converge} for {_counts(report, 'manual')}.",
        ]
    else:
        judged = listing([count(t.judged, t.kind) for t in report.tallies if t.judged])
        beyond = listing([count(len(rows), kind) for kind, rows in report.proved.exceeded.items()])
        lead = f"**The manual fails: it is beyond its proved bound** for {beyond}."
        sentences = [lead if beyond else "**The manual holds.**", f"It is {within} for {judged}."]
    sentences.append(_manuals_errors(report))
    if report.rounding and not capped:
        sentences.append(near_spacing(report.rounding))
    return " ".join(sentences)


def _manuals_errors(report: Report) -> str:
    """The manual's own results apart from H, for which it has no formula."""
    B, L, H = (length(report.coordinate_errors[symbol]) for symbol in "BLH")
    own = [f"{B} in B", f"{L} in L"]
    if report.variants.worst:
        own.append(f"{length(report.variants.worst['manual'].size)} in the variants")
    return f"Its largest errors are {listing(own)}. The largest error of our H is {H}."


def _pyprojs_verdict(report: Report) -> str:
    kind, peak = report.worst("pyproj")
    worst = f"pyproj's largest error is {length(peak.size)}, at {kind} {text(peak.name)}."
    if not (off := _counts(report, "pyproj")):
        return f"pyproj holds{' too' if report.holds else ''}. {worst}"
    sentence = f"pyproj exceeds this tolerance for {off}"
    if report.is_pyproj_off_only_by_misprints:
        sentence += ", but only because a misprint in the manual's table displaces that point"
    elif report.is_pyproj_off_only_where_flagged and not report.audit.orbits:
        sentence += ", but only where a position is flagged as implausible"
    return f"{sentence}. {worst}"


def _counts(report: Report, side: str) -> str:
    off = [t for t in report.tallies if t.off[side]]
    return listing([f"{count(len(t.off[side]))} of {count(t.judged, t.kind)}" for t in off])


def named(kind: str, items: list[str]) -> str:
    """`station A`, or `stations A and B`."""
    return f"{kind}s {names(items)}" if len(items) > 1 else f"{kind} {names(items)}"


def _places(tallies: list[Tally], side: str) -> str:
    off = [t for t in tallies if t.off[side]]
    return " and at ".join(named(t.kind, t.off[side]) for t in off)


def _manual(report: Report) -> Iterator[str]:
    if not report.is_within_tolerance:
        sentences = [f"**The manual fails** at {_places(report.tallies, 'manual')}."]
        capped = [run for run in report.convergence if run.caps]
        for run in capped:
            stations = count(len(run.caps), "station")
            sentences.append(f"Formula {run.formula} does not converge at {stations}.")
        if report.rounding and not capped:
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
            "The audit below lists them. Check them against their source."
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
            parts.append(f"Its {axis} is a misprint in the manual's table: `--errata` corrects it.")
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
    sentences = []
    if places := _places(report.tallies, "pyproj"):
        sentences += [f"**pyproj exceeds the tolerance** at {places}.", *_causes(report)]
        if report.is_pyproj_off_only_by_misprints:
            corrected = max(correction.pyproj_error for correction in report.audit.corrections)
            sentences.append(
                f"With the misprint corrected, its error there is {length(corrected)}."
            )
    top = report.raised[-1] if report.raised else None
    are_far_below = top and report.audit.heights[1] < top.height / 2  # or they show it themselves
    if top and are_far_below and top.manual <= report.tolerance < top.pyproj:
        if not sentences:
            sentences.append("**pyproj exceeds the tolerance far from the ground.**")
        sentences.append(
            f"At {length(top.height, 3)}, the height of GPS satellites, its error is "
            f"{length(top.pyproj)} ({length(top.pyproj_in_height)} in H), and that of the "
            f"manual's formulas with our H is {length(top.manual)}."
        )
    if sentences and report.holds:
        sentences.append("Where such an error matters, use the manual's formulas with our H.")
    elif sentences:
        sentences.append("Do not rely on pyproj there.")
    if sentences:
        yield " ".join(sentences)


def _causes(report: Report) -> Iterator[str]:
    causes, off = report.pyproj_causes, len(report.stations.off["pyproj"])
    clauses = {
        "pyproj's latitude equals the result of one iteration of Bowring's formula, which loses "
        "accuracy away from the ellipsoid": causes.bowring,
        "its error is of the size of the rounding of doubles": causes.rounding,
        f"the point lies within {length(NEAR_THE_AXIS_M)} of the polar axis": causes.axis,
    }
    for clause, stations in clauses.items():
        everywhere = stations == off and not report.variants.off["pyproj"]
        where = "There," if everywhere else f"At {count(stations, 'station')},"
        if stations:
            yield f"{where} {clause}."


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
            f"value, within ±90°, is 180° off for {listing(wrong)}. Use atan2, as this check does."
        )
    if len(points.closures) > 1:
        enough = points.closures[-1]
        yield (
            "**The direct problem needs enough digits.** The manual prescribes no rounding. To get "
            "P₂ within 1 mm, carry s to "
            f"{length(10.0**-enough.s_decimals)} and the angles to "
            f"{decimal_step(enough.angle_decimals)}″."
        )
