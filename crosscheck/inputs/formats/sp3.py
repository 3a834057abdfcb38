"""SP3 a to d: satellite positions in kilometres, epoch by epoch."""

import re
from dataclasses import dataclass

from crosscheck.inputs.numbers import fixed_number
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source

_FIRST = re.compile(r"#[a-d ][PV ]\d{4} [ \d]\d ", re.IGNORECASE)
_EPOCH = re.compile(r"\* +(\d{4}) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?) +(\d?\d?)(\.\d*|)\s*")
_COLUMNS = {"X": slice(4, 18), "Y": slice(18, 32), "Z": slice(32, 46)}
_OTHER_RECORDS = ("#", "+", "%", "/*", "V", "EP", "EV")  # header, velocities, correlations
_MISSING = b"      0.000000" * 3


@dataclass
class _Count:
    """The counts that a header declares, and the counts that have been read since."""

    declared: int = 0
    satellites: int = 0
    epochs: int = 0
    in_epoch: int = 0
    epoch: str = ""
    ended: bool = False


def recognises(head: list[str]) -> bool:
    return bool(_FIRST.match(next(filter(None, head), "")))


def read(source: Source, positions: Positions) -> None:
    """What follows EOF is skipped, up to the start of another file."""
    source.limit_rows(source.data.count(b"\nP") - source.data.count(_MISSING))
    line, files, trailing = 0, [_Count()], []
    for line, text in source.lines():
        if _FIRST.match(text):
            files.append(_Count(declared=_whole(text[32:39])))
        elif text.strip(" \0") and files[-1].ended:
            trailing.append(line)
        elif text.strip(" \0"):
            _record(source, positions, line, text, files[-1])
    for count in files[1:] or files:
        _check_complete(source, count, line)
    if trailing:
        source.notice(f"skipped {len(trailing)} line(s) after EOF, from line {trailing[0]}.")
        source.how_read.leave_out("line(s) after EOF", len(trailing), source.place(trailing[0]))


def _record(source: Source, positions: Positions, line: int, text: str, count: _Count) -> None:
    """Read one line of the header or the body."""
    mark = text[:3].upper()
    if mark == "EOF":
        count.ended = True
    elif mark.startswith("P"):
        count.in_epoch += 1
        _position(source, positions, line, text, count.epoch)
    elif match := _EPOCH.fullmatch(text):
        year, month, day, hour, minute, second = (part.zfill(2) for part in match.groups()[:6])
        fraction = match[7].rstrip("0").rstrip(".")
        count.epoch = f"{year}-{month}-{day}T{hour}:{minute}:{second}{fraction}"
        count.epochs, count.in_epoch = count.epochs + 1, 0
    elif mark.startswith("+ "):
        count.satellites = count.satellites or _whole(text[1:6])
    elif not mark.startswith(_OTHER_RECORDS):
        source.fault(line, "this is not an SP3 record. Correct or remove the line.")


def _position(source: Source, positions: Positions, line: int, text: str, epoch: str) -> None:
    # SP3-a numbers its satellites with no letter: they are all GPS.
    name = (text[1:2].strip().upper() or "G") + text[2:4].replace(" ", "0")
    if len(text) < _COLUMNS["Z"].stop or not epoch:
        source.fault(line, "the position is incomplete or has no epoch. Get a complete copy.")
    elif not text[4 : _COLUMNS["Z"].stop].strip():
        positions.add(line, name, epoch, [0.0] * 3)
    else:
        xyz = [fixed_number(source, line, a, text[at], power=3) for a, at in _COLUMNS.items()]
        # The format writes 0.000000 for each bad or absent value, so one zero is enough.
        positions.add(line, name, epoch, xyz if all(xyz) else [0.0] * 3)


def _check_complete(source: Source, count: _Count, line: int) -> None:
    short = f"it has {count.epochs} of the {count.declared} epochs that its header declares"
    if count.ended:
        if count.epochs < count.declared:
            source.notice(f"{short}.")
    elif count.epochs < count.declared or not count.declared:
        source.refuse_truncated(f"EOF is missing, and {short}", line)
    elif count.in_epoch < count.satellites:
        short = f"the last epoch has {count.in_epoch} of {count.satellites} satellites"
        source.refuse_truncated(f"EOF is missing, and {short}", line)
    else:
        source.notice("EOF is missing; the file is read, because every declared epoch is there.")


def _whole(field: str) -> int:
    return int(field) if field.strip().isdecimal() else 0
