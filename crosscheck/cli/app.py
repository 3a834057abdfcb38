"""The `crosscheck` command. Each subcommand imports its heavy modules when it runs."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated

import typer

from crosscheck import __version__
from crosscheck.cli import console, endings
from crosscheck.cli.matrix import matrix
from crosscheck.cli.report import report
from crosscheck.cli.solve import solve
from crosscheck.cli.sweep import sweep
from crosscheck.cli.verify import verify
from crosscheck.errors import InputError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # the boxed help puts a type on every switch
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"crosscheck {__version__}", flush=True)
        raise typer.Exit


@app.callback()
def _crosscheck(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Check a geodesy manual's formulas against pyproj, with a high-precision referee.

    Exit codes: 0 everything under test holds, 1 something does not, 2 bad input or usage, or a
    problem of the machine, 3 a fault of crosscheck itself.
    """


def _explaining(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(**arguments: object) -> None:
        with endings.explained():
            command(**arguments)

    return guarded


for _command in (report, sweep, matrix, solve, verify):
    app.command()(_explaining(_command))


def main() -> None:
    console.prepare_streams()
    try:
        endings.stop_on_signals()
        app(prog_name="crosscheck")
    except InputError as error:  # --help found no room on the disk
        print(f"error: {error}", file=sys.stderr)
        sys.exit(endings.REFUSED)
    except KeyboardInterrupt:  # before the command has begun
        sys.exit(endings.stopped())
    except SystemExit as leaving:
        if isinstance(leaving.code, int) and leaving.code in endings.STOPPED:
            # A normal exit waits for every thread, and one may be deep in a slow candidate.
            os._exit(leaving.code)
        raise
