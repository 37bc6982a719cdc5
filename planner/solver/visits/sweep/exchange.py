"""Uses the last metre of a floor: swaps a few stacks on a loaded truck for others that are worth more together."""

from __future__ import annotations

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.rules.packs import Footprint
from planner.solver.core.tolerances import INTEGRALITY, ROUNDING
from planner.solver.visits.sweep.hold import Hold
from planner.solver.visits.sweep.offers import MUST, Offer

_FOOTPRINTS, _TAKEN_OFF, _PUT_ON = 5, 3, 4  # at most, in one exchange
_LOOKED_AT = 150  # waiting offers, and then exchanges
_FULL = 0.99
_Queues = dict[Footprint, list[tuple[float, Offer]]]  # offers with their worth, in the order in which they would move


def exchange(hold: Hold, chosen: list[Offer], spare: list[Offer], *, last: bool) -> None:
    """Changes the hold and the lists in place. On any truck but the day's last, chosen offers count by their room."""
    if hold.floor > _FULL:
        return
    rate = max(spare[0].rank, ROUNDING) * 1.01 if spare and not spare[0].must else 1.0

    def worth(offer: Offer) -> float:
        return (MUST / 1e6 if offer.must else offer.gain) if last else min(offer.rank, rate) * offer.floor

    leaving = _queues(
        sorted(((worth(one), one) for one in hold.aboard if not (last and one.must)), key=lambda entry: entry[0]),
        _TAKEN_OFF,
    )
    waiting = _within_stops(hold, [*chosen[:_LOOKED_AT], *spare[:_LOOKED_AT]])
    coming = _queues(sorted(((worth(one), one) for one in waiting), key=lambda entry: -entry[0]), _PUT_ON)
    if not coming:
        return
    tried = 0
    for off, on in _promising(hold, leaving, coming):
        gone = [one for queue, count in zip(leaving.values(), off, strict=False) for _, one in queue[:count]]
        come = [one for queue, count in zip(coming.values(), on, strict=False) for _, one in queue[:count]]
        if not hold.looks_placeable(gone, come):
            continue
        before = list(hold.aboard)
        hold.reload([*_without(before, gone), *come])
        if hold.is_placed():
            for offer in come:
                (chosen if offer in chosen else spare).remove(offer)
            chosen[:0] = gone
            return
        hold.reload(before)
        if (tried := tried + 1) >= hold.care.exchanges:
            return


def _within_stops(hold: Hold, offers: list[Offer]) -> list[Offer]:
    """Those of suppliers that the truck calls at, or could call at for nothing."""
    stops, found = set(hold.stops), []
    for offer in offers:
        if not hold.stop_price and len(stops) < hold.max_stops:
            stops.add(offer.supplier)
        if offer.supplier in stops:
            found.append(offer)
    return found


def _queues(entries: list[tuple[float, Offer]], length: int) -> _Queues:
    queues: _Queues = {}
    for entry in entries:
        assert entry[1].pile
        if (footprint := entry[1].pile.footprint) in queues or len(queues) < _FOOTPRINTS:
            queue = queues.setdefault(footprint, [])
            queue += [entry] * (len(queue) < length)
    return queues


def _promising(hold: Hold, leaving: _Queues, coming: _Queues) -> list[tuple[list[int], list[int]]]:
    """How many leave and come from each queue, for the exchanges that gain most and keep the truck's totals."""
    off, lost = _choices(leaving, _TAKEN_OFF)
    on, won = _choices(coming, _PUT_ON)
    change = won[None] - lost[:, None]  # off, on, (worth, floor, weight, volume)
    room = np.array([hold.care.most_floor - hold.floor, 1 - hold.weight, 1 - hold.volume])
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


def _without(offers: list[Offer], gone: list[Offer]) -> list[Offer]:
    left = list(offers)
    for offer in gone:
        left.remove(offer)
    return left
