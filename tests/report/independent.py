"""What a report must say, found without crosscheck: by mpmath, pyproj and a plain loop.

The two sides truly differ by about a nanometre, so a wrong sign or column would not show. A run
can therefore add a known offset of some millimetres to each result of each side. The offset is
different for each result and each row.
"""

import json
import zlib
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import mpmath
import numpy as np
import oracle
import pandas as pd
from helpers import DATA, OUT, XYZ, report, table
from mpmath import mpf
from pyproj import Transformer

from crosscheck import ProjSolver
from crosscheck.solvers.manual import Steps

ANGLES = ["a12", "a21", "z12", "z21"]
ARCSECOND = np.pi / 648_000


def offset(size, name, point):
    """Up to `size` metres. It changes smoothly with the point."""
    phase = zlib.crc32(name.encode()) % 1000
    wave = np.sin(np.asarray(point) @ [1.1e-4, 1.7e-4, 2.3e-4] + phase) ** 3
    return size * wave


def shifted(size, side, values, point):
    """A dict of results, each with its offset. A result may be a vector."""
    found, levers = {}, {"lat": 6e6, "lon": 4e6, **dict.fromkeys(ANGLES, values.get("s"))}
    for name, value in values.items():
        if np.ndim(value) == np.ndim(point):
            parts = [offset(size, f"{side} {name} {axis}", point) for axis in "xyz"]
            found[name] = value + np.stack(parts, axis=-1)
        else:
            found[name] = value + offset(size, f"{side} {name}", point) / levers.get(name, 1)
    return found


def solvers_with_offsets(size):
    def moved(side, result, point):
        return type(result)(**shifted(size, side, result._asdict(), point))

    def with_offsets_of_lines(side, base):
        class Solver(base):
            def inverse(self, origin, p1, p2):
                return moved(side, super().inverse(origin, p1, p2), origin + p1)

            def direct(self, origin, p1, *polar):
                p2 = super().direct(origin, p1, *polar)
                return shifted(size, side, {"p2": p2}, origin + p1)["p2"]

        return Solver

    class Manual(with_offsets_of_lines("manual", Steps)):
        def by_both_formulas(self, xyz, **options):
            runs, results = super().by_both_formulas(xyz, **options)
            return runs, [moved(f"manual-{n}", found, xyz) for n, found in enumerate(results, 1)]

    class Proj(with_offsets_of_lines("pyproj", ProjSolver)):
        def to_geodetic(self, xyz):
            return moved("pyproj", super().to_geodetic(xyz), xyz)

    return {"Steps": Manual, "ProjSolver": Proj}


def next_latitude(B, D, Z, formula, a, e2):
    """With NumPy's functions, since the last bit of sin and atan2 decides a count."""
    N = a / np.sqrt(1 - e2 * (np.sin(B) * np.sin(B)))
    if formula == 1:
        return np.arctan2(Z + e2 * N * np.sin(B), D)
    return np.arctan2(Z, D - e2 * N * np.cos(B))


def plain_loop(xyz, formula, ellipsoid):
    """B₀, B₁ and so on, until a value returns."""
    a, e2 = map(float, oracle.CONSTANTS[ellipsoid])
    D, Z = np.sqrt(xyz[0] * xyz[0] + xyz[1] * xyz[1]), xyz[2]
    values = [np.arctan2(Z, D * (1 - e2))]
    while values[-1] not in values[:-1]:
        values.append(next_latitude(values[-1], D, Z, formula, a, e2))
    return values


def pipeline(operation, ellipsoid):
    a, e2 = map(float, oracle.CONSTANTS[ellipsoid])
    return Transformer.from_pipeline(f"+proj={operation} +a={a!r} +es={e2!r}")


def station(xyz, ellipsoid="manual", size=0.0):
    """`found` is B, L, H by method. `errors` and `delta` are metres to the north, east and up."""
    a, e2 = oracle.CONSTANTS[ellipsoid]
    true = B, _, H = oracle.geodetic(xyz, ellipsoid)
    meridian = a * (1 - e2) / (1 - e2 * mpmath.sin(B) ** 2) ** 1.5
    levers = [meridian + H, mpmath.hypot(*xyz[:2]), 1]

    def apart(one, other):
        parts = zip(one, other, levers, strict=True)
        return np.array([float((mpf(p) - mpf(q)) * lever) for p, q, lever in parts])

    traces = {n: plain_loop(xyz, n, ellipsoid) for n in (1, 2)}
    lon, lat, height = pipeline("cart", ellipsoid).transform(
        *xyz, direction="INVERSE", radians=True
    )
    found = {"pyproj": (lat, lon, height)}
    for n, (*_, lat) in traces.items():
        D, W = np.sqrt(xyz[0] ** 2 + xyz[1] ** 2), np.sqrt(1 - float(e2) * np.square(np.sin(lat)))
        height = D * np.cos(lat) + xyz[2] * np.sin(lat) - float(a) * W
        found[f"manual-{n}"] = lat, np.arctan2(xyz[1], xyz[0]), height
    for method, values in found.items():
        named = dict(zip(("lat", "lon", "height"), values, strict=True))
        found[method] = [float(value) for value in shifted(size, method, named, xyz).values()]

    errors = {method: apart(values, true) for method, values in found.items()}
    delta = apart(found["manual-1"], found["pyproj"])
    return SimpleNamespace(
        xyz=xyz,
        true=true,
        found=found,
        errors=errors,
        delta=delta,
        traces=traces,
        trace_errors={
            n: [float(abs(mpf(value) - B) * levers[0]) for value in trace]
            for n, trace in traces.items()
        },
        arcsecond=float(levers[0]) * ARCSECOND,
        apart=np.linalg.norm(delta),
        manual=max(np.linalg.norm(errors[f"manual-{n}"]) for n in (1, 2)),
        pyproj=np.linalg.norm(errors["pyproj"]),
        flagged=not -1e3 <= H <= 9e3,
    )


def factor(xyz, formula, ellipsoid):
    """The derivative of one iteration at the true B, found numerically."""
    a, e2 = oracle.CONSTANTS[ellipsoid]
    D, Z = mpmath.hypot(*xyz[:2]), mpf(xyz[2])

    def step(B):
        e2_N = e2 * a / mpmath.sqrt(1 - e2 * mpmath.sin(B) ** 2)
        if formula == 1:
            return mpmath.atan2(Z + e2_N * mpmath.sin(B), D)
        return mpmath.atan2(Z, D - e2_N * mpmath.cos(B))

    return float(mpmath.diff(step, oracle.geodetic(xyz, ellipsoid)[0]))


def polar(local1, local2):
    """The inverse problem from north, east and up of both points."""
    line = {"local1": np.array(local1, dtype=float), "local2": np.array(local2, dtype=float)}
    north, east, up = (mpf(q) - mpf(p) for p, q in zip(local1, local2, strict=True))
    line["s"] = float(s := mpmath.norm([north, east, up]))
    for ends, sign in (("12", 1), ("21", -1)):
        line[f"a{ends}"] = float(mpmath.atan2(sign * east, sign * north) % (2 * mpmath.pi))
        line[f"z{ends}"] = float(mpmath.acos(sign * up / s))
    return line


def true_line(origin, p1, p2, ellipsoid="manual"):
    return polar(*(list(oracle.local(origin, point, ellipsoid)) for point in (p1, p2)))


def line_by_pyproj(origin, p1, p2, true, ellipsoid):
    x, y, z = origin.tolist()
    frame = pipeline(f"topocentric +X_0={x} +Y_0={y} +Z_0={z}", ellipsoid)
    swap = [1, 0, 2]  # between east, north, up and north, east, up
    line = polar(*(np.array(frame.transform(*point))[swap] for point in (p1, p2)))
    step = np.array(list(oracle.offset(true["s"], true["a12"], true["z12"])), dtype=float)
    end = frame.transform(*(line["local1"] + step)[swap], direction="INVERSE")
    return line | {"p2": np.array(end)}


def variant(origin, p1, p2, ellipsoid, size):
    """The manual's results are within a few nanometres of mpmath's, so those stand for them."""
    true = true_line(origin, p1, p2, ellipsoid) | {"p2": p2}
    found = {"manual": true, "pyproj": line_by_pyproj(origin, p1, p2, true, ellipsoid)}
    found = {side: shifted(size, side, line, origin + p1) for side, line in found.items()}
    level = true["s"] * np.sin(true["z12"])
    levers = {"a12": level, "a21": level, "z12": true["s"], "z21": true["s"]}

    def lengths(one, other):
        return {name: (one[name] - other[name]) * levers.get(name, 1) for name in true}

    def distance(one, other):
        return max(map(np.linalg.norm, lengths(one, other).values()))

    # The manual's own round trip. Its direct problem adds the offset of `p2` once more.
    step = oracle.offset(*(found["manual"][name] for name in ("s", "a12", "z12")))
    axes = [
        np.array(list(oracle.local(origin, origin + e, ellipsoid)), float) for e in np.eye(3) * 1024
    ]
    wrong = step - (oracle.local(origin, p2, ellipsoid) - oracle.local(origin, p1, ellipsoid))
    closure = np.array(axes) / 1024 @ np.array(list(wrong), float) + found["manual"]["p2"] - p2

    return SimpleNamespace(
        closure=np.linalg.norm(closure),
        ends=(origin, p1, p2),
        true=true,
        found=found,
        levers=levers,
        errors={side: lengths(line, true) for side, line in found.items()},
        delta=lengths(found["manual"], found["pyproj"]),
        apart=distance(found["manual"], found["pyproj"]),
        manual=distance(found["manual"], true),
        pyproj=distance(found["pyproj"], true),
        iterations=len(plain_loop(origin, 1, ellipsoid)) - 1,
    )


def verdict(row, tolerance):
    is_off = (row.manual > tolerance, row.pyproj > tolerance)
    names = {(True, True): "both-off", (True, False): "manual-off", (False, True): "pyproj-off"}
    return names.get(is_off, "agree")


def world(count, ellipsoid):
    """Stations in every octant, one of them too high, and steep lines between them."""
    random = np.random.default_rng(count)
    places = random.uniform([-1.4, -3.1, -400], [1.4, 3.1, 8000], (count, 3))
    places[2, 2] = 30e3
    xyz = np.array([list(oracle.geocentric(*place, ellipsoid)) for place in places], dtype=float)
    stations = pd.DataFrame(xyz.round(3), columns=XYZ)
    stations.insert(0, "station", [f"S{n}" for n in range(count)])
    ends = [random.choice(stations.station, 3, replace=False) for _ in range(count)]
    variants = pd.DataFrame(ends, columns=["origin", "p1", "p2"])
    variants.insert(0, "variant", [f"V{n}" for n in range(count)])
    return stations, variants


RUNS = {
    # name: the number of random stations (0 for the manual's), ellipsoid, offsets, tolerance
    "manual": (0, "manual", 0.0, 1e-5),
    "manual-with-offsets": (0, "manual", 0.01, 0.011),
    "world-with-offsets": (12, "krass", 0.002, 0.0023),
    "network-with-offsets": (44, "manual", 0.03, 0.035),
}
WITH_OFFSETS = list(RUNS)[1:]


@cache
def run(name):
    """A report's files, beside the `stations` and `variants` that they must describe."""
    count, ellipsoid, size, tolerance = RUNS[name]
    points, trios = (table(DATA / f"{kind}.csv") for kind in ("stations", "variants"))
    words = ["--tolerance", tolerance, "--ellipsoid", ellipsoid]
    if count:
        points, trios = world(count, ellipsoid)
        points.to_csv("s.csv", index=False)
        trios.to_csv("v.csv", index=False)
        words += ["--stations", "s.csv", "--variants", "v.csv"]

    xyz = dict(zip(points.station, points[XYZ].to_numpy(), strict=True))
    stations = {name: station(point, ellipsoid, size) for name, point in xyz.items()}
    variants = {}
    for number, *names in trios[["variant", "origin", "p1", "p2"]].to_numpy():
        variants[number] = variant(*(xyz[name] for name in names), ellipsoid, size)
        variants[number].names = names
        variants[number].flagged = any(stations[name].flagged for name in names)
    for row in [*stations.values(), *variants.values()]:
        row.verdict = verdict(row, tolerance)

    figures = {}
    with (
        patch.multiple("crosscheck.judge.panel", **solvers_with_offsets(size)),
        patch("crosscheck.judge.chunks._CHUNK", 7),
        patch("crosscheck.report.figures.errors", lambda found, _: figures.update(of=found)),
    ):
        page = report(*words, code=int(size > 0))
    return SimpleNamespace(
        ellipsoid=ellipsoid,
        size=size,
        tolerance=tolerance,
        stations=stations,
        variants=variants,
        page=page,
        report=figures["of"],
        tables={path.stem: table(path) for path in OUT.glob("*.csv")},
        summary=json.loads(Path(OUT, "summary.json").read_text("utf-8")),
    )
