"""Speed and memory, as ratios measured in one run. Memory figures need Linux or macOS.

Usage: python tests/benchmarks/bench.py [start] [memory] [rows] [given] [compare] [variants]
                                        [baselines] [marking] [sweep]
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import mpmath
import numpy as np
from pyproj import Transformer

from crosscheck.converters.workers import cores, local
from crosscheck.ellipsoid import MANUAL
from crosscheck.output.environment import machine, versions
from crosscheck.solvers.manual import ManualSolver
from crosscheck.sweep.measuring import manual_and_pyproj
from crosscheck.sweep.space import sampling
from crosscheck.sweep.space.plan import Plan

CART = Transformer.from_pipeline("+proj=cart +a=6378137 +es=0.00669438")


def best(*jobs, repeats=5):
    """Each job's least time. The jobs take turns, so that a busy spell hits them alike."""
    times = np.empty((repeats, len(jobs)))
    for repeat, number in np.ndindex(times.shape):
        started = time.perf_counter()
        jobs[number]()
        times[repeat, number] = time.perf_counter() - started
    return times.min(axis=0)


def child(folder, *words):
    """Run Python in a folder; return its seconds and its peak memory in MB."""
    started = time.perf_counter()
    process = subprocess.Popen([sys.executable, *words], cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status and "verify" not in words:
        sys.exit(f"{words} failed")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started, usage.ru_maxrss * unit / 1e6


def show(work, ratio, target, detail):
    print(f"| {work} | {ratio:.3g}× | {target} | {detail} |", flush=True)


def surface(n, seed=0):
    return sampling.points(np.random.default_rng(seed), sampling.BANDS["surface"], n, MANUAL).xyz


def start(folder):
    report, imports = best(
        lambda: child(folder, "-m", "crosscheck", "report"),
        lambda: child(folder, "-c", "import pandas, pyproj, matplotlib.pyplot"),
    )
    detail = f"{report:.2f} s against {imports:.2f} s"
    show("default report, against its imports", report / imports, "≤ 3×", detail)


def plain_loop(points):
    """What one would write first: pyproj, then Newton's method in mpmath, point by point."""
    with mpmath.workprec(113):
        a, e2 = mpmath.mpf(6378137), mpmath.mpf("0.00669438")
        for x, y, z in points.tolist():
            lon, lat, height = CART.transform(x, y, z, radians=True, direction="INVERSE")
            d, true = mpmath.hypot(x, y), mpmath.mpf(lat)
            for _ in range(2):
                cos, sin = mpmath.cos_sin(true)
                w = mpmath.sqrt(1 - e2 * sin * sin)
                h = d * cos + z * sin - a * w
                radius = a * (1 - e2) / w**3 + h
                true -= (d * sin - z * cos - a * e2 * sin * cos / w) / radius
            mpmath.norm([(lat - true) * radius, (lon - mpmath.atan2(y, x)) * d, height - h])


def sweep(_):
    n, many, few = 1_000_000, 10_000_000, 5_000
    xyz, manual = surface(n), ManualSolver()

    def swept(workers, points):
        with local(workers, points) as executor:
            manual_and_pyproj.run(Plan(MANUAL, 1e-6, points), executor, workers)

    seconds = best(
        lambda: [CART.transform(*xyz.T, radians=True, direction="INVERSE") for _ in range(10)],
        lambda: swept(2, many),
        lambda: swept(1, n),
        lambda: manual.latitude(xyz),
        lambda: plain_loop(xyz[:few]),
    )
    proj, two, one, formula, loop = seconds * 1e9 / [many, many, n, n, few]
    detail = f"{two:.0f} ns against {proj:.0f} ns a point"
    show("refereed sweep, 2 workers, against pyproj alone", two / proj, "≤ 6×", detail)
    show("the same with 1 worker", one / proj, "", f"{one:.0f} ns a point")
    detail = f"the loop takes {loop / 1000:.0f} µs a point"
    show("a plain loop of pyproj and mpmath, against the sweep", loop / two, "≥ 60×", detail)
    show(
        "formula 1 to its stop rule, against pyproj",
        formula / proj,
        "",
        f"{formula:.0f} ns a point",
    )


def memory(folder):
    words = ["-m", "crosscheck", "sweep", "--workers", "2", "--points"]
    small, large = (child(folder, *words, n)[1] for n in ("2000000", "20000000"))
    detail = f"{large:.0f} MB against {small:.0f} MB"
    show("peak memory, 20 million points against 2", large / small, "≤ 1.2×, 500 MB", detail)


SCRIPT = """
import pandas, pyproj
table = pandas.read_csv("points.csv")
cart = pyproj.Transformer.from_pipeline("+proj=cart +a=6378137 +es=0.00669438")
table["lon"], table["lat"], table["h"] = cart.transform(
    table.x.values, table.y.values, table.z.values, direction="INVERSE"
)
table.to_csv("out.csv", index=False)
"""
REPORT = "-m", "crosscheck", "report", "--stations", "points.csv"


def write_points(folder, n):
    with (folder / "points.csv").open("w") as file:
        file.write("station,x,y,z\n")
        for start in range(0, n, 1000):  # in pieces: a child's peak counts what its parent held
            for number, (x, y, z) in enumerate(surface(1000, start), start):
                file.write(f"P{number},{x:.4f},{y:.4f},{z:.4f}\n")


def with_a_candidate(folder):
    """On 100 000 stations. Returns the time with traces and without a candidate."""
    write_points(folder, 100_000)
    published = Path(__file__).resolve().parents[1] / "survey" / "published.py"
    named = "--candidate", f"{published}:vermeille -> lat_rad,lon_rad,h,iterations"
    options = [(), named, ("--no-traces",), ("--no-traces", *named)]
    times = best(*(partial(child, folder, *REPORT, *words) for words in options), repeats=3)
    for work, (alone, together) in (("with traces", times[:2]), ("with --no-traces", times[2:])):
        work = f"100 000 stations with one array candidate, against none; {work}"
        show(work, together / alone, "≤ 2×", f"{together:.1f} s against {alone:.1f} s")
    return times[0]


def rows(folder):
    small = with_a_candidate(folder)
    write_points(folder, 1_000_000)
    jobs = ("-c", SCRIPT), (*REPORT, "--no-traces"), REPORT
    turns = [[child(folder, *words) for words in jobs] for _ in range(3)]
    (plain, _), *reports = np.min(turns, axis=0)
    for work, (large, peak), target in (
        ("report on a million stations, with --no-traces", reports[0], "≤ 1.5×, 700 MB"),
        ("the same with traces", reports[1], "≤ 4×"),
    ):
        detail = f"{large:.1f} s against {plain:.1f} s; {peak:.0f} MB"
        show(f"{work}, against a plain script", large / plain, target, detail)
    size = (folder / "reports" / "discrepancies.md").stat().st_size / 1000
    detail = f"{large:.1f} s against {small:.1f} s; Markdown {size:.0f} kB"
    show(
        "a million stations against 100 000, both with traces",
        large / small,
        "≤ 12×, 200 kB",
        detail,
    )


def write_given(folder, n, separator=","):
    """The same points with their B, L and H. Between semicolons, they have decimal commas."""
    with (folder / "given.csv").open("w") as file:
        file.write(separator.join(["station", "x", "y", "z", "lat", "lon", "h"]) + "\n")
        for start in range(0, n, 1000):
            xyz = surface(1000, start).round(4)
            B, L, H = ManualSolver().to_geodetic(xyz)
            rows = np.column_stack([xyz, np.degrees(B), np.degrees(L), H])
            text = "".join(
                "P{} {:.4f} {:.4f} {:.4f} {:.9f} {:.9f} {:.4f}\n".format(number, *row)
                for number, row in enumerate(rows.tolist(), start)
            )
            file.write(text.replace(".", "," if separator == ";" else ".").replace(" ", separator))


def given(folder):
    words = *REPORT[:-1], "given.csv", "--no-traces", "--strict"
    write_points(folder, 1_000_000)
    write_given(folder, 1_000_000)
    (plain, _), (checked, peak) = child(folder, *REPORT, "--no-traces"), child(folder, *words)
    work = "a million stations with given B, L, H, against none; both with --no-traces"
    show(work, checked / plain, "≤ 2×", f"{checked:.1f} s against {plain:.1f} s; {peak:.0f} MB")
    write_given(folder, 2_000_000, ";")
    seconds, peak = child(folder, *words)
    work = "2 million such rows with decimal commas, against that million"
    show(work, seconds / checked, "2 GB", f"{seconds:.1f} s against {checked:.1f} s; {peak:.0f} MB")


COMPARE = """
import sys, time, numpy, pandas, crosscheck
kind, path = sys.argv[1:]
stations = path if kind == "file" else pandas.read_csv(path)
if kind == "array":
    stations = numpy.array(stations[["x", "y", "z"]])
compare, started = crosscheck.compare, time.process_time()
assert compare(stations).holds
open("seconds", "w").write(str(time.process_time() - started))
"""


def compare(folder):
    """The CPU time of the call alone. The peak memory includes the caller's own table."""

    def measured(kind, path):
        _, peak = child(folder, "-c", COMPARE, kind, path)
        return float((folder / "seconds").read_text()), peak

    write_points(folder, 1_000_000)
    write_given(folder, 1_000_000)
    for path, what, kinds, target in (
        ("points.csv", "points", ["array", "DataFrame"], "≤ 1.1×, 700 MB"),
        ("given.csv", "points with given B, L, H", ["DataFrame"], "≤ 1.1×"),
    ):
        in_file, file_peak = measured("file", path)
        for kind in kinds:
            seconds, peak = measured(kind, path)
            detail = (
                f"{seconds:.1f} s against {in_file:.1f} s; {peak:.0f} MB against {file_peak:.0f} MB"
            )
            work = f"`compare` on a million {what}: {kind} against file"
            show(work, seconds / in_file, target, detail)


def write_variants(folder, n):
    with (folder / "lines.csv").open("w") as file:
        file.write("variant,origin,p1,p2\n")
        for number, (a, p, q) in enumerate(np.random.default_rng(0).integers(0, 1000, (n, 3))):
            file.write(f"{number},P{a},P{p},P{q}\n")


def baselines(folder):
    write_points(folder, 1000)
    write_variants(folder, 100_000)
    # pymap3d takes a component under 1 mm for zero, so it would fail at the default tolerance.
    words = *REPORT, "--variants", "lines.csv", "--ellipsoid", "wgs84", "--tolerance", "0.01"
    named = "--candidate", "pymap3d:ecef2aer(x,y,z,lat0,lon0,h0) -> azimuth,elevation,range"
    alone, together = best(
        partial(child, folder, *words), partial(child, folder, *words, *named), repeats=3
    )
    work = "100 000 variants with one array candidate, against none"
    show(work, together / alone, "≤ 2×", f"{together:.1f} s against {alone:.1f} s")


def variants(folder):
    write_points(folder, 1000)
    results = []
    for n in (100_000, 1_000_000):
        write_variants(folder, n)
        results.append(child(folder, *REPORT, "--variants", "lines.csv"))
    (small, _), (large, peak) = results
    detail = f"{large:.1f} s against {small:.1f} s; {peak:.0f} MB"
    show(
        "a million variants on 1 000 origins, against 100 000", large / small, "≤ 12×, 2 GB", detail
    )


def write_class(folder):
    sys.path[:0] = [str(Path(__file__).parents[1] / part) for part in ("", "teaching")]
    import students

    generator = random.Random(0)
    kinds = [students.honest, students.slipping, students.honest, students.miscopying] * 75
    group = [kind(generator) for kind in kinds]
    for name, members in (("one.csv", group[:1]), ("class.csv", group)):
        (folder / name).write_text(students.class_file(members, students.RESULTS), "utf-8")


def marking(folder):
    write_class(folder)
    one, many = best(
        lambda: child(folder, "-m", "crosscheck", "verify", "one.csv"),
        lambda: child(folder, "-m", "crosscheck", "verify", "class.csv"),
    )
    detail = f"{many:.1f} s against {one:.2f} s"
    show("a class of 300, half of them wrong, against one attempt", many / one, "≤ 10×", detail)


if __name__ == "__main__":
    print(machine(), f"{cores()} cores", versions())
    print("\n| work | ratio | target | measured |\n|---|--:|---|---|")
    # Memory first: a child's peak counts what its parent held when it started.
    for job in (start, memory, rows, given, compare, variants, baselines, marking, sweep):
        if job.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                job(Path(scratch))
