"""The sweep as one call, for a user's own test suite."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, SupportsFloat

import numpy as np

from crosscheck.converters.answers import copy_or_original
from crosscheck.converters.host import Host, InThisProcess
from crosscheck.converters.naming import Candidate, Copied
from crosscheck.converters.signature import read_signature
from crosscheck.ellipsoid import Ellipsoid, as_ellipsoid
from crosscheck.errors import InputError
from crosscheck.output.command_line import TIMEOUT
from crosscheck.sweep.measuring.candidate_calls import Part, record_of
from crosscheck.sweep.pages.diagnosis import diagnosis_of
from crosscheck.sweep.space import special
from crosscheck.sweep.space.domain import read_domain
from crosscheck.sweep.space.plan import Plan, choose_bands
from crosscheck.sweep.verdicts.all_methods import Judgement


def assert_accurate(
    function: Callable[..., Any],
    *,
    ellipsoid: str | Ellipsoid,
    tolerance: float = 1e-6,
    bands: str | Iterable[str] | None = None,
    points: float = 100_000,
    seed: int = 0,
    signature: str = "(x,y,z) -> lat,lon,h",
    heights: tuple[float, float] | None = None,
    calls: str | None = None,
    timeout: float = TIMEOUT,
    latitudes: tuple[float, float] | None = None,
    longitudes: tuple[float, float] | None = None,
    origin_heights: tuple[float, float] | None = None,
    lengths: tuple[float, float] | None = None,
    origin: tuple[float, float, float] | None = None,
) -> None:
    """Raise `AssertionError` unless `function` is within `tolerance` metres on the whole domain.

    The arguments are those of `crosscheck sweep`, in degrees and metres. The message says which
    results are wrong, and shows inputs with the returned and the expected values.

    A copy of the function runs in another process. If the function cannot be copied, or the copy
    gives other results, the original runs in this process, where `timeout` cannot stop it.
    """
    __tracebackhide__ = True
    tolerance, timeout = _number("tolerance", tolerance), _number("timeout", timeout)
    points, seed = _count("points", points), _count("seed", seed)
    domain = read_domain(latitudes, longitudes, origin_heights, lengths, origin)
    chosen = choose_bands(bands, heights)
    plan = Plan(as_ellipsoid(ellipsoid), tolerance, points, seed=seed, bands=chosen).within(domain)
    parsed = read_signature(str(signature), domain.origin is not None)
    candidate = Candidate(
        _name_of(function), Copied.of(function), parsed, Path.cwd(), calls, timeout
    )

    given = np.vstack([special.inputs(region) for region in plan.regions(parsed.problem).values()])
    with closing(Host(candidate)) as host:
        call = copy_or_original(host, candidate, function, given)
        record = record_of(plan, candidate, call, Part(0, plan.point_chunks()))
    if isinstance(call, InThisProcess):
        # A new Python would lack the same patches, so the replay line imports nothing.
        candidate = replace(candidate, source=Copied(b""))

    judgement = Judgement.of(plan, candidate, record)
    if judgement.verdict.off:
        raise AssertionError(diagnosis_of(judgement).as_text())


def _number(keyword: str, value: Any) -> float:
    if np.ndim(value) > 0 or not isinstance(value, SupportsFloat):
        raise InputError(f"impossible {keyword} {value!r}. Give a number.")
    return float(value)


def _count(keyword: str, value: Any) -> int:
    if not _number(keyword, value).is_integer():
        raise InputError(f"impossible {keyword} {value!r}. Give a whole number.")
    return int(value)


def _name_of(function: Callable[..., Any]) -> str:
    """A `partial` has the name of its function, and any other object that of its class."""
    named = getattr(function, "func", function)
    return str(getattr(named, "__name__", type(named).__name__))
