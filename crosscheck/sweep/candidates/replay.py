"""One line that repeats a call, for a shell."""

import ast
import re
import shlex
from pathlib import Path
from typing import Any

import numpy as np

from crosscheck.sweep.candidates.calling import argument, values_of
from crosscheck.sweep.candidates.evidence import FailingCall
from crosscheck.sweep.candidates.naming import Candidate, Command, Imported
from crosscheck.sweep.candidates.notation import FUNCTION
from crosscheck.sweep.candidates.program import input_lines

LONGEST_BATCH = 12


def replay(candidate: Candidate, exhibit: FailingCall, folders: bool) -> str | None:
    """Without `folders`, an absolute path is cut to the file's name, as in a report."""
    source, signature = candidate.source, candidate.signature
    if not 0 < len(exhibit.batch) <= LONGEST_BATCH:
        return None
    if isinstance(source, Command):
        lines = input_lines(signature, exhibit.batch)
        feed = "echo" if len(lines) == 1 else "printf '%s\\n'"
        return f"{feed} {shlex.join(lines)} | {shlex.join(source.words)}"
    values = values_of(signature.problem.names, exhibit.batch, exhibit.style)
    if not isinstance(source, Imported):
        return _call(signature.call, FUNCTION, values)

    steps, module = [], source.module
    if module.endswith(".py"):
        path, module = Path(module), Path(module).stem
        if path.parent != Path() and (folders or not path.is_absolute()):
            steps.append(f"import sys; sys.path.insert(0, {path.parent.as_posix()!r})")
    if all(part.isidentifier() for part in module.split(".")):
        steps.append(f"import {module}")
    else:
        module = f"__import__({module!r})"
    call = _call(signature.call, f"{module}.{source.function}", values)
    code = "; ".join([*steps, *["from numpy import array"] * ("array(" in call), f"print({call})"])
    # Double quotes serve in every shell, unless the user's text has a mark that lives in them.
    return "python -c " + (shlex.quote(code) if re.search(r'["$`!\\]', code) else f'"{code}"')


def _call(link: ast.expr, function: str, values: dict[str, Any]) -> str:
    if isinstance(link, ast.Attribute):
        return f"{_call(link.value, function, values)}.{link.attr}"
    if isinstance(link, ast.Call):
        arguments = [_spelt(argument(node, values)) for node in link.args]
        arguments += [f"{k.arg}={_spelt(argument(k.value, values))}" for k in link.keywords]
        return f"{_call(link.func, function, values)}({', '.join(arguments)})"
    return function


def _spelt(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_spelt, value))}{',' * (len(value) == 1)})"
    return f"array({value.tolist()})" if isinstance(value, np.ndarray) else repr(value)
