"""A column that says whether each row's date is a day's, a week's or a month's."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict

from planner.intake.decide.grid import Value
from planner.intake.detect.rows.records import Records
from planner.intake.notation.dates import ORDERS, Order, WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.periods import Length, length_named
from planner.intake.notation.vocabulary import terms
from planner.intake.table import Table

_WHOLE, _DAY = "That a row's date stands for the whole week or month", "Nothing about the date: it is that day alone"

# For each line of a part and each length, the dates of the rows that are labelled with it.
Labelled = dict[tuple[tuple[Value | None, ...], Length], list[WrittenDate]]


def read_date_types(table: Table, records: Records, place: int, texts: list[str], cell: str) -> bool:
    """Writes each label into its row's day, if the column with these `texts` is one of date types."""
    heading, day = records.heading(place), records.places.get("day")
    lengths = {text: length for text in texts if fold(text) != "s" and (length := length_named(text))}
    has_days = len(lengths) < len(texts)
    if day is None or not lengths or any(text not in lengths and fold(text) not in terms.day_types for text in texts):
        return False
    is_named = terms.date_types.is_in(heading) and not terms.unit_headings.is_in(heading)
    if table.sheet.name not in ("Demand", "Production") and not (is_named and has_days):
        return False
    if not (is_named or has_days or any(len(text) > 1 or fold(text) == "w" for text in lengths)):
        return False
    if has_days and _are_weekdays(records, place):
        return False
    labelled = _labelled_dates(records, place, lengths)
    if all(_repeats_a_period(labelled, order) for order in ORDERS):  # a class of parts, or how often they are called
        return False
    if not (labelled and any(_begin_their_periods(labelled, order) for order in ORDERS)):
        finding = f"{quote(heading or texts[0])} has labels such as {quote(next(iter(lengths)))}."
        remedy = "Delete the column, and write any weeks as CW 2 and months as Feb 2027."
        topic, likely = f"date types:{fold(heading)}", [_WHOLE if is_named else _DAY]
        if table.decide(topic, finding, "What do they say?", (_WHOLE, _DAY), remedy, cell, likely=likely) != (_WHOLE,):
            return False
    for index, row in enumerate(records.rows):
        if row.get(place) in lengths and day in row:
            records.change(index, day, f"{row[place]} {cell_text(row[day])}")
    records.consulted[place] = "Whether a date is a day, week or month"
    return True


def _dates(records: Records) -> dict[Value | None, WrittenDate]:
    written, near = records.distinct(records.places["day"]), records.table.diagnostics.reference_date
    return {value: date for value in written if isinstance(date := parse_day(value, near), WrittenDate)}


def _labelled_dates(records: Records, place: int, lengths: dict[str, Length]) -> Labelled:
    names = [records.places[name] for name in ("supplier", "part") if name in records.places]
    dates, labelled = _dates(records), defaultdict(list)
    for row in records.rows:
        if (length := lengths.get(str(row.get(place)))) and (date := dates.get(row.get(records.places["day"]))):
            labelled[tuple(map(row.get, names)), length].append(date)
    return labelled


def _first_day(date: dt.date, length: Length) -> dt.date:
    return date - dt.timedelta(date.weekday() if length == "week" else date.day - 1)


def _repeats_a_period(labelled: Labelled, order: Order) -> bool:
    """Whether a line has several dates in one period. A week that the end of a month splits has two."""
    for (_, length), written in labelled.items():
        dates = {date.date(order) for date in written}
        if len({(_first_day(date, length), date.month) for date in dates}) < len(dates):
            return True
    return False


def _begin_their_periods(labelled: Labelled, order: Order) -> bool:
    dated = ((date.date(order), length) for (_, length), written in labelled.items() for date in written)
    return all(date == _first_day(date, length) for date, length in dated)


def _are_weekdays(records: Records, place: int) -> bool:
    """M, T, W and T."""
    pairs = {(row.get(records.places["day"]), row.get(place)) for row in records.rows}
    dates = _dates(records)
    return any(
        all(day in dates and label == "MTWTFSS"[dates[day].date(order).weekday()] for day, label in pairs)
        for order in ORDERS
    )
