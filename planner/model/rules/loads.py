"""Rules 1 and 8: what one trip may carry, and where it may stop."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import LOAD_TOLERANCE
from planner.model.plan import Trip
from planner.model.problems import Problem
from planner.model.text import amount, counted, listed


def within(load: Floats | float, limit: Floats | float) -> Flags:
    """Whether weights or volumes keep their limits, one by one: the one test of rule 1."""
    return np.less_equal(load, np.multiply(limit, 1 + LOAD_TOLERANCE))


def unplaceable(case: Case, trip: Trip, name: str) -> Iterator[Problem]:
    """A truck or a day that the case does not have."""
    if trip.truck not in case.truck_index:
        message = f"{name} uses {trip.truck}, which is not on the Trucks sheet. Choose a listed truck, or add this one."
        yield Problem(message, truck=trip.truck, day=trip.day)
    if not 1 <= trip.day <= case.days:
        message = f"{name} leaves on day {trip.day}, outside the plan. Move it to a day from 1 to {case.days}."
        yield Problem(message, truck=trip.truck, day=trip.day)


def add_load(case: Case, trip: Trip, name: str, shipped: Floats, problems: list[Problem]) -> tuple[float, float]:
    """Adds a trip's lines to `shipped`, and returns its weight and volume."""
    weight = volume = 0.0
    for supplier, part_name, quantity in trip.load:
        source = case.source_index.get((supplier, part_name))
        fault = None
        if source is None:
            fault = "but the Suppliers sheet has no such row. Correct the supplier or the part."
        else:
            part = case.parts[case.part_index[part_name]]
            if not quantity > 0 or quantity % part.pack_size:
                fault = f"which is not a whole number of packs. Load a multiple of {amount(part.pack_size)}."
            shipped[source, trip.day - 1] += quantity
            weight += quantity * part.weight_kg
            volume += quantity * (part.volume_m3 or 0.0)
        if fault:
            message = f"{name} carries {amount(quantity)} of {part_name} from {supplier}, {fault}"
            problems.append(Problem(message, part=part_name, supplier=supplier, truck=trip.truck, day=trip.day))
    return weight, volume


def overloads(case: Case, trip: Trip, name: str, weight: float, volume: float) -> Iterator[Problem]:
    """More weight, volume or stops than the trip's truck takes."""
    truck = case.trucks[case.truck_index[trip.truck]]
    for load, limit, unit in (weight, truck.max_weight_kg, "kg"), (volume, truck.max_volume_m3, "m³"):
        if limit is not None and load > limit and not within(load, limit):
            yield Problem(
                f"{name} on {day_name(case, trip.day)} carries {amount(load)} {unit}, but the limit of {truck.name} is "
                f"{amount(limit)} {unit}. Remove {amount(load - limit)} {unit}, or use a larger truck.",
                truck=truck.name,
                day=trip.day,
            )
    if truck.max_stops is not None and trip.stops > truck.max_stops:
        yield Problem(
            f"{name} on {day_name(case, trip.day)} stops at {trip.stops} suppliers ({listed(trip.route)}), but "
            f"{truck.name} allows {truck.max_stops}. Move a supplier's goods to another trip, or raise max_stops.",
            truck=truck.name,
            day=trip.day,
        )


def late_arrival(case: Case, trip: Trip, name: str) -> Iterator[Problem]:
    """Yields a problem if a slow truck arrives after the last day that the plan covers."""
    if (days_over := case.due_day(trip) - case.span) > 0:
        last = case.days - (case.due_day(trip) - trip.day - case.lead_time)
        sooner = f"Send it by {day_name(case, last)}, or use" if last >= 1 else "Use"
        yield Problem(
            f"{name} on {day_name(case, trip.day)} arrives {counted(days_over, 'day')} after the end of the plan, "
            f"because {trip.truck} takes longer than the lead time. {sooner} a faster truck.",
            truck=trip.truck,
            day=trip.day,
        )


def barred_stops(case: Case, trip: Trip, name: str) -> Iterator[Problem]:
    """Stops at suppliers that cannot be collected from on that day."""
    for supplier in trip.route if case.no_pickup else ():
        if (supplier, trip.day) in case.no_pickup:
            yield Problem(
                f"{name} stops at {supplier} on {day_name(case, trip.day)}, which is a No pick-up day there. "
                "Move those goods to another day.",
                supplier=supplier,
                truck=trip.truck,
                day=trip.day,
            )
