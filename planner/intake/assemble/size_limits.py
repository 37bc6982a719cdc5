"""Refuses a case that is too large, as early as that shows."""

from __future__ import annotations

from typing import NoReturn

from planner.intake.decide.diagnostics import Refusal
from planner.intake.table import Table
from planner.model.limits import MAX_DAYS, MAX_LANES, MAX_SOURCE_DAYS, MAX_SOURCES, MAX_TRIPS, MAX_TRUCK_TYPES

_FEWER_TRIPS = (MAX_TRIPS, "trips in a plan", "Plan fewer days at a time.")
RECORD_LIMITS = {
    "Suppliers": (MAX_SOURCES, "sources (rows of a supplier and a part)", "Plan the suppliers in groups."),
    "Trucks": (MAX_TRUCK_TYPES, "truck types", "List each type once, not each vehicle."),
    "Lanes": (MAX_LANES, "lanes", "Plan the lanes in groups."),
    "Booked": _FEWER_TRIPS,
    "Loads": _FEWER_TRIPS,
}


def check_records(table: Table) -> None:
    if table.sheet.name in RECORD_LIMITS:
        limit, what, remedy = RECORD_LIMITS[table.sheet.name]
        count = len(set(table.values("trip"))) if "trip" in table.sheet.column_names else table.size
        if count > limit:
            _refuse(table, f"it has more than the limit of {limit:,} {what}. {remedy}")


def check_horizon(days: int, sources: int, parts: int, table: Table, cell: str | None = None) -> None:
    """`table` and `cell` are where the number of days comes from."""
    if days > MAX_DAYS:
        message = f"this makes a plan of {days:,} days, above the limit of {MAX_DAYS} days."
        _refuse(table, f"{message} Correct the day, or set days on Settings.", cell)
    for count, what in (sources, "sources"), (parts, "parts"):
        if count * days > MAX_SOURCE_DAYS:
            raise Refusal(
                f"{count:,} {what} over {days} days are above the limit of {MAX_SOURCE_DAYS:,} source-days. "
                f"Plan {MAX_SOURCE_DAYS // count} days or fewer, or plan the suppliers in groups."
            )


def _refuse(table: Table, message: str, cell: str | None = None) -> NoReturn:
    raise Refusal(table.remark(message, cell).message, table.title, cell)
