"""`crosscheck matrix`."""

import os
import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from crosscheck.cli import console, options
from crosscheck.errors import InputError, quoted


def matrix(
    runs: Annotated[
        list[Path], Argument(metavar="RUN_DIR", help="Folders that `crosscheck report` wrote.")
    ],
    expect: Annotated[
        str | None,
        Option(
            metavar="PYTHONS",
            help='Python versions, such as 3.11,3.12. One that no run has is shown as "not run".',
        ),
    ] = None,
    out: options.Folder = options.FOLDER,
) -> None:
    """Compare runs of the same input from several environments.

    Writes matrix.md. Exits with 1 if any run does not pass.
    """
    from crosscheck.matrix.compare import compare
    from crosscheck.matrix.page import MAIN, MARKS, matrix_page, pyproj_faults, verdict
    from crosscheck.matrix.runs import read_runs
    from crosscheck.output import folder, markdown

    expected = [version.strip() for version in expect.split(",")] if expect else []
    if not all(re.fullmatch(r"\d+(\.\d+)+", version) for version in expected):
        raise InputError(f"--expect: cannot read {quoted(expect or '')}. Write it as 3.11,3.12.")
    result = compare(read_runs(runs), expected)
    words = [*options.spelt("matrix", expect=expect), *_relative_paths(runs)]
    with folder.replacing(out, MARKS) as staging:
        folder.write_text(staging / MAIN, matrix_page(result, words))
    console.show(map(markdown.plain, [verdict(result), *pyproj_faults(result)]))
    print(f"Report: {out / MAIN}")
    raise Exit(1 if result.failures else 0)


def _relative_paths(runs: list[Path]) -> list[str]:
    """The path of each run from the nearest folder that contains all the runs."""
    folders = [run.resolve() for run in runs]
    try:
        parent = os.path.commonpath([folder.parent for folder in folders])
    except ValueError:  # on Windows, the runs may be on different drives
        return [folder.as_posix() for folder in folders]
    paths = [folder.relative_to(parent).as_posix() for folder in folders]
    return [f"./{path}" if path.startswith("-") else path for path in paths]
