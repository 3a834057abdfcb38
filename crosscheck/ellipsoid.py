"""The ellipsoid's defining constants."""

import difflib
import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from crosscheck.errors import InputError, quoted

CORE_M = 100e3
"""Within this distance of the centre, latitude stops being well defined and nothing is judged."""

REACH_M = 1e9
"""The greatest distance from the centre at which the referee is tested."""


@dataclass(frozen=True)
class Ellipsoid:
    """An oblate ellipsoid of revolution, or a sphere.

    `a` is the semi-major axis in metres and `e2` the first eccentricity squared. The referee
    takes both as the decimals that they print as; an `e2` derived from other constants is kept
    as an exact fraction.

    >>> float(Ellipsoid.parse("wgs84").e2)
    0.006694379990141317
    """

    a: float
    e2: float | Fraction
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        if not CORE_M < self.a <= REACH_M:
            raise InputError(
                f"impossible ellipsoid: a = {self.a} is not between 1e5 and 1e9. "
                "Give the semi-major axis in metres, such as a=6378137."
            )
        if not 0 <= float(self.e2) < 1:
            raise InputError(
                f"impossible ellipsoid: e2 = {float(self.e2)} is not in [0, 1). "
                "Give the first eccentricity squared, such as e2=0.00669438."
            )
        if not self.name:
            object.__setattr__(self, "name", f"a={float(self.a)!r},e2={float(self.e2)!r}")

    @classmethod
    def parse(cls, text: str) -> "Ellipsoid":
        """Read `manual`, a PROJ name (`wgs84`, `krass`…), `EPSG:4978`, `a=…,e2=…` or `a=…,rf=…`."""
        name = "".join(text.lower().split())
        if name == MANUAL.name:
            return MANUAL
        if "=" in name:
            constants = _typed(name)
        elif ":" in name:
            constants = _coded(name)
        else:
            constants = _named(name)
        a = constants["a"]
        if "e2" in constants:
            return cls(a, constants["e2"], name)
        if "b" in constants:
            return cls(a, 1 - (exact(constants["b"]) / exact(a)) ** 2, name)
        if not 1 < constants["rf"] < float("inf"):
            raise InputError(
                f"impossible ellipsoid: rf = {constants['rf']} is not a finite number above 1. "
                "Give the inverse flattening, such as rf=298.257223563, or e2=0 for a sphere."
            )
        f = 1 / exact(constants["rf"])
        return cls(a, f * (2 - f), name)


def as_ellipsoid(ellipsoid: str | Ellipsoid) -> Ellipsoid:
    """Convert an argument that is an `Ellipsoid`, or a text for `Ellipsoid.parse`."""
    if isinstance(ellipsoid, Ellipsoid):
        return ellipsoid
    if notice := ambiguity_notice(str(ellipsoid)):
        warnings.warn(notice, stacklevel=3)
    return Ellipsoid.parse(str(ellipsoid))


def ambiguity_notice(text: str) -> str | None:
    """A notice, if this is the code of a reference system and also of a different ellipsoid."""
    code = "".join(text.upper().split())
    found = _ellipsoids_with_code(code) if ":" in code else []
    if len(found) < 2 or _constants(found[0]) == _constants(found[1]):
        return None
    used, other = found
    constants = _constants(other)
    if "b" in constants:  # an ellipsoid cannot be typed with b
        constants["e2"] = 1 - (constants.pop("b") / constants["a"]) ** 2
    typed = ",".join(f"{key}={value!r}" for key, value in constants.items())
    return (
        f"{code} is the code of a reference system on the ellipsoid {used.name}, which is used "
        f"here. It is also the code of the ellipsoid {other.name}. To use that one, give {typed}."
    )


def exact(constant: float | Fraction) -> Fraction:
    """The decimal that a constant prints as, not the double nearest to it."""
    return Fraction(str(constant))


def _typed(text: str) -> dict[str, float]:
    pairs = [part.partition("=") for part in text.split(",")]
    try:
        if sorted(key for key, _, _ in pairs) in (["a", "e2"], ["a", "rf"]):
            return {key: float(value) for key, _, value in pairs}
    except ValueError:
        pass
    raise InputError(
        f"cannot read the ellipsoid {quoted(text)}. "
        "Write a=6378137,e2=0.00669438 or a=6378137,rf=298.257223563, with decimal points."
    )


def _coded(text: str) -> dict[str, float]:
    found = _ellipsoids_with_code(text.upper())
    if not found:
        raise InputError(
            f"PROJ knows no ellipsoid under the code {quoted(text.upper())}. "
            "Give the code of your reference system, such as EPSG:4978, or a name, such as wgs84."
        )
    return _constants(found[0])


def _ellipsoids_with_code(text: str) -> list[Any]:
    """The ellipsoid of the reference system with this code, then the ellipsoid with this code."""
    from pyproj import CRS
    from pyproj.crs import Ellipsoid as ProjEllipsoid  # type: ignore[attr-defined]
    from pyproj.exceptions import CRSError

    authority, _, code = text.partition(":")
    found = []
    with suppress(CRSError, UnicodeError):
        found.append(CRS.from_authority(authority, code).ellipsoid)
    if None in found:  # a vertical system, for example, has no ellipsoid
        return []
    with suppress(CRSError, UnicodeError):
        found.append(ProjEllipsoid.from_authority(authority, code))
    return found


def _constants(found: Any) -> dict[str, float]:
    """The defining constants of one of pyproj's ellipsoids."""
    if found.is_semi_minor_computed and found.inverse_flattening:
        return {"a": found.semi_major_metre, "rf": found.inverse_flattening}
    return {"a": found.semi_major_metre, "b": found.semi_minor_metre}


def _named(name: str) -> dict[str, float]:
    from pyproj import get_ellps_map

    known = {key.lower(): value for key, value in get_ellps_map().items()}
    known["krassovsky"] = known["krass"]
    if name not in known:
        nearest = difflib.get_close_matches(name, [MANUAL.name, *known], n=1)
        question = f" Did you mean {quoted(nearest[0])}?" if nearest else ""
        raise InputError(
            f"unknown ellipsoid {quoted(name)}.{question} Use manual, a code such as EPSG:4978, "
            f"a=…,e2=…, a=…,rf=… or one of: {', '.join(sorted(known))}."
        )
    return {key: float(value) for key, value in known[name].items() if key != "description"}


MANUAL = Ellipsoid(6378137.0, 0.00669438, "manual")
