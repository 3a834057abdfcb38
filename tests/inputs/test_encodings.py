"""`--encoding` in `verify` and `compare`. The tables' own cases are in `test_tables.py`."""

from pathlib import Path

import pytest
from helpers import cli, refused
from reading import CSV

from crosscheck import InputError, compare


def test_compare_names_its_keyword_and_takes_it():
    Path("a.csv").write_text(CSV.replace("GLSV", "Łódź"), "cp1250")
    with pytest.raises(InputError, match=r'line 2: .*encoding="cp1251"'):
        compare("a.csv")
    assert compare("a.csv", encoding="cp1250").stations.station[0] == "Łódź"


def test_the_option_applies_to_each_file_of_verify():
    Path("s.csv").write_text(CSV.replace("GLSV", "Київ"), "cp1251")
    Path("v.csv").write_text("variant,origin,p1,p2\n1,Київ,SULP,CNIV\n", "cp1251")
    Path("a.csv").write_text("name,variant,s\nКоваль,1,1000.123\n", "cp1251")
    refused(cli("verify", "a.csv"), "line 2", "--encoding cp1251")
    tables = "--stations", "s.csv", "--variants", "v.csv"
    assert "Коваль" in cli("verify", "a.csv", *tables, "--encoding", "cp1251", code=1).stdout
