"""Text as people type it: the forms that mean the same, and how a cell is quoted back."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from rapidfuzz import fuzz, process

_DIGITS = {ord(zero) + n: str(n) for zero in "۰٠０" for n in range(10)}
_INVISIBLE = "\u200b\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\u061c\ufeff\xad"
_HALF_SPACE = "\u200c"
_PLAIN = {**_DIGITS, **dict.fromkeys(map(ord, _INVISIBLE + "ـ")), **str.maketrans("يىك" + _HALF_SPACE, "ییک ")}
_LOOSE = str.maketrans("أإآةۀئؤı", "اااههیوi")
_EDGE = _INVISIBLE + _HALF_SPACE + "".join(filter(str.isspace, map(chr, range(0x3001))))
_WORD = re.compile(r"[^\W_]+")
_LONGEST_QUOTE = 60


def trim(text: str) -> str:
    return text.strip(_EDGE).replace("\xa0", " ")


def plain(text: str) -> str:
    """Lower case, Latin digits, Persian letter forms, single spaces and no invisible marks."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_PLAIN)
    return " ".join(text.casefold().split())


def words(text: str) -> list[str]:
    """The words of a heading, without punctuation or accents."""
    if text.isascii():
        return _WORD.findall(text.lower())
    letters = unicodedata.normalize("NFKD", plain(unicodedata.normalize("NFKC", text)).translate(_LOOSE))
    return _WORD.findall("".join(letter for letter in letters if not unicodedata.combining(letter)))


@lru_cache(maxsize=1 << 12)
def fold(text: str) -> str:
    """Returns the text without case, spacing and punctuation."""
    return "".join(words(text))


def folded(phrases: str) -> list[str]:
    """A comma-separated list of phrases, each folded."""
    return [fold(phrase) for phrase in phrases.split(",") if phrase.strip()]


def cell_text(value: object) -> str:
    """A cell as text that reads back as the same value."""
    if value is None:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else repr(float(value))
    return value.isoformat() if isinstance(value, dt.date) else str(value)


def quote(value: object) -> str:
    text = cell_text(value)
    return f"'{text}'" if len(text) <= _LONGEST_QUOTE else f"'{text[:_LONGEST_QUOTE]}…'"


def nearest(text: str, candidates: Iterable[str], likeness: int = 60) -> str | None:
    """The candidate most like the text, if any is `likeness` per cent alike."""
    match = process.extractOne(text, candidates, scorer=fuzz.ratio, processor=str.casefold, score_cutoff=likeness)
    return match[0] if match else None
