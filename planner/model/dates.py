"""Days as people read them, in the calendar that the user wrote."""

from __future__ import annotations

import datetime as dt

import jdatetime

from planner.model.case import Case, DateCalendar

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def date_text(date: dt.date, calendar: DateCalendar) -> str:
    """2026-12-22, or 1405/10/01."""
    if calendar == "jalali":
        jalali = jdatetime.date.fromgregorian(date=date)
        return f"{jalali.year:04}/{jalali.month:02}/{jalali.day:02}"
    return date.isoformat()


def day_name(case: Case, day: int) -> str:
    """'day 5', or 'day 5 (Sat 2026-12-26)' where the case has dates."""
    date = case.date_of(day)
    if date is None:
        return f"day {day}"
    return f"day {day} ({WEEKDAYS[date.weekday()]} {date_text(date, case.date_calendar)})"


def days_name(case: Case, days: range) -> str:
    """Returns the first and the last of these days, as `day_name` writes them."""
    return " to ".join(dict.fromkeys(day_name(case, day) for day in (days[0], days[-1])))
