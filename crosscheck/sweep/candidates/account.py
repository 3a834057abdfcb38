"""A candidate's verdict in words."""

from collections.abc import Iterator

from crosscheck.output.markdown import listing, text
from crosscheck.output.units import count, length
from crosscheck.sweep.candidates.calling import Style
from crosscheck.sweep.candidates.evidence import FailingCall
from crosscheck.sweep.candidates.judging import Judgement
from crosscheck.sweep.candidates.replay import replay


def reasons(judgement: Judgement, bands: list[str]) -> Iterator[str]:
    """Sentences of Markdown. `bands` are those in which it is off."""
    record, missed_in = judgement.record, judgement.missed_in
    on_arrays = {Style.ARRAYS, Style.ONE_ORIGIN}
    if missed_in and set(missed_in) != set(record.styles) and not record.halt:
        all_arrays = set(missed_in) == on_arrays & set(record.styles)
        yield f"It is off only on {Style.ARRAYS if all_arrays else listing(missed_in)}."
    if record.halt:
        yield f"{_failure(judgement, record.halt)} It was judged no further."
    if record.failure:
        yield _failure(judgement, record.failure)
    for cause in judgement.causes:
        where = "" if list(cause.bands) == bands else f" in {listing(cause.bands)}"
        where += "" if cause.styles == missed_in else f" on {listing(cause.styles)}"
        lead = "Cause" if cause.whole else "Cause of most misses"
        yield f"{lead}{where}: {text(cause.clause, 200)}."
    if judgement.traits:
        yield f"Every miss has {text(', and '.join(judgement.traits), 300)}."
    if bands and judgement.unexplained and not judgement.traits and not record.halt:
        yield from _at_ordinary_points(judgement, "surface" if "surface" in bands else bands[0])
    if record.styles and record.styles != (Style.TEXT,):
        kinds = {style if style == Style.SCALARS else Style.ARRAYS for style in record.styles}
        if len(kinds) == 1:
            lead = "It takes" if judgement.candidate.calls is None else "As asked, it got"
            yield f"{lead} only {record.styles[0]}."
    for kind, note in sorted(record.notes.items()):
        if kind != "line":
            yield f"Note: {text(note, 200)}."


def replays(judgement: Judgement, folders: bool) -> Iterator[tuple[str, str]]:
    """What each line shows, and the line."""
    record = judgement.record
    shown = [("the failure", record.halt or record.failure)]
    if record.worst:
        shown.append((f"the error of {length(record.worst.error)}", record.worst))
    for label, exhibit in shown:
        if exhibit and (line := replay(judgement.candidate, exhibit, folders)):
            yield label, line


def spelt_input(judgement: Judgement, row: tuple[float, ...] | list[float]) -> str:
    problem = judgement.candidate.signature.problem
    names = problem.names if problem.passes_origin else problem.source.names
    return ", ".join(f"{name}={value!r}" for name, value in zip(names, row, strict=False))


def _at_ordinary_points(judgement: Judgement, band: str) -> Iterator[str]:
    """Where special points or one style set the largest error, the rest deserves a word."""
    record = judgement.record
    sizes = {
        s: d.ordinary for (b, s), d in record.dossiers.items() if b == band and d.ordinary >= 0
    }
    if sizes and record.worst and min(sizes.values()) < record.worst.error / 10:
        figures = listing([f"{length(size)} on {style}" for style, size in sizes.items()])
        figures = figures.removesuffix(f" on {Style.TEXT}")
        yield f"At the uniform random points of {band} it reaches {figures}."


def _failure(judgement: Judgement, exhibit: FailingCall) -> str:
    what = text(exhibit.what[0].upper() + exhibit.what[1:], 300).rstrip(".")
    if not len(exhibit.batch):
        return f"{what}."
    first = f"`{spelt_input(judgement, exhibit.batch[exhibit.row].tolist())}`"
    if len(exhibit.batch) == 1:
        return f"{what}, at {first}."
    return f"{what}, on a batch of {count(len(exhibit.batch), 'point')} that holds {first}."
