"""What a column's heading means, in English or Ukrainian."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import zip_longest

from crosscheck.errors import quoted
from crosscheck.inputs.units import UNITS

Roles = Mapping[str, Sequence[str]]
"""For each role, its headings from the most to the least reliable."""
Chosen = Mapping[str, int | str]
"""What `--columns` says: for each role, a column's index or its heading."""

ROW_NUMBER = ("no", "nr", "n", "#", "num", "number", "номер", "№ з/п", "№ п/п", "з/п")
VARIANT = (
    *("variant", "варіант", "вариант", "варіанти завдань", "variant no", "№ варіанта"),
    *("№ варіанту", "номер варіанта", "номер варіанту", "var", "вар"),
)

STATIONS: Roles = {
    "station": (
        *("station", "station name", "пункт", "назва пункту", "станція", "назва станції"),
        *("name", "назва", "название", "site", "site name", "point", "point name", "точка"),
        *("marker", "station id", "site id", "point id", "id", "code", "код", "satellite"),
    ),
    "number": ROW_NUMBER,
    "tag": ("solution", "soln", "epoch", "епоха"),
    **{
        axis: (
            *(axis, f"ecef {axis}", f"{axis} ecef", f"sta{axis}", f"pos {axis}", f"{axis} pos"),
            *(f"{axis} coord", f"{axis} coordinate", f"coord {axis}", f"координата {axis}"),
        )
        for axis in "xyz"
    },
}
VARIANTS: Roles = {
    "variant": (*VARIANT, "name", "назва", "line", "id", *ROW_NUMBER),
    "origin": ("origin", "a", "origin a", "пункт a", "point a", "station a", "початок"),
    "p1": ("p1", "пункт p1", "point p1", "station p1", "point 1", "пункт 1", "from"),
    "p2": ("p2", "пункт p2", "point p2", "station p2", "point 2", "пункт 2", "to"),
}
LONGEST_HEADING = 200
"""A longer cell is not a heading, and would make the patterns here slow."""

_NO_POSITION = re.compile(
    r"v|vel\w*|rate|d|delta|s|sd|std\w*|sig\w*|σ|rms\w*|err\w*|var|cov\w*|unc\w*|acc\w*|bias|offset"
    r"|res\w*al|швидк\w*|похибк\w*|скп|δ"
)
# `sigma X` and `ellipsoidal height` are one heading each. `s X` and `sigmaZ X` are two.
_TWO_WORDS = re.compile(rf"(?=\w\w\w)(?:{_NO_POSITION.pattern})(?<![xyz]) [xyz]|ellipsoidal h\S*")
GEODETIC = {
    "lat": ("latitude", "lat", "широта", "шир", "b", "в", "φ", "ϕ", "phi", "fi", "nlat"),
    "lon": (
        *("longitude", "lon", "long", "lng", "довгота", "долгота", "довг", "долг", "l", "λ"),
        *("lambda", "lam", "elong", "elon"),
    ),
    "height": (
        *("height", "висота", "высота", "hgt", "ht", "hae", "h", "н"),
        *("altitude", "alt", "elevation", "elev"),
    ),
}
"""The words for B, L and H, the most reliable first."""
_SUMMARIES = {
    *("total", "totals", "sum", "grand total", "разом", "всього", "усього", "сума", "итого"),
    *("average", "avg", "mean", "median", "середнє", "среднее"),
}
_TIMES = {
    *("time", "timestamp", "date", "day", "doy", "jd", "mjd", "week", "year", "tow", "sow", "utc"),
    *("t", "gpst", "sec", "secs", "seconds", "millis", "yyyymmdd", "час", "дата"),
}
_COORDINATES = {
    *(word for words in GEODETIC.values() for word in words),
    *("zone", "зона", "la", "hh"),
    *("north", "east", "up", "northing", "easting", "х", "у"),
    *(prefix + axis for prefix in ("", "v", "d", "δ", "s", "m", "σ") for axis in "xyzneu"),
}

_LOOKALIKES = str.maketrans("хуарвсіχυζ′’ʹ`´", "xyapbcixyz'''''")  # typed for Latin letters


@lru_cache(4096)
def key(heading: str) -> str:
    """Normalise a heading: ignore its letter case, spaces, subscripts and alphabet."""
    text = (
        unicodedata.normalize("NFKC", heading.replace("´", "'")).casefold().translate(_LOOKALIKES)
    )
    return re.sub(r"[\s_.*${}\ufeff-]", "", text)


@lru_cache(4096)
def split_unit(heading: str) -> tuple[str, str]:
    """`X (m)`, `X [m]`, `X, m`, `X/m` and `x_m` all give a key and `m`."""
    heading = heading.strip(" *")
    if match := re.fullmatch(r"(.*)[(\[]([^(\[]*)[)\]]", heading, re.DOTALL):
        return key(match[1]), "".join(match[2].casefold().split()).rstrip(".")
    if match := re.fullmatch(r"(.*[\s,_/]|.*(?=°)|)([^\s,_/]+)", heading, re.DOTALL):
        unit = match[2].casefold().rstrip(".")
        if unit in UNITS:
            return key(match[1].rstrip(" ,/")), unit
    return key(heading), ""


def unit_in(heading: str) -> str:
    """The unit of a heading. A remark may follow the unit, as in `X (km) [ITRF2020]`."""
    parts = re.split(r"[()\[\]_]", heading[:LONGEST_HEADING].casefold())[1:]
    return next((part for part in parts if part in UNITS), split_unit(heading)[1])


@lru_cache(4096)
def axis_in(heading: str) -> str | None:
    """The one axis that a long heading names, unless it is of a velocity or an error.

    >>> [axis_in(h) for h in ("WlsPositionXEcefMeters", "Y坐标", "sigma Z", "vx [m/y]")]
    ['x', 'y', None, None]
    """
    name = re.sub(r"[(\[][^(\[]*/[^(\[]*[)\]]", " rate ", heading[:LONGEST_HEADING])
    words = [
        w.casefold() for w in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[\u0370-\u04ff]+", name)
    ]
    axes = {key(word) for word in words if word != "у" or "У" in name} & set("xyz")
    return axes.pop() if len(axes) == 1 and not any(map(_NO_POSITION.fullmatch, words)) else None


def are_of_one_pattern(x: str, y: str, z: str) -> bool:
    """Whether three headings differ only in their axis, and perhaps in their units.

    >>> [are_of_one_pattern("ECEF X", "ECEF Y", z) for z in ("ECEF Z", "Z")]
    [True, False]
    """
    letters = zip_longest(*(split_unit(heading)[0] for heading in (x, y, z)))
    return all(len(set(three)) == 1 or three == ("x", "y", "z") for three in letters)


def is_time(heading: str) -> bool:
    """Whether one of its words is that of a time, as in `GPS seconds` or `utcTimeMillis`."""
    words = re.findall(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])", heading[:LONGEST_HEADING])
    return any(word.casefold() in _TIMES for word in words)


def is_error_or_rate(word: str) -> bool:
    return bool(_NO_POSITION.fullmatch(word))


def is_summary(name: str) -> bool:
    """Unlike Max, these are no student's name."""
    return name.casefold().rstrip(":") in _SUMMARIES


def is_geodetic(heading: str) -> bool:
    return _first_word(heading) in (*GEODETIC["lat"], *GEODETIC["lon"])


def is_coordinate(heading: str) -> bool:
    """Whether it names a coordinate of any system, or its rate or error."""
    return _first_word(heading) in _COORDINATES


def heads_coordinates(headings: Sequence[str]) -> bool:
    """Whether these are a header of some coordinates, and not a sentence that mentions them."""
    headings = list(filter(None, headings))
    coordinates = sum(map(is_coordinate, headings))
    known = sum(is_coordinate(h) or key(h) in _LABELS for h in headings)
    return coordinates >= 2 and 2 * known > len(headings)


def _first_word(heading: str) -> str:
    return re.split(r"[\s_(\[,°]", heading[:LONGEST_HEADING].casefold())[0]


def rejoined(words: list[str], is_known: Callable[[str], object]) -> list[str]:
    """Join the headings that spaces have split: `Station name`, `X (м)`, `X, m`, `sigma X`."""
    headings: list[str] = []
    for word in words:
        joined = f"{headings[-1]} {word}" if headings else ""
        is_pair = _TWO_WORDS.fullmatch(joined.casefold())
        if joined and word and (word[0] in "([" or is_unit(word) or is_known(joined) or is_pair):
            headings[-1] = joined
        else:
            headings.append(word)
    return headings


def listed(headings: Sequence[str]) -> str:
    return ", ".join(map(quoted, headings))


_LABELS = {key(heading) for role in ("station", "number", "tag") for heading in STATIONS[role]}


class Vocabulary:
    """The usual headings of some roles, and those that the user chose for them."""

    def __init__(self, roles: Roles, chosen: Chosen) -> None:
        own = {role: column for role, column in chosen.items() if role in roles}
        self.numbered = {role: c for role, c in own.items() if isinstance(c, int)}
        self.worded = {role: c for role, c in own.items() if isinstance(c, str)}
        self._meanings = {
            key(heading): (role, rank)
            for role, known in roles.items()
            for rank, heading in enumerate(known)
            if role not in own
        } | {key(heading): (role, -1) for role, heading in self.worded.items()}

    def knows(self, heading: str) -> bool:
        return len(heading) <= LONGEST_HEADING and key(heading) in self._meanings

    def claims(self, headings: Sequence[str]) -> dict[str, list[int]]:
        """For each role, the columns under its most reliable heading."""
        columns: dict[str, list[int]] = {}
        best_rank: dict[str, int] = {}
        for column, heading in enumerate(headings):
            if column in self.numbered.values() or len(heading) > LONGEST_HEADING:
                continue
            meaning = self._meanings.get(key(heading)) or self._meanings.get(split_unit(heading)[0])
            if meaning is None:
                continue
            role, rank = meaning
            if role not in best_rank or rank < best_rank[role]:
                best_rank[role], columns[role] = rank, [column]
            elif rank == best_rank[role]:
                columns[role].append(column)
        return columns


def is_unit(cell: str) -> bool:
    name, unit = split_unit(cell)
    return not name and unit in UNITS


def is_units(cells: list[str]) -> bool:
    """Whether it is a second line of a header, such as `m m m`."""
    return sum(map(is_unit, cells)) >= 2 and not any(c.isdigit() for c in "".join(cells))


def numbers_the_columns(cells: list[str]) -> bool:
    """Whether it is the line `1 2 3 4` that a printed catalogue has under its header."""
    filled = list(filter(None, cells)) if "2" in cells else []
    return len(filled) > 3 and filled == [str(number + 1) for number in range(len(filled))]
