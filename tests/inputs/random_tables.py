"""Known points, written as a table with a random dress."""

import math

HEADINGS = [
    ["X", "Y", "Z"],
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
    "lat": lambda r, i: f"{r.uniform(-90, 90):.6f}",
    "No": lambda r, i: str(i + 1),
}
AFTER = {
    "sigma X": lambda r, i: f"{r.random() / 50:.4f}",
    "vx [m/y]": lambda r, i: f"{r.uniform(-0.03, 0.03):.4f}",
    "ns": lambda r, i: str(r.randrange(4, 30)),
    "epoch0": lambda r, i: "2015.0",
    "status": lambda r, i: r.choice(["fix", "float"]),
    "start": lambda r, i: str(51000 + i),
}
TITLES = [
    "Network of 2020",
    "mast 2 0.10 0.20 0.30",
    "Coordinates: X, Y, Z",
    "job 17 of 2021-03-01",
]
REMARKS = ["checked twice", "end of list", "antenna changed 12 05 2021", "see note 3"]


def points(random):
    """Over the globe or in one small network; on the ground or in orbit; or by a special plane."""
    spread = random.choice([1e-4, 1e-2, 3])
    lat = random.choice([math.asin(random.uniform(-1, 1))] * 9 + [random.uniform(-0.01, 0.01)])
    lon = random.choice([random.uniform(-3.2, 3.2)] * 9 + [random.uniform(-0.01, 0.01)])
    height = random.choice([0] * 8 + [5e5, 2.02e7])
    for _ in range(random.choice([1, 2, 3, 5, 12])):
        b, ell = (angle + spread * random.uniform(-1, 1) for angle in (lat, lon))
        n, h = (
            6378137 / math.sqrt(1 - 0.00669438 * math.sin(b) ** 2),
            height + random.uniform(0, 3e3),
        )
        d = (n + h) * math.cos(b)
        xyz = d * math.cos(ell), d * math.sin(ell), (n * 0.99330562 + h) * math.sin(b)
        yield [round(c, 4) for c in xyz]


def dressed(random):
    """The file's bytes, and the points in it."""
    xyz = list(points(random))
    mark = random.choice([",", ", ", ";", "\t", "|", " ", "   "])
    style = random.choice(["plain"] * 4 + ["exponent", "comma", "grouped"])
    style = "plain" if "," in mark and style != "exponent" else style

    def number(value):
        text = f"{value:.14E}" if style == "exponent" else f"{value:_.4f}"
        text = text.replace("_", "\xa0" if style == "grouped" else "")
        return text.replace(".", ",") if style in ("comma", "grouped") else text

    before = random.sample(list(BEFORE), random.choice([0, 0, 1, 1, 2]))
    after = random.sample(list(AFTER), random.choice([0, 0, 1, 2, 3]))
    name = random.choice([None, "station", "Label", "Пункт"])
    colon = ":" * (mark.isspace() and random.random() < 0.1)
    stem = random.choice(["P", "ST_", "Київ", "Site "])
    rows = []
    for i, point in enumerate(xyz):
        cells = [f"{stem}{'ABCDEFGHIJKL'[i]}{colon}"] * bool(name)
        cells += [BEFORE[key](random, i) for key in before] + list(map(number, point))
        cells += [AFTER[key](random, i) for key in after]
        rows.append(mark.join(cells + ["own survey"] * (random.random() < 0.04)))
    for _ in range(random.choice([0, 0, 1, 2])):
        remark = random.choice(["", "", "# ", "% ", "* ", "! "]) + random.choice(REMARKS)
        rows.insert(random.randrange(1, len(rows) + 1), remark)

    top = random.sample(TITLES, random.choice([0, 0, 1, 2]))
    if random.random() < 0.75:
        headings = [name] * bool(name) + before + random.choice(HEADINGS) + after
        headings = headings[: len(headings) - bool(after and random.random() < 0.2)]
        own = random.choice([mark] * 5 + ["  "])
        headings = [h.replace(",", "") if "," in own else h for h in headings]
        top.append(random.choice(["", "", "", "# ", "% ", "*", "! "]) + own.join(headings))
    text = random.choice(["\n", "\r\n"]).join([*top, *rows, ""])
    return text.encode(random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1251"])), xyz
