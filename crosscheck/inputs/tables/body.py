"""The rows of a table of stations, told from remarks and sorted into columns by role."""

from dataclasses import dataclass, field

import numpy as np

from crosscheck.errors import quoted
from crosscheck.inputs.numbers import has_coordinate, is_number, size_of
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables.geocentric import is_large, level
from crosscheck.inputs.tables.layout import Layout
from crosscheck.inputs.tables.plain import read_plain
from crosscheck.inputs.tables.rows import SPACED, Row, Sheet, is_units, trimmed, with_name_joined
from crosscheck.records import Floats

_TOTALS = {"total", "totals", "sum", "grand total", "разом", "всього", "усього", "сума", "итого"}


@dataclass
class Table:
    """Cells by role, with each row's line in the file."""

    columns: dict[str, list[str]]
    lines: list[int] = field(default_factory=list)
    xyz: Floats | None = None
    """The coordinates, in place of their cells, if the short cut has read them."""


def read_body(source: Source, sheet: Sheet, plan: Layout) -> Table:
    table = Table({role: [] for role in plan.columns})
    columns = [(table.columns[role], index) for role, index in plan.columns.items()]
    header = plan.header.row if plan.header else None
    plain = read_plain(source, sheet.kind, plan)
    passed_over = []
    for row in sheet.rows(True):
        if plain is not None and row.line > plan.after:
            table.xyz = np.column_stack([plain[axis] for axis in "xyz"])
            table.columns = {r: plain[r].tolist() for r in plan.columns.keys() - set("xyz")}
            table.lines = list(range(row.line, row.line + len(plain)))
            break
        if header and row.cells == header.cells:  # it may be repeated atop each pasted page
            continue
        if row.comment or row.line <= plan.after:
            passed_over += [row.line] * _could_be_row(source, sheet.kind, plan, row)
        elif cells := _cells(source, sheet.kind, plan, row):
            table.lines.append(row.line)
            for column, index in columns:
                column.append(cells[index] if index < len(cells) else "")
            source.limit_rows(len(table.lines))
        elif not is_units(row.cells) and any(cell.strip("-–—") for cell in row.cells):
            passed_over.append(row.line)
    for last in table.columns.get("station", [])[-1:]:
        if last.casefold().rstrip(":") in _TOTALS:
            source.fault(table.lines[-1], f"{quoted(last)} is a row of totals. Remove it.")
    if passed_over:
        source.notice(
            f"passed over {len(passed_over)} remark(s) or comment(s) that could have been rows, "
            f"the first at line {passed_over[0]}."
        )
    return table


def _could_be_row(source: Source, kind: str, plan: Layout, row: Row) -> bool:
    """Of a comment, or a line above the table. One that is a row beyond doubt is a fault."""
    large = any(map(is_large, row.cells))
    if large and len(trimmed(row.cells)) == plan.width:
        if kind == "markdown" and row.comment and row.line > plan.after:
            source.fault(row.line, "the row has lost its | marks. Put them back.")
        elif not row.comment and _is_point(row.cells, plan) and row.cells[0][-1:] not in ":=":
            source.fault(row.line, "a row stands above the header. Move it below.")
    return large and (kind != "markdown" or not row.comment)


def _cells(source: Source, kind: str, plan: Layout, row: Row) -> list[str]:
    """Those of a row, damaged or not. A remark has none."""
    cells = row.cells
    if len(cells) != plan.width:
        cells = trimmed(cells)
        if kind in SPACED and "station" in plan.columns and not _is_point(cells, plan):
            cells = with_name_joined(cells, plan.columns["station"], plan.width, is_number)
    xyz = [cells[index] if index < len(cells) else "" for index in plan.triple]
    if _is_remark(kind, cells, xyz):
        return []
    # Between spaces, a remark may bring a row that has lost a number back to the right length.
    has_more = plan.ends_in_number and len(cells) == plan.width > max(plan.triple) + 1
    if kind in SPACED and has_more and not is_number(cells[-1]) and not _is_point(cells, plan):
        cells = cells[:-1]
    if len(cells) == plan.width or _has_not_slipped(kind, plan, cells, xyz):
        return cells
    size, remedy = "short", "Fill in the row, or mark it as a comment with #."
    if len(cells) > plan.width:
        size, remedy = "long", "Quote any cell that holds the separator, or mark a remark with #."
    cause = f"the row is too {size}: {len(cells)} cell(s) where the table has {plan.width}."
    source.fault(row.line, f"{cause} {remedy}")
    return []


def _is_remark(kind: str, cells: list[str], xyz: list[str]) -> bool:
    if all(len(cell) > 5 and cell[-1].isdigit() for cell in xyz):  # as nearly every row is
        return False
    if sum(map(is_large, cells)) > 1 or any(map(has_coordinate, cells)):
        return False
    if kind in SPACED:  # there, a sentence may have small numbers in any place
        return not all(map(is_number, xyz)) or (any(map(size_of, xyz)) and max(map(len, xyz)) <= 5)
    return sum(map(is_number, xyz)) < 2 and not any(cell.startswith("#") for cell in xyz)


def _has_not_slipped(kind: str, plan: Layout, cells: list[str], xyz: list[str]) -> bool:
    """Of a row of another length than the table's: whether X, Y and Z are still in their places."""
    if kind == "xlsx" or _is_point(cells, plan):
        return True
    if len(cells) < plan.width:
        # Between spaces a gap loses a cell unseen, and a decimal comma may make up for one.
        return kind not in (*SPACED, "csv") and len(cells) > max(plan.triple)
    return (
        not is_number(cells[plan.width])
        and all(map(is_number, xyz))
        and not all(map(str.isdigit, xyz))
    )


def _is_point(cells: list[str], plan: Layout) -> bool:
    """Beyond doubt: no coordinate is so small that it could be a sigma or a fraction."""
    xyz = np.array([size_of(cells[i]) if i < len(cells) else np.nan for i in plan.triple])
    is_split = plan.width < len(cells) and all(
        cell.lstrip("-").isdigit() for cell in cells[plan.triple[0] :][:4]
    )
    return bool(level(xyz) and (abs(xyz) >= 1e3).all() and not is_split)
