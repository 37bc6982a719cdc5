"""One trip's manifest, and in words why each line and the trip itself leave that day."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from planner.analysis.trip_facts import case_of
from planner.analysis.trips.why import LineReason, TripReason
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.plan import Trip
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import date_label, day_label
from planner.report.tables.plan import loads_table

REASONS = {
    "late": "Late",
    "plant": "Needed at the plant",
    "store": "Supplier's storage is full",
    "cycle": "Closing stock rule",
    "fills": "Fills the truck",
}


def manifest_table(result: Result, place: int, reasons: TripReason | None) -> pd.DataFrame:
    """The trip's rows of `loads_table`, with each one's `stop`, and given the reasons also `needed` and `why`."""
    case, trip = case_of(result), result.trips[place]
    lines = loads_table(replace(result, trips=(trip,)))
    lines["stop"] = [trip.route.index(supplier) + 1 for supplier in lines["supplier"]]
    if reasons is not None:
        lines["needed"] = [_needed(case, reason.needed_day) for reason in reasons.lines]
        lines["why"] = [_why(reason, packs) for reason, packs in zip(reasons.lines, lines["packs"], strict=True)]
    return lines


def why_this_day(case: Case, trip: Trip, reasons: TripReason) -> str:
    """Returns what forces a trip to leave on its day, or how long it could wait."""
    if reasons.booked:
        return "It is booked for this day."
    cause = _cause(case, reasons) if reasons.last_days else "None of its goods are needed within the plan."
    if reasons.can_wait_until is not None:
        return f"It could leave as late as {day_name(case, reasons.can_wait_until)}, if no other trip changes. {cause}"
    last_day = reasons.last_days[0].day if reasons.last_days else case.days
    if last_day < trip.day:
        return f"It leaves too late: it must leave by {day_name(case, last_day)}. {cause}"
    if last_day > trip.day or not reasons.last_days:
        return f"No later day is possible for this truck and its suppliers. {cause}"
    return f"It cannot wait. {cause}"


def _cause(case: Case, reasons: TripReason) -> str:
    day, rule, (supplier, part, _) = reasons.last_days[0]
    cause = {
        "plant": f"The plant needs {part} on {day_name(case, day + reasons.days_on_road)}.",
        "store": f"{supplier} has no room for more {part} after {day_name(case, day)}.",
        "cycle": f"The closing stock rule requires {part} to leave {supplier} by the last day.",
    }[rule]
    others = sum(last.day == day for last in reasons.last_days) - 1
    return cause + f" {counted(others, 'more item')} on this trip must leave by the same day." * bool(others)


def _needed(case: Case, day: int | None) -> str:
    return "After the plan" if day is None else date_label(case, day) or day_label(case, day)


def _why(reason: LineReason, packs: float) -> str:
    words = REASONS[reason.reason]
    return f"{words}: {reason.packs:,} of {packs:,.0f} packs" if 0 < reason.packs < packs else words
