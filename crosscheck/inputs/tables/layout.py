"""Find where a sheet's table starts and which column plays which role."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.rows import Row


@dataclass(frozen=True)
class Schema:
    """One kind of table.

    `is_value` recognises the cells that mark a row as data, not as a title. `guess` gives the
    roles of a table that has no header, or nothing if the rows leave them in doubt.
    """

    roles: headers.Roles
    required: tuple[str, ...]
    is_value: Callable[[str], bool]
    guess: Callable[[list[list[str]]], dict[str, int]]
    free_text: str
    """The role whose cells may hold spaces."""
    chosen: Mapping[str, int | str] = field(default_factory=dict)
    """What the user gave with `--columns`."""
    adopts_names: bool = False
    """Whether a column of distinct words under an unknown heading may serve as `free_text`."""

    def is_data(self, cells: list[str]) -> bool:
        return sum(map(self.is_value, cells)) >= 2

    @cached_property
    def numbered(self) -> dict[str, int]:
        return {r: c for r, c in self.chosen.items() if r in self.roles and isinstance(c, int)}

    @cached_property
    def meanings(self) -> dict[str, tuple[str, int]]:
        """For each known heading, its role and its rank: the lower, the surer."""
        usual = {
            headers.key(heading): (role, rank)
            for role, known in self.roles.items()
            for rank, heading in enumerate(known)
            if not isinstance(self.chosen.get(role), str)
        }
        given = {r: c for r, c in self.chosen.items() if r in self.roles and isinstance(c, str)}
        return usual | {headers.key(heading): (role, -1) for role, heading in given.items()}

    def meaning(self, heading: str) -> tuple[str, int] | None:
        if len(heading) > 200:
            return None
        whole = self.meanings.get(headers.key(heading))
        return whole or self.meanings.get(headers.split_unit(heading)[0])

    def named(self, headings: list[str]) -> dict[str, int]:
        """The column that each role's surest heading stands over."""
        found = [(m[1], i, m[0]) for i, text in enumerate(headings) if (m := self.meaning(text))]
        return {role: index for _, index, role in sorted(found, reverse=True)}


@dataclass(frozen=True)
class Layout:
    """The body starts below line `after`. `fit` counts the cells that are where it expects them."""

    after: int
    headings: list[str]
    columns: dict[str, int]
    width: int
    fit: int
    header: Row | None = None


def headed(schema: Schema, rows: list[Row], kind: str) -> Layout | None:
    """The header that best fits the rows below it. A title may look like a header, and fit less."""
    best = None
    for position, row in enumerate(rows):
        is_data = not row.comment and schema.is_data(row.cells)
        if is_data and best:
            break
        for headings in readings(schema, row, kind):
            named = schema.named(headings)
            # Stations may be called A, P1 and P2: a header has some heading that is no station.
            if is_data and (
                len(named) < 3 or all(schema.is_value(headings[i]) for i in named.values())
            ):
                continue
            kept = {r: i for r, i in named.items() if i not in schema.numbered.values()}
            columns = kept | schema.numbered
            if not named or not all(role in columns for role in schema.required):
                continue
            width = max(i for i, heading in enumerate(headings, 1) if heading)
            fit = _fit(schema, rows[position + 1 :], columns, width)
            if best is None or fit >= best.fit:
                best = Layout(row.line, headings, columns, width, fit, row)
    return best


def spare_names(schema: Schema, plan: Layout, rows: list[Row]) -> int | None:
    """The first column without a role that holds a different word in each row."""
    body = [
        r.cells for r in rows if r.line > plan.after and not r.comment and schema.is_data(r.cells)
    ]
    for index, cells in enumerate(zip(*body, strict=False)):
        words = {cell for cell in cells if cell and not schema.is_value(cell)}
        if index not in plan.columns.values() and index < plan.width and len(words) == len(cells):
            return index
    return None


def bare(schema: Schema, rows: list[Row]) -> Layout | None:
    """The layout of a table without a header that we know. It has no columns if in doubt."""
    body = [row for row in rows if not row.comment and schema.is_data(row.cells)]
    if not body:
        return None
    cells = [trimmed(row.cells) for row in body]
    widths = [len(row) for row in cells]
    width = max(widths, key=widths.count)
    columns = schema.numbered
    if not all(role in columns for role in schema.required):
        columns = schema.guess([row for row in cells if len(row) == width]) | columns
    if not all(role in columns for role in schema.required):
        columns = {}
    above = [row for row in rows if row.line < body[0].line]
    header = above[-1] if above and not any(map(schema.is_value, above[-1].cells)) else None
    # A damaged first row is no title: it has a value, and the table's width or a long number.
    first = next(
        row
        for row in rows
        if row is body[0]
        or (
            not row.comment
            and any(
                schema.is_value(c) and (len(row.cells) == width or len(c) > 6) for c in row.cells
            )
        )
    )
    return Layout(first.line - 1, [], columns, width, _fit(schema, body, columns, width), header)


def readings(schema: Schema, row: Row, kind: str) -> list[list[str]]:
    """A row as headings. A leading `#` may mark a comment or head a column of row numbers."""
    ways = [row.cells]
    if row.comment and row.cells:
        first = row.cells[0].lstrip("#/ ")
        ways.append([first, *row.cells[1:]] if first else row.cells[1:])
    return [_phrases(schema, cells) if kind == "text" else cells for cells in ways]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _phrases(schema: Schema, words: list[str]) -> list[str]:
    """Rejoin what spaces split: `Station name`, `X (м)`, `X, m`."""
    headings: list[str] = []
    for word in words:
        joined = f"{headings[-1]} {word}" if headings else ""
        unit = word.startswith(("(", "[")) or headers.is_unit(word)
        if joined and (unit or headers.key(joined) in schema.meanings):
            headings[-1] = joined
        else:
            headings.append(word)
    return headings


def _fit(schema: Schema, rows: list[Row], columns: dict[str, int], width: int) -> int:
    wanted = [i for role, i in columns.items() if role != schema.free_text]
    return sum(
        (len(trimmed(row.cells)) <= width <= len(row.cells))
        + sum(schema.is_value(row.cells[i]) for i in wanted if i < len(row.cells))
        for row in rows
        if not row.comment and schema.is_data(row.cells)
    )
