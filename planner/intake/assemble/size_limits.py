"""Refuses a case that is too large, as early as that shows."""

from __future__ import annotations

from typing import NoReturn

from planner.intake.decide.diagnostics import Refusal
from planner.intake.table import Table
from planner.model.limits import MAX_DAYS, MAX_SOURCE_DAYS


def check_records(table: Table) -> None:
    if table.sheet.limit:
        limit, what, remedy = table.sheet.limit
        count = len(set(table.values("trip"))) if "trip" in table.sheet.column_names else table.size
        if count > limit:
            _refuse(table, f"it has more than the limit of {limit:,} {what}. {remedy}")


def check_horizon(days: int, sources: int, parts: int, table: Table, cell: str | None = None) -> None:
    """`table` and `cell` are where the number of days comes from."""
    if days > MAX_DAYS:
        message = f"this gives a plan of {days:,} days, above the limit of {MAX_DAYS} days."
        _refuse(table, f"{message} Correct the day, or set days on Settings.", cell)
    for count, what in (sources, "sources"), (parts, "parts"):
        if count * days > MAX_SOURCE_DAYS:
            raise Refusal(
                f"{count:,} {what} over {days} days are above the limit of {MAX_SOURCE_DAYS:,} (rows × days). "
                f"Plan {MAX_SOURCE_DAYS // count} days or fewer, or plan the suppliers in groups."
            )


def _refuse(table: Table, message: str, cell: str | None = None) -> NoReturn:
    raise Refusal(table.remark(message, cell).message, table.title, cell)
