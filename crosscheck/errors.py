"""The one exception that stops a run with exit code 2."""


class InputError(ValueError):
    """Bad input or usage, or trouble of the machine, such as a full disk.

    The message gives the place, the cause and the remedy.
    """


def printable(text: str, limit: int = 60) -> str:
    """A user's text, shortened, with its control characters spelt out."""
    if len(text) > limit:
        text = text[: limit - 1] + "…"
    return "".join(c if c.isprintable() or c in "\xa0\u202f" else ascii(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    """A user's text as a message cites it."""
    return f"'{printable(text)}'"
