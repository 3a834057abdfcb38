"""`crosscheck solve`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from crosscheck.cli import options
from crosscheck.errors import InputError


def solve(
    variant: Annotated[str | None, Argument(metavar="VARIANT", help="The variant to work.")] = None,
    all_: Annotated[bool, Option("--all", help="Print the answer key to every variant.")] = False,
    origin: Annotated[
        str | None, Option(metavar="A", help="For a problem of your own: the origin's station.")
    ] = None,
    p1: Annotated[str | None, Option("--p1", metavar="P", help="The first station.")] = None,
    p2: Annotated[str | None, Option("--p2", metavar="Q", help="The second station.")] = None,
    polar: Annotated[
        tuple[str, str, str] | None,
        Option(
            metavar="S A12 Z12",
            help="In place of --p2: the direct problem alone, from metres and two angles.",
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
    """Work a variant step by step, in the manual's order and symbols."""
    from crosscheck.ellipsoid import Ellipsoid
    from crosscheck.inputs.names import Directory
    from crosscheck.judge.panel import Panel
    from crosscheck.output import html
    from crosscheck.output.folder import write_text
    from crosscheck.teaching.answer_files.cells import read_polar
    from crosscheck.teaching.language import Language
    from crosscheck.teaching.solution_page import answer_key, solution
    from crosscheck.teaching.worked import work

    own = [name for name in (origin, p1, p2) if name is not None]
    whole = origin is not None and p1 is not None and (p2 is None) != (polar is None)
    if [variant is not None, all_, bool(own or polar)].count(True) != 1 or (
        bool(own or polar) != whole
    ):
        raise InputError(
            "say what to solve, in one way: a variant, as in 'solve 7'; or --all; "
            "or --origin A --p1 P with either --p2 Q or --polar S A12 Z12."
        )
    panel, say = Panel(Ellipsoid.parse(ellipsoid), options.TOLERANCE), Language(lang)
    dataset = options.read_dataset(stations, variants, errata, format_, encoding, columns, not own)
    names, rows = dataset.variants.names, dataset.variants.rows.tolist()
    if own:
        chosen = list(map(Directory("station", dataset.stations.names).find, own))
        solved = [("", work(dataset, chosen, panel, read_polar(*polar) if polar else None))]
    else:
        chosen = (
            [Directory("variant", names).find(variant)]
            if variant is not None
            else list(range(len(names)))
        )
        solved = [(names[row], work(dataset, rows[row], panel)) for row in chosen]
    page = answer_key(solved, say) if all_ else solution(solved[0][1], solved[0][0], say)

    def write_html(path: Path) -> None:
        sheets = [solution(worked, name, say) for name, worked in solved]
        write_text(path, html.page([page] * all_, lang, dense=sheets))

    options.deliver(page, out, [*(stations or []), variants], {".html": write_html})
