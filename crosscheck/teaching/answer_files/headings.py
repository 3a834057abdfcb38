"""What a heading asks for, be it a symbol or a whole question, in English or Ukrainian.

A column's role is one of `QUANTITIES`, or one of the four below.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from crosscheck.inputs.tables import headers
from crosscheck.teaching.quantities import ELEMENTS, LOCAL, P2_XYZ, POLAR, QUANTITIES, in_ascii

VARIANT, NAME, MAIL = "variant", "name", "mail"
PASSED_OVER = "other"
"""Row numbers, and the columns that `--columns` says to skip."""

_LONGEST_HEADING = 1000
_END_WITH_UNIT = 200  # characters; the search for a unit would be slow on a whole long heading
_BLANK_IN_PANDAS = "Unnamed"  # it saves a blank heading as "Unnamed: 3"

# Headings that are nothing but a name. Case, spaces, subscripts and the alphabet do not matter.
_NAMES = {
    PASSED_OVER: tuple(name for name in headers.ROW_NUMBER if name != "n"),
    VARIANT: headers.VARIANT,
    NAME: ("name", "student", "піб", "студент", "прізвище", "ім'я", "surname", "назва"),
    "D": ("D", "DA"),
    "B₀": ("B0",),
    "N": ("N", "NA"),
    "B": ("B", "BA", "lat"),
    "L": ("L", "LA", "lon"),
    "H": ("H", "HA", "Н", "height", "висота"),
    **{g: (g, f"g{g[1]},{g[2]}") for g in ELEMENTS},
    **{q: (q, f"{q[0]}{q[2]}'", f"{q[0]}p{q[2]}") for q in LOCAL},  # X'1, X1' and Xp1
    "s": ("s", "s12"),
    **{q: (q,) for q in (*POLAR[1:], *P2_XYZ)},
}
ROLES = {headers.key(name): role for role, names in _NAMES.items() for name in names}

# A symbol among other words. The second letter of a pair such as [aа] is Cyrillic.
_SYMBOL = re.compile(
    r"""(?<![^\W_]) (
        [aаz] [ _]? (?: 1[-–,_]?2 | 2[-–,_]?1 )           # A12, z 2-1
      | [xхyуz] (?: '[ _]?[12] | [ _]?[12]' | [ _]?2 )    # X'1, X1', X2
      | g [ _]? [123] ,? [123]                            # g11
      | [bвn] _? \d                                       # B0; also B1 and N1, which have no role
    ) (?![^\W_])""",
    re.VERBOSE | re.IGNORECASE,
)
_AXIS = re.compile(r"(?<![\w'])[xхyz](?![\w'])", re.IGNORECASE)
_OF_P2 = re.compile(r"\b([pр]|point |пункту |точки )2\b|second point|другого пункту", re.IGNORECASE)
_NOT_GEOCENTRIC = re.compile(
    r"([pрxхyуz]'?_?|point |пункту |точки )1\b|topoc|топоц|зеніт|zenith", re.IGNORECASE
)
_REVERSE_OF = {"A₁₂": "A₂₁", "z₁₂": "z₂₁"}
_BACKWARDS = re.compile(
    r"(оберн|зворот|revers|back)\w* (\w+ )?(азимут|зеніт|azimuth|zenith)|2 (до|на|to) [pр]?1",
    re.IGNORECASE,
)

# These name another quantity than ours, though they hold its symbol or its word.
_OTHER_QUANTITY = re.compile(
    r"""[xхyуz] '? _? [12] '? \s* [-−–] \s* [xхyуz] '? _? [12aа]      # X2 − X1
      | ^ (difference | closure | різниц | нев'язк | приріст)
      | horizontal \s distance | горизонтальн\w+ \s відстан
      | (distance | відстань) \s [aа] -? [pр] [12]
      | geocentric \s latitude | геоцентричн\w+ \s широт
      | (latitude | longitude | широта | довгота) \s (of \s | пункту \s)? [pр] [12]""",
    re.VERBOSE | re.IGNORECASE,
)

# Words that name a role. The first that is found counts.
_WORDS = (
    ("z₁₂", r"зеніт|zenith"),
    ("A₁₂", r"азимут|azimuth"),
    ("D", r"equatorial dist|екваторіальн\w+ відстан|(distance|відстань)\W+(?-i:D)\b"),
    ("N", r"prime vertical|radius of curvature|першого вертикал|радіус кривини"),
    ("H", r"(geodetic|ellipsoidal) height|(геодезичн|еліпсоїдальн)\w+ висот"),
    ("B₀", r"(first|initial) approximation|(перше|початкове) наближення"),
    ("B", r"широт|latitude"),
    ("L", r"довгот|longitude"),
    ("s", r"відстан|довжин|distance|length|\brange\b"),
    (VARIANT, r"варіант|вариант|variant"),
    (MAIL, r"e-?mail|електронн|пошт|username|користувач"),
    (NAME, r"прізвищ|\bім.?я\b|\bпіб\b|п\.\s?і\.\s?б|name\b"),
)

_LETTER = re.compile(r"(?<![\w'])(?:(?P<capital>[DNBLHВН])(?:_?[AА])?|(?P<s>[sS]))(?![\w'])")
# In these a letter is no symbol: "Answer B" is the second answer, and "Time, s" is in seconds.
_LETTER_IS_A_LABEL = re.compile(
    r"(answer|response|question|column|part|point|відповідь|питання|пункт)\W+[DNBLHВН]\b"
    r"|(time|duration|час|тривалість)\b.*[,(\[] ?s\b",
    re.IGNORECASE,
)

# A quiz repeats each question over its key, and over the score that it gave.
_QUIZ_KEY = re.compile(r"right answer|correct answer|правильна відповідь", re.IGNORECASE)
_QUIZ_SCORE = re.compile(r"\b(score|points|grade|feedback|бали?|оцінка|відгук)\b", re.IGNORECASE)

_BEFORE_UNIT, _AFTER_UNIT = r"(?:.*[\s,(\[_\d])?", r"\.?[)\]]?"
MINUTES = re.compile(rf"{_BEFORE_UNIT}(′|'|min\w*|хв\w*|мін\w*|m){_AFTER_UNIT}", re.IGNORECASE)
SECONDS = re.compile(rf"{_BEFORE_UNIT}(″|\"|''|sec\w*|сек\w*|[sс]){_AFTER_UNIT}", re.IGNORECASE)


def short_role(heading: str) -> str | None:
    """The role of a heading that is nothing but a known name, and maybe a unit."""
    if _QUIZ_SCORE.search(heading):  # in "s [Score]", the bracket is no unit
        return None
    return ROLES.get(headers.key(heading)) or ROLES.get(headers.split_unit(heading)[0])


@lru_cache(4096)
def role_of(heading: str) -> str | None:
    """The role that a heading names, whatever other words it has.

    A symbol counts first, then a word, and last a single letter. Several symbols give no role.

    >>> [role_of(h) for h in ("Total distance", "Азимут А21", "Final B", "From s and A12 find z12")]
    ['s', 'A₂₁', 'B', None]
    """
    text = _tidy(heading)
    if role := short_role(heading[:_LONGEST_HEADING]):
        return role
    if _QUIZ_KEY.search(text) or _OTHER_QUANTITY.search(text):
        return None
    if symbols := _SYMBOL.findall(text):
        return _only_role(re.sub("[–,]", "", symbol) for symbol in symbols)
    if axis := _axis_of_p2(text):
        return axis
    return _role_by_word(text) or _role_by_letter(text)


def _role_by_word(text: str) -> str | None:
    """`A₁₂` for "azimuth", and `A₂₁` for "reverse azimuth"."""
    for role, words in _WORDS:
        if re.search(words, text, re.IGNORECASE):
            return _REVERSE_OF.get(role, role) if _BACKWARDS.search(text) else role
    return None


def _role_by_letter(text: str) -> str | None:
    """`B` for "Final B"."""
    if _LETTER_IS_A_LABEL.search(text):
        return None
    return _only_role(found["capital"] or found["s"] for found in _LETTER.finditer(text))


def is_doubtful(heading: str) -> bool:
    """Whether it names a quantity, but may as well stand over scores, counts or labels.

    `N` often heads row numbers, `Group B` has a letter in it, and `s [Score]` holds scores.
    """
    role = role_of(heading)
    if role not in QUANTITIES:
        return False
    if short_role(heading):
        return role in ("D", "N", "H")
    text = _tidy(heading)
    has_word = any(re.search(words, text, re.IGNORECASE) for _, words in _WORDS)
    return bool(_QUIZ_SCORE.search(text)) or not (has_word or _SYMBOL.search(text))


def may_head(part: re.Pattern[str], heading: str) -> bool:
    """Whether it may stand over an angle's `MINUTES` or `SECONDS`. A blank heading may."""
    is_blank = not heading or heading.startswith(_BLANK_IN_PANDAS)
    return is_blank or bool(part.fullmatch(heading[-_END_WITH_UNIT:]))


def for_shell(role: str) -> str:
    """As `--columns` takes it, with no mark that needs quoting."""
    return in_ascii(role).replace("'", "p") if role in QUANTITIES else role


def _tidy(heading: str) -> str:
    """With plain digits for subscripts, and one kind of prime."""
    return unicodedata.normalize("NFKC", re.sub("[′’ʹ`´]", "'", heading[:_LONGEST_HEADING]))


def _only_role(symbols: Iterable[str]) -> str | None:
    roles = {ROLES.get(headers.key(symbol)) for symbol in symbols}
    return roles.pop() if len(roles) == 1 else None


def _axis_of_p2(text: str) -> str | None:
    """`X₂` for a question such as "5. The X coordinate of P2"."""
    axes = {headers.key(axis) for axis in _AXIS.findall(text)}
    if len(axes) == 1 and _OF_P2.search(text) and not _NOT_GEOCENTRIC.search(text):
        return f"{axes.pop().upper()}₂"
    return None
