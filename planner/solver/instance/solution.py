"""A plan in an instance's terms."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.solver.instance.capacity import fits
from planner.solver.instance.instance import Instance
from planner.solver.instance.truck_rules import Load
from planner.solver.tolerances import SAME_COST


@dataclass(frozen=True, eq=False)
class Solution:
    """Any loads at all: see `is_valid`. Where the items are sources, each load comes from `TruckRules.load`."""

    instance: Instance
    loads: tuple[Load, ...]

    @cached_property
    def shipped(self) -> Floats:
        """Packs by item and day."""
        return self._packs(np.zeros_like(self.instance.delay))

    @cached_property
    def totals(self) -> Floats:
        """Running totals, in the shape of the instance's windows."""
        delay = self.instance.delay
        return self.instance.with_part_rows(self.shipped, self._packs(delay) if delay.any() else None).cumsum(axis=1)

    @cached_property
    def fleet(self) -> Floats:
        """Trucks by type and day."""
        fleet = np.zeros(self.instance.type_limit.shape)
        for load in self.loads:
            fleet[load.kind, load.day] += 1
        return fleet

    @cached_property
    def pickups(self) -> Floats:
        """Where the items are sources: the trips that call, by supplier and day."""
        pickups = np.zeros(self.instance.pickup_limit.shape)
        for load in self.loads:
            pickups[self.instance.supplier_of[load.items], load.day] += 1  # once for a supplier that is repeated
        return pickups

    @cached_property
    def cost_by_day(self) -> Floats:
        """What the loads of each day add to the instance's `fixed_cost`."""
        instance = self.instance
        costs: Floats = (instance.holding * self.shipped).sum(axis=0) + instance.price @ self.fleet
        for day, kind, items, packs, surcharge, _ in self.loads:
            costs[day] += surcharge
            if delay := instance.delay[kind]:
                costs[day] += packs @ (instance.plant_holding[items, day + delay] - instance.plant_holding[items, day])
        return costs

    @cached_property
    def cost(self) -> float:
        """In the instance's money."""
        return float(self.instance.fixed_cost + self.cost_by_day.sum())

    @cached_property
    def is_valid(self) -> bool:
        """Exactly, where a solver's answer holds only within its tolerances."""
        instance, totals, spans = self.instance, self.totals, self.instance.spans
        if not (
            ((instance.least <= totals) & (totals <= instance.most)).all()
            and (totals[spans.part, spans.until] - totals[spans.part, spans.after] >= spans.packs).all()
            and not self.shipped[~instance.can_leave].any()
            and (self.fleet <= instance.type_limit).all()
            and (self.fleet.sum(axis=0) <= instance.dock_limit).all()
        ):
            return False
        if instance.unmerged:
            return all(fits(load.packs @ instance.size[load.items], instance.room[load.kind]) for load in self.loads)
        return instance.case.max_pickups is None or bool((self.pickups <= instance.pickup_limit).all())

    def plus(self, loads: Iterable[Load]) -> Solution:
        """Returns the solution with these loads too."""
        return Solution(self.instance, (*self.loads, *loads))

    def without(self, loads: Iterable[Load]) -> Solution:
        """Returns the solution with these very loads taken out."""
        gone = set(map(id, loads))
        return Solution(self.instance, tuple(load for load in self.loads if id(load) not in gone))

    def days_around(self, middle: float, trips: float) -> range:
        """Returns the run of days nearest to `middle` that has about so many trips, and at least two days."""
        by_day = self.fleet.sum(axis=0)
        nearest = np.argsort(np.abs(np.arange(len(by_day)) - middle))
        chosen = nearest[: max(2, np.searchsorted(np.cumsum(by_day[nearest]), trips) + 1)]
        return range(chosen.min(), chosen.max() + 1)

    def residual(self, on_days: Flags) -> Instance:
        """Returns what these loads leave to do on some of the days, as an instance whose items are sources."""
        instance = self.instance
        dock_limit = np.where(on_days, instance.dock_limit - self.fleet.sum(axis=0), 0)
        left = replace(
            instance,
            least=instance.least - self.totals,
            most=instance.most - self.totals,
            type_limit=np.minimum(instance.type_limit - self.fleet, dock_limit),
            dock_limit=dock_limit,
            pickup_limit=instance.pickup_limit - (0 if instance.case.max_pickups is None else self.pickups),
            fixed_cost=self.cost,
        )
        return left.with_days_of_trucks().tightened()

    def _packs(self, delay: np.ndarray) -> Floats:
        packs = np.zeros(self.instance.holding.shape)
        for load in self.loads:
            packs[load.items, load.day + delay[load.kind]] += load.packs
        return packs


def splice(one: Solution, other: Solution) -> Solution:
    """Returns the cheaper loads of two valid solutions, chosen anew after each day by which both shipped the same."""
    level = (one.totals == other.totals).all(axis=0)
    stretch = np.append(0, np.cumsum(level[:-1]))  # numbers each day's run of days between such
    from_other = (np.bincount(stretch, other.cost_by_day - one.cost_by_day) < 0)[stretch]
    loads = [load for load in one.loads if not from_other[load.day]]
    loads += [load for load in other.loads if from_other[load.day]]
    return better_of(better_of(one, other), Solution(one.instance, tuple(loads)))


def better_of(valid: Solution, candidate: Solution) -> Solution:
    """Returns the candidate only if it is cheaper and valid too."""
    return candidate if candidate.cost < valid.cost - SAME_COST and candidate.is_valid else valid
