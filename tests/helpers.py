"""Paths and small tools that several test files use."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from typer.testing import CliRunner

from crosscheck.cli.app import app

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
OUT = Path("reports")
XYZ = ["x_m", "y_m", "z_m"]


def close(actual, expected, atol):
    np.testing.assert_allclose(
        np.asarray(actual, dtype=float), expected, atol=atol, rtol=0, equal_nan=False
    )


def table(path):
    """A CSV file with its names as text and its floats to the last bit."""
    frame = pd.read_csv(path, dtype=str, keep_default_na=False)
    for name in frame:
        if name.endswith(("_m", "_deg", "_rad", "_arcsec")) or name.startswith(
            ("iter", "points", "fail", "random")
        ):
            frame[name] = [float(cell or "nan") for cell in frame[name]]
    return frame


def cli(*words, code=None):
    """Run a command in this process. Give its exit `code`, or else check that yourself."""
    result = CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)
    assert code in (None, result.exit_code), result.output
    return result


def report(*words, code=0):
    """Run `crosscheck report`, check its exit code, and return its page."""
    cli("report", *words, code=code)
    return (OUT / "discrepancies.md").read_text("utf-8")


def sweep(*words, code=0, points=1200):
    """Its table and its page."""
    cli("sweep", "--points", points, "--lines", 0, *words, code=code)
    return table(OUT / "sweep.csv"), (OUT / "sweep.md").read_text("utf-8")


def refused(result, *parts):
    assert result.exit_code == 2, result.output
    assert result.stdout == ""
    for part in parts:
        assert part in result.stderr


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def rendered(markdown):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown)


def sample(name):
    folder = os.environ.get("CROSSCHECK_SAMPLES")
    if not folder:
        pytest.skip("CROSSCHECK_SAMPLES is not set")
    # The variable may name the folder of samples or the public files' folder inside it.
    return next(p for p in (Path(folder, name), Path(folder).parent / name) if p.exists())
