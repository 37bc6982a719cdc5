"""Columns such as 'Next week' or 'Later' beside one column a day, which say only that they follow those days."""

from __future__ import annotations

import calendar
import datetime as dt
from collections.abc import Collection

from planner.intake.apply.settings import Settings
from planner.intake.decide.grid import Value
from planner.intake.decide.questions import IGNORE
from planner.intake.detect.rows.subtotals import rough_total
from planner.intake.notation.normalise import cell_text, quote, words
from planner.intake.notation.periods import length_named
from planner.intake.table import Table

_AT_ONCE = "Put it on the first working day after those listed"
_DAYS_IN = {"week": 7, "month": 30}


def days_of_later_columns(
    table: Table, settings: Settings, headings: list[Value | None], listed_to: int, last_day: int | None
) -> dict[Value | None, range]:
    """Those that count, each after the one before. `last_day` is the plan's, if that is known."""
    spans: dict[Value | None, range] = {}
    for heading in headings:
        first = next((day for day in range(listed_to + 1, listed_to + 8) if settings.works_on(day)), listed_to + 1)
        if last_day is not None and first > last_day:
            drop_days(table, [heading], f"under {quote(heading)}, which is after the last day of the plan")
            continue
        options = {} if table.sheet.name == "In transit" else _ways_to_spread(heading, settings, listed_to, last_day)
        options[_AT_ONCE] = range(first, first + 1)
        picked = table.decide(
            f"later:{' '.join(words(cell_text(heading)))}",
            f"{quote(heading)} has quantities, but is not a date.",
            "What should be done with it?",
            (*options, IGNORE),
            "Change the heading to a date or a week such as CW 2, or delete the column.",
            likely=[IGNORE if table.sheet.name == "In transit" else next(iter(options))],
        )
        if picked and picked[0] in options:
            spans[heading] = options[picked[0]]
            listed_to = spans[heading][-1]
        elif picked:
            drop_days(table, [heading], f"under {quote(heading)}", asked=True)
    return spans


def _ways_to_spread(
    heading: Value | None, settings: Settings, listed_to: int, last_day: int | None
) -> dict[str, range]:
    tokens = words(cell_text(heading))
    length = next(filter(None, (length_named(word) for word in tokens if len(word) > 1)), None)
    ways = {}
    if length and not any(map(str.isdigit, "".join(tokens))):  # 'Next 4 weeks' is no single one
        ways[f"Spread it over the {length} after the days listed"] = _next(length, settings.start_date, listed_to)
    if last_day is not None:
        ways["Spread it over the rest of the plan"] = range(listed_to + 1, last_day + 1)
    return ways


def _next(length: str, start: dt.date | None, day: int) -> range:
    """The week or month after the one that the day is in."""
    if start is None:
        return range(day + 1, day + 1 + _DAYS_IN[length])
    date = start + dt.timedelta(day - 1)
    if length == "week":
        return range(day + 7 - date.weekday(), day + 14 - date.weekday())
    left = calendar.monthrange(date.year, date.month)[1] - date.day
    first = date + dt.timedelta(left + 1)
    return range(day + left + 1, day + left + 1 + calendar.monthrange(first.year, first.month)[1])


def drop_days(
    table: Table, days: Collection[Value | None], kind: str, remedy: str = "", *, asked: bool = False
) -> None:
    """Warns that the quantities of these days or periods are left out, if there are any."""
    cells = zip(table.values("day"), table.values("quantity"), strict=True)
    if left := [quantity for day, quantity in cells if day in days and quantity]:
        table.drop_figures(len(left), rough_total(left), kind, remedy, asked=asked)
