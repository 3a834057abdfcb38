"""`summary.json`: a run's settings, environment and outcome, for programs and for `matrix`."""

import json
import math
from dataclasses import asdict

from crosscheck.output import environment
from crosscheck.report.check import Report
from crosscheck.report.verdict import passes
from crosscheck.stored import FORMAT


def summary(report: Report) -> str:
    ellipsoid = report.ellipsoid
    content: dict[str, object] = {
        "format": FORMAT,
        "generator": "crosscheck",
        "holds": report.holds,
        "passes": passes(report),
        "settings": {
            "ellipsoid": ellipsoid.name,
            "a_m": float(ellipsoid.a),
            "e2": float(ellipsoid.e2),
            "tolerance_m": report.tolerance,
            "errata": report.dataset.corrected,
        },
        "inputs": {kind: asdict(origin) for kind, origin in report.dataset.provenance.items()},
        "versions": environment.versions(),
        "platform": environment.machine(),
        "verdicts": {f"{tally.kind}s": tally.verdicts for tally in report.tallies},
        "worst_error_m": {
            # JSON has no infinity: a result that is not a number has the error null.
            f"{tally.kind}s": {
                side: peak.size if math.isfinite(peak.size) else None
                for side, peak in tally.worst.items()
            }
            for tally in report.tallies
        },
    }
    if report.given:
        content["given"] = report.given.counts
    if report.candidates:
        content["candidates"] = {method.name: method.holds for method in report.candidates}
    return json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
