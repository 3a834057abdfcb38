"""The report's verdict and findings in words. A finding appears only if the input shows it."""

import math
from collections.abc import Iterator

from crosscheck.ellipsoid import MANUAL
from crosscheck.judge.tally import Tally
from crosscheck.output.markdown import listing, names, text
from crosscheck.output.units import angle, count, fixed, length, near_spacing
from crosscheck.report.audit import Suspect
from crosscheck.report.causes import NEAR_THE_AXIS_M
from crosscheck.report.check import Report

SYMBOLS = {"a12": "A₁₂", "a21": "A₂₁", "z12": "z₁₂", "z21": "z₂₁", "L": "L"}
IN_FINDINGS = 3
"""So many implausible stations get a finding each; more get a table in the audit."""
_VISIBLE_DEG = 1e-4 / 3600  # a smaller difference of angles is not worth a finding


def verdict(report: Report) -> str:
    tolerance = length(report.tolerance, 6)
    judged = listing([count(t.judged, t.kind) for t in report.tallies if t.judged])
    capped = any(run.caps for run in report.convergence)
    if report.holds:
        lead = f"**The manual holds.** It is within {tolerance} of the referee on {judged}"
    else:
        lead = f"**The manual fails.** It is not within {tolerance} of the referee"
        if capped:
            lead += ", or does not settle,"
        lead += f" on {_counts(report, 'manual')}"
    sentences = [f"{lead}, and errs {_worst(report, 'manual')}."]
    if report.rounding and not capped:
        sentences.append(near_spacing(report.rounding))
    if off := _counts(report, "pyproj"):
        sentences.append(f"pyproj is off on {off}, {_worst(report, 'pyproj', place=False)}.")
    else:
        sentences.append(f"pyproj holds, and errs {_worst(report, 'pyproj')}.")
    skipped = [count(n, t.kind) for t in report.tallies if (n := t.verdicts["undefined"])]
    if skipped:
        sentences.append(f"Not judged, being too near the centre: {listing(skipped)}.")
    return " ".join(sentences)


def findings(report: Report) -> tuple[list[str], list[str]]:
    """Those to act on, and the others."""
    urgent, others = [*_manual(report), *input_findings(report)], list[str]()
    if report.is_pyproj_far_off:
        urgent += _pyproj(report)
    else:
        others += _pyproj(report)
    return [*urgent, *_pitfalls(report), *_cycles(report)], [*others, *_small_print(report)]


def input_findings(report: Report) -> list[str]:
    """What the user should hear of even without opening the report."""
    return [*_misprints(report), *_not_ground(report)]


def quicker(report: Report) -> str:
    """Which formula converges faster at which stations, and why."""
    table = report.stations.table
    one, two, lat = (abs(table[c]) for c in ("predicted_factor_1", "predicted_factor_2", "lat_deg"))
    parts = [
        f"Formula {formula} is quicker at {count(int(rows.sum()), 'station')}, with "
        f"{_latitudes(lat[rows].min(), lat[rows].max())}."
        for formula, rows in ((1, one < two), (2, two < one))
        if rows.any()
    ]
    why = "Formula 1's factor goes with cos²B, and formula 2's with −sin²B."
    return " ".join([*parts, why]) if parts else "Neither formula is quicker at any station."


def _latitudes(least: float, most: float) -> str:
    low, high = f"{least:.1f}°", f"{most:.1f}°"
    return f"\\|B\\| = {low}" if low == high else f"\\|B\\| from {low} to {high}"


def cause(suspect: Suspect) -> str:
    """The likely cause as a sentence, or nothing if the data show none."""
    if copy := suspect.copy:
        axis = "XYZ"[copy.axis]
        match = f"is within {length(copy.apart)} of" if copy.apart else "equals"
        return (
            f"Its {axis} {match} the {axis} of {text(copy.donor)}, {length(copy.distance, 3)} "
            "away: it was probably copied from that row."
        )
    return "Its coordinates look like kilometres." if suspect.kilometres else ""


def decimal_step(decimals: int) -> str:
    return f"{10.0**-decimals:.{decimals}f}"


def _counts(report: Report, side: str) -> str:
    off = [t for t in report.tallies if t.off[side]]
    return listing([f"{count(len(t.off[side]))} of {count(t.judged, t.kind)}" for t in off])


def _worst(report: Report, side: str, place: bool = True) -> str:
    kind, peak = report.worst(side)
    size = f"by up to {length(peak.size)}" if math.isfinite(peak.size) else "without bound"
    return f"{size} ({kind} {text(peak.name)})" if place else size


def _named(kind: str, items: list[str]) -> str:
    """`station A`, or `stations A and B`."""
    return f"{kind}s {names(items)}" if len(items) > 1 else f"{kind} {names(items)}"


def _places(tallies: list[Tally], side: str) -> str:
    off = [t for t in tallies if t.off[side]]
    return " and at ".join(_named(t.kind, t.off[side]) for t in off)


def _manual(report: Report) -> Iterator[str]:
    if report.holds:
        return
    finding = f"**The manual is off** at {_places(report.tallies, 'manual')}."
    for run in report.convergence:
        if run.caps:
            finding += (
                f" Formula {run.formula} does not settle at {count(len(run.caps), 'station')}."
            )
    yield finding


def _misprints(report: Report) -> Iterator[str]:
    audit = report.audit
    corrections = {correction.name for correction in audit.corrections}
    if len(audit.suspects) > IN_FINDINGS:
        first = listing([text(suspect.name) for suspect in audit.suspects[:IN_FINDINGS]])
        yield f"**Several positions are implausible**, such as {first}. The audit lists them."
        return
    for suspect in audit.suspects:
        place = f"Its height is {fixed(suspect.height)} m."
        if math.isnan(suspect.height):
            place = "It lies too near the centre to have a latitude."
        parts = [f"**{text(suspect.name)} is implausible.**", place, cause(suspect)]
        if suspect.variants:
            parts.append(f"It enters {_named('variant', suspect.variants)}.")
        if suspect.name in corrections and not report.dataset.corrected:
            parts.append("`--errata` corrects it.")
        yield " ".join(filter(None, parts))


def _pyproj(report: Report) -> Iterator[str]:
    if not (places := _places(report.tallies, "pyproj")):
        return
    causes, off = report.pyproj_causes, len(report.stations.off["pyproj"])
    if sum(len(t.off["pyproj"]) for t in report.tallies) > 1:
        kind, peak = report.worst("pyproj")
        places += f", and most at {kind} {text(peak.name)}"
    clauses = {
        "its latitude equals a single step of Bowring's formula, which loses accuracy away from "
        "the ellipsoid": causes.bowring,
        "its error is of the size of the rounding of doubles": causes.rounding,
        f"the point lies within {length(NEAR_THE_AXIS_M)} of the polar axis": causes.axis,
    }
    sentences = [f"**pyproj is off** at {places}."]
    for clause, stations in clauses.items():
        everywhere = stations == off and not report.variants.off["pyproj"]
        where = "There" if everywhere else f"At {count(stations, 'station')}"
        if stations:
            sentences.append(f"{where} {clause}.")
    yield " ".join(sentences)


def _pitfalls(report: Report) -> Iterator[str]:
    points = report.open_points
    wrong = [
        f"{SYMBOLS[name]} for {count(len(rows))} of {count(tally.judged, tally.kind)}"
        for name, tally in (
            ("a12", report.variants),
            ("z12", report.variants),
            ("L", report.stations),
        )
        if (rows := points.literal[name])
    ]
    if wrong:
        yield (
            f"**arctg needs its quadrant.** Read literally, it gives a wrong {listing(wrong)}. "
            "The text is silent on this; we use atan2."
        )
    if len(points.closures) > 1:
        enough = points.closures[-1]
        yield (
            f"**The direct problem needs enough digits.** It closes to 1 mm with s to "
            f"{length(10.0**-enough.s_decimals)} and the angles to "
            f"{decimal_step(enough.angle_decimals)}″."
        )


def _cycles(report: Report) -> Iterator[str]:
    for run in report.convergence:
        if run.cycles:
            yield (
                f"**Formula {run.formula} cycles** at {names(run.cycles)}: an earlier value "
                "comes back with this maths library, so a wait for Bᵢ = Bᵢ₋₁ would never end."
            )


def _small_print(report: Report) -> Iterator[str]:
    points = report.open_points
    if apart := [
        f"{SYMBOLS[name]} by up to {angle(peak.size)} (variant {text(peak.name)})"
        for name, peak in points.horizon.items()
        if peak.size > _VISIBLE_DEG
    ]:
        yield (
            "**All four angles are in A's horizon.** In the horizon of the line's own end they "
            f"would differ: {listing(apart)}."
        )
    shifts = points.ellipsoids
    if any(peak.size > report.tolerance for pair in shifts.values() for peak in pair):
        lat, height = (
            listing([f"{length(pair[i].size)} against {name}" for name, pair in shifts.items()])
            for i in (0, 1)
        )
        lead = (
            "The manual's e² is rounded" if report.ellipsoid == MANUAL else "The ellipsoid matters"
        )
        yield f"**{lead}.** That moves B by up to {lat}; and H by up to {height}."


def _not_ground(report: Report) -> Iterator[str]:
    if report.audit.plane:
        yield (
            "**These may be plane coordinates and a height.** Every Z is between −500 m and 9 km, "
            "and most of the points are not on the ground. Give geocentric X, Y, Z."
        )
    if report.audit.orbits:
        yield (
            "**These look like orbits.** Most are above 100 km, so their flag, which is meant for "
            "ground stations, says nothing against them."
        )
