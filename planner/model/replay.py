"""The one place that judges and prices a plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import LOAD_TOLERANCE, MAX_TRIPS, STOCK_TOLERANCE
from planner.model.plan import Plan, Trip
from planner.model.problems import Problem
from planner.model.text import amount


@dataclass(frozen=True, eq=False)
class Replay:
    """What a plan does, day by day. Column 0 is day 1. The plan is valid when `problems` is empty."""

    shipped: Floats  # X: sources by days 1 to T
    supplier_stock: Floats  # IS: sources by days 1 to T + 1
    arrivals: Floats  # trips and In transit: parts by days 1 to T + L
    plant_stock: Floats  # IC: parts by days 1 to T + L
    trip_weight: Floats
    trip_volume: Floats
    trips_by_type: Floats  # truck types by days 1 to T
    transport_cost: float
    supplier_holding_cost: float
    plant_holding_cost: float
    problems: tuple[Problem, ...]

    @property
    def holding_cost(self) -> float:
        return self.supplier_holding_cost + self.plant_holding_cost

    @property
    def cost(self) -> float:
        return self.transport_cost + self.holding_cost


def replay(case: Case, trips: Plan) -> Replay:
    """Replays any plan, however wrong. Lines that the case does not know are reported and carry nothing."""
    data, lead = case.arrays, case.lead_time
    shipped = np.zeros(data.production.shape)
    trips_by_type = np.zeros((len(case.trucks), case.days))
    weight, volume = np.zeros(len(trips)), np.zeros(len(trips))
    problems: list[Problem] = []
    for index, trip in enumerate(trips):
        name = f"Trip {trip.label or index + 1}"
        unplaceable = list(_unplaceable(case, trip, name))
        problems += unplaceable
        if not unplaceable:
            trips_by_type[case.truck_index[trip.truck], trip.day - 1] += 1
            weight[index], volume[index] = _load(case, trip, name, shipped, problems)
            problems += _overloads(case, trip, name, weight[index], volume[index])

    supplier_stock = np.cumsum(np.column_stack([data.stock, data.production - shipped]), axis=1)
    arrivals = data.in_transit.copy()
    arrivals[:, lead:] += data.sum_by_part(shipped)
    plant_stock = data.plant_stock[:, None] + np.cumsum(arrivals - data.demand, axis=1) + data.demand

    problems += _overdrawn_suppliers(case, shipped, supplier_stock)
    problems += _overflowing_suppliers(case, supplier_stock)
    problems += _plant_shortages(case, plant_stock)
    problems += _plant_overflows(case, plant_stock)
    problems += _unclosed_cycles(case, shipped)
    problems += _too_many_trucks(case, trips_by_type)
    problems += _missing_bookings(case, trips)

    mean_supplier_stock = supplier_stock[:, :-1] - shipped + data.production / 2
    mean_plant_stock = (plant_stock - data.demand / 2)[:, lead:]
    return Replay(
        shipped=shipped,
        supplier_stock=supplier_stock,
        arrivals=arrivals,
        plant_stock=plant_stock,
        trip_weight=weight,
        trip_volume=volume,
        trips_by_type=trips_by_type,
        transport_cost=float(data.truck_cost @ trips_by_type.sum(axis=1)),
        supplier_holding_cost=float(data.holding_cost[data.part_of] @ mean_supplier_stock.sum(axis=1)),
        plant_holding_cost=float(data.plant_holding_cost @ mean_plant_stock.sum(axis=1)),
        problems=tuple(problems),
    )


def plant_floor(case: Case) -> Floats:
    """The least IC on days 1 to T + L: demand, plus safety stock from the first day that the plan can reach."""
    floor = case.arrays.demand.copy()
    floor[:, case.lead_time :] += case.arrays.safety_stock[:, None]
    return floor


def cycle_packs(case: Case) -> Floats:
    """The packs that each source ships in all when the ending is `cycle`."""
    data = case.arrays
    return (data.production.sum(axis=1) + STOCK_TOLERANCE) // data.pack_size[data.part_of]


def _unplaceable(case: Case, trip: Trip, name: str) -> Iterator[Problem]:
    if trip.truck not in case.truck_index:
        message = f"{name} uses {trip.truck}, which is not on the Trucks sheet. Pick a listed truck, or add this one."
        yield Problem(message, truck=trip.truck, day=trip.day)
    if not 1 <= trip.day <= case.days:
        message = f"{name} leaves on day {trip.day}, outside the plan. Move it to a day from 1 to {case.days}."
        yield Problem(message, truck=trip.truck, day=trip.day)


def _load(case: Case, trip: Trip, name: str, shipped: Floats, problems: list[Problem]) -> tuple[float, float]:
    """Adds a trip's lines to `shipped`, and returns its weight and volume."""
    weight = volume = 0.0
    for supplier, part_name, quantity in trip.load:
        source = case.source_index.get((supplier, part_name))
        fault = None
        if source is None:
            fault = "but the Suppliers sheet has no such line. Correct the supplier or the part."
        else:
            part = case.parts[case.part_index[part_name]]
            if not quantity > 0 or quantity % part.pack_size:
                fault = f"which is not one or more whole packs. Load a multiple of {amount(part.pack_size)}."
            shipped[source, trip.day - 1] += quantity
            weight += quantity * part.weight_kg
            volume += quantity * part.volume_m3
        if fault:
            message = f"{name} carries {amount(quantity)} of {part_name} from {supplier}, {fault}"
            problems.append(Problem(message, part=part_name, supplier=supplier, truck=trip.truck, day=trip.day))
    return weight, volume


def _overloads(case: Case, trip: Trip, name: str, weight: float, volume: float) -> Iterator[Problem]:
    truck = case.trucks[case.truck_index[trip.truck]]
    for load, limit, unit in (weight, truck.max_weight_kg, "kg"), (volume, truck.max_volume_m3, "m³"):
        if load > limit * (1 + LOAD_TOLERANCE):
            yield Problem(
                f"{name} on {day_name(case, trip.day)} carries {amount(load)} {unit}, and {truck.name} takes "
                f"{amount(limit)}. Take {amount(load - limit)} {unit} off, or use a larger truck.",
                truck=truck.name,
                day=trip.day,
            )


def _first_breaches(broken: NDArray[np.bool_]) -> Iterator[tuple[int, int, str]]:
    """Each row's first broken column, with words for the later ones: one mistake is one message, not one a day."""
    for row in np.flatnonzero(broken.any(axis=1)):
        later = int(broken[row].sum()) - 1
        again = f" The same holds on {later} later day{'s' if later > 1 else ''}." if later else ""
        yield int(row), int(broken[row].argmax()), again


def _overdrawn_suppliers(case: Case, shipped: Floats, stock: Floats) -> Iterator[Problem]:
    for index, column, again in _first_breaches(shipped > stock[:, :-1] + STOCK_TOLERANCE):
        source, sent, held = case.sources[index], shipped[index, column], stock[index, column]
        yield Problem(
            f"{source.supplier} ships {amount(sent)} of {source.part} on {day_name(case, column + 1)}, but has "
            f"{amount(held)}. Ship {amount(sent - held)} of them later.{again}",
            part=source.part,
            supplier=source.supplier,
            day=column + 1,
        )


def _overflowing_suppliers(case: Case, stock: Floats) -> Iterator[Problem]:
    capacity = case.arrays.capacity
    for index, column, again in _first_breaches(stock > capacity[:, None] + STOCK_TOLERANCE):
        source, held = case.sources[index], stock[index, column]
        yield Problem(
            f"{source.supplier} holds {amount(held)} of {source.part} on {day_name(case, column + 1)}, and has room "
            f"for {amount(capacity[index])}. Ship {amount(held - capacity[index])} more before then.{again}",
            part=source.part,
            supplier=source.supplier,
            day=column + 1,
        )


def _plant_shortages(case: Case, stock: Floats) -> Iterator[Problem]:
    floor = plant_floor(case)
    for index, column, again in _first_breaches(stock + STOCK_TOLERANCE < floor):
        part, held, needed = case.parts[index].name, stock[index, column], floor[index, column]
        yield Problem(
            f"{part} runs short on {day_name(case, column + 1)}: the plant has {amount(held)} and needs "
            f"{amount(needed)}. Have {amount(needed - held)} more arrive by then.{again}",
            part=part,
            day=column + 1,
        )


def _plant_overflows(case: Case, stock: Floats) -> Iterator[Problem]:
    capacity = case.arrays.plant_capacity
    for index, column, again in _first_breaches(stock > capacity[:, None] + STOCK_TOLERANCE):
        part, held = case.parts[index].name, stock[index, column]
        yield Problem(
            f"The plant holds {amount(held)} of {part} on {day_name(case, column + 1)}, and has room for "
            f"{amount(capacity[index])}. Have {amount(held - capacity[index])} of them arrive later.{again}",
            part=part,
            day=column + 1,
        )


def _unclosed_cycles(case: Case, shipped: Floats) -> Iterator[Problem]:
    if case.ending != "cycle":
        return
    due, sent = cycle_packs(case) * case.arrays.pack_size[case.arrays.part_of], shipped.sum(axis=1)
    for index in np.flatnonzero(sent != due):
        source = case.sources[index]
        yield Problem(
            f"{source.supplier} ships {amount(sent[index])} of {source.part} in all, but with the ending 'cycle' it "
            f"ships the {amount(due[index])} that it makes. Ship that many, or set the ending to 'open'.",
            part=source.part,
            supplier=source.supplier,
        )


def _too_many_trucks(case: Case, trips_by_type: Floats) -> Iterator[Problem]:
    data = case.arrays
    for kind, column in np.argwhere(trips_by_type > data.max_per_day[:, None]).tolist():
        truck = case.trucks[kind]
        yield Problem(
            f"{truck.name} makes {amount(trips_by_type[kind, column])} trips on {day_name(case, column + 1)}, and its "
            f"max_per_day is {truck.max_per_day}. Move trips to another day or truck, or raise the limit.",
            truck=truck.name,
            day=column + 1,
        )
    totals = trips_by_type.sum(axis=0)
    for column in np.flatnonzero(totals > data.max_trucks).tolist():
        allowed = f"at most {amount(data.max_trucks[column])} may" if data.max_trucks[column] else "the day is closed"
        yield Problem(
            f"On {day_name(case, column + 1)} the plan has {amount(totals[column])} of its trips leave, and {allowed}. "
            "Move trips to another day, or allow more on the Calendar sheet.",
            day=column + 1,
        )
    if totals.sum() > MAX_TRIPS:
        yield Problem(f"The plan has {amount(totals.sum())} trips, above the limit of {MAX_TRIPS:,}. Plan fewer days.")


def _missing_bookings(case: Case, trips: Plan) -> Iterator[Problem]:
    if not case.booked:
        return
    unclaimed = Counter(trip.identity() for trip in trips)
    for number, booked in enumerate(case.booked, 1):
        unclaimed[booked.identity()] -= 1
        if unclaimed[booked.identity()] < 0:
            yield Problem(
                f"Booked trip {booked.label or number} ({booked.truck} on {day_name(case, booked.day)}) is missing or "
                "changed. Put it in the plan as booked, or take it off the Booked sheet.",
                sheet="Booked",
                truck=booked.truck,
                day=booked.day,
            )
