"""Uses the last metre of a floor: swaps a few stacks on a loaded truck for others that are worth more together."""

from __future__ import annotations

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.rules.packs import Footprint
from planner.solver.by_supplier.candidates import MUST, Candidate
from planner.solver.by_supplier.truck_load import TruckLoad
from planner.solver.tolerances import INTEGRALITY, ROUNDING

_FOOTPRINTS, _TAKEN_OFF, _PUT_ON = 5, 3, 4  # at most, in one exchange
_LOOKED_AT = 150  # waiting candidates, and then exchanges
_FULL = 0.99
_Queues = dict[Footprint, list[tuple[float, Candidate]]]  # with their worth, in the order in which they would move


def exchange(load: TruckLoad, chosen: list[Candidate], spare: list[Candidate], *, last: bool) -> None:
    """Changes the load and the lists in place. Before the day's last truck, chosen candidates count by their room."""
    if load.floor > _FULL:
        return
    rate = max(spare[0].rank, ROUNDING) * 1.01 if spare and not spare[0].must else 1.0

    def worth(candidate: Candidate) -> float:
        return (
            (MUST / 1e6 if candidate.must else candidate.gain) if last else min(candidate.rank, rate) * candidate.floor
        )

    leaving = _queues(
        sorted(((worth(one), one) for one in load.aboard if not (last and one.must)), key=lambda entry: entry[0]),
        _TAKEN_OFF,
    )
    waiting = _within_stops(load, [*chosen[:_LOOKED_AT], *spare[:_LOOKED_AT]])
    coming = _queues(sorted(((worth(one), one) for one in waiting), key=lambda entry: -entry[0]), _PUT_ON)
    if not coming:
        return
    tried = 0
    for off, on in _promising(load, leaving, coming):
        gone = [one for queue, count in zip(leaving.values(), off, strict=False) for _, one in queue[:count]]
        come = [one for queue, count in zip(coming.values(), on, strict=False) for _, one in queue[:count]]
        if not load.looks_placeable(gone, come):
            continue
        before = list(load.aboard)
        load.reload([*_without(before, gone), *come])
        if load.is_placed():
            for candidate in come:
                (chosen if candidate in chosen else spare).remove(candidate)
            chosen[:0] = gone
            return
        load.reload(before)
        if (tried := tried + 1) >= load.loader.exchanges:
            return


def _within_stops(load: TruckLoad, candidates: list[Candidate]) -> list[Candidate]:
    """Those of suppliers that the truck calls at, or could call at for nothing."""
    stops, found = set(load.stops), []
    for candidate in candidates:
        if not load.stop_price and len(stops) < load.max_stops:
            stops.add(candidate.supplier)
        if candidate.supplier in stops:
            found.append(candidate)
    return found


def _queues(entries: list[tuple[float, Candidate]], length: int) -> _Queues:
    queues: _Queues = {}
    for entry in entries:
        assert entry[1].pile
        if (footprint := entry[1].pile.footprint) in queues or len(queues) < _FOOTPRINTS:
            queue = queues.setdefault(footprint, [])
            queue += [entry] * (len(queue) < length)
    return queues


def _promising(load: TruckLoad, leaving: _Queues, coming: _Queues) -> list[tuple[list[int], list[int]]]:
    """How many leave and come from each queue, for the exchanges that gain most and keep the truck's totals."""
    off, lost = _choices(leaving, _TAKEN_OFF)
    on, won = _choices(coming, _PUT_ON)
    change = won[None] - lost[:, None]  # off, on, (worth, floor, weight, volume)
    room = np.array([load.loader.most_floor - load.floor, 1 - load.weight, 1 - load.volume])
    same = np.array([[one == other for other in coming] for one in leaving], dtype=bool).reshape(
        len(leaving), len(coming)
    )
    good = (change[..., 0] > INTEGRALITY) & (change[..., 1:] <= room).all(axis=2) & ~((off > 0) @ same @ (on > 0).T)
    rows, columns = np.nonzero(good)
    best = np.argsort(-change[rows, columns, 0], kind="stable")[:_LOOKED_AT]
    return list(zip(off[rows[best]].tolist(), on[columns[best]].tolist(), strict=True))


def _choices(queues: _Queues, most: int) -> tuple[Ints, Floats]:
    """Every way to take so many from the heads of the queues, and its worth, floor, weight and volume."""
    counts = _counts(len(queues), most)
    counts = counts[(counts <= [len(queue) for queue in queues.values()]).all(axis=1)]
    totals = np.zeros((len(counts), 4))
    for taken, queue in zip(counts.T, queues.values(), strict=True):
        totals += np.cumsum(
            [(0, 0, 0, 0), *((worth, one.floor, one.weight, one.volume) for worth, one in queue)], axis=0
        )[taken]
    return counts, totals


@cache
def _counts(queues: int, most: int) -> Ints:
    picks = combinations_with_replacement(range(queues + 1), most)
    return np.array([np.bincount(pick, minlength=queues + 1)[:queues] for pick in picks])


def _without(candidates: list[Candidate], gone: list[Candidate]) -> list[Candidate]:
    left = list(candidates)
    for candidate in gone:
        left.remove(candidate)
    return left
