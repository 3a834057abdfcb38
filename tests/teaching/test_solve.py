"""`crosscheck solve`."""

import re
import tomllib
from pathlib import Path
from string import Formatter

import numpy as np
import oracle
import pytest
from helpers import DATA, ROOT, XYZ, cli, close, refused, table

STATIONS = table(DATA / "stations.csv").set_index("station")
VARIANTS = table(DATA / "variants.csv").set_index("variant")


def solve(*words):
    result = cli("solve", *words)
    assert result.exit_code == 0, result.output
    return result.stdout


def rows(page, label):
    """The cells of each table row that starts with this label."""
    found = re.findall(rf"^\| {label}(?:, [mм])? +\|(.*)\|$", page, re.MULTILINE)
    return [[cell.strip() for cell in row.split("|")] for row in found]


def value(cell):
    """Metres or degrees, read without the product's own parser."""
    parts = [float(part) for part in re.findall(r"[\d.]+", cell.replace(",", "."))]
    return sum(part / 60**i for i, part in enumerate(parts)) * (-1 if cell[0] == "-" else 1)


@pytest.mark.parametrize("lang", ["en", "uk"])
@pytest.mark.parametrize("name", VARIANTS.index)
def test_printed_figures_are_the_expected_ones_and_pass_verify(name, lang):
    page, want = solve(name, "--lang", lang), VARIANTS.loc[name]
    origin, p1, p2 = (STATIONS.loc[want[role]] for role in ("origin", "p1", "p2"))
    local = [float(c) for p in (p1, p2) for c in oracle.local(origin[XYZ], p[XYZ])]
    angles = {"B_A": origin.lat_deg, "L_A": origin.lon_deg}
    angles |= dict(zip(("A₁₂", "A₂₁", "z₁₂", "z₂₁"), want.iloc[4:], strict=True))
    lengths = dict(zip([f"{a}′{n}" for n in "₁₂" for a in "XYZ"], local, strict=True))
    lengths |= {"s": want.s_m, "X₂": p2.x_m, "Y₂": p2.y_m, "Z₂": p2.z_m}
    printed = {label: rows(page, label)[-1][0] for label in angles | lengths}
    close([value(printed[label]) for label in angles], list(angles.values()), atol=0.51e-5 / 3600)
    close([value(printed[label]) for label in lengths], list(lengths.values()), atol=0.5e-3)
    assert bool(re.search(r"\d\.\d", page)) == (lang == "en")
    assert ("POLV" in page.split("##")[0]) == (name in ("7", "10"))

    Path("a.tsv").write_text(
        "\t".join(["variant", *printed]) + "\n" + "\t".join([name, *printed.values()]), "utf-8"
    )
    assert cli("verify", "a.tsv", "--lang", lang).exit_code == 0

    # A person who carries on from the printed G, X′Y′Z′ and polar values closes to 1 mm.
    matrix = np.array([[value(rows(page, f"g{i}{j}")[0][-1]) for j in "₁₂₃"] for i in "₁₂₃"])
    s, a, z = value(printed["s"]), *np.radians([value(printed["A₁₂"]), value(printed["z₁₂"])])
    start = [value(printed[f"{axis}′₁"]) for axis in "XYZ"]
    end = start + s * np.array([np.sin(z) * np.cos(a), np.sin(z) * np.sin(a), np.cos(z)])
    assert np.linalg.norm(origin[XYZ] + matrix @ end - p2[XYZ]) < 1e-3
    close([value(c) for c in rows(page, "2")[-1]], (p2[XYZ] - origin[XYZ]).astype(float), atol=1e-6)
    increments = [[value(c) for c in row] for row in rows(page, "(?:increments|прирости)")]
    close(increments, np.array([end - start, p2[XYZ] - origin[XYZ]], float), atol=1e-3)
    for label in ("A₁₂", "A₂₁", "z₁₂", "z₂₁"):
        _, literal, added, result = rows(page, label)[0]
        close(value(literal) + value(added), value(result), atol=1.1e-5 / 3600)


@pytest.mark.parametrize("lang", ["en", "uk"])
def test_the_key_passes_verify_as_it_stands(lang):
    page = solve("--all", "--lang", lang, "--out", "keys/key.md")
    assert Path("keys/key.md").read_text("utf-8") == page
    close([value(rows(page, name)[2][0]) for name in VARIANTS.index], VARIANTS.s_m, atol=0.5e-3)
    result = cli("verify", "keys/key.md")
    assert (result.exit_code, "Right: 60 of 60" in result.stdout) == (0, True)
    assert cli("verify", "keys/key.md", "--errata").exit_code == 1


def test_any_three_stations_and_the_direct_problem_alone():
    own = solve("--origin", "glsv", "--p1", "SULP", "--p2", "MKRS")
    assert own.partition("\n")[2] == solve(1).partition("\n")[2]
    page = solve(
        "--origin",
        "GLSV",
        "--p1",
        "SULP",
        "--polar",
        "187968,5163",
        "215°48′22,53007″",
        "93.628578754",
    )
    close(
        [value(cell) for cell in rows(page, "computed")[0]],
        STATIONS.loc["MKRS", XYZ].astype(float),
        atol=1e-9,
    )
    assert "inverse" not in page


def test_undefined_angles_are_said_to_be_so():
    page = solve("--origin", "GLSV", "--p1", "SULP", "--p2", "SULP")
    assert [rows(page, label)[0][-1] for label in ("A₁₂", "z₁₂")] == ["undefined"] * 2
    assert "nan" not in page


def test_errata_are_applied_and_said_to_be():
    page = solve(7, "--errata")
    close(value(rows(page, "s")[0][0]), VARIANTS.s_m["7"] - 26197.5, atol=0.05)
    assert ("is corrected" in page, "flagged" in page) == (True, False)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "say what to solve"),
        (["7", "--all"], "say what to solve"),
        (["7", "--p1", "SULP"], "say what to solve"),
        (["--origin", "GLSV", "--p1", "SULP"], "say what to solve"),
        (["--all", "--blank"], "say what to solve"),
        (["--blank"], "--out form.xlsx"),
        (["--blank", "--out", "form.csv"], "--out form.xlsx"),
        (["16"], "unknown variant '16'"),
        (["--origin", "GLSV", "--p1", "SULP", "--p2", "X"], "unknown station 'X'"),
        (["--origin", "GLSV", "--p1", "SULP", "--polar", "1,234", "0", "90"], "two ways"),
        (["--origin", "GLSV", "--p1", "SULP", "--polar", "5", "east", "90"], "is not an angle"),
        (["--origin", "GLSV", "--p1", "SULP", "--polar", "5", "0", "190"], "from 0 to 180"),
        (["1", "--stations", "s.csv"], "--variants"),
        (
            ["--stations", "s.csv", "--origin", "O", "--p1", "P", "--p2", "P"],
            "too near the Earth's centre",
        ),
        (
            ["--stations", "s.csv", "--origin", "P", "--p1", "P", "--p2", "O", "--out", "s.csv"],
            "an input",
        ),
        (["1", "--out", "."], "cannot write"),
    ],
)
def test_bad_input(words, message):
    Path("s.csv").write_text("station,x,y,z\nO,0,0,0\nP,6378137,0,0\n")
    refused(cli("solve", *words), message)


def test_both_languages_have_every_phrase_with_the_same_fields():
    phrases = tomllib.loads((ROOT / "crosscheck" / "teaching" / "phrases.toml").read_text("utf-8"))
    for key, texts in phrases.items():
        english, ukrainian = (
            {f for _, f, _, _ in Formatter().parse(texts[lang]) if f} for lang in ("en", "uk")
        )
        assert english == ukrainian, key
