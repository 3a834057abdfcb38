"""`crosscheck sweep`."""

import math
from contextlib import ExitStack
from typing import Annotated

from typer import BadParameter, Exit, Option

from crosscheck.cli import console, options
from crosscheck.cli.cluster import cluster
from crosscheck.errors import printable, quoted


def _count(text: str | int) -> int:
    """A whole number, also as 1e6 or 1_000_000."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not number.is_integer() or number > 1e15:
        raise BadParameter(f"{quoted(str(text))} is not a count. Write one, such as 500000 or 1e6.")
    return int(number)


def sweep(
    points: Annotated[
        int, Option(metavar="N", parser=_count, help="Random points, shared by the bands.")
    ] = 1_000_000,
    lines: Annotated[
        int, Option(metavar="N", parser=_count, help="Lines for the inverse and direct problems.")
    ] = 100_000,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same points.")] = 0,
    bands: Annotated[
        str | None,
        Option(metavar="NAMES", help="Any of deep,surface,low,medium,gnss,far. Default: all."),
    ] = None,
    heights: Annotated[
        tuple[float, float] | None,
        Option(
            metavar="LOW HIGH", help="A band of your own, in metres; alone unless with --bands."
        ),
    ] = None,
    candidate: Annotated[
        list[str] | None,
        Option(
            metavar="MODULE:FUNCTION",
            help="Also judge a function from a module or a .py file. It is called as "
            "(x,y,z) -> lat,lon,h unless another signature follows its name. Repeatable.",
        ),
    ] = None,
    program: Annotated[
        list[str] | None,
        Option(
            metavar="IN|COMMAND|OUT",
            help='Also judge a text filter, such as "x,y,z | CartConvert -r -p 12 | lat,lon,h". '
            "Repeatable.",
        ),
    ] = None,
    calls: Annotated[
        str | None,
        Option(
            metavar="STYLE",
            help="Call functions on arrays, scalars or both. Default: in each way that they take.",
        ),
    ] = None,
    timeout: Annotated[
        float,
        Option(metavar="SECONDS", help="The longest that one call may take."),
    ] = options.TIMEOUT,
    workers: Annotated[
        int | None,
        Option(metavar="K", min=1, max=1024, help="Workers. Default: one for each core."),
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster, not on this machine.")
    ] = None,
    ellipsoid: options.EllipsoidName = options.ELLIPSOID,
    tolerance: options.Tolerance = options.TOLERANCE,
    out: options.Folder = options.FOLDER,
) -> None:
    """Measure the manual, pyproj and your own converters over the whole Earth.

    Writes sweep.md with its figures and CSV tables.
    Exits with 1 if the manual or a candidate is out of tolerance in a band.
    """
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.output import folder, markdown
    from crosscheck.sweep import files, findings, run
    from crosscheck.sweep.candidates.account import replays
    from crosscheck.sweep.candidates.judging import judge_all
    from crosscheck.sweep.candidates.naming import read_candidates
    from crosscheck.sweep.plan import Plan, choose_bands
    from crosscheck.sweep.results import Sweep
    from crosscheck.sweep.sampling import BANDS
    from crosscheck.sweep.workers import cores, local

    candidates = read_candidates(candidate or [], program or [], calls, timeout)
    chosen = choose_bands(bands, heights)
    plan = Plan(Ellipsoid.parse(ellipsoid), tolerance, points, lines, seed, chosen)
    names = [each.name for each in candidates]
    functions = len(set(candidate or []))
    words = options.spelt(
        "sweep",
        points=points,
        lines=lines,
        seed=seed,
        bands=bands and ",".join(band for band in plan.bands if band in BANDS),
        heights=heights,
        candidate=names[:functions],
        program=names[functions:],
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
            result = Sweep(plan, run.run(plan, executor, workers, advance), judged)
        files.write_sweep(result, words, staging)

    print(markdown.plain(findings.headline(result)))
    for method in result.methods:
        print(markdown.plain(findings.standing(result, method)))
        if method in result.candidates:
            for label, line in replays(result.candidates[method], folders=True):
                print(f"  To see {label}: {printable(line, 10_000)}")
    print(f"Report: {out / files.MAIN}")
    raise Exit(1 if result.failing else 0)
