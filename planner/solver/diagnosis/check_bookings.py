"""Booked trips that break a rule whatever the rest of the plan does."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.plan import Trip
from planner.model.rules.floor import blocks_of, floor_problems
from planner.model.rules.floor_proofs import why_it_cannot_load
from planner.model.rules.loads import within
from planner.model.text import amount, counted
from planner.solver.diagnosis.cause import Cause, Change, told

Fault = tuple[str, str | None, str | None]  # what is wrong, and the supplier and part that it concerns


def broken_bookings(case: Case) -> Iterator[Cause]:
    """Takes the bookings in order of day. One that is at fault is not counted against those after it."""
    if not case.booked:
        return
    accepted = _Accepted(case)
    for row, trip in sorted(enumerate(case.booked), key=lambda booking: booking[1].day):
        if not (faults := list(_unknowns(case, trip))):
            faults = list(_load_faults(case, trip)) or list(_floor_faults(case, trip))
            faults += [*_stop_faults(case, trip), *accepted.conflicts(trip)]
        for text, supplier, part in faults:
            fault = f"Booked trip {trip.label or row + 1} ({trip.truck} on {day_name(case, trip.day)}) {text}."
            where = {"part": part, "supplier": supplier, "truck": trip.truck, "day": trip.day, "trip": trip.label}
            problem = told(fault, "Correct the trip, or take it off the Booked sheet.", sheet="Booked", **where)
            yield Cause(problem, (Change("booked", row),))
        if not faults:
            accepted.add(trip)


def _unknowns(case: Case, trip: Trip) -> Iterator[Fault]:
    if trip.truck not in case.truck_index:
        yield "uses a truck that is not on the Trucks sheet", None, None
    if not 1 <= trip.day <= case.days:
        yield f"leaves outside the plan, which runs from day 1 to day {case.days}", None, None
    for supplier, part, _ in trip.load:
        if (supplier, part) not in case.source_index:
            yield f"collects {part} from {supplier}, but the Suppliers sheet has no such line", supplier, part


def _load_faults(case: Case, trip: Trip) -> Iterator[Fault]:
    weight = volume = 0.0
    for supplier, name, quantity in trip.load:
        part = case.parts[case.part_index[name]]
        weight, volume = weight + quantity * part.weight_kg, volume + quantity * (part.volume_m3 or 0.0)
        if not quantity > 0 or quantity % part.pack_size:
            text = f"carries {amount(quantity)} of {name} from {supplier}, not whole packs of {amount(part.pack_size)}"
            yield text, supplier, name
    truck = case.trucks[case.truck_index[trip.truck]]
    for load, limit, unit in (weight, truck.max_weight_kg, "kg"), (volume, truck.max_volume_m3, "m³"):
        if limit is not None and not within(load, limit):
            yield f"carries {amount(load)} {unit}, {amount(load - limit)} {unit} more than the truck takes", None, None


def _floor_faults(case: Case, trip: Trip) -> Iterator[Fault]:
    if not case.by_floor or (trip.stacks and not any(floor_problems(case, trip, "", blocks_of(case, trip)))):
        return  # checking a floor plan is quicker than looking for a proof
    if proof := why_it_cannot_load(case, trip):
        yield f"cannot be loaded: {proof}", None, None


def _stop_faults(case: Case, trip: Trip) -> Iterator[Fault]:
    limit = case.trucks[case.truck_index[trip.truck]].max_stops
    if limit is not None and trip.stops > limit:
        yield f"stops at {trip.stops} suppliers, and that truck's max_stops is {limit}", None, None
    for supplier in trip.route:
        if (supplier, trip.day) in case.no_pickup:
            yield f"stops at {supplier}, where nothing can be collected that day", supplier, None


class _Accepted:
    """The trucks and goods that the sound bookings so far have taken."""

    def __init__(self, case: Case) -> None:
        self.case, data = case, case.arrays
        self.had = data.stock[:, None] + np.cumsum(data.production, axis=1) - data.production
        self.taken = np.zeros(len(case.sources))
        self.on_day: Counter[int] = Counter()
        self.of_type: Counter[tuple[int, str]] = Counter()

    def add(self, trip: Trip) -> None:
        self.on_day[trip.day] += 1
        self.of_type[trip.day, trip.truck] += 1
        for supplier, part, quantity in trip.load:
            self.taken[self.case.source_index[supplier, part]] += quantity

    def conflicts(self, trip: Trip) -> Iterator[Fault]:
        case = self.case
        docks = case.arrays.max_trucks[trip.day - 1]
        if docks == 0:
            yield "leaves on a day that is closed", None, None
        elif self.on_day[trip.day] >= docks:
            yield f"is one too many: the Calendar allows {counted(int(docks), 'trip')} that day", None, None
        limit = case.trucks[case.truck_index[trip.truck]].max_per_day
        if limit is not None and self.of_type[trip.day, trip.truck] >= limit:
            yield f"is one too many: that truck's max_per_day is {limit}", None, None
        for (supplier, part), quantity in sorted(trip.identity()[2]):
            source = case.source_index[supplier, part]
            left = self.had[source, trip.day - 1] - self.taken[source]
            if quantity > left + STOCK_TOLERANCE:
                text = (
                    f"collects {amount(quantity)} of {part} from {supplier}, which has at most {amount(left)} by then"
                )
                yield text, supplier, part
