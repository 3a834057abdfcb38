"""A seeded, simulated class for `crosscheck verify`, worked from the manual's formulas alone.

    python independent_class.py --data DATA_DIR --out WORK_DIR [--exe CROSSCHECK] [--seed N]

For each set of columns it writes answers-SET.csv and truth-SET.json, runs `verify` and scores it.
"""

import argparse
import csv
import json
import math
import random
import struct
import subprocess
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

AXIS, E2 = 6378137.0, 0.00669438
ARCSEC = math.pi / 648000
MATRIX = [f"g{i}{j}" for i in "123" for j in "123"]
LOCAL = [f"{axis}'{point}" for point in "12" for axis in "XYZ"]
POLAR = ["s", "A12", "A21", "z12", "z21"]
END = ["X2", "Y2", "Z2"]
LENGTHS = {*LOCAL, "s", *END}
EVERY = ["D", "B0", "N", "B", "L", "H", *MATRIX, *LOCAL, *POLAR, *END]
SETS = {
    "results": [["B", "L", *POLAR, *END]],
    "every": [EVERY],
    "subsets": [
        POLAR,
        ["s", "A12", "z12"],
        ["B", "L", *LOCAL],
        [*LOCAL, *POLAR],
        ["B", "L", "s", "A12", "z12"],
        ["s", "A12", "z12", *END],
    ],
}


@dataclass(frozen=True)
class Habit:
    """Where a student rounds. None means that all digits are carried."""

    trig: int | None = None  # decimals of sines and cosines
    significant: int | None = None  # significant digits of every function and product
    g: int | None = None
    radians: int | None = None
    pi: float = math.pi
    origin: tuple = ("dms", 4)  # how B and L are written
    carry: bool = False  # goes on from the written B, L and s, A, z
    local: int | None = None
    angle: tuple = ("dms", 3)
    length: int = 3
    radii: int | None = None  # decimals of D and N
    chop: bool = False


HABITS = {
    "excel": Habit(),
    "excel-degrees": Habit(origin=("deg", 8), angle=("deg", 8), length=4),
    "excel-cm": Habit(origin=("deg", 6), angle=("deg", 6), length=2),
    "calculator-10": Habit(significant=10, carry=True, local=3),
    "calculator-8-chops": Habit(significant=8, chop=True, carry=True, angle=("dms", 2)),
    "calculator-7": Habit(significant=7, angle=("dms", 2)),
    "tables-6": Habit(trig=6, g=6, origin=("dms", 2), angle=("dms", 2), carry=True, local=2),
    "tables-7": Habit(trig=7, g=7, origin=("dms", 3), carry=True, local=3),
    "tables-6-chopped": Habit(trig=6, g=6, chop=True, angle=("dms", 1), local=2, length=2),
    "g-6": Habit(g=6, local=3, angle=("dms", 2)),
    "g-6-chopped": Habit(g=6, chop=True, local=3),
    "g-8": Habit(g=8, local=3),
    "radians-6": Habit(radians=6, angle=("dms", 2)),
    "radians-7-chopped": Habit(radians=7, chop=True),
    "pi-3.14159": Habit(pi=3.14159, angle=("dms", 2)),
    "pi-3.14159-carried": Habit(pi=3.14159, carry=True, angle=("deg", 6), origin=("deg", 6)),
    "pi-3.141593": Habit(pi=3.141593),
    "rho-206265": Habit(pi=648000 / 206265, angle=("dms", 2)),
    "rho-57.2958": Habit(pi=180 / 57.2958, origin=("deg", 6), angle=("deg", 6)),
    "bl-0.01s": Habit(origin=("dms", 2), angle=("dms", 2), carry=True, local=3),
    "bl-1s": Habit(origin=("dms", 0), angle=("dms", 0), carry=True, local=2, length=2),
    "bl-1s-fine-results": Habit(origin=("dms", 0), angle=("dms", 2), carry=True, local=3),
    "bl-6-decimals": Habit(origin=("deg", 6), angle=("deg", 6), carry=True, g=7),
    "local-cm": Habit(local=2, radii=0, length=2, carry=True, angle=("dms", 2)),
    "all-at-once": Habit(trig=6, g=6, radians=6, local=2, radii=0, carry=True),
}
UNDER_SLIPS = ["excel", "excel-degrees", "calculator-10", "bl-0.01s", "g-6", "g-6"]
SMALL = [
    *["stop-at-b0", "stop-at-b1", "n-taken-as-a", "n-without-root", "sin-not-squared"],
    *["krassovsky", "single-precision"],
]
LARGE = [
    *["arctg-azimuth", "arctg-zenith", "correction-sign", "geocentric-latitude", "e-for-e2"],
    *["geocentric-latitude-in-g", "g-not-transposed", "g-transposed-back", "north-east-swapped"],
    *["azimuth-from-east", "elevation", "degrees-in-g", "degrees-in-direct", "horizon-at-p1"],
    *["difference-reversed", "points-swapped", "wrong-station", "other-variant", "radians"],
    *["dms-as-decimal", "azimuths-exchanged", "full-turn", "atan2-arguments-swapped"],
    *[f"sign-{name}" for name in MATRIX if name != "g32"],
]
BLUNDERS = [
    *["local-digit", "difference-digit", "g-digit", "b-minutes", "b-seconds", "l-minutes"],
    *["s-horizontal", "s-digit", "sin-cos-of-b", "term-dropped", "z-from-s", "azimuth-minutes"],
    *["end-digit", "end-from-p1", "local-sign", "d-with-z", "e2-zero-lost", "direct-sin-cos"],
    *["z21-copied", "two-miscopies"],
]


def cut(value, decimals, chop=False):
    if decimals is None:
        return value
    return math.trunc(value * 10**decimals) / 10**decimals if chop else round(value, decimals)


def write_angle(degrees, style, chop):
    """Return the text of an angle, and the degrees that the text stands for."""
    kind, decimals = style
    if kind == "deg":
        value = cut(degrees, decimals, chop)
        return f"{value:.{decimals}f}", value
    scale = 10**decimals
    units = (math.floor if chop else round)(abs(degrees) * 3600 * scale)
    minutes, rest = divmod(units, 60 * scale)
    sign = "-" if degrees < 0 else ""
    text = f"{sign}{minutes // 60}°{minutes % 60:02d}′{rest / scale:.{decimals}f}″"
    return text, math.copysign(units / scale / 3600, degrees)


def miscopy(value, place, rng):
    """Change the digit that is worth 10**place."""
    old = int(abs(value) / 10**place) % 10
    new = rng.choice([digit for digit in range(10) if digit != old])
    return value + math.copysign(1, value) * (new - old) * 10**place


def choose_points(data, variant, fault, rng):
    stations, variants = data
    names = list(variants[variant])
    if fault == "other-variant":
        names = list(variants[rng.choice([v for v in variants if v != variant])])
    elif fault == "wrong-station":
        names[rng.randrange(3)] = rng.choice([n for n in stations if n not in names])
    elif fault == "points-swapped":
        names[1:] = names[2], names[1]
    elif fault == "horizon-at-p1":
        names[0] = names[1]
    points = [list(stations[name]) for name in names]
    for index in rng.sample(range(9), {"miscopied": 1, "two-miscopies": 2}.get(fault, 0)):
        point, axis = points[index // 3], index % 3
        point[axis] = miscopy(point[axis], rng.randrange(6), rng)
    return points


class Sheet:
    """One student's working. `texts` are typed, and stand for `values` in metres and degrees."""

    def __init__(self, habit, fault, rng):
        self.habit, self.fault, self.rng = habit, fault, rng
        self.texts, self.values = {}, {}
        self.a, e2 = (6378245.0, 0.006693421623) if fault == "krassovsky" else (AXIS, E2)
        self.e2 = {"e-for-e2": math.sqrt(e2), "e2-zero-lost": e2 * 10}.get(fault, e2)

    # The student's arithmetic.

    def keep(self, x):
        """As many digits as the calculator keeps."""
        habit = self.habit
        if self.fault == "single-precision":
            return struct.unpack("f", struct.pack("f", x))[0]
        if habit.significant is None or x == 0:
            return x
        return cut(x, habit.significant - 1 - math.floor(math.log10(abs(x))), habit.chop)

    def sin(self, x):
        return cut(self.keep(math.sin(x)), self.habit.trig, self.habit.chop)

    def cos(self, x):
        return cut(self.keep(math.cos(x)), self.habit.trig, self.habit.chop)

    def rad(self, x):
        return cut(self.keep(x), self.habit.radians, self.habit.chop)

    def arctan2(self, y, x):
        return math.atan2(x, y) if self.fault == "atan2-arguments-swapped" else math.atan2(y, x)

    def times(self, matrix, vector):
        return [sum(self.keep(m * v) for m, v in zip(row, vector, strict=True)) for row in matrix]

    # Writing a value down. Each method returns the value that the student goes on from.

    def note_number(self, name, x, decimals):
        self.values[name] = cut(x, decimals, self.habit.chop)
        self.texts[name] = f"{self.values[name]:.{decimals}f}"
        return self.values[name] if self.habit.carry else x

    def note_angle(self, name, x, style):
        habit = self.habit
        if name in POLAR and self.fault in ("radians", "dms-as-decimal"):
            self.texts[name] = f"{x:.9f}" if self.fault == "radians" else packed_dms(x)
            self.values[name] = x if self.fault == "radians" else float(self.texts[name])
            return x
        self.texts[name], self.values[name] = write_angle(x * 180 / habit.pi, style, habit.chop)
        return self.rad(self.values[name] * habit.pi / 180) if habit.carry else x

    # The manual's steps.

    def radius(self, b):
        """N at the latitude `b`."""
        w = 1 - self.e2 * self.sin(b) ** (1 if self.fault == "sin-not-squared" else 2)
        slipped = {"n-taken-as-a": self.a, "n-without-root": self.a / w}
        return cut(self.keep(slipped.get(self.fault, self.a / math.sqrt(w))), self.habit.radii)

    def iterate(self, b, d, z):
        """B from its first approximation. Three students in ten use the second formula."""
        sign = -1 if self.fault == "correction-sign" else 1
        by_formula_2 = self.rng.random() < 0.3
        for _ in range({"stop-at-b0": 0, "stop-at-b1": 1}.get(self.fault, 12)):
            term = sign * self.e2 * self.radius(b)
            tangent = z / (d - term * self.cos(b)) if by_formula_2 else (z + term * self.sin(b)) / d
            b = self.rad(math.atan(tangent))
        return b

    def latitude_and_longitude(self, x, y, z):
        """Step 1. It returns the B and L that go into G."""
        habit, fault, rng = self.habit, self.fault, self.rng
        d = cut(self.keep(math.hypot(x, y, z if fault == "d-with-z" else 0)), habit.radii)
        b0 = self.rad(math.atan(z / (d * (1 - self.e2))))
        b, lon = self.iterate(b0, d, z), self.rad(self.arctan2(y, x))
        if fault == "geocentric-latitude":
            b = math.atan(z / d)
        # Both errors are drawn for every student, so that a fault changes no later draw.
        b_steps, l_seconds = rng.choice([-3, -1, 1, 2]), rng.choice([-600, -60, 60, 120])
        b += {"b-minutes": 60, "b-seconds": 10}.get(fault, 0) * b_steps * ARCSEC
        if fault == "l-minutes":
            lon += l_seconds * ARCSEC

        decimals = 3 if habit.radii is None else habit.radii
        self.note_number("D", d, decimals)
        self.note_number("N", self.radius(b), decimals)
        self.note_number("H", d / self.cos(b) - self.radius(b), habit.length)
        self.note_angle("B0", b0, habit.origin)
        b, lon = self.note_angle("B", b, habit.origin), self.note_angle("L", lon, habit.origin)
        if fault == "geocentric-latitude-in-g":
            b = math.atan(z / d)
        if fault == "degrees-in-g":
            b, lon = math.degrees(b), math.degrees(lon)
        return b, lon

    def matrix(self, b, lon):
        """Step 2: the rows of G."""
        habit, fault = self.habit, self.fault
        sb, cb, sl, cl = self.sin(b), self.cos(b), self.sin(lon), self.cos(lon)
        if fault == "sin-cos-of-b":
            sb, cb = cb, sb
        flat = [-sb * cl, -sl, cb * cl, -sb * sl, cl, cb * sl, cb, 0.0, sb]
        flat = [cut(self.keep(element), habit.g, habit.chop) for element in flat]
        if fault and fault.startswith("sign-"):
            flat[MATRIX.index(fault.removeprefix("sign-"))] *= -1
        if fault == "g-digit":
            index = self.rng.choice([0, 1, 2, 3, 4, 5, 6, 8])
            flat[index] = miscopy(flat[index], -self.rng.randint(2, 4), self.rng)
        for name, element in zip(MATRIX, flat, strict=True):
            self.note_number(name, element, habit.g or min(habit.significant or 9, 9))
        g = [flat[0:3], flat[3:6], flat[6:9]]
        if fault == "north-east-swapped":
            g = [[row[1], row[0], row[2]] for row in g]
        return g

    def topocentric(self, g, deltas, which, axis):
        """Step 3: X′Y′Z′ of both points. A blunder falls on the point `which`, in `axis`."""
        habit, fault, rng = self.habit, self.fault, self.rng
        if fault == "difference-digit":
            deltas[which][axis] = miscopy(deltas[which][axis], rng.randint(1, 4), rng)
        matrix = g if fault == "g-not-transposed" else transposed(g)
        local = [self.times(matrix, delta) for delta in deltas]
        if fault == "local-digit":
            local[which][axis] = miscopy(local[which][axis], rng.randint(0, 4), rng)
        if fault == "local-sign":
            local[which][axis] *= -1
        if fault == "term-dropped":
            local[which][axis] -= matrix[axis][0] * deltas[which][0]
        local = [[cut(c, habit.local, habit.chop) for c in point] for point in local]
        for name, c in zip(LOCAL, local[0] + local[1], strict=True):
            self.note_number(name, c, habit.local or habit.length)
        return local

    def direction(self, step, level, s):
        """The azimuth and the zenith distance of a line, in radians."""
        fault, (north, east, up) = self.fault, step
        azimuth = self.arctan2(east, north)
        if fault == "azimuth-from-east":
            azimuth = self.arctan2(north, east)
        zenith = self.arctan2(s if fault == "z-from-s" else level, up)
        if fault == "arctg-azimuth":
            azimuth = math.atan(east / north)
        elif fault != "full-turn":
            azimuth %= math.tau
        if fault == "arctg-zenith":
            zenith = math.atan(level / up)
        if fault == "elevation":
            zenith = math.pi / 2 - zenith
        return azimuth, zenith

    def inverse(self, local):
        """Step 4 of the inverse problem. It returns s, A₁₂ and z₁₂."""
        fault, rng = self.fault, self.rng
        step = [local[1][i] - local[0][i] for i in range(3)]
        if fault == "difference-reversed":
            step = [-c for c in step]
        level = self.keep(math.hypot(*step[:2]))
        s = level if fault == "s-horizontal" else self.keep(math.hypot(*step))
        if fault == "s-digit":
            s = miscopy(s, rng.randint(1, 3), rng)
        s = self.note_number("s", s, self.habit.length)

        angles = {}
        angles["A12"], angles["z12"] = self.direction(step, level, s)
        angles["A21"], angles["z21"] = self.direction([-c for c in step], level, s)
        if fault == "azimuths-exchanged":
            angles["A12"], angles["A21"] = angles["A21"], angles["A12"]
        if fault == "azimuth-minutes":
            angles["A12"] += rng.choice([-600, -60, 60, 30]) * ARCSEC
        if fault == "z21-copied":
            angles["z21"] = angles["z12"]
        for name, value in angles.items():
            angles[name] = self.note_angle(name, self.rad(value), self.habit.angle)
        return s, angles["A12"], angles["z12"]

    def direct(self, g, local1, s, azimuth, zenith):
        """The direct problem, as far as P₂ − A."""
        if self.fault == "degrees-in-direct":
            azimuth, zenith = math.degrees(azimuth), math.degrees(zenith)
        level, up = self.sin(zenith), self.cos(zenith)
        if self.fault == "direct-sin-cos":
            level, up = up, level
        unit = [level * self.cos(azimuth), level * self.sin(azimuth), up]
        target = [cut(local1[i] + self.keep(s * unit[i]), self.habit.local) for i in range(3)]
        return self.times(transposed(g) if self.fault == "g-transposed-back" else g, target)

    def note_p2(self, start, shift, axis):
        end = [start[i] + shift[i] for i in range(3)]
        if self.fault == "end-digit":
            end[axis] = miscopy(end[axis], self.rng.randint(1, 4), self.rng)
        if self.fault == "single-precision":
            end = [self.keep(c) for c in end]
        for name, c in zip(END, end, strict=True):
            self.note_number(name, c, self.habit.length)


def transposed(matrix):
    return list(zip(*matrix, strict=True))


def packed_dms(radians):
    """215°48′22.53″ as 215.482253."""
    text, _ = write_angle(math.degrees(radians), ("dms", 2), chop=False)
    whole, rest = text.removesuffix("″").split("°")
    minutes, seconds = rest.split("′")
    return f"{whole}.{minutes}{round(float(seconds) * 100):04d}"


def work(data, variant, habit, fault=None, seed=0):
    """Work a variant. Return the typed texts and the numbers (metres, degrees) they stand for."""
    rng = random.Random(seed)
    sheet = Sheet(habit, fault, rng)
    origin, p1, p2 = choose_points(data, variant, fault, rng)
    if fault == "single-precision":
        origin, p1, p2 = ([sheet.keep(c) for c in point] for point in (origin, p1, p2))
    g = sheet.matrix(*sheet.latitude_and_longitude(*origin))
    deltas = [[p[i] - origin[i] for i in range(3)] for p in (p1, p2)]
    which, axis = rng.randrange(2), rng.randrange(3)
    local = sheet.topocentric(g, deltas, which, axis)
    shift = sheet.direct(g, local[0], *sheet.inverse(local))
    sheet.note_p2(p1 if fault == "end-from-p1" else origin, shift, axis)
    return sheet.texts, sheet.values


def misses(values, key, columns):
    """Each column's miss from the key, in its own unit."""
    return {name: abs(values[name] - key[name]) for name in columns}


def make_class(data, column_sets, seed):
    """Honest attempts are all different, and each fault changes something that is typed."""
    rng = random.Random(seed)
    exact = Habit(origin=("deg", 13), angle=("deg", 13), length=7, g=14)
    keys = {variant: work(data, variant, exact)[1] for variant in data[1]}
    plan = [("honest", None, name) for name in HABITS for _ in range(24)]
    for kind, faults, count in (
        ("large", LARGE, 310),
        ("small", SMALL, 105),
        ("miscopied", ["miscopied"], 35),
        ("blunder", BLUNDERS, 300),
    ):
        plan += [(kind, faults[i % len(faults)], None) for i in range(count)]
    attempts, seen = [], set()
    for kind, fault, habit_name in plan:
        for _ in range(60):
            name = habit_name or rng.choice(UNDER_SLIPS)
            habit = HABITS[name]
            if kind == "honest" and rng.random() < 0.3 and not habit.carry:
                habit = replace(habit, angle=rng.choice([("dms", 1), ("dms", 4), ("deg", 7)]))
            variant, columns, own = rng.choice(list(keys)), rng.choice(column_sets), rng.random()
            texts, values = work(data, variant, habit, fault, own)
            clean_texts, clean = work(data, variant, habit, None, own)
            typed = {column: texts[column] for column in columns}
            mark = (variant, *typed.items())
            changed = any(typed[column] != clean_texts[column] for column in columns)
            if (kind == "honest" and mark not in seen) or changed:
                break
        if kind != "honest" and not changed:
            continue
        seen.add(mark)
        moved = [abs(values[c] - clean[c]) for c in columns if c in LENGTHS]
        attempts.append({
            "name": f"student-{len(attempts)}",
            "variant": variant,
            "kind": kind,
            "fault": fault,
            "habit": name,
            "typed": typed,
            "moved": max(moved, default=0),
            "misses": misses(values, keys[variant], columns),
        })  # fmt: skip
    return attempts


def read_data(folder):
    def rows(name):
        with (folder / name).open(encoding="utf-8", newline="") as file:
            return list(csv.reader(file))[1:]

    stations = {name: [float(c) for c in xyz] for name, *xyz in rows("stations.csv")}
    return stations, {variant: names for variant, *names in rows("variants.csv")}


def write_answers(path, attempts):
    columns = [c for c in EVERY if any(c in attempt["typed"] for attempt in attempts)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, ["name", "variant", *columns])
        writer.writeheader()
        for one in attempts:
            writer.writerow({"name": one["name"], "variant": one["variant"], **one["typed"]})


def page_slips(page):
    """The last cell of each student's row in the page's summary table."""
    slips = {}
    for line in page.splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if line.startswith("|") and len(cells) >= 7 and cells[1].startswith("student-"):
            slips[cells[1]] = cells[7] if len(cells) > 7 else ""
    return slips


def is_true(fault, explanation):
    """Whether an explanation is the fault. The catalogue has two keys for swapping in ATAN2."""
    twins = {"azimuth-from-east", "atan2-arguments-swapped"}
    return explanation == fault or {fault, explanation} <= twins


class Tally:
    """For each label: the hits, how many were tried, and the attempts that failed."""

    def __init__(self):
        self.hits, self.tried, self.failures = Counter(), Counter(), defaultdict(list)

    def add(self, label, attempt, hit, is_wanted=False):
        self.tried[label] += 1
        if hit:
            self.hits[label] += 1
        if bool(hit) != is_wanted:
            self.failures[label].append(attempt)

    def show(self):
        for label, tried in sorted(self.tried.items()):
            print(f"{label}: {self.hits[label]} of {tried}")
            kinds = Counter(
                f"{one['fault'] or one['habit']} -> {one['causes'] or one['result']}"
                for one in self.failures[label]
            )
            for kind, count in kinds.most_common():
                print(f"    {count} x {kind}")


def score_attempt(one, slip_on_page, tally):
    """Compare one attempt's result and causes with the truth."""
    options = [option.strip() for option in one["causes"].split("|") if option.strip()]
    true = any(is_true(one["fault"], option) for option in options)
    stated = len(options) == 1 and slip_on_page
    tally.add("unreadable", one, one["result"] == "unreadable")
    if one["kind"] == "honest":
        tally.add("honest called wrong", one, one["result"] == "wrong")
    elif one["kind"] != "blunder":
        tally.add(f"{one['kind']} slips named", one, stated and true, is_wanted=True)
    if stated:
        tally.add("false cause on the page", one, not true)
    if options:
        tally.add("causes column with no true alternative", one, not true)
    if len(options) > 1:
        tally.add("several alternatives, none true", one, not true)
    if one["moved"] >= 10:
        tally.add("10 m and passed", one, one["result"] in ("right", "rounding"))


def score_order(group, tally):
    """With the same variant and columns, smaller misses should be marked no worse."""
    rank = {"right": 0, "rounding": 1, "too-few-digits": 1, "wrong": 2}
    for one in group:
        one["larger_but_better"] = [
            other["name"]
            for other in group
            if rank.get(other["result"], 3) < rank.get(one["result"], -1)
            and all(miss <= other["misses"][c] + 1e-12 for c, miss in one["misses"].items())
        ]
        label = "marked worse than an attempt that misses more in every column"
        tally.add(label, one, one["larger_but_better"])


def score(attempts, marks, slips):
    tally, groups = Tally(), defaultdict(list)
    for one in attempts:
        one |= {key: marks[one["name"]][key] for key in ("result", "causes", "first_wrong")}
        score_attempt(one, slips.get(one["name"]), tally)
        groups[one["variant"], tuple(one["typed"])].append(one)
    for group in groups.values():
        score_order(group, tally)
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--exe", default="crosscheck")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--seed", type=int, default=18)
    parser.add_argument("--score-only", action="store_true")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    data = read_data(options.data)
    for label, column_sets in SETS.items():
        answers, marks, page = (
            options.out / name
            for name in (f"answers-{label}.csv", f"marks-{label}.csv", f"page-{label}.md")
        )
        attempts = make_class(data, column_sets, f"{options.seed}-{label}")
        write_answers(answers, attempts)
        (options.out / f"truth-{label}.json").write_text(json.dumps(attempts), encoding="utf-8")
        if not options.score_only:
            with page.open("wb") as file:
                command = [options.exe, "verify", answers, "--out", marks]
                subprocess.run(command, stdout=file, check=False)
        with marks.open(encoding="utf-8-sig", newline="") as file:
            marked = {row["name"]: row for row in csv.DictReader(file)}
        tally = score(attempts, marked, page_slips(page.read_text(encoding="utf-8")))
        failures = json.dumps(tally.failures)
        (options.out / f"failures-{label}.json").write_text(failures, encoding="utf-8")
        print(f"\n## {label}: {len(attempts)} attempts")
        tally.show()


if __name__ == "__main__":
    main()
