"""What there is to know about each trip of a plan, in the plan's order."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result


def case_of(result: Result) -> Case:
    """The case of a result that has a plan."""
    if result.case is None or not result.has_plan:
        raise ValueError(f"A result with the status '{result.status}' has no plan. Its problems say why.")
    return result.case


def truck_figure(case: Case, trips: Plan, name: str) -> Floats:
    """A column of Trucks for each trip. NaN where it is blank, or the case does not know the truck."""
    figures = {truck.name: getattr(truck, name) for truck in case.trucks}
    return np.array([figures.get(trip.truck) for trip in trips], dtype=float)


def trip_fills(result: Result) -> tuple[Floats, Floats]:
    """The shares of each truck's weight and of its volume that are used. A truck's fill is the larger."""
    case, replayed = case_of(result), result.replayed
    return (
        replayed.trip_weight / truck_figure(case, result.trips, "max_weight_kg"),
        replayed.trip_volume / truck_figure(case, result.trips, "max_volume_m3"),
    )
