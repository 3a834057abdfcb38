"""A user's own function, named as `module:function` or `file.py:function`."""

import importlib
import importlib.util
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from crosscheck.errors import InputError, printable, quoted


@dataclass(frozen=True)
class Imported:
    """Travels to a cluster's workers as a name, and is imported there."""

    module: str
    function: str
    folder: Path

    def __call__(self, x: Any, y: Any, z: Any) -> Any:
        return self.load()(x, y, z)

    def load(self) -> Callable[[Any, Any, Any], Any]:
        return _load(self.module, self.function, self.folder)


def read_candidates(specs: Sequence[str]) -> dict[str, Imported]:
    """By their given names, less the folders of an absolute path: reports hold none."""
    candidates: dict[str, Imported] = {}
    for spec in dict.fromkeys(specs):
        module, _, function = spec.rpartition(":")
        if not module or not function:
            raise InputError(
                f"cannot read the candidate {quoted(spec)}. "
                "Write module:function or file.py:function, such as pymap3d:ecef2geodetic."
            )
        name = f"{Path(module).name}:{function}" if Path(module).is_absolute() else spec
        if name in candidates:
            raise InputError(f"two candidates are called {quoted(name)}. Use relative paths.")
        candidates[name] = Imported(module, function, Path.cwd())
        candidates[name].load()
    return candidates


@cache
def _load(module: str, function: str, folder: Path) -> Callable[[Any, Any, Any], Any]:
    path = folder / module if module.endswith(".py") else None
    home = str(path.parent if path else folder)  # as if Python had been started there
    if home not in sys.path:
        sys.path.append(home)
    try:
        if path is None:
            loaded = importlib.import_module(module)
        else:
            spec = importlib.util.spec_from_file_location(f"_candidate_{len(sys.modules)}", path)
            assert spec is not None
            assert spec.loader is not None
            loaded = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(loaded)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"cannot import {printable(module, 500)} ({type(error).__name__}: "
            f"{printable(str(error), 200)}). Check its name, and install or mend it."
        ) from None
    try:
        found: Callable[[Any, Any, Any], Any] = attrgetter(function)(loaded)
        if callable(found):
            return found
    except AttributeError:
        pass
    raise InputError(
        f"{printable(module, 500)} has no function {quoted(function)}. Check its name."
    )
