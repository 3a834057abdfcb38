"""`crosscheck report`."""

from typing import Annotated

from typer import Exit, Option

from crosscheck.cli import console, options


def report(
    stations: options.Stations = None,
    variants: options.Variants = None,
    errata: options.Errata = False,
    format_: options.Format = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    ellipsoid: options.EllipsoidName = options.ELLIPSOID,
    tolerance: options.Tolerance = options.TOLERANCE,
    out: options.Folder = options.FOLDER,
    no_traces: Annotated[
        bool, Option("--no-traces", help="Leave out iterations.csv, which takes 1 kB per station.")
    ] = False,
    xlsx: Annotated[
        bool, Option("--xlsx", help="Also write the tables as discrepancies.xlsx, for Excel.")
    ] = False,
    html: Annotated[
        bool, Option("--html", help="Also write discrepancies.html: one file, to send or to print.")
    ] = False,
    strict: Annotated[
        bool,
        Option(
            "--strict",
            help="Also exit with 1 if a given value or a candidate was not fully checked, "
            "or if there is neither.",
        ),
    ] = False,
    candidate: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=FILE.py:FUNCTION",
            help="Also check your own conversion at the stations or on the variants, on the same "
            "--ellipsoid. It is called as (x,y,z) -> lat,lon,h unless another signature follows "
            "its name. Repeatable.",
        ),
    ] = None,
) -> None:
    """Check the manual's formulas against pyproj and the referee.

    If the stations come with latitude, longitude or height, those are checked too.
    Writes discrepancies.md with its figures, CSV tables and summary.json.
    Exits with 1 if the manual, a candidate or a given value is off, or if pyproj is beyond its
    expected error.
    """
    from crosscheck.converters.naming import read_candidates
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.judge.panel import Panel
    from crosscheck.judge.points import BUILT_IN
    from crosscheck.output import folder, markdown
    from crosscheck.report import files, findings, verdict
    from crosscheck.report.candidates import Entrant
    from crosscheck.report.check import check, steps
    from crosscheck.report.overview import whole_verdict

    panel = Panel(Ellipsoid.parse(ellipsoid), tolerance)
    named = read_candidates(candidate or [], [], None, options.TIMEOUT, taken_names=BUILT_IN)
    entrants = list(map(Entrant, named))
    dataset = options.read_dataset(
        stations, variants, errata, format_, encoding, columns, ellipsoid=panel.ellipsoid
    )
    words = options.spelt(
        "report",
        stations=stations,
        variants=variants,
        errata=errata,
        format=format_,
        encoding=encoding,
        columns=columns,
        ellipsoid=panel.ellipsoid.name,
        tolerance=tolerance,
        no_traces=no_traces,
        xlsx=xlsx,
        html=html,
        strict=strict,
        candidate=[each.typed for each in named],
    )
    with folder.replacing(out, files.MARKS) as staging:
        with console.progress("Checking", steps(dataset)) as advance:
            result = check(dataset, panel, not no_traces, advance, entrants, strict)
        with console.progress("Writing", files.rows_to_write(result, xlsx)) as advance:
            files.write_report(result, words, staging, advance, xlsx, html)

    blocks = [*whole_verdict(result), *findings.input_findings(result)]
    console.show([*map(markdown.plain, blocks), *dataset.readings])
    print(f"Report: {out / files.MAIN}")
    raise Exit(0 if verdict.passes(result) else 1)
