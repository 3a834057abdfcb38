import shutil

import pytest
from helpers import DATA
from matplotlib.figure import Figure


@pytest.fixture(autouse=True)
def _converters(_in_an_empty_folder):
    shutil.copy(DATA / "converters.py", "mine.py")


@pytest.fixture
def drawn(monkeypatch):
    """The figures of a run, by their files' names."""
    drawn = {}

    def keep(figure, path, **options):
        drawn[path.name] = figure
        path.write_text("crosscheck figure")

    monkeypatch.setattr(Figure, "savefig", keep)
    return drawn
