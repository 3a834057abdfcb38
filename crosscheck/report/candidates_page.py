"""The candidates beside the manual and pyproj, in words, for the terminal and the page."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from crosscheck.converters.naming import Candidate, Imported
from crosscheck.diagnosis.causes import in_words
from crosscheck.diagnosis.comparison import Comparison, table_of, unusable_result
from crosscheck.judge.metric import without_failures
from crosscheck.judge.tally import is_judged, peak_of, span_of
from crosscheck.output.command_line import spelt
from crosscheck.output.environment import constants
from crosscheck.output.markdown import code_line, command, listing, table, text
from crosscheck.output.units import NONE, count, length, span
from crosscheck.records import Floats, Mask
from crosscheck.report.candidate_mirrors import Fault
from crosscheck.report.candidate_tables import results_of
from crosscheck.report.candidates import Method
from crosscheck.report.check import Report
from crosscheck.report.findings import named, unflagged_in_brackets

_LONGEST_NAME, _LONGEST_COMPLAINT = 100, 400  # in characters
_WORST_ROWS = 5  # of each candidate


def candidate_blocks(report: Report) -> list[str]:
    """Markdown: how many hold, a row for each method, and what went wrong. Empty without any."""
    if not report.methods:
        return []
    blocks = [_verdict(report), *_tables(report)]
    for method in report.candidates:
        blocks += _remarks(report, method)
    limit = (
        "The verdicts and causes cover only this input. `crosscheck sweep` tests the whole Earth."
    )
    return [*blocks, limit]


def worst_variants(report: Report) -> Iterator[str]:
    """For the page: the worst rows of each candidate that is judged on the variants."""
    rows = []
    for method in report.candidates:
        if method.problem.is_topocentric:
            error, results = method.error, results_of(method)
            for row in np.argsort(-error, kind="stable")[: min(_WORST_ROWS, _judged(method))]:
                line = method.tally.table.iloc[row][["variant", "origin", "p1", "p2"]]
                sizes = [length(size) if size < np.inf else NONE for size in method.errors[row]]
                rows.append([_name(method), *map(text, line), *sizes, results[row]])
    if rows:
        yield "The worst variants of each candidate follow. A dash means no result, or no call."
        headers = ["candidate", "variant", "A", "P₁", "P₂", "error at P₁", "at P₂", "result"]
        yield table(headers, rows, left=5)


def unchecked_candidates(report: Report) -> Iterator[str]:
    """A sentence for each candidate that was not tried at some row or mirror image."""
    for method in report.candidates:
        lead = f"Not checked: {text(method.name)} at"
        if untried := _names(method, np.isnan(method.error) & is_judged(method.tally.table)):
            yield f"{lead} {named(method.tally.kind, untried)}, where its result is not defined."
        if method.holds and method.mirrors and method.mirrors.refused:
            yield f"{lead} some mirror images of the stations, where it gives no result."
        elif method.holds and method.beside and not method.mirrors:
            yield f"{lead} mirror images, since it cannot be copied to another process."


def _verdict(report: Report) -> str:
    candidates = report.candidates
    holding = sum(method.holds for method in candidates)
    by_count = sorted(candidates, key=_judged, reverse=True)  # so the least count of a kind stays
    judged = {method.tally.kind: _judged(method) for method in by_count}
    rows = listing([count(judged[kind], kind) for kind in sorted(judged)])
    if len(candidates) > 1:
        lead = f"{holding} of {len(candidates)} candidates {'holds' if holding == 1 else 'hold'}"
    elif holding:
        lead = "The candidate holds"
    elif candidates[0].holds_at_its_rows:
        lead, rows = "The candidate does not hold", f"the mirror images of {rows}"
    else:
        wrong = int((candidates[0].off | candidates[0].failed).sum())
        lead, rows = "The candidate does not hold", f"{count(wrong)} of {rows}"
    return (
        f"**{lead}** to {length(report.tolerance, 6)} on {rows}, "
        f"with the ellipsoid {constants(report.ellipsoid)}."
    )


def _tables(report: Report) -> Iterator[str]:
    """One for X, Y, Z to B, L, H, which the manual and pyproj solve too, and one for the rest."""
    if any(method.beside for method in report.candidates):
        headers = ["method", "error in B", "in L", "in H", "iterations", "failures", "verdict"]
        yield table(headers, [_row_beside(method) for method in report.methods if method.beside])
        yield "These are the largest errors along the meridian, the parallel and the normal."
    if others := [method for method in report.candidates if not method.beside]:
        rows = [[_name(m), m.problem.title, _largest(m, m.error), *_outcome(m)] for m in others]
        yield table(["candidate", "conversion", "largest error", "failures", "verdict"], rows)
    files = {"station": "`candidates.csv`", "variant": "`candidate-variants.csv`"}
    written = listing([files[kind] for kind in sorted({m.tally.kind for m in report.methods})])
    note = f"The results of each row are in {written}."
    if any(
        method.tally.flagged.any() and not method.tally.flagged.all() for method in report.methods
    ):
        note += " A figure in brackets omits the flagged stations."
    yield note


def _row_beside(method: Method) -> list[str]:
    assert method.beside is not None
    errors, _, iterations = method.beside
    returned = method.problem.returned
    sizes = [_largest(method, errors[:, i]) if i in returned else NONE for i in range(3)]
    counts = span_of(iterations[~method.failed & ~np.isnan(iterations)])
    return [_name(method), *sizes, span(counts) if counts else NONE, *_outcome(method)]


def _largest(method: Method, errors: Floats) -> str:
    """Failures are left out."""
    usable = np.isfinite(method.error)
    if not usable.any():
        return NONE
    peak = peak_of(errors[usable], _names(method, usable), method.tally.flagged[usable])
    return length(peak.size) + unflagged_in_brackets(peak)


def _outcome(method: Method) -> list[str]:
    """The cells of the failures and of the verdict."""
    verdict, problem = "holds" if method.holds else "fails", method.problem
    if method.off.any():
        verdict = f"off at {count(int(method.off.sum()), method.tally.kind)}"
    elif method.holds_at_its_rows and not method.holds:
        verdict = "off at mirror images"
    if method.holds and len(problem.returned) < 3:
        symbols = "BLH" if method.beside else problem.result.names
        verdict += f" in {listing([symbols[i] for i in problem.returned])} alone"
    return [count(int(method.failed.sum())), verdict]


def _remarks(report: Report, method: Method) -> Iterator[str]:
    """Where it goes wrong, with an example; and then why."""
    candidate, kind, lead = method.candidate, method.tally.kind, f"**{_name(method)}**:"
    assert candidate is not None
    if method.failure:
        failed = _names(method, method.failed)
        first = f"At {text(failed[0])}," if len(failed) > 1 else "There,"
        yield f"{lead} It fails at {named(kind, failed)}. {first} {_why(candidate, method.failure)}"
    if method.worst:
        row, point = divmod(int(without_failures(method.errors).argmax()), method.errors.shape[1])
        place = named(kind, [method.tally.table[kind].iloc[row]])
        if kind == "variant":
            place = f"P{'₁₂'[point]} of {place}"
        off = _names(method, method.off)  # a variant that fails at its other point is not off
        where = f" It is off at {named(kind, off)}." if off else ""
        largest = length(method.worst.call.error, 3)
        yield f"{lead}{where} The largest error is {largest}, at {place}:"
        yield _example(candidate, method.worst)
    if method.mirrors and (fault := method.mirrors.refused):
        yield f"{lead} {_at_mirrors('fails', fault)} At the first, {_why(candidate, fault.first)}"
        yield _example(candidate, fault.first)
    if method.mirrors and (fault := method.mirrors.wrong):
        yield f"{lead} {_at_mirrors('is off', fault)} For example:"
        yield _example(candidate, fault.first)

    if method.causes:
        yield f"{lead} {in_words(method.causes)}"
    elif method.worst or (method.mirrors and method.mirrors.wrong):
        yield from _how_to_find_the_cause(report, candidate, f"{lead} These {kind}s")


def _how_to_find_the_cause(report: Report, candidate: Candidate, rows: str) -> Iterator[str]:
    lead, source = f"{rows} do not show the cause.", candidate.source
    if not isinstance(source, Imported):
        yield f"{lead} `crosscheck.assert_accurate` tries the whole Earth, and may find it."
        return
    # A report holds no absolute path, so the command has only the file's name.
    where = ". Run it in that file's folder" if Path(source.module).is_absolute() else ""
    yield f"{lead} A sweep tries the whole Earth, and may find it{where}:"
    settings = {"ellipsoid": report.ellipsoid.name, "tolerance": report.tolerance}
    yield command(spelt("sweep", **settings, candidate=candidate.typed))


def _at_mirrors(verb: str, fault: Fault) -> str:
    columns = dict(zip("XYZ", fault.given.T, strict=True))
    signs = [f"{axis} < 0" for axis, values in columns.items() if (values < 0).all()]
    signs += [f"{axis} > 0" for axis, values in columns.items() if (values > 0).all()]
    return (
        f"It holds at the stations, but {verb} at mirror images of them (the same X, Y and Z with "
        f"other signs){f', all with {listing(signs)}' if signs else ''}."
    )


def _why(candidate: Candidate, failure: Comparison) -> str:
    """The end of a sentence."""
    if failure.call.found is None:
        return text(failure.call.complaint.rstrip("."), _LONGEST_COMPLAINT) + "."
    return f"it {unusable_result(candidate.signature, failure)}."


def _example(candidate: Candidate, comparison: Comparison) -> str:
    return "\n".join(map(code_line, table_of(candidate.signature, comparison)))


def _name(method: Method) -> str:
    return text(method.name, _LONGEST_NAME)


def _names(method: Method, rows: Mask) -> list[str]:
    return list(method.tally.table[method.tally.kind][rows])


def _judged(method: Method) -> int:
    return int(np.count_nonzero(~np.isnan(method.error)))
