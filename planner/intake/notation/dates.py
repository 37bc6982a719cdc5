"""Days and dates as people write them. One such as 03/04/2027 has two readings, and the caller must choose."""

from __future__ import annotations

import datetime as dt
import re
from typing import Literal, NamedTuple

import jdatetime

from planner.intake.decide.grid import Dressed, Value
from planner.intake.notation.normalise import fold, plain, words
from planner.intake.notation.vocabulary import meanings, terms

Order = Literal["day first", "month first"]
ORDERS: tuple[Order, Order] = ("day first", "month first")


WEEKDAYS, MONTHS, _JALALI_MONTHS = (
    {word: int(number) for word, number in meanings(table).items()} for table in ("weekday", "month", "jalali_month")
)
_DAY_NUMBER = re.compile(r"(?:(?:day|d|tag|jour|día|dia|gün|روز)[ _.]*)?(-?\d{1,9})(?:[.,]00?)?")
_TIME = re.compile(r"[ t,]+\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:am|pm)? ?(?:z|utc|[+-]\d\d:?\d\d)?$")
_WITHOUT_YEAR = re.compile(r"\D*(\d\d?/\d\d?|\d\d?\.\d\d?\.|\d\d[.-]\d\d)\D*")
_EXCEL_EPOCH, _EXCEL_SERIALS = dt.date(1899, 12, 30), range(36_526, 73_051)  # the years 2000 to 2099


class WrittenDate(NamedTuple):
    """A date if the day comes first, and if the month does. None where it cannot be that."""

    day_first: dt.date | None
    month_first: dt.date | None
    jalali: bool = False

    @property
    def is_ambiguous(self) -> bool:
        return None not in (self.day_first, self.month_first) and self.day_first != self.month_first

    @property
    def proves(self) -> Order | None:
        return "day first" if self.month_first is None else "month first" if self.day_first is None else None

    def date(self, order: Order | None) -> dt.date:
        date = (self.month_first if order == "month first" else self.day_first) or self.day_first or self.month_first
        assert date is not None
        return date


def parse_day(value: Value | None, near: dt.date | None = None) -> int | WrittenDate | None:
    """A day's number, or a date. One without a year, such as 5 Jan, takes the year that puts it `near` a date."""
    if isinstance(value, Dressed):
        return WrittenDate(value.value, value.value, True) if isinstance(value.value, dt.date) else _whole(value.value)
    if isinstance(value, dt.date):
        return _certain(value.year, value.month, value.day)
    if isinstance(value, float):
        return _whole(value)
    if not isinstance(value, str) or len(value) > 60 or value.startswith((">", "≥")):  # all the days after it
        return None
    text = plain(value)
    if number := _DAY_NUMBER.fullmatch(text):
        return _whole(float(number[1]))
    return _text_date(_TIME.sub("", text), near)


def parse_weekdays(text: str) -> tuple[int, ...] | None:
    """'Sat, Sun', 'Fri-Sun' or 'پنج‌شنبه و جمعه' as weekdays, Monday being 0. None if any word is not one."""
    days: set[int] = set()
    for item in re.split(r"[,;،؛/&+|]|\b(?:and|und|et|y|ve|و)\b", plain(text)):
        ends = [_weekdays_in(end) for end in re.split(r"[-–]|\bto\b|\bتا\b", item)]
        if any(None in end for end in ends):
            return None
        found = [day for end in ends for day in end if day is not None]
        if len(ends) == len(found) == 2:
            found = [(found[0] + step) % 7 for step in range((found[1] - found[0]) % 7 + 1)]
        days.update(found)
    return tuple(sorted(days))


def _weekdays_in(text: str) -> list[int | None]:
    return [WEEKDAYS.get(word, WEEKDAYS.get(word.removesuffix("s"))) for word in words(_join_weekdays(text))]


def _join_weekdays(text: str) -> str:
    return re.sub(r"(یک|دو|سه|چهار|پنج) شنبه", r"\1شنبه", text)


def _whole(number: float) -> int | WrittenDate | None:
    if not abs(number) < 1e9:
        return None
    if int(number) in _EXCEL_SERIALS:
        date = _EXCEL_EPOCH + dt.timedelta(days=int(number))
        return WrittenDate(date, date)
    if not number.is_integer():
        return None
    whole = int(number)
    return _certain(whole // 10_000, whole // 100 % 100, whole % 100) or whole


def _text_date(text: str, near: dt.date | None) -> WrittenDate | None:
    undecorated = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _join_weekdays(text))
    tokens = [fold(token) for token in re.findall(r"[0-9]+|[^\W\d_]+", undecorated)]
    figures = [token for token in tokens if token.isascii() and token.isdigit()]
    names = [token for token in tokens if token not in figures and token not in terms.beside_dates]
    names = [name for name in names if not terms.quantities.is_all_of(name)]
    # "mar" is March, or in French and Spanish a Tuesday.
    names = [name for name in names if name not in WEEKDAYS] or ["mar"] * ("mar" in names and not _is_in_figures(text))
    if len(names) == 1 and (month := MONTHS.get(names[0]) or _JALALI_MONTHS.get(names[0])):
        return _with_month_name(figures, month, names[0] in _JALALI_MONTHS, near)
    if not names and near and _WITHOUT_YEAR.fullmatch(text):
        return _without_year(int(figures[0]), int(figures[1]), near, is_day_first="." in text)
    if names or len(figures) != 3:
        return None
    first, second, third = map(int, figures)
    if len(figures[0]) == 4:
        return _certain(first, second, third)
    year = _full_year(third)
    if year < 1900 or re.search(r"\d\.\d", text):  # nobody puts the month first in these forms
        return _certain(year, second, first)
    day_first, month_first = _certain(year, second, first), _certain(year, first, second)
    return _either(day_first, month_first)


def _either(day_first: WrittenDate | None, month_first: WrittenDate | None) -> WrittenDate | None:
    if not (day_first or month_first):
        return None
    return WrittenDate(day_first.day_first if day_first else None, month_first.day_first if month_first else None)


def _is_in_figures(text: str) -> bool:
    return bool(re.search(r"\d[./-]\d", text))


def _without_year(first: int, second: int, near: dt.date, *, is_day_first: bool) -> WrittenDate | None:
    day_first = _with_month_name([str(first)], second, False, near)
    month_first = day_first if is_day_first else _with_month_name([str(second)], first, False, near)
    return _either(day_first, month_first)


def _with_month_name(figures: list[str], month: int, jalali: bool, near: dt.date | None) -> WrittenDate | None:
    if len(figures) == 2:
        day, year = map(int, figures[::-1] if len(figures[0]) == 4 else figures)
        date = _certain(_full_year(year), month, day)
        return date if date and date.jalali == jalali else None
    if len(figures) != 1 or near is None:
        return None
    year = jdatetime.date.fromgregorian(date=near).year if jalali else near.year
    dates = filter(None, (_certain(year + shift, month, int(figures[0])) for shift in (-1, 0, 1)))
    return min(dates, key=lambda date: abs((date.date(None) - near).days - 150), default=None)


def _full_year(year: int) -> int:
    """Two digits below 20 are left to fail: 05/10/01 is more likely a Jalali date than one of 2001."""
    return year + 2000 if 20 <= year < 100 else year


def _certain(year: int, month: int, day: int) -> WrittenDate | None:
    jalali = 1300 <= year < 1600
    if not jalali and not 1900 < year < 2300:
        return None
    try:
        date = jdatetime.date(year, month, day).togregorian() if jalali else dt.date(year, month, day)
    except (ValueError, OverflowError):
        return None
    return WrittenDate(date, date, jalali)
