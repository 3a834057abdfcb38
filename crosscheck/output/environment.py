"""The versions and the platform on which a result may depend."""

import platform

import numpy as np
import pyproj
from numpy.lib.introspect import opt_func_info

from crosscheck import __version__
from crosscheck.ellipsoid import Ellipsoid
from crosscheck.output import markdown, units


def versions() -> dict[str, str]:
    return {
        "crosscheck": __version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "pyproj": pyproj.__version__,
        "proj": pyproj.proj_version_str,
    }


def machine() -> str:
    """System, processor and NumPy's arctg kernel, on which iteration counts depend."""
    kernel = opt_func_info("^arctan2$").get("arctan2", {}).get("ddd", {}).get("current", "")
    has_avx512 = "AVX512" in kernel or kernel == "X86_V4"
    return f"{platform.system()} {platform.machine()}{', AVX-512' if has_avx512 else ''}"


def constants(ellipsoid: Ellipsoid) -> str:
    return f"a = {ellipsoid.a:.15g} m, e² = {float(ellipsoid.e2)!r}"


def settings(ellipsoid: Ellipsoid, tolerance: float) -> list[str]:
    """The lines that every report's settings share."""
    labels = {"python": "Python", "numpy": "NumPy", "proj": "PROJ"}
    software = ", ".join(
        f"{labels.get(name, name)} {number}" for name, number in versions().items()
    )
    return [
        f"Ellipsoid: {markdown.text(ellipsoid.name)} ({constants(ellipsoid)})",
        f"Tolerance: {units.length(tolerance, 6)}",
        f"Software: {software}",
        f"Platform: {machine()}",
    ]
