"""Loads a day's trucks afresh, supplier by supplier: first all of them, then a few at a time."""

from __future__ import annotations

import time
from collections import Counter

import numpy as np

from planner.solver.by_part.pick_load import Picker, Pool
from planner.solver.by_part.source_loads import Cargo, SourceLoad
from planner.solver.instance.capacity import fits

_ATTEMPTS_A_TRIP = 6
_LEAST_ATTEMPTS, _MOST_ATTEMPTS = 200, 10_000
_WASTE_SHARE = 1.5  # a truck may leave this many times its even share of the spare room unused
_MOST_WASTE = 0.8  # of all the spare room, on a second try
_LOOKED_AT = 16  # trucks, among which related ones are sought
_FEW = (2, 2, 3, 4)  # trucks loaded afresh together, in turn


def regroup(cargo: Cargo, loads: list[SourceLoad], deadline: float) -> None:
    """Changes the loads in place."""
    by_day: dict[int, list[SourceLoad]] = {}
    for load in loads:
        by_day.setdefault(load.column, []).append(load)
    days = [day for day in by_day.values() if _avoidable_stops(cargo, day) > 0]
    picker = Picker()
    for day in days:
        _reload(cargo, day, picker, deadline)
    budget = min(max(_ATTEMPTS_A_TRIP * len(loads), _LEAST_ATTEMPTS), _MOST_ATTEMPTS)
    avoidable = np.array([_avoidable_stops(cargo, day) for day in days], dtype=float)
    for turn in range(budget):
        if picker.attempts >= budget or not avoidable.any() or time.monotonic() > deadline:
            return
        index = picker.rng.choice(len(days), p=avoidable / avoidable.sum())
        if _reload(cargo, _related(cargo, days[index], _FEW[turn % len(_FEW)], picker.rng), picker, deadline):
            avoidable[index] = _avoidable_stops(cargo, days[index])


def _avoidable_stops(cargo: Cargo, loads: list[SourceLoad]) -> int:
    """Every supplier takes one stop, and so does every truck."""
    visits = [cargo.visits(load) for load in loads]
    return sum(map(len, visits)) - max(len(set().union(*visits)), sum(map(bool, visits)))


def _related(cargo: Cargo, day: list[SourceLoad], count: int, rng: np.random.Generator) -> list[SourceLoad]:
    """A truck with many stops, and those that have most suppliers in common with it."""
    others = [day[index] for index in rng.permutation(len(day))[:_LOOKED_AT]]
    visits = {load: cargo.visits(load) for load in others}
    chosen = [max(others[:3], key=lambda load: len(visits[load]))]
    others.remove(chosen[0])
    while others and len(chosen) < count:
        seen = set().union(*(visits[load] for load in chosen))
        chosen.append(max(others, key=lambda load: len(visits[load] & seen) + 2 * rng.random()))
        others.remove(chosen[-1])
    return chosen


def _reload(cargo: Cargo, loads: list[SourceLoad], picker: Picker, deadline: float) -> bool:
    """Fills the trucks in turn from their pooled packs, and keeps the outcome if it has fewer stops."""
    pooled: Counter[int] = Counter()
    for load in loads:
        pooled.update(load.packs)
    sources, packs = np.array(list(pooled), dtype=np.int64), np.array(list(pooled.values()), dtype=float)
    suppliers = np.array([cargo.supplier[source] for source in pooled], dtype=np.int64)
    # Each time that a truck takes only some of a supplier's packs, there is one more stop.
    splits_left = sum(len(cargo.visits(load)) for load in loads) - len(set(suppliers.tolist())) - 1
    loads = sorted(loads, key=lambda load: cargo.room[load.kind].sum())
    rooms = cargo.room[[load.kind for load in loads]]
    fresh = []
    for position, room in enumerate(rooms[:-1]):
        if splits_left < 0 or not len(packs) or time.monotonic() > deadline:
            return False
        pool = Pool(packs, cargo.size[sources], np.unique(suppliers, return_inverse=True)[1])
        picked = _pick_one(picker, pool, room, rooms[position + 1 :], splits_left)
        if picked is None or not picked.any():
            return False
        taken, left = picked > 0, picked < packs
        fresh.append(dict(zip(sources[taken].tolist(), picked[taken].astype(int).tolist(), strict=True)))
        splits_left -= len(set(suppliers[taken].tolist()) & set(suppliers[left].tolist()))
        sources, suppliers, packs = sources[left], suppliers[left], (packs - picked)[left]
    if splits_left < 0 or not len(packs) or not fits(packs @ cargo.size[sources], rooms[-1]):
        return False
    fresh.append(dict(zip(sources.tolist(), packs.astype(int).tolist(), strict=True)))
    stops = [len({cargo.supplier[source] for source in new}) for new in fresh]
    if any(count > cargo.max_stops[load.kind] for load, count in zip(loads, stops, strict=True)):
        return False
    for load, new in zip(loads, fresh, strict=True):
        load.packs = new
    return True


def _pick_one(picker: Picker, pool: Pool, room: np.ndarray, later: np.ndarray, most_splits: int) -> np.ndarray | None:
    """A load that leaves the later trucks their share of the spare room, or failing that, just enough."""
    spare = room + later.sum(axis=0) - pool.packs @ pool.size
    share = 1.0 if len(later) == 1 else _WASTE_SHARE / (len(later) + 1)
    picked = picker.pick(pool, room - spare * share, room, most_splits)
    if picked is None and len(later) > 3:
        picked = picker.pick(pool, room - spare * min(3 * share, _MOST_WASTE), room, most_splits)
    return picked
