"""Warnings about quantities that are dated before day 1, or after the last day."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from planner.intake.apply.typed import Typed
from planner.intake.notation.normalise import quote
from planner.model.problems import Problem
from planner.model.text import amount, counted, listed


def past_rows(typed: Typed, outcome: str) -> Problem | None:
    """Returns a warning that says what became of the rows dated before day 1. None if there are none."""
    return _warning(typed, lambda day: day < 1, "due before day 1", outcome)


def backlog_rows(typed: Typed) -> Problem | None:
    """Returns the warning that demand from before day 1 counts on day 1."""
    return past_rows(typed, "This backlog was added to day 1. Leave out any demand that has already been met.")


def overdue_rows(typed: Typed) -> Problem | None:
    """Returns the warning that deliveries due before day 1 are not counted."""
    outcome = "These deliveries are overdue, and were not counted. Enter the new date of any that will still arrive."
    return _warning(typed, lambda day: day < 1, "due before day 1", outcome, "overdue rows")


def later_rows(typed: Typed, last_day: int) -> Problem | None:
    """Returns the warning that the rows after the last day were left out."""
    outcome = "They were left out. Raise days on Settings to include them."
    when = f"after day {last_day}, the last that the plan covers"
    return _warning(typed, lambda day: day > last_day, when, outcome, "rows after the last day of the plan")


def _warning(
    typed: Typed, is_meant: Callable[[int], bool], when: str, outcome: str, unread: str = ""
) -> Problem | None:
    """`unread` is the kind of these rows, if they are not read."""
    table, columns = typed.table, typed.columns
    days = {day for day in set(columns["day"]) if day is not None and is_meant(day)}
    quantities = columns.get("quantity") or [0] * table.size
    rows = [index for index, day in enumerate(columns["day"]) if day in days] if days else []
    rows = [index for index in rows if quantities[index] or "quantity" not in columns]
    if not rows:
        return None
    total = sum(quantities[index] for index in rows)
    parts = listed(filter(None, dict.fromkeys(columns["part"][index] for index in rows)), 5) if total else ""
    goods = f" with {amount(total)} unit{'s' * (total != 1)} of {parts}" if total else ""
    earliest = min(rows, key=columns["day"].__getitem__)
    message = (
        f"{counted(len(rows), 'row')}{goods} "
        f"{'is' if len(rows) == 1 else 'are'} {when}, from {quote(table.values('day')[earliest])}. {outcome}"
    )
    note = replace(table.remark(message, table.cell("day", earliest)), level="warning")
    return table.as_unread(unread, counted(len(rows), "row"), note) if unread else note
