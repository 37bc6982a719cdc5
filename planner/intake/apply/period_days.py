"""Which of the plan's days each week or month of a day column stands for."""

from __future__ import annotations

import calendar
import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress

from planner.intake.apply.settings import Settings
from planner.intake.decide.grid import Value
from planner.intake.detect.locale import spelt_out
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.periods import Length, Period, parse_period
from planner.intake.table import EDITOR, Table
from planner.model.limits import MAX_DAYS

_WEEKS_LIKELY = 6  # with fewer numbers than this, where the plan's length is not set
_SHORTEST_MONTH = 28
PAST = range(0)  # what is past due has no days of its own
_NAME_FIRST = re.compile(r"[^\W\d]+\W+\d\d?")
_MIDDLE_OF_A_PLAN = 150  # days from the start: of the years that a period may be in, the one nearest this is meant


def find_periods(table: Table, settings: Settings) -> dict[Value | None, Period]:
    """The values of the day column that are not single days."""
    values, near = table.written_days, settings.reference_date
    periods = {value: period for value in values if (period := parse_period(value, near))}
    name_first = {value for value in values if isinstance(value, str) and _NAME_FIRST.fullmatch(value)}
    if any(isinstance(parse_day(value, near), WrittenDate) for value in name_first - periods.keys()):
        # Beside Jan 25, Jan 27 is a day and not January 2027.
        periods = {v: period for v, period in periods.items() if v not in name_first or period.kind != "month"}
    if table.origin != EDITOR and table.sheet.name != "In transit" and settings.start_date:
        periods |= _dates_as_periods(table, settings, [value for value in values if value not in periods])
    return periods


def days_of_periods(table: Table, settings: Settings, periods: dict[Value | None, Period]) -> dict[Value | None, range]:
    """Without a start date, only what is past due can be placed."""
    spans = {value: PAST for value, period in periods.items() if period.kind == "past"}
    rest = {value: period for value, period in periods.items() if period.kind != "past"}
    if settings.start_date is None or not rest:
        return spans
    if unsure := [value for value, period in rest.items() if period.kind is None]:
        first = rest[unsure[0]]
        is_weekly = any(rest[value].number > 12 for value in unsure)
        kind = "week" if is_weekly else _weeks_or_months(table, unsure[0], first.number == settings.start_date.month)
        rest |= {value: rest[value]._replace(kind=kind) for value in unsure}
    for value, period in rest.items():
        with suppress(ValueError):  # there is no such week, which whoever reads the day will say
            spans[value] = _span(period, settings)
    return spans | _weeks_of_the_plan(table, settings, {v: p for v, p in rest.items() if v in spans}, spans)


def _span(period: Period, settings: Settings) -> range:
    start = settings.start_date
    assert start is not None
    if period.date and period.date.is_ambiguous and not settings.order:
        raise ValueError("The date has two readings")
    if period.date and period.last:
        first, last = period.date.date(settings.order), period.last.date(settings.order)
        return range((first - start).days + 1, (last - start).days + 2)
    if period.date:
        date = period.date.date(settings.order)
        begins_on_sunday = date.weekday() == calendar.SUNDAY and not period.is_end
        first = date - dt.timedelta(
            date.day - 1 if period.kind == "month" else 0 if begins_on_sunday else date.weekday()
        )
    else:
        first = min(_first_days(period, start), key=lambda date: abs((date - start).days - _MIDDLE_OF_A_PLAN))
    day = (first - start).days + 1
    if period.weekday is not None:
        return range(day + period.weekday, day + period.weekday + 1)
    return range(day, day + (calendar.monthrange(first.year, first.month)[1] if period.kind == "month" else 7))


def _first_days(period: Period, start: dt.date) -> Iterator[dt.date]:
    for year in [period.year] if period.year else range(start.year - 1, start.year + 2):
        with suppress(ValueError):  # few years have a week 53
            is_month = period.kind == "month"
            yield dt.date(year, period.number, 1) if is_month else dt.date.fromisocalendar(year, period.number, 1)


def _weeks_or_months(table: Table, example: Value | None, is_first_month: bool) -> Length:
    finding = f"{quote(example)} could be a week or a month."
    remedy = "Write a week as 2027-W02, or a month as Feb 2027."
    likely = "Months" if is_first_month else "Weeks"
    picked = table.decide("period", finding, "Which are these?", ("Months", "Weeks"), remedy, likely=[likely])
    return "week" if picked == ("Weeks",) else "month"


def _weeks_of_the_plan(
    table: Table, settings: Settings, periods: dict[Value | None, Period], spans: dict[Value | None, range]
) -> dict[Value | None, range]:
    """The other spans of those weeks that are counted from the plan's first and not by the calendar."""
    assert settings.start_date is not None
    weeks = {v: p for v, p in periods.items() if p.kind == "week" and not p.of_calendar and p.weekday is None}
    monday, last_day = (
        1 - settings.start_date.weekday(),
        settings.days + settings.lead_time if settings.days else MAX_DAYS,
    )
    counted = {value: range(monday + 7 * (week.number - 1), monday + 7 * week.number) for value, week in weeks.items()}
    first = min(weeks, key=lambda value: weeks[value].number, default=None)
    if first is None or counted[first] == spans[first] or counted[first].start > last_day:
        return {}
    if weeks[first].number > 1 and any(1 in spans[value] or 8 in spans[value] for value in weeks):
        return {}
    if weeks[first].number > 1 or any(spans[value].stop > 1 and spans[value].start <= last_day for value in weeks):
        options = ("Calendar weeks", "Weeks of the plan, counted from its first")
        finding = f"{quote(first)} could be a week of the calendar or of the plan."
        likely = options[weeks[first].number == 1 and not any(1 in spans[value] for value in weeks)]
        remedy = "Write a calendar week as CW 2."
        if table.decide("weeks", finding, "Which are these?", options, remedy, likely=(likely,)) != options[1:]:
            return {}
    table.note(f"weeks were counted from the start of the plan, so {quote(first)} is not a calendar week.")
    return counted


def _dates_as_periods(table: Table, settings: Settings, values: list[Value | None]) -> dict[Value | None, Period]:
    """Dates that end in a run of Mondays, or of firsts of the month, may each stand for a week or a month."""
    written = {value: day for value in values if isinstance(day := parse_day(value, settings.start_date), WrittenDate)}
    dates = sorted({day.date(settings.order) for day in written.values()})
    months = _last_run(dates, "month")
    weeks = _last_run(dates[: len(dates) - len(months)], "week")
    if not weeks and not months:
        return {}
    first, length = (weeks or months)[0], "week" if weeks else "month"
    whole = "A whole week or month" if weeks and months else f"A whole {length}"
    finding = f"from {spelt_out(first)} on, the dates are a {length} apart."
    options, remedy = (
        (whole, "That day alone"),
        "Write weeks as CW 2, months as Feb 2027, and single days as their numbers.",
    )
    picked = table.decide("spacing", finding, "What does each stand for?", options, remedy, likely=options[:1])
    kinds: dict[dt.date, Length] = {**dict.fromkeys(weeks, "week"), **dict.fromkeys(months, "month")}
    found = {v: Period(kinds[d], date=day) for v, day in written.items() if (d := day.date(settings.order)) in kinds}
    return {} if picked == options[1:] else found


def _last_run(dates: list[dt.date], length: Length) -> list[dt.date]:
    def follows(one: dt.date, other: dt.date) -> bool:
        gap = (other - one).days
        return gap == 7 if length == "week" else one.day == other.day == 1 and gap <= 31

    start = len(dates) - 1
    while start > 0 and follows(dates[start - 1], dates[start]):
        start -= 1
    run = dates[max(start, 0) :]
    is_usual = bool(run) and (length == "month" or run[0].weekday() == calendar.MONDAY)
    return run if len(run) >= (2 if is_usual else 3) else []


def settle_titled_numbers(table: Table, settings: Settings) -> None:
    """Under a title that names a month, 4 may be its fourth day as well as the plan's. Under 'Weekly', a week."""
    start, title = settings.start_date, table.title_of_days
    if not (title and start):
        return
    written = (value for value in table.written_days if cell_text(value).isdecimal())
    numbers = {value: day for value in written if isinstance(day := parse_day(value), int)}
    month = parse_period(title, start)
    if not numbers or not (_may_be_of_the_month if month else _may_be_weeks)(table, settings, [*numbers.values()]):
        return
    options = ("Days of that month" if month else "Weeks", "Days of the plan, counted from its first")
    finding, remedy = f"the days are numbers under the title {quote(title)}.", "Write them as dates, or as in CW 2."
    likely = options[not month and len(numbers) >= (settings.days or _WEEKS_LIKELY)]
    if table.decide("days", finding, "What are they?", options, remedy, likely=[likely]) == options[:1]:
        form = f"{{}} {title}" if month else "Week {}"
        table.replace_days({value: form.replace("{}", str(day), 1) for value, day in numbers.items()})


def _may_be_of_the_month(table: Table, settings: Settings, numbers: list[int]) -> bool:
    start = settings.start_date
    assert start is not None
    dates = (parse_day(f"{number} {table.title_of_days}", start) for number in numbers)
    days = [(date.date(None) - start).days + 1 for date in dates if isinstance(date, WrittenDate)]
    last_day = (settings.days or MAX_DAYS) + settings.lead_time
    if max(numbers) > 31 or days == numbers or (days and not any(1 <= day <= last_day for day in days)):
        return False
    # From 1, they would begin before the plan, as only a whole month's are likely to.
    return not (days and numbers[0] == 1 and days[0] < 1) or max(numbers) >= max(_SHORTEST_MONTH, last_day + 1)


def _may_be_weeks(table: Table, settings: Settings, numbers: list[int]) -> bool:
    """Not under the heading Day, nor where there is one for each day of the plan."""
    is_a_day = not table.day_headings and fold(table.columns["day"].heading).startswith("day")
    days = settings.days or 0
    fit_the_plan = numbers[0] == 1 and days > 1 and days <= len(numbers) == max(numbers) <= days + settings.lead_time
    return table.sheet.name != "In transit" and not is_a_day and not fit_the_plan
