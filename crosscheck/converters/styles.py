"""Find out in which ways a candidate can be called."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crosscheck.converters.calling import FailingCall, Style
from crosscheck.converters.host import Caller
from crosscheck.converters.naming import Candidate, Command
from crosscheck.converters.shrinking import Halted, request
from crosscheck.records import Floats

_BATCH = 4  # not 1 or 3: a function of single numbers may take those by accident
_MIXED_SIZES = [2, 2, 4, 8, 64]  # of batches whose inputs differ


class Styles(NamedTuple):
    """The ways in which a candidate is called. The first of `taken` gets every input."""

    taken: tuple[Style, ...] = ()
    ruled_out: tuple[FailingCall, ...] = ()
    """For each style in which no call gave results, the first such call."""


def styles_of(candidate: Candidate, call: Caller, given: Floats) -> Styles:
    """The styles that the user asked for, or else each style in which any call works.

    `given` are ordinary inputs. A candidate that accepts no style is halted.
    """
    if isinstance(candidate.source, Command):
        return Styles((Style.TEXT,))
    taken, refusals = [], []
    for style in _offered(candidate):
        if refusal := _refusal(call, style, given):
            refusals.append(refusal)
        else:
            taken.append(style)
    if not taken:
        raise Halted(refusals[-1]._replace(complaint=_reasons(refusals[0], refusals[-1])))
    if candidate.calls == "both":
        on_arrays = [style for style in taken if style != Style.SCALARS] or [Style.ARRAYS]
        taken = [*on_arrays, Style.SCALARS]
    return Styles(tuple(taken), tuple(each for each in refusals if each.style not in taken))


def _refusal(call: Caller, style: Style, given: Floats) -> FailingCall | None:
    """The first call in this style, if every one of them raises."""
    first = None
    for rows, sizes in _trials(style, given):
        raised = request(call, style, rows, sizes).raised
        if len(raised) < len(sizes):
            return None
        first = first or FailingCall(style, rows[: sizes[0]], complaint=raised[0])
    return first


def _trials(style: Style, given: Floats) -> Iterator[tuple[Floats, list[int]]]:
    """Inputs and the sizes of their batches. The first trial is short, and is enough for most.

    A batch that repeats one input raises only if that input does. But some functions work only on
    inputs that differ, so those are tried too, unless a batch must keep to one origin.
    """
    size = 1 if style == Style.SCALARS else _BATCH
    for inputs in (given[:1], given):
        yield np.repeat(inputs, size, axis=0), [size] * len(inputs)
    if style == Style.ARRAYS:
        yield np.resize(given, (sum(_MIXED_SIZES), given.shape[1])), _MIXED_SIZES
        yield np.repeat(given, 2, axis=0), [2] * len(given)
        yield np.vstack([given] * _BATCH), [_BATCH * len(given)]


def _reasons(first: FailingCall, last: FailingCall) -> str:
    """Why no style was taken. The user may have meant either arrays or single numbers."""
    if first.complaint == last.complaint or last.style != Style.SCALARS:
        return f"even on ordinary points {last.complaint}"
    return (
        f"even on ordinary points, as {first.style}, {first.complaint.rstrip('.')}. "
        f"On {last.style} {last.complaint}"
    )


def _offered(candidate: Candidate) -> list[Style]:
    styles = []
    if candidate.calls != "scalars":
        styles.append(Style.ARRAYS)
        if candidate.signature.problem.passes_origin:
            styles.append(Style.ONE_ORIGIN)
    if candidate.calls != "arrays":
        styles.append(Style.SCALARS)
    return styles
