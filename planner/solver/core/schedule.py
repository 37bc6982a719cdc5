"""A plan in an instance's terms: truckloads of packs, with no suppliers yet."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.core.capacity import fits
from planner.solver.core.instance import Instance
from planner.solver.core.tolerances import SAME_COST


class Truckload(NamedTuple):
    """So many packs of these parts, on a truck of type `kind`."""

    day: int
    kind: int
    parts: Ints
    packs: Floats

    @classmethod
    def of(cls, day: int, kind: int, packs_by_part: Floats) -> Truckload:
        """From a figure for every part."""
        parts = np.flatnonzero(packs_by_part)
        return cls(int(day), int(kind), parts, packs_by_part[parts])

    def by_part(self, parts: int) -> Floats:
        """The packs of each of so many parts."""
        packs = np.zeros(parts)
        packs[self.parts] = self.packs
        return packs


@dataclass(frozen=True, eq=False)
class Schedule:
    """Any loads at all: see `is_valid`."""

    instance: Instance
    loads: tuple[Truckload, ...]

    @cached_property
    def shipped(self) -> Floats:
        """Packs by part and day."""
        shipped = np.zeros(self.instance.least.shape)
        for load in self.loads:
            shipped[load.parts, load.day] += load.packs
        return shipped

    @cached_property
    def totals(self) -> Floats:
        """Packs shipped so far, by part and day."""
        return self.shipped.cumsum(axis=1)

    @cached_property
    def fleet(self) -> Floats:
        """Trucks by type and day."""
        fleet = np.zeros(self.instance.type_limit.shape)
        for load in self.loads:
            fleet[load.kind, load.day] += 1
        return fleet

    @cached_property
    def cost(self) -> float:
        """In the instance's money."""
        instance = self.instance
        holding = (instance.holding * self.shipped).sum()
        return float(instance.fixed_cost + holding + instance.price @ self.fleet.sum(axis=1))

    @cached_property
    def is_valid(self) -> bool:
        """Exactly, where a solver's answer holds only within its tolerances."""
        instance, totals, spans = self.instance, self.totals, self.instance.spans
        return bool(
            (instance.least <= totals).all()
            and (totals <= instance.most).all()
            and (totals[spans.part, spans.until] - totals[spans.part, spans.after] >= spans.packs).all()
            and (self.fleet <= instance.type_limit).all()
            and (self.fleet.sum(axis=0) <= instance.dock_limit).all()
            and all(fits(load.packs @ instance.size[load.parts], instance.room[load.kind]) for load in self.loads)
        )


def splice(one: Schedule, other: Schedule) -> Schedule:
    """Between the days by which both have shipped the same, takes the cheaper one. Never dearer than either."""
    instance = one.instance
    level = (one.totals == other.totals).all(axis=0)
    stretch = np.append(0, np.cumsum(level[:-1]))  # numbers each day's run of days between such
    extra = (instance.holding * (other.shipped - one.shipped)).sum(axis=0) + instance.price @ (other.fleet - one.fleet)
    from_other = (np.bincount(stretch, extra) < 0)[stretch]
    loads = [load for load in one.loads if not from_other[load.day]]
    loads += [load for load in other.loads if from_other[load.day]]
    return better_of(better_of(one, other), Schedule(instance, tuple(loads)))


def better_of(valid: Schedule, candidate: Schedule) -> Schedule:
    """The candidate only if it is cheaper and valid too."""
    return candidate if candidate.cost < valid.cost - SAME_COST and candidate.is_valid else valid
