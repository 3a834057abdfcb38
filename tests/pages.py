"""Read figures out of our Markdown, so that tests can hold them without pinning sentences."""

import math
import re

import numpy as np

_METRES = {"nm": 1e-9, "µm": 1e-6, "mm": 1e-3, "m": 1, "km": 1e3}


def section(page, heading):
    return re.search(f"^## {heading}\n(.*?)(?=^## |\\Z)", page, re.M | re.S)[1]


def folded(page, title):
    """The content of the folded part whose title starts so."""
    return re.search(f"<summary>{title}.*?</summary>(.*?)</details>", page, re.S)[1]


def open_words(page):
    """The words outside tables and folded parts. The titles of those parts count."""
    text = re.sub(r"(?s)<details><summary>(.*?)</summary>.*?</details>", r"\1", page)
    return re.sub(r"(?m)^\|.*", "", text).split()


def cells(page, heading):
    """The rows of the first table with this text in its header."""
    tables = re.findall(r"(?:^\|.*\n)+", page, re.M)
    _, _, *rows = next(t for t in tables if heading in t.partition("\n")[0]).splitlines()
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", row)[1:-1]] for row in rows]


def lengths(text):
    """Each length in the text, in metres."""
    found = re.findall(r"(?<![\w.])(-?\d{1,3}(?: \d{3})+|-?[\d.]+) (nm|µm|mm|m|km)\b", text)
    return [float(number.replace(" ", "")) * _METRES[unit] for number, unit in found]


def shows(text, expected, digits=2):
    """The text has these lengths and no others, each rounded to its significant `digits`."""
    shown = lengths(text)
    assert len(shown) == len(expected), (text, expected)
    for one, true, own in zip(shown, expected, np.broadcast_to(digits, len(shown)), strict=True):
        last_digit = 10.0 ** (math.floor(math.log10(abs(true))) + 1 - own)
        # The 10 nm are the manual's own rounding, which the expected values of lines leave out.
        assert abs(one - true) <= last_digit / 2 + 1e-8, (text, expected)
        assert math.isclose(one, float(f"{one:.{own}g}")), text


def paragraph(page, start):
    (found,) = (line for line in page.splitlines() if line.startswith(start))
    return found


def degrees(text):
    sign, whole, minutes, seconds = re.fullmatch(r"(-?)(\d+)°(\d\d)′([\d.]+)″", text).groups()
    return (int(whole) + int(minutes) / 60 + float(seconds) / 3600) * (-1 if sign else 1)
