"""A case that starts on a later day, as rolling forward and fresh figures both need it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from planner.model.case import Case
from planner.model.plan import Plan, next_number

Value = TypeVar("Value")


def starting_on(case: Case, day: int, days: int | None = None, departed: Plan | None = None) -> Case:
    """The case with `day` as its day 1, for `days` days or else for those that are left. Opening stocks stay.

    Those of `departed`, or else of the bookings, that left earlier and are still on the road become In transit.
    Figures by day are 0 on days that the case did not cover.
    """
    past = day - 1
    days = case.days - past if days is None else days
    span = days + case.span - case.days
    gone = tuple(trip for trip in (case.booked if departed is None else departed) if trip.day < day)
    on_the_road = _arrivals(case, gone)
    parts = []
    for part, lead_time in zip(case.parts, case.lead_times.tolist(), strict=True):
        arrivals = on_the_road[part.name]
        for when, quantity in part.in_transit:
            arrivals[when] += quantity
        in_transit = _dated(sorted(arrivals.items()), past, days + lead_time)
        parts.append(replace(part, demand_by_day=_by_day(part.demand_by_day, past, span), in_transit=in_transit))
    return replace(
        case,
        parts=tuple(parts),
        sources=tuple(
            replace(source, production_by_day=_by_day(source.production_by_day, past, days)) for source in case.sources
        ),
        days=days,
        start_date=case.date_of(day),
        calendar=_dated(case.calendar, past, days),
        lanes=tuple(replace(lane, calendar=_dated(lane.calendar, past, days)) for lane in case.lanes),
        booked=tuple(trip for trip in trips_from(case.booked, day) if trip.day <= days),
        no_pickup=tuple((supplier, when - past) for supplier, when in case.no_pickup if 0 < when - past <= days),
        waivers=tuple(
            waiver._replace(day=waiver.day - past)
            for waiver in case.waivers
            if (days == case.days - past if waiver.supplier else 0 < waiver.day - past <= span)
        ),
        first_trip=next_number(gone, case.first_trip),
    )


def trips_from(trips: Plan, day: int) -> Plan:
    """The trips that leave on `day` or later, with that day counted as day 1."""
    return tuple(replace(trip, day=trip.day - day + 1) for trip in trips if trip.day >= day)


def _arrivals(case: Case, trips: Plan) -> dict[str, dict[int, float]]:
    """Units by part and day of arrival."""
    late = {(trip.label, trip.identity()): trip.days_late for trip in case.booked if trip.days_late}
    units: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for trip in trips:
        days_late = late.get((trip.label, trip.identity()), 0) if late else 0
        for _, part, quantity in trip.load:
            if part in case.part_index:
                arrival = case.due_day(trip) + days_late
                units[part][arrival] += quantity
    return units


def _dated(rows: Iterable[tuple[int, Value]], past: int, days: int) -> tuple[tuple[int, Value], ...]:
    return tuple((day - past, value) for day, value in rows if 0 < day - past <= days)


def _by_day(figures: tuple[float, ...] | None, past: int, days: int) -> tuple[float, ...] | None:
    return None if figures is None else (figures[past:] + (0.0,) * days)[:days]
