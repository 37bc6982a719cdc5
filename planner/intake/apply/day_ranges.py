"""Rows with a first and a last day, such as a supplier's shutdown, turned into one row for each day."""

from __future__ import annotations

from dataclasses import replace

from planner.intake.apply.settings import Settings
from planner.intake.decide.accounts import WAIVED
from planner.intake.decide.grid import check_row_count
from planner.intake.detect.header import match_heading
from planner.intake.notation.dates import parse_day
from planner.intake.notation.normalise import quote
from planner.intake.notation.vocabulary import terms
from planner.intake.table import RawColumn, Table
from planner.model.limits import MAX_DAYS


def choose_day_columns(table: Table) -> None:
    """Leaves `day` and, for ranges, `last_day`. Beside a day, numbers under From and To are hours."""
    columns, reason = table.columns, "it holds no days"
    if "first_day" in columns and "day" in columns:
        if "last_day" in columns and _has_dates(columns["first_day"]) and not _has_dates(columns["day"]):
            table.drop_column("day", "the first and the last day are read")
        else:
            table.drop_column("first_day", reason)
            table.drop_column("last_day", reason)
    if "first_day" in columns:
        columns["day"] = columns.pop("first_day")
    elif {"day", "last_day"} <= columns.keys() and _has_dates(columns["day"]) and not _has_dates(columns["last_day"]):
        table.drop_column("last_day", reason)


def check_durations(table: Table) -> None:
    """A length in days beside a date would close only the first day, or be taken for the day itself."""
    uses = table.use.columns.values()
    has_date = any(match_heading(use.heading, "day") and not use.has_figures for use in uses)
    for use in uses if has_date and "last_day" not in table.columns else ():
        if use.has_figures and terms.durations.is_in(use.heading) and use.reason != WAIVED:
            message = f"{use.name} looks like the length of a period, which is not read."
            table.problem(f"{message} Give the first and the last day under the headings From and To.")


def _has_dates(raw: RawColumn) -> bool:
    return any(value is not None and not isinstance(parse_day(value), int) for value in raw.distinct)


def unfold_ranges(table: Table, settings: Settings) -> None:
    """A row with no last day is one day. The days before day 1 are left out."""
    if not {"day", "last_day"} <= table.columns.keys():
        return
    first, last = table.columns["day"], table.columns.pop("last_day")
    last = last.with_values(
        [start if end is None else end for start, end in zip(first.values, last.values, strict=True)]
    )
    starts = settings.read_days(table, any_day=True)
    ends = settings.read_days(replace(table, columns={**table.columns, "day": last}), any_day=True)
    beyond = (settings.days or MAX_DAYS) + 1  # one day after the plan shows that the rest is left out
    days, past = list[tuple[int, int]](), []
    for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if start is None or end is None:
            continue
        if end < start:
            table.flag("day", index, f"{last.heading} is before {first.heading}. Correct one of the two.")
        elif end < 1:
            past.append(first.rows[index])
        days += [(index, day) for day in range(max(start, 1), min(end, max(start, beyond)) + 1)]
        check_row_count(table.label, len(days))
    table.leave_out(past, "periods that end before day 1")
    table.keep([index for index, _ in days])
    table.columns["day"] = table.columns["day"].with_values([float(day) for _, day in days])
    table.note(f"each row was read as all days from {quote(first.heading)} to {quote(last.heading)}, both included.")
