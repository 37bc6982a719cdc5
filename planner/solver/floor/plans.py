"""Floor plans for trips that come from outside: bookings, a planner's own loads, and edits."""

from __future__ import annotations

from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import Plan, Trip
from planner.model.rules.floor import blocks_of, floor_problems
from planner.model.rules.floor_proofs import why_it_cannot_load
from planner.model.rules.packs import Pack
from planner.solver.floor.placer import KEEN, THOROUGH, place


def with_floor_plans(case: Case, trips: Plan, mend: bool = False) -> Plan:
    """Gives stacks and a route to each trip that has none, and with `mend` to those whose stacks break a rule.

    A trip that cannot be placed is left without stacks, which the replay reports. By volume, stacks are dropped.
    """
    if not case.by_floor:
        return tuple(replace(trip, stacks=()) if trip.stacks else trip for trip in trips)
    placed: dict[object, Trip] = {}  # long plans repeat their loads
    result = []
    for trip in trips:
        if trip.truck not in case.truck_index or (trip.stacks and not (mend and _is_broken(case, trip))):
            result.append(trip)
            continue
        if (key := (trip.truck, trip.load, trip.route)) not in placed:
            placed[key] = _placed(case, replace(trip, stacks=()))
        result.append(replace(trip, route=placed[key].route, stacks=placed[key].stacks))
    return tuple(result)


def _is_broken(case: Case, trip: Trip) -> bool:
    return any(floor_problems(case, trip, "", blocks_of(case, trip)))


def _placed(case: Case, trip: Trip) -> Trip:
    lots = []
    for (supplier, name), units in sorted(trip.identity()[2]):
        if (supplier, name) not in case.source_index:
            return trip
        part = case.parts[case.part_index[name]]
        if not units > 0 or units % part.pack_size:
            return trip
        lots.append((supplier, Pack.of(part), int(units // part.pack_size)))
    truck = case.trucks[case.truck_index[trip.truck]]
    found = place(truck, lots, KEEN, trip.route)
    if found is None and not why_it_cannot_load(case, trip):
        found = place(truck, lots, THOROUGH, trip.route)
    return trip if found is None else replace(trip, route=found.route, stacks=found.stacks)
