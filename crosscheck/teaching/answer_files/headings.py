"""What a heading asks for, be it a symbol or a whole question, in English or Ukrainian."""

import re
import unicodedata

from crosscheck.inputs.tables import headers
from crosscheck.teaching.answers import LOCAL, PLAIN, POLAR, QUANTITIES, REACHED

VARIANT, NAME, MAIL, OTHER = "variant", "name", "mail", "other"
"""Roles beside the quantities. `OTHER` is known to hold no answer."""

_SHORT: headers.Roles = {
    VARIANT: headers.VARIANT,
    NAME: ("name", "student", "піб", "студент", "прізвище", "ім'я", "surname", "назва"),
    "B": ("b", "ba", "lat"),
    "L": ("l", "la", "lon"),
    **{role: (role, f"{role[0]}{role[2]}'", f"{role[0]}p{role[2]}") for role in LOCAL},
    "s": ("s", "s12"),
    **{role: (role,) for role in (*POLAR[1:], *REACHED)},
    OTHER: headers.ROW_NUMBER,
}
ROLES = {headers.key(heading): role for role, known in _SHORT.items() for heading in known}

_WORKING = re.compile(r"[dnh]a?|g[123]{2}|[xyz][1a]|[bn][0-9i]|[δ∆d][xyz]'?[12]?'?")
_NO_ANSWER = re.compile(
    r"\[(score|feedback|бал|оцінка|відгук)|^(points|feedback|бали|відгук) ?[-–]"
    r"|^(grade|оцінка|total)"
    r"|^(right answer|правильна відповідь)|\b(time|timestamp|date|started|completed|duration)\b"
    r"|\b(час|часу|дата|розпочато|завершено|тривалість|phone|телефон)\b"
)
_SYMBOL = re.compile(
    r"(?<![^\W_])([aаz][ _]?(?:1[-–,_]?2|2[-–,_]?1)|[xyzху](?:'[ _]?[12]|[ _]?[12]'|[ _]?2))(?!\w)"
)
_BACK = re.compile(
    r"(оберн|зворот|revers|back)\w* (\w+ )?(азимут|зеніт|azimuth|zenith)|2 (до|на|to) [pр]?1"
)
_OF_P2 = re.compile(r"\b([pр]|point |пункту |точки )2\b|second point|другого пункту")
_WORDS = {  # the first that is found
    "z₁₂": r"зеніт|zenith",
    "A₁₂": r"азимут|azimuth",
    "B": r"широт|latitude",
    "L": r"довгот|longitude",
    "s": r"відстан|довжин|distance|length|\brange\b|(?<![\w'’])s\b",
    VARIANT: r"варіант|вариант|variant",
    MAIL: r"e-?mail|електронн|пошт|username|користувач",
    NAME: r"прізвищ|\bім.?я\b|\bпіб\b|п\.\s?і\.\s?б|name\b",
}
_MINUTES = re.compile(r"(?:.*[\s,(\[_\d])?(′|'|min\w*|хв\w*|мін\w*|m)\.?[)\]]?", re.IGNORECASE)
_SECONDS = re.compile(r"(?:.*[\s,(\[_\d])?(″|\"|''|sec\w*|сек\w*|[sс])\.?[)\]]?", re.IGNORECASE)


def short_role(heading: str) -> str | None:
    """That of a heading which is nothing but a known name and maybe a unit."""
    if _NO_ANSWER.search(heading.lower()):
        return OTHER
    keys = headers.key(heading), headers.split_unit(heading)[0]
    if role := next((ROLES[key] for key in keys if key in ROLES), None):
        return role
    return OTHER if _WORKING.fullmatch(keys[1]) else None


def role_of(heading: str) -> str | None:
    """A question that names several symbols is not placed."""
    heading = heading[:1000]
    if role := short_role(heading):
        return role
    text = re.sub("[′’ʹ`´]", "'", unicodedata.normalize("NFKC", heading.replace("´", "'")).lower())
    if symbols := {ROLES[headers.key(re.sub("[–,]", "", s))] for s in _SYMBOL.findall(text)}:
        return symbols.pop() if len(symbols) == 1 else None
    axes = set(re.findall(r"(?<![\w'])[xyzх](?![\w'])", text))
    if (
        len(axes) == 1
        and _OF_P2.search(text)
        and not re.search("1|topoc|топоц|зеніт|zenith", text[3:])
    ):
        return headers.key(axes.pop()).upper() + "₂"
    role = next((role for role, word in _WORDS.items() if re.search(word, text)), None)
    return role[0] + "₂₁" if role in ("A₁₂", "z₁₂") and role and _BACK.search(text) else role


def promises_answer(heading: str) -> bool:
    """Whether any number under it is an answer, though we cannot tell which."""
    vague = re.search(r"answer|response|angle|відповід|\bкут|координат|coordinate", heading.lower())
    return bool(vague) or role_of(heading) in QUANTITIES


def heads_part(heading: str, place: int) -> bool:
    """Whether it may stand over an angle's minutes, at place 1, or its seconds, at place 2."""
    unnamed = not heading or heading.startswith("Unnamed")
    return unnamed or bool((_MINUTES, _SECONDS)[place - 1].fullmatch(heading[-200:]))


def for_shell(role: str) -> str:
    """As `--columns` takes it, with no mark that needs quoting."""
    return role.translate(PLAIN).replace("'", "p") if role in QUANTITIES else role
