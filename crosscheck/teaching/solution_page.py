"""A worked solution, and the answer key, in Markdown."""

import math
from collections.abc import Iterable, Iterator, Sequence

from crosscheck.output import units
from crosscheck.output.markdown import document, table, text
from crosscheck.teaching.language import Language, symbol
from crosscheck.teaching.quantities import ANGLES, LOCAL, P2_XYZ, POLAR
from crosscheck.teaching.worked import Trace, Worked

_ROLES = ("A", "P₁", "P₂")
# 1″ is about 5·10⁻⁶ rad. With this many more decimals, G keeps every digit of the angles.
_MORE_DECIMALS_IN_G = 7
_FORMULAS = (
    "Bᵢ = arctg((Z_A + e²·Nᵢ₋₁·sin Bᵢ₋₁) / D)",
    "Bᵢ = arctg(Z_A / (D − e²·Nᵢ₋₁·cos Bᵢ₋₁))",
)
_ELEMENT_FORMULAS = {
    "g₁₁": "−sin B_A·cos L_A",
    "g₁₂": "−sin L_A",
    "g₁₃": "cos B_A·cos L_A",
    "g₂₁": "−sin B_A·sin L_A",
    "g₂₂": "cos L_A",
    "g₂₃": "cos B_A·sin L_A",
    "g₃₁": "cos B_A",
    "g₃₂": "0",
    "g₃₃": "sin B_A",
}


def solution_page(worked: Worked, variant: str, say: Language) -> str:
    """Every step of one problem. `variant` is empty for a problem of the user's own."""
    title = say("title-variant", name=text(variant)) if variant else say("title-problem")
    blocks = [f"# {title}", *_notes([worked], say), *_given(worked, say)]
    steps_1_and_2 = [*_origin(worked, say), *_matrix(worked, say)]
    if worked.chord is None:
        blocks += [f"## {say('direct')}", *steps_1_and_2]
    else:
        blocks += [f"## {say('inverse')}", *steps_1_and_2, *_inverse(worked, say)]
        blocks += [f"## {say('direct')}", say("same-steps")]
    return document(*blocks, *_direct(worked, say), *_pyproj(worked, say))


def key_page(solved: Sequence[tuple[str, Worked]], say: Language) -> str:
    """The answers to every variant: a table for each step."""
    flagged = [text(name) for name, worked in solved if worked.flagged_stations]
    return document(
        f"# {say('title-key')}",
        _constants(solved[0][1], say),
        *_notes([worked for _, worked in solved], say),
        say("doubt-variants", names=", ".join(flagged)) if flagged else "",
        *_key_table(solved, say, "key-origin", ("B", "L"), with_stations=True),
        *_key_table(solved, say, "step-local", LOCAL),
        *_key_table(solved, say, "inverse", POLAR),
        *_key_table(solved, say, "direct", P2_XYZ),
    )


def _key_table(
    solved: Sequence[tuple[str, Worked]],
    say: Language,
    title: str,
    quantities: Sequence[str],
    with_stations: bool = False,
) -> Iterator[str]:
    """A title, and a table with a row for each variant."""
    labels = [say("variant"), *_ROLES] if with_stations else [say("variant")]
    rows = []
    for variant, worked in solved:
        names = [variant, *worked.names] if with_stations else [variant]
        values = [say.value(q, worked.values[q], worked.decimals) for q in quantities]
        rows.append([*map(text, names), *values])
    yield f"## {say(title)}"
    yield table([*labels, *map(say.heading, quantities)], rows, left=len(labels))


def _notes(solved: Sequence[Worked], say: Language) -> list[str]:
    """On flagged and corrected stations, each said once."""
    notes = [note for worked in solved for note in say.flagged_stations(worked.flagged_stations)]
    notes += [say("corrected", name=text(name)) for worked in solved for name in worked.corrected]
    return list(dict.fromkeys(notes))


def _constants(worked: Worked, say: Language) -> str:
    a, e2 = worked.ellipsoid.a, float(worked.ellipsoid.e2)
    return say("constants", a=say.number(f"{a:.15g}"), e2=say.number(f"{e2:.15g}"))


def _code(*lines: str) -> str:
    return "\n".join(f"    {line}" for line in lines)


def _vectors(
    say: Language, axes: Sequence[str], rows: Sequence[tuple[str, Iterable[float]]]
) -> str:
    """A table with a named row for each point."""
    return table(
        ["", *map(say.heading, axes)],
        ([name, *map(say.value, axes, values)] for name, values in rows),
    )


def _given(worked: Worked, say: Language) -> Iterator[str]:
    yield f"## {say('given')}"
    yield table(
        ["", say("station"), *map(say.heading, "XYZ")],
        (
            [role, text(name), *(say.fixed(c, worked.coordinate_decimals) for c in xyz)]
            for role, name, xyz in zip(_ROLES, worked.names, worked.points, strict=False)
        ),
        left=2,
    )
    yield _constants(worked, say)


def _origin(worked: Worked, say: Language) -> Iterator[str]:
    """Step 1, by both of the manual's formulas."""
    yield f"### 1. {say('step-origin')}"
    yield _code(
        f"D = √(X_A² + Y_A²) = {say.fixed(worked.D)} {say('m')}",
        f"B₀ = arctg(Z_A / (D·(1 − e²))) = {say.dms(worked.traces[0].lat[0], worked.decimals)}",
        "Nᵢ₋₁ = a / √(1 − e²·sin² Bᵢ₋₁)",
    )
    for number, (formula, trace) in enumerate(zip(_FORMULAS, worked.traces, strict=True), 1):
        yield f"{say('formula', number=number)}: {formula}"
        yield from _trace(trace, worked.decimals, say)
    yield _code(
        f"B_A = {say.value('B', worked.values['B'], worked.decimals)}", "L_A = arctg(Y_A / X_A)"
    )
    yield _quadrants(worked, {"L": (worked.points[0, 1], worked.points[0, 0])}, say)


def _trace(trace: Trace, decimals: int, say: Language) -> Iterator[str]:
    """A row for each approximation, and why they stop."""
    steps = zip(trace.normal, trace.lat[1:], trace.change, strict=False)
    yield table(
        ["i", say.heading("Nᵢ₋₁"), "Bᵢ", "Bᵢ − Bᵢ₋₁"],
        (
            [i, say.fixed(normal), say.dms(lat, decimals), say.number(units.angle(change))]
            for i, (normal, lat, change) in enumerate(steps, 1)
        ),
    )
    yield say(f"stop-{trace.stop.name.lower()}", i=len(trace.change))


def _quadrants(worked: Worked, signs: dict[str, tuple[float, float]], say: Language) -> str:
    """`signs` has each arctg's numerator and denominator."""

    def row(quantity: str, terms: tuple[float, float]) -> list[str]:
        value, literal = worked.values[quantity], worked.literal[quantity]
        if math.isnan(value):
            return [symbol(quantity), units.NONE, units.NONE, units.NONE, say("undefined")]
        reasons = ("+" if term > 0 else "−" if term < 0 else "0" for term in terms)
        added = units.NONE if math.isnan(literal) else f"{round(value - literal)}°"
        result = say.value(quantity, value, worked.decimals)
        return [
            symbol(quantity),
            " / ".join(reasons),
            say.dms(literal, worked.decimals),
            added,
            result,
        ]

    headers = ["", say("signs"), "arctg", say("add"), say("result")]
    return table(headers, (row(quantity, terms) for quantity, terms in signs.items()), left=2)


def _matrix(worked: Worked, say: Language) -> Iterator[str]:
    """Step 2."""
    yield f"### 2. {say('step-matrix')}"
    yield table(
        ["", say("element"), say("value")],
        (
            [name, formula, say.fixed(value, worked.decimals + _MORE_DECIMALS_IN_G)]
            for (name, formula), value in zip(_ELEMENT_FORMULAS.items(), worked.G.flat, strict=True)
        ),
        left=2,
    )


def _differences(worked: Worked, count: int, say: Language) -> str:
    """P − A, for the first `count` points."""
    return table(
        ["i", *(say.heading(f"{axis}ᵢ − {axis}_A") for axis in "XYZ")],
        (
            [
                i,
                *(
                    say.fixed(c, worked.coordinate_decimals)
                    for c in worked.points[i] - worked.points[0]
                ),
            ]
            for i in range(1, count + 1)
        ),
    )


def _inverse(worked: Worked, say: Language) -> Iterator[str]:
    """Steps 3 and 4 of the inverse problem."""
    assert worked.chord is not None
    local = [worked.values[quantity] for quantity in LOCAL]
    yield f"### 3. {say('step-local')}"
    yield _code("(X′ᵢ, Y′ᵢ, Z′ᵢ) = Gᵀ·(Xᵢ − X_A, Yᵢ − Y_A, Zᵢ − Z_A)")
    yield _differences(worked, 2, say)
    yield _vectors(say, ("X′", "Y′", "Z′"), [("P₁", local[:3]), ("P₂", local[3:])])

    yield f"### 4. {say('step-polar')}"
    dx, dy, dz = worked.chord
    level = "√((X′₂ − X′₁)² + (Y′₂ − Y′₁)²)"
    yield _code(
        *(
            f"{a}′₂ − {a}′₁ = {say.fixed(d, 4)} {say('m')}"
            for a, d in zip("XYZ", worked.chord, strict=True)
        ),
        f"{level} = {say.fixed(math.hypot(dx, dy), 4)} {say('m')}",
        "s = √((X′₂ − X′₁)² + (Y′₂ − Y′₁)² + (Z′₂ − Z′₁)²)",
        f"  = {say.value('s', worked.values['s'])} {say('m')}",
        "A₁₂ = arctg((Y′₂ − Y′₁) / (X′₂ − X′₁))",
        "A₂₁ = arctg((Y′₁ − Y′₂) / (X′₁ − X′₂))",
        f"z₁₂ = arctg({level} / (Z′₂ − Z′₁))",
        "z₂₁ = arctg(√((X′₁ − X′₂)² + (Y′₁ − Y′₂)²) / (Z′₁ − Z′₂))",
    )
    yield say("quadrants")
    run = math.hypot(dx, dy)
    signs = {"A₁₂": (dy, dx), "A₂₁": (-dy, -dx), "z₁₂": (run, dz), "z₂₁": (run, -dz)}
    yield _quadrants(worked, signs, say)


def _direct(worked: Worked, say: Language) -> Iterator[str]:
    """Steps 3 and 4 of the direct problem, and the closure if P₂ is given."""
    s, a12, z12 = worked.polar
    yield f"### 3. {say('step-local')}"
    yield _code(
        f"s = {say.fixed(s, 3 if round(s, 3) == s else 5)} {say('m')}",
        f"A₁₂ = {say.value('A₁₂', a12, worked.decimals)}",
        f"z₁₂ = {say.value('z₁₂', z12, worked.decimals)}",
        "(X′₁, Y′₁, Z′₁) = Gᵀ·(X₁ − X_A, Y₁ − Y_A, Z₁ − Z_A)",
        "(X′₂, Y′₂, Z′₂) = (X′₁, Y′₁, Z′₁)",
        "    + s·(sin z₁₂·cos A₁₂, sin z₁₂·sin A₁₂, cos z₁₂)",
    )
    if worked.chord is None:  # otherwise the inverse problem has shown them
        yield _differences(worked, 1, say)
    local1, local2, p2 = worked.direct
    rows = [("P₁", local1), (say("increments"), local2 - local1), ("P₂", local2)]
    yield _vectors(say, ("X′", "Y′", "Z′"), rows)

    yield f"### 4. {say('step-geocentric')}"
    yield _code("(X₂, Y₂, Z₂) = (X_A, Y_A, Z_A) + G·(X′₂, Y′₂, Z′₂)")
    origin = worked.points[0]
    rows = [("A", origin), (say("increments"), p2 - origin), (say("computed"), p2)]
    if worked.closure is None:
        yield _vectors(say, "XYZ", rows)
        return
    yield _vectors(say, "XYZ", [*rows, (say("as-given"), worked.points[2])])
    x, y, z = (say.fixed(1e3 * miss, 2) for miss in worked.closure)
    yield say("closure", x=x, y=y, z=z)


def _pyproj(worked: Worked, say: Language) -> Iterator[str]:
    """Each result beside pyproj's."""

    def row(quantity: str) -> list[str]:
        apart = worked.apart[quantity]
        sides = (
            say.value(quantity, side[quantity], worked.decimals)
            for side in (worked.values, worked.pyproj)
        )
        difference = say.number(units.angle(apart)) if quantity in ANGLES else say.length(apart)
        return [say.heading(quantity), *sides, difference]

    yield f"## {say('against-pyproj')}"
    yield table(["", say("manual"), "pyproj", say("difference")], map(row, worked.values))
