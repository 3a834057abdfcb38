"""The words and number formats of `solve` and `verify`, in English or Ukrainian."""

import tomllib
from collections.abc import Iterable
from importlib.resources import files

from crosscheck.output import markdown, units
from crosscheck.teaching.answers import ANGULAR, SEAMS
from crosscheck.teaching.worked import Doubt

_UKRAINIAN_UNITS = {"km": "км", "m": "м", "mm": "мм", "µm": "мкм", "nm": "нм"}


def symbol(quantity: str) -> str:
    """As the manual writes it."""
    return f"{quantity}_A" if quantity in ("B", "L") else quantity


class Language:
    """`say("key", …)` fills in a phrase of `phrases.toml`."""

    def __init__(self, code: str) -> None:
        phrases = tomllib.loads((files(__package__) / "phrases.toml").read_text("utf-8"))
        self._phrases: dict[str, str] = {key: texts[code] for key, texts in phrases.items()}
        self._ukrainian = code == "uk"

    def __call__(self, key: str, *details: str, **values: object) -> str:
        return self._phrases[key].format(*details, **values)

    def number(self, text: str) -> str:
        return text.replace(".", ",") if self._ukrainian else text

    def fixed(self, value: float, decimals: int = 3) -> str:
        return self.number(units.fixed(value, decimals))

    def dms(self, degrees: float, decimals: int = 5, seam: str = "") -> str:
        return self.number(units.dms(degrees, decimals, seam=seam))

    def length(self, metres: float, digits: int = 2) -> str:
        words = self.number(units.length(metres, digits)).split(" ")
        return " ".join(_UKRAINIAN_UNITS.get(w, w) if self._ukrainian else w for w in words)

    def value(self, quantity: str, value: float, decimals: int = 5) -> str:
        """X′Y′Z′ keep a guard digit, since the angles are computed from their differences."""
        if quantity in ANGULAR:
            return self.dms(value, decimals, SEAMS.get(quantity, ""))
        return self.fixed(value, 4 if "′" in quantity else 3)

    def heading(self, quantity: str) -> str:
        return symbol(quantity) if quantity in ANGULAR else self("in-metres", what=quantity)

    def doubts(self, doubts: Iterable[Doubt]) -> list[str]:
        return [
            self("doubt", name=markdown.text(name), height=self.fixed(height))
            + (f" {self('doubt-erratum')}" if erratum else "")
            for name, height, erratum in doubts
        ]
