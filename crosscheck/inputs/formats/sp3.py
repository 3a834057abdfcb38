"""SP3 a to d: satellite positions in kilometres, epoch by epoch."""

import re

from crosscheck.inputs.numbers import fixed_number
from crosscheck.inputs.positions import Positions
from crosscheck.inputs.source import Source

_EPOCH = re.compile(r"\* +(\d{4}) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?) +(\d?\d?)(\.\d*)\s*")
_COLUMNS = {"X": slice(4, 18), "Y": slice(18, 32), "Z": slice(32, 46)}
_OTHER_RECORDS = ("#", "+", "%", "/*", "V", "EP", "EV")  # header, velocities, correlations


def recognises(head: list[str]) -> bool:
    return bool(re.match(r"#[a-d ][PV ]\d{4} [ \d]\d ", next(filter(None, head), "")))


def read(source: Source, positions: Positions) -> None:
    line, epoch, missing, ended = 0, "", 0, False
    for line, text in source.lines():
        if not text.strip():
            continue
        ended = text.rstrip() == "EOF"
        if text.startswith("P"):
            if len(text) < _COLUMNS["Z"].stop or not epoch:
                source.fault(
                    line, "the position is cut short or has no epoch. Fetch the file again."
                )
                continue
            xyz = [fixed_number(source, line, a, text[at], power=3) for a, at in _COLUMNS.items()]
            if any(xyz):
                # SP3-a numbers its satellites with no letter: they are all GPS.
                positions.add(
                    line, (text[1].strip() or "G") + text[2:4].replace(" ", "0"), epoch, xyz
                )
            else:
                missing += 1
        elif match := _EPOCH.fullmatch(text):
            year, month, day, hour, minute, second = (part.zfill(2) for part in match.groups()[:6])
            epoch = (
                f"{year}-{month}-{day}T{hour}:{minute}:{second}{match[7].rstrip('0').rstrip('.')}"
            )
        elif not ended and not text.startswith(_OTHER_RECORDS):
            source.fault(line, "this is no SP3 record. Mend or remove the line.")
    if not ended:
        source.refuse("the file is truncated: EOF is missing. Fetch it again.", line)
    if missing:
        source.notice(
            f"{missing} position(s) are all zero, which means missing; they are left out."
        )
