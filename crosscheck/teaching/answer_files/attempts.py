"""From a file or a folder to attempts. A bad cell costs its own row, and no other."""

import shlex
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from crosscheck.errors import InputError, printable, quoted
from crosscheck.inputs import typed
from crosscheck.inputs.load import Reading, files_in
from crosscheck.inputs.names import Directory
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.rows import SPACED, Row, trimmed, with_name_joined
from crosscheck.records import Floats
from crosscheck.stored import unguarded
from crosscheck.teaching.answer_files import cells, headings
from crosscheck.teaching.answer_files.grid import Chosen, Grid, find_grids
from crosscheck.teaching.answer_files.headings import MAIL, NAME, VARIANT
from crosscheck.teaching.answer_files.remedy import Placer
from crosscheck.teaching.answers import ANGULAR, QUANTITIES, Answer, Attempt


def read_attempts(path: Path, variants: list[str], key: Floats, reading: Reading) -> list[Attempt]:
    """In a folder, a file that cannot be read is one unreadable attempt, under the file's name."""
    directory = Directory("variant", variants)
    chosen = headers.parse_columns(reading.columns, headings.ROLES)
    if not path.is_dir():
        return _read_file(reading.open(path), reading.table_kind(), chosen, directory, key)
    attempts = []
    for file in files_in(path):
        name = file.relative_to(path).with_suffix("").as_posix()
        try:
            own = _read_file(reading.open(file), reading.table_kind(), chosen, directory, key)
        except InputError as error:
            fault = str(error).replace(printable(str(file), 500), printable(file.name, 500))
            own = [Attempt("", 1, "", None, {}, 0, (fault,))]
        attempts += [replace(attempt, name=attempt.name or name) for attempt in own]
    return attempts


def _read_file(
    source: Source, kind: str, chosen: Chosen, variants: Directory, key: Floats
) -> list[Attempt]:
    attempts: list[Attempt] = []
    grids = find_grids(source, kind, chosen)
    for grid in grids:
        _refuse_unplaced(source, grid, chosen, Placer(grid, variants, key))
        if not grid.quantities:
            continue
        if unused := [quoted(grid.headings[i]) for i in grid.spare if grid.headings[i]]:
            source.notice(f"these columns are not checked: {', '.join(unused)}.")
        attempts += _attempts(source, grid, variants)
    if not any(grid.quantities for grid in grids):
        source.refuse(f"no column holds an answer. Head one with any of {', '.join(QUANTITIES)}.")
    if not attempts:
        source.refuse("the table has a header and no rows. Add them, or export it again.")
    return attempts


def _refuse_unplaced(source: Source, grid: Grid, chosen: Chosen, placer: Placer) -> None:
    strays = placer.strays()
    if not strays and not grid.quantities:
        return
    if lost := [r for r in chosen if r not in grid.columns and not headers.is_skip(r)]:
        column = chosen[lost[0]]
        named = quoted(column) if isinstance(column, str) else column + 1
        source.refuse(f"there is no column {named}. Mend --columns.", grid.line)
    if VARIANT not in grid.columns and placer.variant is None:
        source.refuse("no column 'variant'. Add one, with each attempt's variant.", grid.line)
    if strays or VARIANT not in grid.columns:
        shown = [
            quoted(grid.headings[i]) if grid.headings[i] else f"column {i + 1}" for i in strays
        ]
        cause = "no column is headed 'variant'"
        if strays:
            cause = f"cannot tell which answer stands under {', '.join(shown[:4])}"
            cause += f" and {len(shown) - 4} more" * (len(shown) > 4)
        hint = shlex.quote(placer.hint(chosen))
        source.refuse(f"{cause}. If this is right by the values, add: --columns {hint}", grid.line)
    for quantity in grid.quantities:
        unit = headers.split_unit(grid.headings[grid.columns[quantity][0]])[1]
        fitting = (
            (*headers.ANGLE_UNITS, *typed.RADIANS) if quantity in ANGULAR else headers.LENGTH_UNITS
        )
        if headers.is_known_unit(unit) and unit not in fitting:
            remedy = "degrees" if quantity in ANGULAR else "metres"
            source.refuse(
                f"column {quantity} is in {quoted(unit)}. Give it in {remedy}.", grid.line
            )


def _attempts(source: Source, grid: Grid, variants: Directory) -> Iterator[Attempt]:
    units = {q: headers.split_unit(grid.headings[grid.columns[q][0]])[1] for q in grid.quantities}
    for row in grid.rows:
        has_answers = any(map(cells.looks_like_answer, row.cells)) and grid.kind != "markdown"
        if row.comment and not (has_answers and row.cells[0][0] in "%*!"):  # a name may start so
            if has_answers:
                source.notice(f"line {row.line} is a comment, and is not marked.")
        elif row.cells != grid.headings[: len(row.cells)]:  # a header may be repeated
            texts, fault = _texts(grid, row)
            if any(texts.get(role) for role in (NAME, MAIL, VARIANT)) or any(
                mark.isdigit() for quantity in grid.quantities for mark in texts[quantity]
            ):
                yield _attempt(source, row.line, texts, units, variants, fault)
            else:  # a second line of the header, such as ° ′ ″
                units |= {q: u for q in units if (u := headers.split_unit(texts[q])[1])}


def _texts(grid: Grid, row: Row) -> tuple[dict[str, str], str]:
    """By role; and a fault if the cells may have slipped out of their columns."""
    found, width = trimmed(row.cells), len(grid.headings)
    spaced, fault = grid.kind in SPACED, ""
    if spaced and NAME in grid.columns:
        found = with_name_joined(found, grid.columns[NAME][0], width, cells.value_of)
    short = spaced and len(found) < width and any(map(cells.looks_like_answer, found))
    if len(found) > width or short:
        fault = f"the row has {len(found)} cells where the table has {width}. "
        fault += (
            "Put a dash for each missing value."
            if short
            else "Quote any cell that holds the separator."
        )
    found = found + [""] * width
    texts = {}
    for role, indices in grid.columns.items():
        parts = [found[index] for index in sorted(indices) if found[index]]
        if role in ANGULAR and len(parts) > 1:  # an empty cell of minutes is 0
            parts = [part or "0" for part in trimmed([found[index] for index in indices])]
        texts[role] = (
            parts[0]
            if len(parts) == 1
            else " ".join(dict.fromkeys(parts) if role == NAME else parts)
        )
    return texts, fault


def _attempt(
    source: Source,
    line: int,
    texts: dict[str, str],
    units: dict[str, str],
    variants: Directory,
    slipped: str,
) -> Attempt:
    answers, faults, variant = {}, [], None
    for quantity, unit in units.items():
        if not typed.is_empty(text := texts[quantity]):
            read = typed.read_angle if quantity in ANGULAR else typed.read_length
            try:
                answers[quantity] = Answer(text, read(text, unit))
            except ValueError as error:
                faults.append(f"{quantity}: {quoted(text)} {error}")
    name, label = unguarded([texts.get(NAME) or texts.get(MAIL, ""), texts[VARIANT]])
    try:
        variant = cells.read_variant(label, variants)
    except InputError as error:
        if answers or faults:
            faults.insert(0, str(error) if label else "the variant is missing. Fill it in.")
    found = (slipped,) if slipped else tuple(faults)
    return Attempt(source.label, line, name, variant, answers, len(units), found)
