"""What there is to know about each trip of a plan, in the plan's order."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.model.case import Case, Truck
from planner.model.plan import LoadLine, Plan, Trip, trip_labels
from planner.model.result import Result
from planner.model.rules.floor import Block, axle_loads, blocks_of

LOADING_WIDTH_MM = 2400  # carriers count a loading metre as 2.4 m² of floor
MODES = DIRECT, MILK_RUN, GROUPAGE, EXPRESS = "Direct truck", "Milk run", "Groupage", "Express"


class Fills(NamedTuple):
    """The shares of each truck that are used. NaN where it has no such limit, or the trip no floor plan."""

    weight: Floats
    volume: Floats
    floor: Floats
    is_part_load: Flags

    @property
    def fullest(self) -> Floats:
        """Returns each truck's fill. A consignment has none, since the forwarder fills the truck."""
        return np.where(self.is_part_load, np.nan, np.fmax(np.fmax(self.weight, self.volume), self.floor))


class FloorUse(NamedTuple):
    """How a load stands on its floor. An axle's load is the most that it bears after any stop, or NaN without axles."""

    loading_metres: float = math.nan
    front_kg: float = math.nan
    rear_kg: float = math.nan


def case_of(result: Result) -> Case:
    """The case of a result that has a plan."""
    if result.case is None or not result.has_plan:
        raise ValueError(f"A result with the status '{result.status}' has no plan. Its problems say why.")
    return result.case


def labels_of(result: Result) -> list[str]:
    """The trips' numbers or names, as every page and paper gives them."""
    return trip_labels(result.trips, case_of(result).first_trip)


def places_by_number(result: Result, days: Container[int]) -> list[int]:
    """Where the trips of these days stand in the plan, in order of day and then of number."""
    numbers = [(len(label), label) if label.isdecimal() else (0, "") for label in labels_of(result)]
    places = (place for place, trip in enumerate(result.trips) if trip.day in days)
    return sorted(places, key=lambda place: (result.trips[place].day, numbers[place]))


def lines_by_stop(trip: Trip) -> list[LoadLine]:
    """A trip's load in the order in which it is collected."""
    stop = {supplier: place for place, supplier in enumerate(trip.route)}
    return sorted(trip.load, key=lambda line: stop[line.supplier])


def truck_figure(case: Case, trips: Plan, name: str) -> Floats:
    """A column of Trucks for each trip, at its lane's rates. NaN where it is blank, or there is no such truck."""
    return np.array([getattr(case.truck_of(trip), name, None) for trip in trips], dtype=float)


def arrival_day(case: Case, trip: Trip) -> int:
    """Returns the day on which a trip reaches the plant, with any days that it is late."""
    return case.due_day(trip) + trip.days_late


def trip_mode(case: Case, trip: Trip) -> str:
    """Returns which of `MODES` a trip is. An express truck is one that is faster than the lead time."""
    if case.is_part_load(trip.truck):
        return GROUPAGE
    if (truck := case.truck_of(trip)) and truck.extra_days < 0:
        return EXPRESS
    return MILK_RUN if trip.stops > 1 else DIRECT


def today_in(case: Case, date: dt.date) -> int:
    """The day of the plan that has this date. Day 1 where none has."""
    day = (date - case.start_date).days + 1 if case.start_date else 1
    return day if 1 <= day <= case.days else 1


def closed_days(case: Case) -> Flags:
    """For days 1 to T, whether no truck may leave. With lanes, on any of them."""
    lanes = [case.lane_cases[lane.name] for lane in case.lanes] or [case]
    return np.logical_and.reduce([lane.arrays.max_trucks == 0 for lane in lanes])


def trip_fills(result: Result) -> Fills:
    """How much of each truck's weight, volume and floor is used."""
    case, replayed = case_of(result), result.replayed
    return Fills(
        replayed.trip_weight / truck_figure(case, result.trips, "max_weight_kg"),
        replayed.trip_volume / truck_figure(case, result.trips, "max_volume_m3"),
        np.where(replayed.trip_floor > 0, replayed.trip_floor, np.nan),
        np.array([case.is_part_load(trip.truck) for trip in result.trips], dtype=bool),
    )


def floor_use(truck: Truck | None, blocks: Sequence[Block]) -> FloorUse:
    """Of one trip, given its `blocks_of`. All NaN where it has no floor plan."""
    if truck is None or not blocks:
        return FloorUse()
    first, last = min(block.x for block in blocks), max(block.x + block.along for block in blocks)
    area = sum(block.along * block.across for block in blocks)
    # Rows wider than 2.4 m would otherwise count for more metres than they take.
    metres = min(area / min(LOADING_WIDTH_MM, truck.inside_mm[1]), last - first) / 1000
    if truck.axles is None:
        return FloorUse(metres)
    front, rear = zip(*axle_loads(truck.axles, blocks), strict=True)
    return FloorUse(metres, max(front), max(rear))


def trip_shares(case: Case, trip: Trip) -> dict[str, float]:
    """Each supplier's share of a truck, in proportion to the fullest of its shares of the weight, volume and floor."""
    used = {supplier: [0.0, 0.0, 0.0] for supplier in trip.route}
    if (truck := case.truck_of(trip)) is not None:
        for supplier, name, quantity in trip.load:
            if name in case.part_index:
                part = case.parts[case.part_index[name]]
                used[supplier][0] += quantity * part.weight_kg / truck.max_weight_kg
                used[supplier][1] += quantity * (part.volume_m3 or 0.0) / (truck.max_volume_m3 or math.inf)
        length, width, _ = truck.inside_mm
        for block in blocks_of(case, trip) if case.needs_floor_plan(trip.truck) else ():
            used[trip.route[block.stop]][2] += block.along * block.across / (length * width)
    room = {supplier: max(shares) for supplier, shares in used.items()}
    if not any(room.values()):  # nothing to weigh or measure, yet somebody must pay
        room = dict.fromkeys(room or case.suppliers, 1.0)
    total = sum(room.values())
    return {supplier: taken / total for supplier, taken in room.items()}
