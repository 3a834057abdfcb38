"""The options that several commands share."""

from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from crosscheck.cli import console
from crosscheck.ellipsoid import MANUAL, Ellipsoid, ambiguity_notice
from crosscheck.errors import InputError
from crosscheck.output.command_line import ELLIPSOID as ELLIPSOID
from crosscheck.output.command_line import TIMEOUT as TIMEOUT
from crosscheck.output.command_line import TOLERANCE as TOLERANCE
from crosscheck.output.command_line import spelt as spelt

if TYPE_CHECKING:
    from crosscheck.dataset import Dataset

FOLDER = Path("reports")


def _announce_ambiguous_code(ellipsoid: str) -> str:
    with console.notices() as notify:
        if notice := ambiguity_notice(ellipsoid):
            notify(notice)
    return ellipsoid


Stations = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        help="Geocentric X, Y, Z: a table, xlsx, RINEX, SINEX, SSC, CRD or SP3, or a folder. "
        "Repeatable. Default: the manual's.",
    ),
]
Variants = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="A table of variant, origin, p1, p2. Default: the manual's, or none with --stations.",
    ),
]
Errata = Annotated[bool, Option("--errata", help="Correct the manual's known misprints.")]
Format = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help="Override the detected format: table, csv, semicolon, tsv, pipe, text, markdown, "
        "xlsx, rinex, sinex, ssc, crd or sp3.",
    ),
]
Encoding = Annotated[
    str | None,
    Option(metavar="NAME", help="The encoding of files that are not UTF-8, such as cp1251."),
]
Columns = Annotated[
    str | None,
    Option(
        metavar="ROLES",
        help="Name columns by heading or number, as in station=Site,x=3,y=4,z=5.",
    ),
]
EllipsoidName = Annotated[
    str,
    Option(
        "--ellipsoid",
        callback=_announce_ambiguous_code,
        metavar="NAME",
        help="manual, wgs84, grs80, another PROJ name, a code such as EPSG:4978, "
        "a=...,e2=... or a=...,rf=...",
    ),
]
Tolerance = Annotated[
    float, Option(metavar="METRES", help="The largest error that counts as agreement.")
]
Folder = Annotated[Path, Option("--out", metavar="DIR", help="The folder to write to.")]


class Tongue(StrEnum):
    EN = "en"
    UK = "uk"


Lang = Annotated[Tongue, Option(help="English or Ukrainian.", case_sensitive=False)]


def read_dataset(
    stations: list[Path] | None,
    variants: Path | None,
    errata: bool,
    format_: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    need_variants: bool = False,
    ellipsoid: Ellipsoid = MANUAL,
) -> "Dataset":
    from crosscheck.inputs.load import Reading, load

    if need_variants and stations and not variants:
        raise InputError("--stations is given without variants. Give them with --variants FILE.")
    with console.notices() as notify, console.progress("Reading"):
        return load(
            stations or [], variants, errata, Reading(notify, format_, encoding, columns, ellipsoid)
        )


def deliver(
    page: str,
    out: Path | None,
    inputs: Iterable[Path | None],
    writers: Mapping[str, Callable[[Path], None]],
) -> None:
    """Print the page; and write it, or what `writers` has for the suffix of `out`."""
    from crosscheck.output.folder import replace_file, write_text

    if out:
        write = writers.get(out.suffix.lower(), lambda path: write_text(path, page))
        replace_file(out, write, spared=[path for path in inputs if path])
    print(page, end="")
