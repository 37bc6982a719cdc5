"""A plan in an instance's terms: truckloads of packs, with no suppliers yet."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.core.instance import Instance


class Truckload(NamedTuple):
    day: int
    kind: int
    parts: Ints
    packs: Floats

    @classmethod
    def of(cls, day: int, kind: int, packs_by_part: Floats) -> Truckload:
        parts = np.flatnonzero(packs_by_part)
        return cls(int(day), int(kind), parts, packs_by_part[parts])

    def by_part(self, parts: int) -> Floats:
        """The packs of each of so many parts."""
        packs = np.zeros(parts)
        packs[self.parts] = self.packs
        return packs


@dataclass(frozen=True, eq=False)
class Schedule:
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
            and all((load.packs @ instance.size[load.parts] <= instance.room[load.kind]).all() for load in self.loads)
        )
