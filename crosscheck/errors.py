"""The one exception that stops a run with exit code 2."""

import unicodedata

_WITHIN_WORDS = "\xad\u200c\u200d"  # the soft hyphen, and the joiners of Persian and of emoji


class InputError(ValueError):
    """Bad input or usage, or a system error such as a full disk.

    The message gives the place, the cause and the remedy.
    """


def printable(text: str, limit: int = 60) -> str:
    """A user's text, shortened, with its control characters escaped."""
    if len(text) > limit:
        text = text[: limit - 1] + "…"
    return "".join(c if _is_shown(c) else ascii(c)[1:-1] for c in text)


def _is_shown(character: str) -> bool:
    is_space = unicodedata.category(character) == "Zs"
    return character.isprintable() or is_space or character in _WITHIN_WORDS


def quoted(text: str) -> str:
    """A user's text as a message cites it."""
    return f"'{printable(text)}'"
