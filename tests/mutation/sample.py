"""Measure the tests: put in one random fault at a time, and print those that no test notices.

Usage: python tests/mutation/sample.py COUNT SEED [WORKERS]

cosmic-ray makes the mutants, in copies of the source tree. Only the quick tests nearest to a mutant
are run, so the whole suite may notice more.
"""

import difflib
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatch
from pathlib import Path

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ["report", "judge", "solvers", "matrix"]
REPORT = "report/test_columns report/test_page* report/test_sentences report/test_[fr]*"
TESTS = {
    "report/given*": "report/test_given*",
    "report/candidate*": "report/test_candidate_* report/test_other_algorithms",
    "report/standard*": "report/test_given* report/test_candidate_*",
    "report/*": f"{REPORT} report/test_audit",
    "judge/contraction*": "judge/test_contraction report/test_columns",
    "judge/*rounding*": "judge/test_*rounding report/test_page_figures",
    "judge/*": f"judge/test_[pt]* judge/test_metric {REPORT} report/test_audit",
    "solvers/slips*": "solvers/test_slips report/test_faults",
    "solvers/*": "solvers/test_* report/test_columns report/test_faults",
    "matrix/*": "matrix/test_*",
}
"""For a module, by the first pattern that fits it: the test files, the sharpest first."""

# Mistakes that a person could make. A shift in place of a product, say, only crashes.
OPERATORS = re.compile(
    r"_(Add_Sub|Sub_Add|Mul_Div|Div_Mul|BitAnd_BitOr|BitOr_BitAnd|Pow_Mul|FloorDiv_Mul|Mod_Div"
    r"|Lt_Gt|Gt_Lt|LtE_GtE|GtE_LtE|Lt_LtE|LtE_Lt|Gt_GtE|GtE_Gt|Eq_NotEq|NotEq_Eq|Is_IsNot|IsNot_Is"
    r"|Delete_\w+)$|AddNot|Replace\w+With|NumberReplacer|ZeroIteration"
)
TIMEOUT_S = 600


def mutants():
    operators = [
        get_operator(name)() for name in sorted(operator_names()) if OPERATORS.search(name)
    ]
    for folder in FOLDERS:
        for path in sorted((ROOT / "crosscheck" / folder).glob("*.py")):
            source = path.read_text("utf-8")
            nodes = list(ast_nodes(get_ast(source)))
            for operator in operators:
                places = [place for node in nodes for place in operator.mutation_positions(node)]
                for occurrence in range(len(places)):
                    yield f"{folder}/{path.name}", source, operator, occurrence


def is_noticed(tree, module):
    patterns = next(tests for name, tests in TESTS.items() if fnmatch(module, name)).split()
    files = [path for name in patterns for path in sorted(tree.glob(f"tests/{name}.py"))]
    # A test that noticed a mutant of this module is likely to notice the next one too.
    order = ["--failed-first", "-o", f"cache_dir=.cache/{module}"]
    quick = ["-m", "not once and not figures"]
    command = [sys.executable, "-m", "pytest", "-xq", "-n0", "--tb=no", *quick, *order, *files]
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": "1"}
    try:
        done = subprocess.run(
            command, cwd=tree, env=environment, capture_output=True, timeout=TIMEOUT_S
        )
    except subprocess.TimeoutExpired:
        return True
    return done.returncode != 0


def survivors(tree, sample):
    count = 0
    for module, source, operator, occurrence in sample:
        path, mutated = tree / "crosscheck" / module, mutate_code(source, operator, occurrence)
        path.write_text(mutated, "utf-8")
        if not is_noticed(tree, module):
            count += 1
            _, _, place, *lines = difflib.unified_diff(
                source.splitlines(), mutated.splitlines(), n=0
            )
            print(f"{module} {place.strip()}", *lines, sep="\n", flush=True)
        path.write_text(source, "utf-8")
    return count


def main(count, seed, workers=2):
    everything = list(mutants())
    sample = sorted(random.Random(seed).sample(everything, count), key=lambda mutant: mutant[0])
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(workers) as pool:
        trees = [Path(scratch, str(number)) for number in range(workers)]
        shutil.copytree(ROOT, trees[0], ignore=shutil.ignore_patterns(".*", "__pycache__"))
        # A test that fails without any mutant would seem to notice them all.
        tests = [f"tests/{folder}" for folder in FOLDERS]
        if subprocess.call([sys.executable, "-m", "pytest", "-xq", *tests], cwd=trees[0]):
            sys.exit("The tests fail without a mutant.")
        for tree in trees[1:]:  # now with compiled files, which save seconds on each mutant
            shutil.copytree(trees[0], tree)
        queue = iter(sample)
        survived = sum(pool.map(lambda tree: survivors(tree, queue), trees))
    print(f"{survived} of {count} mutants survived; they were drawn from {len(everything)}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
