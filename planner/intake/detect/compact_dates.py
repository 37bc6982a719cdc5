"""Dates written as digits alone, such as 270104, as EDI messages and older ERPs have them."""

from __future__ import annotations

import datetime as dt
import re

from planner.intake.decide.grid import Value
from planner.intake.decide.questions import Evidence
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text, quote
from planner.intake.table import Table

_DAYS_FROM_START = range(-366, 3 * 366)
_FORMS = {
    "Year, month and day": ("%y%m%d",),
    "Day and month in either order, then the year": ("%d%m%y", "%m%d%y", "%d%m%Y", "%m%d%Y"),
    "Year and day of the year": ("%y%j", "1%y%j", "%Y%j"),
}


def spell_out_compact_dates(table: Table, start: dt.date) -> None:
    """Replaces such digits with dates, in the form that puts the most of them near the start of the plan."""
    digits = {value: text for value in table.written_days if re.fullmatch("[0-9]{5,8}", text := cell_text(value))}
    found = {
        name: {value: date for value, text in digits.items() if (date := _date(text, patterns, start))}
        for name, patterns in _FORMS.items()
    }
    usual = (day.date(None) for day in map(parse_day, digits) if isinstance(day, WrittenDate))
    most = max(map(len, found.values()))
    if most <= sum((date - start).days in _DAYS_FROM_START for date in usual):
        return
    forms = [name for name, dates in found.items() if len(dates) == most]
    example = quote(next(iter(found[forms[0]])))
    picked = table.decide(
        "compact dates",
        f"{example} is a date that can be read in more than one way.",
        "How is it written?",
        forms,
        "Write the dates as in 2027-01-04.",
        evidence=[Evidence(name, "because then they are near start_date") for name in forms],
        outcomes={name: f"days such as {example} were read as dates ({name.lower()})" for name in forms},
        likely=forms[:1],
    )
    table.replace_days(found[(picked or forms)[0]])


def _date(digits: str, patterns: tuple[str, ...], start: dt.date) -> Value | None:
    """Returns the date, or a text such as 04/01/2027 where the order of day and month is still to be decided."""
    for pattern in patterns:
        for text in digits, f"0{digits}":  # a number has lost its leading zero
            try:
                date = dt.datetime.strptime(text, pattern).date()
            except ValueError:
                continue
            if f"{date:{pattern}}" == text and (date - start).days in _DAYS_FROM_START:
                return f"{text[:2]}/{text[2:4]}/{date.year}" if pattern[1] in "dm" else date
    return None
