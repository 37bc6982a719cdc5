"""Turns a solution into trips, and trips into a solution."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.case import Case, Truck
from planner.model.plan import LoadLine, Plan, Trip, booked_flags
from planner.solver.floor.placer import FloorPlan
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load, outdoes


class Dealer:
    """Deals one day's packs, by source, out to loads. `row_of` says as which of a load's items each source counts."""

    def __init__(self, case: Case, packs: Floats | Ints, row_of: Ints) -> None:
        self._case = case
        self._waiting: dict[int, list[list[int]]] = defaultdict(list)
        sources = np.flatnonzero(packs)
        for row, source, count in np.column_stack([row_of[sources], sources, packs[sources]]).astype(np.int64).tolist():
            self._waiting[row].append([source, count])

    def lines(self, load: Load) -> tuple[LoadLine, ...]:
        """Takes the load's packs from those that are left."""
        case, lines = self._case, []
        for row, packs in zip(load.items.tolist(), load.packs.astype(np.int64).tolist(), strict=True):
            lots = self._waiting[row]
            while packs:
                source, count = case.sources[lots[-1][0]], min(packs, lots[-1][1])
                pack_size = int(case.parts[case.part_index[source.part]].pack_size)
                lines.append(LoadLine(source.supplier, source.part, count * pack_size))
                packs -= count
                lots[-1][1] -= count
                if not lots[-1][1]:
                    lots.pop()
        return tuple(sorted(lines))


def to_trips(solution: Solution) -> Plan:
    """Returns the whole plan in order of day, booked trips included."""
    instance, case = solution.instance, solution.instance.case
    if instance.unmerged:
        taken = _split_over_sources(instance.unmerged, solution.shipped)
        dealers = [Dealer(case, packs, case.arrays.part_of) for packs in taken.T]
    else:
        dealers = [Dealer(case, packs, np.arange(instance.items)) for packs in solution.shipped.T]
    trips = list(case.booked)
    for load in solution.loads:
        day, truck = int(instance.case_days[load.day]) + 1, instance.rules.trucks[load.kind]
        route, stacks = load.floor or ((), ())
        trips.append(Trip(day, truck.name, dealers[load.day].lines(load), route=route, stacks=stacks))
    return tuple(sorted(trips, key=lambda trip: (trip.day, case.truck_index[trip.truck])))


def from_trips(instance: Instance, trips: Plan) -> Solution:
    """Returns a plan without its booked trips, and without any that its truck may not carry.

    A type that the instance has dropped gives way to one that outdoes it.
    """
    case, rules = instance.case, instance.rules
    day_of = {int(column) + 1: day for day, column in enumerate(instance.case_days)}
    loads = []
    for trip, booked in zip(trips, booked_flags(case.booked, trips), strict=True):
        if booked or not trip.load:
            continue
        day, packs = day_of[trip.day], np.zeros(instance.items)
        for supplier, name, quantity in trip.load:
            part = case.part_index[name]
            item = part if instance.unmerged else case.source_index[supplier, name]
            packs[item] += quantity / case.parts[part].pack_size
        load = Load.of(day, _kind_of(instance, case.trucks[case.truck_index[trip.truck]], day), packs)
        loads.append(load if instance.unmerged else rules.load(*load[:4], FloorPlan(trip.route, trip.stacks)))
    return Solution(instance, tuple(filter(None, loads)))


def _kind_of(instance: Instance, truck: Truck, day: int) -> int:
    trucks = instance.rules.trucks
    if truck in trucks:
        return trucks.index(truck)
    never_runs_out = np.flatnonzero(instance.type_limit[:, day] >= instance.dock_limit[day]).tolist()
    return next(kind for kind in never_runs_out if outdoes(instance.case, trucks[kind], truck))


def _split_over_sources(by_source: Instance, shipped: Floats) -> Floats:
    """Returns packs by source and day. Each day takes the waiting packs that must leave soonest.

    That succeeds whenever any split does.
    """
    data = by_source.case.arrays
    taken = shipped[data.part_of]
    shared = np.flatnonzero(np.bincount(data.part_of, minlength=len(shipped))[data.part_of] > 1)
    if not len(shared):
        return taken
    shared = shared[np.argsort(data.part_of[shared], kind="stable")]
    parts, starts, group = np.unique(data.part_of[shared], return_index=True, return_inverse=True)
    most = by_source.most[shared]
    due = np.column_stack([by_source.least[shared], most[:, -1:]])
    sent = np.zeros(len(shared))
    for day in range(shipped.shape[1]):
        wanted, before = shipped[parts, day], sent
        for deadline in range(day, due.shape[1]):
            if not wanted.any():
                break
            ready = np.maximum(0, np.minimum(due[:, deadline], most[:, day]) - sent)
            ahead = np.cumsum(ready) - ready
            ahead -= ahead[starts][group]  # what is ready at the same part's earlier sources
            share = np.clip(wanted[group] - ahead, 0, ready)
            sent, wanted = sent + share, wanted - np.add.reduceat(share, starts)
        taken[shared, day] = sent - before
    return taken
