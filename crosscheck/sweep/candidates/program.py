"""A text filter as a converter: a point to a line on stdin, and a line for each on stdout."""

import ast
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from crosscheck.errors import printable, quoted
from crosscheck.records import Floats
from crosscheck.sweep.candidates.calling import Notes, Style, Unfit
from crosscheck.sweep.candidates.notation import Signature

NOISE = "noise"
"""The file in the scratch folder that takes a candidate's stdout and stderr."""
ANSWERS = "answers"
"""The file there that takes a program's stdout instead."""


class Program:
    """Its output goes to files in `scratch`, where a flood can be seen and costs no memory."""

    def __init__(self, words: Sequence[str], signature: Signature, scratch: Path) -> None:
        self._words, self._signature, self._scratch = words, signature, scratch
        assert isinstance(signature.results, ast.Tuple)
        fields = [ast.unparse(node) for node in signature.results.elts]
        self._fields = [fields.index(name) for name in signature.problem.result.names]

    def __call__(self, given: Floats, style: Style, notes: Notes) -> Floats:
        text = "".join(line + "\n" for line in input_lines(self._signature, given))
        with (self._scratch / ANSWERS).open("w+b") as answers:
            status = subprocess.run(self._words, input=text.encode(), stdout=answers).returncode
            answers.seek(0)
            lines = answers.read().decode("utf-8-sig", "replace").splitlines()
        lines = [line for line in lines if line.strip()]
        found = np.full((len(lines), 3), np.nan)
        for row, line in enumerate(lines):
            words = line.replace(",", " ").replace(";", " ").split()
            with suppress(ValueError, IndexError):
                found[row] = [float(words[field]) for field in self._fields]
                continue
            notes.setdefault("line", f"it answers {quoted(line)}")
        # A filter may mark a bad line and still end with an error status, as CartConvert does.
        if len(lines) == len(given) and (status == 0 or np.isnan(found).any()):
            return found
        if status == 0:
            raise Unfit(f"it does not answer one line for each, but {len(lines)} for {len(given)}")
        said = (self._scratch / NOISE).read_text("utf-8", "replace").strip().splitlines() or lines
        ending = f"exits with {status}" if status > 0 else f"dies of signal {-status}"
        raise Unfit(f"it {ending}" + (f": {printable(said[-1], 200)}" if said else ""))


def input_lines(signature: Signature, given: Floats) -> list[str]:
    """With every digit and no exponent: to some programs, `e` means east."""
    assert isinstance(signature.call, ast.Call)
    columns = [
        list(map(_spelt, given[:, signature.problem.names.index(node.id)].tolist()))
        if isinstance(node, ast.Name)
        else [str(ast.literal_eval(node))] * len(given)
        for node in signature.call.args
    ]
    return list(map(" ".join, zip(*columns, strict=True)))


def _spelt(value: float) -> str:
    text = repr(value)
    return np.format_float_positional(value, trim="0") if "e" in text else text
