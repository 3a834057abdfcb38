"""`crosscheck verify`."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from crosscheck.cli import console, options
from crosscheck.errors import InputError


def verify(
    answers: Annotated[
        Path,
        Argument(
            metavar="ANSWERS",
            help="A table or a form's export with a row for each attempt, or a folder with a file "
            "for each: variant, optionally name, and any of B, L, X'1 ... Z'2, s, A12, A21, z12, "
            "z21, X2, Y2, Z2.",
        ),
    ],
    length_tolerance: Annotated[
        tuple[float, float],
        Option(metavar="FINEST COARSEST", help="The limits of a length's tolerance, in metres."),
    ] = (0.001, 0.01),
    angle_tolerance: Annotated[
        tuple[float, float],
        Option(metavar="FINEST COARSEST", help="The limits of an angle's tolerance, in seconds."),
    ] = (0.001, 1.0),
    stations: options.Stations = None,
    variants: options.Variants = None,
    errata: options.Errata = False,
    format_: options.Format = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    ellipsoid: options.EllipsoidName = options.ELLIPSOID,
    lang: options.Lang = options.Tongue.EN,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Also write the marks: .csv, .xlsx, .html, or else Markdown."),
    ] = None,
) -> None:
    """Check anyone's answers, and name the slip behind a wrong one.

    Here --format, --encoding and --columns speak of ANSWERS.
    Exits with 2 if a row cannot be read, and otherwise with 1 unless every attempt is right.
    """
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.inputs.load import Reading
    from crosscheck.judge.panel import Panel
    from crosscheck.output import html
    from crosscheck.output.csv_file import write_csv
    from crosscheck.output.folder import write_text
    from crosscheck.output.workbook import write_workbook
    from crosscheck.teaching.answer_files.attempts import read_attempts
    from crosscheck.teaching.language import Language
    from crosscheck.teaching.marking import Strictness, grade
    from crosscheck.teaching.marks_page import marking, sheets
    from crosscheck.teaching.marks_table import marks
    from crosscheck.teaching.worked import key

    panel, say = Panel(Ellipsoid.parse(ellipsoid), options.TOLERANCE), Language(lang)
    strictness = Strictness(length_tolerance, angle_tolerance)
    dataset = options.read_dataset(stations, variants, errata, need_variants=True)
    if out and answers.is_dir() and answers.resolve() in out.resolve().parents:
        raise InputError("--out lies in the folder of answers, and would be read as one. Move it.")
    with console.notices() as notify:
        reading = Reading(notify, format_, encoding, columns)
        attempts = read_attempts(answers, dataset.variants.names, key(dataset, panel), reading)
    grading = grade(attempts, dataset, panel, strictness)
    writers: dict[str, Callable[[Path], None]] = {
        ".csv": lambda path: write_csv(path, [marks(grading)]),
        ".xlsx": lambda path: write_workbook(path, {"marks": [marks(grading)]}),
        ".html": lambda path: write_text(path, html.page(sheets(grading, say), lang)),
    }
    options.deliver(marking(grading, say), out, [answers, *(stations or []), variants], writers)
    for attempt in attempts:
        place = f"{attempt.file}, line {attempt.line}: " if attempt.file else ""
        for fault in attempt.faults:
            print(f"error: {place}{fault}", file=sys.stderr)
    raise Exit(2 if any(attempt.faults for attempt in attempts) else 0 if grading.holds else 1)
