"""Signatures, such as `([x,y,z]) -> lon_rad,lat_rad,h`. They are parsed, and never evaluated."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, replace

from crosscheck.converters.problem import AXES, TO_GEODETIC, Coordinate, Problem, Triple
from crosscheck.errors import InputError, printable, quoted

FUNCTION = "f"
"""Stands for the function at the head of a call."""
SKIP = "_"
ITERATIONS = "iterations"
"""A result that is not a coordinate: the converter's count of its iterations."""

_EXAMPLE = "([x,y,z]) -> lat,lon,h or (lat,lon,h,lat0,lon0,h0) -> east,north,up"


class Misread(Exception):
    """A cause and a remedy, without the text that they are about."""


@dataclass(frozen=True)
class Signature:
    """`call` is an expression in `FUNCTION` and the inputs; `results` a pattern of names."""

    call: ast.expr
    results: ast.expr
    problem: Problem

    @property
    def input_names(self) -> list[str]:
        """In the order in which they are written."""
        return list(dict.fromkeys(_inputs(self.call)))

    @property
    def result_names(self) -> list[str]:
        """The names of the coordinates, in the order in which they are written."""
        return [name for name in _results(self.results) if name != ITERATIONS]

    @property
    def has_rows(self) -> bool:
        """Whether an argument is one array with one point per row, as `[x,y,z]` is."""
        return any(isinstance(node, ast.List) for node in ast.walk(self.call))


def read_signature(text: str, origin_is_fixed: bool = False) -> Signature:
    """A fixed origin need not be among the arguments.

    >>> read_signature("(1, [x_km,y_km,z_km], lat0, lon0, h0) -> north,east,down").problem.title
    'geocentric to local'
    """
    arguments, arrow, results = text.rpartition("->")
    if not arrow:
        arguments, results = text, "lat,lon,h"
    try:
        return signature_of(arguments.strip() or "(x,y,z)", results.strip(), origin_is_fixed)
    except Misread as error:
        raise InputError(
            f"cannot read the signature '{printable(text.strip(), 300)}': {error}. "
            f"Write it like {_EXAMPLE}."
        ) from None


def signature_of(arguments: str, results: str, origin_is_fixed: bool) -> Signature:
    """From the two sides of its arrow."""
    if not arguments.startswith("("):
        raise Misread(f"the arguments {quoted(arguments)} must start with a bracket")
    call, pattern = _parsed(FUNCTION, arguments), _parsed("", results)
    given = [_coordinate(name) for name in dict.fromkeys(_inputs(call))]
    names = list(_results(pattern))
    problem = _problem(given, [_coordinate(name) for name in names if name != ITERATIONS])
    if names.count(ITERATIONS) > (1 if problem.title == TO_GEODETIC.title else 0):
        raise Misread(f"{ITERATIONS} may appear only once, and only for x,y,z to lat,lon,h")
    of_origin = [coordinate for coordinate in given if coordinate.of_origin]
    return Signature(call, pattern, _with_origin(problem, of_origin, origin_is_fixed))


def is_constant(node: ast.expr) -> bool:
    try:
        ast.literal_eval(node)
    except (ValueError, TypeError):
        return False
    return True


def _parsed(head: str, text: str) -> ast.expr:
    """`head` is put before the user's text, and left out of any message."""
    if not text:
        raise Misread("the results are missing")
    try:
        return ast.parse(head + text, mode="eval").body
    except SyntaxError as error:
        rest = text[max((error.offset or 1) - 1 - len(head), 0) :]
        place = f"at {quoted(rest)}" if rest else f"at the end of {quoted(text)}"
        raise Misread(f"{error.msg.partition('. ')[0]} {place}") from None
    except (ValueError, RecursionError, MemoryError):
        raise Misread(f"{quoted(text)} is not a list of names") from None


def _inputs(link: ast.expr) -> Iterator[str]:
    """The names in a chain of calls and attributes."""
    if isinstance(link, ast.Call) and all(keyword.arg for keyword in link.keywords):
        yield from _inputs(link.func)
        for argument in [*link.args, *(keyword.value for keyword in link.keywords)]:
            yield from _argument(argument)
    elif isinstance(link, ast.Attribute):
        yield from _inputs(link.value)
    elif not isinstance(link, ast.Name):
        raise Misread(f"{quoted(ast.unparse(link).removeprefix(FUNCTION))} is not a simple call")


def _argument(node: ast.expr) -> Iterator[str]:
    """The names in one argument."""
    if isinstance(node, ast.Name):
        yield node.id
    elif isinstance(node, ast.List | ast.Tuple):
        for part in node.elts:
            yield from _argument(part)
    elif not is_constant(node):
        raise Misread(f"{quoted(ast.unparse(node))} is not a coordinate, a number or a string")


def _results(node: ast.expr, in_array: bool = False) -> Iterator[str]:
    """The names in a pattern of results. An array holds only numbers."""
    if isinstance(node, ast.Name):
        if node.id != SKIP:
            yield node.id
    elif isinstance(node, ast.List | ast.Tuple) and not in_array:
        for part in node.elts:
            yield from _results(part, isinstance(node, ast.List))
    else:
        raise Misread(f"{quoted(ast.unparse(node))} is not the name of a result")


def _problem(given: list[Coordinate], found: list[Coordinate]) -> Problem:
    """Without its origin."""
    if stray := [c.name for c in found if c.of_origin]:
        raise Misread(f"{stray[0]} is a part of the origin, and cannot be a result")
    source = _whole_point([c for c in given if not c.of_origin], "input")
    result = _part_of_a_point(found)
    if source.system == result.system:
        raise Misread(
            f"it describes no conversion, since the input and the result are both {source.system}"
        )
    returned = tuple(column for column, c in enumerate(result.coordinates) if c in found)
    return Problem(source, result, returned=returned)


def _with_origin(problem: Problem, of_origin: list[Coordinate], origin_is_fixed: bool) -> Problem:
    if of_origin and not problem.depends_on_origin:
        raise Misread(f"{problem.title} has no origin, so remove {of_origin[0].name}")
    if of_origin:
        return replace(problem, origin=_whole_point(of_origin, "origin"), passes_origin=True)
    if problem.depends_on_origin and not origin_is_fixed:
        raise Misread(
            f"{problem.title} needs an origin, so add x0,y0,z0 or lat0,lon0,h0 to the arguments. "
            "Only a sweep can take a fixed origin instead, with --origin B L H"
        )
    if problem.is_topocentric or origin_is_fixed:
        return problem.with_unseen_origin()
    return problem


def _coordinate(name: str) -> Coordinate:
    if coordinate := Coordinate.named(name):
        return coordinate
    raise Misread(
        f"{quoted(name)} is not a coordinate. The names are x,y,z; lat,lon,h (or depth); "
        "east,north,up (or down); and azimuth,zenith (or elevation),range. "
        "The names of the origin end in 0. Add _rad or _km for another unit. A string needs quotes"
    )


def _whole_point(coordinates: list[Coordinate], role: str) -> Triple:
    if not coordinates:
        raise Misread(f"it names no {role}")
    axes, listed = AXES[coordinates[0].system], ",".join(c.name for c in coordinates)
    if sorted(c.axis for c in coordinates) != sorted(axes):
        raise Misread(f"the {role} {listed} is not one whole point, such as {','.join(axes)}")
    return Triple(tuple(sorted(coordinates, key=lambda c: axes.index(c.axis))))


def _part_of_a_point(results: list[Coordinate]) -> Triple:
    """One, two or three results of one system. A missing result gets its axis's default name."""
    if not results:
        raise Misread("it names no result")
    axes, by_axis = AXES[results[0].system], {c.axis: c for c in results}
    if len(by_axis) < len(results) or not set(by_axis) <= set(axes):
        raise Misread(
            f"the result {','.join(c.name for c in results)} is not one whole point or a part of "
            f"one, such as {','.join(axes)}"
        )
    return Triple(tuple(by_axis.get(axis, Coordinate(axis)) for axis in axes))
