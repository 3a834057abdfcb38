"""What was compared: each step of the manual beside PROJ's operation."""

from collections.abc import Iterator

import numpy as np

from crosscheck.judge.tally import Tally
from crosscheck.output.markdown import table
from crosscheck.output.units import length
from crosscheck.records import Floats
from crosscheck.report.check import Report
from crosscheck.report.findings import unflagged_in_brackets
from crosscheck.report.variants import angle_differences

_CART, _TOPOCENTRIC = "`+proj=cart`", "`+proj=topocentric`"


def what_was_compared(report: Report) -> Iterator[str]:
    yield (
        'The step numbers are the manual\'s. The names "formula 1" and "formula 2" are ours. '
        "Here D = √(X² + Y²) and N = a/√(1 − e² sin²B). The differences in B and H are those of "
        "formula 1. Any figure in brackets leaves out the flagged stations."
    )
    stations = report.stations.table
    rows = [
        [
            "1. B and L of the origin A",
            "B₀ = arctg(Z/(D(1 − e²)))<br>formula 1: B = arctg((Z + e²N sin B)/D)<br>"
            "formula 2: B = arctg(Z/(D − e²N cos B))<br>L = arctg(Y/X)",
            f"{_CART}, inverse",
            f"B: {_largest(report.stations, stations['d_north_m'].to_numpy())}<br>"
            f"L: {_largest(report.stations, stations['d_east_m'].to_numpy())}",
        ],
        *_steps_of_lines(report.variants),
        [
            "H, which the manual does not compute",
            "ours: H = D cos B + Z sin B − a²/N",
            f"{_CART}, inverse",
            _largest(report.stations, stations["d_height_m"].to_numpy()),
        ],
    ]
    yield table(
        ["the manual's step", "its formula", "pyproj's side", "largest difference"], rows, 4
    )
    traces = "`iterations.csv` has each approximation of B, " if report.traces else ""
    yield (
        f"`crosscheck solve 7` prints every step of the manual's variant 7, {traces}"
        "and `docs/proofs.md` in crosscheck's source has the proofs."
    )


def _steps_of_lines(variants: Tally) -> Iterator[list[str]]:
    if not variants.judged:
        return
    lines = variants.table
    polar = np.fmax.reduce(np.abs([lines["d_s_m"].to_numpy(), *angle_differences(lines)]))
    yield [
        "2 and 3. The matrix G, and X′Y′Z′",
        "(X′, Y′, Z′) = Gᵀ(P − A), where G follows from B and L of A",
        _TOPOCENTRIC,
        _largest(variants, lines["d_local_m"].to_numpy()),
    ]
    yield [
        "inverse problem, step 4",
        "s = √(ΔX′² + ΔY′² + ΔZ′²)<br>A₁₂ = arctg(ΔY′/ΔX′)<br>z₁₂ = arctg(√(ΔX′² + ΔY′²)/ΔZ′)<br>"
        "A₂₁ and z₂₁ likewise, from P₂ to P₁",
        "our trigonometry on its east, north and up",
        _largest(variants, polar),
    ]
    yield [
        "direct problem, steps 3 and 4",
        "P′₂ = P′₁ + s(sin z₁₂ cos A₁₂, sin z₁₂ sin A₁₂, cos z₁₂)<br>P₂ = A + G P′₂",
        f"our trigonometry, then {_TOPOCENTRIC}, inverse",
        _largest(variants, lines["d_direct_m"].to_numpy()),
    ]


def _largest(tally: Tally, differences: Floats) -> str:
    peak = tally.peak(differences)
    return length(peak.size) + unflagged_in_brackets(peak)
