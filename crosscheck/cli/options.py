"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from crosscheck.cli import console

if TYPE_CHECKING:
    from crosscheck.dataset import Dataset

_INPUT = "Input"
ELLIPSOID, TOLERANCE, FOLDER = "manual", 1e-6, Path("reports")

Stations = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="Geocentric X, Y, Z: a table, xlsx, SINEX, SSC, CRD or SP3. Default: the manual's.",
        rich_help_panel=_INPUT,
    ),
]
Variants = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="A table of variant, origin, p1, p2. Default: the manual's, or none with --stations.",
        rich_help_panel=_INPUT,
    ),
]
Errata = Annotated[
    bool, Option("--errata", help="Correct the manual's known misprints.", rich_help_panel=_INPUT)
]
Format = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help="Overrule the detected format: table, csv, semicolon, tsv, pipe, text, markdown, "
        "xlsx, sinex, ssc, crd or sp3.",
        rich_help_panel=_INPUT,
    ),
]
Encoding = Annotated[
    str | None,
    Option(
        metavar="NAME", help="Overrule the detected encoding, as in cp1251.", rich_help_panel=_INPUT
    ),
]
Columns = Annotated[
    str | None,
    Option(
        metavar="ROLES",
        help="Name columns by heading or number, as in station=Site,x=3,y=4,z=5.",
        rich_help_panel=_INPUT,
    ),
]
EllipsoidName = Annotated[
    str,
    Option(
        "--ellipsoid",
        metavar="NAME",
        help="manual, wgs84, grs80, another PROJ name, a=...,e2=... or a=...,rf=...",
    ),
]
Tolerance = Annotated[
    float, Option(metavar="METRES", help="The largest error that counts as agreement.")
]
Folder = Annotated[Path, Option("--out", metavar="DIR", help="The folder to write to.")]


def read_dataset(
    stations: Path | None,
    variants: Path | None,
    errata: bool,
    format_: str | None,
    encoding: str | None,
    columns: str | None,
) -> "Dataset":
    """Notices wait until the input is read, so that a refusal stands alone."""
    from crosscheck.inputs.load import Reading, load

    notices: list[str] = []
    with console.progress("Reading"):
        dataset = load(
            stations, variants, errata, Reading(notices.append, format_, encoding, columns)
        )
    for message in notices:
        console.notice(message)
    return dataset


def spelt(name: str, **options: object) -> list[str]:
    """A command line that repeats a run. It holds no folder, so that reports hold none."""
    defaults = {"ellipsoid": ELLIPSOID, "tolerance": TOLERANCE}
    words = ["crosscheck", name]
    for option, given in options.items():
        for value in given if isinstance(given, list) else [given]:
            if value is True:
                words.append(f"--{option}")
            elif value is not None and value is not False and value != defaults.get(option):
                words += [f"--{option}", value.name if isinstance(value, Path) else str(value)]
    return words
