"""What a changed case still allows of an earlier plan's trips, each taken by itself."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import LoadLine, Plan, Trip, booked_flags, numbered
from planner.model.replay import replay
from planner.model.trip_numbers import with_labels_of
from planner.solver.floor.plans import with_floor_plans


def as_loaded(case: Case, trips: Plan) -> Plan:
    """A plan from outside, with its bookings as the case has them, and with sound floor plans where these are found."""
    bookings = {trip.label: trip for trip in case.booked if trip.label}
    labelled = with_labels_of(trips, trips, case.booked) if bookings else trips
    pairs = ((trip, bookings.get(trip.label or "")) for trip in labelled)
    return with_floor_plans(case, tuple(_as_booked(trip, booking) for trip, booking in pairs), replace_invalid=True)


def allowed_trips(case: Case, old: Plan) -> Plan:
    """The case's bookings, and the old trips without the lines that cannot be loaded. Their stocks may be wrong.

    A trip that still breaks a rule is dropped, and so are the emptiest on a day that has too many.
    """
    old = as_loaded(case, old)
    is_booked = booked_flags(case.booked, old)
    kept = tuple(trip for trip, booked in zip(old, is_booked, strict=True) if booked)
    missing = (trip for trip, there in zip(case.booked, booked_flags(kept, case.booked), strict=True) if not there)
    bookings = (*kept, *missing)
    others = (_with_possible_lines(case, trip) for trip, booked in zip(old, is_booked, strict=True) if not booked)
    trips = with_floor_plans(case, (*bookings, *(trip for trip in others if trip.load)))
    labelled = numbered(trips)
    replayed = replay(case, labelled)
    broken = {problem.trip for problem in replayed.problems}
    sound = [place for place in range(len(bookings), len(trips)) if labelled[place].label not in broken]
    sound.sort(key=lambda place: (-replayed.trip_floor[place], -replayed.trip_volume[place]))
    return _within_truck_limits(case, trips[: len(bookings)], [trips[place] for place in sound])


def _as_booked(trip: Trip, booking: Trip | None) -> Trip:
    if booking is None:
        return trip
    return booking if booking.stacks else replace(booking, route=trip.route, stacks=trip.stacks)


def _with_possible_lines(case: Case, trip: Trip) -> Trip:
    """Whole packs of known sources that can be collected that day."""
    lines = []
    for supplier, part, quantity in trip.load:
        if (supplier, part) in case.source_index and (supplier, trip.day) not in case.no_pickup:
            pack_size = case.parts[case.part_index[part]].pack_size
            if quantity >= pack_size:
                lines.append(LoadLine(supplier, part, int(quantity // pack_size) * pack_size))
    load = tuple(lines)
    return replace(trip, load=load, stacks=trip.stacks if load == trip.load else (), days_late=0)


def _within_truck_limits(case: Case, bookings: Plan, others: list[Trip]) -> Plan:
    data = case.arrays
    on_day, of_type = Counter(trip.day for trip in bookings), Counter((trip.day, trip.truck) for trip in bookings)
    trips = list(bookings)
    for trip in others:
        limit = data.max_per_day[case.truck_index[trip.truck]]
        if on_day[trip.day] < data.max_trucks[trip.day - 1] and of_type[trip.day, trip.truck] < limit:
            on_day[trip.day] += 1
            of_type[trip.day, trip.truck] += 1
            trips.append(trip)
    return tuple(sorted(trips, key=lambda trip: trip.day))
