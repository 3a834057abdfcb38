"""`discrepancies.md`: the report that a geodesist reads."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from crosscheck.judge.ground import PLAUSIBLE_M, is_earthlike
from crosscheck.judge.tally import Tally
from crosscheck.output import environment
from crosscheck.output.markdown import bullets, command, document, names, table, text
from crosscheck.output.units import NONE, angle, count, dms, fixed, length, span
from crosscheck.report import findings
from crosscheck.report.audit import LISTED
from crosscheck.report.check import Report
from crosscheck.report.findings import IN_FINDINGS, SYMBOLS
from crosscheck.report.given_page import given_blocks

TITLE = "# The manual against pyproj"
_STEPS_SHOWN = 12
_FACTORS = ("predicted", "observed")


def discrepancies(report: Report, words: Sequence[str]) -> str:
    urgent, others = findings.findings(report)
    return document(
        TITLE,
        findings.verdict(report),
        "## The B, L, H that the input gives" if report.given else "",
        *given_blocks(report),
        "## Findings to act on" if urgent else "",
        bullets(urgent, numbered=True),
        "![Both sides' errors against the referee, on a log scale](errors.png)",
        "An *error* is a distance from the referee's result. Δ is manual − pyproj.",
        "## Other findings" if others else "",
        bullets(others),
        *_stations(report.stations),
        *(_variants(report.variants) if len(report.variants.table) else []),
        *_convergence(report),
        *_open_points(report),
        *_audit(report),
        *_settings(report, words),
    )


def _spread(tally: Tally) -> Iterator[str]:
    if len(tally.shown) == len(tally.table):
        return
    verdicts = ", ".join(f"{count(n)} `{name}`" for name, n in tally.verdicts.items() if n)
    yield f"{count(len(tally.table), tally.kind)}: {verdicts}."
    labels = ["manual − pyproj", "manual's error", "pyproj's error"]
    rows = [
        [label, *map(length, row)]
        for label, row in zip(labels, tally.spread.values(), strict=False)
    ]
    yield table(["", "median", "95 %", "99 %", "largest"], rows)
    yield f"The worst {len(tally.shown)} follow; `{tally.kind}s.csv` has them all."


def _errors(row: "pd.Series[float]") -> list[str]:
    return [length(row["manual_error_m"]), length(row["pyproj_error_m"]), str(row["verdict"])]


def _stations(tally: Tally) -> Iterator[str]:
    yield "## Stations"
    yield from _spread(tally)
    rows = [row for _, row in tally.shown.iterrows()]

    def iterations(row: "pd.Series[str]", formula: int) -> str:
        stop = row[f"stop_{formula}"]
        return f"{row[f'iterations_{formula}']}{'' if stop == 'equal' else f' ({stop})'}"

    yield table(
        ["station", "B", "L", "H, m", "iterations 1", "iterations 2", "flags"],
        (
            [
                *(text(r["station"]), dms(r["lat_deg"]), dms(r["lon_deg"], seam="longitude")),
                *(fixed(r["height_m"]), iterations(r, 1), iterations(r, 2), r["flags"]),
            ]
            for r in rows
        ),
    )
    yield table(
        ["station", "Δ north", "Δ east", "Δ height", "manual's error", "pyproj's error", "verdict"],
        (
            [
                text(r["station"]),
                *(length(r[f"d_{d}_m"]) for d in ("north", "east", "height")),
                *_errors(r),
            ]
            for r in rows
        ),
    )


def _variants(tally: Tally) -> Iterator[str]:
    yield "## Variants"
    yield from _spread(tally)
    rows = [row for _, row in tally.shown.iterrows()]
    angles = {"a12": "azimuth", "a21": "azimuth", "z12": "", "z21": ""}
    yield table(
        ["variant", "A", "P₁", "P₂", "s, m", *(SYMBOLS[name] for name in angles)],
        (
            [
                *(text(r[name]) for name in ("variant", "origin", "p1", "p2")),
                fixed(r["s_m"]),
                *(dms(r[f"{name}_deg"], seam=seam) for name, seam in angles.items()),
            ]
            for r in rows
        ),
        left=4,
    )
    yield "ΔX′Y′Z′ is the larger of P₁'s and P₂'s. ΔP₂ is between the two direct problems' results."
    yield table(
        ["variant", "Δs", *(f"Δ{SYMBOLS[name]}" for name in angles), "ΔX′Y′Z′", "ΔP₂"],
        (
            [
                *(text(r["variant"]), length(r["d_s_m"])),
                *(angle(r[f"d_{name}_arcsec"] / 3600) for name in angles),
                *(length(r["d_local_m"]), length(r["d_direct_m"])),
            ]
            for r in rows
        ),
    )
    yield (
        "The *miss* is how far the manual's direct problem lands from the referee's, "
        "given the same s, A₁₂ and z₁₂."
    )
    yield table(
        [
            "variant",
            "iterations at A",
            "miss",
            "manual's error",
            "pyproj's error",
            "verdict",
            "flags",
        ],
        (
            [
                text(r["variant"]),
                r["origin_iterations"],
                length(r["manual_miss_m"]),
                *_errors(r),
                r["flags"],
            ]
            for r in rows
        ),
    )


def _convergence(report: Report) -> Iterator[str]:
    yield "## Convergence"
    yield (
        "Formula 1 is B = arctg((Z + e²N sin B)/D), and formula 2 is B = arctg(Z/(D − e²N cos B)). "
        "Iterations are counted after B₀."
    )
    yield table(
        [
            "iterations",
            "until Bᵢ = Bᵢ₋₁",
            "for 1 mm",
            "for 0.0001″",
            "cycles",
            "stopped at the cap",
        ],
        (
            [
                f"formula {run.formula}",
                *map(span, (run.by_rule, run.for_millimetre, run.for_arcsecond)),
                *(names(stations) or "none" for stations in (run.cycles, run.caps)),
            ]
            for run in report.convergence
        ),
    )
    yield from _factors(report)
    yield "![The error of B after each iteration, on a log scale](convergence.png)"
    where = " `iterations.csv` has every trace." if report.traces else ""
    yield f"The error of Bᵢ, over the stations that computed it.{where}"
    steps = [run.steps.set_index("iteration") for run in report.convergence]

    def cells(step: pd.DataFrame, i: int) -> list[str]:
        if i not in step.index:
            return ["0", NONE, NONE]
        stations, median, worst = step.loc[[i]].to_numpy()[0]
        return [count(int(stations)), length(median), length(worst)]

    yield table(
        ["i", *(f"{n}: {what}" for n in (1, 2) for what in ("stations", "median", "worst"))],
        (
            [i, *cells(steps[0], i), *cells(steps[1], i)]
            for i in range(min(max(map(len, steps)), _STEPS_SHOWN))
        ),
    )


def _factors(report: Report) -> Iterator[str]:
    def factor(value: float) -> str:
        return NONE if math.isnan(value) else f"{value:z.4g}"

    def row(station: "pd.Series[float]") -> list[str]:
        one, two = (abs(station[f"predicted_factor_{n}"]) for n in "12")
        factors = [factor(station[f"{kind}_factor_{n}"]) for n in "12" for kind in _FACTORS]
        quicker = "formula 1" if one < two else "formula 2" if two < one else NONE
        return [text(str(station["station"])), *factors, quicker]

    yield (
        "Each iteration multiplies the error of B by a factor. It is observed from B₀ to B₁, where "
        f"their errors stand clear of rounding. {findings.quicker(report)}"
    )
    headers = ["station", *(f"{n}: {kind}" for n in "12" for kind in _FACTORS), "quicker"]
    yield table(headers, (row(station) for _, station in report.stations.shown.iterrows()))


def _open_points(report: Report) -> Iterator[str]:
    points = report.open_points
    wrong = [[SYMBOLS[name], names(rows)] for name, rows in points.literal.items() if rows]
    coarse = [
        [length(10.0**-c.s_decimals), f"{findings.decimal_step(c.angle_decimals)}″", length(c.miss)]
        for c in points.closures[:-1]
    ]
    if wrong or coarse:
        yield "## What the text leaves open"
    if wrong:
        yield "**arctg read literally** stays within ±90°. These are then 180° or 360° off:"
        yield table(["angle", "stations for L, variants for the others"], wrong, left=2)
    if coarse:
        yield "**Too few digits** in the direct problem miss P₂ by this much:"
        yield table(["s rounded to", "A₁₂ and z₁₂ rounded to", "largest miss"], coarse, left=2)


def _audit(report: Report) -> Iterator[str]:
    audit = report.audit
    low, high = (length(height, 3) for height in audit.heights)
    limits = " … ".join(length(limit) for limit in PLAUSIBLE_M)
    flagged = f"{count(audit.flagged)} of {count(len(report.stations.table), 'station')}"
    judged = f"Flagged, for lying outside {limits}: {flagged}."
    if not is_earthlike(report.ellipsoid):
        judged = "The ellipsoid is not the Earth's, so no limits are set on them."
    yield "## Audit of the input"
    yield f"Heights run from {low} to {high}. {judged}"
    if len(audit.suspects) > IN_FINDINGS:
        yield f"The first {LISTED} that are in doubt:" if len(audit.suspects) == LISTED else ""
        yield table(
            ["station", "likely cause", "variants", "H, m"],
            (
                [text(s.name), findings.cause(s), names(s.variants), fixed(s.height)]
                for s in audit.suspects
            ),
            left=3,
        )
    for correction in audit.corrections:
        erratum = correction.erratum
        yield (
            f"**Erratum, {'applied' if report.dataset.corrected else 'not applied'}.** "
            f"The {'XYZ'[erratum.axis]} of {text(correction.name)} is printed as {erratum.printed} "
            f"and published as {erratum.corrected}, which gives H = {fixed(correction.height)} m. "
            f"Source: {erratum.source}."
        )
    if len(audit.effects):
        yield "The correction moves these results:"
        yield table(
            ["variant", "s, m", "A₁₂ and A₂₁", "z₁₂"],
            (
                [text(name), fixed(s), angle(azimuth), angle(zenith)]
                for name, s, azimuth, zenith in audit.effects.head(LISTED).to_numpy()
            ),
        )


def _settings(report: Report, words: Sequence[str]) -> Iterator[str]:
    yield "## Settings"
    inputs = [
        f"{kind.capitalize()}: {text(origin.file, 255)}, SHA-256 `{origin.sha256[:16]}…`"
        for kind, origin in report.dataset.provenance.items()
    ]
    errata = f"Errata: {'applied' if report.dataset.corrected else 'not applied'}"
    yield bullets([*inputs, errata, *environment.settings(report.ellipsoid, report.tolerance)])
    if not words:  # the input was not in files
        return
    own = {"--stations", "--variants"} & set(words)
    yield f"To reproduce this report{', in the folder of its input' if own else ''}:"
    yield command(words)
