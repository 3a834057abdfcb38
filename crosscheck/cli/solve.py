"""`crosscheck solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from crosscheck.cli import options
from crosscheck.errors import InputError, printable

if TYPE_CHECKING:
    from crosscheck.teaching.language import Language
    from crosscheck.teaching.worked import Worked


def solve(
    variant: Annotated[str | None, Argument(metavar="VARIANT", help="A variant's name.")] = None,
    all_: Annotated[bool, Option("--all", help="Print the answer key to every variant.")] = False,
    blank: Annotated[
        bool, Option("--blank", help="Write an answer form for students, to --out FILE.xlsx.")
    ] = False,
    origin: Annotated[
        str | None, Option(metavar="A", help="For a problem of your own: the origin's station.")
    ] = None,
    p1: Annotated[str | None, Option("--p1", metavar="P", help="The first station.")] = None,
    p2: Annotated[str | None, Option("--p2", metavar="Q", help="The second station.")] = None,
    polar: Annotated[
        tuple[str, str, str] | None,
        Option(
            metavar="S A12 Z12",
            help="In place of --p2: solve only the direct problem, from a distance in metres "
            "and two angles.",
        ),
    ] = None,
    stations: options.Stations = None,
    variants: options.Variants = None,
    errata: options.Errata = False,
    format_: options.Format = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    ellipsoid: options.EllipsoidName = options.ELLIPSOID,
    lang: options.Lang = options.Tongue.EN,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the page: .html, or else Markdown.")
    ] = None,
) -> None:
    """Solve a variant step by step, with the manual's symbols, or write an answer form."""
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.inputs.names import Directory
    from crosscheck.judge.panel import Panel
    from crosscheck.teaching.language import Language
    from crosscheck.teaching.worked import read_polar, work

    _require_one_task(variant, all_, blank, (origin, p1, p2), polar is not None)
    own = [name for name in (origin, p1, p2) if name is not None]
    panel = Panel(Ellipsoid.parse(ellipsoid), options.TOLERANCE)
    needs_variants = variant is not None or all_
    dataset = options.read_dataset(
        stations, variants, errata, format_, encoding, columns, needs_variants
    )
    names, inputs = dataset.variants.names, [*(stations or []), variants]
    chosen = [] if variant is None else [Directory("variant", names).find(variant)]
    if blank:
        _deliver_form(names[chosen[0]] if chosen else "", Language(lang), out, inputs)
        return
    if own:
        rows = list(map(Directory("station", dataset.stations.names).find, own))
        solved = [("", work(dataset, rows, panel, read_polar(*polar) if polar else None))]
    else:
        solved = [
            (names[row], work(dataset, dataset.variants.rows[row].tolist(), panel))
            for row in chosen or range(len(names))
        ]
    _deliver_solutions(solved, all_, lang, out, inputs)


def _require_one_task(
    variant: str | None,
    all_: bool,
    blank: bool,
    points: tuple[str | None, str | None, str | None],
    has_polar: bool,
) -> None:
    """Refuse a command that asks for nothing, for two things, or for half a problem."""
    has_origin, has_p1, has_p2 = (name is not None for name in points)
    is_own = has_origin or has_p1 or has_p2 or has_polar
    is_whole = has_origin and has_p1 and has_p2 != has_polar
    tasks = [variant is not None or blank, all_, is_own]
    if tasks.count(True) != 1 or (is_own and not is_whole):
        raise InputError(
            "say what to solve, in one way: a variant, as in 'solve 7'; or --all; or --blank; "
            "or --origin A --p1 P with either --p2 Q or --polar S A12 Z12."
        )


def _deliver_form(
    variant: str, say: "Language", out: Path | None, inputs: list[Path | None]
) -> None:
    from crosscheck.teaching.form import write_form

    if out is None or out.suffix.lower() != ".xlsx":
        raise InputError("--blank writes an Excel workbook. Name it, as in --out form.xlsx.")
    writers = {".xlsx": lambda path: write_form(path, variant, say)}
    options.deliver(f"{say('form-written', file=printable(str(out), 500))}\n", out, inputs, writers)


def _deliver_solutions(
    solved: list[tuple[str, "Worked"]],
    as_key: bool,
    lang: str,
    out: Path | None,
    inputs: list[Path | None],
) -> None:
    """Print the one solution, or the key to all. In HTML, the key is followed by each solution."""
    from crosscheck.output import html
    from crosscheck.output.folder import write_text
    from crosscheck.teaching.language import Language
    from crosscheck.teaching.solution_page import key_page, solution_page

    say = Language(lang)
    first_name, first = solved[0]
    page = key_page(solved, say) if as_key else solution_page(first, first_name, say)

    def as_html(path: Path) -> None:
        sheets = [solution_page(worked, name, say) for name, worked in solved]
        write_text(path, html.page([page] if as_key else [], lang, dense=sheets))

    options.deliver(page, out, inputs, {".html": as_html})
