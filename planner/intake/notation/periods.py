"""Weeks, months and what is past due, as call-offs write them."""

from __future__ import annotations

import datetime as dt
import re
from functools import lru_cache
from typing import Literal, NamedTuple, cast

from planner.intake.decide.grid import Value
from planner.intake.notation.dates import MONTHS, WEEKDAYS, WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text, fold
from planner.intake.notation.vocabulary import is_past_due, meanings, terms

Length = Literal["week", "month"]

_LENGTHS = cast(dict[str, Length], meanings("period"))
LEAP_YEAR = dt.date(2028, 1, 1)  # the reference date where only the form of a date matters
_MOST_WEEKS = 53
_LONGEST_RANGE = 92
_UNTIL = re.compile(r"(?i)\s+(?:-|to|bis|au|al|تا)\s+|\s*[–—~]\s*")
_LOOKS_AHEAD = dt.timedelta(150)  # a date with no year takes the one that puts it nearest this far after `near`


class Period(NamedTuple):
    """Told by its `number`, or by a `date` within it. A `kind` of None is a week or a month, as 02.2027 is."""

    kind: Length | Literal["past", "range"] | None
    number: int = 0
    year: int | None = None
    date: WrittenDate | None = None
    weekday: int | None = None  # only this day of the week
    of_calendar: bool = True  # False where "Week 2" might be the plan's second
    is_end: bool = False  # the date is its last day
    last: WrittenDate | None = None  # of a range, which begins on `date`


def length_named(text: str) -> Length | None:
    """What a label such as 'Calendar week', 'Week no.' or 'M' says that its numbers or dates stand for."""
    tokens = [
        token for token in _tokens(text) if token not in terms.period_fillers and not re.fullmatch(r"20\d\d", token)
    ]
    lengths = {_LENGTHS.get(token) for token in tokens}
    return lengths.pop() if len(lengths) == 1 else None


@lru_cache(maxsize=1 << 12)
def is_day_or_period(value: Value | None) -> bool:
    """Returns whether it names a time, in whichever year. The 27 of 'Feb-27' may be a day or a year."""
    year = re.search(r"\D([2-9][0-9])$", value) if isinstance(value, str) else None
    return parse_day(value, LEAP_YEAR) is not None or (
        parse_period(value, LEAP_YEAR.replace(year=2000 + int(year[1])) if year else LEAP_YEAR) is not None
    )


def parse_period(value: Value | None, near: dt.date) -> Period | None:
    text = cell_text(value) if isinstance(value, str | float) else ""
    if not 0 < len(text) <= 60:
        return None
    if is_past_due(text):
        return Period("past")
    text = re.sub(r"(?<=\d)\s*\(.*", "", text)  # as in "CW 2 (11.01.-15.01.)"
    if dates := _range(text, near):
        return dates
    tokens = _tokens(text)
    figures = [token for token in tokens if token.isdecimal()]
    names = [token for token in tokens if token not in figures and token not in terms.period_fillers]
    if len(names) == 1 and names[0] in MONTHS:
        return _named_month(MONTHS[names[0]], figures, tokens[0] == names[0], near)
    if not names:
        return _bare(text)
    lengths = {_LENGTHS[name] for name in names if name in _LENGTHS}
    if len(lengths) != 1 or not figures:
        return None
    kind, others = lengths.pop(), [name for name in names if name not in _LENGTHS]
    numbered = _number_and_year(figures, year_first=tokens[0] in figures and tokens[-1] in figures)
    if numbered and numbered[0] <= (_MOST_WEEKS if kind == "week" else 12) and WEEKDAYS.keys() - MONTHS >= set(others):
        of_calendar = numbered[1] is not None or not terms.calendar_week.isdisjoint(names)
        return Period(kind, *numbered, weekday=WEEKDAYS[others[0]] if others else None, of_calendar=of_calendar)
    label = re.match(r"(?:\W*([^\W\d]+))?" * 4, text)
    ends = [
        label.end(n) for n in range(1, 5) if label and fold(label[n] or "") in _LENGTHS.keys() | terms.period_fillers
    ]
    rest = text[max(ends, default=0) :].strip(" .:")
    if isinstance(date := parse_day(rest, near), WrittenDate):
        return Period(kind, date=date, is_end=not {"ending", "e"}.isdisjoint(tokens))
    return parse_period(rest, near) if kind == "month" and rest != text and ends else None


def _range(text: str, near: dt.date) -> Period | None:
    """'04.01.-10.01.2027', '4-8 Jan' or 'Jan 4-8'. What one end lacks, it takes from the other."""
    ends = _UNTIL.split(text)
    ends = text.split("-") if len(ends) == 1 else ends
    if len(ends) != 2:
        return None
    left, right = (end.strip() for end in ends)
    label, _, rest = left.partition(" ")
    left = rest if length_named(label) else left
    if re.fullmatch(r"\d\d?\.?", left) and (day := re.match(r"\d\d?(?=\D)", right)):
        if " - " in text and left.isdecimal() and not re.search(r"[^\W\d]", right):  # a day's number and its date
            return None
        left = left.rstrip(".") + right[day.end() :]
    elif (month := re.fullmatch(r"([^\W\d]+\.? )\d\d?", left)) and re.fullmatch(r"\d\d?(,? \d{4})?", right):
        right = month[1] + right
    last = parse_day(right, near)
    if not isinstance(last, WrittenDate):
        return None
    first = parse_day(left, last.date(None) - _LOOKS_AHEAD)
    if not isinstance(first, WrittenDate):
        return None
    readings = [
        (one, other) if one and other and 0 <= (other - one).days < _LONGEST_RANGE else (None, None)
        for one, other in ((first.day_first, last.day_first), (first.month_first, last.month_first))
    ]
    firsts, lasts = zip(*readings, strict=True)
    return (
        Period("range", date=WrittenDate(firsts[0], firsts[1]), last=WrittenDate(lasts[0], lasts[1]))
        if any(firsts)
        else None
    )


def _tokens(text: str) -> list[str]:
    return [fold(token) for token in re.findall(r"\d+|[^\W\d_]+", text[:100])]


def _named_month(month: int, figures: list[str], name_first: bool, near: dt.date) -> Period | None:
    if not figures:
        return Period("month", month)
    is_short_year = name_first and int(figures[0]) - near.year % 100 in (0, 1)  # Feb-27, as Excel shows a month
    if len(figures) == 1 and (is_short_year or re.fullmatch(r"20\d\d", figures[0])):
        return Period("month", month, 2000 + int(figures[0]) % 100)
    return None


def _bare(text: str) -> Period | None:
    """2027-02 is a month. 02/2027 and 202702 may be weeks as well."""
    if re.fullmatch(r"20\d\d[-/.]?\d\d|\d\d?[-/.]20\d\d", text) and (found := _number_and_year(_tokens(text), False)):
        is_month = "-" in text and found[0] <= 12
        return Period("month" if is_month else None, *found) if found[0] <= _MOST_WEEKS else None
    return None


def _number_and_year(figures: list[str], year_first: bool) -> tuple[int, int | None] | None:
    if len(figures) == 1 and len(figures[0]) == 6:
        figures = [figures[0][:4], figures[0][4:]]
    if len(figures) == 1:
        return (int(figures[0]), None) if int(figures[0]) else None
    if len(figures) != 2:
        return None
    year, number = map(int, figures if len(figures[0]) == 4 or year_first else figures[::-1])
    return (number, 2000 + year % 100) if number and (20 <= year < 100 or 2000 <= year < 2100) else None
