"""Find a station or a variant by the name that a person typed."""

import difflib
import unicodedata
from collections import defaultdict
from functools import cached_property

from crosscheck.errors import InputError, quoted
from crosscheck.inputs.typed import COMMENT

_SHOWN = 8


class Directory:
    """Names are compared exactly, then without regard to letter case and a final colon.

    If that finds nothing, they are compared without an @tag or a comment.
    """

    def __init__(self, kind: str, names: list[str]) -> None:
        self._kind, self._names = kind, names
        self._exact = {name: row for row, name in enumerate(names)}

    def __contains__(self, name: str) -> bool:
        return name in self._exact or _folded(name) in self._loose

    def find(self, name: str) -> int:
        if name in self._exact:
            return self._exact[name]
        rows = self._loose.get(_folded(name)) or self._commented.get(_folded(name), [])
        if len(rows) == 1:
            return rows[0]
        if rows:
            choices = self._list([self._names[row] for row in rows])
            raise InputError(f"{self._kind} {quoted(name)} is ambiguous. Write one of: {choices}.")
        if (bare := COMMENT.sub("", name)) != name and bare in self:
            return self.find(bare)
        near = difflib.get_close_matches(name.upper(), self._names[:10_000], n=1, cutoff=0.7)
        remedy = f"Did you mean {quoted(near[0])}?" if near else f"Use {self._list(self._names)}."
        raise InputError(f"unknown {self._kind} {quoted(name)}. {remedy}")

    @cached_property
    def _loose(self) -> dict[str, list[int]]:
        whole, stems = defaultdict(list), defaultdict(list)
        for row, name in enumerate(self._names):
            whole[_folded(name)].append(row)
            if "@" in name:
                stem, _, tag = _folded(name).rpartition("@")
                stems[stem].append(row)
                stems[f"{stem} {tag}"].append(row)  # as Bernese writes a name and its DOMES
        return dict(stems | whole)

    @cached_property
    def _commented(self) -> dict[str, list[int]]:
        """`TP02` finds the station `TP02 # moved`. `TP02 # old` does not: it may be another one."""
        rows = defaultdict(list)
        for row, name in enumerate(self._names):
            if comment := COMMENT.search(name):
                rows[_folded(name[: comment.start()])].append(row)
        return dict(rows)

    @staticmethod
    def _list(names: list[str]) -> str:
        more = f" or {len(names) - _SHOWN} more" if len(names) > _SHOWN else ""
        return ", ".join(map(quoted, names[:_SHOWN])) + more


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold().removesuffix(":")
