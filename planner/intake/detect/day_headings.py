"""Days whose headings take more than one row: a month above its days, dates above their weekdays, and the like."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Collection

from planner.intake.decide.grid import Cells, Value
from planner.intake.notation.dates import WrittenDate, parse_day, parse_weekdays
from planner.intake.notation.normalise import cell_text
from planner.intake.notation.periods import LEAP_YEAR, is_day_or_period, length_named, parse_period
from planner.intake.notation.vocabulary import terms

_BAND = 2  # rows above the header, and below it, that may belong to it


def join_day_headings(
    rows: list[Cells], index: int, keys: Collection[int], near: dt.date
) -> tuple[Cells, int, list[int]]:
    """Returns the header with each day in one cell, how many rows below it that took, and which rows above it."""
    header = rows[index]
    band = rows[max(index - _BAND, 0) : index + 1]
    depth = 0
    while depth < _BAND and index + depth + 1 < len(rows) and _continues(rows[index + depth + 1], header, keys, near):
        depth += 1
    band += rows[index + 1 : index + 1 + depth]
    band = [row if row is header else _with_length(row) for row in band]
    band = [row for row in band if row is header or _is_about_days(row, keys)]
    if _has_days_in_a_row(header):  # then a title such as Week does not make weeks of them
        band = [row for row in band if row is header or not any(map(_is_length, row.values()))]
    if len(band) == 1:
        return header, depth, []
    joined = dict(header)
    labels: list[Value | None] = [None] * len(band)  # of each row, the last cell so far, which may span this column
    for place in sorted(set().union(*band)):
        labels = [_as_label(row, place) if place in row else label for row, label in zip(band, labels, strict=True)]
        own = [
            row[place]
            for row in band
            if place in row and (row is header or len(row) > 1 or not _is_date(row[place], near))
        ]
        if place not in keys and (day := _spelt_out(header.get(place), own, labels, near)) is not None:
            joined[place] = day
    for row in band:
        joined |= _whole_weeks(row, max(joined), near)
    return joined, depth, [i for i in range(max(index - _BAND, 0), index) if _with_length(rows[i]) in band]


def _has_days_in_a_row(row: Cells) -> bool:
    days = (parse_day(value, LEAP_YEAR) for value in row.values())
    dates = {day.date(None) for day in days if isinstance(day, WrittenDate) and not day.is_ambiguous}
    return any(date + dt.timedelta(1) in dates for date in dates)


def _with_length(row: Cells) -> Cells:
    """'CW | 9 | 10' as 'CW 9 | CW 10'."""
    first, *others = sorted(row)
    if len(others) > 1 and _is_length(row[first]) and all(_is_number(row[place], 53) for place in others):
        return {place: f"{row[first]} {cell_text(row[place])}" for place in others}
    return row


def _whole_weeks(row: Cells, last: int, near: dt.date) -> Cells:
    """Weeks that each head a single column. The date beside such a one only says when it begins."""
    counts = Counter(row.values())
    weeks = {place: value for place, value in row.items() if counts[value] == 1 and _kind(value, near) == "week"}
    alone = {place: week for place, week in weeks.items() if place + 1 in row or (place == last and place - 1 in row)}
    return alone if len(alone) > 1 else {}


def title_of_days(rows: list[Cells], near: dt.date) -> str:
    """What the lines above the header suggest that bare numbers are: weeks, or the days of a month that they name."""
    texts = [cell_text(value) for row in rows for value in row.values()]
    return next((text for text in texts if _kind(text, near) == "month" or terms.weekly.is_in(text)), "")


def _continues(row: Cells, header: Cells, keys: Collection[int], near: dt.date) -> bool:
    """Whether a row under the header holds the rest of the days' headings."""
    new = {place: value for place, value in row.items() if value != header.get(place)}
    if not new or not new.keys().isdisjoint(keys) or not keys:
        return False
    has_label = any(_kind(value, near) == "month" or _is_length(value) for value in header.values())
    in_order = has_label and len(set(new.values())) > 1 and len(new) > sum(map(is_day_or_period, header.values()))
    return all(
        _is_weekday(v) or _is_date(v, near) or _kind(v, near) or (in_order and _is_number(v, 53)) for v in new.values()
    )


def _is_about_days(row: Cells, keys: Collection[int]) -> bool:
    if any(_is_length(value) for value in row.values()) and len(set(row.values())) <= 2:
        return not any(_is_number(value, 53) for value in row.values())  # "Week | 52" is a title
    others = [value for place, value in row.items() if place not in keys]
    return 2 * sum(is_day_or_period(value) or _is_weekday(value) for value in others) > len(others)


def _as_label(row: Cells, place: int) -> Value:
    """A date on the first of a month, in a row with only such dates, heads that month."""
    value = row[place]
    if isinstance(value, dt.date) and all(other.day == 1 for other in row.values() if isinstance(other, dt.date)):
        return f"{value:%B %Y}"
    return value


def _spelt_out(heading: Value | None, own: list[Value], labels: list[Value | None], near: dt.date) -> Value | None:
    """`own` are the cells in this column, and `labels` those in it or that reach it from the left."""
    month = next((label for label in labels if _kind(label, near) == "month"), None)
    week = next((label for label in labels if _kind(label, near) == "week"), None)
    length = next((label for label in labels if _is_length(label)), None)
    number = next((value for value in reversed(own) if _is_number(value, 53)), None)
    date = next((value for value in own if _is_date(value, near)), None)
    weekday = next((value for value in own if _is_weekday(value)), None)
    if isinstance(heading, str) and terms.shifts.is_in(heading):
        return date or next((label for label in labels if label is not None and _is_date(label, near)), None)
    if number is not None and length is not None and date is None:
        return f"{length} {cell_text(number)}"
    if number is not None and month is not None:
        return f"{cell_text(number)} {month}"
    if date is not None and length is not None:
        return f"{length} {cell_text(date)}"
    if date is not None and (number is None or heading is None):
        return (
            date if heading is None or _is_weekday(heading) or _kind(heading, near) or _says_quantity(heading) else None
        )
    if date is not None and isinstance(day := parse_day(date, near), WrittenDate):
        return date if number == day.date(None).day and heading == number != 1 else None
    if weekday is not None and week is not None:
        return f"{week} {weekday}"
    is_open = heading is None or _says_quantity(heading) or _is_weekday(heading)
    return next(filter(is_day_or_period, own), None) if is_open else None


def _kind(value: Value | None, near: dt.date) -> str | None:
    period = parse_period(value, near)
    return period and period.kind


def _is_length(value: Value | None) -> bool:
    return isinstance(value, str) and len(value) > 1 and length_named(value) is not None


def _is_date(value: Value, near: dt.date) -> bool:
    return isinstance(parse_day(value, near), WrittenDate) and not _kind(value, near)


def _is_number(value: Value, most: int) -> bool:
    digits = cell_text(value).removesuffix(".")
    return digits.isdecimal() and len(cell_text(value)) < 4 and 1 <= int(digits) <= most


def _is_weekday(value: Value) -> bool:
    return isinstance(value, str) and (value in tuple("MTWFS") or len(parse_weekdays(value[:40]) or ()) == 1)


def _says_quantity(value: Value) -> bool:
    return terms.quantities.is_all_of(cell_text(value))
