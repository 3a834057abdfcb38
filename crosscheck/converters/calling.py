"""Call a converter on batches of inputs, in the way that its signature says."""

import ast
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from crosscheck.converters.problem import TARGET
from crosscheck.converters.signature import ITERATIONS, SKIP, Signature
from crosscheck.records import Floats

_LONGEST_MESSAGE = 200  # characters of an exception's text
_MOST_PARTS = 9  # of a result that is described: more would fill the message


class Style(StrEnum):
    """A way to call a converter."""

    ARRAYS = "arrays"
    ONE_ORIGIN = "arrays with one origin"
    SCALARS = "single numbers"
    TEXT = "lines of text"


class NoAnswer(Exception):
    """What the converter gave cannot be read as results. The message says why, as a clause."""


@dataclass
class Reply:
    """What one or more calls gave. `raised` says, by its number, why a batch has only NaN."""

    found: Floats
    iterations: Floats
    """NaN where the converter gave no count."""
    raised: dict[int, str] = field(default_factory=dict)
    changed_arguments: bool = False
    unread_line: str = ""
    """The first line of a program's output that held no results."""

    @classmethod
    def blank(cls, count: int) -> "Reply":
        return cls(np.full((count, 3), np.nan), np.full(count, np.nan))


Converter = Callable[[Floats, Style], Reply]
"""It gets the rows of `given` in one call."""


class FailingCall(NamedTuple):
    """One call that shows a fault. `batch` is empty if the fault came while it was loading."""

    style: Style
    batch: Floats
    row: int = 0
    """The row of the input that causes the fault, if one input does."""
    found: Floats | None = None
    """The results for that input; None if the call gave none."""
    error: float = np.inf
    complaint: str = ""
    """Why it gave none, as a clause."""


def call_batches(
    convert: Converter,
    style: Style,
    given: Floats,
    sizes: Sequence[int],
    starting: Callable[[int], None] = lambda _: None,
) -> Reply:
    """One call for each of `sizes`. `starting` gets each call's number, and finally the count."""
    reply, start = Reply.blank(len(given)), 0
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a strict filter would turn a warning into a failure
        for number, size in enumerate(sizes):
            starting(number)
            rows, start = slice(start, start + size), start + size
            try:
                returned = convert(given[rows], style)
            except KeyboardInterrupt:
                raise
            except NoAnswer as error:
                reply.raised[number] = str(error)
            except BaseException as error:  # SystemExit too
                cause = f"{type(error).__name__}: {str(error)[:_LONGEST_MESSAGE]}"
                reply.raised[number] = f"it raises {cause.removesuffix(': ')}"
            else:
                reply.found[rows], reply.iterations[rows] = returned.found, returned.iterations
                reply.changed_arguments |= returned.changed_arguments
                reply.unread_line = reply.unread_line or returned.unread_line
        is_a_count = (reply.iterations >= 0) & (reply.iterations % 1 == 0)
    reply.iterations[~is_a_count] = np.nan
    starting(len(sizes))
    return reply


def values_of(names: Sequence[str], given: Floats, style: Style) -> dict[str, Any]:
    """By name: Python floats, or new arrays that the function may change."""
    values = dict(zip(names, given[0].tolist(), strict=True))
    if style == Style.SCALARS:
        return values
    as_arrays = names[TARGET] if style == Style.ONE_ORIGIN else names
    return values | {name: given[:, column].copy() for column, name in enumerate(as_arrays)}


class _Passed(NamedTuple):
    """An array that a function got, and what it held then."""

    array: Floats
    content: bytes


class Function:
    """A Python function as a `Converter`."""

    def __init__(self, function: Callable[..., Any], signature: Signature) -> None:
        problem = signature.problem
        self._function, self._signature, self._names = function, signature, problem.names
        self._columns = {problem.result.names[column]: column for column in problem.returned}

    def __call__(self, given: Floats, style: Style) -> Reply:
        returned, passed = self._follow(self._signature.call, values_of(self._names, given, style))
        try:
            reply = self._read(returned, len(given))
        except (TypeError, ValueError, LookupError):
            raise NoAnswer(_why_unreadable(returned, self._signature.results)) from None
        reply.changed_arguments = any(array.tobytes() != content for array, content in passed)
        return reply

    def _read(self, returned: Any, count: int) -> Reply:
        """Results are read by position, so their labels must not say otherwise."""
        pattern, reply = self._signature.results, Reply.blank(count)
        if _contradict(_labels(returned), pattern):
            raise ValueError
        if isinstance(pattern, ast.Name) and not _is_one_result(returned, count):
            pattern = ast.Tuple([pattern])  # the results after the last name are ignored
        for name, value in _unpacked(pattern, returned):
            if name == ITERATIONS:  # a loop over a whole array has one count for all its points
                reply.iterations[:] = _numbers(value, 1 if np.size(value) == 1 else count)
            else:
                reply.found[:, self._columns[name]] = _numbers(value, count)
        return reply

    def _follow(self, link: ast.expr, values: Mapping[str, Any]) -> tuple[Any, list[_Passed]]:
        """What a chain of calls and attributes gives, and the arrays that its calls got."""
        if isinstance(link, ast.Attribute):
            owner, passed = self._follow(link.value, values)
            return getattr(owner, link.attr), passed
        if not isinstance(link, ast.Call):
            return self._function, []
        function, passed = self._follow(link.func, values)
        arguments = [argument(node, values) for node in link.args]
        keywords = {str(keyword.arg): argument(keyword.value, values) for keyword in link.keywords}
        for value in (*arguments, *keywords.values()):
            if isinstance(value, np.ndarray):
                passed.append(_Passed(value, value.tobytes()))
        return function(*arguments, **keywords), passed


def argument(node: ast.expr, values: Mapping[str, Any]) -> Any:
    """The value of one argument of a signature. Square brackets make one array."""
    if isinstance(node, ast.Name):
        return values[node.id]
    if isinstance(node, ast.Constant):
        return node.value
    if not isinstance(node, ast.Tuple | ast.List):
        return ast.literal_eval(node)
    parts = [argument(part, values) for part in node.elts]
    if isinstance(node, ast.Tuple):
        return tuple(parts)
    if any(isinstance(part, np.ndarray) for part in parts):
        return np.stack(np.broadcast_arrays(*parts), axis=-1)
    return np.array(parts)


def _unpacked(pattern: ast.expr, returned: Any) -> Iterator[tuple[str, Any]]:
    """Each named result. Those after the last name are ignored."""
    if isinstance(pattern, ast.Name):
        yield pattern.id, returned
        return
    assert isinstance(pattern, ast.List | ast.Tuple)
    if isinstance(pattern, ast.List):
        rows = np.ma.filled(returned, np.nan) if np.ma.isMA(returned) else np.asarray(returned)
        returned = rows.ravel() if rows.size == len(pattern.elts) else rows.T
    parts = list(returned)
    for number, part in enumerate(pattern.elts):
        if not (isinstance(part, ast.Name) and part.id == SKIP):
            yield from _unpacked(part, parts[number])


def _numbers(value: Any, count: int) -> Any:
    """One result as `count` doubles, with NaN for a masked value."""
    if count == 1 and isinstance(value, float):
        return value
    if value is None or isinstance(value, str) or np.iscomplexobj(value):
        raise TypeError
    if type(value) is np.ndarray:  # masked arrays are slow to make
        return value.astype(float).reshape(count)
    return np.ma.filled(np.ma.asarray(value, dtype=float), np.nan).reshape(count)


def _is_one_result(value: Any, count: int) -> bool:
    try:
        _numbers(value, count)
    except (TypeError, ValueError):
        return False
    return True


def _labels(value: Any) -> list[str]:
    """The fields of a named tuple, or the keys of a dictionary or a table, if they are words."""
    labels = value.keys() if hasattr(value, "keys") else getattr(value, "_fields", ())
    return list(labels) if all(isinstance(label, str) for label in labels) else []


def _contradict(labels: list[str], pattern: ast.expr) -> bool:
    """Whether a name has one place among the labels, and another in the signature."""
    if not labels:
        return False
    parts = pattern.elts if isinstance(pattern, ast.Tuple | ast.List) else [pattern]
    names = enumerate(map(ast.unparse, parts))
    return any(name in labels and labels.index(name) != place for place, name in names)


def _why_unreadable(returned: Any, pattern: ast.expr) -> str:
    """Why what was returned cannot be read, as a clause; with a remedy if it has labels."""
    wanted, labels = ast.unparse(pattern), _labels(returned)
    if not labels:
        return f"it returns {_described(returned)}, not {wanted}"
    remedy = "wrap it in a function that returns a tuple"
    if isinstance(returned, tuple):
        remedy = "give them in that order in the signature"
    return (
        f"it returns {type(returned).__name__} with the labels {', '.join(labels[:_MOST_PARTS])}, "
        f"not {wanted}. Results are read by position, so {remedy}"
    )


def _described(value: Any) -> str:
    """Its type and shape."""
    if isinstance(value, np.ndarray):
        return f"an array of shape {value.shape}"
    if isinstance(value, tuple | list) and len(value) <= _MOST_PARTS:
        return f"({', '.join(map(_described, value))})"
    return type(value).__name__
