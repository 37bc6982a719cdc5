"""Fewer supplier stops for the same cost, by ruin and recreate within each day.

The input is a valid plan whose stops are free, so that its cost depends only on the trucks that run and on what each
source ships each day. Both stay as they are. First all the trucks of a day are emptied and loaded again, supplier by
supplier. Then the same is tried on a few trucks that visit the same suppliers, as in related removal (Shaw). A new
loading is kept if it has fewer stops. Plans with priced stops or with floor plans are left alone.
"""

from __future__ import annotations

import time
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.plan import LoadLine, Plan, Trip, booked_flags
from planner.solver.by_part.pick_load import Lots, Picker
from planner.solver.instance.capacity import fits, in_truck_shares


@dataclass(frozen=True)
class RegroupParams:
    """How long the search goes on, and which trucks it loads again."""

    attempts_a_trip: int = 6  # as `Picker` counts them, within the next two limits
    least_attempts: int = 200
    most_attempts: int = 10_000
    group_sizes: tuple[int, ...] = (2, 2, 3, 4)  # trucks loaded again together, in turn
    sampled_trucks: int = 16  # among which related ones are sought
    waste_share: float = 1.5  # a truck may leave this many times its even share of the spare room unused
    most_waste: float = 0.8  # of all the spare room, on a second try


REGROUP = RegroupParams()


@dataclass(eq=False)
class _SourceLoad:
    """One trip's packs. Equal only to itself, so that it can be a key."""

    day: int
    kind: int
    packs: dict[int, int]  # by source, none of them 0


class _SourceData:
    """Each source's supplier and pack. Sizes are (weight, volume) as shares of the largest truck's."""

    def __init__(self, case: Case) -> None:
        self._case, arrays = case, case.arrays
        self.supplier: list[int] = arrays.supplier_of.tolist()
        self._pack_size: list[float] = arrays.pack_size[arrays.part_of].tolist()
        size, self.room = in_truck_shares(case)
        self.size = size[arrays.part_of]
        self.max_stops: list[float] = arrays.max_stops.tolist()

    def load_of(self, trip: Trip) -> _SourceLoad:
        """Returns a valid trip's load."""
        packs: dict[int, int] = {}
        for supplier, part, quantity in trip.load:
            source = self._case.source_index[supplier, part]
            packs[source] = packs.get(source, 0) + round(quantity / self._pack_size[source])
        return _SourceLoad(trip.day, self._case.truck_index[trip.truck], packs)

    def visits(self, load: _SourceLoad) -> set[int]:
        """Returns the suppliers at which the truck stops."""
        return {self.supplier[source] for source in load.packs}


def fewer_stops(case: Case, trips: Plan, seconds: float) -> Plan:
    """Returns the plan regrouped. Work is counted, so the answer is always the same unless `seconds` run out."""
    deadline = time.monotonic() + seconds
    if seconds <= 0 or not _stops_are_free(case) or all(trip.stops <= 1 for trip in trips):
        return trips
    data = _SourceData(case)
    loads = [data.load_of(trip) for trip in trips]
    free = {index: loads[index] for index, booked in enumerate(booked_flags(case.booked, trips)) if not booked}
    before = {index: dict(load.packs) for index, load in free.items()}
    _regroup(data, list(free.values()), deadline)
    return tuple(
        _reloaded(case, trip, load) if load.packs != before.get(index, load.packs) else trip
        for index, (trip, load) in enumerate(zip(trips, loads, strict=True))
    )


def _stops_are_free(case: Case) -> bool:
    """Returns whether packs may change trucks within a day under no other limits than weight, volume and stops."""
    by_route = any(truck.stop_cost or truck.km_cost or truck.extra_days for truck in case.trucks)
    mixed_holding = (case.arrays.source_holding_cost != case.arrays.holding_cost[case.arrays.part_of]).any()
    return not (case.by_floor or by_route or case.tariffs or case.max_pickups is not None or mixed_holding)


def _reloaded(case: Case, trip: Trip, load: _SourceLoad) -> Trip:
    lines = []
    for index, packs in load.packs.items():
        source = case.sources[index]
        lines.append(LoadLine(source.supplier, source.part, packs * case.parts[case.part_index[source.part]].pack_size))
    return replace(trip, load=tuple(sorted(lines)))


def _regroup(data: _SourceData, loads: list[_SourceLoad], deadline: float) -> None:
    """Changes the loads in place."""
    by_day: dict[int, list[_SourceLoad]] = {}
    for load in loads:
        by_day.setdefault(load.day, []).append(load)
    days = [day for day in by_day.values() if _avoidable_stops(data, day) > 0]
    picker = Picker()
    for day in days:
        _reload(data, day, picker, deadline)
    budget = min(max(REGROUP.attempts_a_trip * len(loads), REGROUP.least_attempts), REGROUP.most_attempts)
    avoidable = np.array([_avoidable_stops(data, day) for day in days], dtype=float)
    for turn in range(budget):
        if picker.attempts >= budget or not avoidable.any() or time.monotonic() > deadline:
            return
        index = picker.rng.choice(len(days), p=avoidable / avoidable.sum())
        count = REGROUP.group_sizes[turn % len(REGROUP.group_sizes)]
        if _reload(data, _related(data, days[index], count, picker.rng), picker, deadline):
            avoidable[index] = _avoidable_stops(data, days[index])


def _avoidable_stops(data: _SourceData, loads: list[_SourceLoad]) -> int:
    """Returns the stops beyond the least: every supplier takes one, and so does every truck."""
    visits = [data.visits(load) for load in loads]
    return sum(map(len, visits)) - max(len(set().union(*visits)), sum(map(bool, visits)))


def _related(data: _SourceData, day: list[_SourceLoad], count: int, rng: np.random.Generator) -> list[_SourceLoad]:
    """Returns a truck with many stops, and those that have most suppliers in common with it."""
    others = [day[index] for index in rng.permutation(len(day))[: REGROUP.sampled_trucks]]
    visits = {load: data.visits(load) for load in others}
    chosen = [max(others[:3], key=lambda load: len(visits[load]))]
    others.remove(chosen[0])
    while others and len(chosen) < count:
        seen = set().union(*(visits[load] for load in chosen))
        chosen.append(max(others, key=lambda load: len(visits[load] & seen) + 2 * rng.random()))
        others.remove(chosen[-1])
    return chosen


def _reload(data: _SourceData, loads: list[_SourceLoad], picker: Picker, deadline: float) -> bool:
    """Fills the trucks in turn from all their packs, and keeps the outcome if it has fewer stops."""
    together: Counter[int] = Counter()
    for load in loads:
        together.update(load.packs)
    sources, packs = np.array(list(together), dtype=np.int64), np.array(list(together.values()), dtype=float)
    suppliers = np.array([data.supplier[source] for source in together], dtype=np.int64)
    # Each time that a truck takes only some of a supplier's packs, there is one more stop.
    splits_left = sum(len(data.visits(load)) for load in loads) - len(set(suppliers.tolist())) - 1
    loads = sorted(loads, key=lambda load: data.room[load.kind].sum())
    rooms = data.room[[load.kind for load in loads]]
    fresh = []
    for position, room in enumerate(rooms[:-1]):
        if splits_left < 0 or not len(packs) or time.monotonic() > deadline:
            return False
        lots = Lots(packs, data.size[sources], np.unique(suppliers, return_inverse=True)[1])
        picked = _pick_one(picker, lots, room, rooms[position + 1 :], splits_left)
        if picked is None or not picked.any():
            return False
        taken, left = picked > 0, picked < packs
        fresh.append(dict(zip(sources[taken].tolist(), picked[taken].astype(int).tolist(), strict=True)))
        splits_left -= len(set(suppliers[taken].tolist()) & set(suppliers[left].tolist()))
        sources, suppliers, packs = sources[left], suppliers[left], (packs - picked)[left]
    if splits_left < 0 or not len(packs) or not fits(packs @ data.size[sources], rooms[-1]):
        return False
    fresh.append(dict(zip(sources.tolist(), packs.astype(int).tolist(), strict=True)))
    stops = [len({data.supplier[source] for source in new}) for new in fresh]
    if any(count > data.max_stops[load.kind] for load, count in zip(loads, stops, strict=True)):
        return False
    for load, new in zip(loads, fresh, strict=True):
        load.packs = new
    return True


def _pick_one(picker: Picker, lots: Lots, room: Floats, later: Floats, most_splits: int) -> Floats | None:
    """Returns a load that leaves the later trucks their share of the spare room, or failing that, just enough."""
    spare = room + later.sum(axis=0) - lots.packs @ lots.size
    share = 1.0 if len(later) == 1 else REGROUP.waste_share / (len(later) + 1)
    picked = picker.pick(lots, room - spare * share, room, most_splits)
    if picked is None and len(later) > 3:
        picked = picker.pick(lots, room - spare * min(3 * share, REGROUP.most_waste), room, most_splits)
    return picked
