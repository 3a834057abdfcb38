"""What became of each line of a table."""

from collections import defaultdict
from enum import StrEnum

from crosscheck.inputs.tables.cells import Row


class Fate(StrEnum):
    ROW = "row"
    HEADER = "header"
    EMPTY = "empty"
    REMARK = "remark"
    """A title, a remark or a comment."""
    LIKE_A_ROW = "remark that looks like a row"
    OTHER_TABLE = "other table"


class Ledger:
    """The lines of one sheet, by their fate."""

    def __init__(self) -> None:
        self.lines: dict[Fate, list[int]] = defaultdict(list)

    def enter(self, row: Row, fate: Fate) -> None:
        self.lines[fate].append(row.line)
        if row.extra_lines:
            self.lines[fate] += range(row.line + 1, row.line + 1 + row.extra_lines)

    def notice(self) -> str | None:
        """Rule 7: a line that is no row, no header and not empty is counted in a notice."""
        like_rows = self.lines[Fate.LIKE_A_ROW]
        remarks = self.lines[Fate.REMARK] + like_rows
        if not remarks:
            return None
        text = f"passed over {len(remarks)} line(s) of titles, remarks or comments"
        if not like_rows:
            return f"{text}, the first at line {min(remarks)}."
        return f"{text}; {len(like_rows)} could have been rows, the first at line {min(like_rows)}."
