"""A text filter as a converter: it reads one point per line, and prints one line for each."""

import ast
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from crosscheck.converters.calling import NoAnswer, Reply, Style
from crosscheck.converters.signature import ITERATIONS, Signature
from crosscheck.errors import printable
from crosscheck.records import Floats

OUTPUT = "output"
"""The file in the scratch folder that takes a candidate's stdout and stderr."""
_ANSWERS = "answers"  # the file there that takes a program's stdout instead
_COUNT = 3  # the column of the iterations, after those of the three results


class Program:
    """Its output goes to files in `scratch`, where a flood can be seen and costs no memory."""

    def __init__(self, words: Sequence[str], signature: Signature, scratch: Path) -> None:
        self._words, self._signature, self._scratch = words, signature, scratch
        fields = [ast.unparse(node) for node in output_fields(signature)]
        problem = signature.problem
        self._field_of = {c: fields.index(problem.result.names[c]) for c in problem.returned}
        if ITERATIONS in fields:
            self._field_of[_COUNT] = fields.index(ITERATIONS)

    def __call__(self, given: Floats, style: Style) -> Reply:
        status, lines = self._run(input_lines(self._signature, given))
        returned = self._read(lines)
        # A filter may mark a bad line and still end with an error status, as CartConvert does.
        marks_a_line = np.isnan(returned.found[:, self._signature.problem.returned]).any()
        if len(lines) == len(given) and (status == 0 or marks_a_line):
            return returned
        if status == 0:
            raise NoAnswer(
                f"it does not print one line for each input, but {len(lines)} for {len(given)}"
            )
        said = (self._scratch / OUTPUT).read_text("utf-8", "replace").strip().splitlines() or lines
        ending = f"exits with {status}" if status > 0 else f"is ended by signal {-status}"
        raise NoAnswer(f"it {ending}" + (f": {printable(said[-1], 200)}" if said else ""))

    def _run(self, lines: list[str]) -> tuple[int, list[str]]:
        """Its exit status, and the lines of its output that are not empty."""
        text = "".join(line + "\n" for line in lines)
        with (self._scratch / _ANSWERS).open("w+b") as answers:
            status = subprocess.run(self._words, input=text.encode(), stdout=answers).returncode
            answers.seek(0)
            output = answers.read().decode("utf-8-sig", "replace")
        return status, [line for line in output.splitlines() if line.strip()]

    def _read(self, lines: list[str]) -> Reply:
        """A line that holds no results gives NaN."""
        numbers, unread = np.full((len(lines), len(self._field_of)), np.nan), ""
        for row, line in enumerate(lines):
            words = line.replace(",", " ").replace(";", " ").split()
            try:
                numbers[row] = [float(words[field]) for field in self._field_of.values()]
            except (ValueError, IndexError):
                unread = unread or line
        found = np.full((len(lines), _COUNT + 1), np.nan)
        found[:, list(self._field_of)] = numbers
        return Reply(found[:, :_COUNT], found[:, _COUNT], unread_line=unread)


def output_fields(signature: Signature) -> list[ast.expr]:
    """The fields of one line of the output."""
    results = signature.results
    return results.elts if isinstance(results, ast.Tuple) else [results]


def input_lines(signature: Signature, given: Floats) -> list[str]:
    """With every digit and no exponent: to some programs, `e` means east."""
    assert isinstance(signature.call, ast.Call)
    columns = [
        list(map(_formatted, given[:, signature.problem.names.index(node.id)].tolist()))
        if isinstance(node, ast.Name)
        else [str(ast.literal_eval(node))] * len(given)
        for node in signature.call.args
    ]
    return list(map(" ".join, zip(*columns, strict=True)))


def _formatted(value: float) -> str:
    text = repr(value)
    return np.format_float_positional(value, trim="0") if "e" in text else text
