"""CSV cells read back as what was written."""

import csv
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crosscheck.output import csv_file
from crosscheck.stored import unguarded

names = st.text("aЯ1 ,\";\n'=-/#_", max_size=4)


@pytest.mark.parametrize("may_use_orjson", [True, False])
@given(rows=st.lists(st.tuples(names, st.floats(), st.floats(), st.integers(-9, 9)), min_size=1))
def test_every_cell_round_trips(may_use_orjson, rows):
    with pytest.MonkeyPatch.context() as patch:
        if not may_use_orjson:
            patch.setattr(csv_file, "_HAS_ORJSON", False)
            patch.setitem(sys.modules, "orjson", None)
        csv_file.write_csv(Path("out.csv"), [pd.DataFrame(rows, columns=["name", "a", "b", "n"])])
    with Path("out.csv").open(encoding="utf-8", newline="") as file:
        _, *cells = csv.reader(file)
    found = [
        (*unguarded([t]), float(a or "nan"), float(b or "nan"), int(n)) for t, a, b, n in cells
    ]
    np.testing.assert_equal(found, [(t, a + 0, b + 0, n) for t, a, b, n in rows])
    assert "nan" not in [cell for row in cells for cell in row]


@pytest.mark.parametrize("dtype", ["Int16", "Int64"])
def test_counts_stay_whole_numbers_beside_a_missing_one(dtype):
    frame = pd.DataFrame({"a": [2, None], "b": [3, 4]}, dtype=dtype)
    csv_file.write_csv(Path("counts.csv"), [frame])
    assert Path("counts.csv").read_text() == "a,b\n2,3\n,4\n"
