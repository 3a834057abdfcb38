"""Shrink a call that goes wrong to the inputs that matter."""

from collections.abc import Callable, Sequence

import numpy as np

from crosscheck.converters.calling import FailingCall, Reply, Style
from crosscheck.converters.host import Caller, Trouble
from crosscheck.records import Floats, Integers

_MOST_CALLS = 200  # for one shrinking; what is left then is still a call that fails
_SAME_ERROR = 0.01  # a smaller batch shows the same fault if its error is this near, as a ratio

ErrorOf = Callable[[Floats, Floats], float]
"""The error in metres, from one input and its results."""


class Halted(Exception):
    """The candidate cannot be tested further."""

    def __init__(self, call: FailingCall) -> None:
        self.call = call


def request(call: Caller, style: Style, given: Floats, sizes: Sequence[int]) -> Reply:
    """A hang, a crash or endless output halts the candidate, at the input that causes it."""
    try:
        return call(style, given, sizes)
    except Trouble as trouble:
        if trouble.batch is None:
            raise Halted(FailingCall(style, given[:0], complaint=trouble.what)) from None
        number = min(trouble.batch, len(sizes) - 1)
        start = sum(sizes[:number])
        failing = FailingCall(style, given[start : start + sizes[number]], complaint=trouble.what)
        raise Halted(_shrunk_trouble(call, failing)) from None


def shrunk(call: Caller, error_of: ErrorOf, failing: FailingCall) -> FailingCall:
    """The smallest batch that shows the same fault. An input may need others beside it."""
    if len(failing.batch) == 1:
        return failing
    if request(call, failing.style, failing.batch, [len(failing.batch)]).raised:
        return shrunk_exception(call, failing)

    def called_beside(others: Integers) -> FailingCall:
        rows = np.union1d(others, [failing.row])
        row = int(np.searchsorted(rows, failing.row))
        return _again(call, error_of, failing._replace(batch=failing.batch[rows], row=row))

    others: Integers = np.delete(np.arange(len(failing.batch)), failing.row)
    smallest = called_beside(others[:0])
    if not _is_the_same(smallest, failing):
        needed = _fewest(others, lambda rows: _is_the_same(called_beside(rows), failing))
        smallest = called_beside(needed)
    return smallest if _is_the_same(smallest, failing) else failing


def is_repeatable(call: Caller, error_of: ErrorOf, failing: FailingCall) -> bool:
    """Whether the same call has the same error again."""
    return _is_the_same(_again(call, error_of, failing), failing)


def _again(call: Caller, error_of: ErrorOf, failing: FailingCall) -> FailingCall:
    found = request(call, failing.style, failing.batch, [len(failing.batch)]).found[failing.row]
    error = error_of(failing.batch[failing.row], found)
    return failing._replace(found=None if failing.found is None else found, error=error)


def _is_the_same(again: FailingCall, first: FailingCall) -> bool:
    return bool(np.isclose(again.error, first.error, rtol=_SAME_ERROR, atol=0))


def shrunk_exception(call: Caller, failing: FailingCall) -> FailingCall:
    """The smallest batch that still raises."""

    def complaint(rows: Integers) -> str:
        return request(call, failing.style, failing.batch[rows], [len(rows)]).raised.get(0, "")

    rows = _fewest(np.arange(len(failing.batch)), lambda rows: complaint(rows) != "")
    return FailingCall(
        failing.style, failing.batch[rows], complaint=complaint(rows) or failing.complaint
    )


def _fewest(rows: Integers, shows_the_fault: Callable[[Integers], bool]) -> Integers:
    """Remove shorter and shorter runs of rows, as long as the remaining rows show the fault."""
    length, calls = len(rows) // 2, 0
    while length > 0:
        start = 0
        while start < len(rows) and length < len(rows) and calls < _MOST_CALLS:
            calls += 1
            rest = np.delete(rows, slice(start, start + length))
            if shows_the_fault(rest):
                rows = rest
            else:
                start += length
        if length == 1:
            break
        length = max(min(length, len(rows)) // 2, 1)
    return rows


def _shrunk_trouble(call: Caller, failing: FailingCall) -> FailingCall:
    """Each try may cost a wait and a new process, so search with short waits, then confirm."""
    if len(failing.batch) == 1:
        return failing

    def trouble(batch: Floats, hurry: bool = True) -> str | None:
        try:
            call(failing.style, batch, [len(batch)], hurry)
        except Trouble as again:
            return again.what
        return None

    suspect = _halved_to_one_input(_first_troubled_part(failing.batch, trouble), trouble)
    complaint = trouble(suspect, hurry=False)
    return FailingCall(failing.style, suspect, complaint=complaint) if complaint else failing


def _first_troubled_part(batch: Floats, trouble: Callable[[Floats], str | None]) -> Floats:
    """Try the first input, the next two, the next four, and so on; or else take what is left.

    A candidate that hangs on many inputs is thus caught after few waits.
    """
    start, size = 0, 1
    while start + size < len(batch) and not trouble(batch[start : start + size]):
        start += size
        size *= 2
    return batch[start : start + size]


def _halved_to_one_input(batch: Floats, trouble: Callable[[Floats], str | None]) -> Floats:
    while len(batch) > 1:
        first, second = np.array_split(batch, 2)
        batch = first if trouble(first) else second
    return batch
