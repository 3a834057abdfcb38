"""The layout of a table of stations: which column has which role, and in which unit."""

from dataclasses import dataclass
from functools import cached_property

from crosscheck.ellipsoid import Ellipsoid
from crosscheck.inputs.given import find_columns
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
    """All that are read. The parts of a given value have roles such as `lat 0` and `lat 1`."""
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
    triple = stated or _find_xyz(outline, headed, numbers)
    is_stated, is_headed = stated is not None, triple in headed
    if header and (is_stated or is_headed):
        units = _units(outline, triple)

    roles = labels.headed_roles(outline, subject, triple)
    guessed = [] if is_stated or is_headed else list("xyz")
    notices: list[str] = []
    given = find_columns(header, outline.width, triple, subject.chosen, notices.append)
    others = {f"{role} {part}": c for role, own in given.items() for part, c in enumerate(own)}
    names = labels.find_the_names(outline, subject, triple, roles, set(others.values()))
    if names is not None and "station" not in roles:
        roles["station"], guessed = names, ["station", *guessed]
    roles |= dict(zip("xyz", triple, strict=True))
    is_plainly_headed = is_headed and header is not None and (header.fits or header.is_separated)
    is_certain = is_stated or is_plainly_headed or numbers.make_points(triple)
    return Layout(
        outline, roles | others, given, notices, units, guessed, is_certain, subject.ellipsoid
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
