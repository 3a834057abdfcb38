"""Every figure on the page and in its two pictures, against `independent`."""

import re
from collections import Counter
from decimal import Context, Decimal
from pathlib import Path

import independent
import mpmath
import numpy as np
import oracle
import pytest
from helpers import close
from independent import ANGLES, ARCSECOND, RUNS, WITH_OFFSETS
from matplotlib.figure import Figure
from pages import cells, degrees, lengths, paragraph, section, shows

from crosscheck import Ellipsoid
from crosscheck.judge import line_rounding, rounding
from crosscheck.judge.panel import Panel
from crosscheck.report import calculator, proved
from crosscheck.report.figures import convergence as draw_convergence
from crosscheck.report.figures import errors as draw_errors

SYMBOLS = dict(zip(ANGLES, ["A₁₂", "A₂₁", "z₁₂", "z₂₁"], strict=True))


@pytest.fixture(params=WITH_OFFSETS)
def run(request):
    return independent.run(request.param)


@pytest.fixture(params=["manual", "world-with-offsets"])
def short_run(request):
    return independent.run(request.param)


def kinds(run):
    return {"station": run.stations, "variant": run.variants}


def peak(rows, value):
    """The row with the largest value, and that value; if it is flagged, also the next one."""
    name = max(rows, key=lambda name: abs(value(rows[name])))
    sizes = [abs(value(rows[name]))]
    if rows[name].flagged:
        sizes.append(max(abs(value(row)) for row in rows.values() if not row.flagged))
    return name, sizes


def span(counts):
    low, high = min(counts), max(counts)
    return str(low) if low == high else f"{low} {'or' if high == low + 1 else 'to'} {high}"


def shown_rows(rows):
    """All of a short list; or five for each side."""
    if len(rows) <= 40:
        return list(rows)
    worst = [
        sorted(rows, key=lambda n: -getattr(rows[n], side))[:5] for side in ("manual", "pyproj")
    ]
    return list(dict.fromkeys(worst[0] + worst[1]))


def open_and_folded(run, kind):
    """Each part of a section that has the rows' tables, with the names that it must show."""
    rows, text = kinds(run)[kind], section(run.page, f"{kind.title()}s")
    yield text, shown_rows(rows)
    if len(rows) > 40:
        yield text.partition(f"<summary>All {len(rows)} {kind}s")[2], list(rows)


def iterations_of(station, formula):
    """For 1 mm, for 0.0001″, until B repeats to 0.0001″, and until it repeats in doubles."""
    trace, errors = station.traces[formula], station.trace_errors[formula]
    steps = range(len(trace))
    seconds = [round(B / ARCSECOND, 4) for B in trace]
    return (
        next(i for i in steps if max(errors[i:]) <= 1e-3),
        next(i for i in steps if max(errors[i:]) <= 1e-4 * station.arcsecond),
        next(i for i in steps[1:] if seconds[i] == seconds[i - 1]),
        steps[-1],
    )


def as_a_student_counts(station):
    return " / ".join(str(iterations_of(station, formula)[2]) for formula in (1, 2))


# The first screen


def test_the_verdict(run):
    assert "**The check fails: the manual exceeds the tolerance and pyproj is beyond" in run.page
    text = paragraph(run.page, "The manual is not within")
    B, L, H = (
        max(abs(row.errors[f"manual-{n}"][i]) for row in run.stations.values() for n in (1, 2))
        for i in range(3)
    )
    shows(text, [run.tolerance, B, L, H], [6, 2, 2, 2])
    assert re.search(r"in B and .* in L\. That of our H", text)
    off = {
        kind: f"{count} of {len(rows)}"
        for kind, rows in kinds(run).items()
        if (count := sum(row.manual > run.tolerance for row in rows.values()))
    }
    assert {kind: n for n, kind in re.findall(r"(\d+ of \d+) (\w+)s", text)} == off


def test_the_manuals_own_errors_without_offsets():
    run = independent.run("manual")
    errors = [row.errors[f"manual-{n}"] for row in run.stations.values() for n in (1, 2)]
    tolerance, B, L, H = lengths(paragraph(run.page, "The manual is within"))
    close([B, L, H] / np.abs(errors).max(axis=0), 1, atol=0.05)
    close(tolerance, 1e-5, atol=1e-15)


def test_the_overview(run):
    overview = cells(run.page, f"{len(run.stations)} stations")
    for place, (kind, rows) in enumerate(kinds(run).items(), 1):
        column = [row[place] for row in overview]
        for cell, value in zip(column[:3], ("apart", "manual", "pyproj"), strict=True):
            name, sizes = peak(rows, lambda row, value=value: getattr(row, value))
            shows(cell, sizes)
            assert re.search(rf" at {kind} {name}\b", cell)
        origins = rows if kind == "station" else [line.names[0] for line in rows.values()]
        counts = [iterations_of(run.stations[name], n) for name in origins for n in (1, 2)]
        mm, _, digits, doubles = map(span, zip(*counts, strict=True))
        assert column[3:] == [mm, digits, doubles]
    (flagged,) = (name for name, row in run.stations.items() if row.flagged)
    has_brackets = "(" in "".join(map("".join, overview))
    assert (f"in brackets leaves out station {flagged}." in run.page) == has_brackets


def test_the_findings_name_the_rows_at_which_each_side_is_off(run):
    """The offsets are far larger than pyproj's expected error."""
    for side, lead in (
        ("manual", "The manual fails"),
        ("pyproj", "pyproj is beyond its expected error"),
    ):
        places = re.search(rf"\*\*{lead}\*\* at (.*?)\.", run.page)[1]
        for kind, rows in kinds(run).items():
            off = [name for name, row in rows.items() if getattr(row, side) > run.tolerance]
            listed = re.search(f"{kind}s? (.*?)(?: and (\\d+) more)?(?: and at|$)", places)
            names = re.split(", | and ", listed[1]) if listed else []
            assert names == off[: len(names)]
            assert len(names) + int((listed and listed[2]) or 0) == len(off)


def test_what_the_stop_rule_costs_a_student(short_run):
    text = re.search("For a student.*", short_run.page)[0]
    for formula, clause in enumerate(text.split("; "), 1):
        stops = [(s, iterations_of(s, formula)[2]) for s in short_run.stations.values()]
        assert f"formula {formula} needs {span([stop for _, stop in stops])} iterations" in clause
        shows(clause, [max(station.trace_errors[formula][stop] for station, stop in stops)])


def test_the_manuals_own_exercise(short_run):
    text = paragraph(short_run.page, "**The manual's own exercise**")
    if short_run.size:
        shows(text, peak(short_run.variants, lambda line: line.closure)[1])
    else:  # whether it is exact depends on the maths library
        assert text.endswith("exactly.") or max(lengths(text)) < 2e-9


def test_what_was_compared(run):
    def largest(rows, *names):
        return peak(rows, lambda row: max(np.linalg.norm(row.delta[name]) for name in names))[1]

    expected = {
        "1. B and L": largest(run.stations, 0) + largest(run.stations, 1),
        "2 and 3": largest(run.variants, "local1", "local2"),
        "inverse": largest(run.variants, "s", *ANGLES),
        "direct": largest(run.variants, "p2"),
        "H,": largest(run.stations, 2),
    }
    for row, (step, sizes) in zip(cells(run.page, "pyproj's side"), expected.items(), strict=True):
        assert row[0].startswith(step)
        shows(row[3], sizes)


# The tables of stations and variants


def test_the_tables_of_stations(run):
    for text, names in open_and_folded(run, "station"):
        values, differences = cells(text, "H, m"), cells(text, "Δ north")
        assert [row[0] for row in values] == [row[0] for row in differences] == names
        for (name, B, L, H, in_doubles), row in zip(values, differences, strict=True):
            station = run.stations[name]
            found = station.found["manual-1"]
            close([degrees(B), degrees(L)], np.degrees(found[:2]), atol=0.51e-5 / 3600)
            close(float(H), found[2], atol=0.51e-3)
            assert any(row[8:]) == station.flagged
            shows(" ".join(row[1:6]), [*station.delta, station.manual, station.pyproj])
            counts = [
                f"{len(trace) - 1}{'' if trace[-1] == trace[-2] else ' (cycle)'}"
                for trace in station.traces.values()
            ]
            assert in_doubles == " / ".join(counts)
            assert row[6:8] == [as_a_student_counts(station), station.verdict]


def test_the_tables_of_variants(run):
    for text, names in open_and_folded(run, "variant"):
        values, differences = cells(text, "s, m"), cells(text, "Δs")
        assert [row[0] for row in values] == [row[0] for row in differences] == names
        for (name, *ends, s, a12, a21, z12, z21), row in zip(values, differences, strict=True):
            line = run.variants[name]
            found, delta = line.found["manual"], line.delta
            assert ends == line.names
            close(float(s), found["s"], atol=0.51e-3)
            angles = [degrees(angle) for angle in (a12, a21, z12, z21)]
            close(angles, np.degrees([found[angle] for angle in ANGLES]), atol=0.51e-5 / 3600)
            larger = [max(delta[f"{way}12"], delta[f"{way}21"], key=abs) for way in "az"]
            local = max(np.linalg.norm(delta[end]) for end in ("local1", "local2"))
            sizes = [delta["s"], *larger, local, np.linalg.norm(delta["p2"])]
            shows(" ".join(row[1:8]), [*sizes, line.manual, line.pyproj])
            assert row[8:] == [as_a_student_counts(run.stations[ends[0]]), line.verdict]


def values_by_symbol(found):
    """In degrees and metres, in the order of the folded block, and then X′Y′Z′."""
    if not isinstance(found, dict):
        return {"B": mpmath.degrees(found[0]), "L": mpmath.degrees(found[1]), "H": found[2]}
    values = {"s": found["s"], **{SYMBOLS[angle]: np.degrees(found[angle]) for angle in ANGLES}}
    for mark, name in (("₂", "p2"), ("′₁", "local1"), ("′₂", "local2")):
        values |= {axis + mark: value for axis, value in zip("XYZ", found[name], strict=True)}
    return values


@pytest.mark.parametrize("kind", ["station", "variant"])
def test_both_sides_own_values(run, kind):
    block = section(run.page, f"{kind.title()}s").partition("pyproj below:")[2]
    rows, manual = cells(block, kind), "manual-1" if kind == "station" else "manual"
    assert [row[0] for row in rows] == shown_rows(kinds(run)[kind])
    for name, *pairs in rows:
        for place, side in enumerate((manual, "pyproj")):
            expected = values_by_symbol(kinds(run)[kind][name].found[side])
            assert len(pairs) == min(8, len(expected))
            for pair, (symbol, value) in zip(pairs, expected.items(), strict=False):
                decimals, atol = (13, 3e-12) if symbol[0] in "BLAz" else (8, 2e-8)
                number = pair.split("<br>")[place]
                close(float(number), float(value), atol=atol)
                assert len(number.partition(".")[2]) == decimals


def errors_by_symbol(row, side):
    """In metres."""
    errors = row.errors[side]
    if not isinstance(errors, dict):
        return dict(zip("BLH", abs(errors), strict=True))
    in_metres = errors | {angle: np.radians(errors[angle]) for angle in ANGLES}
    return {symbol: abs(value) for symbol, value in values_by_symbol(in_metres).items()}


@pytest.mark.parametrize("kind", ["station", "variant"])
def test_the_values_that_differ_are_the_three_worst_with_two_digits_of_the_error(run, kind):
    rows, text = kinds(run)[kind], section(run.page, f"{kind.title()}s")
    off = {name: rows[name] for name in shown_rows(rows) if rows[name].verdict != "agree"}
    worst = [sorted(off, key=lambda n: -getattr(off[n], side))[:5] for side in ("manual", "pyproj")]
    shown = cells(text, "referee")
    names = [name for name in rows if name in worst[0] + worst[1]]
    assert list(dict.fromkeys(row[0] for row in shown)) == names
    disagreeing = sum(row.verdict != "agree" for row in rows.values())
    note = re.findall(r"\(for (\d+) of (\d+)", text)
    assert note == ([(str(len(names)), str(disagreeing))] if len(names) < disagreeing else [])

    for name in names:
        row, manual = rows[name], "manual"
        if kind == "station":
            first, second = (np.linalg.norm(row.errors[f"manual-{n}"]) for n in (1, 2))
            manual = "manual-2" if second > max(first, run.tolerance) else "manual-1"
        errors = [errors_by_symbol(row, side) for side in (manual, "pyproj")]
        large = {s: [e[s] for e in errors if e[s] > run.tolerance / 2] for s in errors[0]}
        symbols = sorted(filter(large.get, large), key=lambda s: -max(large[s]))[:3]
        own = {cell[1].replace(",", " ").split()[0]: cell for cell in shown if cell[0] == name}
        assert own.keys() == set(symbols)
        sides = [values_by_symbol(v) for v in (row.found[manual], row.found["pyproj"], row.true)]
        for symbol, (_, label, *numbers) in own.items():
            assert ("formula 2" in label) == (manual == "manual-2" and symbol != "L")
            digit = 10.0 ** Decimal(numbers[0]).as_tuple().exponent
            expected = [float(side[symbol]) for side in sides]
            close([float(n) for n in numbers], expected, atol=0.51 * digit)
            apart = [
                abs(expected[i] - expected[2]) for i in (0, 1) if errors[i][symbol] in large[symbol]
            ]
            assert 9.9 <= min(apart) / digit < 100.1


@pytest.mark.parametrize("kind", ["station", "variant"])
def test_the_spread_of_a_long_list(kind):
    run = independent.run("network-with-offsets")
    rows, text = kinds(run)[kind].values(), section(run.page, f"{kind.title()}s")
    counts = {verdict: int(n) for n, verdict in re.findall(r"(\d+) `([a-z-]+)`", text)}
    assert (counts, f"44 {kind}s:" in text) == (Counter(row.verdict for row in rows), True)
    for row, column in zip(cells(text, "median"), ("apart", "manual", "pyproj"), strict=True):
        ordered = sorted(getattr(each, column) for each in rows)
        shows(" ".join(row[1:]), [ordered[place] for place in (22, 41, 43, 43)])


# The iterations


@pytest.mark.parametrize("name", RUNS)
def test_the_table_of_iterations(name):
    run = independent.run(name)
    for formula, row in enumerate(cells(run.page, "error under 1 mm"), 1):
        expected = list(
            map(span, zip(*(iterations_of(s, formula) for s in run.stations.values()), strict=True))
        )
        if any(s.traces[formula][-1] != s.traces[formula][-2] for s in run.stations.values()):
            expected[-1] = "not always"
        assert row[:5] == [f"formula {formula}", *expected]
        factors = [independent.factor(s.xyz, formula, run.ellipsoid) for s in run.stations.values()]
        close(list(map(float, row[5].split(" to "))), [min(factors), max(factors)], atol=0.51e-4)


def test_the_proved_number_of_iterations_is_what_the_worst_latitude_needs(short_run):
    def needed(stations):
        heights = [station.true[2] for station in stations]
        most = 0
        for height in (min(heights), max(heights)):
            for B in np.radians([20, 30, 45, 60, 70]):
                xyz = np.array(list(oracle.geocentric(B, 0, height, short_run.ellipsoid)), float)
                for errors in independent.station(xyz, short_run.ellipsoid).trace_errors.values():
                    most = max(most, next(i for i, error in enumerate(errors) if error <= 1e-3))
        return str(most)

    stations = short_run.stations.values()
    text = paragraph(short_run.page, "**Proved bounds.**")
    assert re.findall(r"after (\d+)", text) == [
        needed(stations),
        needed([station for station in stations if not station.flagged]),
    ]
    assert re.findall(r"the (\d+) (?:stations|variants)", text) == [str(len(stations))] * 2


def test_the_proved_bounds_are_the_theorems_for_this_input_rounded_up(short_run):
    """`tests/judge` tests the theorems. Here mpmath gives their arguments."""
    ellipsoid = Ellipsoid.parse(short_run.ellipsoid)
    heights = [float(station.true[2]) for station in short_run.stations.values()]
    sizes = [
        [*np.linalg.norm([A, p1 - A, p2 - A, p2 - p1], axis=1), line.levers["a12"]]
        for line in short_run.variants.values()
        for A, p1, p2 in [line.ends]
    ]
    bounds = [
        rounding.bound(ellipsoid, min(heights), max(heights), k=4).distance,
        line_rounding.bound(ellipsoid, line_rounding.Sizes(*np.transpose(sizes)), 4).distance.max(),
    ]
    text = paragraph(short_run.page, "**Proved bounds.**")
    up = Context(2, "ROUND_CEILING")
    close(lengths(text), [1e-3, *(float(up.create_decimal(float(b))) for b in bounds)], atol=1e-15)
    assert "at most 4 units" in text


def test_the_cycles_near_the_stations(short_run):
    xyz = np.array([station.xyz for station in short_run.stations.values()])
    steps = range(1, 15_000 // len(xyz) + 1)
    X, Y, Z = np.concatenate([xyz + step * 1e-3 for step in steps]).T
    D, (a, e2) = np.sqrt(X * X + Y * Y), map(float, oracle.CONSTANTS[short_run.ellipsoid])
    expected = []
    for formula in (1, 2):
        B = np.arctan2(Z, D * (1 - e2))
        for _ in range(15):
            previous, B = B, independent.next_latitude(B, D, Z, formula, a, e2)
        if cycles := np.count_nonzero(previous != B):
            expected.append((str(formula), str(cycles)))
    text = paragraph(short_run.page, "**The stop rule.**")
    assert re.findall(r"Formula (\d) cycles at [^.]*?(\d+) of 15 000 points", text) == expected


@pytest.mark.parametrize("highest", [0, 1e9])
def test_the_threshold_and_its_digits_at_any_depth(highest):
    """By the formulas of "A stop rule that is always met", with u = 5 · 10⁻ᵈ for d digits."""
    panel = Panel(Ellipsoid.parse("manual"), 1e-6)
    stations = independent.run("manual").report.stations.table[:1]
    a, e2 = map(float, oracle.CONSTANTS["manual"])
    R = a / np.sqrt(1 - e2) + highest
    for lowest in [*np.linspace(-6.226e6, -6.17e6, 150), *np.linspace(-6.1e6, 0, 40)]:
        q = e2 * a / (1 - e2) / (lowest + a * np.sqrt(1 - e2) - e2 * a / np.sqrt(1 - e2))
        delta = 1.001 * (11 + (16.5 + 9.5 * e2 / (1 - e2)) * q) / (1 - q)
        greatest = (1e-3 / R - delta * 2.0**-53) * (1 - q) / q / 1.001 / ARCSECOND
        seconds = float(Context(1, "ROUND_FLOOR").create_decimal(greatest))
        epsilon, digits = seconds * ARCSECOND, 1
        while (u := 5 * 10.0**-digits) and (
            R * (1.001 * q * epsilon / (1 - q) + delta * u) > 1e-3 or epsilon <= 2 * delta * u
        ):
            digits += 1
        found = proved._threshold(stations, lowest, highest, panel)
        assert (found.seconds, found.digits) == (seconds, digits if digits < 16 else 17)


def on_a_calculator(xyz, ellipsoid, seconds):
    """Formula 1 in decimal arithmetic with 10 digits, in degrees."""
    ten = Context(10)

    def function(name, *value):
        return ten.create_decimal(mpmath.nstr(name(*(mpmath.mpf(str(v)) for v in value)), 30))

    def arctg(y, x):
        return function(lambda t: mpmath.degrees(mpmath.atan(t)), ten.divide(y, x))

    X, Y, Z, a, e2 = (ten.create_decimal(float(v)) for v in (*xyz, *oracle.CONSTANTS[ellipsoid]))
    D = ten.sqrt(ten.add(ten.multiply(X, X), ten.multiply(Y, Y)))
    B, change = arctg(Z, ten.multiply(D, ten.subtract(1, e2))), 1
    while change >= seconds / 3600:
        sin = function(lambda B: mpmath.sin(mpmath.radians(B)), B)
        N = ten.divide(a, ten.sqrt(ten.subtract(1, ten.multiply(e2, ten.multiply(sin, sin)))))
        previous, B = B, arctg(ten.add(Z, ten.multiply(ten.multiply(e2, N), sin)), D)
        change = abs(B - previous)
    return mpmath.radians(mpmath.mpf(str(B)))


@pytest.mark.parametrize("seconds", [1e-4, 0.004, 100])
def test_the_calculator_gets_the_digits_of_decimal_arithmetic(short_run, seconds):
    for station in short_run.stations.values():
        found = calculator._latitude(
            station.xyz, seconds / 3600, Ellipsoid.parse(short_run.ellipsoid)
        )
        expected = on_a_calculator(station.xyz, short_run.ellipsoid, seconds)
        close(found, float(mpmath.degrees(expected)), atol=1e-13)


def test_the_threshold_its_digits_and_the_calculator(short_run):
    """0.004″ and 13 digits are derived in `docs/proofs.md`."""
    text, stations = paragraph(short_run.page, "**The stop rule.**"), short_run.stations.values()
    misses = sum(
        abs(on_a_calculator(s.xyz, short_run.ellipsoid, 0.004) - s.true[0])
        * s.arcsecond
        / ARCSECOND
        > 1e-3
        for s in stations
    )
    assert re.search(r"less than 0.004″.*within 1 mm.* 13 significant digits", text)
    expected = [(str(misses), str(len(stations)))] if misses else []
    assert re.findall(r"10 digits.*over 1 mm at (\d+) of (\d+)", text) == expected


# The later sections


@pytest.mark.parametrize("name", WITH_OFFSETS[:2])
def test_the_raised_stations(name):
    run = independent.run(name)
    for row, height in zip(cells(run.page, "in H alone"), (400e3, 20_200e3), strict=True):
        places = [
            oracle.geocentric(*s.true[:2], height, run.ellipsoid) for s in run.stations.values()
        ]
        raised = [
            independent.station(np.array(list(place), float), run.ellipsoid, run.size)
            for place in places
        ]
        largest = np.max([[s.manual, s.pyproj, abs(s.errors["pyproj"][2])] for s in raised], axis=0)
        shows(" ".join(row[:4]), [height, *largest], [3, 2, 2, 2])
        # The last bit of a raised point is not modelled, and may change a count by one.
        counts = [len(trace) - 1 for s in raised for trace in s.traces.values()]
        shown = [int(n) for n in re.findall(r"\d+", row[4])]
        close([shown[0], shown[-1]], [min(counts), max(counts)], atol=1)


def test_the_principal_value_of_arctg(short_run):
    def where(rows, test):
        return [name for name, row in rows.items() if test(row)]

    lines, off, negative = short_run.variants, {}, {}
    off["L"] = where(short_run.stations, lambda station: station.xyz[0] < 0)
    for angle, symbol in SYMBOLS.items():
        off[symbol] = where(lines, lambda line, angle=angle: np.cos(line.true[angle]) < 0)
        negative[symbol] = where(lines, lambda line, angle=angle: line.true[angle] > 1.5 * np.pi)
    halves = paragraph(short_run.page, "**The principal value").split("It is negative")
    for half, expected in zip(halves, (off, negative), strict=True):
        found = re.findall(r"for (\S+) (?:in variant|at station)s? ([^;.]*)", half)
        assert {symbol: re.split(", | and ", names) for symbol, names in found} == {
            symbol: names for symbol, names in expected.items() if names
        }
    counts = re.findall(r"(\S+) in (\d+) of (\d+)", section(short_run.page, "Findings"))
    expected = [(s, str(len(names)), str(len(lines))) for s, names in off.items() if names]
    assert sorted(counts) == (sorted(expected) if "POLV" in short_run.stations else [])


def test_the_direct_problem_with_rounded_values(short_run):
    def miss(line, step, seconds):
        true = [line.true[name] for name in ("s", "a12", "z12")]
        steps = [step, seconds * ARCSECOND, seconds * ARCSECOND]
        rounded = [round(value / unit) * unit for value, unit in zip(true, steps, strict=True)]
        return oracle.distance(oracle.offset(*rounded), oracle.offset(*true))

    def worst(step, seconds):
        return peak(short_run.variants, lambda line: miss(line, step, seconds))

    seconds = [1.0]
    while worst(1e-3, seconds[-1])[1][0] > 1e-3:
        seconds.append(seconds[-1] / 10)
    expected = [(1e-3, each) for each in seconds[:-1]] + [(1e-2, seconds[-1]), (1e-3, seconds[-1])]
    rows = cells(short_run.page, "s rounded to")
    for row, (step, each) in zip(rows, expected, strict=True):
        name, sizes = worst(step, each)
        shows(f"{row[0]} {row[2]}", [step, *sizes])
        close(float(row[1][:-1]), each, atol=1e-15)
        assert re.search(rf"\(variant {name}\b", row[2])
    advice = f"s to 1 mm and the angles to {rows[-1][1]}"
    assert (advice in section(short_run.page, "Findings")) == ("POLV" in short_run.stations)


def test_the_angles_in_the_horizon_of_the_lines_own_end(short_run):
    def change(line, angle):
        _, p1, p2 = line.ends
        own = independent.true_line(p1 if angle[1] == "1" else p2, p1, p2, short_run.ellipsoid)
        return (np.degrees(own[angle] - line.true[angle]) + 180) % 360 - 180

    text = paragraph(short_run.page, "**All four angles")
    for angle, symbol in SYMBOLS.items():
        name, sizes = peak(short_run.variants, lambda line, angle=angle: change(line, angle))
        clause = re.search(rf"{symbol} by up to ([^)]*\(variant {name}\b[^)]*)", text)[1]
        assert re.findall(r"([\d.]+)°", clause) == [f"{size:.3g}" for size in sizes]


def test_the_shifts_on_the_standard_ellipsoids(short_run):
    text = re.search("B would differ.*", short_run.page)[0]
    for half, place in zip(text.split("H would"), (0, 2), strict=True):
        for clause, name in zip(half.split("WGS 84"), ("wgs84", "grs80"), strict=True):
            shifts = [
                abs(oracle.geodetic(s.xyz, name)[place] - s.true[place])
                * (s.arcsecond / ARCSECOND if place == 0 else 1)
                for s in short_run.stations.values()
            ]
            shows(clause.partition("(")[0], [float(max(shifts))])


def test_the_heights_of_the_audit(short_run):
    heights = [float(station.true[2]) for station in short_run.stations.values()]
    text = paragraph(short_run.page, "Heights range")
    shows(text, [min(heights), max(heights), -1e3, 9e3], 3)
    assert f"Flagged: 1 of {len(heights)} stations" in text


def test_the_misprint_and_its_correction():
    run = independent.run("manual-with-offsets")
    xyz = {name: station.xyz for name, station in run.stations.items()}
    printed, mikl = xyz["POLV"], xyz["MIKL"]
    finding = re.search(r"\*\*POLV is implausible.*", run.page)[0]
    height = float(run.stations["POLV"].true[2])
    shows(finding, [height, printed[1] - mikl[1], np.linalg.norm(printed - mikl)], [8, 2, 3])
    assert re.search(f"{height:.3f} m.* Y of MIKL.* variants 7 and 10.* Y is a misprint", finding)

    xyz["POLV"] = np.array([printed[0], 2348463.989, printed[2]])  # as in ITRF2008
    height = float(oracle.geodetic(xyz["POLV"])[2])
    erratum = paragraph(run.page, "**Erratum, not applied.**")
    assert re.search(f"Y of POLV.* 2308676.003 .* 2348463.989.* H = {height:.3f} m", erratum)
    changes = []
    for name in ("7", "10"):
        before = run.variants[name]
        after = independent.true_line(*(xyz[end] for end in before.names))
        s, A, z = (after[value] - before.true[value] for value in ("s", "a12", "z12"))
        changes.append((f"{s:z.3f}", f"{np.degrees(A):.3g}", f"{np.degrees(z):.3g}", name))
    pattern = r"s by (\S+) m, A₁₂ by (\S+)° and z₁₂ by (\S+)° in variant (\d+)"
    assert re.findall(pattern, run.page) == changes


# The pictures


def curves(monkeypatch, draw, run):
    """For each panel: its title, its tick labels, and the heights of its curves by their labels."""
    panels = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: panels.extend(figure.axes))
    draw(run.report, Path("figure.png"))
    return [
        (
            axes.get_title("left"),
            [label.get_text() for label in axes.get_xticklabels()],
            {line.get_label(): line.get_ydata() for line in axes.lines},
        )
        for axes in panels
    ]


def test_the_picture_of_errors(monkeypatch, run):
    panels = iter(curves(monkeypatch, draw_errors, run))
    for kind, rows in kinds(run).items():
        if len(rows) > 40:
            title, _, lines = next(panels)
            assert title == f"All 44 {kind}s"
            for side, curve in zip(("manual", "pyproj"), lines.values(), strict=False):
                ordered = sorted(getattr(row, side) for row in rows.values())
                close(curve[::100], [ordered[i] for i in (0, 11, 22, 33, 43)], atol=1e-8)
        title, names, lines = next(panels)
        assert (kind in title, names) == (True, shown_rows(rows))
        for side in ("manual", "pyproj"):
            (label,) = (label for label in lines if label.startswith(side))
            close(lines.pop(label), [getattr(rows[name], side) for name in names], atol=1e-8)
        close(list(lines.values()), run.tolerance, atol=0)


def test_the_picture_of_convergence(monkeypatch, short_run):
    stations = short_run.stations.values()
    for formula, (title, _, lines) in enumerate(
        curves(monkeypatch, draw_convergence, short_run), 1
    ):
        traces = [station.trace_errors[formula] for station in stations]
        longest = max(map(len, traces))
        held = np.array([trace + trace[-1:] * (longest - len(trace)) for trace in traces])
        expected = {
            f"maximum over {len(traces)} stations": held.max(axis=0),
            "the same without flagged stations": held[[not s.flagged for s in stations]].max(
                axis=0
            ),
            "median": np.median(held, axis=0),
            "1 mm": np.array([1e-3, 1e-3]),
        }
        assert (title, list(lines)) == (f"Formula {formula}", list(expected))
        for label, heights in expected.items():
            close(lines[label] / heights.clip(1e-11), 1, atol=1e-6)
