"""The report's verdict and findings in words. A finding appears only if the input shows it."""

import math
from collections.abc import Iterator

from crosscheck.ellipsoid import MANUAL
from crosscheck.judge.tally import Tally
from crosscheck.output.markdown import listing, names, text
from crosscheck.output.units import angle, count, fixed, length, span
from crosscheck.report.audit import Suspect
from crosscheck.report.check import Report

SYMBOLS = {"a12": "A₁₂", "a21": "A₂₁", "z12": "z₁₂", "z21": "z₂₁", "L": "L"}


def verdict(report: Report) -> str:
    tolerance = length(report.tolerance, 6)
    judged = listing([count(t.judged, t.kind) for t in report.tallies if t.judged])
    if report.holds:
        lead = f"**The manual holds.** It is within {tolerance} of the referee on {judged}"
    else:
        lead = f"**The manual fails.** It is not within {tolerance} of the referee on "
        lead += _counts(report, "manual")
    sentences = [f"{lead}, and errs {_worst(report, 'manual')}."]
    if _counts(report, "pyproj"):
        sentences.append(
            f"pyproj is off on {_counts(report, 'pyproj')}, {_worst(report, 'pyproj')}."
        )
    else:
        sentences.append(f"pyproj holds, and errs {_worst(report, 'pyproj')}.")
    skipped = [count(n, t.kind) for t in report.tallies if (n := t.verdicts["undefined"])]
    if skipped:
        sentences.append(f"Not judged, being too near the centre: {listing(skipped)}.")
    return " ".join(sentences)


def findings(report: Report) -> list[str]:
    """In order of consequence: pyproj's error goes before the text's pitfalls if over 1 mm."""
    pyproj = list(_pyproj(report))
    grave = any(t.worst["pyproj"].size > 1e-3 for t in report.tallies if t.worst)
    return [
        *_manual(report),
        *_misprints(report),
        *(pyproj if grave else []),
        *_pitfalls(report),
        *_cycles(report),
        *([] if grave else pyproj),
        *_small_print(report),
        *_orbits(report),
    ]


def input_findings(report: Report) -> list[str]:
    """What the user should hear of even without opening the report."""
    return [*_misprints(report), *_orbits(report)]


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


def _worst(report: Report, side: str) -> str:
    tally = max((t for t in report.tallies if t.worst), key=lambda t: t.worst[side].size)
    peak = tally.worst[side]
    size = f"by up to {length(peak.size)}" if math.isfinite(peak.size) else "without bound"
    return f"{size} ({tally.kind} {text(peak.name)})"


def _places(tallies: list[Tally], side: str) -> str:
    off = [t for t in tallies if t.off[side]]
    return " and at ".join(
        f"{t.kind}{'s' * (len(t.off[side]) > 1)} {names(t.off[side])}" for t in off
    )


def _manual(report: Report) -> Iterator[str]:
    if report.holds:
        return
    finding = f"**The manual is off** at {_places(report.tallies, 'manual')}."
    for run in report.convergence:
        if run.caps:
            finding += (
                f" Formula {run.formula} does not settle at {count(len(run.caps), 'station')}."
            )
    if report.tolerance < 1e-8:
        finding += " Mind that on the Earth's surface, doubles themselves are about 1 nm apart."
    yield finding


def _misprints(report: Report) -> Iterator[str]:
    audit = report.audit
    corrections = {correction.name: correction for correction in audit.corrections}
    if len(audit.suspects) > 3:
        first = listing([text(suspect.name) for suspect in audit.suspects[:3]])
        yield f"**Several positions are implausible**, such as {first}. The audit lists them."
        return
    for suspect in audit.suspects:
        place = f"Its height is {fixed(suspect.height)} m."
        if math.isnan(suspect.height):
            place = "It lies too near the centre to have a latitude."
        parts = [f"**{text(suspect.name)} is implausible.**", place, cause(suspect)]
        if suspect.variants:
            parts.append(
                f"It enters variant{'s' * (len(suspect.variants) > 1)} {names(suspect.variants)}."
            )
        if suspect.name in corrections and not report.dataset.corrected:
            height = fixed(corrections[suspect.name].heights[1])
            parts.append(f"`--errata` applies the published value, which gives H = {height} m.")
        yield " ".join(filter(None, parts))


def _pyproj(report: Report) -> Iterator[str]:
    if not (places := _places(report.tallies, "pyproj")):
        return
    finding = f"**pyproj is off** at {places}, {_worst(report, 'pyproj')}."
    causes, off = report.pyproj_causes, len(report.stations.off["pyproj"])
    if causes.bowring:
        where = "There" if causes.bowring == off else f"At {count(causes.bowring, 'station')}"
        finding += (
            f" {where} its latitude equals a single step of Bowring's formula, "
            "which loses accuracy away from the ellipsoid."
        )
    if causes.axis:
        finding += f" It errs at {count(causes.axis, 'station')} within 100 m of the polar axis."
    yield finding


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
    if (peak := points.horizon.get("a12")) and peak.size * 3600 > 1e-4:
        yield (
            f"**The angles are in A's horizon, not P₁'s.** A₁₂ is up to {angle(peak.size)} "
            f"(variant {text(peak.name)}) from the azimuth that an instrument at P₁ would measure."
        )
    if len(points.closures) > 1:
        whole, enough = points.closures[0], points.closures[-1]
        finding = (
            f"**The direct problem needs enough digits.** It closes to 1 mm with s to "
            f"{length(10.0**-enough.s_decimals)} and the angles to "
            f"{decimal_step(enough.angle_decimals)}″"
        )
        coarse = (
            f"; whole seconds miss by up to {length(whole.miss)}" if enough.angle_decimals else ""
        )
        yield f"{finding}{coarse}."


def _cycles(report: Report) -> Iterator[str]:
    for run in report.convergence:
        if run.cycles:
            yield (
                f"**Formula {run.formula} cycles** at {names(run.cycles)}: an earlier value "
                "comes back, so a program that waits for Bᵢ = Bᵢ₋₁ would never stop."
            )


def _small_print(report: Report) -> Iterator[str]:
    shifts = report.open_points.ellipsoids
    if report.ellipsoid == MANUAL and any(b.size > report.tolerance for b, _ in shifts.values()):
        moves = listing([f"{length(b.size)} against {name}" for name, (b, _) in shifts.items()])
        yield f"**The manual's e² is rounded.** That moves B by up to {moves}."
    run = report.convergence[0]
    if (
        run.for_millimetre
        and run.by_rule
        and max(run.for_millimetre[1], 1) < run.by_rule[1]
        and not run.caps
    ):
        yield (
            f"**The stop rule does more than is needed.** Formula 1 takes {span(run.by_rule)} "
            f"iterations under it, and reaches 1 mm after {span(run.for_millimetre)}."
        )


def _orbits(report: Report) -> Iterator[str]:
    if report.audit.plane:
        yield (
            "**These may be plane coordinates and a height.** Every Z is between −500 m and 9 km, "
            "and most of the points are not on the ground. Give geocentric X, Y, Z."
        )
    if report.audit.orbits:
        low, high = (length(height, 3) for height in report.audit.heights)
        yield (
            f"**These look like orbits.** Heights run from {low} to {high}, so "
            f"{count(report.audit.flagged, 'row')} carry a flag meant for ground stations."
        )
