"""Three stations in every format, written from each format's description."""

import io
from pathlib import Path

from openpyxl import Workbook

from crosscheck.inputs.load import Reading, load

NAMES = ["GLSV", "SULP", "CNIV"]
XYZ = [
    [3512888.954, 2068979.882, 4888903.2],
    [3765296.818, -1677559.349, 4851297.495],
    [3397785.181, 2066990.52, -4969811.521],
]
ROWS = list(zip(NAMES, XYZ, strict=True))


def read(data, variants=None, notices=None, **options):
    """The dataset in these bytes or this text. The files' names say nothing of their format."""
    paths = []
    for name, content in (("points", data), ("lines", variants)):
        paths.append(None if content is None else Path(name))
        if content is not None:
            paths[-1].write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(
        [paths[0]] if paths[0] else [],
        paths[1],
        False,
        Reading(([] if notices is None else notices).append, **options),
    )


def text(header, row, number=lambda v: f"{v:.3f}"):
    """`row` is a pattern with {n}, {name}, {x}, {y} and {z}."""
    lines = [
        row.format(n=n, name=name, **dict(zip("xyz", map(number, xyz), strict=True)))
        for n, (name, xyz) in enumerate(ROWS, 1)
    ]
    return "\n".join([header, *lines] if header else lines) + "\n"


def workbook(*sheets):
    book = Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def _estimates(block, shift):
    lines = [
        f" {1:5} {kind + axis:6} {name}  A    1 20:316:43200 {unit:4} 2 {value:21.14E} 5.84252e-04"
        for name, xyz in ROWS
        for kind, unit, values in (
            ("STA", "m", [c + shift for c in xyz]),
            ("VEL", "m/y", [0.01] * 3),
        )
        for axis, value in zip("XYZ", values, strict=True)
    ]
    return "\n".join(
        [f"+SOLUTION/{block}", "*INDEX TYPE__ CODE PT", *lines, f"-SOLUTION/{block}\n"]
    )


CSV = text("station,x,y,z", "{name},{x},{y},{z}")
SINEX = (
    "%=SNX 2.02 XYZ 20:332:69442 XYZ 20:312:75600 20:320:43200 C    18 2 S\n"
    "+FILE/COMMENT\n Observatoire de la Côte d'Azur\n-FILE/COMMENT\n"
    f"{_estimates('APRIORI', 1)}{_estimates('ESTIMATE', 0)}%ENDSNX\n"
)
SSC = text(
    "   POSITIONS AT EPOCH 2010.0\nDOMES NB. SITE NAME  TECH. ID.  X/Vx  Y/Vy  Z/Vz  Sigmas  SOLN\n"
    + "-" * 70,
    "1235{n}M001 Some Town 2      GNSS {name} {x:>12} {y:>12} {z:>12} "
    "0.001 0.001 0.001  1 00:000:00000 03:113:00000\n"
    "1235{n}M001                                  -.0125       0.0178       0.0107 "
    ".0001 .0000 .0001",
)
CRD = (
    text(
        "A TITLE      12-JUN-14 05:41\n" + "-" * 80 + "\nLOCAL GEODETIC DATUM: IGb08\n\n"
        "NUM  STATION NAME           X (M)          Y (M)          Z (M)     FLAG\n",
        "{n:3}  {name} 1235{n}M001  {x:>15}{y:>15}{z:>15}    A",
        lambda v: f"{v:.5f}",
    ).replace("12352M001", " " * 9)
    + "\nFLAGS:\n  A : adjusted\n  1 : first order\n"
)
SP3 = (
    text(
        "#dV2020  1  5  0  0  0.00000000       1 ORBIT IGS14 HLM  XYZ\n## 2087      0.00000000\n"
        "+    4   G01G02G03G04\n%c G  cc GPS\n/* a comment\n*  2020  1  5  0  0  0.00000000",
        "PG0{n}{x}{y}{z} 999999.999999\nEP    55   55   55\n"
        "VG0{n}  20298.880364 -18462.044804   1381.387685",
        lambda v: f"{v / 1000:14.6f}",
    )
    + "PG04      0.000000      0.000000      0.000000 999999.999999\nEOF\n"
)
XLSX = workbook([["Пункти"], [], ["Пункт", "X (м)", "Y (м)", "Z (м)"], *([n, *c] for n, c in ROWS)])
