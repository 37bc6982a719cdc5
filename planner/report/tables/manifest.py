"""One trip's manifest, and in words why each line and the trip itself leave that day."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from planner.analysis.trip_facts import case_of
from planner.analysis.trips.why import Deadline, LineReason, TripReason
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.plan import Trip
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.report.formatting import date_label, day_label
from planner.report.tables.plan import loads_table

REASONS = {
    "late": "Late",
    "plant": "Due at the plant",
    "store": "The supplier's store is full",
    "cycle": "Must leave by the plan's end",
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
    """What forces a trip to leave on its day, or how long it could wait."""
    if reasons.booked:
        return "It is booked for this day."
    if reasons.can_wait_until is not None:
        latest = day_name(case, reasons.can_wait_until)
        if due := listed(dict.fromkeys(line.line.part for line in reasons.lines if line.packs)):
            return (
                f"It carries what is due ({due}), but other trucks bring enough of that in time. "
                f"As long as they go, this one could leave as late as {latest}."
            )
        return f"Nothing forces this day: it could leave as late as {latest}."
    if not reasons.deadlines:
        return "Nothing on it is due within the plan, but it can leave on no later day."
    first = reasons.deadlines[0]
    cause = _cause(case, first, reasons.lead_time)
    if others := sum(deadline.day == first.day for deadline in reasons.deadlines) - 1:
        cause += f", with {counted(others, 'more line')} just as urgent"
    if first.day < trip.day:
        return f"It leaves too late: {cause}. It would have to leave by {day_name(case, first.day)}."
    if first.day > trip.day:
        return f"This is its last chance: {cause}, and it can leave on no later day that is in time."
    return f"It cannot wait: {cause}."


def _cause(case: Case, deadline: Deadline, lead_time: int) -> str:
    day, rule, (supplier, part, _) = deadline
    if rule == "plant":
        return f"the plant needs {part} on {day_name(case, day + lead_time)}"
    if rule == "store":
        return f"{supplier} has no room for more {part} after {day_name(case, day)}"
    return f"{supplier} must ship all the {part} that it makes by the plan's last day"


def _needed(case: Case, day: int | None) -> str:
    return "After the plan" if day is None else date_label(case, day) or day_label(case, day)


def _why(reason: LineReason, packs: float) -> str:
    words = REASONS[reason.reason]
    return f"{words}: {reason.packs:,} of {packs:,.0f} packs" if 0 < reason.packs < packs else words
