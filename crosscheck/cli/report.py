"""`crosscheck report`."""

import sys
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
    strict: Annotated[
        bool,
        Option("--strict", help="Also exit with 1 if a given B, L or H differs or cannot be read."),
    ] = False,
    candidate: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=FILE.py:FUNCTION",
            help="Also check your own algorithm at each station, on the same --ellipsoid. It is "
            "called as (x,y,z) -> lat,lon,h unless another signature follows its name. Repeatable.",
        ),
    ] = None,
) -> None:
    """Check the manual's formulas against pyproj and the referee.

    If the stations come with latitude, longitude or height, those are checked too.
    Writes discrepancies.md with its figures, CSV tables and summary.json.
    Exits with 1 if the manual or a candidate exceeds the tolerance, or the manual its proved bound.
    """
    from crosscheck.converters.naming import read_candidates
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.judge.panel import Panel
    from crosscheck.judge.points import BUILT_IN
    from crosscheck.output import folder, markdown
    from crosscheck.report import files, findings
    from crosscheck.report.candidates import Entrant
    from crosscheck.report.candidates_page import candidate_blocks
    from crosscheck.report.check import check, steps
    from crosscheck.report.given_page import given_blocks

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
        strict=strict,
        candidate=[each.typed for each in named],
    )
    with folder.replacing(out, files.MARKS) as staging:
        with console.progress("Checking", steps(dataset)) as advance:
            result = check(dataset, panel, not no_traces, advance, entrants)
        with console.progress("Writing", files.rows_to_write(result, xlsx)) as advance:
            files.write_report(result, words, staging, xlsx, advance)

    if strict and not (result.given and result.given.checked):
        print("notice: --strict has nothing to check: no B, L or H is compared.", file=sys.stderr)
    print(*dataset.readings, sep="\n")
    for block in (
        findings.verdict(result),
        *given_blocks(result),
        *candidate_blocks(result),
        *findings.input_findings(result),
    ):
        print(markdown.plain(block))
    print(f"Report: {out / files.MAIN}")
    raise Exit(0 if result.passes(strict) else 1)
