"""Get a candidate's results in batches, so that a failure at one input affects no other input.

A report uses a `Session`. A sweep chooses its own styles and batches, and uses `results_of`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, cycle, takewhile
from typing import Any

import numpy as np

from crosscheck.converters.calling import FailingCall, Function, Reply, Style
from crosscheck.converters.host import Caller, Host, InThisProcess, Trouble
from crosscheck.converters.naming import Candidate, Copied
from crosscheck.converters.shrinking import Halted, request, shrunk_exception
from crosscheck.converters.styles import styles_of
from crosscheck.errors import InputError, quoted
from crosscheck.records import Floats, Integers

_SMALL_BATCHES = (1, 2, 3, 1, 5, 8, 1, 16, 64)  # many bugs show only on one point, or on three
_PARTS = 8  # a batch that raises an exception is split into this many parts
_COMPARED_AT_ONCE = 500  # inputs in one call, when a copy is compared with its original
_MOST_TROUBLES = 300  # hangs or crashes of one candidate: each costs a wait and a new process
_MOST_BEFORE_AN_ANSWER = 20  # the same limit, for a candidate that has not yet given any result
_AT_ONCE = 4096  # inputs in one call of a `Session`: a hang among more would be slow to find
_TRIED_FOR_STYLES = 200  # inputs on which the calling styles are tried
_COMPARED_ALONE = 200  # inputs on which a copy is also compared with one point in each call


@dataclass
class CallResults:
    """`found` is NaN for an input that gave none."""

    style: Style
    given: Floats
    found: Floats
    iterations: Floats
    answered: list[range] = field(default_factory=list)
    """The rows of each call that gave results."""
    raised: FailingCall | None = None
    """The smallest call that gave none."""
    complaints: dict[int, str] = field(default_factory=dict)
    """By row, why a call gave it no results, as a clause."""
    changed_arguments: bool = False
    unread_line: str = ""

    def call_of(self, row: int, error: float) -> FailingCall:
        """The call in which an input got its results."""
        rows = next(rows for rows in self.answered if row in rows)
        call = FailingCall(self.style, self.given[rows], row - rows.start, self.found[row], error)
        if self.unread_line and np.isnan(self.found[row]).all():
            return call._replace(found=None, complaint=f"it prints {quoted(self.unread_line)}")
        return call

    def take_in(self, batches: Sequence[range], reply: Reply) -> None:
        """Add the reply to these batches."""
        called = _rows(batches)
        self.found[called], self.iterations[called] = reply.found, reply.iterations
        self.answered += [rows for number, rows in enumerate(batches) if number not in reply.raised]
        self.changed_arguments |= reply.changed_arguments
        self.unread_line = self.unread_line or reply.unread_line
        if reply.raised:
            number = min(reply.raised)
            batch = self.given[batches[number]]
            self.raised = FailingCall(self.style, batch, complaint=reply.raised[number])


def equal_sizes(count: int, size: int) -> list[int]:
    """Batch sizes that add up to `count`. The last batch takes the remainder.

    >>> equal_sizes(7, 3)
    [3, 3, 1]
    """
    return [min(size, count - start) for start in range(0, count, size)]


def small_sizes(count: int) -> list[int]:
    """Small and varied batch sizes that add up to `count`."""
    ends = takewhile(lambda end: end < count, accumulate(cycle(_SMALL_BATCHES)))
    return list(np.diff([0, *ends, count]).tolist())


def results_of(
    call: Caller, style: Style, given: Floats, sizes: Sequence[int], halts: bool = True
) -> CallResults:
    """A batch that raises is tried again in parts, until single inputs raise.

    If none of its parts raises, the exception counts as a failure at the batch's first input.
    With `halts`, a program that fails is halted, as it starts too slowly to try every part.
    """
    blank = Reply.blank(len(given))
    results = CallResults(style, given, blank.found, blank.iterations)
    raising = _call_batches(call, results, _ranges(sizes))
    if results.raised and style == Style.TEXT and halts:
        raise Halted(shrunk_exception(call, results.raised))
    while raising:
        parts_of = {rows: _parts(rows) for rows in raising if len(rows) > 1}
        parts = [part for own_parts in parts_of.values() for part in own_parts]
        still_raising = _call_batches(call, results, parts) if parts else {}
        for rows, complaint in raising.items():
            if not any(part in still_raising for part in parts_of.get(rows, [])):
                results.found[rows.start] = results.iterations[rows.start] = np.nan
                batch = f"in a batch of {len(rows)} points, but in none of its parts, "
                results.complaints[rows.start] = batch + complaint if len(rows) > 1 else complaint
        raising = still_raising
    return results


def _call_batches(call: Caller, results: CallResults, batches: Sequence[range]) -> dict[range, str]:
    """Add their results, and return those that raised, with the reasons."""
    sizes = [len(rows) for rows in batches]
    reply = request(call, results.style, results.given[_rows(batches)], sizes)
    results.take_in(batches, reply)
    return {batches[number]: complaint for number, complaint in reply.raised.items()}


def _ranges(sizes: Sequence[int]) -> list[range]:
    return [range(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]


def _parts(rows: range) -> list[range]:
    size = math.ceil(len(rows) / _PARTS)
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def _rows(batches: Sequence[range]) -> Integers:
    return np.concatenate([np.arange(rows.start, rows.stop) for rows in batches])


def hurried_results(call: Caller, style: Style, given: Floats, sizes: Sequence[int]) -> CallResults:
    """With the short timeout, and with no second attempt. A hang or a crash raises `Trouble`."""
    blank = Reply.blank(len(given))
    results = CallResults(style, given, blank.found, blank.iterations)
    results.take_in(_ranges(sizes), call(style, given, sizes, hurry=True))
    return results


class Session:
    """The calls of one candidate in a report. They use the first style that the candidate takes.

    `function` is the original, if the candidate is a `Copied` one.
    Close the session to end the candidate's process.
    """

    def __init__(self, candidate: Candidate, function: Callable[..., Any] | None = None) -> None:
        self._candidate, self._function = candidate, function
        self._host = Host(candidate, waits_once=True)
        self._caller: Caller = self._host
        self._style = Style.SCALARS

    def answers(self, given: Floats) -> CallResults:
        """An exception, a hang or a crash affects only its own rows. `given` is not empty."""
        some = given[np.random.default_rng(0).permutation(len(given))[:_TRIED_FOR_STYLES]]
        if self._function:
            self._caller = copy_or_original(self._host, self._candidate, self._function, some)
        call = _Restarting(self._caller)
        try:
            self._style = styles_of(self._candidate, call, some).taken[0]
        except Halted as halted:  # no style works on those rows; the last may work on the others
            self._style = halted.call.style
        return self._results(call, given)

    @property
    def has_own_process(self) -> bool:
        """If it has none, a hang or a crash of the candidate cannot be caught."""
        return self._caller is self._host

    def further_answers(self, given: Floats) -> CallResults:
        """In the style that `answers` found. The first hang or crash raises `Halted`."""
        return self._results(self._caller, given)

    def close(self) -> None:
        self._host.close()

    def _results(self, call: Caller, given: Floats) -> CallResults:
        size = _AT_ONCE if self._style in (Style.ARRAYS, Style.TEXT) else 1
        return results_of(call, self._style, given, equal_sizes(len(given), size), halts=False)


class _Restarting:
    """A `Caller` that treats a hang or a crash as one more batch that raises.

    A candidate that cannot be loaded, or that hangs or crashes too often, is not called again.
    """

    def __init__(self, call: Caller) -> None:
        self._call, self.forget = call, call.forget
        self._has_answered = False
        self._troubles, self._why_stopped = 0, ""

    def __call__(
        self, style: Style, given: Floats, sizes: Sequence[int], hurry: bool = False
    ) -> Reply:
        whole, batches = Reply.blank(len(given)), _ranges(sizes)
        pending = [range(len(sizes))]  # runs of batches, by their numbers; the next is the last
        while pending:
            numbers = pending.pop()
            if self._why_stopped or not numbers:
                whole.raised |= dict.fromkeys(numbers, self._why_stopped)
                continue
            rows = slice(batches[numbers[0]].start, batches[numbers[-1]].stop)
            try:
                reply = self._call(style, given[rows], [sizes[n] for n in numbers], hurry)
            except Trouble as trouble:
                place = min(trouble.batch or 0, len(numbers) - 1)
                whole.raised[numbers[place]] = self._noted(trouble)
                pending += [numbers[place + 1 :], numbers[:place]]  # the earlier answers are lost
                continue
            self._has_answered |= len(reply.raised) < len(numbers)
            whole.found[rows], whole.iterations[rows] = reply.found, reply.iterations
            whole.raised |= {numbers[place]: why for place, why in reply.raised.items()}
        return whole

    def _noted(self, trouble: Trouble) -> str:
        """The complaint, as a clause."""
        self._troubles += 1
        if trouble.came_while_loading:
            self._why_stopped = trouble.what
        elif self._troubles >= (_MOST_TROUBLES if self._has_answered else _MOST_BEFORE_AN_ANSWER):
            self._why_stopped = f"it was not called again after {self._troubles} hangs or crashes"
        return trouble.what


def copy_or_original(
    copy: Host, candidate: Candidate, function: Callable[..., Any], given: Floats
) -> Caller:
    """For a function object: its copy in another process, if both give the same results here."""
    original = InThisProcess(Function(function, candidate.signature))
    if candidate.source != Copied(b"") and _matches_original(copy, original, candidate, given):
        return copy
    copy.close()
    return original


def _matches_original(copy: Caller, original: Caller, candidate: Candidate, given: Floats) -> bool:
    """Whether the copy gives the original's results. A hang or a crash counts as a match.

    A copy imports its modules afresh, so it lacks whatever the caller has patched in them. It gets
    the whole timeout here, so that a slow function is not taken for one that hangs.
    """
    sizes = equal_sizes(len(given), _COMPARED_AT_ONCE)
    singles = given[:: max(len(given) // _COMPARED_ALONE, 1)]
    tries = [(Style.ARRAYS, given, sizes), (Style.SCALARS, singles, [1] * len(singles))]
    if candidate.signature.problem.passes_origin:
        tries.append((Style.ONE_ORIGIN, singles, [1] * len(singles)))
    try:
        replies = [copy(*arguments).found for arguments in tries]
    except InputError:
        return False
    except Trouble as trouble:
        return not trouble.came_while_loading
    return all(
        np.array_equal(found, original(*arguments).found, equal_nan=True)
        for found, arguments in zip(replies, tries, strict=True)
    )
