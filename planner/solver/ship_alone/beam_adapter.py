"""One supplier's goods for the day-by-day searches, and their departures as trips."""

from __future__ import annotations

import numpy as np

from planner.model.limits import LOAD_TOLERANCE
from planner.model.plan import LoadLine, Plan, Trip
from planner.solver.core.clock import Clock
from planner.solver.few_trucks.beam_search import beam_departures
from planner.solver.few_trucks.calendar_instance import Freight
from planner.solver.ship_alone.subproblem import Cluster, Corridor


def freight_of(cluster: Cluster, supplier: str, corridor: Corridor) -> Freight:
    """With the truck types that are switched on."""
    data, rows = cluster.case.arrays, cluster.rows[supplier]
    is_open, usable = data.max_trucks > 0, data.max_per_day > 0
    least = corridor.least.copy()
    for column in np.flatnonzero(~is_open[1:])[::-1]:
        least[:, column] = least[:, column + 1]
    return Freight(
        size=data.pack_load[data.part_of[rows]],
        least=least,
        most=corridor.most,
        holding=cluster.holding[rows],
        is_open=is_open,
        room=data.truck_room[usable] * (1 + LOAD_TOLERANCE / 2),
        price=data.truck_cost[usable],
    )


def beam_plan(cluster: Cluster, supplier: str, freight: Freight, clock: Clock) -> Plan | None:
    """None when time ran out, or a pack fits no truck."""
    departures = beam_departures(freight, clock)
    if departures is None:
        return None
    case = cluster.case
    parts = [case.parts[part] for part in case.arrays.part_of[cluster.rows[supplier]]]
    trucks = [truck.name for truck in case.trucks if truck.max_per_day != 0]
    trips = []
    for column, truck, packs in departures:
        lines = zip(parts, packs.tolist(), strict=True)
        load = tuple(LoadLine(supplier, part.name, int(count) * part.pack_size) for part, count in lines if count)
        trips.append(Trip(column + 1, trucks[truck], load))
    return tuple(trips)
