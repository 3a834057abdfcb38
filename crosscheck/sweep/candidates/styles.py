"""Find out in which ways a candidate can be called."""

from collections.abc import Iterable

import numpy as np

from crosscheck.errors import InputError
from crosscheck.records import Floats
from crosscheck.sweep import random_inputs
from crosscheck.sweep.candidates import plain_inputs
from crosscheck.sweep.candidates.calling import Style
from crosscheck.sweep.candidates.evidence import FailingCall
from crosscheck.sweep.candidates.host import Caller
from crosscheck.sweep.candidates.naming import Candidate, Command
from crosscheck.sweep.candidates.shrinking import Halted, request
from crosscheck.sweep.region import Region

_BATCH = 4  # not 3, which a vector has too


def styles_of(candidate: Candidate, call: Caller, regions: Iterable[Region]) -> tuple[Style, ...]:
    """Those in which it takes any of a few batches of ordinary inputs, or that were asked for.

    The first of them gets every input. A candidate that takes none is halted.
    """
    given = _ordinary_batches(regions)
    if isinstance(candidate.source, Command):
        return (Style.TEXT,)
    taken, refusals = [], []
    for style in _offered(candidate):
        size = 1 if style == Style.SCALARS else _BATCH
        sizes = [size] * (len(given) // size)
        raised = request(call, style, given, sizes).raised
        if len(raised) < len(sizes):
            taken.append(style)
        else:
            refusals.append(FailingCall(style, given[:size], complaint=raised[0]))
    if not taken:
        raise Halted(refusals[-1]._replace(complaint=_reasons(refusals[0], refusals[-1])))
    if candidate.calls == "both":
        on_arrays = [style for style in taken if style != Style.SCALARS] or [Style.ARRAYS]
        return (*on_arrays, Style.SCALARS)
    return tuple(taken)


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


def _ordinary_batches(regions: Iterable[Region]) -> Floats:
    """Each batch repeats one input, so it has one origin, and raises only if that input does."""
    random, inputs = np.random.default_rng(0), []
    for region in regions:
        drawn = random_inputs.draw(random, region, _BATCH).given
        if not len(drawn):
            raise InputError(
                f"the domain is empty in the band {region.name}: no input for this signature "
                "keeps inside it by the tolerance. Widen it, or give a finer tolerance."
            )
        inputs += [plain_inputs.familiar(region), drawn]
    return np.repeat(np.vstack(inputs), _BATCH, axis=0)
