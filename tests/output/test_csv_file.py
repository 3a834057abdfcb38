"""CSV cells read back as what was written."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from crosscheck.output.csv_file import write_csv
from crosscheck.stored import unguarded

names = st.text("aЯ1 ,\";\n'=-/#_", max_size=4)


@given(st.lists(st.tuples(names, st.floats(), st.floats(), st.integers(-9, 9)), min_size=1))
def test_every_cell_round_trips(rows):
    write_csv(Path("out.csv"), [pd.DataFrame(rows, columns=["name", "a", "b", "n"])])
    with Path("out.csv").open(encoding="utf-8", newline="") as file:
        _, *cells = csv.reader(file)
    found = [
        (*unguarded([t]), float(a or "nan"), float(b or "nan"), int(n)) for t, a, b, n in cells
    ]
    np.testing.assert_equal(found, [(t, a + 0, b + 0, n) for t, a, b, n in rows])
    assert "nan" not in [cell for row in cells for cell in row]
