"""The one verdict of a run. The exit code, `passes`, `compare().holds` and the text all use it."""

from collections.abc import Iterator

from crosscheck.output import environment
from crosscheck.output.markdown import listing, names, text
from crosscheck.output.units import count, length, near_spacing
from crosscheck.report.candidates_page import unchecked_candidates
from crosscheck.report.check import Report
from crosscheck.report.given_page import unchecked_values


def passes(report: Report) -> bool:
    return not any(_failures(report))


def headline(report: Report) -> str:
    """The first sentence of the terminal and of the page."""
    if failures := list(_failures(report)):
        return f"**The check fails: {listing(failures)}.**"
    return "**The manual holds.**"


def _failures(report: Report) -> Iterator[str]:
    """A clause for each reason why the run does not pass."""
    if not report.is_within_tolerance:
        yield f"the {report.manual_side} exceeds the tolerance"
    elif not report.holds or report.is_beyond_bound_when_raised:
        yield "the manual is beyond its proved bound"
    if report.pyproj_excess or any(row.pyproj_excess for row in report.raised):
        yield "pyproj is beyond its expected error"
    if report.given and report.given.counts["differs"]:
        yield "a given value differs"
    if report.given and report.given.unreadable.any():
        yield "a given value cannot be read"
    if failing := [method.name for method in report.candidates if not method.holds]:
        noun, verb = ("candidates", "do") if len(failing) > 1 else ("candidate", "does")
        yield f"the {noun} {names(failing)} {verb} not hold"
    if not report.strict:
        return
    if unchecked(report):
        yield "it is strict, and something was not checked"
    elif not report.candidates and not (report.given and report.given.checked):
        yield "it is strict, and has no given B, L or H and no candidate to check"


def unchecked(report: Report) -> list[str]:
    """A sentence for each thing that could not be judged. Any of them fails a strict run."""
    return [*unchecked_values(report), *unchecked_candidates(report)]


def details(report: Report) -> list[str]:
    """What follows the headline: a paragraph for each side, and for what was not judged."""
    blocks = [" ".join(_manual(report)), " ".join(_pyproj(report))]
    if skipped := [count(n, t.kind) for t in report.tallies if (n := t.verdicts["undefined"])]:
        blocks.append(
            "Not judged, because the latitude is not well defined "
            f"so near the centre: {listing(skipped)}."
        )
    return [*blocks, *unchecked(report)]


def _manual(report: Report) -> Iterator[str]:
    within = f"within {length(report.tolerance, 6)} of the referee"
    if report.is_within_tolerance:
        judged = listing([count(t.judged, t.kind) for t in report.tallies if t.judged])
        yield f"The manual is {within} for {judged}."
    else:
        converge = ", or does not converge," if report.is_capped else ""
        yield f"The {report.manual_side} is not {within}{converge} for {_counts(report, 'manual')}."
    if beyond := [count(len(rows), kind) for kind, rows in report.proved.exceeded.items()]:
        yield f"It is beyond its proved bound for {listing(beyond)}."
    for row in report.raised:
        if row.is_beyond_bound and report.holds:
            yield f"At a height of {length(row.height, 3)}, its error is {length(row.manual)}."
    B, L, H = (length(report.coordinate_errors[symbol]) for symbol in "BLH")
    if not report.is_capped:
        yield f"Its largest errors are {B} in B and {L} in L. That of our H is {H}."
    if report.rounding["manual"] and not report.is_capped:
        yield near_spacing(report.rounding["manual"])


def _pyproj(report: Report) -> Iterator[str]:
    excesses = [(excess, "") for excess in report.pyproj_excess] or [
        (row.pyproj_excess, f" moved to a height of {length(row.height, 3)}")
        for row in report.raised
        if row.pyproj_excess
    ]
    for excess, moved in excesses:
        yield (
            f"pyproj (PROJ {environment.versions()['proj']}) is beyond its expected error for "
            f"{count(len(excess.names), excess.kind)}{moved}. The worst is {text(excess.worst)}: "
            f"expected {length(excess.expected)}, observed {length(excess.observed)}."
        )
    if excesses:
        return
    if not (off := _counts(report, "pyproj")):
        yield f"pyproj is within the tolerance{' too' if report.is_within_tolerance else ''}."
        return
    sentence = f"pyproj exceeds this tolerance for {off}"
    if report.is_pyproj_off_only_by_misprints:
        sentence += ", but only because a misprint in the manual's table displaces that point"
    elif report.is_pyproj_off_only_where_flagged and not report.audit.orbits:
        sentence += ", but only where a position is flagged as implausible"
    yield f"{sentence}. Such an error is expected of pyproj."


def _counts(report: Report, side: str) -> str:
    off = [t for t in report.tallies if t.off[side]]
    return listing([f"{count(len(t.off[side]))} of {count(t.judged, t.kind)}" for t in off])
