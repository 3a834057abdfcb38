"""Known points, ordinary and odd, written as a table in a random layout."""

import math
from typing import NamedTuple

HEADINGS = [
    ["X", "Y", "Z"],
    ["x", "y", "z"],
    ["X(m)", "Y(m)", "Z(m)"],
    ["x [m]", "y [m]", "z [m]"],
    ["x-ecef(m)", "y-ecef(m)", "z-ecef(m)"],
    [f"Geocentric {axis} coordinate (m)" for axis in "XYZ"],
    [f"Pos{axis}EcefMeters" for axis in "XYZ"],
    ["Координата Х, м", "Координата У, м", "Координата Z, м"],
    ["Erste", "Zweite", "Dritte"],
]
BEFORE = {
    "date": lambda r, i: f"2021/03/{i + 1:02}",
    "UTC time": lambda r, i: f"2021-03-01 00:00:{i:02}.000",
    "year": lambda r, i: f"{2021 + i / 365:.4f}",
    "MJD": lambda r, i: str(59001 + i),
    "GPS seconds": lambda r, i: f"{432000 + 30 * i:.1f}",
    "millis": lambda r, i: str(1600000000000 + 1000 * i),
    "time": lambda r, i: f"{345600 + 300 * i:.3f}",
    "lat": lambda r, i: f"{r.uniform(-90, 90):.6f}",
    "No": lambda r, i: str(i + 1),
}
AFTER = {
    "sigma X": lambda r, i: f"{r.random() / 50:.4f}",
    "vx [m/y]": lambda r, i: f"{r.uniform(-0.03, 0.03):.4f}",
    "ns": lambda r, i: str(r.randrange(4, 30)),
    "epoch0": lambda r, i: "2015.0",
    "status": lambda r, i: r.choice(["fix", "float"]),
    "N": lambda r, i: f"{r.random():.3f}",
    "start": lambda r, i: str(51000 + i),
}
TITLES = [
    "Network of 2020",
    "mast 2 0.10 0.20 0.30",
    "Coordinates: X, Y, Z",
    "job 17 of 2021-03-01",
]
REMARKS = ["checked twice", "end of list", "antenna changed 12 05 2021", "see note 3"]


NAMES = [
    *(lambda i, stem=stem: stem + "ABCDEFGHIJKL"[i] for stem in ("P", "ST_", "Київ", "Site ")),
    lambda i: str(i + 1),
    lambda i: str(1001 + 7 * i),
    lambda i: f"{194 + i:04}",
    lambda i: str(7_000_001 + i),
    lambda i: f"{'*' if i == 1 else ''}GEO{i}",
    lambda i: f"{'Біла ' if i == 1 else ''}Церква{i}",
]
A, B = 6378137, 6356752.314
AXES = [[A, 0, 0], [0, A, 0], [0, 0, B], [-A, 0, 0], [0, -A, 0], [0, 0, -B], [42164000, 0, 0]]


class Table(NamedTuple):
    data: bytes
    xyz: list
    names: list | None
    """None if the table has no column of names."""
    lines: list
    """The lines of the rows."""
    heads_its_names: bool


def points(random):
    """On the ground, in orbit, deep, on the Moon, far out, on the axes, or by a special plane."""
    count = random.choice([1, 2, 3, 5, 7])
    if random.random() < 0.1:
        return [list(map(float, point)) for point in random.sample(AXES, count)]
    spread = random.choice([1e-4, 1e-2, 3])
    lat = random.choice([math.asin(random.uniform(-1, 1))] * 6 + [random.uniform(-0.01, 0.01)])
    lon = random.choice([random.uniform(-3.2, 3.2)] * 6 + [random.uniform(-0.01, 0.01)])
    height = random.choice([0] * 8 + [5e5, 2.02e7, 3.58e7, -2e6, -4.64e6, 3.8e8])
    found = []
    for _ in range(count):
        b, ell = (angle + spread * random.uniform(-1, 1) for angle in (lat, lon))
        n, h = A / math.sqrt(1 - 0.00669438 * math.sin(b) ** 2), height + random.uniform(0, 3e3)
        d = (n + h) * math.cos(b)
        found.append([d * math.cos(ell), d * math.sin(ell), (n * 0.99330562 + h) * math.sin(b)])
    if count > 2 and random.random() < 0.1:
        found[random.randrange(count)] = [1000, 2000, 3000]
    return found


def numbers(random, separator):
    """How the coordinates are written."""
    style = random.choice(["plain"] * 4 + ["short", "whole", "exponent", "comma", "grouped"])
    if "," in separator and style in ("comma", "grouped"):
        style = "plain"
    decimals = 0 if style == "whole" else random.choice([3, 4])

    def written(value):
        value = round(value, decimals) + 0.0
        text = {
            "exponent": f"{value:.14E}",
            "short": repr(value).removesuffix(".0"),
            "grouped": f"{value:_.{decimals}f}".replace("_", "\xa0"),
        }.get(style, f"{value:.{decimals}f}")
        return text.replace(".", ",") if style in ("comma", "grouped") else text

    return written, decimals


def random_table(random):
    separator = random.choice([",", ", ", ";", "\t", "|", " ", "   "])
    written, decimals = numbers(random, separator)
    xyz = [[round(c, decimals) for c in point] for point in points(random)]
    before = random.sample(list(BEFORE), random.choice([0, 0, 0, 1, 1, 2]))
    after = random.sample(list(AFTER), random.choice([0, 0, 0, 1, 2, 3]))
    label = random.choice([None, "station", "Label", "Пункт"])
    names = list(map(random.choice(NAMES), range(len(xyz)))) if label else None
    rows = []
    for i, point in enumerate(xyz):
        cells = [names[i]] if names else []
        cells += [BEFORE[key](random, i) for key in before] + list(map(written, point))
        cells += [AFTER[key](random, i) for key in after]
        rows.append(separator.join(cells + ["own survey"] * (random.random() < 0.04)))
    body = list(rows)
    for _ in range(random.choice([0, 0, 1, 2])):
        remark = random.choice(["", "", "# ", "% ", "! "]) + random.choice([*REMARKS, ""])
        body.insert(random.randrange(1, len(body) + 1), remark)

    top = random.sample(TITLES, random.choice([0, 0, 0, 1, 2]))
    if has_header := random.random() < 0.7:
        headings = [label] * bool(label) + before + random.choice(HEADINGS) + after
        headings = headings[: len(headings) - bool(after and random.random() < 0.2)]
        own = random.choice([separator] * 5 + ["  "])
        headings = [h.replace(",", "") if "," in own else h for h in headings]
        top.append(random.choice(["", "", "", "", "# ", "% ", "! "]) + own.join(headings))
    text = random.choice(["\n", "\r\n"]).join([*top, *body, ""])
    data = text.encode(random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-8"]))
    lines = [len(top) + number for number, line in enumerate(body, 1) if line in rows]
    return Table(data, xyz, names, lines, has_header and label in ("station", "Пункт"))
