"""From a file or a folder to attempts. A bad cell makes only its own row unreadable."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from crosscheck.errors import InputError, printable, quoted
from crosscheck.inputs.columns_option import is_skip, parse_columns
from crosscheck.inputs.load import Reading, files_in
from crosscheck.inputs.names import Directory
from crosscheck.inputs.numbers import is_number
from crosscheck.inputs.source import Source
from crosscheck.inputs.tables import headers
from crosscheck.inputs.tables.cells import (
    ALWAYS_COMMENT,
    ANOTHER_HEADER,
    SIDE_BY_SIDE,
    Row,
    cell_at,
    doubtful_comment,
    trimmed,
    wrong_length,
)
from crosscheck.inputs.tables.headers import Chosen
from crosscheck.inputs.tables.splitting import MARKDOWN, WORKBOOK
from crosscheck.inputs.typed import is_empty
from crosscheck.inputs.units import UNITS, units_of
from crosscheck.stored import unguarded
from crosscheck.teaching.answer_files import cells, headings
from crosscheck.teaching.answer_files.columns import AnswerTable
from crosscheck.teaching.answer_files.grid import find_tables
from crosscheck.teaching.answer_files.headings import MAIL, NAME, PASSED_OVER, VARIANT
from crosscheck.teaching.answer_files.remedy import suggest_columns
from crosscheck.teaching.answers import Answer, Attempt, Fault, FaultKind
from crosscheck.teaching.key import AnswerKey
from crosscheck.teaching.quantities import ANGLES, INTERMEDIATE, RESULTS

_LONGEST_PATH = 500


@dataclass(frozen=True)
class _Request:
    """What is the same for every file of a run."""

    reading: Reading
    chosen: Chosen
    variants: Directory
    answer_key: AnswerKey

    def remedy(self, table: AnswerTable) -> str:
        """A sentence that offers a `--columns` for this table, or nothing."""
        return suggest_columns(table, self.chosen, self.variants, self.answer_key)


def read_attempts(
    path: Path, variants: list[str], answer_key: AnswerKey, reading: Reading
) -> list[Attempt]:
    """Those of one file, or of every file in a folder."""
    chosen = parse_columns(reading.columns, headings.ROLES)
    request = _Request(reading, chosen, Directory("variant", variants), answer_key)
    if path.is_dir():
        return [a for file in files_in(path) for a in _read_in_folder(file, path, request)]
    source = reading.open(path)
    attempts = _read_file(source, request)
    if not attempts:
        source.refuse("the table has a header and no rows. Add them, or export it again.")
    return attempts


def _read_in_folder(file: Path, folder: Path, request: _Request) -> list[Attempt]:
    """Every file gives an attempt, even an empty or unreadable one. Its name is the default."""
    within = file.relative_to(folder)
    empty = Attempt("", 1, within.with_suffix("").as_posix(), in_folder=within.as_posix())
    try:
        attempts = _read_file(request.reading.open(file), request)
    except InputError as error:
        whole, short = (printable(path, _LONGEST_PATH) for path in (str(file), file.name))
        fault = Fault(FaultKind.FILE, str(error).replace(whole, short), text=file.name)
        return [replace(empty, faults=(fault,))]
    named = [replace(a, name=a.name or empty.name, in_folder=empty.in_folder) for a in attempts]
    return named or [empty]


def _read_file(source: Source, request: _Request) -> list[Attempt]:
    """The attempts of each table. A sheet of rough work beside them is listed as not checked."""
    tables = find_tables(source, request.reading.table_kind(), request.chosen)
    for table in tables:
        source.require_decoded(table.line, table.headings)
    answered = _tables_of_answers(source, tables, request)
    attempts: list[Attempt] = []
    rough_work: list[str | int] = []
    for table in tables:
        if table in answered:
            unchecked = _with_digits(table, table.spare)
            _refuse_unusable(source, table, request, unchecked)
            attempts += _attempts(source, table, request.variants, unchecked)
        else:
            unchecked = _with_digits(table, list(range(len(table.headings))))
            rough_work += [_label(table, index) for index in unchecked]
        if unchecked:
            _announce_unchecked(source, table, unchecked, request)
    return [replace(a, unchecked=(*a.unchecked, *rough_work)) for a in attempts]


def _tables_of_answers(
    source: Source, tables: list[AnswerTable], request: _Request
) -> list[AnswerTable]:
    """Those with a variant and an answer. Any other table beside them is rough work.

    If there is none, those with results are taken, so that they are refused for lack of a variant.
    """
    with_variant = [table for table in tables if VARIANT in table.columns and table.quantities]
    with_results = [table for table in tables if set(table.quantities) - set(INTERMEDIATE)]
    if not with_variant and not with_results:
        _refuse_without_answers(source, tables, request)
    return with_variant or with_results


def _with_digits(table: AnswerTable, indices: list[int]) -> list[int]:
    return [index for index in indices if any(map(cells.has_digit, table.column(index)))]


def _label(table: AnswerTable, index: int) -> str | int:
    """A column's heading or, if it has none, its number."""
    return table.headings[index] or index + 1


def _announce_unchecked(
    source: Source, table: AnswerTable, indices: list[int], request: _Request
) -> None:
    """A notice, with a remedy if the values fit one."""
    labels = [_label(table, index) for index in indices]
    names = [quoted(label) if isinstance(label, str) else f"column {label}" for label in labels]
    offer = request.remedy(table)
    source.notice(f"these columns are not checked: {', '.join(names)}. {offer}".strip())


def _refuse_without_answers(source: Source, tables: list[AnswerTable], request: _Request) -> None:
    """Nothing can be marked. If the values of some table are answers, say how to name them."""
    for table in tables:
        if offer := request.remedy(table):
            source.refuse(f"no column has the heading of an answer. {offer}", table.line)
    source.refuse(
        "no column contains an answer. Name one 'variant', and the others with the manual's "
        f"symbols, such as {', '.join(RESULTS)}."
    )


def _refuse_unusable(
    source: Source, table: AnswerTable, request: _Request, unchecked: list[int]
) -> None:
    """A table must have the columns that the user chose, a variant, and units that make sense."""
    for role, column in request.chosen.items():
        if role not in table.columns and not is_skip(role):
            named = quoted(column) if isinstance(column, str) else column + 1
            source.refuse(f"there is no column {named}. Correct --columns.", table.line)
    if VARIANT not in table.columns:
        offer = request.remedy(table)
        advice = offer or "Add one, with each attempt's variant."
        source.refuse(f"no column 'variant'. {advice}", table.line)
    if VARIANT not in request.chosen and _has_a_table_beside(table, unchecked):
        source.refuse(SIDE_BY_SIDE, table.line)
    for quantity in table.quantities:
        _refuse_unusable_unit(source, quantity, table.unit_of(quantity), table.line)


def _has_a_table_beside(table: AnswerTable, unchecked: list[int]) -> bool:
    """Whether the variant's heading stands again, and so does that of an answer or of the name."""
    again = {headings.short_role(table.headings[c]) for c in unchecked}
    names = [headers.key(table.headings[index]) for index in table.columns.get(NAME, [])]
    repeats_more = len(set(names)) < len(names) or not again.isdisjoint(table.quantities)
    return VARIANT in again and repeats_more and not table.is_vertical


def _refuse_unusable_unit(source: Source, quantity: str, unit: str, line: int) -> None:
    """Otherwise feet would be read as metres, and a whole class would be marked wrong."""
    is_angle = quantity in ANGLES
    if unit in UNITS and unit not in units_of("lat" if is_angle else "height"):
        advice = "Give it in degrees." if is_angle else "Give it in metres."
        source.refuse(f"column {quantity} is in {quoted(unit)}. {advice}", line)


def _attempts(
    source: Source, table: AnswerTable, variants: Directory, unchecked: list[int]
) -> Iterator[Attempt]:
    """One for each row that is no comment and no part of the header."""
    units = {quantity: table.unit_of(quantity) for quantity in table.quantities}
    roles = table.roles
    for row in table.rows:
        if _is_comment(source, table, row) or _is_header_again(source, table, row):
            continue
        row_cells, cell_count_faults = _cells_in_place(table, row)
        texts = {role: _joined(role, row_cells, indices) for role, indices in table.columns.items()}
        source.require_decoded(row.line, [texts[role] for role in texts if role != PASSED_OVER])
        if _is_second_header_line(table, texts):
            units |= _units_in_line(source, table, texts, row.line)
            continue
        attempt = _attempt(source, row.line, texts, units, variants)
        if headers.is_summary(attempt.name):
            source.notice(f"line {row.line} is a row of totals or averages, and is not marked.")
            continue
        labels = tuple(_label(table, i) for i in unchecked if cells.has_digit(row_cells[i]))
        if cell_count_faults:  # then its cells may be other answers than they seem
            attempt = replace(attempt, answers={}, faults=cell_count_faults)
        yield replace(attempt, unchecked=labels, columns=roles)


def _is_header_again(source: Source, table: AnswerTable, row: Row) -> bool:
    """A header with other columns is refused, because the rows below it would be misread."""
    if headers.key("".join(row.cells)) == headers.key("".join(table.headings[: len(row.cells)])):
        return True
    if VARIANT in map(headings.short_role, row.cells) and not any(map(cells.value_of, row.cells)):
        source.refuse(ANOTHER_HEADER, row.line)
    return False


def _is_second_header_line(table: AnswerTable, texts: dict[str, str]) -> bool:
    """Such a line, as `m ° ′ ″`, has no name, no variant, and no digit in place of an answer."""
    if any(texts.get(role) for role in (NAME, MAIL, VARIANT)):
        return False
    return not any(cells.has_digit(texts[quantity]) for quantity in table.quantities)


def _units_in_line(
    source: Source, table: AnswerTable, texts: dict[str, str], line: int
) -> dict[str, str]:
    """The units that a second line of the header gives. They apply to the rows below it."""
    units = {}
    for quantity in table.quantities:
        words, unit = headers.split_unit(texts[quantity])
        if not words:  # in `d m`, the m is minutes, and not metres
            _refuse_unusable_unit(source, quantity, unit, line)
        if unit:
            units[quantity] = unit
    return units


def _is_comment(source: Source, table: AnswerTable, row: Row) -> bool:
    """One with answers gets a notice. But a student's name may begin with %, * or !."""
    if not row.mark:
        return False
    if table.splitter is MARKDOWN or not any(map(cells.looks_like_answer, row.cells)):
        return True
    if row.mark not in ALWAYS_COMMENT:
        return False
    starts_a_name = 0 in table.columns.get(NAME, []) + table.columns[VARIANT]
    if starts_a_name and re.match(r"#\d", row.cells[0]):
        source.refuse(doubtful_comment(row), row.line)
    source.notice(f"line {row.line} is a comment, and is not marked.")
    return True


def _cells_in_place(table: AnswerTable, row: Row) -> tuple[list[str], tuple[Fault, ...]]:
    """A cell for each column; and a fault, if the cells may be in the wrong columns."""
    found = _placed(table, row)
    padded = (found or row.cells) + [""] * len(table.headings)
    if found is None:
        usual = table.neighbours.usual_length if len(row.cells) == table.width else table.width
        message = wrong_length(row.cells, usual, table.splitter)
    elif split := _split_answer(table, padded):
        message = f"{quoted(split)} may be one number. Write it with a decimal point."
    else:
        return padded, ()
    return padded, (Fault(FaultKind.CELL_COUNT, message),)


def _placed(table: AnswerTable, row: Row) -> list[str] | None:
    """Each student writes in their own way, so the neighbours prove less than in other tables."""
    width = table.width
    if len(row.cells) < width and not _has_answers(table, row):  # as for an absent student
        return row.cells
    found = table.neighbours.cells_in_place(row)
    if found is None or table.splitter is WORKBOOK:  # which may have notes beside its table
        return found
    has_moved = any(found[width:]) or (table.splitter.is_spaced and len(found) < width)
    return None if has_moved else found


def _has_answers(table: AnswerTable, row: Row) -> bool:
    places = [cell_at(row.cells, table.columns[quantity][0]) for quantity in table.quantities]
    return any(map(cells.looks_like_answer, row.cells)) or any(map(cells.has_digit, places))


def _split_answer(table: AnswerTable, found: list[str]) -> str:
    """A row without its remark has the usual width if `187968,516` is split at its comma."""
    columns = [index for quantity in table.quantities for index in table.columns[quantity]]
    if table.splitter.separator != "," or not is_number(found[max(columns) + 1]):
        return ""
    pairs = (f"{found[column]},{found[column + 1]}" for column in columns)
    return next((pair for pair in pairs if re.fullmatch(r"[-−]?\d+,\d{3,}", pair)), "")


def _joined(role: str, found: list[str], indices: list[int]) -> str:
    """The text of a role, which may be spread over several cells."""
    parts = [found[index] for index in sorted(indices) if found[index]]
    if role in ANGLES and len(parts) > 1:  # an empty cell of minutes is 0
        parts = [part or "0" for part in trimmed([found[index] for index in indices])]
    if role == NAME:
        parts = list(dict.fromkeys(parts))
    return " ".join(parts)


def _attempt(
    source: Source, line: int, texts: dict[str, str], units: dict[str, str], variants: Directory
) -> Attempt:
    """A row with no answer needs no variant: its student was absent."""
    answers, faults = _answers(texts, units)
    name, label = unguarded([texts.get(NAME) or texts.get(MAIL, ""), texts[VARIANT]])
    variant = None
    try:
        variant = cells.read_variant(label, variants)
    except InputError as error:
        if label and (answers or faults):
            faults.insert(0, Fault(FaultKind.VARIANT, str(error), text=label))
        elif answers or faults:
            faults.insert(0, Fault(FaultKind.NO_VARIANT, "the variant is missing. Fill it in."))
    return Attempt(source.label, line, name, variant, answers, len(units), tuple(faults))


def _answers(texts: dict[str, str], units: dict[str, str]) -> tuple[dict[str, Answer], list[Fault]]:
    """The cells that can be read, and a fault for each that cannot."""
    answers, faults = {}, []
    for quantity, unit in units.items():
        text = texts[quantity]
        if is_empty(text):
            continue
        try:
            answers[quantity] = cells.read_answer(quantity, text, unit)
        except ValueError as error:
            kind = FaultKind.ANGLE if quantity in ANGLES else FaultKind.NUMBER
            faults.append(Fault(kind, f"{quantity}: {quoted(text)} {error}", quantity, text))
    return answers, faults
