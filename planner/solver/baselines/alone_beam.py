"""One supplier's goods for the day-by-day searches, and their departures as trips."""

from __future__ import annotations

from planner.model.plan import LoadLine, Plan, Trip
from planner.solver.baselines.alone_subproblem import Cluster, ShipmentBounds
from planner.solver.by_part.beam_search import beam_departures
from planner.solver.by_part.calendar_instance import CalendarInstance
from planner.solver.clock import Clock
from planner.solver.instance.capacity import usable
from planner.solver.instance.windows import tightened


def calendar_instance_of(cluster: Cluster, supplier: str, bounds: ShipmentBounds) -> CalendarInstance:
    """With the truck types that are switched on."""
    data, rows = cluster.case.arrays, cluster.rows[supplier]
    is_open, switched_on = cluster.open_days(supplier), data.max_per_day > 0
    least, _ = tightened(bounds.least, bounds.most, is_open)
    return CalendarInstance(
        size=data.pack_load[data.part_of[rows]],
        least=least,
        most=bounds.most,
        holding=cluster.holding[rows],
        is_open=is_open,
        room=usable(data.truck_room[switched_on]),
        price=cluster.direct_prices(supplier)[switched_on],
    )


def beam_plan(cluster: Cluster, supplier: str, goods: CalendarInstance, clock: Clock) -> Plan | None:
    """None when time ran out, or a pack fits no truck."""
    departures = beam_departures(goods, clock)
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
