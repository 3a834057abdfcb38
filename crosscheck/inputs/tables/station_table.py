"""Stations from the tables of a file: guess each layout, read the rows, and check the guess."""

from itertools import islice
from typing import NoReturn

from crosscheck.errors import InputError
from crosscheck.inputs.numbers import LARGE_M, has_coordinate, is_number, size_of
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import InMemory, NoPositions, Source
from crosscheck.inputs.tables import checks, headers
from crosscheck.inputs.tables.accounting import LineKind, account_for_every_line, kind_of_other_line
from crosscheck.inputs.tables.columns import GIVE_XYZ, Ambiguous, NoColumns
from crosscheck.inputs.tables.data_rows import DataRows, read_data_rows
from crosscheck.inputs.tables.fast_path import read_fast
from crosscheck.inputs.tables.header_row import as_header
from crosscheck.inputs.tables.labels import find_the_names
from crosscheck.inputs.tables.layout import Layout, find_layout
from crosscheck.inputs.tables.points import Triple
from crosscheck.inputs.tables.sheets import SAMPLE_LINES, read_sheets, read_top, sheet_of_cells
from crosscheck.inputs.tables.station_headings import StationTables, split_at_headers
from crosscheck.inputs.tables.table import Table, find_table
from crosscheck.inputs.tables.values import add_stations


class _Refusal(Exception):
    def __init__(self, table: Table, reason: NoColumns) -> None:
        self.table, self.reason = table, reason


def read(source: Source, positions: Positions, format_: str, kind: StationTables) -> list[LineKind]:
    """Add the stations to `positions`. Return the kind of each line, sheet after sheet."""
    try:
        return _read(source, positions, format_, kind)
    except _Refusal as refusal:
        _refuse(source, format_, kind, refusal)


def _refuse(source: Source, format_: str, kind: StationTables, refusal: _Refusal) -> NoReturn:
    """Offer a `--columns` for each choice that works."""
    table, reason = refusal.table, refusal.reason
    choices = [_with_its_names(table, kind, xyz) for xyz in reason.choices[:4]]
    errors = [_error_with(source, format_, kind, choice) for choice in choices]
    working = [choice for choice, error in zip(choices, errors, strict=True) if error is None]
    in_the_way = next((error for error in errors if isinstance(error, InputError)), None)
    if isinstance(reason, Ambiguous) and in_the_way and not working:
        raise in_the_way  # the user must correct it before any choice can help
    options = " or ".join(source.columns_option(_spelt(choice)) for choice in working)
    offer = f" To read the most likely columns, give {options}" if options else ""
    line = reason.line or table.header.row.line or next((row.line for row in table.sample), None)
    table.sheet.source.refuse(f"{reason.cause}.{offer}", line)


def _with_its_names(table: Table, kind: StationTables, xyz: Triple) -> dict[str, int]:
    names = find_the_names(table, kind, xyz)
    return ({} if names is None else {"station": names}) | dict(zip("xyz", xyz, strict=True))


def _spelt(choice: dict[str, int]) -> str:
    return ",".join(f"{role}={column + 1}" for role, column in choice.items())


def _error_with(
    source: Source, format_: str, kind: StationTables, choice: dict[str, int]
) -> Exception | None:
    """A remedy is tried before it is offered."""
    positions = Positions(trial := source.for_a_trial())
    try:
        _read(trial, positions, format_, StationTables({**kind.chosen, **choice}, kind.ellipsoid))
        positions.finish()
    except (InputError, _Refusal) as error:
        return error
    return None


def _read(
    source: Source, positions: Positions, format_: str, kind: StationTables
) -> list[LineKind]:
    if source.frame:
        return _read_frame(source, source.frame, positions, kind)
    if (layout := _layout_of_the_top(source, format_, kind)) and (plain := read_fast(layout)):
        _add(positions, layout, plain, first_number=1)
        account_for_every_line(layout.table.sheet, plain.kinds)
        return plain.kinds
    sheets = read_sheets(source, format_)
    parts = [[find_table(part, kind) for part in split_at_headers(s, kind)] for s in sheets]
    layouts = _layouts(source, [table for tables in parts for table in tables], kind)
    all_kinds: list[LineKind] = []
    for sheet, tables in zip(sheets, parts, strict=True):
        line_kinds: list[LineKind] = []
        number = 1
        for table in tables:
            if table in layouts:
                rows = read_data_rows(layouts[table])
                _add(positions, layouts[table], rows, number)
                number += len(rows.lines)
                line_kinds += rows.kinds
            else:
                line_kinds += _skip(table)
        account_for_every_line(sheet, line_kinds)
        all_kinds += line_kinds
    return all_kinds


def _add(positions: Positions, layout: Layout, rows: DataRows, first_number: int) -> None:
    """Read a table's values, and check them."""
    is_first = not positions.names
    names, xyz, given = add_stations(positions, layout, rows, first_number)
    checks.no_row_is_a_statistic(layout, rows.lines, names, xyz)
    checks.no_cell_is_split(layout, rows.lines, xyz, given)
    checks.no_angle_is_grouped(layout, rows.lines, given)
    layout.source.raise_faults()
    if not names or (is_first and abs(xyz).max() < LARGE_M):
        return  # `positions` says whether such numbers look like degrees or kilometres
    try:
        checks.names_are_whole(layout)
        checks.blocks_hold_points(layout, rows.lines, xyz, rows.captions)
        checks.no_coordinate_is_left_out(layout, xyz)
        checks.no_other_table_follows_a_gap(layout, rows.lines, xyz)
        checks.no_row_is_a_remark(layout, rows.lines, xyz)
    except NoColumns as reason:
        raise _Refusal(layout.table, reason) from None
    checks.a_lone_letter_heads_an_angle(layout, xyz, given)


def _read_frame(
    source: Source, frame: InMemory, positions: Positions, kind: StationTables
) -> list[LineKind]:
    """A DataFrame is one table, and each of its rows is a station. Only the columns are guessed."""
    table = find_table(sheet_of_cells(source, list(islice(frame.lines(), SAMPLE_LINES))), kind)
    if not table.sample:
        source.refuse(f"none of its first rows holds three numbers. {GIVE_XYZ}.")
    layout = _layouts(source, [table], kind)[table]
    if any(abs(size_of(cell)) >= LARGE_M for row in frame.headings for cell in layout.xyz_of(row)):
        source.refuse("its headings hold a station. Read its file again, with header=None.")
    empty = [""] * len(frame.index)
    columns = {c: frame.columns[c] if c < len(frame.columns) else empty for c in layout.wanted}
    _add(positions, layout, DataRows(columns, frame.row_lines), first_number=1)
    return [LineKind.HEADER] * len(frame.headings) + [LineKind.ROW] * len(frame.index)


def _layout_of_the_top(source: Source, format_: str, kind: StationTables) -> Layout | None:
    """The layout for the fast path, if a long file starts with one clear table of stations."""
    top = read_top(source, format_)
    if top is None or len(split_at_headers(top, kind)) > 1:
        return None
    try:
        layout = find_layout(find_table(top, kind), kind)
    except NoColumns:
        return None
    return layout if layout.table.sample else None


def _layouts(source: Source, tables: list[Table], kind: StationTables) -> dict[Table, Layout]:
    """The layouts of the tables that hold stations. If there is none, the file is refused."""
    layouts, reasons = {}, {}
    for table in tables:
        try:
            layouts[table] = find_layout(table, kind)
        except Ambiguous as reason:
            raise _Refusal(table, reason) from None
        except NoColumns as reason:
            reasons[table] = reason
        columns = layouts[table].xyz_and_names if table in layouts else table.header.columns
        if columns:
            table.sheet.require_stored_values(columns, table.header.row.line, kind.least_values)
    layouts = {table: layout for table, layout in layouts.items() if _has_rows(table)}
    if not layouts:
        _refuse_all(tables, reasons, kind)
    source.limit_lines(min(table.sample[0].line for table in layouts))  # rows start there
    return layouts


def _refuse_all(
    tables: list[Table], reasons: dict[Table, NoColumns], kind: StationTables
) -> NoReturn:
    """Give the reason against the table that has the most values."""
    for table in tables:
        table.sheet.require_stored_values([], after=0)
    table = max(tables, key=lambda t: (t.weight, bool(t.header.headings)))
    for row in [table.header.row, *table.sample]:
        table.sheet.source.require_decoded(row.line, row.cells)
    # With only small numbers no choice of columns helps, unless a heading is wrong.
    if table in reasons and (kind.words.worded or _has_large_number(table)):
        raise _Refusal(table, reasons[table])
    _refuse_without_stations(table, tables, kind)


def _has_rows(table: Table) -> bool:
    """A title such as `Coordinates: X, Y, Z` may stand above a few other numbers."""
    return _has_large_number(table) if table.header.is_title else bool(table.sample)


def _has_large_number(table: Table) -> bool:
    return any(abs(size_of(cell)) >= LARGE_M for row in table.sample for cell in row.cells)


def _skip(table: Table) -> list[LineKind]:
    """Give a notice for a table that is not read. One line, or lines of words, count as remarks."""
    rows = list(table.sheet.rows(table.splitter))
    lines = [row.line for row in rows if row.cells]
    if len(lines) < 2 or not table.sample:
        return [kind_of_other_line(row, table) for row in rows]
    span = f"lines {lines[0]} to {lines[-1]}{table.sheet.source.of_which_sheet}"
    table.sheet.source.notice(f"{span} are not a table of X, Y, Z, and are not read.")
    table.sheet.source.how_read.leave_out("other table(s)", 1, table.sheet.source.place(lines[0]))
    return [LineKind.OTHER_TABLE if row.cells else LineKind.EMPTY for row in rows]


def _refuse_without_stations(table: Table, tables: list[Table], kind: StationTables) -> NoReturn:
    """Say what the file holds instead of stations, from the table that has the most values."""
    source = table.sheet.source
    if table.header.columns and not table.sample:
        source.refuse("the table has a header and no rows. Add them, or export it again.")
    for row in table.above:
        headings = as_header(row, [], table.splitter, kind).headings
        if table.sample and sum(map(headers.is_geodetic, headings)) >= 2:
            source.refuse(f"it holds latitude and longitude, and no X, Y, Z. {GIVE_XYZ}.", row.line)
        if not table.sample and has_coordinate(row.text) and any(map(is_number, headings)):
            source.refuse(f"no line holds three numbers. {GIVE_XYZ}.", row.line)
    words = (word for own in tables for text in own.sheet.lines for word in text.split())
    if table.sample and not any(map(has_coordinate, words)):
        cause = "the numbers are too small for X, Y, Z: they may be degrees or kilometres"
        remedy = f"{GIVE_XYZ}, or use the headings X (km), Y (km), Z (km)"
        raise NoPositions(source.label, cause, remedy)
    remedy = "Give each point one row, with its X, Y and Z; or name a geodetic format with --format"
    raise NoPositions(source.label, "unknown format: no table found", remedy)
