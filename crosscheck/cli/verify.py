"""`crosscheck verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from crosscheck.cli import console, options


def verify(
    answers: Annotated[
        Path,
        Argument(
            metavar="ANSWERS",
            help="A table with a row for each attempt: variant, optionally name, and any of "
            "B, L, X'1 ... Z'2, s, A12, A21, z12, z21, X2, Y2, Z2.",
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
    out: options.File = None,
) -> None:
    """Check anyone's answers, and name the slip behind a wrong one.

    Here --format, --encoding and --columns speak of ANSWERS.
    Exits with 1 unless every attempt is right.
    """
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.inputs.load import Reading
    from crosscheck.judge.panel import Panel
    from crosscheck.teaching.answer_table import read_attempts
    from crosscheck.teaching.grading import Strictness, grade
    from crosscheck.teaching.language import Language
    from crosscheck.teaching.marking import marking

    panel = Panel(Ellipsoid.parse(ellipsoid), options.TOLERANCE)
    strictness = Strictness(length_tolerance, angle_tolerance)
    dataset = options.read_dataset(stations, variants, errata, need_variants=True)
    with console.notices() as notify:
        reading = Reading(notify, format_, encoding, columns)
        attempts = read_attempts(answers, dataset.variants, reading)
    grading = grade(attempts, dataset, panel, strictness)
    options.deliver(marking(grading, Language(lang)), out, [answers, stations, variants])
    raise Exit(0 if grading.holds else 1)
