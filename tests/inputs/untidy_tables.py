"""Random tables with missing values, captions, comments, mixed digits and right-aligned columns.

Each generator returns the text of a file, and the rows that it wrote.
"""

from random_tables import AFTER, points

MISSING = ["NA", "n/a", "nan", "NaN", "null", "None", "-", "—", "?", "missing", "н/д"]
CAPTIONS = [
    *("Second day", "Points below ground", "Points below the surface", "Corrected X and Y"),
    *("Пункти другої черги", "Added after the second survey", "Deep points, new survey"),
    "These points were measured again later",
]
COMMENTS = ["ok", "moved", "long line", "checked, twice", "see note 3", "raised by 12.50 m"]
SEPARATORS = [",", ", ", ";", "\t", "|", " ", "   "]


def comment(random, share):
    mark = random.choice([" # ", "  # ", " // "])
    return mark + random.choice(COMMENTS) if random.random() < share else ""


def right_aligned(random, rows):
    """The widest cell of a column may have a single space before it, and the others have more."""
    widths = [
        max(map(len, cells)) + random.choice([1, 1, 2, 4]) for cells in zip(*rows, strict=True)
    ]
    return ["".join(map(str.rjust, row, widths)) for row in rows]


def stations(random):
    """The text, any `--columns`, the names and the points. The later points may be deep."""
    separator = random.choice([*SEPARATORS, "aligned", "aligned"])
    xyz = points(random) + points(random)[: random.choice([0, 0, 1, 3])]
    first_deep = random.randrange(1, len(xyz) + 2)
    xyz[first_deep:] = [
        [c * random.uniform(0.6, 0.97) for c in point] for point in xyz[first_deep:]
    ]
    decimals = random.choice([[3], [3], [4], [0, 1, 2, 3, 3, 4]])
    written = [[f"{c:.{random.choice(decimals)}f}" for c in point] for point in xyz]
    stem = random.choice(["TP0", "P", "Київ", ""])
    names = [f"{stem}{n + 1}" for n in range(len(xyz))]
    times = [["hour", "min", "sec"], []][random.random() < 0.6]
    after = random.sample(["ns", "epoch0", "status", "N", "angle"], random.choice([0, 0, 1, 2]))
    last_cell = AFTER | {"angle": lambda r, i: f"{r.randrange(90)}°{r.randrange(60)}′08.12″"}

    table = [["station", *times, *"xyz", *after]]
    for i, name in enumerate(names):
        time = [str(9 + i // 4), str(i // 2 * 5), f"{i % 2 * 30:.1f}"][: len(times)]
        table.append([name, *time, *written[i], *(last_cell[key](random, i) for key in after)])
    is_lost = random.random() < 0.4
    table += [["LOST", *[random.choice(MISSING)] * (len(table[0]) - 1)]] * is_lost
    if separator == "aligned":
        header, *lines = right_aligned(random, table)
        header = random.choice([header, "  ".join(table[0]).replace("hour  min  sec", "Time")])
    else:
        header, *lines = map(separator.join, table)
    inserts = [lines.pop()] if is_lost else []
    inserts += random.sample(CAPTIONS, random.choice([0, 0, 1]))
    share = random.choice([0, 0, 0.3, 1])
    lines = [line + comment(random, share) for line in lines]
    for line in inserts:
        lines.insert(random.choice([first_deep, random.randrange(1, len(lines) + 1)]), line)
    x = 2 + len(times)
    columns = f"station=1,x={x},y={x + 1},z={x + 2}" if random.random() < 0.3 else None
    text = "\n".join([header] * (random.random() < 0.85) + lines) + "\n"
    return text, columns, names, [list(map(float, row)) for row in written]


def variants(random):
    """The texts of the stations and of the variants, and each variant's three station rows."""
    separator = random.choice(SEPARATORS)
    names = random.choice([["TP01", "TP02", "TP03"], ["GLSV", "SULP", "CNIV"], ["11", "12", "13"]])
    if separator != " " and random.random() < 0.3:
        names = [*names, f"{names[0]} # north"]
    listed = "".join(f"{name},6378137.0,{n}.5,0.5\n" for n, name in enumerate(names))
    rows = [random.sample(range(len(names)), 3) for _ in range(random.randrange(1, 5))]
    lines = [separator.join(["variant", "origin", "p1", "p2"])] * (random.random() < 0.8)
    for number, row in enumerate(rows, 1):
        cells = [str(number), *(names[station] for station in row)]
        lines.append(separator.join(cells) + comment(random, 0.6))
    return f"station,x,y,z\n{listed}", "\n".join(lines) + "\n", rows


def answers(random):
    """The text of a file of answers, and each row's azimuth in degrees."""
    separator = random.choice(SEPARATORS)
    forms = ["{}°{}′{}″", "{}°{}'{}\"", "{}°{}′{}", "{}:{}:{}", "{}d{}m{}"]
    form = random.choice(forms + ["{} {} {}"] * 2 * (separator != " "))
    lines, azimuths = [separator.join(["name", "variant", "s", "A12"])], []
    for name in "KLM"[: random.randrange(1, 4)]:
        d, m, s = random.randrange(360), random.randrange(60), random.randrange(6000) / 100
        cells = [name, str(random.randrange(1, 16)), "187968.516", form.format(d, m, s)]
        lines.append(separator.join(cells) + comment(random, 0.6))
        azimuths.append(d + m / 60 + s / 3600)
    return "\n".join(lines) + "\n", azimuths
