"""The sweep as one call, for a user's own test suite."""

from collections.abc import Callable, Iterable
from typing import Any

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.output.markdown import plain
from crosscheck.sweep import run
from crosscheck.sweep.conclusions import Sweep
from crosscheck.sweep.findings import standing
from crosscheck.sweep.sampling import BANDS
from crosscheck.sweep.workers import cores, local

_NAME = "the function"


def assert_accurate(
    function: Callable[[Any, Any, Any], Any],
    *,
    ellipsoid: str | Ellipsoid,
    tolerance: float = 1e-6,
    bands: str | Iterable[str] = tuple(BANDS),
    points: int = 100_000,
    seed: int = 0,
) -> None:
    """Raise `AssertionError` unless `function(x, y, z)` is within `tolerance` metres everywhere.

    The function returns latitude and longitude in degrees and height in metres; it may take arrays
    or only single numbers. The message gives the worst input of each band in which it is off.
    """
    __tracebackhide__ = True
    plan = run.Plan(
        Ellipsoid.parse(ellipsoid) if isinstance(ellipsoid, str) else ellipsoid,
        tolerance,
        points,
        seed=seed,
        bands=run.split_bands(bands) if isinstance(bands, str) else tuple(bands),
        candidates={_NAME: function},
    )
    with local(cores()) as executor:
        sweep = Sweep(plan, run.run(plan, executor, cores()))
    lines = []
    for band in sweep.off(_NAME):
        errors = sweep.summaries[band][_NAME].errors
        if errors.beyond:
            lines.append(f"{band}: off by {errors.largest:.3g} m at {errors.worst_input}")
        if errors.failures:
            lines.append(f"{band}: no result at {errors.failed_input}")
    if lines:
        raise AssertionError("\n".join([plain(standing(sweep, _NAME)), *lines]))
