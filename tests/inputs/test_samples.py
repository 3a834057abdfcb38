"""Each real table in every value, against a plain reading that is written for that file."""

import re

import pytest
from helpers import sample
from reading import read

# For each file: the lines that are rows; and the columns of the name, of X, and of B, L and H.
TABLES = {
    "011022016036_pinfo.txt": (r" +\d+:", 0, 1, None),
    "DataHoldings_first_400_lines.txt": (r"(?!Sta )", 0, 4, [1, 2, 3]),
    "EHT2017.txt": (r"\w", 0, 1, None),
    "GIGS_5201_input.txt": (r"GIGS\S+\t(?!NULL)", 0, 1, None),
    "POTS_first_50_lines.txyz2": (r"POTS", 0, 3, None),
    "QUEM_first_90_lines.pos": (r" 20\d{6} ", None, 3, [12, 13, 14]),
    "meerkat.itrf.txt": (r"\d", 4, 0, None),
    "natadjust_rvs_example.dat": (r"\w", 0, 9, None),
    "sked_position.cat": (r"\w", 1, 2, [7, 6]),
    "tempo2_observatories.dat": (r"\s*-?\d", 3, 0, None),
    "wsp_inp.txt": (r"\d", None, 0, None),
}


@pytest.mark.parametrize("file", TABLES)
def test_every_value(file):
    start, name, x, given = TABLES[file]
    path = sample(f"public/tables/{file}")
    lines = [line for line in path.read_text("utf-8").splitlines() if re.match(start, line)]
    rows = [re.findall(r"[^\s,:]+", line) for line in lines]
    stations = read(path.read_bytes()).stations
    assert stations.xyz.tolist() == [list(map(float, row[x : x + 3])) for row in rows]
    names = [str(n) if name is None else row[name] for n, row in enumerate(rows, 1)]
    assert [own.partition("@")[0] for own in stations.names] == names
    values = stations.given and stations.given.values[:, : len(given)].tolist()
    assert values == (given and [[float(row[column]) for column in given] for row in rows])
