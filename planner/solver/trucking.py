"""One day of a schedule: which trucks go, what they take, and what that leaves due."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.case import Floats
from planner.solver.instance import Instance
from planner.solver.loading import Loader
from planner.solver.schedule import Truckload
from planner.solver.worth import Offer


def record_day(instance: Instance, day: int, loads: list[Truckload], sent: Floats, due: Floats) -> Floats:
    """Returns the running totals after these loads, and raises `due` in place to what they now imply."""
    sent = sent.copy()
    for load in loads:
        sent[load.parts] += load.packs
    spans = instance.spans.where(instance.spans.after == day)
    np.maximum.at(due, (spans.part, spans.until), sent[spans.part] + spans.packs)
    due[:, day] = sent
    np.maximum.accumulate(due[:, day:], axis=1, out=due[:, day:])
    return sent


def load_day(instance: Instance, day: int, trucks: Floats, offer: Offer, loader: Loader) -> list[Truckload] | None:
    """Loads these trucks, the largest last. None when they do not take what must leave."""
    if (offer.need @ offer.size > trucks @ instance.room).any():
        return None
    by_size = np.argsort(instance.room.sum(axis=1), kind="stable")
    kinds = np.repeat(by_size, trucks[by_size].astype(int))
    packs = loader.load(offer, instance.room[kinds])
    if packs is None:
        return None
    loads = [Truckload(day, int(kind), *load) for kind, load in zip(kinds, packs, strict=True)]
    return _on_cheapest_trucks(instance, day, [load for load in loads if len(load.parts)])


def load_more_trucks(
    instance: Instance, day: int, trucks: Floats, offer: Offer, loader: Loader
) -> list[Truckload] | None:
    """Loads the cheapest larger fleet that takes what must leave, if the limits allow one."""
    for larger in _larger_fleets(instance, day, trucks):
        if loader.clock.expired:
            break
        if (loads := load_day(instance, day, larger, offer, loader)) is not None:
            return loads
    return None


def _larger_fleets(instance: Instance, day: int, trucks: Floats) -> Iterator[Floats]:
    """With one truck changed or added, cheapest first; then with ever more."""
    one, room = np.eye(instance.types), instance.room

    def allowed(counts: Floats) -> bool:
        within = (counts >= 0).all() and (counts <= instance.type_limit[:, day]).all()
        return bool(within and counts.sum() <= instance.dock_limit[day])

    steps = [*one, *(one[new] - one[old] for new, old in np.argwhere((room[:, None] > room[None]).any(axis=2)))]
    steps.sort(key=lambda step: step @ instance.price)
    extra = 0
    while options := [trucks + step for step in steps if allowed(trucks + step)]:
        yield from options[:12]
        # Growing by more each time keeps the tries few where packs are so large that half of a truck stays empty.
        for _ in range(1 + extra // 2):
            larger = [trucks + step for step in steps if allowed(trucks + step) and (step @ room).sum() > 0]
            if not larger:
                yield trucks
                return
            trucks, extra = max(larger, key=lambda counts: (counts @ room).sum()), extra + 1
        yield trucks


def _on_cheapest_trucks(instance: Instance, day: int, loads: list[Truckload]) -> list[Truckload]:
    unused = instance.type_limit[:, day] - np.bincount([load.kind for load in loads], minlength=instance.types)
    for index, load in enumerate(loads):
        cheaper = (instance.price < instance.price[load.kind]) & (unused > 0)
        if (
            cheaper.any()
            and (cheaper := cheaper & (load.packs @ instance.size[load.parts] <= instance.room).all(axis=1)).any()
        ):
            kind = int(np.where(cheaper, instance.price, np.inf).argmin())
            unused[[load.kind, kind]] += 1, -1
            loads[index] = load._replace(kind=kind)
    return loads
