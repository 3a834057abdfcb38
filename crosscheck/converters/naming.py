"""Candidates as the user names them. Each is loaded in the process that runs it.

No file of a run holds an absolute path, so that it can be shared and compared.
"""

import ast
import importlib
import importlib.util
import math
import os
import pickle
import re
import shlex
import shutil
import sys
import traceback
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib.machinery import PathFinder
from operator import attrgetter
from pathlib import Path
from typing import Any

import cloudpickle

from crosscheck.converters.calling import Converter, Function
from crosscheck.converters.program import Program, output_fields
from crosscheck.converters.signature import (
    Misread,
    Signature,
    is_constant,
    read_signature,
    signature_of,
)
from crosscheck.errors import InputError, printable, quoted
from crosscheck.output.command_line import TIMEOUT

CALLS = ("arrays", "scalars", "both")

_FUNCTION = re.compile(
    r"""\s* (?P<module> .+? ) :
        \s* (?P<function> [^\W\d][\w.]* )
        \s* (?P<signature> (\(|->) .* )?""",
    re.DOTALL | re.VERBOSE,
)
_PROGRAM = re.compile(r"(?P<inputs>[^|]*)\|(?P<command>.*)\|(?P<results>[^|]*)", re.DOTALL)
_FOLDERS = re.compile(
    r"""(?: (?<![\w.)\]/\\~}]) | (?<=\s-[A-Za-z]) )  # not inside a relative path; but as in -I/usr
        (?: file:// | [A-Za-z]: | \\ )?              # a URL, a drive or a Windows share
        (?: / (?: [^\s/'":]+ / )+                    # the root, and its folders
          | \\+ (?: [^\s\\'":]+ \\+ )+ )""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Imported:
    """A function in a module, or in a file if `module` ends in `.py`."""

    module: str
    function: str

    def load(self, signature: Signature, scratch: Path) -> Converter:
        """As if Python had been started in the user's folder, on the user's file."""
        sys.path.insert(0, str(Path.cwd()))
        try:
            loaded = self._file() if self.module.endswith(".py") else self._module()
        except (Exception, SystemExit) as error:
            raise _import_error(self.module, error) from None
        try:
            if callable(found := attrgetter(self.function)(loaded)):
                return Function(found, signature)
        except AttributeError:
            pass
        raise InputError(
            f"{printable(self.module, 500)} has no function {quoted(self.function)}. "
            "Check its name."
        )

    def _module(self) -> object:
        package = self.module.partition(".")[0]
        if Path(f"{package}.py").exists():  # it comes first, even if one of its name is loaded
            sys.modules.pop(package, None)
        return importlib.import_module(self.module)

    def _file(self) -> object:
        path = Path(self.module).absolute()
        sys.path.insert(0, str(path.parent))
        name = "_candidate" if path.stem in sys.modules else path.stem
        spec = importlib.util.spec_from_file_location(name, path)
        assert spec is not None
        loaded = sys.modules[name] = importlib.util.module_from_spec(spec)
        # From the source: Python's cache misses an edit that keeps the size and the second.
        exec(compile(path.read_bytes(), path, "exec"), vars(loaded))
        return loaded


def _import_error(module: str, error: BaseException) -> InputError:
    """The remedy depends on whether the module's own top-level code raised the exception."""
    name = printable(module, 500)
    cause = f"{type(error).__name__}: {printable(str(error), 200)}".removesuffix(": ")
    functions = [frame.f_code.co_name for frame, _ in traceback.walk_tb(error.__traceback__)]
    if "<module>" not in functions or isinstance(error, ImportError | SyntaxError):
        return InputError(
            f"cannot import {name} ({cause}). Check its name, and install or correct it."
        )
    return InputError(
        f"cannot import {name}: it runs code on import, and that code stops with {cause}. "
        'Put the code of a script under if __name__ == "__main__":, or correct the code.'
    )


@dataclass(frozen=True)
class Command:
    """A program, and its arguments."""

    words: tuple[str, ...]

    def load(self, signature: Signature, scratch: Path) -> Converter:
        if not (path := shutil.which(self.words[0])):
            raise InputError(
                f"cannot find the program '{printable(self.words[0], 500)}'. Install it, or give "
                "its path, such as ./convert, and make it executable."
            )
        return Program([path, *self.words[1:]], signature, scratch)


@dataclass(frozen=True)
class Copied:
    """A function object, pickled; with its name, if a new Python can import it by that."""

    pickled: bytes
    named: Imported | None = None
    search_folder: Path | None = None
    """Where its module lies, unless it is installed."""

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "Copied":
        """Keep its name too, if that imports it. Importing a script would run the script again."""
        if not callable(function):
            raise InputError(f"{quoted(repr(function))} is not a function. Pass the function.")
        try:
            pickled = cloudpickle.dumps(function)
        except Exception:  # an object may raise anything when it is pickled
            return cls(b"")
        try:
            module, name = sys.modules[function.__module__], function.__qualname__
            if attrgetter(name)(module) is not function or module.__name__ == "__main__":
                return cls(pickled)
        except (AttributeError, KeyError):
            return cls(pickled)
        return cls(pickled, Imported(module.__name__, name), _search_folder(module.__name__))

    def load(self, signature: Signature, scratch: Path) -> Converter:
        try:
            function: Callable[..., Any] = pickle.loads(self.pickled)
        except Exception as error:
            raise InputError(f"cannot copy the function ({error}).") from None
        return Function(function, signature)


def _search_folder(module: str) -> Path | None:
    """The folder from which its package was imported, unless a new Python looks there anyway."""
    file = getattr(sys.modules.get(module.partition(".")[0]), "__file__", None)
    if not file:
        return None
    path = Path(file).absolute()
    folder = path.parent.parent if path.stem == "__init__" else path.parent
    return None if folder == Path.cwd() or folder.name == "site-packages" else folder


@dataclass(frozen=True)
class Candidate:
    """`calls` is one of `CALLS`, or None for each style that it takes."""

    typed: str
    """What the user typed, without the folders of absolute paths."""
    source: Imported | Command | Copied
    signature: Signature
    folder: Path
    calls: str | None = None
    timeout: float = TIMEOUT
    label: str = ""
    """The user's `NAME=`; with a number, if another method has the same name."""

    def __post_init__(self) -> None:
        if self.calls not in (None, *CALLS):
            raise InputError(f"unknown calls {quoted(str(self.calls))}. Give {', '.join(CALLS)}.")
        if not 0 < self.timeout < math.inf:
            raise InputError(f"impossible timeout {self.timeout}. Give seconds, such as 30.")

    @property
    def name(self) -> str:
        return self.label or self.typed


def read_candidates(
    functions: Sequence[str],
    programs: Sequence[str],
    calls: str | None,
    timeout: float,
    origin_is_fixed: bool = False,
    taken_names: Iterable[str] = (),
) -> list[Candidate]:
    """From the texts of `--candidate` and `--program`. A repeated name gets a number."""
    candidates, taken = [], set(taken_names)
    for texts, is_bare, read in (
        (functions, _is_a_bare_function, _function),
        (programs, _is_a_bare_program, _program),
    ):
        for text in dict.fromkeys(texts):
            label, rest = _split_label(text, is_bare)
            typed, source, signature = read(rest, origin_is_fixed)
            name, number = label or typed, 1
            while name in taken:
                number += 1
                name = f"{label or typed} ({number})"
            taken.add(name)
            if label:
                typed = f"{label}={typed}"
            candidates.append(Candidate(typed, source, signature, Path.cwd(), calls, timeout, name))
    return candidates


def _split_label(text: str, is_bare: Callable[[str], bool]) -> tuple[str, str]:
    """The label and the rest. The label ends at the first `=` that leaves a bare candidate."""
    if not is_bare(text):
        for equals in re.finditer("=", text):
            if is_bare(rest := text[equals.end() :].strip()):
                return text[: equals.start()].strip(), rest
    return "", text


def _is_a_bare_function(text: str) -> bool:
    """Whether any `=` in it belongs to its signature, or to the name of a file or a module."""
    match = _FUNCTION.fullmatch(text)
    if not match or not _is_python("f" + (match["signature"] or "").replace("->", ",")):
        return False
    module = match["module"]
    if "=" not in module:
        return True
    if module.endswith(".py"):
        return Path(module).is_absolute() or module.startswith("./") or os.access(module, os.F_OK)
    *packages, name = module.split(".")
    folders = [str(Path(root, *packages).absolute()) for root in (".", *sys.path)]
    return PathFinder.find_spec(name, folders) is not None


def _is_a_bare_program(text: str) -> bool:
    """Whether any `=` before its command is inside a constant."""
    parts = _PROGRAM.fullmatch(text)
    return parts is not None and _is_python(f"({parts['inputs']})")


def _is_python(expression: str) -> bool:
    try:
        ast.parse(expression, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True


def _function(text: str, origin_is_fixed: bool) -> tuple[str, Imported, Signature]:
    """The text as `Candidate.typed` keeps it, and what it names."""
    if not (match := _FUNCTION.fullmatch(text)):
        raise InputError(
            f"cannot read the candidate '{printable(text, 300)}'. Write module:function or "
            "file.py:function, and then a signature if it needs one, such as "
            '"navpy:ecef2lla([x,y,z]) -> lat,lon,h".'
        )
    module = Path(match["module"])
    name = module.name + text[match.end("module") :] if module.is_absolute() else text
    signature = read_signature(match["signature"] or "", origin_is_fixed)
    return without_folders(name), Imported(match["module"], match["function"]), signature


def _program(text: str, origin_is_fixed: bool) -> tuple[str, Command, Signature]:
    try:
        if not (parts := _PROGRAM.fullmatch(text)):
            raise Misread("it needs three parts, with | between them")
        inputs, results = parts["inputs"].strip(), parts["results"].strip()
        signature = signature_of(f"({inputs})", results, origin_is_fixed)
        if not _is_flat(signature):
            raise Misread("a line can contain only names and constants, with commas between them")
        return without_folders(text), Command(_words(parts["command"])), signature
    except Misread as error:
        raise InputError(
            f"cannot read the program '{printable(text, 300)}': {error}. "
            'Write it like "x,y,z | CartConvert -r -p 12 | lat,lon,h".'
        ) from None


def _is_flat(signature: Signature) -> bool:
    """Whether both of its sides can be lines of text."""
    call = signature.call
    if not isinstance(call, ast.Call) or not isinstance(call.func, ast.Name) or call.keywords:
        return False
    fields = [*call.args, *output_fields(signature)]
    return all(isinstance(field, ast.Name) or is_constant(field) for field in fields)


def _words(command: str) -> tuple[str, ...]:
    """As a shell would split it."""
    try:  # on Windows, a backslash is a part of a path
        words = shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
    except ValueError as error:
        raise Misread(f"{str(error).lower()} in {quoted(command.strip())}") from None
    if not words:
        raise Misread("the command is missing")
    if "|" in words:
        raise Misread("no shell runs, so the command cannot contain a pipe")
    return tuple(words)


def without_folders(text: str) -> str:
    r"""The text, with each absolute path cut to its last name.

    >>> print(without_folders(r"no /usr/share/proj/a.tif or C:\grids\b.tif; see data/c.txt"))
    no a.tif or b.tif; see data/c.txt
    >>> without_folders("1/f, x / y, ./run/it and https://proj.org/usage/")
    '1/f, x / y, ./run/it and https://proj.org/usage/'
    """
    return _FOLDERS.sub("", text)
