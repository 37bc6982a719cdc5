"""The rules of shipping alone: those of the case, without its truck limits and bookings, and no trip shared."""

from __future__ import annotations

from dataclasses import replace

from planner.model.case import Case
from planner.model.limits import MAX_TRIPS
from planner.model.plan import Plan, Trip


def alone_case(case: Case) -> Case:
    """A limit of 0 stays, since it is no daily limit: it closes a day, or switches a type off for everyone."""
    return replace(
        case,
        trucks=tuple(truck if truck.max_per_day == 0 else replace(truck, max_per_day=None) for truck in case.trucks),
        # A day off that Calendar opens needs its row to stay open.
        calendar=tuple(
            (day, MAX_TRIPS if limit else 0) for day, limit in case.calendar if limit == 0 or case.is_day_off(day)
        ),
        booked=(),
    )


def one_supplier_a_trip(trips: Plan) -> Plan:
    """The same shipments, with a truck of its own for each supplier on a trip."""
    return tuple(
        Trip(trip.day, trip.truck, tuple(line for line in trip.load if line.supplier == supplier))
        for trip in trips
        for supplier in dict.fromkeys(line.supplier for line in trip.load)
    )
