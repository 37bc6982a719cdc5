"""The one place that judges and prices a plan."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import NO_LANE, Case
from planner.model.plan import Plan, trip_labels
from planner.model.problems import Problem
from planner.model.rules.fleet import missing_bookings, too_many_pickups, too_many_trucks
from planner.model.rules.floor import blocks_of, floor_problems
from planner.model.rules.loads import add_load, barred_stops, late_arrival, overloads, unplaceable
from planner.model.rules.part_loads import consignment_problems
from planner.model.rules.prices import TripPrice, trip_price, unpriced_legs
from planner.model.rules.stocks import stock_problems
from planner.model.shipment_windows import plant_stock_without_trips, stock_windows


@dataclass(frozen=True, eq=False)
class Replay:
    """What a plan does, day by day. Column 0 is day 1. The plan is valid when `problems` is empty.

    With lanes, arrivals and plant stock are NaN after a part's own last day.
    """

    shipped: Floats  # X: sources by days 1 to T
    supplier_stock: Floats  # IS: sources by days 1 to T + 1. 0 for a source on call
    arrivals: Floats  # trips and In transit: parts by days 1 to T + L
    plant_stock: Floats  # IC: parts by days 1 to T + L
    trip_weight: Floats
    trip_volume: Floats
    trip_floor: Floats  # the share of its floor that stacks cover. 0 when loading by volume
    trip_prices: tuple[TripPrice, ...]  # at their lanes' rates
    trips_by_type: Floats  # truck types by days 1 to T
    supplier_holding_cost: float
    plant_holding_cost: float
    holding_by_day: Floats  # for days 1 to T: at the suppliers on that day, and at the plant L days later
    linear_holding_cost: float  # with stock below zero as a credit, so that it is linear in what is shipped
    problems: tuple[Problem, ...]

    @cached_property
    def trip_cost(self) -> Floats:
        return np.array([price.total for price in self.trip_prices], dtype=float)

    @cached_property
    def stop_cost(self) -> float:
        """The part of the transport cost that is for extra stops."""
        return sum((price.stops for price in self.trip_prices), 0.0)

    @property
    def transport_cost(self) -> float:
        return float(self.trip_cost.sum())

    @property
    def linear_cost(self) -> float:
        """What solvers add their own trips' costs to. It is the cost unless a stock falls below zero."""
        return self.transport_cost + self.linear_holding_cost

    @property
    def holding_cost(self) -> float:
        return self.supplier_holding_cost + self.plant_holding_cost

    @property
    def cost(self) -> float:
        return self.transport_cost + self.holding_cost


def replay(case: Case, trips: Plan, of_lanes: Mapping[str, Replay] | None = None) -> Replay:
    """Replays any plan, however wrong. Lines that the case does not know are reported and carry nothing.

    `of_lanes` are the replays of any lanes' own trips that are already at hand.
    """
    labels = trip_labels(trips, case.first_trip)
    return _replay_plant(case, trips, labels, of_lanes or {}) if case.lanes else _replay_lane(case, trips, labels)


def _replay_lane(case: Case, trips: Plan, labels: list[str]) -> Replay:
    data, lead = case.arrays, case.lead_time
    # What is shipped, kept apart by the days that it is on the road.
    by_road_days = {days: np.zeros(data.production.shape) for days in data.days_on_road.tolist()}
    trips_by_type = np.zeros((len(case.trucks), case.days))
    weight, volume, floor = np.zeros((3, len(trips)))
    prices = [TripPrice()] * len(trips)
    problems: list[Problem] = []
    for index, (trip, label) in enumerate(zip(trips, labels, strict=True)):
        name = f"Trip {label}"
        faults = list(unplaceable(case, trip, name))
        if not faults:
            truck = case.trucks[kind := case.truck_index[trip.truck]]
            trips_by_type[kind, trip.day - 1] += 1
            prices[index] = trip_price(case, trip)
            weight[index], volume[index] = add_load(case, trip, name, by_road_days[truck.days_on_road(lead)], faults)
            faults += overloads(case, trip, name, weight[index], volume[index])
            if case.needs_floor_plan(truck.name):
                blocks, (length, width, _) = blocks_of(case, trip), truck.inside_mm
                floor[index] = sum(block.along * block.across for block in blocks) / (length * width)
                if trip.stacks or not faults:  # or else those faults are why it has none
                    faults += floor_problems(case, trip, name, blocks)
            faults += barred_stops(case, trip, name)
            faults += late_arrival(case, trip, name)
            faults += (consignment_problems if data.part_load[kind] else unpriced_legs)(case, trip, name)
        problems += (replace(fault, trip=label) for fault in faults)

    shipped, arrivals = np.zeros(data.production.shape), data.in_transit.copy()
    for days, units in by_road_days.items():
        shipped += units
        in_time = arrivals[:, days : days + case.days]
        in_time += data.sum_by_part(units)[:, : in_time.shape[1]]
    drawn = shipped * ~data.on_call[:, None]
    supplier_stock = np.cumsum(np.column_stack([data.stock, data.production - drawn]), axis=1)
    plant_stock = data.plant_stock[:, None] + np.cumsum(arrivals - data.demand, axis=1) + data.demand

    problems += stock_problems(case, shipped, supplier_stock, plant_stock)
    problems += too_many_trucks(case, trips_by_type)
    problems += too_many_pickups(case, trips)
    problems += missing_bookings(case, trips)

    at_suppliers = data.source_holding_cost[:, None] * (supplier_stock[:, :-1] - shipped + data.production / 2)
    at_plant = data.plant_holding_cost[:, None] * (plant_stock - data.demand / 2)[:, lead:]
    return Replay(
        shipped=shipped,
        supplier_stock=supplier_stock,
        arrivals=arrivals,
        plant_stock=plant_stock,
        trip_weight=weight,
        trip_volume=volume,
        trip_floor=floor,
        trip_prices=tuple(prices),
        trips_by_type=trips_by_type,
        supplier_holding_cost=float(np.maximum(0, at_suppliers).sum()),
        plant_holding_cost=float(np.maximum(0, at_plant).sum()),
        holding_by_day=np.maximum(0, at_suppliers).sum(axis=0) + np.maximum(0, at_plant).sum(axis=0),
        linear_holding_cost=float(at_suppliers.sum() + at_plant.sum()) + _least_credit(case),
        problems=tuple(problems),
    )


def _least_credit(case: Case) -> float:
    """What linear holding credits every valid plan of a repaired case for its backlog, and the true cost does not."""
    if not case.waivers:
        return 0.0
    data = case.arrays
    can_leave = data.can_collect[data.supplier_of] & (data.max_trucks > 0)
    most = np.maximum.accumulate(np.where(can_leave, stock_windows(case).source_most, 0), axis=1)
    days_gained = case.lead_time - data.days_on_road.min(initial=case.lead_time)  # by the fastest truck
    most = most[:, np.minimum(np.arange(case.days) + days_gained, case.days - 1)]
    unserved = (plant_stock_without_trips(case) - data.demand / 2)[:, case.lead_time :]
    backlog = np.maximum(0, -unserved - data.sum_by_part(most) * data.pack_size[:, None])
    return float(data.plant_holding_cost @ backlog.sum(axis=1))


def trips_by_lane(case: Case, trips: Plan) -> dict[str, list[int]]:
    """Where each lane's trips stand in the plan. A trip with no known supplier counts to the first lane."""
    places: dict[str, list[int]] = {name: [] for name in case.lane_cases}
    for index, trip in enumerate(trips):
        places[case.lane_of(trip) or case.lanes[0].name].append(index)
    return places


def _replay_plant(case: Case, trips: Plan, labels: list[str], of_lanes: Mapping[str, Replay]) -> Replay:
    shipped, supplier_stock = np.zeros((len(case.sources), case.days)), np.zeros((len(case.sources), case.days + 1))
    arrivals, plant_stock = np.full((2, len(case.parts), case.span), np.nan)
    of_trips, trips_by_type = np.zeros((3, len(trips))), np.zeros((len(case.trucks), case.days))
    costs, holding_by_day = np.zeros(3), np.zeros(case.days)
    prices: dict[int, TripPrice] = {}
    problems = list(_across_lanes(case, trips, labels))
    reported = {(problem.trip, problem.supplier or problem.truck) for problem in problems}
    for name, places in trips_by_lane(case, trips).items():
        own = case.lane_cases[name]
        lane = of_lanes.get(name) or _replay_lane(
            own, tuple(trips[place] for place in places), [labels[place] for place in places]
        )
        sources = [case.source_index[source.supplier, source.part] for source in own.sources]
        parts = [case.part_index[part.name] for part in own.parts]
        shipped[sources], supplier_stock[sources] = lane.shipped, lane.supplier_stock
        arrivals[parts, : own.span], plant_stock[parts, : own.span] = lane.arrivals, lane.plant_stock
        of_trips[:, places] = lane.trip_weight, lane.trip_volume, lane.trip_floor
        prices.update(zip(places, lane.trip_prices, strict=True))
        trips_by_type[[case.truck_index[truck.name] for truck in own.trucks]] += lane.trips_by_type
        costs += lane.supplier_holding_cost, lane.plant_holding_cost, lane.linear_holding_cost
        holding_by_day += lane.holding_by_day
        unreported = (
            one for one in lane.problems if not one.trip or (one.trip, one.supplier or one.truck) not in reported
        )
        problems += (on_lane(problem, name) for problem in unreported)
    weight, volume, floor = of_trips
    at_suppliers, at_plant, linear = costs.tolist()
    return Replay(
        shipped=shipped,
        supplier_stock=supplier_stock,
        arrivals=arrivals,
        plant_stock=plant_stock,
        trip_weight=weight,
        trip_volume=volume,
        trip_floor=floor,
        trip_prices=tuple(prices[place] for place in range(len(trips))),
        trips_by_type=trips_by_type,
        supplier_holding_cost=at_suppliers,
        plant_holding_cost=at_plant,
        holding_by_day=holding_by_day,
        linear_holding_cost=linear,
        problems=tuple(problems),
    )


def on_lane(problem: Problem, lane: str) -> Problem:
    """A lane's problem or note, as the whole plant's."""
    if lane == NO_LANE:
        return problem
    return replace(problem, message=f"{lane_name(lane)}: {problem.message}", lane=lane)


def lane_name(lane: str) -> str:
    """'Lane North', and not 'Lane Lane 3'."""
    return lane if lane.casefold().split()[:1] == ["lane"] else f"Lane {lane}"


def _across_lanes(case: Case, trips: Plan, labels: list[str]) -> Iterator[Problem]:
    """A supplier of another lane, or a truck that the lane has no rate for."""
    for trip, label in zip(trips, labels, strict=True):
        lane = case.lane_of(trip)
        for supplier in trip.route:
            if (other := case.lane_of_supplier.get(supplier, lane)) != lane:
                message = f"Trip {label} stops at {supplier}, which is on lane {other}. Give each lane its own trips."
                yield on_lane(Problem(message, supplier=supplier, day=trip.day, trip=label), lane)
        if trip.truck in case.truck_index and case.truck_of(trip) is None:
            message = (
                f"Trip {label} uses {trip.truck}, which has no rate there. Choose another truck, or add it to Rates."
            )
            yield on_lane(Problem(message, truck=trip.truck, day=trip.day, trip=label), lane)
