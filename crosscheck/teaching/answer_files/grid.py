"""Find the tables of answers in a file, and give each column its role."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, zip_longest

from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers, sheets
from crosscheck.inputs.tables.rows import Row, Sheet, as_headings, trimmed
from crosscheck.teaching.answer_files import cells, headings
from crosscheck.teaching.answer_files.headings import MAIL, NAME, OTHER, VARIANT
from crosscheck.teaching.answers import ANGULAR, QUANTITIES

Chosen = Mapping[str, int | str]
_HEADER_ROWS = 40


@dataclass(frozen=True)
class Grid:
    """`columns` are by role. A name or an angle may take several; `OTHER` takes any number."""

    kind: str
    line: int
    headings: list[str]
    rows: list[Row]
    columns: dict[str, list[int]]

    @property
    def quantities(self) -> list[str]:
        return [quantity for quantity in QUANTITIES if quantity in self.columns]

    @property
    def spare(self) -> list[int]:
        taken = {index for indices in self.columns.values() for index in indices}
        return [index for index in range(len(self.headings)) if index not in taken]

    def column(self, index: int) -> list[str]:
        return [row.cells[index] if index < len(row.cells) else "" for row in self.rows]


def find_grids(source: Source, kind: str, chosen: Chosen) -> list[Grid]:
    """Of all ways to cut the file, across and down, the one that places the most answers."""
    ways = sheets.cuts(source, kind)
    if kind in ("table", "text") and ways[0][0].kind != "xlsx":
        ways.append([Sheet("pairs", lambda _: _pairs(source))])

    def grids(way: list[Sheet], whole: bool) -> list[Grid]:
        found = []
        for sheet in way:
            rows = list(sheet.rows(True) if whole else islice(sheet.rows(False), _HEADER_ROWS))
            options = [_grid(sheet.kind, rows, chosen)]
            if _is_upright(rows[:_HEADER_ROWS]):
                options.append(_grid("upright", _transposed(rows), chosen))
            found.append(max(options, key=_fit))
        return found

    best = max(ways, key=lambda way: sum(map(_fit, grids(way, whole=False))))
    return grids(best, whole=True)


def _fit(grid: Grid) -> float:
    """The values in a typical row that stand under a role; and then those that stand anywhere."""
    rows = [row.cells for row in grid.rows[:10] if not row.comment]
    placed = [grid.columns[role][0] for role in (VARIANT, *QUANTITIES) if role in grid.columns]
    score = float(len(placed))
    for row in rows:
        values = {index for index, cell in enumerate(row) if cells.value_of(cell)}
        aligned = len(trimmed(row)) <= len(grid.headings)
        score += (len(values.intersection(placed)) + 0.1 * len(values) * aligned + aligned) / len(
            rows
        )
    return score


def _pairs(source: Source) -> Iterator[Row]:
    """Lines such as `s = 187968.516`."""
    for line, text in source.lines():
        if text.strip():
            yield Row(line, [part.strip() for part in re.split("[=:]", text, maxsplit=1)])


def _is_upright(rows: list[Row]) -> bool:
    """Whether the headings run down a column."""
    labels = (next(filter(None, row.cells), "") for row in rows)
    return len({headings.role_of(label) for label in labels} & {VARIANT, *QUANTITIES}) >= 2


def _transposed(rows: list[Row]) -> list[Row]:
    """Each attempt gets the first heading's line. Titles, and a column of units, are dropped."""
    rows = [
        row for row in rows if sum(map(bool, row.cells)) > 1 or headings.short_role(row.cells[0])
    ]
    filled = [list(filter(None, row.cells)) for row in rows]
    if any(len(own) == 2 and headings.role_of(own[0]) == VARIANT for own in filled):
        rows = [row._replace(cells=_as_pair(own)) for row, own in zip(rows, filled, strict=True)]
    columns = [list(c) for c in zip_longest(*(row.cells for row in rows), fillvalue="") if any(c)]
    kept = columns[:1] + [column for column in columns[1:] if any(map(cells.value_of, column))]
    line = next((row.line for row in rows if any(map(headings.role_of, row.cells))), 1)
    return [Row(line, column) for column in kept]


def _as_pair(own: list[str]) -> list[str]:
    """In a lone attempt, minutes and seconds or a unit may follow in further cells."""
    first = next((at for at, cell in enumerate(own) if at and cells.value_of(cell)), 1)
    label = next((cell for cell in own[:first] if headings.short_role(cell)), own[0])
    return (
        [label, own[first] if len(own) == first + 1 else " ".join(own[first:])] if own[1:] else own
    )


def _grid(kind: str, rows: list[Row], chosen: Chosen) -> Grid:
    """The header is the row without values that has the most known headings, or the last such."""
    at, header, known = -1, list[str](), 0
    for number, row in enumerate(rows[:_HEADER_ROWS]):
        if sum(bool(cells.value_of(cell)) for cell in row.cells) >= 2 and not row.comment:
            if at >= 0 or any(map(cells.looks_like_answer, row.cells)):
                break
            continue
        own = as_headings(row, kind, headings.short_role)[-1]
        roles = {headings.role_of(heading) for heading in own} - {None}
        count = 2 * len(roles & {VARIANT, *QUANTITIES}) + len(roles)
        if count > known or not known:
            at, header, known = number, own, count
    body = rows[at + 1 :]
    width = max([len(header), *(len(trimmed(row.cells)) for row in body[:_HEADER_ROWS])])
    if kind in ("xlsx", "upright") or not header:  # there, no cell can have slipped
        header = header + [""] * (width - len(header))
    grid = Grid(kind, rows[at].line if at >= 0 else 1, header, body, {})
    _place(grid, chosen)
    return grid


def _place(grid: Grid, chosen: Chosen) -> None:
    """The user's choices, then short headings, then long ones. A second claim stays unplaced."""
    keys = [headers.key(heading) for heading in grid.headings]
    for role, column in chosen.items():
        if isinstance(column, str) and headers.key(column) in keys:
            column = keys.index(headers.key(column))
        if isinstance(column, int) and column < len(keys):
            grid.columns.setdefault(OTHER if headers.is_skip(role) else role, []).append(column)
    for read in (headings.short_role, headings.role_of):
        for index in grid.spare:
            found = read(grid.headings[index])
            several = found in (NAME, MAIL, OTHER) and found not in chosen
            if found and index in grid.spare and (several or found not in (*grid.columns, *chosen)):
                grid.columns.setdefault(found, []).append(index)
                _join_parts(grid, found)
    for role in chosen:
        _join_parts(grid, role)


def _join_parts(grid: Grid, role: str) -> None:
    """An angle's minutes and seconds may stand in the next two columns."""
    if role not in ANGULAR or len(indices := grid.columns.get(role, [])) != 1:
        return
    for place in (1, 2):
        index = indices[0] + place
        if index not in grid.spare or not headings.heads_part(grid.headings[index], place):
            return
        values = [typed.value for typed in map(cells.value_of, grid.column(index)) if typed]
        if 2 * sum(0 <= value <= 60 for value in values) <= len(values):
            return
        indices.append(index)
