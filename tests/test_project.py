"""The architecture, the public API and the docs' examples."""

import ast
import doctest
import importlib
import re
import subprocess
import sys
import tomllib

import pytest
import typer
from helpers import ROOT

import crosscheck
from crosscheck.cli.app import app

PACKAGE = ROOT / "crosscheck"
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
    if not path.name.startswith("__")
}
FLOORS = {
    **dict.fromkeys(["cli", "testing", "comparison"], 6),
    **dict.fromkeys(["report", "sweep", "matrix", "teaching"], 5),
    "diagnosis": 4,
    "converters": 3,
    **dict.fromkeys(["judge", "output", "inputs"], 2),
    "solvers": 1,
}
ORDERS = {
    "sweep": ["space", "measuring", "verdicts", "pages"],
    "inputs": [
        *("units", "plausibility", "how_read", "source", "numbers", "number_column"),
        *("typed", "names", "positions", "formats", "tables", "columns_option", "variants", "load"),
    ],
}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imports(module):
    names = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return names


def test_imports_point_down_and_the_jobs_are_strangers():
    for module in MODULES:
        own = module.split(".")[1]
        for other in {n.split(".")[1] for n in imports(module) if n.startswith("crosscheck.")}:
            below = FLOORS.get(other, 0) < FLOORS.get(own, 1)
            assert other == own or below, f"{module} imports {other}"


@pytest.mark.parametrize("folder", ORDERS)
def test_inside_a_folder_each_part_imports_only_earlier_ones(folder):
    order, inside = ORDERS[folder], f"crosscheck.{folder}."
    for module in (name for name in MODULES if name.startswith(inside)):
        allowed = order[: order.index(module.split(".")[2]) + 1]
        used = {name.split(".")[2] for name in imports(module) if name.startswith(inside)}
        assert used <= set(allowed), module


def test_a_verdict_uses_no_hint():
    used = imports("crosscheck.sweep.verdicts.verdict")
    assert not [name for name in used if re.search(r"\.(hints|causes)\b", name)]


def test_no_module_uses_anothers_underscore_names():
    def is_private(name):
        return name.startswith("_") and not name.endswith("__")

    of_named_tuples = {"_replace", "_fields", "_asdict", "_make"}
    for module, path in MODULES.items():
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        defined |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        used = {node.attr for node in attributes} - defined - of_named_tuples
        used |= {name.rpartition(".")[2] for name in imports(module)}
        assert not set(filter(is_private, used)) - {"_exit"}, module  # os._exit is public


@pytest.mark.parametrize(
    ("module", "libraries", "own"),
    [
        ("manual", {"numpy"}, {"stop_rule"}),
        ("stop_rule", {"numpy"}, set()),
        ("proj", {"numpy", "pyproj"}, set()),
        ("referee", {"numpy"}, {"double_double", "double_double_angles"}),
        ("double_double", {"numpy"}, set()),
        ("double_double_angles", {"numpy"}, {"double_double"}),
    ],
)
def test_the_solvers_share_no_formula(module, libraries, own):
    names = [name.split(".") for name in imports(f"crosscheck.solvers.{module}")]
    assert {n[0] for n in names} - sys.stdlib_module_names - {"crosscheck"} == libraries
    assert {n[2] for n in names if n[:2] == ["crosscheck", "solvers"]} == own
    assert {n[1] for n in names if n[0] == "crosscheck"} <= {"solvers", "ellipsoid", "records"}
    for shared in ("ellipsoid.py", "records.py"):
        assert not re.search(
            r"\b(sin|cos|tan|arc\w+|sqrt|hypot)\(", (PACKAGE / shared).read_text("utf-8")
        )


def test_help_loads_no_heavy_library():
    code = "import sys, crosscheck.cli.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "pyproj", "matplotlib"} & set(loaded)


def test_completion_finds_the_public_names():
    assert {"compare", "Referee", *crosscheck.__all__} <= set(dir(crosscheck))


def test_the_reference_names_the_whole_api_and_every_option():
    page = (ROOT / "docs" / "reference.md").read_text("utf-8")
    for name in crosscheck.__all__:
        assert getattr(crosscheck, name).__name__ in page
    for name, command in typer.main.get_command(app).commands.items():
        options = [o for parameter in command.params for o in parameter.opts if o.startswith("--")]
        assert [word for word in [f"crosscheck {name}", *options] if word not in page] == []


@pytest.mark.parametrize(
    "module", [m for m, path in MODULES.items() if ">>>" in path.read_text("utf-8")]
)
def test_docstring_examples(module):
    assert doctest.testmod(importlib.import_module(module)).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_oldest_environment_pins_exactly_the_lower_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    bounds = project["dependencies"] + project["optional-dependencies"]["dask"]
    pins = re.findall(r"\S+==\d\S*", (ROOT / "tox.ini").read_text("utf-8"))
    assert sorted(pins) == sorted(bound.partition(";")[0].replace(">=", "==") for bound in bounds)
