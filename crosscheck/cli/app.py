"""The `crosscheck` command. Each subcommand imports its heavy modules when it runs."""

import os
import sys
import traceback
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated

import typer

from crosscheck import __version__
from crosscheck.cli import console
from crosscheck.cli.matrix import matrix
from crosscheck.cli.report import report
from crosscheck.cli.solve import solve
from crosscheck.cli.sweep import sweep
from crosscheck.cli.verify import verify
from crosscheck.errors import InputError, printable

_OUR_FAULT, _INTERRUPTED, _PIPE_CLOSED = 3, 130, 141

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # the boxed help puts a type on every switch
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"crosscheck {__version__}")
        raise typer.Exit


@app.callback()
def _crosscheck(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Check a geodesy manual's formulas against pyproj, with a high-precision referee.

    Exit codes: 0 the thing under test holds, 1 it does not, 2 bad input or usage,
    3 a fault of crosscheck itself.
    """


def _refusing(command: Callable[..., None]) -> Callable[..., None]:
    """Bad input gets one message and exit code 2. Nothing unforeseen may exit with 0 or 1."""

    @wraps(command)
    def guarded(**arguments: object) -> None:
        try:
            command(**arguments)
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
            raise typer.Exit(2) from None
        except KeyboardInterrupt:
            print("Interrupted; earlier reports are as they were.", file=sys.stderr)
            raise typer.Exit(_INTERRUPTED) from None
        except typer.Exit:
            raise
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the last flush
            raise typer.Exit(_PIPE_CLOSED) from None
        except BaseException as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            print(
                f"error: crosscheck itself failed ({type(error).__name__}: "
                f"{printable(str(error), 300)}, in {Path(place.filename).name}, line "
                f"{place.lineno}). Please report it, with the command and its input.",
                file=sys.stderr,
            )
            raise typer.Exit(_OUR_FAULT) from None

    return guarded


for _command in (report, sweep, matrix, solve, verify):
    app.command()(_refusing(_command))


def main() -> None:
    console.survive_any_encoding()
    try:
        app(prog_name="crosscheck")
    except SystemExit as leaving:
        if leaving.code == _INTERRUPTED:
            # A normal exit waits for every thread, and one may be deep in a slow candidate.
            sys.stdout.flush()
            os._exit(_INTERRUPTED)
        raise
