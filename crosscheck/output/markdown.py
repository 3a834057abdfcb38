"""Markdown that reads well raw and rendered, and in which users' text stays text."""

import re
import shlex
from collections.abc import Iterable, Sequence

from tabulate import tabulate

from crosscheck.errors import printable
from crosscheck.output.units import count

_SPECIAL = re.compile(
    r"""
    [\\`*\[\]<>|$&~\#]
    | (?<![^\W_])_ | _(?![^\W_])  # inside a word an underscore starts nothing, so `x_m` can stay
    | (?<=\b[BLXYZ])_(?=A)        # but in our HTML, `X_A` has a subscript
    | :(?=//|[a-z]\w*:)           # a link, or an emoji
    | (?<=www)\.
    """,
    re.VERBOSE,
)

_MOST_NAMES, _HALF_A_LINE = 15, 52  # the second is in characters


def text(user_text: str, limit: int = 60) -> str:
    r"""A name or a message from the user, escaped.

    >>> print(text("a|b <b> $x_1$"))
    a\|b \<b\> \$x_1\$
    """
    return _SPECIAL.sub(r"\\\g<0>", printable(user_text, limit))


def names(items: Sequence[str]) -> str:
    """`A`, `A and B`, or as many as fit half a line: `A, B, C and 9 more`."""
    shown = [text(item) for item in items[:_MOST_NAMES]]
    while len(shown) > 1 and len(", ".join(shown)) > _HALF_A_LINE:
        shown.pop()
    more = len(items) - len(shown)
    return listing([*shown, f"{count(more)} more"] if more else shown)


def listing(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> str:
    """Numbers are aligned right; words, and the first `left` columns, are aligned left.

    A column that is empty on every row is left out.
    """
    cells = [[str(cell) for cell in row] for row in rows]
    kept = [i for i in range(len(headers)) if not cells or any(row[i] for row in cells)]
    numeric = {i for i in kept if i >= left and any(re.match(r"-?\d", row[i]) for row in cells)}
    align = ["right" if i in numeric else "left" for i in kept]
    body, headers = [[row[i] for i in kept] for row in cells], [headers[i] for i in kept]
    return tabulate(body, headers, "pipe", disable_numparse=True, colalign=align if body else None)


def folded(summary: str, *blocks: str) -> str:
    """Blocks that open on a click. The summary is HTML, so it must hold no user's text."""
    if not any(blocks):
        return ""
    return f"<details><summary>{summary}</summary>\n\n{document(*blocks)}\n</details>"


def command(words: Iterable[str]) -> str:
    return code_line(shlex.join(words))


def code_line(line: str) -> str:
    """An indented code block, which no user's text can break out of."""
    return "    " + printable(line, limit=100_000)


def bullets(items: Iterable[str], numbered: bool = False) -> str:
    if numbered:
        return "\n".join(f"{number}. {item}" for number, item in enumerate(items, 1))
    return "\n".join(f"- {item}" for item in items)


def document(*blocks: str) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"


def plain(markdown: str) -> str:
    """Our own Markdown, for the terminal. A line of code stays as it is."""
    return re.sub(r"(?m)^( {4}.*)|\\(.)|\*\*|`", lambda match: match[1] or match[2] or "", markdown)
