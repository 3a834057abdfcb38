"""The README's figures are those of the committed reports, and the top level has no stray file."""

import re
import shutil
import subprocess
from fnmatch import fnmatch

import pytest
from helpers import ROOT, close
from pages import cells, lengths, section

README = (ROOT / "README.md").read_text("utf-8")
FINDINGS = re.findall(r"^- .*(?:\n  .*)*", section(README, "Findings"), re.M)
FIGURE = r"(?<![\w.])\d(?:[\d.]| (?=\d{3}\b))*(?: (?:[nµmk]?m|ulp|of \d+|and \d+)\b| %|″)?"


def test_the_opening_table_is_the_reports():
    report = (ROOT / "reports" / "discrepancies.md").read_text("utf-8")
    assert "**The manual holds.**" in report
    tables = (cells(page, "15 stations") for page in (README, report))
    for shown, written in zip(*tables, strict=True):
        assert shown[0] == written[0]
        # The README's first command writes the report again, with this machine's last digits.
        close(lengths(" ".join(shown)), lengths(" ".join(written)), atol=1.5e-9)
        counts = [re.findall(r"\d+", " ".join(row[1:])) for row in (shown, written)]
        if shown[0].startswith("iterations"):
            close(list(map(int, counts[0])), list(map(int, counts[1])), atol=1)


@pytest.mark.parametrize("finding", FINDINGS, ids=lambda text: text[4:24])
def test_each_figure_of_a_finding_stands_on_a_page_that_it_links_to(finding):
    links = re.findall(r"\]\(([^)#]+)", finding)
    sources = " ".join(" ".join((ROOT / link).read_text("utf-8").split()) for link in links)
    words = " ".join(re.sub(r"\]\(.*?\)", "", finding).split())
    assert links
    assert set(re.findall(FIGURE, words)) <= set(re.findall(FIGURE, sources))


def top_level():
    """What git tracks, since a user may have results there too; in a zip, what git would track."""
    if (ROOT / ".git").exists() and shutil.which("git"):
        tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True)
        return {line.partition("/")[0] for line in tracked.splitlines()}
    ignored = [line.rstrip("/") for line in (ROOT / ".gitignore").read_text("utf-8").split()]
    return {p.name for p in ROOT.iterdir() if not any(fnmatch(p.name, rule) for rule in ignored)}


def test_the_top_level_holds_only_the_projects_parts():
    assert {name for name in top_level() if not name.startswith(".")} == {
        *("crosscheck", "tests", "data", "reports", "docs"),
        *("tox.ini", "pyproject.toml", "README.md"),
    }
