"""The rules of shipping alone: those of the case, without its truck limits and bookings, and no trip shared."""

from __future__ import annotations

from dataclasses import replace

from planner.model.case import Case, Lane
from planner.model.limits import MAX_TRIPS
from planner.model.plan import Plan, Trip


def alone_case(case: Case) -> Case:
    """A limit of 0 stays, since it is no daily limit: it closes a day, or switches a type off for everyone."""
    return replace(
        case,
        trucks=tuple(truck if truck.max_per_day == 0 else replace(truck, max_per_day=None) for truck in case.trucks),
        calendar=tuple(
            (day, opened) for day, limit in case.calendar if (opened := _lifted(case, day, limit)) is not None
        ),
        lanes=tuple(_alone_lane(case, lane) for lane in case.lanes),
        booked=(),
    )


def _lifted(case: Case, day: int, limit: int | None) -> int | None:
    """A day off that Calendar opens needs its row to stay open."""
    if limit == 0:
        return 0
    return MAX_TRIPS if limit and case.is_day_off(day) else None


def _alone_lane(case: Case, lane: Lane) -> Lane:
    """A rate that switches on a type which Trucks has switched off needs a figure to do so."""
    switched_off = {truck.name for truck in case.trucks if truck.max_per_day == 0}
    rates = tuple(
        replace(rate, max_per_day=MAX_TRIPS if rate.truck in switched_off else None) if rate.max_per_day else rate
        for rate in lane.rates
    )
    return replace(lane, rates=rates, calendar=tuple((day, _lifted(case, day, limit)) for day, limit in lane.calendar))


def one_supplier_a_trip(trips: Plan) -> Plan:
    """The same shipments, with a truck of its own for each supplier on a trip."""
    return tuple(
        Trip(trip.day, trip.truck, tuple(line for line in trip.load if line.supplier == supplier))
        for trip in trips
        for supplier in dict.fromkeys(line.supplier for line in trip.load)
    )
