"""`crosscheck verify`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from crosscheck.cli import console, options
from crosscheck.errors import InputError

if TYPE_CHECKING:
    from crosscheck.teaching.answers import Attempt
    from crosscheck.teaching.marking import Marks

_MOST_FAULTS = 10


def verify(
    answers: Annotated[
        Path,
        Argument(
            metavar="ANSWERS",
            help="A table or a form's export with a row for each attempt, or a folder with a file "
            "for each: variant, optionally name, and any of D, B0, N, B, L, H, g11 ... g33, "
            "X'1 ... Z'2, s, A12, A21, z12, z21, X2, Y2, Z2.",
        ),
    ],
    length_tolerance: Annotated[
        tuple[float, float],
        Option(metavar="FINEST COARSEST", help="The limits of a length's tolerance, in metres."),
    ] = (0.001, 0.01),
    angle_tolerance: Annotated[
        tuple[float, float],
        Option(
            metavar="FINEST COARSEST", help="The limits of an angle's tolerance, in arcseconds."
        ),
    ] = (0.001, 1.0),
    digits: Annotated[
        int,
        Option(
            metavar="N",
            help="How many digits students must keep. Each further digit makes the allowance for "
            "rounding ten times smaller.",
        ),
    ] = 6,
    no_key: Annotated[
        bool, Option("--no-key", help="Leave the right answers off the students' sheets.")
    ] = False,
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
    """Check students' answers, and name the mistake that explains a wrong one.

    Here --format and --columns apply to ANSWERS.
    Exits with 2 if a row cannot be read, and otherwise with 1 unless every attempt is right.
    """
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.inputs.how_read import few_notices
    from crosscheck.inputs.load import Reading
    from crosscheck.judge.panel import Panel
    from crosscheck.teaching.answer_files.attempts import read_attempts
    from crosscheck.teaching.key import AnswerKey
    from crosscheck.teaching.limits import Strictness
    from crosscheck.teaching.marking import mark

    panel = Panel(Ellipsoid.parse(ellipsoid), options.TOLERANCE)
    strictness = Strictness(length_tolerance, angle_tolerance, digits)
    dataset = options.read_dataset(
        stations, variants, errata, encoding=encoding, need_variants=True
    )
    if out and answers.is_dir() and answers.resolve() in out.resolve().parents:
        raise InputError(
            "--out is in the folder of answers, so it would be read as an answer next time. "
            "Choose another folder."
        )
    answer_key = AnswerKey(dataset, panel.manual)
    with console.notices() as notify:
        notices: list[str] = []
        reading = Reading(notices.append, format_, encoding, columns)
        attempts = read_attempts(answers, dataset.variants.names, answer_key, reading)
        for notice in few_notices(notices):
            notify(notice)
    marks = mark(attempts, answer_key, dataset, panel, strictness)
    if stations or variants:
        marks = replace(marks, other_readings=dataset.readings)
    _deliver(marks, lang, not no_key, out, [answers, *(stations or []), variants])
    if any(attempt.faults for attempt in attempts):
        _print_faults(attempts)
        raise Exit(2)
    raise Exit(0 if marks.all_right else 1)


def _print_faults(attempts: list["Attempt"]) -> None:
    """The first few. The page has them all."""
    messages = [
        f"{attempt.file}, line {attempt.line}: {fault.message}" if attempt.file else fault.message
        for attempt in attempts
        for fault in attempt.faults
    ]
    for message in messages[:_MOST_FAULTS]:
        print(f"error: {message}", file=sys.stderr)
    if more := len(messages[_MOST_FAULTS:]):
        print(f"error: and {more} more, which the page lists.", file=sys.stderr)


def _deliver(
    marks: "Marks", lang: str, with_key: bool, out: Path | None, inputs: list[Path | None]
) -> None:
    """Print the page, and write the kind of file that the suffix of `out` asks for."""
    from crosscheck.output import html
    from crosscheck.output.csv_file import write_csv
    from crosscheck.output.folder import write_text
    from crosscheck.output.workbook import write_workbook
    from crosscheck.teaching.language import Language
    from crosscheck.teaching.marks_page import marks_page, marks_sheets
    from crosscheck.teaching.marks_table import marks_table, table_in_words

    say = Language(lang)

    def as_csv(path: Path) -> None:
        write_csv(path, [marks_table(marks)])

    def as_workbook(path: Path) -> None:
        in_words = table_in_words(marks, say)
        write_workbook(path, {"marks": [marks_table(marks)], say("sheet-in-words"): [in_words]})

    def as_html(path: Path) -> None:
        write_text(path, html.page(marks_sheets(marks, say, with_key), lang))

    writers = {".csv": as_csv, ".xlsx": as_workbook, ".html": as_html}
    options.deliver(marks_page(marks, say, with_key), out, inputs, writers)
