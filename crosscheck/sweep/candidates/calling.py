"""Call a converter on batches of inputs, in the way that its signature says."""

import ast
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from crosscheck.records import Floats
from crosscheck.sweep.candidates.notation import SKIP, Signature


class Style(StrEnum):
    ARRAYS = "arrays"
    ONE_ORIGIN = "arrays with one origin"
    SCALARS = "single numbers"
    TEXT = "lines of text"


class Unfit(Exception):
    """The converter's answer is not one. The message says how, as a clause."""


Notes = dict[str, str]
"""For each kind of odd behaviour, its first instance."""

Converter = Callable[[Floats, Style, Notes], Floats]
"""From the rows of `given` to those of `found`, in one call."""


@dataclass
class Reply:
    """`found` is NaN for the batches in `raised`, which says by their number what went wrong."""

    found: Floats
    raised: dict[int, str] = field(default_factory=dict)
    notes: Notes = field(default_factory=dict)


def call_batches(
    convert: Converter,
    style: Style,
    given: Floats,
    sizes: Sequence[int],
    starting: Callable[[int], None] = lambda _: None,
) -> Reply:
    """`starting` is told the number of each batch, and at the end their count."""
    reply, start = Reply(np.full((len(given), 3), np.nan)), 0
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # or a strict filter would turn a warning into a failure
        for number, size in enumerate(sizes):
            starting(number)
            rows, start = slice(start, start + size), start + size
            try:
                reply.found[rows] = convert(given[rows], style, reply.notes)
            except KeyboardInterrupt:
                raise
            except Unfit as error:
                reply.raised[number] = str(error)
            except BaseException as error:  # SystemExit too
                cause = f"{type(error).__name__}: {str(error)[:200]}"
                reply.raised[number] = f"it raises {cause.removesuffix(': ')}"
    starting(len(sizes))
    return reply


def values_of(names: Sequence[str], given: Floats, style: Style) -> dict[str, Any]:
    """By name: plain floats, or arrays of the function's own."""
    values = dict(zip(names, given[0].tolist(), strict=True))
    if style != Style.SCALARS:
        columns = 3 if style == Style.ONE_ORIGIN else len(names)
        values.update(zip(names[:columns], map(np.array, given.T), strict=False))
    return values


class Function:
    """A Python function as a `Converter`."""

    def __init__(self, function: Callable[..., Any], signature: Signature) -> None:
        self._function, self._signature = function, signature
        self._names, self._results = signature.problem.names, signature.problem.result.names

    def __call__(self, given: Floats, style: Style, notes: Notes) -> Floats:
        passed: list[tuple[Floats, Floats]] = []
        returned = self._follow(self._signature.call, values_of(self._names, given, style), passed)
        if not all(np.array_equal(array, copy) for array, copy in passed):
            notes["arguments"] = "it changes its arguments"
        found: dict[str, Any] = {}
        try:
            _unpack(self._signature.results, returned, found)
            return np.array([_numbers(found[name], len(given)) for name in self._results]).T
        except (TypeError, ValueError, IndexError):
            wanted = ast.unparse(self._signature.results)
            raise Unfit(f"it returns {_described(returned)}, not {wanted}") from None

    def _follow(
        self, link: ast.expr, values: Mapping[str, Any], passed: list[tuple[Floats, Floats]]
    ) -> Any:
        """Along a chain of calls. The arrays that they get are added to `passed`, with copies."""
        if isinstance(link, ast.Attribute):
            return getattr(self._follow(link.value, values, passed), link.attr)
        if not isinstance(link, ast.Call):
            return self._function
        function = self._follow(link.func, values, passed)
        arguments = [argument(node, values) for node in link.args]
        keywords = {str(keyword.arg): argument(keyword.value, values) for keyword in link.keywords}
        passed += [(a, a.copy()) for a in (*arguments, *keywords.values()) if type(a) is np.ndarray]
        return function(*arguments, **keywords)


def argument(node: ast.expr, values: Mapping[str, Any]) -> Any:
    if isinstance(node, ast.Name):
        return values[node.id]
    if not isinstance(node, ast.Tuple | ast.List):
        return ast.literal_eval(node)
    parts = [argument(part, values) for part in node.elts]
    if isinstance(node, ast.Tuple):
        return tuple(parts)
    if any(isinstance(part, np.ndarray) for part in parts):
        return np.stack(np.broadcast_arrays(*parts), axis=-1)
    return np.array(parts)


def _unpack(pattern: ast.expr, returned: Any, found: dict[str, Any]) -> None:
    """Results after the last named one are passed over."""
    if isinstance(pattern, ast.Name):
        found[pattern.id] = returned
        return
    assert isinstance(pattern, ast.List | ast.Tuple)
    if isinstance(pattern, ast.List):
        rows = np.ma.filled(returned, np.nan) if np.ma.isMA(returned) else np.asarray(returned)
        returned = rows.ravel() if rows.size == len(pattern.elts) else rows.T
    parts = list(returned)
    for number, part in enumerate(pattern.elts):
        if not (isinstance(part, ast.Name) and part.id == SKIP):
            _unpack(part, parts[number], found)


def _numbers(value: Any, count: int) -> Any:
    if count == 1 and isinstance(value, float):
        return [value]
    if value is None or isinstance(value, str) or np.iscomplexobj(value):
        raise TypeError
    return np.ma.filled(np.ma.asarray(value, dtype=float), np.nan).reshape(count)


def _described(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"an array of shape {value.shape}"
    if isinstance(value, tuple | list) and len(value) < 10:
        return f"({', '.join(map(_described, value))})"
    return type(value).__name__
