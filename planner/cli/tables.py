"""A result's lanes, trips and changes as lines of text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from planner.model.case import NO_LANE, Case
from planner.model.plan import trip_labels
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import MISSING, gap_percent, route_text

if TYPE_CHECKING:
    from planner.analysis.plan_diff import PlanChanges

MOST_TRIPS_LISTED = 20


def lane_table(result: Result) -> list[str]:
    """Each lane's outcome, where the case has lanes."""
    rows = [
        (
            name,
            lane.status,
            MISSING if lane.cost is None else f"{lane.cost:,.2f}",
            gap_percent(lane.gap),
            f"{len(lane.trips):,}",
        )
        for name, lane in result.by_lane.items()
        if name != NO_LANE
    ]
    return _table(("Lane", "Status", "Cost", "Gap", "Trips"), rows, figures={2, 3, 4})


def trip_table(result: Result) -> list[str]:
    """The first trips of a valid plan, with their stops in order."""
    if (case := result.case) is None or result.problems:
        return []
    rows = [
        (label, str(trip.day), *([case.lane_of(trip)] if case.lanes else []), trip.truck, route_text(trip.route))
        for trip, label in zip(
            result.trips[:MOST_TRIPS_LISTED], trip_labels(result.trips, case.first_trip), strict=False
        )
    ]
    lines = _table(("Trip", "Day", *(["Lane"] if case.lanes else []), "Truck", "Route"), rows, figures={0, 1})
    if rest := len(result.trips) - len(rows):
        lines.append(f"  And {counted(rest, 'more trip')}. --json lists them all.")
    return lines


def change_table(case: Case, changes: PlanChanges) -> list[str]:
    """The calls to make, by supplier and trip."""
    rows = [(one.supplier, one.label, str(one.day), one.text(case)) for one in changes.by_supplier]
    return ["", changes.summary, *_table(("Supplier", "Trip", "Day", "Change"), rows, figures={1, 2})]


def _table(headings: tuple[str, ...], rows: Sequence[tuple[str, ...]], figures: set[int]) -> list[str]:
    """After a blank line, and with the columns of `figures` to the right. Nothing where there are no rows."""
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]

    def line(cells: tuple[str, ...]) -> str:
        padded = (
            (str.rjust if place in figures else str.ljust)(cell, widths[place]) for place, cell in enumerate(cells)
        )
        return f"  {'  '.join(padded)}".rstrip()

    return ["", line(headings), *map(line, rows)] if rows else []
