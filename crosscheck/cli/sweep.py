"""`crosscheck sweep`."""

from contextlib import ExitStack
from typing import Annotated

from typer import Exit, Option

from crosscheck.cli import console, options
from crosscheck.cli.cluster import cluster


def sweep(
    points: Annotated[
        int, Option(metavar="N", help="Points in all, shared by the bands.")
    ] = 1_000_000,
    lines: Annotated[
        int, Option(metavar="N", help="Lines for the inverse and direct problems.")
    ] = 100_000,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same points.")] = 0,
    bands: Annotated[
        str | None,
        Option(metavar="NAMES", help="Any of deep,surface,low,medium,gnss,far. Default: all."),
    ] = None,
    candidate: Annotated[
        list[str] | None,
        Option(
            metavar="MODULE:FUNCTION",
            help="Also judge f(x, y, z) -> (lat_deg, lon_deg, height_m), from a module or a .py "
            "file. Repeatable.",
        ),
    ] = None,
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
    """Measure the manual, pyproj and your own functions over the whole Earth.

    Writes sweep.md with its figures and CSV tables.
    Exits with 1 if the manual or a candidate is out of tolerance in a band.
    """
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.output import folder, markdown
    from crosscheck.sweep import files, findings, run
    from crosscheck.sweep.candidates import read_candidates
    from crosscheck.sweep.conclusions import Sweep
    from crosscheck.sweep.sampling import BANDS
    from crosscheck.sweep.workers import cores, local

    candidates = read_candidates(candidate or [])
    chosen = tuple(BANDS) if bands is None else run.split_bands(bands)
    plan = run.Plan(Ellipsoid.parse(ellipsoid), tolerance, points, lines, seed, chosen, candidates)
    words = options.spelt(
        "sweep",
        points=points,
        lines=lines,
        seed=seed,
        bands=bands and ",".join(plan.bands),
        candidate=list(candidates),
        ellipsoid=plan.ellipsoid.name,
        tolerance=tolerance,
    )
    with folder.replacing(out, files.MARKS) as staging:
        folder.refuse_foreign(out, files.MARKS)  # now, not after a long run
        with ExitStack() as stack:
            if scheduler is None:
                workers = workers or cores()
                executor = stack.enter_context(local(workers, points))
            else:
                executor, workers = stack.enter_context(cluster(scheduler, candidates.values()))
            advance = stack.enter_context(console.progress("Sweeping", points + lines))
            result = Sweep(plan, run.run(plan, executor, workers, advance))
        files.write_sweep(result, words, staging)

    for line in findings.verdict(result):
        print(markdown.plain(line))
    print(f"Report: {out / files.MAIN}")
    raise Exit(1 if result.failing else 0)
