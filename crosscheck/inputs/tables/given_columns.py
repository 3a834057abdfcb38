"""Which columns of a table give B, L and H beside X, Y, Z."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from crosscheck.dataset import GIVEN_ROLES
from crosscheck.errors import quoted
from crosscheck.inputs.numbers import has_digits, is_number
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import cell_at
from crosscheck.inputs.tables.table import Table
from crosscheck.inputs.units import ANGLE_UNITS, LENGTH_UNITS, UNITS, units_of
from crosscheck.stored import OTHER_GEODETIC_COLUMNS

_WANTED = {"lat": "B in degrees", "lon": "L in degrees to the east", "height": "H in metres"}

_WITHIN_A_WORD = {
    "lat": re.compile("latitud|^latd|lat$|широта"),
    "lon": re.compile("longitud|^long?d|long?$|до[вл]гота"),
    "height": re.compile("height|hgt|в[иы]сота"),
}
# As in `latitudeDeg`, `Hell` and `Bгеод`; and Chinese puts no space before a letter.
_BETWEEN_WORDS = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[\u4e00-\u9fff])(?=[A-Za-z])|(?<=\b[BLHhВН])(?=ell|geod|[еэ]л|геод)"
)

_ELLIPSOIDAL = {
    *("ell", "ellip", "ellips", "ellipsoid", "ellipsoidal", "geodetic", "геодезична"),
    *("геодезическая", "еліпсоїдальна", "еліпсоїдна", "эллипсоидальная", "эллипсоидная"),
    *("geod", "ел", "эл", "геод"),
}
# Besides its name, a checked heading may have numbers, units, and these words.
_HARMLESS = {
    *_ELLIPSOIDAL,
    *("wgs", "grs", "itrf", "etrf", "etrs", "gps", "gnss", "global", "n", "e", "north", "east"),
    *("in", "above", "dd", "dec", "decimal"),
}
# A word that starts so makes a heading that of another point, a remark or another quantity.
_ANOTHER_THING = (
    "base$|origin$|баз[иыо]|基[准站]|diff|corr(?:ection)?$"
    "|type|code|flag|quality|source|method|class|order|precision|note"
)
_ANOTHER_ANGLE = re.compile(
    f"{_ANOTHER_THING}|geocentric|reduced|parametric|astro|(?:geo)?magn|геоцентр|астроном"
)
_ANOTHER_HEIGHT = re.compile(
    f"{_ANOTHER_THING}|ant(?:enna|$)|arp$|instr|target|prism|pole$|rod$|mast$|pillar|monument"
    "|tripod|building|tower|ortho|normal|a?msl$|asl$|agl$|sea$|geoid|undul|baltic|navd|ngvd|ahd$"
    "|egm|evr[fs]|angle|mask|cutoff|антен|[іи]нструм|ортометр|нормальн|балт|мор[яе]|.*гео[їи]д"
)
# With one of these words, the cells may not be written as B, L and H are read.
_ANOTHER_NOTATION = {
    *UNITS,
    *("w", "west", "s", "south", "ddmm", "dddmm", "ddmmss", "mmss", "mmsss", "dm", "grad"),
    *("datum", "date", "epoch", "zone"),
}
_DEFAULT_UNITS = {*ANGLE_UNITS, *(unit for unit, power in LENGTH_UNITS.items() if not power)}
# The possible headings of an angle's minutes, its seconds and its hemisphere.
_MINUTES = {"", "′", "'", "m", "min", "minutes", "хв", "хвилини", "мін", "мин", "минуты"}
_SECONDS = {"", "″", '"', "''", "s", "sec", "seconds", "с", "сек", "секунди", "секунды"}
_HEMISPHERE = {"ns", "n s", "ew", "e w", "hem", "hemisphere", "dir"}
_PARTS = (_MINUTES, _SECONDS, _HEMISPHERE)


@dataclass
class GivenColumns:
    """The columns of each given value, by its role. An angle may take several."""

    headings: list[str]
    """One for each column of the table; or none, if headings and columns cannot be matched."""
    by_role: dict[str, list[int]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    unchecked: list[str] = field(default_factory=list)
    """The headings of the columns that are headed as B, L or H, and are not checked."""
    notices: list[str] = field(default_factory=list)
    lone_letter: str | None = None
    """The role of the only angle, if nothing but one letter says that it is an angle."""

    @property
    def is_ellipsoidal(self) -> bool:
        """Whether the heading of H calls it so."""
        columns = self.by_role.get("height", [])
        return any(_is_called_ellipsoidal(cell_at(self.headings, column)) for column in columns)

    @property
    def all(self) -> list[int]:
        return [column for columns in self.by_role.values() for column in columns]


class _Rank(NamedTuple):
    """The reasons against a heading, the most important first. The lowest rank is chosen."""

    has_other_words: bool
    is_not_called_ellipsoidal: bool
    rank_of_its_name: int
    is_capital_h: bool  # where a table has both H and h, the small one is the ellipsoidal height


def find_given(table: Table, xyz: tuple[int, int, int], chosen: headers.Chosen) -> GivenColumns:
    """Find the columns by `--columns`, or else by heading. Other such headings get a notice."""
    found = GivenColumns(_headings_by_column(table, xyz))
    stated = (choice for role, choice in chosen.items() if role not in GIVEN_ROLES)
    others = {*xyz, *(_chosen_column(choice, found.headings) for choice in stated)}
    free = [
        heading if column not in others and _may_give_values(heading, table.column(column)) else ""
        for column, heading in enumerate(found.headings)
    ]
    for role in GIVEN_ROLES:
        choice = chosen.get(role)
        first = _headed(role, free) if choice is None else _chosen_column(choice, found.headings)
        if first is not None and first not in others:
            further = _further_parts(role, first, found.headings)
            found.by_role[role] = [first, *further]
            found.units[role] = "" if further else table.unit_of(first, found.headings)
        elif choice is not None:
            option = table.sheet.source.columns_option()
            found.notices.append(f"there is no column to check as {role}. Correct {option}.")
            found.unchecked.append(choice if isinstance(choice, str) else role)
    for role in GIVEN_ROLES:
        _announce_unchecked(role, found, table, taken={*others, *found.all})
    found.lone_letter = _lone_letter(found, chosen)
    return found


def _lone_letter(found: GivenColumns, chosen: headers.Chosen) -> str | None:
    angles = [role for role in ("lat", "lon") if role in found.by_role]
    if len(angles) != 1 or angles[0] in chosen:
        return None
    heading = found.headings[found.by_role[angles[0]][0]]
    return angles[0] if sum(map(str.isalpha, heading)) == 1 else None


def _announce_unchecked(
    role: str, found: GivenColumns, table: Table, taken: set[int | None]
) -> None:
    """Note each other column that is headed as this role. If none is checked, offer the first."""
    headings = found.headings or (table.header.headings if table.header.columns else [])
    columns = [c for c in _columns_that_mention(role, headings, found, table) if c not in taken]
    found.unchecked += [headings[c] for c in columns if not _is_another_quantity(role, headings[c])]
    if columns and role not in found.by_role:
        remedy = f"give {table.sheet.source.columns_option(f'{role}={columns[0] + 1}')}"
        if not found.headings:
            remedy = "separate the cells by semicolons, with one heading for each column"
        heading = quoted(headings[columns[0]])
        found.notices.append(f"{heading} is not checked. If it is {_WANTED[role]}, {remedy}.")


def _columns_that_mention(
    role: str, headings: list[str], found: GivenColumns, table: Table
) -> list[int]:
    columns = [column for column, heading in enumerate(headings) if _mentions(role, heading)]
    if not found.headings:  # then it may be the column that --columns has located
        return [] if role in found.by_role else columns
    if role == "height" and found.is_ellipsoidal:  # so any other height is another quantity
        columns = [column for column in columns if _is_called_ellipsoidal(headings[column])]
    return [column for column in columns if has_digits(table.column(column))]


def _is_called_ellipsoidal(heading: str) -> bool:
    return not {"hae", *_ELLIPSOIDAL}.isdisjoint(_words(heading))


def _may_give_values(heading: str, cells: list[str]) -> bool:
    """A longer heading, such as `Latitude from`, may stand above words."""
    return any(_is_plain(role, heading) for role in GIVEN_ROLES) or has_digits(cells)


def _chosen_column(choice: int | str, headings: list[str]) -> int | None:
    if isinstance(choice, int):
        return choice
    for column, heading in enumerate(headings):
        if headers.key(choice) in (headers.key(heading), headers.split_unit(heading)[0]):
            return column
    return None


def _headed(role: str, headings: list[str]) -> int | None:
    """The column whose heading clearly names this role. Of several, the best."""
    columns = [
        column
        for column, heading in enumerate(headings)
        if _is_plain(role, heading) or _names_it_among_other_words(role, heading, headings)
    ]
    if role == "height" and any(heading.casefold().startswith("az") for heading in headings):
        # Beside an azimuth, an elevation is an angle.
        columns = [c for c in columns if not headings[c].casefold().startswith("elev")]

    def rank(column: int) -> _Rank:
        words, names = _words(headings[column]), headers.GEODETIC[role]
        return _Rank(
            has_other_words=not _is_plain(role, headings[column]),
            is_not_called_ellipsoidal=not _is_called_ellipsoidal(headings[column]),
            rank_of_its_name=min(names.index(word) for word in words if word in names),
            is_capital_h=headings[column].startswith("H"),
        )

    return min(columns, key=rank, default=None)


def _is_plain(role: str, heading: str) -> bool:
    """Whether the heading has a name of this role, and no word that could change its meaning."""
    words = _words(heading)
    others = [word for word in words if word not in headers.GEODETIC[role]]
    units = _readable_units(role, heading)
    is_harmless = [word in _HARMLESS or word in units or word.isdigit() for word in others]
    return len(others) < len(words) and all(is_harmless)


def _names_it_among_other_words(role: str, heading: str, headings: list[str]) -> bool:
    """As `Catalogue latitude` does. A letter, as in `Catalogue B`, needs a `Catalogue L` too."""
    words = _words(heading)
    names = [word for word in words if word in headers.GEODETIC[role]]
    others = [word for word in words if word not in names]
    notations = _ANOTHER_NOTATION.union(*_PARTS) - _readable_units(role, heading)
    if not names or _is_another_quantity(role, heading) or not notations.isdisjoint(others):
        return False
    is_a_word = any(_WITHIN_A_WORD[role].search(name) for name in names)
    return is_a_word or _has_a_sibling(role, others, headings)


def _readable_units(role: str, heading: str) -> set[str]:
    """Degrees and metres are the default. Any other unit must be where it will be read."""
    return {*_DEFAULT_UNITS, headers.split_unit(heading)[1]}.intersection(units_of(role))


def _has_a_sibling(role: str, others: list[str], headings: list[str]) -> bool:
    """Whether a heading has these other words and the name of another of B, L and H."""
    siblings = {name for other in GIVEN_ROLES if other != role for name in headers.GEODETIC[other]}
    return any(
        own != others and [word for word in own if word not in siblings] == others
        for own in map(_words, headings)
    )


def _is_another_quantity(role: str, heading: str) -> bool:
    """Such as an error, an antenna's height, or a second value that crosscheck itself wrote."""
    words = _words(heading)
    # One letter means an error or a rate only before the name: `s_lat` or `dlat`, not `lat (S)`.
    marks = [re.sub("lat$|long?$|height$|hgt$", "", words[0]), *(w for w in words if len(w) > 1)]
    pattern = _ANOTHER_HEIGHT if role == "height" else _ANOTHER_ANGLE
    is_named_so = any(map(headers.is_error_or_rate, marks)) or any(map(pattern.match, words))
    return is_named_so or heading in OTHER_GEODETIC_COLUMNS


def _mentions(role: str, heading: str) -> bool:
    """Whether it has a name of this role among other words or letters: `lon (W)`, `GEOLAT`."""
    names, words = headers.GEODETIC[role], _words(heading)
    return any(word in names or _WITHIN_A_WORD[role].search(word) for word in words)


def _words(heading: str) -> list[str]:
    """`LatitudeDeg_2` has the words `latitude`, `deg` and `2`. A mark of minutes is a word too."""
    spaced = _BETWEEN_WORDS.sub(" ", heading[: headers.LONGEST_HEADING])
    if "°" in spaced:  # as in `B (° ′ ″)`, where the marks say nothing more
        spaced = re.sub("[′″'\"]", "", spaced)
    return re.findall(r"[^\W\d_]+|\d+|[′″'\"]+", spaced.casefold())


def _further_parts(role: str, first: int, headings: list[str]) -> list[int]:
    """The columns after an angle's degrees that hold its minutes, seconds and hemisphere."""
    columns: list[int] = []
    for names in _PARTS if role != "height" else ():
        column = first + len(columns) + 1
        if column < len(headings):
            words = [w for w in _words(headings[column]) if w not in headers.GEODETIC[role]]
            is_the_angle_again = not words and _words(headings[column])
            if " ".join(words) in names and not is_the_angle_again:
                columns.append(column)
    return columns


def _headings_by_column(table: Table, xyz: tuple[int, int, int]) -> list[str]:
    """A heading for each column; or none, if those of B, L and H cannot be matched with columns.

    The headings before X, and those from X on, are matched separately.
    """
    header = table.header
    if (header.fits or header.is_separated) and header.columns in ([], list(xyz)):
        return header.headings
    headed_x, x = (min(header.columns), min(xyz)) if header.columns else (0, 0)
    matched: list[str] = []
    for headings, columns in (
        (header.headings[:headed_x], range(x)),
        (header.headings[headed_x:], range(x, table.width)),
    ):
        own = _over_their_columns(headings, columns, table)
        if not own and any(_mentions(role, h) for role in GIVEN_ROLES for h in headings):
            return []
        matched += own or ["-"] * len(columns)
    return matched if header.columns and all(headers.axis_in(matched[c]) for c in xyz) else []


def _over_their_columns(headings: list[str], columns: range, table: Table) -> list[str]:
    """Between spaces, `50 21 51.06 N` fills four columns. Words at the end may have no heading."""
    row = next((row.cells for row in table.sample if len(row.cells) >= table.width), [])
    cells = [cell_at(row, column) for column in columns]
    angles = {_headed("lat", headings), _headed("lon", headings)}
    ends_in_a_value = any(_mentions(role, last) for role in GIVEN_ROLES for last in headings[-1:])
    may_end_in_words = ends_in_a_value and columns.stop == table.width
    for parts in ([], ["min"], ["min", "sec"], ["min", "sec", "hem"], ["min", "hem"], ["hem"]):
        matched: list[str] = []
        for column, heading in enumerate(headings):
            matched += [heading, *parts] if column in angles else [heading]
        rest = cells[len(matched) :]
        is_remark = may_end_in_words and not any(map(_is_part_of_a_value, rest))
        are_parts = all(map(_fits_its_part, matched[1:], cells, cells[1:]))
        if are_parts and len(matched) <= len(cells) and (is_remark or not rest):
            return matched + ["-"] * len(rest)
    return []


def _is_part_of_a_value(cell: str) -> bool:
    return is_number(cell) or cell in list("NSEW")


def _fits_its_part(heading: str, cell_before: str, cell: str) -> bool:
    """Minutes follow whole degrees, and a hemisphere has no digit."""
    if heading == "min":
        return cell_before.strip("-−°").isdigit()
    return heading != "hem" or not has_digits([cell])
