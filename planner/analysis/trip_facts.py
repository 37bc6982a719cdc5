"""What there is to know about each trip of a plan, in the plan's order."""

from __future__ import annotations

from itertools import count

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


def trip_labels(trips: Plan) -> list[str]:
    """The user's label, or else the next free number. No two are alike, since a sheet tells trips apart by label."""
    reserved = {_key(trip.label) for trip in trips if trip.label}
    numbers = (text for text in map(str, count(1)) if text not in reserved)
    taken: set[str] = set()
    labels = []
    for trip in trips:
        label = trip.label or next(numbers)
        if _key(label) in taken:
            copies = (f"{trip.label} ({copy})" for copy in count(2))
            label = next(text for text in copies if _key(text) not in taken and _key(text) not in reserved)
        taken.add(_key(label))
        labels.append(label)
    return labels


def _key(label: str) -> str:
    return label.strip().casefold()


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
