"""Tables as people save them: the same numbers, or a refusal that names the cause."""

import gzip
import re

import pytest
from reading import CSV, NAMES, ROWS, XLSX, XYZ, read, text, workbook

from crosscheck import InputError


def comma(value):
    return f"{value:.3f}".replace(".", ",")


def grouped(mark, decimal=","):
    return lambda value: f"{value:_.3f}".replace(".", decimal).replace("_", mark)


SEMICOLONS, SPACES, TABS = (mark.join(["{name}", "{x}", "{y}", "{z}"]) for mark in "; \t")
UKRAINIAN = text("Координати пунктів;;;\n;;;\nПункт;Х (м);У (м);Z (м)", SEMICOLONS, comma)

SAME = {
    "bom": CSV.encode("utf-8-sig"),
    "utf-16": CSV.encode("utf-16"),
    "ukrainian": UKRAINIAN,
    "a bad byte in a title and a comment": f"Мережа\n{CSV}# кінець\n".encode("cp1251"),
    "a bad byte in a remark": text("name,x,y,z,Größe", "{name},{x},{y},{z},groß").encode("cp1252"),
    "crlf": CSV.replace("\n", "\r\n"),
    "cr": CSV.replace("\n", "\r"),
    "no last line end": CSV.rstrip(),
    "gzip": gzip.compress(CSV.encode()),
    "xlsx": XLSX,
    "xlsx with text cells": workbook(
        [["Notes"]], [["Name", *"XYZ"], *([n, *map(comma, c)] for n, c in ROWS)]
    ),
    "sep line": "sep=;\n" + text("name;x;y;z", SEMICOLONS, comma),
    "sep line and no header": "sep=;\n" + text("", SEMICOLONS, comma),
    "thin spaces": text("Назва\tX, м\tY, м\tZ, м", TABS, grouped("\u202f")),
    "plain spaces": text("name;x;y;z", SEMICOLONS, grouped(" ")),
    "points": text("name;x;y;z", SEMICOLONS, grouped(".")),
    "apostrophes": text("name;x;y;z", SEMICOLONS, grouped("'", ".")),
    "quoted commas": text("name,x,y,z", '{name},"{x}","{y}","{z}"', grouped(",", ".")),
    "quoted decimal commas": text("name,x,y,z", '{name},"{x}","{y}","{z}"', comma),
    "exponents": text("name;x;y;z", SEMICOLONS, lambda v: f"{v:.9E}".replace(".", ",")),
    "unicode minus": CSV.replace("-", "−"),
    "pdf": text("Додаток 2\nНазва пункту X (м) Y (м) Z (м)", SPACES, comma),
    "pdf with groups": text("№ Пункт X, м Y, м Z, м", "{n} " + SPACES, grouped(" ")),
    "pdf with groups and no header": text("", SPACES, grouped(" ")),
    "pdf with no-break groups": text("Point X Y Z", SPACES, grouped("\xa0")),
    "aligned": text(
        "Station name   X [m]   Y [m]   Z [m]   Site owner", "{name}   {x}  {y}  {z}   Some Agency"
    ),
    "markdown": "# Points\n\nSome prose.\n\n"
    + text("| Name | X | Y | Z |\n|:--|--:|--:|--:|", "| {name} | {x} | {y} | {z} |")
    + "\nMore, and 1 or 2 words.\n",
    "markdown without edges": text(
        "Name | X | Y | Z\n--- | --- | --- | ---", "{name} | {x} | {y} | {z}"
    ),
    "fenced": f"```csv\n{CSV}```\n",
    "comments": '# a "remark, with a quote\n' + CSV.replace("SULP", "\n# more\n,,,\nSULP"),
    "hash header": "#" + CSV,
    "hash header with spaces": text("# name x y z", SPACES),
    "hash for row numbers": text("# name x y z", "{n} " + SPACES),
    "title like a header": "Coordinates: X, Y, Z\nX Y Z of 3 stations\n" + CSV,
    "any order and extras": text(
        "№,Z_m,lat,ID,Station,x_m,Y_M,note", "{n},{z},50.1,7,{name},{x},{y},"
    ),
    "unnamed index": text(",station,x,y,z", "{n},{name},{x},{y},{z}"),
    "units row": text("name;x;y;z\n;m;m;m", SEMICOLONS),
    "kilometres": text("name;X (km);Y (km);Z (km)", SEMICOLONS, lambda v: f"{v / 1000:.6f}"),
    "filler rows": text("name;x;y;z;note\n;-;-;-;\n;;;;a remark", SEMICOLONS),
    "wrapped heading": text('name,"X\n(m)","Y\n(m)","Z\n(m)"', "{name},{x},{y},{z}"),
    "repeated header": CSV.replace("CNIV", "station,x,y,z\nCNIV"),
    "no header": text("", "{name},{x},{y},{z}"),
    "no header, decimal commas": text("", SEMICOLONS, comma),
    "no header, spaces and commas": text("", SPACES, comma),
    "no header, a title": "Network of 2020\n" + text("", TABS),
    "no header, numbered, sigmas": text("", "{n} {name} {x} {y} {z} 0.001 0.002 0.003"),
    "no header, name last": text("", "{x},{y},{z},{name}"),
    "latitudes before X": text("", "{name} 50.1 30.2 200.3 {x} {y} {z}"),
    "remarks with long numbers": text("name x y z", SPACES) + "job 20210101\n",
    "printed by pandas": text("  station  x  y  z", "{n}  {name}  {x}  {y}  {z}"),
    "numbered columns": text("№ Пункт X Y Z\n1 2 3 4 5", "{n} " + SPACES),
    "Greek letters": text("Σημείο,Ζ,Υ,Χ", "{name},{z},{y},{x}"),
    "drawn in a box": text(
        "┌───┬───┐\n│ ID │ X │ Y │ Z │\n├───┼───┤", "│ {name} │ {x} │ {y} │ {z} │"
    ),
    "a sentence above bars": text("ECEF X, Y, Z of the points", "| {name} | {x} | {y} | {z} |"),
    "sigmas between": text("name X sigX Y sigY Z sigZ", "{name} {x} 0.01 {y} 0.01 {z} 0.01"),
    "two-word headings in another order": text("Code ITRF Z ITRF X ITRF Y", "{name} {z} {x} {y}"),
    "a setting in a comment": text("# elev mask : 15.0 deg", SPACES),
    "remarks on most rows": text("", "{name} {x}  {y}  {z} 35 #a").replace("#a", "#b c", 1),
    "row names that have no heading, as R saves them": text("x,y,z", "{name},{x},{y},{z}"),
    "two-word sigmas between": text(
        "name X sigma X Y sigma Y Z sigma Z", "{name} {x} 0.01 {y} 0.01 {z} 0.01"
    ),
    "a last comment that names the axes": text("", SPACES) + "# X, Y, Z in metres\n",
    "unknown name heading": text("Monument,X,Y,Z", "{name},{x},{y},{z}"),
}


@pytest.mark.parametrize("case", SAME)
def test_the_same_stations_however_saved(case):
    stations = read(SAME[case]).stations
    assert (stations.names, stations.xyz.tolist()) == (NAMES, XYZ)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Рiвне", "cp1251"), ("Łódź", "cp1250"), ("Besançon", "cp1252")]
)
@pytest.mark.parametrize("rows_above", [0, 700])
def test_a_code_page_is_read_only_if_it_is_named(name, encoding, rows_above):
    data = (CSV + "P,6378137.0,0.0,0.0\n" * rows_above + f"{name},7e6,0,0\n").encode(encoding)
    with pytest.raises(InputError, match=f"line {rows_above + 5}: .*--encoding.*{encoding}"):
        read(data)
    assert read(data, encoding=encoding).stations.names[-1] == name


@pytest.mark.parametrize(
    ("stations", "variants", "line"),
    [
        (UKRAINIAN, None, 3),
        (text("name;x;y;z;Широта", SEMICOLONS + ";50.1"), None, 1),
        (text("name;x;y;z;lat", SEMICOLONS + ";50.1°"), None, 2),
        (text("name;x;y;z", SEMICOLONS, grouped("\xa0")), None, 2),
        (CSV, "Варіант,А,Р1,Р2\n1,GLSV,SULP,CNIV\n", 1),
        (CSV, "variant,a,p1,p2\nперший,GLSV,SULP,CNIV\n", 2),
    ],
    ids=range(6),
)
def test_a_bad_byte_in_what_is_read_names_the_option(stations, variants, line):
    files = stations.encode("cp1251"), variants and variants.encode("cp1251")
    with pytest.raises(InputError, match=f"line {line}: a byte is not utf-8.*--encoding cp1251"):
        read(*files)
    assert read(*files, encoding="cp1251").stations.xyz.tolist() == XYZ


def test_a_byte_order_mark_comes_before_the_option():
    data = CSV.replace("GLSV", "Київ").encode("utf-8-sig")
    assert read(data, encoding="cp1251").stations.names[0] == "Київ"


def test_names_stay_text():
    spaced = text("name x y z", SPACES).replace("GLSV", "Біла Церква").replace("SULP", '"P 1"')
    assert read(spaced).stations.names == ["Біла Церква", "P 1", "CNIV"]
    assert read(CSV.replace("GLSV", "**GLSV**")).stations.names[0] == "**GLSV**"
    assert read(text("", "019{n} {x} {y} {z}")).stations.names == ["0191", "0192", "0193"]
    assert read(text("Sector,x,y,z", "10{n},{x},{y},{z}")).stations.names == ["101", "102", "103"]
    assert read(text("", "{n} 019{n} {x} {y} {z}")).stations.xyz.tolist() == XYZ


def test_options_overrule_what_is_detected():
    odd = text("Мітка;E1;E2;E3", "{name};{z};{y};{x}")
    for columns in ("station=Мітка,x=E3,y=e2,z=E1", "name=1,x=4,y=3,z=2", "station,z,y,x"):
        stations = read(odd.encode("koi8-u"), columns=columns, encoding="koi8-u").stations
        assert (stations.names, stations.xyz.tolist()) == (NAMES, XYZ)
    with pytest.raises(InputError, match="no column 'E9'"):
        read(odd, columns="x=E9,y=E2,z=E1")
    with pytest.raises(InputError, match="SP3"):
        read(CSV, format="sp3")


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("6378137,5;1,234;0", 1.234),
        ("6,378,137.5;1,234;0", 1234),
        ("6378137;1.234;0", 1.234),
        ("6.378.137;1.234;0", 1234),
    ],
)
def test_other_numbers_settle_what_a_mark_means(row, expected):
    assert read(f"name;x;y;z\nP;{row}\n").stations.xyz[0, 1] == expected


REFUSED = {
    "line 3: X: '37x5296.818' is not a number": CSV.replace("3765", "37x5"),
    "line 2: X: 'nan' is not": CSV.replace("3512888.954", "nan"),
    "line 2: X: '3_512' is not": CSV.replace("3512888.954", "3_512"),
    "line 2: X: '3512888.954²' is not": CSV.replace("3512888.954", "3512888.954²"),
    "line 2: X: '35 12888.954' is not": CSV.replace("3512888", "35 12888"),
    "line 2: X: '#REF!' is not": "x,y,z\n#REF!,1,2\n6378137,0,0\n",
    "line 2: X: the cell is empty": CSV.replace("3512888.954", ""),
    "line 1: X: '35x2888.954' is not": text("", TABS).replace("3512", "35x2"),
    "line 1: X: 'a' is not": text("", TABS).replace("3512888.954\t2068979.882", "a\tb"),
    "line 3: the row is too short": CSV.replace(",-1677559.349", ""),
    "line 2: the row is too short": text("name x y z sigma", SPACES + " 0.1").replace(
        " 2068979.882", ""
    ),
    "line 1: decimal commas seem": text("station,x,y,z", "{name},{x},{y},{z}", comma),
    "line 1: decimal commas seem to": text("", "{name},{x},{y},{z}", comma),
    "line 5: the row is too short": text("name x y z", SPACES) + "PX 6378137 0\n",
    "line 2: the row is too long: 8": CSV.replace("\nSULP", ",SULP"),
    "line 2: X, Y, Z are rows": ",P,Q,R\nX,4e6,4e6,4e6\nY,4e6,4e6,4e6\nZ,5e6,5e6,5e6\n",
    "line 2: the row is too long: 5": CSV.replace("4888903.200", "4888903,2000"),
    "line 3: the row is too long: 6": text("name x y z", SPACES).replace("SULP", "P 1045 7"),
    "line 3: the row is too long": CSV.replace("3765296.818", "3765296,818"),
    "headings 'north', 'east', 'up' say": text("id,north,east,up", "{name},{x},{y},{z}"),
    "headings 'x', 'y', 'h' say": text("station,x,y,h", "{name},{x},{y},{z}"),
    "line 1: several columns may be": "6378137,0,0,1\n0,6378137,0,2\n",
    "line 1: several columns may": text("station,x,y,z,x", "{name},{x},{y},{z},{x}"),
    "line 3: the limit for a line is 100 kB": CSV.replace("SULP", "S" * 200_000),
    "line 1: a row is above the header": "KHAR,3312984.2,2428203.522,4863307.874\n" + CSV,
    "line 4: the file looks truncated": CSV[:-8],
    "line 4: broken quoting": CSV.replace("CNIV", '"CNIV'),
    "line 2: broken quoting": CSV.replace("GLSV", '"GLSV'),
    "runs on into the next rows": text("name,x,y,z,note", '{name},{x},{y},{z},"')[:-2] + "\n",
    "line 2: Y: '1,234' can be read in two ways": "name;x;y;z\nP;6378137;1,234;0\n",
    "line 2: Y: '1.234' can be read in two ways": "name;x;y;z\nP;6378137,5;1.234;0\n",
    "latitude and longitude, and no X, Y, Z": "name,B,L,H\nP,50.4,30.5,226\n",
    "they look like degrees": "name,x,y,z\nP,50.4,30.5,226\n",
    "they look like kilometres": text("name;x;y;z", SEMICOLONS, lambda v: f"{v / 1000:.3f}"),
    "line 2: 'GLSV' is beyond the limit of 1e9 m": CSV.replace("3512888.954", "3512888954"),
    "line 2: 'GLSV' is beyond the limit": CSV.replace("3512888.954", "1e999"),
    "column x is in 'ft'": CSV.replace(",x,", ",x (ft),"),
    "line 5: 'Total' looks like a row of totals": CSV + "Total,1,2,3\n",
    "line 2: a byte is not utf-8": CSV.replace("CNIV", "Чернігів")
    .encode()
    .replace(b"GLSV", b"G\xebSV"),
    "a header and no rows": "station,x,y,z\n",
    "the file is empty": "\n \n",
    "unknown format: no table found": "Dear colleague,\nhere are the points.\n",
    "unknown format: the content is not text": bytes(range(256)) * 4,
    "gzip archive is truncated": gzip.compress(CSV.encode())[:-9],
    "not a complete xlsx": XLSX[:-200],
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals_name_the_file_the_line_and_the_cause(message):
    with pytest.raises(InputError, match=f"^points.*{re.escape(message)}"):
        read(REFUSED[message])


def test_the_first_several_faults_come_at_once_and_in_order():
    with pytest.raises(InputError) as refusal:
        read(CSV + "P,1,2\n" + "Q,1,2,x\n" * 50)
    assert re.findall(r"line (\d+)", str(refusal.value)) == [str(line) for line in range(5, 13)]
    assert "more errors" in str(refusal.value)


def test_limits(monkeypatch):
    with pytest.raises(InputError, match="2 million rows"):
        read("x,y,z\n" + "1,2,3\n" * 2_000_100)
    monkeypatch.setattr("crosscheck.inputs.source.MAX_BYTES", 10_000)
    for packed in (gzip.compress(CSV.encode() * 100), XLSX):
        assert len(packed) < 10_000
        with pytest.raises(InputError, match="512 MB"):
            read(packed)


def test_no_row_goes_unannounced():
    notices = []
    assert read(CSV.replace("SULP", "#SULP"), notices=notices).stations.names == ["GLSV", "CNIV"]
    assert "the first at line 3" in notices[0]
    sheet = [["name", *"xyz"], *([name, *xyz] for name, xyz in ROWS)]
    assert read(workbook(sheet, sheet)).stations.names[::3] == ["GLSV@1", "GLSV@2"]


VARIANTS = [
    "variant,origin,p1,p2\n7,GLSV,SULP,CNIV\n",
    "Варіанти;;;\nВаріант;А;Р₁;Р₂\n7;glsv;Sulp;CNIV\n",
    "P₂\tP₁\tA\t№\nCNIV\tSULP\tGLSV\t7\n",
    "№ варіанту Пункт A Пункт P1 Пункт P2\n7 GLSV SULP CNIV\n",
    "7 GLSV SULP CNIV\n",
    "Варіанти завдань Пункт\n7\tA : GLSV\tКоординати\n\tP₁ : SULP\n\tP₂ : CNIV\n",
    workbook([["name", *"xyz"], ["GLSV", *XYZ[0]]], [["Variant", "A", "P1", "P2"], [7, *NAMES]]),
]


@pytest.mark.parametrize("data", VARIANTS, ids=range(len(VARIANTS)))
def test_the_same_variant_however_saved(data):
    variants = read(CSV, data).variants
    assert (variants.names, variants.rows.tolist()) == (["7"], [[0, 1, 2]])


@pytest.mark.parametrize("header", ["", "variant,origin,p1,p2\n", "Варіант,A,P1,P2\n"])
def test_stations_may_be_called_as_the_columns_are(header):
    stations = CSV.replace("GLSV", "A").replace("SULP", "P1").replace("CNIV", "P2")
    variants = read(stations, header + "1,A,P1,P2\n2,A,P2,P1\n").variants
    assert (variants.names, variants.rows.tolist()) == (["1", "2"], [[0, 1, 2], [0, 2, 1]])


def test_a_repeated_name_keeps_its_rows_and_must_be_named_exactly():
    stations = text("name,epoch,x,y,z", "{name},202{n},{x},{y},{z}").replace("SULP", "GLSV")
    assert read(stations, "a,p1,p2\nglsv@2022,GLSV@2021,CNIV\n").variants.rows.tolist() == [
        [1, 0, 2]
    ]
    with pytest.raises(InputError, match=r"line 2.*ambiguous.*'GLSV@2021', 'GLSV@2022'"):
        read(stations, "a,p1,p2\nGLSV,CNIV,CNIV\n")


def test_a_headerless_variant_with_unknown_stations_is_not_taken_for_a_title():
    with pytest.raises(InputError, match="line 1: origin: unknown station 'AAAA'"):
        read(CSV, "1,AAAA,BBBB,CNIV\n2,GLSV,SULP,CNIV\n")


def test_a_header_of_variants_that_lacks_a_column_is_refused_for_that():
    with pytest.raises(InputError, match="line 1: no column 'p2'"):
        read(CSV, "variant,origin,p1\n1,GLSV,SULP\n")


@pytest.mark.parametrize(
    ("data", "columns"),
    [
        ("from,to\nSULP,CNIV\n", None),
        ("To From Length\nCNIV SULP 548421.3\n", None),
        ("SULP;CNIV\n", "p1=1,p2=2"),
        ("via,from,to\nGLSV,SULP,CNIV\n", "skip=1"),
    ],
)
def test_the_origin_of_a_baseline_is_its_first_station(data, columns):
    dataset = read(CSV, data, columns=columns)
    assert dataset.variants.rows.tolist() == [[1, 1, 2]]
    assert "origin = 'SULP' (the same as p1, because no origin is given)" in dataset.readings[1]


def test_origins_under_an_unknown_heading_are_not_passed_over():
    data = "Ursprung,p1,p2\nGLSV,SULP,CNIV\n"
    with pytest.raises(InputError, match="--columns origin=1"):
        read(CSV, data)
    assert read(CSV, data, columns="origin=1").variants.rows.tolist() == [[0, 1, 2]]
