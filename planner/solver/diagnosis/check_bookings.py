"""Finds booked trips that break a rule whatever the rest of the plan does."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.plan import Trip
from planner.model.problems import Problem
from planner.model.rules.floor import blocks_of, floor_problems
from planner.model.rules.floor_proofs import why_it_cannot_load
from planner.model.rules.loads import add_load, barred_stops, late_arrival, overloads, unplaceable
from planner.model.rules.part_loads import consignment_problems
from planner.model.text import amount, counted
from planner.solver.diagnosis.cause import Cause, Change

_REMEDY = "Correct the trip, or remove it from the Booked sheet."


def broken_bookings(case: Case) -> Iterator[Cause]:
    """Yields a cause for each fault, in order of day. A faulty booking is not counted against those after it."""
    if not case.booked:
        return
    data, used = case.arrays, Counter[tuple[object, ...]]()
    available = np.where(data.on_call, np.inf, data.stock)[:, None] + data.production.cumsum(axis=1) - data.production
    for row, trip in sorted(enumerate(case.booked), key=lambda booking: booking[1].day):
        name = f"Booked trip {trip.label or row + 1}"
        if not (faults := list(unplaceable(case, trip, name))):
            faults = [*_own_faults(case, trip, name), *_conflicts(case, trip, name, used, available)]
        for fault in faults:
            problem = replace(fault, message=f"{fault.message} {_REMEDY}", remedy=_REMEDY, sheet="Booked")
            yield Cause(replace(problem, truck=trip.truck, day=trip.day, trip=trip.label), (Change("booked", row),))
        if not faults:
            used.update(key for key, _, _ in _limits(case, trip))
            for source, quantity in trip.goods:
                available[case.source_index[source]] -= quantity


def _own_faults(case: Case, trip: Trip, name: str) -> list[Problem]:
    """Returns the faults that the replay finds in a trip, but of its floor only those that are proved."""
    faults: list[Problem] = []
    weight, volume = add_load(case, trip, name, np.zeros(case.arrays.production.shape), faults)
    faults += overloads(case, trip, name, weight, volume)
    if case.is_part_load(trip.truck):
        faults += consignment_problems(case, trip, name)
    elif case.by_floor and not faults and any(floor_problems(case, trip, name, blocks_of(case, trip))):
        faults += floor_problems(case, replace(trip, stacks=()), name, []) if why_it_cannot_load(case, trip) else ()
    return [*faults, *barred_stops(case, trip, name), *late_arrival(case, trip, name)]


def _limits(case: Case, trip: Trip) -> Iterator[tuple[tuple[object, ...], float | None, str]]:
    """Yields a key for each daily limit on trips that this one counts against, the limit, and its name."""
    yield (trip.day,), case.arrays.max_trucks[trip.day - 1], "the Calendar"
    limit = case.trucks[case.truck_index[trip.truck]].max_per_day
    yield (trip.day, "truck", trip.truck), limit, f"the max_per_day of {trip.truck}"
    for supplier in trip.route:
        yield (trip.day, "stop", supplier), case.max_pickups, f"max_pickups at {supplier}"


def _conflicts(
    case: Case, trip: Trip, name: str, used: Counter[tuple[object, ...]], available: Floats
) -> Iterator[Problem]:
    name = f"{name} on {day_name(case, trip.day)}"
    for key, limit, rule in _limits(case, trip):
        if limit is not None and used[key] >= limit:
            yield Problem(f"{name} cannot leave: {rule} allows {counted(int(limit), 'trip')} that day.")
    for (supplier, part), quantity in sorted(line for line in trip.goods if line[0] in case.source_index):
        if quantity > (left := available[case.source_index[supplier, part], trip.day - 1]) + STOCK_TOLERANCE:
            text = f"{name} collects {amount(quantity)} of {part} from {supplier}, which has at most {amount(left)}."
            yield Problem(text, supplier=supplier, part=part)
