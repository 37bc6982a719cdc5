"""Numbers written as text. One such as 1,234 has two readings, and the caller must choose."""

from __future__ import annotations

import re
import unicodedata
from typing import Literal, NamedTuple

from planner.intake.decide.grid import Dressed, Value
from planner.intake.notation.normalise import plain

Mark = Literal[".", ","]
MARKS: tuple[Mark, Mark] = (".", ",")

ONE_PLUS_N = re.compile(r"(\d\d?) ?\+ ?(\d\d?)")  # a stacking factor: the bottom pack, and those on top
_SIMPLE = re.compile(r"[0-9]+|0\.[0-9]+")
_PARTS = re.compile(
    r"(?P<before>[^\d.,٫]*?(?:[a-z]\.)?) ?(?P<digits>[.,٫]?\d(?:[\d.,٫٬' ]*\d)?[.,]?)(?P<power>e[+-]?\d{1,3})?"
    r"(?P<after>(?: ?[^\d.,].*)?)",
    re.ASCII,
)
_FEET_AND_INCHES = re.compile(
    r"(?:(\d{1,2}) ?(?:['’′]|ft\.?|feet) ?-? ?)?(\d\d?(?:\.\d\d?)?|\d{3}(?=[ -]\d))"
    r"(?:[ -](\d\d?)/([1-9]\d?))? ?(\"|”|″|''|in\.?|inches)?"
)
_SAME = str.maketrans("−–‒،’`", "---,''")


class Numeral(NamedTuple):
    """A number's value if the decimal mark is a point, and if it is a comma. None where it cannot be that."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma

    @property
    def proves(self) -> Mark | None:
        return "." if self.with_comma is None else "," if self.with_point is None else None

    def value(self, mark: Mark | None) -> float:
        first, second = (self.with_comma, self.with_point) if mark == "," else (self.with_point, self.with_comma)
        return first if first is not None else second or 0.0


def parse_numeral(text: str) -> Numeral | None:
    if _SIMPLE.fullmatch(text):
        return Numeral(float(text), None if "." in text else float(text))
    if len(text) > 100:
        return None
    if inches := _inches(text):
        return Numeral(inches, inches, "inches")
    text = re.sub(r"(?<=[۰-۹])/(?=[۰-۹])", "٫", text)  # Persian typists write the decimal mark as a slash
    if re.search(r"[\d ][²³¹½¼¾]", text.replace("m ³", "")):  # NFKC would turn 10³ into 103
        return None
    parts = _PARTS.fullmatch(plain(unicodedata.normalize("NFKC", text)).translate(_SAME))
    if not parts:
        return None
    before, after = parts["before"], parts["after"].strip()
    if re.search(r"[<>≤≥~≈=±?*#]", before + after) or re.match(r"[-+/:]\s*\d", after):
        return None
    negative = "-" in before or after == "-" and parts["digits"][-1].isdigit() or ("(" in before and ")" in after)
    readings = [_read(parts["digits"], mark, parts["power"] or "") for mark in MARKS]
    if readings == [None, None]:
        return None
    with_point, with_comma = (-value if negative and value else value for value in readings)
    return Numeral(with_point, with_comma, f"{before} {after}".strip(" +-()"))


def _inches(text: str) -> float | None:
    """Returns the inches in 8'2" or 47 1/4". The Swiss 8'200 is a plain number."""
    if found := _FEET_AND_INCHES.fullmatch(text):
        feet, whole, numerator, denominator, mark = found.groups()
        if float(whole) < 12 if feet else numerator and mark:
            return 12 * int(feet or 0) + float(whole) + int(numerator or 0) / int(denominator or 1)
    return None


def _read(digits: str, mark: str, power: str) -> float | None:
    whole, _, fraction = digits.replace("٫", mark).partition(mark)
    if fraction and not fraction.isdigit():
        return None
    if whole and not whole.isdigit():
        in_threes = re.fullmatch(r"[1-9]\d{0,2}(\D)\d{3}(\1\d{3})*", whole)
        if power or mark in whole or not (in_threes or re.fullmatch(r"[1-9]\d?(,\d\d)+,\d{3}", whole)):
            return None
        whole = re.sub(r"\D", "", whole)
    return float(f"{whole or 0}.{fraction or 0}{power}")


def is_figure(value: Value | None) -> bool:
    """Returns whether a cell holds a number, with a unit after it at most. A code such as A12 is none."""
    if isinstance(value, str):
        return not value[0].isalpha() and parse_numeral(value) is not None
    return isinstance(value.value if isinstance(value, Dressed) else value, float)
