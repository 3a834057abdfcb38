"""Geodetic formulas checked against pyproj, with a high-precision referee.

The names in `__all__` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from crosscheck.comparison import compare
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.errors import InputError
    from crosscheck.solvers.manual import ManualSolver
    from crosscheck.solvers.proj import ProjSolver
    from crosscheck.solvers.public_referee import Referee
    from crosscheck.testing import assert_accurate

__version__ = "2.0.0"
__all__ = [
    "Ellipsoid",
    "InputError",
    "ManualSolver",
    "ProjSolver",
    "Referee",
    "assert_accurate",
    "compare",
]

_HOMES = {
    "Ellipsoid": "ellipsoid",
    "InputError": "errors",
    "ManualSolver": "solvers.manual",
    "ProjSolver": "solvers.proj",
    "Referee": "solvers.public_referee",
    "assert_accurate": "testing",
    "compare": "comparison",
}


def __getattr__(name: str) -> object:
    """Import on first use, so that `crosscheck --help` does not wait for NumPy and PROJ."""
    if name not in _HOMES:
        raise AttributeError(f"module 'crosscheck' has no attribute {name!r}")
    return getattr(import_module(f"crosscheck.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    """The public names, which completion would otherwise not find before their first use."""
    return [*__all__, "__version__"]
