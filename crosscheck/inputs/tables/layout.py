"""Where the stations of a surveyed sheet start, and which columns hold their names and tags."""

from dataclasses import dataclass

from crosscheck.inputs.numbers import is_moment, is_number, size_of
from crosscheck.inputs.tables.geocentric import LARGE_M, Triple
from crosscheck.inputs.tables.header_row import Header
from crosscheck.inputs.tables.rows import SPACED, is_units, trimmed
from crosscheck.inputs.tables.survey import Survey


@dataclass(frozen=True)
class Layout:
    """The body starts below line `after`. `guessed` are the roles that no heading gave."""

    after: int
    width: int
    ends_in_number: bool
    columns: dict[str, int]
    units: list[str]
    """Of X, Y and Z."""
    header: Header | None
    guessed: list[str]

    @property
    def triple(self) -> Triple:
        return self.columns["x"], self.columns["y"], self.columns["z"]


def layout_of(survey: Survey, triple: Triple) -> Layout:
    header = survey.header
    columns: dict[str, int] = dict(zip("xyz", triple, strict=True))
    columns |= {role: i for role, i in _labels(survey, triple).items() if i not in triple}
    guessed = [] if survey.is_headed else list("xyz")
    by_number = all(axis in survey.words.numbered for axis in "xyz")
    names = (
        _names(survey, columns)
        if not by_number or (header and header.claims.keys() - {*"xyz"})
        else None
    )
    if "station" not in columns and names is not None:
        columns["station"], guessed = names, ["station", *guessed]
    units = [row.line for row in survey.above if is_units(row.cells)]
    after = max([header.row.line, *units]) if header else _first_row(survey) - 1
    last = [row.cells[survey.width - 1] for row in survey.body if len(row.cells) == survey.width]
    ends_in_number = 2 * sum(map(is_number, last)) > len(last)
    return Layout(
        after, survey.width, ends_in_number, columns, survey.units(triple), header, guessed
    )


def _names(survey: Survey, columns: dict[str, int]) -> int | None:
    """A column of words or dates that differ; or of other words; or, with no header, any."""
    triple = columns["x"], columns["y"], columns["z"]
    rows = [
        r.cells for r, ok in zip(survey.body, survey.numbers.numeric(triple), strict=True) if ok
    ]
    spare = {
        index: cells
        for index, cells in enumerate(zip(*rows, strict=False))
        if index not in (*triple, columns.get("tag")) and all(cells)
    }
    worded = [i for i, cells in spare.items() if 2 * sum(map(is_number, cells)) <= len(cells)]
    distinct = [i for i in worded if len(set(spare[i])) == len(rows)]
    repeated = [i for i in worded if i not in distinct and not is_moment(spare[i][0])]
    if survey.header and survey.header.triples:
        found = distinct + [i for i in repeated if i < min(triple)]
    else:
        found = sorted(distinct + repeated) + [i for i in reversed(spare) if i < min(triple)]
    return next(iter(found), None)


def _labels(survey: Survey, triple: Triple) -> dict[str, int]:
    """The columns of names and tags. Under a header that has moved, only the first is sure."""
    header, claims = survey.header, {}
    if header:
        claims = {role: found[0] for role, found in header.claims.items() if role not in "xyz"}
        if triple not in (header.triples or [triple]):
            claims = {role: index for role, index in claims.items() if index == 0}
        elif survey.kind in SPACED and not header.exact:
            claims = {role: index for role, index in claims.items() if index < min(triple)}
    return claims | {r: i for r, i in survey.words.numbered.items() if r not in "xyz"}


def _first_row(survey: Survey) -> int:
    """A damaged first row is no title: it has the table's width, and a large number."""
    rows = [row for row in survey.above if len(trimmed(row.cells)) == survey.width]
    damaged = (
        r for r in rows if not r.comment and any(abs(size_of(c)) >= LARGE_M for c in r.cells)
    )
    return min((row.line for row in [*damaged, *survey.body]), default=1)
