"""The quantities of a solved variant, and a person's attempt at them."""

from dataclasses import dataclass

from crosscheck.angles import Typed

LOCAL = tuple(f"{axis}′{n}" for n in "₁₂" for axis in "XYZ")
POLAR = ("s", "A₁₂", "A₂₁", "z₁₂", "z₂₁")
REACHED = ("X₂", "Y₂", "Z₂")
QUANTITIES = ("B", "L", *LOCAL, *POLAR, *REACHED)
"""In the order of the manual's steps. Lengths are in metres and angles in degrees."""

ANGULAR = ("B", "L", *POLAR[1:])
SEAMS = {"L": "longitude", "A₁₂": "azimuth", "A₂₁": "azimuth"}


@dataclass(frozen=True)
class Answer:
    text: str
    typed: Typed


@dataclass(frozen=True)
class Attempt:
    """A row of a table of answers. `variant` is a row of the dataset's variants."""

    line: int
    name: str
    variant: int
    answers: dict[str, Answer]
