"""How each file of answers was read, as plain text, so that a wrong guess can be seen."""

from collections.abc import Sequence
from pathlib import Path

from crosscheck.errors import printable
from crosscheck.teaching.answer_files.headings import VARIANT
from crosscheck.teaching.answers import Column
from crosscheck.teaching.language import Language
from crosscheck.teaching.marking import MarkedAttempt
from crosscheck.teaching.quantities import ELEMENTS, QUANTITIES

_MOST_LINES = 10


def how_read(attempts: Sequence[MarkedAttempt], say: Language) -> list[str]:
    """A line for each layout of columns. Files with the same layout, such as forms, share one."""
    alike: dict[tuple[Column, ...], list[MarkedAttempt]] = {}
    for marked in attempts:
        if marked.attempt.columns:
            alike.setdefault(marked.attempt.columns, []).append(marked)
    lines = [_line(group, say) for group in list(alike.values())[:_MOST_LINES]]
    if more := len(alike) - len(lines):
        lines.append(say("read-more-layouts", n=more))
    return lines


def _line(group: list[MarkedAttempt], say: Language) -> str:
    """The count of attempts, and each column with its value in the first that has any."""
    first = next((marked for marked in group if marked.values), group[0])
    attempt = first.attempt
    files = printable(attempt.in_folder or Path(attempt.file).name, 200)
    if others := len({marked.attempt.in_folder for marked in group}) - 1:
        files = say("read-files", file=files, n=others)
    count = say("read-one-attempt") if len(group) == 1 else say("read-attempts", n=len(group))
    values = ", ".join(
        _value(first, column.role, say) + _place(column, say) for column in attempt.columns
    )
    is_vertical = not attempt.columns[0].numbers
    row = say("read-vertical") if is_vertical else say("title-line", line=attempt.line)
    return say("read", files=files, count=count, row=row, values=values)


def _value(marked: MarkedAttempt, role: str, say: Language) -> str:
    """Such as `s = 187968.516 m`: what was understood, whatever unit it was typed in."""
    if role not in QUANTITIES:
        key, found = (
            ("variant", marked.variant) if role == VARIANT else ("name", marked.attempt.name)
        )
        return f"{say(key).lower()} = {printable(found) or '–'}"
    answer = marked.attempt.answers.get(role)
    if answer is None:
        return f"{role} = –"
    if answer.notation:
        return f"{role} = {say.angle(answer.typed.value, answer.notation)}"
    unit = "" if role in ELEMENTS else f" {say('m')}"
    return f"{role} = {say.number(f'{answer.typed.value:.13g}')}{unit}"


def _place(column: Column, say: Language) -> str:
    """Such as ` (column 3, 'Distance')`. A heading that only repeats the role is left out."""
    parts = []
    if len(column.numbers) == 1:
        parts.append(say("column", n=column.numbers[0]))
    elif column.numbers:
        parts.append(say("columns", numbers=", ".join(map(str, column.numbers))))
    if column.heading not in ("", column.role, say.heading(column.role)):
        parts.append(say("quoted", text=printable(column.heading)))
    return f" ({', '.join(parts)})" if parts else ""
