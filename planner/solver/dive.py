"""From a fleet to a schedule, a day at a time: load today's trucks, then let the LP plan the rest again."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.case import Floats
from planner.solver.fleets import fleet_changed_on
from planner.solver.highs import Model
from planner.solver.instance import Instance
from planner.solver.loading import Loader
from planner.solver.relaxation import Relaxation
from planner.solver.schedule import Schedule, Truckload
from planner.solver.worth import Offer, make_offer

_REPLANNED_DAYS = 5


class Style(NamedTuple):
    """How one dive goes about it. No one style suits every case, so the search tries many."""

    width: int  # the loader's effort
    reserve: float  # typical packs of room that the LP leaves free each day, for what packing will waste
    pull: float  # how closely loads keep to the LP's advice


class Diver:
    """Keeps its LPs between dives, so that each starts from the last basis."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.instance = instance = relaxation.instance
        self.relaxation = relaxation
        # Without cuts, which would take over the duals that price each day's room.
        self.flow = flow = Relaxation(instance, Model(relaxation.model.clock))
        self.reserve_used = flow.model.add_slack(flow.capacity_rows, 3 * instance.space_rate)

    def dive(
        self, fleet: Floats, style: Style, rng: np.random.Generator, advice: Floats | None = None
    ) -> Schedule | None:
        """Changes the fleet only where it must. `advice` are running totals to aim at in place of the LP's."""
        instance, fleet = self.instance, fleet.copy()
        loader = Loader(instance.typical_pack, style.width, rng, self.flow.model.clock)
        due, most, sent = instance.least.copy(), instance.most.copy(), np.zeros(instance.parts)
        loads: list[Truckload] = []
        self.flow.limit_totals(slice(None), due, most)
        for day in range(instance.days):
            cost = self._plan_flow(fleet, day, style)
            if cost == np.inf and self._replan(fleet, day, due, most):
                cost = self._plan_flow(fleet, day, style)
            if cost is None or cost == np.inf:
                return None
            target = (self.flow.read()[0] if advice is None else advice)[:, day] - sent
            space_prices = np.maximum(0, -self.flow.model.duals()[self.flow.capacity_rows])
            space_prices[:, ~fleet.any(axis=0)] = 1e3 * instance.space_rate
            offer = make_offer(instance, day, sent, due, target, space_prices, style.pull)
            today = load_day(instance, day, fleet[:, day], offer, loader)
            if today is None:
                return None
            loads += today
            sent = record_day(instance, day, today, sent, due)
            most[:, day] = sent
            self.flow.limit_totals(slice(day, day + 1), due[:, day, None], most[:, day, None])
            used = np.bincount([load.kind for load in today], minlength=instance.types)
            grown = (used > fleet[:, day]).any()
            fleet[:, day] = used
            if grown and day + 1 < instance.days and not self._replan(fleet, day + 1, due, most):
                return None
        return Schedule(instance, tuple(loads))

    def _plan_flow(self, fleet: Floats, day: int, style: Style) -> float | None:
        reserve = style.reserve * self.instance.typical_pack[:, None] * np.sqrt(fleet.sum(axis=0))
        reserve[:, :day] = 0
        model = self.flow.model
        model.limit_columns(self.flow.fleet, fleet, fleet)
        model.limit_columns(self.reserve_used, 0, reserve)
        model.limit_rows(self.flow.capacity_rows, -np.inf, -reserve)
        return model.solve()

    def _replan(self, fleet: Floats, day: int, least: Floats, most: Floats) -> bool:
        """Chooses the fleet from this day on again, in place: that of the next few days if that is enough."""
        instance = self.instance
        self.relaxation.limit_totals(slice(None), least, most)
        for end in sorted({min(day + _REPLANNED_DAYS, instance.days), instance.days}):
            tree = fleet_changed_on(self.relaxation, fleet, slice(day, end), mix_first=False)
            if found := tree.search(self.relaxation, solves=20):
                fleet[:] = found.trucks
                break
        self.relaxation.limit_totals(slice(None), instance.least, instance.most)
        return found is not None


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
    """Loads these trucks, or the cheapest larger set that takes what must leave. The largest truck is loaded last."""
    by_size = np.argsort(instance.room.sum(axis=1), kind="stable")
    for counts in _larger_fleets(instance, day, trucks):
        if (offer.need @ offer.size > counts @ instance.room).any():
            continue
        kinds = np.repeat(by_size, counts[by_size].astype(int))
        if (packs := loader.load(offer, instance.room[kinds])) is not None:
            loads = [
                Truckload(day, kind, offer.parts[row > 0], row[row > 0]) for kind, row in zip(kinds, packs, strict=True)
            ]
            return _on_cheapest_trucks(instance, day, [load for load in loads if len(load.parts)])
        if loader.clock.expired:
            break
    return None


def _larger_fleets(instance: Instance, day: int, trucks: Floats) -> Iterator[Floats]:
    """The fleet itself, for a few tries; then with one truck changed or added; then with ever more."""
    yield from (trucks, trucks, trucks)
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
