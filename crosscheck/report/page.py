"""`discrepancies.md`: the page for a colleague who has seen neither the manual nor crosscheck."""

from collections.abc import Iterator, Sequence

from crosscheck.ellipsoid import MANUAL
from crosscheck.judge.ground import PLAUSIBLE_M, is_earthlike
from crosscheck.judge.tally import Peak
from crosscheck.output import environment
from crosscheck.output.markdown import (
    bullets,
    command,
    document,
    folded,
    listing,
    names,
    table,
    text,
)
from crosscheck.output.units import angle, count, fixed, length, span
from crosscheck.report import findings, rows_page, verdict
from crosscheck.report.audit import LISTED
from crosscheck.report.candidates_page import candidate_blocks, worst_variants
from crosscheck.report.check import Report
from crosscheck.report.differing_digits import SYMBOLS
from crosscheck.report.findings import IN_FINDINGS, largest
from crosscheck.report.given_page import given_blocks
from crosscheck.report.iterations_page import iterations
from crosscheck.report.overview import overview
from crosscheck.report.steps_page import what_was_compared

TITLE = "# The manual against pyproj"
_INTRODUCTION = (
    "**The manual** is O. A. Tadeiev, *Solving the principal geodetic problems in spatial "
    "coordinate systems* (in Ukrainian; Rivne, 2020). We run its formulas in doubles (about 16 "
    "digits) beside the library pyproj. At each *station*, they find latitude B and longitude L "
    "from X, Y, Z, with either of two iterative formulas for B. A *variant* has three stations: an "
    "origin, P₁ and P₂. Its inverse problem finds the distance s, azimuths A and zenith distances "
    "z between P₁ and P₂, in the origin's horizon. Its direct problem finds P₂ from those. "
    "**The referee** solves everything again, by another method and to about 30 digits. An *error* "
    "is a distance from the referee's result."
)
_OURS = (
    "**Four things are ours, and not the manual's:** the formula for the height H; atan2 for its "
    "arctg; a guard that ends an endless iteration; and the input of the direct problem. The "
    "manual feeds that problem with its own s, A and z. We use the referee's, so that two errors "
    "cannot cancel."
)
_VISIBLE_DEG = 1e-4 / 3600  # a smaller difference of angles is not worth a sentence


def discrepancies(report: Report, words: Sequence[str]) -> str:
    found, given = findings.findings(report), given_blocks(report)
    return document(
        TITLE,
        verdict.headline(report),
        _INTRODUCTION,
        _OURS,
        "## Result",
        *verdict.details(report),
        *overview(report),
        "## The B, L, H that the input gives" if given else "",
        *given,
        "## Other algorithms" if report.methods else "",
        *candidate_blocks(report),
        *worst_variants(report),
        "## Findings" if found else "",
        bullets(found, numbered=True),
        "![Both sides' errors against the referee](errors.png)",
        *rows_page.stations(report),
        "![The error of B after each iteration](convergence.png)",
        *rows_page.variants(report),
        "## Details",
        folded("The steps and formulas that were compared", *what_was_compared(report)),
        folded("Iteration counts, proved bounds and the stop rule", *iterations(report)),
        folded("Errors at other heights", *_beyond(report)),
        folded("Quadrants, rounding and conventions", *_open_points(report)),
        folded("Audit of the input", *_audit(report)),
        folded("Settings, and how to reproduce this page", *_settings(report, words)),
    )


def _beyond(report: Report) -> Iterator[str]:
    if report.raised:
        moved, judged = report.raised[-1].stations, report.stations.judged
        which = "the stations" if moved == judged else f"{count(moved)} of the stations"
        yield (
            f"The table gives the largest errors with {which} moved along their normals to one "
            "height. The manual's error includes that of our H. pyproj takes B from one iteration "
            "of Bowring's formula, which loses accuracy away from the ellipsoid."
        )
        yield table(
            [
                "height",
                "manual's error",
                "pyproj's error",
                "pyproj's, in H alone",
                "iterations in doubles",
            ],
            (
                [
                    length(row.height, 3),
                    *map(length, (row.manual, row.pyproj, row.pyproj_in_height)),
                    span(row.iterations),
                ]
                for row in report.raised
            ),
        )
    yield (
        "`crosscheck sweep` makes this check at a million points, over the whole Earth. In "
        "crosscheck's source, the test runner `tox` repeats this report on several Pythons."
    )


def _open_points(report: Report) -> Iterator[str]:
    def places(by_angle: dict[str, list[str]]) -> str:
        return "; ".join(
            f"for {SYMBOLS[name]} {'at' if name == 'L' else 'in'} "
            + findings.named("station" if name == "L" else "variant", rows)
            for name, rows in by_angle.items()
            if rows
        )

    points, sentences = report.open_points, []
    if wrong := places(points.half_a_turn):
        sentences.append(f"It is 180° off {wrong}.")
    if negative := places(points.negative):
        sentences.append(f"It is negative, but has the right direction (add 360°), {negative}.")
    if sentences:
        yield " ".join(
            ["**The principal value of arctg** is within ±90°.", *sentences, "atan2 avoids this."]
        )
    if report.variants.judged:
        closure = report.variants.peak(report.variants.table["closure_m"].to_numpy())
        miss = f"within {largest(closure, 'variant')}" if closure.size else "exactly"
        yield (
            "**The manual's own exercise** gives the direct problem the unrounded result of its "
            f"inverse problem. In doubles, that returns to P₂ {miss}."
        )
    if len(points.closures) > 1:
        yield "**Rounded s, A₁₂ and z₁₂** give the direct problem these errors in P₂:"
        yield table(
            ["s rounded to", "angles rounded to", "largest error"],
            (
                [
                    length(10.0**-closure.s_decimals),
                    f"{findings.decimal_step(closure.angle_decimals)}″",
                    largest(closure.miss, "variant"),
                ]
                for closure in points.closures
            ),
            left=3,
        )
    if apart := [
        f"{SYMBOLS[name]} by up to {largest(peak, 'variant', angle)}"
        for name, peak in points.horizon.items()
        if peak.size > _VISIBLE_DEG
    ]:
        yield (
            "**All four angles are in A's horizon**, as the manual defines them. In the horizon of "
            f"P₁, or of P₂ for A₂₁ and z₂₁, they would differ: {listing(apart)}."
        )
    yield from _other_ellipsoids(report)


def _other_ellipsoids(report: Report) -> Iterator[str]:
    def size(peak: Peak) -> str:
        """Its station is named only if a flag changes the figure."""
        is_plain = peak.unflagged is None or length(peak.unflagged) == length(peak.size)
        return length(peak.size) if is_plain else largest(peak)

    shifts = report.open_points.ellipsoids
    if any(peak.size > report.tolerance for pair in shifts.values() for peak in pair):
        lat, height = (
            listing([f"{size(pair[i])} on {name}" for name, pair in shifts.items()]) for i in (0, 1)
        )
        lead = "The results depend on the ellipsoid"
        if report.ellipsoid == MANUAL:
            lead = "The manual's e² equals that of WGS 84 or GRS 80, rounded to 8 decimals"
        yield f"**{lead}.** B would differ by up to {lat}. H would differ by up to {height}."


def _audit(report: Report) -> Iterator[str]:
    audit = report.audit
    low, high = (length(height, 3) for height in audit.heights)
    limits = " to ".join(length(limit) for limit in PLAUSIBLE_M)
    flagged = f"{count(audit.flagged)} of {count(len(report.stations.table), 'station')}"
    judged = f"A height outside {limits} is flagged as implausible. Flagged: {flagged}."
    if not is_earthlike(report.ellipsoid):
        judged = "The ellipsoid is not the Earth's, so no height is flagged."
    heights = f"The height is {low}" if low == high else f"Heights range from {low} to {high}"
    yield f"{heights}. {judged}"
    if len(audit.suspects) > IN_FINDINGS:
        yield (
            f"The first {LISTED} implausible stations are:" if len(audit.suspects) == LISTED else ""
        )
        yield table(
            ["station", "remark", "variants", "H, m"],
            (
                [text(s.name), findings.remark(s), names(s.variants), fixed(s.height)]
                for s in audit.suspects
            ),
            left=3,
        )
    for correction in audit.corrections:
        erratum = correction.erratum
        yield (
            f"**Erratum, {'applied' if report.dataset.corrected else 'not applied'}.** "
            f"The {'XYZ'[erratum.axis]} of {text(correction.name)} is printed as {erratum.printed} "
            f"in the manual. The published value is {erratum.corrected}, which gives "
            f"H = {fixed(correction.height)} m. "
            f"Source: {erratum.source}."
        )
    moves = [
        f"s by {fixed(s)} m, A₁₂ by {angle(azimuth)} and z₁₂ by {angle(z)} in variant {text(name)}"
        for name, s, azimuth, z in audit.effects.head(IN_FINDINGS).to_numpy()
    ]
    if more := len(audit.effects) - len(moves):
        moves.append(f"and {count(more, 'more variant')}")
    if moves:
        yield f"The correction changes {'; '.join(moves)}."


def _settings(report: Report, words: Sequence[str]) -> Iterator[str]:
    hashes = [
        f"{kind} `{origin.sha256[:16]}…`" for kind, origin in report.dataset.provenance.items()
    ]
    inputs = [f"Read from {text(line, 10_000)}" for line in report.dataset.readings]
    inputs.append(f"SHA-256: {', '.join(hashes)}")
    errata = f"Errata: {'applied' if report.dataset.corrected else 'not applied'}"
    yield bullets([*inputs, errata, *environment.settings(report.ellipsoid, report.tolerance)])
    if not words:  # the input was not in files
        return
    own = {"--stations", "--variants", "--candidate"} & set(words)
    yield f"To reproduce this report{', in the folder of its input' if own else ''}:"
    yield command(words)
