"""Between a schedule, which knows only parts, and trips, which name suppliers."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.case import Case
from planner.model.plan import LoadLine, Plan, Trip, booked_flags
from planner.solver.core.capacity import fits
from planner.solver.core.instance import Reduction
from planner.solver.core.schedule import Schedule, Truckload


class Dealer:
    """Deals one day's packs, by source, out to loads. `row_of` says as which of a load's parts each source counts."""

    def __init__(self, case: Case, packs: Floats | Ints, row_of: Ints) -> None:
        self._case = case
        self._waiting: dict[int, list[list[int]]] = defaultdict(list)
        sources = np.flatnonzero(packs)
        for row, source, count in np.column_stack([row_of[sources], sources, packs[sources]]).astype(np.int64).tolist():
            self._waiting[row].append([source, count])

    def lines(self, load: Truckload) -> tuple[LoadLine, ...]:
        """Takes the load's packs from those that are left."""
        case, lines = self._case, []
        for row, packs in zip(load.parts.tolist(), load.packs.astype(np.int64).tolist(), strict=True):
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


def to_trips(reduction: Reduction, schedule: Schedule) -> Plan:
    """The whole plan in order of day, booked trips included."""
    case = reduction.case
    taken = _split_over_sources(reduction, schedule.shipped)
    dealers = [Dealer(case, packs, case.arrays.part_of) for packs in taken.T]
    trips = list(case.booked)
    for load in schedule.loads:
        truck = case.trucks[reduction.case_types[load.kind]]
        trips.append(Trip(int(reduction.case_days[load.day]) + 1, truck.name, dealers[load.day].lines(load)))
    return tuple(sorted(trips, key=lambda trip: (trip.day, case.truck_index[trip.truck])))


def from_trips(reduction: Reduction, trips: Plan) -> Schedule:
    """A valid plan without its booked trips. A type that the instance dropped gives way to one that outdoes it."""
    case, instance = reduction.case, reduction.instance
    day_of = {int(column) + 1: day for day, column in enumerate(reduction.case_days)}
    kind_of = {case.trucks[index].name: kind for kind, index in enumerate(reduction.case_types)}
    never_runs_out = (instance.type_limit >= instance.dock_limit).all(axis=1)
    loads = []
    for trip, booked in zip(trips, booked_flags(case.booked, trips), strict=True):
        if trip.load and not booked:
            packs = np.zeros(instance.parts)
            for line in trip.load:
                part = case.part_index[line.part]
                packs[part] += line.quantity / case.parts[part].pack_size
            takes_it = never_runs_out & fits(packs @ instance.size, instance.room)
            kind = kind_of.get(trip.truck, int(np.where(takes_it, instance.price, np.inf).argmin()))
            loads.append(Truckload.of(day_of[trip.day], kind, packs))
    return Schedule(instance, tuple(loads))


def _split_over_sources(reduction: Reduction, shipped: Floats) -> Floats:
    """Each day takes the waiting packs that must leave soonest, which succeeds whenever any split does."""
    data = reduction.case.arrays
    taken = shipped[data.part_of]
    shared = np.flatnonzero(np.bincount(data.part_of, minlength=len(shipped))[data.part_of] > 1)
    if not len(shared):
        return taken
    shared = shared[np.argsort(data.part_of[shared], kind="stable")]
    parts, starts, group = np.unique(data.part_of[shared], return_index=True, return_inverse=True)
    most = reduction.source_most[shared]
    due = np.column_stack([reduction.source_least[shared], most[:, -1:]])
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
