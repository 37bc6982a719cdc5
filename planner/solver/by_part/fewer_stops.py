"""Fewer supplier stops for the same cost.

Where stops are free, cost depends only on the trucks that run and on each part's daily totals. Both stay as they are.
What changes is which truck takes which packs, and whose packs of a part they are. Plans with priced stops or with floor
plans are left alone.
"""

from __future__ import annotations

import time
from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import LoadLine, Plan, Trip, booked_flags
from planner.solver.by_part.regroup import regroup
from planner.solver.by_part.source_loads import Cargo, SourceLoad
from planner.solver.by_part.swap_sources import resplit


def fewer_stops(case: Case, trips: Plan, seconds: float) -> Plan:
    """Takes a valid plan. Effort is counted, not timed, so the answer is always the same unless `seconds` run out."""
    deadline = time.monotonic() + seconds
    if seconds <= 0 or not _stops_are_free(case) or all(trip.stops <= 1 for trip in trips):
        return trips
    cargo = Cargo(case)
    loads = [cargo.load_of(trip) for trip in trips]
    free = {index: loads[index] for index, booked in enumerate(booked_flags(case.booked, trips)) if not booked}
    before = {index: dict(load.packs) for index, load in free.items()}
    regroup(cargo, list(free.values()), deadline)
    resplit(cargo, loads, list(free.values()), deadline)
    return tuple(
        _reloaded(case, trip, load) if load.packs != before.get(index, load.packs) else trip
        for index, (trip, load) in enumerate(zip(trips, loads, strict=True))
    )


def _stops_are_free(case: Case) -> bool:
    """Returns whether packs may change trucks within a day under no other limits than weight, volume and stops."""
    by_route = any(truck.stop_cost or truck.km_cost or truck.extra_days for truck in case.trucks)
    mixed_holding = (case.arrays.source_holding_cost != case.arrays.holding_cost[case.arrays.part_of]).any()
    return not (case.by_floor or by_route or case.tariffs or case.max_pickups is not None or mixed_holding)


def _reloaded(case: Case, trip: Trip, load: SourceLoad) -> Trip:
    lines = []
    for index, packs in load.packs.items():
        source = case.sources[index]
        lines.append(LoadLine(source.supplier, source.part, packs * case.parts[case.part_index[source.part]].pack_size))
    return replace(trip, load=tuple(sorted(lines)))
