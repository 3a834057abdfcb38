"""The sweep as one call, for a user's own test suite."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.errors import InputError
from crosscheck.output.markdown import plain
from crosscheck.records import Floats
from crosscheck.sweep import special
from crosscheck.sweep.candidates.account import replays
from crosscheck.sweep.candidates.calling import Function, Reply, Style, call_batches
from crosscheck.sweep.candidates.checking import Check
from crosscheck.sweep.candidates.host import Caller, Trouble, hosted
from crosscheck.sweep.candidates.judging import conclude, judge_all
from crosscheck.sweep.candidates.naming import TIMEOUT_S, Candidate, Copied
from crosscheck.sweep.candidates.notation import read_signature
from crosscheck.sweep.findings import standing
from crosscheck.sweep.plan import Plan, choose_bands
from crosscheck.sweep.problem import Reference
from crosscheck.sweep.results import Sweep

_NAME = "the function"


def assert_accurate(
    function: Callable[..., Any],
    *,
    ellipsoid: str | Ellipsoid,
    tolerance: float = 1e-6,
    bands: str | Iterable[str] | None = None,
    points: int = 100_000,
    seed: int = 0,
    signature: str = "(x,y,z) -> lat,lon,h",
    heights: tuple[float, float] | None = None,
    calls: str | None = None,
    timeout: float = TIMEOUT_S,
) -> None:
    """Raise `AssertionError` unless `function` is within `tolerance` metres everywhere.

    The arguments are those of `crosscheck sweep`. The message gives the cause if one is found, and
    the worst input of each band in which the function is off. A copy of it runs in another process.
    One that cannot be copied faithfully runs in this one, where `timeout` cannot stop it.
    """
    __tracebackhide__ = True
    shape = Ellipsoid.parse(ellipsoid) if isinstance(ellipsoid, str) else ellipsoid
    plan = Plan(shape, tolerance, points, seed=seed, bands=choose_bands(bands, heights))
    try:
        copy = Copied(cloudpickle.dumps(function))
    except Exception:
        copy = Copied(b"")
    candidate = Candidate(_NAME, copy, read_signature(signature), Path.cwd(), calls, timeout)
    original = Function(function, candidate.signature)

    def here(style: Style, given: Floats, sizes: Sequence[int], hurry: bool = False) -> Reply:
        return call_batches(original, style, given, sizes)

    if copy.pickled and _is_faithful(candidate, here, plan):
        (judgement,) = judge_all(plan, [candidate], workers=1)
    else:
        record = Check(plan, candidate, here).run(0, plan.point_chunks(), lambda _: None)
        judgement = conclude(plan, candidate, record)

    sweep, lines = Sweep(plan, {}, [judgement]), []
    for band in sweep.off(_NAME):
        errors = sweep.errors(_NAME, band)
        if errors.beyond:
            lines.append(f"{band}: off by {errors.largest:.3g} m at {errors.worst_input[3:]}")
        if errors.failures:
            lines.append(f"{band}: no result at {errors.failed_input[3:]}")
    if lines:
        lines += [f"To see {label}: {line}" for label, line in replays(judgement, folders=True)]
        raise AssertionError("\n".join([plain(standing(sweep, _NAME)), *lines]))


def _is_faithful(candidate: Candidate, original: Caller, plan: Plan) -> bool:
    """A copy imports its modules afresh, so it lacks whatever the caller has patched in them."""
    bench = Reference(candidate.signature.problem, plan.ellipsoid)
    given = np.vstack([special.inputs(bench, band) for band in plan.bands.values()])
    tries = [
        (Style.ARRAYS, given, [len(given)]),
        (Style.SCALARS, given[::7], [1] * len(given[::7])),
    ]
    try:
        with hosted(replace(candidate, timeout=min(candidate.timeout, 5))) as copy:
            replies = [copy(*arguments).found for arguments in tries]
    except InputError:
        return False
    except Trouble as trouble:  # then the original is not safe to call, unless it never loaded
        return trouble.batch is not None
    return all(
        np.array_equal(found, original(*arguments).found, equal_nan=True)
        for found, arguments in zip(replies, tries, strict=True)
    )
