"""One line that repeats a failing call in a shell, and prints every digit of its results."""

import ast
import keyword
import re
import shlex
import shutil
import sys
from pathlib import Path
from typing import Any

import numpy as np

from crosscheck.converters.calling import FailingCall, argument, values_of
from crosscheck.converters.naming import Candidate, Command, Copied, Imported, without_folders
from crosscheck.converters.program import input_lines
from crosscheck.converters.signature import FUNCTION, SKIP, Signature

LONGEST_BATCH = 12  # of inputs: a longer line would help nobody


def is_for_a_shell(candidate: Candidate) -> bool:
    """A function that has no name to import gets a line of Python, in which it is `f`."""
    return not isinstance(candidate.source, Copied) or candidate.source.named is not None


def replay_line(candidate: Candidate, call: FailingCall, for_a_file: bool) -> str | None:
    """To be run in the folder of the sweep.

    In a file, a path under that folder becomes relative, and any other loses its folders.
    """
    if not 0 < len(call.batch) <= LONGEST_BATCH:
        return None
    source, signature = candidate.source, candidate.signature
    if isinstance(source, Command):
        words = list(source.words)
        if for_a_file:
            words = [_portable(word, candidate.folder) for word in words]
        lines = input_lines(signature, call.batch)
        feed = "echo" if len(lines) == 1 else "printf '%s\\n'"
        return f"{feed} {shlex.join(lines)} | {shlex.join(words)}"

    steps = _printing(signature, call)
    if for_a_file:
        steps = [without_folders(step) for step in steps]
    named = source.named if isinstance(source, Copied) else source
    if not named:
        return "; ".join(["from numpy import array, ravel", *steps])
    if for_a_file:
        named = Imported(_portable(named.module, candidate.folder), named.function)
    search_folder = source.search_folder if isinstance(source, Copied) else None
    return _python_line("python" if for_a_file else _interpreter(), named, search_folder, steps)


def _portable(word: str, folder: Path) -> str:
    path = Path(word)
    if not path.is_absolute():
        return without_folders(word)
    if path.is_relative_to(folder):
        return f"./{path.relative_to(folder).as_posix()}"
    return path.name


def _interpreter() -> str:
    """`python`, if that is this one. Another may lack NumPy or the candidate."""
    found = shutil.which("python")
    if found and Path(found).parent == Path(sys.executable).parent:
        return "python"
    return shlex.quote(sys.executable)


def _python_line(python: str, named: Imported, search_folder: Path | None, steps: list[str]) -> str:
    """A file is run by its path, since its name may be invalid in Python, or already taken."""
    module, folders = named.module, [search_folder.as_posix()] if search_folder else []
    if module.endswith(".py"):
        path = Path(module)
        if path.stem in (*sys.stdlib_module_names, "numpy"):
            python += " -P"  # keep the current folder off the path until NumPy is loaded
            folders.append(".")
        if path.parent != Path():
            folders.insert(0, path.parent.as_posix())
        first, dot, rest = named.function.partition(".")
        imports, found = "runpy", f"runpy.run_path({path.as_posix()!r})[{first!r}]{dot}{rest}"
    elif all(part.isidentifier() and not keyword.iskeyword(part) for part in module.split(".")):
        imports, found = module, f"{module}.{named.function}"
    else:
        imports, found = "importlib", f"importlib.import_module({module!r}).{named.function}"
    opening = ["from numpy import array, ravel"]
    if folders:
        opening.append(f"import sys; sys.path[:0] = {folders!r}")
    code = "; ".join([*opening, f"import {imports}", f"{FUNCTION} = {found}", *steps])
    # Double quotes work in every shell, unless the text has a character that is special in them.
    return f"{python} -c " + (shlex.quote(code) if re.search(r'["$`!\\]', code) else f'"{code}"')


def _printing(signature: Signature, call: FailingCall) -> list[str]:
    """Statements that call `f`, and print its results as plain floats, which hide no digit."""
    values = values_of(signature.problem.names, call.batch, call.style)
    expression = _formatted_call(signature.call, values)
    if call.found is None:
        return [f"print({expression})"]
    if isinstance(signature.results, ast.Name):  # any further results come after it
        name, count = signature.results.id, len(call.batch)
        return [f"{name} = {expression}", f"print({name!r}, ravel({name})[:{count}].tolist())"]
    names = _variables(signature.results)
    printed = ", ".join(f"{name!r}, ravel({name}).tolist()" for name in names)
    target = _target(signature.results)
    if isinstance(signature.results, ast.Tuple):
        target = target[1:-1]
    return [f"{target} = {expression}", f"print({printed})"]


def _target(pattern: ast.expr) -> str:
    """The left side of an assignment that unpacks these results. An array stays whole."""
    if isinstance(pattern, ast.Tuple):
        return f"({', '.join(map(_target, pattern.elts))}, *{SKIP})"
    if isinstance(pattern, ast.List):
        return "_".join(map(ast.unparse, pattern.elts))
    return ast.unparse(pattern)


def _variables(pattern: ast.expr) -> list[str]:
    """Those that `_target` assigns."""
    if isinstance(pattern, ast.Tuple):
        return [name for part in pattern.elts for name in _variables(part)]
    return [] if _target(pattern) == SKIP else [_target(pattern)]


def _formatted_call(link: ast.expr, values: dict[str, Any]) -> str:
    if isinstance(link, ast.Attribute):
        return f"{_formatted_call(link.value, values)}.{link.attr}"
    if isinstance(link, ast.Call):
        arguments = [_formatted(argument(node, values)) for node in link.args]
        arguments += [f"{k.arg}={_formatted(argument(k.value, values))}" for k in link.keywords]
        return f"{_formatted_call(link.func, values)}({', '.join(arguments)})"
    return FUNCTION


def _formatted(value: Any) -> str:
    if isinstance(value, tuple):
        parts = ", ".join(map(_formatted, value))
        return f"({parts},)" if len(value) == 1 else f"({parts})"
    return f"array({value.tolist()})" if isinstance(value, np.ndarray) else repr(value)
