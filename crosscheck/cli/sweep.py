"""`crosscheck sweep`."""

import math
from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Exit, Option

from crosscheck.cli import console, options
from crosscheck.cli.cluster import cluster
from crosscheck.errors import quoted

if TYPE_CHECKING:
    from crosscheck.sweep.verdicts.all_methods import Sweep


def _count(text: str | int) -> int:
    """A whole number, also as 1e6 or 1_000_000."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not number.is_integer() or number > 1e15:
        raise BadParameter(f"{quoted(str(text))} is not a count. Write one, such as 500000 or 1e6.")
    return int(number)


def _verdicts(result: "Sweep") -> str:
    """The text for the terminal. The user's candidates come first."""
    from crosscheck.output.markdown import plain
    from crosscheck.sweep.pages import findings
    from crosscheck.sweep.pages.diagnosis import diagnosis_of

    alarm = plain(findings.broken_bound(result))
    if not result.candidates:
        standings = [findings.standing(verdict) for verdict in result.verdicts.values()]
        blocks = [alarm, plain("\n".join([findings.headline(result), *standings]))]
        return "\n\n".join(filter(None, blocks))
    diagnoses = [diagnosis_of(each).as_text() for each in result.candidates.values()]
    closing = f"{findings.built_in_standing(result)}\n{findings.work_done(result)}"
    return "\n\n".join(filter(None, [alarm, *diagnoses, plain(closing)]))


def sweep(
    points: Annotated[
        int,
        Option(metavar="N", parser=_count, help="Random points, divided among the height bands."),
    ] = 1_000_000,
    lines: Annotated[
        int, Option(metavar="N", parser=_count, help="Lines for the inverse and direct problems.")
    ] = 100_000,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same points.")] = 0,
    bands: Annotated[
        str | None,
        Option(
            metavar="NAMES",
            help="Height bands, from deep,surface,low,medium,gnss,far. Default: all.",
        ),
    ] = None,
    heights: Annotated[
        tuple[float, float] | None,
        Option(
            metavar="LOW HIGH",
            help="Your own height band, in metres. Only this band is tested, unless you also "
            "give --bands.",
        ),
    ] = None,
    latitudes: Annotated[
        tuple[float, float] | None,
        Option(metavar="S N", help="The latitudes of points and origins, in degrees."),
    ] = None,
    longitudes: Annotated[
        tuple[float, float] | None,
        Option(
            metavar="W E",
            help="The longitudes of points and origins, in degrees. Ranges such as 0 360 "
            "and 170 190 are allowed.",
        ),
    ] = None,
    origin_heights: Annotated[
        tuple[float, float] | None,
        Option(metavar="LOW HIGH", help="The origins' heights, in metres. Default: -10000 10000."),
    ] = None,
    lengths: Annotated[
        tuple[float, float] | None,
        Option(metavar="LOW HIGH", help="The distances from origin to point, in metres."),
    ] = None,
    origin: Annotated[
        tuple[float, float, float] | None,
        Option(metavar="B L H", help="One fixed origin. A signature may then omit it."),
    ] = None,
    candidate: Annotated[
        list[str] | None,
        Option(
            metavar="MODULE:FUNCTION",
            help="Also test a function from a module or a .py file. It is called as "
            "(x,y,z) -> lat,lon,h unless another signature follows its name. "
            "NAME= before it gives a short label. Repeatable.",
        ),
    ] = None,
    program: Annotated[
        list[str] | None,
        Option(
            metavar="IN|COMMAND|OUT",
            help='Also test a text filter, such as "x,y,z | CartConvert -r -p 12 | lat,lon,h". '
            "NAME= before it gives a short label. Repeatable.",
        ),
    ] = None,
    calls: Annotated[
        str | None,
        Option(
            metavar="STYLE",
            help="Call functions with arrays, scalars or both. Default: each style that works.",
        ),
    ] = None,
    timeout: Annotated[
        float,
        Option(metavar="SECONDS", help="The time limit for one call."),
    ] = options.TIMEOUT,
    workers: Annotated[
        int | None,
        Option(metavar="K", min=1, max=1024, help="The number of workers. Default: one per core."),
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster, not on this machine.")
    ] = None,
    ellipsoid: options.EllipsoidName = options.ELLIPSOID,
    tolerance: options.Tolerance = options.TOLERANCE,
    out: options.Folder = options.FOLDER,
) -> None:
    """Measure the manual, pyproj and your own converters, over the Earth or a part of it.

    Writes sweep.md with its figures and CSV tables.
    Exits with 1 if the manual or a candidate is out of tolerance in a band, or if the manual's
    error exceeds its proved bound.
    """
    from crosscheck.converters.naming import Command, read_candidates
    from crosscheck.converters.workers import cores, local
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.judge.points import BUILT_IN
    from crosscheck.output import folder
    from crosscheck.sweep.measuring import manual_and_pyproj
    from crosscheck.sweep.pages import files
    from crosscheck.sweep.space.domain import read_domain
    from crosscheck.sweep.space.plan import Plan, choose_bands
    from crosscheck.sweep.space.sampling import BANDS
    from crosscheck.sweep.verdicts.all_methods import Sweep, judge_all
    from crosscheck.sweep.verdicts.proved_bounds import breaches

    domain = read_domain(latitudes, longitudes, origin_heights, lengths, origin)
    candidates = read_candidates(
        candidate or [],
        program or [],
        calls,
        timeout,
        origin is not None,
        BUILT_IN,
    )
    chosen = choose_bands(bands, heights)
    plan = Plan(Ellipsoid.parse(ellipsoid), tolerance, points, lines, seed, chosen).within(domain)
    words = options.spelt(
        "sweep",
        points=points,
        lines=lines,
        seed=seed,
        bands=bands and ",".join(band for band in chosen if band in BANDS),
        heights=heights,
        latitudes=latitudes,
        longitudes=longitudes,
        origin_heights=origin_heights,
        lengths=lengths,
        origin=origin,
        candidate=[each.typed for each in candidates if not isinstance(each.source, Command)],
        program=[each.typed for each in candidates if isinstance(each.source, Command)],
        calls=calls,
        timeout=timeout,
        ellipsoid=plan.ellipsoid.name,
        tolerance=tolerance,
    )
    with folder.replacing(out, files.MARKS) as staging:
        folder.refuse_foreign(out, files.MARKS)  # now, not after a long run
        with ExitStack() as stack:
            remote = None
            if scheduler is not None:
                remote, workers = stack.enter_context(cluster(scheduler))
            workers = workers or cores()
            work = points * (1 + len(candidates)) + lines
            advance = stack.enter_context(console.progress("Sweeping", work))
            judged = judge_all(plan, candidates, workers, remote, advance)
            executor = remote or stack.enter_context(local(workers, points))
            result = Sweep(plan, manual_and_pyproj.run(plan, executor, workers, advance), judged)
        files.write_sweep(result, words, staging)

    print(_verdicts(result))
    print(f"Report: {out / files.MAIN}")
    raise Exit(1 if result.failing or breaches(result) else 0)
