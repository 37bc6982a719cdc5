"""Gives the trips of a plan their order of stops and their floor plans, and makes those safer."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import compress

from planner.model.case import Case, Truck
from planner.model.plan import Plan, Trip, booked_flags
from planner.model.routes import shortest_routes
from planner.model.rules.floor import blocks_of, floor_problems
from planner.model.rules.floor_proofs import why_it_cannot_load
from planner.model.rules.packs import Pack
from planner.model.rules.prices import route_km
from planner.solver.clock import Clock
from planner.solver.floor.placer import KEEN, THOROUGH, Lot, place
from planner.solver.floor.safety import safer

_MOST_ROUTES = 6  # that are tried in order of length


def with_floor_plans(case: Case, trips: Plan, replace_invalid: bool = False) -> Plan:
    """Returns the trips with stacks for each that has none. `replace_invalid` also replaces stacks that break a rule.

    A route that is given stays where kilometres cost money, and is tried first elsewhere. Without one, a trip gets the
    shortest order of stops that loads. A trip that cannot be placed has no stacks, which the replay reports. Part
    loads and trips that are loaded by volume lose theirs.
    """

    def is_ready(trip: Trip) -> bool:
        if not case.needs_floor_plan(trip.truck):
            return not trip.stacks and (trip.has_route or not case.legs)
        return bool(trip.stacks) and not (
            replace_invalid and any(floor_problems(case, trip, "", blocks_of(case, trip)))
        )

    return _changed(case, trips, [not is_ready(trip) for trip in trips], _placed)


def with_safe_floor_plans(case: Case, trips: Plan, clock: Clock) -> Plan:
    """Returns valid trips with safer floor plans, and with shorter routes where kilometres cost nothing.

    Loads, trucks and prices stay as they are. So do booked trips, and those that are left when the time is up.
    """
    wanted = (not booked and not clock.expired for booked in booked_flags(case.booked, trips))
    return _changed(case, trips, wanted, _improved)


def _changed(case: Case, trips: Plan, wanted: Iterable[bool], change: Callable[[Case, Truck, Trip], Trip]) -> Plan:
    """Returns the trips with a change of route and stacks. Long plans repeat their loads, so each is changed once."""
    done: dict[object, Trip] = {}
    result = list(trips)
    for index, trip in compress(enumerate(trips), wanted):
        if truck := case.truck_of(trip):
            if (key := (truck, trip.load, trip.route, trip.has_route, trip.stacks)) not in done:
                done[key] = change(case, truck, trip)
            result[index] = replace(trip, route=done[key].route, stacks=done[key].stacks)
    return tuple(result)


def _placed(case: Case, truck: Truck, trip: Trip) -> Trip:
    trip = replace(trip, stacks=())
    if trip.has_route and truck.km_cost:
        routes, is_free = [trip.route], False
    else:
        routes, is_free = shortest_routes(case, truck, trip.route)[:_MOST_ROUTES], True
        routes = [trip.route, *routes] if trip.has_route and routes else routes
    if not case.needs_floor_plan(truck.name):
        return replace(trip, route=routes[0]) if routes else trip
    if not (lots := _lots(case, trip)):
        return trip
    attempts = [(route, True) for route in dict.fromkeys(routes)] + [(trip.route, False)] * is_free
    for tries in KEEN, THOROUGH:
        for route, keep_route in attempts if tries == KEEN else attempts[-1:]:
            if found := place(truck, lots, tries, route, keep_route):
                return safer(case, truck, replace(trip, route=found.route, stacks=found.stacks), lots)
        if why_it_cannot_load(case, trip):
            break
    return trip


def _improved(case: Case, truck: Truck, trip: Trip) -> Trip:
    lots = _lots(case, trip) if trip.stacks else []
    for route in () if truck.km_cost else shortest_routes(case, truck, trip.route)[:_MOST_ROUTES]:
        if (route_km(case, truck, route) or 0) >= (route_km(case, truck, trip.route) or 0):
            break
        if not trip.stacks:
            return replace(trip, route=route)
        if found := place(truck, lots, KEEN, route, keep_route=True):
            return safer(case, truck, replace(trip, route=found.route, stacks=found.stacks), lots)
    return safer(case, truck, trip, lots) if lots else trip


def _lots(case: Case, trip: Trip) -> list[Lot]:
    """Returns the load in packs, or nothing where a line is unknown or not in whole packs."""
    if not all(line[:2] in case.source_index for line in trip.load):
        return []
    lines = [(supplier, case.parts[case.part_index[name]], units) for (supplier, name), units in sorted(trip.goods)]
    if not all(units > 0 and not units % part.pack_size for _, part, units in lines):
        return []
    return [(supplier, Pack.of(part), int(units // part.pack_size)) for supplier, part, units in lines]
