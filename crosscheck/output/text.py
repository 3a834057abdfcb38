"""Text that every kind of output file can hold."""

import re

# XML 1.0 has no place for these, and UTF-8 has none for the surrogates. Python uses surrogates
# for the bytes of a file's name that are not UTF-8.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def writable(text: str) -> str:
    r"""The text, with each character that a file cannot hold spelt out, so that names still differ.

    >>> print(writable("Koval" + chr(0xFFFF)))
    Koval\uffff
    """
    return _UNWRITABLE.sub(lambda found: ascii(found[0])[1:-1], text)
