"""Simulated students. They work the manual's steps in plain `math`, and share no product code."""

import csv
import math
import re
from dataclasses import dataclass, field, replace

from helpers import ROOT

STATIONS = {
    row["station"]: [row[axis] for axis in "xyz"]
    for row in csv.DictReader((ROOT / "data" / "stations.csv").read_text().splitlines())
}
VARIANTS = {
    row["variant"]: [row["origin"], row["p1"], row["p2"]]
    for row in csv.DictReader((ROOT / "data" / "variants.csv").read_text().splitlines())
}
RESULTS = ["s", "A12", "A21", "z12", "z21", "X2", "Y2", "Z2"]
EVERY = ["B", "L", "X'1", "Y'1", "Z'1", "X'2", "Y'2", "Z'2", *RESULTS]
SLIPS = [
    *("arctg-azimuth", "arctg-zenith", "full-turn", "radians", "dms-as-decimal"),
    *("atan2-arguments-swapped", "difference-reversed", "points-swapped", "wrong-station"),
    *("other-variant", "g-not-transposed", "g-transposed-back", "sign-g12", "sign-g31"),
    *("north-east-swapped", "elevation", "degrees-in-g", "degrees-in-direct", "e-for-e2"),
    *("geocentric-latitude", "horizon-at-p1"),
]


@dataclass
class Student:
    variant: str
    calculator: bool
    origin_unit: float  # degrees
    g_decimals: int | None
    local_decimals: int | None
    seconds_decimals: int
    pi: float
    goes_on_from_typed: bool
    slip: str = ""
    detail: str = ""
    points: list = field(default_factory=list)


def honest(random):
    variant = random.choice(list(VARIANTS))
    return Student(
        variant,
        calculator=random.random() < 0.3,
        origin_unit=random.choice([0, 0, 0.01 / 3600, 1e-6]),
        g_decimals=random.choice([None, None, 6, 7, 8, 9]),
        local_decimals=random.choice([None, 3]),
        seconds_decimals=random.choice([0, 2, 2, 3]),
        pi=3.14159 if random.random() < 0.15 else math.pi,
        goes_on_from_typed=random.random() < 0.5,
        points=[list(STATIONS[name]) for name in VARIANTS[variant]],
    )


def slipping(random):
    student = honest(random)
    student.slip, names = random.choice(SLIPS), VARIANTS[student.variant]
    if student.slip == "points-swapped":
        student.points[1:] = student.points[:0:-1]
    elif student.slip == "wrong-station":
        other = random.choice([name for name in STATIONS if name not in names])
        student.points[random.randrange(3)] = STATIONS[other]
    elif student.slip == "other-variant":
        other = random.choice([name for name in VARIANTS if name != student.variant])
        student.points = [STATIONS[name] for name in VARIANTS[other]]
    return student


def miscopying(random):
    """One digit of the whole metres is changed, or two are transposed."""
    student = honest(random)
    point, axis = student.points[random.randrange(3)], random.randrange(3)
    digits, at = list(point[axis]), random.randrange(7)
    while "".join(digits) == point[axis]:
        if at < 6 and random.random() < 0.4:
            digits[at : at + 2] = digits[at + 1], digits[at]
        else:
            digits[at] = random.choice("0123456789" if at else "123456")
    student.slip, student.detail = "miscopied", "".join(digits)
    point[axis] = student.detail
    return student


def blundering(random, size=10.0):
    student = honest(random)
    place, axis = random.randrange(3), random.randrange(3)
    point = student.points[place]
    point[axis] = f"{float(point[axis]) + random.choice([-size, size]):.3f}"
    student.slip, student.detail = "miscopied", ["A", "P1", "P2"][place]
    return student


def solve(student):
    """What the student types, by column."""
    slip = student.slip

    def kept(value):
        return float(f"{value:.10g}") if student.calculator else value

    def to_degrees(angle):
        return kept(angle * 180 / student.pi)

    def to_radians(angle):
        return kept(angle * student.pi / 180)

    def rounded(value, decimals):
        return kept(value) if decimals is None else round(value, decimals)

    a, e2 = 6378137, 0.00669438 ** (0.5 if slip == "e-for-e2" else 1)
    origin, p1, p2 = ([float(c) for c in point] for point in student.points)
    origin = p1 if slip == "horizon-at-p1" else origin
    d = kept(math.hypot(*origin[:2]))
    lat = kept(math.atan(origin[2] / (d * (1 - e2))))
    for _ in range(30):
        normal = kept(a / math.sqrt(1 - e2 * math.sin(lat) ** 2))
        lat = kept(math.atan(kept(origin[2] + e2 * normal * math.sin(lat)) / d))
    lat = math.atan(origin[2] / d) if slip == "geocentric-latitude" else lat
    angles = [to_degrees(lat), to_degrees(math.atan(origin[1] / origin[0]))]
    if student.origin_unit:
        angles = [round(v / student.origin_unit) * student.origin_unit for v in angles]
    b, lon = angles if slip == "degrees-in-g" else map(to_radians, angles)

    sb, cb, sl, cl = (kept(f(v)) for v in (b, lon) for f in (math.sin, math.cos))
    g = [[-sb * cl, -sl, cb * cl], [-sb * sl, cl, cb * sl], [cb, 0, sb]]
    g = [[rounded(value, student.g_decimals) for value in row] for row in g]
    if slip.startswith("sign-g"):
        g[int(slip[-2]) - 1][int(slip[-1]) - 1] *= -1
    if slip == "north-east-swapped":
        g = [[row[1], row[0], row[2]] for row in g]
    transposed = list(zip(*g, strict=True))

    def times(matrix, vector):
        return [sum(kept(m * v) for m, v in zip(row, vector, strict=True)) for row in matrix]

    def local(point):
        differences = [c - o for c, o in zip(point, origin, strict=True)]
        matrix = g if slip == "g-not-transposed" else transposed
        return [rounded(value, student.local_decimals) for value in times(matrix, differences)]

    def azimuth(dx, dy):
        if slip == "atan2-arguments-swapped":
            dx, dy = dy, dx
        plain = to_degrees(math.atan(dy / dx))
        return plain if slip == "arctg-azimuth" else (plain + 180 * (dx < 0)) % 360

    def zenith(level, dz):
        if slip in ("atan2-arguments-swapped", "elevation"):
            return to_degrees(math.atan(dz / level))
        return to_degrees(math.atan(level / dz)) + 180 * (dz < 0 and slip != "arctg-zenith")

    one, two = local(p1), local(p2)
    sign = -1 if slip == "difference-reversed" else 1
    dx, dy, dz = (sign * (q - p) for p, q in zip(one, two, strict=True))
    level, s = math.hypot(dx, dy), kept(math.sqrt(dx**2 + dy**2 + dz**2))
    polar = [azimuth(dx, dy), azimuth(-dx, -dy), zenith(level, dz), zenith(level, -dz)]
    if slip == "full-turn":
        polar[1] = polar[0] + 180 if polar[0] > 180 else polar[0] - 180

    length, a12, z12 = s, polar[0], polar[2]
    if student.goes_on_from_typed:
        length = round(s, 3)
        a12, z12 = (round(v * 3600, student.seconds_decimals) / 3600 for v in (a12, z12))
    if slip != "degrees-in-direct":
        a12, z12 = to_radians(a12), to_radians(z12)
    unit = [math.sin(z12) * math.cos(a12), math.sin(z12) * math.sin(a12), math.cos(z12)]
    end = [
        rounded(c + length * kept(u), student.local_decimals)
        for c, u in zip(one, unit, strict=True)
    ]
    back = times(transposed if slip == "g-transposed-back" else g, end)

    def angle(degrees, decimals):
        if slip == "radians":
            return f"{to_radians(degrees):.9f}"
        seconds, scale = round(abs(degrees) * 3600 * 10**decimals), 10**decimals
        minutes, rest = divmod(seconds, 60 * scale)
        parts = (
            minutes // 60,
            minutes % 60,
            f"{rest / scale:0{2 + decimals + bool(decimals)}.{decimals}f}",
        )
        if slip == "dms-as-decimal":
            return f"{parts[0]}.{parts[1]:02}{parts[2].replace('.', '')}"
        return f"{'-' * (degrees < 0)}{parts[0]}°{parts[1]:02}′{parts[2]}″"

    typed = [angle(v, 2 if student.origin_unit == 0.01 / 3600 else 4) for v in angles]
    typed += [f"{value:.3f}" for value in (*one, *two, s)]
    typed += [angle(value, student.seconds_decimals) for value in polar]
    typed += [f"{o + c:.3f}" for o, c in zip(origin, back, strict=True)]
    return dict(zip(EVERY, typed, strict=True))


def shows(student, columns):
    """Whether a blunder in A turns a typed angle by more than two units of its last digit.

    If it does not, no marker can see it: s and P₂ do not depend on A.
    """

    def units(text):
        *whole, last = re.findall(r"[\d.]+", text)
        scale = 10 ** len(last.partition(".")[2])
        return round(
            (sum(int(p) * f for p, f in zip(whole, (3600, 60), strict=False)) + float(last)) * scale
        )

    sound = replace(student, points=[STATIONS[name] for name in VARIANTS[student.variant]])
    typed, right = solve(student), solve(sound)
    angles = [column for column in columns if "°" in typed[column]]
    return student.detail != "A" or any(abs(units(typed[c]) - units(right[c])) > 2 for c in angles)


def class_file(students, columns):
    rows = [[student.variant, *map(solve(student).get, columns)] for student in students]
    return "".join(";".join(row) + "\n" for row in [["variant", *columns], *rows])
