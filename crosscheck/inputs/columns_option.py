"""Parse the value of `--columns`."""

import re
from collections.abc import Mapping

from crosscheck.errors import InputError, quoted
from crosscheck.inputs.tables.headers import key

SKIP = "skip"


def parse_columns(
    text: str | None, roles: Mapping[str, str], option: str = "--columns"
) -> dict[str, int | str]:
    """Map each role to a column index or heading, from `x=3,station=Site` or `-,station,x,y,z`.

    `roles` gives the role for each name's `key`. Each skipped column gets a role of its own.
    """
    columns: dict[str, int | str] = {}
    for position, part in enumerate(text.split(",") if text else []):
        name, equals, column = (piece.strip() for piece in part.partition("="))
        role = f"{SKIP} {position}" if name in ("", "-", "_", SKIP) else roles.get(key(name))
        if role is None or role in columns or (equals and not column.strip("0")):
            raise InputError(
                f"{option}: cannot use {quoted(part)}. Give each role once, with a heading or a "
                "column number from 1, such as station=Site,x=3,y=4,z=5 or variant=2,s=3,A12=4."
            )
        numbered = re.fullmatch("[0-9]{1,6}", column)
        columns[role] = int(column) - 1 if numbered else column or position
    return columns


def is_skip(role: str) -> bool:
    return role.startswith(SKIP)
