"""Get a candidate's answers, and narrow a batch that goes wrong to the inputs that matter."""

from collections.abc import Callable, Sequence
from itertools import accumulate, cycle, takewhile
from typing import NamedTuple, TypeVar

import numpy as np

from crosscheck.records import Floats, Integers
from crosscheck.sweep.candidates.calling import Notes, Reply, Style
from crosscheck.sweep.candidates.evidence import FailingCall
from crosscheck.sweep.candidates.host import Caller, Trouble
from crosscheck.sweep.problem import Reference

_SMALL_BATCHES = (1, 2, 3, 1, 5, 8, 1, 16, 64)
_PARTS = 8
_SHRINKING_CALLS = 200
_Rows = TypeVar("_Rows", Floats, Integers)


class Halted(Exception):
    """The candidate cannot be judged further."""

    def __init__(self, exhibit: FailingCall) -> None:
        self.exhibit = exhibit


class Asked(NamedTuple):
    """`batches` are the rows of each call that answered. `raised` is the first that did not."""

    style: Style
    given: Floats
    found: Floats
    batches: list[Integers]
    raised: FailingCall | None

    def exhibit(self, row: int) -> FailingCall:
        """The call in which an input was answered."""
        batch = next(rows for rows in self.batches if rows[0] <= row <= rows[-1])
        return FailingCall(self.style, self.given[batch], row=row - int(batch[0]))


def small_sizes(count: int) -> list[int]:
    ends = takewhile(lambda end: end < count, accumulate(cycle(_SMALL_BATCHES)))
    return list(np.diff([0, *ends, count]).tolist())


def ask(call: Caller, style: Style, given: Floats, sizes: Sequence[int], notes: Notes) -> Asked:
    """A batch that raises is tried again in parts, so that a bad point costs that point alone.

    If none of the parts raises, the exception still stands: it costs the batch's first point.
    """
    found, answered = np.full((len(given), 3), np.nan), list[Integers]()
    raised: FailingCall | None = None
    families = [np.split(np.arange(len(given)), np.cumsum(sizes)[:-1])]
    blamed, is_retry = [], False
    while families:
        batches = [batch for family in families for batch in family]
        rows = np.concatenate(batches)
        reply = request(call, style, given[rows], [len(batch) for batch in batches])
        found[rows] = reply.found
        notes.update(reply.notes | notes)
        answered += [batch for number, batch in enumerate(batches) if number not in reply.raised]
        if reply.raised:
            number, what = next(iter(reply.raised.items()))
            raised = FailingCall(style, given[batches[number]], what=what)
            if style == Style.TEXT:  # a program starts too slowly to be tried on every part
                raise Halted(_narrowed_exception(call, raised))
        ends = list(accumulate(map(len, families)))
        for family, end in zip(families, ends, strict=True):
            if is_retry and reply.raised.keys().isdisjoint(range(end - len(family), end)):
                blamed.append(family[0][0])
        failed = [batches[number] for number in reply.raised if len(batches[number]) > 1]
        families, is_retry = [np.array_split(b, min(_PARTS, len(b))) for b in failed], True
    found[blamed] = np.nan
    return Asked(style, given, found, answered, raised)


def request(call: Caller, style: Style, given: Floats, sizes: Sequence[int]) -> Reply:
    try:
        return call(style, given, sizes)
    except Trouble as trouble:
        if trouble.batch is None:
            raise Halted(FailingCall(style, given[:0], what=trouble.what)) from None
        number = min(trouble.batch, len(sizes) - 1)
        batch = given[sum(sizes[:number]) :][: sizes[number]]
        raise Halted(
            _narrowed_trouble(call, FailingCall(style, batch, what=trouble.what))
        ) from None


def narrowed(call: Caller, bench: Reference, exhibit: FailingCall) -> FailingCall:
    """The smallest batch that shows the same fault. An input may need others beside it."""
    if request(call, exhibit.style, exhibit.batch, [len(exhibit.batch)]).raised:
        return _narrowed_exception(call, exhibit)
    scene = bench.scene(exhibit.batch[[exhibit.row]])

    def beside(others: Integers) -> FailingCall:
        rows = np.union1d(others, [exhibit.row])
        return exhibit._replace(batch=exhibit.batch[rows], row=int((rows < exhibit.row).sum()))

    def shows(others: Integers) -> bool:
        part = beside(others)
        found = request(call, part.style, part.batch, [len(part.batch)]).found
        return bool(np.isclose(bench.error(scene, found[[part.row]])[0], exhibit.error, 0.01, 0))

    others: Integers = np.delete(np.arange(len(exhibit.batch)), exhibit.row)
    return beside(others[:0] if shows(others[:0]) else _smallest(others, shows))


def _narrowed_exception(call: Caller, exhibit: FailingCall) -> FailingCall:
    def raises(batch: Floats) -> str | None:
        return request(call, exhibit.style, batch, [len(batch)]).raised.get(0)

    batch = _smallest(exhibit.batch, lambda batch: bool(raises(batch)))
    return exhibit._replace(batch=batch, what=raises(batch) or exhibit.what)


def _smallest(batch: _Rows, shows: Callable[[_Rows], bool]) -> _Rows:
    """Drop runs of rows, ever shorter ones, for as long as what is left shows the fault."""
    run, calls = len(batch) // 2, 0
    while run and calls < _SHRINKING_CALLS:
        start = 0
        while start < len(batch) and run < len(batch) and calls < _SHRINKING_CALLS:
            rest, calls = np.delete(batch, slice(start, start + run), axis=0), calls + 1
            if shows(rest):
                batch = rest
            else:
                start += run
        run = min(run // 2, len(batch) // 2) or int(run > 1)
    return batch


def _narrowed_trouble(call: Caller, exhibit: FailingCall) -> FailingCall:
    """Each try may cost a wait and a new process, so guess in a hurry, and then confirm once.

    Heads of growing length come first, as a candidate that often hangs will do so early.
    """

    def trouble(batch: Floats, hurry: bool) -> str | None:
        try:
            call(exhibit.style, batch, [len(batch)], hurry)
        except Trouble as again:
            return again.what
        return None

    batch, head = exhibit.batch, 1
    if len(batch) == 1:
        return exhibit
    while head < len(batch) and not trouble(batch[:head], hurry=True):
        batch, head = batch[head:], 2 * head
    batch = batch[:head]
    while len(batch) > 1:
        first, second = np.array_split(batch, 2)
        batch = first if trouble(first, hurry=True) else second
    what = trouble(batch, hurry=False)
    return FailingCall(exhibit.style, batch, what=what) if what else exhibit
