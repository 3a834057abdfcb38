"""Known stations, saved as people save them, and then damaged.

To count the outcomes of other seeds: python tests/inputs/saved_tables.py FIRST_SEED COUNT
"""

import io
import math
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import numpy as np
from openpyxl import Workbook

from crosscheck import InputError
from crosscheck.inputs.load import Reading, load

A, E2 = 6378137, 0.00669438
SEPARATORS = [",", ", ", ";", "\t", "|", " ", " ", "   ", "left", "right", "markdown", "xlsx"]
SPACED = (" ", "   ", "left", "right")
NAMES = [
    lambda i: ["GLSV", "SULP", "CNIV", "POLV", "KHAR", "UZHL", "MIKL", "DNMU"][i],
    lambda i: f"TP{i + 1:02}",
    lambda i: ["Київ", "Львів", "Łódź", "Одеса", "Ås", "Рівне", "Besançon", "Суми"][i],
    lambda i: str(101 + 7 * i),
    lambda i: f"{194 + i:04}",
]
AXES = ["{}", "{}", "{} (m)", "{}[m]", "{}_m", "ECEF {}", "{}-ecef(m)", "Координата {}"]
GIVEN = [["lat", "lon", "height"], ["B", "L", "H"], ["Latitude", "Longitude", "Height (m)"]]
BEFORE = {
    "date": lambda draw, i: f"2021-03-{i + 1:02}",
    "year": lambda draw, i: f"{2021 + i / 365:.4f}",
}
AFTER = {
    "sigma": lambda draw, i: f"{draw.random() / 50:.4f}",
    "ns": lambda draw, i: str(draw.randrange(4, 30)),
    "status": lambda draw, i: draw.choice(["fix", "float"]),
    "start": lambda draw, i: str(51000 + i),
}
TITLES = ["Network of 2020", "Каталог координат", "job 17 of 2021-03-01", "# made by hand"]
CAPTIONS = ["Second day", "Points of the second day", "these were measured twice", "Нові пункти"]
STATISTICS = ["mean", "Average", "sigma", "RMS", "std", "min", "Max", "Total", "Середнє", "offset"]


@dataclass
class Saved:
    """What a file holds. A row is a list of cells, and any other line is text."""

    separator: str
    roles: list
    header: list | None
    body: list
    rows: list
    """Those lines of `body` that are stations."""
    truth: list
    """For each station, its name, X, Y, Z, B, L and H by their roles."""
    top: list = field(default_factory=list)


def stations(draw):
    """A small or a wide network, mostly on the ground, and sometimes near a special plane."""
    lat = draw.choice([math.asin(draw.uniform(-0.98, 0.98))] * 9 + [0.001])
    lon = draw.choice([draw.uniform(-3, 3)] * 9 + [0.001, math.pi / 2])
    spread, lift = draw.choice([1e-4, 1e-2, 0.15]), draw.choice([0] * 9 + [2.02e7])
    for _ in range(draw.choice([2, 3, 3, 5, 8])):
        B, L = (angle + spread * draw.uniform(-1, 1) for angle in (lat, lon))
        N, H = A / math.sqrt(1 - E2 * math.sin(B) ** 2), lift + draw.uniform(0, 3000)
        D = (N + H) * math.cos(B)
        xyz = {"x": D * math.cos(L), "y": D * math.sin(L), "z": (N * (1 - E2) + H) * math.sin(B)}
        yield xyz | {"lat": math.degrees(B), "lon": math.degrees(L), "height": H}


def undamaged(draw):
    separator, has_header = draw.choice(SEPARATORS), draw.random() < 0.8
    given = ["lat", "lon", "height"] * (has_header and draw.random() < 0.5)
    before = draw.sample(list(BEFORE), draw.choice([0, 0, 0, 1]))
    after = draw.sample(list(AFTER), draw.choice([0, 0, 1, 2]))
    values = draw.choice([[*"xyz", *given]] * 3 + [[*given, *"xyz"]])
    roles = ["name", *before, *values, *after]
    pattern = draw.choice(AXES)
    headings = {"name": draw.choice(["station", "Name", "Пункт", "Point name", "ID"])}
    headings |= {axis: pattern.format(axis.upper()) for axis in "xyz"}
    headings |= dict(zip(given, draw.choice(GIVEN), strict=False))
    decimals = dict.fromkeys("xyz", draw.choice([3, 4])) | {"lat": 9, "lon": 9, "height": 3}
    mark = draw.choice(".,") if "," not in separator else "."
    group = draw.choice(["", "", "", "", " ", "\xa0"]) if separator != " " else ""
    naming, rows, truth = draw.choice(NAMES), [], []
    for i, station in enumerate(stations(draw)):
        known = {role: round(station[role], decimals[role]) for role in values}
        cells = {role: f"{known[role]:_.{decimals[role]}f}" for role in values}
        cells = {r: c.replace("_", group * (r in "xyz")) for r, c in cells.items()}
        cells |= {role: (BEFORE | AFTER)[role](draw, i) for role in before + after}
        cells = {role: cell.replace(".", mark) for role, cell in cells.items()}
        rows.append([naming(i), *(cells[role] for role in roles[1:])])
        truth.append(known | {"name": naming(i)})
    header = [headings.get(role, role) for role in roles] if has_header else None
    top = draw.sample(TITLES, draw.choice([0, 0, 1]))
    return Saved(separator, roles, header, list(rows), rows, truth, top)


def some_rows(draw, saved):
    """The indices of one row, of several, or of all."""
    count = len(saved.rows)
    return draw.sample(range(count), draw.choice([1, 1, draw.randint(1, count), count]))


def blank_cell(draw, saved):
    row, column = draw.randrange(len(saved.rows)), draw.randrange(1, len(saved.roles))
    saved.rows[row][column] = ""
    saved.truth[row][saved.roles[column]] = math.nan


def lost_cell(draw, saved):
    """Its separator is lost too. In a workbook or in aligned columns, that leaves a blank."""
    blank_cell(draw, saved)
    if saved.separator not in ("xlsx", "left", "right"):
        next(row for row in saved.rows if "" in row).remove("")


def surplus_cell(draw, saved):
    """Not beside the name, where it would be a second word of that name."""
    row = draw.choice(saved.rows)
    column = len(row) if saved.separator == "xlsx" else draw.randint(2, len(row))
    row.insert(column, draw.choice(["1", "926", "0.015", "ok", "2021-03-04"]))


def flag_beside_a_number(draw, saved):
    column = saved.roles.index(draw.choice("xyzzz"))
    flag = draw.choice(["1", "12", "305", "A", "*", "2021-03-04", "12:30"])
    for row in some_rows(draw, saved):
        saved.rows[row][column] += f" {flag}"


def unheaded_last_column(draw, saved):
    cell = draw.choice(["ok", "1", "own survey", "0.25"])
    for row in some_rows(draw, saved):
        saved.rows[row].append(cell)


def name_of_two_words(draw, saved):
    form = draw.choice(["Rp {n}", "Old {name}x", "{name}x North", "Site {letter}"])
    for row in some_rows(draw, saved):
        name = form.format(n=row + 1, name=saved.rows[row][0], letter="ABCDEFGH"[row])
        saved.rows[row][0] = saved.truth[row]["name"] = name


def heading_of_two_words(draw, saved):
    other = [i for i, role in enumerate(saved.roles) if role in BEFORE | AFTER]
    if saved.header:
        column = draw.choice(other or [0])
        saved.header[column] = draw.choice(["GPS {}", "{} used"]).format(saved.header[column])
        if draw.random() < 0.3:  # then the header has as many words as a row has cells
            for row in saved.rows:
                row.append("0.955")


def caption(draw, saved):
    saved.body.insert(draw.randint(1, len(saved.body)), draw.choice(CAPTIONS))


def marked_name(draw, saved):
    row, mark = draw.randrange(len(saved.rows)), draw.choice("*!#")
    name = f"#{row + 1}" if mark == "#" else mark + saved.rows[row][0]
    saved.rows[row][0] = saved.truth[row]["name"] = name
    saved.body += [f"{mark} fixed station"] * draw.randrange(2)


def second_table(draw, saved):
    points = [[own[axis] for axis in "xyz"] for own in saved.truth]
    header, numbers = draw.choice(
        [
            (["Distances", "first", "second", "last"], lambda p: distances(p, points)),
            (["name", "vx", "vy", "vz"], lambda p: [draw.uniform(-0.03, 0.03) for _ in p]),
            (["Residuals", "a", "b", "c"], lambda p: [draw.uniform(-9, 9) for _ in p]),
            (["Nr", "Hoch", "Rechts", "Kote"], lambda p: [5591002.2, 6324001.1, 171.2]),
            ("The same in kilometres", lambda p: [c / 1000 for c in p]),
        ]
    )
    saved.body += [""] * draw.randrange(2) + [header]
    for row, point in zip(saved.rows, points, strict=True):
        saved.body.append([row[0], *(f"{value:.3f}" for value in numbers(point))])


def distances(point, points):
    return [math.dist(point, points[index]) for index in (0, 1, -1)]


def row_of_statistics(draw, saved):
    name = draw.choice(STATISTICS)
    is_small = name in ("sigma", "RMS", "std", "offset")
    function = {"min": min, "Max": max, "Total": sum}.get(name, np.mean)
    cells = [name] + [draw.choice(["", "0"])] * (len(saved.roles) - 1)
    for axis in "xyz":
        value = draw.uniform(0.001, 2) if is_small else function([t[axis] for t in saved.truth])
        cells[saved.roles.index(axis)] = f"{value:.3f}"
    saved.body.insert(draw.choice([len(saved.body), draw.randint(1, len(saved.body))]), cells)


DAMAGES = [
    *(blank_cell, lost_cell, surplus_cell, flag_beside_a_number, unheaded_last_column),
    *(name_of_two_words, heading_of_two_words, caption, marked_name, second_table),
    row_of_statistics,
]


def as_bytes(draw, saved):
    lines = [*saved.top, *[saved.header] * bool(saved.header), *saved.body]
    if saved.separator == "xlsx":
        book = Workbook()
        for line in lines:
            book.active.append([line] if isinstance(line, str) else line)
        book.save(file := io.BytesIO())
        return file.getvalue()
    rows = [line for line in lines if isinstance(line, list)]
    widths = [max(len(row[c]) for row in rows if c < len(row)) for c in range(max(map(len, rows)))]
    gap = " " * draw.choice([1, 2, 3])

    def written(row):
        if saved.separator == "markdown":
            return f"| {' | '.join(row)} |" + ("\n" + "|---" * len(row) + "|") * (
                row is saved.header
            )
        if saved.separator in ("left", "right"):
            justify = str.ljust if saved.separator == "left" else str.rjust
            return gap.join(map(justify, row, widths)).rstrip()
        return saved.separator.join(filter(None, row) if saved.separator in SPACED else row)

    texts = [line if isinstance(line, str) else written(line) for line in lines]
    text = draw.choice(["\n", "\r\n"]).join([*texts, ""])
    return text.encode(draw.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))


def table_of(seed):
    """The file, its stations and its damage. Every fourth file is not damaged."""
    draw = Random(seed)
    saved, damage = undamaged(draw), draw.choice(DAMAGES) if seed % 4 else None
    if damage:
        damage(draw, saved)
    return as_bytes(draw, saved), saved.truth, damage.__name__ if damage else "undamaged"


def outcome(data, truth, path):
    """`right`, `refused` or `misread`; or `unchecked`, if it says that B, L or H is not located."""
    path.write_bytes(data)
    try:
        found = load([path], None, False, Reading(lambda _: None)).stations
    except InputError:
        return "refused"
    xyz = [[own[axis] for axis in "xyz"] for own in truth]
    if (found.names, found.xyz.tolist()) != ([own["name"] for own in truth], xyz):
        return "misread"
    given = np.array([[own.get(role, np.nan) for role in GIVEN[0]] for own in truth])
    values = found.given.values if found.given else np.full_like(given, np.nan)
    if np.array_equal(values, given, equal_nan=True):
        return "right"
    located = found.given.has_column if found.given else np.zeros(given.shape, bool)
    is_rest_right = np.array_equal(values[located], given[located], equal_nan=True)
    return "unchecked" if found.unchecked and is_rest_right else "misread"


def outcomes(seeds, path):
    """For each kind of damage and each outcome, the seeds."""
    found = {}
    for seed in seeds:
        data, truth, damage = table_of(seed)
        found.setdefault((damage, outcome(data, truth, path)), []).append(seed)
    return found


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        results = outcomes(range(first, first + count), Path(scratch, "table"))
    totals = Counter()
    for (damage, result), seeds in sorted(results.items()):
        is_wrong = result == "misread" or (damage == "undamaged" and result != "right")
        print(damage, result, len(seeds), *seeds[: 20 * is_wrong])
        totals["undamaged" if damage == "undamaged" else "damaged", result] += len(seeds)
    print(dict(totals))
