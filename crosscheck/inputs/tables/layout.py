"""The layout of a table of stations: which column has which role, and in which unit."""

from dataclasses import dataclass
from functools import cached_property

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.given_columns import find_given
from crosscheck.inputs.tables import columns, headers, labels
from crosscheck.inputs.tables.cells import SPACED, cell_at
from crosscheck.inputs.tables.columns import NoColumns
from crosscheck.inputs.tables.outline import Outline
from crosscheck.inputs.tables.points import Numbers, Triple
from crosscheck.inputs.tables.station_headings import StationTables


@dataclass(frozen=True)
class Layout:
    outline: Outline
    columns: dict[str, int]
    """By role: `x`, `y`, `z`, and any of `station`, `number` and `tag`."""
    given: dict[str, list[int]]
    """The columns of the B, L and H that the table gives, by role."""
    notices: list[str]
    units: list[str]
    """Of X, Y and Z, as the header gives them."""
    guessed: list[str]
    """The roles that neither the user nor a heading gave."""
    is_certain: bool
    """Whether the user, a header or the points themselves show that these are X, Y, Z."""
    ellipsoid: Ellipsoid

    @cached_property
    def has_decimal_points(self) -> bool:
        return any("." in cell_at(r.cells, c) for r in self.outline.sample for c in self.triple)

    @cached_property
    def triple(self) -> Triple:
        return self.columns["x"], self.columns["y"], self.columns["z"]

    @property
    def wanted(self) -> list[int]:
        """All the columns that are read."""
        given = [column for own in self.given.values() for column in own]
        return sorted({*self.columns.values(), *given})

    def xyz_of(self, cells: list[str]) -> list[str]:
        return [cell_at(cells, column) for column in self.triple]

    @property
    def powers(self) -> list[int]:
        """The powers of ten that turn X, Y and Z into metres."""
        return [headers.LENGTH_UNITS.get(unit, 0) for unit in self.units]


def find_layout(outline: Outline, subject: StationTables) -> Layout:
    """Apply rules 1 to 3 and rule 6, or raise `NoColumns`."""
    header = outline.header
    headings = header.headings if header else []
    headed = subject.triples(headings)
    _require_chosen_headings(subject.words, headings)
    units = _units(outline, headed[0]) if headed else ["", "", ""]
    scale = [10.0 ** headers.LENGTH_UNITS.get(unit, 0) for unit in units]
    numbers = Numbers([row.cells for row in outline.sample], subject.ellipsoid, scale)

    stated = columns.obey_the_options(subject, headed)
    xyz = stated or _find_xyz(outline, headed, numbers)
    is_guessed = not stated and xyz not in headed
    is_plainly_headed = (
        xyz in headed and header is not None and (header.fits or header.is_separated)
    )

    given = find_given(header, outline.width, xyz, subject.chosen)
    roles = labels.headed_roles(outline, subject, xyz)
    guessed = list("xyz") if is_guessed else []
    names = labels.find_the_names(outline, subject, xyz, roles, set(given.all))
    if names is not None and "station" not in roles:
        roles["station"], guessed = names, ["station", *guessed]
    return Layout(
        outline=outline,
        columns=roles | dict(zip("xyz", xyz, strict=True)),
        given=given.by_role,
        notices=given.notices,
        units=units
        if is_guessed
        else _units(outline, xyz),  # a header that has moved keeps its units
        guessed=guessed,
        is_certain=bool(stated) or is_plainly_headed or numbers.make_points(xyz),
        ellipsoid=subject.ellipsoid,
    )


def _find_xyz(outline: Outline, headed: list[Triple], numbers: Numbers) -> Triple:
    columns.refuse_decimal_commas(outline, numbers)
    if outline.header and headed:
        return columns.obey_the_header(outline, outline.header, headed, numbers)
    triple = columns.go_by_the_numbers(outline, numbers)
    if outline.header:
        columns.refuse_other_coordinates(outline.header, triple)
    return triple


def _require_chosen_headings(words: headers.Vocabulary, headings: list[str]) -> None:
    claims = words.claims(headings)
    for role, heading in words.worded.items():
        if role not in claims:
            among = f" among {headers.listed(headings[:12])}" if headings else ""
            raise NoColumns(f"no column {headers.listed([heading])}{among}", "Mend --columns")


def _units(outline: Outline, triple: Triple) -> list[str]:
    return [unit_of(outline, column) for column in triple]


def unit_of(outline: Outline, column: int) -> str:
    """From a second line of the header, such as `m m m`, or else from the heading."""
    headings = outline.header.headings if outline.header else []
    unit = headers.split_unit(cell_at(headings, column))[1]
    for row in outline.above:
        if headers.is_units(row.cells):
            # Between spaces, the empty cells under the first headings are lost.
            lost = max(len(headings) - len(row.cells), 0) if outline.sheet.cut in SPACED else 0
            unit = headers.split_unit(cell_at([""] * lost + row.cells, column))[1] or unit
    return unit
