"""A case that starts on a later day, as rolling forward and fresh figures both need it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from planner.model.case import Case
from planner.model.plan import Plan, booked_flags, next_number
from planner.model.text import counted

Value = TypeVar("Value")


def starting_on(case: Case, day: int, days: int | None = None, plan: Plan = ()) -> Case:
    """Returns the case with `day` as its day 1, for `days` days or else for those that are left. Opening stocks stay.

    The bookings and the trips of `plan` that left earlier and are still on the road become In transit.
    Figures by day are 0 on days that the case did not cover.
    """
    past = day - 1
    days = case.days - past if days is None else days
    span = days + case.span - case.days
    gone = _departed(case, day, plan)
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
    """Returns the trips that leave on `day` or later, with that day counted as day 1."""
    return tuple(trip for trip in counted_from(trips, day) if trip.day >= 1)


def counted_from(trips: Plan, day: int) -> Plan:
    """Returns all the trips, with `day` counted as day 1. Earlier trips get day 0 or less."""
    return tuple(replace(trip, day=trip.day - day + 1) for trip in trips)


def departures_in_words(case: Case, day: int, plan: Plan, *, is_added: bool) -> str:
    """Returns what has become of the bookings and the plan's trips that left before `day`. Empty if none has."""
    gone = _departed(case, day, plan)
    if not gone:
        return ""
    have_left = f"{counted(len(gone), 'trip')} left before day 1"
    on_the_road = sum(case.due_day(trip) + trip.days_late >= day for trip in gone)
    if not on_the_road:
        return f"{have_left}, and should have arrived."
    outcome = "were added to In transit" if is_added else "count only as far as the In transit sheet lists them"
    return f"{have_left}, with {on_the_road:,} still on the road. The goods on the road {outcome}."


def _departed(case: Case, day: int, plan: Plan) -> Plan:
    """A trip that is also booked counts once, as the booking, which knows of any delay."""
    unbooked = (trip for trip, booked in zip(plan, booked_flags(case.booked, plan), strict=True) if not booked)
    return tuple(trip for trip in (*case.booked, *unbooked) if trip.day < day)


def _arrivals(case: Case, trips: Plan) -> dict[str, dict[int, float]]:
    """Returns the units by part and day of arrival."""
    units: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for trip in trips:
        for _, part, quantity in trip.load:
            units[part][case.due_day(trip) + trip.days_late] += quantity
    return units


def _dated(rows: Iterable[tuple[int, Value]], past: int, days: int) -> tuple[tuple[int, Value], ...]:
    return tuple((day - past, value) for day, value in rows if 0 < day - past <= days)


def _by_day(figures: tuple[float, ...] | None, past: int, days: int) -> tuple[float, ...] | None:
    return None if figures is None else (figures[past:] + (0.0,) * days)[:days]
