"""The command line that repeats a run, as its report shows it."""

from pathlib import Path

ELLIPSOID, TOLERANCE, TIMEOUT = "manual", 1e-6, 30.0
"""The defaults of these options, which a command line need not spell out."""

_DEFAULTS = {"ellipsoid": ELLIPSOID, "tolerance": TOLERANCE, "timeout": TIMEOUT}


def spelt(command: str, **options: object) -> list[str]:
    """The words of a command with these options. A path loses its folders: reports hold none."""
    words = ["crosscheck", command]
    for option, given in options.items():
        flag = "--" + option.replace("_", "-")
        for value in given if isinstance(given, list) else [given]:
            if value is True:
                words.append(flag)
            elif isinstance(value, tuple):
                words += [flag, *map(str, value)]
            elif isinstance(value, Path):
                words += [flag, value.name or "."]
            elif value is not None and value is not False and value != _DEFAULTS.get(option):
                words += [flag, str(value)]
    return words
